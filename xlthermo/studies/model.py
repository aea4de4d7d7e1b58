"""The user's workbook as a study sees it: cells to write and read, and what they are called."""

import contextlib
import functools
import os
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from xlthermo import solving
from xlthermo.engine import Engine
from xlthermo.errors import InputError
from xlthermo.optimize import Progress
from xlthermo.solving import EngineSheet, Sheet, Term
from xlthermo.solving.sheet import cells_of, flat, terms_of
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.anchoring import anchored, sheet_prefix
from xlthermo.xlsx.captions import Caption, Captions
from xlthermo.xlsx.solver_model import SolverModel

#: A workbook: its path, its bytes, or the opened file.
Source = str | os.PathLike[str] | bytes | SavedWorkbook

#: A study's sheet has defined names that start like this.
MARK = "xlthermo_study"
MAX_WATCHED = 100


@dataclass(frozen=True)
class Watched:
    """The cells that a study reports, and the references by which the user named them."""

    references: dict[str, list[Cell]]
    captions: list[Caption]

    @property
    def cells(self) -> list[Cell]:
        return [caption.cell for caption in self.captions]

    def keyed(self, items: Sequence[object]) -> dict[str, Any]:
        """`items`, one for each cell, by the references as typed. A range has a list of them."""
        by_cell = dict(zip(self.cells, items, strict=True))
        return {
            reference: [by_cell[cell] for cell in cells] if cells[1:] else by_cell[cells[0]]
            for reference, cells in self.references.items()
        }


class Model:
    """A workbook on which studies run. `Model.open` gives that of a saved file.

    Any `solving.Sheet` will do, such as one of a workbook that is open in Excel. `book` is then a
    saved copy, if there is one: it tells the cells' names, labels and number formats.

    `progress` is called as the work goes on; it may raise, or return True to cancel.
    """

    def __init__(
        self,
        sheet: Sheet,
        book: SavedWorkbook | None = None,
        *,
        progress: Callable[[Progress], bool | None] | None = None,
    ) -> None:
        self.sheet, self.progress = sheet, progress
        self.book = sheet.engine.book if isinstance(sheet, EngineSheet) else book
        self.captions = Captions(self.book)
        #: The file's bytes and the sheet, from which a worker can open the same model.
        self.source: tuple[bytes, str] | None = None
        self.executor: Executor | None = None

    @classmethod
    def open(
        cls,
        source: Source,
        sheet: str | None = None,
        *,
        executor: Executor | None = None,
        progress: Callable[[Progress], bool | None] | None = None,
    ) -> "Model":
        """The model in a file. A reference such as "B2" lies on `sheet`, or on the active one.

        An `executor` of processes or threads shares the cases out, and changes no result.
        """
        book = source if isinstance(source, SavedWorkbook) else SavedWorkbook.open(source)
        engine = Engine(book, _usual_sheet(book) if sheet is None else sheet)
        model = cls(EngineSheet(engine), progress=progress)
        model.source, model.executor = (book.package.content, engine.sheet), executor
        return model

    @property
    def engine(self) -> Engine | None:
        """What tells which cell feeds which."""
        return self.sheet.engine if isinstance(self.sheet, EngineSheet) else self._engine_of_copy

    @functools.cached_property
    def _engine_of_copy(self) -> Engine | None:
        return Engine(self.book, self.home) if self.book else None

    @functools.cached_property
    def home(self) -> str:
        """The sheet on which a reference such as "B2" lies."""
        return cells_of(self.sheet, "A1", "a cell")[0].sheet

    def cell(self, reference: str, role: str) -> Caption:
        """The one cell that `reference` names. `role` says in a message what it is for."""
        cells = cells_of(self.sheet, reference, role)
        if cells[1:]:
            raise InputError(f"{role} must be one cell, and {reference} has {len(cells)}")
        return self.captions.of(cells[0])

    def inputs(self, references: Sequence[str]) -> list[Caption]:
        """The cells into which a study writes its cases, each named once."""
        found: dict[Cell, Caption] = {}
        for reference in references:
            caption = self.cell(reference, "an input")
            cell = caption.cell
            if cell in found:
                raise InputError(f"the input {caption} is given twice")
            if self.source is None and self.sheet.formula_cells(cell.area):
                raise InputError(f"the input {caption} holds a formula, which would be lost")
            if self.source is None and self.sheet.locked_cells(cell.area):
                raise InputError(f"the input {caption} is locked: unprotect its sheet")
            found[cell] = caption
        return list(found.values())

    def watched(self, references: Sequence[str]) -> Watched:
        """The cells that a study reports, each once."""
        references = [references] if isinstance(references, str) else references
        named = {text: cells_of(self.sheet, text, "a watched cell") for text in references}
        cells = list(dict.fromkeys(cell for each in named.values() for cell in each))
        if not cells:
            raise InputError("name a cell to report with --watch")
        if len(cells) > MAX_WATCHED:
            raise InputError(f"{len(cells)} cells are watched, and the limit is {MAX_WATCHED}")
        return Watched(named, list(map(self.captions.of, cells)))

    def values(self, cells: Sequence[Cell]) -> list[Value]:
        """What the cells hold now."""
        return flat(self.sheet.read([cell.area for cell in cells]))

    def evaluate(self, reference: str, role: str) -> list[Value]:
        """The values of a range or a formula, row by row."""
        terms = terms_of(self.sheet, reference, role)
        self.sheet.verify(terms)
        return flat(self.sheet.read(terms))

    def formula(self, reference: str, sheet: str | None = None) -> str:
        """A reference or a formula, spelled so that it means the same on every sheet.

        What names no sheet lies on `sheet`, or on the model's own.
        """
        sheet, text = sheet or self.home, reference.strip().removeprefix("=")
        prefix, _, rest = text.rpartition("!")
        if self.book and self.book.spelled(prefix):  # a shell has eaten its quotes
            text = f"{sheet_prefix(prefix)}{rest}"
        return anchored(text, sheet, self.book.names_of(sheet) if self.book else ())

    def solver_model(self, sheet: str | None) -> tuple[str, SolverModel]:
        """The Solver model of `sheet`; or else that of the model's own sheet, or the only one."""
        if self.book and sheet is None and self.book.names_of(self.home).get("solver_adj"):
            sheet = self.home
        found = solving.saved_model(self.book, sheet) if self.book else None
        if found is None:
            raise InputError(
                "the workbook has no Solver model: set one up in Excel, or store one with "
                "`xlthermo solve --by ... -o FILE`"
            )
        return found

    def feeding(self, terms: Sequence[Term]) -> tuple[list[Cell], list[Area]]:
        """The cells with no formula on which `terms` depend, and the ranges that formulas read."""
        areas, engine = [term for term in terms if isinstance(term, Area)], self.engine
        if engine is None:
            cells = [cell for area in areas for cell in area.cells()]
            return [cell for cell in cells if not self.sheet.formula_cells(cell.area)], []
        engine.load(areas)
        for formula in (term for term in terms if isinstance(term, str)):
            with contextlib.suppress(InputError):  # only Excel can compute it
                engine.add(formula)
        book, calculator = engine.book, engine.calculator
        read = {*areas, *(area for each in calculator.all_reads().values() for area in each)}
        cells = [*calculator.constants, *(area.first for area in read if area.size == 1)]
        inputs = {cell for cell in cells if cell.sheet in book.parts and not book.formula(cell)}
        return sorted(inputs), sorted(x for x in read if x.size > 1 and x.sheet in book.parts)

    def unused(self, inputs: Sequence[Caption], terms: Sequence[Term]) -> list[str]:
        """A warning for each of `inputs` on which none of `terms` depends."""
        return [
            f"nothing that is watched depends on {caption}"
            for caption in inputs
            if not any(self.sheet.depends(terms, [caption.cell]))
        ]

    def notes(self) -> list[str]:
        """What the user should know of how the cells were computed."""
        return self.sheet.engine.notes() if isinstance(self.sheet, EngineSheet) else []

    @contextlib.contextmanager
    def restoring(self, cells: Collection[Cell]) -> Iterator[None]:
        """Put back afterwards what `cells` hold now."""
        before = dict(zip(cells, self.values(list(cells)), strict=True))
        has_formula = any(self.sheet.formula_cells(cell.area) for cell in cells)
        try:
            yield
        finally:
            if has_formula and self.source:  # only the file can give a formula back
                self.sheet = EngineSheet(Engine.open(*self.source))
            else:
                self.sheet.write(before)


def _usual_sheet(book: SavedWorkbook) -> str:
    """The active sheet; but if that is a study's, the first that is not."""
    sheets = [book.active_sheet, *book.sheet_names]
    own = (x for x in sheets if not any(name.startswith(MARK) for name in book.names_of(x)))
    return next(own, book.active_sheet)
