"""From the names and addresses that a lecturer types to cells, and back."""

import contextlib
import re

from xlthermo.engine import Engine
from xlthermo.errors import InputError
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell, area_at
from xlthermo.xlsx.editor import Editor

#: The most cells that one input or answer may span.
MOST_CELLS = 500
_LIVE_SEEKS = "Live seeks"

_ADDRESS = re.compile(
    r"\$?[A-Z]{1,3}\$?[1-9]\d{0,6}(:\$?[A-Z]{1,3}\$?[1-9]\d{0,6})?", re.IGNORECASE
)
#: The formula of a defined name that is just a range.
PLAIN_RANGE = re.compile(r"(?:'(?:[^']|'')+'|[^\W][\w.]*)![$A-Z\d:]+")


def tool_sheets(book: SavedWorkbook) -> list[str]:
    """The sheets that xlthermo has added: its studies, its Solver model and its live seeks."""
    marked = {sheet for sheet, name in book.names if name.startswith("xlthermo_")}
    return [sheet for sheet in book.sheet_names if sheet in marked or sheet == _LIVE_SEEKS]


def study_sheets(book: SavedWorkbook) -> list[str]:
    """Those of them whose numbers are stored, and so hold only for the inputs as they were."""
    marked = {sheet for sheet, name in book.names if name.startswith("xlthermo_study")}
    return [sheet for sheet in book.sheet_names if sheet in marked]


class References:
    """Those of one workbook, whose sheet `settings` is no part of the assignment."""

    def __init__(self, book: SavedWorkbook, settings: str | None) -> None:
        self._book = book
        self._sheets = [sheet for sheet in book.sheet_names if sheet != settings]
        if not self._sheets:
            raise InputError(f"{book.package.label} has no sheet but its settings")
        self._engine = Engine(book)
        #: The defined name of each cell that has one, as the workbook spells it.
        self.names: dict[Cell, str] = {}
        for name in Editor(book).names():
            is_own = not (name.hidden or name.name.lower().startswith(("_xl", "solver_")))
            if is_own and name.sheet is None and PLAIN_RANGE.fullmatch(name.formula):
                with contextlib.suppress(InputError):
                    self.names.setdefault(self._engine.cell(name.name), name.name)

    def name_of(self, cell: Cell) -> str:
        """Its defined name, or else its address."""
        return self.names.get(cell, str(cell))

    def cells(self, reference: str) -> list[Cell]:
        """Those that a defined name or an address stands for."""
        reference = reference.strip().removeprefix("=")
        self._engine.sheet = self._home(reference)
        areas = self._engine.areas(reference)
        if not areas:
            raise InputError(f"{reference} is a formula or a constant, and must be a cell")
        if sum(area.size for area in areas) > MOST_CELLS:
            raise InputError(f"{reference} has over {MOST_CELLS} cells, which is the limit")
        if any(area.sheet not in self._sheets for area in areas):
            raise InputError(f"{reference} is on the sheet of settings, which students never get")
        return [cell for area in areas for cell in area.cells()]

    def filled(self, cells: list[Cell]) -> list[Cell]:
        """Those of `cells` that hold something."""
        return [x for x in cells if self._book.formula(x) or self._book.stored(x) is not None]

    def _home(self, reference: str) -> str:
        """The sheet that a bare address, or a name that belongs to one sheet, is meant on."""
        book = self._book
        if _ADDRESS.fullmatch(reference):
            firsts = [area_at(sheet, reference.upper()).first for sheet in self._sheets]
            homes = [cell.sheet for cell in self.filled(firsts)]
        elif (None, reference.lower()) in book.names:
            homes = []
        else:
            homes = [sheet for sheet in self._sheets if (sheet, reference.lower()) in book.names]
        if book.active_sheet in (homes or self._sheets):
            return book.active_sheet
        if homes[1:]:
            raise InputError(
                f"{reference} could be on {' or '.join(homes)}: write it with its sheet, "
                f"as in {homes[0]}!{reference}"
            )
        return (homes or self._sheets)[0]
