"""Range checks that raise on numbers and are recorded on symbolic values."""

import contextlib
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from typing import Any

import numpy as np

from xlthermo.core.units import format_number
from xlthermo.errors import InputError, OutOfRangeError, XlthermoError
from xlthermo.recording.expr import Expr, Values

_recorded: ContextVar[list[Expr]] = ContextVar("recorded conditions")
#: While a program is being recorded, the checks of its current arm, each with its Excel error.
PROGRAM_CHECKS: ContextVar[list[tuple[Any, str]] | None] = ContextVar("checks", default=None)


def error_code(error: type[XlthermoError]) -> str:
    """What a cell shows for this kind of error."""
    wrong_type = issubclass(error, InputError) and not issubclass(error, OutOfRangeError)
    return "#VALUE!" if wrong_type else "#NUM!"


def require(
    condition: Values, message: str, error: type[XlthermoError] = OutOfRangeError, /, **values: Any
) -> None:
    """Raise `error` unless `condition` holds for every element.

    `message` is formatted with the offending element of each of `values`:
    `require(depth > radius, "depth = {depth} m is too small", depth=depth)`.
    """
    if isinstance(condition, Expr):
        if (checks := PROGRAM_CHECKS.get()) is not None:
            checks.append((condition, error_code(error)))
        else:
            _recorded.get([]).append(condition)
        return
    if condition is True or condition is np.True_ or np.all(condition):
        return
    if any(isinstance(value, Expr) for value in values.values()):
        raise error(message)
    messages = _Messages(condition, message, values)
    failure = error(messages[next(iter(messages))])
    failure.elements, failure.size = messages, messages.size
    raise failure


@contextlib.contextmanager
def recording() -> Iterator[list[Expr]]:
    """Collect the symbolic conditions that are required inside the block."""
    found: list[Expr] = []
    token = _recorded.set(found)
    try:
        yield found
    finally:
        _recorded.reset(token)


class _Messages(Mapping[int, str]):
    """The message of each failing element, formatted on demand."""

    def __init__(self, condition: Values, message: str, values: dict[str, Any]) -> None:
        holds, *columns = np.broadcast_arrays(condition, *values.values())
        self.size: int = holds.size
        self._failing = np.flatnonzero(np.logical_not(holds))
        self._message = message
        self._columns = dict(zip(values, columns, strict=True))

    def __getitem__(self, position: int) -> str:
        shown = {name: column.flat[position] for name, column in self._columns.items()}
        return self._message.format(
            **{name: x if isinstance(x, str) else format_number(x) for name, x in shown.items()}
        )

    def __iter__(self) -> Iterator[int]:
        return iter(self._failing.tolist())

    def __len__(self) -> int:
        return len(self._failing)
