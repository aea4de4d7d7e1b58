"""COUNTIF, SUMIF and their kin.

A call tries its criteria on every cell, with NumPy. A formula that is filled down would so take
time that grows with the square of its rows. Once the same ranges have been searched often, they
get an index instead: `_Groups` for criteria that are equalities or stay the same, and `_Sorted`
for changing bounds on one column.
"""

import collections
import functools
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from xlthermo.engine.excel_functions._base import excel_function
from xlthermo.engine.excel_functions.matching import Column, Criterion, criterion, identity
from xlthermo.engine.excel_functions.running import Tally, Totals
from xlthermo.engine.values import DIVISION, WRONG_TYPE, Block, Failure, Series, Vector
from xlthermo.functions import OMITTED, CellError
from xlthermo.xlsx import Value

#: Making an index costs about as much as this many searches without one.
_SEARCHES_BEFORE_AN_INDEX = 50
_MOST_INDEXES = 32  # for one range, which bounds their memory
_MOST_COUNTED_SEARCHES = 4096
_FEWEST_INDEXED_CELLS = 64

#: By the name of the field of `Totals` that holds the same: how to find it, and the result if no
#: number meets the criteria.
_SUMMARIES: dict[str, tuple[Any, Value]] = {
    "exact_total": (np.sum, 0.0),
    "mean": (np.mean, DIVISION),
    "most": (np.max, 0.0),
    "least": (np.min, 0.0),
}

Tests = Sequence[tuple[Series, Criterion]]


def _at(series: Series, place: int) -> Any:
    return series.flat[place] if place < len(series.flat) else None


class _Groups:
    """Running totals of `values`, for each combination of what the equalities may ask for."""

    def __init__(self, values: Series) -> None:
        self._values, self._done = values, 0
        self._tallies: dict[Hashable, Tally] = collections.defaultdict(
            functools.partial(Tally, is_backwards=values.is_backwards)
        )

    def totals(self, tests: Tests, count: int) -> Totals:
        """Those of the cells among the first `count` that meet the `tests`."""
        equalities = [(series, test) for series, test in tests if test.is_equality]
        others = [(series, test) for series, test in tests if not test.is_equality]
        for place in range(self._done, count):
            if all(test.is_met_by(_at(series, place)) for series, test in others):
                group = tuple([identity(_at(series, place)) for series, _ in equalities])
                self._tallies[group].add(place, _at(self._values, place))
        self._done = max(self._done, count)
        tally = self._tallies.get(tuple([test.identity for _, test in equalities]))
        return tally.before(count) if tally else Totals()


class _Sorted:
    """`values` in the order of the numbers in `keys`, so that those within bounds lie together."""

    def __init__(self, values: Series, keys: Series) -> None:
        numbers = Column.of(keys).numbers
        order = np.argsort(numbers, kind="stable")[: np.count_nonzero(~np.isnan(numbers))]
        beside = np.append(Column.of(values).values, np.full(len(numbers), np.nan))[order]
        self._keys, is_number = numbers[order], ~np.isnan(beside)
        self._numbers, self._counts = beside[is_number], np.append(0, np.cumsum(is_number))

    def within(self, tests: Tests) -> tuple[int, Vector]:
        """How many cells meet the `tests`, and the numbers among their values."""
        first, end = 0, len(self._keys)
        for _, test in tests:
            after_equals = test.sign in (">", "<=")
            at = int(self._keys.searchsorted(test.wanted, "right" if after_equals else "left"))
            first, end = (max(first, at), end) if ">" in test.sign else (first, min(end, at))
        end = max(first, end)
        return end - first, self._numbers[self._counts[first] : self._counts[end]]


def _index(kind: type, key: Hashable, values: Series, *more: Series) -> Any:
    """The index of this kind, once it has been wanted often enough."""
    indexes = values.memo.setdefault(_index, {})
    if key not in indexes:
        searches = values.memo.setdefault(collections.Counter, collections.Counter())
        if len(searches) > _MOST_COUNTED_SEARCHES:
            searches.clear()
        searches[key] += 1
        if searches[key] >= _SEARCHES_BEFORE_AN_INDEX and len(indexes) < _MOST_INDEXES:
            indexes[key] = kind(values, *more)
    return indexes.get(key)


def _series_of(blocks: Sequence[Block]) -> tuple[list[Series], int]:
    """The blocks as series that run the same way, and how many cells come before the blank end."""
    growing = [block.series for block in blocks if block.series]
    if len(growing) == len(blocks) and len({series.is_backwards for series in growing}) == 1:
        return growing, blocks[0].height * blocks[0].width
    for block in blocks:
        if Series not in block.memo:
            block.memo[Series] = Series(block.flat)
    return [block.memo[Series] for block in blocks], max(len(block.flat) for block in blocks)


def _searched(
    values: Block, pairs: Sequence[Any], *, counting: bool
) -> Totals | tuple[int, Vector]:
    """The totals of the `values` that meet the criteria, or their count and their numbers."""
    blocks, criteria = pairs[::2], list(map(criterion, pairs[1::2]))
    for block in (values, *blocks):
        if block.is_value and block.error:
            raise Failure(block.error)
    if len(pairs) % 2 or any(block.shape != values.shape for block in blocks):
        raise Failure(WRONG_TYPE)
    for block, test in zip(blocks, criteria, strict=True):
        test.note_doubts(block)
    (summed, *tested), count = _series_of([values, *blocks])
    tests = list(zip(tested, criteria, strict=True))
    blank_end = values.height * values.width - count
    blanks = blank_end if blank_end and all(test.is_met_by(None) for test in criteria) else 0
    has_error = not counting and CellError in values.kinds
    if count >= _FEWEST_INDEXED_CELLS:
        are_bounds = all(
            x is tested[0] and y.is_order and type(y.wanted) is float for x, y in tests
        )
        if are_bounds and not has_error and summed is not values.series:
            if in_order := _index(_Sorted, tested[0].token, summed, tested[0]):
                found: tuple[int, Vector] = in_order.within(tests)
                return found
        else:
            key = tuple([(x.token, y.is_equality or (y.sign, y.identity)) for x, y in tests])
            if groups := _index(_Groups, key, summed):
                totals: Totals = groups.totals(tests, count)
                return totals._replace(cells=totals.cells + blanks) if blanks else totals
    mask = np.logical_and.reduce([test.mask(Column.of(series), count) for series, test in tests])
    if counting:
        return int(np.count_nonzero(mask)) + blanks, np.empty(0)
    for place in np.flatnonzero(mask)[:: -1 if summed.is_backwards else 1] if has_error else ():
        if type(error := _at(summed, place)) is CellError:
            raise Failure(error)
    numbers = Column.of(summed).values[:count]
    numbers = numbers[mask[: len(numbers)]]
    return len(numbers), numbers[~np.isnan(numbers)]


@excel_function("COUNTIF COUNTIFS", "(ce)")
def _countifs(block: Block, wanted: Value, *more: Any) -> float:
    found = _searched(block, (block, wanted, *more), counting=True)
    return float(found.cells if isinstance(found, Totals) else found[0])


def _summary(name: str, values: Block, block: Block, wanted: Value, *more: Any) -> Value:
    found = _searched(values, (block, wanted, *more), counting=False)
    reduce, empty = _SUMMARIES[name]
    if isinstance(found, Totals):
        return float(getattr(found, name)) if found.checked().numbers else empty
    return float(reduce(found[1])) if len(found[1]) else empty


def _summary_if(name: str, block: Block, wanted: Value, values: Any = OMITTED) -> Value:
    return _summary(name, block if values is OMITTED else values, block, wanted)


excel_function("SUMIFS", "c(ce)")(functools.partial(_summary, "exact_total"))
excel_function("AVERAGEIFS", "c(ce)")(functools.partial(_summary, "mean"))
excel_function("MAXIFS", "c(ce)")(functools.partial(_summary, "most"))
excel_function("MINIFS", "c(ce)")(functools.partial(_summary, "least"))
excel_function("SUMIF", "cec")(functools.partial(_summary_if, "exact_total"))
excel_function("AVERAGEIF", "cec")(functools.partial(_summary_if, "mean"))
