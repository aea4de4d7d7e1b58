"""A row of numbers as one value: a NumPy array, an array in a LAMBDA, or a span of cells.

Arithmetic and `where` apply to each number of a row. A subroutine may return one row, but not
several. A relation that computes with rows has no generated Python: a single call runs its body.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from xlthermo.recording.arms import in_program
from xlthermo.recording.expr import Expr, Op, Values
from xlthermo.recording.flow import branch, repeat
from xlthermo.recording.program import called, written


def counting(last: Values) -> Values:
    """0, 1, ... `last`."""
    return written("SEQUENCE(1,{0},0)", last + 1) if in_program() else np.arange(float(last) + 1)


def packed(items: Sequence[Values]) -> Any:
    """`items` as one value for `item` to read, so that one LAMBDA serves any number of them."""
    return Op("HSTACK", items, lambda *values: values) if in_program() else tuple(items)


def item(row: Any, place: Values) -> Values:
    """The number at `place`, from 1."""
    if not isinstance(row, Expr):
        return row[int(place) - 1]
    node: Any = written("INDEX({0},1,{1})", row, place)
    node.in_python = lambda: Op("ITEM", (row, place), item)
    return node


def length(row: Values) -> Values:
    """How many numbers it has."""
    return written("COLUMNS({0})", row) if isinstance(row, Expr) else len(row)


def first(row: Values) -> Values:
    """Its first number."""
    return item(row, 1)


def last(row: Values) -> Values:
    """Its last number."""
    return written("INDEX({0},1,COLUMNS({0}))", row) if isinstance(row, Expr) else row[-1]


def after(row: Values, count: Values) -> Values:
    """All but the first `count` numbers."""
    return written("DROP({0},0,{1})", row, count) if isinstance(row, Expr) else row[int(count) :]


def inner(row: Values) -> Values:
    """All but the first and the last."""
    return written("DROP(DROP({0},0,1),0,-1)", row) if isinstance(row, Expr) else row[1:-1]


def steps(row: Values) -> Values:
    """Each number less the one before it."""
    return written("(DROP({0},0,1)-DROP({0},0,-1))", row) if isinstance(row, Expr) else np.diff(row)


def total(row: Values) -> Values:
    """The sum of its numbers."""
    return _reduced("SUM({0})", np.sum, row)


def sum_of_products(*factors: Values) -> Values:
    """The sum of the products of rows that are equally long."""
    if any(isinstance(row, Expr) for row in factors):
        return called("SUMPRODUCT", *factors)
    return np.sum(math.prod(factors))


def least(row: Values) -> Values:
    """The least of its numbers."""
    return _reduced("MIN({0})", np.min, row)


def greatest(row: Values) -> Values:
    """The greatest of its numbers."""
    return _reduced("MAX({0})", np.max, row)


def _reduced(form: str, compute: Callable[[Values], Values], row: Values) -> Values:
    if not isinstance(row, Expr):
        return compute(row)
    if in_program():
        return written(form, row)
    # In a sheet, only inside SUMPRODUCT does Excel 2016 take arithmetic on a range as an array.
    return np.sum(row if compute is np.sum else compute(row))


def chosen(options: Sequence[Values], place: Values) -> Values:
    """The option at `place`, from 0. The options may be numbers or rows."""
    if not in_program():
        return options[int(place)]
    places = ",".join(f"{{{i}}}" for i in range(len(options) + 1))
    return written(f"CHOOSE({places})", place + 1, *options)


def until(
    is_done: Callable[[Values], Values], step: Callable[..., Values], start: Values, steps: Values
) -> Values:
    """A row or a matrix after `step(old, n)` for n = 1, 2, ... until it is done, or for `steps`.

    `flow.iterate` cannot do this: its state travels as one row of single values.
    """

    def unless_done(old: Values, n: Values) -> Values:
        return branch((is_done(old), old), (True, step, old, n))

    if in_program():
        return repeat(unless_done, start, times=steps)
    for n in range(1, int(steps) + 1):
        if is_done(start):
            break
        start = step(start, np.float64(n))
    return start
