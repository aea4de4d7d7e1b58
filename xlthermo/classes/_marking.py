"""Marking returned workbooks, each against its variant, solved afresh."""

import collections
import contextlib
import dataclasses
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from xlthermo.assignments.framework.case import Request
from xlthermo.assignments.framework.variants import whole
from xlthermo.classes import _matches, _varying
from xlthermo.classes._choosing import task_for
from xlthermo.classes._judging import Judged, changed_inputs, judge
from xlthermo.classes._marks import Mark
from xlthermo.classes._roster import Student, file_stem, name_of
from xlthermo.classes._solution import Solution
from xlthermo.classes._task import Task, Which
from xlthermo.classes._workers import Workers, collecting_once
from xlthermo.classes.returned import Returned, properties_of
from xlthermo.errors import InputError, XlthermoError
from xlthermo.xlsx.package import Package

#: The most files in one job, so that a class with few variants still uses every core.
_FILES_PER_JOB = 40
#: Fewer files than this are marked sooner than processes start.
_WORTH_PROCESSES = 8
#: A job keeps so many solutions: a file that has lost its properties is tried in each language.
_KEPT_SOLUTIONS = 3


def check(
    assignment: str | os.PathLike[str],
    files: Iterable[str | os.PathLike[str]],
    *,
    tolerance: float | None = None,
    variant: str | None = None,
    roster: str | os.PathLike[str] | None = None,
    inputs: Mapping[str, Any] | None = None,
    table: str | os.PathLike[str] | None = None,
    answers: Sequence[str] = (),
    vary: str | int | None = None,
    encoding: str | None = None,
    jobs: int | None = 1,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Iterator[Mark]:
    """Mark each of `files`, recomputing its formulas.

    `assignment` is the name of one of ours, or the path of a lecturer's solved workbook. Each
    result has the tolerance of its method, unless a relative `tolerance` is given for all.
    A file's variant is `variant`, or its student's in `roster`, or else the one it was made for.
    `inputs`, `table`, `answers` and `vary` are those that the handouts were made with; a handout
    knows its own `vary`.

    The work runs in `jobs` processes (None for one per core), or on the caller's `executor`.
    `progress` is told how many files are done, and `notify` what the roster holds that is not used.
    """
    if tolerance is not None and not 0 <= tolerance < 1:
        raise InputError(f"tolerance = {tolerance} must be a fraction, such as 0.01 for 1 %")
    if variant and roster:
        raise InputError("give a variant or a roster, not both")
    request = Request(
        inputs=inputs or {}, table=Path(table).absolute() if table else None, encoding=encoding
    )
    task = task_for(assignment, request, answers, tolerance)
    students = task.roster(Path(roster), encoding) if roster else None
    for note in [*students.notes, *(s.error for s in students if s.error)] if students else ():
        if notify:
            notify(note)
    valid = None if students is None else [s for s in students if not s.error]
    marker = _Marker(task, variant, valid, _varying.seed_of(vary))
    paths = list(map(Path, files))
    by_number: dict[int, Judged] = {}
    known: dict[Hashable, _matches.Values] = {}
    is_few = len(paths) < _WORTH_PROCESSES and jobs is None
    with Workers(1 if is_few else jobs, executor) as workers:
        for done, solved in workers.run(marker.run, marker.jobs(paths)):
            by_number |= done
            known |= solved
            if progress:
                progress(len(by_number), len(paths))
        judged = [by_number[number] for number in range(len(paths))]
        listed = [s.variant for s in valid or ()] + [one.mark.variant for one in judged]
        listed = list(dict.fromkeys(filter(None, listed)))
        others = _matches.other_variants(task, judged, listed, known, workers)
    return iter(list(map(_with_remarks, judged, others, _matches.classmates(judged))))


def _with_remarks(one: Judged, other_variant: str, classmates: tuple[str, ...]) -> Mark:
    mark = dataclasses.replace(one.mark, other_variant=other_variant, classmates=classmates)
    if not other_variant:
        return mark
    # Another variant's answers follow from each other, but from no mistake of this student's.
    wrong = tuple(dataclasses.replace(mistake, followed=False) for mistake in mark.wrong)
    return dataclasses.replace(mark, wrong=wrong, grade=one.plain_grade)


@dataclasses.dataclass(frozen=True)
class _Marker:
    """Marks the files of one job. It is sent to a worker with each."""

    task: Task
    variant: str | None
    students: list[Student] | None
    seed: str | None

    def jobs(self, paths: list[Path]) -> list[dict[int, Path]]:
        """The files by their numbers, in groups that probably share a solution."""
        by_file = {s.file.casefold(): s.variant for s in self.students or ()}
        groups = collections.defaultdict(list)
        for number, path in enumerate(paths):
            variant = self.variant or by_file.get(name_of(path).casefold()) or _likely_variant(path)
            groups[self.task.data_of(variant)].append((number, path))
        return [
            dict(group[start : start + _FILES_PER_JOB])
            for group in groups.values()
            for start in range(0, len(group), _FILES_PER_JOB)
        ]

    def run(
        self, paths: dict[int, Path]
    ) -> tuple[dict[int, Judged], dict[Hashable, _matches.Values]]:
        """What comes of each file, and the values of the variants that were solved on the way."""
        solutions, judged = _Solutions(self.task), {}
        with collecting_once(nested=True):
            for number, path in paths.items():
                with collecting_once():
                    try:
                        judged[number] = self._judge(path, solutions)
                    except XlthermoError as error:
                        judged[number] = Judged(self._unmarked(path, error))
                    solutions.keep(_KEPT_SOLUTIONS)
            solutions.keep(0)
        return judged, solutions.values

    def _judge(self, path: Path, solutions: "_Solutions") -> Judged:
        work, name = self.task.open(path), self.task.name
        if work.assignment not in ("", name):
            raise InputError(f"it is a workbook of {work.assignment}, not of {name}")
        mark = Mark(path, work.student, self.variant or work.variant, group=work.group)
        handout = work.handout or f"{file_stem(work.student, mark.variant)}.xlsx"
        if self.students is not None:
            student = _owner(work, self.students)
            mark, handout = _of(student, path), student.file
        if not mark.variant and self.task.has_variants:
            raise InputError("it does not say which variant it is: give a variant or a roster")
        if work.handout and not _is_own(work.handout, mark):
            mark = dataclasses.replace(mark, made_for=work.handout)
        seed = self.seed or work.seed
        which = Which(
            mark.variant, seed, handout if seed else "", units=work.units, lacking=work.lacking
        )
        try:
            trials = []
            for lang in work.langs:
                solution = solutions.of(which._replace(lang=lang))
                trials.append((solution, changed_inputs(work, solution)))
            return judge(work, *min(trials, key=lambda trial: len(trial[1])), mark)
        except XlthermoError as error:
            return Judged(dataclasses.replace(mark, error=str(error)))

    def _unmarked(self, path: Path, error: XlthermoError) -> Mark:
        """Under its student's name, if its own name tells."""
        owners = [s for s in self.students or () if s.file.casefold() == name_of(path).casefold()]
        return dataclasses.replace(_of(owners[0], path) if owners else Mark(path), error=str(error))


class _Solutions:
    """The latest solutions of a job. `values` are those of each variant's plain case."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._kept: dict[tuple[Hashable, Which], Solution] = {}
        self.values: dict[Hashable, _matches.Values] = {}

    def of(self, which: Which) -> Solution:
        data = self._task.data_of(which.variant)
        key = data, which._replace(variant="")
        solution = self._kept.pop(key) if key in self._kept else self._task.solution(which)
        self._kept[key] = solution
        if not (which.seed or which.lacking) and which.units == "si":
            self.values.setdefault(data, _matches.values_of(solution))
        return solution

    def keep(self, count: int) -> None:
        """Release all but the latest `count`, and each that was drawn for one student."""
        for number, key in enumerate(list(reversed(self._kept))):
            if number >= count or key[1].seed:
                self._kept.pop(key).release()


def _likely_variant(path: Path) -> str:
    """From the file's properties or else its name, without reading a sheet."""
    with contextlib.suppress(InputError):
        if variant := properties_of(Package.open(path)).get("variant"):
            return variant
    return path.stem.rpartition(" ")[2]


def _of(student: Student, path: Path) -> Mark:
    return Mark(path, student.name, student.variant, group=student.group, handout=student.file)


def _is_own(handout: str, mark: Mark) -> bool:
    """Whether `handout` is the file name that the student of `mark` was given."""
    if mark.handout:
        return handout == mark.handout
    stem = file_stem(mark.student, "").casefold().strip("_")
    return handout.casefold().lstrip("_").startswith((f"{stem} ", f"{stem}."))


def _owner(work: Returned, students: list[Student]) -> Student:
    """The student whose handout had this file name, or else whose name is on the title block."""
    owners = [s for s in students if s.file.casefold() == work.file_name.casefold()]
    owners = owners or [s for s in students if s.name.casefold() == work.student.casefold()]
    if len(owners) != 1:
        owners = [s for s in owners or students if s.file == work.handout] or owners
    # A handout of format 1 may lack a part of the name, such as the forename.
    if not owners and (words := set(work.student.casefold().split())):
        owners = [
            s
            for s in students
            if s.variant == whole(work.variant) and words <= set(s.name.casefold().split())
        ]
    if not owners:
        raise InputError(f"neither its name nor its student {work.student!r} is in the roster")
    if len(owners) > 1:
        raise InputError(f"the roster has several {work.student!r}: name the file as its handout")
    return owners[0]
