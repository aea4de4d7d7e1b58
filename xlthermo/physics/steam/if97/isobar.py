"""States at a known pressure, from the basic equations solved in a bracket that fixes the phase.

IF97's regions do not meet exactly. Where two overlap in h, s or v, region 1 or 2 is preferred.
A value in a gap between two gets the border's temperature. A value beyond the whole range gets
the state at the nearest end, and the caller compares.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from xlthermo.physics.steam.if97 import direct, regions
from xlthermo.physics.steam.if97.forward import mixture, saturated
from xlthermo.physics.steam.if97.regions import region1, region2, region3, region5
from xlthermo.physics.steam.if97.state import State, state_branch
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, subroutine, whole_subroutine
from xlthermo.recording.roots import newton

Equation = Callable[..., Any]

_ROUNDING = 1e-12  # relative: a value this near to a region's end is inside the region
_CLEARLY = 1e-3  # of the critical value: more than any two regions overlap


class _Point(NamedTuple):
    """All that a search needs of a state: the known property, and its slope along the isobar."""

    p: Values
    t: Values
    value: Values
    slope: Values


def _point(state: State, name: str) -> _Point:
    return _Point(state.p, state.t, getattr(state, name), state.per_kelvin(name))


def _point_at(equation: Equation, p: Values, t: Values, name: str) -> _Point:
    return _point(_with_slopes(equation, p, t, name), name)


def _with_slopes(equation: Equation, p: Values, t: Values, *names: str) -> State:
    """A state with just `names`, which are among "v", "h" and "s", and what their slopes need."""
    names = (*names, *dict.fromkeys("expansivity" if name == "v" else "cp" for name in names))
    return State.partial(p=p, t=t, **dict(zip(names, equation(p, t, *names), strict=True)))


@whole_subroutine
def on_isobar(p: Values, name: str, value: Values, *names: str) -> Any:
    """The state at `p` whose "h", "s" or "v" has `value`; or its properties `names`.

    Those include `name`, and are among these three and "t".
    """
    if any(isinstance(x, np.ndarray) and x.ndim for x in (p, value)):
        # A branch cuts arrays into pieces, and each piece would search region 3 on its own.
        return _from_the_edge(p, name, value, *names)
    return branch(
        (name == "h" and direct.is_clearly_steam(p, value), _clear_steam, p, value, *names),
        (True, _from_the_edge, p, name, value, *names),
    )


def _clear_steam(p: Values, h: Values, *names: str) -> Any:
    t = direct.steam_temperature(p, h)
    state = State.partial(t=t) if names and set(names) <= {"t", "h"} else region2(p, t)
    return state._replace(h=h).only(*names)


def _from_the_edge(p: Values, name: str, value: Values, *names: str) -> Any:
    """Most states are clearly inside region 1 or 2, and need no look at the other phase."""
    critical, no_liquid = getattr(regions.CRITICAL, name), p < regions.P_SATURATION_MIN
    watery, t = (value < critical) & ~no_liquid, regions.tsat(p)
    cool = t <= regions.T_BORDER_13
    edge = branch(
        (watery, _point_at, region1, p, where(cool, t, regions.T_BORDER_13), name),
        (True, _point_at, region2, p, where(cool, t, regions.border23_temperature(p)), name),
    )
    beyond = (value - edge.value) / critical
    return branch(
        (watery & (beyond < -_CLEARLY), _water, edge, name, value, *names),
        (no_liquid | (~watery & (beyond > _CLEARLY)), _steam, edge, name, value, *names),
        (True, _between_phases, p, name, value, *names),
    )


def _between_phases(p: Values, name: str, value: Values, *names: str) -> Any:
    return state_branch(
        (p < regions.P_CRITICAL, _subcritical, p, name, value),
        (True, _through_region3, p, name, value),
    ).only(*names)


def _subcritical(p: Values, name: str, value: Values) -> State:
    liquid, vapour = saturated(p, regions.tsat(p))
    x = liquid.share_towards(vapour, name, value)
    return state_branch(
        ((x >= 0) & (x <= 1), mixture, liquid, vapour, x),
        (liquid.t > regions.T_BORDER_13, _through_region3, p, name, value),
        (x < 0, _water, _point(liquid, name), name, value),
        (True, _steam, _point(vapour, name), name, value),
    )


@subroutine
def _through_region3(p: Values, name: str, value: Values) -> State:
    water = region1(p, regions.T_BORDER_13)
    steam = region2(p, regions.border23_temperature(p))
    cold, hot = _point(water, name), _point(steam, name)
    return state_branch(
        (value <= cold.value * (1 + _ROUNDING), _water, cold, name, value),
        (value >= hot.value * (1 - _ROUNDING), _steam, hot, name, value),
        (True, _dense, water, steam, name, value),
    )


@subroutine
def _water(hottest: _Point, name: str, value: Values, *names: str) -> Any:
    coldest = _point_at(region1, hottest.p, regions.T_MIN, name)
    return _between(region1, coldest, hottest, name, value, *names)


@subroutine
def _steam(coldest: _Point, name: str, value: Values, *names: str) -> Any:
    hottest = _point_at(region2, coldest.p, regions.T_BORDER_25, name)
    inside = value <= hottest.value * (1 + _ROUNDING)
    return branch(
        (inside, _between, region2, coldest, hottest, name, value, *names),
        (True, _hot_steam, coldest.p, name, value, *names),
    )


def _hot_steam(p: Values, name: str, value: Values, *names: str) -> Any:
    cold, hot = (_point_at(region5, p, t, name) for t in (regions.T_BORDER_25 - 1, regions.T_MAX))
    state = _between(region5, cold, hot, name, value)
    just_above = regions.T_BORDER_25 + 1e-10
    return state._replace(t=np.clip(state.t, just_above, regions.T_MAX)).only(*names)


@subroutine
def _between(
    equation: Equation, cold: _Point, hot: _Point, name: str, value: Values, *names: str
) -> Any:
    def residual(t: Values, p: Values, value: Values) -> tuple[Values, Values]:
        point = _point_at(equation, p, t, name)
        return point.value - value, point.slope

    guess = _interpolated_t(cold, hot, value)
    t = newton(residual, cold.p, value, low=cold.t, high=hot.t, guess=guess, step=1e-2)
    # That leaves some microkelvins, over which the last step needs no new evaluation.
    moving = [n for n in ("v", "h", "s") if n in names or not names]
    state = _with_slopes(equation, cold.p, t, *moving) if names else equation(cold.p, t)
    last = (value - getattr(state, name)) / state.per_kelvin(name)
    root = np.clip(t + last, cold.t, hot.t)
    moved = {n: getattr(state, n) + state.per_kelvin(n) * (root - t) for n in moving}
    return state._replace(t=root, **moved).only(*names)


def _interpolated_t(cold: _Point, hot: _Point, value: Values) -> Values:
    """The cubic that has the right value and slope at both ends."""
    rise, width = hot.value - cold.value, hot.t - cold.t
    share = where(rise == 0, 0.0, np.clip((value - cold.value) / rise, 0.0, 1.0))
    first, last = (rise / end.slope - width for end in (cold, hot))
    return cold.t + share * (width + (1 - share) * (first * (1 - share) - last * share))


@subroutine
def _dense(water: State, steam: State, name: str, value: Values) -> State:
    """Region 3. The search runs over v, because t stands still at the critical point."""

    def residual(v: Values, water: State, steam: State, value: Values) -> tuple[Values, Values]:
        state = _at_volume(v, water, steam)
        slope = state.per_kelvin(name) / state.per_kelvin("v")
        return getattr(state, name) - value, slope

    guess = water.v * (steam.v / water.v) ** water.share_towards(steam, name, value)
    low, high = 0.998 * water.v, 1.002 * steam.v
    v = newton(residual, water, steam, value, low=low, high=high, guess=guess, step=1e-10)
    state = _at_volume(v, water, steam)
    return state._replace(p=water.p, t=np.clip(state.t, water.t, steam.t))


@subroutine
def _at_volume(v: Values, water: State, steam: State) -> State:
    guess = water.t + (steam.t - water.t) * water.share_towards(steam, "v", v)
    low, high = water.t - 15, steam.t + 15
    t = newton(_isochore_residual, 1 / v, water.p, low=low, high=high, guess=guess, step=1e-5)
    return region3(1 / v, t)


def _isochore_residual(t: Values, rho: Values, p: Values) -> tuple[Values, Values]:
    found, slope = regions.region3_pressure(rho, t)
    return found - p, slope
