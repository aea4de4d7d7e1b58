"""Functions and operators that take or give references."""

import functools
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from xlthermo.engine import references, syntax
from xlthermo.engine.cells import row_and_column
from xlthermo.engine.compiler import Compiler, wrong_arguments
from xlthermo.engine.excel_functions.lookups import modern_search
from xlthermo.engine.forms._base import FORMS, area_of, form, one_value
from xlthermo.engine.resolve import Resolver
from xlthermo.engine.shapes import shown_formula
from xlthermo.engine.syntax import Constant, Operation, UnsupportedError
from xlthermo.engine.tree import Place
from xlthermo.engine.values import (
    HERE,
    NO_ARRAY,
    NO_CELLS,
    NO_OVERLAP,
    NOT_AVAILABLE,
    WRONG_TYPE,
    Block,
    Code,
    Failure,
    Function,
    doubt,
    elementwise,
    guess,
    number,
    text,
    truth,
)
from xlthermo.functions import OMITTED, CellError
from xlthermo.xlsx.addresses import Area, whole_sheet

#: The operators # and @, optional parameters, and references to tables and to other files.
_SHOWN_OTHERWISE = re.compile(r"ANCHORARRAY\(|SINGLE\(|_xlop\.|\[")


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
    down, across, *sizes = (number(one_value(move), usual) for move, usual in given)
    if min(sizes) < 0:
        raise UnsupportedError("gives OFFSET a negative size, which is not supported")
    rows, columns = (1 if 0 < size < 1 else int(size) for size in sizes)
    area = base._replace(top=base.top + int(down), left=base.left + int(across))
    area = area.resized(rows, columns)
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
    elif type(source) is Area and second is None and row and min(height, width) > 1:
        doubt("gives INDEX a range of several columns, but no column")
        return NO_CELLS
    if row < 0 or column < 0:
        return WRONG_TYPE
    if row > height or column > width:
        return NO_CELLS
    rows = range(row - 1, row) if row else range(height)
    columns = range(column - 1, column) if column else range(width)
    if type(source) is not Area and len(rows) == len(columns) == 1:
        return source.at(rows[0], columns[0])
    return _rectangle(source, rows, columns)


def _rectangle(source: Area | Block, rows: range, columns: range) -> Any:
    """A part of a range, as a reference, or of an array. The rows and columns count from 0."""
    if isinstance(source, Area):
        sheet, top, left = source[:3]
        return Area(sheet, top + rows[0], left + columns[0], top + rows[-1], left + columns[-1])
    lines = source.whole()[rows.start : rows.stop]
    part = Block.of([line[columns.start : columns.stop] for line in lines])
    return part.plain() if part.kinds <= {float, CellError, Function} else part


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


def _cut(name: str, kept: Callable[[range, int], range]) -> None:
    """Declare TAKE or DROP, by the rows or columns that it keeps for a count."""

    @form(name, "avv", 2)
    def cut(compiler: Compiler, frame: list[Any], _: bool, source: Any, *counts: Any) -> Any:
        if type(source) is not Area:
            source = Block.of(compiler.values_of(source, frame))
        rows, columns = (
            range(size) if count is OMITTED else kept(range(size), int(number(one_value(count))))
            for size, count in zip(source.shape, (*counts, OMITTED), strict=False)
        )
        return _rectangle(source, rows, columns) if rows and columns else NO_ARRAY


_cut("TAKE", lambda lines, count: lines[count:] if count < 0 else lines[:count])
_cut("DROP", lambda lines, count: lines[:count] if count < 0 else lines[count:])


def _numbering(name: str, axis: int) -> None:
    """Declare ROW and ROWS for the `axis` 0, or COLUMN and COLUMNS for 1."""

    @form(name, "p", 0)
    def numbers(_: Compiler, frame: list[Any], arrays: bool, *reference: Any) -> Any:
        if not reference:
            return float(row_and_column(frame[HERE])[axis])
        area = area_of(reference[0], name)
        first, count = float(area.first[axis + 1]), area.shape[axis]
        if not arrays or count == 1:
            return first
        return Block(np.arange(first, first + count, dtype=float), count if axis else 1)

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


@form("FORMULATEXT", "p", 1)
def _formula_text(compiler: Compiler, _: Any, arrays: bool, reference: Any) -> Any:
    area = area_of(reference, "FORMULATEXT")
    if arrays and area.size > 1:
        raise wrong_arguments(Operation("FORMULATEXT", ()))
    formula = compiler.cells.book.formula(area.first)
    doubt("has FORMULATEXT, whose result depends on the language and the version of Excel")
    if not formula or (formula.kind == "spill" and formula.origin != area.first):
        return NOT_AVAILABLE
    if formula.kind == "table" or _SHOWN_OTHERWISE.search(formula.text):
        guess("has FORMULATEXT of a formula that Excel shows otherwise than it stores it")
    return shown_formula(formula, area.first)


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
