"""A sheet that Excel itself recalculates."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, reduce
from typing import Any

from xlthermo.engine import Engine
from xlthermo.engine.trust import shown
from xlthermo.errors import InputError
from xlthermo.excel import editing, work
from xlthermo.excel.dialogs import LONGEST_TEXT, on_mac, run_macro
from xlthermo.excel.live import native
from xlthermo.solving import EngineSheet, Term
from xlthermo.solving.sheet import Structure
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Area, Cell, area_at
from xlthermo.xlsx.anchoring import anchored, sheet_prefix, unquoted
from xlthermo.xlsx.editor import Name

_CELL = r"\$?[A-Z]{1,3}\$?[1-9]\d*"
_AREA = re.compile(rf"(?:('(?:[^']|'')+'|[\w.]+)!)?({_CELL}(?::{_CELL})?)", re.IGNORECASE)
_UNION = re.compile(rf"{_AREA.pattern}(?:,{_AREA.pattern})*", re.IGNORECASE)
#: One call for this many cells is quicker than a few calls for single ones.
_CHEAP_BLOCK = 400
#: A round trip to Excel takes about as long as this many operations take in the engine.
_EFFORT = 5000
#: Stands for a moment for a formula that is too long for Excel's Evaluate.
_LONG_FORMULA = "xlthermo_formula"


class LiveSheet:
    """The `Sheet` of one sheet of an xlwings Book. What it overwrites goes into the journal.

    `copy` is the same sheet in a saved copy. It tells what refers to what, never a value.
    """

    def __init__(self, book: Any, name: str, copy: EngineSheet | None = None) -> None:
        self.book, self.name, self.copy = book, name, copy
        self._sheet = book.sheets[name]
        self._noted: set[Cell] = set()
        self._marks: list[int] = []
        self._ranges: dict[Area, Any] = {}
        self._formulas: dict[Area, list[Cell]] = {}

    def names(self, sheet: str) -> dict[str, str]:
        """The names that belong to `sheet`, in lower case, with their formulas."""
        if self.copy:
            return self.copy.engine.book.names_of(sheet)
        return {
            name.name.rpartition("!")[2].lower(): name.refers_to.removeprefix("=")
            for name in self.book.sheets[sheet].names
        }

    def areas(self, reference: str) -> list[Area] | None:
        if self.copy:
            try:
                return self.copy.areas(reference)
            except InputError:
                if re.fullmatch(
                    r"[\w.!$:' ]+", reference
                ):  # a slip, not a formula beyond the engine
                    raise
        text = self._meanings.get(reference.rpartition("!")[2].lower(), reference)
        if not _UNION.fullmatch(text):
            return None
        return [area_at(self._spelled(sheet), address) for sheet, address in _AREA.findall(text)]

    def formula_cells(self, area: Area) -> list[Cell]:
        if self.copy:  # which also knows the cells that a formula spills into
            return self.copy.formula_cells(area)
        if area not in self._formulas:
            pairs = zip(area.cells(), native.flattened(self._range(area).formula), strict=True)
            self._formulas[area] = [cell for cell, text in pairs if str(text).startswith("=")]
        return self._formulas[area]

    def merged_areas(self, area: Area) -> list[Area]:
        if self.copy:
            return self.copy.merged_areas(area)
        if native.flag(self._range(area), "merge_cells") is False:
            return []
        merged = (self._range(cell.area).merge_area.address for cell in area.cells())
        return [x for x in (area_at(area.sheet, address) for address in merged) if x.size > 1]

    def locked_cells(self, area: Area) -> list[Cell]:
        if self.copy:
            return self.copy.locked_cells(area)
        if not native.flag(self.book.sheets[area.sheet], "protect_contents"):
            return []
        return [cell for cell in area.cells() if native.flag(self._range(cell.area), "locked")]

    def depends(self, terms: Sequence[Term], cells: Collection[Cell]) -> list[bool]:
        return [answer is not False for answer in self.dependence(terms, cells)]

    def dependence(self, terms: Sequence[Term], cells: Collection[Cell]) -> list[bool | None]:
        """As `depends`, but None where it is not known."""
        if self.copy:
            with suppress(InputError):
                traced = self.copy.depends(terms, cells)
                # A function that the engine does not know may read cells that it is not given.
                return [
                    found or (None if self._is_beyond(self.copy.engine, term) else False)
                    for term, found in zip(terms, traced, strict=True)
                ]
        return [self._plainly_depends(term, cells) for term in terms]

    def structure(
        self, terms: Sequence[Term], cells: Collection[Cell], objective: Cell | None
    ) -> Structure:
        """Without a copy the formulas are not known, so nothing is proven."""
        known = Structure("the model")
        if self.copy:
            with suppress(InputError):
                known = self.copy.structure(terms, cells, None)  # the copy's residuals are not ours
        return known._replace(effort=max(known.effort, _EFFORT))

    def verify(self, terms: Sequence[Term]) -> None:
        """Excel's values are the truth, as long as it gives the same ones twice."""
        for term, first, second in zip(terms, self.read(terms), self.read(terms), strict=True):
            for a, b in zip(first, second, strict=True):
                if not _is_steady(a, b):
                    raise InputError(
                        f"{term} changes with each recalculation, from {shown(a)} to {shown(b)}: "
                        "look for a random number or a circular reference that has not settled"
                    )

    def write(self, values: Mapping[Cell, Value]) -> None:
        refusal = None
        for area in _rectangles(values):
            cells = list(area.cells())
            if not self._noted.issuperset(cells):
                place = self.book.name, area.sheet, area.address
                self._marks.append(run_macro(self.book, "XlthermoNoteCells", *place))
                self._noted.update(cells)
            entries = [native.entry(values[cell]) for cell in cells]
            width = area.shape[1]
            rows = [entries[i : i + width] for i in range(0, len(entries), width)]
            try:
                self._range(area).raw_value = rows if area.size > 1 else entries[0]
            except Exception as error:  # its class is COM's or appscript's
                refusal = refusal or (area, error)
        if refusal:
            message = f"Excel refused to change {refusal[0]}: is the sheet protected?"
            raise InputError(message) from refusal[1]

    def read(self, terms: Sequence[Term]) -> list[list[Value]]:
        work.calculate(self.book)
        found: dict[Cell, Value] = {}
        for block in _blocks([term for term in terms if isinstance(term, Area)]):
            found.update(zip(block.cells(), self._block(block), strict=True))
        return [
            self._evaluate(term) if isinstance(term, str) else [found[c] for c in term.cells()]
            for term in terms
        ]

    def restore(self) -> None:
        """Put back all that has been overwritten."""
        if self._marks:
            run_macro(self.book, "XlthermoRestoreCells", self._marks[0])
            work.calculate(self.book)

    def _range(self, area: Area) -> Any:
        if area not in self._ranges:
            self._ranges[area] = self.book.sheets[area.sheet].range(area.address)
        return self._ranges[area]

    def _block(self, area: Area) -> list[Value]:
        values = native.values(self._range(area))
        if not (on_mac() and "" in values):
            return values
        computed = set(self.formula_cells(area))
        pairs = zip(area.cells(), values, strict=True)
        return [None if value == "" and cell not in computed else value for cell, value in pairs]

    def _evaluate(self, formula: str) -> list[Value]:
        if _is_number(formula):
            return [float(formula)]
        numbers = f"({formula})+0"  # or a reference would come back as an object
        if len(numbers) <= LONGEST_TEXT:
            return native.evaluate(self._sheet, numbers)
        numbers = anchored(numbers, self.name)
        editing.define(self.book, [Name(_LONG_FORMULA, numbers, self.name, hidden=True)])
        try:
            return native.evaluate(self._sheet, sheet_prefix(self.name) + _LONG_FORMULA)
        finally:
            editing.define(self.book, [Name(_LONG_FORMULA, "", self.name)])

    @staticmethod
    def _is_beyond(engine: Engine, term: Term) -> bool:
        places = [engine.add(term)] if isinstance(term, str) else term.cells()
        return not engine.faults().keys().isdisjoint(places)

    def _plainly_depends(self, term: Term, cells: Collection[Cell]) -> bool | None:
        if isinstance(term, str):
            return False if _is_number(term) else None
        if any(cell in cells for cell in term.cells()):
            return True
        return None if self.formula_cells(term) else False

    @cached_property
    def _meanings(self) -> dict[str, str]:
        """What each name that this sheet sees stands for."""
        shared = {name.name: name.refers_to for name in self.book.names if "!" not in name.name}
        return {
            name.rpartition("!")[2].lower(): formula.removeprefix("=")
            for name, formula in (shared | self.names(self.name)).items()
        }

    def _spelled(self, prefix: str) -> str:
        name = unquoted(prefix) or self.name
        for sheet in self.book.sheets:
            if sheet.name.lower() == name.lower():
                return str(sheet.name)
        raise InputError(f"the workbook has no sheet {name!r}")


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", text, re.IGNORECASE))


def _is_steady(first: Value, second: Value) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-12)
    return first == second


def _rectangles(cells: Iterable[Cell]) -> list[Area]:
    """Few areas that hold just `cells`: runs along rows, stacked where they line up."""
    runs: list[Area] = []
    for cell in sorted(cells):
        if runs and (runs[-1].sheet, runs[-1].top, runs[-1].right + 1) == cell:
            runs[-1] = runs[-1].joined(cell.area)
        else:
            runs.append(cell.area)
    stacks: dict[tuple[str, int, int, int], Area] = {}
    for run in runs:
        above = stacks.pop((run.sheet, run.top - 1, run.left, run.right), run)
        stacks[run.sheet, run.top, run.left, run.right] = above.joined(run)
    return list(stacks.values())


def _blocks(areas: Sequence[Area]) -> list[Area]:
    """Few areas that cover `areas`: on each sheet one around them all, unless that is wasteful."""
    blocks = []
    for sheet in dict.fromkeys(area.sheet for area in areas):
        own = [area for area in areas if area.sheet == sheet]
        around = reduce(Area.joined, own)
        cheap = around.size <= _CHEAP_BLOCK + 4 * sum(area.size for area in own)
        blocks += [around] if cheap else own
    return blocks
