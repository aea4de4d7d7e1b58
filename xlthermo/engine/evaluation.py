"""A saved workbook that can be changed and recomputed without Excel."""

import os
from collections.abc import Iterable
from typing import NamedTuple

from xlthermo.engine import lookup
from xlthermo.engine.calculator import Calculator
from xlthermo.engine.dependants import dependants
from xlthermo.engine.shapes import Shapes
from xlthermo.engine.stored import StoredValues, has_stored_value
from xlthermo.engine.syntax import UnsupportedError
from xlthermo.engine.values import NO_ARRAY, Function, cell_value
from xlthermo.errors import InputError
from xlthermo.xlsx import Formula, SavedWorkbook, Value
from xlthermo.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area, Cell, whole_sheet

_MOST_RESIZINGS = 50


class UntrustedError(InputError):
    """The engine cannot be trusted on a cell that is needed. The message names the cause's cell."""


class Fault(NamedTuple):
    """Why a cell cannot be evaluated: `cell` is the one at fault, itself or one that feeds it."""

    cell: Cell
    reason: str

    def __str__(self) -> str:
        return f"{self.cell} {self.reason}"


class Engine:
    """A workbook in memory. Only the cells that feed what is asked for are ever loaded.

    A reference is a `Cell`, or a text such as "B2", "Sheet!B2" or a defined name. "B2" lies on
    `sheet`, which is the active one at first. With `shortcut`, a LAMBDA of ours that nobody has
    edited runs as the Python function.
    """

    def __init__(
        self, book: SavedWorkbook, sheet: str | None = None, *, shortcut: bool = True
    ) -> None:
        self.book, self.sheet = book, book.find_sheet(sheet)
        #: The areas in the file of the dynamic arrays whose size has changed.
        self.resized: dict[Formula, Area] = {}
        self._shapes = Shapes(book, shortcut=shortcut)
        self.calculator = Calculator(book, self._shapes)
        self.stored = StoredValues(book, self._shapes)
        self._wanted: dict[Area, None] = {}
        self._added: dict[str, Cell] = {}
        self._blocked: dict[Cell, str] = {}
        self._refused: dict[Cell, str] = {}
        self._vetted = 0  # the number of loaded formulas for which those were found
        self._faults: dict[Cell, Fault] | None = None
        self._stale = self._wants_all = False

    @classmethod
    def open(
        cls,
        source: str | os.PathLike[str] | bytes,
        sheet: str | None = None,
        *,
        shortcut: bool = True,
    ) -> "Engine":
        """The engine for a file, or for the bytes of one."""
        return cls(SavedWorkbook.open(source), sheet, shortcut=shortcut)

    @property
    def inputs(self) -> dict[Cell, Value]:
        """The values that have been `set`."""
        return self.calculator.inputs

    def areas(self, reference: str) -> list[Area] | None:
        """The areas that `reference` names, or None if it is a constant or a formula."""
        resolved = lookup.meaning(self.book, reference, self.sheet)
        if resolved.fault or resolved.unknown:
            raise lookup.refusal(self.book, reference, self.sheet, resolved)
        return lookup.areas_of(resolved)

    def cell(self, reference: str | Cell) -> Cell:
        """The one cell that `reference` names."""
        if isinstance(reference, Cell):
            return reference
        areas = self.areas(reference)
        if not areas or areas[1:] or areas[0].size > 1:
            raise InputError(f"{reference} must be one cell")
        return areas[0].first

    def set(self, reference: str | Cell, value: Value) -> None:
        """Put `value` into a cell, in place of its value or formula. The file stays as it is."""
        self.calculator.set(
            self.cell(reference), value if type(value) is float else cell_value(value)
        )
        self._faults, self._stale = None, True

    def value(self, reference: str | Cell) -> Value:
        """The recomputed value of a cell. If that cannot be trusted, raises `UntrustedError`."""
        cell = self.cell(reference)
        self.load([cell.area])
        if fault := self.faults().get(cell):
            raise UntrustedError(str(fault))
        return self.read([cell])[0]

    def load(self, areas: Iterable[Area]) -> None:
        """Make the cells of `areas` ready for `read`."""
        if new := [area for area in areas if area not in self._wanted]:
            self._wanted.update(dict.fromkeys(new))
            self.calculator.load(new)
            self._faults, self._stale = None, True

    def load_all(self) -> None:
        """Make every cell ready for `read`."""
        self._wants_all = True
        self.calculator.load_all()
        self._faults, self._stale = None, True

    def add(self, formula: str) -> Cell:
        """Load a formula that is in no cell. The result stands for it in `faults`."""
        if formula not in self._added:
            try:
                self._added[formula] = self.calculator.add(formula, self.sheet)
            except UnsupportedError as error:
                raise UntrustedError(f"{formula} {error}") from None
            self._faults, self._stale = None, True
        return self._added[formula]

    def read(self, cells: Iterable[Cell]) -> list[Value]:
        """The values of loaded cells, quickly. `faults` says which of them mean nothing."""
        if self._stale:
            self._settle()
        return self.calculator.read(cells)

    def compute(self, formula: str) -> list[Value]:
        """The values of a formula that is in no cell, row by row."""
        holder = self.add(formula)
        self.read(())
        values = self.calculator.array(holder).filled()
        return [NO_ARRAY if type(value) is Function else value for value in values]

    def reset(self, cell: Cell) -> None:
        """Give a cell that has no formula its value from the file again."""
        self.set(cell, self.book.stored(cell))

    def faults(self, more: dict[Cell, str] | None = None) -> dict[Cell, Fault]:
        """Each loaded cell that cannot be evaluated, or depends on one that cannot or on `more`."""
        self.read(())
        if more:
            return self._spread({**more, **self._own_faults()})
        if self._faults is None:
            self._faults = self._spread(self._own_faults())
        return self._faults

    def notes(self) -> list[str]:
        """What a user should know of how the loaded cells get their values."""
        self.faults()
        cells = self.calculator.formulas if self._shapes.borrows else ()
        formulas = set(map(self.calculator.resolved, cells))
        links = sorted({link for formula in formulas for link in formula.links})
        notes = {
            "took the values that the file caches for links to {}; opened no other file": links,
            "computed the macros {} with our own functions, which reproduce their stored values; "
            "no macro was run": sorted(self.stored.used),
        }
        return [note.format(", ".join(names)) for note, names in notes.items() if names]

    def _own_faults(self) -> dict[Cell, str]:
        faults = {**self.calculator.faults(), **self._blocked}
        for key, why in self.calculator.cells.guesses.items():
            if not has_stored_value(self.book, cell := self.calculator.cells.cell(key)):
                faults.setdefault(cell, why)
        count = len(self.calculator.formulas)
        if self._shapes.borrows and count != self._vetted:
            self._refused, self._vetted = self.stored.refusals(self.calculator.formulas), count
        return faults | {x: why for x, why in self._refused.items() if x not in self.inputs}

    def _spread(self, reasons: dict[Cell, str]) -> dict[Cell, Fault]:
        if not reasons:
            return {}
        causes = dependants(self.calculator.all_reads(), sorted(reasons))
        return {cell: Fault(cause, reasons[cause]) for cell, cause in causes.items()}

    def _settle(self) -> None:
        """Give the dynamic arrays the areas that they now need."""
        self._stale = False
        for _ in range(_MOST_RESIZINGS if self.calculator.spills else 0):
            self._blocked.clear()
            spills = self.calculator.misfits()
            untrusted = self._spread(self.calculator.faults()) if spills else {}
            moved = [
                f for f, area in spills if f.origin not in untrusted and self._respill(f, area)
            ]
            if not moved:
                return
            self._reload()
            unsettled = [f.origin for f in moved]
        if self.calculator.spills:
            self._blocked.update(dict.fromkeys(unsettled, "spills to a size that does not settle"))

    def _respill(self, formula: Formula, area: Area) -> bool:
        """Give a dynamic array a new area, unless something is in the way."""
        sheet, old = self.book.sheet(area.sheet), formula.area
        assert old
        if area.size > LAST_ROW:
            limit = f"over {LAST_ROW:,} cells, which is the limit"
            self._blocked[formula.origin] = f"would spill into {area.address}: {limit}"
            return False
        fits = area.overlap(whole_sheet(area.sheet)) == area
        if not fits:
            limit = f"a sheet's limit of {LAST_ROW:,} rows and {LAST_COLUMN:,} columns"
            self._blocked[formula.origin] = f"would spill beyond {limit} (#SPILL!)"
            return False
        if any(self._is_taken(cell) for cell in area.cells() if not old.holds(cell)):
            self._blocked[formula.origin] = f"cannot spill into {area.address} (#SPILL!)"
            return False
        self.resized.setdefault(formula, old)
        sheet.cover(old, None)
        for cell in old.cells():
            if not area.holds(cell):
                sheet.cells[cell.row, cell.column].value = None
        sheet.cover(area, formula)
        formula.area = area
        return True

    def _is_taken(self, cell: Cell) -> bool:
        return (
            bool(self.book.formula(cell))
            or self.inputs.get(cell, self.book.stored(cell)) is not None
        )

    def _reload(self) -> None:
        inputs, self.calculator = self.inputs, Calculator(self.book, self._shapes)
        for cell, value in inputs.items():
            self.calculator.set(cell, value)
        if self._wants_all:
            self.calculator.load_all()
        self.calculator.load(self._wanted)
        self._added = {text: self.calculator.add(text, self.sheet) for text in self._added}
