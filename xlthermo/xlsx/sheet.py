"""The cells of one worksheet, with the place of each in its XML."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from xlthermo.functions import CellError
from xlthermo.xlsx.addresses import (
    Area,
    Cell,
)

#: What a cell holds. None is a blank.
Value = float | str | bool | CellError | None

#: How the format spells a true attribute.
TRUE = ("1", "true")
#: A picture, a linked data type, or a newer error such as #SPILL!. The cell itself says #VALUE!.
RICH_VALUE = CellError("#UNKNOWN!")

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


@dataclass(eq=False, slots=True)
class Formula:
    """A formula's text as written for the cell `origin`. The cells that share it share this.

    An "array" fills the fixed `area`, a "spill" as much as it needs, and a "table" is a data table.
    That has no text, but the addresses of its `inputs`: for its top row and for its left column.
    """

    text: str
    origin: Cell
    kind: Literal["plain", "array", "spill", "table"] = "plain"
    area: Area | None = None
    inputs: tuple[str, str] = ("", "")


@dataclass(slots=True)
class SavedCell:
    """`offset` is where its element starts in the XML, or -1 if it has none."""

    value: Value = None
    formula: Formula | None = None
    offset: int = -1
    style: int = 0


@dataclass
class SavedSheet:
    """`cells` by row and column. `rows` and `data_offset` say where those elements start.

    `editable` has the ranges that its protection leaves open to everyone.
    """

    name: str
    cells: dict[tuple[int, int], SavedCell] = field(default_factory=dict)
    rows: dict[int, int] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    arrays: list[Formula] = field(default_factory=list)
    data_offset: int = -1
    merged: list[Area] = field(default_factory=list)
    is_protected: bool = False
    editable: list[Area] = field(default_factory=list)
    row_styles: dict[int, int] = field(default_factory=dict)
    column_styles: dict[range, int] = field(default_factory=dict)

    def style(self, row: int, column: int) -> int:
        """The number of a cell's format. A cell that is not in the file has that of its line."""
        saved = self.cells.get((row, column))
        if saved and saved.offset >= 0:
            return saved.style
        of_column = (style for columns, style in self.column_styles.items() if column in columns)
        return self.row_styles.get(row, next(of_column, 0))

    def formulas(self) -> Iterator[tuple[Cell, Formula]]:
        """Each cell that a formula fills."""
        for (row, column), saved in self.cells.items():
            if saved.formula:
                yield Cell(self.name, row, column), saved.formula

    def cover(self, area: Area, formula: Formula | None) -> None:
        """Record that `formula` fills `area`."""
        for cell in area.cells():
            self.cells.setdefault((cell.row, cell.column), SavedCell()).formula = formula


def unescaped(text: str) -> str:
    """`text` with the characters that the format writes as `_x000D_`."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def stored_value(text: str, kind: str) -> Value:
    """The value that `text` stands for in a cell of the type `kind`."""
    if kind in ("str", "inlineStr"):
        return unescaped(text)
    if not (text := text.strip()):
        return None
    if kind == "n":
        number = float(text)
        return number if number - number == 0 else CellError("#NUM!")
    return text in TRUE if kind == "b" else CellError(text)
