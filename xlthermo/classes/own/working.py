"""The formulas that lead from a workbook's inputs to its answers, and its Solver models."""

import collections
import re
import threading
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from xlthermo.classes.own.references import PLAIN_RANGE
from xlthermo.engine import Engine, trust
from xlthermo.engine.dependants import Readers
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.functions import CellError
from xlthermo.solving import EngineSheet, saved_model, solve
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.solver_model import SolverModel

#: An engine cannot take back a value that has replaced a formula, so each set of replaced formulas
#: needs an engine of its own. Each thread keeps so many.
_KEPT_ENGINES = 4
LOOK_UP = re.compile(r"LOOKUP\(|MATCH\(|INDEX\(|CHOOSE\(|FORECAST|INTERP", re.IGNORECASE)
_QUOTED = re.compile(r"\"(?:[^\"]|\"\")*\"|'(?:[^']|'')*'")
_WORDING_FUNCTIONS = re.compile(r"(?:_xlfn\.)?\b(?:TEXT|FIXED|CONCAT|CONCATENATE|CHAR)\(", re.I)
#: A constant that is written as a formula, such as =1/3 or =5.67*10^-8.
_SHORT_CONSTANT = re.compile(r"[+-]?[\d.]+(?:E[+-]?\d+)?(?:/[\d.]+|\*10\^\(?-?\d+\)?|\^-?\d+)?%?")


@dataclass(frozen=True)
class Search:
    """A Solver model that is saved on a `sheet`, with its `changing` and `objective` cells."""

    sheet: str
    model: SolverModel
    changing: list[Cell]
    objective: Cell | None


def searches_of(book: SavedWorkbook) -> list[Search]:
    """In the order of the sheets. A model that has lost its cells is none."""
    found = []
    for sheet in book.sheet_names:
        if "#REF!" in book.names_of(sheet).get("solver_adj", "#REF!"):
            continue
        if saved := saved_model(book, sheet):
            engine, model = Engine(book, sheet), saved[1]
            areas = [area for text in model.changing for area in engine.areas(text) or ()]
            has_objective = model.objective and "#REF!" not in model.objective
            objective = engine.cell(model.objective or "") if has_objective else None
            if objective and not book.formula(objective) and book.stored(objective) is None:
                continue
            found.append(Search(sheet, model, [x for a in areas for x in a.cells()], objective))
    return found


class Working:
    """What the `answers` are computed from, in a workbook that we compute as Excel has.

    `reads` has the areas that each formula reads, and `constants` the values that are read.
    """

    def __init__(self, book: SavedWorkbook, answers: Collection[Cell]) -> None:
        self.book = book
        self._spills = any(
            x.kind == "spill" for s in book.sheet_names for x in book.sheet(s).arrays
        )
        self._of_thread = threading.local()
        engine = self.new_engine()
        self._wanted: list[Area] = [cell.area for cell in answers]
        engine.load(self._wanted)
        self.searches: list[Search] = []
        for search in reversed(searches_of(book)):  # a later model may rest on an earlier one
            readers = Readers(engine.calculator.all_reads())
            if not readers.reach(search.changing)[0].keys().isdisjoint(self._goals(answers)):
                self.searches.insert(0, search)
                self._wanted += [x.area for x in (*search.changing, search.objective) if x]
                engine.load(self._wanted)
        doubts = trust.doubts(engine)
        for cell in (cell for cell in self._goals(answers) if cell in doubts):
            raise InputError(f"the answer in {cell} cannot be computed here: {doubts[cell]}")
        self.reads = engine.calculator.all_reads()
        self.constants = dict(engine.calculator.constants)
        self.changing = [cell for search in self.searches for cell in search.changing]
        self._readers = Readers(self.reads)

    def new_engine(self, sheet: str | None = None) -> Engine:
        """An engine changes its book where a dynamic array grows, so it then gets its own."""
        return Engine(SavedWorkbook(self.book.package) if self._spills else self.book, sheet)

    def dependants(self, cells: Iterable[Cell]) -> Collection[Cell]:
        """`cells`, and the formulas of the working that depend on them."""
        return self._readers.reach(cells)[0].keys()

    def looked_up_by(self, picker: Cell | None) -> set[Cell]:
        """A variant's data: the formulas that read the `picker`, and look-ups that go by those."""
        direct = self._readers.reach([picker] if picker else [], directly=True)[0]
        further = map(self.book.formula, second := self._readers.reach(direct, directly=True)[0])
        return {
            *direct,
            *(x for x, y in zip(second, further, strict=True) if y and LOOK_UP.search(y.text)),
        }

    def engine_with(self, values: Mapping[Cell, Value]) -> Engine:
        """An engine that has these `values` and no other changes, until the next call."""
        replaced = frozenset(cell for cell in values if self.book.formula(cell))
        kept: dict[frozenset[Cell], Engine] = getattr(self._of_thread, "engines", {})
        engine = kept.pop(replaced, None)
        if engine is None:
            engine = self.new_engine()
            engine.load(self._wanted)
        self._of_thread.engines = dict([*kept.items(), (replaced, engine)][-_KEPT_ENGINES:])
        for cell in engine.inputs.keys() - values.keys():
            engine.reset(cell)
        for cell, value in values.items():
            engine.set(cell, value)
        return engine

    def solved(self, inputs: Mapping[Cell, Value]) -> dict[Cell, Value]:
        """The `inputs`, and the values that each Solver model then finds."""
        values = dict(inputs)
        for search in self.searches:
            engine = self.new_engine(search.sheet)
            for cell, value in values.items():
                engine.set(cell, value)
            found = solve(EngineSheet(engine), search.model)
            if not found.solution.found:
                raise NoSolutionError(f"the Solver model on {search.sheet} is {found.headline}")
            values |= found.values
        return values

    def first_error(self, values: Mapping[Cell, Value], cell: Cell) -> Cell:
        """The cell where the error that `cell` shows with these `values` arises."""
        engine = self.engine_with(values)
        cells = list(self.reads)
        errors = [x for x, y in zip(cells, engine.read(cells), strict=True) if type(y) is CellError]
        inherited = self._readers.reach(errors, directly=True)[0]
        return next(
            (x for x in errors if x not in inherited and cell in self.dependants([x])), cell
        )

    def _goals(self, answers: Collection[Cell]) -> list[Cell]:
        return [*answers, *(search.objective for search in self.searches if search.objective)]


def echoes(
    book: SavedWorkbook, hidden: Collection[Cell], shown: Collection[Cell] = ()
) -> dict[Cell, list[Area]]:
    """The formulas that work nothing out, each with the areas that it reads.

    They repeat given values, put them into a sentence, or spell a constant. One that rests on
    another formula or on one of the `hidden` cells is none. Those that the lecturer wants `shown`
    count in any case.
    """
    engine, worked = Engine(book), {name for (_, name), x in book.names.items() if _is_worked(x)}
    formulas = {cell: x for sheet in book.sheet_names for cell, x in book.sheet(sheet).formulas()}
    plain = {x for x in set(formulas.values()) if not x.area and _only_repeats(x.text, worked)}
    chosen = dict.fromkeys([*shown, *(x for x, formula in formulas.items() if formula in plain)])
    engine.load(cell.area for cell in chosen)
    every = engine.calculator.all_reads()
    reads = {cell: [] if cell in shown else every[cell] for cell in chosen}
    spoilt = Readers(reads).reach([*hidden, *(formulas.keys() - chosen), *engine.faults()])[0]
    return {cell: areas for cell, areas in reads.items() if cell not in spoilt}


def copies(engine: Engine) -> collections.Counter[Cell]:
    """For each loaded formula, in how many cells it stands once it is filled down or across."""
    shapes = {cell: engine.calculator.resolved(cell) for cell in engine.calculator.formulas}
    counts = collections.Counter(shapes.values())
    return collections.Counter({cell: counts[shape] for cell, shape in shapes.items()})


def _is_worked(name_formula: str) -> bool:
    return not (PLAIN_RANGE.fullmatch(name_formula) or _SHORT_CONSTANT.fullmatch(name_formula))


def _only_repeats(formula: str, worked_names: Collection[str]) -> bool:
    if _SHORT_CONSTANT.fullmatch(formula.strip()):
        return True
    rest = _WORDING_FUNCTIONS.sub("", _QUOTED.sub("", formula.strip().lstrip("+")))
    names = re.findall(r"[\w.]+", rest.lower())
    return not re.search(r"[-+*/^<>=%(\[{]", rest) and not any(x in worked_names for x in names)
