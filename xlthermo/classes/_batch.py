"""Writing a class's workbooks in parallel."""

import dataclasses
import itertools
import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlthermo.assignments.framework.case import Request, TitlePage
from xlthermo.assignments.framework.making import declare, find, title_page
from xlthermo.assignments.framework.variants import EXAMPLE
from xlthermo.classes import _copies, _varying
from xlthermo.classes._answer_key import Outcome, answer_key
from xlthermo.classes._choosing import is_workbook, task_for
from xlthermo.classes._copies import Job
from xlthermo.classes._course import CourseTask
from xlthermo.classes._files import make_folder, save
from xlthermo.classes._roster import ANSWER_KEY, Student, path_of
from xlthermo.classes._rules import words
from xlthermo.classes._task import Task
from xlthermo.classes._workers import Workers
from xlthermo.classes.own.handouts import write_class
from xlthermo.classes.own.task import OwnTask
from xlthermo.errors import InputError

#: The most copies in one job, so that a class with few variants still uses every core.
_COPIES_PER_JOB, _VARIED_PER_JOB = 50, 5


@dataclass(frozen=True)
class BatchReport:
    """The students' files in roster order, the answer key, and one line per row that failed.

    `notes` say what the roster and the table hold that was not used.
    """

    files: list[Path]
    answer_key: Path | None
    failures: list[str]
    notes: list[str] = dataclasses.field(default_factory=list)


def batch(
    assignment: str | os.PathLike[str],
    roster: str | os.PathLike[str],
    folder: str | os.PathLike[str],
    *,
    blank: bool = False,
    inputs: Mapping[str, Any] | None = None,
    table: str | os.PathLike[str] | None = None,
    answers: Sequence[str] = (),
    lang: str = "en",
    addin: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
    vary: str | int | None = None,
    report: bool = False,
    university: str = "",
    department: str = "",
    lecturer: str = "",
    year: str | int = "",
    units: str = "si",
    encoding: str | None = None,
    faculty: str = "",
    city: str = "",
    work: str | int = "",
    speciality: str = "",
    docx: bool = False,
    style: str | os.PathLike[str] | None = None,
) -> BatchReport:
    """Write a workbook for each student of `roster`, and an answer key, into `folder`.

    `assignment` is the name of one of ours, or the path of a lecturer's solved workbook. For that,
    `answers` are the cells to mark, unless its settings sheet lists them; and if one variant cannot
    be solved, nothing is written.

    With `blank`, the workbooks are handouts with the answers left empty. The seed `vary` gives each
    student inputs of their own. A `report`'s title page takes from the roster what is not given.
    With `docx`, a Word report stands beside each workbook; `style` is a department's file for it.

    The work runs in `jobs` processes (by default one per core), or on the caller's `executor`,
    whose workers must see `folder`. `progress` is told how many students are done, of how many.
    """
    folder, seed = Path(folder), _varying.seed_of(vary)
    text = words(lang.strip().lower())
    workers = Workers(jobs, executor)
    if docx or style:
        _check_reports(assignment, blank, docx, style)
    fields = (university, department, lecturer, year, faculty, city, work, speciality)
    request = Request(
        EXAMPLE,
        inputs or {},
        Path(table).absolute() if table else None,
        text.lang,
        addin,
        report=title_page(report or docx, *fields),
        units=units,
        encoding=encoding,
    )
    task = task_for(assignment, request, answers)
    if isinstance(task, CourseTask) and ((table and find(task.name).table) or units != "si"):
        declare(task.name, request)  # a bad table is one error, not one per student
    students = task.roster(Path(roster), encoding)
    failures = {student: student.error for student in students if student.error}
    valid, unread = [student for student in students if not student.error], len(failures)
    outcomes: dict[Student, Outcome] = {}

    def tell(done: int) -> None:
        if progress:
            progress(unread + done, len(students))

    with workers:
        if isinstance(task, OwnTask):
            finished = write_class(task, valid, folder.absolute(), blank, seed, workers, tell)
        else:
            make_folder(folder)
            department_file = Path(style).absolute() if style else None
            shares = [
                dataclasses.replace(job, docx=docx, style=department_file)
                for job in _jobs(task, request, valid, folder.absolute(), blank, seed)
            ]
            finished = itertools.chain.from_iterable(workers.run(_copies.run, shares))
        for outcome in finished:
            outcomes.update(dict.fromkeys(outcome.students, outcome))
            failures.update(outcome.failures)
            if not isinstance(task, OwnTask):
                tell(len(outcomes))

    solved = {s: outcomes[s] for s in students if s in outcomes and outcomes[s].values}
    key = folder / f"{ANSWER_KEY}.xlsx" if solved else None
    messages = [failures[student] for student in students if student in failures]
    try:
        if key:
            save(key, answer_key(solved, text.lang))
    except InputError as error:
        key, messages = None, [*messages, str(error)]
    notes = dict.fromkeys([*students.notes, *(x for case in solved.values() for x in case.notes)])
    files = [path_of(folder, s.file) for s in students if s not in failures]
    return BatchReport(files, key, messages, list(notes))


def _check_reports(
    assignment: str | os.PathLike[str],
    blank: bool,
    docx: bool,
    style: str | os.PathLike[str] | None,
) -> None:
    """Refuse what cannot go with Word reports. A bad `style` is one error, not one per student."""
    from xlthermo.assignments.framework.document import check_style

    if not docx:
        raise InputError("--style is for Word reports: add --docx")
    if is_workbook(assignment):
        raise InputError("--docx is for the built-in assignments: your workbook stays as it is")
    if blank:
        raise InputError("--docx writes solved reports, so it cannot go with --blank")
    if style:
        check_style(Path(style))


def _jobs(
    task: Task,
    request: Request,
    students: list[Student],
    folder: Path,
    blank: bool,
    seed: str | None,
) -> list[Job]:
    """Each job is for students who have the same data and the same title page."""
    groups: dict[tuple[Hashable, TitlePage | None], list[Student]] = {}
    for student in students:
        groups.setdefault((task.data_of(student.variant), _cover(request, student)), []).append(
            student
        )
    size = _VARIED_PER_JOB if seed else _COPIES_PER_JOB
    return [
        Job(
            task.name,
            dataclasses.replace(request, variant=group[0].variant, report=cover),
            group[start : start + size],
            folder,
            blank,
            seed,
        )
        for (_, cover), group in groups.items()
        for start in range(0, len(group), size)
    ]


def _cover(request: Request, student: Student) -> TitlePage | None:
    """The title page, with what the request leaves empty taken from the student's row."""
    if request.report is None:
        return None
    given = {key: text for key, text in dataclasses.asdict(request.report).items() if text}
    return TitlePage(**student.title_page | given)
