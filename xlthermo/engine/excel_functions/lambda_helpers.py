"""The functions that call a LAMBDA for each element, row or column of an array."""

import collections
from collections.abc import Callable, Iterator
from typing import Any

from xlthermo.engine.excel_functions._base import (
    EXCEL_FUNCTIONS,
    ExcelFunction,
    excel_function,
    require,
)
from xlthermo.engine.values import (
    NO_ARRAY,
    WRONG_TYPE,
    Block,
    elementwise,
    within_limit,
)
from xlthermo.functions import OMITTED

Function = Callable[[list[Any]], Any]


def _gathered(results: list[Any], width: int) -> Any:
    """No array can hold an array."""
    if Block in map(type, results):
        results = [x.plain() if type(x) is Block else x for x in results]
        require(Block not in map(type, results), NO_ARRAY)
    return Block(results, width).plain()


def _map(first: Block, second: Any, *others: Any) -> Any:
    given: list[Any] = [first, second, *others]
    blocks, function = given[:-1], given[-1]
    if all(block.shape == first.shape for block in blocks):
        places = zip(*[block.filled() for block in blocks], strict=True)
        return _gathered([function(list(args)) for args in places], first.width)
    results = Block.of(elementwise(lambda *args: function(list(args)), blocks))
    return _gathered(results.flat, results.width)


class _Map(ExcelFunction):
    def kinds(self, count: int) -> str:
        return "a" * (count - 1) + "f" * bool(count)


EXCEL_FUNCTIONS["MAP"] = _Map("MAP", _map, "a(a)")


def _steps(start: Any, block: Block, function: Function) -> Iterator[Any]:
    """With no `start`, the first element takes its place."""
    for item in block.filled():
        start = item if start is OMITTED else function([start, item])
        yield start


@excel_function("REDUCE", "maf")
def _reduce(start: Any, block: Block, function: Function) -> Any:
    return collections.deque(_steps(start, block, function), maxlen=1)[0]


@excel_function("SCAN", "maf")
def _scan(start: Any, block: Block, function: Function) -> Any:
    return _gathered(list(_steps(start, block, function)), block.width)


@excel_function("BYROW", "af")
def _byrow(block: Block, function: Function) -> Any:
    return _gathered([function([Block(row, block.width)]) for row in block.whole()], 1)


@excel_function("BYCOL", "af")
def _bycol(block: Block, function: Function) -> Any:
    columns = [block.flat[at :: block.width] for at in range(block.width)]
    return _gathered([function([Block(x, 1, block.height)]) for x in columns], block.width)


@excel_function("MAKEARRAY", "nnf")
def _makearray(height: float, width: float, function: Function) -> Any:
    require(height >= 1 and width >= 1, WRONG_TYPE)
    within_limit(int(height), int(width))
    rows, columns = ([float(i + 1) for i in range(int(count))] for count in (height, width))
    return _gathered([function([row, column]) for row in rows for column in columns], int(width))
