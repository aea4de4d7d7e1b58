"""Texts, on a Python string or on the symbol for one in a LAMBDA. Places count from 1."""

import functools
from collections.abc import Iterable
from typing import Any

from xlthermo.recording.expr import Values, excel


def lower(text: Values) -> Values:
    """In small letters."""
    return excel("LOWER", str.lower, text)


def trimmed(text: Values) -> Values:
    """Without spaces at its ends, and with single ones between its words."""
    return excel("TRIM", lambda text: " ".join(filter(None, text.split(" "))), text)


def replaced(text: Values, changes: Iterable[tuple[str, str]]) -> Values:
    """With each of the `changes`, a pair of an old and a new text, made in turn."""

    def changed(so_far: Values, change: tuple[str, str]) -> Any:
        return excel("SUBSTITUTE", str.replace, so_far, *change)

    return functools.reduce(changed, changes, text)


def without(text: Values, parts: Iterable[str]) -> Values:
    """With each of `parts` taken out."""
    return replaced(text, ((part, "") for part in parts))
