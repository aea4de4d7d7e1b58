"""Range checks that raise on numbers and are recorded on symbolic values."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from xlthermo.errors import OutOfRangeError, XlthermoError, format_number
from xlthermo.recording.arms import current_arm, error_code
from xlthermo.recording.expr import Expr, Values


def require(
    condition: Values, message: str, error: type[XlthermoError] = OutOfRangeError, /, **values: Any
) -> None:
    """Raise `error` unless `condition` holds for every element.

    `message` is formatted with the offending element of each of `values`:
    `require(depth > radius, "depth = {depth} m is too small", depth=depth)`.
    """
    if isinstance(condition, Expr):
        if arm := current_arm():  # a sheet's own arithmetic has no arm, and guards itself
            arm.checks.append((condition, error_code(error)))
        return
    if condition is True or condition is np.True_ or np.all(condition):
        return
    if any(isinstance(value, Expr) for value in values.values()):
        raise error(message)
    messages = _Messages(condition, message, values)
    failure = error(messages[next(iter(messages))])
    failure.elements, failure.size = messages, messages.size
    raise failure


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
