"""The basic equations of IF97's five regions, and the borders between them."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from xlthermo.physics.steam.if97 import coefficients
from xlthermo.physics.steam.if97.state import KELVIN, State
from xlthermo.physics.steam.if97.sums import PowerSums
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import subroutine
from xlthermo.recording.roots import newton

R = 0.461526  # kJ/(kg·K)
T_CRITICAL, P_CRITICAL, RHO_CRITICAL = 373.946, 22.064, 322.0
T_MIN, T_BORDER_13, T_BORDER_25, T_MAX = 0.0, 350.0, 800.0, 2000.0
P_MIN, P_MAX_5, P_MAX = 1e-9, 50.0, 100.0

_WATER = PowerSums(coefficients.REGION_1)
_STEAM = PowerSums(coefficients.REGION_2_IDEAL), PowerSums(coefficients.REGION_2_RESIDUAL)
_HOT_STEAM = PowerSums(coefficients.REGION_5_IDEAL), PowerSums(coefficients.REGION_5_RESIDUAL)
_DENSE = PowerSums(coefficients.REGION_3)
_DENSE_ISOTHERM = PowerSums(
    coefficients.REGION_3, lambda i, _: [([float(k) * (i == k)], []) for k in range(1, 12)]
)


@subroutine
def region1(p: Values, t: Values, *names: str) -> Any:
    """Water up to 350 °C: its `State`, or just the properties `names`."""
    pi, tau = p / 16.53, 1386 / (t + KELVIN)
    x, y = 7.1 - pi, tau - 1.222
    sums, a, b = _WATER(x, y), -pi / x, tau / y
    factors = (), (a,), (a, a), (b,), (b, b), (a, b)
    return _from_gibbs(p, t, 0.0, lambda k: math.prod(factors[k], start=sums(k)), names)


@subroutine
def region2(p: Values, t: Values, *names: str) -> Any:
    """Steam up to 800 °C, likewise."""
    return _from_gibbs(p, t, 1.0, _gas(p, *_STEAM, 540 / (t + KELVIN), 0.5), names)


@subroutine
def region5(p: Values, t: Values, *names: str) -> Any:
    """Steam above 800 °C, likewise."""
    return _from_gibbs(p, t, 1.0, _gas(p, *_HOT_STEAM, 1000 / (t + KELVIN), 0.0), names)


def _from_gibbs(
    p: Values, t: Values, x: float, reduced: Callable[[int], Values], names: tuple[str, ...]
) -> Any:
    """`reduced(k)` is γ, πγ_π, π²γ_ππ, τγ_τ, τ²γ_ττ or πτγ_πτ. Only what is asked is computed."""
    g, kelvin = functools.cache(reduced), t + KELVIN
    properties: dict[str, Callable[[], Values]] = {
        "v": lambda: R / 1000 * kelvin * g(1) / p,
        "h": lambda: R * kelvin * g(3),
        "s": lambda: R * (g(3) - g(0)),
        "cp": lambda: -R * g(4),
        "cv": lambda: R * ((g(1) - g(5)) ** 2 / g(2) - g(4)),
        "expansivity": lambda: (g(1) - g(5)) / (g(1) * kelvin),
        "compressibility": lambda: -g(2) / (g(1) * p),
    }
    values = [properties[name]() for name in names or properties]
    return tuple(values) if names else State(p, t, x, *values)


def _gas(
    p: Values, ideal: PowerSums, residual: PowerSums, tau: Values, shift: float
) -> Callable[[int], Values]:
    own, rest, b = ideal(1.0, tau), residual(p, tau - shift), tau / (tau - shift)
    reduced = (
        lambda: rest(0) + own(0) + np.log(p),
        lambda: rest(1) + 1,
        lambda: rest(2) - 1,
        lambda: own(3) + b * rest(3),
        lambda: own(4) + b * b * rest(4),
        lambda: b * rest(5),
    )
    return lambda k: reduced[k]()


@subroutine
def region3(rho: Values, t: Values) -> State:
    """The dense fluid around and above the critical point."""
    kelvin, delta, log = t + KELVIN, rho / RHO_CRITICAL, coefficients.REGION_3_LOG
    sums = _DENSE(delta, (T_CRITICAL + KELVIN) / kelvin)
    p, rise = _dense_pressure(rho, kelvin, sums)
    f, fd, fdd, ft, ftt, fdt = map(sums, range(6))
    f, fd, fdd = f + log * np.log(delta), fd + log, fdd - log
    stiffness, tilt = 2 * fd + fdd, fd - fdt
    compressibility = 1 / (rho * R / 1000 * kelvin * stiffness)
    return State(
        p=p,
        t=t,
        x=where(delta < 1, 1.0, 0.0),
        v=1 / rho,
        h=R * kelvin * (ft + fd),
        s=R * (ft - f),
        cp=R * (tilt * tilt / stiffness - ftt),
        cv=-R * ftt,
        expansivity=rise * compressibility,
        compressibility=compressibility,
    )


@subroutine
def region3_pressure(rho: Values, t: Values) -> tuple[Values, Values]:
    """Just its pressure, and the slope of that along the isochore."""
    kelvin = t + KELVIN
    return _dense_pressure(rho, kelvin, _DENSE(rho / RHO_CRITICAL, (T_CRITICAL + KELVIN) / kelvin))


def _dense_pressure(
    rho: Values, kelvin: Values, sums: Callable[[int], Values]
) -> tuple[Values, Values]:
    per_kelvin, fd = rho * R / 1000, sums(1) + coefficients.REGION_3_LOG
    return per_kelvin * kelvin * fd, per_kelvin * (fd - sums(5))


CRITICAL = region3(np.float64(RHO_CRITICAL), np.float64(T_CRITICAL))


def region3_at(p: Values, t: Values, liquid: Values, *names: str) -> Any:
    """Region 3 from p. Below the critical temperature, `liquid`, 1 or 0, chooses the root.

    The isotherm is convex on the liquid's side and concave on the vapour's, so Newton's method,
    started at the outer end, cannot jump to a root of the other phase.
    """
    delta = _reduced_density(p, t, liquid)
    return region3(delta * RHO_CRITICAL, t)._replace(p=p).only(*names)


@subroutine
def _reduced_density(p: Values, t: Values, liquid: Values) -> Values:
    kelvin, subcritical = t + KELVIN, t < T_CRITICAL
    thinnest, densest = 0.33, 2.42 - 0.0045 * (t - T_BORDER_13)  # ρ/ρc, just outside the region
    return newton(
        _isotherm_residual,
        tuple(map(_DENSE_ISOTHERM(1.0, (T_CRITICAL + KELVIN) / kelvin), range(11))),
        p / (RHO_CRITICAL * R / 1000 * kelvin),
        low=where(subcritical & (liquid > 0), 1.0, thinnest),
        high=where(subcritical & (liquid == 0), 1.0, densest),
        guess=where(liquid > 0, densest, thinnest),
        step=1e-9,
    )


def _isotherm_residual(delta: Values, powers: Values, reduced_p: Values) -> tuple[Values, Values]:
    """Horner's scheme for n₁·δ + Σ powers[k]·δᵏ⁺² − reduced_p and its slope."""
    value, slope = powers[-1], 0.0
    for coefficient in (*powers[-2::-1], coefficients.REGION_3_LOG, -reduced_p):
        slope = slope * delta + value
        value = value * delta + coefficient
    return value, slope


def saturation_pressure(t: Values) -> Values:
    """Region 4. It also runs on cells."""
    n1, n2, n3, n4, n5, n6, n7, n8, n9, n10 = coefficients.SATURATION
    theta = t + KELVIN + n9 / (t + KELVIN - n10)
    a = (theta + n1) * theta + n2
    b = (n3 * theta + n4) * theta + n5
    c = (n6 * theta + n7) * theta + n8
    return ((2 * c / ((b**2 - 4 * a * c) ** 0.5 - b)) ** 2) ** 2


def saturation_temperature(p: Values) -> Values:
    """The exact inverse of `saturation_pressure`. It also runs on cells."""
    n1, n2, n3, n4, n5, n6, n7, n8, n9, n10 = coefficients.SATURATION
    beta = (p**0.5) ** 0.5
    e = (beta + n3) * beta + n6
    f = (n1 * beta + n4) * beta + n7
    g = (n2 * beta + n5) * beta + n8
    d = -2 * g / (f + (f**2 - 4 * e * g) ** 0.5)
    return (n10 + d - ((n10 - d) ** 2 - 4 * n9) ** 0.5) / 2 - KELVIN


P_SATURATION_MIN = float(saturation_pressure(T_MIN))


@subroutine
def psat(t: Values) -> Values:
    """The saturation pressure, or that of the nearer end of the line."""
    return np.clip(saturation_pressure(np.clip(t, T_MIN, T_CRITICAL)), P_SATURATION_MIN, P_CRITICAL)


@subroutine
def tsat(p: Values) -> Values:
    """The saturation temperature, or that of the nearer end of the line."""
    t = np.clip(saturation_temperature(np.clip(p, P_SATURATION_MIN, P_CRITICAL)), T_MIN, T_CRITICAL)
    return where(p < P_CRITICAL, where(p > P_SATURATION_MIN, t, T_MIN), T_CRITICAL)


def border23_pressure(t: Values) -> Values:
    """The highest pressure of region 2 above 350 °C."""
    n1, n2, n3 = coefficients.BORDER_23
    return n1 + (n2 + n3 * (t + KELVIN)) * (t + KELVIN)


def border23_temperature(p: Values) -> Values:
    """The exact inverse of `border23_pressure`."""
    n1, n2, n3 = coefficients.BORDER_23
    return ((n2 * n2 - 4 * n3 * (n1 - p)) ** 0.5 - n2) / (2 * n3) - KELVIN
