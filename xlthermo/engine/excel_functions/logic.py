"""Truth values, and what kind of thing a value is."""

import functools
import math
from collections.abc import Callable
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, require, supply
from xlthermo.engine.operators import COMPARING
from xlthermo.engine.values import (
    ERROR_CODES,
    NOT_AVAILABLE,
    WRONG_TYPE,
    Block,
    Failure,
    digits,
    truth,
)
from xlthermo.functions import OMITTED, CellError
from xlthermo.xlsx import Value

_TYPES = {str: 2, bool: 4, CellError: 16, Block: 64}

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
    "v",
    {
        "N": lambda x: float(x) if isinstance(x, float | bool) else 0.0,
        "NOT": lambda x: not truth(x),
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
        elif arg is not None:
            truths.append(truth(arg))
    require(truths, WRONG_TYPE)
    return join(truths)


excel_function("AND", "(u)")(functools.partial(_joining, all))
excel_function("OR", "(u)")(functools.partial(_joining, any))
excel_function("XOR", "(u)")(functools.partial(_joining, lambda truths: sum(truths) % 2 == 1))


@excel_function("IFS", "(e)")
def _ifs(*cases: Value) -> Value:
    pairs = zip(cases[::2], cases[1::2], strict=False)
    return next((result for test, result in pairs if truth(test)), NOT_AVAILABLE)


@excel_function("SWITCH", "v(e)")
def _switch(value: Any, *cases: Any) -> Any:
    for case, result in zip(cases[::2], cases[1::2], strict=False):
        if truth(COMPARING["="](*(None if x is OMITTED else x for x in (value, case)))):
            return result
    return cases[-1] if len(cases) % 2 else NOT_AVAILABLE
