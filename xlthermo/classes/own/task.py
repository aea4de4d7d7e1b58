"""A lecturer's workbook, with its settings and the command's options, as a `Task`."""

import contextlib
import dataclasses
import functools
import os
from collections.abc import Hashable, Iterable, Sequence
from pathlib import Path
from typing import Any

from xlthermo.assignments.framework.case import Request
from xlthermo.assignments.framework.own_variants import VariantTable
from xlthermo.assignments.framework.variants import EXAMPLE
from xlthermo.classes._roster import Roster, read_roster
from xlthermo.classes._task import Task, Which
from xlthermo.classes._varying import ATTEMPTS
from xlthermo.classes.own.model import Model, by_cell, with_constant_inputs
from xlthermo.classes.own.references import References
from xlthermo.classes.own.settings import Answer, Input, read_settings
from xlthermo.classes.own.solution import OwnSolution
from xlthermo.classes.own.variants import Variants, as_value, drawn
from xlthermo.classes.returned import Returned
from xlthermo.errors import InputError, XlthermoError
from xlthermo.tables.files import read_grids
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Cell

#: What the handouts of every lecturer's workbook are stamped with, as the file may be renamed.
OWN_WORKBOOK = "own workbook"


def handout_suffix(workbook: Path) -> str:
    """Excel opens a workbook with macros only under its own suffix."""
    return ".xlsm" if workbook.suffix.lower() == ".xlsm" else ".xlsx"


class OwnTask(Task):
    """The options come before the settings sheet: `answers`, and the `request`'s table and inputs.

    `notes` say what the lecturer may not have meant.
    """

    name = OWN_WORKBOOK

    def __init__(
        self, path: Path, request: Request, answers: Sequence[str], tolerance: float | None = None
    ) -> None:
        self._arguments = path.absolute(), request, tuple(answers), tolerance
        self.lang, self.tolerance = request.lang, tolerance
        book = SavedWorkbook.open(path)
        self.suffix = handout_suffix(path)
        settings = read_settings(book)
        references = References(book, settings.sheet)

        listed = by_cell(references, settings.answers)
        chosen = by_cell(references, list(map(Answer, dict.fromkeys(answers))))
        chosen = {
            cell: dataclasses.replace(listed.get(cell, answer), reference=answer.reference)
            for cell, answer in chosen.items()
        }
        if not (chosen or listed):
            raise InputError(
                f"say which cells of {path.name} are the answers: give --answer for each, "
                "or run `xlthermo assign` to add a sheet of settings"
            )

        given, self.variants, self.notes = by_cell(references, settings.inputs), None, list[str]()
        grids = [settings.variants] if settings.variants else []
        if request.table:
            grids = read_grids(request.table, request.encoding)
        if grids:
            table = VariantTable(grids, request.table.name if request.table else grids[0].source)
            self.variants = Variants(table, book, references, given)
            given, self.notes = given | self.variants.inputs, self.variants.notes
        self._set: dict[Cell, Value] = {}
        for cell, item in by_cell(references, list(map(Input, request.inputs))).items():
            typed = request.inputs[item.reference]
            self._set[cell] = as_value(book, cell, given.setdefault(cell, item), typed, self.notes)
        tabled = self.variants.inputs if self.variants else {}
        driven = [x for x in given if x in tabled or x in self._set or given[x].low is not None]
        book = with_constant_inputs(book, driven)
        self.model = Model(book, settings.sheet, given, chosen or listed, driven)
        self.has_variants = bool(self.variants or self.model.picker)
        self.notes += self.model.notes()

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker process reads the workbook once, however many jobs it gets."""
        path, request, answers, tolerance = self._arguments
        options = tuple(request.inputs.items()), request.table, request.encoding, request.lang
        return _in_worker, (path, options, answers, tolerance, self._stamp)

    def roster(self, path: Path, encoding: str | None) -> Roster:
        return read_roster(
            path, None, encoding, needs_variants=self.has_variants, suffix=self.suffix
        )

    def open(self, path: Path) -> Returned:
        return _OwnReturned(path, self.model)

    def data_of(self, variant: str) -> Hashable:
        with contextlib.suppress(InputError):
            return tuple(self.inputs_of(variant).values())
        return variant

    def rivals(self, variant: str, listed: Iterable[str]) -> list[str]:
        names = [*listed, *(self.variants.names() if self.variants else ())]
        return list({self.data_of(name): name for name in reversed(names)}.values())[::-1]

    def inputs_of(self, variant: str) -> dict[Cell, Value]:
        """The value of every input. The variant "example" is the workbook as it was saved."""
        values = {cell: self.model.working.book.stored(cell) for cell in self.model.given}
        if self.variants and (variant.lower() != EXAMPLE or EXAMPLE in self.variants.names()):
            values |= self.variants.values(variant)
        if (picker := self.model.picker) and variant.lower() != EXAMPLE:
            is_number = isinstance(values[picker], float) and variant.isdecimal()
            values[picker] = float(variant) if is_number else variant
        return values | self._set

    def varied(self) -> dict[Cell, Input]:
        """The inputs that `--vary` draws: those with a range, or else those of the table."""
        free = {cell: item for cell, item in self.model.given.items() if cell not in self._set}
        ranged = {cell: item for cell, item in free.items() if item.low is not None}
        tabled = self.variants.inputs if self.variants else ()
        book = self.model.working.book
        numbers = {x: free[x] for x in tabled if x in free and isinstance(book.stored(x), float)}
        if not (ranged or numbers):
            raise InputError(
                "--vary has no input to change: give some a range in the sheet of settings, "
                "which `xlthermo assign` adds, or give a --table"
            )
        return ranged or numbers

    def solution(self, which: Which) -> OwnSolution:
        inputs = self.inputs_of(which.variant)
        if not which.seed:
            return OwnSolution(self.model, inputs, which.lang, self.tolerance)
        varied, failure = self.varied(), None
        for attempt in range(ATTEMPTS):
            key = which.seed, Path(which.handout).stem, attempt
            own = {
                cell: drawn(item, usual if isinstance(usual := inputs[cell], float) else 0.0, key)
                for cell, item in varied.items()
            }
            try:
                return OwnSolution(self.model, inputs | own, which.lang, self.tolerance)
            except XlthermoError as error:
                failure = error
        raise InputError(f"no varied inputs could be solved in {ATTEMPTS} draws ({failure})")

    @functools.cached_property
    def _stamp(self) -> bytes:
        """Tells this run's task from that of an earlier one, whose files may have changed since."""
        return os.urandom(8)


@functools.lru_cache(maxsize=1)
def _in_worker(
    path: Path,
    options: tuple[Any, ...],
    answers: tuple[str, ...],
    tolerance: float | None,
    _stamp: bytes,
) -> OwnTask:
    inputs, table, encoding, lang = options
    request = Request(inputs=dict(inputs), table=table, encoding=encoding, lang=lang)
    return OwnTask(path, request, answers, tolerance)


class _OwnReturned(Returned):
    def __init__(self, path: Path, model: Model) -> None:
        super().__init__(path)
        self._places = model.landmarks.find(self.engine.book, self.named)
        self.langs = self.langs[:1]  # only our notes depend on the language

    def __contains__(self, name: str) -> bool:
        return self._places.get(name) is not None

    def cell(self, name: str) -> Cell | None:
        return self._places.get(name)
