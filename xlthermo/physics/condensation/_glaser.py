"""Glaser's construction on a wall that is cut into thin slices."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlthermo.physics.shared.buildings import MONTH_DAYS
from xlthermo.physics.vapour import saturation_pressure
from xlthermo.recording import rows
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import repeat, subroutine

_SLICES = 100  # of each layer
KG_PER_MG = 1e-6
#: Less water than this, kg/m², is rounding.
TRACE = 1e-7
_ROUNDING = 1e-13  # of the ceiling: a line that comes this near touches it
_FAR_BELOW = -1e300


class Airs(NamedTuple):
    """The temperature and the relative humidity on both sides."""

    t_inside: Values
    humidity_inside: Values
    t_outside: Values
    humidity_outside: Values


class Planes(NamedTuple):
    """The planes between a wall's slices: their depth, vapour resistance and share of R₀."""

    x: Values
    z: Values
    share: Values


def planes(thicknesses: Values, k: Values, mu: Values, *alphas: Values) -> Planes:
    """The planes of a wall between the film coefficients `alphas`.

    It is no subroutine, because a LAMBDA cannot return several rows.
    """
    z, r = (_running([d / x for d, x in zip(thicknesses, own, strict=True)]) for own in (mu, k))
    require(_usable(z, r), "the layers' resistances differ too widely to be computed")
    return Planes(_running(list(thicknesses)), z, _share(r, *alphas))


@subroutine
def _running(amounts: Sequence[Values]) -> Values:
    """How much of the layers' `amounts` lies before each plane."""
    passed = rows.counting(_SLICES * len(amounts)) / _SLICES
    return sum(_part(passed, float(i), amount) for i, amount in enumerate(amounts))


@subroutine
def _usable(z: Values, r: Values) -> Values:
    finite = rows.last(z) + rows.last(r) < 1e300
    return finite & (rows.least(rows.steps(z)) > 1e-13 * rows.last(z))


@subroutine
def _share(r: Values, alpha_inside: Values, alpha_outside: Values) -> Values:
    return (1 / alpha_inside + r) / (1 / alpha_inside + rows.last(r) + 1 / alpha_outside)


@subroutine
def _part(passed: Values, before: Values, thickness: Values) -> Values:
    """How much of the layer that has `before` others before it lies before each plane."""
    return thickness * where(passed < before, 0, where(passed > before + 1, 1, passed - before))


@subroutine
def steady(x: Values, z: Values, share: Values, airs: Airs) -> tuple[Values, Values, Values]:
    """The rate of condensation, and the first and the last depth at which there is any."""
    rates = _water(_taut(_ceiling(z, share, airs), z), z)
    wet, depths = rates > TRACE / 100, rows.inner(x)
    start = rows.least(where(wet, depths, rows.last(x)))
    end = rows.greatest(where(wet, depths, 0))
    rate = rows.total(rates)
    return where(end > 0, rate, 0.0), where(end > 0, start, 0.0), end


@subroutine
def held(month: Values, z: Values, share: Values, year: Sequence[Airs]) -> Values:
    """The water that the wall holds at the end of `month`, from 1.

    The pressure summed over time bends where water is held. Each month raises its ceiling by the
    month's pressure-hours, and it is pulled taut again: a plane loses only what it has.
    """
    ceilings = [_ceiling(z, share, airs) for airs in year]
    excess = [_excess(ceiling, z) for ceiling in ceilings]
    worst = functools.reduce(np.maximum, excess)
    start: Values | float = 0.0
    for i in reversed(range(12)):
        start = where(excess[i] == worst, float(i), start)

    def earlier(start: Values, _: Values) -> Values:
        before = (start + 11) % 12
        return where(rows.chosen(excess, before) > 0, before, start)

    def later(line: Values, n: Values) -> Values:
        i = (first + n - 1) % 12
        return _taut(line + 24 * rows.chosen(MONTH_DAYS, i) * rows.chosen(ceilings, i), z)

    first = repeat(earlier, start, times=12)
    line = repeat(later, z - z, times=(month + 11 - first) % 12 + 1)
    water = rows.total(_water(line, z))
    return where(water > TRACE, water, 0.0)


@subroutine
def _ceiling(z: Values, share: Values, airs: Airs) -> Values:
    """The highest possible vapour pressure in each plane; at the surfaces, the air's."""
    t_inside, humidity_inside, t_outside, humidity_outside = airs
    ceiling = saturation_pressure(t_inside - (t_inside - t_outside) * share)
    inside = np.minimum(rows.first(ceiling), humidity_inside * saturation_pressure(t_inside))
    outside = np.minimum(rows.last(ceiling), humidity_outside * saturation_pressure(t_outside))
    return where(z == 0, inside, where(z == rows.last(z), outside, ceiling))


@subroutine
def _excess(ceiling: Values, z: Values) -> Values:
    """How far a dry wall's vapour pressure would rise above the ceiling."""
    inside, outside = rows.first(ceiling), rows.last(ceiling)
    return rows.greatest(rows.inner(inside + (outside - inside) * z / rows.last(z) - ceiling))


def tangent(z_from: Values, e_from: Values, z_later: Values, ceiling_later: Values) -> Values:
    """The slope at which the taut line leaves a plane where it has the pressure `e_from`.

    That is the least slope that leads to the ceiling in a later plane. It takes rows or spans.
    """
    return rows.least((ceiling_later - e_from) / (z_later - z_from))


@subroutine
def _taut(ceiling: Values, z: Values) -> Values:
    """Glaser's line: the highest convex line below `ceiling`, over `z`, which rises from 0.

    Each step draws the tangent from the last plane that the line touches, until it meets the end.
    """
    touching = ceiling - _ROUNDING * rows.greatest(ceiling)
    places = rows.counting(rows.length(z) - 1) + 1

    def onwards(line: Values, _: Values) -> Values:
        place = rows.greatest(where(line >= touching, places, 0))
        z_from, e_from = rows.item(z, place), rows.item(ceiling, place)
        slope = tangent(z_from, e_from, rows.after(z, place), rows.after(ceiling, place))
        return where(places > place, e_from + slope * (z - z_from), line)

    start = where(places == 1, ceiling, _FAR_BELOW)
    end = rows.last(touching)
    return rows.until(lambda line: rows.last(line) >= end, onwards, start, rows.length(z))


def _water(line: Values, z: Values) -> Values:
    """What each inner plane gathers: kg/(m²·h) for a line in Pa, kg/m² for one in Pa·h."""
    return KG_PER_MG * rows.steps(rows.steps(line) / rows.steps(z))
