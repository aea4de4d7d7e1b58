"""A bounded optimum: its Solver model, the check that it is current, and its place in words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from xlthermo.layout.canvas import Cell
from xlthermo.layout.charts import Chart
from xlthermo.layout.page import Page
from xlthermo.layout.sentences import Goal
from xlthermo.layout.sweeps import Sweep, study_page
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Span, Values, where

#: A value within this share of its range from a bound is on the bound.
_ON_BOUND = 1e-5
#: Objectives that differ by less than this share are equal.
_ROUNDING = 1e-11
#: Another hill must be higher by this share to count.
_ANOTHER_HILL = 1e-4


@dataclass(frozen=True)
class Bounded:
    """A changing cell with its bounds, which are cells or numbers."""

    variable: Cell
    low: Values
    high: Values

    @property
    def constraints(self) -> list[tuple[Any, ...]]:
        return [(self.variable, ">=", self.low), (self.variable, "<=", self.high)]

    @property
    def inside(self) -> Values:
        return (self.variable >= self.low - self._margin) & (
            self.variable <= self.high + self._margin
        )

    @property
    def on_low(self) -> Values:
        return self.variable <= self.low + self._margin

    @property
    def on_high(self) -> Values:
        return self.variable >= self.high - self._margin

    @property
    def _margin(self) -> Values:
        return _ON_BOUND * (self.high - self.low)

    def verdict(self, page: Page) -> None:
        """Say whether the optimum lies on a bound, and on which."""
        text, cell = page.book.text, self.variable
        unit = cell.unit and f" {text.unit(cell.unit)}"
        value = np.round(cell, 5 if abs(cell.value) < 0.1 else 4)
        fields = {"what": cell.label, "value": value, "unit": unit}
        bound = where(self.on_low, text("optimum.low", **fields), text("optimum.high", **fields))
        page.verdict(~(self.on_low | self.on_high), text("optimum.inside", **fields), bound)


@dataclass(frozen=True)
class Optimum(Bounded):
    """The `variable` at which `objective` is best.

    It is current while a relative `step` to either side is no better, and nor is any of `rivals`,
    the objective over the whole range. Where the objective is too long to write out, `working`
    lists the steps to repeat: the first stands for the variable and the last for the objective.
    """

    objective: Cell
    goal: Goal = "max"
    _: KW_ONLY
    working: Sequence[Cell] = ()
    rivals: Span | None = None
    step: float = 0.002

    def chart(self, title: Any, sweep: Sweep) -> Chart:
        """The objective over a sweep of the variable, with the optimum."""
        return sweep.peak(
            title, self.objective, at=self.variable, best=self.objective, goal=self.goal
        )

    def current(self, page: Page) -> Values:
        """The optimality condition, whose table goes on `page`."""
        x, *steps = self.working or (self.variable, self.objective)
        step = self.step * abs(self.variable) + 10 * self._margin
        beside = [np.clip(self.variable + sign * step, self.low, self.high) for sign in (-1, 1)]
        page.section(self.variable.label)
        names = ("optimum.below", "optimum.above")
        below, above = Sweep(page, x, beside, names=names).show(*steps)[steps[-1]]
        tests = [
            self.inside,
            self.on_low | no_better(below, self.objective, self.goal),
            self.on_high | no_better(above, self.objective, self.goal),
        ]
        if self.rivals is not None:
            best = np.max(self.rivals) if self.goal == "max" else np.min(self.rivals)
            tests.append(no_better(best, self.objective, self.goal, _ANOTHER_HILL))
        return all_of(tests)


def no_better(other: Values, objective: Values, goal: Goal, share: float = _ROUNDING) -> Values:
    """The condition that `other` does not beat `objective` by more than a `share` of it."""
    gain = other - objective if goal == "max" else objective - other
    return gain <= share * abs(objective)


def store(page: Page, *optima: Optimum, joint: Cell | None = None) -> None:
    """Store the page's Solver model, and check that its optima are current.

    Optima that share no variable and have one goal are one model: `joint` is a weighted sum of
    their objectives.
    """
    for each in optima:
        page.stays_solved(each.goal, each.objective, [each.variable], each.constraints)
    checks = study_page(page.book, "optimality", last=True)
    page.solver(
        optima[0].goal,
        optima[0].objective if joint is None else joint,
        [optimum.variable for optimum in optima],
        [constraint for optimum in optima for constraint in optimum.constraints],
        current=all_of([optimum.current(checks) for optimum in optima]),
    )
