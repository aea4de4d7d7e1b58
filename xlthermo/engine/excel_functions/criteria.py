"""COUNTIF, SUMIF and their kin."""

import functools
import operator
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlthermo.engine.excel_functions._base import excel_function, not_covered, wildcards
from xlthermo.engine.operators import sort_key
from xlthermo.engine.values import DIVISION, WRONG_TYPE, Block, Failure, digits, key, typed_number
from xlthermo.functions import OMITTED, CellError
from xlthermo.xlsx import Value

Mask = NDArray[np.bool_]

_CRITERION = re.compile(r"(<=|>=|<>|<|>|=|)(.*)", re.DOTALL)
# A date or a number whose meaning depends on the regional settings.
_LOCAL_NUMBER = re.compile(r"[-$€]?\d[\d .,:/-]*")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def _parsed(criterion: Any) -> tuple[str, Value]:
    if not isinstance(criterion, str):
        return "=", 0.0 if criterion is None or criterion is OMITTED else criterion
    match = _CRITERION.fullmatch(criterion)
    assert match
    sign, text = match.groups()
    if text.upper() in ("TRUE", "FALSE"):
        return sign, text.upper() == "TRUE"
    if re.fullmatch(r"#N/A|#[A-Z/0]+[!?]", text):
        return sign, CellError(text)
    typed = typed_number(text)
    if typed is None and sign in _ORDERS and _LOCAL_NUMBER.fullmatch(text):
        raise not_covered(f"the criterion {criterion!r}, whose meaning depends on the region")
    return sign, text if typed is None else typed


def _test(sign: str, wanted: Value) -> Callable[[Value], bool]:
    """The test of one value that is not a number."""
    if sign in _ORDERS:
        compare, kind = _ORDERS[sign], type(wanted)
        is_ordered = kind is not CellError
        return lambda x: is_ordered and type(x) is kind and compare(sort_key(x), sort_key(wanted))
    if sign == "<>":
        same = _test("=", wanted) if not isinstance(wanted, float) else lambda _: False
        return lambda x: not same(x)
    if wanted == "":
        return lambda x: x is None or (x == "" and not sign)
    if isinstance(wanted, str):
        return lambda x: isinstance(x, str) and bool(wildcards(wanted).fullmatch(x))
    if isinstance(wanted, float):
        return lambda x: isinstance(x, str) and typed_number(x) == wanted
    return lambda x: key(x) == key(wanted)


def _index(block: Block) -> tuple[NDArray[np.float64], NDArray[np.intp], list[Value]]:
    """The numbers to 15 digits, the distinct other values, and which of those each cell holds."""
    if _index not in block.memo:
        others: dict[tuple[type, Value], int] = {(float, 0.0): 0}
        codes = [
            0 if type(x) is float else others.setdefault((type(x), x), len(others))
            for x in block.flat
        ]
        numbers = np.array([digits(x) for x in block.numbers.tolist()])
        block.memo[_index] = numbers, np.array(codes), [value for _, value in others]
    index: tuple[NDArray[np.float64], NDArray[np.intp], list[Value]] = block.memo[_index]
    return index


def _matches(block: Block, criterion: Value, count: int) -> tuple[Mask, bool]:
    """Which of the first `count` cells meet `criterion`, and whether a blank does."""
    sign, wanted = _parsed(criterion)
    test, (numbers, codes, others) = _test(sign, wanted), _index(block)
    mask = np.array([sign == "<>", *map(test, others[1:])])[codes]
    if isinstance(wanted, float):
        compare = _ORDERS.get(sign, operator.ne if sign == "<>" else operator.eq)
        mask = np.where(codes == 0, compare(numbers, digits(wanted)), mask)
    blank = test(None)
    return np.concatenate([mask, np.full(count - len(mask), blank)]), blank


def _selected(first: Block, pairs: tuple[Any, ...]) -> tuple[Mask, int]:
    """The cells that meet all criteria, and how many do among the blank rows that are left out."""
    blocks = pairs[::2]
    if len(pairs) % 2 or any(block.shape != first.shape for block in blocks):
        raise Failure(first.error if first.shape == (1, 1) and first.error else WRONG_TYPE)
    count = max(len(block.flat) for block in (first, *blocks))
    masks, blanks = zip(*map(_matches, blocks, pairs[1::2], [count] * len(blocks)), strict=True)
    return np.logical_and.reduce(masks), (first.height * first.width - count) * all(blanks)


@excel_function("COUNTIF COUNTIFS", "(re)")
def _countifs(block: Block, criterion: Value, *more: Any) -> float:
    mask, beyond = _selected(block, (block, criterion, *more))
    return float(np.count_nonzero(mask) + beyond)


def _reduced(
    reduce: Callable[[Any], Any],
    empty: Value,
    values: Block,
    block: Block,
    criterion: Value,
    *more: Any,
) -> Value:
    mask = _selected(values, (block, criterion, *more))[0][: len(values.flat)]
    for index in np.flatnonzero(mask & np.isnan(values.numbers)) if values.error else ():
        if isinstance(values.flat[index], CellError):
            raise Failure(values.flat[index])
    numbers = values.numbers[mask & ~np.isnan(values.numbers)]
    return float(reduce(numbers)) if len(numbers) else empty


excel_function("SUMIFS", "r(re)")(functools.partial(_reduced, np.sum, 0.0))
excel_function("AVERAGEIFS", "r(re)")(functools.partial(_reduced, np.mean, DIVISION))
excel_function("MAXIFS", "r(re)")(functools.partial(_reduced, np.max, 0.0))
excel_function("MINIFS", "r(re)")(functools.partial(_reduced, np.min, 0.0))


@excel_function("SUMIF", "rer")
def _sumif(block: Block, criterion: Value, values: Any = OMITTED) -> Value:
    return _reduced(np.sum, 0.0, block if values is OMITTED else values, block, criterion)


@excel_function("AVERAGEIF", "rer")
def _averageif(block: Block, criterion: Value, values: Any = OMITTED) -> Value:
    return _reduced(np.mean, DIVISION, block if values is OMITTED else values, block, criterion)
