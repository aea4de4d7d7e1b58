"""Steady heat flow through a building's walls, from the indoor to the outdoor air."""

import functools
from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number, Series
from xlthermo.core.relation import Topic
from xlthermo.physics.conduction import plane_wall_r, plane_wall_t
from xlthermo.physics.conduction.layers import Conductivities, Distance
from xlthermo.physics.shared import works
from xlthermo.physics.shared.buildings import (
    ALPHA_INSIDE,
    ALPHA_OUTSIDE,
    AlphaInside,
    AlphaOutside,
    Exposure,
    RTotal,
    Thicknesses,
    TInside,
    TOutside,
    TSurface,
    resistance,
)
from xlthermo.physics.shared.quantities import Conductivity
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where

relation = Topic("Building envelope")

#: Usual thicknesses of insulation boards, m.
STOCK_SIZES = (0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.12, 0.15, 0.18, 0.2)
#: The resistances, m²·K/W, between which the corner's formula holds.
CORNER_RANGE = (0.5, 2.5)

_ROUNDING = 1e-7  # m: so small an excess does not call for the next board


@relation("m²·K/W", source=works.BUILDINGS.at("sections 2.4 and 2.5"))
def envelope_r(
    thicknesses: Thicknesses,
    k: Conductivities,
    alpha_inside: AlphaInside = ALPHA_INSIDE,
    alpha_outside: AlphaOutside = ALPHA_OUTSIDE,
) -> Values:
    """Resistance of a layered wall, roof or floor from air to air.

    R₀ = 1/α_inside + Σ δᵢ/λᵢ + 1/α_outside. For an air gap, λ = δ/AIR_GAP_R(δ).

    >>> round(envelope_r([0.4, 0.1], [0.8, 0.05], 8, 25), 3)
    2.665
    """
    return 1 / alpha_inside + plane_wall_r(thicknesses, k) + 1 / alpha_outside


@relation("W/(m²·K)", source=works.BUILDINGS.at("sections 2.4 and 2.5"))
def envelope_u(
    thicknesses: Thicknesses,
    k: Conductivities,
    alpha_inside: AlphaInside = ALPHA_INSIDE,
    alpha_outside: AlphaOutside = ALPHA_OUTSIDE,
) -> Values:
    """U-value of a layered wall, roof or floor.

    U = 1/R₀.

    >>> round(envelope_u([0.4, 0.1], [0.8, 0.05], 8, 25), 4)
    0.3752
    """
    return 1 / envelope_r(thicknesses, k, alpha_inside, alpha_outside)


@relation("°C", source=works.BUILDINGS.at("section 2.8"))
def envelope_t(
    x: Distance,
    t_inside: TInside,
    t_outside: TOutside,
    thicknesses: Thicknesses,
    k: Conductivities,
    alpha_inside: AlphaInside = ALPHA_INSIDE,
    alpha_outside: AlphaOutside = ALPHA_OUTSIDE,
) -> Values:
    """Temperature at any depth of a layered wall, from the temperatures of the air on both sides.

    t = t_inside − (t_inside − t_outside)·R(x)/R₀, where R(x) runs from the indoor air to the point.

    >>> round(envelope_t(0.4, 20, -20, [0.4, 0.1], [0.8, 0.05], 8, 25), 2)
    10.62
    """
    q = (t_inside - t_outside) / envelope_r(thicknesses, k, alpha_inside, alpha_outside)
    t_inner, t_outer = t_inside - q / alpha_inside, t_outside + q / alpha_outside
    return plane_wall_t(x, t_inner, t_outer, thicknesses, k)


@relation("°C", source=works.BUILDINGS.at("section 2.7"))
def inner_surface_t(
    t_inside: TInside,
    t_outside: TOutside,
    r_total: RTotal,
    alpha_inside: AlphaInside = ALPHA_INSIDE,
) -> Values:
    """Temperature of a wall's inner surface.

    τ = t_inside − (t_inside − t_outside) / (α_inside·R₀).

    >>> round(inner_surface_t(20, -20, 2.5, 8), 1)
    18.0
    """
    require(
        r_total * alpha_inside >= 1,
        "r_total = {r} m²·K/W is less than the resistance of the inner surface alone",
        r=r_total,
    )
    return t_inside - (t_inside - t_outside) / (alpha_inside * r_total)


@relation("°C", source=works.BUILDINGS.at("section 2.11.2"))
def outer_corner_t(
    t_inside: TInside,
    t_outside: TOutside,
    t_surface: TSurface,
    r_total: Annotated[
        Values,
        Number(
            "m²·K/W",
            "resistance from air to air",
            at_least=CORNER_RANGE[0],
            at_most=CORNER_RANGE[1],
        ),
    ],
) -> Values:
    """Temperature of the inner surface where two outer walls meet.

    τ_corner = τ − 0.18·(1 − 0.23·R₀)·(t_inside − t_outside), with τ that of the plain wall.

    >>> round(outer_corner_t(20, -20, 15.4, 1), 3)
    9.856
    """
    return t_surface - 0.18 * (1 - 0.23 * r_total) * (t_inside - t_outside)


@relation("m²·K/W", source=works.BUILDINGS.at("section 2.7"))
def sanitary_r(
    t_inside: TInside,
    t_outside: TOutside,
    dt_allowed: Annotated[
        Values, Number("K", "how much colder than the air the surface may be", above=0)
    ],
    exposure: Exposure = 1,
    alpha_inside: AlphaInside = ALPHA_INSIDE,
) -> Values:
    """The least resistance at which the inner surface stays warm enough.

    R = n·(t_inside − t_outside) / (Δt·α_inside).

    >>> round(sanitary_r(18, -22, 6), 3)
    0.766
    """
    require(t_inside >= t_outside, "t_outside = {t} °C is above t_inside", t=t_outside)
    return exposure * (t_inside - t_outside) / (dt_allowed * alpha_inside)


@relation("m", source=works.BUILDINGS.at("section 2.7"))
def required_insulation(
    r_required: Annotated[Values, resistance("required resistance from air to air")],
    r_without: Annotated[Values, resistance("resistance from air to air without the insulation")],
    k: Conductivity,
) -> Values:
    """The thinnest insulation that brings a wall up to a required resistance.

    δ = λ·(R_required − R_without), or 0 if the wall needs none.

    >>> round(required_insulation(3.3, 0.7, 0.05), 3)
    0.13
    """
    return np.maximum(k * (r_required - r_without), 0)


@relation("m", source="Rounding up to a list of sizes, which belongs to no standard")
def stock_thickness(
    thickness: Annotated[Values, Number("m", "thickness that is needed", at_least=0)],
    sizes: Annotated[Values, Series("m", "thicknesses on sale", above=0, per="size")] = None,
) -> Values:
    """A thickness of insulation, rounded up to a stock size.

    The sizes are by default 20 to 60 mm in tens, then 80, 100, 120, 150, 180 and 200 mm. Beyond the
    largest, boards of that size are stacked and the rest is rounded up.

    >>> round(stock_thickness(0.087), 3)
    0.1
    """
    sizes = STOCK_SIZES if sizes is None else sizes
    largest = np.max(sizes)
    needed = np.maximum(thickness - _ROUNDING, 0)
    stacked = largest * np.floor(needed / largest)
    rest = needed - stacked
    fitting = (where(size >= rest, size, largest) for size in sizes)
    last = functools.reduce(np.minimum, fitting)
    return where(needed > 0, stacked + last, 0.0)


@relation("m²·K/W", source=works.BUILDINGS.at("sections 2.4 and 2.5"))
def parallel_r(
    areas: Annotated[Values, Series("m²", "area of each part", above=0, per="part")],
    resistances: Annotated[Values, Series("m²·K/W", "resistance of each", above=0, per="part")],
) -> Values:
    """Mean resistance of parts that lie side by side, such as the zones of a measured wall.

    R = Σ Fᵢ / Σ (Fᵢ/Rᵢ).

    >>> round(parallel_r([0.0539, 0.0261], [0.48, 0.096]), 2)
    0.21
    """
    return np.sum(areas) / np.sum(areas / resistances)


@relation("m²·K/W", source=works.BUILDINGS.at("section 2.11.1"))
def nonuniform_r(
    r_parallel: Annotated[Values, resistance("resistance when cut along the heat flow")],
    r_perpendicular: Annotated[Values, resistance("resistance when cut across the heat flow")],
) -> Values:
    """Resistance of a non-uniform wall, such as one of hollow blocks.

    R = (R∥ + 2·R⊥)/3. The two must agree within 25 % of the greater.

    >>> round(nonuniform_r(0.47, 0.39), 2)
    0.42
    """
    require(
        abs(r_parallel - r_perpendicular) <= 0.25 * np.maximum(r_parallel, r_perpendicular),
        "r_parallel = {a} and r_perpendicular = {b} m²·K/W differ by more than 25 %: "
        "such a wall needs its temperature field calculated",
        a=r_parallel,
        b=r_perpendicular,
    )
    return (r_parallel + 2 * r_perpendicular) / 3
