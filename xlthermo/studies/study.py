"""What every kind of study has: a question that can be run, and a result that can be shown."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

from xlthermo.functions import CellError
from xlthermo.studies.model import Model
from xlthermo.studies.page import Page
from xlthermo.studies.statement import Line
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Cell


class Result(ABC):
    """What a study found."""

    #: What the user may not expect, each a sentence with no capital and no full stop.
    warnings: Sequence[str]

    @property
    def changes(self) -> Mapping[Cell, float]:
        """The new values that the study leaves in the user's cells. Most leave none."""
        return {}

    @property
    def failure(self) -> str:
        """Why the study has no result at all; empty if it has one."""
        return ""

    @abstractmethod
    def lines(self) -> list[str]:
        """A short report in words."""

    @abstractmethod
    def as_dict(self) -> dict[str, Any]:
        """Everything, for JSON, keyed by the references as they were typed."""

    @abstractmethod
    def pages(self, model: Model, names: Sequence[str]) -> list[Page]:
        """The sheets, under `names`. `model` is the one on which the study has just run."""


class Study(ABC):
    """A question to a model. Each kind is a frozen dataclass of references and settings."""

    #: The usual names of its sheets. The first also names the kind in a saved workbook.
    sheet_names: ClassVar[tuple[str, ...]]
    #: Whether its result has `changes`. When a workbook is refreshed, such studies go first.
    changes_model: ClassVar[bool] = False

    @abstractmethod
    def run(self, model: Model) -> Result:
        """Run the study. Afterwards the model is as it was, but for the result's `changes`."""

    @classmethod
    @abstractmethod
    def from_lines(cls, lines: Sequence[Line]) -> Self:
        """The study that a sheet states in `lines`."""


def for_json(value: Value) -> float | str | bool | None:
    """A cell's value as JSON can hold it. An error, or a number that is not finite, is null."""
    if isinstance(value, CellError) or (isinstance(value, float) and value - value != 0):
        return None
    return value


def aligned(rows: Sequence[Sequence[str]], *, left: Sequence[int] = ()) -> list[str]:
    """Rows of text as the lines of a table. The columns in `left` are flush left."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.ljust if i in left else str.rjust for i in range(len(widths))]
    cells = (
        (pad(x, width) for pad, x, width in zip(pads, row, widths, strict=True)) for row in rows
    )
    return [("  " + "  ".join(row)).rstrip() for row in cells]
