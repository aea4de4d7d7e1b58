"""Dry air and flue gas near atmospheric pressure. Enthalpy is zero at 0 °C.

Each pure gas is a polynomial fitted to CoolProp's reference equations. Flue gas is an ideal mixture
of CO₂, water vapour, O₂ and N₂, given by volume; its water never condenses.
"""

import functools
from collections.abc import Callable, Sequence
from typing import Annotated

import numpy as np

from xlthermo import data
from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.physics.shared import works
from xlthermo.physics.shared.constants import AIR_MOLAR_MASS, ATMOSPHERE, GAS_CONSTANT, KELVIN
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values
from xlthermo.recording.flow import repeat

relation = Topic(
    "Air and flue gas",
    source=works.COOLPROP_DATA.at("to which polynomials were fitted"),
    checked=works.COOLPROP,
)

#: The ranges of temperature, °C.
AIR_RANGE, FLUE_GAS_RANGE = (-50, 1700), (0, 1700)
#: The usual mean flue gas of the boiler tables: its fractions of CO₂ and water vapour by volume.
MEAN_CO2, MEAN_H2O = 0.13, 0.11

_MOLAR_MASS = {"Air": AIR_MOLAR_MASS, "CO2": 44.01, "H2O": 18.015, "O2": 31.999, "N2": 28.013}


def _temperature(limits: tuple[int, int]) -> Number:
    return Number("°C", "temperature", at_least=limits[0], at_most=limits[1])


def _fraction(gas: str) -> Number:
    return Number("", f"fraction of {gas} by volume", at_least=0, at_most=1, hint="13 % is 0.13")


TAir = Annotated[Values, _temperature(AIR_RANGE)]
TFlueGas = Annotated[Values, _temperature(FLUE_GAS_RANGE)]
Enthalpy = Annotated[Values, Number("kJ/kg", "enthalpy, counted from 0 °C")]
Pressure = Annotated[Values, Number("MPa", "absolute pressure", above=0, at_most=1)]
CO2 = Annotated[Values, _fraction("CO₂")]
H2O = Annotated[Values, _fraction("water vapour")]
O2 = Annotated[Values, _fraction("O₂; the rest is N₂")]


@relation("kJ/kg")
def air_h(t: TAir) -> Values:
    """Enthalpy of dry air, counted from 0 °C.

    >>> round(air_h(500), 1)
    519.7
    """
    return _pure("Air", "h", t)


@relation("°C", closed_form=False, checked="")
def air_t_h(h: Enthalpy) -> Values:
    """Temperature of dry air from its enthalpy.

    >>> round(air_t_h(519.7))
    500
    """
    return _invert(h, functools.partial(_pure, "Air"), AIR_RANGE)


@relation("kJ/(kg·K)")
def air_cp(t: TAir) -> Values:
    """Isobaric heat capacity of dry air at the temperature t.

    This is the true value. The mean from 0 °C is AIR_H(t)/t.

    >>> round(air_cp(100), 2)
    1.01
    """
    return _pure("Air", "cp", t)


@relation("W/(m·K)")
def air_k(t: TAir) -> Values:
    """Thermal conductivity of dry air.

    >>> round(air_k(100), 4)
    0.0316
    """
    return _pure("Air", "k", t)


@relation("Pa·s")
def air_mu(t: TAir) -> Values:
    """Dynamic viscosity of dry air.

    >>> round(air_mu(100), 7)
    2.19e-05
    """
    return _pure("Air", "mu", t)


@relation("")
def air_pr(t: TAir) -> Values:
    """Prandtl number of dry air.

    >>> round(air_pr(100), 2)
    0.7
    """
    return 1000 * _pure("Air", "cp", t) * _pure("Air", "mu", t) / _pure("Air", "k", t)


@relation("kg/m³")
def air_rho(t: TAir, p: Pressure = ATMOSPHERE) -> Values:
    """Density of dry air, as an ideal gas.

    >>> round(air_rho(100), 3)
    0.946
    """
    return _density(_MOLAR_MASS["Air"], t, p)


@relation("kJ/kg")
def flue_gas_h(
    t: TFlueGas, share_co2: CO2 = MEAN_CO2, share_h2o: H2O = MEAN_H2O, share_o2: O2 = 0
) -> Values:
    """Enthalpy of flue gas, counted from 0 °C.

    The water stays vapour: below the dew point, its heat of condensation is not included.

    >>> round(flue_gas_h(500), 1)
    559.2
    """
    return _mixed(_composition(share_co2, share_h2o, share_o2), "h", t)


@relation("°C", closed_form=False, checked="")
def flue_gas_t_h(
    h: Enthalpy, share_co2: CO2 = MEAN_CO2, share_h2o: H2O = MEAN_H2O, share_o2: O2 = 0
) -> Values:
    """Temperature of flue gas from its enthalpy.

    >>> round(flue_gas_t_h(559.2))
    500
    """
    return _invert(
        h, functools.partial(_mixed, _composition(share_co2, share_h2o, share_o2)), FLUE_GAS_RANGE
    )


@relation("kJ/(kg·K)")
def flue_gas_cp(
    t: TFlueGas, share_co2: CO2 = MEAN_CO2, share_h2o: H2O = MEAN_H2O, share_o2: O2 = 0
) -> Values:
    """Isobaric heat capacity of flue gas at the temperature t.

    This is the true value. The mean from 0 °C is FLUE_GAS_H(t)/t.

    >>> round(flue_gas_cp(400), 2)
    1.16
    """
    return _mixed(_composition(share_co2, share_h2o, share_o2), "cp", t)


@relation("W/(m·K)")
def flue_gas_k(
    t: TFlueGas, share_co2: CO2 = MEAN_CO2, share_h2o: H2O = MEAN_H2O, share_o2: O2 = 0
) -> Values:
    """Thermal conductivity of flue gas, without radiation.

    The mean of the pure gases, weighted by r·∛M, where M is the molar mass.

    >>> round(flue_gas_k(400), 3)
    0.05
    """
    return _mixed(_composition(share_co2, share_h2o, share_o2), "k", t)


@relation("Pa·s")
def flue_gas_mu(
    t: TFlueGas, share_co2: CO2 = MEAN_CO2, share_h2o: H2O = MEAN_H2O, share_o2: O2 = 0
) -> Values:
    """Dynamic viscosity of flue gas.

    The mean of the pure gases, weighted by r·√M (Herning and Zipperer).

    >>> round(flue_gas_mu(400), 6)
    3.1e-05
    """
    return _mixed(_composition(share_co2, share_h2o, share_o2), "mu", t)


@relation("")
def flue_gas_pr(
    t: TFlueGas, share_co2: CO2 = MEAN_CO2, share_h2o: H2O = MEAN_H2O, share_o2: O2 = 0
) -> Values:
    """Prandtl number of flue gas.

    >>> round(flue_gas_pr(400), 1)
    0.7
    """
    gas = _composition(share_co2, share_h2o, share_o2)
    return 1000 * _mixed(gas, "cp", t) * _mixed(gas, "mu", t) / _mixed(gas, "k", t)


@relation("kg/m³")
def flue_gas_rho(
    t: TFlueGas,
    share_co2: CO2 = MEAN_CO2,
    share_h2o: H2O = MEAN_H2O,
    share_o2: O2 = 0,
    p: Pressure = ATMOSPHERE,
) -> Values:
    """Density of flue gas, as an ideal gas.

    >>> round(flue_gas_rho(400), 3)
    0.525
    """
    gas = _composition(share_co2, share_h2o, share_o2)
    return _density(sum(share * _MOLAR_MASS[name] for name, share in gas.items()), t, p)


def _density(molar_mass: Values, t: Values, p: Values) -> Values:
    return 1e6 * p * molar_mass / (GAS_CONSTANT * (t + KELVIN))


def _composition(share_co2: Values, share_h2o: Values, share_o2: Values) -> dict[str, Values]:
    total = share_co2 + share_h2o + share_o2
    require(
        total <= 1 + 1e-12,
        "share_co2 + share_h2o + share_o2 = {total} must be at most 1",
        total=total,
    )
    return {"CO2": share_co2, "H2O": share_h2o, "O2": share_o2, "N2": 1 - total}


def _mixed(gas: dict[str, Values], quantity: str, t: Values) -> Values:
    """The mean of the pure gases, weighted by their fractions times a power of the molar mass."""
    power = {"h": 1, "cp": 1, "mu": 1 / 2, "k": 1 / 3}[quantity]
    weights = {name: share * round(_MOLAR_MASS[name] ** power, 4) for name, share in gas.items()}
    total = sum(weight * _pure(name, quantity, t) for name, weight in weights.items())
    return total / sum(weights.values())


def _pure(gas: str, quantity: str, t: Values) -> Values:
    if quantity == "h":
        return t * _polynomial([c / n for n, c in enumerate(_coefficients(gas, "cp"), 1)], t)
    return _polynomial(_coefficients(gas, quantity), t)


def _polynomial(coefficients: Sequence[Values], t: Values) -> Values:
    return functools.reduce(lambda rest, c: c + t * rest, reversed(coefficients))


@functools.cache
def _coefficients(gas: str, quantity: str) -> list[float]:
    table = data.load("gases/polynomials")
    row = next(row for row in table.rows if (row["gas"], row["quantity"]) == (gas, quantity))
    return [row[column] for column in table.columns[2:]]


def _invert(h: Values, gas: Callable[[str, Values], Values], limits: tuple[int, int]) -> Values:
    """Newton's method. Enthalpy is so nearly linear that five steps reach the last digit."""
    low, high = (gas("h", float(t)) for t in limits)
    require(
        (h >= low - 1e-9) & (h <= high + 1e-9),
        "h = {h} kJ/kg is out of range: it must be from {low} to {high} kJ/kg, "
        f"which is {limits[0]} to {limits[1]} °C",
        h=h,
        low=low,
        high=high,
    )
    guess = h / high * limits[1]
    t = repeat(lambda t, _: t - (gas("h", t) - h) / gas("cp", t), guess, times=5)
    return np.clip(t, *limits)
