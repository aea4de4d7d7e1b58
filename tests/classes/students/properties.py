"""The plant course's first lab: those of its correlations that are legible, beside a table."""

import math

import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq


def _series(y, *coefficients):
    return np.polyval(coefficients[::-1], y)


def _superheated_h(p, t):
    y, b, c = (t + 273) / 1000, (3.26e-4, 2.5e-4, -1.13e-3, -4.38e-4), (5.68e-6, -2.6e-6, -1.22e-8)
    second = b[0] + 3 * b[2] / y**2 + 3 * b[3] / (y - 0.21) ** 2 + 0.42 * b[3] / (y - 0.21) ** 3
    third = c[0] + 9 * c[1] / y**8 + 15 * c[2] / y**14
    ideal = _series(y, 2127.87, 1482.85, 379.02) + 46.17 * math.log(y)
    return ideal + 1000 * (second * p + third * p**2 / 2)


def by_correlation(v, variant):
    t, p, h = (v.get(name, 1) for name in ("temperature", "pressure", "enthalpy"))
    y, kelvin, pascal = (t + 273) / 1000, t + 273.15, p * 1e6

    def boiling(key, x):
        return PropsSI(key, "T", kelvin, "Q", x, "Water")

    def air(key, at=kelvin):
        return PropsSI(key, "T", at, "P", 101325, "Air")

    tasks = {
        1: lambda: (_superheated_h(p, t), PropsSI("H", "T", kelvin, "P", pascal, "Water") / 1e3),
        6: lambda: (
            1000 / _series(math.log(p), 2.207, -0.2117, -0.002166, 1.619e-4, 4.9e-5, 3.69e-6) - 273,
            PropsSI("T", "P", pascal, "Q", 0, "Water") - 273.15,
        ),
        7: lambda: (
            math.exp(-7.821 / y + 82.8656 + 10.28 * y - 11.4877 * math.log(1000 * y)),
            boiling("P", 0) / 1e6,
        ),
        8: lambda: (
            _series(y, 6010.27, -47493, 238841.65, -570404.6, 677286.5, -326486.2),
            boiling("H", 1) / 1e3,
        ),
        10: lambda: (
            _series(y, 29.608, -132.75, 168.01, 615.18, -2409.46, 3125.48, -1470.736),
            boiling("S", 1) / 1e3,
        ),
        11: lambda: (
            brentq(lambda x: _superheated_h(p, x) - h, 260, 700),
            PropsSI("T", "H", 1e3 * h, "P", pascal, "Water") - 273.15,
        ),
        14: lambda: (
            _series(t, 0, 4.20511, -0.13658e-3, 0.15234e-5),
            PropsSI("H", "T", kelvin, "P", pascal, "Water") / 1e3,
        ),
        17: lambda: (
            _series(y, -3153.99, 29137.65, -122497.3, 298456.8, -363216.8, 178529.6),
            boiling("H", 0) / 1e3,
        ),
        18: lambda: (
            _series(y, -11.548, 96.15, -341.84, 719.77, -797.4, 364.05),
            boiling("S", 0) / 1e3,
        ),
        19: lambda: (
            _series(y, 0.002712, -0.02513, 0.159, -0.5625, 1.163, -1.2997, 0.611),
            1 / boiling("D", 0),
        ),
        20: lambda: (_series(t, 0, 0.9956, 9.3e-5), (air("H") - air("H", 273.15)) / 1e3),
        24: lambda: (0.37e-3 * (t + 273) ** 0.748, air("L")),
        26: lambda: (0.544e-6 * (t + 273) ** 0.62, air("V")),
        29: lambda: (0.69 + 2.73e-5 * t, air("Prandtl")),
    }
    if task := tasks.get(1 if variant == "example" else int(variant)):
        course, table = task()
        table = float(f"{table:.4g}")
        yield {
            "value_course": course,
            "value_reference": table,
            "difference": course - table,
            "deviation": 100 * (course / table - 1),
        }
