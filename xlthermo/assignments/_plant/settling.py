"""An iteration laid out along the rows of a table, so that it needs neither Solver nor a macro."""

from collections.abc import Callable, Iterable, Sequence

from xlthermo.layout import Table
from xlthermo.recording.expr import Span, Values, where

#: Two trials this near each other have settled: a further secant would be rounding noise.
_SETTLED = 1e-6


def settle(
    table: Table, improved: Callable[[Span], Iterable[Values]], start: Sequence[Values], trials: int
) -> tuple[Span, Span]:
    """For each row, the x that `improved` gives back: the last trial, and what it gave.

    `improved` takes a column of trials, and may add columns of its own. From the third on, a trial
    lies on the secant through the two before it.
    """

    def tried(values: Iterable[Values]) -> tuple[Span, Span]:
        xs = table.column("trial.x", "", "", values)
        return xs, table.column("trial.next", "", "", improved(xs))

    older = newer = tried(start)
    for number in range(1, trials):
        rows = zip(*older, *newer, strict=True)
        older, newer = newer, tried(newer[1] if number == 1 else [_secant(*row) for row in rows])
    return newer


def _secant(x0: Values, g0: Values, x1: Values, g1: Values) -> Values:
    return where(abs(x1 - x0) > _SETTLED, x1 + (g1 - x1) / (1 - (g1 - g0) / (x1 - x0)), x1)
