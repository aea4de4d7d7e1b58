"""A `Block` argument: a list of rows, or the symbol for a range in a LAMBDA. Places are from 1."""

from typing import Any

import numpy as np

from xlthermo.errors import InputError
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Expr, Values
from xlthermo.recording.program import called, helper_call, written
from xlthermo.recording.spilling import ALL_NUMBERS, AT


def height(block: Any) -> Values:
    """How many rows it has. Excel's ROWS may refuse a single value that is no reference."""
    return written("IFERROR(ROWS({0}),1)", block) if isinstance(block, Expr) else len(block)


def width(block: Any) -> Values:
    """How many columns it has."""
    return written("IFERROR(COLUMNS({0}),1)", block) if isinstance(block, Expr) else len(block[0])


def cell(block: Any, row: Values, column: Values) -> Values:
    """The value of one cell. A blank is an empty text."""
    if isinstance(block, Expr):
        return helper_call(AT, block, row, column)
    value = block[int(row) - 1][int(column) - 1]
    return "" if value is None else value


def is_number(value: Any) -> Values:
    """Whether a cell's value is a number, and no text or truth value."""
    if isinstance(value, Expr):
        return called("ISNUMBER", value)
    return isinstance(value, int | float) and not isinstance(value, bool)


def statistics(block: Expr) -> tuple[Values, Values, Values, Values]:
    """Whether the cells that are filled are all numbers, and their least, greatest and mean."""
    filled = written('SUM(IF({0}&""="",0,1))', block)
    are_numbers = (filled > 0) & (called("COUNT", block) == filled)
    least, greatest, mean = (written(f"{name}({{0}})", block) for name in ("MIN", "MAX", "AVERAGE"))
    return are_numbers, least, greatest, mean


def numbers(block: Any, name: str) -> Values:
    """The argument `name`, which must be one row or one column of numbers, as a column."""
    rows, columns = height(block), width(block)
    if isinstance(block, Expr):
        count = helper_call(ALL_NUMBERS, block)
    else:
        count = sum(bool(is_number(value) and np.isfinite(value)) for row in block for value in row)
    is_line = (np.minimum(rows, columns) == 1) & (count == rows * columns)
    require(is_line, f"{name} must be one row or one column of numbers", InputError)
    if isinstance(block, Expr):
        return written("TOCOL({0})", block)
    return np.array(block, float).reshape(-1, 1)


def as_result(column: Values) -> Any:
    """A column as a relation's result: it spills from a LAMBDA, and is a tuple in Python."""
    return column if isinstance(column, Expr) else tuple(column.ravel())
