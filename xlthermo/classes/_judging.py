"""One returned workbook against its solution: what is wrong, from where on, and what is typed."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from xlthermo.classes._marks import Mark, Mistake
from xlthermo.classes._rules import is_among
from xlthermo.classes._solution import Solution, is_numeric, same_words
from xlthermo.classes.returned import Returned
from xlthermo.errors import InputError
from xlthermo.functions import CellError
from xlthermo.layout import Book, Cell
from xlthermo.layout.handout import ANSWER, depends_on_inputs, feeding, given_inputs
from xlthermo.recording.expr import Expr
from xlthermo.xlsx import addresses

#: An input is given, not worked out, so it may differ by rounding alone.
_INPUT_TOLERANCE = 1e-4
_STEPS = ("step", "changing", "table", "input")


@dataclass(frozen=True)
class Judged:
    """A mark, with the numeric `answers` that it rests on.

    `by_hand` are those that no live formula gives, and `exact` those that are the solution's own.
    """

    mark: Mark
    answers: dict[str, float] = dataclasses.field(default_factory=dict)
    by_hand: frozenset[str] = frozenset()
    exact: frozenset[str] = frozenset()


def changed_inputs(work: Returned, book: Book) -> list[Mistake]:
    """The inputs that are not the variant's."""
    inputs = [cell for cell in given_inputs(book) if cell.name in work]
    work.prepare(cell.name for cell in inputs)
    changed = []
    for cell in inputs:
        place = work.cell(cell.name)
        found = work.value(place, cell.unit)
        if is_numeric(cell.value):
            room = _INPUT_TOLERANCE * abs(cell.value) + 1e-12
            same = is_numeric(found) and abs(found - cell.value) <= room
        else:
            same = same_words(work.text(cell.name), cell.value)
        changed += [] if same else [_mistake(cell, place, found, cell.value, 0)]
    return changed


def judge(work: Returned, solution: Solution, changed: list[Mistake], mark: Mark) -> Judged:
    """Complete `mark`. This changes the inputs of `work`, so nothing may be read from it after."""
    asked = _asked_of(work, solution)
    if not any(name in work for name in asked):
        raise InputError(f"it has none of the named result cells, such as {next(iter(asked))}")
    work.prepare(name + end for name in asked for end in ("", ANSWER))
    places = {name: work.answer_cell(name) for name in asked}
    answers = {name: work.value(places[name], cell.unit) for name, cell in asked.items()}
    # A result that does not apply may be left empty, but that earns an untouched handout nothing.
    is_blank = all(answer is None for answer in answers.values())
    wrong = tuple(
        _missed(solution, asked[name], places[name], answers[name], asked[name].value)
        for name in (answers if is_blank else solution.wrong(answers))
    )
    first = changed[0] if changed else _first_wrong(work, solution, answers, wrong)
    numbers = {name: x for name, x in answers.items() if isinstance(x, float)}
    typed = _typed(work, solution, {name: place for name in numbers if (place := places[name])})
    mark = dataclasses.replace(
        mark,
        results=len(asked),
        wrong=wrong,
        first_wrong=first,
        typed=typed,
        changed=tuple(changed),
        lang=solution.book.text.lang,
    )
    searched = {name for name in numbers if asked[name].role == "changing"}
    exact = {
        name
        for name, x in numbers.items()
        if is_numeric(right := asked[name].value) and abs(x - right) <= 1e-9 * abs(right)
    }
    return Judged(mark, numbers, frozenset({*typed, *searched}), frozenset(exact))


def _asked_of(work: Returned, solution: Solution) -> dict[str, Cell]:
    """Without the results that were added after a workbook of format 1 was handed out."""
    has_answer_names = any(name + ANSWER in work for name in solution.asked)
    is_old = work.format == "1" if work.format else not has_answer_names
    added = solution.facts.get("added", ()) if is_old else ()
    return {name: cell for name, cell in solution.asked.items() if not is_among(name, added)}


def _mistake(
    cell: Cell, place: addresses.Cell | None, found: Any, expected: Any, tolerance: float
) -> Mistake:
    book = cell.sheet.book
    where = (place.sheet, place.address) if place else ("", "")
    expected = float(expected) if is_numeric(expected) else expected
    label = str(book.value(cell.label))
    return Mistake(cell.name, label, found, expected, tolerance, cell.unit, *where)


def _missed(
    solution: Solution, cell: Cell, place: addresses.Cell | None, found: Any, expected: Any
) -> Mistake:
    tolerance = solution.tolerance(cell) if is_numeric(cell.value) else 0
    return _mistake(cell, place, found, expected, tolerance)


def _first_wrong(
    work: Returned, solution: Solution, answers: dict[str, Any], wrong: tuple[Mistake, ...]
) -> Mistake | None:
    """The first filled step that does not follow from the student's own earlier values.

    A wrong formula makes Solver's cells wrong too, although they stand above it. This finds the
    formula. Failing that, it is the first wrong answer.
    """
    answered = [mistake for mistake in wrong if mistake.found is not None]
    if not answered:
        return next(iter(wrong), None)
    book, missed = solution.book, {mistake.name: mistake for mistake in answered}
    searched = [x for x in answered if solution.asked[x.name].role == "changing"]
    spoilt = solution.objectives if searched else [solution.asked[name] for name in missed]
    steps = list(_steps(work, solution, spoilt))
    work.prepare(cell.name for cell in steps)
    theirs = {cell: work.value(work.cell(cell.name), cell.unit) for cell in steps}
    theirs |= {book.names[name]: x for name, x in answers.items() if book.names[name] in theirs}
    follows = solution.rerun({cell: x for cell, x in theirs.items() if isinstance(x, float)})
    for cell, found in theirs.items():
        is_right = cell.name not in missed if cell.name in answers else solution.allows(cell, found)
        if found is None or cell.role == "changing" or is_right:
            continue
        expected = follows(cell.definition)
        if expected is not None and not solution.allows(cell, found, expected):
            place = work.answer_cell(cell.name) if cell.name in answers else work.cell(cell.name)
            return _missed(solution, cell, place, found, expected)
    return (searched or answered)[0]


def _steps(work: Returned, solution: Solution, spoilt: list[Cell]) -> Iterator[Cell]:
    """The steps that the handout shows, of those that `spoilt` cells are computed from."""
    book, helpers = solution.book, solution.facts.get("helpers", ())
    causes = feeding(spoilt) - set(given_inputs(book))
    unasked = book.results.keys() - solution.asked.keys()
    for name, cell in book.names.items():
        is_helper = cell.sheet.helper or is_among(name, helpers)
        is_step = cell.role in _STEPS and not is_helper and name not in unasked
        if cell in causes and name in work and (is_step or name in solution.asked):
            yield cell


def _typed(
    work: Returned, solution: Solution, places: dict[str, addresses.Cell]
) -> tuple[str, ...]:
    """The answers that depend on no input, where the solution's do.

    The number that a search leaves in a changing cell counts only if no answer is worked out.
    """
    asked, from_inputs = solution.asked, depends_on_inputs()
    for name in [name for name in places if asked[name].role == "changing"]:
        step = work.cell(name)
        if step and work.value(step) == work.value(places[name]):
            places[name] = step
    constant = _constant(work, solution, places)
    worked = [name for name in places if isinstance(asked[name].definition, Expr)]
    worked = [name for name in worked if from_inputs(asked[name])]
    has_working = not constant.issuperset(worked)
    return tuple(
        name
        for name in places
        if name in constant
        and (
            name in worked
            or (
                asked[name].role == "changing"
                and (work.has_formula(places[name]) or not has_working)
            )
        )
    )


def _constant(work: Returned, solution: Solution, places: dict[str, addresses.Cell]) -> set[str]:
    """What stays as it is when the inputs turn to errors; or when they move, and it should too."""
    formulas = {name: place for name, place in places.items() if work.has_formula(place)}
    constant = places.keys() - formulas.keys()
    if not formulas:
        return constant
    inputs = given_inputs(solution.book)
    moved = {
        cell: cell.value * (0.97 - 0.04 * (i * 0.618 % 1))
        for i, cell in enumerate(inputs)
        if is_numeric(cell.value) and cell.unit
    }
    before = work.values_with(formulas, {})
    nudged = work.values_with(formulas, {cell.name: float(x) for cell, x in moved.items()})
    spoilt = work.values_with(formulas, dict.fromkeys((c.name for c in inputs), CellError("#N/A")))
    constant |= {name for name in formulas if spoilt.get(name) == before[name]}
    still = [name for name in formulas.keys() - constant if nudged.get(name) == before[name]]
    should = solution.rerun(moved)
    for name in still:
        cell = solution.asked[name]
        value = should(cell)
        if (
            is_numeric(value)
            and is_numeric(cell.value)
            and cell.digits != 0
            and not solution.allows(cell, value)
        ):
            constant.add(name)
    return constant
