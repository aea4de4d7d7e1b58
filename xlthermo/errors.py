"""The errors that xlthermo raises. Each message is one line that names the cause."""

from __future__ import annotations

import difflib
import math
from collections.abc import Iterable, Mapping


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
    """A name that is not among the known ones. The message suggests the nearest."""

    @classmethod
    def among(cls, kind: str, name: object, known: Iterable[str]) -> UnknownNameError:
        """The error for `name`, which is no `kind` (an "input", a "material") in `known`."""
        spelled = {option.casefold(): option for option in known}
        few = len(spelled) <= 8
        nearest = difflib.get_close_matches(
            str(name).casefold(), spelled, n=1, cutoff=0.6 if few else 0.4
        )
        message = f"unknown {kind} {str(name)!r}"
        if nearest:
            message += f"; did you mean {spelled[nearest[0]]!r}?"
        elif 0 < len(spelled) <= 30:
            message += f"; choose from {', '.join(spelled.values())}"
        return cls(message)


def format_number(value: float) -> str:
    """A number for a message: short, but exact enough to tell it from a limit beside it."""
    return f"{value:.10g}" if math.isfinite(value) else str(value)
