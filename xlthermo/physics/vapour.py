"""Water vapour in air, and its condensation on a surface."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.core.results import Units
from xlthermo.physics.shared import works
from xlthermo.physics.shared.buildings import (
    AIR_CP,
    ALPHA_INSIDE,
    AlphaInside,
    Humidity,
    TInside,
    TOutside,
    air_density,
    air_temperature,
)
from xlthermo.physics.shared.constants import KELVIN
from xlthermo.physics.surface_films import room_convection_alpha
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where

relation = Topic("Moisture")

_AT_ZERO = 611.2  # Pa
_WATER = 18.678, 257.14, 234.5  # a, b and d of Buck's ln(E/E₀) = (a − t/d)·t/(b + t)
_ICE = 21.875, 265.5  # a and b of Magnus's ln(E/E₀) = a·t/(b + t)
#: Below this temperature, °C, Magnus's equation drifts, and that of Clausius and Clapeyron goes on
#: from it: ln(E/E₀) = a − b/T, with b the heat of sublimation over the gas constant.
_COLD = -20
_LOG_COLD = _ICE[0] * _COLD / (_ICE[1] + _COLD)
_COLD_ICE = _LOG_COLD + 6140 / (_COLD + KELVIN), 6140
_VAPOUR_GAS_CONSTANT = 461.5  # J/(kg·K)
_DILUTE = 12_350  # Pa: saturation at 50 °C

T = Annotated[Values, air_temperature("temperature")]
TWet = Annotated[Values, air_temperature("temperature of the surface")]


@relation("Pa", source=(works.BUCK, works.ISO_13788), checked=works.COOLPROP)
def vapour_psat(t: T) -> Values:
    """Saturation pressure of water vapour: over water from 0 °C, over ice below.

    Over water, Buck's equation, within about 0.1 %. Over ice, Magnus's with the exponent of
    ISO 13788, as in the building tables, and below −20 °C that of Clausius and Clapeyron: within
    0.5 %.

    >>> round(vapour_psat(20))
    2338
    """
    return saturation_pressure(t)


@relation("°C", source=(works.BUCK, works.ISO_13788), checked=works.PSYCHROLIB)
def vapour_tsat(
    p: Annotated[Values, Number("Pa", "vapour pressure", at_least=0.04, at_most=101_400)],
) -> Values:
    """The temperature at which a vapour pressure saturates the air: the inverse of VAPOUR_PSAT.

    >>> round(vapour_tsat(2338), 1)
    20.0
    """
    y = np.log(p / _AT_ZERO)
    (a, b, d), (a_ice, b_ice), (a_cold, b_cold) = _WATER, _ICE, _COLD_ICE
    over_ice = where(y >= _LOG_COLD, b_ice * y / (a_ice - y), b_cold / (a_cold - y) - KELVIN)
    over_water = 2 * b * y / (a - y + np.sqrt((a - y) ** 2 - 4 * b * y / d))
    return where(p >= _AT_ZERO, over_water, over_ice)


@relation("Pa", source=works.BUILDINGS.at("section 4.2"))
def vapour_pressure(t: T, humidity: Humidity) -> Values:
    """Partial pressure of the water vapour in air.

    e = φ·E(t). Below 0 °C the humidity is relative to ice.

    >>> round(vapour_pressure(20, 0.55))
    1286
    """
    return humidity * vapour_psat(t)


@relation("°C", source=(works.BUCK, works.ISO_13788), checked=works.COOLPROP)
def dew_point(t: T, humidity: Humidity) -> Values:
    """Dew point of air; below 0 °C, its frost point.

    >>> round(dew_point(20, 0.55), 1)
    10.7
    """
    return vapour_tsat(vapour_pressure(t, humidity))


@relation(
    Units("kg/(m²·h)", "W/m²"), outputs=("rate", "q"), source=works.BUILDINGS.at("section 4.4")
)
def surface_condensation(
    t_inside: TInside, humidity: Humidity, t_surface: TWet
) -> tuple[Values, Values]:
    """The water that condenses on a cold wall, kg/(m²·h), and the heat that it gives up, W/m².

    g = β·(e − E(τ)), or 0 above the dew point. β follows from free convection by Lewis's analogy,
    and the latent heat is 2500 + 1.8·t_inside − 4.19·τ kJ/kg; for frost, 2833 + 1.8·t_inside −
    2.1·τ. The analogy holds for dilute vapour, so the air's dew point may be 50 °C at most.

    >>> [round(x, 2) for x in surface_condensation(20, 0.55, 12)]
    [0.0, 0.0]
    """
    pressure = vapour_pressure(t_inside, humidity)
    require(
        pressure <= _DILUTE,
        "air of {t} °C at humidity = {humidity} is too moist: its dew point must be at most 50 °C",
        t=t_inside,
        humidity=humidity,
    )
    excess = np.maximum(pressure - vapour_psat(t_surface), 0)
    flux = vapour_transfer(room_convection_alpha(t_inside, t_surface), t_inside) * excess
    return 3600 * flux, 1000 * flux * heat_of_deposit(t_inside, t_surface)


def vapour_transfer(alpha: Values, t_inside: Values) -> Values:
    """β, kg/(m²·s·Pa), from the convective film coefficient, by Lewis's analogy."""
    speed = alpha / (air_density(t_inside) * AIR_CP)
    return speed / (_VAPOUR_GAS_CONSTANT * (t_inside + KELVIN))


def heat_of_deposit(t_inside: Values, t_surface: Values) -> Values:
    """What the room's vapour gives up as it becomes water or frost on the surface, kJ/kg."""
    deposit = where(t_surface >= 0, 4.19 * t_surface, 2.1 * t_surface - 333)
    return 2500 + 1.8 * t_inside - deposit


@relation("m²·K/W", source=works.BUILDINGS.at("section 4.4"))
def wet_wall_r(
    t_inside: TInside,
    t_outside: TOutside,
    t_surface: TWet,
    q_condensation: Annotated[Values, Number("W/m²", "heat of the condensate", at_least=0)],
    alpha_inside: AlphaInside = ALPHA_INSIDE,
) -> Values:
    """The resistance at which a wall that is wet with condensate has a given surface temperature.

    R₀ = (t′ − t_outside) / (α_inside·(t′ − τ)), where t′ = t_inside + q/α_inside.

    >>> round(wet_wall_r(25, -20, 22, 40, 8), 3)
    0.781
    """
    require(
        (t_outside < t_surface) & (t_surface < t_inside),
        "t_surface = {t} °C must lie between t_outside and t_inside",
        t=t_surface,
    )
    t_felt = t_inside + q_condensation / alpha_inside
    return (t_felt - t_outside) / (alpha_inside * (t_felt - t_surface))


def saturation_pressure(t: Values) -> Values:
    """VAPOUR_PSAT without its range check, so that a formula can apply it to a whole row."""
    (a, b, d), (a_ice, b_ice), (a_cold, b_cold) = _WATER, _ICE, _COLD_ICE
    over_ice = where(t >= _COLD, a_ice * t / (b_ice + t), a_cold - b_cold / (t + KELVIN))
    return _AT_ZERO * np.exp(where(t >= 0, (a - t / d) * t / (b + t), over_ice))
