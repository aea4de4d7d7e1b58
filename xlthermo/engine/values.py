"""What formulas compute with: errors, arrays, and Excel's conversions between kinds of value."""

import contextvars
import decimal
import functools
import itertools
import math
import sys
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from xlthermo.engine.syntax import UnsupportedError
from xlthermo.engine.typed import Reading, Region, reading
from xlthermo.functions import OMITTED, CellError
from xlthermo.xlsx import Value

#: The errors that a file can store, in the order of ERROR.TYPE.
ERROR_CODES = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
NO_OVERLAP, DIVISION, WRONG_TYPE, NO_CELLS, NO_NAME, NO_NUMBER, NOT_AVAILABLE = map(
    CellError, ERROR_CODES
)
#: An empty array, or an array of arrays. A formula may catch it, but no cell can store it.
NO_ARRAY = CellError("#CALC!")

LARGEST_ARRAY = 10_000_000
LONGEST_TEXT = 32_767
#: The most calls of LAMBDAs that may be under way in one formula.
DEEPEST_CALLS = 1024

#: The days by which the workbook's dates are less than those that count from 1900.
DATE_SHIFT = contextvars.ContextVar("DATE_SHIFT", default=0)
#: Hears of `doubt` and `guess`: the reason, and whether it is a guess.
DOUBT = contextvars.ContextVar[Callable[[str, bool], None]]("DOUBT", default=lambda *_: None)

_SIGNS = ' !"#$%&()*,./:;?@[\\]^_`{|}~+<=>'
_COLLATION: dict[int, int | None] = {ord(sign): at for at, sign in enumerate(_SIGNS)}
_COLLATION |= dict.fromkeys([*b"-'", *range(0x300, 0x370)])

FLOATS = frozenset({float})

Rows = list[list[Value]]
Vector = NDArray[np.float64]
#: A piece of a formula, which takes a frame and gives the piece's result.
Code = Callable[[list[Any]], Any]
#: A frame is a list: the key of the formula's cell, a dictionary that lasts while the formula is
#: computed, and then the variables of the LETs and LAMBDAs around the piece.
HERE, MEMO, FIRST_VARIABLE = range(3)
T = TypeVar("T")


class Failure(Exception):
    """Ends a function with the error value that is its argument."""


def error_of(failure: Exception) -> CellError:
    """The error value for a `Failure`, an `ArithmeticError` or a `ValueError`."""
    if isinstance(failure, Failure):
        error: CellError = failure.args[0]
        return error
    return DIVISION if isinstance(failure, ZeroDivisionError) else NO_NUMBER


class Function:
    """A LAMBDA as a value: its `body`, and the `frame` in which it was made.

    It takes from `needed` to `most` arguments. An array may hold one, but no cell can.
    """

    __slots__ = ("body", "frame", "most", "needed")

    def __init__(self, needed: int, most: int, body: Code, frame: list[Any]) -> None:
        self.needed, self.most, self.body, self.frame = needed, most, body, frame

    def call(self, args: list[Any]) -> Any:
        """What it gives for `args`. Those and the result may also be references."""
        if len(args) != self.most:
            if not self.needed <= len(args) < self.most:
                return WRONG_TYPE
            args = args + [OMITTED] * (self.most - len(args))
        memo = self.frame[MEMO]
        depth = memo.get(Function, 0)
        if depth >= DEEPEST_CALLS:
            raise UnsupportedError(
                f"calls LAMBDAs within each other over {DEEPEST_CALLS} deep, which is the limit"
            )
        memo[Function] = depth + 1
        result = self.body(self.frame + args)
        memo[Function] = depth
        return result


class _lazy(Generic[T]):
    """`functools.cached_property` without the lock that it takes in Python 3.11."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.compute, self.name = compute, compute.__name__

    def __get__(self, block: object, _: type) -> T:
        value = self.compute(block)
        setattr(block, self.name, value)
        return value


class Series:
    """The values of a range that grows from row to row, as A$1:A9 does when it is filled down.

    `flat` starts at the fixed end, so it runs backwards if that is the bottom. Each block of the
    range is the start of it, and `memo` keeps what has been learnt for all of them.
    """

    def __init__(self, flat: list[Any], *, is_backwards: bool = False) -> None:
        self.flat, self.is_backwards = flat, is_backwards
        self.memo: dict[Any, Any] = {}
        #: Stands for it in the memo of another, without keeping its values alive.
        self.token = object()
        #: Where each type of value first occurs.
        self.firsts: dict[type, int] = {}

    def extend(self, values: list[Any]) -> None:
        """Add the values of further cells."""
        for place, value in enumerate(values, len(self.flat)):
            self.firsts.setdefault(type(value), place)
        self.flat += values


class Block:
    """A range or an array. `flat` runs row by row, and may leave out blank rows at the end.

    All rows after the first `varied` are the same. A range that has not changed stays the same
    block, so `memo` can keep what is learnt of it.
    """

    #: The `varied` rows and one more, where the others are only made when they are needed.
    head: list[Any] | None = None
    #: What it is the start of, if its range grows. `flat` is then only made when it is needed.
    series: Series | None = None
    #: Whether it stands for a single value that a function got in place of a range.
    is_value = False

    def __init__(self, flat: list[Any] | Vector, width: int, height: int = 0) -> None:
        self.width, self.varied = width, len(flat) // width
        self.height = height or self.varied
        if isinstance(flat, list):
            self.flat = flat
        else:
            self.numbers, self.kinds, self.is_numbers = flat, FLOATS, True

    @classmethod
    def of(cls, value: Any) -> "Block":
        """A value or a list of rows, as an array."""
        if isinstance(value, list):
            return cls(list(itertools.chain.from_iterable(value)), len(value[0]))
        return value if type(value) is Block else cls([value], 1)

    @classmethod
    def start_of(cls, series: Series, height: int, width: int) -> "Block":
        """The first `height` rows of a series, with none of its values copied."""
        block = cls.__new__(cls)
        block.series, block.width, block.height, block.varied = series, width, height, height
        block.kinds = frozenset(kind for kind, at in series.firsts.items() if at < height * width)
        return block

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    @_lazy
    def flat(self) -> list[Any]:
        if series := self.series:
            values = series.flat[: self.height * self.width]
            return values[::-1] if series.is_backwards else values
        if head := self.head:
            return head + head[-self.width :] * (self.height - self.varied - 1)
        return list(self.numbers.tolist())

    @_lazy
    def rows(self) -> Rows:
        """`flat`, cut into rows."""
        return [self.flat[at : at + self.width] for at in range(0, len(self.flat), self.width)]

    @_lazy
    def kinds(self) -> frozenset[type]:
        """The types of the values in `flat`."""
        return frozenset(map(type, self.head or self.flat))

    @_lazy
    def is_numbers(self) -> bool:
        """Whether every cell holds a number."""
        return self.kinds == FLOATS and bool(
            self.head or len(self.flat) == self.height * self.width
        )

    @_lazy
    def numbers(self) -> Vector:
        """`flat`, with NaN for all that is no number."""
        if self.head:
            first = Block(self.head, self.width).numbers
            return np.append(first, np.tile(first[-self.width :], self.height - self.varied - 1))
        if self.kinds == FLOATS:
            return np.fromiter(self.flat, float, len(self.flat))
        return np.array([value if type(value) is float else math.nan for value in self.flat])

    @_lazy
    def floats(self) -> list[float]:
        """The numbers alone."""
        return self.flat if self.kinds == FLOATS else [x for x in self.flat if type(x) is float]

    @_lazy
    def error(self) -> CellError | None:
        """The first error value."""
        errors = (value for value in self.head or self.flat if type(value) is CellError)
        return next(errors) if CellError in self.kinds else None

    @_lazy
    def memo(self) -> dict[Any, Any]:
        return {}

    def at(self, row: int, column: int) -> Any:
        """The value in a row and a column, which count from 0."""
        if self.head:
            return self.head[min(row, self.varied) * self.width + column]
        index = row * self.width + column
        if self.series and not self.series.is_backwards:
            return self.series.flat[index]
        return self.flat[index] if index < len(self.flat) else None

    def element(self, row: int, column: int) -> Any:
        """An element as Excel extends an array: one row or column repeats, and beyond is #N/A."""
        row, column = row if self.height > 1 else 0, column if self.width > 1 else 0
        return self.at(row, column) if row < self.height and column < self.width else NOT_AVAILABLE

    def filled(self) -> list[Any]:
        """`flat` with the blank rows at the end."""
        missing = within_limit(self.height, self.width) - len(self.flat)
        return self.flat + [None] * missing if missing else self.flat

    def whole(self) -> Rows:
        """`rows` with the blank ones at the end."""
        within_limit(self.height, self.width)
        return self.rows + [[None] * self.width] * (self.height - len(self.rows))

    def plain(self) -> Any:
        """The array, or its element if it has only one."""
        return self.at(0, 0) if self.height == self.width == 1 else self


def within_limit(height: int, width: int) -> int:
    """The size of an array that is about to be made."""
    if height * width > LARGEST_ARRAY:
        raise UnsupportedError(
            f"needs an array of {height:,} rows and {width:,} columns: "
            f"over {LARGEST_ARRAY:,} cells, which is the limit"
        )
    return height * width


def elementwise(function: Callable[..., Any], args: Sequence[Any]) -> Any:
    """`function` of single values, applied to `args`, some of which are arrays."""
    blocks = [arg for arg in args if type(arg) is Block]
    height, width = max([b.height for b in blocks]), max([b.width for b in blocks])
    within_limit(height, width)
    # The blank rows that end a whole column all give the same, so only one is computed.
    varied = max([b.varied if b.height == height else b.height + (b.height > 1) for b in blocks])
    count = min(varied + 1, height)
    columns = [_stretched(arg, count, width) for arg in args]
    flat = list(map(function, *columns))
    if height == width == 1:
        return flat[0]
    result = Block(flat, width, height)
    if count < height:
        result.head, result.varied = result.__dict__.pop("flat"), varied
    return result


def _stretched(arg: Any, height: int, width: int) -> list[Any]:
    if type(arg) is not Block:
        return [arg] * (height * width)
    if arg.width == width and arg.height >= height and not arg.head:
        return arg.flat[: height * width] + [None] * (height * width - len(arg.flat))
    return [arg.element(row, column) for row in range(height) for column in range(width)]


def all_finite(numbers: Vector) -> bool:
    """Whether none is infinite or NaN. It is quick, but also says no to some over 1e154."""
    return math.isfinite(numbers.dot(numbers))


def doubt(why: str) -> None:
    """Note that Excel may give something else. If the file stores that, the cell is refused."""
    DOUBT.get()(why, False)


def guess(why: str) -> None:
    """Like `doubt`, but the cell is also refused if the file stores no value to bear ours out."""
    DOUBT.get()(why, True)


def typed_number(spelled: str) -> float | None:
    """The number, date or time that a text spells, if any. It notes if the region matters."""
    found = reading(spelled)
    if found.region:
        note = guess if found.region is Region.DECIDES else doubt
        note(f"reads the text {spelled[:40]!r} as a number, which depends on the region")
    return in_workbook(found)


def in_workbook(found: Reading) -> float | None:
    """The number of a reading, where the workbook may count its dates from 1904."""
    if found.number is None or not found.is_date:
        return found.number
    return found.number - DATE_SHIFT.get() if found.number >= DATE_SHIFT.get() else None


def number(value: Any, omitted: float = 0.0) -> float:
    """A value as a number. A text may also spell a date or a time."""
    if type(value) is float:
        return value
    if isinstance(value, CellError):
        raise Failure(value)
    if isinstance(value, str):
        value = typed_number(value)
        if value is None:
            raise Failure(WRONG_TYPE)
    elif type(value) is Function:
        raise Failure(WRONG_TYPE)
    return omitted if value is OMITTED else float(value or 0)


def truth(value: Any) -> bool:
    """A value as a condition."""
    if not isinstance(value, str):
        return bool(number(value))
    if value.upper() not in ("TRUE", "FALSE"):
        raise Failure(WRONG_TYPE)
    return value.upper() == "TRUE"


def text(value: Any) -> str:
    """A value as Excel joins it to a text: 15 digits, and an exponent only beyond 20 places."""
    if isinstance(value, str):
        return value
    if isinstance(value, CellError):
        raise Failure(value)
    if type(value) is Function:
        raise Failure(WRONG_TYPE)
    if not isinstance(value, float):
        return str(value).upper() if isinstance(value, bool) else ""
    short = f"{value + 0.0:.15g}"
    if "e" not in short:
        return short
    plain = f"{decimal.Decimal(short):f}"
    return plain if len(plain) <= 20 + (value < 0) else short.upper()


def digits(value: float) -> float:
    """The 15 digits of a number that Excel goes by."""
    return float(f"{value:.15g}") if value % 1 else value


def last_sum(first: float, second: float) -> float:
    """A formula's last addition: Excel makes it 0 if under 8 units in the last place are left."""
    total = first + second
    return 0.0 if abs(total) < 8 * math.ulp(first) else total


@functools.lru_cache(maxsize=4096)
def collated(spelled: str) -> tuple[str, int, str]:
    """Texts in the order of a dictionary: signs, digits, then letters, in any case.

    Accents, hyphens and apostrophes only decide between texts that are otherwise the same.
    """
    lower = spelled.lower()
    bare = unicodedata.normalize("NFD", lower).replace("и\u0306", "й")
    return bare.translate(_COLLATION), len(lower), lower


def key(value: Value) -> tuple[type, Any]:
    """Two values are the same to a look-up when their keys are equal."""
    return type(value), value.lower() if isinstance(value, str) else value


def cell_value(result: Any) -> Any:
    """What a Python function has returned, as a value or an array."""
    kind = type(result)
    if kind is bool:
        return result
    if kind is list:
        if not (result and result[0]):
            return NO_ARRAY
        block = Block.of(result)
        if block.kinds != FLOATS:
            block = Block(list(map(cell_value, block.flat)), block.width)
        # SUM passes over a text or a truth value in an array, also if the array holds no more.
        return block if block.kinds <= {str, bool, type(None)} else block.plain()
    if kind is str:
        return result if len(result) <= LONGEST_TEXT else WRONG_TYPE
    if kind is CellError and result.message:
        return CellError(result.code)
    if kind in (CellError, Block, Function) or result is None:
        return result
    if isinstance(result, np.generic | np.ndarray):
        return cell_value(result.tolist())
    result = 0.0 if result is OMITTED else result
    return float(result) if abs(result) <= sys.float_info.max else NO_NUMBER
