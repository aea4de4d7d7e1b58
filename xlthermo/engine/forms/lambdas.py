"""The functions that call a LAMBDA for each element, row or column of an array.

Of a range, the LAMBDA gets a reference to each part, as in Excel. So ROW and OFFSET work on it,
and MAX passes over a text.
"""

import collections
from collections.abc import Iterator, Sequence
from typing import Any

from xlthermo.engine.compiler import Compiler
from xlthermo.engine.forms._base import form, one_value
from xlthermo.engine.values import (
    NO_ARRAY,
    WRONG_TYPE,
    Block,
    Failure,
    Function,
    elementwise,
    number,
    within_limit,
)
from xlthermo.functions import OMITTED, CellError
from xlthermo.xlsx.addresses import Area

Frame = list[Any]


def _function(value: Any) -> Function:
    if type(value) is not Function:
        raise Failure(value if type(value) is CellError else WRONG_TYPE)
    return value


def _elements(compiler: Compiler, frame: Frame, source: Any) -> Block:
    """The elements of an array, or an array of the references to a range's cells."""
    if type(source) is not Area:
        return Block.of(compiler.values_of(source, frame))
    within_limit(*source.shape)
    return Block([cell.area for cell in source.cells()], source.shape[1])


def _gathered(compiler: Compiler, frame: Frame, results: Sequence[Any], width: int) -> Any:
    """The array of what the calls gave. No array can hold an array."""
    values = [x if type(x) is float else compiler.values_of(x, frame) for x in results]
    if Block in map(type, values):
        values = [x.plain() if type(x) is Block else x for x in values]
        if Block in map(type, values):
            return NO_ARRAY
    return Block(values, width).plain()


@form("MAP", "a+", 2)
def _map(compiler: Compiler, frame: Frame, _: bool, *args: Any) -> Any:
    call, blocks = _function(args[-1]).call, [_elements(compiler, frame, x) for x in args[:-1]]
    if all(block.shape == blocks[0].shape for block in blocks):
        places = zip(*[block.filled() for block in blocks], strict=True)
        return _gathered(compiler, frame, [call(list(x)) for x in places], blocks[0].width)
    results = Block.of(elementwise(lambda *elements: call(list(elements)), blocks))
    return _gathered(compiler, frame, results.flat, results.width)


def _steps(start: Any, elements: Block, function: Function) -> Iterator[Any]:
    """Each accumulated value. With no `start`, the first element takes its place."""
    for element in elements.filled():
        start = element if start is OMITTED else function.call([start, element])
        yield start


@form("REDUCE", "aaa", 3)
def _reduce(compiler: Compiler, frame: Frame, _: bool, start: Any, source: Any, step: Any) -> Any:
    steps = _steps(start, _elements(compiler, frame, source), _function(step))
    return collections.deque(steps, maxlen=1)[0]


@form("SCAN", "aaa", 3)
def _scan(compiler: Compiler, frame: Frame, _: bool, start: Any, source: Any, step: Any) -> Any:
    elements = _elements(compiler, frame, source)
    steps = list(_steps(start, elements, _function(step)))
    return _gathered(compiler, frame, steps, elements.width)


@form("BYROW", "aa", 2)
def _byrow(compiler: Compiler, frame: Frame, _: bool, source: Any, function: Any) -> Any:
    call = _function(function).call
    rows: list[Area] | list[Block]
    if type(source) is Area:
        rows = [source._replace(top=x, bottom=x) for x in range(source.top, source.bottom + 1)]
    else:
        rows = [Block(row, len(row)) for row in _elements(compiler, frame, source).whole()]
    return _gathered(compiler, frame, [call([row]) for row in rows], 1)


@form("BYCOL", "aa", 2)
def _bycol(compiler: Compiler, frame: Frame, _: bool, source: Any, function: Any) -> Any:
    call = _function(function).call
    columns: list[Area] | list[Block]
    if type(source) is Area:
        columns = [source._replace(left=x, right=x) for x in range(source.left, source.right + 1)]
    else:
        block = _elements(compiler, frame, source)
        columns = [Block(block.flat[x :: block.width], 1, block.height) for x in range(block.width)]
    return _gathered(compiler, frame, [call([column]) for column in columns], len(columns))


@form("MAKEARRAY", "vva", 3)
def _makearray(compiler: Compiler, frame: Frame, _: bool, down: Any, across: Any, make: Any) -> Any:
    height, width = (int(number(one_value(size), 1)) for size in (down, across))
    call = _function(make).call
    if min(height, width) < 1:
        return WRONG_TYPE
    within_limit(height, width)
    rows, columns = ([float(i + 1) for i in range(count)] for count in (height, width))
    results = [call([row, column]) for row in rows for column in columns]
    return _gathered(compiler, frame, results, width)
