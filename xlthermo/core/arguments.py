"""The kinds of argument that a relation takes. Each goes into an `Annotated` type."""

import math
import operator
import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from xlthermo.core.units import format_number, parse_quantity
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Expr, Values


@dataclass(frozen=True)
class Number:
    """A number in `unit`; arrays of them broadcast.

    `above` and `below` are open limits, `at_least` and `at_most` closed ones. `hint` ends the
    out-of-range message. `unit_by` is (another argument's name, {its value: unit}), for a number
    whose unit depends on that argument.
    """

    unit: str
    help: str = ""
    _: KW_ONLY
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    whole: bool = False
    infinite: bool = False
    hint: str = ""
    unit_by: tuple[str, Mapping[str, str]] | None = None

    @cached_property
    def _limits(self) -> list[tuple[str, Callable[[Any, Any], Any], float]]:
        limits = [
            ("above", operator.gt, self.above),
            ("at least", operator.ge, self.at_least),
            ("below", operator.lt, self.below),
            ("at most", operator.le, self.at_most),
        ]
        return [(word, test, limit) for word, test, limit in limits if limit is not None]

    @cached_property
    def range(self) -> str:
        """The valid range in words, such as "above 0 m"; empty if any number will do."""
        words = " and ".join(f"{word} {format_number(limit)}" for word, _, limit in self._limits)
        words = words and f"{words} {self.unit}".strip()
        return f"a whole number {words}".strip() if self.whole else words

    @cached_property
    def _interval(self) -> tuple[float, float]:
        """The least and the greatest number in the range. NaN where that is not all of it."""
        low, high = -sys.float_info.max, sys.float_info.max
        for word, _, limit in self._limits:
            if word in ("above", "at least"):
                low = max(low, math.nextafter(limit, math.inf) if word == "above" else limit)
            else:
                high = min(high, math.nextafter(limit, -math.inf) if word == "below" else limit)
        return (math.nan, math.nan) if self.whole else (low, high)

    def unit_for(self, arguments: Mapping[str, Any]) -> str:
        """The unit, given the call's other `arguments`."""
        return self.unit_by[1][arguments[self.unit_by[0]]] if self.unit_by else self.unit

    def tests(self, value: Values) -> list[Values]:
        """The conditions that make up the range."""
        tests = [test(value, limit) for _, test, limit in self._limits]
        return [*tests, value == np.floor(value)] if self.whole else tests

    def parse(self, name: str, value: Any, unit: str | None = None) -> float:
        """One cell's value as a number. The range is not checked."""
        if isinstance(value, str) and value.strip():
            try:
                wanted = self.unit if unit is None else unit
                return parse_quantity(value, wanted, possible=lambda x: all(self.tests(x)))
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
        if value is None or isinstance(value, str):
            raise InputError(f"{name} is blank, and a blank is not zero")
        try:
            if not isinstance(value, bool | np.bool_ | np.complexfloating):
                return float(value)
        except (TypeError, ValueError, OverflowError):
            pass
        raise InputError(f"{name} must be a number, not {str(value)[:40]}")

    def accept(self, name: str, value: Any, unit: str | None = None) -> Values:
        """`value` as a checked float array, or as np.float64 if it is one number."""
        if isinstance(value, float) or type(value) is int:
            low, high = self._interval
            if low <= value <= high:
                return np.float64(value)
        if isinstance(value, float):
            number: Values = np.float64(value)
        elif isinstance(value, np.ndarray) and value.dtype.kind in "fiu":
            number = np.asarray(value, float)[()]
        else:
            items = np.asarray(value, object)
            parsed = [self.parse(name, item, unit) for item in items.flat]
            number = np.array(parsed, float).reshape(items.shape)[()]
        valid = number == number if self.infinite else abs(number) < np.inf
        for test in self.tests(number):
            valid = valid & test
        if valid is not np.True_:
            shown = f"{{value}} {self.unit if unit is None else unit}".strip()
            message = f"{name} = {shown} is out of range: it must be {self.range or 'finite'}"
            require(valid, f"{message}; {self.hint}" if self.hint else message, value=number)
        return number


@dataclass(frozen=True)
class Series(Number):
    """A row or column of numbers that is taken whole, one `per` layer (or whatever it names).

    The series of one call that have the same `per` must be equally long. One that stands
    `apart` is refused beside another argument's range of the same shape: that is a list of cases.
    """

    _: KW_ONLY
    per: str = "layer"
    apart: bool = False

    def tests(self, value: Values) -> list[Values]:
        if isinstance(value, Expr):
            return [np.sum(1.0 - test) == 0 for test in super().tests(value)]
        return super().tests(value)

    def accept(self, name: str, value: Any, unit: str | None = None) -> Values:
        items = np.asarray(value, None if isinstance(value, np.ndarray) else object)
        if items.size == 0 or items.size != max(items.shape, default=1):
            raise InputError(f"{name} must be one row or one column, with a number per {self.per}")
        try:
            return super().accept(name, items.ravel(), unit)
        except InputError as error:
            error.elements = None  # the fault is the whole call's, not one result's
            raise


@dataclass(frozen=True)
class Monthly(Series):
    """One number for the whole year, or a row or column of twelve, which comes as a tuple.

    Any other array broadcasts, as a `Number`'s does. Give each `Monthly` a `per` of its own.
    """

    @staticmethod
    def is_a_year(value: Any) -> bool:
        """Whether `value` is one row or one column of twelve."""
        return np.shape(np.asarray(value, object)) in ((12,), (12, 1), (1, 12))

    def accept(self, name: str, value: Any, unit: str | None = None) -> Values:
        if self.is_a_year(value):
            return tuple(super().accept(name, value, unit))
        return Number.accept(self, name, value, unit)


@dataclass(frozen=True)
class Choice:
    """One of a few words, in any case. `aliases` maps other spellings to them."""

    help: str
    options: Sequence[str]
    aliases: Mapping[str, str] | None = None

    @cached_property
    def _meant(self) -> dict[str, str]:
        spellings = {**{option: option for option in self.options}, **(self.aliases or {})}
        return {spelling.casefold(): option for spelling, option in reversed(spellings.items())}

    def accept(self, name: str, value: Any) -> str:
        option = self._meant.get(_text(name, value).casefold())
        if option is None:
            raise UnknownNameError.among(name, value, self.options)
        return option


@dataclass(frozen=True)
class Flag:
    """TRUE or FALSE."""

    help: str
    options = (True, False)

    def accept(self, name: str, value: Any) -> bool:
        if isinstance(value, str):
            value = TRUTH.get(value.strip().casefold(), value)
        if isinstance(value, int | float | np.bool_ | np.number) and value in (0, 1):
            return bool(value)
        raise InputError(f"{name} must be TRUE or FALSE, not {'blank' if value is None else value}")


@dataclass(frozen=True)
class Text:
    """Free text, such as a name to look up.

    `narrows` is for a first argument that chooses among bulky data, as a fluid's name does. From
    some names it gives them in words, and a body for a LAMBDA that has only their data; or None.
    A single call from Python is then compiled for each name, too.
    """

    help: str
    narrows: Callable[[Collection[str]], tuple[str, Callable[..., Any]] | None] | None = None

    def accept(self, name: str, value: Any) -> str:
        return _text(name, value)


@dataclass(frozen=True)
class Block:
    """A rectangle of cells that is taken whole, as a list of rows. A blank is None."""

    help: str

    def accept(self, name: str, value: Any) -> list[list[Any]]:
        rows: list[list[Any]] = np.atleast_2d(np.asarray(value, object)).tolist()
        return rows


@dataclass(frozen=True)
class Callback:
    """A function: a LAMBDA in a cell, a callable in Python. `example` is one as it is typed."""

    help: str
    example: str

    def accept(self, name: str, value: Any) -> Any:
        if not callable(value):
            raise InputError(f"{name} must be a LAMBDA, such as {self.example}, typed in a cell")
        return value


Kind: TypeAlias = Number | Choice | Flag | Text | Block | Callback

TRUTH = {
    **dict.fromkeys(["true", "yes", "1", "істина", "истина", "так", "да"], True),
    **dict.fromkeys(["false", "no", "0", "хибність", "ложь", "ні", "нет"], False),
}


def _text(name: str, value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return format_number(value)
    if value is None or (isinstance(value, str) and not value.strip()):
        raise InputError(f"{name} is blank")
    if not isinstance(value, str):
        raise InputError(f"{name} must be one piece of text, not {str(value)[:40]}")
    return value.strip()
