"""The `Solution` of one of our own assignments: its declared book, with `marking.toml`'s rules."""

import contextlib
import functools
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from xlthermo.assignments.framework.case import Request
from xlthermo.assignments.framework.making import declare
from xlthermo.classes import _rules
from xlthermo.classes._rules import is_among, value_for
from xlthermo.classes._solution import (
    USUAL_SHARE,
    Optimum,
    Quantity,
    Run,
    Solution,
    holds,
    is_numeric,
)
from xlthermo.errors import XlthermoError
from xlthermo.layout import Book, Cell
from xlthermo.layout.handout import depends_on_inputs, feeding, given_inputs
from xlthermo.layout.notation import reference
from xlthermo.layout.styles import decimals
from xlthermo.recording.evaluate import Evaluator
from xlthermo.recording.expr import Expr

#: A share of a temperature in °C means little near 0 °C, so it may also be off by this much.
_KELVINS = 0.1
#: The roles of the cells that a student fills in, or is given.
_SHOWN = ("step", "changing", "table", "input")


class CourseSolution(Solution):
    """With a `method` from the assignment's `methods`, the answers are those that it gives."""

    def __init__(
        self,
        assignment: str,
        book: Book,
        tolerance: float | None = None,
        method: Mapping[str, Any] | None = None,
    ) -> None:
        self.assignment, self.book = assignment, book
        self.lang, self.override = book.text.lang, tolerance
        self.facts = facts = _rules.facts("marking", assignment)
        self.carried = facts.get("carried", ())
        self._method = method or {}
        self._quantities: dict[str, Quantity] = {}
        self._tolerances: dict[str, tuple[float, str, float]] = {}
        self._from_inputs = depends_on_inputs()
        self._by_method = self._evaluator({}) if method else None

        unasked = facts.get("unasked", {})
        left_out = unasked["results"] if unasked.get("when") in book.names else ()
        self.asked = {k: self.quantity(k) for k in book.results if not is_among(k, left_out)}
        self.inputs = {cell.name: self.quantity(cell.name) for cell in given_inputs(book)}
        self.optima = list(self._optima())

    def quantity(self, name: str) -> Quantity:
        if name not in self._quantities:
            cell = self.book.names[name]
            value = self._by_method(cell) if self._by_method else cell.value
            is_worked = isinstance(cell.definition, Expr) and self._from_inputs(cell)
            self._quantities[name] = Quantity(
                name,
                str(self.book.value(cell.label)),
                cell.unit,
                value,
                "searched" if cell.role == "changing" else "worked" if is_worked else "given",
                is_whole=cell.digits == 0,
            )
        return self._quantities[name]

    def rerun(self, changes: Mapping[str, Any]) -> Run:
        names, value = self.book.names, self._evaluator(changes)
        formulas = self._method.get("formulas", {})

        def run(name: str) -> Any:
            cell = names[formulas.get(name, name)]
            is_replaced = cell.name in changes and self.quantity(cell.name).role != "searched"
            return value(cell.definition if is_replaced else cell)

        return run

    def causes(self, names: Iterable[str]) -> list[str]:
        book, helpers = self.book, self.facts.get("helpers", ())
        cells = feeding(book.names[name] for name in names)
        unasked = book.results.keys() - self.asked.keys()

        def is_shown(name: str, cell: Cell) -> bool:
            is_helper = cell.sheet.helper or is_among(name, helpers)
            return cell.role in _SHOWN and not is_helper and name not in unasked

        return [
            name
            for name, cell in book.names.items()
            if cell in cells and (name in self.asked or is_shown(name, cell))
        ]

    def is_feasible(self, changes: Mapping[str, Any]) -> bool:
        value, by_address = self._evaluator(changes), self._by_address

        def side(text: str) -> Any:
            """A cell or a number. None for cells that have no name, which are not judged."""
            try:
                return by_address[text] if text in by_address else float(text)
            except ValueError:
                return None

        sides = (
            (side(item.left), item.relation, side(item.right) if item.right else 0.0)
            for page in self.book.pages
            for item in (page.model.constraints if page.model else ())
        )
        return all(
            left is None or right is None or holds(value(left), relation, value(right))
            for left, relation, right in sides
        )

    def tolerance_rule(self, name: str) -> tuple[float, str, float]:
        if name not in self._tolerances:
            self._tolerances[name] = self._widest_rule(name)
        return self._tolerances[name]

    def other_methods(self) -> Sequence[Solution]:
        return self._other_methods

    def wrong_by_this_method(self, answers: Mapping[str, Any]) -> list[str]:
        def is_one_term_form(name: str) -> bool:
            other = self.book.names.get(one_term_form(name))
            value = None if other is None or self.override is not None else other.value
            return is_numeric(value) and self.allows(name, answers[name], value)

        missed = super().wrong_by_this_method(answers)
        return [name for name in missed if not is_one_term_form(name)]

    def release(self) -> None:
        """The formulas are then freed at once, and the collector has few circles to search."""
        self.book.forget_values()
        for page in self.book.pages:
            for cell in page.cells:
                cell.definition = None
            page.cells.clear()

    @functools.cached_property
    def _other_methods(self) -> list[Solution]:
        methods = () if self._method or self.override is not None else self.facts.get("methods", ())
        solutions: list[Solution] = []
        for method in methods:
            inputs = {name: given.value for name, given in self.inputs.items()}
            request = Request(inputs=inputs | method.get("inputs", {}), lang=self.lang)
            with contextlib.suppress(XlthermoError):
                book = declare(self.assignment, request).book if "inputs" in method else self.book
                solutions.append(CourseSolution(self.assignment, book, None, method))
        return solutions

    def _evaluator(self, changes: Mapping[str, Any]) -> Callable[[Any], Any]:
        """What a cell or a formula comes to after `changes`; None if nothing."""
        names = self.book.names
        given = {names[k]: names[x].value for k, x in self._method.get("values", {}).items()}
        given |= {names[name]: value for name, value in changes.items()}
        for name, other in self._method.get("formulas", {}).items():
            given.setdefault(names[name], _value(Evaluator(given), names[other]))
        return functools.partial(_value, Evaluator(given))

    @functools.cached_property
    def _by_address(self) -> dict[Any, Cell]:
        return {reference(cell): cell for cell in self.book.names.values()}

    def _optima(self) -> Iterator[Optimum]:
        """The listed ones; or else one for each Solver model."""
        models = [page.model for page in self.book.pages if page.model]
        models = [model for model in models if model.goal in ("min", "max")]
        if "optima" in self.facts:
            goal = str(models[0].goal) if models else ""
            yield from (Optimum(**{"goal": goal} | item) for item in self.facts["optima"])
            return
        for model in models:
            if {model.objective, *model.changing} <= self._by_address.keys():
                variables = [self._by_address[address].name for address in model.changing]
                objective = self._by_address[model.objective].name
                is_design = self.facts.get("any_design", False)
                yield Optimum(variables, [objective], str(model.goal), any_design=is_design)

    def _widest_rule(self, name: str) -> tuple[float, str, float]:
        cell, size = self.book.names[name], abs(float(self.quantity(name).value))
        digits = decimals(0) if cell.digits == "auto" else cell.digits
        last_digit = 0.5 * 10.0**-digits if isinstance(digits, int) else 0.0
        # What should be zero, such as a residual, has no scale but the digits that the sheet shows.
        is_zero = size < (1e-12 if cell.digits == "auto" else last_digit)
        if self.override is not None:
            return last_digit if is_zero else self.override * size, "share", 100 * self.override
        share = value_for(name, self.facts.get("share", {}), USUAL_SHARE)
        within = value_for(name, self.facts.get("within", {}), _KELVINS * (cell.unit == "°C"))
        shown_to = last_digit if is_zero or cell.digits != "auto" else 0
        options = [(share * size, "share", 100 * share), (within, "within", within)]
        options.append((shown_to, "digits", 0))
        options += [(self.step_of(x, name), "step", x.step) for x in self.optima]
        moved = [(rule, self._moved(cell, runs)) for rule, runs in self._readings]
        if moved:
            rule = max(moved, key=lambda pair: pair[1])[0]
            amount = rule.get("within") or 100 * rule["share"]
            options.append((sum(by for _, by in moved), rule["by"], amount))
        return max(options, key=lambda option: option[0])

    @functools.cached_property
    def _readings(self) -> list[tuple[dict[str, Any], list[Callable[[Any], Any]]]]:
        """Each rule of `read`, with the book when its steps are read too high and too low."""
        readings = []
        for rule in self.facts.get("read", ()):
            values = {
                name: value
                for name in self.book.names
                if is_among(name, rule["steps"]) and is_numeric(value := self.quantity(name).value)
            }
            changes = (
                {name: x + sign * _reading_error(rule, x) for name, x in values.items()}
                for sign in (1, -1)
            )
            readings += [(rule, list(map(self._evaluator, changes)))] if values else []
        return readings

    def _moved(self, cell: Cell, runs: list[Callable[[Any], Any]]) -> float:
        values, right = filter(is_numeric, (run(cell) for run in runs)), self.quantity(cell.name)
        return float(max((abs(value - right.value) for value in values), default=0))


def one_term_form(name: str) -> str:
    """The name of the cell with a result by the first term of its series.

    >>> one_term_form("t_centre_3")
    't_centre_one_term_3'
    """
    return re.sub(r"(_\d+)?$", r"_one_term\1", name, count=1)


def _value(evaluate: Evaluator, node: Any) -> Any:
    try:
        result = evaluate(node)
        if isinstance(result, str | None):
            return result
        return float(result) if math.isfinite(result) else None
    except (XlthermoError, LookupError, ArithmeticError, TypeError, ValueError):
        return None


def _reading_error(rule: dict[str, Any], value: float) -> float:
    """By how much a step of that `value` may be misread."""
    error: float = rule.get("within") or rule["share"] * abs(value)
    return min(error, rule["at_most"] * abs(value)) if "at_most" in rule else error
