"""One solved case written out for each student who has it. This runs in a worker."""

import contextlib
import dataclasses
import gc
import re
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from xlthermo.assignments.framework.case import Request
from xlthermo.assignments.framework.making import Workbook, declare
from xlthermo.classes._roster import Student
from xlthermo.classes._rules import words
from xlthermo.classes._solution import Solution, is_numeric
from xlthermo.classes._varying import Varied
from xlthermo.core.files import write_atomically
from xlthermo.errors import InputError, XlthermoError
from xlthermo.layout import Book
from xlthermo.layout.handout import blank
from xlthermo.layout.writer import is_untouched
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.editor import Editor, Parts
from xlthermo.xlsx.editor.markup import escaped

_PLACEHOLDER = "xlthermo-placeholder-"
_PLACEHOLDERS = tuple(_PLACEHOLDER + name for name in ("student", "group", "variant"))

#: Held while a file is half written, so that a worker can stop between two files.
WRITING = threading.Lock()


@dataclass(frozen=True)
class Job:
    """Students whose variants give the same data. With a `seed`, each gets other inputs."""

    assignment: str
    request: Request
    students: list[Student]
    folder: Path
    blank: bool
    seed: str | None = None


@dataclass
class Outcome:
    """What came of the case of some `students`: the `failures`, and what the answer key needs.

    That is, by name: `values` with their `headings`, and the results' `tolerances` and `methods`.
    """

    students: list[Student]
    failures: dict[Student, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    headings: dict[str, str] = field(default_factory=dict)
    tolerances: dict[str, float] = field(default_factory=dict)
    methods: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def run(job: Job) -> list[Outcome]:
    """Solve and lay out each case once; its copies differ in the title block alone."""
    request = dataclasses.replace(job.request, title_block=_PLACEHOLDERS)
    groups, outcomes = [[s] for s in job.students] if job.seed else [job.students], []
    varied = None
    for students in groups:
        try:
            if job.seed:
                varied = varied or Varied(job.assignment, request, job.seed)
            with _collecting_once():
                outcomes.append(_write(job, request, varied, students))
        except XlthermoError as error:
            outcomes.append(Outcome(students, {s: f"{s.place}: {error}" for s in students}))
    return outcomes


def make_folder(folder: Path) -> None:
    """With its parents, unless it is there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from error


def save(path: Path, content: bytes) -> None:
    """Write a file of the batch. One that somebody has saved since is their work, and stays."""
    if path.is_file() and not is_untouched(path):
        raise InputError(
            f"{path} was saved by another program, so it is not replaced: move it away"
        )
    with WRITING:
        write_atomically(path, content)


@contextlib.contextmanager
def _collecting_once() -> Iterator[None]:
    """A book's objects live until it is written. Searching them on the way is wasted."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.collect(0)
        if was_on:
            gc.enable()


def _write(job: Job, request: Request, varied: Varied | None, students: list[Student]) -> Outcome:
    case = varied.case(students[0].file) if varied else declare(job.assignment, request)
    workbook = Workbook(case)
    outcome = Outcome(students, values=workbook.inputs | workbook.results, notes=case.warnings)
    _describe(outcome, Solution(job.assignment, case.book))
    if job.blank:
        blank(case.book)
    unsigned = _Unsigned(workbook.to_bytes())
    _take_apart(case.book)
    for student in students:
        try:
            save(job.folder / student.file, unsigned.signed(student, job.seed))
        except InputError as error:
            outcome.failures[student] = f"{student.place}: {error}"
    return outcome


def _take_apart(book: Book) -> None:
    """Its formulas are then freed at once, and the collector has few circles left to search."""
    book.forget_values()
    for page in book.pages:
        for cell in page.cells:
            cell.definition = None
        page.cells.clear()


def _describe(outcome: Outcome, solution: Solution) -> None:
    book, text = solution.book, words(solution.book.text.lang)
    for name in outcome.values:
        cell = book.names[name]
        label = book.value(cell.label)
        outcome.headings[name] = ", ".join(filter(None, [label, book.text.unit(cell.unit)]))
    for name, cell in book.results.items():
        if name in solution.asked and is_numeric(cell.value):
            outcome.tolerances[name] = float(f"{solution.tolerance(cell):.3g}")
            outcome.methods[name] = solution.method(cell)
        else:
            outcome.methods[name] = text(
                f"method.{'exact' if name in solution.asked else 'unasked'}"
            )


class _Unsigned:
    """A workbook with placeholders in its title block. The parts that have none are packed once."""

    def __init__(self, content: bytes) -> None:
        self._book = SavedWorkbook.open(content)
        parts = Parts(self._book.package)
        texts = {part: parts[part] for part in parts.reached()[1:]}
        self._unsigned = {part: xml for part, xml in texts.items() if _PLACEHOLDER in xml}

    def signed(self, student: Student, seed: str | None) -> bytes:
        """The student's file. Its properties tell `check` whose it is, and the seed."""
        texts = dict(
            zip(_PLACEHOLDERS, (student.name, student.group, student.variant), strict=True)
        )
        editor = Editor(self._book)
        for part, xml in self._unsigned.items():
            editor.parts[part] = re.sub("|".join(texts), lambda at: escaped(texts[at[0]]), xml)
        editor.set_properties({"xlthermo.handout": student.file, "xlthermo.vary": seed or None})
        return editor.content(one_of_many=True)
