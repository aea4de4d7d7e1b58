"""What `check` reports."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Mistake:
    """A named cell that holds `found` where `expected` is right. `found` is None if it is empty.

    `tolerance` is in the cell's `unit`. `sheet` and `address` are empty if the cell is gone.
    `slip` names the common slip that it looks like: "unit", "percent", "kelvin" or "sign". A wrong
    result that has `followed` rightly from an earlier mistake still earns its marks.
    """

    name: str
    label: str
    found: Any
    expected: Any
    tolerance: float = 0
    unit: str = ""
    sheet: str = ""
    address: str = ""
    slip: str = ""
    followed: bool = False


@dataclass(frozen=True)
class Mark:
    """What `check` found in one file. With an `error`, the file could not be marked.

    `first_wrong` is the changed input or the step at which the work first goes wrong, and
    `changed` are all such inputs. `handout` is the student's file name in the roster.

    `grade` runs from 0 to 1. `steps` are the places where the work does not follow from the
    student's own earlier values, and `missing` the results whose cells cannot be found. `labels`
    has the workbook's own words for each name that the mark holds.

    The rest is pointed out, and does not change the mark. `typed` are the results that depend on
    no input. The wrong answers are those of `other_variant`, or the answers those of the files
    `classmates`. `made_for` names the handout that the file began as, if that was another's.
    """

    file: Path
    student: str = ""
    variant: str = ""
    results: int = 0
    wrong: tuple[Mistake, ...] = ()
    first_wrong: Mistake | None = None
    typed: tuple[str, ...] = ()
    error: str = ""
    changed: tuple[Mistake, ...] = ()
    other_variant: str = ""
    classmates: tuple[str, ...] = ()
    made_for: str = ""
    group: str = ""
    handout: str = ""
    lang: str = ""
    grade: float | None = None
    steps: tuple[Mistake, ...] = ()
    missing: tuple[str, ...] = ()
    labels: dict[str, str] = field(default_factory=dict, compare=False)

    @property
    def correct(self) -> bool:
        """Whether the inputs are the variant's and every result is within the tolerance."""
        return not (self.error or self.first_wrong)
