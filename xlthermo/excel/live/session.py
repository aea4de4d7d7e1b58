"""One run on an open workbook: in process if that can be trusted, else through Excel."""

import math
import random
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from xlthermo.engine import Engine, UntrustedError
from xlthermo.errors import InputError
from xlthermo.excel import books, dialogs, work
from xlthermo.excel.dialogs import run_macro
from xlthermo.excel.live.sheet import LiveSheet
from xlthermo.solving import EngineSheet, Sheet, Term
from xlthermo.solving.sheet import cells_of, flat, number
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell

Result = TypeVar("Result")
#: The values that a result leaves in the user's cells.
Answer = Mapping[Cell, float]

_AGREEMENT = 1e-9


class _Copy(EngineSheet):
    """Notes the terms that a search relies on, so that Excel can be asked for the same."""

    terms: Sequence[Term] = ()

    def verify(self, terms: Sequence[Term]) -> None:
        self.terms = list(dict.fromkeys([*self.terms, *terms]))
        super().verify(terms)


class Session:
    """The workbook as it is when a button is pressed. `saved` is a copy, if one can be read.

    `route` says in a sentence how the last result was reached.
    """

    def __init__(self, book: Any) -> None:
        self.book = book
        with work.quiet(book, "reading the workbook"):
            work.calculate(book)
            self.saved = _saved_copy(book)
        self.route = ""
        self.turn_to(run_macro(book, "XlthermoWorksheet", book.name))

    def turn_to(self, sheet: str) -> None:
        """Make `sheet` the one on which a reference such as "B2" lies."""
        copy = _Copy(Engine(self.saved, sheet)) if self.saved else None
        self.live, self._copy = LiveSheet(self.book, sheet, copy), copy

    def readable(self) -> SavedWorkbook:
        """The saved copy, for a button that can do nothing without it."""
        if self.saved is None:
            raise InputError(
                f"a copy of {self.book.name} cannot be read: save it as .xlsx or .xlsm, "
                "with no password"
            )
        return self.saved

    def checking(self, check: Callable[[Sheet, str], object]) -> Callable[[str], None]:
        """`check` as a question takes it: given an answer, it tries that on this workbook."""

        def checked(answer: str) -> None:
            with work.quiet(self.book):
                check(self.live, answer)

        return checked

    def run(
        self, search: Callable[[Sheet, work.Watch], Result], answer: Callable[[Result], Answer]
    ) -> Result:
        """Run `search`, and leave the `answer` of its result in the workbook.

        Call it within `work.undoable`. With an empty answer, the cells are as before.
        """
        self.turn_to(self.live.name)  # afresh, whatever an earlier run has left
        watch = work.Watch(self.book)
        with work.quiet(self.book, "working"):
            reason = "a copy of this workbook cannot be read"
            if self._copy:
                try:
                    result = search(self._copy, watch)
                except UntrustedError as error:
                    reason = str(error).partition("; ")[0]  # the rest is for the command line
                else:
                    if not (reason := self._doubt(self._copy, answer(result))):
                        return result
                    self.live.restore()
            self.route = f"Computed through Excel's own recalculation ({reason})."
            result = search(self.live, watch)
            if answer(result):
                work.calculate(self.book)
            else:
                self.live.restore()
            return result

    def offer(self, lines: Sequence[str]) -> None:
        """Show the report of the last run, and cancel the button unless its answer is kept."""
        question = f"{dialogs.report(lines)}\n\n{self.route}\n\nKeep this answer?"
        if not dialogs.confirm(self.book, question):
            raise dialogs.CancelledError("cancelled")

    def _doubt(self, copy: _Copy, answer: Answer) -> str:
        """Why a result that was computed in process cannot stand. Empty if it can."""
        if not answer:
            self.route = "Computed in process, which agrees with Excel at the present inputs."
            return ""
        self.route = "Computed in process, and confirmed in Excel."
        doubted = self._difference(copy, answer)
        return f"Excel gives another value for {doubted} at the answer" if doubted else ""

    def _difference(self, copy: _Copy, answer: Answer) -> Term | None:
        """Enter `answer` in Excel, and return the first term for which it disagrees with the copy.

        A residual near zero has no digits to compare. It may differ by as much as a change in the
        tenth digit of the answer moves it.
        """
        self.live.write(answer)
        shares = random.Random(0)
        nudges = {cell: x * _AGREEMENT * shares.uniform(0.2, 1) for cell, x in answer.items()}
        readings = []
        for side in (1, -1, 0):
            copy.write({cell: x + side * nudges[cell] for cell, x in answer.items()})
            readings.append(map(number, flat(copy.read(copy.terms))))
        actual = self.live.read(copy.terms)
        terms = [term for term, values in zip(copy.terms, actual, strict=True) for _ in values]
        rows = zip(map(number, flat(actual)), *readings, strict=False)
        for place, (value, above, below, expected) in enumerate(rows):
            moves = [abs(x - expected) for x in (above, below) if not math.isnan(x)]
            if not math.isclose(value, expected, rel_tol=_AGREEMENT, abs_tol=min(moves, default=0)):
                return terms[place]
        return None


def check_formulas(sheet: Sheet, reference: str) -> None:
    """Raise an `InputError` unless each cell of `reference` holds a formula."""
    cells = cells_of(sheet, reference, "the result")
    computed = {cell for area in sheet.areas(reference) or () for cell in sheet.formula_cells(area)}
    for cell in cells:
        if cell not in computed:
            raise InputError(f"{cell} holds no formula, so no input can change it")


def _saved_copy(book: Any) -> SavedWorkbook | None:
    """None for a workbook that is .xls, .xlsb, encrypted or too large for the engine."""
    try:
        content = books.saved_copy(book)
        return SavedWorkbook.open(content) if content else None
    except (InputError, OSError):
        return None
