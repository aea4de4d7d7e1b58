"""A relation as a named LAMBDA, with the arguments, the checks and the errors of a cell's call."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlthermo.core.arguments import Callback, Number, Series
from xlthermo.core.relation import Parameter, Relation
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.functions import reading, unit_tables
from xlthermo.functions.registry import find
from xlthermo.functions.results import UNIT, cell_parameters
from xlthermo.recording import spilling
from xlthermo.recording.arms import Arm
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Span, Variable
from xlthermo.recording.flow import branch, each
from xlthermo.recording.formula import FormulaWriter
from xlthermo.recording.helpers import (
    are_intact,
    digest,
    essence,
    helper,
    helpers_in,
    stored,
    title_of,
)
from xlthermo.recording.let import helper_for
from xlthermo.recording.lowering import lowered
from xlthermo.recording.program import Routine, leaves
from xlthermo.recording.refusals import explained

#: A range of layers is written out for each length up to this.
MOST_ITEMS = 12

# A number for each shape of range, which is 0 for one cell.
_SHAPE = helper("shape", "LAMBDA(x,IFERROR((ROWS(x)-1)*16384+COLUMNS(x)-1,0))")


@dataclass(frozen=True)
class Lambda:
    """The formula as a file stores it, with no "=". A range may have up to `most_items` cells."""

    formula: str
    most_items: int | None


@functools.cache
def as_lambda(function: Relation) -> Lambda | None:
    """None for a function that is `python_only`. Any other that has none is a `RecordingError`."""
    if function.python_only:
        return None
    symbols = {p: Variable(p.name) for p in _in_order(function)}
    omitted = {p: Variable("omitted") for p in function.parameters if p.default is None}
    parameters = [*omitted.values(), *symbols.values()]
    with explained(function.name):
        arm = Arm.of(_cell, function, symbols, omitted)
        if arm.failure:
            raise arm.failure
        # Under another title, a narrowed one is never taken for the whole function.
        title = f"{'some' if function.only else 'cell'}_{function.name}"
        routine = Routine(title, parameters, arm, code=function.function.__code__)
        cell = lowered(routine, tuple(range(len(leaves(arm.result)))), for_python=False)
        formula = _outermost(function, helper_for(cell, len(parameters)))
    layered = any(isinstance(p.kind, Series) for p in function.parameters)
    return Lambda(formula, MOST_ITEMS if layered else None)


def is_unedited(name: str, names: Mapping[str, str]) -> bool:
    """Whether `name` is our LAMBDA, helpers included, and gives what the Python function gives.

    It may be this release's, or an earlier one's whose result still stands. No LAMBDA is made to
    find out. `names` has a workbook's formulas by their names in lower case.
    """
    try:
        function, formula = find(name), names[name.lower()]
    except (UnknownNameError, KeyError):
        return False
    own = [x for x in helpers_in(formula) if title_of(x) == f"cell_{function.name.lower()}"]
    same = len(own) == 1 and essence(formula) == essence(_outermost(function, own[0]))
    if same and are_intact(formula, names):
        return True
    return f"{function.name} {digest(formula, names)}" in _released()


@functools.cache
def _released() -> frozenset[str]:
    text = Path(__file__).with_name("released.txt").read_text(encoding="utf-8")
    return frozenset(line for line in text.splitlines() if not line.startswith("#"))


def _in_order(function: Relation) -> list[Parameter]:
    """Those that broadcast, then the ranges that are taken whole, then the LAMBDAs."""
    parameters = cell_parameters(function)
    return sorted(parameters, key=lambda p: (not p.broadcasts, isinstance(p.kind, Callback)))


def _outermost(function: Relation, cell: str) -> str:
    """The formula that hands `cell` its arguments: which were left out, and then `_in_order`."""

    def given(parameter: Parameter) -> str:
        if not parameter.optional:
            return parameter.name
        default = parameter.default
        default = "" if default is None else "inf" if default == float("inf") else default
        name = parameter.name
        return f"IF(ISOMITTED({name}),{FormulaWriter().text(default)},{name})"

    declared = [f"[{p.name}]" if p.optional else p.name for p in cell_parameters(function)]
    args = [f"ISOMITTED({p.name})" for p in function.parameters if p.default is None]
    args += [given(p) for p in _in_order(function) if p.broadcasts]
    callbacks = [p.name for p in function.parameters if isinstance(p.kind, Callback)]
    whole = [given(p) for p in function.parameters if not p.broadcasts and p.name not in callbacks]
    body = spilling.spill(cell, args, whole, callbacks, len(function.outputs))
    for series in (p for p in function.parameters if isinstance(p.kind, Series) and p.kind.apart):
        own = f"{_SHAPE}({given(series)})"
        others = ",".join(f"{_SHAPE}({given(p)})" for p in _in_order(function) if p.broadcasts)
        body = f"IF(AND({own}>0,SUMPRODUCT((HSTACK({others})={own})*1)>0),#VALUE!,{body})"
    return stored(f"LAMBDA({','.join([*declared, body])})")


def _cell(function: Relation, cells: dict[Parameter, Any], omitted: dict[Parameter, Any]) -> Any:
    """The result for one cell of each argument that broadcasts."""

    def read(waiting: list[Parameter], given: dict[str, Any], counts: dict[str, Any]) -> Any:
        """Read the arguments in turn. One that may be left out splits the function in two."""
        if not waiting:
            for p in function.parameters:  # once for all lengths; `layers` has checked the series
                if isinstance(p.kind, Number) and p.broadcasts and given[p.name] is not None:
                    for test in p.kind.tests(given[p.name]):
                        require(test, "")
            return by_lengths(given, counts)
        parameter, *rest = waiting
        name, kind, cell = parameter.name, parameter.kind, cells[parameter]

        def present() -> Any:
            if not isinstance(kind, Series):
                return read(rest, {**given, name: reading.value(kind, cell, given)}, counts)
            items, count = reading.layers(kind, cell, MOST_ITEMS)
            if kind.per in counts:
                require(count == counts[kind.per], "", InputError)
            return read(rest, {**given, name: Span(items)}, {kind.per: count, **counts})

        absent = omitted.get(parameter, False), lambda: read(rest, {**given, name: None}, counts)
        return branch(absent, (True, present))

    def by_lengths(given: dict[str, Any], counts: dict[str, Any]) -> Any:
        if not counts:
            args = [given[p.name] for p in function.parameters]
            return function.record(*args, checked=True)
        (per, count), *rest = counts.items()
        group = {n: kind for n, kind in series.items() if kind.per == per}

        def of_length(length: int) -> Any:
            cut = {name: given[name][:length] for name in group if given[name] is not None}
            return by_lengths(given | cut, dict(rest))

        return each(count, reading.lengths(next(iter(group.values())), MOST_ITEMS), of_length)

    series = {p.name: p.kind for p in function.parameters if isinstance(p.kind, Series)}
    plain = [p for p in function.parameters if p not in omitted and p.broadcasts]
    given: dict[str, Any] = {}
    for parameter in plain:
        given[parameter.name] = reading.value(parameter.kind, cells[parameter], given)
    others = sorted((p for p in function.parameters if p not in plain), key=omitted.__contains__)
    result = read(others, given, {})
    if function.outputs:
        for item in result:  # one result that is not finite spoils them all
            reading.demand(item)
    return unit_tables.converted(function, result, given, cells[UNIT]) if UNIT in cells else result
