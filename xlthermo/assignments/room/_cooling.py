"""How the room cools once its heating stops."""

import numpy as np

from xlthermo.assignments._buildings.findings import Findings
from xlthermo.assignments._buildings.listing import NONE
from xlthermo.assignments.room._elements import Elements
from xlthermo.assignments.room._heating import Balance, Room
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Cell, Chart, Line, Page
from xlthermo.layout.inputs import is_number
from xlthermo.physics import rooms
from xlthermo.physics.shared.buildings import AIR_CP, air_density, air_temperature
from xlthermo.recording.expr import Values, where

_STEPS = 24
_HOUR = 3600


def declare(
    page: Page, sheet: Page, room: Room, elements: Elements, heat: Balance, found: Findings
) -> Chart:
    page.section("section.cooling")
    remaining = page.input("q_remaining", "Q_{c}", Number("W", at_least=0), 0)
    page.require(remaining < heat.q_lost, "refusal.no_cooling", q=remaining, lost=heat.q_lost)
    t_lowest = page.input("t_lowest", "t_{min}", air_temperature(), 12)
    page.require(t_lowest < room.t_inside, "refusal.too_warm", t=t_lowest)
    outage = page.input("outage_hours", "τ_{o}", Number("h", above=0), 12)

    per_kelvin = heat.q_lost / (room.t_inside - room.t_outside)
    conductance = page.step("conductance", "K", "W/K", per_kelvin, digits=1)
    air = heat.volume * air_density(room.t_inside) * AIR_CP / 1000
    stored = np.sum(elements.area * elements.capacity) + air
    capacity = page.step("stored_heat", "C_{r}", "kJ/K", stored, digits=0)
    solid = room.alpha * (np.sum(elements.area) - np.sum(elements.glazed))
    coupling = page.step("coupling", "K_{s}", "W/K", solid, digits=0)
    page.require(coupling > 0, "refusal.all_glass")
    evenness = page.step("evenness", "ψ", "", coupling / (coupling + conductance), digits=3)
    seconds = rooms.room_time_constant(capacity, conductance, evenness)
    constant = page.step("time_constant", "τ_{0}", "h", seconds / _HOUR, digits=1)
    t_final = page.step(
        "t_final", "t_{∞}", "°C", room.t_outside + remaining / conductance, digits=1
    )
    dropped = t_final + evenness * (room.t_inside - t_final)
    t_start = page.step("t_start", "t_{0}", "°C", dropped, digits=1)

    def cooled(hours: Cell) -> object:
        return rooms.room_cooling_t(_HOUR * hours, t_start, t_final, _HOUR * constant)

    t_after = page.step(
        "t_after_outage",
        "t_{o}",
        "°C",
        cooled(outage),
        digits=1,
        equation="t_{∞} + (t_{0} − t_{∞})·exp(−τ_{o}/τ_{0})",
        numbers=t_final + (t_start - t_final) * np.exp(-outage / constant),
    )
    reached = rooms.room_cooling_time(t_lowest, t_start, t_final, _HOUR * constant) / _HOUR

    def if_reached(time: Values) -> Values:
        return where(t_lowest <= t_final, NONE, where(t_lowest >= t_start, 0, time))

    hours = page.step(
        "hours_to_lowest",
        "τ_{min}",
        "h",
        if_reached(reached),
        numbers=if_reached(constant * np.log((t_start - t_final) / (t_lowest - t_final))),
        digits=1,
        equation="τ_{0}·ln((t_{0} − t_{∞})/(t_{min} − t_{∞}))",
    )
    page.note("about.cooling")
    found.results += [constant, t_after, hours]
    fields = {"hours": outage, "t": np.round(t_after, 1), "lowest": t_lowest}
    found.add("cooling", t_after >= t_lowest, **fields)

    say = page.book.say
    when = where(
        is_number(hours),
        where(
            t_lowest >= t_start,
            say("says.at_once", t=t_lowest),
            say("says.reached", hours=hours, t=t_lowest),
        ),
        say("says.never", t=t_lowest),
    )
    fields = {"outage": outage, "t": t_after, "when": when}
    page.book.conclude("concluded.cooling", constant=constant, **fields)

    sheet.section("section.cooling")
    table = sheet.table(_STEPS + 2, numbered=True)
    span = np.maximum(outage, 48)
    times = [0, 0, *(span * i / _STEPS for i in range(1, _STEPS + 1))]
    time = table.column("chart.time", "τ", "h", times, digits=1, span=3)
    curve = [room.t_inside, *map(cooled, time[1:])]
    air_t = table.column("chart.t", "t", "°C", curve, digits=2, span=3)
    limit = table.column("t_lowest", "t_{min}", "°C", [t_lowest] * table.rows, digits=1, span=3)
    lines = [Line("chart.t", time, air_t), Line("t_lowest", time, limit, style="dashed")]
    lines.append(Line("", outage, t_after, style="points", colour=0))
    x, y = Axis("chart.time", "h", low=0, format="0"), Axis("chart.t", "°C", format="0")
    return Chart("chart.cooling", x, y, lines, says=say("says.cooling", start=t_start, **fields))
