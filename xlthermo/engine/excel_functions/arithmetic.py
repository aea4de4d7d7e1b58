"""Functions of single numbers."""

import decimal
import functools
import math
import random
import sys
from collections.abc import Callable
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, numbers_in, require, supply
from xlthermo.engine.operators import power
from xlthermo.engine.values import (
    DIVISION,
    NOT_AVAILABLE,
    WRONG_TYPE,
    Block,
    Failure,
    digits,
    doubt,
    number,
)
from xlthermo.functions import OMITTED
from xlthermo.xlsx import Value

_WIDE = decimal.Context(prec=700)
_LARGEST_QUOTIENT = 1.1e12
_LARGEST_EXPONENT = 710  # beyond it, sinh and cosh overflow
#: MROUND goes by the binary quotient and rounds up from here, so that 6.05 to tenths is 6.
_NEARLY_HALF = 0.499999999999995


def _away(value: float, parity: int) -> float:
    """The next even or odd number, away from zero."""
    size = math.ceil(digits(abs(value)))
    return (size + (size + parity) % 2) * (-1 if value < 0 else 1)


def _factorial(value: float, step: int) -> int:
    require(0 <= value < 301)
    return math.prod(range(int(digits(value)), 1, -step))


def _exp(exponent: float) -> float:
    """Excel has no numbers below the smallest one of full precision."""
    result = math.exp(exponent)
    return result if result >= sys.float_info.min else 0.0


def _remainder(value: float, divisor: float) -> float:
    if abs(value / divisor) > _LARGEST_QUOTIENT:
        doubt("has MOD with a quotient so large that some versions of Excel give #NUM!")
    return value % divisor


def _gammaln(value: float) -> float:
    require(value > 0)
    return math.lgamma(value)


supply("", {"PI": lambda: math.pi, "RAND": random.random})
supply(
    "n",
    {
        "ABS": abs,
        "ACOS": math.acos,
        "ACOSH": math.acosh,
        "ACOT": lambda x: math.atan2(1, x),
        "ACOTH": lambda x: math.atanh(1 / x) if x else math.nan,
        "ASIN": math.asin,
        "ASINH": math.asinh,
        "ATAN": math.atan,
        "ATANH": math.atanh,
        "COS": math.cos,
        "COSH": math.cosh,
        "COT": lambda x: 1 / math.tan(x),
        "COTH": lambda x: 1 / math.tanh(x),
        "CSC": lambda x: 1 / math.sin(x),
        "CSCH": lambda x: 1 / math.sinh(x) if abs(x) < _LARGEST_EXPONENT else 0.0,
        "DEGREES": math.degrees,
        "EVEN": lambda x: _away(x, 0),
        "EXP": _exp,
        "FACT": lambda x: _factorial(x, 1),
        "FACTDOUBLE": lambda x: _factorial(x, 2),
        "GAMMA": math.gamma,
        "GAMMALN GAMMALN.PRECISE": _gammaln,
        "INT": lambda x: math.floor(digits(x)),
        "LN": math.log,
        "LOG10": math.log10,
        "ODD": lambda x: _away(x, 1),
        "RADIANS": math.radians,
        "SEC": lambda x: 1 / math.cos(x),
        "SECH": lambda x: 1 / math.cosh(x) if abs(x) < _LARGEST_EXPONENT else 0.0,
        "SIGN": lambda x: (x > 0) - (x < 0),
        "SIN": math.sin,
        "SINH": math.sinh,
        "SQRT": math.sqrt,
        "SQRTPI": lambda x: math.sqrt(x * math.pi),
        "TAN": math.tan,
        "TANH": math.tanh,
    },
)
supply(
    "nn",
    {
        "ATAN2": lambda x, y: math.atan2(y + 0.0, x) if x or y else DIVISION,
        "MOD": _remainder,
        "POWER": power,
        "QUOTIENT": lambda value, divisor: math.trunc(digits(value / divisor)),
        "RANDBETWEEN": lambda low, high: random.randint(math.ceil(low), math.floor(high)),
    },
)


@excel_function("LOG", "nn")
def _log(value: float, base: float = 10.0) -> float:
    return math.log10(value) if base == 10 else math.log(value) / math.log(base)


@excel_function("COMBIN", "nn")
def _combin(total: float, chosen: float) -> int:
    require(chosen >= 0 and int(chosen) <= total and min(chosen, total - chosen) < 1030)
    return math.comb(int(digits(total)), int(digits(chosen)))


@excel_function("PERMUT", "nn")
def _permut(total: float, chosen: float) -> int:
    require(0 <= chosen < 171 and int(chosen) <= total)
    return math.perm(int(total), int(chosen))


def _of_whole_numbers(function: Callable[..., int], *args: Any) -> int:
    """GCD and LCM read texts in ranges too. A blank in a range is 0, but one alone is nothing."""
    require(args[0] is not OMITTED, NOT_AVAILABLE)
    blocks = [Block.of(arg) for arg in args if arg is not OMITTED]
    values = [x for block in blocks if block.plain() is not None for x in block.filled()]
    numbers = [_not_logical(value) for value in values]
    require(numbers, WRONG_TYPE)
    require(all(0 <= value < 2**53 for value in numbers))
    result = function(*[int(digits(value)) for value in numbers])
    require(result < 2**53)
    return result


def _not_logical(value: Any) -> float:
    if type(value) is bool:
        raise Failure(WRONG_TYPE)
    return number(value)


excel_function("GCD", "(u)")(functools.partial(_of_whole_numbers, math.gcd))
excel_function("LCM", "(u)")(functools.partial(_of_whole_numbers, math.lcm))


@excel_function("SERIESSUM", "nnnr")
def _seriessum(value: float, first: float, step: float, factors: Block) -> float:
    require(not {str, bool} & factors.kinds, WRONG_TYPE)
    if type(None) in factors.kinds:
        doubt("gives SERIESSUM a blank factor, which Excel may count as 0")
    return sum(a * power(value, first + step * i) for i, a in enumerate(numbers_in(factors)))


def rounded(how: str, value: float, places: float = 0.0) -> float:
    """`value`, as its 15 digits spell it, rounded to decimal `places`."""
    if value % 1 == 0 and places >= 0:
        return value
    if how == decimal.ROUND_HALF_UP and abs(places) < 16:
        scaled = abs(value) * 10.0 ** int(places)
        if scaled < 1e9 and abs(scaled % 1 - 0.5) > 1e-4:  # far from a tie
            return round(value, int(places))
    unit = decimal.Decimal(f"1E{-int(max(min(places, 340), -340))}")
    return float(decimal.Decimal(f"{value:.15g}").quantize(unit, how, _WIDE))


supply(
    "nn",
    {
        "ROUND": functools.partial(rounded, decimal.ROUND_HALF_UP),
        "ROUNDUP": functools.partial(rounded, decimal.ROUND_UP),
        "ROUNDDOWN TRUNC": functools.partial(rounded, decimal.ROUND_DOWN),
    },
)


def _multiple(value: float, step: float, whole: Callable[[float], int]) -> float:
    return digits(whole(digits(value / step)) * step) if value and step else 0.0


@excel_function("MROUND", "nn")
def _mround(value: float, step: float) -> float:
    require(not (value > 0 > step or value < 0 < step))
    if not step:
        return 0.0
    count, rest = divmod(value / step, 1)
    if 0 < 0.5 - rest < 1e-13:
        doubt(
            "has MROUND of a number half-way between two multiples, which Excel rounds either way"
        )
    return digits((count + (rest >= _NEARLY_HALF)) * step)


@excel_function("CEILING", "nn")
def _ceiling(value: float, step: float) -> float:
    require(not value > 0 > step)
    return _multiple(value, step, math.ceil)


@excel_function("FLOOR", "nn")
def _floor(value: float, step: float) -> float:
    require(step or not value, DIVISION)
    require(not value > 0 > step)
    return _multiple(value, step, math.floor)


@excel_function("CEILING.MATH CEILING.PRECISE ISO.CEILING", "nvn")
def _ceiling_math(value: float, step: Value = 1.0, away: float = 0.0) -> float:
    return _multiple(value, abs(number(step, 1)), math.floor if value < 0 and away else math.ceil)


@excel_function("FLOOR.MATH FLOOR.PRECISE", "nvn")
def _floor_math(value: float, step: Value = 1.0, inward: float = 0.0) -> float:
    return _multiple(value, abs(number(step, 1)), math.ceil if value < 0 and inward else math.floor)
