"""What the reference, the function wizard and the self-test say of a function."""

import ast
import doctest
import inspect
from dataclasses import dataclass
from typing import Any

from xlthermo.core.arguments import Callback, Choice, Monthly, Number, Series
from xlthermo.core.relation import Parameter, Relation
from xlthermo.functions.lambdas import as_lambda
from xlthermo.functions.results import cell_parameters
from xlthermo.physics.building_tables.catalogue import catalogue
from xlthermo.recording.formula import FormulaWriter

#: The functions that look a name up in a table of data/buildings: what it names, and the table.
_CATALOGUES = {
    "BUILDING_MATERIAL": ("material", "materials"),
    "CITY_CLIMATE": ("city", "cities"),
}


@dataclass(frozen=True)
class Example:
    """A call with a known result, true to within `tolerance`. Several outputs are a list."""

    args: tuple[Any, ...]
    expected: Any
    tolerance: float
    formula: str


def example(function: Relation) -> Example:
    """The first example of the docstring: `round(f(1, 2), 3)`, or `f(1, 2)` if it is exact.

    The arguments are positional literals. Several outputs read `[round(x, 3) for x in f(1, 2)]`.
    For a function that is passed, its `Callback` stands, which has the same as a LAMBDA.
    """
    first = doctest.DocTestParser().get_examples(inspect.getdoc(function.function) or "")[0]
    calls = {
        node.func.id: node.args
        for node in ast.walk(ast.parse(first.source))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
    }
    given = list(zip(function.parameters, calls[function.function.__name__], strict=False))
    args = tuple(
        p.kind if isinstance(p.kind, Callback) else ast.literal_eval(node) for p, node in given
    )
    expected = ast.literal_eval(first.want)
    tolerance = 0.0
    if rounding := calls.get("round"):
        tolerance = 0.5 * 10.0 ** -(ast.literal_eval(rounding[1]) if rounding[1:] else 0)
    formula = f"={function.name}({', '.join(map(_literal, args))})"
    return Example(
        args, list(expected) if isinstance(expected, tuple) else expected, tolerance, formula
    )


def expected(example: Example) -> str:
    """The example's result, as a cell would show it."""
    values = example.expected if isinstance(example.expected, list) else [example.expected]
    return ", ".join(map(_literal, values))


def summary(function: Relation) -> str:
    """One sentence, with the unit of the result."""
    sentence = _paragraphs(function)[0]
    return f"{sentence.removesuffix('.')}, {function.unit}." if function.unit else sentence


def details(function: Relation) -> list[str]:
    """The paragraphs after the summary: the equation and its limits."""
    return _paragraphs(function)[1:]


def signature(function: Relation) -> str:
    """Such as `FORCHHEIMER_R(depth, diameter, k_soil, [simplified=FALSE])`."""

    def shown(parameter: Parameter) -> str:
        if not parameter.optional:
            return parameter.name
        default = "" if parameter.default is None else f"={_literal(parameter.default)}"
        return f"[{parameter.name}{default}]"

    return f"{function.name}({', '.join(map(shown, cell_parameters(function)))})"


def argument_help(parameter: Parameter) -> str:
    """What the argument is, with its unit and its range or options."""
    kind = parameter.kind
    text = kind.help
    if isinstance(kind, Number):
        text += f", {kind.unit}" if kind.unit else ""
        text += f"; {kind.range.removesuffix(kind.unit).strip()}" if kind.range else ""
        if isinstance(kind, Monthly):
            text += "; one cell for the year, or twelve from January"
        elif isinstance(kind, Series):
            text += f"; a range with one cell per {kind.per}"
    elif isinstance(kind, Choice):
        text += ": " + ", ".join(f'"{option}"' for option in kind.options)
    return text


def known_names(function: Relation) -> list[str]:
    """The materials or cities that it looks up, which are too many for its argument's help."""
    if function.name not in _CATALOGUES:
        return []
    return [row["name_en"] for row in catalogue(*_CATALOGUES[function.name]).rows]


def without_python(function: Relation) -> str:
    """Whether the function is among the named LAMBDAs, and for how many layers."""
    form = as_lambda(function)
    if form is None:
        return "no"
    return f"yes, for ranges of up to {form.most_items} values" if form.most_items else "yes"


def _literal(value: Any) -> str:
    if isinstance(value, Callback):
        return value.example
    writer = FormulaWriter()
    if isinstance(value, list) and value and isinstance(value[0], list):
        return "{" + ";".join(writer.text(row)[1:-1] for row in value) + "}"
    return writer.text(value)


def _paragraphs(function: Relation) -> list[str]:
    prose = (inspect.getdoc(function.function) or "").partition(">>>")[0]
    return [" ".join(part.split()) for part in prose.split("\n\n") if part.strip()]
