"""The course's correlations, with their misprints repaired. They are exercises, not references."""

from collections.abc import Sequence

import numpy as np

from xlthermo.assignments.fluid_properties._steps import Step, inline, newton
from xlthermo.layout import Verbatim
from xlthermo.layout.notation import looked_up
from xlthermo.physics.steam.if97.state import KELVIN
from xlthermo.recording.expr import Values, where

_R = 0.4615
# Superheated steam: v = Ry/p + b₀ + b₁y − b₂/y² − b₃/(y − 0.21)² + (c₀ − c₁/y⁸ − c₂/y¹⁴)p.
# Its h and s follow from that and from the ideal gas's constants.
_B0, _B1, _B2, _B3 = 0.000326, 0.00025, 0.00113, 0.000438
_C0, _C1, _C2 = 5.68e-6, 2.6e-6, 1.22e-8
_V = (2127.87, 1482.85, 379.02, 46.17, 10816.1)
#: Molar mass, and the mean heat capacity from 0 °C as a + b·t in kJ/(kg·K).
_GASES = {
    "CO2": (44.01, 0.8725, 0.00024),
    "H2O": (18.015, 1.833, 0.000311),
    "N2": (28.013, 1.032, 0.00008955),
}
_AIR = (0.9956, 0.000093)
_KJ, _KJ_K = "kJ/kg", "kJ/(kg·K)"


def _series(coefficients: Sequence[float], x: Values) -> Values:
    """A polynomial as the course prints it: term by term, with no bracketed negative numbers."""
    total: Values = coefficients[0]
    for power, coefficient in enumerate(coefficients[1:], 1):
        term = abs(coefficient) * (x if power == 1 else x**power)
        total = total + term if coefficient > 0 else total - term
    return total


def _y(step: Step, t: Values) -> Values:
    return step("reduced_temperature", "y", "", (t + 273) / 1000)


def _term(step: Step, number: int, value: Values) -> Values:
    return step(f"term_{number}", f"A_{{{number}}}", "", value, label="term")


def _steam_v(step: Step, p: Values, y: Values) -> Values:
    a0 = _term(step, 0, _B0 + _B1 * y - _B2 / y**2 - _B3 / (y - 0.21) ** 2)
    a1 = _term(step, 1, _C0 - _C1 / y**8 - _C2 / y**14)
    return _R * y / p + a0 + a1 * p


def _steam_h(step: Step, p: Values, y: Values) -> Values:
    near = y - 0.21
    a2 = _term(step, 2, _B0 - 3 * _B2 / y**2 - 3 * _B3 / near**2 - 0.42 * _B3 / near**3)
    a3 = _term(step, 3, _C0 - 9 * _C1 / y**8 - 15 * _C2 / y**14)
    return _series(_V[:3], y) + _V[3] * np.log(y) + 1000 * (a2 * p + a3 * p**2 / 2)


def _steam_s(step: Step, p: Values, y: Values) -> Values:
    a4 = _term(step, 4, -_B1 - 2 * _B2 / y**3 - 2 * _B3 / (y - 0.21) ** 3)
    a5 = _term(step, 5, -(8 * _C1 / y**9 + 14 * _C2 / y**15))
    ideal = (_V[1] * np.log(y) + 2 * _V[2] * y - _V[3] / y + _V[4]) / 1000
    return ideal + a4 * p + a5 * p**2 / 2 - _R * np.log(1000 * p)


def steam_v(step: Step, p: Values, t: Values) -> Values:
    return _steam_v(step, p, _y(step, t))


def steam_h(step: Step, p: Values, t: Values) -> Values:
    return _steam_h(step, p, _y(step, t))


def steam_s(step: Step, p: Values, t: Values) -> Values:
    return _steam_s(step, p, _y(step, t))


def steam_u(step: Step, p: Values, t: Values) -> Values:
    y = _y(step, t)
    v = step("v_steam", "v", "m³/kg", _steam_v(step, p, y))
    return step("h_steam", "h", _KJ, _steam_h(step, p, y)) - 1000 * p * v


def _h_and_s(step: Step, p: Values, t: Values) -> tuple[Values, Values]:
    y = _y(step, t)
    h = step("h_steam", "h", _KJ, _steam_h(step, p, y))
    return h, step("s_steam", "s", _KJ_K, _steam_s(step, p, y))


def exergy(step: Step, p: Values, t: Values, t_ambient: Values) -> Values:
    h, s = _h_and_s(step, p, t)
    h0 = step("h_ambient", "h_{0}", _KJ, water_h(t_ambient))
    y0 = step("reduced_ambient", "y_{0}", "", _y(inline, t_ambient), label="reduced_temperature")
    s0 = step("s_ambient", "s_{0}", _KJ_K, _series(_SATURATED["s", 0], y0))
    return h - h0 - (t_ambient + KELVIN) * (s - s0)


def t_from_h(step: Step, p: Values, h: Values) -> Values:
    return newton(step, "t", "°C", lambda t: steam_h(inline, p, t) - h, _first_guess(step, p), 0)


def _t_from_s(step: Step, p: Values, s: Values, start: Values, lowest: Values) -> Values:
    return newton(step, "t", "°C", lambda t: steam_s(inline, p, t) - s, start, lowest)


def _first_guess(step: Step, p: Values) -> Values:
    """A little above the saturation temperature, or its continuation."""
    return step("t_start", "t_{(0)}", "°C", 200 * p**0.25)


def p_from_h(step: Step, t: Values, h: Values) -> Values:
    y = _y(step, t)
    start = step("p_start", "p_{(0)}", "MPa", y * 10)
    return newton(step, "p", "MPa", lambda p: _steam_h(inline, p, y) - h, start, 0)


def h_from_s(step: Step, p: Values, s: Values) -> Values:
    return steam_h(step, p, _t_from_s(step, p, s, _first_guess(step, p), 0))


def tsat(step: Step, p: Values) -> Values:
    log_p = step("log_pressure", "L", "", np.log(p))
    return 1000 / _series((2.207, -0.2117, -0.002166, 0.0001619, 0.000049, 3.69e-6), log_p) - 273


def psat(step: Step, t: Values) -> Values:
    return _psat(_y(step, t))


def _psat(y: Values) -> Values:
    return np.exp(82.8656 - 7.821 / y + 10.28 * y - 11.4877 * np.log(1000 * y))


#: Polynomials in y, by property and dryness.
_SATURATED = {
    ("h", 0): (-3153.99, 29137.65, -122497.3, 298456.8, -363216.8, 178529.6),
    ("s", 0): (-11.548, 96.15, -341.84, 719.77, -797.4, 364.05),
    ("v", 0): (0.002712, -0.02513, 0.159, -0.5625, 1.163, -1.2997, 0.611),
    ("h", 1): (6010.27, -47493, 238841.65, -570404.6, 677286.5, -326486.2),
    ("s", 1): (29.608, -132.75, 168.01, 615.18, -2409.46, 3125.48, -1470.736),
}


def saturated(step: Step, name: str, x: int, t: Values) -> Values:
    y = _y(step, t)
    if (name, x) in _SATURATED:
        return _series(_SATURATED[name, x], y)
    p = step("p_saturation", "p_{s}", "MPa", _psat(y))
    z = step("reduced_celsius", "z", "", y - 0.273, label="reduced_temperature")
    return _R * y / p * (_series((0.9997, -0.029, -0.2, -10), z) - 4.4e12 * z**31)


def water_h(t: Values) -> Values:
    return _series((4.20511, -0.13658e-3, 0.15234e-5), t) * t


def water_v(step: Step, p: Values, t: Values) -> Values:
    z = step("reduced_celsius", "z", "", t / 100, label="reduced_temperature")
    q = step("reduced_pressure", "π", "", (50 - p) / 10)
    a0 = _term(step, 0, _series((9.77e-4, 1.77e-5, 2.52e-5), z) + 2.96e-6 * (z - 1.5) ** 3 * z)
    a1 = _term(step, 1, _series((3.22e-6, 1.34e-6), z) + 1.68e-8 * z**6 + 1.43e-7 / (z + 0.5) ** 3)
    a2 = _term(step, 2, 3.7e-8 + 3.58e-8 * z**3 - 4.05e-13 * z**12)
    return a0 + a1 * q + a2 * q**2 + 1.1766e-13 * z**12 * q**4


def work(step: Step, p: Values, t: Values, p_out: Values, efficiency: Values) -> Values:
    h, s = _h_and_s(step, p, t)
    boils = step("t_saturation", "t_{s}", "°C", tsat(step, p_out))
    y = step("reduced_outlet", "y_{s}", "", _y(inline, boils), label="reduced_temperature")
    ends = {key: _series(_SATURATED[key], y) for key in _SATURATED if key[0] != "v"}
    superheated = _t_from_s(step, p_out, s, boils, boils)
    h_out = looked_up(steam_h(inline, p_out, superheated), "h", p_out, superheated)
    return expansion(step, h, s, ends, h_out, efficiency)


def expansion(
    step: Step,
    h: Values,
    s: Values,
    saturation: dict[tuple[str, int], Values],
    h_superheated: Values,
    efficiency: Values,
) -> Values:
    """A stage's work from its inlet state and the properties at its outlet pressure."""
    s0 = step("s_liquid", "s′", _KJ_K, saturation["s", 0])
    s1 = step("s_vapour", "s″", _KJ_K, saturation["s", 1])
    h0 = step("h_liquid", "h′", _KJ, saturation["h", 0])
    h1 = step("h_vapour", "h″", _KJ, saturation["h", 1])
    x = step("dryness", "x_{2s}", "", (s - s0) / (s1 - s0))
    dry = step(
        "h_superheated",
        "h_{sh}",
        _KJ,
        h_superheated,
        equation=Verbatim("h(p_{2}; t_{(7)})"),
    )
    h_out = step("h_isentropic", "h_{2s}", _KJ, where(x <= 1, h0 + x * (h1 - h0), dry))
    return efficiency * (h - h_out)


def air_h(t: Values) -> Values:
    return _series(_AIR, t) * t


def air_t(h: Values) -> Values:
    return _t_from_mean_cp(*_AIR, h)


def _t_from_mean_cp(a: Values, b: Values, h: Values) -> Values:
    return 2 * h / (a + np.sqrt(a**2 + 4 * b * h))


def _flue_gas_cp(step: Step, share_co2: Values, share_h2o: Values) -> tuple[Values, Values]:
    """The a and b of the mixture's mean heat capacity. What is not CO₂ or water is nitrogen."""
    masses = [
        share * gas[0]
        for share, gas in zip(
            (share_co2, share_h2o, 1 - share_co2 - share_h2o), _GASES.values(), strict=True
        )
    ]
    molar = step("molar_mass", "M", "kg/kmol", sum(masses))
    a, b = (
        sum(mass * gas[k] for mass, gas in zip(masses, _GASES.values(), strict=True)) / molar
        for k in (1, 2)
    )
    return step("cp_at_zero", "a", _KJ_K, a), step("cp_slope", "b", "kJ/(kg·K²)", b)


def flue_gas_h(step: Step, t: Values, share_co2: Values, share_h2o: Values) -> Values:
    a, b = _flue_gas_cp(step, share_co2, share_h2o)
    return (a + b * t) * t


def flue_gas_t(step: Step, h: Values, share_co2: Values, share_h2o: Values) -> Values:
    return _t_from_mean_cp(*_flue_gas_cp(step, share_co2, share_h2o), h)


def air_k(t: Values) -> Values:
    return 0.37e-3 * (t + 273) ** 0.748


def air_mu(t: Values) -> Values:
    return 0.544e-6 * (t + 273) ** 0.62


def air_pr(t: Values) -> Values:
    return 0.69 + 0.0000273 * t


def _moisture(step: Step, factor: Values) -> Values:
    return step("moisture_factor", "K", "", factor)


def flue_gas_k(step: Step, t: Values, share_h2o: Values) -> Values:
    cooling = 0.097 * np.log(share_h2o / 0.1065) * np.exp(-0.00279 * t)
    return _moisture(step, 0.955 * (share_h2o / 0.07) ** 0.1 - cooling) * (0.0227 + 0.000087 * t)


def flue_gas_nu(step: Step, t: Values, share_h2o: Values) -> Values:
    factor = _moisture(step, 1.0975 + 0.0423 * np.log(share_h2o))
    return factor * (0.01732 * t**1.32 + 13 * np.exp(t / 6007)) * 1e-6


def flue_gas_pr(step: Step, t: Values, share_h2o: Values) -> Values:
    factor = _moisture(step, 0.936 * np.exp(0.5986 * share_h2o))
    return factor * (0.678 - 0.988e-4 * t + 0.085 * np.exp(-0.0531 * t))
