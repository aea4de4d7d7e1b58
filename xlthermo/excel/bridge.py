"""A cell's call as it comes from VBA through COM, and its result as VBA expects it."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlthermo.errors import UnknownNameError
from xlthermo.functions import OMITTED, CellError, call, find
from xlthermo.functions.cells import MAX_CELLS

#: Excel's errors by the numbers that VBA's CVErr takes.
ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2043: "#GETTING_DATA",
    2045: "#SPILL!",
    2046: "#CONNECT!",
    2047: "#BLOCKED!",
    2048: "#UNKNOWN!",
    2049: "#FIELD!",
    2050: "#CALC!",
}
_NUMBERS = {code: number for number, code in ERRORS.items()}

# COM gives an error as an int, 0x800A0000 plus its number, and a cell's number as a float.
_FIRST_ERROR = 0x800A0000 - 2**32
_MISSING = 0x80020004 - 2**32
_INCOMING = {
    **{number: CellError(code) for number, code in ERRORS.items()},
    # XlthermoCells.bas sends these for a range that it cannot read.
    3001: CellError("#VALUE!", "an argument must be one rectangle of cells, not several"),
    3002: CellError("#VALUE!", f"an argument has over {MAX_CELLS} cells"),
}


@dataclass(frozen=True)
class LoggedCall:
    """One call that Excel made, as `functions.call` took and answered it."""

    name: str
    args: Sequence[Any]
    result: Any


_recordings: list[list[LoggedCall]] = []


@contextlib.contextmanager
def recording() -> Iterator[list[LoggedCall]]:
    """The calls that Excel makes meanwhile. A cell shows only an error's code, not its reason."""
    _recordings.append([])
    try:
        yield _recordings[-1]
    finally:
        _recordings.pop()


def evaluate(name: str, values: Sequence[Any]) -> Any:
    """One value or a list of rows. Each number is a float, and each error its number as an int."""
    args = [_argument(value) for value in values]
    try:
        result = call(find(name), args)
    except UnknownNameError:
        result = CellError("#NAME?", "this version lacks it: run `xlthermo addin install`")
    except Exception as error:  # a fault of ours must not pass for a lost connection
        result = CellError("#VALUE!", f"it failed unexpectedly ({type(error).__name__}: {error})")
    if _recordings:
        _recordings[-1].append(LoggedCall(name, args, result))
    if isinstance(result, list):
        return [[x if type(x) is float else _outgoing(x) for x in row] for row in result]
    return _outgoing(result)


def _argument(value: Any) -> Any:
    if not isinstance(value, tuple):
        return _incoming(value)
    rows = value if value and isinstance(value[0], tuple) else [value]  # {1,2,3} comes flat
    return [[_incoming(x) if type(x) is int else x for x in row] for row in rows]


def _incoming(value: Any) -> Any:
    if type(value) is not int:
        return value
    if value == _MISSING:
        return OMITTED
    if 0 <= value - _FIRST_ERROR <= 0xFFFF:
        return _INCOMING.get(value - _FIRST_ERROR, CellError("#VALUE!"))
    return float(value)


def _outgoing(value: Any) -> Any:
    if isinstance(value, CellError):
        return _NUMBERS[value.code]
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if value is None or isinstance(value, str):
        return str(value or "")
    return float(value)
