"""Texts, on a Python string or on the symbol for one in a LAMBDA. Places count from 1."""

import functools
from collections.abc import Iterable
from typing import Any

from xlthermo.recording.expr import Expr, Values, excel, where
from xlthermo.recording.flow import subroutine
from xlthermo.recording.program import called, written

_DIGITS = "0123456789"
_LEADING = (
    "REDUCE(0,SEQUENCE(MAX(MIN(LEN({0}),255),1)),LAMBDA(n,i,"
    "IF(n<i-1,n,IF(AND(i<=LEN({0}),ISNUMBER(FIND(MID({0},i,1),{1}))),i,n))))"
)


def lower(text: Values) -> Values:
    """In small letters."""
    return excel("LOWER", str.lower, text)


def trimmed(text: Values) -> Values:
    """Without spaces at its ends, and with single ones between its words."""
    return excel("TRIM", lambda text: " ".join(filter(None, text.split(" "))), text)


def replaced(text: Values, changes: Iterable[tuple[str, str]]) -> Values:
    """With each of the `changes`, a pair of an old and a new text, made in turn."""

    def changed(so_far: Values, change: tuple[str, str]) -> Any:
        old, new = change
        if isinstance(so_far, Expr) and old < " ":  # a file cannot hold a control character
            return called("SUBSTITUTE", so_far, called("CHAR", ord(old)), new)
        return excel("SUBSTITUTE", str.replace, so_far, old, new)

    return functools.reduce(changed, changes, text)


def without(text: Values, parts: Iterable[str]) -> Values:
    """With each of `parts` taken out."""
    return replaced(text, ((part, "") for part in parts))


def length(text: Values) -> Values:
    """How many characters it has."""
    return excel("LEN", len, text)


def left(text: Values, count: Values) -> Values:
    """Its first `count` characters."""
    return excel("LEFT", lambda text, count: text[: int(count)], text, count)


def from_place(text: Values, place: Values) -> Values:
    """Its characters from `place` on."""
    return excel("MID", lambda text, at, _: text[int(at) - 1 :], text, place, length(text))


def word_length(text: Any) -> Values:
    """How many characters come before the first space."""
    if isinstance(text, Expr):
        return written('FIND(" ",{0}&" ")-1', text)
    return len(text.partition(" ")[0])


@subroutine
def leading(text: Any, characters: str) -> Values:
    """How many characters at its start are among `characters`. A LAMBDA counts up to 255."""
    if isinstance(text, Expr):
        return written(_LEADING, text, characters)
    return len(text) - len(text.lstrip(characters))


@subroutine
def number_length(text: Values) -> Values:
    """The length of the number at its start, such as 12, 0.5, .5 or 0,5; or 0."""
    whole = leading(text, _DIGITS)
    has_mark = leading(left(from_place(text, whole + 1), 1), ".,") > 0
    decimals = leading(from_place(text, whole + 2), _DIGITS)
    return where(has_mark & (decimals > 0), whole + 1 + decimals, whole)


def as_number(text: Values) -> Values:
    """The value of a text that `number_length` covers, whatever the regional settings."""
    dotted = replaced(text, [(",", ".")])
    if isinstance(dotted, Expr):
        return written('NUMBERVALUE("0"&{0},".",",")', dotted)
    return float(dotted)
