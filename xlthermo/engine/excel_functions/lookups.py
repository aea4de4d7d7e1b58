"""Finding a value in a range."""

import bisect
import functools
import itertools
import math
import operator
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, not_covered, require, wildcards
from xlthermo.engine.operators import sort_key
from xlthermo.engine.values import (
    NO_CELLS,
    NOT_AVAILABLE,
    WRONG_TYPE,
    Block,
    Failure,
    collated,
    doubt,
    guess,
    key,
    number,
)
from xlthermo.functions import OMITTED, CellError
from xlthermo.xlsx import Value


class _Line:
    """A row or a column that is searched. A search gives an index, or None."""

    def __init__(self, values: list[Any]) -> None:
        self.values = values

    @classmethod
    def of(cls, block: Block, *, down: bool) -> "_Line":
        """The first column of `block`, or its first row."""
        if (cls, down) not in block.memo:
            block.memo[cls, down] = cls(
                block.flat[:: block.width] if down else block.flat[: block.width]
            )
        line: _Line = block.memo[cls, down]
        return line

    @functools.cached_property
    def places(self) -> dict[Any, list[int]]:
        places: dict[Any, list[int]] = {}
        for index, value in enumerate(self.values):
            if value is not None:
                places.setdefault(key(value), []).append(index)
        return places

    @functools.cached_property
    def by_type(self) -> dict[type, list[tuple[Any, int]]]:
        groups: dict[type, list[tuple[Any, int]]] = {}
        for index, (kind, value) in enumerate(map(_ranked, self.values)):
            groups.setdefault(kind, []).append((value, index))
        return groups

    @functools.cached_property
    def ranks(self) -> list[tuple[int, Any]]:
        """What XLOOKUP compares, where a text is larger than any number."""
        return list(map(_rank, self.values))

    @functools.cached_property
    def in_order(self) -> list[tuple[tuple[int, Any], int]]:
        return sorted(zip(self.ranks, itertools.count()))

    @functools.cached_property
    def filled_ranks(self) -> dict[bool, tuple[list[tuple[int, Any]], bool]]:
        """The ranks up to the blank end, forwards and backwards, and whether they then rise."""
        ranks = self.ranks[:]
        while ranks and ranks[-1] == _BLANK:
            ranks.pop()
        ways = {False: ranks, True: ranks[::-1]}
        return {way: (x, all(map(operator.le, x, x[1:]))) for way, x in ways.items()}

    @functools.cached_property
    def is_rising(self) -> bool:
        """Whether it is only numbers, each above the one before."""
        numbers = self.values
        return set(map(type, numbers)) == {float} and all(map(operator.lt, numbers, numbers[1:]))

    @functools.cached_property
    def is_falling(self) -> bool:
        """Whether no number or text is above the one of its kind before."""
        groups = [self.by_type.get(kind, []) for kind in (float, str)]
        return all(x[0] >= y[0] for group in groups for x, y in itertools.pairwise(group))

    def equal(self, value: Value, *, wild: bool = True, last: bool = False) -> int | None:
        """The first that is equal, or the `last`. With `wild`, a text may have wildcards."""
        if wild and isinstance(value, str) and set(value) & set("*?~"):
            texts = self.by_type.get(str, ())
            found = [index for _, index in texts if wildcards(value).fullmatch(self.values[index])]
        else:
            found = self.places.get(key(value), [])
        return found[-last] if found else None

    def sorted_search(self, value: Value, *, rising: bool = True) -> int | None:
        """The last that is not beyond `value`, by halving, as Excel does."""
        if rising and type(value) is float and self.is_rising:
            count = bisect.bisect(self.values, value)
            return count - 1 if count else None
        kind, wanted = _ranked(value)
        items = self.by_type.get(kind, [])
        low, high = 0, len(items) - 1
        while low <= high:
            middle = (low + high) // 2
            if items[middle][0] == wanted:
                while middle < high and items[middle + 1][0] == wanted:
                    middle += 1
                return items[middle][1]
            if (items[middle][0] < wanted) == rising:
                low = middle + 1
            else:
                high = middle - 1
        return items[high][1] if high >= 0 else None

    def nearest(self, value: Value, side: int, *, last: bool) -> int | None:
        """The equal one, or else the next below (`side` -1) or above (1), in any order."""
        ordered = self.in_order
        at = bisect.bisect(ordered, (_rank(value), -side * math.inf)) - (side < 0)
        if not 0 <= at < len(ordered):
            return None
        found = self.values[ordered[at][1]]
        if found is None or type(found) is CellError:
            doubt("looks for the next larger value among blanks or errors")
            return None
        return self.equal(found, wild=False, last=last)

    def halving(self, value: Value, side: int, *, falling: bool) -> int | None:
        """XLOOKUP's binary search: like `nearest`, or for the equal one only if `side` is 0."""
        ranks, is_sorted = self.filled_ranks[falling]
        if not is_sorted:
            guess("has a binary search in values that are not sorted")
        elif falling and len(ranks) < len(self.values):
            doubt("has a binary search in falling values that end in blanks")
        at = bisect.bisect_left(ranks, _rank(value))
        if ranks[at : at + 1] != [_rank(value)]:
            if not side:
                return None
            at -= side < 0
        if not 0 <= at < len(ranks):
            if side > 0 and len(ranks) < len(self.values):
                doubt("looks for the next larger value among blanks or errors")
            return None
        return len(ranks) - 1 - at if falling else at


def _rank(value: Value) -> tuple[int, Any]:
    """Like `sort_key`, but by all the digits of a number."""
    return (0, value) if type(value) is float else sort_key(value)


_BLANK = _rank(None)


def _first_equal(block: Block, value: Value, *, down: bool) -> int | None:
    """The first place of `value` in the first column or row. A growing range keeps its index."""
    series = block.series
    is_pattern = isinstance(value, str) and set(value) & set("*?~")
    if not series or series.is_backwards or is_pattern or not down:
        return _Line.of(block, down=down).equal(value)
    firsts, done = series.memo.get(_first_equal, ({}, 0))
    for row in range(done, block.height):
        firsts.setdefault(key(block.at(row, 0)), row)
    series.memo[_first_equal] = firsts, max(done, block.height)
    found: int = firsts.get(key(value), block.height)
    return found if found < block.height else None


def _ranked(value: Value) -> tuple[type, Any]:
    return type(value), collated(value) if isinstance(value, str) else value


def _or_zero(value: Any) -> Value:
    """The older look-ups search for 0 in place of a blank."""
    return 0.0 if value is None or value is OMITTED else value


def _found(index: int | None) -> int:
    if index is None:
        raise Failure(NOT_AVAILABLE)
    return index


def _searchable(block: Block) -> Block:
    """An error in place of the range is the result."""
    if block.height == block.width == 1 and block.error:
        raise Failure(block.error)
    return block


def _old_search(value: Value, block: Block, order: float, *, down: bool) -> int:
    """The index of `value`: among rising values if `order` is positive, and exactly if it is 0."""
    if _searchable(block).is_value:
        doubt("searches a single value in place of a range")
        require(str not in block.kinds, WRONG_TYPE)
    if not order:
        return _found(_first_equal(block, _or_zero(value), down=down))
    line = _Line.of(block, down=down)
    if order < 0 and not line.is_falling:
        guess("has MATCH for falling values, in values that do not fall")
    return _found(line.sorted_search(_or_zero(value), rising=order > 0))


@excel_function("MATCH", "vrn")
def _match(value: Value, block: Block, order: float = 1.0) -> Value:
    if 1 not in block.shape:
        return NOT_AVAILABLE
    return _old_search(value, block, order, down=block.width == 1) + 1.0


def _in_table(down: bool, value: Value, block: Block, offset: float, is_sorted: bool = True) -> Any:
    index, across = _old_search(value, block, is_sorted, down=down), int(offset) - 1
    if not 0 <= across < block.shape[down]:
        return WRONG_TYPE if across < 0 else NO_CELLS
    return block.at(index, across) if down else block.at(across, index)


excel_function("VLOOKUP", "vrnb")(functools.partial(_in_table, True))
excel_function("HLOOKUP", "vrnb")(functools.partial(_in_table, False))


@excel_function("LOOKUP", "vaa")
def _lookup(value: Value, block: Block, results: Any = OMITTED) -> Any:
    down = block.height >= block.width
    index = _found(_Line.of(_searchable(block), down=down).sorted_search(_or_zero(value)))
    if results is OMITTED:
        return block.at(index, block.width - 1) if down else block.at(block.height - 1, index)
    if 1 not in results.shape or index >= max(results.shape):
        raise not_covered("a LOOKUP that reads on beyond its range of results")
    return results.at(index, 0) if results.width == 1 else results.at(0, index)


def modern_search(value: Any, block: Block, how: Value, direction: Value) -> int | None:
    """The index that XLOOKUP and XMATCH find, by their match mode and their search mode."""
    mode, order = int(number(how)), int(number(direction, 1))
    require(1 in block.shape and order in (1, -1, 2, -2) and -1 <= mode <= 3, WRONG_TYPE)
    is_binary, value = abs(order) == 2, None if value is OMITTED else value
    require(not (is_binary and mode >= 2), WRONG_TYPE)
    if mode == 3 or (value is None and (mode or order != 1)):
        raise not_covered("XLOOKUP or XMATCH of the nearest to a blank, or of a regular expression")
    line = _Line.of(_searchable(block), down=block.width == 1)
    if value is None:
        doubt("looks for a blank with XLOOKUP or XMATCH")
        first = [*line.values, None].index(None)
        return first if first < max(block.shape) else None
    if is_binary:
        return line.halving(value, mode, falling=order < 0)
    if mode in (1, -1):
        return line.nearest(value, mode, last=order == -1)
    return line.equal(value, wild=mode == 2, last=order == -1)


@excel_function("XMATCH", "vavv")
def _xmatch(value: Value, block: Block, how: Value = 0.0, direction: Value = 1.0) -> float:
    return _found(modern_search(value, block, how, direction)) + 1.0
