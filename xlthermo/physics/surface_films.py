"""Convection and radiation at a room's surfaces and across closed air gaps."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Choice, Number
from xlthermo.core.relation import Topic
from xlthermo.physics.convection import radiation_alpha
from xlthermo.physics.shared import works
from xlthermo.physics.shared.buildings import TInside, TSurface, air_temperature
from xlthermo.physics.shared.constants import KELVIN, STEFAN_BOLTZMANN
from xlthermo.recording.expr import Values

relation = Topic("Building envelope")

Flow = Annotated[str, Choice("direction of the heat flow", ("horizontal", "up", "down"))]
Emissivity = Annotated[
    Values, Number("", "joint emissivity of the facing surfaces", at_least=0, at_most=1)
]


@relation("W/(m²·K)", source=works.BUILDINGS.at("section 2.6"))
def room_convection_alpha(
    t_inside: TInside,
    t_surface: Annotated[Values, air_temperature("temperature of the inner surface")],
    flow: Flow = "horizontal",
) -> Values:
    """Film coefficient of free convection at a room's surface.

    α = 1.66·∛|Δt| at a wall; 30 % more where heat flows up, and 30 % less where it flows down.
    This is the rule of building physics for air near 20 °C. On a wall it is up to 17 % above
    Churchill and Chu's equation there, and 36 % in air of 100 °C. Downwards it allows for the
    draughts of a lived-in room: still air gives half of it or less.

    >>> round(room_convection_alpha(20, 12), 2)
    3.32
    """
    factor = {"horizontal": 1.66, "up": 2.16, "down": 1.16}[flow]
    return factor * abs(t_inside - t_surface) ** (1 / 3)


@relation("W/(m²·K)", source=works.BUILDINGS.at("section 2.6"))
def room_radiation_alpha(
    t_inside: TInside, t_surface: TSurface, emissivity: Emissivity = 0.85
) -> Values:
    """Film coefficient of radiation between a surface and the room around it.

    α = ε·σ·(T₁⁴ − T₂⁴)/(T₁ − T₂).

    >>> round(room_radiation_alpha(20, 12), 2)
    4.66
    """
    return radiation_alpha(t_surface, t_inside, emissivity)


@relation("m²·K/W", source=works.ISO_6946)
def air_gap_r(
    thickness: Annotated[Values, Number("m", "width of the gap", above=0, at_most=0.3)],
    flow: Flow = "horizontal",
    dt: Annotated[
        Values, Number("K", "temperature difference across it", at_least=0, at_most=100)
    ] = 5,
    t_mean: Annotated[Values, air_temperature("mean temperature of the gap")] = 0,
    emissivity: Emissivity = 0.85,
) -> Values:
    """Resistance of a closed air gap.

    R = 1/(α_c + 4εσT³), by the method of ISO 6946. α_c is the greater of conduction, 0.025/δ, and
    convection: 0.73·∛Δt across, 1.14·∛Δt upwards and 0.09·Δt^0.187/δ^0.44 downwards, with Δt at
    least 5 K. These are for 10 °C, and are scaled with the air's properties to t_mean. For a gap
    faced with foil, ε is about 0.05. The gap must be ten times as long and broad as it is wide.

    >>> round(air_gap_r(0.3, "up", 5, 10, 0.82), 2)
    0.16
    """
    # The standard's coefficients are for 10 °C. Warmer air conducts more, and is less buoyant.
    kelvin, driving = t_mean + KELVIN, np.maximum(dt, 5)
    warmth = kelvin / (10 + KELVIN)
    if flow == "down":
        convection = 0.09 * driving**0.187 / thickness**0.44
    else:
        convection = {"horizontal": 0.73, "up": 1.14}[flow] * driving ** (1 / 3) / warmth**0.6
    alpha = np.maximum(0.025 * warmth**0.85 / thickness, convection)
    return 1 / (alpha + 4 * emissivity * STEFAN_BOLTZMANN * kelvin**3)
