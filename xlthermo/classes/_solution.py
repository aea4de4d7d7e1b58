"""A variant's right answers, and how far from them the course's own method may land."""

import functools
import math
import re
from collections.abc import Callable, Mapping
from typing import Any

from xlthermo.classes import _rules
from xlthermo.classes._rules import Optimum, is_among, value_for
from xlthermo.errors import XlthermoError
from xlthermo.layout import Book, Cell
from xlthermo.layout.styles import decimals
from xlthermo.recording.evaluate import Evaluator
from xlthermo.tables.grids import is_empty

_SHARE = 0.01
#: A share of a temperature in °C means little near 0 °C.
_KELVINS = 0.1
#: What two programs that compute one formula may differ by.
_ROUNDING = 1e-9
#: What an answer loses when it is written down to four digits, on top of its method's error.
_FOUR_DIGITS = 5e-4
#: By which rounded values may miss a constraint.
_SLACK = 0.01


class Solution:
    """A solved book with its rules. A relative `tolerance` takes the place of them all."""

    def __init__(self, assignment: str, book: Book, tolerance: float | None = None) -> None:
        self.book, self._override = book, tolerance
        self.facts = facts = _rules.facts("marking", assignment)
        unasked = facts.get("unasked", {})
        left_out = unasked["results"] if unasked.get("when") in book.names else ()
        #: The results that are marked.
        self.asked = {k: cell for k, cell in book.results.items() if not is_among(k, left_out)}
        optima = _rules.optima(assignment, book)
        #: What the searches go by.
        self.objectives = [cell for optimum in optima for cell in optimum.objectives]
        self._optima = optima if tolerance is None else []

    def tolerance(self, cell: Cell) -> float:
        """How far from the number in `cell` an answer may be, in its unit."""
        return self._tolerance(cell)[0]

    def method(self, cell: Cell) -> str:
        """The reason for the tolerance, in the book's language."""
        text = _rules.words(self.book.text.lang)
        _, key, amount = self._tolerance(cell)
        reasons = [text(f"method.{key}", amount=shown(amount, text.lang))]
        for optimum in self._optima:
            if optimum.finds(cell):
                names = ", ".join(objective.name for objective in optimum.objectives)
                share = shown(100 * optimum.share, text.lang)
                reasons.append(text("method.flat", objective=names, amount=share))
        return "; ".join(reasons)

    def wrong(self, answers: Mapping[str, Any]) -> list[str]:
        """The names of those `answers` that the method does not allow."""
        missed = [name for name, x in answers.items() if not self.allows(self.asked[name], x)]
        if not missed or self._override is not None:
            return missed
        own: dict[Cell, float] = {}
        for optimum in self._optima:
            own |= self._accepted(optimum, answers)
        for name in self.facts.get("carried", ()):
            if name not in missed and isinstance(answers.get(name), float):
                own[self.asked[name]] = answers[name]
        follows = self.rerun(own)
        return [
            name
            for name in missed
            if not (own and self.allows(self.asked[name], answers[name], follows(self.asked[name])))
            and not self._is_course_form(name, answers[name])
        ]

    def allows(self, cell: Cell, found: Any, expected: Any = ...) -> bool:
        """Whether `found` is near enough to the value of `cell`, or to `expected` in its place."""
        if expected is None:
            return False
        expected = cell.value if expected is ... else expected
        if isinstance(expected, str | None):
            return same_words(found, expected)
        if not isinstance(found, float | bool):
            return False
        room = self.tolerance(cell) if is_numeric(cell.value) else _SHARE * abs(expected)
        rounding = _FOUR_DIGITS if self._override is None else _ROUNDING
        return bool(abs(found - expected) <= room + rounding * max(abs(expected), abs(found)))

    def rerun(self, changes: Mapping[Cell, Any]) -> Callable[[Any], Any]:
        """What a cell or formula comes to when some cells hold other values; None if nothing."""
        evaluate = Evaluator(changes)

        def value(node: Any) -> Any:
            try:
                result = evaluate(node)
                if isinstance(result, str | None):
                    return result
                return float(result) if math.isfinite(result) else None
            except (XlthermoError, LookupError, ArithmeticError, TypeError, ValueError):
                return None

        return value

    def _is_course_form(self, name: str, found: Any) -> bool:
        other = self.book.names.get(course_form(name))
        value = None if other is None else other.value
        return is_numeric(value) and self.allows(self.asked[name], found, value)

    def _tolerance(self, cell: Cell) -> tuple[float, str, float]:
        """The widest that any rule gives, that rule's label, and the amount that it names."""
        size = abs(float(cell.value))
        digits = decimals(0) if cell.digits == "auto" else cell.digits
        last_digit = 0.5 * 10.0**-digits if isinstance(digits, int) else 0.0
        # What should be zero, such as a residual, has no scale but the digits that the sheet shows.
        is_zero = size < (1e-12 if cell.digits == "auto" else last_digit)
        if self._override is not None:
            return last_digit if is_zero else self._override * size, "share", 100 * self._override
        share = value_for(cell.name, self.facts.get("share", {}), _SHARE)
        within = value_for(cell.name, self.facts.get("within", {}), _KELVINS * (cell.unit == "°C"))
        shown_to = last_digit if is_zero or cell.digits != "auto" else 0
        options = [(share * size, "share", 100 * share), (within, "within", within)]
        options.append((shown_to, "digits", 0))
        options += [(optimum.reach(cell), "step", optimum.step) for optimum in self._optima]
        moved = [(reading, self._moved(cell, runs)) for reading, runs in self._readings]
        if moved:
            reading = max(moved, key=lambda pair: pair[1])[0]
            amount = reading.get("within") or 100 * reading["share"]
            options.append((sum(by for _, by in moved), reading["by"], amount))
        return max(options, key=lambda option: option[0])

    @functools.cached_property
    def _readings(self) -> list[tuple[dict[str, Any], list[Callable[[Any], Any]]]]:
        """Each rule of `read`, with the book when its steps are read too high and too low."""
        readings = []
        for rule in self.facts.get("read", ()):
            steps = (
                cell for name, cell in self.book.names.items() if is_among(name, rule["steps"])
            )
            errors = {cell: _error(rule, cell.value) for cell in steps if is_numeric(cell.value)}
            changes = (
                {c: c.value + sign * error for c, error in errors.items()} for sign in (1, -1)
            )
            readings += [(rule, list(map(self.rerun, changes)))] if errors else []
        return readings

    @staticmethod
    def _moved(cell: Cell, runs: list[Callable[[Any], Any]]) -> float:
        values = filter(is_numeric, (run(cell) for run in runs))
        return float(max((abs(value - cell.value) for value in values), default=0))

    def _accepted(self, optimum: Optimum, answers: Mapping[str, Any]) -> dict[Cell, float]:
        """The student's values of the variables, if they are as good as the method finds."""
        given = {cell: answers.get(cell.name) for cell in optimum.variables}
        trials = [{cell: x for cell, x in given.items() if isinstance(x, float)}]
        stepped = optimum.stepped
        if stepped is not None and isinstance(x := answers.get(stepped.name), float):
            trials.append({cell: cell.value * x / stepped.value for cell in optimum.variables})
        for trial in filter(None, trials):
            if all(self.allows(cell, x) for cell, x in trial.items()):
                return trial
            value = self.rerun(trial)
            flat = all(
                _is_near(value(cell), cell.value, optimum.share) for cell in optimum.objectives
            )
            if flat and all(
                _holds(value, *constraint) for constraint in _rules.constraints(self.book)
            ):
                return trial
        return {}


def course_form(name: str) -> str:
    """The name of the cell with a result's one-term form. A row's number goes last."""
    return re.sub(r"(_\d+)?$", r"_one_term\1", name, count=1)


def is_numeric(value: Any) -> bool:
    """Whether a cell's value is a number."""
    return not isinstance(value, str | None)


def same_words(found: Any, expected: str | None) -> bool:
    """A result that does not apply may be written as any dash, or left empty."""

    def plain(value: Any) -> str:
        text = f"{value:.15g}" if isinstance(value, float) else str(value or "")
        text = " ".join(text.split()).casefold()
        return "" if is_empty(text) else text

    return plain(found) == plain(expected)


def shown(value: Any, lang: str) -> str:
    """A value for a sentence, with the language's decimal mark."""
    if isinstance(value, str | bool):
        return str(value)
    text = f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.5g}"
    return text.replace("-", "−").replace(".", "." if lang == "en" else ",")


def _error(rule: dict[str, Any], value: float) -> float:
    """By how much a step of that `value` may be misread."""
    error: float = rule.get("within") or rule["share"] * abs(value)
    return min(error, rule["at_most"] * abs(value)) if "at_most" in rule else error


def _is_near(found: Any, best: float, share: float) -> bool:
    return is_numeric(found) and bool(abs(found - best) <= share * abs(best))


def _holds(value: Callable[[Any], Any], left: Any, relation: str, right: Any) -> bool:
    if left is None or (right is None and relation != "int"):
        return True  # it is on cells that have no name
    first, second = value(left), value(right)
    if not is_numeric(first):
        return False
    if relation == "int":
        return bool(abs(first - round(first)) < 1e-6)
    if not is_numeric(second):
        return False
    excess = {"<=": first - second, ">=": second - first}.get(relation, abs(first - second))
    return bool(excess <= _SLACK * abs(second) + 1e-12)
