"""What `batch` and `check` need of an assignment, be it one of ours or a lecturer's workbook."""

import abc
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from xlthermo.classes._roster import Roster
from xlthermo.classes._solution import Solution
from xlthermo.classes.returned import Returned


class Which(NamedTuple):
    """Picks one case of an assignment. With a `seed`, its inputs are drawn for the `handout`."""

    variant: str
    seed: str | None = None
    handout: str = ""
    lang: str = "en"
    units: str = "si"
    #: The inputs that the assignment has gained since the handout was made.
    lacking: tuple[str, ...] = ()


class Task(abc.ABC):
    """An assignment with the options that its handouts were made with. It is sent to workers."""

    #: What its handouts are stamped with.
    name: str
    #: Whether a student's data depend on a variant.
    has_variants: bool = True

    @abc.abstractmethod
    def roster(self, path: Path, encoding: str | None) -> Roster:
        """The class in that file."""

    @abc.abstractmethod
    def open(self, path: Path) -> Returned:
        """A student's file."""

    @abc.abstractmethod
    def solution(self, which: Which) -> Solution:
        """That case, solved afresh."""

    @abc.abstractmethod
    def rivals(self, variant: str, listed: Iterable[str]) -> list[str]:
        """The variants that a student of `variant` could copy from, the class's `listed` first."""

    def data_of(self, variant: str) -> Hashable:
        """A key that is equal for variants with the same data, which then share one solution."""
        return variant

    def estimate(self, variant: str, theirs: Mapping[str, float]) -> Mapping[str, object] | None:
        """Roughly what `theirs` would be in `variant`, if there is a way quicker than solving."""
        return None
