"""The time limit, the progress reports and the cancel button of a search."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from xlthermo.errors import InputError

_REPORT_EVERY = 0.1  # seconds


@dataclass(frozen=True)
class Progress:
    """How a search stands. `best` is the best objective at a feasible point so far."""

    stage: str
    evaluations: int
    seconds: float
    best: float | None


#: Called up to ten times a second. A true result stops the search; an exception passes through.
OnProgress = Callable[[Progress], bool | None]


class Stop(Exception):
    """Unwinds a search that is out of time or cancelled."""


class Watch:
    """Counts evaluations, and raises `Stop` when the search must end."""

    def __init__(self, time_limit: float | None, progress: OnProgress | None) -> None:
        if time_limit is not None and not time_limit > 0:
            raise InputError(f"the time limit must be above 0 seconds, not {time_limit:g}")
        self.stage = "search"
        self.evaluations = 0
        self.best: float | None = None
        self.stopped: Literal["time limit", "cancelled"] | None = None
        self._limit = math.inf if time_limit is None else time_limit
        self._progress = progress
        self._started = time.monotonic()
        self._next_report = 0.0
        self._grace = 0.0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return max(self._limit - self.seconds, 0.0)

    def tick(self) -> None:
        """Call before each evaluation."""
        self.check()
        self.evaluations += 1

    def check(self) -> None:
        """Raise `Stop` if the search must end."""
        if self.is_over():
            raise Stop

    def is_over(self) -> bool:
        """Report progress if that is due, and say whether the search must end."""
        seconds = self.seconds
        if self._progress and seconds >= self._next_report and not self.stopped:
            self._next_report = seconds + _REPORT_EVERY
            if self._progress(Progress(self.stage, self.evaluations, seconds, self.best)):
                self.stopped = "cancelled"
        if seconds > self._limit and not self.stopped:
            self.stopped = "time limit"
        return self.stopped is not None and seconds > self._grace

    @contextmanager
    def overtime(self, seconds: float = math.inf) -> Iterator[None]:
        """Lets a stopped search go on for a moment, to check the answer that it has."""
        before, self._grace = self._grace, self.seconds + seconds
        try:
            yield
        finally:
            self._grace = before
