"""The size of a unit, from Pint. It is loaded on first need and sees only our own definitions."""

import functools
import math
from collections import Counter
from importlib import resources
from typing import Any, NamedTuple

from xlthermo.core.units.reading import Reading
from xlthermo.core.units.words import TEMPERATURES

#: Money and amounts of gas are kinds of their own. Gas is at 1 atm, and at 0 °C in a normal cubic
#: metre, 15 °C in a standard one, and 60 °F (519.67 °R) in a standard cubic foot.
_OWN = (
    "hryvnia = [money]",
    "dollar = [other_money]",
    "normal_cubic_meter = [normal_volume]",
    "standard_cubic_meter = normal_cubic_meter * 273.15 / 288.15",
    "standard_cubic_foot = normal_cubic_meter * (foot / meter) ** 3 * 491.67 / 519.67",
)


class Size(NamedTuple):
    """A multiple of a product of Pint's root units."""

    factor: float
    kind: frozenset[tuple[str, int]]


@functools.lru_cache(maxsize=1024)
def size(powers: frozenset[tuple[str, int]]) -> Size:
    """The size of the product of these definitions."""
    factors = []
    kind: Counter[str] = Counter()
    for definition, power in sorted(powers):
        root = _registry().Quantity(definition).to_root_units()
        factors.append(float(root.magnitude) ** power)
        kind.update({name: power * n for name, n in root.unit_items()})
    return Size(math.prod(factors), frozenset(item for item in kind.items() if item[1]))


def zero(reading: Reading) -> float:
    """Where the scale of a temperature or a pressure starts, in root units."""
    if reading.mark in ("gauge", "vacuum"):
        return size(frozenset({("atmosphere", 1)})).factor
    if scale := TEMPERATURES.get(reading.single):
        return float(_registry().Quantity(0.0, scale).to("kelvin").magnitude)
    return 0.0


@functools.cache
def _registry() -> Any:
    import pint

    # An empty registry that is filled afterwards does not work out all its thousand units at once.
    registry: Any = pint.UnitRegistry(None)
    registry.load_definitions(str(resources.files("pint") / "default_en.txt"))
    for definition in _OWN:
        registry.define(definition)
    return registry
