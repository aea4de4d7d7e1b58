"""The building course's lesser calculations, a sheet each: a hollow block, a floor, the survey of
a wall, a wet room, and a building's heat characteristic."""

from xlthermo.assignments.building_examples import _block, _building, _floor, _survey, _wet_room
from xlthermo.assignments.framework.case import Assignment, Case, only_example
from xlthermo.physics.shared import works

_PARTS = {"floor": _floor, "survey": _survey, "wet_room": _wet_room, "building": _building}


def declare(case: Case) -> None:
    book = case.book
    front = case.front_page("sheet.block")
    working = book.page("sheet.points", helper=True)
    working.title("sheet.points")
    front.section("part.block")
    front.note("task.block")
    _block.declare(front, working)
    for name, part in _PARTS.items():
        page = book.page(f"sheet.{name}")
        page.title(f"part.{name}")
        page.note(f"task.{name}")
        part.declare(page, working)


ASSIGNMENT = Assignment(
    "building-examples",
    declare,
    variants="example; change its inputs with --set",
    parse_variant=only_example,
    shared_labels=("_buildings",),
    sources=(works.BUILDINGS,),
)
