"""The pressures that drive air through a building's envelope, and the air that passes."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.physics.shared import works
from xlthermo.physics.shared.buildings import TInside, TOutside, air_density
from xlthermo.physics.shared.constants import GRAVITY
from xlthermo.physics.shared.quantities import length
from xlthermo.recording.expr import Values

relation = Topic("Air leakage")

_R_AIR = "m²·h·Pa/kg"

Wind = Annotated[Values, Number("m/s", "speed of the wind", at_least=0)]
Pressure = Annotated[Values, Number("Pa", "pressure difference across it", at_least=0)]


@relation("Pa", source=works.BUILDINGS.at("section 3.2"))
def stack_pressure(
    height: Annotated[Values, Number("m", "depth of the point below the neutral level")],
    t_inside: TInside,
    t_outside: TOutside,
) -> Values:
    """The excess of the outdoor over the indoor pressure that the warm air's buoyancy makes.

    Δp = g·h·(ρ_outside − ρ_inside).

    >>> round(stack_pressure(10, 20, -20), 1)
    18.7
    """
    return GRAVITY * height * (air_density(t_outside) - air_density(t_inside))


@relation("Pa", source=works.BUILDINGS.at("section 3.2"))
def wind_pressure(
    wind: Wind,
    t_outside: TOutside,
    coefficient: Annotated[
        Values, Number("", "aerodynamic coefficient: 0.4 to 0.8 windward, −0.3 to −0.6 leeward")
    ] = 0.8,
) -> Values:
    """The wind's excess pressure on a façade.

    p = K·ρ·v²/2.

    >>> round(wind_pressure(5, -20), 2)
    13.95
    """
    return coefficient * air_density(t_outside) * wind**2 / 2


@relation("Pa", source=(works.BUILDINGS.at("section 3.2"), works.SNIP))
def envelope_pressure(
    height: Annotated[Values, length("height of the building")],
    t_inside: TInside,
    t_outside: TOutside,
    wind: Wind,
) -> Values:
    """Design pressure difference across the windward wall of the ground floor.

    Δp = 5.5·H·(ρ_outside − ρ_inside) + 0.3·ρ_outside·v², with v at least 5 m/s.

    >>> round(envelope_pressure(15, 20, -20, 4), 1)
    26.2
    """
    outside, inside = air_density(t_outside), air_density(t_inside)
    return 5.5 * height * (outside - inside) + 0.3 * outside * np.maximum(wind, 5) ** 2


@relation(_R_AIR, source=(works.BUILDINGS.at("section 3.1"), works.SNIP))
def layer_air_r(
    thickness: Annotated[Values, Number("m", "thickness of the layer", at_least=0)],
    r_air: Annotated[Values, Number(_R_AIR, "listed air resistance of the material", at_least=0)],
    r_air_thickness: Annotated[Values, length("thickness for which it is listed")],
) -> Values:
    """Air resistance of a layer, from the value listed for one thickness. Layers add up.

    A thicker layer gets no credit, as joints set its leak. A thinner one loses with the cube of its
    thickness, which fits the listed 18 for one brick and 2 for half a brick.

    >>> round(layer_air_r(0.12, 18, 0.25), 1)
    2.0
    """
    return r_air * np.minimum(thickness / r_air_thickness, 1) ** 3


@relation("kg/(m²·h)", source=works.BUILDINGS.at("section 3.1"))
def wall_air_flow(
    dp: Pressure, r_air: Annotated[Values, Number(_R_AIR, "air resistance of all layers", above=0)]
) -> Values:
    """The air that passes through a wall.

    G = Δp/R. A dwelling's wall may pass 0.5 kg/(m²·h).

    >>> wall_air_flow(30, 120)
    0.25
    """
    return dp / r_air


@relation("kg/(m²·h)", source=works.BUILDINGS.at("section 3.1"))
def window_air_flow(
    dp: Pressure,
    r_air: Annotated[Values, Number("m²·h/kg", "air resistance of the window at 10 Pa", above=0)],
) -> Values:
    """The air that passes through a window's joints.

    G = (Δp/10 Pa)^⅔ / R.

    >>> round(window_air_flow(80, 0.4), 1)
    10.0
    """
    return (dp / 10) ** (2 / 3) / r_air
