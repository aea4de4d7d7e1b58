"""The errors that xlthermo raises. Each message is one line that names the cause."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Iterable, Mapping

#: How alike two spellings must be, from 0 to 1, for one to pass for a slip in typing the other.
_ALIKE = 0.75
#: A message lists no more names than this.
_MOST_LISTED = 30


class XlthermoError(Exception):
    """The base of every error that is meant for the user.

    When only some elements of an array are at fault, `elements` maps the flat index of each to
    its own message, and `size` is the length of that array.
    """

    elements: Mapping[int, str] | None = None
    size: int = 0


class InputError(XlthermoError, ValueError):
    """Input that cannot be used: exit status 2, #VALUE! in a cell."""


class OutOfRangeError(InputError):
    """A number outside the range in which a relation holds: exit status 2, #NUM! in a cell."""


class NoSolutionError(XlthermoError):
    """Valid input for which no answer exists or none was found: exit status 1, #NUM! in a cell."""


class UnknownNameError(InputError):
    """A name that is not among the known ones. The message suggests one only if it is close."""

    @classmethod
    def among(cls, kind: str, name: object, known: Iterable[str]) -> UnknownNameError:
        """The error for `name`, which is no `kind` (an "input", a "material") in `known`."""
        spelled = {option.casefold(): option for option in known}
        message = f"unknown {kind} {str(name)!r}"
        if nearest := _nearest(str(name).casefold(), list(spelled)):
            message += f"; did you mean {spelled[nearest]!r}?"
        elif len(spelled) > _MOST_LISTED:
            message += "; no known name is like it"
        elif spelled:
            message += f"; choose from {', '.join(spelled.values())}"
        return cls(message)


def _nearest(typed: str, options: list[str]) -> str | None:
    """The option that is `typed` misspelt, cut short, reordered or with words added."""
    words = _words(typed)

    def misspelt(option: str) -> bool:
        # "mineral wool" is no slip for "mineral oil", however many letters they share.
        theirs = _words(option)
        if len(theirs) != len(words):
            return True
        return all(
            min(len(ours), len(its)) < 3 or difflib.get_close_matches(ours, [its], 1, 0.6)
            for ours, its in zip(words, theirs, strict=True)
        )

    def starts(parts: list[str], wholes: list[str]) -> bool:
        found = all(any(whole.startswith(part) for whole in wholes) for part in parts)
        return found and len("".join(parts)) > 2

    def is_among(parts: list[str], wholes: list[str]) -> bool:
        return set(parts) <= set(wholes) and len("".join(parts)) > 2

    close = difflib.get_close_matches(typed, options, 5, _ALIKE)
    if slip := next(filter(misspelt, close), None):
        return slip
    kin = [x for x in options if starts(words, _words(x)) or is_among(_words(x), words)]
    return next(iter(difflib.get_close_matches(typed, kin, 1, 0)), None)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name)


def format_number(value: float) -> str:
    """A number for a message: short, but exact enough to tell it from a limit beside it."""
    return f"{value:.10g}" if math.isfinite(value) else str(value)
