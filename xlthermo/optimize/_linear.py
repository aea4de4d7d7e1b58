"""Solving a linear model, and confirming each verdict on the model itself."""

import numpy as np
from scipy import sparse

from xlthermo.optimize._big_m import BigM
from xlthermo.optimize._highs import Answer, Programme
from xlthermo.optimize._linearity import Linear
from xlthermo.optimize._model import TOLERANCE, Model, Outcome, Point
from xlthermo.optimize._problem import Mask, Vector
from xlthermo.optimize._watch import Stop

_MOST_CONFLICT_TRIALS = 150
#: The shares of the terms of its rows, and of the usual variable, that add to a variable's size.
_INHERITED, _USUAL = 1e-3, 1e-5
#: The share of a whole number that counts as its size.
_WHOLE = 1e-4
#: The Ms that are tried for a first feasible point, as multiples of the row's least coefficient.
_MODEST_MS = (1e3, 1e6, 1e9)
#: Costs that differ by less than this share of their terms are the same to HiGHS.
_SAME_COST = 1e-6
#: The most seconds for a programme that only prepares or explains the answer.
_SIDE_SECONDS = 10


class _NotConfirmed(Exception):
    """The model differs from its linear form at a point that matters."""


def solve_linear(model: Model, linear: Linear) -> Outcome | None:
    """The outcome, or None if the model proves not to be linear after all."""
    try:
        return _Run(model, linear).outcome()
    except _NotConfirmed:
        return None


class _Run:
    def __init__(self, model: Model, linear: Linear) -> None:
        self.model, self.linear = model, linear
        self.method = "mixed-integer linear" if model.whole.any() else "linear"
        # A variable that has no effect keeps its value.
        self._idle = idle = (abs(linear.matrix).sum(axis=0) == 0) & ~model.permuted
        self.programme = Programme(
            linear.matrix[[0]].toarray().ravel(),
            linear.matrix[1:],
            -linear.constants[1:],
            model.equal,
            np.where(idle, 0.0, model.lower),
            np.where(idle, 0.0, model.upper),
            model.whole,
        )
        for group in model.groups:
            self.programme = _with_all_different(self.programme, group.tolist())
        #: The rows that are the user's constraints.
        self.stated = np.arange(len(self.programme.right)) < len(model.relations)
        self.big = BigM(self.programme)
        self._magnitudes = abs(self.big.rest[self.stated][:, : model.size])
        self._magnitudes.eliminate_zeros()
        #: A feasible point against which to check the verdict.
        self.known: Point | None = None

    def outcome(self) -> Outcome:
        self._shrink_big_m()
        programme = self.programme
        if not self.model.sense and not programme.whole.any():
            programme = programme.nearest(self._anchor())
        for strict in (False, True):
            answer = self._solve(programme, strict=strict)
            if answer.x is None and (answer.verdict != "infeasible" or not self.known):
                return self._without_optimum()
            if answer.x is not None and (outcome := self._optimum(answer, answer.x)):
                return outcome
        if self.known:
            return Outcome("best found", self.known, self.method)
        raise _NotConfirmed

    def _anchor(self) -> Vector:
        """The start, unless it is so far out that the constants would be lost in its rounding."""
        start, constants = np.where(self._idle, 0.0, self.model.start), abs(self.linear.constants)
        blurred = (constants > 0) & ~(self.linear.terms(start) < 1e7 * constants)
        return np.zeros_like(start) if blurred.any() or abs(start).max() > 1e15 else start

    def _shrink_big_m(self) -> None:
        """A trial with a modest M gives a feasible point, whose cost shows what M is enough."""
        big, watch = self.big, self.model.watch
        for cap in _MODEST_MS if len(big.rows) else ():
            watch.check()
            trial = big.capped(cap * big.units)
            x = trial.solve(min(watch.remaining / 4, _SIDE_SECONDS), watch=watch).x
            if x is not None and (point := self._refitted(x)).feasible:
                self.known = point
                self.programme = big.shrunk(point.cost - self.linear.constants[0], watch)
                return

    def _solve(self, programme: Programme, *, strict: bool = False) -> Answer:
        watch = self.model.watch
        watch.check()
        answer = programme.solve(watch.remaining, strict=strict, watch=watch)
        if answer.verdict == "stopped":
            watch.stopped = watch.stopped or "time limit"
            if answer.x is None:
                raise Stop
        return answer

    def _confirmed(self, x: Vector) -> Point:
        """The model's own point at `x`, which the linear form must have predicted."""
        x = x[: self.model.size]
        with self.model.watch.overtime():
            point = self.model.at(np.where(self._idle, self.model.start, x))
        if not self.linear.reproduces(point):
            raise _NotConfirmed
        # What the linear form misses is the rounding of terms that cancel inside a cell.
        hidden = 2 * self.linear.misfit(point)[1:] / TOLERANCE
        return self.model.with_terms(point, self._magnitudes @ self._sizes(x) + hidden)

    def _sizes(self, x: Vector) -> Vector:
        """The size by which each variable counts among the terms of a constraint.

        HiGHS computes a variable from a row in which it stands, and leaves it the rounding of
        that row's terms. So one that should be 0 comes out as 1e-13, and its own size says
        nothing. Whole numbers are exact, and count for little: a huge one must not excuse a 1.
        """
        entries, whole = self._magnitudes.tocoo(), self.model.whole
        row, column = entries.coords
        inherited = np.zeros(len(x))
        np.maximum.at(inherited, column, (self._magnitudes @ abs(x))[row] / entries.data)
        usual = np.median(abs(x[x != 0])) if x.any() else 0.0
        rounded = _INHERITED * np.minimum(inherited, abs(x).max()) + _USUAL * usual
        return np.where(whole, _WHOLE * np.maximum(abs(x), 1), abs(x) + rounded)

    def _refitted(self, x: Vector) -> Point:
        """The point `x`, with the other variables fitted again to its rounded whole numbers."""
        point, whole = self._confirmed(x), self.model.whole
        has_dust = np.any((x != 0) & (abs(x) < TOLERANCE * abs(x).max()))
        is_clean = point.feasible and not has_dust and not len(self.big.rows)
        if whole.all() or not whole.any() or is_clean:
            return point
        rest = self.programme.with_rows(self.stated).with_fixed_whole_numbers(x, point.residuals)
        refit = rest.solve(_SIDE_SECONDS, strict=True).x
        return point if refit is None else self._confirmed(refit)

    def _optimum(self, answer: Answer, x: Vector) -> Outcome | None:
        point = self._refitted(x)
        if not point.feasible:
            return None
        costs, x = self.programme.costs[: len(point.x)], x[: len(point.x)]
        margin = _SAME_COST * abs(costs) @ abs(x)
        if self.known and self.known.cost < point.cost - margin:
            return Outcome("best found", self.known, self.method)
        if answer.verdict != "optimal" or costs @ (point.x - x) > margin:
            return Outcome("best found", point, self.method)
        prices = answer.prices if self.model.sense else None
        return Outcome("optimal", point, self.method, prices=prices, slopes=self.linear.matrix)

    def _without_optimum(self) -> Outcome:
        """HiGHS does not always tell infeasible from unbounded, so each is shown by a point."""
        programme = self.programme
        inside = self._solve(programme.without_costs()).x
        if inside is None:
            return self._infeasible()
        point = self._confirmed(inside)
        ray = self._solve(programme.rays()).x
        if ray is None or not programme.costs @ ray < -1e-9 * abs(programme.costs) @ abs(ray):
            raise _NotConfirmed
        for far in (1e6, 1e12):
            step = far * max(abs(inside).max(), 1.0) / abs(ray).max()
            if not self._confirmed(inside + step * ray).feasible:
                raise _NotConfirmed
        name = self.model.variable_names[int(np.argmax(abs(ray[: self.model.size])))]
        return Outcome("unbounded", point, self.method, f"nothing holds {name} back")

    def _infeasible(self) -> Outcome:
        programme, model = self.programme, self.model
        nearest = self._solve(programme.elastic(self.stated))
        if nearest.x is None:
            point = self._confirmed(model.snapped(self.linear.base.x))
            return Outcome("infeasible", point, self.method, conflicts=("all different",))
        point = self._confirmed(nearest.x)
        if point.feasible:
            raise _NotConfirmed
        suspects = self.stated if nearest.prices is None else nearest.prices.rows != 0
        conflict = self._smallest_conflict(suspects)[self.stated]
        if conflict.all() and len(conflict) > _MOST_CONFLICT_TRIALS:
            conflict = point.broken
        names = tuple(model.names[i] for i in np.flatnonzero(conflict))
        return Outcome("infeasible", point, self.method, conflicts=names)

    def _smallest_conflict(self, suspects: Mask) -> Mask:
        """Drop each suspect in turn, for good if the others still cannot hold together."""
        programme, watch = self.programme.without_costs(), self.model.watch
        suspects = suspects.copy()
        deadline = watch.seconds + min(watch.remaining, _SIDE_SECONDS)
        if suspects.sum() <= _MOST_CONFLICT_TRIALS:
            for row in np.flatnonzero(suspects):
                if watch.seconds < deadline:
                    suspects[row] = False
                    rest = programme.with_rows(suspects | ~self.stated)
                    suspects[row] = rest.solve(deadline - watch.seconds).verdict != "infeasible"
        return suspects


def _with_all_different(programme: Programme, group: list[int]) -> Programme:
    """Adds a binary for each pair of a variable and a value, and assigns them one to one."""
    n, width = len(group), len(programme.costs)
    identity, ones = sparse.eye_array(n), np.ones((1, n))
    chosen = sparse.eye_array(width, format="csr")[group]
    matrix = sparse.block_array(
        [
            [programme.matrix, None],
            [-chosen, sparse.kron(identity, np.arange(1.0, n + 1)[None])],
            [None, sparse.kron(identity, ones)],
            [None, sparse.kron(ones, identity)],
        ],
        format="csr",
    )
    matrix.eliminate_zeros()
    return Programme(
        np.concatenate([programme.costs, np.zeros(n * n)]),
        matrix,
        np.concatenate([programme.right, np.zeros(n), np.ones(2 * n)]),
        np.concatenate([programme.equal, np.ones(3 * n, dtype=bool)]),
        np.concatenate([programme.lower, np.zeros(n * n)]),
        np.concatenate([programme.upper, np.ones(n * n)]),
        np.concatenate([programme.whole, np.ones(n * n, dtype=bool)]),
    )
