"""What Excel's function wizard says of a function, within its limits."""

import textwrap

from xlthermo.core.relation import Parameter, Relation
from xlthermo.functions import cell_parameters, describe, groups
from xlthermo.recording.formula import FormulaWriter

_LONGEST = 255


def entry(function: Relation) -> list[str]:
    """The row that XlthermoSheet.bas reads: name, category, description, count, arguments."""
    arguments = [argument(parameter) for parameter in cell_parameters(function)]
    category = f"xlthermo: {groups.group_of(function).title}"
    return [function.name, category, _description(function), str(len(arguments)), *arguments]


def tips(function: Relation) -> list[str]:
    """The row that Excel-DNA IntelliSense reads: name, description, a link, and the arguments."""
    row = [function.name, _description(function), ""]
    for parameter in cell_parameters(function):
        row += [
            f"[{parameter.name}]" if parameter.optional else parameter.name,
            argument(parameter),
        ]
    return row


def argument(parameter: Parameter, *, whole: bool = False) -> str:
    """The argument's help with its default, cut to fit the wizard unless it is wanted `whole`."""
    ending = ""
    if parameter.optional:
        default = parameter.default
        shown = "" if default is None else f"; {FormulaWriter().text(default)} if left out"
        ending = f". Optional{shown}."
    text = describe.argument_help(parameter)
    return text + ending if whole else _fitted(text, ending)


def _description(function: Relation) -> str:
    text = describe.summary(function)
    if function.outputs:
        text += f" Gives {', '.join(function.outputs)}."
    if len(text) <= _LONGEST:
        return text
    return _fitted(text, f" ({function.unit})" if function.unit else "")


def _fitted(text: str, ending: str) -> str:
    return textwrap.shorten(text, _LONGEST - len(ending), placeholder=" …") + ending
