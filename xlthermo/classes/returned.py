"""A workbook that a student has returned. Its formulas are recomputed, not believed."""

import abc
import contextlib
import os
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from xlthermo.classes._roster import ANSWER_KEY, GRADEBOOK, name_of
from xlthermo.core.units import parse_quantity, read_number
from xlthermo.engine import Engine, UntrustedError
from xlthermo.errors import InputError
from xlthermo.functions import CellError
from xlthermo.layout import LANGUAGES
from xlthermo.layout.overrides import DEFINED_AS
from xlthermo.xlsx import SavedWorkbook, conversion
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.package import OtherFormatError, Package

#: What a student's spreadsheet may save. LibreOffice converts the others for us.
OWN_FORMATS, OTHER_FORMATS = (".xlsx", ".xlsm"), (".ods", ".xls", ".xlsb")

#: What Moodle's download puts before the name of a file or a folder, with the participant's number.
MOODLE_PREFIX = re.compile(r".*?_(\d+)_assign(?:submission|feedback)_file_?")

#: What may stand before the number in an answer: "q = 65", "≈65", "about 65".
_LEAD_IN = re.compile(
    r"^(?:[^\W\d][^=≈≃≅~]{0,20})?[=≈≃≅~∼]+\s*"
    r"|^(?:about|around|approx\w*|ca|circa|близько|приблизно|около|примерно|приблизительно)\.?\s*",
    re.IGNORECASE,
)


def workbooks_in(
    path: str | os.PathLike[str], skip: Iterable[str | os.PathLike[str]] = ()
) -> list[Path]:
    """A folder's workbooks; if it has none, those of its subfolders, as Moodle hands them over.

    The answer key, the gradebook and lock files are left out, as are the files and the subfolders
    in `skip`. A `path` that is no folder stands for itself.
    """
    folder, unwanted = Path(path), {Path(x).resolve() for x in skip}
    if not folder.is_dir():
        return [folder]

    def is_work(file: Path) -> bool:
        is_ours = file.name.startswith(("~$", ".", f"{ANSWER_KEY}.", f"{GRADEBOOK}."))
        is_workbook = file.suffix.lower() in OWN_FORMATS + OTHER_FORMATS
        return is_workbook and not is_ours and file.resolve() not in unwanted

    below = (file for file in folder.glob("*/*") if file.parent.resolve() not in unwanted)
    found = sorted(filter(is_work, folder.iterdir())) or sorted(filter(is_work, below))
    if not found:
        raise InputError(f"{folder} holds no workbook")
    return found


def open_returned(path: Path) -> SavedWorkbook:
    """The workbook, converted to .xlsx if need be."""
    try:
        return SavedWorkbook.open(path)
    except OtherFormatError as other:
        if content := conversion.by_libreoffice(other.content, other.suffix):
            return conversion.restored(Package(content, str(path)), other.content, other.suffix)
        raise


def properties_of(package: Package) -> dict[str, str]:
    """The document properties that xlthermo gave a file, without their common prefix."""
    parts = [link.part for link in package.links("").values() if link.kind == "custom-properties"]
    return {
        name.removeprefix("xlthermo."): "".join(item.itertext())
        for part in parts
        for item in package.tree(part)
        if (name := item.get("name", "")).startswith("xlthermo.")
    }


class Returned(abc.ABC):
    """One student's file. A subclass knows where the quantities of its assignment stand in it."""

    def __init__(self, path: Path) -> None:
        self.engine = Engine(open_returned(path))
        self.file_name = MOODLE_PREFIX.sub("", unicodedata.normalize("NFC", name_of(path)), 1)
        self.properties = made = properties_of(self.engine.book.package)
        self.assignment, self.units = made.get("assignment", ""), made.get("units", "si")
        #: The languages that it may be in: some programs drop a file's properties.
        self.langs = [x for x in LANGUAGES if x == made.get("lang")] or list(LANGUAGES)
        self.student, self.group = made.get("student", ""), made.get("group", "")
        #: A handout's variant is in its properties, where retyping the title block does not reach.
        self.variant = made.get("variant", "")
        #: So are the name of the file that it was handed out as, and the seed of its inputs.
        self.handout, self.seed = made.get("handout", ""), made.get("vary")
        #: The inputs that its assignment has gained since it was handed out.
        self.lacking: tuple[str, ...] = ()

    @abc.abstractmethod
    def __contains__(self, name: str) -> bool:
        """Whether the file has, or once had, a cell for that quantity."""

    @abc.abstractmethod
    def cell(self, name: str) -> Cell | None:
        """The cell of a quantity, unless it is gone."""

    def is_asked(self, name: str) -> bool:
        """Whether the handout asked for that result."""
        return True

    def answer_cells(self, names: Collection[str]) -> dict[str, Cell | None]:
        """Where each of the results is answered."""
        self.prepare(names)
        return {name: self.cell(name) for name in names}

    def named(self, name: str) -> Cell | None:
        """The first cell of a defined name, unless the name or the cell is gone."""
        if (None, name.lower()) not in self.engine.book.names:
            name = DEFINED_AS.get(name, name)  # older handouts have the name itself
        if "#REF!" in self.engine.book.names.get((None, name.lower()), "#REF!"):
            return None
        areas = self.engine.areas(name)
        return areas[0].first if areas else None

    def value(self, cell: Cell | None, unit: str = "") -> Any:
        """A number, text, an error's code, or None for a cell that is empty or gone."""
        value = self.engine.value(cell) if cell else None
        if isinstance(value, CellError):
            return value.code
        if isinstance(value, str):
            # A number with its unit, the wrong decimal mark or an "about" is text to Excel.
            with contextlib.suppress(InputError):
                return self.number_in(_LEAD_IN.sub("", value.strip()), unit)
            return value.strip() or None
        return value

    def number_in(self, text: str, unit: str) -> float:
        """The number in `text`, converted to `unit` if it has another. Or else an `InputError`."""
        try:
            return parse_quantity(text, unit, decimal_comma=True)
        except InputError:
            if unit:
                raise
            return read_number(text, decimal_comma=True)[0]  # there is no unit to convert it to

    def text(self, name: str) -> str:
        """The cell as text, even if it looks like a number."""
        value = self.engine.value(cell) if (cell := self.cell(name)) else None
        return f"{value:.15g}" if isinstance(value, float) else " ".join(str(value or "").split())

    def has_formula(self, cell: Cell | None) -> bool:
        """Whether the cell holds one."""
        return bool(cell and self.engine.book.formula(cell))

    def values_with(self, cells: Mapping[str, Cell], inputs: Mapping[str, Any]) -> dict[str, Any]:
        """The values of `cells` once the named `inputs` are changed, which they then stay."""
        for name, value in inputs.items():
            if cell := self.cell(name):
                self.engine.set(cell, value)
        values = {}
        for name, cell in cells.items():
            with contextlib.suppress(UntrustedError):
                values[name] = self.engine.value(cell)
        return values

    def try_out(self, name: str, changes: Mapping[str, float]) -> float | None:
        """The number that a quantity comes to if some typed cells hold others for a moment."""
        places = {cell: x for key, x in changes.items() if (cell := self.cell(key))}
        target = self.cell(name)
        if not target or len(places) < len(changes) or any(map(self.has_formula, places)):
            return None
        try:
            for cell, value in places.items():
                self.engine.set(cell, value)
            found = self.engine.value(target)
            return found if isinstance(found, float) else None
        except UntrustedError:
            return None
        finally:
            for cell in places:
                self.engine.reset(cell)

    def prepare(self, names: Iterable[str]) -> None:
        """Load the cells of that name at once: one by one, each would start a recalculation."""
        self.engine.load(cell.area for name in names if (cell := self.cell(name)))
