"""The Goal Seek and Keep it solved buttons. `book` is the active workbook, as an xlwings Book."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from xlthermo import solving
from xlthermo.errors import InputError
from xlthermo.excel import dialogs, live_seeks, work
from xlthermo.excel.interview import Interview, in_a1
from xlthermo.excel.live.session import Session, check_formulas
from xlthermo.excel.solving import Form
from xlthermo.sharing.live import copies
from xlthermo.solving import Sheet
from xlthermo.solving.sheet import cells_of, changing_cells, flat, number, terms_of


class Seek(NamedTuple):
    """A Goal Seek, in the words of `solving.seek`."""

    cell: str
    to: str
    by: str
    lower: str | None = None
    upper: str | None = None


def goal_seek(book: Any) -> None:
    """Ask what to seek, and leave the answer in the sheet if the user keeps it."""
    session, interview = Session(book), Interview(book, "seek")

    def ask_and_seek() -> None:
        asked = ask(session, interview)
        with work.undoable(book, "Goal Seek"):
            plain = live_seeks.release(session, asked.by)
            ended = ["A number now stands in place of the formula that kept this solved."]
            plain.offer([*run(plain, asked).lines(), *ended * (plain is not session)])

    interview.until_right(ask_and_seek)


def keep_solved(book: Any) -> None:
    """Put a formula that stays solved into the changing cell.

    On the sheet that shows a Solver model, it is that model which stays solved.
    """
    if not dialogs.run_macro(book, "XlthermoHasLambda"):
        raise InputError("this needs LAMBDA, which came with Excel 2024 and Microsoft 365")
    session = Session(book)
    session.readable()

    def enter(now: Session, making: Callable[[bytes], copies.Live]) -> None:
        with work.undoable(book, "Keep it solved"):
            lines = live_seeks.make(now, making)
        dialogs.message(book, dialogs.report(lines))

    def ask_and_enter() -> None:
        asked = ask(session, interview)._asdict()
        enter(session, lambda file: copies.live_seek(file, **asked, sheet=session.live.name))

    if (form := Form(session)).is_active:
        model, _ = form.agree()
        enter(Session(book), lambda file: copies.live_solve(file, model, sheet=form.of))
    else:
        interview = Interview(book, "seek")  # so that a Goal Seek's answers are offered
        interview.until_right(ask_and_enter)


def run(session: Session, asked: Seek) -> solving.Sought:
    """Leave the answer in the workbook; after Esc, the nearest point so far."""

    def search(sheet: Sheet, watch: work.Watch) -> solving.Sought:
        return solving.seek(sheet, **asked._asdict(), progress=watch.search, keep_nearest=True)

    return session.run(search, lambda sought: sought.values)


def ask(session: Session, interview: Interview) -> Seek:
    """Goal Seek's questions, each checked as far as the answers before it allow."""
    cell = interview.area(
        "cell",
        "Set cell, or a column of them:",
        session.checking(check_formulas),
        from_selection=True,
    )
    count = len(cells_of(session.live, cell, "the cell to set"))

    def check_target(sheet: Sheet, to: str) -> None:
        if not to:
            raise InputError("give the value to reach")
        _check_numbers(sheet, to, count, "the target")

    def check_changing(sheet: Sheet, by: str) -> None:
        changing = set(cells_of(sheet, by, "the changing cell"))
        if not changing <= live_seeks.cells_of_seeks(session):
            changing_cells(sheet, [by])
        if len(changing) != count:
            raise InputError(f"choose {count} cell(s), as many as are set, and not {len(changing)}")
        if not any(sheet.depends(terms_of(sheet, cell, "the cell to set"), changing)):
            raise InputError(f"{cell} does not depend on {by}".replace("$", ""))

    def read_bounds(text: str) -> list[str | None]:
        if text and text.count(";") != 1:
            raise InputError(f"write the bounds with one semicolon, as in 0; 100, not {text!r}")
        bounds = [x.strip() for x in in_a1(interview.separators.plain(text or ";")).split(";")]
        for bound in filter(None, bounds):
            session.checking(lambda sheet, x: _check_numbers(sheet, x, count, "a bound"))(bound)
        return [bound or None for bound in bounds]

    prompt = "To value. Type a number, or point at a cell or a column:"
    to = interview.value("to", prompt, "0", session.checking(check_target))
    # No document of Excel's promises that a box which takes text gives a column back whole.
    same = f"Bring all {count} cells to the same value, {to}?"
    if count > 1 and "!" not in to and not dialogs.confirm(session.book, same):
        to = interview.area("to", "Point at the values to reach:", session.checking(check_target))
    by = interview.area(
        "by", "By changing cell, or a column of them:", session.checking(check_changing)
    )
    bounds = interview.text("bounds", "Bounds, if any, such as 0; 100 or ; 5", "", read_bounds)
    return Seek(cell, to, by, *bounds)


def _check_numbers(sheet: Sheet, reference: str, count: int, role: str) -> None:
    terms = terms_of(sheet, reference, role)
    values = flat(sheet.read(terms))
    if len(values) not in (1, count):
        raise InputError(f"{role} has {len(values)} values for {count} row(s)")
    # A formula may show an error only until its changing cell has a value.
    is_computed = any(not isinstance(x, str) and sheet.formula_cells(x) for x in terms)
    if not is_computed and any(x is None or math.isnan(number(x)) for x in values):
        raise InputError(f"{role} must be a number, and {reference} is not")
