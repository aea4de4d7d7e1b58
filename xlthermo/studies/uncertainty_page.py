"""The sheet of an uncertainty study: the results, each with a tornado, histogram and budget."""

import itertools
import statistics
from collections.abc import Sequence

from xlthermo.studies.composing import Column, Composer
from xlthermo.studies.model import Model
from xlthermo.studies.page import Chart, Page, Series
from xlthermo.studies.statement import Cells, Line
from xlthermo.studies.uncertainty_figures import Figures, Output, Uncertain
from xlthermo.xlsx import Value
from xlthermo.xlsx.number_formats import GENERAL, fitting, is_percent, shown

_MOST_DETAILED = 12  # outputs that get charts and a budget
_MOST_BARS = 10
_CHART_ROWS = 16
_SHARE = "0.0%"
_HOW_TO_READ = (
    "Value and standard uncertainty are of first order, at the inputs' means. The other columns "
    "come from the Monte Carlo samples, of which 2.5 % lie below Low and 2.5 % above High."
)


def uncertainty_page(figures: Figures, model: Model, name: str) -> Page:
    """The sheet called `name`."""
    outputs = figures.outputs
    subject = " and ".join(x.caption.words for x in outputs) if len(outputs) <= 2 else "the results"
    page = Composer(model, name, f"Uncertainty: {subject}")
    page.state("Uncertainty", _lines(figures, model))
    page.section("What was found")
    page.table(_summary(outputs, sampled=bool(figures.samples)))
    if figures.samples:
        page.paragraph(_HOW_TO_READ, "note")
    page.warnings(figures.warnings)
    for output in outputs[:_MOST_DETAILED]:
        page.section(output.caption.full)
        agreement = " First order and Monte Carlo agree." if output.agrees else ""
        page.paragraph(output.headline() + agreement)
        page.keep_with_next()
        charts = [_tornado(page, figures.inputs, output), *_histogram(page, output)]
        page.draw(page.chart_room(_CHART_ROWS), *charts)
        page.keep_with_next()
        page.table(_budget(figures.inputs, output))
    return page.finish(figures.terms, figures.watched.cells)


def _lines(figures: Figures, model: Model) -> list[Line]:
    given = [each.spread for each in figures.inputs]
    lines = [
        Line("Spread", x.reference, Cells(x.cells) if x.cells else _setting(x.spread))
        for x in given
    ]
    for each in figures.correlations:
        lines += [Line("Correlate", each.first, each.coefficient), Line("With", each.second)]
    lines += [Line("Watch", reference) for reference in figures.watched.references]
    lines += figures.each.lines(model) if figures.each else []
    lines.append(Line("Samples", setting=figures.samples, words="Size of the Monte Carlo run"))
    return [*lines, Line("Seed", setting=figures.seed, words="Of its random numbers")]


def _setting(spread: str | float) -> str | float:
    """A bare number goes into its cell as a number."""
    try:
        return float(spread)
    except ValueError:
        return spread


def _summary(outputs: Sequence[Output], *, sampled: bool) -> list[Column]:
    formats = {i: output.number_format for i, output in enumerate(outputs)}
    sizes = [x.budget.standard_uncertainty for x in outputs]
    columns = [
        Column("Result", [x.caption.heading for x in outputs], style="text", width=2),
        Column("Value", [x.budget.value for x in outputs], style="result", formats=formats),
        Column("Standard uncertainty", sizes, style="result", formats=formats),
    ]
    headings = {"mean": "Mean", "sd": "Standard deviation", "low": "Low", "high": "High"}
    for key, heading in headings.items() if sampled else ():
        values = [getattr(output.sampled, key, None) for output in outputs]
        columns.append(Column(heading, values, formats=formats))
    return columns


def _budget(inputs: Sequence[Uncertain], output: Output) -> list[Column]:
    order, budget = output.ranked(), output.budget
    ranked = [inputs[i] for i in order]
    formats = {row: each.number_format for row, each in enumerate(ranked)}
    slopes = [budget.sensitivities[i] for i in order]
    slope_formats = {row: fitting(GENERAL, [slope]) for row, slope in enumerate(slopes)}
    effects = [budget.contributions[i] for i in order]
    return [
        Column("Input", [each.caption.heading for each in ranked], style="text", width=2),
        Column("Distribution", [each.distribution.shape for each in ranked], style="text"),
        Column("Mean", [each.distribution.mean for each in ranked], formats=formats),
        Column("Standard deviation", [each.distribution.sd for each in ranked], formats=formats),
        Column("Sensitivity", slopes, formats=slope_formats),
        Column("Effect on the result", effects, number_format=output.number_format),
        Column("Share of the variance", [budget.shares[i] for i in order], number_format=_SHARE),
    ]


def _tornado(page: Composer, inputs: Sequence[Uncertain], output: Output) -> Chart:
    order, budget = output.ranked()[:_MOST_BARS], output.budget
    names = page.aside(
        [f"{inputs[i].caption.short} ({shown(budget.shares[i], '0%')})" for i in order]
    )
    series = []
    for name, sign in (("Input 1 sd lower", -1), ("Input 1 sd higher", 1)):
        effects = page.aside([sign * budget.contributions[i] for i in order], output.number_format)
        series.append(Series(name, names, effects))
    change = f"Change in {output.caption.heading}"
    return Chart("Each input's effect and share", "", change, series, kind="tornado")


def _histogram(page: Composer, output: Output) -> list[Chart]:
    run, budget = output.sampled, output.budget
    if run is None:
        return []
    edges = [run.start + i * run.step for i in range(len(run.counts) + 1)]
    middles = [float(f"{edge + run.step / 2:z.12g}") for edge in edges[:-1]]
    code = output.caption.number_format
    x = page.aside(middles, fitting(code if is_percent(code) else GENERAL, middles, run.step))
    counts: list[Value] = list(map(float, run.counts))
    series = [Series("Monte Carlo", x, page.aside(counts), colour="#8DB8E2")]
    if budget.standard_uncertainty > run.step / 2 > 0:
        below = list(
            map(statistics.NormalDist(budget.value, budget.standard_uncertainty).cdf, edges)
        )
        normal = [sum(run.counts) * (b - a) for a, b in itertools.pairwise(below)]
        series.append(Series("First order", x, page.aside(normal), "line", 1))
    title = f"{sum(run.counts):,} samples"
    return [Chart(title, output.caption.heading, "Samples", series, kind="histogram")]
