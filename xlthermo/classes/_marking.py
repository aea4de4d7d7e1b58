"""Marking returned workbooks, each against its variant, solved afresh."""

import dataclasses
import functools
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from xlthermo.assignments.framework.case import Assignment, Request
from xlthermo.assignments.framework.making import declare, find
from xlthermo.assignments.framework.variants import whole
from xlthermo.classes import _matches, _varying
from xlthermo.classes._judging import Judged, changed_inputs, judge
from xlthermo.classes._marks import Mark
from xlthermo.classes._roster import Student, file_stem, read_roster
from xlthermo.classes._solution import Solution
from xlthermo.classes.returned import Returned
from xlthermo.errors import InputError, XlthermoError


def check(
    assignment: str,
    files: Iterable[str | os.PathLike[str]],
    *,
    tolerance: float | None = None,
    variant: str | None = None,
    roster: str | os.PathLike[str] | None = None,
    inputs: Mapping[str, Any] | None = None,
    table: str | os.PathLike[str] | None = None,
    vary: str | int | None = None,
    encoding: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Iterator[Mark]:
    """Mark each of `files`, recomputing its formulas.

    Each result has the tolerance of its method, unless a relative `tolerance` is given for all.
    A file's variant is `variant`, or its student's in `roster`, or else the one it was made for.
    `inputs`, `table` and `vary` are those that the handouts were made with; a handout knows its
    own `vary`. `progress` is told how many files are done, and `notify` what the roster holds
    that is not used.
    """
    found = find(assignment)
    if tolerance is not None and not 0 <= tolerance < 1:
        raise InputError(f"tolerance = {tolerance} must be a fraction, such as 0.01 for 1 %")
    if variant and roster:
        raise InputError("give a variant or a roster, not both")
    students = read_roster(Path(roster), found, encoding) if roster else None
    for note in [*students.notes, *(s.error for s in students if s.error)] if students else ():
        if notify:
            notify(note)
    request = Request(inputs=inputs or {}, table=Path(table) if table else None, encoding=encoding)
    marker = _Marker(found, request, tolerance, variant, students, _varying.seed_of(vary))
    paths, judged = list(map(Path, files)), []
    for path in paths:
        try:
            judged.append(marker.judge(path))
        except XlthermoError as error:
            judged.append(Judged(marker.unmarked(path, error)))
        if progress:
            progress(len(judged), len(paths))

    listed = [s.variant for s in students or () if not s.error] + [j.mark.variant for j in judged]
    variants = _matches.Variants(found, request, filter(None, listed), marker.in_english)
    return iter(
        [
            dataclasses.replace(
                one.mark,
                other_variant=variants.of(one),
                classmates=_matches.classmates(one, judged),
            )
            for one in judged
        ]
    )


@dataclasses.dataclass
class _Marker:
    assignment: Assignment
    request: Request
    tolerance: float | None
    variant: str | None
    students: list[Student] | None
    seed: str | None

    def __post_init__(self) -> None:
        self._solution = functools.lru_cache(maxsize=16)(self._solve)

    def in_english(self, variant: str) -> Solution:
        return self._solution(variant, "en", self.request.units, None, "")

    def judge(self, path: Path) -> Judged:
        work, name = Returned(path), self.assignment.name
        if work.assignment not in ("", name):
            raise InputError(f"it is a workbook of {work.assignment}, not of {name}")
        mark = Mark(path, work.student, self.variant or work.variant, group=work.group)
        handout = work.handout or f"{file_stem(work.student, mark.variant)}.xlsx"
        if self.students is not None:
            student = _owner(work, self.students)
            mark, handout = _of(student, path), student.file
        if not mark.variant:
            raise InputError("it does not say which variant it is: give a variant or a roster")
        if work.handout and not _is_own(work.handout, mark):
            mark = dataclasses.replace(mark, made_for=work.handout)
        try:
            return self._against_its_case(work, mark, handout)
        except XlthermoError as error:
            return Judged(dataclasses.replace(mark, error=str(error)))

    def _against_its_case(self, work: Returned, mark: Mark, handout: str) -> Judged:
        seed = self.seed or work.seed
        own = (seed, handout) if seed else (None, "")
        solutions = (self._solution(mark.variant, lang, work.units, *own) for lang in work.langs)
        changed = {solution: changed_inputs(work, solution.book) for solution in solutions}
        solution = min(changed, key=lambda solution: len(changed[solution]))
        return judge(work, solution, changed[solution], mark)

    def unmarked(self, path: Path, error: XlthermoError) -> Mark:
        """Under its student's name, if its own name tells."""
        owners = [s for s in self.students or () if s.file.casefold() == path.name.casefold()]
        return dataclasses.replace(_of(owners[0], path) if owners else Mark(path), error=str(error))

    def _solve(
        self, variant: str, lang: str, units: str, seed: str | None, handout: str
    ) -> Solution:
        name = self.assignment.name
        request = dataclasses.replace(self.request, variant=variant, lang=lang, units=units)
        case = (
            _varying.Varied(name, request, seed).case(handout) if seed else declare(name, request)
        )
        return Solution(name, case.book, self.tolerance)


def _of(student: Student, path: Path) -> Mark:
    return Mark(path, student.name, student.variant, group=student.group, handout=student.file)


def _is_own(handout: str, mark: Mark) -> bool:
    """Whether `handout` is the file name that the student of `mark` was given."""
    if mark.handout:
        return handout == mark.handout
    return handout.casefold().startswith(file_stem(mark.student, "").casefold().strip("_") + " ")


def _owner(work: Returned, students: list[Student]) -> Student:
    """The student whose handout had this file name, or else whose name is on the title block."""
    valid = [student for student in students if not student.error]
    owners = [s for s in valid if s.file.casefold() == work.file_name.casefold()]
    owners = owners or [s for s in valid if s.name.casefold() == work.student.casefold()]
    if len(owners) != 1:
        owners = [s for s in owners or valid if s.file == work.handout] or owners
    # A handout of format 1 may lack a part of the name, such as the forename.
    if not owners and (words := set(work.student.casefold().split())):
        owners = [
            s
            for s in valid
            if s.variant == whole(work.variant) and words <= set(s.name.casefold().split())
        ]
    if not owners:
        raise InputError(f"neither its name nor its student {work.student!r} is in the roster")
    if len(owners) > 1:
        raise InputError(f"the roster has several {work.student!r}: name the file as its handout")
    return owners[0]
