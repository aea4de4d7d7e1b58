"""A refrigerant's state from two known quantities, in the reduced quantities of `_helmholtz`."""

from typing import Any, NamedTuple

import numpy as np

from xlthermo.errors import OutOfRangeError
from xlthermo.physics.fluids._helmholtz import point
from xlthermo.physics.fluids._saturation import (
    ESTIMATE_ERROR,
    T_TOP,
    Phase,
    Saturation,
    boiling_pressures,
    estimate,
    saturation,
)
from xlthermo.physics.fluids.refrigerants import Chosen
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, iterate, whole_subroutine
from xlthermo.recording.roots import newton

#: The dryness of a state that is not wet.
ONE_PHASE = -1.0

_T_CLEAR, _P_CLEAR = (
    1.0002,
    1.006,
)  # from T_TOP and its pressure, these reach past the critical point
_NEAR_CRITICAL = "the state is too near the critical point"
_ON_THE_LINE = 1e-6  # nearer than this to the boiling pressure, the phase is in doubt
_SATURATED = 1e-9  # a dryness this near to 0 or 1 is taken for it
_DENSEST = 4.2  # no refrigerant is denser within the range of its equation
_OVERLAP = 0.02  # a search may go this far into the wet region, as a share of its width
_LAST_STEP = 1e-5  # Newton's method squares it, so the state is then right to about 1e-9
_LONGEST_STEP = 0.5


class NearCriticalError(OutOfRangeError):
    """The state is so near the critical point that its phase cannot be told."""


class State(NamedTuple):
    """`h` and `s` are known only if it has a dryness `x`."""

    t: Values
    p: Values
    delta: Values
    x: Values = ONE_PHASE
    h: Values = 0.0
    s: Values = 0.0


def _limit(fluid: Chosen, column: str) -> Values:
    return fluid.value(lambda one: one.reduced(column))


@whole_subroutine
def from_dryness(fluid: Chosen, by_t: Values, value: Values, x: Values) -> State:
    """The state at the temperature `value` if `by_t`, or else at that pressure."""
    require((x >= 0) & (x <= 1), "the dryness must be from 0 to 1")
    top = where(by_t, T_TOP, _limit(fluid, "p_top"))
    is_past = value > top * where(by_t, _T_CLEAR / T_TOP, _P_CLEAR)
    require(np.logical_not(is_past), "it does not boil above its critical point")
    require(value <= top, _NEAR_CRITICAL, NearCriticalError)
    require(
        by_t | (value >= 0.999 * _limit(fluid, "p_min")), "it does not boil at so low a pressure"
    )
    return _wet(saturation(fluid, by_t, value, x), x)


def _wet(ends: Saturation, x: Values) -> State:
    liquid, vapour = ends.liquid, ends.vapour
    pairs = (liquid.t, vapour.t), (liquid.h, vapour.h), (liquid.s, vapour.s)
    t, h, s = (low + x * (high - low) for low, high in pairs)
    return State(t, ends.p, 1 / ((1 - x) / liquid.delta + x / vapour.delta), x, h, s)


@whole_subroutine
def from_pt(fluid: Chosen, p: Values, t: Values) -> State:
    """The state of one phase at a pressure and a temperature."""
    p_top, ideal = _limit(fluid, "p_top"), np.log(p / t)
    is_clear = (t <= T_TOP) | (t >= _T_CLEAR) | (p <= p_top) | (p >= _P_CLEAR * p_top)
    require(is_clear, _NEAR_CRITICAL, NearCriticalError)
    low, high, guess = branch(
        (t > T_TOP, (ideal - 5, np.log(_DENSEST), np.minimum(ideal + 0.3, 0.6))),
        (True, _in_its_phase, fluid, p, t),
    )

    def excess(log_delta: Values, p: Values, t: Values) -> tuple[Values, Values]:
        delta = np.exp(log_delta)
        at, wanted = point(fluid, t, delta), p / (delta * t)
        return at.z - wanted, at.stiffness - at.z + wanted

    found = newton(
        excess, p, t, low=low, high=high, guess=guess, step=_LAST_STEP, what="the density"
    )
    return State(t, p, np.exp(found))


def _in_its_phase(fluid: Chosen, p: Values, t: Values) -> tuple[Values, Values, Values]:
    """Below the critical point: the least, the greatest and the likely logarithm of the density."""
    near = estimate(fluid, t)

    def is_above(p: Values, t: Values) -> Values:
        dew, bubble = boiling_pressures(fluid, t)
        require(
            (p < dew * (1 - _ON_THE_LINE)) | (p > bubble * (1 + _ON_THE_LINE)),
            "it boils there, so it may be liquid or vapour: give the dryness x",
        )
        return p > bubble

    # A blend's estimate is its dew pressure, and its bubble pressure is up to 0.6 % higher.
    is_near = abs(p / near.p - 1) < fluid.value(
        lambda one: 0.01 if one.is_blend else ESTIMATE_ERROR
    )
    is_liquid = branch((is_near, is_above, p, t), (True, p > near.p))
    overlap = _OVERLAP * (1 - near.vapour / near.liquid)
    liquid, vapour, ideal = np.log(near.liquid), np.log(near.vapour), np.log(p / t)
    # The vapour's compressibility factor falls from 1 to its saturated value as the pressure rises.
    z = 1 + p / near.p * (near.p / (near.vapour * t) - 1)
    return (
        where(is_liquid, liquid - overlap, ideal - 1),
        where(is_liquid, np.log(_DENSEST), vapour + overlap),
        where(is_liquid, liquid, ideal - np.log(abs(z))),
    )


@whole_subroutine
def on_isobar(fluid: Chosen, p: Values, by_s: Values, value: Values) -> Any:
    """The `State` at a pressure, with the entropy `value` if `by_s`, or else with that enthalpy."""
    p_top, t_min = _limit(fluid, "p_top"), _limit(fluid, "t_min")

    def warming(end: Phase, excess: Values) -> Values:
        """The share by which the temperature would change if the heat capacity stayed."""
        return np.clip(excess / end.cp / where(by_s, 1, end.t), -_LONGEST_STEP, _LONGEST_STEP)

    def subcooled(end: Phase, excess: Values) -> tuple[State, Values]:
        t = np.maximum(end.t * (1 + warming(end, excess)), t_min)
        return _start(t, estimate(fluid, t).liquid, 0.0)

    def superheated(end: Phase, excess: Values) -> tuple[State, Values]:
        share = warming(end, excess)
        return _start(end.t * (1 + share), end.delta / (1 + end.swelling * share), end.t)

    def below_critical(p: Values, value: Values) -> Any:
        ends = saturation(fluid, False, p, 0.0)
        low, high = (where(by_s, end.s, end.h) for end in (ends.liquid, ends.vapour))
        x = (value - low) / (high - low)
        return branch(
            (x < -_SATURATED, subcooled, ends.liquid, value - low),
            (x > 1 + _SATURATED, superheated, ends.vapour, value - high),
            (True, lambda ends, x: (_wet(ends, np.clip(x, 0, 1)), 0.0), ends, x),
        )

    start, t_dew = branch(
        (p > p_top, _start, 1.02, np.minimum(0.4 + 0.5 * p / p_top, 2.4), 0.0),
        (p < _limit(fluid, "p_min"), _start, t_min, p / t_min, t_min),
        (True, below_critical, p, value),
    )

    def search(p: Values, value: Values, start: State, t_dew: Values) -> State:
        t, delta = _one_phase(fluid, p, by_s, value, start, t_dew)
        is_clear = (p <= p_top) | (p >= _P_CLEAR * p_top) | (t <= T_TOP) | (t >= _T_CLEAR)
        require(is_clear, _NEAR_CRITICAL, NearCriticalError)
        return State(t, p, delta)

    return branch((start.x >= 0, start), (True, search, p, value, start, t_dew))


def _start(t: Values, delta: Values, t_dew: Values) -> tuple[State, Values]:
    """Where a search starts; and for a vapour the temperature that it stays above, or else 0."""
    return State(t, 0.0, delta), t_dew


def _one_phase(
    fluid: Chosen, p: Values, by_s: Values, value: Values, start: State, t_dew: Values
) -> Any:
    """The temperature and the density, by Newton's method in both at once.

    Inside the wet region the equation swings wildly, so each step is kept out of it. A state
    beyond the range of the equation ends at a temperature just beyond that range.
    """
    p_top = _limit(fluid, "p_top")
    coldest, hottest = 0.999 * _limit(fluid, "t_min"), 1.001 * _limit(fluid, "t_max")

    def step(old: Any, n: Values, p: Values, value: Values, t_dew: Values) -> Any:
        t, delta = old
        at, ideal = point(fluid, t, delta), p / (delta * t)
        h_slopes, s_slopes = at.enthalpy_slopes(t), at.entropy_slopes()
        by_t, by_rho = (where(by_s, a, b) for a, b in zip(s_slopes, h_slopes, strict=True))
        missing = value - where(by_s, at.entropy(), at.enthalpy(t))
        # The first equation is z·t = p·v, which for an ideal gas is linear in t and v.
        stiffness = at.stiffness - at.z + ideal
        determinant = stiffness * by_t - at.tension * by_rho
        warming = (missing * stiffness - (ideal - at.z) * by_rho) / determinant
        denser = ((ideal - at.z) * by_t - at.tension * missing) / determinant
        is_at_end = ((t <= coldest) & (warming < 0)) | ((t >= hottest) & (warming > 0))
        warming = where(is_at_end, 0.0, warming)
        denser = where(is_at_end, (ideal - at.z) / stiffness, denser)
        share = 1 / np.maximum(
            1, np.maximum(abs(warming), abs(denser) * (1 + delta)) / _LONGEST_STEP
        )
        t = np.clip(t * (1 + share * warming), coldest, hottest)
        delta = delta / (1 - share * denser)
        is_gas = where(p > p_top, delta < 1, t_dew > 0)
        new = branch(
            (is_gas, (np.maximum(t, where(p > p_top, T_TOP, 0.999 * t_dew)), delta)),
            (t < T_TOP, _liquid, fluid, t, delta),
            (True, (t, delta)),
        )
        return new, abs(warming) + abs(denser) < _LAST_STEP

    first = start.t, start.delta
    return iterate(step, first, p, value, t_dew, steps=48, what="the state")


def _liquid(fluid: Chosen, t: Values, delta: Values) -> tuple[Values, Values]:
    near = estimate(fluid, t)
    return t, np.maximum(delta, near.liquid - 1e-3)
