"""Ranges that grow from row to row, and ranges that many rows search, against plain Python."""

import random

import pytest

from tests.support.saved import iterating, workbook
from xlthermo.engine import Engine
from xlthermo.engine.dependants import Readers
from xlthermo.functions import CellError
from xlthermo.xlsx.addresses import Area, Cell

ROWS = 160
_draw = random.Random(3)
AMOUNTS = [_draw.choice([None, "off", *[float(_draw.randint(-9, 30))] * 8]) for _ in range(ROWS)]
AMOUNTS[0] = AMOUNTS[-1] = 4.0
TAGS = [_draw.choice(["p1", "P1", "p2", "q"]) for _ in range(ROWS)]
HOURS = [float(_draw.randint(0, 99)) for _ in range(ROWS)]


def numbers(rows):
    return [AMOUNTS[i] for i in rows if type(AMOUNTS[i]) is float]


def alike(n, rows):
    return [i for i in rows if TAGS[i].lower() == TAGS[n].lower()]


#: Each formula for the row {0}, with what it gives at the index n.
CASES = {
    "SUM(A$1:A{0})": lambda n: sum(numbers(range(n + 1))),
    "SUM(A{0}:A$160,1)": lambda n: sum(numbers(range(n, ROWS))) + 1,
    "SUM(A$1:C{0})": lambda n: sum(numbers(range(n + 1))) + sum(HOURS[: n + 1]),
    "SUM(A$1:INDEX(A:A,{0}))": lambda n: sum(numbers(range(n + 1))),
    "AVERAGE(A$1:A{0})": lambda n: sum(x := numbers(range(n + 1))) / len(x),
    "MAX(A{0}:A$160)-MIN(A{0}:A$160)": lambda n: max(x := numbers(range(n, ROWS))) - min(x),
    "COUNTA(A$1:A{0})-COUNT(A$1:A{0})": lambda n: AMOUNTS[: n + 1].count("off"),
    "SUBTOTAL(9,A$1:A{0})": lambda n: sum(numbers(range(n + 1))),
    "LARGE(C{0}:C$160,1)+INDEX(C{0}:C$160*1,1)": lambda n: max(HOURS[n:]) + HOURS[n],
    "MATCH(C{0},C$1:C{0},0)": lambda n: HOURS.index(HOURS[n]) + 1,
    "COUNTIF(B$1:B{0},B{0})": lambda n: len(alike(n, range(n + 1))),
    "SUMIF(B$1:B{0},B{0},A$1:A{0})": lambda n: sum(numbers(alike(n, range(n + 1)))),
    "SUMIF(B{0}:B$160,B{0},A{0})": lambda n: sum(numbers(alike(n, range(n, ROWS)))),
    'SUMIF(A$1:A{0},">0")': lambda n: sum(x for x in numbers(range(n + 1)) if x > 0),
    "SUMIF(B:B,B{0},A:A)": lambda n: sum(numbers(alike(n, range(ROWS)))),
    'COUNTIFS(A:A,"<>off",B:B,"<>q")': lambda n: (
        2**20 - sum(x == "off" or y == "q" for x, y in zip(AMOUNTS, TAGS, strict=True))
    ),
    'MAXIFS(A$1:A{0},B$1:B{0},B{0},C$1:C{0},"<50")': lambda n: max(
        numbers(i for i in alike(n, range(n + 1)) if HOURS[i] < 50), default=0
    ),
    'SUMIFS(A:A,C:C,">="&C{0},C:C,"<"&C{0}+9)': lambda n: sum(
        numbers(i for i in range(ROWS) if HOURS[n] <= HOURS[i] < HOURS[n] + 9)
    ),
    'COUNTIFS(C$1:C$160,">"&C{0},C$1:C$160,"<=80")': lambda n: sum(
        HOURS[n] < x <= 80 for x in HOURS
    ),
    'COUNTIF(C$1:C{0},">"&C{0})': lambda n: sum(x > HOURS[n] for x in HOURS[:n]),
}
RESULTS = [Cell("S", row, 4) for row in range(1, ROWS + 1)]


def filled_down(formula, **more):
    cells = {}
    for row, values in enumerate(zip(AMOUNTS, TAGS, HOURS, strict=True), 1):
        cells |= {f"{x}{row}": y for x, y in zip("ABC", values, strict=True) if y is not None}
        cells[f"D{row}"] = "=" + formula.format(row, row - 1)
    return workbook(cells | more)


def loaded(content):
    engine = Engine.open(content)
    engine.load(cell.area for cell in RESULTS)
    return engine


@pytest.mark.slow
@pytest.mark.parametrize("formula", CASES)
def test_each_row_has_its_own_result_in_either_order(formula):
    content, expected = filled_down(formula), list(map(CASES[formula], range(ROWS)))
    assert loaded(content).read(RESULTS) == pytest.approx(expected)
    assert loaded(content).read(RESULTS[::-1]) == pytest.approx(expected[::-1])


@pytest.mark.parametrize("formula", ["SUM(A$1:A{0})", 'SUMIF(C$1:C{0},">=0",A$1:A{0})'])
def test_a_change_and_an_error_reach_only_the_rows_below(formula):
    engine = loaded(filled_down(formula))
    before = engine.read(RESULTS)
    engine.set("A1", 14.0)
    engine.set("A150", CellError("#N/A"))
    assert engine.read(RESULTS) == [x + 10 for x in before[:149]] + [CellError("#N/A")] * 11


def test_a_column_may_read_its_own_rows_above():
    engine = loaded(filled_down("MAX(D$1:D{1})+1", D1=1))
    assert engine.read(RESULTS[::-1]) == list(range(ROWS, 0, -1))


def test_a_running_total_inside_a_loop_converges():
    content = iterating(filled_down("SUM(A$1:A{0})", A160="=D160/2"))
    total = sum(numbers(range(ROWS - 1)))
    assert loaded(content).read(RESULTS)[-2:] == pytest.approx([total, 2 * total])


def test_the_readers_of_a_cell_are_those_whose_areas_hold_it():
    draw = random.Random(5)
    areas = {}
    for row in range(1, 300):
        rows, columns = (sorted(draw.choices(range(1, x), k=2)) for x in (70, 9))
        areas[Cell("T", row, 1)] = [Area("S", rows[0], columns[0], rows[1], columns[1])]
    readers = Readers(areas)
    for _ in range(100):
        cells = [Cell("S", draw.randint(1, 70), draw.randint(1, 9)) for _ in range(2)]
        expected = {reader for reader, (area,) in areas.items() if any(map(area.holds, cells))}
        assert set(readers.reach(cells, directly=True)[0]) == expected
