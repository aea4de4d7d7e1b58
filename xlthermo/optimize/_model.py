"""A problem in the one form that every method works on: least cost, residuals at most zero."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlthermo.errors import InputError
from xlthermo.optimize._problem import Mask, Problem, Status, Vector
from xlthermo.optimize._values import means_no_value
from xlthermo.optimize._watch import Watch

#: A constraint holds if it is broken by less than this share of the size of its terms.
TOLERANCE = 1e-9
#: A constraint binds if its slack is less than this share.
_NO_SLACK = 1e-7
#: A start beyond this size, or below its inverse, says nothing about the size of the answer.
_WILD = 1e30
#: An improvement by less than this share of the cost does not count as progress.
_REAL_GAIN = 1e-7
_MEMORY = 500_000  # numbers in the points that are kept
_NONE = np.zeros(0, dtype=bool)
_SIGNS = {"<=": 1.0, "=": 1.0, ">=": -1.0}


@dataclass(slots=True, eq=False)
class Point:
    """An evaluated point. Where the model gives an error, `cost` is infinite."""

    x: Vector
    objective: float
    cost: float
    left: Vector
    right: Vector
    residuals: Vector
    #: By how much each constraint is broken, and the size against which that is judged.
    excess: Vector
    sizes: Vector
    #: Only rounding is allowed at first, or a search would favour points that cheat a little.
    tolerance: float = 1e-14
    broken: Mask = field(init=False)
    valid: bool = field(init=False)
    feasible: bool = field(init=False)

    def __post_init__(self) -> None:
        self.broken = ~(self.excess <= self.tolerance * self.sizes) if len(self.excess) else _NONE
        self.valid = self.cost < math.inf
        self.feasible = self.valid and not np.count_nonzero(self.broken)

    @property
    def tight(self) -> Mask:
        """The constraints that hold with no slack."""
        return ~self.broken & (abs(self.residuals) <= _NO_SLACK * self.sizes)

    @property
    def outputs(self) -> Vector:
        """The cost, then the residuals."""
        outputs = np.empty(len(self.residuals) + 1)
        outputs[0], outputs[1:] = self.cost, self.residuals
        return outputs


class Ranges(NamedTuple):
    """The allowable decrease and increase, a row for each right side, bound and cost.

    That of a bound is NaN unless the bound is one of those that fix the answer.
    """

    rights: Vector
    bounds: Vector
    costs: Vector


class Prices(NamedTuple):
    """The rise of the least cost per unit allowed to each residual, and per unit of each bound.

    A linear model can also compute the `ranges` in which they hold.
    """

    rows: Vector
    bounds: Vector
    ranges: Callable[[], Ranges | None] | None = None


@dataclass(frozen=True)
class Outcome:
    """What a method concludes.

    The linear method also gives `prices`, and the sparse matrix of the `slopes` of the outputs.
    """

    status: Status
    point: Point
    method: str
    remark: str = ""
    conflicts: tuple[str, ...] = ()
    prices: Prices | None = None
    slopes: Any = None


class Stalled(Exception):
    """Unwinds a search that has long gained nothing."""


class Model:
    """Evaluates a problem, and remembers the best point that it has seen.

    A value to reach becomes one more equality, the last, and the cost is then zero.
    """

    def __init__(self, problem: Problem, watch: Watch) -> None:
        self.problem, self.watch = problem, watch
        start = np.atleast_1d(np.array(problem.start, dtype=float))
        if start.ndim != 1 or not start.size:
            raise InputError("a model needs a flat list of at least one variable")
        self.size = start.size
        self.variable_names = list(problem.variable_names) or _numbered("x", self.size)
        if len(self.variable_names) != self.size:
            raise InputError(f"there are {self.size} variables, but not as many names")
        self._read_goal_and_relations()
        self._read_domains()
        self.start = self.snapped(np.where(np.isfinite(start), start, 0.0))
        self.best: Point | None = None
        #: Makes the excesses of different constraints comparable.
        self.weights = np.ones(len(self.relations))
        self._best_rank = (math.inf, math.inf)
        #: The points asked for. Budgets count these, since a repeated one is not evaluated again.
        self.trials = 0
        #: The trial at which the best point last improved by more than `_REAL_GAIN`, and its cost.
        self._gained_at, self._gained_cost = 0, math.inf
        self._patience: Callable[[int], float] | None = None
        self._recent: dict[bytes, Point] = {}
        # A point holds x, five numbers for each constraint, and overhead worth about 100 more.
        self._most_recent = _MEMORY // (self.size + 5 * len(self.relations) + 100)

    def _read_goal_and_relations(self) -> None:
        goal = self.problem.goal
        self.relations = list(self.problem.relations)
        self.names = list(self.problem.constraint_names)
        self.names = self.names or _numbered("constraint ", len(self.relations))
        if len(self.names) != len(self.relations):
            raise InputError(f"there are {len(self.relations)} constraints, but not as many names")
        if unknown := set(self.relations) - set(_SIGNS):
            raise InputError(f"a relation must be <=, = or >=, not {min(unknown)!r}")
        if goal not in ("max", "min", None) and (isinstance(goal, str) or not np.isfinite(goal)):
            raise InputError(f"the goal must be max, min or a finite number, not {goal!r}")
        self.sense = {"min": 1.0, "max": -1.0}[goal] if isinstance(goal, str) else 0.0
        self.target = None if goal is None or isinstance(goal, str) else float(goal)
        if self.target is not None:
            self.relations.append("=")
            self.names.append(f"objective = {self.target:.15g}")
        self.signs = np.array([_SIGNS[relation] for relation in self.relations])
        self.equal = np.array([relation == "=" for relation in self.relations], dtype=bool)
        # An equation's excess is max(r, -r) of its residual r, and an inequality's max(r, 0).
        self._mirror = -1.0 * self.equal

    def _read_domains(self) -> None:
        problem = self.problem
        self.lower, self.upper = self._bounds(problem.lower), self._bounds(problem.upper)
        crossed = (self.lower > self.upper) & np.isclose(self.lower, self.upper, TOLERANCE, 0)
        self.lower[crossed] = self.upper[crossed]
        self.groups = [self._indices(group) for group in problem.all_different if len(group)]
        self.whole, self.permuted = np.zeros((2, self.size), dtype=bool)
        self.whole[self._indices(problem.integer)] = True
        self._confine(self._indices(problem.binary), 0, 1)
        for group in self.groups:
            if self.permuted[group].any() or len(set(group)) < len(group):
                raise InputError("a variable can be in one all-different group only, and only once")
            self.permuted[group] = True
            self._confine(group, 1, len(group))
        self.lower = np.where(self.whole, np.ceil(self.lower - 1e-9), self.lower) + 0.0
        self.upper = np.where(self.whole, np.floor(self.upper + 1e-9), self.upper)

    def _bounds(self, given: ArrayLike) -> Vector:
        bounds = np.array(given, dtype=float)
        if bounds.shape not in ((), (self.size,)) or np.isnan(bounds).any():
            raise InputError(f"bounds must be one number, or {self.size} numbers")
        return np.full(self.size, bounds)

    def _indices(self, given: ArrayLike) -> NDArray[np.intp]:
        indices = np.array(given, dtype=np.intp)
        if np.any((indices < 0) | (indices >= self.size)):
            raise InputError(f"the index of a variable must be from 0 to {self.size - 1}")
        return indices

    def _confine(self, indices: NDArray[np.intp], lower: int, upper: int) -> None:
        self.whole[indices] = True
        self.lower[indices] = np.maximum(self.lower[indices], lower)
        self.upper[indices] = np.minimum(self.upper[indices], upper)

    def snapped(self, x: Vector) -> Vector:
        """The nearest point within the bounds that has whole numbers and orders where it must.

        `x` may also hold a point in each row.
        """
        x = np.minimum(np.maximum(np.where(self.whole, np.rint(x), x), self.lower), self.upper)
        for group in self.groups:
            places = group[np.argsort(x[..., group], kind="stable")]
            np.put_along_axis(x, places, np.arange(1, len(group) + 1), axis=-1)
        return x

    def tame_start(self) -> Vector:
        """The start, with 0 or the nearest bound for each value of a wild size."""
        size = abs(self.start)
        return self.snapped(np.where((size < _WILD) & (size > 1 / _WILD), self.start, 0.0))

    def typical(self, x: Vector, start: Vector | None = None) -> Vector:
        """A size for each variable near `x`, which is never zero."""
        start = self.start if start is None else start
        known = np.where(start != 0, abs(start), np.minimum(self.upper - self.lower, 1.0))
        return np.where(x != 0, abs(x), np.where(known > 0, known, 1.0))

    def at(self, x: Vector) -> Point:
        """Evaluate the model."""
        self.count_trial()
        x = np.array(x, dtype=float)
        if point := self._recent.get(key := x.tobytes()):
            self.watch.check()
        else:
            self.watch.tick()
            if len(self._recent) > self._most_recent:
                self._recent.clear()
            point = self._recent[key] = self._evaluated(x)
        self._remember(point)
        return point

    def count_trial(self) -> None:
        """Count one more trial, and raise `Stalled` if that is one too many."""
        self.trials += 1
        if self._patience and self.trials - self._gained_at > self._patience(self._gained_at):
            raise Stalled

    def _evaluated(self, x: Vector) -> Point:
        objective, left, right = self._call(x)
        cost = self.sense * objective if self.sense else 0.0
        cost = cost if math.isfinite(cost) else math.inf
        if not self.relations:  # arithmetic on empty arrays would outlast a small model
            return Point(x, objective, cost, left, left, left, left, left)
        residuals = self.signs * (left - right)
        if np.count_nonzero(np.isfinite(residuals)) < len(residuals):
            cost = math.inf
        excess = np.maximum(residuals, self._mirror * residuals)
        sizes = np.maximum(abs(left), abs(right))
        return Point(x, objective, cost, left, right, residuals, excess, sizes)

    def _call(self, x: Vector) -> tuple[float, Vector, Vector]:
        count = len(self.problem.relations)
        try:
            objective, left, right = self.problem.evaluate(x.copy())
        except Exception as error:
            if not means_no_value(error):
                raise
            objective, left, right = math.nan, np.full(count, math.nan), np.full(count, math.nan)
        left, right = np.array(left, float, ndmin=1), np.array(right, float, ndmin=1)
        if not left.shape == right.shape == (count,):
            raise InputError(f"the model must give both sides of each of its {count} constraints")
        objective = (
            math.nan if objective is None or isinstance(objective, complex) else float(objective)
        )
        if self.target is None:
            return objective, left, right
        return objective, np.append(left, objective), np.append(right, self.target)

    def rank(self, point: Point) -> tuple[float, float]:
        """Orders points from best to worst: by how infeasible they are, then by cost."""
        if point.feasible:
            return 0.0, point.cost
        if not point.valid:
            return math.inf, math.inf
        return float((point.excess * point.broken) @ self.weights), point.cost

    def reweigh(self, sizes: Vector) -> None:
        """Judge the excess of each constraint against `sizes` from now on."""
        self.weights = 1 / np.where((sizes > 1e-300) & (sizes < 1e300), sizes, 1.0)
        if self.best:
            self._best_rank = self.rank(self.best)

    def _remember(self, point: Point) -> None:
        best_excess, best_cost = self._best_rank
        if not best_excess and point.cost >= best_cost:
            return  # the usual case, quickly
        rank = self.rank(point)
        if rank < self._best_rank and self.allows(point.x):
            self.best, self._best_rank = point, rank
            if self.sense and point.feasible:
                self.watch.best = point.objective
                if point.cost + _REAL_GAIN * abs(point.cost) < self._gained_cost:
                    self._gained_at, self._gained_cost = self.trials, point.cost

    @contextmanager
    def until_stalled(self, trials: float, times: float = 0.0) -> Iterator[None]:
        """Leave the block once the best feasible point has stood for so many `trials`.

        It must also have stood `times` as long as it took to find.
        """
        began = self.trials

        def patience(gained_at: int) -> float:
            if self._gained_cost == math.inf:
                return math.inf
            return max(trials, times * gained_at) + max(began - gained_at, 0)

        self._patience = patience
        try:
            with suppress(Stalled):
                yield
        finally:
            self._patience = None

    def prefer(self, point: Point) -> None:
        """Make a feasible `point` the best one, whatever its cost."""
        if point.feasible:
            self.best, self._best_rank = point, self.rank(point)

    @property
    def idle_trials(self) -> int:
        """The trials since the best feasible point last improved."""
        return self.trials - self._gained_at

    def allows(self, x: Vector) -> bool:
        """Whether `x` is within the bounds, whole and all different where it must be."""
        inside = np.all((self.lower <= x) & (x <= self.upper))
        return bool(inside and np.array_equal(x, self.snapped(x)))

    def with_terms(self, point: Point, terms: Vector) -> Point:
        """`point`, with its constraints also judged against the size of the terms inside them."""
        point = replace(point, sizes=np.fmax(point.sizes, terms), tolerance=TOLERANCE)
        self._remember(point)
        return point

    def measured(self, point: Point) -> Point:
        """`point` with the size of its terms, as nudging each variable reveals them.

        In `a - b = 0` both sides are near zero, and only `a` and `b` tell what rounding can do.
        Of two opposite nudges the smaller effect counts, so that a jump does not.
        """
        if not point.valid or not self.relations:
            return point
        terms = np.zeros(len(self.relations))
        sizes = np.maximum(abs(point.x), np.minimum(1e-3 * self.typical(np.zeros(self.size)), 1))
        for j in np.flatnonzero(~self.permuted):
            step, gain = (1.0, 1e-4 * abs(point.x[j])) if self.whole[j] else (1e-4 * sizes[j], 1e4)
            changes = []
            for value in (point.x[j] - step, point.x[j] + step):
                if self.lower[j] <= value <= self.upper[j]:
                    nudged = self.at(np.where(np.arange(self.size) == j, value, point.x))
                    changes += [abs(nudged.residuals - point.residuals)] if nudged.valid else []
            if changes:
                terms += gain * np.min(changes, axis=0)
        return self.with_terms(point, terms)


def _numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, count + 1)]
