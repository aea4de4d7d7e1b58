"""Totals of a range that grows from row to row, each found from the one before."""

import bisect
import math
from typing import Any, NamedTuple

from xlthermo.engine.values import Block, Failure, last_sum
from xlthermo.functions import CellError


class Totals(NamedTuple):
    """Of some `cells`: how many are `filled`, and how many are `numbers`, with their totals.

    `total` is `exact_total` as SUM gives it, and `error` is the first on the sheet.
    """

    cells: int = 0
    filled: int = 0
    numbers: int = 0
    exact_total: float = 0.0
    total: float = 0.0
    least: float = math.inf
    most: float = -math.inf
    error: CellError | None = None

    @property
    def mean(self) -> float:
        """That of the numbers. With none, it raises `ZeroDivisionError`."""
        return self.exact_total / self.numbers

    def checked(self) -> "Totals":
        """The same, unless an error among the cells ends the function."""
        if self.error:
            raise Failure(self.error)
        return self


class Tally:
    """The `Totals` of chosen cells of a series, up to any place in it."""

    __slots__ = ("_is_backwards", "_places", "_totals")

    def __init__(self, *, is_backwards: bool) -> None:
        self._is_backwards = is_backwards
        self._places: list[int] = []
        self._totals: list[tuple[Any, ...]] = [Totals()]  # plain tuples are quicker to make

    def __len__(self) -> int:
        return len(self._places)

    def add(self, place: int, value: Any) -> None:
        """Count the cell at `place`, which lies beyond all that were counted before."""
        cells, filled, numbers, exact, total, least, most, error = self._totals[-1]
        if type(value) is float:
            numbers, exact, total = numbers + 1, exact + value, last_sum(exact, value)
            least, most = min(least, value), max(most, value)
        elif type(value) is CellError and (self._is_backwards or not error):
            error = value
        filled += value is not None
        self._places.append(place)
        self._totals.append((cells + 1, filled, numbers, exact, total, least, most, error))

    def before(self, place: int) -> Totals:
        """The totals of the counted cells before `place`."""
        return Totals._make(self._totals[bisect.bisect_left(self._places, place)])


def running_totals(block: Block) -> Totals:
    """The totals of a block that is the start of a series."""
    series, count = block.series, block.height * block.width
    assert series
    if Tally not in series.memo:
        series.memo[Tally] = Tally(is_backwards=series.is_backwards)
    tally: Tally = series.memo[Tally]
    for place in range(len(tally), count):
        tally.add(place, series.flat[place])
    return tally.before(count)
