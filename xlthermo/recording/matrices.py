"""Columns and matrices as single values: 2-D NumPy arrays, or the symbols for arrays in a LAMBDA.

Arithmetic and `where` broadcast alike in both, and `rows.total` and its kin take them too. What
is an error in Excel is NaN here.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from xlthermo.recording.expr import Expr, Values
from xlthermo.recording.flow import repeat
from xlthermo.recording.program import written


def counting(column: Values) -> Values:
    """The column 1, 2, ... that is as long as `column`."""
    if isinstance(column, Expr):
        return written("SEQUENCE(ROWS({0}))", column)
    return np.arange(1.0, len(column) + 1)[:, None]


def transposed(matrix: Values) -> Values:
    """With its rows as columns."""
    return written("TRANSPOSE({0})", matrix) if isinstance(matrix, Expr) else matrix.T


def product(left: Values, right: Values) -> Values:
    """The matrix product."""
    return written("MMULT({0},{1})", left, right) if isinstance(left, Expr) else left @ right


def inverse(matrix: Values) -> Values:
    """An error if it is singular."""
    if isinstance(matrix, Expr):
        return written("MINVERSE({0})", matrix)
    try:
        return np.linalg.inv(matrix)
    except np.linalg.LinAlgError:
        return matrix * np.nan


def side_by_side(*columns: Any) -> Values:
    """The matrix of these `columns`."""
    if not any(isinstance(one, Expr) for one in columns):
        return np.hstack(columns)
    return written(f"HSTACK({','.join(f'{{{i}}}' for i in range(len(columns)))})", *columns)


def column(matrix: Values, place: int) -> Values:
    """The column at `place`, from 1."""
    if isinstance(matrix, Expr):
        return written("CHOOSECOLS({0},{1})", matrix, place)
    return matrix[:, place - 1 : place]


def square(column_at: Callable[[Values], Values], like: Values) -> Values:
    """The square matrix, as high as the column `like`, whose column j is `column_at(j)`."""
    if not isinstance(like, Expr):
        return np.hstack([column_at(j) for j in range(1, len(like) + 1)])
    count = written("ROWS({0})", like)
    grown = repeat(lambda so_far, j: side_by_side(so_far, column_at(j)), like, times=count)
    return written("DROP({0},0,1)", grown)


def has_error(matrix: Values) -> Values:
    """Whether any of its numbers is an error, or has overflowed."""
    if isinstance(matrix, Expr):
        return written("IFERROR(SUM(ABS({0}))>1E+307,TRUE)", matrix)
    return not np.sum(abs(matrix)) <= 1e307
