"""What Goal Seek and Solver need of a sheet, and the steps that they share."""

import contextlib
import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol

from numpy.typing import ArrayLike

from xlthermo.errors import InputError
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Area, Cell

#: Cells, or a formula with no leading "=".
Term = Area | str

#: The most cells in one reference of a model.
MAX_CELLS = 100_000


class Structure(NamedTuple):
    """What is known of a model from its formulas. `optimize.Problem` explains each part.

    `switch` is empty only if the formulas prove the model linear. `residuals` reads what the
    objective squares, as the sheet then stands.
    """

    switch: str
    landmarks: Sequence[float] = ()
    effort: float = 1.0
    residuals: Callable[[], ArrayLike] | None = None


class Sheet(Protocol):
    """A sheet of a workbook. A reference with no sheet in it lies on this one."""

    def areas(self, reference: str) -> list[Area] | None:
        """The areas that `reference` names, or None if it is a constant or a formula.

        What is neither raises an `InputError`.
        """

    def formula_cells(self, area: Area) -> list[Cell]:
        """The cells of `area` that a formula fills."""

    def merged_areas(self, area: Area) -> list[Area]:
        """The merged ranges that overlap `area`."""

    def locked_cells(self, area: Area) -> list[Cell]:
        """The cells of `area` that are locked, if their sheet is protected."""

    def depends(self, terms: Sequence[Term], cells: Collection[Cell]) -> list[bool]:
        """For each term, whether it holds any of `cells` or depends on one. True if in doubt."""

    def structure(
        self, terms: Sequence[Term], cells: Collection[Cell], objective: Cell | None
    ) -> Structure:
        """What the formulas tell of how `terms`, which include the `objective`, follow `cells`."""

    def verify(self, terms: Sequence[Term]) -> None:
        """Raise an `InputError` if the values of `terms` cannot be trusted.

        It is called before the first `write`, and again at the answer.
        """

    def write(self, values: Mapping[Cell, Value]) -> None:
        """Put values into cells. None clears a cell."""

    def read(self, terms: Sequence[Term]) -> list[list[Value]]:
        """Recalculate, and return each term's values row by row. Numbers are floats."""


def terms_of(sheet: Sheet, reference: str, role: str) -> list[Term]:
    """The areas or the formula that `reference` stands for. `role` names it in messages."""
    text = reference.strip().removeprefix("=")
    if "#REF!" in text.upper():
        raise InputError(f"{role} refers to cells that were deleted: {text}")
    if re.fullmatch(r"[-+]?\d+,\d+", text):
        raise InputError(f"{role} has a comma in {text}: write a number with a decimal point only")
    areas = sheet.areas(text)
    if areas and sum(area.size for area in areas) > MAX_CELLS:
        raise InputError(f"{role} has over {MAX_CELLS} cells, which is the limit: {text}")
    return [*areas] if areas else [text]


def cells_of(sheet: Sheet, reference: str, role: str) -> list[Cell]:
    """The cells that `reference` names."""
    areas = [term for term in terms_of(sheet, reference, role) if isinstance(term, Area)]
    if not areas:
        raise InputError(f"{role} must be a cell, a range or a name of one, not {reference!r}")
    return [cell for area in areas for cell in area.cells()]


def changing_cells(sheet: Sheet, references: Sequence[str]) -> dict[Cell, Value]:
    """The cells that may be changed, each once, with what they hold now."""
    found: dict[Cell, Value] = {}
    for reference in references:
        areas = input_areas(sheet, reference, "the changing cell")
        cells = [cell for area in areas for cell in area.cells()]
        found.update(zip(cells, flat(sheet.read(areas)), strict=True))
    for cell, value in found.items():
        if isinstance(value, str) and value.strip() and math.isnan(_typed(value)):
            raise InputError(
                f"the changing cell {cell} holds the text {value!r}, which would be lost"
            )
    return found


def input_areas(sheet: Sheet, reference: str, role: str) -> list[Area]:
    """The areas that `reference` names, if a user could type into them and lose no formula."""
    cells_of(sheet, reference, role)
    areas = sheet.areas(reference.strip().removeprefix("=")) or []
    for cell in (cell for area in areas for cell in sheet.formula_cells(area)):
        raise InputError(f"{role} {cell} holds a formula, which would be lost")
    for area in areas:
        _check_open(sheet, area, role)
    return areas


def _check_open(sheet: Sheet, area: Area, role: str) -> None:
    for merged in sheet.merged_areas(area):
        first, shared = merged.first, merged.overlap(area)
        for cell in shared.cells() if shared else ():
            if cell != first:
                raise InputError(
                    f"{role} {cell} is hidden inside the merged range {merged.address}: "
                    f"change {first.address} alone, or unmerge the range"
                )
    for cell in sheet.locked_cells(area):
        raise InputError(
            f"{role} {cell} is locked, and its sheet is protected: "
            "unprotect the sheet, or unlock the cell"
        )


def flat(values: Sequence[Sequence[Value]]) -> list[Value]:
    return [value for term in values for value in term]


def number(value: Value) -> float:
    """A value as the optimisers take it: a blank is 0, and text or an error is NaN."""
    return float(value or 0) if value is None or isinstance(value, float | int) else math.nan


def start_of(value: Value) -> float:
    """Where a changing cell starts; NaN if it holds no number."""
    return _typed(value) if isinstance(value, str) else math.nan if value is None else number(value)


@contextlib.contextmanager
def restored_on_failure(sheet: Sheet, values: Mapping[Cell, Value]) -> Iterator[None]:
    try:
        yield
    except BaseException:
        sheet.write(values)
        raise


def _typed(text: str) -> float:
    try:
        return float(text) if math.isfinite(float(text)) else math.nan
    except ValueError:
        return math.nan
