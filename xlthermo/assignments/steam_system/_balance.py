"""The balance of mass and energy, from the top header down to the deaerator.

It has one unknown: the steam that the top header passes down. From that, every other flow follows
in turn. The plant is in balance at the least such flow with which no turbine is below its least
flow and the lowest header lacks no steam. Whatever that header then has left over is vented.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from xlthermo.assignments.steam_system._inputs import MARK, Drop, Plant, Saturation, exhaust_h
from xlthermo.recording.expr import Values, where

#: Takes a quantity's key, the header or turbine that it belongs to or "", its symbol, its unit and
#: its formula. It returns the cell that it has made of them.
Step: TypeAlias = Callable[[str, str, str, str, Values], Values]

#: A flow below this, t/h, is what is left of the iteration's error.
NO_FLOW = 1e-6
_SECONDS, _GJ_PER_KWH = 3600, 0.0036


class Costs(NamedTuple):
    """In $/h. The power that is made counts as a negative cost."""

    fuel: Values
    water: Values
    power: Values


class Balance(NamedTuple):
    """`margin` is the steam, t/h, by which less could be passed down. It is 0 in balance."""

    margin: Values
    costs: Costs


class _Fed(NamedTuple):
    """A header below the top one: what it has beyond its demand, and what feeding it involves."""

    surplus: Values
    h: Values
    spray: Values
    flash: Values
    #: The turbine's flow times its drop in enthalpy.
    work: Values


def balance(plant: Plant, passed: Values, step: Step) -> Balance:
    """All the flows if the top header passes down `passed` t/h."""
    boiler, top = plant.boiler, plant.headers[0]
    set_turbines = [turbine for turbine in (plant.through, plant.condensing) if turbine]
    raised = sum((turbine.flow for turbine in set_turbines), top.demand + passed)
    raised = step("steam_boiler", "", "D_{b}", "t/h", raised)

    surplus = passed
    h: Values = boiler.h_steam
    fed: list[_Fed] = []
    margins = []
    to_flash = plant.flashed * top.returned * top.demand
    for drop in plant.drops:
        margins.append(surplus - drop.least)
        fed.append(_feed(plant, drop, surplus, h, to_flash, step))
        surplus, h = fed[-1].surplus, fed[-1].h
        to_flash = (
            to_flash - fed[-1].flash + plant.flashed * drop.lower.returned * drop.lower.demand
        )

    heating, makeup = _deaerate(plant, raised, h, fed, step)
    margins.append(surplus - heating)
    step("vent", "", "G_{a}", "t/h", where(margins[-1] > NO_FLOW, margins[-1], 0))

    h_feed = plant.deaerator.boiling.h_water
    heat = boiler.h_steam - h_feed + boiler.blowdown * (top.boiling.h_water - h_feed)
    fuel = step("fuel_heat", "", "Q_{f}", "kW", raised * heat / (3.6 * boiler.efficiency))
    works = [turbine.flow * (boiler.h_steam - turbine.h_exhaust) for turbine in set_turbines]
    power = plant.generator * _total([*(header.work for header in fed), *works]) / _SECONDS
    power = step("power", "", "N", "MW", power)
    prices = plant.prices
    costs = Costs(
        step("cost_fuel", "", "Z_{f}", "$/h", _GJ_PER_KWH * fuel * prices.fuel),
        step("cost_water", "", "Z_{w}", "$/h", makeup * prices.water),
        step("cost_power", "", "Z_{e}", "$/h", -1000 * power * prices.power),
    )
    # A turbine that is short of steam still takes its least flow, which hides the shortage from the
    # headers below. Carrying it down keeps the margin's slope near 1, as the secant needs.
    margin = margins[0]
    for lower in margins[1:]:
        margin = np.minimum(margin, lower + np.minimum(margin, 0))
    return Balance(margin, costs)


def _feed(
    plant: Plant, drop: Drop, passed: Values, h_in: Values, to_flash: Values, step: Step
) -> _Fed:
    """The turbine takes what it can of the `passed` steam, and the rest is let down."""
    upper, lower = drop.upper, drop.lower
    way, level = f"{upper.level}_{lower.level}", lower.level
    both, mark = MARK[upper.level] + MARK[level], MARK[level]
    h_feed = plant.deaerator.boiling.h_water

    turbine = np.minimum(np.maximum(passed, drop.least), drop.most)
    turbine = step("turbine", way, f"G_{{{both}}}", "t/h", turbine)
    h_out = exhaust_h(upper.boiling.p, h_in, lower.boiling.p, drop.efficiency)
    h_out = step("h_exhaust", way, f"h_{{{both}}}", "kJ/kg", h_out)
    letdown = step("letdown", way, f"G_{{v{both}}}", "t/h", np.maximum(passed - turbine, 0))
    spray = letdown * np.maximum(h_in - drop.h_sprayed, 0) / (drop.h_sprayed - h_feed)
    spray = step("spray", level, f"W_{{{mark}}}", "t/h", spray)
    flash = to_flash * _flash_share(upper.boiling, lower.boiling)
    flash = step("flash", level, f"F_{{{mark}}}", "t/h", flash)

    streams = [(turbine, h_out), (letdown, h_in), (spray, h_feed), (flash, lower.boiling.h_steam)]
    if plant.through and drop is plant.drops[-1]:
        streams.append(plant.through)
    supply = step("supply", level, f"S_{{{mark}}}", "t/h", _total([flow for flow, _ in streams]))
    mixed = _total([flow * h for flow, h in streams]) / supply
    h = where(supply > 0, mixed, np.minimum(h_in, drop.h_sprayed))
    h = step("h", level, f"h_{{{mark}}}", "kJ/kg", h)
    return _Fed(supply - lower.demand, h, spray, flash, turbine * (h_in - h_out))


def _deaerate(
    plant: Plant, raised: Values, h_heating: Values, fed: list[_Fed], step: Step
) -> tuple[Values, Values]:
    """The heating steam and the make-up water. Enthalpies count from the make-up water's."""
    boiler, (boiling, vent, h_makeup, h_condensate) = plant.boiler, plant.deaerator
    feed = _total([(1 + boiler.blowdown) * raised, *(header.spray for header in fed)])
    feed = step("feed_water", "", "W", "t/h", feed)
    share = _flash_share(plant.headers[0].boiling, boiling)
    flash = step(
        "flash_deaerator", "", "F_{b}", "t/h", boiler.flashed * boiler.blowdown * raised * share
    )
    condensate = _total([header.returned * header.demand for header in plant.headers])
    for header in fed:
        condensate = condensate - header.flash
    condensate = step("condensate", "", "W_{c}", "t/h", condensate)

    lacking = (
        feed * (boiling.h_water - h_makeup)
        + (vent * feed - flash) * (boiling.h_steam - h_makeup)
        - condensate * (h_condensate - h_makeup)
        - plant.condensing.flow * (plant.condenser.h_water - h_makeup)
    )
    lacking = step("heat_deaerator", "", "Q_{d}", "MJ/h", lacking)
    heating = np.maximum(lacking, 0) / (h_heating - h_makeup)
    heating = step("steam_deaerator", "", "G_{d}", "t/h", heating)
    # Flash steam that the deaerator has no use for leaves through its vent.
    vented = vent * feed + np.maximum(-lacking, 0) / (boiling.h_steam - h_makeup)
    vented = step("vent_deaerator", "", "G_{ad}", "t/h", vented)
    makeup = feed + vented - heating - flash - condensate - plant.condensing.flow
    return heating, step("makeup", "", "W_{w}", "t/h", makeup)


def _flash_share(before: Saturation, after: Saturation) -> Values:
    """The share of boiling water that turns to steam at a lower pressure."""
    return (before.h_water - after.h_water) / (after.h_steam - after.h_water)


def _total(terms: list[Values]) -> Values:
    """A sum whose formula does not begin with 0."""
    return sum(terms[1:], terms[0])
