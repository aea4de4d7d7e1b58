"""A saved workbook's sheets, names and tables. A sheet is read when it is first needed."""

import contextlib
import functools
import os
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element
from xml.parsers.expat import ExpatError

from xlthermo.errors import InputError, UnknownNameError
from xlthermo.xlsx.addresses import Area, Cell, area_at
from xlthermo.xlsx.links import LinkedBook, linked_book
from xlthermo.xlsx.macros import vba_functions
from xlthermo.xlsx.package import Package
from xlthermo.xlsx.reading import SheetReader, read_strings
from xlthermo.xlsx.sheet import (
    TRUE,
    Formula,
    SavedSheet,
    Value,
    unescaped,
)

#: The hidden name of the rows that list a workbook's live seeks.
LIVE_SEEKS = "xlthermo_live_seeks"


@dataclass(frozen=True)
class ExcelTable:
    """An Excel table. `area` includes its `header_rows` and `total_rows`."""

    name: str
    area: Area
    columns: tuple[str, ...]
    header_rows: int
    total_rows: int


class SavedWorkbook:
    """What a file holds. `sheet_names` are its worksheets, in order.

    `names` maps (sheet or None, name in lower case) to the name's formula. `macro_names` are
    those, in capitals, that only stand for a macro. `iteration_tolerance` is None unless circular
    references are to be iterated.
    """

    def __init__(self, package: Package) -> None:
        self.package = package
        self._links = package.links(package.main_part)
        self._sheets: dict[str, SavedSheet] = {}
        root = package.tree(package.main_part)
        tabs = root.findall("{*}sheets/{*}sheet")
        titles = [unescaped(tab.get("name", "")) for tab in tabs]
        self.parts: dict[str, str] = {}
        for title, tab in zip(titles, tabs, strict=True):
            link = self._links.get(_link_id(tab))
            if link and link.kind == "worksheet":
                self.parts[title] = link.part
        if not self.parts:
            raise package.refusal("it has no worksheet")
        self.sheet_names = list(self.parts)
        self._spelled = {name.lower(): name for name in self.sheet_names}
        by_index: dict[str | None, str] = {str(i): title for i, title in enumerate(titles)}
        defined = root.findall("{*}definedNames/{*}definedName")
        self.names = {
            (by_index.get(item.get("localSheetId")), item.get("name", "").lower()): item.text or ""
            for item in defined
        }
        self.macro_names = {
            item.get("name", "").upper()
            for item in defined
            if any(item.get(mark) in TRUE for mark in ("function", "vbProcedure"))
        }
        self._outside = [
            self._links.get(_link_id(item))
            for item in root.iterfind("{*}externalReferences/{*}externalReference")
        ]
        self._linked: dict[str, LinkedBook] = {}
        options = {
            key: value
            for path in ("{*}workbookPr", "{*}calcPr", "{*}bookViews/{*}workbookView")
            for item in root.findall(path)[:1]
            for key, value in item.items()
        }
        active = by_index.get(options.get("activeTab", "0"), "")
        self.active_sheet = active if active in self.parts else self.sheet_names[0]
        self.dates_from_1904 = options.get("date1904") in TRUE
        self.recalculates_on_load = options.get("fullCalcOnLoad") in TRUE
        #: Whether the file says that every stored value was up to date when it was saved.
        self.is_fully_calculated = (
            root.find("{*}calcPr") is not None
            and not self.recalculates_on_load
            and options.get("calcMode", "auto") == "auto"
            and options.get("calcCompleted", "1") in TRUE
        )
        self.rounds_as_displayed = options.get("fullPrecision", "1") not in TRUE
        self.iteration_tolerance: float | None = None
        if options.get("iterate") in TRUE:
            with self._reading(package.main_part):
                self.iteration_tolerance = float(options.get("iterateDelta", 0.001))

    @classmethod
    def open(cls, source: str | os.PathLike[str] | bytes) -> "SavedWorkbook":
        """The workbook in a file, or in the bytes of one."""
        return cls(Package(source) if isinstance(source, bytes) else Package.open(source))

    def spelled(self, sheet: str) -> str | None:
        """The workbook's own spelling of a sheet's name, if it has that sheet."""
        return self._spelled.get(sheet.lower())

    def find_sheet(self, sheet: str | None) -> str:
        """The sheet that a user names, or else the active one."""
        found = self.active_sheet if sheet is None else self.spelled(sheet)
        if found is None:
            raise UnknownNameError.among("sheet", sheet, self.sheet_names)
        return found

    def sheet(self, name: str) -> SavedSheet:
        """A worksheet, or the cached cells of one that `linked` has given."""
        if name not in self._sheets:
            self._sheets[name] = self.read_sheet(name, self.package.xml(self.parts[name]))
        return self._sheets[name]

    def read_sheet(self, name: str, xml: bytes) -> SavedSheet:
        """The cells in `xml`, which is a worksheet of this workbook or an edited copy of one."""
        with self._reading(f"sheet {name}"):
            return SheetReader(name, lambda: self._strings, self._serial).read(xml)

    def linked(self, number: int) -> LinkedBook | None:
        """The workbook that formulas call `[number]`."""
        prefix = f"[{number}]"
        link = self._outside[number - 1] if 0 < number <= len(self._outside) else None
        if link and prefix not in self._linked and link.part in self.package:
            with self._reading(link.part):
                self._linked[prefix] = linked_book(self.package, link.part, prefix)
            self._sheets.update(self._linked[prefix].sheets)
        return self._linked.get(prefix)

    def merged_range(self, cell: Cell) -> Area | None:
        """The merged range that holds `cell`. Only its first cell can be seen."""
        return next((area for area in self.sheet(cell.sheet).merged if area.holds(cell)), None)

    def is_locked(self, cell: Cell) -> bool:
        """Whether the protection of its sheet keeps `cell` from being changed."""
        sheet = self.sheet(cell.sheet)
        if not sheet.is_protected or any(area.holds(cell) for area in sheet.editable):
            return False
        return sheet.style(cell.row, cell.column) not in self._unlocked_styles

    def stored(self, cell: Cell) -> Value:
        """The value that the file holds for `cell`."""
        saved = self.sheet(cell.sheet).cells.get((cell.row, cell.column))
        return saved.value if saved else None

    def formula(self, cell: Cell) -> Formula | None:
        """The formula that fills `cell`."""
        saved = self.sheet(cell.sheet).cells.get((cell.row, cell.column))
        return saved.formula if saved else None

    def names_of(self, sheet: str | None) -> dict[str, str]:
        """The names that belong to `sheet`, or with None to the workbook, and their formulas."""
        return {name: text for (scope, name), text in self.names.items() if scope == sheet}

    @property
    def has_live_seeks(self) -> bool:
        """Whether it lists cells that stay solved. This answers without loading what reads them."""
        return (None, LIVE_SEEKS) in self.names

    @functools.cached_property
    def tables(self) -> dict[str, ExcelTable]:
        """The tables by their names in lower case."""
        tables = [
            self._table(sheet, link.part)
            for sheet, part in self.parts.items()
            for link in self.package.links(part).values()
            if link.kind == "table"
        ]
        return {table.name.lower(): table for table in tables}

    @functools.cached_property
    def vba_functions(self) -> frozenset[str] | None:
        """The names of the functions in its macros, in capitals. None if they cannot be read."""
        parts = [link.part for link in self._links.values() if link.kind == "vbaProject"]
        return vba_functions(self.package.read(parts[0])) if parts else frozenset()

    @functools.cached_property
    def _unlocked_styles(self) -> set[int]:
        parts = [link.part for link in self._links.values() if link.kind == "styles"]
        styles = self.package.tree(parts[0]).findall("{*}cellXfs/{*}xf") if parts else []
        return {
            number
            for number, style in enumerate(styles)
            for protection in style.iterfind("{*}protection")
            if protection.get("locked", "1") not in TRUE
        }

    @contextlib.contextmanager
    def _reading(self, what: str) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (ExpatError, ValueError, LookupError) as error:
            raise self.package.refusal(f"it is damaged ({what}: {error})") from error

    @functools.cached_property
    def _strings(self) -> list[str]:
        parts = [link.part for link in self._links.values() if link.kind == "sharedStrings"]
        return read_strings(self.package.xml(parts[0])) if parts else []

    def _serial(self, text: str) -> float:
        """A date or a time that is stored in ISO form, as Excel's number."""
        from openpyxl.utils import datetime as dates

        epoch = dates.MAC_EPOCH if self.dates_from_1904 else dates.WINDOWS_EPOCH
        return float(dates.to_excel(dates.from_ISO8601(text), epoch))  # type: ignore[no-untyped-call]

    def _table(self, sheet: str, part: str) -> ExcelTable:
        root = self.package.tree(part)
        columns = root.iterfind("{*}tableColumns/{*}tableColumn")
        with self._reading(part):
            return ExcelTable(
                root.get("displayName") or root.get("name", ""),
                area_at(sheet, root.get("ref", "")),
                tuple(unescaped(column.get("name", "")).lower() for column in columns),
                int(root.get("headerRowCount", "1")),
                int(root.get("totalsRowCount", "0")),
            )


def _link_id(item: Element) -> str:
    return next((value for key, value in item.items() if key.endswith("}id")), "")
