"""The one way of recording: call a function on symbols, and keep what it requires and returns."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from xlthermo.errors import InputError, OutOfRangeError, XlthermoError

R = TypeVar("R")


@dataclass(eq=False)
class Arm:
    """A recorded stretch without branches of its own, such as a function or one side of an IF.

    It has its checks, each with its Excel error, and then its result. If it raised an error that
    is meant for the user, that is its `failure`. An arm `for_a_cell` must become one expression,
    so its branches turn into IFs and its subroutines are written out.
    """

    for_a_cell: bool = False
    checks: list[tuple[Any, str]] = field(default_factory=list)
    result: Any = None
    failure: XlthermoError | None = None

    @classmethod
    def of(cls, function: Callable[..., Any], *args: Any, for_a_cell: bool = False) -> "Arm":
        """Record `function(*args)`."""
        arm = cls(for_a_cell)
        token = _current.set(arm)
        try:
            if for_a_cell:  # a workbook has thousands, and their relations have silenced NumPy
                arm.result = function(*args)
            else:
                with np.errstate(all="ignore"):
                    arm.result = function(*args)
        except XlthermoError as error:
            arm.failure = error
        finally:
            _current.reset(token)
        return arm

    @property
    def may_fail(self) -> bool:
        return bool(self.checks or self.failure)


_current: ContextVar[Arm | None] = ContextVar("the arm that is being recorded", default=None)

#: Gives the arm that is being recorded, or None.
current_arm: Callable[[], Arm | None] = _current.get


def in_program() -> bool:
    """Whether a LAMBDA or generated Python is being recorded, which may have loops and names."""
    arm = _current.get()
    return arm is not None and not arm.for_a_cell


def computed(function: Callable[..., R], *args: Any) -> R:
    """`function(*args)` on plain numbers, even while something is being recorded."""
    token = _current.set(None)
    try:
        return function(*args)
    finally:
        _current.reset(token)


def error_code(error: type[XlthermoError]) -> str:
    """What a cell shows for this kind of error."""
    wrong_type = issubclass(error, InputError) and not issubclass(error, OutOfRangeError)
    return "#VALUE!" if wrong_type else "#NUM!"
