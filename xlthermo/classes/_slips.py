"""The common slips: a wrong unit, per cent for a fraction, °C for K, and a lost sign."""

from collections.abc import Iterator
from typing import NamedTuple

from xlthermo.classes._solution import Quantity

ZERO_CELSIUS = 273.15
#: mm for m or kW for W, mm² for m² or MPa for Pa, and hours for seconds.
_UNIT_FACTORS = (1e3, 1e6, 3600.0)


class Slip(NamedTuple):
    """A mistake of a `kind` that makes a value `factor` times as large and then `shift` more."""

    kind: str
    factor: float = 1
    shift: float = 0

    def made(self, value: float) -> float:
        """What the right `value` becomes."""
        return value * self.factor + self.shift

    def undone(self, value: float) -> float:
        """What was meant by the `value` with the slip."""
        return (value - self.shift) / self.factor


FORGOTTEN_KELVIN = Slip("kelvin", shift=-ZERO_CELSIUS)


def slips_of(quantity: Quantity) -> Iterator[Slip]:
    """Those that can happen to a quantity. One with no stated unit may be anything."""
    if quantity.unit in ("°C", "K", ""):
        yield FORGOTTEN_KELVIN
        yield Slip("kelvin", shift=ZERO_CELSIUS)
    yield Slip("sign", -1)
    if quantity.unit != "°C":
        # In a quantity with a unit, a factor of 100 is cm for m, or bar for kPa.
        hundred = "percent" if quantity.unit in ("", "%") else "unit"
        for kind, factor in [(hundred, 100.0), *(("unit", x) for x in _UNIT_FACTORS)]:
            yield Slip(kind, factor)
            yield Slip(kind, 1 / factor)
