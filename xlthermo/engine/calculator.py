"""The part of a workbook that has been asked for: what feeds it, and what a change makes stale."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from xlthermo.engine import syntax
from xlthermo.engine.cells import ACROSS, Cells
from xlthermo.engine.compiler import Compiler, Form
from xlthermo.engine.dependants import Readers
from xlthermo.engine.forms import FORMS
from xlthermo.engine.patterns import Patterns
from xlthermo.engine.shapes import Shapes
from xlthermo.engine.syntax import UnsupportedError
from xlthermo.engine.tree import Resolved
from xlthermo.engine.values import DATE_SHIFT, DOUBT, ERROR_CODES, Block, Code
from xlthermo.engine.what_if import WhatIf
from xlthermo.functions import CellError
from xlthermo.xlsx import Formula, SavedWorkbook, Value
from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.sheet import RICH_VALUE

_ADDED = "[added]"  # no sheet of a workbook can have this name
_PYTHON_FRAMES = 50_000  # enough for the deepest LAMBDAs
_KEPT_PLANS = 1_000_000  # cells in all of them
_DAYS_TO_1904 = 1462


class Calculator:
    """Computes cells on demand. Those that `load` has traced follow later changes of inputs.

    `formulas` has the traced formula cells, and `constants` the traced values. One that computes
    for data tables has their input cells `within`.
    """

    def __init__(
        self,
        book: SavedWorkbook,
        shapes: Shapes,
        forms: Mapping[Any, Form] = FORMS,
        within: frozenset[Cell] = frozenset(),
    ) -> None:
        self.book, self.shapes, self.within = book, shapes, within
        self.cells = Cells(book, self.enter)
        self.inputs: dict[Cell, Value] = {}
        self.formulas: dict[Cell, Formula] = {}
        self.constants: dict[Cell, Value] = {}
        #: The dynamic arrays that have been traced.
        self.spills: dict[Formula, None] = {}
        self._what_if = WhatIf(self, lambda within: Calculator(book, shapes, forms, within))
        self.compiler = Compiler(self.cells, {**forms, **self._what_if.forms})
        self._patterns = Patterns(shapes.resolver, self.compiler)
        self._codes: tuple[dict[Resolved, Code], ...] = {}, {}  # plain, and for arrays
        self._reads: dict[Cell, list[Area]] = {}
        self._added = 0
        self._loaded: set[Area] = set()
        self._untraced: dict[str, list[int]] = {}
        self._keys: dict[Cell, int] = {}
        self._changed: set[Cell] = set()
        self._readers: Readers | None = None
        self._plans: dict[frozenset[Cell], tuple[list[int], list[Area]]] = {}
        self._planned = 0
        self._keeps_code = True
        self._values: list[Value] = []  # of the first of `formulas`
        self._volatile: list[Cell] = []

    def load(self, areas: Iterable[Area]) -> None:
        """Trace `areas` and all that feeds them."""
        pending = [area for area in areas if area not in self._loaded]
        while pending:
            area = pending.pop()
            if area not in self._loaded:
                self._loaded.add(area)
                self._readers = None
                for cell, formula in self._take(area, pending):
                    self.formulas[cell] = formula
                    pending += self.reads_of(cell)

    def load_all(self) -> None:
        """Trace the whole workbook, which needs no search."""
        cells, original, uses = self.cells, self.shapes.original, dict[Formula, Code | None]()
        self._keeps_code = False  # of a formula that has no copies, as it is run only once
        for name in self.book.sheet_names:
            corner = cells.key(name, 0, 0)
            for (row, column), saved in self.book.sheet(name).cells.items():
                key = corner + column * ACROSS + row
                if formula := saved.formula:
                    cell = formula.origin
                    if cell[1] != row or cell[2] != column:
                        cell = Cell(name, row, column)
                    self.formulas[cell] = formula
                    if formula.area:
                        continue
                    first = formula if formula in uses else original(formula)
                    if first in uses:
                        code = uses[first] or self.code_of(cell, formula)
                        cells.codes[key] = uses[first] = code
                    else:
                        uses[first] = None
                elif saved.value is not None:
                    self.constants[tuple.__new__(Cell, (name, row, column))] = saved.value
                    cells.setdefault(key, saved.value)
            arrays = self.book.sheet(name).arrays
            self.spills.update((formula, None) for formula in arrays if formula.kind == "spill")
        self._readers = None

    def add(self, text: str, sheet: str) -> Cell:
        """A stand-in for the cell of an array formula that is in none, as if it were on `sheet`."""
        here, holder = Cell(sheet, 1, 1), Cell(_ADDED, self._added + 1, 1)
        resolved = self.shapes.resolver.formula(f"({text.strip().removeprefix('=')})", here)
        unknown = resolved.unknown and f"uses the unknown name {resolved.unknown}"
        if resolved.fault or unknown or resolved.open_ended:
            fault = resolved.fault or unknown
            raise UnsupportedError(fault or "computes a reference: put it in a cell")
        whole, key = self.compiler.formula(resolved.node, arrays=True), self.cells.key(*here)
        self._added += 1
        self.cells.codes[self.cells.key(*holder)] = self._keeping(lambda _: whole([key, {}]))
        self.formulas[holder], self._reads[holder] = Formula(text, here), resolved.areas(here)
        self._readers = None
        self.load(self._reads[holder])
        return holder

    def set(self, cell: Cell, value: Value) -> None:
        """Put `value` into a cell, in place of its value or formula."""
        cells = self.cells
        if cell not in self.inputs:
            self._keys[cell] = cells.key(*cell)
            cells.occupy(cell)
            cells.faults.pop(self._keys[cell], None)
            cells.guesses.pop(self._keys[cell], None)
            if self.book.formula(cell):
                self._readers = None
        elif type(old := self.inputs[cell]) is type(value) and old == value:
            return
        self.inputs[cell] = cells[self._keys[cell]] = value
        self._changed.add(cell)

    def read(self, cells: Iterable[Cell]) -> list[Value]:
        """The values of `cells`, computed where they are not yet known or have gone stale."""
        if self._changed:
            self._forget_stale()
        corners, get = self.cells.corners, self.cells.__getitem__
        frames = sys.getrecursionlimit()
        shift = DATE_SHIFT.set(_DAYS_TO_1904 if self.book.dates_from_1904 else 0)
        doubt = DOUBT.set(self.cells.doubt)
        sys.setrecursionlimit(max(frames, _PYTHON_FRAMES))
        try:
            with np.errstate(all="ignore"):
                return [get(corners[sheet] + column * ACROSS + row) for sheet, row, column in cells]
        except BaseException:
            self.cells.abandon()
            raise
        finally:
            sys.setrecursionlimit(frames)
            DATE_SHIFT.reset(shift)
            DOUBT.reset(doubt)

    def values(self) -> dict[Cell, Value]:
        """The value of each traced formula."""
        self.compute_all()
        return dict(zip(self.formulas, self._values, strict=True))

    def array(self, cell: Cell) -> Block:
        """All that the array formula in `cell` gives."""
        (first,) = self.read([cell])
        key = self.cells.key(*cell)
        return Block.of(first) if key in self.cells.faults else self.cells.arrays[key]

    def misfits(self) -> list[tuple[Formula, Area]]:
        """The traced dynamic arrays whose results do not fit their areas, with those that would.

        It is asked after every change, and a shared workbook's calls are all dynamic, so they are
        read in one go.
        """
        spills = [spill for spill in self.spills if spill.origin not in self.inputs]
        self.read([spill.origin for spill in spills])
        cells, found = self.cells, []
        for spill in spills:
            key = cells.key(*spill.origin)
            shape = (1, 1) if key in cells.faults else cells.arrays[key].shape
            if spill.area and shape != spill.area.shape:
                found.append((spill, spill.area.resized(*shape)))
        return found

    def run(self, code: Code, here: Cell) -> Block:
        """What `code` gives in the cell `here`, whose own value stays."""
        key, holder = self.cells.key(*here), Cell(_ADDED, 0, 1)
        self.cells.codes[self.cells.key(*holder)] = self._keeping(lambda _: code([key, {}]))
        self.cells.pop(self.cells.key(*holder), None)
        self.cells.faults.pop(self.cells.key(*holder), None)
        return self.array(holder)

    def resolved(self, cell: Cell) -> Resolved:
        """The formula of a traced cell."""
        return self.shapes.of(self.formulas[cell])

    def reads_of(self, cell: Cell) -> list[Area]:
        """The areas that a traced formula names."""
        if cell not in self._reads:
            formula = self.formulas[cell]
            is_member = formula.area and cell != formula.origin
            areas = [formula.origin.area] if is_member else self.shapes.of(formula).areas(cell)
            self._reads[cell] = areas
        return self._reads[cell]

    def all_reads(self) -> dict[Cell, list[Area]]:
        """The areas that each traced formula reads, with those where its references now point."""
        self.compute_all()
        reads = {cell: self.reads_of(cell) for cell in self.formulas if cell not in self.inputs}
        for key, areas in self.cells.targets.items():
            if (cell := self.cells.cell(key)) in reads:
                reads[cell] = [*reads[cell], *areas]
        return reads

    def compute_all(self) -> None:
        """Compute the traced formulas, and trace the cells where computed references point."""
        while self._changed or len(self._values) < len(self.formulas):
            self._values = self.read(self.formulas)
            self._load_targets()

    def faults(self) -> dict[Cell, str]:
        """The traced cells that cannot be evaluated in themselves, and why."""
        self.compute_all()
        faults = {self.cells.cell(key): why for key, why in self.cells.faults.items()}
        for cell, value in self.constants.items():
            if type(value) is CellError and value.code not in ERROR_CODES:
                what = "a picture, a data type or a newer error" if value is RICH_VALUE else ""
                faults[cell] = f"holds {what or f'the error {value.code}'}, which is not supported"
        return {cell: why for cell, why in faults.items() if cell not in self.inputs}

    def _load_targets(self) -> None:
        self.load([area for areas in self.cells.targets.values() for area in areas])

    def _take(self, area: Area, pending: list[Area]) -> Iterator[tuple[Cell, Formula]]:
        """The formulas of `area` that are not yet traced. Its values go to `constants`."""
        sheet, cells = self.book.sheet(area.sheet), self.cells
        if area.sheet not in self._untraced:
            self._untraced[area.sheet] = []
            # A script can write a dynamic array without its size, so any blank may be part of it.
            spills = [formula.origin for formula in sheet.arrays if formula.kind == "spill"]
            pending += [cell.area for cell in spills if self.book.stored(cell) in (None, 0, "")]
        found = [area.first]
        if area.size > 1:
            keys = self._untraced[area.sheet] or [*cells.occupied(area.sheet), sys.maxsize]
            self._untraced[area.sheet], found = keys, []
            for run in cells.runs(keys, area):
                found += map(cells.cell, keys[run])
                del keys[run]
        for cell in found:
            saved = sheet.cells.get(cell[1:])
            if saved and saved.formula and cell not in self.formulas and cell not in self.inputs:
                if saved.formula.kind == "spill":
                    self.spills[saved.formula] = None
                yield cell, saved.formula
            elif saved and saved.value is not None and not saved.formula:
                self.constants[cell] = saved.value

    def _forget_stale(self) -> None:
        """Drop the values and the ranges that depend on the inputs that have changed."""
        cells, changed = self.cells, frozenset(self._changed)
        if cells.targets:
            self._load_targets()
            cells.targets.clear()
        if self._readers is None:
            traced = [cell for cell in self.formulas if cell not in self.inputs]
            self._readers = Readers({cell: self.reads_of(cell) for cell in traced})
            self._volatile = [cell for cell in traced if self.resolved(cell).open_ended]
            self._plans.clear()
            cells.forget_blocks(list(cells.blocks), ())
        if changed not in self._plans:
            self._planned = self._planned if self._plans else 0
            if self._planned > _KEPT_PLANS:
                self._plans.clear()
            stale, areas = self._readers.reach([*changed, *self._volatile])
            keys = [cells.key(*cell) for cell in stale if cell not in self.inputs]
            self._plans[changed] = keys, areas
            self._planned += len(stale) + len(changed)
        keys, areas = self._plans[changed]
        for key in keys:
            cells.pop(key, None)
        for key in keys if cells.faults or cells.guesses else ():
            cells.faults.pop(key, None)
            cells.guesses.pop(key, None)
        if cells.blocks or cells.growing:
            cells.forget_blocks(areas, self._readers.areas)
        self._changed.clear()
        self._values = []

    def enter(self, key: int) -> Code | None:
        """The code of a cell's formula. If it has none, its value is stored instead."""
        cell = self.cells.cell(key)
        saved = self.book.sheet(cell.sheet).cells.get(cell[1:]) if cell.row > 0 else None
        if not (saved and saved.formula):
            self.cells[key] = saved.value if saved else None
            return None
        is_single = not self._keeps_code and not saved.formula.area and cell == saved.formula.origin
        if (
            is_single
            and not self.book.rounds_as_displayed
            and (code := self._patterns.code_of(saved.formula))
        ):
            return code
        code = self.code_of(cell, saved.formula)
        if self._keeps_code:
            self.cells.codes[key] = code
        return code

    def code_of(self, cell: Cell, formula: Formula) -> Code:
        """What computes the value of `cell`."""
        if formula.area and cell != formula.origin:
            return self._member(cell, formula)
        resolved, arrays = self.shapes.of(formula), bool(formula.area)
        codes = self._codes[arrays] if self._keeps_code else {}
        if resolved not in codes:
            try:
                if resolved.fault:
                    raise UnsupportedError(resolved.fault)
                if self.book.rounds_as_displayed:
                    raise UnsupportedError(
                        'depends on "precision as displayed", which is not supported'
                    )
                if formula.kind == "table":
                    whole = self._what_if.table(formula)
                else:
                    whole = self.compiler.formula(resolved.node, arrays=arrays)
                code = self._keeping(whole) if arrays else whole
            except (UnsupportedError, RecursionError) as error:
                code = _refusing(syntax.reason(error))
            codes[resolved] = code
        return codes[resolved]

    def _keeping(self, whole: Code) -> Code:
        arrays = self.cells.arrays

        def run(frame: list[Any]) -> Any:
            arrays[frame[0]] = block = Block.of(whole(frame))
            return block

        return run

    def _member(self, cell: Cell, formula: Formula) -> Code:
        cells, origin = self.cells, self.cells.key(*formula.origin)
        row, column = cell.row - formula.origin.row, cell.column - formula.origin.column

        def run(_: list[Any]) -> Any:
            first = cells[origin]
            block = None if origin in cells.faults else cells.arrays.get(origin)
            return block.element(row, column) if block else first

        return run


def _refusing(reason: str) -> Code:
    def run(_: list[Any]) -> Any:
        raise UnsupportedError(reason)

    return run
