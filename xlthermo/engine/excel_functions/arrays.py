"""Matrices, sums over pairs of ranges, and functions that reshape arrays."""

import collections
import random
from typing import Any

import numpy as np

from xlthermo.engine.excel_functions._base import excel_function, require
from xlthermo.engine.operators import sort_key
from xlthermo.engine.values import (
    DIVISION,
    NO_ARRAY,
    NO_NUMBER,
    NOT_AVAILABLE,
    WRONG_TYPE,
    Block,
    Failure,
    Rows,
    Vector,
    key,
    number,
    truth,
    within_limit,
)
from xlthermo.functions import OMITTED, CellError
from xlthermo.xlsx import Value


def matrix(block: Block, *, square: bool = False) -> Vector:
    """The rows of a block that must hold only numbers."""
    if not block.is_numbers or (square and block.height != block.width):
        raise Failure(block.error or WRONG_TYPE)
    return block.numbers.reshape(block.shape)


def _finite(array: Any) -> Any:
    return Block(array.ravel(), array.shape[1]).plain() if np.isfinite(array).all() else NO_NUMBER


@excel_function("MMULT", "aa")
def _mmult(first: Block, second: Block) -> Any:
    left, right = matrix(first), matrix(second)
    within_limit(first.height, second.width)
    return _finite(left @ right) if first.width == second.height else WRONG_TYPE


@excel_function("MINVERSE", "a")
def _minverse(block: Block) -> Any:
    return _finite(np.linalg.inv(matrix(block, square=True)))  # a singular one is a ValueError


@excel_function("MDETERM", "a")
def _mdeterm(block: Block) -> Any:
    return np.linalg.det(matrix(block, square=True))


@excel_function("MUNIT", "v")
def _munit(value: Value) -> Any:
    size = int(number(value))
    return _finite(np.eye(size)) if size >= 1 and within_limit(size, size) else WRONG_TYPE


def _columns(blocks: tuple[Block, ...]) -> list[Vector]:
    """The numbers of each block, as far as all of them have any."""
    for block in blocks:
        if block.error:
            raise Failure(block.error)
    count = min(len(block.numbers) for block in blocks)
    return [block.numbers[:count] for block in blocks]


@excel_function("SUMPRODUCT", "(a)")
def _sumproduct(first: Block, *others: Block) -> Value:
    if not others and first.is_numbers:
        return float(np.add.reduce(first.numbers))
    product, *factors = _columns((first, *others))
    if any(other.shape != first.shape for other in others):
        return WRONG_TYPE
    for factor in factors:
        product = product * factor
    return float(product[product == product].sum())


def _over_pairs(term: Any) -> Any:
    def total(first: Block, second: Block) -> Value:
        x, y = _columns((first, second))
        if first.height * first.width != second.height * second.width:
            return NOT_AVAILABLE
        both = ~np.isnan(x) & ~np.isnan(y)
        return float(term(x[both], y[both]).sum()) if both.any() else DIVISION

    return total


excel_function("SUMXMY2", "aa")(_over_pairs(lambda x, y: (x - y) ** 2))
excel_function("SUMX2MY2", "aa")(_over_pairs(lambda x, y: x**2 - y**2))
excel_function("SUMX2PY2", "aa")(_over_pairs(lambda x, y: x**2 + y**2))


def _turned(rows: Rows) -> Rows:
    return [list(column) for column in zip(*rows, strict=True)]


@excel_function("SEQUENCE", "vvvv")
def _sequence(down: Value, across: Value = 1.0, start: Value = 1.0, step: Value = 1.0) -> Any:
    height, width = int(number(down, 1)), int(number(across, 1))
    require(min(height, width) > 0, WRONG_TYPE if min(height, width) < 0 else NO_ARRAY)
    numbers = number(start, 1) + number(step, 1) * np.arange(float(within_limit(height, width)))
    return _finite(numbers.reshape(height, width))


excel_function("TRANSPOSE", "a")(lambda block: _turned(block.whole()))


def _in_order(lines: Rows, keys: list[Value], order: Value) -> list[int]:
    """The places of `keys` when sorted. Blanks come last in either direction."""
    require(number(order, 1) in (1, -1) and len(keys) == len(lines), WRONG_TYPE)
    places = [at for at, x in enumerate(keys) if x is not None]
    places.sort(key=lambda at: sort_key(keys[at]), reverse=number(order, 1) < 0)
    return places + [at for at, x in enumerate(keys) if x is None]


@excel_function("SORT", "aavv")
def _sort(block: Block, by: Any = OMITTED, order: Value = 1.0, by_column: Value = False) -> Rows:
    lines = _turned(block.whole()) if truth(by_column) else block.whole()
    for index in reversed([1.0] if by is OMITTED else by.flat):
        require(1 <= number(index) < len(lines[0]) + 1, WRONG_TYPE)
        keys = [line[int(number(index)) - 1] for line in lines]
        lines = [lines[at] for at in _in_order(lines, keys, order)]
    return _turned(lines) if truth(by_column) else lines


@excel_function("SORTBY", "a(av)")
def _sortby(block: Block, keys: Block, *more: Any) -> Rows:
    by_column = keys.height == 1 < keys.width
    lines = _turned(block.whole()) if by_column else block.whole()
    places, pairs = list(range(len(lines))), [keys, *more, 1.0]
    for by, order in reversed(list(zip(pairs[::2], pairs[1::2], strict=False))):
        require(by.shape == ((1, len(lines)) if by_column else (len(lines), 1)), WRONG_TYPE)
        values = by.filled()
        places = [places[at] for at in _in_order(lines, [values[x] for x in places], order)]
    lines = [lines[at] for at in places]
    return _turned(lines) if by_column else lines


def _picked(lines: Rows, *numbers: Block) -> Rows:
    wanted = [int(number(x)) for block in numbers for x in block.filled()]
    require(all(0 < abs(at) <= len(lines) for at in wanted), WRONG_TYPE)
    within_limit(len(wanted), len(lines[0]))
    return [lines[at - (at > 0)] for at in wanted]


excel_function("CHOOSEROWS", "a(a)")(lambda block, at, *more: _picked(block.whole(), at, *more))
excel_function("CHOOSECOLS", "a(a)")(
    lambda block, at, *more: _turned(_picked(_turned(block.whole()), at, *more))
)


@excel_function("TOROW", "anb")
def _torow(block: Block, ignored: float = 0, by_column: bool = False) -> Rows:
    ignored = int(ignored)
    require(ignored in range(4), WRONG_TYPE)
    skipped = [(), (type(None),), (CellError,), (type(None), CellError)][ignored]
    lines = block.rows if ignored in (1, 3) else block.whole()
    return [
        [
            x
            for line in (_turned(lines) if by_column else lines)
            for x in line
            if type(x) not in skipped
        ]
    ]


excel_function("TOCOL", "anb")(lambda block, *how: _turned(_torow(block, *how)))


@excel_function("FILTER", "aaa")
def _filter(block: Block, include: Block, otherwise: Any = OMITTED) -> Any:
    by_row = include.shape == (block.height, 1)
    if not by_row and include.shape != (1, block.width):
        return WRONG_TYPE
    lines = block.whole() if by_row else _turned(block.whole())
    kept = [line for line, test in zip(lines, include.flat, strict=False) if truth(test)]
    if not kept:
        return NO_ARRAY if otherwise is OMITTED else otherwise.plain()
    return kept if by_row else _turned(kept)


@excel_function("UNIQUE", "abb")
def _unique(block: Block, by_column: bool = False, only_once: bool = False) -> Any:
    groups = collections.defaultdict(list)
    for line in _turned(block.whole()) if by_column else block.whole():
        groups[tuple(map(key, line))].append(line)
    kept = [group[0] for group in groups.values() if len(group) == 1 or not only_once]
    return _turned(kept) if by_column else kept


def _padding(given: Any) -> Any:
    return NOT_AVAILABLE if given is OMITTED else given


@excel_function("EXPAND", "avve")
def _expand(block: Block, down: Value, across: Any = OMITTED, padding: Any = OMITTED) -> Rows:
    height, width = int(number(down, block.height)), int(number(across, block.width))
    require(height >= block.height and width >= block.width, WRONG_TYPE)
    within_limit(height, width)
    rows = block.whole() + [[]] * (height - block.height)
    return [row + [_padding(padding)] * (width - len(row)) for row in rows]


@excel_function("WRAPROWS", "ane")
def _wraprows(block: Block, count: float, padding: Any = OMITTED) -> Rows:
    require(1 in block.shape, WRONG_TYPE)
    require(count >= 1)
    values = block.filled()
    width = min(int(count), len(values))  # a single row is not padded
    rows = [values[at : at + width] for at in range(0, len(values), width)]
    rows[-1] += [_padding(padding)] * (width - len(rows[-1]))
    return rows


excel_function("WRAPCOLS", "ane")(
    lambda block, count, *more: _turned(_wraprows(block, count, *more))
)


@excel_function("RANDARRAY", "vvvvb")
def _randarray(
    down: Value = 1.0,
    across: Value = 1.0,
    least: Value = 0.0,
    most: Value = 1.0,
    is_whole: bool = False,
) -> Rows:
    height, width = int(number(down, 1)), int(number(across, 1))
    low, high = number(least, 0), number(most, 1)
    require(min(height, width) >= 0 and low <= high, WRONG_TYPE)
    require(within_limit(height, width), NO_ARRAY)
    if not is_whole:
        return [[random.uniform(low, high) for _ in range(width)] for _ in range(height)]
    require(low % 1 == high % 1 == 0, WRONG_TYPE)
    return [[random.randint(int(low), int(high)) for _ in range(width)] for _ in range(height)]


def _stacked(parts: list[Rows]) -> Rows:
    width = max(len(rows[0]) for rows in parts)
    within_limit(sum(map(len, parts)), width)
    return [row + [NOT_AVAILABLE] * (width - len(row)) for rows in parts for row in rows]


@excel_function("VSTACK", "(a)")
def _vstack(first: Block, *others: Block) -> Rows:
    return _stacked([block.whole() for block in (first, *others)])


@excel_function("HSTACK", "(a)")
def _hstack(first: Block, *others: Block) -> Rows:
    return _turned(_stacked([_turned(block.whole()) for block in (first, *others)]))
