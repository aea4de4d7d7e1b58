"""Operations on a row of numbers: a NumPy array, or the symbol for an array in a LAMBDA."""

from collections.abc import Sequence

import numpy as np
import scipy

from xlthermo.recording.expr import Expr, Values
from xlthermo.recording.program import in_program, written

#: Each step draws the tangent from the last point that the line touches, until it meets the end.
_TAUT = (
    "LET(tops,{0},at,{1},slack,1E-13*MAX(tops),n,COLUMNS(at),"
    "REDUCE(IF(at=0,tops,-1E+300),SEQUENCE(n),LAMBDA(line,k,"
    "IF(INDEX(line,1,n)>=INDEX(tops,1,n)-slack,line,"
    "LET(i,MAX(IF(line>=tops-slack,SEQUENCE(1,n),0)),run,at-INDEX(at,1,i),top,INDEX(tops,1,i),"
    "IF(run>0,top+run*MIN(IF(run>0,(tops-top)/IF(run>0,run,1),1E+300)),line))))))"
)


def counting(last: int) -> Values:
    """0, 1, ... `last`."""
    return written("SEQUENCE(1,{0},0)", last + 1) if in_program() else np.arange(last + 1.0)


def first(row: Values) -> Values:
    return written("INDEX({0},1,1)", row) if isinstance(row, Expr) else row[0]


def last(row: Values) -> Values:
    return written("INDEX({0},1,COLUMNS({0}))", row) if isinstance(row, Expr) else row[-1]


def inner(row: Values) -> Values:
    """All but the first and the last."""
    return written("DROP(DROP({0},0,1),0,-1)", row) if isinstance(row, Expr) else row[1:-1]


def steps(row: Values) -> Values:
    """Each number less the one before it."""
    return written("(DROP({0},0,1)-DROP({0},0,-1))", row) if isinstance(row, Expr) else np.diff(row)


def reduced(how: str, row: Values) -> Values:
    """The "SUM", "MIN" or "MAX"."""
    return written(how + "({0})", row) if isinstance(row, Expr) else getattr(np, how.lower())(row)


def chosen(options: Sequence[Values], place: Values) -> Values:
    """The option at `place`, from 0."""
    return written("CHOOSE", place + 1, *options) if in_program() else options[int(place)]


def taut(ceiling: Values, z: Values) -> Values:
    """The highest convex line below `ceiling`, over `z`, which rises from 0."""
    if isinstance(ceiling, Expr):
        return written(_TAUT, ceiling, z)
    runs = np.diff(z)
    slopes = scipy.optimize.isotonic_regression(np.diff(ceiling) / runs, weights=runs).x
    return ceiling[0] + np.append(0, np.cumsum(slopes * runs))
