"""Each student's own inputs, drawn around those of their variant as `vary.toml` says."""

import dataclasses
import hashlib
import math
from typing import Any

from xlthermo.assignments.framework.case import Case, Request
from xlthermo.assignments.framework.making import declare
from xlthermo.classes import _rules
from xlthermo.errors import InputError, XlthermoError
from xlthermo.layout import Book, Cell, Given
from xlthermo.layout.canvas import FAILED
from xlthermo.layout.handout import given_inputs

_LONGEST_SEED = 64
ATTEMPTS = 40
_ERRORS = (XlthermoError, ArithmeticError)


def seed_of(vary: str | int | None) -> str | None:
    """The seed as it is stored and hashed."""
    if vary is None:
        return None
    seed = " ".join(str(vary).split())
    if not seed or len(seed) > _LONGEST_SEED or not seed.isprintable():
        raise InputError(f"the seed must be a number or a word of 1 to {_LONGEST_SEED} characters")
    return seed


class Varied:
    """The cases of the students of one variant. What the `request` sets is not varied."""

    def __init__(self, assignment: str, request: Request, seed: str) -> None:
        self._assignment, self._request, self._seed = assignment, request, seed
        plain = dataclasses.replace(request, lang="en", addin=False, report=None)
        book = declare(assignment, plain).book
        self._is_sound = not _fails_a_check(book)
        rules = (_rules.facts("vary", assignment) or _rules.facts("vary", "default"))["rules"]
        fixed = {name.strip().casefold() for name in request.inputs}
        self._inputs = [
            (cell.name, cell.value, *rule)
            for cell in given_inputs(book)
            if cell.name not in fixed and _is_given(cell) and (rule := _rule_for(cell, rules))
        ]
        if not self._inputs:
            raise InputError(f"{assignment} has no input left that --vary may change")

    def case(self, handout: str) -> Case:
        """The case of the student with that file name: the first draw that can be solved."""
        origin = _rules.words(self._request.lang.strip().lower())("origin.varied")
        failure: Exception | None = None
        for attempt in range(ATTEMPTS):
            inputs = dict(self._request.inputs)
            for name, value, number, rule in self._inputs:
                key = (self._seed, handout, attempt, number if rule.get("together") else name)
                # Later draws keep nearer to the variant, which is known to have a solution.
                drawn = _draw(value, rule, chance_of(key), 1 - attempt / ATTEMPTS)
                inputs |= {} if drawn == value else {name: Given(drawn, origin)}
            try:
                case = declare(self._assignment, dataclasses.replace(self._request, inputs=inputs))
                if not (self._is_sound and _fails_a_check(case.book)):
                    return case
            except _ERRORS as error:
                failure = error
        raise InputError(f"no varied inputs could be solved in {ATTEMPTS} draws ({failure})")


def _is_given(cell: Cell) -> bool:
    """Whether it holds a value of its own, and is no blank and no formula."""
    return cell.value not in (None, "") and isinstance(cell.definition, str | int | float)


def _rule_for(cell: Cell, rules: list[dict[str, Any]]) -> tuple[int, dict[str, Any]] | None:
    for number, rule in enumerate(rules):
        if cell.unit in rule.get("units", ()) or _rules.is_among(cell.name, rule.get("inputs", ())):
            return number, rule
    return None


def _fails_a_check(book: Book) -> bool:
    cells = (cell for page in book.pages for cell in page.cells)
    return any(cell.style in ("mark", "guard") and cell.value == FAILED for cell in cells)


def chance_of(key: tuple[Any, ...]) -> float:
    """A number from 0 up to 1 that is the same on every system and in every version of Python."""
    digest = hashlib.sha256("\n".join(map(str, key)).encode()).digest()
    return int.from_bytes(digest[:6]) / 2**48


def _draw(value: Any, rule: dict[str, Any], chance: float, reach: float) -> Any:
    for equals in rule.get("among", ()):
        if value in equals:
            return equals[int(chance * len(equals))]
    if isinstance(value, str) or not (value or "by" in rule):
        return value
    room = reach * (rule.get("by") or rule.get("share", 0) * abs(value))
    low = max(value - room, min(rule.get("least", -math.inf), value))
    high = min(value + room, max(rule.get("most", math.inf), value))
    drawn = low + chance * (high - low)
    if "step" in rule:
        drawn = value + round((drawn - value) / rule["step"]) * rule["step"]
    return float(f"{drawn:.{10 if 'step' in rule else rule.get('digits', 3)}g}")
