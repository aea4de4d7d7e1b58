"""The two values side by side: their deviation, the table across the range, verdicts and charts."""

from dataclasses import dataclass

import numpy as np

from xlthermo.assignments.fluid_properties._working import SHARES, Sweep
from xlthermo.layout import Axis, Cell, Chart, Line, Page, Verbatim
from xlthermo.recording.expr import Values, concat, where


@dataclass(frozen=True)
class Comparison:
    """What the results and the charts show. The titles are texts, or in a template formulas."""

    course: Cell
    reference: Cell
    sweep: Sweep
    x_title: Values
    y_title: Values
    digits: int | str
    unit: Cell | None = None


def report(page: Page, found: Comparison) -> None:
    """Everything on the first page below the two values."""
    text, course, reference = page.book.text, found.course, found.reference
    difference = page.step("difference", "Δ", course.unit, course - reference)
    difference.digits = found.digits if found.unit is None else "0.00E+00"
    deviation = page.step(
        "deviation",
        "δ",
        "%",
        _deviation(course, reference),
        digits=3,
        equation=Verbatim(f"100·({course.symbol}/{reference.symbol} − 1)"),
    )

    page.section("section.sweep")
    table, sweep = page.table(len(SHARES), numbered=True), found.sweep
    xs = table.column(found.x_title, "", "", sweep.argument, span=3, digits=2)
    ys = [
        table.column(cell.name, cell.symbol, cell.unit, values, span=3, digits=found.digits)
        for cell, values in ((course, sweep.course), (reference, sweep.reference))
    ]
    deviations = table.column("deviation", "δ", "%", map(_deviation, *ys), span=2, digits=3)
    page.row += 1
    largest = page.step(
        "deviation_max",
        "δ_{max}",
        "%",
        np.maximum(np.max(deviations), -np.min(deviations)),
        equation=Verbatim("max |δ|"),
        numbers=False,
        digits=3,
    )
    tolerance = page.book.names["tolerance"]

    page.section("results")
    page.results(course, reference, difference, deviation, largest)
    if found.unit is not None:
        _show_unit(page, found.unit, course, reference, difference)
    for size, where_found in ((abs(deviation), "here"), (largest, "range")):
        fields = {"size": np.round(size, 2), "limit": tolerance}
        good, bad = (text(f"verdict.{where_found}_{word}", **fields) for word in ("good", "bad"))
        page.verdict(size <= tolerance, good, bad)
    book, unit = page.book, text.unit(course.unit) if found.unit is None else found.unit
    percent = {"size": np.round(deviation, 3), "largest": np.round(largest, 2)}
    book.conclude(
        "concluded.values",
        course=course,
        reference=reference,
        unit=concat(" ", unit) if course.unit or found.unit is not None else "",
    )
    book.conclude("concluded.deviation", limit=tolerance, **percent)

    x = Axis(found.x_title)
    values = [Line("legend.reference", xs, ys[1]), Line("legend.course", xs, ys[0], style="points")]
    errors = [Line("section.sweep", xs, deviations, style="marked")]
    ends = {"a": ys[1][0], "b": ys[1][-1], "largest": percent["largest"]}
    extremes = {"low": np.round(np.min(deviations), 2), "high": np.round(np.max(deviations), 2)}
    page.chart(
        Chart("chart.values", x, Axis(found.y_title), values, says=book.say("says.values", **ends)),
        Chart(
            "chart.deviation",
            x,
            Axis("deviation", "%"),
            errors,
            says=book.say("says.deviation", **extremes),
        ),
        rows=15,
    )


def _show_unit(page: Page, unit: Cell, *cells: Cell) -> None:
    """In a template, the unit beside `cells` and beside their repeats follows the picker."""
    rows = {c.row for c in page.cells if any(c is x or c.definition is x for x in cells)}
    for cell in page.cells:
        if cell.row in rows and cell.style in ("unit", "result_unit"):
            cell.definition = unit


def _deviation(course: Values, reference: Values) -> Values:
    """In per cent. Both values of a gas are zero at 0 °C."""
    return where(abs(reference) > 1e-9, 100 * (course / reference - 1), 0)
