"""A page's own working repeated for other values: sweeps, families of curves, and their charts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from xlthermo.layout import sentences
from xlthermo.layout.canvas import COLUMNS, Cell
from xlthermo.layout.charts import Axis, Chart, Line
from xlthermo.layout.page import Page, PageSet
from xlthermo.layout.sentences import Goal
from xlthermo.recording.evaluate import what_if
from xlthermo.recording.expr import Span, Values, concat, index, match, where

#: The colour of an optimum's marker.
MARKER = "#C00000"
#: A printed table of more rows than this has them closer, in points, so that it fits a page.
_LONG, _TIGHT = 30, 13.5
_FIRST_COLOUR, _LAST_COLOUR = (0x8C, 0xC8, 0xEB), (0x08, 0x24, 0x5C)


class Steps:
    """Turns the named values of a calculation into the page's steps.

    `notation` gives each name its symbol and unit, and optionally its count of decimals.
    """

    def __init__(self, page: Page, notation: Mapping[str, tuple[Any, ...]]) -> None:
        self._page, self._notation = page, notation
        self.cells: dict[str, Cell] = {}

    def __call__(self, name: str, value: Values) -> Cell:
        symbol, unit, *rest = self._notation[name]
        digits = rest[0] if rest else None
        key, text = f"equation.{name}", self._page.book.text
        equation = text(key) if key in text else None
        self.cells[name] = self._page.step(
            name, symbol, unit, value, equation=equation, digits=digits
        )
        return self.cells[name]

    def __getitem__(self, name: str) -> Cell:
        return self.cells[name]


def study_page(book: PageSet, name: str, *, last: bool = False, printed: bool = False) -> Page:
    """A page for sweeps, with the labels `page.NAME`, `heading.NAME` and `about.NAME`."""
    columns = 10 if printed else COLUMNS
    page = book.page(
        f"page.{name}", helper=not printed, last=last, columns=columns, column_width=13.5
    )
    page.title(f"heading.{name}")
    page.note(f"about.{name}")
    return page


def evenly(low: Values, high: Values, count: int) -> list[Values]:
    """`count` values from `low` to `high`."""
    return [low, *(low + (high - low) * i / (count - 1) for i in range(1, count - 1)), high]


def axis(cell: Cell, **options: Any) -> Axis:
    """An axis for the values of `cell`."""
    return Axis(sentences.title(cell), cell.unit, **options)


def marker(x: Values, y: Values, name: Any = "", colour: Any = MARKER) -> Line:
    """The point, or points, of an optimum."""
    return Line(name, x, y, style="points", colour=colour)


class Sweep:
    """A table whose rows repeat the working with `cell` set to each of `values`.

    A column's formulas refer to the columns on its left. Cells in between that have no column are
    written out, so show those that are used several times. Columns that the page has no room for
    go into a second table below. `names` are labels for the rows. A printed page heads a column
    with its symbol alone.
    """

    def __init__(
        self,
        page: Page,
        cell: Cell,
        values: Sequence[Any],
        *,
        names: Sequence[Any] = (),
        **axis_options: Any,
    ) -> None:
        self.axis = axis(cell, **axis_options)
        self.page, self.cell, self._names = page, cell, names
        self.columns: dict[Cell, Span] = {}
        self._start_table(len(values))
        self.vary(cell, values)

    def __getitem__(self, cell: Cell) -> Span:
        return self.columns[cell]

    def vary(self, cell: Cell, values: Sequence[Any]) -> Span:
        """A column that stands in for `cell`."""
        self.columns[cell] = self.column(cell, values)
        return self.columns[cell]

    def show(self, *cells: Cell) -> Sweep:
        """A column for each of `cells`."""
        for cell in cells:
            self.vary(cell, self.each(cell.definition))
        return self

    def column(self, like: Cell, values: Sequence[Any], label: Any = None) -> Span:
        """A column with the symbol, unit and decimals of the cell `like`."""
        digits = None if like.digits == "auto" else like.digits
        if not self._room and self.page.helper:
            self.page.row += 1
            self._start_table(len(values))
            self.column(self.cell, list(self[self.cell]))
        self._room -= 1
        title = label if label is not None else sentences.title(like) if self.page.helper else ""
        return self.table.column(title, like.symbol, like.unit, values, digits=digits)

    def each(self, formula: Values, changes: Mapping[Cell, Any] | None = None) -> list[Values]:
        """`formula` in each row, with further `changes`."""
        changes = changes or {}
        kept = {
            cell: column
            for cell, column in self.columns.items()
            if not changes or cell is self.cell or what_if(cell, changes) is cell
        }
        return [
            what_if(formula, {cell: column[row] for cell, column in kept.items()} | dict(changes))
            for row in range(self.table.rows)
        ]

    def chart(
        self, title: Any, *cells: Cell, y: Axis | None = None, more: Any = (), says: Any = ""
    ) -> Chart:
        """The columns of `cells` against the first, and `more` lines.

        By default it `says` how the first of `cells` changes.
        """
        if isinstance(says, str) and not says:
            says = sentences.change(
                self.page.book, self.cell, self[self.cell], cells[0], self[cells[0]]
            )
        lines = [Line(sentences.title(cell), self[self.cell], self[cell]) for cell in cells]
        return Chart(title, self.axis, y or axis(cells[0]), [*lines, *more], says=says)

    def peak(
        self, title: Any, *cells: Cell, at: Values, best: Values, goal: Goal, **look: Any
    ) -> Chart:
        """The same, with a dot and a sentence for the `best` of the first of `cells`."""
        says = sentences.optimum(self.page.book, self.cell, at, cells[0], best, goal)
        return self.chart(title, *cells, more=[marker(at, best)], says=says, **look)

    def _start_table(self, rows: int) -> None:
        self.table, self._room = self.page.table(rows), COLUMNS
        if rows > _LONG and not self.page.helper:
            self.page.heights |= dict.fromkeys(range(self.page.row - rows, self.page.row), _TIGHT)
        if self._names:
            self.table.column("sweep.case", "", "", map(self.page.book.text, self._names), span=2)
            self._room -= 2


class Family:
    """The curve of `cell` over a sweep, for each of several values of a `parameter`.

    With a `goal`, each curve's optimum is found by live formulas: the vertex of the parabola
    through its best point and the two beside it.
    """

    def __init__(
        self,
        page: Page,
        sweep: Sweep,
        cell: Cell,
        parameter: Cell,
        values: Sequence[Any],
        goal: Goal | None = None,
    ) -> None:
        self._x, self._y, self._parameter = sweep.cell, cell, parameter
        self._book, self._axis, top = page.book, sweep.axis, page.row
        cases = Sweep(page, parameter, values)
        self.values = cases[parameter]
        legends = [_legend(parameter, value) for value in self.values]
        self._names = cases.table.column("sweep.legend", "", "", legends, span=2)
        page.row += 1
        points = Sweep(page, sweep.cell, list(sweep[sweep.cell]))
        self._xs = sweep[sweep.cell]
        self.curves = [
            points.column(cell, sweep.each(cell.definition, {parameter: value}), name)
            for value, name in zip(self.values, self._names, strict=True)
        ]
        page.keep(top, page.row - 1)
        #: Where each curve's optimum lies, and its value; empty without a goal.
        self.peaks: tuple[Span, ...] = self._peaks(cases, goal) if goal else ()

    def chart(self, title: Any, says: Any = "", start: int = 0, **y_options: Any) -> Chart:
        """The curves from the row `start` on, from light to dark, with their optima.

        By default, if there are optima, it `says` how their value changes.
        """
        colours = np.linspace(_FIRST_COLOUR, _LAST_COLOUR, len(self.curves)).astype(int)
        lines = [
            Line(
                name, self._xs[start:], curve[start:], colour="#{:02X}{:02X}{:02X}".format(*colour)
            )
            for name, curve, colour in zip(self._names, self.curves, colours, strict=True)
        ]
        lines += [marker(self.peaks[0], self.peaks[1])] if self.peaks else []
        if self.peaks and isinstance(says, str) and not says:
            says = self._change(self._y, self.peaks[1])
        return Chart(title, self._axis, axis(self._y, **y_options), lines, says=says)

    def trend(self, title: Any, *, of_optimum: bool = False) -> Chart:
        """Where the optimum lies, or its value, against the parameter."""
        line = Line("", self.values, self.peaks[of_optimum], style="marked")
        shown = self._y if of_optimum else self._x
        says = self._change(shown, self.peaks[of_optimum])
        return Chart(title, axis(self._parameter), axis(shown), [line], says=says)

    def _change(self, cell: Cell, column: Span) -> Values:
        return sentences.change(self._book, self._parameter, self.values, cell, column, best=True)

    def _peaks(self, cases: Sweep, goal: Goal) -> tuple[Span, Span]:
        best = np.max if goal == "max" else np.min
        inner = [np.clip(match(best(ys), ys), 2, len(ys) - 1) for ys in self.curves]
        rows = cases.table.column("sweep.row", "i", "", inner, digits=0)
        offsets = [_vertex(ys, row, goal) for ys, row in zip(self.curves, rows, strict=True)]
        shifts = cases.table.column("sweep.shift", "Δi", "", offsets, digits=3)
        places = list(zip(self.curves, rows, shifts, strict=True))
        xs = [_parabola(self._xs, row, shift) for _, row, shift in places]
        return (
            cases.column(self._x, xs, "sweep.best_x"),
            cases.column(self._y, [_parabola(*place) for place in places], "sweep.best_y"),
        )


def _legend(parameter: Cell, value: Values) -> Values:
    symbol = parameter.sheet.book.text.flat(parameter.symbol)
    unit = parameter.sheet.book.text.unit(parameter.unit)
    return concat(f"{symbol} = ", np.round(value, 4), *([f" {unit}"] if unit else []))


def _differences(column: Span, row: Values) -> tuple[Values, Values]:
    """The first and the second central difference."""
    before, after = index(column, row - 1), index(column, row + 1)
    return (after - before) / 2, after - 2 * index(column, row) + before


def _vertex(column: Span, row: Values, goal: Goal) -> Values:
    """How far from `row` the optimum lies, in rows; at most one."""
    slope, bend = _differences(column, row)
    turns, uphill = (bend < 0, slope > 0) if goal == "max" else (bend > 0, slope < 0)
    return where(turns, np.clip(-slope / bend, -1, 1), where(uphill, 1, -1))


def _parabola(column: Span, row: Values, shift: Values) -> Values:
    slope, bend = _differences(column, row)
    return index(column, row) + shift * (slope + shift * bend / 2)
