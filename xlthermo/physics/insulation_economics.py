"""What insulating a pipe in the open air earns, per metre of its length."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.results import NO_UNIT
from xlthermo.physics.buried_pipes import Diameter, KInsulation, pipe_layer_r
from xlthermo.physics.convection import cross_flow_nusselt as cross_flow_nusselt
from xlthermo.physics.shared import works
from xlthermo.physics.shared.plants import CapitalRate, Hours, Step, relation, unrecorded
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import subroutine
from xlthermo.recording.peaks import peak

#: GJ in one watt-hour.
GJ_PER_WH = 3.6e-6
#: The thinnest layer, m, that the search tells from none.
_THINNEST = 1e-5

Thickness = Annotated[Values, Number("m", "thickness of the insulation", at_least=0)]
Alpha = Annotated[Values, Number("W/(m²·K)", "film coefficient of the outer surface", above=0)]
Dt = Annotated[Values, Number("K", "how much warmer the water is than the air", above=0)]
RInner = Annotated[Values, Number("m·K/W", "resistance of the wall and inner film", at_least=0)]
PriceHeat = Annotated[Values, Number("", "price of 1 GJ of heat", above=0)]
PriceInsulation = Annotated[Values, Number("", "price of 1 m³ of insulation", above=0)]
PriceInstallation = Annotated[Values, Number("", "price of fitting 1 m of pipe", at_least=0)]
PriceUpkeep = Annotated[Values, Number("", "hourly upkeep per metre of thickness", at_least=0)]


@relation("W/m", source=works.PLANTS.at("section 2.1"), checked=works.HT)
def pipe_loss_in_air(
    diameter: Diameter,
    thickness: Thickness,
    k_insulation: KInsulation,
    alpha: Alpha,
    dt: Dt,
    r_inner: RInner = 0,
) -> Values:
    """Heat lost by an insulated pipe in the open air (for a real pipe, see INSULATED_PIPE).

    q = Δt / (R_inner + ln((d + 2δ)/d)/(2πλ) + 1/(απ(d + 2δ))). A thickness of 0 is the bare pipe.

    Here α is given. INSULATED_PIPE works it out from the wind and the radiation.

    >>> round(pipe_loss_in_air(0.5, 0, 0.025, 25, 90), 1)
    3534.3
    """
    film = 1 / (np.pi * alpha * (diameter + 2 * thickness))
    return dt / (r_inner + pipe_layer_r(diameter, thickness, k_insulation) + film)


@relation(NO_UNIT, source=works.PLANTS.at("section 2.1"))
def insulation_profit(
    diameter: Diameter,
    thickness: Thickness,
    k_insulation: KInsulation,
    alpha: Alpha,
    dt: Dt,
    hours: Hours,
    price_heat: PriceHeat,
    price_insulation: PriceInsulation,
    price_installation: PriceInstallation = 0,
    price_upkeep: PriceUpkeep = 0,
    capital_rate: CapitalRate = 0.15,
    r_inner: RInner = 0,
) -> Values:
    """Yearly profit from insulating one metre of pipe, in the currency of the prices.

    E = 3.6e-6·Δq·C_heat·τ − Eₙ·K − C_upkeep·δ·τ, where Δq is the heat saved against the bare pipe
    and K = C_insulation·πδ(d + δ) + C_installation.

    >>> round(insulation_profit(0.5, 0.0729, 0.025, 25, 90, 2200, 90, 800, 150, 0.1), 2)
    2426.05
    """
    saved = pipe_loss_in_air(diameter, 0, k_insulation, alpha, dt, r_inner)
    saved = saved - pipe_loss_in_air(diameter, thickness, k_insulation, alpha, dt, r_inner)
    prices = (price_heat, price_insulation, price_installation, price_upkeep)
    return yearly_profit(diameter, thickness, saved, hours, *prices, capital_rate)


@relation("m", closed_form=False, source=works.PLANTS.at("section 2.4"))
def economic_thickness(
    diameter: Diameter,
    k_insulation: KInsulation,
    alpha: Alpha,
    dt: Dt,
    hours: Hours,
    price_heat: PriceHeat,
    price_insulation: PriceInsulation,
    price_upkeep: PriceUpkeep = 0,
    capital_rate: CapitalRate = 0.15,
    r_inner: RInner = 0,
    thickness_max: Annotated[Values, Number("m", "thickest layer allowed", above=0)] = None,
) -> Values:
    """Thickness at which INSULATION_PROFIT is greatest (for real pipes, make pipe-insulation).

    It is 0 if no layer earns its own cost. The price of installation does not move the optimum,
    but may turn the profit there into a loss.

    The workbook of `xlthermo make pipe-insulation` finds the economic thickness for a whole line
    list. In a sheet of your own, put SEEK_MIN around a cost that is made with INSULATED_PIPE.

    >>> round(economic_thickness(0.5, 0.025, 25, 90, 2200, 90, 800, 0.1), 4)
    0.0729
    """
    # No layer pays whose material alone costs more than all the heat that the bare pipe loses.
    bare = pipe_loss_in_air(diameter, 0, k_insulation, alpha, dt, r_inner)
    worth = GJ_PER_WH * bare * price_heat * hours
    upper = np.sqrt(worth / (np.pi * capital_rate * price_insulation))
    if thickness_max is not None:
        upper = np.minimum(upper, thickness_max)
    prices = price_heat, price_insulation, 0.0, price_upkeep, capital_rate
    given = diameter, k_insulation, alpha, dt, hours, *prices, r_inner
    best = peak(_profit, *given, low=np.minimum(_THINNEST, upper), high=upper)
    return where(_profit(best, *given) > 0, best, 0.0)


def yearly_profit(
    diameter: Values,
    thickness: Values,
    q_saved: Values,
    hours: Values,
    price_heat: Values,
    price_insulation: Values,
    price_installation: Values,
    price_upkeep: Values,
    capital_rate: Values,
    step: Step = unrecorded,
) -> Values:
    """The worth of the heat saved, less the charge on the capital and the upkeep."""
    income = step("income", GJ_PER_WH * q_saved * price_heat * hours)
    material = np.pi * thickness * (diameter + thickness) * price_insulation
    capital = step("capital", material + price_installation)
    upkeep = step("upkeep", price_upkeep * thickness * hours)
    return step("profit_best", income - capital_rate * capital - upkeep)


@subroutine
def _profit(thickness: Values, diameter: Values, *others: Values) -> Values:
    return insulation_profit(diameter, thickness, *others)
