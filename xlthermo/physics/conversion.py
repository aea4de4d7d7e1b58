"""Any number in another unit."""

import contextlib
from typing import Annotated, Any

from xlthermo.core.arguments import Number, Text
from xlthermo.core.relation import Topic
from xlthermo.core.results import NO_UNIT
from xlthermo.core.units import WrongKindError, conversion, in_formulas
from xlthermo.physics.shared import works
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Expr, Values

relation = Topic("Units")


@relation(NO_UNIT, closed_form=False, source=works.PINT)
def to_unit(
    value: Annotated[Values, Number("", "the number")],
    from_unit: Annotated[Any, Text('its unit, such as "psig"')],
    unit: Annotated[Any, Text('the unit to give it in, such as "bar"')],
) -> Values:
    """A number in another unit, gauge pressures and temperatures included.

    A temperature is a point on its scale, so 20 °C is 293.15 K. For a difference write Δ or delta
    before either unit: 18 Δ°F is 10 K. A gauge pressure counts from 101325 Pa. Btu and calorie
    are those of the steam tables, and a gallon is the US one. "1" is a plain number.

    >>> round(to_unit(100, "psig", "bar"), 5)
    7.90801
    """
    if isinstance(from_unit, Expr) or isinstance(unit, Expr):
        return in_formulas.to_unit(value, from_unit, unit)
    how = conversion(from_unit, unit, levels=True)
    if how.offset and (level := _from_absolute_zero(value, from_unit)) is not None:
        require(
            level >= 0,
            "{value} {unit} is below absolute zero; write Δ before the unit of a difference",
            value=value,
            unit=from_unit,
        )
    return how.forth(value)


def _from_absolute_zero(value: Values, unit: str) -> Values:
    """A temperature in K, or a pressure in Pa. None for an enthalpy, which has no floor."""
    for absolute in ("K", "Pa"):
        with contextlib.suppress(WrongKindError):
            return conversion(unit, absolute, levels=True).forth(value)
    return None
