"""Arguments and pieces that the film-coefficient topics share."""

from collections.abc import Sequence
from typing import Annotated

from xlthermo.core.arguments import Number
from xlthermo.physics.shared.quantities import length
from xlthermo.recording.expr import Values, where

Density = Annotated[Values, Number("kg/m³", "density", above=0)]
Viscosity = Annotated[Values, Number("Pa·s", "dynamic viscosity", above=0)]
RhoLiquid = Annotated[Values, Number("kg/m³", "density of the liquid", above=0)]
RhoGas = Annotated[Values, Number("kg/m³", "density of the gas or vapour", above=0)]
MuLiquid = Annotated[Values, Number("Pa·s", "dynamic viscosity of the liquid", above=0)]
KLiquid = Annotated[Values, Number("W/(m·K)", "conductivity of the liquid", above=0)]
PrLiquid = Annotated[Values, Number("", "Prandtl number of the liquid", above=0)]
LatentHeat = Annotated[Values, Number("kJ/kg", "heat of vaporisation", above=0)]
SurfaceTension = Annotated[Values, Number("N/m", "surface tension", above=0, at_most=1)]
DTube = Annotated[Values, length("outer diameter of a tube")]
PitchAcross = Annotated[Values, length("distance between the tubes' axes within a row")]
PitchAlong = Annotated[Values, length("distance between the rows, along the flow")]
MuWall = Annotated[
    Values, Number("Pa·s", "a liquid's viscosity at the wall; omit it for a gas", above=0)
]


def reynolds_number(on: str, least: float, most: float, hint: str = "") -> Number:
    """A Reynolds number within a correlation's range."""
    return Number("", f"Reynolds number on {on}", at_least=least, at_most=most, hint=hint)


def prandtl_number(least: float, most: float) -> Number:
    """A Prandtl number within a correlation's range."""
    return Number("", "Prandtl number", at_least=least, at_most=most)


def by_band(x: Values, edges: Sequence[float], values: Sequence[Values]) -> Values:
    """The first of `values` below the first of the ascending `edges`, and so on."""
    chosen = values[-1]
    for edge, value in reversed(list(zip(edges, values[:-1], strict=True))):
        chosen = where(x < edge, value, chosen)
    return chosen
