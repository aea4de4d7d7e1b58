"""What a criterion such as ">5" or "DN*" means, and which cells of a range meet it."""

import functools
import math
import operator
import re
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlthermo.engine.excel_functions._base import wildcards
from xlthermo.engine.operators import sort_key
from xlthermo.engine.typed import Region, reading
from xlthermo.engine.values import (
    DATE_SHIFT,
    ERROR_CODES,
    Block,
    Series,
    digits,
    doubt,
    guess,
    in_workbook,
)
from xlthermo.functions import OMITTED, CellError

Mask = NDArray[np.bool_]

_SIGN = re.compile(r"<=|>=|<>|<|>|=|")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def identity(value: Any) -> Hashable:
    """What a criterion of equality sees of a value: 5 and "5" are the same, as are "a" and "A"."""
    if type(value) is str:
        typed = in_workbook(reading(value))
        return value.lower() if typed is None else digits(typed)
    return digits(value) if type(value) is float else (type(value).__name__, value)


class Criterion:
    """A comparison by `sign` with the value `wanted`.

    If it only asks for one `identity`, it `is_equality`.
    """

    def __init__(self, given: Any) -> None:
        self.given, self.sign, self._region = given, "=", Region.SAME
        self.wanted: Any = 0.0 if given is None or given is OMITTED else given
        if type(given) is str:
            match = _SIGN.match(given)
            assert match
            self.sign, self.wanted = match[0], self._meaning(given[match.end() :])
        if type(self.wanted) is float:
            self.wanted = digits(self.wanted)
        self.is_order = self.sign in _ORDERS
        self._is_pattern = type(self.wanted) is str and any(x in self.wanted for x in "*?~")
        self.is_equality = self.sign in ("", "=") and self.wanted != "" and not self._is_pattern
        self.identity = identity(self.wanted)

    def _meaning(self, spelled: str) -> Any:
        if spelled.upper() in ("TRUE", "FALSE"):
            return spelled.upper() == "TRUE"
        if spelled.upper() in ERROR_CODES:
            return CellError(spelled.upper())
        self._region = reading(spelled).region
        typed = in_workbook(reading(spelled))
        return spelled if typed is None else typed

    def note_doubts(self, block: Block) -> None:
        """Note where Excel may find other cells of `block` than we do."""
        if self._region:
            decides = self._region is Region.DECIDES and float in block.kinds
            note = guess if decides else doubt
            note(f"has the criterion {self.given!r}, whose meaning depends on the region")
        elif self._is_pattern and not set(self.wanted) & set("*?"):
            doubt(f"has the criterion {self.given!r}, where Excel may take ~ as it stands")

    def is_met_by(self, value: Any) -> bool:
        """Whether a cell with this value meets it."""
        wanted = self.wanted
        if self.is_order:
            is_comparable = type(value) is type(wanted) and wanted != ""
            return is_comparable and bool(_ORDERS[self.sign](sort_key(value), sort_key(wanted)))
        if wanted == "":  # "" finds empty texts too, but "=" only blanks
            is_same = value is None or (value == "" and not self.sign)
        elif self._is_pattern:
            is_same = type(value) is str and bool(wildcards(wanted).fullmatch(value))
        elif self.sign == "<>" and type(value) is not type(wanted):
            is_same = False  # so the text "5" meets both "=5" and "<>5"
        else:
            is_same = identity(value) == self.identity
        return is_same != (self.sign == "<>")

    def mask(self, column: "Column", count: int) -> Mask:
        """Which of the first `count` cells meet it. Those beyond the column's end are blank."""
        numbers, codes = column.numbers[:count], column.codes[:count]
        mask: Mask = np.array([self.sign == "<>", *map(self.is_met_by, column.others[1:])])[codes]
        if type(self.wanted) is float:
            compare = _ORDERS.get(self.sign, operator.ne if self.sign == "<>" else operator.eq)
            mask = np.where(codes == 0, compare(numbers, self.wanted), mask)
        if len(mask) < count:
            mask = np.concatenate([mask, np.full(count - len(mask), self.is_met_by(None))])
        return mask


@functools.lru_cache(maxsize=1024, typed=True)
def _criterion(given: Any, _date_shift: int) -> Criterion:
    return Criterion(given)


def criterion(given: Any) -> Criterion:
    """The criterion that a function's argument stands for."""
    return _criterion(given, DATE_SHIFT.get())


class Column:
    """A series as arrays, so that a criterion is tried on all its cells at once.

    `values` has NaN for all but numbers, and `numbers` is the same to 15 digits. `others` are the
    distinct other values, from the second place on, and `codes` says which one a cell holds.
    """

    def __init__(self) -> None:
        self.values, self.numbers = np.empty(0), np.empty(0)
        self.codes = np.empty(0, np.intp)
        self.others: list[Any] = [0.0]
        self._code_of: dict[tuple[type, Any], int] = {}

    @classmethod
    def of(cls, series: Series) -> "Column":
        """The column of all that a series holds so far."""
        if cls not in series.memo:
            series.memo[cls] = cls()
        column: Column = series.memo[cls]
        if new := series.flat[len(column.codes) :]:
            values = [x if type(x) is float else math.nan for x in new]
            column.values = np.append(column.values, values)
            column.numbers = np.append(column.numbers, list(map(digits, values)))
            column.codes = np.append(column.codes, list(map(column._code, new)))
        return column

    def _code(self, value: Any) -> int:
        if type(value) is float:
            return 0
        code = self._code_of.setdefault((type(value), value), len(self.others))
        if code == len(self.others):
            self.others.append(value)
        return code
