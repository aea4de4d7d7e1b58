"""Excel's functions over columns in which some cells are blank or hold empty text."""

from typing import Any

import numpy as np

from xlthermo.recording.expr import Span, Values, excel, where


def count(cells: Span) -> Values:
    """How many are numbers."""
    return excel("COUNT", lambda items: len(_numbers(items)), cells)


def largest(cells: Span) -> Values:
    return excel("MAX", lambda items: max(_numbers(items), default=0.0), cells)


def smallest(cells: Span) -> Values:
    return excel("MIN", lambda items: min(_numbers(items), default=0.0), cells)


def as_text(cell: Values) -> Values:
    """A cell's text, which is empty for a blank where a plain reference would give 0."""
    return excel("&", lambda text, _: text or "", cell, "")


def named(cells: Span, name: Values) -> Values:
    """For `count_where` and `mean_where`: which cells read `name`, in any case.

    Both sides become text, so 1 is "1". Unlike COUNTIFS, this takes no * or < for a pattern.
    """
    sides = (excel("&", _texts, side, "") for side in (cells, name))
    return excel("=", np.equal, *sides)


def count_where(chosen: Values, cells: Span) -> Values:
    """How many of the `chosen` cells are numbers."""
    numeric = excel("ISNUMBER", lambda items: np.array([*map(_is_number, items)]), cells)
    return np.sum(chosen * numeric)


def mean_where(chosen: Values, cells: Span) -> Values:
    """The mean of the `chosen` numbers, or empty text."""
    total = excel(
        "SUMPRODUCT", lambda flags, items: sum(_numbers(items[flags > 0])), chosen * 1, cells
    )
    number = count_where(chosen, cells)
    return where(number > 0, total / number, "")


def _is_number(item: Any) -> bool:
    return not isinstance(item, str | None)


def _numbers(items: Any) -> list[float]:
    return list(filter(_is_number, items))


def _texts(items: Any, _: str) -> Any:
    return np.array([(item or "").lower() for item in np.atleast_1d(items)], object)
