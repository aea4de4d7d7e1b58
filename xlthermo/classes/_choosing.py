"""Telling the name of one of our assignments from the path of a lecturer's workbook."""

import os
from collections.abc import Sequence
from pathlib import Path

from xlthermo.assignments.framework.case import Request
from xlthermo.assignments.framework.making import find
from xlthermo.classes._course import CourseTask
from xlthermo.classes._roster import Roster, read_roster
from xlthermo.classes._task import Task
from xlthermo.classes.own.task import OwnTask, handout_suffix
from xlthermo.classes.returned import OTHER_FORMATS, OWN_FORMATS
from xlthermo.errors import InputError


def is_workbook(assignment: str | os.PathLike[str]) -> bool:
    """Whether `assignment` is a path, and no name."""
    suffix = Path(assignment).suffix.lower()
    return not isinstance(assignment, str) or suffix in OWN_FORMATS + OTHER_FORMATS


def task_for(
    assignment: str | os.PathLike[str],
    request: Request,
    answers: Sequence[str] = (),
    tolerance: float | None = None,
) -> Task:
    """The assignment with its options. One that does not apply to its kind is refused."""
    if not is_workbook(assignment):
        task = CourseTask(str(assignment), request, tolerance)
        if answers:
            raise InputError(f"--answer is for your own workbook: {task.name} has its own results")
        return task
    unfit = {"--addin": request.addin, "--report": request.report, "--units": request.units != "si"}
    for option in (option for option, is_given in unfit.items() if is_given):
        raise InputError(f"{option} is for the built-in assignments: your workbook stays as it is")
    return OwnTask(Path(assignment), request, answers, tolerance)


def roster_for(assignment: str | os.PathLike[str], path: Path, encoding: str | None) -> Roster:
    """The class, with the file names of its handouts, where the other options are not known."""
    if not is_workbook(assignment):
        return read_roster(path, find(str(assignment)), encoding)
    suffix = handout_suffix(Path(assignment))
    return read_roster(path, None, encoding, needs_variants=False, suffix=suffix)
