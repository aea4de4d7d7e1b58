"""Short ways from h and s, or from p and h, to a state well inside one region.

Each search starts from a rough guess and takes a few steps. Those from h and s say whether they
have found a state of their own region. No result depends on the guesses.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from xlthermo.physics.shared.polynomials import polynomial
from xlthermo.physics.steam.if97 import regions
from xlthermo.physics.steam.if97.forward import mixture
from xlthermo.physics.steam.if97.regions import P_MAX, P_MIN, T_BORDER_13, T_MIN, region1, region2
from xlthermo.physics.steam.if97.state import KELVIN, State
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, iterate, repeat, subroutine

_STEPS = 7
_MARGIN = 1e-6  # inside a region: in K, and as a share of the pressure or of the mass
_WATER_CP = 4.19  # kJ/(kg·K), for guesses
# Least-squares fits to region 2 of ln p + s/R and of ln T, good to about 1 %. A row goes with a
# power of exp(5.5 − s), and a column with a power of ln(h/1000 − 1.9).
_LOG_P = (
    (14.77992, 4.48479, -0.12307, 0.12882, -0.0167, 0.03255),
    (0.02639, -0.05733, -0.37842, 0.94363, -0.6066),
    (0.44238, 0.02376, 2.06424, -1.47441),
    (0.6296, 1.13191, -1.47544, -0.80031),
    (-0.39181, -1.08388, -0.66352),
)
_LOG_T = (
    (6.18122, 1.06471, -0.10769, -0.00471, -0.01575, 0.02932),
    (-0.03087, -0.04708, 0.0617, 0.20994, -0.25835),
    (0.81694, -0.32571, 0.65525, 0.11513),
    (-0.31344, 0.99925, 0.02187, -1.19313),
    (-0.02426, -0.71141, -0.86588),
)
# A fit to region 2 of t, good to 3 K where `is_clearly_steam`. A row goes with a power of
# p/(p + 40), and a column with a power of ln(h/1000 − 1.9).
_T = (
    (211.38, 495.7, 278.37, -6.89),
    (819.16, -2214.04, 2051.87, -453.53),
    (-977.05, 5289.5, -6931.97, 1930.87),
    (1021.93, -4405.95, 4716.29),
)


def is_clearly_steam(p: Values, h: Values) -> Values:
    """Whether the state is in region 2 for certain: above every h″, and below 800 °C."""
    return (p <= 30) & (h > 2810) & (h < 4000)


@subroutine
def steam_temperature(p: Values, h: Values) -> Values:
    """Of a state that `is_clearly_steam`. The last step leaves an error below 10⁻⁹ K."""

    def step(t: Values, _: Values, p: Values, h: Values) -> tuple[Values, Values]:
        found, cp = region2(p, t, "h", "cp")
        dt = (h - found) / cp
        return t + dt, abs(dt) < 2e-4

    guess = _fitted(_T, np.log(h / 1000 - 1.9), p / (p + 40))
    return iterate(step, guess, p, h, steps=_STEPS, what="the temperature")


def _fitted(fit: Sequence[Sequence[float]], x: Values, y: Values) -> Values:
    return polynomial([polynomial(row, x) for row in fit], y)


@subroutine
def from_hs(h: Values, s: Values) -> tuple[Values, Values, Values, Values]:
    """p, t, the dryness, and whether they were found."""
    boiling = _WATER_CP * KELVIN * np.expm1(np.clip(s, -1, 4) / _WATER_CP)  # h′ to within 6 kJ/kg
    below_dry = np.minimum(2760 - 105 * (np.minimum(s, 9) - 6.4), 2560 + 260 * (s - 5.2))
    p, t, x, found = branch(
        ((s > -0.01) & (s < 3.78) & (h > boiling - 6) & (h < 1700), _water, h, s),
        ((s > 5) & (s < 30) & (h > below_dry) & (h < 4200), _steam, h, s),
        (True, (1.0, 0.0, 0.0, False)),
    )
    maybe_wet = (s > 0) & (s < 9.2) & (h > 0) & (h < 2810)
    wet = np.logical_not(found) & maybe_wet
    p, t, x, found = branch((wet, _wet, h, s), (True, (p, t, x, found)))
    return p, t, x, found


def _water(h: Values, s: Values) -> Any:
    t = np.minimum(KELVIN * np.expm1(s / _WATER_CP), T_BORDER_13 - 10)
    p, t, settled = _newton(region1, 0 * h + 20, t, h, s, T_BORDER_13)
    is_inside = _is_inside(p, t, T_BORDER_13) & (p > regions.psat(t) * (1 + _MARGIN))
    return p, t, 0.0, settled & is_inside


def _steam(h: Values, s: Values) -> Any:
    """The guess is mostly so good that two steps do, of which the second needs no new slopes.

    Those are the dearest part of region 2, and they steer only t: the step in p stays Newton's.
    So p is exact, and t is good to about 10⁻⁶ K.
    """
    hottest = regions.T_BORDER_25
    x, y = np.log(h / 1000 - 1.9), np.exp(5.5 - s)
    p = np.clip(np.exp(_fitted(_LOG_P, x, y) - s / regions.R), P_MIN, P_MAX)
    first = region2(p, np.clip(np.exp(_fitted(_LOG_T, x, y)) - KELVIN, T_MIN, hottest))
    p, t = _moved_steam(first, *_correction(first, h, s))
    v_found, h_found, s_found = region2(p, t, "v", "h", "s")
    second = first._replace(p=p, t=t, v=v_found, h=h_found, s=s_found)
    dp, dt = _correction(second, h, s)
    is_close = (abs(dp) < 1e-6 * p) & (abs(dt) < 2e-4)
    p, t, settled = branch(
        (is_close, (p + dp, t + dt, True)), (True, _newton, region2, p, t, h, s, hottest)
    )
    highest = where(t > T_BORDER_13, regions.border23_pressure(t), regions.psat(t))
    return p, t, 1.0, settled & _is_inside(p, t, hottest) & (p < highest * (1 - _MARGIN))


def _correction(state: State, h: Values, s: Values) -> tuple[Values, Values]:
    """Newton's step in p and in t, by dh = T·ds + v·dp."""
    ds = s - state.s
    dp = (h - state.h - (state.t + KELVIN) * ds) / (1000 * state.v)
    return dp, (ds - state.per_megapascal("s") * dp) / state.per_kelvin("s")


def _moved_steam(state: State, dp: Values, dt: Values) -> tuple[Values, Values]:
    """Steam is nearly linear in the logarithms of p and T, so the step is taken in those."""
    kelvin = state.t + KELVIN
    p = state.p * np.exp(np.clip(dp / state.p, -1, 1))
    return p, kelvin * np.exp(np.clip(dt / kelvin, -1, 1)) - KELVIN


def _newton(
    equation: Callable[..., State], p: Values, t: Values, h: Values, s: Values, hottest: float
) -> Any:
    """p and t by Newton's method, and whether it has settled."""

    def step(last: Any, n: Values, h: Values, s: Values) -> tuple[Any, Values]:
        p, t = np.clip(last[0], P_MIN, P_MAX), np.clip(last[1], T_MIN, hottest)
        state = equation(p, t)
        dp, dt = _correction(state, h, s)
        settled = (abs(dt) < 2e-5) & (abs(dp) < 1e-7 * p + 1e-6 * (equation is region1))
        p, t = _moved_steam(state, dp, dt) if equation is region2 else (p + dp, t + dt)
        return (p, t, settled), settled | (n >= _STEPS)

    return iterate(step, (p, t, False), h, s, steps=_STEPS, what="the state")


def _is_inside(p: Values, t: Values, hottest: float) -> Values:
    inside = (t > T_MIN + _MARGIN) & (t < hottest - _MARGIN)
    return inside & (p > P_MIN * (1 + _MARGIN)) & (p < P_MAX * (1 - _MARGIN))


def _wet(h: Values, s: Values) -> Any:
    """Newton's method in t along the isentrope, with dp/dT by Clapeyron."""

    def rough(t: Values, _: Values, h: Values, s: Values) -> Values:
        evaporated = s - _WATER_CP * np.log(t / KELVIN + 1)
        excess = _WATER_CP * t + (t + KELVIN) * evaporated - h
        return np.clip(t - excess / np.maximum(evaporated, 0.01), T_MIN, T_BORDER_13)

    def step(last: Any, n: Values, h: Values, s: Values) -> tuple[Any, Values]:
        t = np.clip(last[0], T_MIN, T_BORDER_13)
        liquid, vapour = _phases(t)
        state = mixture(liquid, vapour, liquid.share_towards(vapour, "s", s))
        slope = state.v * (vapour.s - liquid.s) / (vapour.v - liquid.v)
        dt = (h - state.h) / np.maximum(slope, 1e-9)
        settled = abs(dt) < 1e-6
        return (t + dt, state.x, settled), settled | (n >= _STEPS)

    t = repeat(rough, 0 * h, h, s, times=4)
    t, x, settled = iterate(step, (t, 0.5, False), h, s, steps=_STEPS, what="the state")
    inside = (t > T_MIN + _MARGIN) & (t < T_BORDER_13 - _MARGIN)
    return 1.0, t, 0.5, settled & inside & (x > _MARGIN) & (x < 1 - _MARGIN)


def wet_at(t: Values, s: Values) -> State:
    """Wet steam of this entropy, up to 350 °C."""
    liquid, vapour = _phases(t)
    return mixture(liquid, vapour, liquid.share_towards(vapour, "s", s))


def _phases(t: Values) -> tuple[State, State]:
    p = regions.psat(t)
    return region1(p, t), region2(p, t)
