"""Excel's binary operators, on single values and on arrays."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from xlthermo.engine import values
from xlthermo.engine.values import (
    LONGEST_TEXT,
    NO_NUMBER,
    WRONG_TYPE,
    Block,
    Code,
    Failure,
    Function,
    Vector,
    collated,
    digits,
    elementwise,
    error_of,
    last_sum,
    number,
)
from xlthermo.functions import CellError

Binary = Callable[[Any, Any], Any]

_COMPARISONS: dict[str, Binary] = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def power(base: float, exponent: float) -> float:
    """Excel takes odd roots, such as 1/3 or 0.2, of a negative base too, and has no 0^0."""
    if base > 0:
        return math.pow(base, exponent)
    if base == 0 and exponent <= 0:
        raise ZeroDivisionError if exponent else ValueError
    if 1e-9 < abs(exponent) < 1 and digits(1 / exponent) % 2 == 1:
        return -math.pow(-base, exponent)
    return math.pow(base, exponent)


def _powers(base: Any, exponent: Any) -> Any:
    """Not finite wherever `power` must decide."""
    result = base**exponent
    if type(base) is float:
        return result if base else result * math.nan
    return result if (type(exponent) is float and exponent) or base.all() else result * math.nan


def _of_numbers(first: Any, second: Any, function: Binary) -> Block | None:
    """`function` on whole arrays, if they hold only numbers and give only numbers."""
    if type(first) is float:
        like, result = second, second.is_numbers and function(first, second.numbers)
    elif type(second) is float:
        like, result = first, first.is_numbers and function(first.numbers, second)
    elif type(first) is not type(second) or not (first.is_numbers and second.is_numbers):
        return None
    elif first.height == second.height and first.width == second.width:
        like, result = first, function(first.numbers, second.numbers)
    else:
        return _crossed(first, second, function)
    return Block(result, like.width) if result is not False and values.all_finite(result) else None


def _crossed(first: Block, second: Block, function: Binary) -> Block | None:
    try:
        height, width = np.broadcast_shapes(first.shape, second.shape)
    except ValueError:
        return None
    values.within_limit(height, width)
    result: Vector = function(*(b.numbers.reshape(b.shape) for b in (first, second))).ravel()
    return Block(result, width) if values.all_finite(result) else None


def _arithmetic(of_floats: Binary, of_arrays: Binary | None = None) -> Callable[[Code, Code], Code]:
    def single(first: Any, second: Any) -> Any:
        try:
            result = of_floats(number(first), number(second))
        except (Failure, ArithmeticError, ValueError) as failure:
            return error_of(failure)
        return result if result - result == 0 else NO_NUMBER

    def compiled(left: Code, right: Code) -> Code:
        def run(frame: list[Any]) -> Any:
            first, second = left(frame), right(frame)
            if type(first) is float and type(second) is float:
                try:
                    result = of_floats(first, second)
                    if result - result == 0.0:
                        return result
                except (ArithmeticError, ValueError):
                    pass
            elif type(first) is Block or type(second) is Block:
                repeats = getattr(first, "head", None) or getattr(second, "head", None)
                quick = not repeats and _of_numbers(first, second, of_arrays or of_floats)
                return quick or elementwise(single, (first, second))
            return single(first, second)

        return run

    return compiled


def sort_key(value: Any) -> tuple[int, Any]:
    """Numbers, to 15 digits, go before texts, in any case, then truth values, errors and blanks."""
    kind = type(value)
    if kind is float:
        return 0, digits(value)
    if kind is str:
        return 1, collated(value)
    if kind is bool:
        return 2, value
    if kind is CellError:
        return 3, (*values.ERROR_CODES, value.code).index(value.code)
    return 4, 0


def _comparing(compare: Binary) -> Binary:
    def single(first: Any, second: Any) -> Any:
        if type(first) is float and type(second) is float:
            if first == second or abs(first - second) > 2e-14 * abs(first):
                return compare(first, second)
        elif type(first) is CellError or type(second) is CellError:
            return first if type(first) is CellError else second
        elif type(first) is Function or type(second) is Function:
            return WRONG_TYPE
        elif first is None or second is None:
            blank = type(second if first is None else first)()
            first, second = (first or blank, second or blank) if blank is not None else (0.0, 0.0)
        return compare(sort_key(first), sort_key(second))

    return single


def _joined(first: Any, second: Any) -> Any:
    try:
        result = values.text(first) + values.text(second)
    except Failure as failure:
        return failure.args[0]
    return result if len(result) <= LONGEST_TEXT else WRONG_TYPE


def _general(single: Binary) -> Callable[[Code, Code], Code]:
    def compiled(left: Code, right: Code) -> Code:
        def run(frame: list[Any]) -> Any:
            first, second = left(frame), right(frame)
            if type(first) is Block or type(second) is Block:
                return elementwise(single, (first, second))
            return single(first, second)

        return run

    return compiled


COMPARING = {sign: _comparing(compare) for sign, compare in _COMPARISONS.items()}

#: Each makes the code of an operation from that of its operands.
OPERATORS = {
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "last +": _arithmetic(last_sum, operator.add),
    "last -": _arithmetic(lambda first, second: last_sum(first, -second), operator.sub),
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(operator.truediv),
    "^": _arithmetic(power, _powers),
    "&": _general(_joined),
    **{sign: _general(single) for sign, single in COMPARING.items()},
}
