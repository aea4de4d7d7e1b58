"""The course's thirty problems, as data over their kinds."""

from typing import Any, NamedTuple

from xlthermo.assignments.conduction._body import BAR, BILLET, BRICK, CYLINDER, PLATE
from xlthermo.assignments.conduction._body import PLATE_BY_HALF as HALF_PLATE
from xlthermo.assignments.conduction._body import SQUARE_BAR as SQUARE
from xlthermo.assignments.conduction._heat import Heat
from xlthermo.assignments.conduction._history import Approach, History, Targets
from xlthermo.assignments.conduction._problem import Kind, Problem
from xlthermo.assignments.conduction._profile import Profile
from xlthermo.assignments.conduction._source import Source
from xlthermo.assignments.conduction._walls import Wall
from xlthermo.assignments.framework.case import Case
from xlthermo.layout import Book, Given, Page

ROWS = 5
FIRST_VARIANT = "1.1"


class Entry(NamedTuple):
    """A problem: its kind, and the inputs that its text states."""

    kind: Kind
    stated: dict[str, float | Given]


def _entry(kind: Kind, *times: float, **stated: float | Given) -> Entry:
    return Entry(kind, {f"time_{i}": time for i, time in enumerate(times, 1)} | stated)


_MONTH = Given(480, "origin.month")
_THROUGH = ("centre", "surface")

ASSIGNMENTS: dict[int, tuple[Entry, Entry]] = {
    1: (
        _entry(Wall("pipe", 2, extent="height")),
        _entry(History(HALF_PLATE, _THROUGH, 6), 0, 10, 60, 120, 180, 300),
    ),
    2: (
        _entry(Source(given="q_flux")),
        _entry(Profile(HALF_PLATE, 1), t_fluid=20, alpha=45),
    ),
    3: (
        _entry(Source(given="q_volume")),
        _entry(History(BRICK, tuple(BRICK.points), 5, "h"), 0, 1, 2, 3, 4, t_initial=20),
    ),
    4: (
        _entry(Wall("pipe", 3)),
        _entry(History(BILLET, ("centre", "end"), 5), 0, 5, 10, 20, 30, t_fluid=25),
    ),
    5: (
        _entry(
            Wall("plane", 2, extent="area", without=2, fuel="coal"),
            heating_value=18_000,
            working_time=24,
        ),
        _entry(History(CYLINDER, _THROUGH, 6), 0, 5, 20, 50, 120, 360),
    ),
    6: (
        _entry(Wall("plane", 2)),
        _entry(History(BILLET, ("centre", "side"), 5), 0, 10, 15, 25, 30, t_initial=0),
    ),
    7: (
        _entry(Wall("plane", 3, extent="area"), area=15),
        _entry(Approach(PLATE, _THROUGH, "margin"), t_fluid=27, margin=Given(1, "origin.margin")),
    ),
    8: (
        _entry(Wall("plane", 1, extent="area", variable=1), area=20),
        _entry(
            Heat(5),
            *(10, 30, 60, 120, 180),
            t_fluid=30,
            alpha=80,
            area_faces=Given(2, "origin.area_faces"),
        ),
    ),
    9: (
        _entry(Wall("pipe", 3), k_2=1.55),
        _entry(Approach(SQUARE, ("centre",), "share"), t_initial=50, share=0.9),
    ),
    10: (
        _entry(Wall("plane", 2, extent="area")),
        _entry(History(PLATE, _THROUGH, 5, "h", on_charts=False), t_initial=30),
    ),
    11: (
        _entry(Wall("pipe", 2)),
        _entry(History(BAR, tuple(BAR.points), 5), 0, 100, 130, 200, 300, t_fluid=0),
    ),
    12: (
        _entry(Wall("pipe", 2, by_thickness=2)),
        _entry(Profile(PLATE, 3), 1, 5, 10, t_initial=630),
    ),
    13: (
        _entry(Wall("plane", 3, variable=2, without=3), k_1=46.5, k_2=0.144, b_2=972e-6, k_3=0.698),
        _entry(History(BILLET, tuple(BILLET.points), 5), 0, 40, 100, 160, 200, t_initial=23),
    ),
    14: (
        _entry(
            Wall("pipe", 2, extent="height", without=2, fuel="gas"),
            height=Given(1, "origin.height"),
            heating_value=35_600,
            working_time=_MONTH,
        ),
        _entry(Heat(4, "h"), 2, 3, 4, 5, t_initial=0, area_faces=15),
    ),
    15: (
        _entry(
            Wall("plane", 3, extent="area", without=2, fuel="gas"),
            k_1=0.93,
            k_2=0.14,
            k_3=0.7,
            heating_value=37_800,
            working_time=_MONTH,
        ),
        _entry(Targets(5), t_fluid=0),
    ),
}


def working_page(book: Book) -> Page:
    """The page of the roots and the charts' points."""
    page = book.page("working", column_width=13, last=True)
    page.title("working_title")
    page.note("note.working")
    return page


def declare(
    case: Case,
    number: int,
    variant: Any,
    page: Page,
    working: Page,
    prefix: str = "",
    passed_over: Any = None,
) -> list[Problem]:
    """Both problems of the assignment `number`. `variant` is a number such as 7.3, or its cell."""
    text, problems = case.book.text, []
    for part, (kind, stated) in zip(("steady", "transient"), ASSIGNMENTS[number], strict=True):
        title = text(f"table.{part}", number=number)
        row = case.row(f"conduction/{part}_{number:02}", key=variant, title=title)
        problem = Problem(number, page, working, row, stated, prefix, passed_over)
        page.section(text(f"section.{part}", number=number))
        page.note(kind.statement(problem))
        kind.declare(problem)
        problems.append(problem)
    return problems
