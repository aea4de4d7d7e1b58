"""Printed tables of properties: CoolProp's values at round temperatures, interpolated."""

import functools

import numpy as np
from CoolProp.CoolProp import PropsSI

_STATES = {
    "water": ("Q", 0, "Water"),
    "air": ("P", 101325, "Air"),
    "oil": ("P", 1e6, "INCOMP::T66"),
}


@functools.cache
def _printed(fluid, key, t):
    other, value, name = _STATES[fluid]
    return float(f"{PropsSI(key, 'T', 273.16 + t, other, value, name):.4g}")


def read(fluid, key, t):
    """CoolProp's `key` in SI units, from a table in steps of 10 K."""
    below = 10 * int(t // 10)
    return np.interp(t, [below, below + 10], [_printed(fluid, key, below + x) for x in (0, 10)])


@functools.cache
def saturated(p):
    """h′, h″, s′ and s″ in kJ, at p in MPa."""
    return [PropsSI(key, "P", p * 1e6, "Q", x, "Water") / 1000 for key in "HS" for x in (0, 1)]


def vapour_pressure(t):
    """In whole pascals, as in the building course's table."""
    return round(PropsSI("P", "T", 273.15 + t, "Q", 0, "Water"))


def dew_point(pressure):
    """The table's nearest line: it has one for each 0.1 K."""
    return round(PropsSI("T", "P", pressure, "Q", 0, "Water") - 273.15, 1)
