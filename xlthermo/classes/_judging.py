"""One returned workbook against its solution: what is wrong, from where on, and what is typed."""

import collections
import dataclasses
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xlthermo.classes import _grading
from xlthermo.classes._grading import Cause, Diagnosis
from xlthermo.classes._marks import Mark, Mistake
from xlthermo.classes._rules import words
from xlthermo.classes._solution import Quantity, Solution, is_numeric, same_words
from xlthermo.classes.returned import Returned
from xlthermo.engine import UntrustedError
from xlthermo.errors import InputError
from xlthermo.functions import CellError
from xlthermo.xlsx.addresses import Cell

#: An input is given, not worked out, so it may differ by rounding alone.
_INPUT_TOLERANCE = 1e-4
#: The inputs are moved by 3 to 7 %, each by another share, so that no ratio of two stays the same.
_LEAST_NUDGE, _NUDGE_RANGE, _GOLDEN_RATIO = 0.03, 0.04, 0.618


@dataclass(frozen=True)
class Judged:
    """A mark, and what it takes to compare the work with other variants and other students.

    `answers` are the numeric ones. `by_hand` are those that no live formula gives, and `exact`
    those that are the solution's own. `unexplained` are the steps and results that come neither
    from a common slip nor from a poor search. `plain_grade` gives no credit for following through.
    """

    mark: Mark
    answers: dict[str, float] = dataclasses.field(default_factory=dict)
    by_hand: frozenset[str] = frozenset()
    exact: frozenset[str] = frozenset()
    unexplained: frozenset[str] = frozenset()
    plain_grade: float | None = None


def changed_inputs(work: Returned, solution: Solution) -> list[Mistake]:
    """The inputs that are not the variant's."""
    inputs = [given for name, given in solution.inputs.items() if name in work]
    work.prepare(given.name for given in inputs)
    changed = []
    for given in inputs:
        place = work.cell(given.name)
        found = work.value(place, given.unit)
        if is_numeric(given.value):
            room = _INPUT_TOLERANCE * abs(given.value) + 1e-12
            same = is_numeric(found) and abs(found - given.value) <= room
        else:
            same = same_words(work.text(given.name), given.value)
        if not same:
            slip = _grading.slip_between(solution, given.name, found, given.value)
            changed.append(_mistake(given, place, Cause(given.name, found, given.value, slip), 0))
    return changed


def judge(work: Returned, solution: Solution, changed: list[Mistake], mark: Mark) -> Judged:
    """Complete `mark`. This changes the inputs of `work`, so nothing may be read from it after."""
    asked = {name: x for name, x in solution.asked.items() if work.is_asked(name)}
    places = work.answer_cells(asked)
    if not any(places.values()):
        raise InputError(f"it has none of the named result cells, such as {next(iter(asked))}")
    answers = {name: work.value(places[name], x.unit) for name, x in asked.items()}
    # A result that does not apply may be left empty, but that earns an untouched handout nothing.
    is_blank = all(answer is None for answer in answers.values())
    unasked = [name for x in solution.optima for name in x.variables if name not in asked]
    design = {name: _step(work, solution.quantity(name)) for name in unasked}
    missed = list(answers) if is_blank else solution.wrong(design | answers)
    diagnosis = _diagnosis(work, solution, answers, missed, changed)
    slips = {cause.name: cause.slip for cause in diagnosis.causes}

    def mistake(cause: Cause) -> Mistake:
        right = solution.quantity(cause.name)
        place = places[cause.name] if cause.name in places else work.cell(cause.name)
        room = solution.tolerance(cause.name) if is_numeric(right.value) else 0
        found = _mistake(right, place, cause, room)
        return dataclasses.replace(found, followed=cause.name in diagnosis.followed)

    wrong = tuple(mistake(Cause(x, answers[x], asked[x].value, slips.get(x, ""))) for x in missed)
    steps = tuple(map(mistake, diagnosis.causes))
    numbers = {name: x for name, x in answers.items() if isinstance(x, float)}
    searched = {name for name in numbers if asked[name].role == "searched"}
    # A wrong formula makes Solver's cells wrong too, although they stand above it. So the causes
    # come first, and they list the formulas before the searched cells.
    first = next(iter([*changed, *steps, *(x for x in wrong if x.found is not None), *wrong]), None)
    typed = _typed(work, solution, {name: place for name in numbers if (place := places[name])})
    mark = dataclasses.replace(
        mark,
        results=len(asked),
        wrong=wrong,
        first_wrong=first,
        typed=typed,
        changed=tuple(changed),
        lang=solution.lang,
        grade=_grading.grade(solution, asked, set(missed) - diagnosis.followed),
        steps=steps,
        labels=_labels(solution, [*(x.name for x in (*changed, *wrong, *steps)), *typed]),
        missing=tuple(name for name in missed if not places[name]),
    )
    exact = {
        name
        for name, x in numbers.items()
        if is_numeric(right := asked[name].value) and abs(x - right) <= 1e-9 * abs(right)
    }
    unexplained = {x.name for x in (*changed, *steps) if not x.slip} - searched
    return Judged(
        mark,
        numbers,
        frozenset({*typed, *searched}),
        frozenset(exact),
        frozenset(unexplained),
        _grading.grade(solution, asked, missed),
    )


def _labels(solution: Solution, names: list[str]) -> dict[str, str]:
    """The rows of a table share a label, and are told apart by the end of their names."""
    every = dict.fromkeys([*solution.inputs, *solution.asked, *names])
    flat = {
        name: words(solution.lang).flat(solution.quantity(name).label) or name for name in every
    }
    counts = collections.Counter(flat.values())
    ends = {name: re.split("[_!]", name)[-1] for name in names if counts[flat[name]] > 1}
    return {name: f"{flat[name]} ({ends[name]})" if name in ends else flat[name] for name in names}


def _mistake(right: Quantity, place: Cell | None, cause: Cause, tolerance: float) -> Mistake:
    sheet, address = (place.sheet, place.address) if place else ("", "")
    expected = float(cause.expected) if is_numeric(cause.expected) else cause.expected
    return Mistake(
        right.name,
        right.label,
        cause.found,
        expected,
        tolerance,
        right.unit,
        sheet,
        address,
        cause.slip,
    )


def _diagnosis(
    work: Returned,
    solution: Solution,
    answers: Mapping[str, Any],
    missed: list[str],
    changed: list[Mistake],
) -> Diagnosis:
    """Work on other inputs is not the student's variant, and nothing in it counts as following."""
    answered = [name for name in missed if answers[name] is not None]
    if not answered or not all(mistake.slip for mistake in changed):
        return Diagnosis()
    goals = [name for x in solution.optima if any(map(x.finds, answered)) for name in x.objectives]
    names = [x for x in solution.causes([*answered, *goals]) if x not in solution.inputs]
    work.prepare(names)
    written = {name: _step(work, solution.quantity(name)) for name in names}
    slipped = {x.name: Cause(x.name, x.found, x.expected, x.slip) for x in changed}
    diagnoses = [
        _grading.diagnose(method, written, answers, missed, slipped, work.try_out)
        for method in (solution, *solution.other_methods())
    ]
    return max(diagnoses, key=lambda found: (len(found.followed), -len(found.causes)))


def _step(work: Returned, step: Quantity) -> Any:
    """A step that cannot be computed, and that no answer needs, counts as not written down."""
    try:
        return work.value(work.cell(step.name), step.unit)
    except UntrustedError:
        return None


def _typed(work: Returned, solution: Solution, places: dict[str, Cell]) -> tuple[str, ...]:
    """The answers that depend on no input, where the solution's do.

    The number that a search leaves in a changing cell counts only if no answer is worked out.
    """
    searched = [name for name in places if solution.asked[name].role == "searched"]
    worked = [name for name in places if solution.asked[name].role == "worked"]
    for name in searched:
        step = work.cell(name)
        if step and work.value(step) == work.value(places[name]):
            places[name] = step
    constant = _constant(work, solution, places)
    has_working = not constant.issuperset(worked)
    suspect = {*worked, *(x for x in searched if work.has_formula(places[x]) or not has_working)}
    return tuple(name for name in places if name in constant and name in suspect)


def _constant(work: Returned, solution: Solution, places: dict[str, Cell]) -> set[str]:
    """What stays as it is when the inputs turn to errors; or when they move, and it should too."""
    formulas = {name: place for name, place in places.items() if work.has_formula(place)}
    constant = places.keys() - formulas.keys()
    if not formulas:
        return constant
    moved = {
        name: float(given.value * (1 - _LEAST_NUDGE - _NUDGE_RANGE * (i * _GOLDEN_RATIO % 1)))
        for i, (name, given) in enumerate(solution.inputs.items())
        if is_numeric(given.value) and given.unit
    }
    before = work.values_with(formulas, {})
    nudged = work.values_with(formulas, moved)
    spoilt = work.values_with(formulas, dict.fromkeys(solution.inputs, CellError("#N/A")))
    constant |= {name for name in formulas if spoilt.get(name) == before[name]}
    still = [name for name in formulas.keys() - constant if nudged.get(name) == before[name]]
    should = solution.rerun(moved)
    for name in still:
        right = solution.asked[name]
        is_number = is_numeric(should(name)) and is_numeric(right.value)
        if is_number and not right.is_whole and not solution.allows(name, should(name)):
            constant.add(name)
    return constant
