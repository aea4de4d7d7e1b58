"""An air handler that mixes, cools, heats and humidifies, drawn on a psychrometric chart."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from xlthermo.assignments._plant import for_engineers
from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.air_handling._figures import draw, psychrometric_chart
from xlthermo.assignments.air_handling._states import Solver, State
from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Cell, Chart, Line, Page
from xlthermo.physics.humid_air import altitude_pressure, relative_humidity
from xlthermo.physics.humid_air import mixture as air
from xlthermo.physics.shared import works
from xlthermo.recording.expr import Span, Values, lookup, where

_T = Number("°C", at_least=-50, at_most=60)
_RH = dataclasses.replace(relative_humidity(), at_least=0.01)
_SHARE = Number("", at_least=0, at_most=1, hint="25 % is 0.25")
_NAMES = ("outdoor", "room", "mixed", "cooled", "heated", "supply")
#: The enthalpy of dry air at 0 °C, kJ/kg, on the US charts, which count it from 0 °F.
_US_DATUM = air.CP_AIR * 32 / 1.8


def declare(case: Case) -> None:
    book, page = case.book, case.front_page("page.unit")
    figures, units = book.page("charts"), Units(case)
    helper = book.page("page.curves", helper=True)
    helper.title("page.curves")

    page.section("inputs")
    height = units.input(page, "altitude", "z", Number("m", at_least=-500, at_most=5000), 0)
    volume = units.input(page, "air_flow", "V", Number("m³/h", above=0), (10_000, 6000))
    share = units.input(page, "outdoor_share", "x", _SHARE, 0.3, share=True)
    units.working.section("section.entering")
    p = units.step("pressure", "p", "Pa", 1e6 * altitude_pressure(height), digits=0)
    outdoor = _given(page, units, 1, p, (32, 90), 0.55)
    room = _given(page, units, 2, p, (24, 75), 0.5)
    solver = Solver(helper, p)
    mixed, fog = _mixed(units, solver, p, share, outdoor, room)
    states = [outdoor, room, mixed, *_treated(page, units, p, mixed)]

    duties, water, loads = _duties(units, p, volume, states)
    page.section("section.states")
    _state_table(page, units, solver, p, states)
    page.note("about.states_us" if units.us else "about.states")
    page.section("results")
    units.results(page, *water[:1], loads[0], *duties, *water[1:], *loads[1:])
    cooled, heated = states[3:5]
    page.verdict(fog < 1e-9, "good.fog", "bad.fog")
    page.verdict((cooled.t > 0) | (cooled.w == mixed.w), "good.frost", "bad.frost")
    needless = (cooled.t < mixed.t) & (heated.t > cooled.t) & (cooled.w == mixed.w)
    rewetted = (cooled.w < mixed.w) & (states[5].w > cooled.w)
    page.verdict(~(needless | rewetted), "good.waste", "bad.waste")
    page.check(solver.settled, "check.settled", "check.unsettled")

    shown = book.results
    ends = {
        "t_mixed": np.round(shown["t_mixed"], 1),
        "rh_mixed": np.round(100 * shown["rh_mixed"]),
        "t_supply": np.round(shown["t_supply"], 1),
        "rh_supply": np.round(100 * shown["rh_supply"]),
        "degrees": units.words("°C"),
    }
    figures.title("charts")
    draw(figures.sketch(rows=12), book.text)
    says = book.say("says.process", **ends)
    figures.chart(psychrometric_chart(helper, units, states, p, says), rows=31)
    units.working.chart(_duty_chart(helper, units, duties))
    book.conclude("says.process", **ends)
    book.conclude(
        "concluded.duties",
        **{key: shown[key] for key in ("cooling", "heating", "condensate", "steam_flow")},
        power=units.words("kW"),
        flow=units.words("kg/h"),
    )


def _state(units: Units, number: int, t: Values, w: Values) -> State:
    """With its humidity ratio and enthalpy as steps."""
    name, step = _NAMES[number - 1], units.working.step
    w = step(f"ratio_{name}", f"w_{{{number}}}", "kg/kg", w, digits=6)
    return State(t, w, step(f"enthalpy_{name}", f"h_{{{number}}}", "kJ/kg", air.enthalpy(t, w)))


def _saturation(units: Units, number: int, t: Values) -> Cell:
    name = f"saturation_{_NAMES[number - 1]}"
    symbol = f"p_{{s{number}}}"
    return units.working.step(
        name, symbol, "Pa", air.saturation(t), equation="", label="saturation"
    )


def _given(
    page: Page, units: Units, number: int, p: Values, t: tuple[float, float], rh: float
) -> State:
    name = _NAMES[number - 1]
    dry_bulb = units.input(page, f"t_{name}", f"t_{{{number}}}", _T, t)
    humidity = units.input(page, f"rh_{name}", f"φ_{{{number}}}", _RH, rh, share=True)
    w = air.humidity_ratio(humidity * _saturation(units, number, dry_bulb), p)
    return _state(units, number, dry_bulb, w)


def _mixed(
    units: Units, solver: Solver, p: Values, share: Values, outdoor: State, room: State
) -> tuple[State, Values]:
    """HUMID_AIR_MIX: the mixture, and the fog that falls out of it."""
    step = units.working.step
    units.working.section("step.mixing")
    w, h = (share * a + (1 - share) * b for a, b in zip(outdoor[1:], room[1:], strict=True))
    w, h = (
        step("ratio_all", "w_{m}", "kg/kg", w, digits=6),
        step("enthalpy_all", "h_{m}", "kJ/kg", h),
    )
    clear = step("t_clear", "t_{m}", "°C", air.dry_bulb(h, w))
    wet = solver.wet_bulbs("section.fog", [State(clear, w, h)])[0]
    t = step("dry_bulb_mixed", "t_{3}", "°C", np.maximum(clear, wet), equation="")
    held = np.minimum(w, air.humidity_ratio(_saturation(units, 3, t), p))
    state = _state(units, 3, t, held)
    return state, w - state.w


def _treated(page: Page, units: Units, p: Values, mixed: State) -> list[State]:
    """The air behind the coil, the heater and the humidifier. Each works only if it has to."""
    step = units.working.step
    t_coil = units.input(page, "t_coil", "t_{c}", _T, (12, 54))
    rh_coil = units.input(
        page, "rh_coil", "φ_{c}", dataclasses.replace(_RH, at_least=0.5), 0.95, share=True
    )
    t_least = units.input(page, "t_heater", "t_{h}", _T, (16, 61))
    rh_least = units.input(page, "rh_humidifier", "φ_{h}", relative_humidity(), 0, share=True)
    units.working.section("section.treating")
    t = step("dry_bulb_cooled", "t_{4}", "°C", np.minimum(mixed.t, t_coil))
    wet = air.humidity_ratio(rh_coil * _saturation(units, 4, t), p)
    cooled = _state(units, 4, t, where(t < mixed.t, np.minimum(mixed.w, wet), mixed.w))
    t = step("dry_bulb_heated", "t_{5}", "°C", np.maximum(t, t_least))
    h = step("enthalpy_heated", "h_{5}", "kJ/kg", air.enthalpy(t, cooled.w))
    moist = air.humidity_ratio(rh_least * _saturation(units, 5, t), p)
    return [cooled, State(t, cooled.w, h), _state(units, 6, t, np.maximum(cooled.w, moist))]


def _duties(
    units: Units, p: Values, volume: Values, states: Sequence[State]
) -> tuple[list[Cell], list[Cell], list[Cell]]:
    """The parts' duties; the flows of air and water; and the total cooling and the room's loads."""
    _, room, mixed, cooled, heated, supply = states
    units.working.section("section.duties")

    def step(name: str, symbol: str, unit: str, value: Values) -> Cell:
        return units.step(name, symbol, unit, value, digits=2 if unit == "kW" else 1)

    v = units.working.step("volume_supply", "v_{6}", "m³/kg", air.volume(supply.t, supply.w, p))
    flow = step("mass_flow", "G", "kg/h", volume / v)
    sensible, latent = air.coil_heats(mixed.t, mixed.w, cooled.t, cooled.w)
    duties = [
        step("cooling_sensible", "Q_{s}", "kW", flow * sensible / 3600),
        step("cooling_latent", "Q_{l}", "kW", flow * latent / 3600),
        step("heating", "Q_{h}", "kW", flow * (heated.h - cooled.h) / 3600),
        step("humidifying", "Q_{v}", "kW", flow * (supply.h - heated.h) / 3600),
    ]
    cooling = step("cooling", "Q_{c}", "kW", duties[0] + duties[1])
    water = [
        flow,
        step("condensate", "G_{c}", "kg/h", flow * (mixed.w - cooled.w)),
        step("steam_flow", "G_{v}", "kg/h", flow * (supply.w - heated.w)),
    ]
    felt = (air.CP_AIR + air.CP_VAPOUR * supply.w) * (room.t - supply.t)
    taken = step("room_sensible", "Q_{r}", "kW", flow * felt / 3600)
    return (
        duties,
        water,
        [cooling, taken, step("room_total", "Q_{t}", "kW", flow * (room.h - supply.h) / 3600)],
    )


def _state_table(
    page: Page, units: Units, solver: Solver, p: Values, states: Sequence[State]
) -> None:
    """Each value is a result, such as t_mixed, unless it is an input."""
    book, table = page.book, page.table(len(states), numbered=True, wrap=False)
    table.column("column.state", "", "", [book.text(f"state.{name}") for name in _NAMES], span=2)
    datum = _US_DATUM if units.us else 0

    def column(key: str, unit: str, values: Sequence[Values] | Span, digits: int | str) -> None:
        span = 2 if key in ("w", "h") else 1
        cells: Any = units.column(
            table, f"column.{key}", "", unit, values, digits=digits, span=span
        )
        for name, cell in zip(_NAMES, cells, strict=True):
            if f"{key}_{name}" not in book.names:
                book.name(cell, f"{key}_{name}")
                book.results[cell.name] = cell

    column("t", "°C", [s.t for s in states], 1)
    column("rh", "", [air.partial_pressure(s.w, p) / air.saturation(s.t) for s in states], "0.0%")
    column("w", "g/kg", [1000 * s.w for s in states], 1 if units.us else 2)
    column("h", "kJ/kg", [s.h + datum if datum else s.h for s in states], 2)
    column("twb", "°C", solver.wet_bulbs("column.twb", states), 1)
    column("tdp", "°C", solver.dew_points(states), 1)
    column("v", "m³/kg", [air.volume(s.t, s.w, p) for s in states], 2 if units.us else 3)


def _duty_chart(helper: Page, units: Units, duties: Sequence[Cell]) -> Chart:
    helper.section("chart.duties")
    book, table = helper.book, helper.table(len(duties))
    names = table.column("column.duty", "", "", [duty.label for duty in duties], span=3)
    heats = units.column(table, "column.heat", "", "kW", duties)
    most = np.max(heats)
    says = book.say(
        "says.duties", duty=lookup(most, heats, names), heat=most, unit=units.words("kW")
    )
    x, y = Axis("column.duty"), units.axis("column.heat", "kW", low=0)
    return Chart("chart.duties", x, y, [Line("", names, heats)], kind="column", says=says)


ASSIGNMENT = for_engineers("air-handling", declare, sources=(works.ASHRAE,))
