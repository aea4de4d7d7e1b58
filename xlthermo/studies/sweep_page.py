"""The sheet of a sweep: its charts, the colour maps of a grid, and the table of cases."""

import itertools
import math
import re
import statistics
from collections.abc import Sequence

from xlthermo.studies.composing import COLUMNS, Column, Composer
from xlthermo.studies.model import Model
from xlthermo.studies.page import Block, Chart, CurveStyle, Page, Series, Span
from xlthermo.studies.statement import Cells, Line, typed
from xlthermo.studies.sweep_table import Input, SweepTable
from xlthermo.xlsx import Value
from xlthermo.xlsx.number_formats import fitting

_MOST_CHARTS = 6
_MOST_CURVES = 8
_MOST_MARKERS = 40  # on one curve
_MOST_BARS = 30
_WIDEST_MAP = 13  # columns
_REMARK_COLUMNS = 3
_LONGEST_LIST = 250  # characters
_TURN_COLOUR = "#C00000"
_SMALL_CHART = 15  # rows


def sweep_page(sweep: SweepTable, warnings: Sequence[str], model: Model, name: str) -> Page:
    """The sheet called `name`."""
    return _SweepPage(sweep, model, name).compose(warnings)


class _SweepPage:
    def __init__(self, sweep: SweepTable, model: Model, name: str) -> None:
        self.sweep, self.model = sweep, model
        self.is_grid = not sweep.is_table and len(sweep.inputs) == 2
        self.remarks = [sweep.remark(i) for i in range(len(sweep.cases))]
        self.shown = [
            i
            for i in range(len(sweep.watched.captions))
            if any(type(value) is float for value in sweep.output(i))
        ][:_MOST_CHARTS]
        columns = sweep.is_table + len(sweep.inputs) + len(sweep.watched.captions)
        columns += _REMARK_COLUMNS * any(self.remarks)
        if self.is_grid:
            columns = max(columns, min(sweep.curves + 1, _WIDEST_MAP))
        self.page = Composer(model, name, self._title(), max(columns, COLUMNS))

    def compose(self, warnings: Sequence[str]) -> Page:
        sweep, page = self.sweep, self.page
        rest = [Line("Watch", reference) for reference in sweep.watched.references]
        rest += sweep.each.lines(self.model) if sweep.each else []
        page.statement_room(len(sweep.inputs) + bool(sweep.names) + len(rest))
        page.section("What was found")
        for finding in sweep.findings():
            page.paragraph(finding)
        page.warnings(warnings)
        pairs = [self.shown[i : i + 2] for i in range(0, len(self.shown), 2)]
        rooms = [
            page.chart_room(_SMALL_CHART) if self.shown[1:] else page.chart_room() for _ in pairs
        ]
        maps = {index: self._map(index) for index in self.shown if self.is_grid}
        page.section("The cases")
        blocks = page.table(self._columns(), repeat=True)
        first = blocks.pop(0) if sweep.is_table else blocks[0]
        inputs, outputs = blocks[: len(sweep.inputs)], blocks[len(sweep.inputs) :]
        for room, pair in zip(rooms, pairs, strict=True):
            charts = (
                self._family(i, *maps[i]) if maps else self._chart(i, first, outputs[i])
                for i in pair
            )
            page.draw(room, *charts)
        lines = list(map(self._input_line, sweep.inputs, inputs))
        if names := sweep.names:
            source = Cells(str(names.vary.values)) if names.terms else first
            lines.insert(0, Line("Case name", setting=source, words=names.caption.label))
        page.state("Sweep", lines + rest)
        return page.finish(
            [*sweep.terms, *(sweep.names.terms if sweep.names else ())], sweep.watched.cells
        )

    def _title(self) -> str:
        outputs = self.sweep.watched.captions
        what = " and ".join(x.words for x in outputs) if len(outputs) <= 2 else "Results"
        over = " and ".join(each.caption.words for each in self.sweep.inputs)
        words = f"in {len(self.sweep.cases):,} cases" if self.sweep.is_table else f"against {over}"
        return f"{what[0].upper()}{what[1:]} {words}"

    def _input_line(self, each: Input, block: Block) -> Line:
        values, role = each.vary.values, "Case input" if self.sweep.is_table else "Vary"
        # A formula is stated by its values: a file spells some functions unlike the user.
        if isinstance(values, str) and not (each.terms and re.search(r"[(#][^']*$", values)):
            return Line(role, each.vary.reference, Cells(values) if each.terms else values)
        if self.sweep.is_table:
            return Line(role, each.vary.reference, block)
        listed = ";".join(map(typed, each.values)) + ";" * (len(each.values) == 1)
        is_plain = len(listed) <= _LONGEST_LIST and all(type(x) is float for x in each.values)
        return Line(role, each.vary.reference, listed if is_plain else self.page.aside(each.values))

    def _columns(self) -> list[Column]:
        sweep, columns = self.sweep, []
        if names := sweep.names:
            code = fitting(names.caption.number_format, names.values)
            style = "text" if any(isinstance(x, str) for x in names.values) else "number"
            columns.append(
                Column(names.caption.label, names.values, style=style, number_format=code)
            )
        elif sweep.is_table:
            columns.append(Column("Case", [float(i + 1) for i in range(len(sweep.cases))]))
        formats = iter(sweep.formats)
        for i, each in enumerate(sweep.inputs):
            style = "editable" if sweep.is_table and not each.terms else "result"
            values = [row[i] for row in sweep.rows]
            columns.append(self.page.column_of(each.caption, values, next(formats), style))
        for i, caption in enumerate(sweep.watched.captions):
            columns.append(self.page.column_of(caption, sweep.output(i), next(formats)))
        if any(self.remarks):
            styles = dict.fromkeys(sweep.turns, "marked")
            styles |= {i: "failed" for i, case in enumerate(sweep.cases) if case.failed}
            columns.append(Column("Remark", self.remarks, style="quiet", width=0, styles=styles))
        return columns

    def _chart(self, index: int, x: Block, y: Block) -> Chart:
        """One result against the one input, or against the cases."""
        sweep, caption = self.sweep, self.sweep.watched.captions[index]
        across = sweep.names.caption.label if sweep.names else "Case"
        if not sweep.is_table:
            across = sweep.inputs[0].caption.heading
        y = self._plottable(y)
        is_one_curve = sweep.curves == 1
        if is_one_curve and len(y.entries) <= _MOST_BARS and (sweep.is_table or not _numeric(x)):
            return Chart(caption.words, across, caption.heading, [Series("", x, y)], kind="column")
        if not _numeric(x):
            x, across = self.page.aside([float(i + 1) for i in range(len(y.entries))]), "Case"
        style = _style(x) if is_one_curve else "points"
        series = [
            Series(caption.short, x, y, style),
            *self._turns(index, x.values, range(sweep.curves)),
        ]
        return Chart(caption.words, across, caption.heading, series)

    def _family(self, index: int, x: Block, curves: list[Block]) -> Chart:
        """One result against the first input, with a curve for values of the second."""
        sweep, caption = self.sweep, self.sweep.watched.captions[index]
        first, second = sweep.inputs
        chosen = range(0, len(curves), math.ceil(len(curves) / _MOST_CURVES))
        series = []
        for i in chosen:
            value = second.caption.quantity(second.values[i], sweep.formats[1])
            name = f"{second.caption.short} = {value}" if i == 0 else value
            series.append(Series(name, x, self._plottable(curves[i]), _style(x)))
        if not _numeric(x):
            return Chart(
                caption.words, first.caption.heading, caption.heading, series, kind="column"
            )
        series += self._turns(index, [row[0] for row in sweep.rows], chosen)
        return Chart(caption.words, first.caption.heading, caption.heading, series)

    def _turns(self, index: int, x: Sequence[Value], curves: Sequence[int]) -> list[Series]:
        sweep = self.sweep
        turns = [i for i in sweep.turns if i % sweep.curves in curves]
        if not turns:
            return []
        outputs = self.page.aside([sweep.cases[i].outputs[index] for i in turns])
        inputs = self.page.aside([x[i] for i in turns])
        name = "Binding constraints change"
        return [Series(name, inputs, self._plottable(outputs), "diamonds", _TURN_COLOUR)]

    def _plottable(self, block: Block) -> Block:
        """Excel plots text as zero, so a column that has any gets a copy with gaps."""
        numbers = [x if type(x) is float else None for x in block.values]
        return block if numbers == block.values else self.page.aside(numbers, block.number_format)

    def _map(self, index: int) -> tuple[Block, list[Block]]:
        """Add a colour map, in bands if it is wider than the page. Give its side and columns."""
        sweep, page = self.sweep, self.page
        caption = sweep.watched.captions[index]
        first, second = sweep.inputs
        page.section(caption.full)
        page.paragraph(f"Down: {first.caption.heading}. Across: {second.caption.heading}.", "note")
        page.keep_with_next()
        values, code = sweep.output(index), sweep.formats[2 + index]
        side = Column(
            first.caption.short, first.values, style="side", number_format=sweep.formats[0]
        )
        columns = [
            Column(
                value,
                values[i :: sweep.curves],
                style="map",
                number_format=code,
                heading_format=sweep.formats[1],
            )
            for i, value in enumerate(second.values)
        ]
        curves, spans, room = [], [], page.columns - 1
        for start in range(0, len(columns), room):
            page.row += bool(start)
            x, *band = page.table([side, *columns[start : start + room]])
            curves += band
            spans.append(Span(x.top, 1, x.span.bottom, len(band)))
        numbers = [value for value in values if type(value) is float]
        low, middle, high = min(numbers), statistics.median(numbers), max(numbers)
        if low < high:
            middle = middle if low < middle < high else (low + high) / 2
            page.page.colour_maps.append((spans, low, middle, high))
        return x, curves


def _numeric(block: Block) -> bool:
    return all(type(value) is float for value in block.values)


def _style(x: Block) -> CurveStyle:
    """Points are joined only if they are in order."""
    numbers = [value for value in x.values if type(value) is float]
    steps = [b - a for a, b in itertools.pairwise(numbers)]
    if min(steps, default=0) < 0 < max(steps, default=0):
        return "points"
    return "marked" if len(numbers) <= _MOST_MARKERS else "line"
