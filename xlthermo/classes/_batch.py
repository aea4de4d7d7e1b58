"""Writing a class's workbooks in parallel."""

import contextlib
import dataclasses
import itertools
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlthermo.assignments.framework.case import Assignment, Request, TitlePage
from xlthermo.assignments.framework.making import declare, find, labels, title_page
from xlthermo.assignments.framework.variants import EXAMPLE, key_of, record_book
from xlthermo.classes import _copies, _varying
from xlthermo.classes._answer_key import answer_key
from xlthermo.classes._copies import Job, Outcome
from xlthermo.classes._roster import ANSWER_KEY, Student, read_roster
from xlthermo.errors import InputError

#: The most copies in one job, so that a class with few variants still uses every core.
_COPIES_PER_JOB, _VARIED_PER_JOB = 50, 5
_MOST_WORKERS = 61  # Windows' limit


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
    assignment: str,
    roster: str | os.PathLike[str],
    folder: str | os.PathLike[str],
    *,
    blank: bool = False,
    inputs: Mapping[str, Any] | None = None,
    table: str | os.PathLike[str] | None = None,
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
) -> BatchReport:
    """Write a workbook for each student of `roster`, and an answer key, into `folder`.

    With `blank`, the workbooks are handouts with the answers left empty. The seed `vary` gives each
    student inputs of their own. A `report`'s title page takes from the roster what is not given.

    The work runs in `jobs` processes (by default one per core), or on the caller's `executor`,
    whose workers must see `folder`. `progress` is told how many students are done, of how many.
    """
    found, folder, seed = find(assignment), Path(folder), _varying.seed_of(vary)
    text = labels(found.name, lang.strip().lower())
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs = {jobs} must be at least 1")
    request = Request(
        EXAMPLE,
        inputs or {},
        Path(table).absolute() if table else None,
        lang,
        addin,
        report=title_page(report, university, department, lecturer, year),
        units=units,
        encoding=encoding,
    )
    if (request.table and found.table) or units != "si":
        declare(found.name, request)  # a bad table is one error, not one per student
    students = read_roster(Path(roster), found, encoding)
    _copies.make_folder(folder)

    size = _VARIED_PER_JOB if seed else _COPIES_PER_JOB
    work = [
        Job(
            found.name,
            dataclasses.replace(
                request, variant=group[0].variant, report=_cover(request, group[0])
            ),
            group[start : start + size],
            folder.absolute(),
            blank,
            seed,
        )
        for group in _by_case(found, request, students)
        for start in range(0, len(group), size)
    ]
    failures = {student: student.error for student in students if student.error}
    outcomes: dict[Student, Outcome] = {}
    unread = len(failures)
    with contextlib.closing(_run(work, jobs, executor)) as finished:
        for outcome in itertools.chain.from_iterable(finished):
            outcomes.update(dict.fromkeys(outcome.students, outcome))
            failures.update(outcome.failures)
            if progress:
                progress(unread + len(outcomes), len(students))

    solved = {s: outcomes[s] for s in students if s in outcomes and outcomes[s].values}
    key = folder / f"{ANSWER_KEY}.xlsx" if solved else None
    messages = [failures[student] for student in students if student in failures]
    try:
        if key:
            _copies.save(key, answer_key(solved, text.lang))
    except InputError as error:
        key, messages = None, [*messages, str(error)]
    notes = dict.fromkeys([*students.notes, *(x for case in solved.values() for x in case.notes)])
    files = [folder / s.file for s in students if s not in failures]
    return BatchReport(files, key, messages, list(notes))


def _cover(request: Request, student: Student) -> TitlePage | None:
    """The title page, with what the request leaves empty taken from the student's row."""
    if request.report is None:
        return None
    given = {key: text for key, text in dataclasses.asdict(request.report).items() if text}
    return TitlePage(**student.title_page | given)


def _by_case(
    assignment: Assignment, request: Request, students: list[Student]
) -> list[list[Student]]:
    """The students in groups that have the same data."""
    data_of = _same_data(assignment, request)
    groups: dict[tuple[Any, TitlePage | None], list[Student]] = {}
    for student in students:
        if not student.error:
            key = data_of(student.variant), _cover(request, student)
            groups.setdefault(key, []).append(student)
    return list(groups.values())


def _same_data(assignment: Assignment, request: Request) -> Callable[[str], Any]:
    """A key that is equal for variants that pick equal rows, as digits that pair up do."""
    if assignment.parse_variant is not record_book or request.table:
        return str
    tables = declare(assignment.name, Request("00")).tables

    def key(variant: str) -> Any:
        try:
            digits = record_book(variant)
        except InputError:
            return variant
        picked = (
            tuple(row.values())[1:]
            for table in tables
            for row in table.rows
            if row[table.columns[0]] == key_of(table.columns[0], digits)
        )
        return tuple(picked) or digits[-2:]

    return key


def _run(
    work: list[Job], jobs: int | None, executor: Executor | None
) -> Generator[list[Outcome], None, None]:
    workers = min(jobs or os.cpu_count() or 1, len(work), _MOST_WORKERS)
    if executor is None and workers <= 1:
        yield from map(_copies.run, work)
        return
    with contextlib.ExitStack() as stack:
        if executor is None:
            executor = stack.enter_context(ProcessPoolExecutor(workers, initializer=_start_worker))
        futures = [executor.submit(_copies.run, job) for job in work]
        try:
            for future in as_completed(futures):
                yield future.result()
        except BrokenExecutor as error:
            raise InputError(
                f"a worker process stopped ({error}), so the class is incomplete; try fewer jobs"
            ) from error
        finally:
            for future in futures:
                future.cancel()


def _start_worker() -> None:
    """Ctrl+C is the parent's to handle: a worker finishes the file that it is writing."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker whose parent was killed would wait for its next job for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        with _copies.WRITING:
            os._exit(1)
