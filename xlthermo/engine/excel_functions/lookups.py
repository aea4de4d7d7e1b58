"""Finding a value in a range."""

import bisect
import functools
import math
import operator
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, not_covered, wildcards
from xlthermo.engine.values import (
    DOUBT,
    NO_CELLS,
    NOT_AVAILABLE,
    WRONG_TYPE,
    Block,
    Failure,
    collated,
    key,
    number,
    truth,
)
from xlthermo.functions import OMITTED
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
    def in_order(self) -> dict[type, list[tuple[Any, int]]]:
        return {kind: sorted(self.by_type.get(kind, ())) for kind in (float, str, bool)}

    @functools.cached_property
    def is_rising(self) -> bool:
        """Whether it is only numbers, each above the one before."""
        numbers = self.values
        return set(map(type, numbers)) == {float} and all(map(operator.lt, numbers, numbers[1:]))

    def equal(self, value: Value, *, wild: bool = True, last: bool = False) -> int | None:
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
        kind, wanted = _ranked(value)
        ordered = self.in_order.get(kind, [])
        at = bisect.bisect(ordered, (wanted, -side * math.inf)) - (side < 0)
        if 0 <= at < len(ordered):
            return self.equal(self.values[ordered[at][1]], wild=False, last=last)
        if self.by_type.keys() - {kind}:
            DOUBT.get()("looks for the nearest value among values of another kind")
        return None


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


@excel_function("MATCH", "vrv")
def _match(value: Value, block: Block, order: Value = 1.0) -> Value:
    if 1 not in block.shape:
        return NOT_AVAILABLE
    line, sense = _Line.of(_searchable(block), down=block.width == 1), number(order)
    value = _or_zero(value)
    return _found(line.sorted_search(value, rising=sense > 0) if sense else line.equal(value)) + 1.0


def _in_table(
    down: bool, value: Value, block: Block, offset: Value, is_sorted: Value = True
) -> Any:
    line, across = _Line.of(_searchable(block), down=down), int(number(offset)) - 1
    value = _or_zero(value)
    index = _found(line.sorted_search(value) if truth(is_sorted) else line.equal(value))
    if not 0 <= across < block.shape[down]:
        return WRONG_TYPE if across < 0 else NO_CELLS
    return block.at(index, across) if down else block.at(across, index)


excel_function("VLOOKUP", "vrvv")(functools.partial(_in_table, True))
excel_function("HLOOKUP", "vrvv")(functools.partial(_in_table, False))


@excel_function("LOOKUP", "vaa")
def _lookup(value: Value, block: Block, results: Any = OMITTED) -> Any:
    down = block.height >= block.width
    index = _found(_Line.of(_searchable(block), down=down).sorted_search(_or_zero(value)))
    if results is OMITTED:
        return block.at(index, block.width - 1) if down else block.at(block.height - 1, index)
    if 1 not in results.shape or index >= max(results.shape):
        raise not_covered("a LOOKUP that reads on beyond its range of results")
    return results.at(index, 0) if results.width == 1 else results.at(0, index)


def modern_search(value: Value, block: Block, how: Value, direction: Value) -> int | None:
    mode, order = number(how), number(direction, 1)
    if 1 not in block.shape or order not in (1, -1, 2, -2):
        raise Failure(WRONG_TYPE)
    if mode not in (0, 1, -1, 2) or (value is None and (mode or order != 1)):
        raise not_covered("XLOOKUP or XMATCH of the nearest to a blank, or of a regular expression")
    line = _Line.of(_searchable(block), down=block.width == 1)
    if value is None:
        DOUBT.get()("looks for a blank with XLOOKUP or XMATCH")
        first = [*line.values, None].index(None)
        return first if first < max(block.shape) else None
    if mode in (1, -1):
        return line.nearest(value, int(mode), last=order == -1)
    return line.equal(value, wild=mode == 2, last=order == -1)


@excel_function("XMATCH", "vavv")
def _xmatch(value: Value, block: Block, how: Value = 0.0, direction: Value = 1.0) -> float:
    return _found(modern_search(value, block, how, direction)) + 1.0
