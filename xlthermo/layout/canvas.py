"""One worksheet as placed items. Everything that a page declares comes down to these."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.relation import RELATIONS
from xlthermo.core.units import in_language
from xlthermo.layout import paper
from xlthermo.layout.labels import Labels, Verbatim
from xlthermo.layout.overrides import DEFINED_AS, Overrides
from xlthermo.recording.evaluate import Evaluator
from xlthermo.recording.expr import Expr, Span, Values, Variable
from xlthermo.xlsx.solver_model import SolverModel

#: What a cell is for: `given` is reference data, `text` a label, `echo` a repeat of another cell,
#: and `recorded` a number that was worked out when the book was made. `drawn` is an answer as a
#: sketch uses it: it has a stand-in for the answer, so a handout keeps it.
Role = Literal[
    "text", "given", "input", "step", "changing", "recorded", "table", "echo", "check", "drawn"
]

#: The marks in the margin of a check. A workbook with any FAILED mark says so at its top.
PASSED, FAILED, NOTED = "✓", "✗", "!"

#: The columns right of the narrow first one that a page has, unless it asks for others.
COLUMNS = 11


_PLAIN = {str, Verbatim, int, float, type(None)}
#: An address as A1, or as R1C1 in the letters of any language's Excel: Z and S in German, L and C
#: in French, F and C in Spanish, R and K in Dutch, W and K in Polish, S and O in Hungarian.
LIKE_AN_ADDRESS = re.compile(r"[a-z]{1,3}\d+|[rzlfws]\d*([ckso]\d*)?|[cko]\d*|true|false")


class Cell(Variable):
    """A placed constant or formula. With a `name`, it has a workbook-level defined name."""

    __slots__ = (
        "column",
        "digits",
        "label",
        "role",
        "row",
        "sheet",
        "span",
        "style",
        "symbol",
        "unit",
    )

    def __init__(self, sheet: Canvas, row: int, column: int, definition: Any) -> None:
        super().__init__("", definition)
        self.sheet, self.row, self.column = sheet, row, column
        self.style, self.span = "text", 1
        self.role: Role = "text"
        self.label = self.symbol = self.unit = ""
        self.digits: int | str | None = None

    @property
    def defined_name(self) -> str:
        """Its name in the file, or "" if it has none."""
        return DEFINED_AS.get(self.name, self.name)

    @property
    def value(self) -> Any:
        """What the cell shows with the present inputs."""
        if type(self.definition) in _PLAIN:
            return self.definition
        return self.sheet.book.value(self)


@dataclass(frozen=True)
class Area:
    """A rectangle of cells, from 0 and with both ends included."""

    top: int
    left: int
    bottom: int
    right: int


class NamedCells:
    """What the sheets of one workbook share: its language, its named cells and their values."""

    def __init__(self, text: Labels, addin: bool, overrides: Mapping[str, Any]) -> None:
        self.text, self.addin = text, addin
        self.overrides = Overrides(
            {
                k: in_language(x, text.lang) if isinstance(x, str) else x
                for k, x in overrides.items()
            }
        )
        self.names: dict[str, Cell] = {}
        self.results: dict[str, Cell] = {}
        #: The names of the functions that the file carries as LAMBDAs, so that cells may call them.
        self.lambdas: tuple[str, ...] = ()
        self._evaluate = Evaluator(addin=addin)

    @property
    def inputs(self) -> dict[str, Cell]:
        """The input cells, by name."""
        return {name: cell for name, cell in self.names.items() if cell.role == "input"}

    def name(self, cell: Cell, name: str) -> None:
        """Give `cell` a defined name."""
        usable = re.fullmatch(r"[a-z][a-z0-9_]*", name) and not LIKE_AN_ADDRESS.fullmatch(
            DEFINED_AS.get(name, name)
        )
        if not usable or name in self.names or name.upper() in RELATIONS:
            raise TypeError(f"{name!r} is taken, names a function, or is no name for Excel")
        cell.name = name
        self.names[name] = cell

    def value(self, node: Any) -> Any:
        """What a cell or formula comes to with the present inputs."""
        value = self._evaluate(node)
        return (
            value.item() if isinstance(value, np.ndarray | np.generic) and not value.ndim else value
        )

    def forget_values(self) -> None:
        """Compute afresh, after a cell's definition has changed."""
        self._evaluate = Evaluator(addin=self.addin)


class Canvas:
    """The items of one worksheet, and the cursor `row` at which the next goes.

    A printed sheet's `columns` share the width of the paper. A `helper` sheet does not print: it
    grows to the right, in columns that are `column_width` characters wide.
    """

    def __init__(
        self,
        book: NamedCells,
        name: str,
        *,
        helper: bool,
        landscape: bool,
        columns: int,
        column_width: float,
    ) -> None:
        self.book, self.name = book, name
        self.helper, self.landscape, self.columns = helper, landscape, columns
        #: Whether a helper sheet is hidden, which alone keeps Excel from printing it.
        self.hidden = helper
        self._widths = [int(column_width * 7 + 0.5) + 5]
        if not helper:
            self._widths = paper.columns(columns, landscape=landscape, even=columns != COLUMNS)
        self.row = 0
        self.width = columns
        self.cells: list[Cell] = []
        self.heights: dict[int, float] = {}
        #: Rows that print on the same page as the row above them.
        self.kept: set[int] = set()
        #: Those of them that do so even if what is kept together is longer than a page.
        self.uncut: set[int] = set()
        self.colour_maps: list[Area] = []
        #: Areas that take the colour of the mark with which their first cell begins.
        self.marked: list[Area] = []
        self.validations: list[tuple[Cell, Number | Span | list[str]]] = []
        #: Cells whose list only suggests: other text may be typed.
        self.suggested: set[Cell] = set()
        self.guards: dict[int, list[Values]] = {}
        self.model: SolverModel | None = None
        #: Texts right of the printed area, for whoever works in the sheet. Their column is 0.
        self.side_notes: list[Cell] = []
        #: Rows that are folded away, since they are empty.
        self.folded: set[int] = set()
        #: Rows that serve the sheet alone. A Word report leaves them out, unless a check fails.
        self.sheet_only: set[int] = set()

    def put(
        self,
        row: int,
        column: int,
        content: Any,
        style: str = "text",
        *,
        span: int = 1,
        role: Role = "text",
        name: str = "",
        digits: int | str | None = None,
    ) -> Cell:
        """Place a constant or formula. `digits` is a count of decimals, or an Excel format."""
        cell = Cell(self, row, column, content)
        cell.style, cell.span, cell.role, cell.digits = style, span, role, digits
        self.cells.append(cell)
        self.width = max(self.width, column + span - 1)
        if name:
            self.book.name(cell, name)
        return cell

    def side_note(self, label: Any, row: int | None = None, /, **fields: Any) -> None:
        """A note that does not print, beside `row` or else beside whatever comes next.

        It is for what a reader of the paper has no use for: how to fill the sheet in, or where an
        assumed value came from.
        """
        words = self.book.text(label, **fields)
        if isinstance(words, Expr) or words:
            self.side_notes.append(Cell(self, self.row if row is None else row, 0, words))

    def guard(self, row: int, conditions: list[Values]) -> None:
        """Mark `row` as failed in the margin whenever one of `conditions` stops holding."""
        self.guards.setdefault(row, []).extend(conditions)

    def keep(self, first: int, last: int, *, always: bool = False) -> None:
        """Print rows `first` to `last` on one page: `always`, or else if they fit."""
        self.kept.update(range(first + 1, last + 1))
        if always:
            self.uncut.update(range(first + 1, last + 1))

    def width_of(self, first: int, last: int) -> int:
        """The width of the columns `first` to `last`, in pixels."""
        widths = self._widths
        return sum(
            widths[min(i, len(widths)) - 1] if i else paper.INDEX_COLUMN
            for i in range(first, last + 1)
        )

    def span_for(self, column: int, pixels: float) -> int:
        """How many columns from `column` on are `pixels` wide."""
        span = 1
        while self.width_of(column, column + span - 1) < pixels:
            span += 1
        return span
