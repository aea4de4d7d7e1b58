"""A workbook that a student has returned. Its formulas are recomputed, not believed."""

import contextlib
import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from xlthermo.classes._solution import course_form
from xlthermo.core.units import parse_quantity
from xlthermo.engine import Engine, UntrustedError
from xlthermo.errors import InputError
from xlthermo.functions import CellError
from xlthermo.layout import LANGUAGES
from xlthermo.layout.handout import ANSWER
from xlthermo.layout.overrides import FORMER_NAMES
from xlthermo.xlsx import SavedWorkbook, conversion
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.package import OtherFormatError, Package

#: What a student's spreadsheet may save. LibreOffice converts the others for us.
OWN_FORMATS, OTHER_FORMATS = (".xlsx", ".xlsm"), (".ods", ".xls", ".xlsb")


def open_returned(path: Path) -> SavedWorkbook:
    """The workbook, converted to .xlsx if need be."""
    try:
        return SavedWorkbook.open(path)
    except OtherFormatError as other:
        if content := conversion.by_libreoffice(other.content, other.suffix):
            return conversion.restored(Package(content, str(path)), other.content, other.suffix)
        raise


class Returned:
    """The named cells of one file, and its answers."""

    def __init__(self, path: Path) -> None:
        self._engine = Engine(open_returned(path))
        self._constants: dict[str, dict[int, dict[int, Any]]] = {}
        self.file_name = unicodedata.normalize("NFC", path.name)
        package = self._engine.book.package
        parts = [
            link.part for link in package.links("").values() if link.kind == "custom-properties"
        ]
        made = {
            item.get("name"): "".join(item.itertext()) for p in parts for item in package.tree(p)
        }
        self.assignment = made.get("xlthermo.assignment", "")
        #: The languages that it may be in: some programs drop a file's properties.
        self.langs = [x for x in LANGUAGES if x == made.get("xlthermo.lang")] or list(LANGUAGES)
        self.format = made.get("xlthermo.format", "")
        self.units = made.get("xlthermo.units", "si")
        self.student, self.group = self.text("student"), self.text("group")
        #: A handout's variant is in its properties, where retyping the title block does not reach.
        self.variant = made.get("xlthermo.variant") or self.text("variant")
        #: So are the name of the file that it was handed out as, and the seed of its inputs.
        self.handout, self.seed = made.get("xlthermo.handout", ""), made.get("xlthermo.vary")

    def __contains__(self, name: str) -> bool:
        return (None, self._spelled(name)) in self._engine.book.names

    def _spelled(self, name: str) -> str:
        """`name`, or what the cell was called when an older handout was made."""
        return name if (None, name) in self._engine.book.names else FORMER_NAMES.get(name, name)

    def cell(self, name: str) -> Cell | None:
        """The cell of that name, unless it is gone."""
        name = self._spelled(name)
        gone = "#REF!" in self._engine.book.names.get((None, name), "#REF!")
        areas = None if gone else self._engine.areas(name)
        return areas[0].first if areas else None

    def answer_cell(self, name: str) -> Cell | None:
        """Where the result `name` is answered: in the Results block, or else in the working."""
        step = self.cell(name)
        block = self.cell(name + ANSWER) or (step and self._line_like(step))
        places = (block, step, self.cell(course_form(name)))
        filled = (cell for cell in places if self.value(cell) is not None)
        return next(filled, block or step)

    def value(self, cell: Cell | None, unit: str = "") -> Any:
        """A number, text, an error's code, or None for a cell that is empty or gone."""
        value = self._engine.value(cell) if cell else None
        if isinstance(value, CellError):
            return value.code
        if isinstance(value, str):
            try:  # a number typed with its unit or the wrong decimal mark is text to Excel
                return parse_quantity(value, unit, decimal_comma=True)
            except InputError:
                return value.strip() or None
        return value

    def text(self, name: str) -> str:
        """The cell as text, even if it looks like a number."""
        value = self._engine.value(cell) if (cell := self.cell(name)) else None
        return f"{value:.15g}" if isinstance(value, float) else " ".join(str(value or "").split())

    def has_formula(self, cell: Cell | None) -> bool:
        """Whether the cell holds one."""
        return bool(cell and self._engine.book.formula(cell))

    def values_with(self, cells: Mapping[str, Cell], inputs: Mapping[str, Any]) -> dict[str, Any]:
        """The values of `cells` once the named `inputs` are changed, which they then stay."""
        for name, value in inputs.items():
            if cell := self.cell(name):
                self._engine.set(cell, value)
        values = {}
        for name, cell in cells.items():
            with contextlib.suppress(UntrustedError):
                values[name] = self._engine.value(cell)
        return values

    def prepare(self, names: Iterable[str]) -> None:
        """Load the cells of that name at once: one by one, each would start a recalculation."""
        self._engine.load(cell.area for name in names if (cell := self.cell(name)))

    def _line_like(self, step: Cell) -> Cell | None:
        """The line of the Results block for `step`, in a workbook that has no name for it.

        It has no number, repeats the step's label and symbol, and has its value in the same column.
        """
        own = self._lines(step.sheet).get(step.row, {})
        words = [text for column, text in own.items() if column not in (1, step.column)]
        for sheet in dict.fromkeys([step.sheet, self._engine.book.sheet_names[0]]):
            for row, line in self._lines(sheet).items() if words else ():
                texts = [text for column, text in line.items() if column != step.column]
                if 1 not in line and texts[:1] == words[:1] and set(texts) <= set(words):
                    return Cell(sheet, row, step.column)
        return None

    def _lines(self, sheet: str) -> dict[int, dict[int, Any]]:
        """The constants of a sheet, by row and column."""
        if sheet not in self._constants:
            lines = self._constants[sheet] = {}
            for (row, column), saved in sorted(self._engine.book.sheet(sheet).cells.items()):
                if saved.value is not None and not saved.formula:
                    lines.setdefault(row, {})[column] = saved.value
        return self._constants[sheet]
