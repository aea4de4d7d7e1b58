"""The lines in which a sheet states its study, and reading them back from a saved workbook.

Each line has a role, a reference and a setting. A reference is a real formula, so it follows its
cells: `=Pipes!$B$2` for one, and `=COUNTA(Pipes!$B$2:$B$9)` for several. Three names that belong to
the sheet mark the three columns, and so follow inserted rows and columns.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlthermo.core.units import parse_quantity
from xlthermo.engine import Engine
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.solving import EngineSheet
from xlthermo.solving.sheet import flat
from xlthermo.studies.freshness import Check
from xlthermo.studies.model import MARK
from xlthermo.studies.page import Block
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.captions import Captions
from xlthermo.xlsx.editor.cells import moved
from xlthermo.xlsx.number_formats import is_percent

#: The names of a study's sheet. The first holds its kind as text; the others are ranges.
KIND, ROLES, REFERENCES, SETTINGS = MARK, f"{MARK}_roles", f"{MARK}_cells", f"{MARK}_settings"
#: On a study's further sheet, a cell of its first.
PART_OF = f"{MARK}_part_of"

_LONGEST_ROLE = 30  # characters; a longer text is a note
_WRAPPED = re.compile(r"(?:_xlfn\.)?(?:COUNTA|SINGLE)\((.*)\)", re.IGNORECASE)


@dataclass(frozen=True)
class Cells:
    """A setting that is read from the user's cells, or from a formula on them."""

    reference: str


@dataclass(frozen=True)
class Line:
    """One line of a statement, such as `Line("Vary", "price", "20 to 60 step 5")`.

    A setting may be a `Block` of the study's own sheet. It is read back as a tuple of its values.
    `words` describe a line that has no reference, or whose cell's caption would mislead. `checks`
    watch what the line stands for and no cell holds.
    """

    role: str
    reference: str = ""
    setting: str | float | Cells | Block | tuple[Value, ...] = ""
    words: str = ""
    checks: tuple[Check, ...] = ()

    @property
    def text(self) -> str:
        """The setting as it would be typed on the command line."""
        setting = self.setting
        if isinstance(setting, tuple):
            if len(setting) != 1:
                raise InputError(f"the line {self.role!r} takes one value, not {len(setting)}")
            return typed(setting[0])
        return setting.reference if isinstance(setting, Cells) else typed(setting)

    @property
    def number(self) -> float:
        """The setting, which must be one."""
        try:
            return parse_quantity(self.text, "")
        except InputError:
            raise InputError(f"the line {self.role!r} needs a number, not {self.text!r}") from None

    @property
    def whole_number(self) -> int:
        """The setting, which must be one."""
        if not re.fullmatch(r"\d{1,15}", self.text):
            raise InputError(f"the line {self.role!r} needs a whole number, not {self.text!r}")
        return int(self.text)


def typed(value: object) -> str:
    """A value as a user would type it, with every digit that it has."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value).upper() if isinstance(value, bool) else "" if value is None else str(value)


def with_roles(lines: Sequence[Line], roles: Sequence[str]) -> list[Line]:
    """`lines` with each role spelled as in `roles`. Any other role is an error."""
    spelled = {role.casefold(): role for role in roles}
    for line in lines:
        if line.role.casefold() not in spelled:
            raise UnknownNameError.among("role", line.role, roles)
    return [replace(line, role=spelled[line.role.casefold()]) for line in lines]


def kind_of(book: SavedWorkbook, sheet: str) -> str:
    """The kind of study that `sheet` states; empty if it states none."""
    return book.names_of(sheet).get(KIND, "").strip('"')


def further_sheets(book: SavedWorkbook, sheet: str) -> list[str]:
    """The other sheets of the study that `sheet` states."""
    engine = Engine(book, sheet)
    parts = {name: book.names_of(name).get(PART_OF, "#REF!") for name in book.sheet_names}
    found = {name: engine.areas(text) for name, text in parts.items() if "#REF!" not in text}
    return [name for name, areas in found.items() if areas and areas[0].sheet == sheet]


def read_lines(book: SavedWorkbook, sheet: str) -> list[Line]:
    """The statement on `sheet`, as the user has left it."""
    reader = _Reader(book, sheet)
    roles, references, settings = map(reader.marked, (ROLES, REFERENCES, SETTINGS))
    lines = []
    for row in range(roles.top + 1, roles.bottom + 1):  # below the headings
        role = " ".join(typed(book.stored(Cell(sheet, row, roles.left))).split()).rstrip(":")
        if 0 < len(role) <= _LONGEST_ROLE:
            reference = reader.reference(Cell(sheet, row, references.left))
            setting = reader.setting(Cell(sheet, row, settings.left))
            words = typed(book.stored(Cell(sheet, row, roles.left + 1)))
            lines.append(Line(role, reference, setting, words))
    return lines


class _Reader:
    def __init__(self, book: SavedWorkbook, sheet: str) -> None:
        self.book, self.name = book, sheet
        self.sheet, self.captions = EngineSheet(Engine(book, sheet)), Captions(book)

    def marked(self, name: str) -> Area:
        text = self.book.names_of(self.name).get(name, "#REF!")
        areas = None if "#REF!" in text else self.sheet.areas(text)
        if not areas:
            raise InputError("the rows or columns that state the study were deleted")
        return areas[0]

    def reference(self, cell: Cell) -> str:
        """What the cell's formula refers to, or the reference that it holds as text."""
        if text := self._formula(cell):
            return text
        value = self.book.stored(cell)
        if value is not None and not isinstance(value, str):
            raise InputError(f"{cell.address} must refer to a cell: type = and click the cell")
        return (value or "").strip().removeprefix("=")

    def setting(self, cell: Cell) -> str | float | Cells | tuple[Value, ...]:
        text, value = self._formula(cell), self.book.stored(cell)
        if not text:
            if type(value) is not float:
                return typed(value).strip()
            # Excel turns a typed "2%" into 0.02, which is not the same spread.
            return (
                f"{100 * value:.15g}%" if is_percent(self.captions.number_format(cell)) else value
            )
        areas = self.sheet.areas(text)
        if areas and all(area.sheet == self.name for area in areas):
            self.sheet.verify(areas)  # these cells are about to be replaced
            return tuple(flat(self.sheet.read(areas)))
        return Cells(text)

    def _formula(self, cell: Cell) -> str:
        formula = self.book.formula(cell)
        if formula is None:
            return ""
        text = (formula.text if formula.area else moved(formula, cell)).strip().removeprefix("+")
        if "#REF!" in text.upper():
            raise InputError(f"{cell.address} refers to cells that were deleted")
        if wrapped := _WRAPPED.fullmatch(text):
            text = wrapped[1]
        return re.sub(r"""('(?:[^']|'')*'|"[^"]*")|\$""", lambda match: match[1] or "", text)
