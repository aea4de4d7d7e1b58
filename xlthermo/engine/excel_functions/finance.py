"""Annuities, cash flows and depreciation."""

import functools
import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, numbers_in, require
from xlthermo.engine.operators import power
from xlthermo.engine.values import DIVISION, NO_NUMBER, WRONG_TYPE, Block, Failure, doubt, number
from xlthermo.xlsx import Value

_YEAR = 365
_NEWTON_STEPS = 100
_SMALL_RATE = 0.01


def _factors(rate: float, periods: float, early: float) -> tuple[float, float]:
    """What 1 at the start grows to, and what 1 in each period does."""
    if rate == 0:
        return 1.0, periods
    if abs(rate) < _SMALL_RATE:  # adding it to 1 would lose its last digits
        growth, gain = (f(periods * math.log1p(rate)) for f in (math.exp, math.expm1))
    else:
        growth = power(1 + rate, periods)
        gain = growth - 1
    return growth, (1 + rate * bool(early)) * gain / rate


@excel_function("FV", "nnnnn")
def _fv(rate: float, periods: float, paid: float, present: float = 0, early: float = 0) -> float:
    growth, annuity = _factors(rate, periods, early)
    return -(present * growth + paid * annuity)


@excel_function("PV", "nnnnn")
def _pv(rate: float, periods: float, paid: float, future: float = 0, early: float = 0) -> float:
    growth, annuity = _factors(rate, periods, early)
    return -(future + paid * annuity) / growth


@excel_function("PMT", "nnnnn")
def _pmt(rate: float, periods: float, present: float, future: float = 0, early: float = 0) -> float:
    require(periods and rate > -1)
    growth, annuity = _factors(rate, periods, early)
    return -(present * growth + future) / annuity


@excel_function("NPER", "nnnnn")
def _nper(rate: float, paid: float, present: float, future: float = 0, early: float = 0) -> float:
    if rate == 0:
        return -(present + future) / paid
    endless = paid * (1 + rate * bool(early)) / rate
    return math.log((endless - future) / (endless + present)) / math.log1p(rate)


@excel_function("IPMT", "nnnnnn")
def _ipmt(
    rate: float, period: float, periods: float, present: float, future: float = 0, early: float = 0
) -> float:
    require(1 <= period < periods + 1)
    owed = _fv(rate, period - 1, _pmt(rate, periods, present, future, early), present, early)
    return 0.0 if early and period == 1 else owed * rate / (1 + rate * bool(early))


@excel_function("PPMT", "nnnnnn")
def _ppmt(
    rate: float, period: float, periods: float, present: float, future: float = 0, early: float = 0
) -> float:
    """The repayments grow by the rate. Taking the interest from the payment would lose digits."""
    require(1 <= period < periods + 1)
    if early and period == 1:
        return _pmt(rate, periods, present, future, early)
    return _pmt(rate, periods, 0, present + future, early) * power(1 + rate, period - 1)


def _rate_where(balance: Callable[[float], float], guess: Value) -> float:
    """The rate at which `balance` is zero, by Newton's method from `guess` as in Excel."""
    rate = number(guess, 0.1)
    require(rate > -1)
    for _ in range(_NEWTON_STEPS):
        nudge = 1e-7 * (1 + rate)
        slope = (balance(rate + nudge) - balance(rate - nudge)) / (2 * nudge)
        require(slope)
        step = balance(rate) / slope
        if abs(step) < 1e-11 * (1 + rate):
            return rate - step
        rate = max(rate - step, (rate - 1) / 2)
    doubt("finds no rate of return from its guess, where Excel may")
    raise Failure(NO_NUMBER)


@excel_function("RATE", "nnnnnv")
def _rate(
    periods: float, paid: float, now: float, later: float = 0, early: float = 0, guess: Value = 0.1
) -> float:
    require(periods > 0)
    return _rate_where(lambda rate: later - _fv(rate, periods, paid, now, early), guess)


def _worth(flows: Sequence[float], times: Sequence[float], rate: float) -> float:
    return math.fsum(x / math.pow(1 + rate, t) for x, t in zip(flows, times, strict=True) if x)


def _return(flows: Sequence[float], times: Sequence[float], guess: Value) -> float:
    require(flows and min(flows) < 0 < max(flows))
    signs = [flow > 0 for flow in flows if flow]
    if sum(map(operator.ne, signs, signs[1:])) > 1:
        doubt("has cash flows that may have several rates of return, and Excel may find another")
    return _rate_where(functools.partial(_worth, flows, times), guess)


@excel_function("NPV", "n(u)")
def _npv(rate: float, first: Any, *others: Any) -> float:
    flows = numbers_in(first, *others)
    return _worth(flows, range(1, len(flows) + 1), rate)


@excel_function("IRR", "rv")
def _irr(block: Block, guess: Value = 0.1) -> float:
    require(number(guess) > -1, WRONG_TYPE)
    return _return(numbers_in(block), range(len(block.floats)), guess)


def _dated(values: Block, dates: Block) -> tuple[list[float], list[float]]:
    """Cash flows, and their times in years from the first."""
    require(not {str, bool} & (values.kinds | dates.kinds), WRONG_TYPE)
    if type(None) in dates.kinds:
        doubt("has a blank among the dates of its cash flows")
    flows, days = ([number(x) for x in block.filled()] for block in (values, dates))
    require(len(flows) == len(days) and min(days) // 1 >= days[0] // 1 >= 0)
    return flows, [(day // 1 - days[0] // 1) / _YEAR for day in days]


@excel_function("XNPV", "nrr")
def _xnpv(rate: float, values: Block, dates: Block) -> float:
    numbers_in(values)  # an error among them goes first
    require(rate > 0 and values.is_numbers)
    return _worth(*_dated(values, dates), rate)


@excel_function("XIRR", "rrv")
def _xirr(values: Block, dates: Block, guess: Value = 0.1) -> float:
    return _return(*_dated(values, dates), guess)


@excel_function("MIRR", "rnn")
def _mirr(block: Block, borrowing: float, lending: float) -> float:
    flows = numbers_in(block)
    require(flows and min(flows) < 0, DIVISION)
    gained = _worth([max(x, 0) for x in flows], range(len(flows)), lending)
    spent = _worth([min(x, 0) for x in flows], range(len(flows)), borrowing)
    return math.pow(-gained / spent, 1 / (len(flows) - 1)) * (1 + lending) - 1


@excel_function("EFFECT", "nn")
def _effect(rate: float, periods: float) -> float:
    require(rate > 0 and periods >= 1)
    return math.expm1(int(periods) * math.log1p(rate / int(periods)))


@excel_function("NOMINAL", "nn")
def _nominal(rate: float, periods: float) -> float:
    require(rate > 0 and periods >= 1)
    return int(periods) * math.expm1(math.log1p(rate) / int(periods))


excel_function("SLN", "nnn")(lambda cost, salvage, life: (cost - salvage) / life)


@excel_function("SYD", "nnnn")
def _syd(cost: float, salvage: float, life: float, period: float) -> float:
    require(0 < period <= life)
    return (cost - salvage) * (life - period + 1) * 2 / (life * (life + 1))


def _cumulated(
    part: Callable[..., float],
    rate: float,
    periods: float,
    present: float,
    first: float,
    last: float,
    early: float,
) -> float:
    require(rate > 0 and present > 0 and 1 <= first <= last <= periods < 1e5 and early in (0, 1))
    return math.fsum(
        part(rate, x, periods, present, 0, early) for x in range(math.ceil(first), int(last) + 1)
    )


excel_function("CUMIPMT", "nnnnnn")(functools.partial(_cumulated, _ipmt))
excel_function("CUMPRINC", "nnnnnn")(functools.partial(_cumulated, _ppmt))


@excel_function("DDB", "nnnnv")
def _ddb(cost: float, salvage: float, life: float, period: float, factor: Value = 2.0) -> float:
    require(min(cost, salvage) >= 0 and 1 <= period <= life and number(factor, 2) > 0)
    kept = max(1 - number(factor, 2) / life, 0)
    before = cost * math.pow(kept, period - 1)
    return max(before - max(before * kept, salvage), 0)
