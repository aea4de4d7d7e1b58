"""The mass and heat balances of a kilogram of fuel that burns completely."""

from typing import NamedTuple

import numpy as np

from xlthermo.physics.combustion.fuels import ATOMS, WATER_MOLAR_MASS, Fuel
from xlthermo.physics.gases import flue_gas_h
from xlthermo.physics.shared.constants import AIR_MOLAR_MASS, ATMOSPHERE
from xlthermo.physics.vapour import vapour_psat, vapour_tsat
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values
from xlthermo.recording.flow import subroutine

#: The share of oxygen in dry air, by volume.
AIR_O2 = 0.2095
#: Nm³ in a kmol of ideal gas, at 0 °C and 101.325 kPa.
MOLAR_VOLUME = 22.414
#: Heat that water takes to evaporate at 25 °C, kJ/kg, and how that falls per kelvin.
LATENT_HEAT, _LATENT_SLOPE = 2441.7, 2.39
#: Heat of burning carbon monoxide, kJ/kmol.
_CO_HEAT = 282_950

#: Water alone, as the shares that `warming` takes.
VAPOUR = (0.0, 1.0, 0.0)

CO2_MOLAR_MASS, _O2, _N2 = ATOMS["c"] + 2 * ATOMS["o"], 2 * ATOMS["o"], 2 * ATOMS["n"]


class FlueGas(NamedTuple):
    """kmol from a kg of fuel. `ro2` is CO₂ and SO₂ together, and `n2` includes the argon."""

    ro2: Values
    h2o: Values
    o2: Values
    n2: Values

    @property
    def dry(self) -> Values:
        return self.ro2 + self.o2 + self.n2

    @property
    def wet(self) -> Values:
        return self.dry + self.h2o

    @property
    def dry_mass(self) -> Values:
        return self.ro2 * CO2_MOLAR_MASS + self.o2 * _O2 + self.n2 * _N2

    @property
    def dry_shares(self) -> tuple[Values, Values, Values]:
        """Of CO₂, water and O₂, for `warming`."""
        return self.ro2 / self.dry, 0.0, self.o2 / self.dry


def least_air(fuel: Fuel) -> Values:
    """kmol of dry air that leave no fuel and no oxygen."""
    oxygen = fuel.c + fuel.h / 4 + fuel.s - fuel.o / 2
    require((oxygen > 1e-9) & (lower_value(fuel) > 0), "this fuel does not burn: it gives no heat")
    return oxygen / AIR_O2


def water_formed(fuel: Fuel) -> Values:
    """kg of water from the fuel's hydrogen and moisture."""
    return fuel.h / 2 * WATER_MOLAR_MASS


def lower_value(fuel: Fuel) -> Values:
    """The lower heating value, kJ/kg."""
    return fuel.hhv - LATENT_HEAT * water_formed(fuel)


def products(fuel: Fuel, air: Values, excess: Values, w_air: Values) -> FlueGas:
    """The flue gas, given `least_air`, the excess over it and its humidity ratio."""
    return FlueGas(
        fuel.c + fuel.s,
        fuel.h / 2 + (1 + excess) * air * w_air * AIR_MOLAR_MASS / WATER_MOLAR_MASS,
        AIR_O2 * excess * air,
        fuel.n / 2 + (1 - AIR_O2) * (1 + excess) * air,
    )


def least_dry_gas(fuel: Fuel, air: Values) -> Values:
    """kmol of dry flue gas with no excess air."""
    return fuel.c + fuel.s + fuel.n / 2 + (1 - AIR_O2) * air


def excess_from_o2(dry_gas: Values, air: Values, o2_dry: Values) -> Values:
    """The excess air that dilutes `least_dry_gas` to a share of oxygen."""
    return o2_dry / (AIR_O2 - o2_dry) * dry_gas / air


def o2_burnt_out(o2_dry: Values, co_dry: Values) -> Values:
    """The share of oxygen that would be left if the carbon monoxide burnt."""
    require(o2_dry >= co_dry / 2, "the flame lacks air: o2_dry must be at least half of co_dry")
    return (o2_dry - co_dry / 2) / (1 - co_dry / 2)


def dew_point(gas: FlueGas, p: Values = ATMOSPHERE) -> Values:
    """°C at which the water starts to condense."""
    vapour = 1e6 * p * gas.h2o / gas.wet
    require(
        (vapour >= 0.04) & (vapour <= 101_400),
        "the vapour's pressure, {vapour} Pa, gives no dew point from −80 to 100 °C",
        vapour=vapour,
    )
    return vapour_tsat(vapour)


def condensate(gas: FlueGas, t_flue: Values) -> Values:
    """kg of water that leave a gas which is saturated at `t_flue` and normal pressure."""
    share = vapour_psat(np.minimum(t_flue, 99.5)) / (1e6 * ATMOSPHERE)
    return np.maximum(gas.h2o - gas.dry * share / (1 - share), 0) * WATER_MOLAR_MASS


def condensation_heat(water: Values, t_flue: Values) -> Values:
    """kJ that the `condensate` gives up."""
    return water * (LATENT_HEAT - _LATENT_SLOPE * (t_flue - 25))


def unburnt_heat(gas: FlueGas, co_dry: Values) -> Values:
    """kJ left in the carbon monoxide."""
    return _CO_HEAT * co_dry * gas.dry / (1 - co_dry / 2)


def dry_gas_heat(gas: FlueGas, t_flue: Values, t_air: Values) -> Values:
    """kJ that warm the dry gas from the air's temperature."""
    return gas.dry_mass * warming(t_flue, t_air, *gas.dry_shares)


def vapour_heat(gas: FlueGas, t_flue: Values, t_air: Values) -> Values:
    """kJ that warm all the water as vapour."""
    return gas.h2o * WATER_MOLAR_MASS * warming(t_flue, t_air, *VAPOUR)


@subroutine
def warming(t_flue: Values, t_air: Values, *shares: Values) -> Values:
    """kJ/kg. The enthalpies start at 0 °C; in frost, that of the first kelvin holds."""
    start = _enthalpy(np.maximum(t_air, 0), *shares)
    return _enthalpy(t_flue, *shares) - start - _enthalpy(1.0, *shares) * np.minimum(t_air, 0)


@subroutine
def _enthalpy(t: Values, *shares: Values) -> Values:
    return flue_gas_h(t, *shares)
