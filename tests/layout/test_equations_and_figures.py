"""The numbers in equations and sentences, and the placing of figures."""

import numpy as np
import pytest

from tests.support.made import bare, stored
from tests.support.workbooks import load, named
from xlthermo.core.arguments import Number
from xlthermo.engine.recalc import recalculate
from xlthermo.layout import (
    Axis,
    Book,
    Chart,
    Labels,
    Line,
    Verbatim,
    long_numbers,
    paper,
    printing,
    sentences,
)
from xlthermo.layout.notation import as_number, looked_up
from xlthermo.layout.writer import write
from xlthermo.recording.expr import Span, where
from xlthermo.xlsx import SavedWorkbook


def page_with(*values, lang="en"):
    page = Book(Labels(lang)).page("calculation")
    names = ("alpha", "beta", "gamma", "delta")
    pairs = zip(names, values, strict=False)
    return page, [page.input(n, n[0], Number(""), x, label=Verbatim(n)) for n, x in pairs]


def blend(x, y):
    share = np.clip((x - 1) / 2, 0, 1)
    return (1 - share) * (y + 1) + share * y * 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("values", "formula", "expected"),
    [
        ((2, -3), lambda a, b: a * b, "= 2·(−3)"),
        ((2, -3), lambda a, b: np.maximum(a, b), "= max(2; −3)"),
        ((2, 1.5e-7), lambda a, b: 3.6e-6 * a / b, "= 3.6·10⁻⁶·2/(1.5·10⁻⁷)"),
        ((2, 3), lambda a, b: a ** (2 / 3) + 1e-20 * b, "= 2^(2/3) + 1·10⁻²⁰·3"),
        ((2, 3), lambda a, b: a * where(a > b, a - b, b), "= 2·3"),
        ((4, 3), lambda a, b: a * where(a > b, a - b, b), "= 4·(4 − 3)"),
        ((2, 3), lambda a, b: where(a > b, a - b, "–"), ""),
        ((2, 3), lambda a, b: (a + 0) / 1 * b, "= 2·3"),
        ((2, 3), lambda a, b: as_number(a * b) / a, "= 6/2"),
        ((2, 3), lambda a, b: looked_up(a * b, "ρ", b), "= ρ(3)"),
        ((0, 10, 0, 20), lambda *cells: np.sum(Span(cells)), "= 10 + 20"),
        ((0, 0), lambda *cells: np.sum(Span(cells)), "= 0"),
        ((1, 5), blend, "= 5 + 1"),
        ((2, 5), blend, "= (1 − 0.5)·6 + 0.5·15"),
        ((4, 5), blend, "= 5·3"),
    ],
)
def test_the_numbers_of_an_equation_read_as_one_would_write_them(values, formula, expected):
    page, cells = page_with(*values)
    page.step("answer", "y", "", formula(*cells), label=Verbatim("y"))
    page.book.finish()
    (numbers,) = (cell for cell in page.cells if cell.style == "numbers")
    assert numbers.value == expected
    computed = stored(recalculate(SavedWorkbook.open(bare(write(page.book)))).content)
    assert computed.get((page.name, numbers.row, numbers.column), "") == expected


@pytest.mark.parametrize(
    ("ys", "ending"),
    [
        ((1, 2, 3), "the beta rises from 1 to 3."),
        ((3, 2, 1), "the beta falls from 3 to 1."),
        ((3, 9, 1), "the beta goes from 3 to 1, by way of 9."),
        ((3, 0.5, 3), "the beta goes from 3 to 3, by way of 0.5."),
    ],
)
def test_a_sentence_does_not_call_a_curve_that_turns_rising_or_falling(ys, ending):
    page, (x, y) = page_with(1, 1)
    table = page.table(3)
    columns = [table.column("", "", "", values) for values in ((1, 2, 3), ys)]
    words = page.book.value(sentences.change(page.book, x, columns[0], y, columns[1]))
    assert words == f"As the alpha goes from 1 to 3, {ending}"


@pytest.mark.parametrize(("rows", "pages"), [(16, 1), (17, 1), (24, 2)])
def test_charts_are_squeezed_onto_a_page_only_if_they_nearly_fit(rows, pages):
    page, (x,) = page_with(1)
    for _ in range(3):
        page.chart(Chart("", Axis(""), Axis(""), [Line("", x, x)]), rows=rows)
    heights = printing.row_heights(page)
    assert len(printing.page_breaks(page, heights)) + 1 == pages
    assert min(heights[page.charts[0][0].top :: rows + 2]) >= 0.8 * paper.ROW


def test_a_sketch_sets_a_subscript_of_its_language_lower_and_to_the_right():
    page, _ = page_with(lang="uk")
    page.sketch().label((100, 50), "t_{max}", side="center")
    (line,) = page.charts[0][1].lines
    assert line.labels == [("t", "center"), ("_{max}", "center")]
    assert line.x[0].value < 100 < line.x[1].value
    assert line.y[0].value == 50 > line.y[1].value


def test_a_unit_that_becomes_a_product_is_bracketed_under_a_stroke():
    assert Labels("uk").unit("kg/kWh") == "кг/(кВт·год)"
    assert Labels("ru").unit("kWh/kg") == "кВт·ч/кг"


@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [
        (7.864e-5, "m²/s", '0.000 000 00" m²/s"'),
        (-4.661e-12, "", "0.000 000 000 000 00"),
        (12345678.0, "W", None),
        (-123456789.0, "W", '0" W"'),
        (2.5e-4, "m", None),
        (1e-30, "m", None),
    ],
)
def test_a_long_number_is_printed_in_full_if_there_is_room(value, unit, expected):
    page, (given,) = page_with(1.0)
    step = page.step("answer", "y", unit, value * given, label=Verbatim("y"))
    found = long_numbers.in_full(page).get(step)
    assert (found and found.format.replace("\\", "")) == expected


def test_a_small_input_keeps_its_digits_and_stays_a_number():
    page, _ = page_with(1.2345e-7)
    content = write(page.book)
    cell = named(load(content), "alpha")
    assert (cell.value, cell.number_format.count("0")) == (1.2345e-7, 12)
