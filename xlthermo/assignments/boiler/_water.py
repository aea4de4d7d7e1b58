"""The water side: the heat that the steam takes up, and what the blowdown carries off."""

from typing import NamedTuple

import numpy as np

from xlthermo.assignments._plant.units import Units
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Page
from xlthermo.physics.shared.constants import ATMOSPHERE
from xlthermo.physics.steam import steam_h_px, steam_psat
from xlthermo.recording.expr import Values, interp

_T_SAT = [*range(0, 330, 5)]


class Water(NamedTuple):
    """Heat in kW, and flash steam in kg/h."""

    useful: Cell
    drained: Cell
    flash: Cell


def water_side(page: Page, helper: Page, units: Units) -> Water:
    """Its inputs go on `page`."""
    flow = units.input(page, "steam_flow", "D", Number("kg/h", at_least=0), (5000, 11_000))
    pressure = Number("MPa", at_least=ATMOSPHERE, at_most=12, hint="it is absolute")
    p = units.input(page, "p_steam", "p", pressure, (1.1, 150))
    t_feed = units.input(page, "t_feed", "t_{0}", Number("°C", at_least=0, at_most=320), (105, 220))
    share = Number("", at_least=0, at_most=0.5, hint="3 % is 0.03")
    blowdown = units.input(page, "blowdown", "b", share, 0.03, share=True)
    other = units.input(page, "heat_other", "Q_{w}", Number("kW", at_least=0), 0)
    page.require(flow + other > 0, "refusal.idle")

    helper.section("section.steam")
    table, pressures = helper.table(len(_T_SAT)), steam_psat(np.maximum(_T_SAT, 0.011))
    ts = table.column("t_steam", "", "°C", _T_SAT)
    logs = table.column("", "ln p", "", np.log(pressures).tolist(), digits=4)
    waters = table.column("h_water", "h′", "kJ/kg", steam_h_px(pressures, 0).tolist(), digits=1)
    steams = table.column("h_steam", "h″", "kJ/kg", steam_h_px(pressures, 1).tolist(), digits=1)

    def looked_up(name: str, symbol: str, unit: str, value: Values) -> Cell:
        return units.step(name, symbol, unit, value, equation="")

    units.working.section("section.water")
    t_steam = looked_up("t_steam", "t_{s}", "°C", interp(np.log(p), logs, ts))
    page.require((t_feed <= t_steam + 0.5) | (flow == 0), "refusal.feed", t=t_steam)
    h_water = looked_up("h_water", "h′", "kJ/kg", interp(t_steam, ts, waters))
    h_steam = looked_up("h_steam", "h″", "kJ/kg", interp(t_steam, ts, steams))
    h_feed = looked_up("h_feed", "h_{0}", "kJ/kg", interp(t_feed, ts, waters))
    low, high = (round(float(steam_h_px(ATMOSPHERE, x)), 1) for x in (0, 1))
    flashed = np.maximum(h_water - low, 0) / round(high - low, 1)
    return Water(
        units.step("heat_useful", "Q_{1}", "kW", flow * (h_steam - h_feed) / 3600 + other),
        units.step("heat_drained", "Q_{b}", "kW", blowdown * flow * (h_water - h_feed) / 3600),
        units.step("flash_flow", "D_{b}", "kg/h", blowdown * flow * flashed),
    )
