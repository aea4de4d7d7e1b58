"""Humid air as ideal gases, by the equations of the ASHRAE Handbook. Pressures are in Pa.

Enthalpy, volume and humidity ratio are per kg of dry air.
"""

import functools
from typing import Any

import numpy as np

from xlthermo.physics.shared.constants import KELVIN
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import subroutine
from xlthermo.recording.roots import root

#: The range of the dry bulb, and the lowest frost point, °C.
T_MIN, T_MAX, T_FROST_MIN = -60, 200, -100
#: The molar mass of water over that of dry air.
MASS_RATIO = 0.621945
#: Heat capacities, kJ/(kg·K), and the heat of evaporation at 0 °C, kJ/kg.
CP_AIR, CP_VAPOUR, CP_WATER, LATENT_HEAT = 1.006, 1.86, 4.186, 2501

_GAS_CONSTANT = 287.042  # of dry air, J/(kg·K)
_TRIPLE_POINT = 0.01
# Hyland and Wexler's ln p = c₀/T + c₁ + c₂T + c₃T² + … + c_last·ln T.
_ICE = (-5674.5359, 6.3925247, -9.677843e-3, 6.2215701e-7, 2.0747825e-9, -9.484024e-13, 4.1635019)
_WATER = (-5800.2206, 1.3914993, -4.8640239e-2, 4.1764768e-5, -1.4452093e-8, 6.5459673)


@subroutine
def log_saturation(t: Values) -> Values:
    """ln of the saturation pressure, over ice or over water."""
    kelvin = t + KELVIN

    def fit(first: float, *rest: Any) -> Values:
        series = functools.reduce(lambda inner, c: c + kelvin * inner, reversed(rest[:-1]))
        return first / kelvin + series + rest[-1] * np.log(kelvin)

    return where(t <= _TRIPLE_POINT, fit(*_ICE), fit(*_WATER))


def saturation(t: Values) -> Values:
    return np.exp(log_saturation(t))


def humidity_ratio(pv: Values, p: Values) -> Values:
    return MASS_RATIO * pv / (p - pv)


def partial_pressure(w: Values, p: Values) -> Values:
    return p * w / (MASS_RATIO + w)


def vapour_enthalpy(t: Values) -> Values:
    return LATENT_HEAT + CP_VAPOUR * t


def condensate_enthalpy(t: Values, frozen: Values) -> Values:
    """Of ice or water. The Handbook rounds the heat of sublimation to 2830 kJ/kg."""
    return where(frozen, LATENT_HEAT - 2830 + 2.1 * t, CP_WATER * t)


def enthalpy(t: Values, w: Values) -> Values:
    return CP_AIR * t + w * vapour_enthalpy(t)


def dry_bulb(h: Values, w: Values) -> Values:
    return (h - LATENT_HEAT * w) / (CP_AIR + CP_VAPOUR * w)


def volume(t: Values, w: Values, p: Values) -> Values:
    return _GAS_CONSTANT * (t + KELVIN) * (1 + w / MASS_RATIO) / p


def coil_heats(t_in: Values, w_in: Values, t_out: Values, w_out: Values) -> tuple[Values, Values]:
    """The sensible and the latent heat that a coil takes, kJ/kg. Its water leaves at `t_out`."""
    released = vapour_enthalpy(t_in) - condensate_enthalpy(t_out, t_out < 0)
    return (CP_AIR + CP_VAPOUR * w_out) * (t_in - t_out), (w_in - w_out) * released


@subroutine
def dew_point(pv: Values) -> Values:
    """The caller keeps `pv` above the saturation pressure at `T_FROST_MIN`."""
    return root(
        lambda t, wanted: log_saturation(t) - wanted,
        np.log(pv),
        low=T_FROST_MIN,
        high=T_MAX + 1,
        what="the dew point",
    )


def saturation_gap(t: Values, h: Values, w: Values, p: Values, frozen: Values) -> Values:
    """0 where air of `h` and `w`, with water or ice of `t` added or taken, is saturated at `t`.

    It rises with `t`. It is the heat balance times p − p_s, which has no pole at boiling.
    """
    saturated, water = saturation(t), condensate_enthalpy(t, frozen)
    taken_up = MASS_RATIO * saturated * (vapour_enthalpy(t) - water)
    return (p - saturated) * (CP_AIR * t + w * water - h) + taken_up


@subroutine
def wet_bulb(h: Values, w: Values, p: Values) -> Values:
    """Also the temperature of fog. Near 0 °C, where both ice and water would do, it is water's."""
    frozen = saturation_gap(0.0, h, w, p, False) > 0
    found = root(
        saturation_gap,
        h,
        w,
        p,
        frozen,
        low=where(frozen, T_FROST_MIN, 0.0),
        high=T_MAX + 1,
        what="the wet bulb",
    )
    return where(frozen, np.minimum(found, 0), found)  # fog at 0 °C is partly ice
