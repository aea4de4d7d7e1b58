"""`xlthermo functions` and `calc`."""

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
    as_words: Annotated[
        bool, typer.Option("--search", help="Look for the word even if it is a function's name.")
    ] = False,
) -> None:
    """List the worksheet functions, search them, or describe one."""
    from xlthermo.functions import find

    if not name:
        _list_all()
        return
    query = " ".join(name)
    try:
        named = find(query)
    except UnknownNameError as error:
        _list_found(query, suggestion="".join(str(error).partition("; did you mean")[1:]))
        return
    if as_words:
        _list_found(query)
        return
    _describe(named)
    if query.strip().isalpha():  # STEAM is a word as well as a name
        print(f"To look for the word instead: xlthermo functions --search {query.lower()}")


def _list_all() -> None:
    from xlthermo.functions import all_functions, groups

    everything = all_functions(lambda_only=True)
    for place, (group, functions) in enumerate(groups.grouped(everything).items()):
        print(f"\n{group.title}" if place else group.title)
        if group.note:
            print(group.note)
        _print_summaries(functions)


def _list_found(query: str, suggestion: str = "") -> None:
    """Print what a search finds, and say so where it had to guess."""
    from xlthermo.functions import groups
    from xlthermo.functions.search import look_up

    found = look_up(query)
    if not found.functions:
        advice = suggestion or "; `xlthermo functions` lists them all"
        raise UnknownNameError(f"no function matches {query!r}{advice}")
    for typed, taken in found.read_as.items():
        print(f"No function has the word {typed!r}, so it was read as {taken!r}.")
    if found.in_passing:
        print(f"No function is about {query!r}. These only mention it in passing:")
    _print_summaries([f for f in found.functions if not groups.group_of(f).note])
    for group, functions in groups.grouped(found.functions).items():
        if group.note:
            print(f"{group.title}:")
            _print_summaries(functions)


def _print_summaries(functions: "list[Relation]") -> None:
    from xlthermo.functions import describe

    print_rows((function.name, describe.summary(function)) for function in functions)


def _describe(function: "Relation") -> None:
    from xlthermo.functions import cell_parameters, describe, groups
    from xlthermo.functions.related import see_also

    print(describe.signature(function))
    if (group := groups.group_of(function)).note:
        print("\n" + textwrap.fill(f"{group.title}. {group.note}", 100))
    for paragraph in (describe.summary(function), *describe.details(function)):
        print("\n" + textwrap.fill(paragraph, 100))
    print(f"\nSource: {function.source}")
    print("\nArguments")
    print_rows((p.name, describe.argument_help(p)) for p in cell_parameters(function))
    if names := describe.known_names(function):
        print("\n" + textwrap.fill(f"It knows these by name: {'; '.join(names)}.", 100))
    if function.outputs:
        print(f"\nResults, side by side: {', '.join(function.outputs)}")
    print(f"\nWith no Python (`xlthermo lambdas`): {describe.without_python(function)}")
    if function.lambda_only:
        print("The add-in does not have it: put its LAMBDA in with `xlthermo lambdas --into`.")
    example = describe.example(function)
    print(f"\nExample\n  {example.formula} gives {describe.expected(example)}")
    if others := see_also(function):
        print("\n" + textwrap.fill(f"See also: {', '.join(f.name for f in others)}", 100))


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
