"""Functions of a collection of numbers."""

import bisect
import collections
import functools
import math
from collections.abc import Callable
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, numbers_in, require
from xlthermo.engine.values import (
    NOT_AVAILABLE,
    Block,
    Failure,
    digits,
    last_sum,
    number,
)
from xlthermo.xlsx import Value

Numbers = list[float]


def _sum(numbers: Numbers) -> float:
    return last_sum(sum(numbers[:-1], 0.0), numbers[-1]) if numbers else 0.0


def _mean(numbers: Numbers) -> float:
    return math.fsum(numbers) / len(numbers)


def deviations(numbers: Numbers) -> Numbers:
    mean = _mean(numbers) if len(set(numbers)) != 1 else numbers[0]
    return [value - mean for value in numbers]


def _moment(numbers: Numbers, order: int) -> float:
    return math.fsum(value**order for value in deviations(numbers))


def _variance(numbers: Numbers, lost: int = 1) -> float:
    return _moment(numbers, 2) / (len(numbers) - lost)


def _skew(numbers: Numbers) -> float:
    count = len(numbers)
    factor = count / ((count - 1) * (count - 2))
    return factor * _moment(numbers, 3) / math.pow(_variance(numbers), 1.5)


def _kurtosis(numbers: Numbers) -> float:
    count = len(numbers)
    peak = count * (count + 1) / (count - 1) * _moment(numbers, 4) / _variance(numbers) ** 2
    return (peak - 3 * (count - 1) ** 2) / ((count - 2) * (count - 3))


def _positive(numbers: Numbers) -> Numbers:
    require(numbers and min(numbers) > 0)
    return numbers


def _between(numbers: Numbers, place: float) -> float:
    """The value at a `place`, from 0, among the numbers in order."""
    require(0 <= (place := digits(place)) <= len(numbers) - 1)
    low, *high = sorted(numbers)[int(place) : int(place) + 2]
    return low + place % 1 * (high[0] - low) if place % 1 else low


def _mode(numbers: Numbers) -> float:
    commonest = collections.Counter(numbers).most_common(1)
    require(commonest and commonest[0][1] > 1, NOT_AVAILABLE)
    return commonest[0][0]


_OF_NUMBERS: dict[str, Callable[[Numbers], float]] = {
    "AVEDEV": lambda x: _mean(list(map(abs, deviations(x)))),
    "AVERAGE": _mean,
    "DEVSQ": lambda x: _moment(x, 2),
    "GEOMEAN": lambda x: math.exp(_mean(list(map(math.log, _positive(x))))),
    "HARMEAN": lambda x: 1 / _mean([1 / value for value in _positive(x)]),
    "KURT": _kurtosis,
    "MAX": lambda x: max(x) if x else 0.0,
    "MEDIAN": lambda x: _between(x, (len(x) - 1) / 2),
    "MIN": lambda x: min(x) if x else 0.0,
    "MODE MODE.SNGL": _mode,
    "PRODUCT": lambda x: math.prod(x) if x else 0.0,
    "SKEW": _skew,
    "STDEV STDEV.S": lambda x: math.sqrt(_variance(x)),
    "STDEVP STDEV.P": lambda x: math.sqrt(_variance(x, 0)),
    "SUM": _sum,
    "SUMSQ": lambda x: math.fsum(value * value for value in x),
    "VAR VAR.S": _variance,
    "VARP VAR.P": lambda x: _variance(x, 0),
}


def _of_numbers(function: Callable[[Numbers], float], *args: Any) -> float:
    return function(numbers_in(*args))


def _of_all_values(function: Callable[[Numbers], float], *args: Any) -> float:
    """A text in a range counts as 0, and TRUE as 1."""
    items = [
        x
        for arg in args
        for x in ([0.0 if type(x) is str else x for x in arg.flat] if type(arg) is Block else [arg])
    ]
    return function(numbers_in(*items))


for _names, _function in _OF_NUMBERS.items():
    excel_function(_names, "(u)")(functools.partial(_of_numbers, _function))
for _names in ("AVERAGE", "MAX", "MIN"):
    excel_function(f"{_names}A", "(u)")(functools.partial(_of_all_values, _OF_NUMBERS[_names]))


def _is_number(value: Value) -> bool:
    try:
        number(value)
    except Failure:
        return False
    return value is not None


@excel_function("COUNT", "(u)")
def _count(*args: Any) -> int:
    return sum(len(arg.floats) if type(arg) is Block else _is_number(arg) for arg in args)


@excel_function("COUNTA", "(u)")
def _counta(*args: Any) -> int:
    return sum(len(x.flat) - x.flat.count(None) if type(x) is Block else 1 for x in args)


@excel_function("COUNTBLANK", "r")
def _countblank(block: Block) -> int:
    return block.height * block.width - sum(x is not None and x != "" for x in block.flat)


def _ordered(block: Block) -> Numbers:
    if _ordered not in block.memo:
        block.memo[_ordered] = sorted(numbers_in(block))
    numbers: Numbers = block.memo[_ordered]
    return numbers


@excel_function("LARGE", "rn")
def _large(block: Block, place: float) -> float:
    """Unlike SMALL, it rounds its place up."""
    require(1 <= place <= len(_ordered(block)))
    return _ordered(block)[-math.ceil(digits(place))]


@excel_function("SMALL", "rn")
def _small(block: Block, place: float) -> float:
    require(1 <= int(place) <= len(_ordered(block)))
    return _ordered(block)[int(place) - 1]


@excel_function("PERCENTILE PERCENTILE.INC", "rn")
def _percentile(block: Block, share: float) -> float:
    require(0 <= share <= 1 and _ordered(block))
    return _between(_ordered(block), share * (len(_ordered(block)) - 1))


@excel_function("PERCENTILE.EXC", "rn")
def _percentile_exc(block: Block, share: float) -> float:
    return _between(_ordered(block), digits(share * (len(_ordered(block)) + 1)) - 1)


excel_function("QUARTILE QUARTILE.INC", "rn")(
    lambda block, which: _percentile(block, which // 1 / 4)
)
excel_function("QUARTILE.EXC", "rn")(lambda block, which: _percentile_exc(block, which // 1 / 4))


@excel_function("RANK RANK.EQ", "nrn")
def _rank(value: float, block: Block, rising: float = 0.0) -> int:
    numbers = _ordered(block)
    below, through = bisect.bisect_left(numbers, value), bisect.bisect(numbers, value)
    require(below < through, NOT_AVAILABLE)
    return 1 + (below if rising else len(numbers) - through)


@excel_function("FREQUENCY", "aa")
def _frequency(data: Block, limits: Block) -> list[list[int]]:
    edges = numbers_in(limits)
    order = sorted(range(len(edges)), key=edges.__getitem__)
    counts, numbers, done = [0] * len(edges), _ordered(data), 0
    for index in order:
        counts[index] = bisect.bisect(numbers, edges[index]) - done
        done += counts[index]
    return [[count] for count in (*counts, len(numbers) - done)]
