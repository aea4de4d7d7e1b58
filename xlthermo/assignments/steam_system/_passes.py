"""Solving the balance in the sheet: a column for each pass of the secant method."""

from typing import Any, NamedTuple

import numpy as np

from xlthermo.assignments.steam_system._balance import Costs, balance
from xlthermo.assignments.steam_system._inputs import Plant, label_of
from xlthermo.layout import Cell, Page
from xlthermo.recording.expr import Values, where

#: The margin's slope is near 1. These bounds keep a kink or rounding noise from throwing a step.
_SLOPES = (0.4, 2.5)
_SAME_FLOW = 1e-10
_LABEL_SPAN = 4


class Solved(NamedTuple):
    """The last pass: the steam that it passed down, and what came of that."""

    passed: Cell
    margin: Cell
    costs: Costs


def solve(helper: Page, heading: Any, plant: Plant, start: Values, passes: int) -> Solved:
    """A block of `helper` that balances `plant`, from a first guess of the steam passed down."""
    helper.section(heading)
    top, done = helper.row, list[Solved]()
    for _ in range(passes):
        helper.row = top
        done.append(_one_pass(helper, plant, _next_guess(done) if done else start, len(done)))
    return done[-1]


def _one_pass(helper: Page, plant: Plant, guess: Values, number: int) -> Solved:
    def step(quantity: str, place: str, symbol: str, unit: str, value: Values) -> Cell:
        row = helper.row
        helper.row += 1
        if number == 0:
            label = label_of(helper, quantity, place) if place else helper.book.text(quantity)
            helper.put(row, 1, label, span=_LABEL_SPAN)
            helper.put(row, 1 + _LABEL_SPAN, helper.book.text.unit(unit), "unit")
        return helper.put(row, 2 + _LABEL_SPAN + number, value, "number", role="table", digits=4)

    passed = step("passed", "", "", "t/h", guess)
    found = balance(plant, passed, step)
    return Solved(passed, step("margin", "", "", "t/h", found.margin), found.costs)


def _next_guess(done: list[Solved]) -> Values:
    last = done[-1]
    if len(done) == 1:
        return last.passed - last.margin
    moved = last.passed - done[-2].passed
    slope = np.clip((last.margin - done[-2].margin) / moved, *_SLOPES)
    return last.passed - last.margin / where(abs(moved) > _SAME_FLOW, slope, 1)
