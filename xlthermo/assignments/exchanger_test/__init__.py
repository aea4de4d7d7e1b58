"""An exchanger on a test rig: measurements reduced to duty, k and losses, and compared."""

from xlthermo.assignments import _schemes
from xlthermo.assignments.exchanger_test import _comparison, _measurements, _reduction, _runs
from xlthermo.assignments.framework.case import Assignment, Case, only_example
from xlthermo.layout import Book, Sketch
from xlthermo.layout.sketch import COLD, HOT
from xlthermo.physics.shared import works


def declare(case: Case) -> None:
    book, path = case.book, case.user_table()
    runs = _runs.read(case, path) if path else _runs.simulated(book.text)
    page = case.front_page("page.runs", landscape=True, columns=16)
    _draw(page.sketch(rows=18), book)
    measured = _measurements.declare(page, runs, spare=case.request.template)
    reduced = _reduction.declare(page, measured)
    _comparison.declare(book.page("page.comparison", landscape=True, columns=12), measured, reduced)


def _draw(sketch: Sketch, book: Book) -> None:
    sketch.arrow((90, 125), (140, 125), style="thin")
    sketch.label((112, 127), "N")
    sketch.box((140, 80), (230, 170), book.text("part.boiler"))
    sketch.box((420, 80), (550, 170))
    sketch.label((485, 80), "k, F, Q", side="below")
    _schemes.pump(sketch, 300, 30)
    into = [(185, 170), (185, 210), (385, 210), (385, 145), *_schemes.coil(420, 550, 145)]
    sketch.arrow(*into, (580, 145), (580, 30), (311, 30), colour=HOT)
    sketch.arrow((289, 30), (185, 30), (185, 80), colour=HOT)
    sketch.arrow((670, 105), *_schemes.coil(420, 550, 105)[::-1], (330, 105), colour=COLD)
    sketch.label((285, 210), "t′_{1}, G_{1}", side="below")
    sketch.label((400, 30), "t″_{1}")
    sketch.label((640, 105), "t′_{2}, G_{2}")
    sketch.label((360, 105), "t″_{2}")


ASSIGNMENT = Assignment(
    "exchanger-test",
    declare,
    variants="example, which is simulated; give your own measurements with --table",
    parse_variant=only_example,
    shared_labels=("_exchangers",),
    table="the measurements, one row per run",
    sources=(works.EXCHANGERS, works.IAPWS_IF97),
)
