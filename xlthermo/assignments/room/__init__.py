"""A heated room: its losses, its radiator, its temperature swing, its cooling and the wind."""

from xlthermo.assignments._buildings.climate import (
    VARIANTS,
    Climate,
    Groups,
    Quantity,
    city_in,
    parse_city,
)
from xlthermo.assignments._buildings.edited import carry_over
from xlthermo.assignments._buildings.findings import Findings
from xlthermo.assignments.framework.case import Assignment, Case
from xlthermo.assignments.room import _cooling, _elements, _figures, _heating, _snap, _wind
from xlthermo.core.arguments import Number
from xlthermo.layout import Given, Page
from xlthermo.physics.shared import works
from xlthermo.physics.shared.buildings import ALPHA_INSIDE, film

_WINTER: Groups = {
    "temperatures": [
        Quantity("t_outside", "t_five_days", "t_{e}"),
        Quantity("t_snap_start", "t_month_1", "t_{b}", optional=True),
        Quantity("t_snap_lowest", "t_day_92", "t_{z}", optional=True),
    ],
    "wind": [Quantity("wind_january", "wind_january", "v")],
}


def declare(case: Case) -> None:
    carry_over(case, [field.name for field in _elements.FIELDS])
    page, found = case.front_page(), Findings(case.book)
    sketch = page.sketch(rows=12)
    working = case.book.page("sheet.points", helper=True)
    working.title("sheet.points")
    page.section("inputs")
    climate = Climate(case, page, {**_wind.tables(case.book.text.lang), "winter": _WINTER})
    room = _room(page, climate)
    schedule = _elements.Schedule(case, page)

    page.section("section.losses")
    elements = schedule.losses(page, room.t_inside, room.t_outside, room.alpha)
    heat = _heating.balance(page, room, elements, found)
    _heating.radiator(page, room, heat.q_load, found)
    _heating.swing(page, elements, heat.q_load, found)
    cooling = _cooling.declare(page, working, room, elements, heat, found)
    _snap.declare(page, climate, room, elements, found)

    found.show(page)
    page.section("charts")
    _figures.draw(sketch, room, heat)
    page.chart(_figures.losses(working, elements, heat))
    page.chart(cooling)
    _wind.declare(page, climate)


def _room(page: Page, climate: Climate) -> _heating.Room:
    t_outside, wind = (climate.input(page, name) for name in ("t_outside", "wind_january"))
    t_inside = page.input("t_inside", "t_{i}", Number("°C", at_least=5, at_most=40), 20)
    page.require(t_outside < t_inside, "refusal.no_winter", t=t_outside)
    return _heating.Room(
        t_inside,
        t_outside,
        wind,
        page.input("room_height", "h", Number("m", above=0, at_most=50), 2.7),
        page.input("alpha_inside", "α_{i}", film(), Given(ALPHA_INSIDE, "origin.course")),
    )


ASSIGNMENT = Assignment(
    "room",
    declare,
    variants=VARIANTS,
    parse_variant=parse_city,
    variant_in=city_in,
    shared_labels=("_buildings",),
    table="the room's walls, windows, floor and ceiling",
    sources=(works.BUILDINGS,),
)
