"""Functions and operators that take or give references."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from xlthermo.engine import references, syntax
from xlthermo.engine.cells import row_and_column
from xlthermo.engine.compiler import Compiler, wrong_arguments
from xlthermo.engine.excel_functions.lookups import modern_search
from xlthermo.engine.forms._base import FORMS, area_of, form, one_value
from xlthermo.engine.resolve import Resolver
from xlthermo.engine.syntax import Constant, Operation, UnsupportedError
from xlthermo.engine.tree import Place
from xlthermo.engine.values import (
    HERE,
    NO_CELLS,
    NO_OVERLAP,
    NOT_AVAILABLE,
    WRONG_TYPE,
    Block,
    Code,
    Failure,
    Function,
    elementwise,
    number,
    text,
    truth,
)
from xlthermo.functions import OMITTED, CellError
from xlthermo.xlsx.addresses import Area, whole_sheet


@form(",", "r+", 1)
def _union(_: Compiler, __: Any, ___: bool, *members: Any) -> list[Area]:
    return [area_of(x, "a union") for m in members for x in (m if type(m) is list else [m])]


@form(":", "rr", 2)
def _span(_: Compiler, __: Any, ___: bool, *ends: Any) -> Any:
    first, last = (area_of(end, "a range") for end in ends)
    return first.joined(last) if first.sheet == last.sheet else WRONG_TYPE


@form(" ", "rr", 2)
def _intersection(_: Compiler, __: Any, ___: bool, first: Any, second: Any) -> Any:
    return area_of(first, " ").overlap(area_of(second, " ")) or NO_OVERLAP


@form("THIS ROW", "rr", 2)
def _this_row(_: Compiler, __: Any, ___: bool, row: Area, data: Area) -> Any:
    return row if data.top <= row.top <= data.bottom else WRONG_TYPE


@form("ANCHORARRAY", "r", 1)
def _spill(compiler: Compiler, frame: list[Any], _: bool, first: Any) -> Any:
    return references.spill_of(compiler.cells.book, area_of(first, "ANCHORARRAY")) or NO_CELLS


@form("OFFSET", "pvvvv", 3)
def _offset(_: Compiler, __: Any, ___: bool, start: Any, *moves: Any) -> Any:
    base = area_of(start, "OFFSET")
    given = zip((*moves, OMITTED, OMITTED), (0, 0, *base.shape), strict=False)
    down, across, rows, columns = (int(number(one_value(move), usual)) for move, usual in given)
    if min(rows, columns) < 0:
        raise UnsupportedError("gives OFFSET a negative size, which is not supported")
    area = base._replace(top=base.top + down, left=base.left + across).resized(rows, columns)
    return area if area.overlap(whole_sheet(area.sheet)) == area else NO_CELLS


@form("INDIRECT", "vv", 1)
def _indirect(compiler: Compiler, frame: list[Any], _: bool, name: Any, a1: Any = True) -> Any:
    if not truth(one_value(a1)):
        raise UnsupportedError("uses INDIRECT in R1C1 style, which is not supported")
    here = compiler.cells.cell(frame[HERE])
    resolved = Resolver(compiler.cells.book).formula(text(one_value(name)), here)
    if isinstance(resolved.node, Place) and not resolved.links:
        return resolved.node.at(here.row, here.column)
    if resolved.links:
        raise UnsupportedError("uses INDIRECT on another workbook, which is not supported")
    if resolved.fault not in ("", syntax.MALFORMED) and "unknown" not in resolved.fault:
        raise UnsupportedError(resolved.fault)
    return NO_CELLS


@form("INDEX", "avvv", 2)
def _index(compiler: Compiler, frame: list[Any], _: bool, source: Any, *places: Any) -> Any:
    if type(source) is Area and len(places) == 1 and type(row := places[0]) is float:
        sheet, top, left, bottom, right = source
        if left == right and 1 <= row <= bottom - top + 1:  # the usual case, quickly
            return Area(sheet, top + int(row) - 1, left, top + int(row) - 1, left)
    return _repeated(compiler, frame, functools.partial(_part, source), places)


def _repeated(
    compiler: Compiler, frame: list[Any], function: Callable[..., Any], args: Sequence[Any]
) -> Any:
    """`function` of `args`. Where some are arrays, the first value that it gives for each."""
    if Block not in map(type, args):
        return function(*args)

    def element(*chosen: Any) -> Any:
        try:
            part = compiler.values_of(function(*chosen), frame)
        except Failure as failure:
            return failure.args[0]
        return part.at(0, 0) if type(part) is Block else part

    return elementwise(element, args)


def _part(source: Any, first: Any, second: Any = None, which: Any = 1.0) -> Any:
    """What INDEX gives for a row, a column and the number of an area. 0 takes a whole line."""
    if type(source) is CellError:
        return source
    if type(source) is list or which != 1.0:
        members, index = source if type(source) is list else [source], int(number(which, 1))
        if not 1 <= index <= len(members):
            return NO_CELLS
        source = members[index - 1]
    if type(source) is not Area:
        source = Block.of(None if source is OMITTED else source)
    (height, width), row, column = source.shape, int(number(first)), int(number(second))
    if height == 1 and not column and (second is None or (second is OMITTED and row > 1)):
        row, column = 1, row
    if row < 0 or column < 0:
        return WRONG_TYPE
    if row > height or column > width:
        return NO_CELLS
    top, bottom = (row - 1, row) if row else (0, height)
    left, right = (column - 1, column) if column else (0, width)
    if type(source) is Area:
        sheet, down, across = source[:3]
        return Area(sheet, down + top, across + left, down + bottom - 1, across + right - 1)
    if bottom - top == right - left == 1:
        return source.at(top, left)
    return Block.of([line[left:right] for line in source.whole()[top:bottom]])


@form("XLOOKUP", "vaarvv", 3)
def _xlookup(
    compiler: Compiler,
    frame: list[Any],
    _: bool,
    wanted: Any,
    searched: Any,
    results: Any,
    otherwise: Any = OMITTED,
    how: Any = OMITTED,
    direction: Any = OMITTED,
) -> Any:
    """It gives the row or the column of `results` that it finds: of a range, as a reference."""
    line = Block.of(compiler.values_of(searched, frame))
    if type(results) is not Area:
        results = Block.of(compiler.values_of(results, frame))
    is_down = line.width == 1 and line.height == results.shape[0]
    fits = is_down or (line.height == 1 and line.width == results.shape[1])

    def found(*settings: Any) -> Any:
        for given in (*settings, searched):
            if type(given) is CellError:
                return given
        if not fits or type(settings[0]) is Function:
            return WRONG_TYPE
        index = modern_search(settings[0], line, *settings[1:])
        if index is None:
            return NOT_AVAILABLE if otherwise is OMITTED else otherwise
        return _part(results, index + 1.0, 0.0) if is_down else _part(results, 0.0, index + 1.0)

    return _repeated(compiler, frame, found, (wanted, how, direction))


def _numbering(name: str, axis: int) -> None:
    @form(name, "p", 0)
    def numbers(_: Compiler, frame: list[Any], arrays: bool, *reference: Any) -> Any:
        if not reference:
            return float(row_and_column(frame[HERE])[axis])
        area = area_of(reference[0], name)
        first, count = float(area.first[axis + 1]), area.shape[axis]
        return (
            Block(np.arange(first, first + count, dtype=float), count**axis)
            if arrays and count > 1
            else first
        )

    @form(f"{name}S", "p", 1)
    def count(compiler: Compiler, frame: list[Any], _: bool, source: Any) -> Any:
        if type(source) is CellError:
            return source
        whole = source if type(source) is Area else Block.of(compiler.values_of(source, frame))
        return float(whole.shape[axis])


_numbering("ROW", 0)
_numbering("COLUMN", 1)


@form("ISREF", "p", 1)
def _is_reference(_: Compiler, __: Any, ___: bool, value: Any) -> bool:
    return type(value) in (Area, list)


@form("ISFORMULA", "p", 1)
def _is_formula(compiler: Compiler, _: Any, __: bool, reference: Any) -> bool:
    area = area_of(reference, "ISFORMULA")
    if area.size > 1:
        raise wrong_arguments(Operation("ISFORMULA", ()))
    return compiler.cells.book.formula(area.first) is not None


@form("SHAPED LIKE", "rr", 2)
def _shaped_like(_: Compiler, __: Any, ___: bool, summed: Any, tested: Any) -> Any:
    return (
        references.shaped_like(summed, tested) if type(summed) is type(tested) is Area else summed
    )


def _if_summed(compiler: Compiler, node: Operation, arrays: bool, _: bool) -> Code:
    """SUMIF and AVERAGEIF take the first cell of their last range, and the shape of the first."""
    if len(node.args) == 3:
        tested, test, summed = node.args
        last = () if summed == Constant(None) else (Operation("SHAPED LIKE", (summed, tested)),)
        node = Operation(node.name, (tested, test, *last))
    return compiler.function(node, arrays)


FORMS.update(SUMIF=_if_summed, AVERAGEIF=_if_summed)
