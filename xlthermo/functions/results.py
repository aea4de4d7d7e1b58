"""Results in any unit: the last argument, `unit`, which every worksheet function takes."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Final

from xlthermo.core.arguments import Text
from xlthermo.core.relation import Parameter, Relation
from xlthermo.core.results import UnitBy, Units
from xlthermo.core.units import Conversion, WrongKindError, conversion
from xlthermo.errors import InputError


@dataclass(frozen=True)
class _UnitText(Text):
    def accept(self, name: str, value: Any) -> str:
        if value is not None and not isinstance(value, str):
            raise InputError(f'{name} must be text, such as "psi", not {str(value)[:40]}')
        return (value or "").strip()


UNIT: Final = Parameter("unit", _UnitText("the unit to give the result in"), None)


@functools.cache
def cell_parameters(function: Relation) -> tuple[Parameter, ...]:
    """The arguments in a cell: the relation's own, then `UNIT` unless one of them has its name."""
    if function.lambda_only or any(
        parameter.name == UNIT.name for parameter in function.parameters
    ):
        return function.parameters
    return (*function.parameters, UNIT)


def declared_units(function: Relation) -> tuple[str | None, ...]:
    """For each output its unit, a `UnitBy`, or None if it takes no unit."""
    if isinstance(function.unit, Units):
        return function.unit.each
    return (function.unit,) * (len(function.outputs) or 1)


def result_units(function: Relation, arguments: Mapping[str, Any]) -> tuple[str | None, ...]:
    """The unit of each output of the call with these `arguments`; None where it takes no unit."""

    def resolved(unit: str | None) -> str | None:
        if not isinstance(unit, UnitBy):
            return unit
        by = next(p for p in function.parameters if p.name == unit.argument)
        return unit.units[str(by.kind.accept(by.name, arguments.get(by.name, by.default)))]

    return tuple(map(resolved, declared_units(function)))


def evaluate(function: Relation, arguments: Mapping[str, Any]) -> Any:
    """`function` called with `arguments` by the names of its `cell_parameters`."""
    if UNIT.name not in arguments or UNIT not in cell_parameters(function):
        return function(**arguments)
    own = dict(arguments)
    wanted = UNIT.kind.accept(UNIT.name, own.pop(UNIT.name))
    if not wanted:
        return function(**own)
    try:
        conversions = _conversions(result_units(function, own), str(wanted))
    except InputError as error:
        function(**own)  # a fault in an earlier argument is named first
        raise InputError(f"unit: {error}") from None
    result = function(**own)
    items = result if isinstance(result, tuple) else (result,)
    converted = tuple(
        item if how is None else how.back(item)
        for item, how in zip(items, conversions, strict=True)
    )
    return converted if isinstance(result, tuple) else converted[0]


def _conversions(units: Sequence[str | None], wanted: str) -> list[Conversion | None]:
    """One unit goes to every output that it fits; a list such as "mm;;ft/s" goes by place."""
    names = [name.strip() for name in wanted.split(";")]
    if len(names) > 1:
        if len(names) != len(units):
            raise InputError(f"give one unit, or one for each of the {len(units)} result(s)")
        return [
            _conversions([unit], name)[0] if name else None
            for unit, name in zip(units, names, strict=True)
        ]
    found: list[Conversion | None] = []
    for unit in units:
        try:
            found.append(None if unit is None else conversion(wanted, unit))
        except WrongKindError:
            found.append(None)
    if not any(found):
        kinds = {
            f"in {unit}" if unit else "a plain number": 0 for unit in units if unit is not None
        }
        if not kinds:
            raise InputError("the result takes no unit")
        raise InputError(f"the result is {' and '.join(kinds)}, and cannot be given in {wanted!r}")
    return found
