"""Units in a LAMBDA: the common spellings of `core.units` as tables to look in.

These functions are only ever recorded.
"""

import contextlib
import functools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlthermo.core.relation import Relation
from xlthermo.core.results import UnitBy
from xlthermo.core.units import COMMON, conversion, spellings
from xlthermo.errors import InputError
from xlthermo.functions.helpers import helper
from xlthermo.functions.results import declared_units
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Expr, Values, where
from xlthermo.recording.flow import branch, each, entry, position, subroutine
from xlthermo.recording.program import ConstantRow, written

# How many characters at the start of a text belong to a number.
_LENGTH = helper(
    "digits",
    "LAMBDA(s,REDUCE(0,SEQUENCE(MIN(MAX(LEN(s),1),40)),LAMBDA(n,k,IF(n<k-1,n,"
    'IF(ISNUMBER(FIND(MID(s,k,1),"0123456789.,"&IF(k=1,"+-",IF(MID(s,n,1)="e","+-","eE")))),k,n)))))',
)
_DIGITS = tuple("0123456789")
_TEMPERATURE = 1  # the first kind of unit


def converted(function: Relation, result: Any, given: Mapping[str, Any], cell: Values) -> Any:
    """`result` in the unit that `cell` names, as `results.evaluate` gives it."""
    units, items = declared_units(function), result if function.outputs else (result,)
    if not function.outputs and not isinstance(units[0], UnitBy):
        return _in_unit(result, cell, units[0])
    text = written("TRIM", cell)

    def size(unit: str | None, name: Values) -> Any:
        if isinstance(unit, UnitBy):
            by = unit.units
            return each(given[unit.argument], list(by), lambda option: size(by[option], name))
        return (0.0, 0.0) if unit is None else _size(name, unit)

    def convert() -> list[Values]:
        marks = written('LEN({0})-LEN(SUBSTITUTE({0},";",""))', text)
        require((marks == 0) | (marks == len(units) - 1), "", InputError)
        names = [where(marks > 0, _part(text, float(i)), text) for i in range(len(units))]
        sizes = [size(unit, name) for unit, name in zip(units, names, strict=True)]
        for name, (factor, _) in zip(names, sizes, strict=True):
            require((marks == 0) | (name == "") | (factor != 0), "", InputError)
        require((marks > 0) | (sum(abs(factor) for factor, _ in sizes) != 0), "", InputError)
        return [_back(item, *how) for item, how in zip(items, sizes, strict=True)]

    found = branch((text == "", list(items)), (True, convert))
    return tuple(found) if function.outputs else found[0]


@subroutine
def quantity(cell: Values, unit: str) -> Values:
    """The text in `cell`, such as "10 bar", as a number in `unit`."""
    number, name = _number_and_unit(cell)

    def convert() -> Values:
        factor, offset = _size(name, unit)
        require(factor != 0, "", InputError)
        shifted = isinstance(offset, Expr)
        return _settled(number * factor + offset, offset) if shifted else number * factor

    return branch((name == "", number), (True, convert))


def to_unit(value: Values, given: Values, wanted: Values) -> Values:
    """TO_UNIT between any two of the common spellings."""
    (kind, factor, zero, apart), (other, size, start, between) = _level(given), _level(wanted)
    require(kind == other, "", InputError)
    offset = where(apart | between, 0.0, (zero - start) / size)
    gauge = (kind != _TEMPERATURE) & ((zero != 0) | (start != 0))
    require(~(gauge & (apart | between)), "", InputError)
    require((offset == 0) | (_settled(value * factor + zero, zero) >= 0), "")
    return _settled(value * factor / size + offset, offset)


@subroutine
def _in_unit(result: Values, cell: Values, unit: str | None) -> Values:
    def convert() -> Values:
        factor, offset = (0.0, 0.0) if unit is None else _size(written("TRIM", cell), unit)
        require(factor != 0, "", InputError)
        return _back(result, factor, offset)

    return branch((written("TRIM", cell) == "", result), (True, convert))


@subroutine
def _back(value: Values, factor: Values, offset: Values) -> Values:
    return where(factor == 0, value, _settled((value - offset) / factor, offset / factor))


@subroutine
def _settled(value: Values, offset: Values) -> Values:
    """Without the digits that an offset leaves, so that 32 °F is 0 °C."""
    return where(offset == 0, value, np.round(value, 13 - np.floor(np.log10(abs(offset)))))


@subroutine
def _part(text: Values, index: Values) -> Values:
    return written('TRIM(MID(SUBSTITUTE({0},";",REPT(" ",200)),200*{1}+1,200))', text, index)


@subroutine
def _number_and_unit(cell: Values) -> tuple[Values, Values]:
    text = written('TRIM(SUBSTITUTE(SUBSTITUTE({0},"\u00a0"," "),"−","-"))', cell)
    length = written(_LENGTH, text)
    digits = written("LEFT", text, length)
    dotted = written("SUBSTITUTE", digits, ",", ".")
    last = written('RIGHT(SUBSTITUTE({0},".",""),1)', dotted)
    require(position(last, _DIGITS) > 0, "", InputError)
    number = written("NUMBERVALUE", dotted, ".", ",")
    thousands = written('LEFT(RIGHT({0},4),1)=","', digits)  # "1,250" could mean two things
    require(~(thousands & (abs(number) >= 1) & (abs(number) < 1000)), "", InputError)
    return number, written("TRIM(MID({0},{1}+1,200))", text, length)


@subroutine
def _size(name: Values, unit: str) -> tuple[Values, Values]:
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
        name = where(name == written("CHAR", 34), "in", name)
        texts = ["in" if text == '"' else text for text in texts]
    place = position(name, texts[:any_case]) if any_case else 0
    if any_case == len(texts):
        return place
    if any_case == len(texts) - 1:
        return where(written("EXACT", name, texts[-1]), len(texts), place)
    exact = written("XMATCH", True, written("EXACT", name, ConstantRow(texts[any_case:])))
    return written("IFNA", exact + any_case, place)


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
