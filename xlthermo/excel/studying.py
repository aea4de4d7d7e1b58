"""The Sweep, Fit, Uncertainty and Refresh buttons. `book` is the active xlwings Book.

The questions state the usual case. A study's sheet has its further settings, for Refresh.
"""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from xlthermo import solving, studies
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.excel import dialogs, editing, live_seeks, work
from xlthermo.excel.interview import Interview
from xlthermo.excel.live.session import Session, check_formulas
from xlthermo.solving import Sheet
from xlthermo.solving.sheet import cells_of, changing_cells
from xlthermo.studies import Model, Study, workbook, writing
from xlthermo.studies.fit_result import Fitted
from xlthermo.studies.page import Page
from xlthermo.studies.report import Reported
from xlthermo.xlsx.addresses import Cell

_VALUES = "a span such as 20 to 60 step 5, a list such as 1;2;5, or point at cells"
_SPREADS = "a standard deviation such as 2 or 5%, a cell that has it, or such as uniform 30 50"
_MOST_SPREADS = 30


def sweep(book: Any) -> None:
    """Ask for one or two inputs, their values and the results, and add the sweep's sheet."""
    _ask_and_add(book, "Sweep", _ask_sweep)


def fit(book: Any) -> None:
    """Ask for the formulas, the data and the parameters, and add the fit's sheet."""
    _ask_and_add(book, "Fit", _ask_fit)


def uncertainty(book: Any) -> None:
    """Ask for the inputs, their spreads and the results, and add the study's sheet."""
    _ask_and_add(book, "Uncertainty", _ask_uncertainty)


def refresh(book: Any) -> None:
    """Run the active sheet's study again; on any other sheet, every live seek and study."""
    lines = refresh_all(book)
    if lines:
        dialogs.message(book, dialogs.report(lines))


def refresh_all(book: Any) -> list[str]:
    """The work of Refresh. Lines to show; none if the one new sheet in front says it all."""
    session = Session(book)
    saved, active = session.readable(), session.live.name
    titles = workbook.study_sheets(saved)
    if active in titles:
        _run_again(session, active)
        return []
    try:
        lines = live_seeks.renew(session)
    except (InputError, NoSolutionError) as error:
        lines = [f"The live seeks are as they were: {dialogs.sentence(str(error))}"]
    if not (titles or lines):
        raise InputError(f"{book.name} has no study and no live seek to refresh")
    for title in titles:
        try:
            _run_again(Session(book), title)
        except (InputError, NoSolutionError) as error:
            lines.append(f"{title} is as it was: {dialogs.sentence(str(error))}")
        else:
            lines.append(f"{title} is up to date.")
    editing.show(book, active)
    return lines


class Outcome(NamedTuple):
    """The `lines` that report on a study, the `answer` that it leaves in cells, and its `pages`."""

    lines: list[str]
    answer: Mapping[Cell, float]
    pages: list[Page]


def add(session: Session, study: Study, replacing: Sequence[str] = ()) -> Outcome:
    """Run `study`, and give the workbook its sheets: new ones, or those that it is `replacing`."""
    titles = replacing or workbook.free_names(study, editing.titles(session.book))

    def search(sheet: Sheet, watch: work.Watch) -> Outcome:
        model = Model(sheet, session.saved, progress=watch.search)
        try:
            result = study.run(model)
        except NoSolutionError:
            if watch.is_stopped:
                raise dialogs.CancelledError("cancelled") from None
            raise
        if watch.is_stopped:
            if replacing or not isinstance(result, Fitted):
                raise dialogs.CancelledError("cancelled")
            return _best_so_far(sheet, result)
        if result.failure:
            raise NoSolutionError(result.failure)
        return Outcome(result.lines(), result.changes, result.pages(model, titles))

    outcome = session.run(search, lambda found: found.answer)
    if outcome.pages:
        _add_pages(session, outcome.pages)
    return outcome


def _best_so_far(sheet: Sheet, fitted: Fitted) -> Outcome:
    """A fit that Esc has stopped gets no sheet, since its error bars would mean nothing."""
    cells = (parameter.cell for parameter in fitted.parameters)
    best = dict(zip(cells, fitted.found.x.tolist(), strict=True))
    sheet.write(best)
    lines = [f"  {cell} = {value:.12g}" for cell, value in best.items()]
    return Outcome(["The fit was stopped. Its best point so far:", *lines], best, [])


def add_reports(book: Any, sheet: str, solved: solving.Solved) -> None:
    """Add the Answer and Sensitivity sheets of the model of `sheet`, whose answer is in place."""
    session = Session(book)
    session.turn_to(sheet)
    solve = studies.Solve(sheet=sheet) if session.saved else studies.Solve(solved.model)
    titles = workbook.free_names(studies.Report(solve), editing.titles(book))

    def write(on: Sheet, _: work.Watch) -> list[Page]:
        model = Model(on, session.saved)
        return Reported(solve, solved, model).pages(model, titles)

    _add_pages(session, session.run(write, lambda _: {}))


def _add_pages(session: Session, pages: Sequence[Page]) -> None:
    book, titles = session.book, [page.name for page in pages]
    with work.quiet(book, "adding the sheet"):
        content, last = writing.workbook_of(pages), editing.last_title(book)
        editing.add_sheets(book, content, titles, after=last, before=session.saved)
        work.calculate(book)
    editing.show(book, titles[0])


def _run_again(session: Session, title: str) -> None:
    saved = session.readable()
    editing.check_takes_sheets(session.book)
    study, titles = workbook.read_study(saved, title)
    session.turn_to(Model.open(saved).home)
    with work.undoable(session.book, "Refresh"):
        add(session, study, titles)


def _ask_and_add(book: Any, label: str, ask: Callable[[Session, Interview], Study]) -> None:
    editing.check_takes_sheets(book)
    session, interview = Session(book), Interview(book, label)

    def ask_and_run() -> None:
        study = ask(session, interview)
        with work.undoable(book, label):
            outcome = add(session, study)
            if outcome.answer:
                session.offer(outcome.lines)

    interview.until_right(ask_and_run)


def _ask_sweep(session: Session, interview: Interview) -> Study:
    def ask_values(key: str, reference: str) -> studies.Vary:
        def check(sheet: Sheet, text: str) -> None:
            if not text:
                raise InputError(f"give {_VALUES}")
            model = Model(sheet, session.saved)
            caption = model.cell(reference, "the input")
            studies.Vary(reference, text).resolve(model, caption, *model.values([caption.cell]))

        prompt = f"Values of {_called(session, reference)}: {_VALUES}."
        return studies.Vary(reference, interview.value(key, prompt, "", session.checking(check)))

    check_input = session.checking(_check_one_input)
    first = interview.area("first", "The input to vary:", check_input, from_selection=True)
    over = [ask_values("first values", first)]
    prompt = "A second input, for a family of curves. Leave this empty for none:"
    if second := interview.value("second", prompt, "", lambda text: text and check_input(text)):
        over.append(ask_values("second values", second))
    return studies.Sweep(over, _ask_results(session, interview), each=_ask_solver(session))


def _ask_fit(session: Session, interview: Interview) -> Study:
    prompt = "The model: the formulas that should match the data, one for each point."
    formulas = interview.area(
        "model", prompt, session.checking(check_formulas), from_selection=True
    )
    count = len(cells_of(session.live, formulas, "the model"))

    def check_data(sheet: Sheet, data: str) -> None:
        if (given := len(cells_of(sheet, data, "the data"))) != count:
            raise InputError(f"the model has {count} cells, and these are {given}")

    data = interview.area("data", "The measured data:", session.checking(check_data))
    prompt = "The parameters to change. Hold Ctrl to point at several:"
    check = session.checking(lambda sheet, area: changing_cells(sheet, [area]))
    return studies.Fit(formulas, data, interview.cells("by", prompt, check))


def _ask_uncertainty(session: Session, interview: Interview) -> Study:
    def check_inputs(sheet: Sheet, area: str) -> None:
        if len(changing_cells(sheet, [area])) > _MOST_SPREADS:
            raise InputError(f"choose up to {_MOST_SPREADS} cells: each is asked about")

    def ask_spread(cell: Cell) -> studies.Spread:
        def check(sheet: Sheet, text: str) -> None:
            if not text:
                raise InputError(f"give {_SPREADS}")
            model = Model(sheet, session.saved)
            studies.Spread(str(cell), text).resolve(model, model.captions.of(cell))

        prompt = f"Spread of {_called(session, str(cell))}: {_SPREADS}."
        return studies.Spread(
            str(cell), interview.value(str(cell), prompt, "", session.checking(check))
        )

    prompt = "The uncertain inputs. Hold Ctrl to point at several:"
    areas = interview.cells("inputs", prompt, session.checking(check_inputs), from_selection=True)
    cells = dict.fromkeys(cell for x in areas for cell in cells_of(session.live, x, "an input"))
    spreads = [ask_spread(cell) for cell in cells]
    return studies.Uncertainty(spreads, _ask_results(session, interview), each=_ask_solver(session))


def _ask_results(session: Session, interview: Interview) -> list[str]:
    prompt = "The results to watch. Hold Ctrl to point at several:"
    return interview.cells("watch", prompt, from_selection=True)


def _ask_solver(session: Session) -> studies.Solve | None:
    """If the workbook has a Solver model, whether to run it in each case."""
    found = None
    with contextlib.suppress(InputError):  # it has several, and none on this sheet
        found = session.saved and solving.saved_model(session.saved)
    question = f"Solve the Solver model of {found and found[0]} again for each case?"
    if found and dialogs.confirm(session.book, question):
        return studies.Solve(sheet=found[0])
    return None


def _check_one_input(sheet: Sheet, reference: str) -> None:
    if (count := len(changing_cells(sheet, [reference]))) > 1:
        raise InputError(f"choose one cell, not {count}")


def _called(session: Session, reference: str) -> str:
    return Model(session.live, session.saved).cell(reference, "the input").short[:80]
