"""Functions of a collection of numbers."""

import bisect
import collections
import decimal
import functools
import math
from collections.abc import Callable
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, numbers_in, require
from xlthermo.engine.excel_functions.arithmetic import rounded
from xlthermo.engine.excel_functions.running import running_totals
from xlthermo.engine.values import (
    NOT_AVAILABLE,
    Block,
    Failure,
    digits,
    doubt,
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
    """How far each is from their mean. Equal numbers give exactly 0."""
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
    "AVEDEV": lambda x: _mean(list(map(abs, deviations(x)))) if x else math.nan,
    "AVERAGE": _mean,
    "DEVSQ": lambda x: _moment(x, 2) if x else math.nan,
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


#: What stands for all the numbers of a growing range.
_RUNNING = {_OF_NUMBERS[x]: y for x, y in {"SUM": "total", "MIN": "least", "MAX": "most"}.items()}
#: The result for a range of more rows is kept with it, as many cells may ask for the same.
_FEW_ROWS = 64
_BLANK = Block([None], 1)


def _of_numbers(function: Callable[[Numbers], float], *args: Any) -> float:
    for arg in args:
        if type(arg) is Block and arg.height > _FEW_ROWS:
            return _of_long_ranges(function, args)
    return function(numbers_in(*args))


def _of_long_ranges(function: Callable[[Numbers], float], args: tuple[Any, ...]) -> float:
    """The same, without going through a range again for each cell of a column that reads it."""
    if function in _RUNNING:
        args = tuple(_folded(function, arg) for arg in args)
    elif len(args) == 1:
        (block,) = args
        if block.series and function is _mean:
            return running_totals(block).checked().mean
        if function not in block.memo:
            block.memo[function] = function(numbers_in(block))
        return float(block.memo[function])
    return function(numbers_in(*args))


def _folded(function: Callable[[Numbers], float], arg: Any) -> Any:
    """The sum, the least or the most of a long range in its place, or else a blank."""
    if type(arg) is not Block or arg.height <= _FEW_ROWS:
        return arg
    if arg.series:
        totals = running_totals(arg)
        return totals.error or (getattr(totals, _RUNNING[function]) if totals.numbers else _BLANK)
    if function not in arg.memo:
        arg.memo[function] = arg.error or (function(arg.floats) if arg.floats else _BLANK)
    return arg.memo[function]


def _of_all_values(function: Callable[[Numbers], float], *args: Any) -> float:
    """A text in a range counts as 0, and TRUE as 1."""
    items = [
        x
        for arg in args
        for x in ([0.0 if type(x) is str else x for x in arg.flat] if type(arg) is Block else [arg])
    ]
    return function(numbers_in(*[x for x in items if x is not None]))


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


def _count_in(block: Block) -> int:
    return running_totals(block).numbers if block.series else len(block.floats)


def _filled_in(block: Block) -> int:
    if block.series:
        return running_totals(block).filled
    if _filled_in not in block.memo:
        block.memo[_filled_in] = len(block.flat) - block.flat.count(None)
    return int(block.memo[_filled_in])


@excel_function("COUNT", "(u)")
def _count(*args: Any) -> int:
    return sum(_count_in(arg) if type(arg) is Block else _is_number(arg) for arg in args)


@excel_function("COUNTA", "(u)")
def _counta(*args: Any) -> int:
    return sum(_filled_in(arg) if type(arg) is Block else 1 for arg in args)


@excel_function("COUNTBLANK", "c")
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


@excel_function("RANK RANK.EQ", "nrb")
def _rank(value: float, block: Block, rising: bool = False) -> int:
    numbers = _ordered(block)
    below, through = bisect.bisect_left(numbers, value), bisect.bisect(numbers, value)
    require(below < through, NOT_AVAILABLE)
    return 1 + (below if rising else len(numbers) - through)


def _percent_rank(gaps_outside: int, block: Block, value: float, places: Value = 3.0) -> float:
    """The share of the numbers that lie below `value`, cut off after some decimal `places`.

    The exclusive kind counts one gap beyond each end of the numbers.
    """
    numbers, decimals = _ordered(block), int(number(places, 3))
    require(decimals >= 1)
    require(numbers and numbers[0] <= value <= numbers[-1], NOT_AVAILABLE)
    if len(numbers) == 1:
        doubt("has PERCENTRANK of a single number")
        return 1.0
    place: float = (below := bisect.bisect_left(numbers, value))
    if numbers[below] != value:
        place -= (numbers[below] - value) / (numbers[below] - numbers[below - 1])
    share = (place + gaps_outside) / (len(numbers) - 1 + 2 * gaps_outside)
    result = rounded(decimal.ROUND_DOWN, share, decimals)
    if place % 1 and math.isclose(result, share, rel_tol=1e-14):
        doubt("has PERCENTRANK just where it is cut off, so that Excel may give one digit less")
    return result


excel_function("PERCENTRANK PERCENTRANK.INC", "rnv")(functools.partial(_percent_rank, 0))
excel_function("PERCENTRANK.EXC", "rnv")(functools.partial(_percent_rank, 1))


@excel_function("TRIMMEAN", "rn")
def _trimmed_mean(block: Block, share: float) -> float:
    numbers = _ordered(block)
    require(0 <= share < 1 and numbers)
    each_end = int(digits(len(numbers) * share / 2))
    return _mean(numbers[each_end : len(numbers) - each_end])


@excel_function("FREQUENCY", "aa")
def _frequency(data: Block, limits: Block) -> list[list[int]]:
    edges = numbers_in(limits)
    order = sorted(range(len(edges)), key=edges.__getitem__)
    counts, numbers, done = [0] * len(edges), _ordered(data), 0
    for index in order:
        counts[index] = bisect.bisect(numbers, edges[index]) - done
        done += counts[index]
    return [[count] for count in (*counts, len(numbers) - done)]
