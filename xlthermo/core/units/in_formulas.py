"""Units in a LAMBDA: the common spellings as tables to look in.

These functions are only ever recorded.
"""

import contextlib
import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlthermo.core.units.common import COMMON, spellings
from xlthermo.core.units.converting import conversion
from xlthermo.errors import InputError
from xlthermo.recording.checks import require
from xlthermo.recording.expr import ConstantRow, Expr, Values, rounded, where
from xlthermo.recording.flow import branch, entry, position, subroutine
from xlthermo.recording.helpers import helper
from xlthermo.recording.program import called, helper_call, written

# How many characters at the start of a text belong to a number.
_LENGTH = helper(
    "digits",
    "LAMBDA(s,REDUCE(0,SEQUENCE(MIN(MAX(LEN(s),1),40)),LAMBDA(n,k,IF(n<k-1,n,"
    'IF(ISNUMBER(FIND(MID(s,k,1),"0123456789.,"&IF(k=1,"+-",IF(MID(s,n,1)="e","+-","eE")))),k,n)))))',
)
_DIGITS = tuple("0123456789")
_TEMPERATURE = 1  # the first kind of unit


@subroutine
def quantity(cell: Values, unit: str) -> Values:
    """The text in `cell`, such as "10 bar", as a number in `unit`."""
    number, name = _number_and_unit(cell)

    def convert() -> Values:
        factor, offset = size_of(name, unit)
        require(factor != 0, "", InputError)
        shifted = isinstance(offset, Expr)
        return settled(number * factor + offset, offset) if shifted else number * factor

    return branch((name == "", number), (True, convert))


def to_unit(value: Values, given: Values, wanted: Values) -> Values:
    """TO_UNIT between any two of the common spellings."""
    (kind, factor, zero, apart), (other, size, start, between) = _level(given), _level(wanted)
    require(kind == other, "", InputError)
    offset = where(apart | between, 0.0, (zero - start) / size)
    gauge = (kind != _TEMPERATURE) & ((zero != 0) | (start != 0))
    require(~(gauge & (apart | between)), "", InputError)
    require((offset == 0) | (settled(value * factor + zero, zero) >= 0), "")
    return settled(value * factor / size + offset, offset)


@subroutine
def settled(value: Values, offset: Values) -> Values:
    """Without the digits that an offset leaves, so that 32 °F is 0 °C."""
    return where(offset == 0, value, rounded(value, 13 - np.floor(np.log10(abs(offset)))))


@subroutine
def _number_and_unit(cell: Values) -> tuple[Values, Values]:
    text = written('TRIM(SUBSTITUTE(SUBSTITUTE({0},"\u00a0"," "),"−","-"))', cell)
    length = helper_call(_LENGTH, text)
    digits = called("LEFT", text, length)
    dotted = called("SUBSTITUTE", digits, ",", ".")
    last = written('RIGHT(SUBSTITUTE({0},".",""),1)', dotted)
    require(position(last, _DIGITS) > 0, "", InputError)
    number = called("NUMBERVALUE", dotted, ".", ",")
    thousands = written('LEFT(RIGHT({0},4),1)=","', digits)  # "1,250" could mean two things
    require(~(thousands & (abs(number) >= 1) & (abs(number) < 1000)), "", InputError)
    return number, written("TRIM(MID({0},{1}+1,200))", text, length)


@subroutine
def size_of(name: Values, unit: str) -> tuple[Values, Values]:
    """The factor and the offset from the unit `name` to `unit`; two zeros if there are none."""
    known = spellings(unit)
    if not known:
        return 0.0, 0.0
    known = tuple(sorted(known, key=lambda spelling: not spelling.any_case))
    texts, factors, offsets, any_case = zip(*known, strict=True)
    place = _find(name, texts, sum(any_case)) + 1
    return entry((0, *factors), place), entry((0, *offsets), place) if any(offsets) else 0.0


def _find(name: Values, texts: Sequence[str], any_case: int) -> Values:
    """The place of `name`, or 0. The first `any_case` of `texts` match in any case."""
    if '"' in texts:  # IronCalc cannot read a quotation mark in a constant
        name = where(name == called("CHAR", 34), "in", name)
        texts = ["in" if text == '"' else text for text in texts]
    place = position(name, texts[:any_case]) if any_case else 0
    if any_case == len(texts):
        return place
    if any_case == len(texts) - 1:
        return where(called("EXACT", name, texts[-1]), len(texts), place)
    exact = called("XMATCH", True, called("EXACT", name, ConstantRow(texts[any_case:])))
    return called("IFNA", exact + any_case, place)


class _Levels(NamedTuple):
    """Each spelling's kind, and its factor and offset to the first unit of that kind."""

    texts: tuple[str, ...]
    kinds: tuple[int, ...]
    factors: tuple[float, ...]
    zeros: tuple[float, ...]
    any_case: int


@functools.cache
def _levels() -> _Levels:
    absolute = {"°C": "K", "MPa": "Pa"}
    rows: dict[str, tuple[bool, int, float, float]] = {}
    for kind, text in enumerate((*absolute, "1", *COMMON), _TEMPERATURE):
        for spelling in spellings(text) if text and text not in rows and text[0] != "Δ" else ():
            with contextlib.suppress(InputError):
                how = conversion(spelling.text, absolute.get(text, text), levels=True)
                rows.setdefault(spelling.text, (spelling.any_case, kind, *how))
    texts = sorted(rows, key=lambda text: not rows[text][0])
    any_case, kinds, factors, zeros = zip(*(rows[text] for text in texts), strict=True)
    return _Levels(tuple(texts), kinds, factors, zeros, sum(any_case))


@subroutine
def _level(name: Values) -> tuple[Values, Values, Values, Values]:
    """The kind, the factor and the zero of a unit, and whether it is marked as a difference."""
    table = _levels()
    bare = written('TRIM(SUBSTITUTE(SUBSTITUTE({0},"Δ",""),"delta ",""))', name)
    place = _find(bare, table.texts, table.any_case)
    require(place > 0, "", InputError)
    kind, factor, zero = (entry(x, place) for x in (table.kinds, table.factors, table.zeros))
    return kind, factor, zero, bare != name
