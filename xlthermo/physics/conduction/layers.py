"""Walls as lists of layers: their arguments, and the part of a wall that lies before a point."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number, Series
from xlthermo.physics.buried_pipes import pipe_layer_r
from xlthermo.physics.shared.quantities import length, temperature
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where

Thicknesses = Annotated[Values, Series("m", "thickness of each layer, inner first", at_least=0)]
Conductivities = Annotated[Values, Series("W/(m·K)", "conductivity of each layer", above=0)]
TInner = Annotated[Values, temperature("temperature of the inner surface")]
TOuter = Annotated[Values, temperature("temperature of the outer surface")]
DInner = Annotated[Values, length("inner diameter of the first layer")]
Distance = Annotated[
    Values, Number("m", "distance of the point from the inner surface", at_least=0)
]
Interface = Annotated[
    Values, Number("", "number of layers before the interface", at_least=0, whole=True)
]


def before_point(x: Values, thicknesses: Values) -> Iterator[Values]:
    """How much of each layer lies between the inner surface and the distance `x`."""
    total = np.sum(thicknesses)
    require(
        x <= total * (1 + 1e-12),  # the sum of the layers may round below the x that was typed
        "x = {x} m is outside the wall, which is {total} m thick",
        x=x,
        total=total,
    )
    left = x
    for thickness in thicknesses:
        yield np.clip(left, 0, thickness)
        left = left - thickness


def before_interface(interface: Values, thicknesses: Values) -> Iterator[Values]:
    """The thicknesses, with 0 for the layers beyond `interface`."""
    require(
        interface <= len(thicknesses),
        f"interface = {{number}} is out of range: it must be at most {len(thicknesses)}, "
        "the number of layers",
        number=interface,
    )
    for number, thickness in enumerate(thicknesses, 1):
        yield where(interface >= number, thickness, 0)


def plane_resistances(thicknesses: Values, k: Values) -> list[Values]:
    """Each plane layer's resistance, m²·K/W."""
    return [thickness / own for thickness, own in zip(thicknesses, k, strict=True)]


def pipe_resistances(diameter: Values, thicknesses: Values, k: Values) -> list[Values]:
    """Each cylindrical layer's resistance, m·K/W, outwards from `diameter`."""
    resistances = []
    for thickness, own in zip(thicknesses, k, strict=True):
        resistances.append(pipe_layer_r(diameter, thickness, own))
        diameter = diameter + 2 * thickness
    return resistances
