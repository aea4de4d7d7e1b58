"""How a LAMBDA reads a cell as each kind of argument. These functions are only ever recorded."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from xlthermo.core.arguments import TRUTH, Choice, Flag, Kind, Monthly, Number, Series, Text
from xlthermo.core.units.in_formulas import quantity
from xlthermo.errors import InputError
from xlthermo.recording.arms import Arm
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values
from xlthermo.recording.flow import branch, each, entry, position, repeat, subroutine
from xlthermo.recording.program import called, helper_call, written
from xlthermo.recording.spilling import AT, count

_INFINITY, _MONTHS = 1e300, 12
_LIMITS = ("above", "at_least", "below", "at_most", "whole", "infinite")


def value(kind: Kind, cell: Values, given: Mapping[str, Any]) -> Values:
    """What `cell` means as an argument of this `kind`, after the arguments `given`."""
    if isinstance(kind, Number) and kind.unit_by:
        by, units = kind.unit_by
        typed = lambda: each(given[by], list(units), lambda x: quantity(cell, units[x]))  # noqa: E731
        return branch((called("ISNUMBER", cell), cell), (True, typed))
    if isinstance(kind, Number):
        return _number(cell, kind.unit, kind.infinite)
    if isinstance(kind, Choice):
        words = {**{option: option for option in kind.options}, **(kind.aliases or {})}
        return _meaning(cell, _Words(words))
    if isinstance(kind, Flag):
        return _truth(cell)
    return _text(cell) if isinstance(kind, Text) else cell


def layers(kind: Series, cells: Values, most: int) -> tuple[list[Any], Values]:
    """The first `most` numbers of a row or a column, and how many it has. Those are checked.

    A `Monthly` number that lasts all year is repeated.
    """
    limits = {name: getattr(kind, name) for name in _LIMITS}
    row = Arm.of(_layers, cells, Number(kind.unit, **limits)).result  # the count has its error
    filled = called("INDEX", row, 1, 1)
    if not isinstance(kind, Monthly):
        return [called("INDEX", row, 1, i + 2) for i in range(most)], filled
    require((filled == 1) | (filled == _MONTHS), "", InputError)
    return [
        called("INDEX", row, 1, np.minimum(i, filled) + 1) for i in range(1, _MONTHS + 1)
    ], _MONTHS


def lengths(kind: Series, most: int) -> Sequence[int]:
    """The lengths of a range for which a function is written out."""
    return [_MONTHS] if isinstance(kind, Monthly) or kind.per == "month" else range(1, most + 1)


def demand(result: Values) -> None:
    """Pass on an error in `result`."""
    require(written("IF({0}=0,TRUE,TRUE)", result), "")


class _Words:
    """Spellings and what they mean, as one argument of a subroutine."""

    def __init__(self, words: Mapping[str, Any]) -> None:
        self.pairs = tuple(words.items())

    def __hash__(self) -> int:
        return hash(self.pairs)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Words) and self.pairs == other.pairs


@subroutine
def _number(cell: Values, unit: str, infinite: bool) -> Values:
    endless = position(called("TRIM", cell), ["inf", "+inf", "∞", "infinity"]) > 0
    return branch(
        (called("ISNUMBER", cell), cell),
        (endless if infinite else False, _INFINITY),
        (True, quantity, cell, unit),
    )


@subroutine
def _layers(cells: Values, kind: Number) -> Values:
    """A row of the count and then the numbers."""

    def joined(row: Values, place: Values) -> Values:
        number = _number(helper_call(AT, cells, place, place), kind.unit, kind.infinite)
        for test in kind.tests(number):
            require(test, "")
        require(written("IF(MAX({0})=0,TRUE,TRUE)", row), "")  # an earlier error stays
        return written("HSTACK({0},{1})", row, number)

    filled = count(cells)
    require(filled > 0, "", InputError)
    return Arm.of(lambda: repeat(joined, filled, times=filled)).result


@subroutine
def _text(cell: Values) -> Values:
    """A number reads as with a decimal point, whatever the regional settings."""
    text = written('IF(ISNUMBER({0}),SUBSTITUTE({0}&"",",","."),TRIM({0}))', cell)
    require((text != "") & ~called("ISLOGICAL", cell), "", InputError)
    return text


@subroutine
def _meaning(cell: Values, words: _Words) -> Values:
    spellings, meanings = zip(*words.pairs, strict=True)
    place = position(_text(cell), spellings)
    require(place > 0, "", InputError)
    return entry(meanings, place)


@subroutine
def _truth(cell: Values) -> Values:
    words = _Words({word: int(truth) for word, truth in TRUTH.items()})
    return branch((called("ISLOGICAL", cell), cell), (True, lambda: _meaning(cell, words) == 1))
