"""Pumps and compressors, and the temperatures of a heating network."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.core.results import Units
from xlthermo.physics.shared import works
from xlthermo.physics.shared.constants import AIR_MOLAR_MASS, GAS_CONSTANT, GRAVITY, KELVIN
from xlthermo.physics.shared.plants import efficiency
from xlthermo.physics.shared.quantities import temperature
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values

relation = Topic("Pipes and machines")

_TOutside = Annotated[Values, temperature("temperature of the outdoor air")]
_TOutsideDesign = Annotated[Values, temperature("the coldest that is designed for")]
_TSupplyDesign = Annotated[Values, temperature("the network's supply at that")]
_TReturnDesign = Annotated[Values, temperature("its return at that")]
_TInside = Annotated[Values, temperature("temperature of the rooms")]
_Exponent = Annotated[Values, Number("", "the radiators' exponent", at_least=1, at_most=2)]
_TMixedDesign = Annotated[
    Values, temperature("the radiators' own design supply, if return water is mixed in")
]


@relation("W", source="An energy balance")
def pump_power(
    flow: Annotated[Values, Number("m³/s", "volume flow", at_least=0)],
    head: Annotated[Values, Number("m", "head, in metres of the liquid", at_least=0)],
    efficiency: Annotated[Values, efficiency("efficiency of the pump")] = 1,
    rho: Annotated[Values, Number("kg/m³", "density of the liquid", above=0)] = 1000,
) -> Values:
    """Power at the shaft of a pump, from its head.

    P = ρ·g·Q·H/η, by the energy balance. With an efficiency of 1 it is the hydraulic power.

    >>> round(pump_power(0.01, 50, 0.5), 2)
    9806.65
    """
    return pump_power_dp(flow, rho * GRAVITY * head, efficiency)


@relation("W", source="An energy balance")
def pump_power_dp(
    flow: Annotated[Values, Number("m³/s", "volume flow", at_least=0)],
    dp: Annotated[Values, Number("Pa", "rise in pressure", at_least=0)],
    efficiency: Annotated[Values, efficiency("efficiency of the pump or fan")] = 1,
) -> Values:
    """Power at the shaft of a pump or a fan, from its rise in pressure.

    P = Q·Δp/η, by the energy balance of a fluid whose density does not change. For a gas it is
    1 % high at a rise of 3 kPa; beyond that, take COMPRESSOR_POWER.

    >>> round(pump_power_dp(0.01, 400000, 0.8), 3)
    5000.0
    """
    return flow * dp / efficiency


@relation(
    Units("W", "°C"),
    outputs=("power", "t_out"),
    source="The isentropic work of a perfect gas",
    checked=works.FLUIDS,
)
def compressor_power(
    flow: Annotated[Values, Number("kg/s", "mass flow", at_least=0)],
    p_in: Annotated[Values, Number("MPa", "absolute pressure at the inlet", above=0)],
    p_out: Annotated[Values, Number("MPa", "absolute pressure at the outlet", above=0)],
    t_in: Annotated[Values, temperature("temperature at the inlet")],
    efficiency: Annotated[Values, efficiency("isentropic efficiency")] = 1,
    stages: Annotated[
        Values, Number("", "stages, with cooling between", at_least=1, whole=True)
    ] = 1,
    kappa: Annotated[Values, Number("", "isentropic exponent", above=1, at_most=1.7)] = 1.4,
    molar_mass: Annotated[
        Values, Number("kg/kmol", "molar mass; air's by default", at_least=2)
    ] = AIR_MOLAR_MASS,
    z: Annotated[Values, Number("", "mean compressibility factor", at_least=0.5, at_most=2)] = 1,
) -> tuple[Values, Values]:
    """Power of a gas compressor, and the temperature at its outlet.

    P = n·G·z·R·T₁·κ/(κ − 1)·((p₂/p₁)^((κ − 1)/(nκ)) − 1)/η, the isentropic work of a gas of
    constant κ. The n stages have equal ratios, and each starts at t_in. For a refrigerant or
    steam, take the enthalpies from FLUID or STEAM.

    >>> [round(x) for x in compressor_power(1, 0.1, 0.8, 20)]
    [238989, 258]
    """
    require(
        p_out >= p_in,
        "p_out = {out} MPa must be at least p_in = {inlet} MPa",
        out=p_out,
        inlet=p_in,
    )
    power = (kappa - 1) / kappa
    rise = (t_in + KELVIN) * ((p_out / p_in) ** (power / stages) - 1) / efficiency
    return stages * flow * z * GAS_CONSTANT / molar_mass / power * rise, t_in + rise


@relation(
    Units("°C", "°C"),
    outputs=("t_supply", "t_return"),
    source="A heat balance of the rooms, their radiators and the water",
)
def heating_curve(
    t_outside: _TOutside,
    t_outside_design: _TOutsideDesign,
    t_supply_design: _TSupplyDesign,
    t_return_design: _TReturnDesign,
    t_inside: _TInside = 20,
    exponent: _Exponent = 1.3,
    t_mixed_design: _TMixedDesign = None,
) -> tuple[Values, Values]:
    """Supply and return temperatures of a heating network at a constant flow.

    At the share Q of the design load, the radiators are Δt′·Q^(1/n) above the rooms and each drop
    in the water's temperature is Q times its design value (Sokolov). An exponent of 1.25 gives the
    Q^0.8 of the 150/70 °C tables. It holds from t_outside_design up to t_inside. For a whole
    year's weather, or a least supply temperature, use HEATING_CURVE_LIMITED.

    >>> [round(t, 1) for t in heating_curve(-4, -26, 150, 70, 18, 1.25, 95)]
    [88.8, 48.8]
    """
    t_mixed = t_supply_design if t_mixed_design is None else t_mixed_design
    require(
        (t_outside_design < t_inside)
        & (t_inside < t_return_design)
        & (t_return_design < t_mixed)
        & (t_mixed <= t_supply_design),
        "the design temperatures must rise: outside, inside, return, mixed, supply",
    )
    require(
        (t_outside >= t_outside_design) & (t_outside <= t_inside),
        "t_outside = {t} °C is off the curve: it must be from {low} to {high} °C; "
        "HEATING_CURVE_LIMITED takes any weather",
        t=t_outside,
        low=t_outside_design,
        high=t_inside,
    )
    load = (t_inside - t_outside) / (t_inside - t_outside_design)
    mean = t_inside + ((t_mixed + t_return_design) / 2 - t_inside) * load ** (1 / exponent)
    back = mean - (t_mixed - t_return_design) / 2 * load
    return back + (t_supply_design - t_return_design) * load, back


@relation(
    Units("°C", "°C"),
    outputs=("t_supply", "t_return"),
    source="A heat balance of the rooms, their radiators and the water",
)
def heating_curve_limited(
    t_outside: _TOutside,
    t_outside_design: _TOutsideDesign,
    t_supply_design: _TSupplyDesign,
    t_return_design: _TReturnDesign,
    t_supply_least: Annotated[Values, temperature("the coolest supply, as for hot tap water")],
    t_return_least: Annotated[Values, temperature("the coolest return")] = None,
    t_inside: _TInside = 20,
    exponent: _Exponent = 1.3,
    t_mixed_design: _TMixedDesign = None,
) -> tuple[Values, Values]:
    """A heating network's temperatures in any hour of the year, with a least supply temperature.

    They follow HEATING_CURVE, but stay at their design values in colder weather than that, and
    never fall below the least ones. While the supply is held up, each building mixes it down for
    its radiators, so the return still follows the curve. In summer it would reach t_inside: give
    t_return_least, which is then the return from the hot water heaters.

    >>> heating_curve_limited(25, -20, 90, 50, 65, 35)
    (65.0, 35.0)
    """
    require(
        (t_inside <= t_supply_least) & (t_supply_least <= t_supply_design),
        "t_supply_least = {t} °C must be from t_inside to t_supply_design, {low} to {high} °C",
        t=t_supply_least,
        low=t_inside,
        high=t_supply_design,
    )
    on_curve = np.minimum(np.maximum(t_outside, t_outside_design), t_inside)
    design = (t_outside_design, t_supply_design, t_return_design)
    supply, back = heating_curve(on_curve, *design, t_inside, exponent, t_mixed_design)
    if t_return_least is not None:
        require(
            (t_return_least <= t_supply_least) & (t_return_least <= t_return_design),
            "t_return_least = {t} °C must be at most t_supply_least and t_return_design, "
            "{supply} and {back} °C",
            t=t_return_least,
            supply=t_supply_least,
            back=t_return_design,
        )
        back = np.maximum(back, t_return_least)
    return np.maximum(supply, t_supply_least), back
