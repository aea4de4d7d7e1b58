"""States whose pressure is not known, found by a search along a line on which it only rises."""

from typing import Any

import numpy as np

from xlthermo.physics.steam.if97 import direct, regions
from xlthermo.physics.steam.if97.forward import from_pt, from_tx, mixture, saturated
from xlthermo.physics.steam.if97.isobar import on_isobar
from xlthermo.physics.steam.if97.regions import region1, region2, region3
from xlthermo.physics.steam.if97.state import KELVIN, State, state_branch
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, repeat, subroutine, whole_subroutine
from xlthermo.recording.roots import Residual, newton, with_slope

_BORDER_WIDTH = 0.1  # K: more than any two regions overlap


@subroutine
def from_hs(h: Values, s: Values) -> tuple[State, Values]:
    """The state, and its temperature to 10⁻⁶ K, which costs less than the state's own.

    Most states are found directly, and the rest by a search that cannot fail. Those that are found
    directly get h and s as given, so that a call for p alone need not evaluate them again.
    """
    p, t, x, found = direct.from_hs(h, s)

    def steam(p: Values, t: Values, h: Values, s: Values) -> tuple[State, Values]:
        near, cp = region2(p, t, "h", "cp")
        return region2(p, t + (h - near) / cp)._replace(h=h, s=s), t

    def water(p: Values, t: Values, h: Values, s: Values) -> tuple[State, Values]:
        return region1(p, t)._replace(h=h, s=s), t

    def other(found: Values, t: Values, h: Values, s: Values) -> tuple[State, Values]:
        state = state_branch((found, direct.wet_at, t, s), (True, _along_isentrope, h, s))
        return state, state.t

    state, t = branch(
        (found & (x == 1), steam, p, t, h, s),
        (found & (x == 0), water, p, t, h, s),
        (True, other, found, t, h, s),
    )
    return state, t


@whole_subroutine
def _along_isentrope(h: Values, s: Values) -> State:
    """h rises with p, in every phase: dh = v·dp."""

    def residual(log_p: Values, h: Values, s: Values) -> tuple[Values, Values]:
        state = on_isobar(np.exp(log_p), "s", s)
        beyond = (state.t + KELVIN) * (s - state.s)  # carries the isentrope past the range's ends
        return state.h + beyond - h, 1000 * state.p * state.v

    return _settled(on_isobar(_pressure(residual, h, s), "s", s), h, "s", s)


@whole_subroutine
def from_hv(h: Values, v: Values) -> State:
    """Along the isenthalp v falls with p, in every phase."""

    def excess(log_p: Values, h: Values, v: Values) -> Values:
        return np.log(v / on_isobar(np.exp(log_p), "h", h).v)

    return _settled(on_isobar(_pressure(with_slope(excess, 1e-7), h, v), "h", h), h, "v", v)


def _settled(state: State, h: Values, name: str, value: Values) -> State:
    """A search over pressure may stop at the step between two regions: look on each side of it."""
    near = abs(state.t - _border(state.p, state)) < _BORDER_WIDTH
    bordered = (state.t > regions.T_BORDER_13 - _BORDER_WIDTH) & state.one_phase
    return state_branch(
        (near & bordered, _either_side, state, h, name, value), (True, State, *state)
    )


def _border(p: Values, state: State) -> Values:
    """The temperature at `p` of the border that is nearest to `state`."""
    of_steam = where(
        state.t > 700, regions.T_BORDER_25, regions.border23_temperature(np.maximum(p, 14))
    )
    return where(state.s < regions.CRITICAL.s, regions.T_BORDER_13, of_steam)


@subroutine
def _either_side(state: State, h: Values, name: str, value: Values) -> State:
    """Newton's method in p and t, held to each side in turn. Region 1 or 2 has the last word."""
    inwards = where((state.s < regions.CRITICAL.s) | (state.t > 700), -1.0, 1.0)
    p, t = state.p, state.t
    found: Values = False
    for side, margin in ((-inwards, 1e-9), (inwards, 0.0)):
        trial_p, trial_t, exact = _on_side(state._replace(p=p, t=t), side, margin, h, name, value)
        p, t = where(exact, trial_p, p), where(exact, trial_t, t)
        found = exact | found
    return state_branch((found, from_pt, p, t), (True, State, *state))


@subroutine
def _on_side(
    start: State, side: Values, margin: float, h: Values, name: str, value: Values
) -> tuple[Values, Values, Values]:
    """The last p and t that were tried, and whether they have the given values."""

    def step(tried: Any, _: Values) -> Any:
        p, t = tried[:2]
        border = _border(p, start)
        trial = from_pt(p, border + side * np.clip(side * (t - border), margin, 1.0))
        dh, dv = h - trial.h, value - getattr(trial, name)
        (h_p, h_t), (v_p, v_t) = (
            (trial.per_megapascal(n), trial.per_kelvin(n)) for n in ("h", name)
        )
        determinant = h_p * v_t - h_t * v_p
        p = np.clip(p + (dh * v_t - h_t * dv) / determinant, regions.P_MIN, regions.P_MAX)
        t = trial.t + (h_p * dv - dh * v_p) / determinant
        return p, t, trial.p, trial.t, (abs(dh) < 1e-11 * h) & (abs(dv) < 1e-11 * value)

    *_, p, t, exact = repeat(step, (start.p, start.t, start.p, start.t, False), times=4)
    return p, t, exact


@whole_subroutine
def from_tv(t: Values, v: Values) -> State:
    """Along the isotherm. This is the form in which region 3 is published."""
    liquid, vapour = saturated(regions.psat(t), np.clip(t, regions.T_MIN, regions.T_CRITICAL))
    x = liquid.share_towards(vapour, "v", v)
    wet = (t < regions.T_CRITICAL) & (x >= 0) & (x <= 1)
    highest = where(t > regions.T_BORDER_13, regions.border23_pressure(t), regions.P_MAX)
    dense = (highest < regions.P_MAX) & (v < region2(highest, t).v * (1 - 1e-12))
    return state_branch(
        (wet, mixture, liquid, vapour, x),
        (dense, _dense_isotherm, t, v),
        (True, _on_isotherm, t, v, np.clip(highest, regions.P_MIN, regions.P_MAX)),
    )


def _dense_isotherm(t: Values, v: Values) -> State:
    densest = from_pt(0 * t + regions.P_MAX, t)
    return state_branch((v > densest.v, region3, 1 / v, t), (True, State, *densest))


def _on_isotherm(t: Values, v: Values, highest: Values) -> State:
    def residual(log_p: Values, t: Values, v: Values) -> tuple[Values, Values]:
        state = from_pt(np.exp(log_p), t)
        return np.log(v / state.v), state.p * state.compressibility

    return from_pt(_pressure(residual, t, v, highest), t)


def _pressure(residual: Residual, a: Values, b: Values, highest: Values = regions.P_MAX) -> Values:
    low, high = np.log(regions.P_MIN), np.log(highest)
    log_p = newton(residual, a, b, low=low, high=high, guess=0 * a, step=1e-11)
    return np.clip(np.exp(log_p), regions.P_MIN, highest)


@whole_subroutine
def saturated_with_entropy(s: Values) -> State:
    """Boiling water below the critical entropy, dry steam above it."""

    def excess(t: Values, s: Values, x: Values) -> Values:
        return (from_tx(np.clip(t, regions.T_MIN, regions.T_CRITICAL), x).s - s) * (1 - 2 * x)

    x = where(s < regions.CRITICAL.s, 0.0, 1.0)
    low, high = regions.T_MIN, regions.T_CRITICAL
    t = newton(with_slope(excess, -1e-6), s, x, low=low, high=high, guess=200 + 0 * s, step=1e-10)
    return from_tx(t, x)
