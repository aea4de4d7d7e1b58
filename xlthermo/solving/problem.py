"""A Solver model on a sheet, as a problem for the optimisers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlthermo.engine.trust import shown
from xlthermo.errors import InputError
from xlthermo.optimize import ConstraintState, Problem, Solution
from xlthermo.solving.sheet import (
    Sheet,
    Term,
    cells_of,
    changing_cells,
    flat,
    number,
    start_of,
    terms_of,
)
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.solver_model import Constraint, SolverModel

_COMPARISONS = ("<=", "=", ">=")
_MIRRORED = {"<=": ">=", "=": "=", ">=": "<="}


@dataclass(frozen=True)
class _Item:
    """One value of one side of a constraint: where it is among all that are read, and its name."""

    position: int
    name: str
    cell: Cell | None
    varies: bool


class Limit(NamedTuple):
    """A constraint at the answer, with the cells of its two sides.

    A side that is a number or a formula has no cell. A bound has a changing cell on the left, and
    on the right a value that no changing cell affects.
    """

    state: ConstraintState
    cell: Cell | None
    right_cell: Cell | None
    is_bound: bool = False


class SheetProblem:
    """`starts` has the changing cells as they were, and `terms` all that the model reads."""

    def __init__(self, sheet: Sheet, model: SolverModel) -> None:
        self.sheet, self.model = sheet, model
        self.starts = changing_cells(sheet, model.changing)
        self.cells = list(self.starts)
        self._index = {cell: i for i, cell in enumerate(self.cells)}
        self.objective = self._objective()
        comparisons = [number_last(c) for c in model.constraints if c.relation in _COMPARISONS]
        sides = [(c, *self._sides(c)) for c in comparisons]
        goal: list[Term] = [self.objective.area] if self.objective else []
        self.terms = list(dict.fromkeys([*goal, *(t for _, a, b in sides for t in (*a, *b))]))
        if not self.terms:
            raise InputError("the model has neither an objective nor constraints")
        sheet.verify(self.terms)
        self._read_once()
        if self.objective and not self._items[self.objective.area][0].varies:
            is_empty = self._values[self._items[self.objective.area][0].position] is None
            fault = "is empty" if is_empty else "does not depend on the changing cells"
            raise InputError(f"the objective {self.objective} {fault}")
        self._lower, self._upper = (
            np.full(len(self.cells), -np.inf),
            np.full(len(self.cells), np.inf),
        )
        self._rows: list[tuple[_Item, str, _Item]] = []
        #: What gives each stated bound, by the index of its variable and its relation.
        self._bound_by: dict[tuple[int, str], _Item] = {}
        self._trace_limits([right for _, left, right in sides if self._has_variable(left)])
        for constraint, left, right in sides:
            self._add(constraint, left, right)
        self._lefts = np.array([left.position for left, _, _ in self._rows], int)
        self._rights = np.array([right.position for _, _, right in self._rows], int)
        self._written = np.full(len(self.cells), math.nan)

    def problem(self) -> Problem:
        model, lower, upper = self.model, self._lower.copy(), self._upper.copy()
        groups = {
            kind: [self._variables(c) for c in model.constraints if c.relation == kind]
            for kind in ("int", "bin", "dif")
        }
        if model.non_negative:
            lower[np.isneginf(lower)] = 0
        if model.relaxed:
            limits = [(g, 0, 1) for g in groups["bin"]] + [(g, 1, len(g)) for g in groups["dif"]]
            for group, least, most in limits:
                lower[group] = np.maximum(lower[group], least)
                upper[group] = np.minimum(upper[group], most)
            groups = {kind: [] for kind in groups}
        known = self.sheet.structure(self.terms, self.starts, self.objective)
        return Problem(
            self._evaluate,
            np.nan_to_num([start_of(value) for value in self.starts.values()]),
            model.goal if self.objective else None,
            [relation for _, relation, _ in self._rows],
            lower,
            upper,
            sorted({i for group in groups["int"] for i in group}),
            sorted({i for group in groups["bin"] for i in group}),
            groups["dif"],
            list(map(str, self.cells)),
            [f"{left.name} {relation} {right.name}" for left, relation, right in self._rows],
            switch=known.switch,
            linear=not known.switch,
            landmarks=known.landmarks,
            residuals=partial(self._read_at, known.residuals) if known.residuals else None,
            effort=known.effort,
        )

    def start_objective(self) -> Value:
        """What the objective showed before the search, or None if the model has none."""
        return self._values[0] if self.objective else None

    def limits(self, solution: Solution) -> list[Limit]:
        """The constraints at the answer, then the bounds that the model states."""
        rows = zip(solution.constraints, self._rows, strict=True)
        limits = [Limit(state, left.cell, right.cell) for state, (left, _, right) in rows]
        for i, variable in enumerate(solution.variables):
            for state in variable.bounds:
                sides = (">=", "<=") if state.relation == "=" else (state.relation,)
                given = [self._bound_by[i, side] for side in sides if (i, side) in self._bound_by]
                if given:
                    limits.append(Limit(state, self.cells[i], given[-1].cell, is_bound=True))
        return limits

    def first_error(self) -> str:
        """Such as "Sheet1!B2 is #NUM!", if the model gives no number at the start."""
        items = (item for term in self._varying for item in self._items[term])
        values = ((item.name, self._values[item.position]) for item in items)
        return next((f"{name} is {shown(x)}" for name, x in values if math.isnan(number(x))), "")

    def held_at_zero(self, x: NDArray[np.float64]) -> list[Cell]:
        """The cells that the non-negative option stops at 0, though a constraint allows less."""
        if not self.model.non_negative:
            return []
        self._evaluate(x)
        limited = [(a, b) for a, relation, b in self._rows if relation == ">="]
        limited += [(b, a) for a, relation, b in self._rows if relation == "<="]
        below = {item.cell for item, limit in limited if self._numbers[limit.position] < 0}
        stopped = np.flatnonzero(np.isneginf(self._lower) & (x == 0))
        return [self.cells[i] for i in stopped if self.cells[i] in below]

    def write(self, x: NDArray[np.float64]) -> None:
        """Put into the sheet those of `x` that are not there yet."""
        changed = (x != self._written).nonzero()[0].tolist()
        self.sheet.write({self.cells[i]: x.item(i) for i in changed})
        self._written = x.copy()

    def _read_at(self, read: Callable[[], ArrayLike], x: NDArray[np.float64]) -> ArrayLike:
        self.write(x)
        return read()

    def _evaluate(
        self, x: NDArray[np.float64]
    ) -> tuple[float, NDArray[np.float64], NDArray[np.float64]]:
        self.write(x)
        values = flat(self.sheet.read(self._varying))
        if len(values) != self._varying_count:
            raise InputError("a constraint's formula changes its number of values")
        numbers = self._numbers
        numbers[: len(values)] = [
            value if type(value) is float else number(value) for value in values
        ]
        objective = numbers[0] if self.objective else 0.0
        return float(objective), numbers[self._lefts], numbers[self._rights]

    def _objective(self) -> Cell | None:
        if not self.model.objective:
            return None
        cells = cells_of(self.sheet, self.model.objective, "the objective")
        if cells[1:]:
            raise InputError(f"the objective must be one cell, not {self.model.objective}")
        return cells[0]

    def _sides(self, constraint: Constraint) -> tuple[list[Term], list[Term]]:
        role = f"the constraint {constraint}"
        left, right = (terms_of(self.sheet, x, role) for x in (constraint.left, constraint.right))
        return left, right

    def _read_once(self) -> None:
        """Lay all values out in one row, with those that vary first."""
        varies = dict(zip(self.terms, self.sheet.depends(self.terms, self.starts), strict=True))
        self._varying = [term for term in self.terms if varies[term]]
        ordered = [*self._varying, *(term for term in self.terms if not varies[term])]
        read = self.sheet.read(ordered)
        self._values = flat(read)
        self._numbers = np.array([number(value) for value in self._values])
        self._varying_count = sum(map(len, read[: len(self._varying)]))
        self._items: dict[Term, list[_Item]] = {}
        start = 0
        for term, values in zip(ordered, read, strict=True):
            cells = list(term.cells()) if isinstance(term, Area) else [None] * len(values)
            self._items[term] = [
                _Item(start + i, str(cell or term).replace("$", ""), cell, varies[term])
                for i, cell in enumerate(cells)
            ]
            start += len(values)

    def _has_variable(self, side: Sequence[Term]) -> bool:
        return any(item.cell in self._index for term in side for item in self._items[term])

    def _trace_limits(self, sides: Sequence[Sequence[Term]]) -> None:
        """In a range that varies, the cells that do not are bounds all the same."""
        ranges = {t for side in sides for t in side if isinstance(t, Area) and t.size > 1}
        for area in ranges.intersection(self._varying):
            each = self.sheet.depends([cell.area for cell in area.cells()], self.starts)
            items = zip(self._items[area], each, strict=True)
            self._items[area] = [replace(item, varies=varies) for item, varies in items]

    def _add(self, constraint: Constraint, left: Sequence[Term], right: Sequence[Term]) -> None:
        lefts, rights = (
            [item for term in side for item in self._items[term]] for side in (left, right)
        )
        if len(rights) not in (1, len(lefts)):
            raise InputError(
                f"the constraint {constraint} has {len(lefts)} cell(s) on the left "
                f"and {len(rights)} on the right"
            )
        for item in (*lefts, *rights):
            if not item.varies and math.isnan(self._numbers[item.position]):
                found = shown(self._values[item.position])
                raise InputError(
                    f"the constraint {constraint} needs a number, and {item.name} is {found}"
                )
        for item, limit in zip(lefts, rights * (len(lefts) // len(rights)), strict=True):
            if item.cell not in self._index or limit.varies:
                self._rows.append((item, constraint.relation, limit))
                continue
            i, bound = self._index[item.cell], self._numbers[limit.position]
            if constraint.relation != "<=" and bound > self._lower[i]:
                self._lower[i], self._bound_by[i, ">="] = bound, limit
            if constraint.relation != ">=" and bound < self._upper[i]:
                self._upper[i], self._bound_by[i, "<="] = bound, limit

    def _variables(self, constraint: Constraint) -> list[int]:
        cells = cells_of(self.sheet, constraint.left, f"the constraint {constraint}")
        for cell in cells:
            if cell not in self._index:
                raise InputError(
                    f"the constraint {constraint} is on {cell}, which is no changing cell"
                )
        return [self._index[cell] for cell in dict.fromkeys(cells)]


def number_last(constraint: Constraint) -> Constraint:
    """`-3 <= A1` as `A1 >= -3`, which is a bound."""
    if math.isnan(start_of(constraint.left)):
        return constraint
    return Constraint(constraint.right, _MIRRORED[constraint.relation], constraint.left)
