"""Cutting a text at its delimiters."""

import functools
import math
import re
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, require
from xlthermo.engine.values import (
    NO_ARRAY,
    NOT_AVAILABLE,
    WRONG_TYPE,
    Block,
    Rows,
    doubt,
    guess,
    number,
    text,
    within_limit,
)
from xlthermo.functions import OMITTED


def _switch(value: float) -> bool:
    """An argument that must be 0 or 1."""
    require(int(value) in (0, 1), WRONG_TYPE)
    return value >= 1


def _pattern(delimiters: list[str], any_case: bool) -> re.Pattern[str]:
    if any(x != y and y.startswith(x) for x in delimiters for y in delimiters):
        guess("has one delimiter that starts with another")
    return re.compile("|".join(map(re.escape, delimiters)), re.IGNORECASE if any_case else 0)


def _beside(
    is_before: bool,
    whole: str,
    marks: Block,
    instance: Any = OMITTED,
    any_case: float = 0.0,
    match_end: float = 0.0,
    otherwise: Any = OMITTED,
) -> Any:
    """The text before or after a delimiter. A negative `instance` counts them from the end."""
    delimiters, nth = list(map(text, marks.filled())), math.floor(number(instance, 1))
    ignores_case, end_counts = _switch(any_case), _switch(match_end)
    require(nth, WRONG_TYPE)
    if instance is not OMITTED:
        fits = abs(nth) <= len(whole) and min(map(len, delimiters)) <= len(whole)
        if not whole:
            doubt("looks for a delimiter in an empty text")
        require(fits or not whole, WRONG_TYPE)
    if "" in delimiters:  # it is found at once, at the end from which the search starts
        spans = [(0, 0) if nth > 0 else (len(whole), len(whole))] * min(abs(nth), len(whole) + 1)
    elif nth > 0:
        spans = [match.span() for match in _pattern(delimiters, ignores_case).finditer(whole)]
    else:
        backwards = _pattern([x[::-1] for x in delimiters], ignores_case).finditer(whole[::-1])
        spans = [(len(whole) - match.end(), len(whole) - match.start()) for match in backwards]
    if end_counts:
        spans.append((len(whole), len(whole)) if nth > 0 else (0, 0))
    if abs(nth) > len(spans):
        return NOT_AVAILABLE if otherwise is OMITTED else "" if otherwise is None else otherwise
    start, end = spans[abs(nth) - 1]
    return whole[:start] if is_before else whole[end:]


excel_function("TEXTBEFORE", "tavnne")(functools.partial(_beside, True))
excel_function("TEXTAFTER", "tavnne")(functools.partial(_beside, False))


@excel_function("TEXTSPLIT", "tmmbne")
def _textsplit(
    whole: str,
    across: Any,
    down: Any = OMITTED,
    skips_empty: bool = False,
    any_case: float = 0.0,
    padding: Any = OMITTED,
) -> Any:
    require(whole and not (across is OMITTED and down is OMITTED), WRONG_TYPE)

    def pieces(line: str, marks: Any) -> list[Any]:
        if marks is OMITTED:
            return [line]
        delimiters = list(map(text, Block.of(marks).filled()))
        require(all(delimiters), WRONG_TYPE)
        return [
            x for x in _pattern(delimiters, _switch(any_case)).split(line) if x or not skips_empty
        ]

    rows: Rows = [row for line in pieces(whole, down) if (row := pieces(line, across))]
    if not rows:
        return NO_ARRAY
    width, filler = max(map(len, rows)), NOT_AVAILABLE if padding is OMITTED else padding
    within_limit(len(rows), width)
    return [row + [filler] * (width - len(row)) for row in rows]
