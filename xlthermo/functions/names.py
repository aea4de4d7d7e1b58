"""The defined names that a workbook needs in order to call functions with nothing installed."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass

from xlthermo.core.relation import Relation
from xlthermo.errors import InputError
from xlthermo.functions import describe
from xlthermo.functions.lambdas import as_lambda
from xlthermo.recording.helpers import with_helpers

#: Excel allows 255 characters, of which `sharing` takes 22 for its mark.
_LONGEST_COMMENT = 233


@dataclass(frozen=True)
class DefinedName:
    """`formula` is as a file stores it, with no "=". Helpers are `hidden` and have no comment."""

    name: str
    formula: str
    comment: str = ""
    hidden: bool = False


def defined_names(functions: Iterable[Relation]) -> list[DefinedName]:
    """The LAMBDAs of `functions` and then all their helpers, each part sorted by name."""
    names = []
    for function in sorted(set(functions), key=lambda function: function.name):
        form = as_lambda(function)
        if form is None:
            raise InputError(f"{function.name} has no LAMBDA: it needs Python")
        names.append(DefinedName(function.name, form.formula, _comment(function)))
    helpers = with_helpers(name.formula for name in names)
    return [*names, *(DefinedName(*pair, hidden=True) for pair in helpers.items())]


def _comment(function: Relation) -> str:
    """The summary, and the arguments' units if there is room for them all."""
    summary = describe.summary(function)
    if function.only:
        summary += f" This copy has only {function.only}."
    by_unit: dict[str, list[str]] = {}
    for parameter in function.parameters:
        if unit := getattr(parameter.kind, "unit", ""):
            by_unit.setdefault(unit, []).append(parameter.name)
    arguments = "; ".join(f"{', '.join(names)} in {unit}" for unit, names in by_unit.items())
    for comment in (f"{summary} Give {arguments}." if arguments else summary, summary):
        if len(comment) <= _LONGEST_COMMENT:
            return comment
    return textwrap.shorten(summary, _LONGEST_COMMENT, placeholder=" …")
