"""A declared page as a reader meets it: headings, paragraphs, steps, tables and figures, in order.

The book's values are final by now, so all here is text. It is marked up with _{sub} and
^{super}scripts and, in Ukrainian and Russian, has a decimal comma.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from xlthermo.layout import wording
from xlthermo.layout.canvas import FAILED, Cell
from xlthermo.layout.charts import Chart
from xlthermo.layout.page import Page, PageSet
from xlthermo.layout.paper import NO_BREAK
from xlthermo.layout.references import works_used
from xlthermo.layout.steps import Step

_HEADINGS = {"heading", "upright", "symbol_heading", "map_heading"}
#: A row that has only these styles is the title block, or holds nothing to read.
_UNREAD = {"field", "entry", "picker", "index"}
#: A line of a note that is an equation: it has no word of four letters.
_EQUATION = re.compile(r"\S+ = (?!.*[^\W\d_]{4}).*")
#: A symbol in an equation: letters, primes and a subscript.
_SYMBOL = re.compile(r"(?:[^\W\d_]|[\u0300-\u036f])+[′″*]*(?:_\{[^{}]*\})?")


@dataclass(frozen=True)
class Heading:
    """Of a chapter, at `level` 1, or of a part of one."""

    text: str
    level: int


@dataclass(frozen=True)
class Paragraph:
    """Running text. A `warning` says that the results are void."""

    text: str
    warning: bool = False


@dataclass(frozen=True)
class OwnText:
    """A place where the student is to write. The `prompt` says what."""

    prompt: str


@dataclass(frozen=True)
class Working:
    """A step: what it finds, its equations, and the `legend` of the symbols that are new."""

    title: str
    equations: list[str]
    legend: list[tuple[str, str]] = field(default_factory=list)


@dataclass(frozen=True)
class Entry:
    """One cell of a table. `shade`, from 0 to 1, is its place on a colour map."""

    text: str = ""
    is_number: bool = False
    shade: float | None = None


@dataclass(frozen=True)
class Tabulation:
    """A table. If it is too wide, each of its parts repeats the first column."""

    caption: str
    header: list[str]
    rows: list[list[Entry]]


@dataclass(frozen=True)
class Figure:
    """A chart or a sketch, and the sentence that makes its point."""

    chart: Chart
    caption: str
    says: str


Block = Heading | Paragraph | OwnText | Working | Tabulation | Figure


class Outline:
    """Reads the pages of one book in order, and remembers which symbols it has explained."""

    def __init__(self, book: PageSet) -> None:
        self._book, self._text = book, book.text
        self._explained: set[tuple[str, str]] = set()
        self._section = ""
        self._captions: set[str] = set()  # of the section's tables so far
        self._above: dict[str, Cell] = {}

    def of(self, page: Page) -> Iterator[Block]:
        """The blocks of `page`."""
        rows: dict[int, list[Cell]] = {}
        for cell in sorted(page.cells, key=lambda cell: (cell.row, cell.column)):
            if cell.style != "guard":
                rows.setdefault(cell.row, []).append(cell)
        steps = {step.rows[0]: step for step in page.steps}
        second_rows = {row for step in page.steps for row in step.rows[1:]}
        figures = dict(zip(page.captions, (chart for _, chart in page.charts), strict=True))
        table: list[list[Cell]] = []
        for row in sorted(rows.keys() - second_rows):
            cells = rows[row]
            if {cell.style for cell in cells} <= _UNREAD:
                continue
            other = (
                [self._working(steps[row])] if row in steps else self._prose(page, cells, figures)
            )
            if table and (other is not None or _starts_anew(table[-1], cells)):
                yield from self._tabulation(page, table)
                table = []
            if other is None:
                table.append(cells)
                self._above |= {cell.symbol: cell for cell in cells if cell.symbol}
            for block in other or ():
                if isinstance(block, Heading):
                    self._section, self._captions = block.text, set()
                yield block
        yield from self._tabulation(page, table)

    def _words(self, node: Any) -> str:
        return wording.words(self._book, node)

    def _prose(
        self, page: Page, cells: list[Cell], figures: dict[Cell, Chart]
    ) -> list[Block] | None:
        """The blocks of a row, or None if it is a row of a table."""
        first, last = cells[0], cells[-1]
        if first.style in ("title", "section"):
            return [Heading(self._words(first), 1 if first.style == "title" else 2)]
        if first in figures:
            return [self._figure(figures[cell]) for cell in cells]
        if last.style == "statement":
            fails = str(first.value).startswith(FAILED)
            shown = fails or first.row not in page.sheet_only
            return [Paragraph(self._words(last), warning=fails)] if shown else []
        if last.style in ("note", "paragraph", "origin"):
            words = " ".join(self._words(cell) for cell in cells if cell.style != "index")
            lines = filter(str.strip, words.split("\n"))
            return [Working("", [x]) if _EQUATION.fullmatch(x) else Paragraph(x) for x in lines]
        if first.style == "field":
            return [Paragraph(": ".join(wording.shown(cell) for cell in cells))]
        return None

    def _figure(self, chart: Chart) -> Figure:
        title, says = (self._words(self._text(label)) for label in (chart.title, chart.says))
        return Figure(chart, title, says)

    def _working(self, step: Step) -> Working:
        cell, title = step.cell, ""
        result = f"{wording.shown(cell)}{NO_BREAK}{self._text.unit(cell.unit)}".rstrip()
        symbols = self._words(step.equation)
        numbers = self._words(step.substitution)
        if step.number:
            cited = works_used(self._book, [cell.definition], follow=False)
            known = sorted(self._book.references[x] for x in cited if x in self._book.references)
            title = f"{step.number}. {self._words(cell.label)}"
            title += f" [{', '.join(map(str, known))}]" if known else ""
            if isinstance(cell.value, str):  # a word, or the dash of what does not apply
                return Working(f"{title}: {cell.value}", [])
            if not symbols:
                self._introduce(cell)
                return Working(f"{title}: {cell.symbol and f'{cell.symbol} = '}{result}", [])
            repeats = re.fullmatch(r"(= \(?−?[\d.,]+\)?)?", numbers)
            numbers = f"= {result}" if repeats else f"{numbers} = {result}"
        left = cell.symbol or symbols.partition(" = ")[0] * (" = " in symbols)
        self._introduce(cell)
        found = f"{left} {numbers}" if left else numbers.removeprefix("= ")
        equations = [*filter(None, symbols.split("\n")), *([found] if numbers else [])]
        return Working(title, equations, self._legend(symbols, step.operands))

    def _label(self, cell: Cell) -> str:
        """On one line: a column's heading may be broken by hand."""
        return self._words(cell.label).replace("-\n", "").replace("\n", " ")

    def _introduce(self, cell: Cell) -> None:
        """A step's title explains its own symbol."""
        self._explained.add((cell.symbol, self._label(cell)))
        self._above[cell.symbol] = cell

    def _legend(self, equation: str, operands: list[Cell]) -> list[tuple[str, str]]:
        """The meaning and unit of each symbol of `equation` that no earlier step has shown.

        A symbol is the formula's own operand if it has one, or else the nearest one above.
        """
        cells = self._above | {cell.symbol: cell for cell in reversed(operands)}
        legend = []
        for symbol in _SYMBOL.findall(equation):
            cell = cells.get(symbol)
            meaning = "" if cell is None else self._label(cell)
            if cell is not None and meaning and (symbol, meaning) not in self._explained:
                self._explained.add((symbol, meaning))
                parts = (wording.in_sentence(meaning), self._text.unit(cell.unit))
                legend.append((symbol, ", ".join(filter(None, parts))))
        return legend

    def _tabulation(self, page: Page, lines: list[list[Cell]]) -> Iterator[Tabulation]:
        head = list(itertools.takewhile(_is_header, lines))
        body = [cells for cells in lines[len(head) :] if cells[0].row not in page.folded]
        body = [x for x in body if any(wording.shown(c) for c in x if c.style != "index")]
        if not body:
            return
        shades = _shades([cell for cells in body for cell in cells if cell.style == "map_number"])
        entries = {cell: _entry(cell, shades) for cells in body for cell in cells}
        columns = sorted({cell.column for cell, entry in entries.items() if entry.text})
        rows = [
            [next((entries[x] for x in cells if x.column == column), Entry()) for column in columns]
            for cells in body
        ]
        header = [self._heading(head, column) for column in columns]
        caption = self._section
        if body[0][0].style == "result_text":
            keys = {"result_text": "quantity", "result_symbol": "symbol", "result": "value"}
            styles = {cell.column: cell.style for cell in body[0]}
            header = [self._text(f"heading.{keys.get(styles[x], 'unit')}") for x in columns]
        elif any(cell.style == "origin" for cell in body[0]):
            inputs = self._text("inputs")
            caption = caption if caption == inputs else f"{inputs}: {wording.in_sentence(caption)}"
        if caption in self._captions:
            caption = self._text("document.further", caption=caption)
        self._captions.add(caption)
        yield Tabulation(caption, header, rows)

    def _heading(self, head: list[list[Cell]], column: int) -> str:
        """The words above a column, and under them its symbol and unit."""
        parts = (wording.shown(cell) for cells in head for cell in cells if cell.column == column)
        return "\n".join(filter(None, parts))


def _is_header(cells: list[Cell]) -> bool:
    return all(cell.style in _HEADINGS for cell in cells)


def _starts_anew(above: list[Cell], cells: list[Cell]) -> bool:
    """Whether the row `cells` begins another table than the row `above` belongs to."""
    are_results = [row[0].style == "result_text" for row in (above, cells)]
    return are_results[0] != are_results[1] or (_is_header(cells) and not _is_header(above))


def _entry(cell: Cell, shades: dict[Cell, float]) -> Entry:
    is_symbol = cell.style in ("symbol", "result_symbol")
    is_number = is_symbol or cell.value == "–" or not isinstance(cell.value, str | None)
    return Entry(wording.shown(cell), is_number, shades.get(cell))


def _shades(cells: list[Cell]) -> dict[Cell, float]:
    values = {cell: cell.value for cell in cells if not isinstance(cell.value, str | None)}
    low, high = min(values.values(), default=0), max(values.values(), default=0)
    return {cell: (value - low) / (high - low or 1) for cell, value in values.items()}
