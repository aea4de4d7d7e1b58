"""The room's heat balance, its radiator and its temperature swing."""

from dataclasses import dataclass

import numpy as np

from xlthermo.assignments._buildings.findings import Findings
from xlthermo.assignments.room._elements import Elements
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Given, Page
from xlthermo.physics import air_leakage, rooms
from xlthermo.physics.shared.buildings import air_density
from xlthermo.physics.shared.quantities import length, temperature
from xlthermo.recording.expr import where


@dataclass(frozen=True)
class Room:
    """The inputs that every part uses."""

    t_inside: Cell
    t_outside: Cell
    wind: Cell
    height: Cell
    alpha: Cell


@dataclass(frozen=True)
class Balance:
    """The room's size, and the heat flows."""

    floor_area: Cell
    volume: Cell
    q_envelope: Cell
    q_gains: Cell
    q_air: Cell
    q_lost: Cell
    q_load: Cell


def balance(page: Page, room: Room, elements: Elements, found: Findings) -> Balance:
    page.section("section.air")
    t_inside, t_outside = room.t_inside, room.t_outside
    area = Number("m²", above=0, hint="list the floor or the ceiling, or set floor_area")
    floor_area = page.input("floor_area", "F_{f}", area, Given(elements.plan, "origin.floor_area"))
    height = page.input("building_height", "H", length(), 15)
    tightness = page.input("r_air_window", "R_{a}", Number("m²·h/kg", above=0), 0.44)
    counterflow = page.input("counterflow", "A", Number("", above=0, at_most=1), 0.8)
    changes = page.input("air_changes", "n_{a}", Number("1/h", at_least=0), 1)
    per_floor = Given(20.9, "origin.course")
    household = page.input("q_household", "q_{g}", Number("W/m²", at_least=0), per_floor)
    other = page.input("q_other", "Q_{o}", Number("W", at_least=0), 0)
    pressure = air_leakage.envelope_pressure(height, t_inside, t_outside, room.wind)
    dp = page.step(
        "dp_air",
        "Δp",
        "Pa",
        pressure,
        digits=1,
        equation=page.book.text("equation.dp_air"),
    )
    leaking = np.sum(elements.glazed) * air_leakage.window_air_flow(dp, tightness)
    leak = page.step(
        "air_leak", "G_{l}", "kg/h", leaking, digits=1, equation="Σ(F_{w})·(Δp/10)^{2/3}/R_{a}"
    )
    volume = page.step("volume", "V", "m³", floor_area * room.height, digits=1)
    fresh = page.step(
        "air_fresh", "G_{v}", "kg/h", changes * volume * air_density(t_inside), digits=1
    )

    page.section("section.balance")

    def flow(name: str, symbol: str, value: object) -> Cell:
        return page.step(name, symbol, "W", value, digits=0)

    envelope = flow("q_envelope", "Q_{e}", np.sum(elements.loss))
    leaked = rooms.infiltration_heat(leak, t_inside, t_outside, counterflow)
    infiltration = flow("q_infiltration", "Q_{l}", leaked)
    aired = rooms.infiltration_heat(fresh, t_inside, t_outside)
    ventilation = flow("q_ventilation", "Q_{v}", aired)
    gains = flow("q_gains", "Q_{g}", household * floor_area + other)
    air = flow("q_air", "Q_{a}", np.maximum(infiltration, ventilation))
    lost = flow("q_lost", "Q_{t}", envelope + air)
    page.require(lost > 0, "refusal.no_loss")
    load = flow("q_load", "Q_{h}", rooms.room_heat_load(envelope, infiltration, ventilation, gains))
    specific = rooms.heat_characteristic(lost, volume, t_inside, t_outside)
    characteristic = page.step("characteristic", "q_{V}", "W/(m³·K)", specific, digits=3)
    found.results += [envelope, infiltration, ventilation, gains, load, characteristic]
    flows = {"envelope": envelope, "air": air, "gains": gains, "load": load}
    page.book.conclude("concluded.balance", t=t_outside, specific=characteristic, **flows)
    return Balance(floor_area, volume, envelope, gains, air, lost, load)


def radiator(page: Page, room: Room, load: Cell, found: Findings) -> None:
    page.section("section.radiator")
    t_supply = page.input("t_supply", "t_{1}", temperature(), 90)
    t_return = page.input("t_return", "t_{2}", temperature(), 70)

    def catalogue(name: str, symbol: str, kind: Number, value: float) -> Cell:
        return page.input(name, symbol, kind, Given(value, "origin.radiator"))

    rated = catalogue("q_rated", "q_{r}", Number("W", above=0), 160)
    dt_rated = catalogue("dt_rated", "Δt_{r}", Number("K", above=0), 70)
    exponent = catalogue("exponent", "p", Number("", at_least=1, at_most=2), 1.3)
    section_area = catalogue("section_area", "f", Number("m²", above=0), 0.244)
    dt = page.step(
        "dt_radiator", "Δt", "K", rooms.radiator_dt(t_supply, t_return, room.t_inside), digits=1
    )
    actual = rooms.radiator_output(rated, dt, dt_rated, exponent)
    output = page.step("q_section", "q_{s}", "W", actual, digits=1)
    u = page.step("u_radiator", "U", "W/(m²·K)", output / (section_area * dt), digits=2)
    area = page.step("heating_area", "F_{r}", "m²", rooms.radiator_area(load, dt, u), digits=2)
    sections = page.step(
        "sections",
        "N",
        "",
        np.ceil(np.round(area / section_area, 9)),
        digits=0,
        numbers=np.ceil(area / section_area),
    )
    installed = page.step("q_installed", "Q_{r}", "W", sections * output, digits=0)
    found.results += [area, sections, installed]
    sized = page.book.say(
        "concluded.radiator", area=area, n=sections, q=installed, t1=t_supply, t2=t_return
    )
    page.book.conclude(where(load > 0, sized, page.book.text("concluded.no_radiator")))
    found.add("radiator", load > 0, n=sections, q=np.round(installed, 0), load=np.round(load, 0))


def swing(page: Page, elements: Elements, load: Cell, found: Findings) -> None:
    page.section("section.swing")
    unevenness = page.input(
        "unevenness", "m", Number("", at_least=0, at_most=5), Given(0.1, "origin.unevenness")
    )
    limit = page.input("swing_allowed", "A_{n}", Number("K", above=0), Given(1.5, "origin.swing"))
    value = rooms.room_swing(load, unevenness, elements.area, elements.uptake)
    amplitude = page.step("swing", "A_{t}", "K", value, digits=2)
    found.results.append(amplitude)
    page.book.conclude("concluded.swing", a=amplitude, norm=limit)
    found.add("swing", amplitude <= limit, a=np.round(amplitude, 2), norm=limit)
