"""`xlthermo functions` and `calc`."""

import itertools
import textwrap
from typing import TYPE_CHECKING, Annotated, Any

import typer

from xlthermo.cli._console import print_rows, shown
from xlthermo.errors import InputError, UnknownNameError

if TYPE_CHECKING:
    from xlthermo.core.relation import Relation


def register(app: typer.Typer) -> None:
    app.command("functions")(reference)
    app.command()(calc)


def reference(
    name: Annotated[
        list[str] | None,
        typer.Argument(help="A function, such as LMTD, or words to look for, such as wet bulb."),
    ] = None,
) -> None:
    """List the worksheet functions, search them, or describe one."""
    from xlthermo.functions import all_functions, describe, find
    from xlthermo.functions.search import search

    if not name:
        listed = all_functions(lambda_only=True)
        for category, functions in itertools.groupby(listed, lambda f: f.category):
            print(category)
            print_rows((function.name, describe.summary(function)) for function in functions)
        return
    query = " ".join(name)
    found = search(query)
    try:
        named = find(query)
    except UnknownNameError as error:
        if not found:
            hint = "".join(str(error).partition(";")[1:])
            raise UnknownNameError(f"no function matches {query!r}{hint}") from None
        print_rows((function.name, describe.summary(function)) for function in found)
        return
    _describe(named)
    others = [f.name for f in found if f is not named and not f.optional]
    if others and "_" not in query:  # STEAM is a word as well as a name
        print("\n" + textwrap.fill(f"See also: {', '.join(others)}", 100))


def _describe(function: "Relation") -> None:
    from xlthermo.functions import cell_parameters, describe

    print(describe.signature(function))
    for paragraph in (describe.summary(function), *describe.details(function)):
        print("\n" + textwrap.fill(paragraph, 100))
    print(f"\nSource: {function.source}")
    print("\nArguments")
    print_rows((p.name, describe.argument_help(p)) for p in cell_parameters(function))
    if function.outputs:
        print(f"\nResults, side by side: {', '.join(function.outputs)}")
    print(f"\nWith no Python (`xlthermo lambdas`): {describe.without_python(function)}")
    if function.lambda_only:
        print("The add-in does not have it: put its LAMBDA in with `xlthermo lambdas --into`.")
    example = describe.example(function)
    print(f"\nExample\n  {example.formula} gives {describe.expected(example)}")


def calc(
    name: Annotated[str, typer.Argument(help="A function, such as STEAM_H_PT.")],
    args: Annotated[
        list[str] | None,
        typer.Argument(help='Its arguments: 3, "30 bar", or a list such as "0.1;0.25".'),
    ] = None,
    unit: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The result's unit, such as Btu/lb.")
    ] = None,
) -> None:
    """Print the value of one function."""
    from xlthermo.core.arguments import Block, Number
    from xlthermo.functions import cell_parameters, describe, find
    from xlthermo.functions.results import evaluate

    function, texts = find(name), args or []
    parameters = cell_parameters(function)
    values: dict[str, Any] = {}
    for parameter, text in zip(parameters, texts, strict=False):
        if text == "" and parameter.optional:
            continue
        if isinstance(parameter.kind, Block):
            values[parameter.name] = [row.split("|") for row in text.split(";")]
        elif isinstance(parameter.kind, Number) and ";" in text:
            values[parameter.name] = text.strip("{}").split(";")
        else:
            values[parameter.name] = text
    if unit is not None and values.setdefault("unit", unit) != unit:
        raise InputError(f"the unit is given twice: {values['unit']!r} and {unit!r}")
    if len(texts) > len(parameters) or any(
        not (p.optional or p.name in values) for p in parameters
    ):
        raise InputError(f"{describe.signature(function)} cannot take {len(texts)} argument(s)")
    result = evaluate(function, values)
    for item in result if isinstance(result, tuple) else [result]:
        items = item.tolist() if hasattr(item, "tolist") else [item]
        print("\t".join(shown(value, 12) for value in items))
