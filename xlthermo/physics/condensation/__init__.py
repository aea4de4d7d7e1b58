"""Vapour diffusing through a wall, and where it condenses (Glaser's method).

Against vapour resistance, the vapour pressure is a string pulled taut below the saturation curve.
Water gathers where the string bends. The wall is cut into thin slices, so that a bend inside a
layer is found as well as one at its face.
"""

from typing import Annotated, Any

import numpy as np

from xlthermo.core.arguments import Monthly, Number, Series
from xlthermo.core.relation import Topic
from xlthermo.core.results import Units
from xlthermo.physics.building_climate.months import require_a_year
from xlthermo.physics.condensation._glaser import KG_PER_MG as KG_PER_MG
from xlthermo.physics.condensation._glaser import TRACE as TRACE
from xlthermo.physics.condensation._glaser import Airs, held, planes, steady
from xlthermo.physics.condensation._glaser import tangent as tangent
from xlthermo.physics.conduction.layers import Conductivities, Distance, before_point
from xlthermo.physics.shared import works
from xlthermo.physics.shared.buildings import (
    ALPHA_INSIDE,
    ALPHA_OUTSIDE,
    FRACTION_HINT,
    PERMEABILITY,
    AlphaInside,
    AlphaOutside,
    Humidity,
    Thicknesses,
    TInside,
    TMonths,
    TOutside,
)
from xlthermo.recording.arms import in_program
from xlthermo.recording.expr import Span, Values
from xlthermo.recording.flow import one_by_one

relation = Topic("Moisture")

Permeabilities = Annotated[
    Values,
    Series(
        PERMEABILITY.unit,
        "vapour permeability of each layer",
        above=0,
        at_most=PERMEABILITY.at_most,
        hint=PERMEABILITY.hint,
    ),
]
HumidityMonths = Annotated[
    Values,
    Series(
        "", "outdoor humidity of each month", above=0, at_most=1, hint=FRACTION_HINT, per="month"
    ),
]
TIndoorMonths = Annotated[
    Values,
    Monthly("°C", "temperature of the indoor air", at_least=-80, at_most=100, per="indoor month"),
]
HumidityIndoorMonths = Annotated[
    Values,
    Monthly("", "its relative humidity", above=0, at_most=1, hint=FRACTION_HINT, per="humid month"),
]
VapourPressure = Annotated[Values, Number("Pa", "vapour pressure of the air", at_least=0)]


@relation("m²·h·Pa/mg", source=works.BUILDINGS.at("sections 4.2 and 4.3"))
def vapour_r(thicknesses: Thicknesses, permeabilities: Permeabilities) -> Values:
    """Vapour resistance of a layered wall.

    Z = Σ δᵢ/μᵢ. The surfaces' own resistances are neglected.

    >>> round(vapour_r([0.42, 0.1], [0.105, 0.5]), 1)
    4.2
    """
    return np.sum(thicknesses / permeabilities)


@relation("Pa", source=works.BUILDINGS.at("sections 4.2 and 4.3"))
def vapour_profile(
    x: Distance,
    p_inside: VapourPressure,
    p_outside: VapourPressure,
    thicknesses: Thicknesses,
    permeabilities: Permeabilities,
) -> Values:
    """Vapour pressure at any depth of a wall, as long as nothing condenses.

    e = e_inside − (e_inside − e_outside)·Z(x)/Z. Above VAPOUR_PSAT, water condenses.

    >>> round(vapour_profile(0.21, 1300, 250, [0.42, 0.1], [0.105, 0.5]))
    800
    """
    parts = zip(before_point(x, thicknesses), permeabilities, strict=True)
    passed = sum(part / permeability for part, permeability in parts)
    return p_inside - (p_inside - p_outside) * passed / vapour_r(thicknesses, permeabilities)


@relation(
    Units("kg/(m²·h)", "m", "m"),
    outputs=("rate", "x_from", "x_to"),
    closed_form=False,
    source=(works.BUILDINGS.at("section 4.3"), works.ISO_13788),
)
def wall_condensation(
    t_inside: TInside,
    humidity_inside: Humidity,
    t_outside: TOutside,
    humidity_outside: Humidity,
    thicknesses: Thicknesses,
    k: Conductivities,
    permeabilities: Permeabilities,
    alpha_inside: AlphaInside = ALPHA_INSIDE,
    alpha_outside: AlphaOutside = ALPHA_OUTSIDE,
) -> tuple[Values, Values, Values]:
    """The water that condenses within a wall, kg/(m²·h), and the depths, m, between which it does.

    Glaser's method, inside the layers as well as at their faces. A dry wall gives three zeros.
    Water on the surface itself is SURFACE_CONDENSATION's.

    >>> [round(x, 3) for x in wall_condensation(20, 0.55, -6, 0.85,
    ...     [0.1, 0.4], [0.05, 0.8], [0.5, 0.1])]
    [0.003, 0.1, 0.1]
    """

    def solve(alpha_in: Values, alpha_out: Values, *airs: Values) -> Any:
        return steady(*planes(thicknesses, k, permeabilities, alpha_in, alpha_out), Airs(*airs))

    airs = t_inside, humidity_inside, t_outside, humidity_outside
    rate, start, end = one_by_one(solve, alpha_inside, alpha_outside, *airs, outputs=3)
    return rate, start, end


@relation("kg/m²", closed_form=False, source=(works.BUILDINGS.at("section 4.3"), works.ISO_13788))
def wall_condensate(
    month: Annotated[
        Values, Number("", "month, 1 for January", at_least=1, at_most=12, whole=True)
    ],
    t_inside: TIndoorMonths,
    humidity_inside: HumidityIndoorMonths,
    t_months: TMonths,
    humidity_months: HumidityMonths,
    thicknesses: Thicknesses,
    k: Conductivities,
    permeabilities: Permeabilities,
    alpha_inside: AlphaInside = ALPHA_INSIDE,
    alpha_outside: AlphaOutside = ALPHA_OUTSIDE,
) -> Values:
    """The water that a wall holds at the end of a month.

    The wall is dry when the season of condensation begins, and is followed for a year from then.
    Wet planes stay saturated until they have dried. The wall dries out if some month gives 0.

    Twelve indoor temperatures or humidities are those of the months, as ISO 13788 takes them. One
    value lasts all year, so give the whole range of twelve in every month's formula.

    >>> round(wall_condensate(1, 20, 0.55, [-6, 20, 20, 20, 20, 20, 20, 20, 20, 20, 20, 20],
    ...     [0.85, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6],
    ...     [0.1, 0.4], [0.05, 0.8], [0.5, 0.1]), 1)
    2.6
    """
    require_a_year(t_months)

    def solve(month: Values, t_in: Values, rh_in: Values, *alphas: Values) -> Values:
        _, z, share = planes(thicknesses, k, permeabilities, *alphas)
        return held(month, z, share, list(map(Airs, t_in, rh_in, t_months, humidity_months)))

    solved = solve if in_program() else np.vectorize(solve, signature="(),(12),(12),(),()->()")
    indoors = map(_every_month, (t_inside, humidity_inside))
    return solved(month, *indoors, alpha_inside, alpha_outside)


def _every_month(value: Values) -> Values:
    return value if isinstance(value, tuple | Span) else np.multiply.outer(value, np.ones(12))
