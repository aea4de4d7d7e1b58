"""The Solve button. `book` is the active workbook, as an xlwings Book.

A sheet's model lives in Solver's hidden names, where Solver's own dialog edits it. Solve shows it
on a sheet of its own, and writes the user's changes there back to those names.
"""

import contextlib
import hashlib
import math
from collections.abc import Iterator
from typing import Any

from xlthermo import solving
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.excel import dialogs, editing, model_reading, model_sheet, studying, work
from xlthermo.excel.interview import selected
from xlthermo.excel.live import native
from xlthermo.excel.live.session import Session, check_formulas
from xlthermo.excel.live.sheet import LiveSheet
from xlthermo.excel.numbers import Separators
from xlthermo.solving.sheet import cells_of, flat, number, terms_of
from xlthermo.xlsx.addresses import Area
from xlthermo.xlsx.anchoring import unquoted
from xlthermo.xlsx.editor import Name
from xlthermo.xlsx.solver_model import SolverModel

#: A name of the sheet that shows a model: a digest of that model when the sheet and Solver last
#: agreed. It tells which of the two has been edited since.
_SHOWN = "xlthermo_model_shown"
_REPORTS = "Add the Answer and Sensitivity sheets?"


def solve(book: Any) -> None:
    """Show the model, run it, and offer the answer. From the showing sheet it runs at once."""
    session = Session(book)
    form = Form(session)
    model, is_seen = form.agree()
    if not model.changing:
        return  # the sheet says what to do
    if not is_seen and not dialogs.confirm(book, form.question(model)):
        return
    with work.undoable(book, "Solve"):
        solved = run(session, model)
        form.record(solved.lines()[0])
        if not solved.solution.found:
            raise NoSolutionError(f"{solved.lines()[0]}. The cells are unchanged")
        editing.show(book, form.of)
        session.offer(solved.lines())
        if editing.takes_sheets(book) and dialogs.confirm(book, _REPORTS):
            _add_reports(book, form.of, solved)


def _add_reports(book: Any, sheet: str, solved: solving.Solved) -> None:
    """If Excel refuses the sheets, the answer that the user has kept stays."""
    try:
        studying.add_reports(book, sheet, solved)
    except InputError as error:
        dialogs.message(book, dialogs.sentence(str(error)), error=True)


def run(session: Session, model: SolverModel) -> solving.Solved:
    """Leave the answer in the workbook; after Esc, the best point so far."""

    def search(sheet: solving.Sheet, watch: work.Watch) -> solving.Solved:
        if sheet is session.live:
            _check_lower_bounds(session.live, model)
        limit = model.time_limit or math.inf
        return solving.solve(sheet, model, time_limit=limit, progress=watch.search)

    return session.run(search, lambda solved: solved.values)


class Form:
    """The sheet `title` that shows the model of the sheet `of`. The active sheet is either one.

    `title` is empty while there is no such sheet.
    """

    def __init__(self, session: Session) -> None:
        self.session, self.book = session, session.book
        active, shown = session.live.name, dict(self._forms())
        self.is_active, self.of = active in shown, shown.get(active, active)
        if not self.of:
            raise InputError(f"the sheet whose model {active} shows was deleted")
        titles = [title for title, of in shown.items() if of == self.of]
        self.title = active if self.is_active else next(iter(titles), "")
        session.turn_to(self.of)
        self._names = session.live.names(self.of)

    def agree(self) -> tuple[SolverModel, bool]:
        """Make the sheet and Solver's names state the same model, and bring the sheet to the front.

        Gives that model, and whether the user was looking at it when the button was pressed.
        """
        saved = self.saved()
        if not self.title:
            if saved is None or editing.takes_sheets(self.book):
                self.draw(saved or self._new_model())
            return saved or SolverModel(None, "min", ()), False
        shown = self.session.live.names(self.title).get(_SHOWN)
        with self._pointing_at_errors():
            stated = self.stated()
            if saved and saved != stated and self._solver_wins(saved, stated, shown):
                self.draw(saved)
                return saved, False
            if not stated.changing:
                cell = self._reader().cell(model_sheet.CHANGING)
                raise model_reading.EntryError(cell, "name the cells that the search may change")
        if _digest(stated) != shown or stated != saved:
            self.store(stated)
            if editing.takes_sheets(self.book):  # to make what was typed into real references
                self.draw(stated)
        editing.show(self.book, self.title)
        return stated, self.is_active

    def saved(self) -> SolverModel | None:
        """The model in Solver's names, as they were when the button was pressed."""
        found = SolverModel.from_names(self._names)
        return found and model_reading.settled(found, self.session.live)

    def stated(self) -> SolverModel:
        """The model on the sheet."""
        return model_reading.settled(self._reader().model(), self.session.live)

    def question(self, model: SolverModel) -> str:
        """What to ask before a model runs that the user has only now been shown."""
        if self.title:
            return (
                "Solve this model now?\n\nTo change it first, answer No, edit it, and press Solve."
            )
        stated = f"{model.goal} {model.objective} by changing {', '.join(model.changing)}"
        lines = [stated.replace("$", ""), *(f"  {each}" for each in model.constraints)]
        return f"{dialogs.report(lines)}\n\nSolve this model now?"

    def draw(self, model: SolverModel) -> None:
        """Add the sheet, or replace it."""
        editing.check_takes_sheets(self.book)
        self.title = self.title or editing.free_title(self.book, model_sheet.TITLE)
        with work.undoable(self.book, ""), work.quiet(self.book, "showing the model"):
            content = model_sheet.workbook(model, self.of, self.title, self._is_several)
            editing.add_sheets(self.book, content, [self.title], after=self.of)
            editing.define(self.book, [Name(_SHOWN, _digest(model), self.title, hidden=True)])
            work.calculate(self.book)

    def record(self, headline: str) -> None:
        """Keep the outcome on the sheet, where it outlasts its message."""
        if self.title:
            cell = self._reader().cell(model_sheet.RESULT)
            with contextlib.suppress(Exception):  # a protected sheet must not cost the answer
                self.book.sheets[self.title].range(cell.address).raw_value = f"'{headline}"

    def _forms(self) -> Iterator[tuple[str, str]]:
        """Each sheet that shows a model, with the sheet that has it; empty if that is gone."""
        for sheet in self.book.sheets:
            if reference := self.session.live.names(sheet.name).get(model_sheet.MODEL_OF):
                prefix = reference.removesuffix("#REF!").rpartition("!")[0]
                yield sheet.name, "" if prefix == "#REF" else unquoted(prefix)

    def _is_several(self, text: str) -> bool:
        """A slip, such as a name that does not exist, is for the search to report."""
        with contextlib.suppress(InputError):
            if areas := self.session.live.areas(text):
                return sum(area.size for area in areas) > 1
        return ":" in text or text.upper().startswith("COUNTA(")

    def _new_model(self) -> SolverModel:
        """As Solver's dialog starts: at the selected formula, with non-negative variables."""
        pointed, objective = selected(self.book), None
        if pointed and not {",", ":"} & set(pointed.address):
            with contextlib.suppress(InputError):
                check_formulas(self.session.live, pointed.areas[0])
                objective = pointed.areas[0]
        return SolverModel(objective, "min", (), non_negative=True)

    def _solver_wins(self, saved: SolverModel, stated: SolverModel, shown: str | None) -> bool:
        """Whether the model in Solver's dialog is the newer one."""
        if shown in (_digest(saved), _digest(stated)):
            return shown == _digest(stated)
        question = (
            f"The sheet {self.title} and Data > Solver now state different models.\n\n"
            "Use the one on the sheet? If you answer No, the sheet will show Solver's."
        )
        return not dialogs.confirm(self.book, question)

    def store(self, model: SolverModel) -> None:
        """Write `model` to Solver's names, all of them or none."""
        wanted = {"solver_opt": ""} | model.defined_names(self._names)
        names = [Name(name, formula, self.of, hidden=True) for name, formula in wanted.items()]
        names.append(Name(_SHOWN, _digest(model), self.title, hidden=True))
        with work.undoable(self.book, ""), work.quiet(self.book, "storing the model"):
            editing.define(self.book, names)

    def _reader(self) -> model_reading.Reader:
        sheet = self.book.sheets[self.title]
        used = sheet.used_range
        area = Area(self.title, 1, 1, used.row + used.shape[0] - 1, model_sheet.COLUMNS)
        cells = sheet.range(area.address)
        each = zip(area.cells(), native.flattened(cells.formula), native.values(cells), strict=True)
        entries = [model_reading.Entry(cell, str(text or ""), value) for cell, text, value in each]
        width = model_sheet.COLUMNS
        rows = [entries[start : start + width] for start in range(0, len(entries), width)]
        separators = Separators(*dialogs.run_macro(self.book, "XlthermoSeparators"))
        return model_reading.Reader(rows, separators, self.session.live)

    @contextlib.contextmanager
    def _pointing_at_errors(self) -> Iterator[None]:
        try:
            yield
        except model_reading.EntryError as error:
            editing.show(self.book, error.cell.sheet, error.cell.address)
            raise


def _digest(model: SolverModel) -> str:
    """As the formula of a name."""
    limits = [(each.left, each.relation, each.right) for each in model.constraints]
    options = model.non_negative, model.engine, model.relaxed, model.time_limit
    stated = model.objective, model.goal, model.changing, limits, options
    return '"' + hashlib.sha256(repr(stated).encode()).hexdigest()[:16] + '"'


def _check_lower_bounds(live: LiveSheet, model: SolverModel) -> None:
    """Refuse a negative lower limit that may or may not be a bound.

    A bound frees its cell from the non-negative option, and any other constraint does not.
    """
    if not model.non_negative:
        return
    changing = {cell for text in model.changing for cell in cells_of(live, text, "a changing cell")}
    for constraint in model.constraints:
        if constraint.relation not in (">=", "="):
            continue
        role = f"the constraint {constraint}"
        left, right = (terms_of(live, text, role) for text in (constraint.left, constraint.right))
        direct = any(c in changing for t in left if not isinstance(t, str) for c in t.cells())
        each: list[solving.Term] = [t for t in right if isinstance(t, str)]
        each += [c.area for t in right if not isinstance(t, str) for c in t.cells()]
        in_doubt = direct and None in live.dependence(each, changing)
        if in_doubt and any(number(value) < 0 for value in flat(live.read(right))):
            raise InputError(
                f"cannot tell whether {constraint} is a bound: enter its right side as a "
                "number, or switch off the option that makes variables non-negative"
            )
