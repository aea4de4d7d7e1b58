"""Each assignment, present and future, as a printed report."""

import math
import re

import pypdfium2
import pytest

from tests.support.made import every_assignment, in_this_run, made, report
from xlthermo.assignments.framework.case import Request
from xlthermo.assignments.framework.making import declare
from xlthermo.layout import handout, paper, printing, styles

pytestmark = pytest.mark.slow

#: The sizes of a subscript, in points: what LibreOffice makes of one in a cell, and a sketch's.
SCRIPT_SIZES = {6.9, 8}


@pytest.fixture(scope="module")
def pdfs(libreoffice, request):
    names = in_this_run(request, "pdfs")
    printed = libreoffice.convert("pdf", *(made(name, "report").content for name in names))
    return dict(zip(names, printed, strict=True))


def letters(page):
    """Each letter above the footer, with its size in points."""
    text, raw = page.get_textpage(), pypdfium2.raw
    for i in range(text.count_chars()):
        letter = chr(raw.FPDFText_GetUnicode(text, i))
        if letter.strip() and text.get_charbox(i)[1] > 42:
            yield letter, round(raw.FPDFText_GetFontSize(text, i), 1)


def planned_pages(book):
    """For each page that should print, its sheet and the captions of the figures on it."""
    for sheet in (sheet for sheet in book.pages if not sheet.helper):
        starts = [0, *printing.page_breaks(sheet, printing.row_heights(sheet))]
        for start, end in zip(starts, [*starts[1:], sheet.row], strict=True):
            figures = zip(sheet.charts, sheet.captions, strict=True)
            yield sheet, [caption for (area, _), caption in figures if start <= area.top < end]


@every_assignment
def test_it_prints_on_a4_at_10_points_with_whole_charts_and_nothing_else(pdfs, name):
    planned = list(planned_pages(report(name).book))
    pdf, texts = pypdfium2.PdfDocument(pdfs[name]), []
    assert len(pdf) == len(planned) <= 15
    for page, (sheet, captions) in zip(pdf, planned, strict=True):
        where = f"page {len(texts) + 1}, {sheet.name}"
        assert sorted(page.get_size()) == pytest.approx([595, 842], abs=1), where
        body, sizes = zip(*letters(page), strict=True)
        small = [size for size in sizes if size < 10]
        assert len(body) > 60, where
        assert set(small) <= SCRIPT_SIZES, where
        assert len(small) < 0.15 * len(sizes), where
        texts.append("".join(body))
        assert "##" not in texts[-1], where
        assert not re.search(r"\dE-\d", texts[-1]), where
        # A caption stands under its chart, so a cut chart would part the two.
        for caption in captions:
            assert "".join(caption.value.split()[:2]) in texts[-1], where
    for field in ("SomeUniversity", "SomeDepartment", "AStudent", "TE-1", "ALecturer", "2031"):
        assert field in texts[0]
    assert "Метароботи" in texts[1]
    assert "Списокджерел" in texts[-1]


@every_assignment
def test_it_has_a_sketch_its_own_conclusions_and_a_sentence_for_each_chart(name):
    book = report(name).book
    charts = [chart for sheet in book.pages if not sheet.helper for _, chart in sheet.charts]
    assert "sketch" in [chart.kind for chart in charts]
    assert not [chart.title for chart in charts if isinstance(chart.says, str) and not chart.says]
    assert not [sheet.name for sheet in book.pages if sheet.helper and sheet.charts]
    assert any(fields for _, fields in book.conclusions)
    assert book.references


@every_assignment
def test_each_latin_subscript_has_a_label(name):
    book, missing = report(name).book, set()
    for cell in (cell for sheet in book.pages for cell in sheet.cells):
        if cell.style in styles.SCRIPTED and isinstance(cell.definition, str):
            for base, inside in re.findall(r"(\w?)[′″*]*_\{(.*?)\}", cell.definition):
                missing |= {
                    f"{base}_{letters}"
                    for letters in re.findall("[A-Za-z]+", inside)
                    if not any(
                        f"subscript.{k}" in book.text for k in (letters, f"{base}_{letters}")
                    )
                }
            assert not re.search(r"\de[−+-]\d", cell.definition)
    assert not missing


@every_assignment
def test_the_banner_is_amber_if_a_finding_is(name):
    book = report(name).book
    amber = any(mark.value == "!" for mark, _ in book.verdicts())
    assert book.names["status"].value[0] == "✓!"[amber]


def calculated(text):
    """What a reader's calculator makes of an equation's numbers; None if it lacks a function."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda x: f"**({x[0]})", text.removeprefix("="))
    text = text.translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−·;", "0123456789--*,"))
    text = re.sub(r"\|([^|]*)\|", r"abs(\1)", text).replace("^", "**").replace("√", "sqrt")
    known = {**vars(math), "π": math.pi, "ln": math.log, "lg": math.log10}
    try:
        return eval(text, known)
    except (NameError, SyntaxError):
        return None


@every_assignment
def test_the_numbers_in_each_equation_give_its_result(name):
    checked = 0
    for sheet in report(name).book.pages:
        steps = {cell.row + 1: cell for cell in sheet.cells if cell.style == "number"}
        for cell in sheet.cells:
            if cell.style == "numbers" and cell.value and (found := calculated(cell.value)):
                step = steps[cell.row]
                # Four digits of each number fix fewer of a small difference.
                slack = 0.02 if "−" in cell.value else 0.002
                last = 10.0**-step.digits if isinstance(step.digits, int) else 1e-4
                assert found == pytest.approx(step.value, rel=slack, abs=last), cell.value
                assert paper.width(cell.value) < 4 * sheet.width_of(1, sheet.columns)
                checked += 1
    worked = [c for s in report(name).book.pages for c in s.cells if c.style == "numbers"]
    assert checked or len(worked) < 3


@every_assignment
def test_a_handout_keeps_its_sketch_and_quotes_no_answer(name):
    book = declare(name, Request()).book
    given = {f"{cell.value:.4g}" for cell in book.inputs.values() if isinstance(cell.value, float)}
    results = (cell.value for cell in book.results.values() if isinstance(cell.value, float))
    answers = {x for value in results if len((x := f"{value:.4g}").strip("-0.")) > 3} - given
    sketches = [x for page in book.pages for _, x in page.charts if x.kind == "sketch"]
    points = [x for sketch in sketches for line in sketch.lines for x in (*line.x, *line.y)]
    drawn = [cell for cell in points if cell.value is not None]
    handout.blank(book)
    texts = [c.value for page in book.pages for c in page.cells if isinstance(c.value, str)]
    quoted = {f"{float(x):.4g}" for x in re.findall(r"\d+\.\d+", " ".join(texts))}
    assert not quoted & answers
    assert not [c for page in book.pages for c in page.cells if c.style == "numbers" and c.value]
    assert all(math.isfinite(cell.value) for cell in drawn)
