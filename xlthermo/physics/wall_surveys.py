"""The resistance of a standing wall, from measurements in steady weather."""

from typing import Annotated, Any

import numpy as np

from xlthermo.core.arguments import Block, Number
from xlthermo.core.relation import Topic
from xlthermo.errors import InputError
from xlthermo.physics.shared import works
from xlthermo.physics.shared.buildings import (
    ALPHA_INSIDE,
    AlphaInside,
    TInside,
    TOutside,
    TSurface,
    air_temperature,
)
from xlthermo.recording import blocks
from xlthermo.recording.checks import require
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Expr, Values

relation = Topic("Building envelope")


@relation("m²·K/W", source=works.BUILDINGS.at("equations (2.94) to (2.97)"))
def measured_r_flux(
    t_inside: TInside,
    t_outside: TOutside,
    q: Annotated[Values, Number("W/m²", "measured heat flux, positive outwards")],
) -> Values:
    """Resistance of a wall from a heat-flux meter.

    R = (t_inside − t_outside)/q. Air temperatures give R₀; surface temperatures give the layers'
    resistance alone. PARALLEL_R joins the zones of a wall.

    >>> measured_r_flux(20, -10, 12)
    2.5
    """
    require(
        (t_inside - t_outside) * q > 0,
        "q = {q} W/m² does not run from the warm side to the cold one",
        q=q,
    )
    return (t_inside - t_outside) / q


@relation("m²·K/W", source=works.BUILDINGS.at("equations (2.94) to (2.97)"))
def measured_r_surface(
    t_inside: TInside,
    t_outside: TOutside,
    t_surface: TSurface,
    alpha_inside: AlphaInside = ALPHA_INSIDE,
) -> Values:
    """Resistance of a wall from the temperature of its inner surface.

    R₀ = (t_inside − t_outside) / (α_inside·(t_inside − τ)).

    >>> measured_r_surface(20, -20, 18, 8)
    2.5
    """
    require(
        (t_inside - t_surface) * (t_surface - t_outside) > 0,
        "t_surface = {t} °C must lie between t_inside and t_outside",
        t=t_surface,
    )
    return (t_inside - t_outside) / (alpha_inside * (t_inside - t_surface))


@relation("m²·K/W", closed_form=False, source=works.BUILDINGS.at("equations (2.98) and (2.99)"))
def thermogram_r(
    t_inside: TInside,
    t_outside: TOutside,
    thermogram: Annotated[Any, Block("temperatures of the inner surface at evenly spread points")],
    alpha_inside: AlphaInside = ALPHA_INSIDE,
) -> Values:
    """Mean resistance of a wall from a thermogram of its inner surface.

    R₀ = N·(t_inside − t_outside) / (α_inside·Σ (t_inside − τᵢ)). Blank cells are left out.

    >>> thermogram_r(20, -20, [[18.5, 18], [18, 17.5]], 8)
    2.5
    """
    return measured_r_surface(t_inside, t_outside, _mean(thermogram), alpha_inside)


def _mean(thermogram: Any) -> Values:
    kind = air_temperature()
    if isinstance(thermogram, Expr):
        are_numbers, least, greatest, mean = blocks.statistics(thermogram)
        require(are_numbers, "", InputError)
        require(all_of([*kind.tests(least), *kind.tests(greatest)]), "")
        return mean
    points = [cell for row in thermogram for cell in row if cell not in (None, "")]
    if not points:
        raise InputError("thermogram is blank")
    try:
        return np.mean(kind.accept("thermogram", points))
    except InputError as error:
        error.elements = None  # a bad point spoils every result
        raise
