"""Walls and floors under a daily temperature wave: heat absorption, inertia and summer damping."""

import itertools
from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number, Series
from xlthermo.core.relation import Topic
from xlthermo.core.results import Units
from xlthermo.physics.shared import works
from xlthermo.physics.shared.buildings import (
    ALPHA_INSIDE,
    ALPHA_OUTSIDE,
    AlphaInside,
    AlphaOutside,
    air_temperature,
)
from xlthermo.physics.shared.quantities import Conductivity
from xlthermo.physics.thermal_stability import waves as _waves
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where

relation = Topic("Thermal stability")

_ABSORPTION = "W/(m²·K)"

Resistances = Annotated[Values, Series("m²·K/W", "resistance of each layer, inner first", above=0)]
Absorptions = Annotated[
    Values, Series(_ABSORPTION, "heat absorption s of each layer; 0 for an air gap", at_least=0)
]
Sun = Annotated[Values, Number("W/m²", "total radiation on the surface in July", at_least=0)]


@relation(_ABSORPTION, source=works.BUILDINGS.at("section 2.13.1"))
def heat_absorption(
    k: Conductivity,
    rho: Annotated[Values, Number("kg/m³", "density", above=0)],
    cp: Annotated[
        Values,
        Number("kJ/(kg·K)", "specific heat", at_least=0, at_most=20, hint="840 J/(kg·K) is 0.84"),
    ],
    period: Annotated[Values, Number("s", "period of the wave", above=0)] = 86400,
) -> Values:
    """Heat absorption s of a material: the swing of the flux into a thick layer, per kelvin.

    s = √(2π·λ·ρ·c/T), which for 24 hours is 0.27·√(λρc) with c in kJ/(kg·K).

    >>> round(heat_absorption(0.047, 100, 0.84), 2)
    0.54
    """
    return np.sqrt(2 * np.pi * k * rho * 1000 * cp / period)


@relation("", source=works.BUILDINGS.at("section 2.13.2"))
def thermal_inertia(resistances: Resistances, s: Absorptions) -> Values:
    """Thermal inertia D of a layered wall.

    D = Σ Rᵢ·sᵢ.

    >>> round(thermal_inertia([0.5, 2], [10, 0.6]), 1)
    6.2
    """
    return np.sum(resistances * s)


@relation(_ABSORPTION, source=works.BUILDINGS.at("section 2.13.3"))
def layer_absorption(
    r: Annotated[Values, Number("m²·K/W", "resistance of the layer", at_least=0)],
    s: Annotated[Values, Number(_ABSORPTION, "heat absorption of its material", at_least=0)],
    y_behind: Annotated[
        Values, Number(_ABSORPTION, "heat absorption of what lies behind it", at_least=0)
    ],
) -> Values:
    """Heat absorption Y of a layer's face.

    Y = s if R·s ≥ 1; else Y = (R·s² + Y_behind) / (1 + R·Y_behind). Behind the last layer, Y is the
    film coefficient; at the middle of a partition it is 0.

    >>> round(layer_absorption(0.02, 10, 5), 3)
    6.364
    """
    return where(r * s >= 1, s, (r * s**2 + y_behind) / (1 + r * y_behind))


@relation(_ABSORPTION, closed_form=False, source=works.BUILDINGS.at("section 2.13.3"))
def surface_absorption(
    resistances: Resistances,
    s: Absorptions,
    y_behind: Annotated[
        Values, Number(_ABSORPTION, "film coefficient behind; 0 for half a partition", at_least=0)
    ] = ALPHA_OUTSIDE,
) -> Values:
    """Heat absorption Y of the inner surface of a layered wall.

    Only the layers up to an inertia of 1 count. The one in which it is reached has Y = s, and
    LAYER_ABSORPTION leads from there back to the surface.

    >>> round(surface_absorption([0.02, 0.5], [10, 5]), 3)
    6.364
    """
    y = y_behind
    for i, inertia in reversed(list(enumerate(_inertias(resistances, s)))):
        y = where(inertia >= 1, s[i], layer_absorption(resistances[i], s[i], y))
    return y


@relation(_ABSORPTION, closed_form=False, source=works.BUILDINGS.at("section 2.13.6"))
def floor_absorption(resistances: Resistances, s: Absorptions) -> Values:
    """Heat absorption of a floor's surface, which says how cold it feels to the foot.

    Y = 2s in the layer, counted from the top, in which the inertia reaches 0.5. In each above it,
    Y = (4·R·s² + Y_below) / (1 + R·Y_below).

    >>> round(floor_absorption([0.01, 0.1], [5, 15]), 2)
    23.85
    """
    inertia = _inertias(resistances, s)
    require(
        inertia[-1] >= 0.5,
        "the layers' inertia is {d}: add those below until it reaches 0.5",
        d=inertia[-1],
    )
    return surface_absorption(resistances, [2 * own for own in s])


@relation("", source=works.BUILDINGS.at("section 2.13.4"))
def summer_damping(
    resistances: Resistances,
    s: Absorptions,
    alpha_inside: AlphaInside = ALPHA_INSIDE,
    alpha_outside: AlphaOutside = ALPHA_OUTSIDE,
) -> Values:
    """How many times a wall damps the daily wave, from outdoor air to inner surface (Shklover).

    ν = 0.9·exp(D/√2)·Π ((sᵢ + Yᵢ₋₁)/(sᵢ + Yᵢ))·(α_outside + Yₙ)/α_outside, with Y₀ = α_inside.
    This is the norms' estimate. It is within 4 % of SUMMER_DAMPING_EXACT for brick walls, and was
    found 10 % low for a light frame and 28 % high for a concrete sandwich panel.

    >>> round(summer_damping([0.5], [10], 8, 20), 1)
    41.7
    """
    y: Values = alpha_inside
    faces: Values = 1
    for r, own in zip(resistances, s, strict=True):
        behind, y = y, layer_absorption(r, own, y)
        faces = faces * _waves.face_damping(own, behind, y)
    return _waves.estimated_damping(thermal_inertia(resistances, s), faces, y, alpha_outside)


@relation(
    Units("", "h"),
    outputs=("damping", "lag_hours"),
    closed_form=False,
    source="The exact periodic solution of the heat equation, layer by layer",
)
def summer_damping_exact(
    resistances: Resistances,
    s: Absorptions,
    alpha_inside: AlphaInside = ALPHA_INSIDE,
    alpha_outside: AlphaOutside = ALPHA_OUTSIDE,
) -> tuple[Values, Values]:
    """A wall's damping of the daily wave, and the wave's delay in hours, by the periodic solution.

    Both run from the outdoor air to the inner surface, with the indoor air at a steady temperature.

    >>> [round(x, 1) for x in summer_damping_exact([0.5], [10], 8, 20)]
    [40.0, 13.2]
    """
    wave = _waves.Wave(1.0, 0.0, alpha_inside, 0.0)
    for r, own in zip(resistances, s, strict=True):
        wave = _waves.through_layer(wave, r, own, _waves.half_depth(r * own))
    air = _waves.outdoor_air(wave, alpha_outside)
    return np.hypot(*air), _waves.lag_hours(*air, thermal_inertia(resistances, s))


@relation("W/(m²·K)", source=works.BUILDINGS.at("section 2.13.4"))
def summer_alpha(
    wind: Annotated[Values, Number("m/s", "least mean wind of July", at_least=0, at_most=10)],
) -> Values:
    """Film coefficient of an outer surface in summer.

    α = 1.16·(5 + 10·√v), with v at least 1 m/s.

    >>> round(summer_alpha(4), 1)
    29.0
    """
    return 1.16 * (5 + 10 * np.sqrt(np.maximum(wind, 1)))


@relation("K", source=works.BUILDINGS.at("section 2.13.4"))
def summer_amplitude(
    dt_daily: Annotated[Values, Number("K", "greatest daily range in July", at_least=0)],
    absorptance: Annotated[
        Values, Number("", "share of the sunlight that the finish absorbs", at_least=0, at_most=1)
    ],
    sun_max: Sun,
    sun_mean: Sun,
    alpha_outside: AlphaOutside,
) -> Values:
    """Design amplitude of the outdoor temperature in July, with the sun's share.

    A = 0.5·range + ρ·(I_max − I_mean)/α_outside. Over the damping, it gives the inner surface's.

    >>> round(summer_amplitude(18, 0.7, 780, 180, 20), 1)
    30.0
    """
    require(sun_max >= sun_mean, "sun_mean = {sun} W/m² is above sun_max", sun=sun_mean)
    return 0.5 * dt_daily + absorptance * (sun_max - sun_mean) / alpha_outside


@relation("K", source=works.BUILDINGS.at("section 2.13.4"))
def summer_amplitude_limit(
    t_july: Annotated[Values, air_temperature("mean outdoor temperature of July")],
) -> Values:
    """The greatest daily amplitude that the inner surface may have in summer.

    A = 2.5 − 0.1·(t_july − 21).

    >>> round(summer_amplitude_limit(23), 1)
    2.3
    """
    require(t_july < 46, "t_july = {t} °C is out of range: it must be below 46 °C", t=t_july)
    return 2.5 - 0.1 * (t_july - 21)


def _inertias(resistances: Values, s: Values) -> list[Values]:
    """The inertia from the surface to the far side of each layer."""
    return list(itertools.accumulate(r * own for r, own in zip(resistances, s, strict=True)))
