"""Iteration in a sheet, with neither Solver nor a circular reference: a fixed number of passes.

Each pass has cells of its own. It assumes values for the unknowns and finds better ones, and the
next pass starts from those. This finds the x at which cos x = x, in a column of twelve steps:

    passes = Iteration([0.5])
    for i in range(12):
        x = page.step(f"x_try_{i}", "x", "", *passes.by_secant())
        passes.record([x], [np.cos(x)])
    page.check(passes.settled(1e-6), "verdict.settled", "verdict.unsettled")

`along_rows` and `down_a_column` lay the same out in a table.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlthermo.layout.canvas import Cell
from xlthermo.layout.table import Table
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Span, Values, where

#: Two values this near each other give no slope, only rounding noise.
_NO_SLOPE = 1e-6
#: The shortest and the longest step of Wegstein's method, as shares of a full one.
_STEP_LENGTHS = (0.1, 2)


class Pass(NamedTuple):
    """The values that one pass `assumed` for the unknowns, and those that it `found` from them."""

    assumed: Any
    found: Any


class Iteration:
    """The passes so far. Each `by_` method gives the values for the next pass to assume."""

    def __init__(self, start: Iterable[Values]) -> None:
        self._start = list(start)
        self.passes: list[Pass] = []

    def record(self, assumed: Sequence[Values] | Span, found: Sequence[Values] | Span) -> None:
        """Add a pass that has been laid out."""
        self.passes.append(Pass(assumed, found))

    @property
    def last(self) -> Pass:
        """The latest pass, whose `found` values are the answer."""
        return self.passes[-1]

    def by_substitution(self) -> list[Values]:
        """What the last pass found. With a Newton step as the pass, this is Newton's method."""
        return list(self.last.found) if self.passes else self._start

    def by_secant(self) -> list[Values]:
        """For each unknown, where the line through its last two passes finds what it assumes."""
        if len(self.passes) < 2:
            return self.by_substitution()
        return [
            where(abs(x1 - x0) > _NO_SLOPE, x1 + (g1 - x1) / (1 - (g1 - g0) / (x1 - x0)), x1)
            for x0, g0, x1, g1 in zip(*self.passes[-2], *self.last, strict=True)
        ]

    def by_step(self, length: Values) -> list[Values]:
        """A step from what the last pass assumed towards what it found; a `length` of 1 arrives."""
        if not self.passes:
            return self._start
        return [x + length * (found - x) for x, found in zip(*self.last, strict=True)]

    def step_length(self, unknown: int) -> Values:
        """The `length` that the secant of one `unknown` suggests for all (Wegstein's method)."""
        if len(self.passes) < 2:
            return 1
        older, newer = self.passes[-2:]
        before, after = (x.found[unknown] - x.assumed[unknown] for x in (older, newer))
        secant = (newer.assumed[unknown] - older.assumed[unknown]) / (before - after)
        bounded = np.round(np.clip(secant, *_STEP_LENGTHS), 3)
        return where(abs(before - after) > _NO_SLOPE, bounded, 1)

    def settled(self, tolerance: float, *, relative: bool = False) -> Values:
        """The condition that the last pass moved no unknown by more than `tolerance`."""
        assumed, found = self.last
        if isinstance(found, Span):  # one short formula, however many rows there are
            moved = (assumed - found) / found if relative else assumed - found
            return np.sum(abs(moved)) < tolerance
        return agree(zip(assumed, found, strict=True), tolerance, relative=relative)


def agree(pairs: Iterable[tuple[Values, Values]], tolerance: float, *, relative: bool) -> Values:
    """The condition that the two values of each pair differ by no more than `tolerance`."""
    return all_of([abs(a - b) <= (tolerance * abs(b) if relative else tolerance) for a, b in pairs])


def along_rows(
    table: Table, improved: Callable[[Span], Iterable[Values]], start: Iterable[Values], passes: int
) -> Iteration:
    """An unknown in each row of `table`, and two columns for each pass, by the secant method.

    `improved` takes the column of assumed values, and may add columns of its own.
    """
    iteration = Iteration(start)
    for _ in range(passes):
        assumed = table.column("trial.x", "", "", iteration.by_secant())
        iteration.record(assumed, table.column("trial.next", "", "", improved(assumed)))
    return iteration


def down_a_column(
    table: Table,
    label: Any,
    symbol: str,
    start: Values,
    improved: Callable[[Cell], Values],
    digits: int,
) -> Iteration:
    """One unknown in a column of `table`: each cell is `improved` from the one above it."""
    cells = table.column(
        label, symbol, "", lambda above: improved(above[-1]) if above else start, digits=digits
    )
    iteration = Iteration([start])
    for row in range(1, len(cells)):
        iteration.record([cells[row - 1]], [cells[row]])
    return iteration
