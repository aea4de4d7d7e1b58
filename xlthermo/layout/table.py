"""A table, declared column by column, and a grid of one formula."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from xlthermo.core.arguments import Number
from xlthermo.layout import paper
from xlthermo.layout.canvas import Area, Canvas, Cell, Role
from xlthermo.layout.inputs import accept_number
from xlthermo.layout.styles import decimals, shown
from xlthermo.recording.evaluate import conditions
from xlthermo.recording.expr import Expr, Span, Values, concat

_PADDING = 6  # pixels


class Table:
    """`rows` rows under a two-row header. Each column that is added goes to the right.

    On a printed page, a column is as wide as its words and numbers need. One that has no room left
    starts a further block below, which repeats the rows' numbers or else the first column.
    Without `wrap`, each column has just its span, and a heading that is too wide stands upright.
    """

    def __init__(self, sheet: Canvas, rows: int, *, numbered: bool, wrap: bool) -> None:
        self._wraps = wrap
        self._sheet, self.rows, self._numbered = sheet, rows, numbered
        self._first: tuple[Any, str, list[Cell]] | None = None
        self._start_block()

    def _start_block(self) -> None:
        sheet, rows = self._sheet, self.rows
        self._top, self._next = sheet.row, 1
        sheet.keep(self._top, self._top + 2, always=True)
        sheet.keep(self._top, self._top + min(rows, 25) + 1)
        sheet.row += rows + 2
        sheet.keep(max(sheet.row - 3, self._top), sheet.row - 1)
        sheet.heights |= {self._top + 1: 1} if self._numbered else {self._top: 1, self._top + 1: 1}
        if self._numbered:
            sheet.put(self._top, 0, sheet.book.text("heading.number"), "heading")
            sheet.put(self._top + 1, 0, None, "heading")
            for i in range(rows):
                sheet.put(self._top + 2 + i, 0, i + 1, "index")

    def column(
        self,
        label: Any,
        symbol: str,
        unit: str,
        values: Iterable[Any] | Callable[[list[Cell]], Any],
        *,
        digits: int | str | None = None,
        span: int = 1,
        name: str = "",
        guard: bool = False,
    ) -> Span:
        """A column of constants or formulas; `values` may compute each from the cells above it.

        With a `name`, the cells are named name_1, name_2 and so on. With `guard`, a row is marked
        when one of its relations leaves its range. A text column may be `span` columns wide.
        """
        cells = self._cells(label, symbol, unit, values, name)
        for cell in cells:
            derived = isinstance(cell.definition, Expr)
            cell.role = "table" if derived else "given"
        numbers = [abs(cell.value) for cell in cells if not isinstance(cell.value, str | None)]
        if digits is None and any(cell.role == "table" for cell in cells) and numbers:
            digits = decimals(max(numbers))
        for cell in cells:
            cell.digits = digits
            cell.style = "number" if numbers else "text"
        self._place(label, cells, span)
        for cell in cells if guard else ():
            self._sheet.guard(cell.row, conditions(cell.definition))
        return Span(cells)

    def inputs(
        self,
        name: str,
        symbol: str,
        kind: Number | None,
        values: Iterable[Any],
        *,
        span: int = 1,
        label: Any = None,
    ) -> Span:
        """A column of inputs name_1, name_2 and so on; of text if `kind` is None."""
        overrides = self._sheet.book.overrides
        taken = [overrides.take(f"{name}_{i}", value).value for i, value in enumerate(values, 1)]
        label = name if label is None else label
        cells = self._cells(label, symbol, kind.unit if kind else "", taken, name)
        self._place(label, cells, span)
        for cell in cells:
            cell.role, cell.style = "input", "input" if kind else "input_text"
            if kind:
                accept_number(cell, cell.name, kind)
        return Span(cells)

    def _cells(self, label: Any, symbol: str, unit: str, values: Any, name: str) -> list[Cell]:
        """The cells of a column. `_place` moves them to where they fit."""
        sheet, title = self._sheet, self._sheet.book.text(label)
        items = None if callable(values) else list(values)
        if items is not None and len(items) != self.rows:
            raise TypeError(f"the column {label} has {len(items)} values for {self.rows} rows")
        cells: list[Cell] = []
        role: Role = "table"
        for i in range(self.rows):
            content = values(cells) if items is None else items[i]
            cell = sheet.put(0, 1, content, role=role, name=name and f"{name}_{i + 1}")
            cell.label = title if isinstance(title, str) else ""
            cell.symbol, cell.unit = symbol, unit
            cells.append(cell)
        return cells

    def _place(self, label: Any, cells: list[Cell], span: int) -> None:
        sheet, text = self._sheet, self._sheet.book.text
        title = text(label)
        symbol, unit = (cells[0].symbol, cells[0].unit) if cells else ("", "")
        below = ", ".join(filter(None, [symbol, text.unit(unit)]))
        if self._wraps and not sheet.helper:
            needed = _width(f"{sheet.book.value(title)} {text.subscripts(below)}", cells)
            if self._next + max(span, sheet.span_for(self._next, needed)) > sheet.columns + 1:
                self._wrap()
            span = max(span, sheet.span_for(self._next, needed))
            span = min(span, sheet.columns + 1 - self._next)
        self._first = self._first or (title, below, cells)
        self._put(title, below, cells, span)

    def _put(self, title: Any, below: str, cells: list[Cell], span: int) -> None:
        sheet, column = self._sheet, self._next
        self._next += span
        room = math.inf if sheet.helper else sheet.width_of(column, column + span - 1)
        style = "upright" if _width(sheet.book.value(title), []) > room else "heading"
        sheet.put(self._top, column, title, style, span=span)
        sheet.put(self._top + 1, column, below, "symbol_heading", span=span)
        # A header row that no column has words for takes no room.
        for row, words in enumerate((title, below), self._top):
            if not isinstance(words, str) or words:
                sheet.heights.pop(row, None)
        for row, cell in enumerate(cells, self._top + 2):
            cell.row, cell.column, cell.span = row, column, span

    def _wrap(self) -> None:
        if self._first is None:
            return
        sheet = self._sheet
        sheet.heights[sheet.row] = 6
        sheet.row += 1
        self._start_block()
        if not self._numbered:
            title, below, cells = self._first
            repeats = [
                sheet.put(0, 1, x, "number", role="table", digits=x.digits)
                if isinstance(x.value, int | float)
                else sheet.put(0, 1, concat(x, "") if x.value else None, role="table")
                for x in cells
            ]
            self._put(title, below, repeats, cells[0].span)


def _width(headings: str, cells: list[Cell]) -> float:
    """The pixels in which no word and no number of a column breaks."""
    widths = [1.04 * paper.width(word.rstrip()) for word in paper.words(headings)]
    for cell in cells:
        value = cell.value
        if isinstance(value, str):
            widths += [paper.width(word.rstrip()) for word in paper.words(value)]
        elif value is not None:
            widths.append(paper.width(shown(cell.digits, value) + ")"))
    return max(widths, default=0) + _PADDING


def grid(
    sheet: Canvas,
    corner: str,
    across: Sequence[Any],
    down: Sequence[Any],
    formula: Callable[[Cell, Cell], Values],
    digits: int | str,
    *,
    colour_map: bool,
) -> tuple[Span, Span, list[Span]]:
    """See `Page.grid`."""
    top = sheet.row
    heading, number = ("map_heading", "map_number") if colour_map else ("heading", "number")
    sheet.put(top, 1, corner, heading if colour_map else "symbol_heading")
    xs = [sheet.put(top, i, x, heading, role="given") for i, x in enumerate(across, 2)]
    ys = [sheet.put(i, 1, y, heading, role="given") for i, y in enumerate(down, top + 1)]

    def put(x: Cell, y: Cell) -> Cell:
        return sheet.put(y.row, x.column, formula(x, y), number, role="table", digits=digits)

    columns = [Span([put(x, y) for y in ys]) for x in xs]
    sheet.row += len(ys) + 1
    sheet.keep(top, sheet.row - 1)
    if colour_map:
        sheet.colour_maps.append(Area(top + 1, 2, sheet.row - 1, len(xs) + 1))
        sheet.heights.update({y.row: sheet.width_of(2, 2) * paper.ON_SCREEN for y in ys})
    return Span(xs), Span(ys), columns
