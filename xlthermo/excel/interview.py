"""A button's questions. A wrong answer is asked for again, and every answer is remembered."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from xlthermo.errors import InputError
from xlthermo.excel import dialogs
from xlthermo.excel.dialogs import run_macro
from xlthermo.excel.numbers import Separators
from xlthermo.xlsx.addresses import LAST_COLUMN, LAST_ROW, Cell
from xlthermo.xlsx.anchoring import sheet_prefix

Outcome = TypeVar("Outcome")
#: Takes an answer, and raises an `InputError` that says what is wrong with it.
Check = Callable[[str], object]

_TEXT = "text/"
_R1C1 = re.compile(r"""'[^']*'|"[^"]*"|(?<![\w.])R(\d{1,7})C(\d{1,5})(?![\w.(!])""", re.IGNORECASE)


class Pointed(NamedTuple):
    """Cells that the user has selected. `address` is in A1 style, with commas between areas."""

    book: str
    sheet: str
    address: str

    @classmethod
    def of(cls, answer: str) -> "Pointed | None":
        """The cells in an answer of XlthermoAskCells, if it has any."""
        kind, _, place = answer.partition("/")
        return cls(*place.rsplit("/", 2)) if kind == "cells" else None  # no sheet's name has a /

    @property
    def areas(self) -> list[str]:
        """A reference to each area, with its sheet."""
        return [sheet_prefix(self.sheet) + area for area in self.address.split(",")]


def selected(book: Any) -> Pointed | None:
    """The selected cells, or None if a chart or a shape is selected."""
    return Pointed.of(run_macro(book, "XlthermoSelected") or "")


class Interview:
    """The questions of the button `action`. Each has a `key`, under which its answer is kept.

    Numbers come back with a decimal point, and references in A1 style.
    """

    def __init__(self, book: Any, action: str, *, of_any_workbook: bool = False) -> None:
        self.book = book
        self._prefix = f"{action}/" if of_any_workbook else f"{book.name}/{action}/"
        self.separators = Separators(*run_macro(book, "XlthermoSeparators"))
        self._reason = ""
        self._selection = run_macro(book, "XlthermoSelected") or ""
        self._has_moved = self._recall("selection") != self._selection
        self._remember("selection", self._selection)

    def until_right(self, asking: Callable[[], Outcome]) -> Outcome:
        """Call `asking`, which asks and then works, again for as long as it meets bad input."""
        while True:
            try:
                return asking()
            except InputError as error:
                self._reason = str(error)

    def cells(
        self, key: str, prompt: str, check: Check | None = None, *, from_selection: bool = False
    ) -> list[str]:
        """Let the user point at cells, and give a reference to each area. Each must pass `check`.

        With `from_selection` a new selection is offered, if it would pass.
        """

        def read(answer: str) -> list[str]:
            areas = self._pointed(answer).areas
            if check:
                for area in areas:
                    check(area)
            return areas

        if from_selection and self._has_moved and self._selection:
            self._has_moved = False
            try:
                read(self._selection)
            except InputError:
                pass
            else:
                self._remember(key, self._selection)
        return self._ask(key, prompt, "", read, "XlthermoAskCells", False)

    def area(
        self, key: str, prompt: str, check: Check | None = None, *, from_selection: bool = False
    ) -> str:
        """As `cells`, for one rectangle."""
        while (areas := self.cells(key, prompt, check, from_selection=from_selection))[1:]:
            self._reason = f"choose one rectangle of cells, not {len(areas)}"
        return areas[0]

    def value(self, key: str, prompt: str, default: str = "", check: Check | None = None) -> str:
        """Let the user type something, or else point at one rectangle of cells."""

        def read(answer: str) -> str:
            if answer.startswith(_TEXT):
                text = self._plain(answer.removeprefix(_TEXT))
            else:
                text, *others = self._pointed(answer).areas
                if others:
                    raise InputError(f"choose one rectangle of cells, not {len(others) + 1}")
            if check:
                check(text)
            return text

        return self._ask(key, prompt, default, read, "XlthermoAskCells", True)

    def text(self, key: str, prompt: str, default: str, read: Callable[[str], Outcome]) -> Outcome:
        """Let the user type a line, and give what `read` makes of it, exactly as it was typed."""

        def read_text(answer: str) -> Outcome:
            return read(answer.removeprefix(_TEXT).strip())

        return self._ask(key, prompt, default, read_text, "XlthermoAskText")

    def _plain(self, text: str) -> str:
        return in_a1(self.separators.plain(text.strip().removeprefix("=")))

    def _ask(
        self, key: str, prompt: str, default: str, read: Callable[[str], Outcome], *macro: Any
    ) -> Outcome:
        while True:
            offered = self._as_typed(self._recall(key) or _TEXT + default)
            answer = dialogs.ask(
                self.book, macro[0], self._with_reason(prompt), offered, *macro[1:]
            )
            self._remember(key, answer)
            try:
                return read(answer)
            except InputError as error:
                self._reason = str(error)

    def _with_reason(self, prompt: str) -> str:
        """A reason that would make the prompt too long is shown before it."""
        reason, self._reason = self._reason and dialogs.sentence(self._reason), ""
        both = f"{reason}\n\n{prompt}".lstrip()
        if reason and len(both) > dialogs.LONGEST_TEXT:
            dialogs.message(self.book, reason, error=True)
            both = prompt
        return both[: dialogs.LONGEST_TEXT]

    def _pointed(self, answer: str) -> Pointed:
        pointed = Pointed.of(answer)
        if pointed is None:
            raise InputError("point at cells")
        if pointed.book != self.book.name:
            raise InputError(f"choose cells of {self.book.name}, not of {pointed.book}")
        return pointed

    def _as_typed(self, answer: str) -> str:
        pointed = Pointed.of(answer)
        if pointed and len(pointed.address) <= dialogs.LONGEST_TEXT:
            answer = run_macro(self.book, "XlthermoAsTyped", *pointed) or ""
        return answer.removeprefix(_TEXT) if len(answer) <= dialogs.LONGEST_TEXT else ""

    def _remember(self, key: str, answer: str) -> None:
        run_macro(self.book, "XlthermoRemember", self._prefix + key, answer)

    def _recall(self, key: str) -> str:
        return run_macro(self.book, "XlthermoRecall", self._prefix + key) or ""


def in_a1(text: str) -> str:
    """`text` with each cell that is named by its numbers, as R1C1 style shows it, in A1 style.

    >>> in_a1("R2C3:R9C3"), in_a1("'R1C1'!B2")
    ('C2:C9', "'R1C1'!B2")
    """

    def respelled(found: re.Match[str]) -> str:
        row, column = int(found[1] or 0), int(found[2] or 0)
        is_cell = 0 < row <= LAST_ROW and 0 < column <= LAST_COLUMN
        return Cell("", row, column).address if is_cell else found[0]

    return _R1C1.sub(respelled, text)
