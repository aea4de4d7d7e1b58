"""Truth values, and what kind of thing a value is."""

import functools
import math
from collections.abc import Callable
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, require, supply
from xlthermo.engine.values import (
    ERROR_CODES,
    NOT_AVAILABLE,
    WRONG_TYPE,
    Block,
    Failure,
    Function,
    digits,
    guess,
    truth,
)
from xlthermo.functions import CellError
from xlthermo.xlsx import Value

_TYPES = {str: 2, bool: 4, CellError: 16, Block: 64, Function: 128}

supply("", {"TRUE": lambda: True, "FALSE": lambda: False, "NA": lambda: NOT_AVAILABLE})
supply(
    "e",
    {
        "ISBLANK": lambda x: x is None,
        "ISERR": lambda x: type(x) is CellError and x.code != "#N/A",
        "ISERROR": lambda x: type(x) is CellError,
        "ISLOGICAL": lambda x: type(x) is bool,
        "ISNA": lambda x: type(x) is CellError and x.code == "#N/A",
        "ISNONTEXT": lambda x: type(x) is not str,
        "ISNUMBER": lambda x: type(x) is float,
        "ISTEXT": lambda x: type(x) is str,
    },
)
supply(
    "1",
    {
        "N": lambda x: float(x) if isinstance(x, float | bool) else 0.0,
        "T": lambda x: x if type(x) is str else "",
    },
)
supply(
    "n",
    {
        "ISEVEN": lambda x: not math.trunc(digits(x)) % 2,
        "ISODD": lambda x: math.trunc(digits(x)) % 2 == 1,
    },
)
excel_function("NOT", "b")(lambda x: not x)
excel_function("TYPE", "m")(lambda x: _TYPES.get(type(x), 1))


@excel_function("ERROR.TYPE", "e")
def _error_type(value: Value) -> Any:
    if not isinstance(value, CellError):
        return NOT_AVAILABLE
    return ERROR_CODES.index(value.code) + 1 if value.code in ERROR_CODES else 14  # #CALC!


def _joining(join: Callable[[list[bool]], bool], *args: Any) -> bool:
    truths = []
    for arg in args:
        if type(arg) is bool:
            truths.append(arg)
        elif type(arg) is Block:
            if arg.error:
                raise Failure(arg.error)
            truths += [bool(x) for x in arg.flat if isinstance(x, float | bool)]
        elif type(arg) is str and arg.upper() not in ("TRUE", "FALSE"):
            if arg:  # an empty one is passed over, like any text in a range
                guess(f"takes the text {arg[:40]!r} as a condition")
        elif arg is not None:
            truths.append(truth(arg))
    require(truths, WRONG_TYPE)
    return join(truths)


excel_function("AND", "(u)")(functools.partial(_joining, all))
excel_function("OR", "(u)")(functools.partial(_joining, any))
excel_function("XOR", "(u)")(functools.partial(_joining, lambda truths: sum(truths) % 2 == 1))
