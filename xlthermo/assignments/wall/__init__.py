"""An outer wall: its resistance, insulation, surfaces, summer damping, air and moisture."""

from xlthermo.assignments._buildings.climate import VARIANTS, city_in, parse_city
from xlthermo.assignments._buildings.edited import carry_over
from xlthermo.assignments._buildings.findings import Findings
from xlthermo.assignments.framework.case import Assignment, Case
from xlthermo.assignments.wall import (
    _charts,
    _inputs,
    _layers,
    _moisture,
    _slices,
    _summer,
    _winter,
)
from xlthermo.layout import Book, Page
from xlthermo.physics.shared import works


def declare(case: Case) -> None:
    book, found = case.book, Findings(case.book)
    carry_over(case, [field.name for field in _layers.FIELDS])
    page = case.front_page()
    sketch = page.sketch(rows=10)
    weather, moisture, working = (_sheet(book, name) for name in ("weather", "moisture", "working"))
    given = _inputs.declare(case, page, weather)

    zone = _winter.zone(weather, given, found)
    r_total, r_required = _winter.resistances(page, given, zone, found)
    _winter.insulation(page, given, r_total, r_required, found)
    winter = _winter.surfaces(page, given, r_total, found)
    _summer.declare(page, given, winter.inertia, found)
    _winter.air(page, given, found)
    planes = _slices.declare(working, given, r_total)
    profile = _moisture.declare(moisture, working, given, winter, planes, found)

    found.show(page)
    _charts.draw(sketch, given, winter)
    for chart in _charts.declare(working, given, winter, planes, profile):
        moisture.chart(chart, rows=17)


def _sheet(book: Book, name: str) -> Page:
    page = book.page(f"sheet.{name}", helper=name == "working")
    page.title(f"sheet.{name}")
    return page


ASSIGNMENT = Assignment(
    "wall",
    declare,
    variants=VARIANTS,
    parse_variant=parse_city,
    variant_in=city_in,
    shared_labels=("_buildings",),
    table="the layers of the wall, from the inside out",
    sources=(works.BUILDINGS,),
)
