"""What `doctor --excel` tries in the user's Excel: each button's work, on a small model.

A step takes a new copy of that model as an xlwings Book. It says what it has confirmed, or raises.
Its expected values are worked by hand.
"""

import io
import math
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import xlsxwriter

from xlthermo import assignments, studies
from xlthermo.engine.trust import shown
from xlthermo.errors import XlthermoError
from xlthermo.excel import (
    books,
    dialogs,
    editing,
    links,
    live_seeks,
    seeking,
    sharing,
    solving,
    studying,
    teaching,
    work,
)
from xlthermo.excel.dialogs import run_macro
from xlthermo.excel.live import native
from xlthermo.excel.live.session import Session
from xlthermo.functions import CellError
from xlthermo.sharing import library, share
from xlthermo.sharing.live.copies import live_seek
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.solver_model import Constraint, SolverModel

_SHEET = "Trial"
_CELLS: dict[str, float | str] = {
    # A cube with a factor, to seek and to sweep.
    "A1": 1,
    "B1": "=C1*A1^3",
    "C1": 1,
    # A product mix, whose optimum is 36 at (2, 6).
    "A3": 1,
    "A4": 1,
    "B3": "=3*A3+5*A4",
    "B4": "=3*A3+2*A4",
    # A line through the origin, whose best slope is Σxy/Σx² = 28.5/14.
    "A6": 1.5,
    **{f"B{row}": y for row, y in ((6, 2.1), (7, 3.9), (8, 6.2))},
    **{f"C{row}": f"=$A$6*{row - 5}" for row in (6, 7, 8)},
}
_MIX = SolverModel(
    "Trial!$B$3",
    "max",
    ("Trial!$A$3:$A$4",),
    (Constraint("Trial!$A$4", "<=", "6"), Constraint("Trial!$B$4", "<=", "18")),
    non_negative=True,
)
_CUBE = seeking.Seek("B1", "8", "A1")
#: IF97's table 15 has this enthalpy for 0.0035 MPa and 700 K.
_STEAM, _ENTHALPY = "STEAM_H_PT(0.0035,426.85)", 3335.68375
_AGREEMENT = 1e-6


class RefutedError(XlthermoError):
    """Excel did not behave as the add-in expects."""


def model() -> bytes:
    """The small workbook."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(_SHEET)
        for address, content in _CELLS.items():
            sheet.write(address, content)
    return file.getvalue()


def _goal_seek(book: Any) -> str:
    with work.undoable(book, "Goal Seek"):
        seeking.run(session := Session(book), _CUBE)
    _expect(book, "A1", 2)
    run_macro(book, "XlthermoAbandon")
    _expect(book, "A1", 1)
    return f"it finds the root, and Undo takes it back. {session.route}"


def _through_excel(book: Any) -> str:
    was_shown = run_macro(book, "XlthermoShowR1C1", True)
    try:
        session = Session(book)
        session.saved = None  # as for a workbook that the engine cannot read
        with work.undoable(book, "Goal Seek"):
            seeking.run(session, _CUBE._replace(to="8*C1" + "+0" * dialogs.LONGEST_TEXT))
    finally:
        run_macro(book, "XlthermoShowR1C1", was_shown)
    _expect(book, "A1", 2)
    return "a search works through Excel's own recalculation, with a long formula and R1C1 shown"


def _solve(book: Any) -> str:
    form = solving.Form(Session(book))
    form.draw(_MIX)
    form.store(_MIX)
    editing.show(book, form.title)
    session = Session(book)
    form = solving.Form(session)
    if (read := form.stated()) != _MIX or form.saved() != _MIX:
        raise RefutedError(f"the model came back as {read}, and from its names as {form.saved()}")
    with work.undoable(book, "Solve"):
        studying.add_reports(book, _SHEET, solving.run(session, _MIX))
    _expect(book, "B3", 36)
    _expect_among(book, "Sensitivity", 3)  # the shadow price of A4 <= 6
    return "the model's sheet and Solver's names agree, and the optimum and its reports are right"


def _sweep(book: Any) -> str:
    _add(book, studies.Sweep(["A1=1 to 3 step 1"], ["B1"]))
    _expect_among(book, "Sweep", 27)
    if not run_macro(book, "XlthermoCountCharts", book.name, "Sweep"):
        raise RefutedError("the sheet came without its chart")
    if run_macro(book, "XlthermoCountLinks", book.name):
        raise RefutedError("the sheet has brought a link to another file")
    _set(book, "C1", 2)
    studying.refresh_all(book)
    _expect_among(book, "Sweep", 54)
    return "its sheet comes with its chart and no link, and Refresh renews it"


def _fit(book: Any) -> str:
    _add(book, studies.Fit("C6:C8", "B6:B8", ["A6"]))
    _expect(book, "A6", 28.5 / 14)
    return "it finds the slope of a line"


def _uncertainty(book: Any) -> str:
    _add(book, studies.Uncertainty(["A3=1", "A4=0.8"], ["B3"], samples=200))
    _expect_among(book, "Uncertainty", math.hypot(3, 5 * 0.8))
    return "it combines two spreads"


def _class_set(book: Any) -> str:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        roster, folder = Path(name, "class.csv"), Path(name, "class")
        roster.write_text("name\nFirst student\nSecond student\n", encoding="utf-8")
        with teaching.as_saved(book) as path:
            teaching.add_settings(book, path)
        with teaching.as_saved(book) as path:
            teaching.make_class_set(book, path, roster, folder, blank=False, seed="trial")
            verdict = teaching.mark_folder(book, path, folder, None)[0]
    if not verdict.startswith("2 of 2"):
        raise RefutedError(f"of two solved copies, {verdict}")
    return "it adds the settings, writes two workbooks, and marks them"


def _new_assignment(book: Any) -> str:
    count = _recalculated(book, assignments.make("room").to_bytes())
    return f"Excel agrees with all {count} values of one"


def _button(book: Any) -> str:
    before = len(book.app.books)
    run_macro(book, "XlthermoPress", "reference")
    if len(book.app.books) == before:
        raise RefutedError("Function reference opened no workbook")
    run_macro(book, "XlthermoDiscard", book.app.books.active.name)
    return "a press reaches Python, and Python reaches Excel"


def _long_array(book: Any) -> str:
    """FormulaArray cannot enter such a formula, but a file can hold it."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        formula = f"={_STEAM}" + "+0" * dialogs.LONGEST_TEXT
        workbook.add_worksheet(_SHEET).write_array_formula("A1:A2", formula)
    with books.opened(book, file.getvalue()) as opened:
        links.repair(opened).check()
        run_macro(book, "XlthermoCalculateAll")
        _expect(opened, "A2", _ENTHALPY)
    return "it binds an array formula of over 255 characters"


def _library(book: Any) -> str:
    return f"Excel agrees with all {_recalculated(book, library.build())} of its values"


def _keep_solved(book: Any) -> str:
    with work.undoable(book, "Keep it solved"):
        live_seeks.make(Session(book), lambda file: live_seek(file, "B1", 8, "A1"))
    _set(book, "C1", 1 / 8)
    _expect(book, "A1", 4)
    return "the changing cell follows an input"


def _live_file(book: Any) -> str:
    content = live_seek(Session(book).readable().package.content, "B1", 8, "A1").content
    with books.opened(book, content) as opened:
        _set(opened, "C1", 8)
        _expect(opened, "A1", 1)
    return "a file from `seek --live` follows an input"


def _add_lambdas(book: Any) -> str:
    editing.enter(book, {Cell(_SHEET, 1, 5): _STEAM})
    outcome = sharing.add_lambdas(book)[-1]
    if outcome != sharing.NONE_LINKED:
        raise RefutedError(outcome)
    work.calculate(book)
    _expect(book, "E1", _ENTHALPY)
    return "Excel takes every name, and a cell calls the LAMBDA rather than the add-in"


def _share(book: Any) -> str:
    editing.enter(book, {Cell(_SHEET, 1, 5): _STEAM})
    with books.opened(book, share(Session(book).readable().package.content).content) as opened:
        run_macro(book, "XlthermoCalculateAll")
        _expect(opened, "E1", _ENTHALPY)
    return "its copy computes steam by a LAMBDA"


Step = Callable[[Any], str]
#: By their topics in the report.
EVERYWHERE: dict[str, Step] = {
    "Goal Seek": _goal_seek,
    "Live search": _through_excel,
    "Solve": _solve,
    "Sweep": _sweep,
    "Fit": _fit,
    "Uncertainty": _uncertainty,
    "Class set": _class_set,
    "New assignment": _new_assignment,
}
ON_WINDOWS: dict[str, Step] = {"Ribbon": _button, "Repair links": _long_array}
WITH_LAMBDA: dict[str, Step] = {
    "Library": _library,
    "Live seek": _live_file,
    "Keep it solved": _keep_solved,
    "Add LAMBDAs": _add_lambdas,
    "Share": _share,
}


def _add(book: Any, study: studies.Study) -> None:
    with work.undoable(book, ""):
        studying.add(Session(book), study)


def _set(book: Any, address: str, value: float) -> None:
    book.sheets[_SHEET].range(address).raw_value = float(value)
    work.calculate(book)


def _agree(found: Value, expected: Value) -> bool:
    if isinstance(found, float) and isinstance(expected, float):
        return math.isclose(found, expected, rel_tol=_AGREEMENT, abs_tol=_AGREEMENT**2)
    if isinstance(expected, CellError):  # a Mac gives every error alike
        return isinstance(found, CellError)
    return found == expected or {found, expected} <= {None, ""}


def _expect(book: Any, address: str, expected: float) -> None:
    (found,) = native.values(book.sheets[_SHEET].range(address))
    if not _agree(found, float(expected)):
        raise RefutedError(f"{address} is {shown(found)}, not {expected:g}")


def _expect_among(book: Any, sheet: str, expected: float) -> None:
    if not any(_agree(x, float(expected)) for x in native.values(book.sheets[sheet].used_range)):
        raise RefutedError(f"the sheet {sheet} lacks the value {expected:g}")


def _recalculated(book: Any, content: bytes) -> int:
    """The count of a file's formula cells, once Excel has given each its stored value anew."""
    saved, count, differing = SavedWorkbook.open(content), 0, []
    with books.opened(book, content) as opened:
        run_macro(book, "XlthermoCalculateAll")
        for title in saved.sheet_names:
            if cells := [cell for cell, _ in saved.sheet(title).formulas()]:
                area = Area(title, 1, 1, max(c.row for c in cells), max(c.column for c in cells))
                values = native.values(opened.sheets[title].range(area.address))
                found = dict(zip(area.cells(), values, strict=True))
                count += len(cells)
                differing += [
                    f"{cell} is {shown(found[cell])}, not {shown(saved.stored(cell))}"
                    for cell in cells
                    if not _agree(found[cell], saved.stored(cell))
                ]
    if differing:
        raise RefutedError(links.some(differing))
    return count
