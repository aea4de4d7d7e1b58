"""Fuels, their air and flue gas, and what a boiler loses up the stack. All is per kg of fuel."""

from typing import Annotated, Any

from xlthermo.core.arguments import Block, Choice, Number
from xlthermo.core.relation import Topic
from xlthermo.core.results import UnitBy, Units
from xlthermo.errors import InputError
from xlthermo.physics.combustion import balance
from xlthermo.physics.combustion.balance import AIR_O2, MOLAR_VOLUME, least_air, lower_value
from xlthermo.physics.combustion.fuels import ATOMS, Fuel, fits, is_rated, read_fuel, share_of
from xlthermo.physics.shared import works
from xlthermo.physics.shared.constants import AIR_MOLAR_MASS, ATMOSPHERE
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values

relation = Topic("Combustion and boilers")

O2_DRY = Number(
    "", "O₂ in the dry flue gas, by volume", at_least=0, below=AIR_O2, hint="3 % is 0.03"
)
CO_DRY = Number(
    "", "CO in the dry flue gas, by volume", at_least=0, at_most=0.02, hint="100 ppm is 0.0001"
)
T_FLUE = Number("°C", "temperature of the flue gas", at_least=0, at_most=1700)
T_AIR = Number("°C", "temperature of the air and the fuel", at_least=-50, at_most=60)
W_AIR = Number("kg/kg", "humidity ratio of the air", at_least=0, at_most=0.15)

FuelCells = Annotated[
    Any,
    Block('a name, a composition such as "CH4 95, C2H6 5", or a range of components and shares'),
]
Excess = Annotated[
    Values, Number("", "excess air, as a fraction", at_least=0, at_most=10, hint="15 % is 0.15")
]
O2Dry = Annotated[Values, O2_DRY]
TFlue = Annotated[Values, T_FLUE]
TAir = Annotated[Values, T_AIR]
WAir = Annotated[Values, W_AIR]
Hhv = Annotated[
    Values, Number("kJ/kg", "measured higher heating value", at_least=500, at_most=150_000)
]

_PROPERTIES = {
    **dict.fromkeys(["hhv", "lhv"], "kJ/kg"),
    **dict.fromkeys(["hhv_volume", "lhv_volume", "wobbe"], "kJ/Nm³"),
    "rho": "kg/Nm³",
    **dict.fromkeys(["co2_max", *ATOMS, "moisture", "ash"], ""),
}


@relation("kJ/kg", source=(works.CHANNIWALA_PARIKH, "for gases, the enthalpies of formation"))
def fuel_hhv(fuel: FuelCells) -> Values:
    """Higher (gross) heating value of a fuel at 25 °C, with its water condensed.

    A gas's follows from enthalpies of formation. An ultimate analysis's is Channiwala and Parikh's,
    34.91·C + 117.83·H + 10.05·S − 10.34·O − 1.51·N − 2.11·ash MJ/kg, good to about 2 %.
    It holds for a dry mass with up to 92.25 % C, 0.43 to 25.15 % H, 50 % O, 5.6 % N, 94.08 % S
    and 71.4 % ash.

    >>> round(fuel_hhv("methane"), -1)
    55510.0
    """
    return _rated(fuel).hhv


@relation("kJ/kg", source=(works.CHANNIWALA_PARIKH, "for gases, the enthalpies of formation"))
def fuel_lhv(fuel: FuelCells, hhv: Hhv = None) -> Values:
    """Lower (net) heating value of a fuel at 25 °C, with its water as vapour.

    It is the higher value less 2441.7 kJ for each kg of water from the hydrogen and the moisture.

    >>> round(fuel_lhv("methane"), -1)
    50030.0
    """
    return lower_value(_rated(fuel, hhv))


@relation(
    UnitBy("property", _PROPERTIES),
    source=(works.CHANNIWALA_PARIKH, "for gases, the enthalpies of formation"),
)
def fuel_property(
    fuel: FuelCells, property: Annotated[str, Choice("what to find", tuple(_PROPERTIES))]
) -> Values:
    """A fuel's heating values, density, highest CO₂ or ultimate analysis.

    hhv and lhv are in kJ/kg. A gas also has hhv_volume, lhv_volume and the higher Wobbe index in
    kJ/Nm³, and rho in kg/Nm³, as an ideal gas at 0 °C and 101.325 kPa. co2_max is the share of CO₂
    in the dry flue gas with no excess air. c, h, o, n, s, moisture and ash are shares of the mass.

    >>> round(fuel_property("methane", "co2_max"), 3)
    0.117
    """
    burnt = _rated(fuel) if property in ("hhv", "lhv") else read_fuel(fuel)
    if property in ATOMS:
        return share_of(burnt, property)
    if property == "co2_max":
        return burnt.c / balance.least_dry_gas(burnt, least_air(burnt))
    heat = lower_value(burnt) if property.startswith("lhv") else burnt.hhv
    if not _PROPERTIES[property].endswith("Nm³"):
        return heat if property in ("hhv", "lhv") else getattr(burnt, property)
    require(burnt.moles > 0, f"only a gas has {property}", InputError)
    rho = 1 / (burnt.moles * MOLAR_VOLUME)
    if property == "wobbe":
        return heat * rho * (burnt.moles * AIR_MOLAR_MASS) ** 0.5
    return rho if property == "rho" else heat * rho


@relation(
    Units("kg/kg", "Nm³/kg"), outputs=("mass", "volume"), source="Balances of atoms and of heat"
)
def combustion_air(fuel: FuelCells, excess: Excess = 0) -> tuple[Values, Values]:
    """Dry air that burns a kg of fuel, in kg and in Nm³.

    By stoichiometry, in air of 20.95 % O₂. For a Nm³ of gas, multiply by FUEL_PROPERTY's rho.

    >>> [round(x, 1) for x in combustion_air("methane")]
    [17.2, 13.3]
    """
    air = (1 + excess) * least_air(read_fuel(fuel))
    return air * AIR_MOLAR_MASS, air * MOLAR_VOLUME


@relation(
    Units("kg/kg", "Nm³/kg", "", "", "", ""),
    outputs=("mass", "volume", "share_co2", "share_h2o", "share_o2", "share_so2"),
    source="Balances of atoms and of heat",
)
def flue_gas(fuel: FuelCells, excess: Excess = 0, w_air: WAir = 0) -> tuple[Values, ...]:
    """Wet flue gas from a kg of fuel, in kg and in Nm³, and its composition by volume.

    By stoichiometry, for complete combustion. The rest is nitrogen. The first three shares are
    the arguments of FLUE_GAS_H and its kin.

    >>> [round(x, 2) for x in flue_gas("methane")]
    [18.24, 14.73, 0.09, 0.19, 0.0, 0.0]
    """
    burnt = read_fuel(fuel)
    air = least_air(burnt)
    gas = balance.products(burnt, air, excess, w_air)
    mass = 1 - burnt.ash + (1 + excess) * air * AIR_MOLAR_MASS * (1 + w_air)
    shares = (part / gas.wet for part in (burnt.c, gas.h2o, gas.o2, burnt.s))
    return mass, gas.wet * MOLAR_VOLUME, *shares


@relation("", source="Balances of atoms and of heat")
def excess_air(fuel: FuelCells, o2_dry: O2Dry) -> Values:
    """Excess air, as a fraction, from the oxygen in the dry flue gas.

    By stoichiometry, for complete combustion in air of 20.95 % O₂. The air ratio λ is 1 more.

    >>> round(excess_air("methane", 0.03), 4)
    0.1496
    """
    burnt = read_fuel(fuel)
    air = least_air(burnt)
    return balance.excess_from_o2(balance.least_dry_gas(burnt, air), air, o2_dry)


@relation("", source="Balances of atoms and of heat")
def excess_air_co2(
    fuel: FuelCells,
    co2_dry: Annotated[
        Values,
        Number("", "CO₂ in the dry flue gas, by volume", above=0, below=1, hint="10 % is 0.1"),
    ],
) -> Values:
    """Excess air, as a fraction, from the carbon dioxide in the dry flue gas.

    By stoichiometry, for complete combustion in air of 20.95 % O₂.

    >>> round(excess_air_co2("methane", 0.10025), 4)
    0.1496
    """
    burnt = read_fuel(fuel)
    air = least_air(burnt)
    least = balance.least_dry_gas(burnt, air)
    require(
        co2_dry <= burnt.c / least,
        "co2_dry = {co2} is more than this fuel can give, {most}",
        co2=co2_dry,
        most=burnt.c / least,
    )
    return (burnt.c / co2_dry - least) / air


@relation("°C", source="Balances of atoms and of heat", checked=works.COOLPROP)
def flue_gas_dew_point(
    fuel: FuelCells,
    excess: Excess = 0,
    w_air: WAir = 0,
    p: Annotated[Values, Number("MPa", "absolute pressure", above=0, at_most=1)] = ATMOSPHERE,
) -> Values:
    """Water dew point of flue gas.

    It is VAPOUR_TSAT of the vapour's partial pressure. The acid of a fuel with sulphur condenses
    far above it.

    >>> round(flue_gas_dew_point("methane"), 1)
    59.2
    """
    burnt = read_fuel(fuel)
    return balance.dew_point(balance.products(burnt, least_air(burnt), excess, w_air), p)


@relation("kg/kg", source="Balances of atoms and of heat", checked=works.COOLPROP)
def flue_gas_condensate(fuel: FuelCells, excess: Excess, t_flue: TFlue, w_air: WAir = 0) -> Values:
    """Water that condenses from the flue gas of a kg of fuel; 0 above the dew point.

    By the water balance of a gas that leaves saturated, at 101.325 kPa.

    >>> round(flue_gas_condensate("methane", 0, 30), 2)
    1.83
    """
    burnt = read_fuel(fuel)
    return balance.condensate(balance.products(burnt, least_air(burnt), excess, w_air), t_flue)


@relation(
    Units("", ""),
    outputs=("on_lhv", "on_hhv"),
    closed_form=False,
    source="Balances of atoms and of heat",
)
def stack_loss(
    fuel: FuelCells,
    o2_dry: O2Dry,
    t_flue: TFlue,
    t_air: TAir,
    co_dry: Annotated[Values, CO_DRY] = 0,
    w_air: WAir = 0,
    hhv: Hhv = None,
) -> tuple[Values, Values]:
    """Share of the fuel's heat that the flue gas takes, on the lower and on the higher value.

    By the heat balance: the gas's enthalpy above t_air and the heat in its CO, less what its
    condensate gives back. On the higher value the latent heat of the fuel's water is a loss too.
    Below the dew point the loss on the lower value may be negative.

    >>> [round(x, 2) for x in stack_loss("methane", 0.03, 200, 20)]
    [0.08, 0.17]
    """
    require(
        t_flue >= t_air,
        "t_flue = {flue} °C must be at least t_air = {air} °C",
        flue=t_flue,
        air=t_air,
    )
    burnt = _rated(fuel, hhv)
    air = least_air(burnt)
    o2 = balance.o2_burnt_out(o2_dry, co_dry)
    excess = balance.excess_from_o2(balance.least_dry_gas(burnt, air), air, o2)
    gas = balance.products(burnt, air, excess, w_air)
    lost = (
        balance.dry_gas_heat(gas, t_flue, t_air)
        + balance.vapour_heat(gas, t_flue, t_air)
        + balance.unburnt_heat(gas, co_dry)
        - balance.condensation_heat(balance.condensate(gas, t_flue), t_flue)
    )
    lhv = lower_value(burnt)
    require(lost < lhv, "the fuel cannot heat so much air to t_flue = {t} °C", t=t_flue)
    return lost / lhv, 1 - (lhv - lost) / burnt.hhv


@relation(
    Units("", ""),
    outputs=("on_lhv", "on_hhv"),
    closed_form=False,
    source="Balances of atoms and of heat",
    checked=works.COOLPROP,
)
def boiler_efficiency(
    fuel: FuelCells,
    o2_dry: O2Dry,
    t_flue: TFlue,
    t_air: TAir,
    other_losses: Annotated[
        Values,
        Number(
            "",
            "shell, blowdown and ash, on the lower value",
            at_least=0,
            at_most=0.4,
            hint="1 % is 0.01",
        ),
    ] = 0,
    co_dry: Annotated[Values, CO_DRY] = 0,
    w_air: WAir = 0,
    hhv: Hhv = None,
) -> tuple[Values, Values]:
    """Efficiency of a boiler, condensing or not, on the lower and on the higher heating value.

    By the method of losses, from its flue gas: 1 − STACK_LOSS − other_losses. A condensing boiler
    may pass 1 on the lower value.

    >>> [round(x, 2) for x in boiler_efficiency("methane", 0.03, 200, 20)]
    [0.92, 0.83]
    """
    burnt = _rated(fuel, hhv)
    net = 1 - stack_loss(fuel, o2_dry, t_flue, t_air, co_dry, w_air, hhv)[0] - other_losses
    require(net > 0, "the losses take all of the fuel's heat")
    return net, net * lower_value(burnt) / burnt.hhv


def _rated(cells: Any, hhv: Values = None) -> Fuel:
    """A fuel whose heating value can be relied on."""
    fuel = read_fuel(cells)
    if hhv is not None:
        require(
            fits(hhv, fuel),
            "hhv = {hhv} kJ/kg is too far from this fuel's {own} kJ/kg: give it per kg as fired, "
            "with the fuel's own composition",
            hhv=hhv,
            own=fuel.hhv,
        )
        return fuel._replace(hhv=hhv)
    require(
        is_rated(fuel),
        "this analysis is beyond the correlation for the heating value, which FUEL_HHV describes: "
        "it needs a measured hhv",
    )
    return fuel
