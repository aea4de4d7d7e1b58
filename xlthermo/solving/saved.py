"""A sheet of a saved workbook, computed by the engine."""

import itertools
from collections.abc import Collection, Mapping, Sequence

from xlthermo.engine import Engine, UntrustedError, trust
from xlthermo.engine.dependants import dependants
from xlthermo.engine.switches import Dependence
from xlthermo.errors import InputError
from xlthermo.solving.sheet import Structure, Term
from xlthermo.solving.squares import Squares
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.solver_model import SolverModel

_MOST_LANDMARKS = 200


def saved_model(book: SavedWorkbook, sheet: str | None = None) -> tuple[str, SolverModel] | None:
    """The Solver model of `sheet`; by default that of the active sheet, or else the only one."""
    chosen = book.find_sheet(sheet)
    having = [name for name in book.sheet_names if book.names_of(name).get("solver_adj")]
    if chosen not in having and having:
        if sheet is not None or having[1:]:
            raise InputError(
                f"the sheet {chosen} has no Solver model; "
                f"choose with --sheet from {', '.join(having)}"
            )
        chosen = having[0]
    model = SolverModel.from_names(book.names_of(chosen))
    return (chosen, model) if model else None


class EngineSheet:
    """The `Sheet` of an engine. `verify` compares the engine's values with the stored ones."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self._cells: dict[Area, list[Cell]] = {}
        self._doubted: dict[Cell, str] = {}
        self._judged: object = None

    def areas(self, reference: str) -> list[Area] | None:
        return self.engine.areas(reference)

    def formula_cells(self, area: Area) -> list[Cell]:
        return [cell for cell in area.cells() if self.engine.book.formula(cell)]

    def merged_areas(self, area: Area) -> list[Area]:
        return [each for each in self.engine.book.sheet(area.sheet).merged if each.overlap(area)]

    def locked_cells(self, area: Area) -> list[Cell]:
        return list(filter(self.engine.book.is_locked, area.cells()))

    def depends(self, terms: Sequence[Term], cells: Collection[Cell]) -> list[bool]:
        self.read(terms)
        calculator = self.engine.calculator
        reached = dependants(calculator.all_reads(), cells)
        # A computed reference that follows the cells may come to point at them, but then it is
        # reached already.
        return [any(cell in reached for cell in self._places(term)) for term in terms]

    def structure(
        self, terms: Sequence[Term], cells: Collection[Cell], objective: Cell | None
    ) -> Structure:
        self.read(terms)
        outputs = [cell for term in terms for cell in self._places(term)]
        faults = self.engine.faults()
        for cell in (cell for cell in outputs if cell in faults):
            return Structure(self._named(faults[cell].cell))  # nothing is known of what it does
        dependence = Dependence(self.engine, outputs, cells)
        if (switch := dependence.first_switch()) is None:
            return Structure("")
        squares = Squares.find(dependence, objective) if objective else None
        return Structure(
            self._named(switch),
            list(dict.fromkeys(itertools.islice(dependence.numbers(), _MOST_LANDMARKS))),
            dependence.effort(),
            squares.residuals if squares else None,
        )

    def verify(self, terms: Sequence[Term]) -> None:
        engine = self.engine
        self.read(terms)
        faults = engine.faults()
        if not any(cell in faults for term in terms for cell in self._places(term)):
            faults = engine.faults(self._doubts())
        for cell in (cell for term in terms for cell in self._places(term) if cell in faults):
            raise UntrustedError(f"the model cannot be computed here: {faults[cell]}")

    def write(self, values: Mapping[Cell, Value]) -> None:
        for cell, value in values.items():
            self.engine.set(cell, value)

    def read(self, terms: Sequence[Term]) -> list[list[Value]]:
        engine = self.engine
        if new := [term for term in terms if isinstance(term, Area) and term not in self._cells]:
            engine.load(new)
            self._cells.update((area, list(area.cells())) for area in new)
        areas = [self._cells[term] for term in terms if not isinstance(term, str)]
        values = iter(engine.read(itertools.chain.from_iterable(areas)))  # one read is quicker
        return [
            engine.compute(term)
            if isinstance(term, str)
            else list(itertools.islice(values, len(self._cells[term])))
            for term in terms
        ]

    def _named(self, cell: Cell) -> str:
        """A cell's address, or the text of the formula that it stands for."""
        is_in_sheet = cell.sheet in self.engine.book.parts
        return str(cell) if is_in_sheet else self.engine.calculator.formulas[cell].text

    def _places(self, term: Term) -> list[Cell]:
        return [self.engine.add(term)] if isinstance(term, str) else self._cells[term]

    def _doubts(self) -> dict[Cell, str]:
        """Judged with the file's own inputs, since the stored values belong to those.

        So the verdict stands until more formulas are loaded.
        """
        engine, written = self.engine, dict(self.engine.inputs)
        overwritten = [cell for cell in written if cell in engine.calculator.formulas]
        loaded = engine.calculator, len(engine.calculator.formulas), overwritten
        if loaded != self._judged:
            for cell in written:
                engine.reset(cell)
            try:
                self._doubted = {x.cell: x.reason for x in trust.doubts(engine).values()}
            finally:
                self.write(written)
            self._judged = loaded
        return self._doubted
