"""The Class set and Mark folder buttons. `book` is a lecturer's solved workbook, open in Excel."""

import contextlib
import datetime
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from xlthermo import classes
from xlthermo.classes.own.settings import read_settings
from xlthermo.errors import InputError
from xlthermo.excel import books, dialogs, editing, links, work
from xlthermo.excel.interview import Interview
from xlthermo.xlsx import SavedWorkbook

_TABLES = "Class list,*.xlsx;*.xlsm;*.xls;*.ods;*.csv;*.txt"
#: The folder for the gradebook and the copies with notes, within the one that is marked.
_MARKED = "marked"


def class_set(book: Any) -> None:
    """Write a workbook for each student. The first press adds the sheet that says how."""
    with as_saved(book) as path:
        if not classes.has_settings(path):
            _propose(book, path)
            return
        roster = dialogs.ask_file(book, "The class list, with names and variants", _TABLES)
        seed = _ask_seed(book) if read_settings(SavedWorkbook.open(path)).variants is None else ""
        question = "Leave the working and the answers blank?\n\nAnswer No for solved copies."
        blank = dialogs.confirm(book, question)
        folder = dialogs.ask_folder(book, "The folder for the students' workbooks")
        try:
            lines = make_class_set(book, path, roster, folder, blank=blank, seed=seed)
        except dialogs.CancelledError:
            raise InputError(f"Stopped: the class in {folder} is incomplete") from None
    keep = f"Save {book.name} as it is now: Mark folder needs it."
    dialogs.message(book, f"{dialogs.report(lines)}\n\n{keep}")


def make_class_set(
    book: Any, path: Path, roster: Path, folder: Path, *, blank: bool, seed: str
) -> list[str]:
    """Run `xlthermo batch` on the copy `path` of `book`. Lines to show."""
    with work.quiet(book, "solving the variants"):
        progress = work.Watch(book).counter("students")
        made = classes.batch(
            path, roster, folder, blank=blank, vary=seed or None, jobs=1, progress=progress
        )
    lines = [f"Wrote {len(made.files)} workbook(s) in {folder}"]
    if made.answer_key:
        lines.append(f"{made.answer_key.name} is there too: do not hand it out.")
    return [*lines, *(f"  {line}" for line in (*made.failures, *made.notes))]


def mark(book: Any) -> None:
    """Mark a folder of returned workbooks, and write a gradebook and copies with notes."""
    with as_saved(book) as path:
        if not classes.has_settings(path):
            raise InputError(
                f"{book.name} has no sheet of settings: open the workbook from which the class "
                "set was made"
            )
        folder = dialogs.ask_folder(book, "The folder with the returned workbooks")
        roster = None
        question = (
            "Use the class list?\n\nWith it, each student is held to the variant that was set, "
            "and the gradebook shows who returned nothing."
        )
        if dialogs.confirm(book, question):
            roster = dialogs.ask_file(book, "The class list", _TABLES)
        lines = mark_folder(book, path, folder, roster)
    dialogs.message(book, dialogs.report(lines))


def mark_folder(book: Any, path: Path, folder: Path, roster: Path | None) -> list[str]:
    """Run `xlthermo check -o` with the copy `path` of `book`. Lines to show."""
    output, notes = folder / _MARKED, list[str]()
    files = classes.workbooks_in(folder, skip=[output, folder / book.name, *filter(None, [roster])])
    with work.quiet(book, "marking"):
        progress = work.Watch(book).counter("workbooks")
        marks = list(
            classes.check(path, files, roster=roster, progress=progress, notify=notes.append)
        )
        written = classes.write_marks(path, marks, output, roster=roster)
    lines = [f"{sum(each.correct for each in marks)} of {len(marks)} workbooks are correct."]
    if written.gradebook:
        lines.append(f"Wrote {written.gradebook} and {len(written.copies)} copies with notes.")
    problems = [f"{each.file.name} is not marked: {each.error}" for each in marks if each.error]
    return [*lines, *(f"  {line}" for line in (*problems, *written.failures, *notes))]


def add_settings(book: Any, path: Path) -> classes.Proposal:
    """Add to `book` the sheet that `xlthermo assign` proposes for its copy `path`."""
    editing.check_takes_sheets(book)
    with work.undoable(book, "Class set"), work.quiet(book, "reading the formulas"):
        proposal = classes.assign(path, lang=dialogs.run_macro(book, "XlthermoLanguage"))
        editing.define(book, proposal.names)
        editing.add_sheets(book, proposal.sheet, [proposal.title], after=editing.last_title(book))
        work.calculate(book)
    return proposal


def _ask_seed(book: Any) -> str:
    prompt = (
        "Each student's inputs are drawn from the ranges in the settings. Give any word to draw "
        "them by: the same word gives the same numbers. Leave it empty to give all the same inputs."
    )
    return Interview(book, "class-set").text("seed", prompt, str(datetime.date.today().year), str)


def _propose(book: Any, path: Path) -> None:
    offer = (
        f"A sheet of settings says which inputs of {book.name} vary from student to student, and "
        "which answers are marked.\n\nAdd such a sheet, filled in from the formulas?"
    )
    if dialogs.confirm(book, offer):
        proposal = add_settings(book, path)
        lines = [
            f"Check the sheet {proposal.title}, and then press Class set again.",
            f"Inputs: {links.some(proposal.inputs)}. Answers: {links.some(proposal.answers)}.",
            *(f"  {note}" for note in proposal.notes),
        ]
        dialogs.message(book, dialogs.report(lines))


@contextlib.contextmanager
def as_saved(book: Any) -> Iterator[Path]:
    """A file of the workbook as it is now, under its own name."""
    with work.quiet(book, "reading the workbook"):
        work.calculate(book)
        content = books.content(book)
    with books.as_file(books.stem(book), content, books.suffix(book)) as path:
        yield path
