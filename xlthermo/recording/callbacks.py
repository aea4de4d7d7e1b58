"""Calling a user's function: a Python callable, or the symbol for a LAMBDA that is an argument."""

import contextlib
import math
from typing import Any

import numpy as np

from xlthermo.errors import XlthermoError
from xlthermo.recording.expr import Expr, Values
from xlthermo.recording.program import written
from xlthermo.recording.spilling import ALL_NUMBERS

#: How a Python function says that it has no value at a point.
_NO_VALUE = (XlthermoError, ArithmeticError, ValueError)
_LARGEST = 1e307  # beyond this a value counts as an overflow, which IronCalc lets pass

_NUMBER = (
    "LET(y,{0}({1}),IF(IFERROR(ROWS(y)*COLUMNS(y),1)>1,{2},"
    "SUM(IF(ISNUMBER(y),IF(ABS(y)<1E+307,y,{2}),{2}))))"
)
_COLUMN = (
    f"LET(y,{{0}}({{1}}),n,ROWS({{1}}),IF({ALL_NUMBERS}(y)=n,TOCOL(y),"
    "SQRT(-SEQUENCE(n))))"  # a column of #NUM!
)
_COUNT = f"{ALL_NUMBERS}({{0}}({{1}}))"


def number_at(function: Any, x: Values, otherwise: float) -> Values:
    """`function(x)` if that is one number; `otherwise` for an error, a text or an array."""
    if isinstance(function, Expr):
        return written(_NUMBER, function, x, otherwise)
    with contextlib.suppress(*_NO_VALUE):
        value = function(float(x))
        is_number = isinstance(value, int | float | np.floating) and not isinstance(value, bool)
        if is_number and abs(value) < _LARGEST:
            return np.float64(value)
    return np.float64(otherwise)


def column_at(function: Any, x: Values) -> Values:
    """`function` of the column `x`, as a column of the same length; or else a column of errors."""
    if isinstance(function, Expr):
        return written(_COLUMN, function, x)
    values = _values(function, x)
    return values[:, None] if len(values) == len(x) else x * math.nan


def count_at(function: Any, x: Values) -> Values:
    """How many values `function` of the column `x` gives; 0 if it gives an error."""
    return written(_COUNT, function, x) if isinstance(function, Expr) else len(_values(function, x))


def _values(function: Any, x: Values) -> Values:
    with contextlib.suppress(*_NO_VALUE):
        values = np.ravel(function(x.flatten()))
        if values.dtype.kind in "fiu":
            return values.astype(float)
    return np.empty(0)
