"""Cells that stay solved, in an open workbook.

`sharing.live` writes and proves the formulas in a copy. Here they are entered in Excel, which must
then arrive at the same values.
"""

import contextlib
import math
from collections.abc import Callable
from typing import Any

from xlthermo.engine.trust import shown
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.excel import dialogs, editing, work
from xlthermo.excel.live import native
from xlthermo.excel.live.session import Session
from xlthermo.sharing.calls import typed
from xlthermo.sharing.live import copies, record
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell

#: An optimum is flat, so two programs' rounding moves it by far more than their last digits.
_AGREEMENT, _NEAR_ZERO = 1e-5, 1e-7


def cells_of_seeks(session: Session) -> set[Cell]:
    """The changing cells that hold a live seek's formula."""
    seeks = record.read(session.saved) if session.saved else []
    return {cell for seek in seeks for cell in seek.unknowns}


def make(session: Session, making: Callable[[bytes], copies.Live]) -> list[str]:
    """Enter the live seek that `making` gives for a copy of the workbook. Lines to show."""
    book = session.book
    with work.quiet(book, "writing the formula and trying it out"):
        live = making(session.readable().package.content)
        after = SavedWorkbook.open(live.content)
        _apply(session, after)
        for cell in live.formulas:
            (found,), expected = native.values(_range(book, cell)), after.stored(cell)
            are_numbers = isinstance(found, float) and isinstance(expected, float)
            if found != expected and not (are_numbers and _agree(found, expected)):
                raise NoSolutionError(
                    f"in this Excel the formula gives {shown(found)} in {cell}, not "
                    f"{shown(expected)}, so it was taken out again"
                )
    editing.show(book, next(iter(live.formulas)).sheet)
    return [*_own(live), "Excel gives the same answer from the formula."]


def renew(session: Session) -> list[str]:
    """Bring the live seeks' copies of the sheet's formulas up to date. Lines to show."""
    saved, book = session.readable(), session.book
    if not saved.has_live_seeks:
        return []
    with work.undoable(book, "Refresh"), work.quiet(book, "renewing the live seeks"):
        live = copies.renew_live_seeks(saved.package.content)
        if live:
            _apply(session, SavedWorkbook.open(live.content))
    return _own(live) if live else []


def release(session: Session, by: str) -> Session:
    """Put numbers back in place of any live seek that changes `by`. The workbook as it then is."""
    if session.saved is None:
        return session
    after = copies.released(session.saved, [by], session.live.name)
    if after is session.saved:
        return session
    with work.quiet(session.book, "ending the live seek"):
        _apply(session, after)
    editing.show(session.book, session.live.name)
    return Session(session.book)


def _apply(session: Session, after: SavedWorkbook) -> None:
    book, before, table = session.book, session.readable(), record.table_of(after)
    editing.check_takes_sheets(book)
    editing.apply(book, before, after, [table.sheet] if table else [])
    marks = dict.fromkeys(_marks(before), "") | _marks(after)
    for (sheet, place), formula in marks.items():
        rule = formula and typed(formula)
        with contextlib.suppress(InputError):  # the sheet of live seeks shows their state as well
            dialogs.run_macro(
                book, "XlthermoMarkOutdated", book.name, sheet, place, rule, record.OUTDATED
            )
    work.calculate(book)


def _marks(saved: SavedWorkbook) -> dict[tuple[str, str], str]:
    """The formulas of the rules that show a changing cell as outdated, by sheet and address."""
    sheets = {cell.sheet for seek in record.read(saved) for cell in seek.unknowns}
    return {
        (sheet, place): formula.text
        for sheet in sorted(sheets)
        for rules in saved.package.tree(saved.parts[sheet]).iterfind("{*}conditionalFormatting")
        for formula in rules.iterfind("{*}cfRule/{*}formula")
        if formula.text and record.OUTDATED in formula.text
        for place in rules.get("sqref", "").split()
    }


def _own(live: copies.Live) -> list[str]:
    """Its notes, without the advice for the command line."""
    return [note.replace("see `xlthermo share`", "Share converts those") for note in live.notes]


def _range(book: Any, cell: Cell) -> Any:
    return book.sheets[cell.sheet].range(cell.address)


def _agree(found: Any, expected: Any) -> bool:
    return math.isclose(found, expected, rel_tol=_AGREEMENT, abs_tol=_NEAR_ZERO)
