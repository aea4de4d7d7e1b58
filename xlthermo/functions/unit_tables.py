"""A LAMBDA's result in the unit that its last argument names. This is only ever recorded."""

from collections.abc import Mapping
from typing import Any

from xlthermo.core.relation import Relation
from xlthermo.core.results import UnitBy
from xlthermo.core.units.in_formulas import settled, size_of
from xlthermo.errors import InputError
from xlthermo.functions.results import declared_units
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, each, subroutine
from xlthermo.recording.program import called, written


def converted(function: Relation, result: Any, given: Mapping[str, Any], cell: Values) -> Any:
    """`result` in the unit that `cell` names, as `results.evaluate` gives it."""
    units, items = declared_units(function), result if function.outputs else (result,)
    if not function.outputs and not isinstance(units[0], UnitBy):
        return _in_unit(result, cell, units[0])
    text = called("TRIM", cell)

    def size(unit: str | None, name: Values) -> Any:
        if isinstance(unit, UnitBy):
            by = unit.units
            return each(given[unit.argument], list(by), lambda option: size(by[option], name))
        return (0.0, 0.0) if unit is None else size_of(name, unit)

    def convert() -> list[Values]:
        marks = written('LEN({0})-LEN(SUBSTITUTE({0},";",""))', text)
        require((marks == 0) | (marks == len(units) - 1), "", InputError)
        names = [where(marks > 0, _part(text, float(i)), text) for i in range(len(units))]
        sizes = [size(unit, name) for unit, name in zip(units, names, strict=True)]
        for name, (factor, _) in zip(names, sizes, strict=True):
            require((marks == 0) | (name == "") | (factor != 0), "", InputError)
        require((marks > 0) | (sum(abs(factor) for factor, _ in sizes) != 0), "", InputError)
        return [_back(item, *how) for item, how in zip(items, sizes, strict=True)]

    found = branch((text == "", list(items)), (True, convert))
    return tuple(found) if function.outputs else found[0]


@subroutine
def _in_unit(result: Values, cell: Values, unit: str | None) -> Values:
    def convert() -> Values:
        factor, offset = (0.0, 0.0) if unit is None else size_of(called("TRIM", cell), unit)
        require(factor != 0, "", InputError)
        return _back(result, factor, offset)

    return branch((called("TRIM", cell) == "", result), (True, convert))


@subroutine
def _back(value: Values, factor: Values, offset: Values) -> Values:
    return where(factor == 0, value, settled((value - offset) / factor, offset / factor))


@subroutine
def _part(text: Values, index: Values) -> Values:
    return written('TRIM(MID(SUBSTITUTE({0},";",REPT(" ",200)),200*{1}+1,200))', text, index)
