"""Declaring a function of Excel, and reading its arguments as Excel does.

A file does not say where a range stands for one of its cells, or where a function is applied to
each cell of an array: that follows from the function. One letter describes one argument:

    v  one value; an array makes the function repeat, and an error is the result
    n  the same, taken as a number
    t  the same, taken as text
    b  the same, taken as TRUE or FALSE
    e  the same, and an error is a value like any other
    1  like "v", but a range stands for its first cell
    r  a range or an array as a whole, in a `Block`
    a  the same, and the formula inside works on arrays even in a plain cell
    c  the same, but it must be a range
    u  a `Block` for a reference, a union or an array, and any other value as it is
    m  a value or an array, as it is

Letters in brackets repeat. An argument that was left out is 0 for "n", "" for "t", or `OMITTED`.
"""

import functools
import inspect
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from xlthermo.engine.syntax import UnsupportedError
from xlthermo.engine.values import (
    FLOATS,
    NO_NUMBER,
    WRONG_TYPE,
    Block,
    Code,
    Failure,
    Function,
    all_finite,
    cell_value,
    doubt,
    elementwise,
    error_of,
    number,
    text,
    truth,
)
from xlthermo.functions import OMITTED, CellError

F = TypeVar("F", bound=Callable[..., Any])

#: The kinds of argument over whose arrays a function repeats.
SINGLE_KINDS = "vntbe1"

#: The functions that NumPy applies to an array of numbers at once.
_UFUNCS = {
    "ABS": np.abs,
    "COS": np.cos,
    "EXP": np.exp,
    "LN": np.log,
    "SIN": np.sin,
    "SQRT": np.sqrt,
}


def _value(arg: Any) -> Any:
    if type(arg) is CellError:
        raise Failure(arg)
    require(type(arg) is not Function, WRONG_TYPE)
    return arg


def _block(arg: Any) -> Any:
    if type(arg) is Block or arg is OMITTED:
        return arg
    block = Block([arg], 1)
    block.is_value = True
    return block


_ACCEPT: dict[str, Callable[[Any], Any]] = {
    "v": _value,
    "n": number,
    "t": text,
    "b": truth,
    "1": _value,
    "r": _block,
    "a": _block,
    "c": _block,
    **dict.fromkeys("eum", lambda arg: arg),
}
_SINGLE: frozenset[type] = frozenset({float, str, bool, type(None)})
#: The types that need none of that.
_READY: dict[str, frozenset[type]] = {
    "v": _SINGLE,
    "n": frozenset({float}),
    "t": frozenset({str}),
    "b": frozenset({bool}),
    "1": _SINGLE,
    "e": _SINGLE | {CellError},
    **dict.fromkeys("rac", frozenset({Block})),
    **dict.fromkeys("um", _SINGLE | {CellError, Block}),
}


class ExcelFunction:
    """A function with the `pattern` of its arguments."""

    def __init__(self, name: str, function: Callable[..., Any], pattern: str) -> None:
        self.name, self.function = name, function
        self._first, _, self._repeated = pattern.rstrip(")").partition("(")

    def kinds(self, count: int) -> str:
        """The letters of `count` arguments; fewer if the function does not take so many."""
        return (self._first + self._repeated * count)[:count]

    def takes(self, omitted: Sequence[bool]) -> bool:
        """Whether it takes so many arguments, of which these are left out."""
        kinds = self.kinds(len(omitted))
        if not self.needed <= len(omitted) == len(kinds):
            return False
        return True not in omitted or not any(
            is_omitted and kind in "rac" and (at < self.needed or at >= len(self._first))
            for at, (kind, is_omitted) in enumerate(zip(kinds, omitted, strict=True))
        )

    @functools.cached_property
    def needed(self) -> int:
        """The fewest arguments that it takes."""
        if not isinstance(self.function, functools.partial) and not inspect.isfunction(
            self.function
        ):
            return len(self._first)
        parameters = inspect.signature(self.function).parameters.values()
        needed = sum(p.default is p.empty and p.kind != p.VAR_POSITIONAL for p in parameters)
        takes_any_number = any(p.kind == p.VAR_POSITIONAL for p in parameters)
        return max(needed, takes_any_number)

    def compiled(self, args: Sequence[Code]) -> Code:
        """The code of a call, from that of its arguments."""
        call = _Call(self, args)
        return call.of_one_number if call.kinds == "n" else call.run


class _Call:
    """A function with the code of its arguments."""

    __slots__ = ("args", "function", "kinds", "name")

    def __init__(self, function: ExcelFunction, args: Sequence[Code]) -> None:
        self.name, self.function, self.kinds = (
            function.name,
            function.function,
            function.kinds(len(args)),
        )
        self.args = list(zip(args, map(_READY.__getitem__, self.kinds), strict=True))

    def run(self, frame: list[Any]) -> Any:
        given, are_ready = [], True
        for arg, ready in self.args:
            given.append(value := arg(frame))
            if type(value) not in ready:
                are_ready = False
        if not are_ready:
            return self._converting(given)
        try:
            result = self.function(*given)
        except (Failure, ArithmeticError, ValueError) as failure:
            return error_of(failure)
        return result if type(result) is float and result - result == 0 else cell_value(result)

    def of_one_number(self, frame: list[Any]) -> Any:
        value = self.args[0][0](frame)
        if type(value) is not float:
            ufunc = type(value) is Block and value.is_numbers and _UFUNCS.get(self.name)
            if ufunc and all_finite(numbers := ufunc(value.numbers)):
                return Block(numbers, value.width).plain()
            return self._converting([value])
        try:
            result = self.function(value)
        except (Failure, ArithmeticError, ValueError) as failure:
            return error_of(failure)
        return result if type(result) is float and result - result == 0 else cell_value(result)

    def _converting(self, given: list[Any]) -> Any:
        arrays = [
            at for at, x in enumerate(given) if type(x) is Block and self.kinds[at] in SINGLE_KINDS
        ]
        if not arrays:
            return self._applied(given)

        def once(*values: Any) -> Any:
            for at, value in zip(arrays, values, strict=True):
                given[at] = value
            result = self._applied(given)
            return result.flat[0] if type(result) is Block else result

        return elementwise(once, [given[at] for at in arrays])

    def _applied(self, given: list[Any]) -> Any:
        try:
            args = [_ACCEPT[kind](x) for kind, x in zip(self.kinds, given, strict=True)]
            return cell_value(self.function(*args))
        except (Failure, ArithmeticError, ValueError) as failure:
            return error_of(failure)


#: By Excel's name.
EXCEL_FUNCTIONS: dict[str, ExcelFunction] = {}


def excel_function(names: str, pattern: str) -> Callable[[F], F]:
    """Declare Excel's functions `names`. A `ValueError` or an overflow in one gives #NUM!."""

    def declare(function: F) -> F:
        EXCEL_FUNCTIONS.update(
            (name, ExcelFunction(name, function, pattern)) for name in names.split()
        )
        return function

    return declare


def supply(pattern: str, functions: dict[str, Callable[..., Any]]) -> None:
    """Declare several functions that take the same arguments."""
    for names, function in functions.items():
        excel_function(names, pattern)(function)


def require(condition: object, error: CellError = NO_NUMBER) -> None:
    """End the function with `error` unless `condition` holds."""
    if not condition:
        raise Failure(error)


def not_covered(what: str) -> UnsupportedError:
    """For arguments on which Excel's result is not known here."""
    return UnsupportedError(f"has {what}, which the engine cannot evaluate")


def numbers_in(*args: Any) -> list[float]:
    """The numbers of ranges, and any other arguments as numbers. It must not be changed."""
    numbers: list[float] = []
    for arg in args:
        if type(arg) is float:
            numbers.append(arg)
        elif type(arg) is Block and arg.is_value:
            numbers += numbers_in(arg.flat[0])
        elif type(arg) is Block:
            if CellError in arg.kinds:
                raise Failure(arg.error)
            floats = arg.flat if arg.kinds == FLOATS else arg.floats
            if len(args) == 1:
                return floats
            numbers += floats
        else:
            if arg is None or arg is OMITTED:
                doubt("has a blank that is no cell among its numbers, which Excel may pass over")
            numbers.append(number(arg))
    return numbers


@functools.lru_cache(maxsize=256)
def wildcards(pattern: str) -> re.Pattern[str]:
    """A text with *, ? and ~ as a regular expression that never backtracks far."""
    pieces = [""]
    for token in re.findall(r"~.?|.", pattern, re.DOTALL):
        if token == "*":
            pieces.append("")
        elif token != "~":
            pieces[-1] += "." if token == "?" else re.escape(token[-1])
    first, *rest = pieces
    middle = "".join(f"(?>.*?{piece})" for piece in rest[:-1])
    return re.compile(first + middle + (f".*{rest[-1]}" if rest else ""), re.IGNORECASE | re.DOTALL)
