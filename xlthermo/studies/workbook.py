"""The studies of a saved workbook: adding one, finding them again, and running them anew."""

from collections.abc import Callable, Collection, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from xlthermo.engine import Engine
from xlthermo.engine.recalc import with_changes
from xlthermo.errors import InputError, NoSolutionError, UnknownNameError, XlthermoError
from xlthermo.optimize import Progress
from xlthermo.studies import statement
from xlthermo.studies.fit import Fit
from xlthermo.studies.model import Model, Source
from xlthermo.studies.report import Report
from xlthermo.studies.study import Result, Study
from xlthermo.studies.sweep import Sweep
from xlthermo.studies.uncertainty import Uncertainty
from xlthermo.studies.writing import workbook_of
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.editor import Editor

#: Every kind of study, by the name under which a sheet states it.
KINDS: dict[str, type[Study]] = {
    kind.sheet_names[0]: kind for kind in (Fit, Report, Sweep, Uncertainty)
}


class Copy(NamedTuple):
    """A workbook's bytes, the result of each study in them by its sheet, and what to warn of."""

    content: bytes
    results: dict[str, Result]
    warnings: list[str]
    #: What `refresh` has to say of the workbook's live seeks.
    live: Sequence[str] = ()


def add(
    source: Source,
    study: Study,
    *,
    name: str | None = None,
    sheet: str | None = None,
    executor: Executor | None = None,
    progress: Callable[[Progress], bool | None] | None = None,
) -> Copy:
    """Run `study` on a workbook, and give a copy with the study's sheet.

    `name` is that sheet's, if not the usual one. The other arguments are those of `Model.open`.
    """
    model = Model.open(source, sheet, executor=executor, progress=progress)
    assert model.book
    names = new_names(model.book, study, name)
    return with_result(model, study.run(model), names)


def new_names(book: SavedWorkbook, study: Study, name: str | None = None) -> list[str]:
    """Names for the sheets of a study that is new to `book`. The first is `name`, if given."""
    taken = Editor(book).sheet_titles()
    if name is not None:
        _check_name(name, taken)
    return free_names(study, taken, [name] if name else [])


def free_names(study: Study, taken: Collection[str], first: Sequence[str] = ()) -> list[str]:
    """Names for the study's sheets: `first`, and then such as "Sweep" or "Sweep 2"."""
    used = {name.lower() for name in (*taken, *first)}
    names, number = study.sheet_names[len(first) :], 1
    while any(name.lower() in used for name in names):
        number += 1
        names = tuple(f"{name} {number}" for name in study.sheet_names[len(first) :])
    return [*first, *names]


def study_sheets(book: SavedWorkbook) -> list[str]:
    """The sheets that state a study, in the order in which to run them."""
    kinds = {name: kind for name in book.sheet_names if (kind := statement.kind_of(book, name))}
    return sorted(
        kinds, key=lambda name: not (kinds[name] in KINDS and KINDS[kinds[name]].changes_model)
    )


def read_study(book: SavedWorkbook, sheet: str) -> tuple[Study, list[str]]:
    """The study that `sheet` states, and the names of the sheets that its results replace."""
    kind = statement.kind_of(book, sheet)
    if kind not in KINDS:
        raise InputError(f"a study of the kind {kind!r} needs a newer xlthermo")
    study = KINDS[kind].from_lines(statement.read_lines(book, sheet))
    own = [sheet, *statement.further_sheets(book, sheet)][: len(study.sheet_names)]
    return study, free_names(study, Editor(book).sheet_titles(), own)


def refresh(
    source: Source,
    only: Sequence[str] = (),
    *,
    executor: Executor | None = None,
    progress: Callable[[Progress], bool | None] | None = None,
) -> Copy:
    """Run a workbook's studies again, or `only` those on some sheets, in place of their results."""
    book = Model.open(source).book
    assert book
    sheets = study_sheets(book)
    for name in only:
        if book.spelled(name) not in sheets:
            raise UnknownNameError.among("study sheet", name, sheets)
    live: Sequence[str] = ()
    if book.has_live_seeks and not only:  # first, since a study may run through them
        from xlthermo.sharing import renew_live_seeks

        if renewed := renew_live_seeks(book.package.content):
            book, live = SavedWorkbook.open(renewed.content), renewed.notes
    copy = Copy(book.package.content, {}, [])
    for sheet in (x for x in sheets if not only or x in map(book.spelled, only)):
        model = Model.open(
            copy.content if copy.results else book, executor=executor, progress=progress
        )
        assert model.book
        try:
            study, names = read_study(model.book, sheet)
            new = with_result(model, study.run(model), names)
        except XlthermoError as error:
            kind = NoSolutionError if isinstance(error, NoSolutionError) else InputError
            raise kind(f"the study on the sheet {sheet}: {error}") from error
        copy = Copy(new.content, copy.results | new.results, [*copy.warnings, *new.warnings])
    return copy._replace(live=live)


def with_result(model: Model, result: Result, names: Sequence[str]) -> Copy:
    """A copy of the model's file with the sheets of `result`, which has just been found on it."""
    assert model.book and model.source
    if result.failure:
        raise NoSolutionError(result.failure)
    book, warnings, pages = model.book, [], result.pages(model, names)
    if result.changes:
        changed = with_changes(Engine.open(*model.source), result.changes)
        book, warnings = SavedWorkbook.open(changed.content), changed.warnings()
    editor = Editor(book)
    editor.add_sheets(workbook_of(pages))
    return Copy(editor.content(), {names[0]: result}, warnings)


def _check_name(name: str, taken: Collection[str]) -> None:
    if name.lower() in map(str.lower, taken):
        raise InputError(f"the workbook already has a sheet {name}")
    if not 0 < len(name) <= 31 or set(name) & set("[]:*?/\\") or name != name.strip("'"):
        raise InputError(
            f"{name!r} cannot name a sheet: use up to 31 characters, and none of []:*?/\\"
        )
