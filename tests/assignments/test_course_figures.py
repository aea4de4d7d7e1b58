"""The sketches, charts and worked lines of the conduction and building courses."""

import functools
import re

import numpy as np
import pytest

from tests.assignments.test_every_report import calculated
from xlthermo.assignments.framework.case import Request, TitlePage
from xlthermo.assignments.framework.making import declare
from xlthermo.layout import handout, styles
from xlthermo.physics.transient import cylinder_theta, plate_theta
from xlthermo.recording.evaluate import Evaluator

REPORTS = [("conduction", f"{number}.4") for number in range(1, 16)]
REPORTS += [(name, "example") for name in ("wall", "room", "building-examples")]
#: The charts that each body is read from.
NOMOGRAMS = {
    1: "plate_centre plate_surface",
    3: "plate_centre plate_surface",
    4: "cylinder_centre plate_centre plate_surface",
    5: "cylinder_centre cylinder_surface",
    6: "cylinder_centre cylinder_surface plate_centre",
    11: "plate_centre plate_surface",
    13: "cylinder_centre cylinder_surface plate_centre plate_surface",
}


@functools.cache
def report(name, variant):
    return declare(name, Request(variant, lang="uk", report=TitlePage())).book


def charts(book):
    return [chart for page in book.pages for _, chart in page.charts]


def titled(book, title):
    (chart,) = (chart for chart in charts(book) if chart.title == f"chart.{title}")
    return chart


def values(span):
    return [cell.value for cell in span]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "variant"), REPORTS)
def test_each_problem_is_drawn_worded_and_worked_out(name, variant):
    book, worked = report(name, variant), 0
    assert [chart.kind for chart in charts(book)].count("sketch") >= 1 + (name == "conduction")
    assert not [x.title for x in charts(book) if isinstance(x.says, str) and not x.says]
    assert len(book.conclusions) >= 3
    for cell in (cell for page in book.pages if not page.helper for cell in page.cells):
        text = cell.value if isinstance(cell.value, str) else ""
        assert not re.search(r"2δ(_\{.\})?\)?/2|\de[−+-]\d|\{[a-z]\w{4,}\}", text)
        if cell.style in styles.SCRIPTED:
            for letters in re.findall("[A-Za-z]+", " ".join(re.findall(r"_\{(.*?)\}", text))):
                assert f"subscript.{letters}" in book.text, text
        if cell.style == "numbers" and text.count("=") == 2 and "…" not in text:
            _, numbers, result = text.split("=")
            expected = calculated(result.split()[0])
            assert calculated(numbers.strip()) == pytest.approx(expected, rel=5e-3), text
            worked += 1
    assert worked


@pytest.mark.parametrize("number", NOMOGRAMS)
def test_the_nomograms_hold_the_students_points_and_follow_an_edit(number):
    book = report("conduction", f"{number}.4")
    shown = [chart for chart in charts(book) if chart.x.log]
    assert [chart.title.removeprefix("chart.") for chart in shown] == NOMOGRAMS[number].split()
    names = book.names
    edited = Evaluator({names["alpha"]: 3 * names["alpha"].value})
    for chart in shown:
        theta = cylinder_theta if "cylinder" in chart.title else plate_theta
        position = int("surface" in chart.title)
        tag = "_r" if theta is cylinder_theta else "_x" if "biot_x" in names else "_z"
        tag = "" if "biot" in names else tag
        ways, curve, points = [line for line in chart.lines if line.style != "thin"][:3]
        biot, xs, ys = 3 * names[f"biot{tag}"].value, edited(points.x), edited(points.y)
        assert xs[1] == pytest.approx(names[f"fourier{tag}_2"].value)
        assert ys[0] < 0  # τ = 0 is off the chart
        assert ys[1:] == pytest.approx(theta(biot, xs[1:], position), abs=1e-7)
        assert edited(curve.y) == pytest.approx(theta(biot, edited(curve.x), position), abs=1e-7)
        corners = [(edited(x), edited(y)) for x, y in zip(ways.x[4:7], ways.y[4:7], strict=True)]
        assert corners == [(xs[1], 0), (xs[1], ys[1]), (0.01, ys[1])]


def test_a_nomograms_grey_curve_against_the_courses_roots():
    """Appendix 1 has μ₁ = 0.8603 for Bi = 1, and from Fo = 1 on one term is enough."""
    chart = titled(report("conduction", "1.4"), "plate_centre")
    (line,) = (line for line in chart.lines if ("1", "center") in line.labels)
    mu, fourier = 0.8603, np.array(values(line.x)[16:])
    one_term = 2 * np.sin(mu) / (mu + np.sin(mu) * np.cos(mu)) * np.exp(-(mu**2) * fourier)
    assert values(line.y)[16:] == pytest.approx(one_term, abs=1e-4)


def test_both_heats_are_shown_and_the_flux_axis_suits_what_is_asked():
    """14.4: 1.875 m³ warm by 120 K; at Bi = ∞ and Fo = 0.53, θ is 8/π²·exp(−π²Fo/4)."""
    book = report("conduction", "14.4")
    gained = 1.875 * 120 * (1 - 8 / np.pi**2 * np.exp(-(np.pi**2) * 0.52992 / 4)) / 1e6
    course, balanced = (book.names[f"{name}_1"] for name in ("heat_table", "heat"))
    assert course.value == pytest.approx(2700 * 1750 * gained, rel=1e-3)
    assert balanced.value == pytest.approx(1.31 / 1.15e-6 * gained, rel=1e-3)
    assert ("ρ і c курсу" in course.label, "λ/a" in balanced.label) == (True, True)
    curve, points = titled(book, "flux_history").lines
    assert max(values(curve.y)) < 2 * max(values(points.y))


def test_a_dry_walls_year_is_no_empty_chart():
    excess, _, held = titled(report("wall", "example"), "balance").lines
    assert max(values(excess.y)) < 0 == max(values(held.y))
    assert len(set(values(excess.y))) == 12


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "variant"), [*(("conduction", f"{n}.4") for n in (2, 13, 14, 15)), *REPORTS[15:]]
)
def test_a_handout_keeps_its_sketches_and_gives_no_answer_away(name, variant):
    book = declare(name, Request(variant, report=TitlePage())).book
    answers = [x.value for x in book.results.values() if not isinstance(x.value, str)]
    answers = np.array([x for x in answers if x != round(x, 3)])  # a round one may be an input
    handout.blank(book)
    left = [cell.value for page in book.pages for cell in page.cells]
    numbers = np.array([x for x in left if isinstance(x, float)])
    assert not np.isclose(numbers[:, None], answers, rtol=1e-9, atol=0).any()
    assert not [
        x for page in book.pages for x in page.captions if re.search(r"\d\.\d", x.value or "")
    ]
    for sketch in (chart for chart in charts(book) if chart.kind == "sketch"):
        assert None not in [x for line in sketch.lines for x in (*values(line.x), *values(line.y))]
