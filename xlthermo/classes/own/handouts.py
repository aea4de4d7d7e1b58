"""Each student's copy of a lecturer's workbook, filled or blank."""

import collections
import functools
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from xlthermo.classes._answer_key import Outcome
from xlthermo.classes._files import HANDED_OUT, make_folder, save
from xlthermo.classes._roster import Student, path_of
from xlthermo.classes._task import Which
from xlthermo.classes._workers import Workers, collecting_once
from xlthermo.classes.own.blanking import Master, blank_master, filled_master
from xlthermo.classes.own.task import OWN_WORKBOOK, OwnTask
from xlthermo.engine import Engine
from xlthermo.engine.recalc import with_changes
from xlthermo.errors import InputError, UnknownNameError, XlthermoError
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.editor import Editor

_COPIES_PER_JOB, _CASES_PER_JOB = 20, 4
_FAILURES_SHOWN = 10

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class _Case:
    """What came of solving for some students. `fixed` has the inputs and Solver's cells."""

    outcome: Outcome
    fixed: dict[Cell, Value]
    error: str = ""


@dataclass(frozen=True)
class _Copies:
    """What all the handouts have in common. `master` is the file that each begins as."""

    task: OwnTask
    master: Master
    seed: str | None
    folder: Path


def write_class(
    task: OwnTask,
    students: list[Student],
    folder: Path,
    blank: bool,
    seed: str | None,
    workers: Workers,
    progress: Callable[[int], None],
) -> Iterator[Outcome]:
    """Solve every case, and write the handouts only if none fails.

    A student whose variant the table lacks is a failure of that row alone. `progress` is told how
    many students are done; solving counts for one half and writing for the other.
    """
    if seed:
        task.varied()  # having nothing to vary is one error, not one per student
    groups: dict[Hashable, list[Student]] = collections.defaultdict(list)
    unknown = Outcome([])
    for student in students:
        try:
            data = tuple(task.inputs_of(student.variant).values())
            groups[student.file if seed else data].append(student)
        except UnknownNameError as error:
            unknown.failures[student] = f"{student.place}: {error}"
    halves = 2 * len(unknown.failures)
    cases: list[_Case] = []
    jobs = _in_parts(list(groups.values()), _CASES_PER_JOB)
    for solved in workers.run(functools.partial(_solve, task, seed), jobs):
        cases += solved
        halves += sum(len(case.outcome.students) for case in solved)
        progress(halves // 2)
    _refuse_failures(cases, seed)

    answers = [case.outcome.values[name] for case in cases for name in task.model.answers]
    master = blank_master(task.model, answers) if blank else filled_master(task.model)
    notes = list(master.notes)
    if not (task.has_variants or seed):
        notes.append("every student has the same inputs: give a table of variants, or --vary")
    make_folder(folder)
    copies = [(student, case.fixed) for case in cases for student in case.outcome.students]
    write = functools.partial(_write, _Copies(task, master, seed, folder))
    for count, failures, warnings in workers.run(write, _in_parts(copies, _COPIES_PER_JOB)):
        unknown.failures |= failures
        notes += warnings
        halves += count
        progress(halves // 2)
    notes = list(dict.fromkeys([*task.notes, *notes]))
    for case in cases:
        case.outcome.notes = notes
        yield case.outcome
    yield unknown


def _in_parts(items: list[_Item], size: int) -> list[list[_Item]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def _solve(task: OwnTask, seed: str | None, groups: list[list[Student]]) -> list[_Case]:
    cases = []
    for group in groups:
        try:
            with collecting_once():
                solution = task.solution(Which(group[0].variant, seed, group[0].file, task.lang))
        except XlthermoError as error:
            cases.append(_Case(Outcome(group), {}, str(error)))
            continue
        given = [task.model.names[cell] for cell in task.model.given]
        cases.append(_Case(Outcome.of(group, solution, given, [*solution.asked]), solution.fixed))
    return cases


def _refuse_failures(cases: list[_Case], seed: str | None) -> None:
    firsts = sorted(
        ((case.outcome.students[0], case.error) for case in cases if case.error),
        key=lambda pair: pair[0].row,
    )
    lines = [
        f"{s.name if seed else f'variant {s.variant}' if s.variant else 'the workbook'}: {error}"
        for s, error in firsts
    ]
    if lines:
        raise failed(lines)


def failed(lines: list[str]) -> InputError:
    """The error for cases that cannot be solved, each with one of the `lines`."""
    more = [f"and {len(lines) - _FAILURES_SHOWN} more"] if lines[_FAILURES_SHOWN:] else []
    listed = "; ".join([*lines[:_FAILURES_SHOWN], *more])
    return InputError(f"nothing is written, as not every variant can be solved. {listed}")


def _write(
    common: _Copies, copies: list[tuple[Student, dict[Cell, Value]]]
) -> tuple[int, dict[Student, str], list[str]]:
    """How many copies there were, those that could not be written, and warnings."""
    book, failures, warnings = SavedWorkbook.open(common.master.content), {}, list[str]()
    for student, fixed in copies:
        try:
            with collecting_once():
                values = fixed | _title_block(common.task, student)
                if common.master.is_blank:
                    editor = _blank(common, book, values)
                else:
                    editor = _filled(common.master.content, values, warnings)
                content = _signed(editor, student, common)
            save(path_of(common.folder, student.file), content, HANDED_OUT)
        except InputError as error:
            failures[student] = f"{student.place}: {error}"
    return len(copies), failures, warnings


def _title_block(task: OwnTask, student: Student) -> dict[Cell, Value]:
    """The cells that the lecturer has named student, group and variant, unless they are inputs."""
    texts = {"student": student.name, "group": student.group, "variant": student.variant}
    working = task.model.working
    return {
        cell: texts[name.lower()]
        for cell, name in task.model.references.names.items()
        if name.lower() in texts and cell not in task.model.given
        if not (working.book.formula(cell) or cell in working.constants)
    }


def _blank(common: _Copies, master: SavedWorkbook, values: Mapping[Cell, Value]) -> Editor:
    model, echoes, editor = common.task.model, common.master.echoes, Editor(master)
    given = {cell: x for cell, x in values.items() if cell not in model.working.changing}
    engine = model.working.engine_with(given)
    engine.load(cell.area for cell in echoes)
    given |= dict(zip(echoes, engine.read(echoes), strict=True))
    editor.enter({cell: x for cell, x in given.items() if cell.sheet in master.parts})
    return editor


def _filled(master: bytes, values: Mapping[Cell, Value], warnings: list[str]) -> Editor:
    changes: Any = {cell: value for cell, value in values.items() if value is not None}
    recalculated = with_changes(Engine.open(master), changes)
    warnings += recalculated.warnings()
    return Editor(SavedWorkbook.open(recalculated.content))


def _signed(editor: Editor, student: Student, common: _Copies) -> bytes:
    """The properties tell `check` whose file it is, and which case."""
    stamps = {
        "assignment": OWN_WORKBOOK,
        "lang": common.task.lang,
        "student": student.name,
        "group": student.group,
        "variant": student.variant,
        "handout": student.file,
        "vary": common.seed,
    }
    editor.set_properties({f"xlthermo.{key}": text or None for key, text in stamps.items()})
    return editor.content(comment=HANDED_OUT, one_of_many=common.master.is_blank)
