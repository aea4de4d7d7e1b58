"""Goal Seek, for one cell or row by row."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from xlthermo.errors import InputError, NoSolutionError
from xlthermo.optimize import Progress, StoppedError, goal_seek
from xlthermo.solving.sheet import (
    Sheet,
    Term,
    cells_of,
    changing_cells,
    flat,
    number,
    restored_on_failure,
    start_of,
    terms_of,
)
from xlthermo.xlsx.addresses import Area, Cell

_MOST_SWEEPS = 200
_PATIENCE = 6  # sweeps in which the steps must have become smaller
_SETTLED = 1e-14
_ROWS_SHOWN = 20


class Root(NamedTuple):
    """`cell` has reached `value`, aiming at `target`, with `x` in the cell `by`."""

    cell: Cell
    value: float
    target: float
    by: Cell
    x: float


@dataclass(frozen=True)
class Sought:
    """The roots that were found; or, if the search was `stopped`, the nearest points so far."""

    rows: list[Root]
    evaluations: int
    seconds: float
    stopped: str | None = None

    @property
    def values(self) -> dict[Cell, float]:
        """The new values of the changing cells."""
        return {row.by: row.x for row in self.rows}

    def lines(self) -> list[str]:
        """The report in words."""
        lines = [
            f"{row.by} = {row.x:.15g} gives {row.cell} = {row.value:.15g}"
            for row in self.rows[:_ROWS_SHOWN]
        ]
        if (rest := len(self.rows) - _ROWS_SHOWN) > 0:
            lines.append(f"and {rest} more rows")
        if self.stopped:
            lines.insert(0, f"Stopped ({self.stopped}): these are only the nearest points so far")
        return lines

    def as_dict(self) -> dict[str, Any]:
        """The report for JSON."""
        return {
            "status": "stopped" if self.stopped else "solved",
            "changing": {str(cell): x for cell, x in self.values.items()},
            "rows": [
                row._asdict() | {"cell": str(row.cell), "by": str(row.by)} for row in self.rows
            ],
            "evaluations": self.evaluations,
            "seconds": self.seconds,
        }


def seek(
    sheet: Sheet,
    cell: str,
    to: str | float,
    by: str,
    *,
    lower: str | float | None = None,
    upper: str | float | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], bool | None] | None = None,
    keep_nearest: bool = False,
) -> Sought:
    """Bring `cell` to the value `to` by changing `by`, and leave the answer in the sheet.

    `cell` and `by` may be ranges of equal length. `to` and the bounds are numbers, cells, or
    ranges of that length. Without a root in every row, the cells are restored and
    `NoSolutionError` is raised. But with `keep_nearest`, a search that `progress` cancels leaves
    the nearest points so far in the sheet, and returns the rows that it has come to.
    """
    cells, starts = cells_of(sheet, cell, "the cell to set"), changing_cells(sheet, [by])
    if len(cells) != len(starts):
        raise InputError(
            f"{cell} has {len(cells)} cell(s) and {by} has {len(starts)}: give as many of each"
        )
    target = _Column(sheet, "the target", to, len(cells))
    least = _Column(sheet, "the lower bound", -math.inf if lower is None else lower, len(cells))
    most = _Column(sheet, "the upper bound", math.inf if upper is None else upper, len(cells))
    watched = [*(item.area for item in cells), *target.terms, *least.terms, *most.terms]
    sheet.verify(watched)
    for item, depends in zip(cells, sheet.depends(watched, starts), strict=False):
        if not depends:
            raise InputError(f"{item} does not depend on {by}")
    targets = target.each() if any(sheet.depends(target.terms, starts)) else target.numbers()
    columns = zip(cells, starts, targets, least.numbers(), most.numbers(), strict=True)
    rows = [_Equation(*column, x=start_of(starts[column[1]])) for column in columns]
    search = _Search(sheet, time_limit, progress)
    stopped = None
    with restored_on_failure(sheet, starts):
        try:
            search.run(rows)
        except StoppedError as error:
            rows, stopped = [row for row in rows if row.reached], error.reason
            if not (keep_nearest and stopped == "cancelled" and rows):
                raise
            sheet.write(starts | {row.by: row.x for row in rows})
        sheet.verify(watched)
    roots = [Root(row.cell, *search.read(row), row.by, row.x) for row in rows]
    return Sought(roots, search.evaluations, search.seconds, stopped)


class _Column:
    """One number, or one for each of `count` rows: given as such, or by the sheet's `terms`."""

    def __init__(self, sheet: Sheet, role: str, given: str | float, count: int) -> None:
        self.sheet, self.role, self.given, self.count = sheet, role, given, count
        self.terms = terms_of(sheet, given, role) if isinstance(given, str) else []

    def numbers(self) -> list[float]:
        values = self._values() if self.terms else [float(self.given)]
        if not all(type(value) is float for value in values):
            raise InputError(f"{self.role} must be a number, and {self.given} is not")
        return list(map(number, values)) * (self.count // len(values))

    def each(self) -> list[Term]:
        """What to read for each row."""
        size, first = len(self._values()), self.terms[0]
        if isinstance(first, str) and size > 1:
            return [f"INDEX({first},{index + 1})" for index in range(size)]
        areas = [term for term in self.terms if isinstance(term, Area)]
        terms: list[Term] = [cell.area for area in areas for cell in area.cells()]
        return (terms or self.terms) * (self.count // size)

    def _values(self) -> list[Any]:
        values = flat(self.sheet.read(self.terms))
        if len(values) not in (1, self.count):
            raise InputError(f"{self.role} has {len(values)} values for {self.count} row(s)")
        return values


@dataclass
class _Equation:
    """A `target` that is no number moves with the changing cells. `reached` is the last reading."""

    cell: Cell
    by: Cell
    target: float | Term
    lower: float
    upper: float
    x: float
    reached: tuple[float, float] | None = None


class _Search:
    """Seeks each row in turn, and again where a later row has disturbed it."""

    def __init__(
        self,
        sheet: Sheet,
        time_limit: float | None,
        progress: Callable[[Progress], bool | None] | None,
    ) -> None:
        self.sheet, self.time_limit, self.progress = sheet, time_limit, progress
        self.evaluations = 0
        self.started = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def run(self, rows: list[_Equation]) -> None:
        pending, steps = rows, []
        for _ in range(_MOST_SWEEPS):
            count = len(pending)
            steps.append(
                max(self.seek(row, f"row {i} of {count}") for i, row in enumerate(pending, 1))
            )
            pending = [row for row in rows if self.read(row) != row.reached]
            readable = not any(math.isnan(sum(self.read(row))) for row in pending)
            if not pending or (steps[-1] <= _SETTLED and readable):
                return
            if len(steps) > max(_PATIENCE, len(rows)) and steps[-1] > 0.99 * steps[-_PATIENCE]:
                break
        raise NoSolutionError(
            f"the rows depend on each other and do not settle, first {pending[0].cell}; "
            "solve them together with Solver"
        )

    def read(self, row: _Equation) -> tuple[float, float]:
        """The value and the target."""
        if isinstance(row.target, float):
            return number(self.sheet.read([row.cell.area])[0][0]), row.target
        value, target = flat(self.sheet.read([row.cell.area, row.target]))
        return number(value), number(target)

    def seek(self, row: _Equation, stage: str) -> float:
        """Solve one row. The result is the share by which its changing cell moved."""

        def function(x: float) -> float:
            self.evaluations += 1
            self.sheet.write({row.by: float(x)})
            value, target = self.read(row)
            return value if isinstance(row.target, float) else value - target

        def report(_: Progress) -> bool | None:
            now = Progress(stage, self.evaluations, self.seconds, None)
            return self.progress(now) if self.progress else None

        limit = self.time_limit
        if limit is not None and limit > 0:
            limit = max(limit - self.seconds, 1e-9)
        target = row.target if isinstance(row.target, float) else 0.0
        try:
            root = goal_seek(
                function,
                target,
                row.x,
                lower=row.lower,
                upper=row.upper,
                time_limit=limit,
                progress=report,
            )
        except StoppedError as error:
            if error.nearest:
                row.x, row.reached = error.nearest.x, (error.nearest.value, target)
            error.args = (f"{row.cell} by {row.by}: {error}",)
            raise
        except NoSolutionError as error:
            raise NoSolutionError(f"{row.cell} by {row.by}: {error}") from error
        before, row.x = row.x, float(root.x)
        self.sheet.write({row.by: row.x})
        row.reached = self.read(row)
        step = abs(row.x - before) / (max(abs(row.x), abs(before)) or 1)
        return 1.0 if math.isnan(step) else step
