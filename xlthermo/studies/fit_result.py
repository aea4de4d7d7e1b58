"""What a fit found, in words, as JSON and as a sheet."""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlthermo.engine.recalc import some
from xlthermo.optimize import ErrorBars, LeastSquares
from xlthermo.studies.composing import Column, Composer
from xlthermo.studies.fit_points import Points
from xlthermo.studies.model import Model
from xlthermo.studies.page import Chart, Page, Series
from xlthermo.studies.statement import Line
from xlthermo.studies.study import Result, aligned, for_json
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.captions import Caption
from xlthermo.xlsx.number_formats import GENERAL, SCIENTIFIC, fitting, shown

#: Parameters that are correlated more closely than this are pointed out.
_CLOSE_CORRELATION = 0.999
#: A point that is further off than this many times the scatter is pointed out.
_FAR_OFF = 4.0
#: Residuals whose signs change this many standard deviations less often than by chance.
_FEW_RUNS = 3.0
_MOST_CORRELATED = 12  # parameters, for their table to fit on a page
_NONE = "–"


@dataclass(frozen=True)
class Fitted(Result):
    """The `parameters` with their values in `found.x`, and their statistics in `bars`."""

    statement: Sequence[Line]
    parameters: Sequence[Caption]
    start: Sequence[float]
    points: Points
    found: LeastSquares
    bars: ErrorBars
    absolute_sigma: bool
    notes: Sequence[str]

    @property
    def changes(self) -> Mapping[Cell, float]:
        cells = [caption.cell for caption in self.parameters]
        return dict(zip(cells, self.found.x.tolist(), strict=True)) if self.found.settled else {}

    @property
    def failure(self) -> str:
        if self.found.settled:
            return ""
        each = zip(self.parameters, self.found.x, strict=True)
        best = some((f"{caption.short} = {x:.6g}" for caption, x in each), 6)
        if self.found.stopped:
            return f"the fit was stopped ({self.found.stopped}); the best point so far is {best}"
        return (
            f"the fit did not settle; the best point that was found is {best}. Try other starting "
            "values or bounds, and look for a step such as ROUND or IF in the model"
        )

    @property
    def r_squared(self) -> float:
        """The share of the data's variance, weighted as in the fit, that the model explains."""
        data, weights = np.array(self.points.data), np.array(self.points.sigma) ** -2.0
        total = float(weights @ (data - np.average(data, weights=weights)) ** 2)
        return 1 - self.found.rss / total if total else math.nan

    @functools.cached_property
    def warnings(self) -> Sequence[str]:  # type: ignore[override]
        return [*self._on_the_parameters(), *self._on_the_points(), *self.notes]

    def lines(self) -> list[str]:
        rows = [["Parameter", "Value", "Standard error", "95 % interval", ""]]
        for caption, code, (x, error, low, high), remark in self._rows():
            value, error, low, high = (shown(n, code) for n in (x, error, low, high))
            rows.append([str(caption), value, error, low and f"{low} to {high}", remark])
        figures = (f"{name}: {shown(value, code)}" for name, value, code in self._figures())
        return [self._summary(), *aligned(rows, left=(0, 4)), *figures, self._method()]

    def as_dict(self) -> dict[str, Any]:
        found, bars, points = self.found, self.bars, self.points
        keys = ("value", "standard_error", "low", "high")
        parameters = [
            {"cell": str(caption.cell), "name": caption.short, "start": start}
            | dict(zip(keys, numbers, strict=True))
            | {"remark": remark or None}
            for (caption, _, numbers, remark), start in zip(self._rows(), self.start, strict=True)
        ]
        rows = zip(points.data_cells, points.data, found.fitted.tolist(), strict=True)
        return {
            "status": "fitted" if found.settled else "stopped" if found.stopped else "not settled",
            "rss": found.rss,
            "parameters": parameters,
            "correlations": [list(map(for_json, row)) for row in bars.correlations.tolist()],
            "undetermined": [[parameters[i]["cell"] for i in group] for group in bars.undetermined],
            "r_squared": for_json(self.r_squared),
            "residual_sd": for_json(bars.scatter),
            "degrees_of_freedom": bars.degrees_of_freedom,
            "points": len(points.data),
            "skipped": len(points.skipped),
            "loss": found.loss,
            "errors_scaled": not self.absolute_sigma,
            "residuals": [
                {"cell": str(cell), "data": y, "fit": fit, "residual": y - fit}
                for cell, y, fit in rows
            ],
            "warnings": list(self.warnings),
            "evaluations": found.evaluations,
            "seconds": found.seconds,
        }

    def pages(self, model: Model, names: Sequence[str]) -> list[Page]:
        points, count = self.points, len(self.parameters)
        has_correlations = 1 < count <= _MOST_CORRELATED
        title = f"Fit of the model to {points.quantity.label or 'the data'}"
        sheet = Composer(model, names[0], title, count + 2 if has_correlations else 0)
        sheet.state("Fit", self.statement)
        sheet.section("Parameters")
        sheet.paragraph(self._summary())
        self._parameter_table(sheet)
        sheet.paragraph(self._method(), "note")
        sheet.warnings(self.warnings)
        sheet.section("Quality of the fit")
        for name, value, code in self._figures():
            sheet.put(sheet.row, 0, [name], "text", width=3)
            sheet.put(sheet.row, 3, [value], "result", code)
            sheet.row += 1
        sheet.row += 1
        room = sheet.chart_room()
        if has_correlations:
            sheet.section("Correlations of the parameters")
            columns = [
                Column("", [caption.short for caption in self.parameters], style="text", width=2)
            ]
            for caption, row in zip(self.parameters, self.bars.correlations.tolist(), strict=True):
                entries = [_NONE if math.isnan(x) else x for x in row]
                columns.append(Column(caption.short, entries, number_format="0.000"))
            sheet.table(columns)
        sheet.section("Residuals")
        sheet.draw(room, *self._residual_table(sheet))
        ends = dict.fromkeys([points.model_cells[0], points.model_cells[-1]])
        return [sheet.finish(points.terms, list(ends))]

    def _rows(self) -> Iterator[tuple[Caption, str, list[Any], str]]:
        """Each parameter with its number format, its four numbers and a remark."""
        undetermined = {place for group in self.bars.undetermined for place in group}
        for place, caption in enumerate(self.parameters):
            x, error = float(self.found.x[place]), float(self.bars.standard_errors[place])
            margin = float(self.bars.margins[place])
            numbers = [for_json(number) for number in (x, error, x - margin, x + margin)]
            remark = "not determined" if place in undetermined else ""
            remark = "on a bound" if self.found.on_bound[place] else remark
            yield caption, _format(caption.number_format, x, error), numbers, remark

    def _summary(self) -> str:
        points = self.points
        count = len(self.parameters)
        subject = "1 parameter was" if count == 1 else f"{count} parameters were"
        words = f"{subject} fitted to {len(points.data)} points."
        if points.skipped:
            words += f" Skipped as blank: {len(points.skipped)} ({some(points.skipped)})."
        return words

    def _figures(self) -> list[tuple[str, Value, str]]:
        weighted, bars = self.points.is_weighted, self.bars
        figures: dict[str, float] = {
            "R²": self.r_squared,
            "χ², the weighted sum of squares"
            if weighted
            else "Residual sum of squares": self.found.rss,
            "Scatter s, in sigmas" if weighted else "Residual standard deviation s": bars.scatter,
            "Degrees of freedom": float(bars.degrees_of_freedom),
        }
        return [
            (
                name,
                _NONE if math.isnan(x) else x,
                "0.00000" if name == "R²" else fitting(GENERAL, [x]),
            )
            for name, x in figures.items()
        ]

    def _method(self) -> str:
        words = "The errors follow from the scatter s of the points about the model."
        if self.absolute_sigma:
            words = "Sigma is taken as the data's true error, so s² does not scale the errors."
        elif self.points.is_weighted:
            words = "Sigma only weighs the points: the errors are scaled by s², from their scatter."
        if self.found.loss != "linear":
            words += f" The {self.found.loss} loss discounts outliers, and s is its own estimate."
        return f"{words} The intervals take the model as linear near the answer."

    def _on_the_parameters(self) -> Iterator[str]:
        names, bars = [str(caption) for caption in self.parameters], self.bars
        for group in bars.undetermined:
            if group[1:]:
                listed = ", ".join(names[i] for i in group[:-1]) + f" and {names[group[-1]]}"
                yield (
                    f"the data cannot tell {listed} apart: other values fit as well, so these have "
                    "no error bars. Hold one of them, or add data"
                )
            else:
                yield f"{names[group[0]]} has no effect on the model here, so it is unknown"
        for name in (name for name, held in zip(names, self.found.on_bound, strict=True) if held):
            yield f"{name} lies on a bound, so it has no error bar; the others take it as fixed"
        close = np.argwhere(
            np.triu(np.abs(np.nan_to_num(bars.correlations)), 1) > _CLOSE_CORRELATION
        )
        if len(close):
            pairs = some(f"{names[i]} with {names[j]}" for i, j in close)
            yield f"these are so closely correlated that they must be rounded with care: {pairs}"
        if bars.degrees_of_freedom < 1 and not self.absolute_sigma:
            yield "there are no more points than parameters, so no error can be estimated"

    def _on_the_points(self) -> Iterator[str]:
        residuals, scatter = self.found.residuals, self.bars.scatter
        if not scatter > 1e-10 * np.max(np.abs(self.points.data) / np.array(self.points.sigma)):
            return  # the fit is exact, and its residuals are rounding
        far = [
            self.points.data_cells[i]
            for i in np.flatnonzero(np.abs(residuals) > _FAR_OFF * scatter)
        ]
        if far:
            advice = "; a robust loss would discount them" * (self.found.loss == "linear")
            yield f"these points lie over {_FAR_OFF:g} s from the model: {some(far)}{advice}"
        if self.points.x and _has_a_pattern(residuals[self._order()]):
            yield (
                "the residuals follow a pattern, so the model misses something or the search ended "
                "in the wrong dip, and the errors may be too small"
            )

    def _order(self) -> list[int]:
        """The points in the order of the chart's axis."""
        x = self.points.x[1] if self.points.x else range(len(self.points.data))
        return sorted(range(len(x)), key=x.__getitem__)

    def _parameter_table(self, sheet: Composer) -> None:
        captions, codes, numbers, remarks = zip(*self._rows(), strict=True)
        formats = dict(enumerate(codes))
        columns = [
            Column("Parameter", [caption.full for caption in captions], style="text", width=2),
            Column("Cell", [sheet.address([x.cell.area]) for x in captions], style="quiet"),
        ]
        for place, heading in enumerate(("Value", "Standard error", "95 % from", "95 % to")):
            entries = [_NONE if row[place] is None else row[place] for row in numbers]
            columns.append(
                Column(heading, entries, style="number" if place else "result", formats=formats)
            )
        sheet.table([*columns, Column("Remark", remarks, style="text", width=0)])

    def _residual_table(self, sheet: Composer) -> tuple[Chart, Chart]:
        """The table of the points, and the two charts that show it."""
        points, order = self.points, self._order()
        quantity = points.quantity
        data, fitted = [points.data[i] for i in order], self.found.fitted[order].tolist()
        residuals = [y - fit for y, fit in zip(data, fitted, strict=True)]
        code = fitting(quantity.number_format, data)
        unit = f", {quantity.unit}" * bool(quantity.unit)
        columns = [
            Column("Cell", [points.data_cells[i].address for i in order], style="quiet"),
            Column(f"Data{unit}", data, number_format=code),
            Column(
                f"Model{unit}",
                fitted,
                number_format=_format(code, max(map(abs, data)), _rms(residuals)),
            ),
            Column(
                f"Data − model{unit}",
                residuals,
                number_format=_format(GENERAL, _rms(residuals), _rms(residuals)),
                width=2,
            ),
        ]
        if points.is_weighted:
            columns.append(
                Column("In sigmas", self.found.residuals[order].tolist(), number_format="0.00")
            )
        if points.x:
            caption, values = points.x[0], [points.x[1][i] for i in order]
            x_title = caption.heading if caption.label else "x"
            columns.insert(
                1, Column(x_title, values, number_format=fitting(caption.number_format, values))
            )
        blocks = sheet.table(columns, repeat=True)
        y_title = quantity.heading if quantity.label else "Data"
        if points.x:
            x, measured, model, left = blocks[1:5]
            curve = Series("Model", x, model, "line")
        else:  # with several inputs no curve can be drawn, so the data stand against the model
            measured, x, left = blocks[1:4]
            ends = sheet.aside([min(fitted), max(fitted)])
            x_title, curve = f"Model{unit}", Series("Perfect fit", ends, ends, "line")
        both = [Series("Data", x, measured, "points"), curve]
        return (
            Chart("Data and model", x_title, y_title, both),
            Chart(
                "Residuals", x_title, f"Data − model{unit}", [Series("Residual", x, left, "points")]
            ),
        )


def _rms(values: Sequence[float]) -> float:
    return math.hypot(*values) / math.sqrt(len(values))


def _format(code: str, value: float, error: float) -> str:
    """The cell's own format, with enough places for two digits of the error."""
    if not error > 1e-8 * abs(value):
        error = 1e-5 * abs(value)
    if not error or 1e-4 <= max(abs(value), error) < 1e9:
        return fitting("0" if code == GENERAL else code, [value], error / 10)
    digits = math.floor(math.log10(max(abs(value), error))) - math.floor(math.log10(error)) + 1
    return SCIENTIFIC.replace("000", "0" * max(digits, 2))


def _has_a_pattern(residuals: Any) -> bool:
    """Wald and Wolfowitz's test: whether the signs come in far fewer runs than chance gives."""
    signs = residuals > 0
    count, above = len(signs), int(signs.sum())
    expected = 1 + 2 * above * (count - above) / count
    variance = (expected - 1) * (expected - 2) / max(count - 1, 1)
    runs = 1 + int(np.sum(signs[1:] != signs[:-1]))
    return variance > 0 and runs < expected - _FEW_RUNS * math.sqrt(variance)
