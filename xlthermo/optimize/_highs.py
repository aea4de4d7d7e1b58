"""A linear programme, and HiGHS to solve it."""

import threading
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, Self

import highspy
import numpy as np
from scipy import sparse

from xlthermo.optimize._model import Prices, Ranges
from xlthermo.optimize._problem import Mask, Vector
from xlthermo.optimize._watch import Watch

_VERDICTS: dict[str, Any] = {
    "kOptimal": "optimal",
    "kTimeLimit": "stopped",
    "kInterrupt": "stopped",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
}
#: People type a number of this size or more to mean "no limit".
_NO_LIMIT = 1e19
_SCALING_PASSES = 60
#: With fewer variables, HiGHS's search for a first feasible point takes longer than the rest.
_SMALL = 200
#: A row or a column is rescaled only if it is further from 1 than 2 to this power.
_WELL_SCALED = 10
#: A sum that is below this share of its terms is what rounding leaves of 0.
_ROUNDING = 1e-14


@dataclass(frozen=True)
class Answer:
    """Only an optimum with no whole numbers has `prices`."""

    verdict: Literal["optimal", "stopped", "infeasible", "unbounded", "unclear"]
    x: Vector | None = None
    prices: Prices | None = None


@dataclass(frozen=True)
class Programme:
    """Least `costs @ x` with `matrix @ x` at most `right`, or equal to it where `equal`."""

    costs: Vector
    matrix: Any
    right: Vector
    equal: Mask
    lower: Vector
    upper: Vector
    whole: Mask

    def with_rows(self, keep: Mask) -> Self:
        return replace(
            self, matrix=self.matrix[keep], right=self.right[keep], equal=self.equal[keep]
        )

    def without_costs(self) -> Self:
        return replace(self, costs=np.zeros_like(self.costs))

    def with_cost_below(self, most: float) -> Self:
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, sparse.csr_array(self.costs[None])], format="csr"),
            right=np.append(self.right, most),
            equal=np.append(self.equal, False),
        )

    def relaxed(self) -> Self:
        return replace(self, whole=np.zeros_like(self.whole))

    def with_fixed_whole_numbers(self, x: Vector, residuals: Vector) -> Self:
        """The right sides follow from the `residuals` at `x`, which no huge term has blurred."""
        matrix = self.matrix @ sparse.diags_array(1.0 * ~self.whole)
        lower, upper = (np.where(self.whole, x, end) for end in (self.lower, self.upper))
        right = matrix @ x - residuals
        right[abs(right) < _ROUNDING * (abs(matrix) @ abs(x))] = 0
        return replace(self.relaxed(), matrix=matrix, right=right, lower=lower, upper=upper)

    def rays(self) -> Self:
        """The programme of the directions in which no limit is ever met."""
        units = self._scales()[1]
        return replace(
            self.relaxed(),
            right=np.zeros_like(self.right),
            lower=np.where(np.isfinite(self.lower), 0.0, -units),
            upper=np.where(np.isfinite(self.upper), 0.0, units),
        )

    def nearest(self, start: Vector) -> Self:
        """The programme of the least total move from `start`."""
        identity, ones = sparse.eye_array(len(start)), np.ones(len(start))
        units = self._scales()[1]
        blocks = [[self.matrix, None], [identity, -identity], [-identity, -identity]]
        return replace(
            self,
            costs=np.concatenate([0 * ones, 1 / units]),
            matrix=sparse.block_array(blocks, format="csr"),
            right=np.concatenate([self.right, start, -start]),
            equal=np.concatenate([self.equal, ones < 0, ones < 0]),
            lower=np.concatenate([self.lower, 0 * ones]),
            upper=np.concatenate([self.upper, np.inf * ones]),
            whole=np.concatenate([self.whole, ones < 0]),
        )

    def elastic(self, soft: Mask) -> Self:
        """The programme of least total excess over the `soft` rows."""
        give = sparse.diags_array(1 / self._scales()[0]).tocsc()
        slack = sparse.hstack([-give[:, soft], give[:, soft & self.equal]])
        ones = np.ones(slack.shape[1])
        return replace(
            self,
            costs=np.concatenate([0 * self.costs, ones]),
            matrix=sparse.hstack([self.matrix, slack], format="csr"),
            lower=np.concatenate([self.lower, 0 * ones]),
            upper=np.concatenate([self.upper, np.inf * ones]),
            whole=np.concatenate([self.whole, ones < 0]),
        )

    def solve(
        self,
        seconds: float,
        *,
        strict: bool = False,
        rescale: bool = True,
        watch: Watch | None = None,
    ) -> Answer:
        """`strict` asks for the least tolerances that HiGHS has. A `watch` can cancel the run.

        Numbers that are near 1 already need no `rescale`.
        """
        rows, columns = self._scales() if rescale else map(np.ones, self.matrix.shape)
        costs = self.costs * columns
        unit = _power_of_two(np.log2(abs(costs[costs != 0])).mean()) if costs.any() else 1.0
        scaled = replace(
            self,
            costs=costs / unit,
            matrix=sparse.diags_array(rows) @ self.matrix @ sparse.diags_array(columns),
            right=self.right * rows,
            lower=self.lower / columns,
            upper=self.upper / columns,
        )
        options = {"time_limit": max(seconds, 0.01), "mip_rel_gap": 0.0}
        if len(costs) < _SMALL:
            options |= {"mip_heuristic_run_feasibility_jump": False}
        if strict:
            options |= {"primal_feasibility_tolerance": 1e-10}
        highs = _loaded(scaled, {**options, "presolve": "off" if strict else "choose"})
        if highs is None:
            return Answer("unclear")
        _run(highs, watch)
        verdict = _VERDICTS.get(highs.getModelStatus().name, "unclear")
        is_feasible = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        if verdict != "optimal" and not (verdict == "stopped" and is_feasible):
            return Answer(verdict)
        found = highs.getSolution()
        x = np.clip(np.array(found.col_value) * columns, self.lower, self.upper)
        x = np.where(self.whole, np.round(x), x) + 0.0
        if self.whole.any() or verdict != "optimal":
            return Answer(verdict, x)
        prices = Prices(
            np.array(found.row_dual) * rows * unit,
            np.array(found.col_dual) / columns * unit,
            partial(_ranges, highs, scaled, (1 / rows, columns, unit / columns)),
        )
        return Answer(verdict, x, prices)

    def _scales(self) -> tuple[Vector, Vector]:
        """Powers of two for the rows and the columns that bring the numbers near 1.

        HiGHS scales too, but only after it has dropped every coefficient below 1e-9.
        """
        entries = self.matrix.tocoo()
        logs, (row, column) = np.log2(abs(entries.data)), entries.coords
        height, width = self.matrix.shape
        # Right sides and bounds anchor the scale. The huge ones stand for "no limit".
        right, right_count = _logs(self.right)
        (low, low_count), (high, high_count) = _logs(self.lower), _logs(self.upper)
        in_row = np.maximum(np.bincount(row, minlength=height) + right_count, 1)
        in_column = np.maximum(np.bincount(column, minlength=width) + low_count + high_count, 1)
        rows, columns = np.zeros(height), np.zeros(width)
        for _ in range(_SCALING_PASSES):
            rows = -(np.bincount(row, logs + columns[column], height) + right) / in_row
            columns = (low + high - np.bincount(column, logs + rows[row], width)) / in_column
            columns[self.whole] = 0
        return _power_of_two(rows), _power_of_two(columns)


def _loaded(programme: Programme, options: dict[str, Any]) -> Any:
    """HiGHS with the programme in it, or None if it refuses the numbers."""
    matrix, lp = programme.matrix.tocsc(), highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = programme.costs, programme.lower, programme.upper
    lp.row_lower_ = np.where(programme.equal, programme.right, -np.inf)
    lp.row_upper_ = programme.right
    stored = lp.a_matrix_
    stored.start_, stored.index_, stored.value_ = matrix.indptr, matrix.indices, matrix.data
    if programme.whole.any():
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger if x else kinds.kContinuous for x in programme.whole]
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    return None if highs.passModel(lp) == highspy.HighsStatus.kError else highs


def _run(highs: Any, watch: Watch | None) -> None:
    """Run HiGHS, and let `watch` report progress and cancel meanwhile."""
    caller = threading.get_ident()
    raised: list[BaseException] = []

    def poll(event: Any) -> None:
        # A report may talk to Excel, which only the caller's thread can do. An exception cannot
        # pass through HiGHS, so it waits until HiGHS has stopped.
        try:
            if watch and threading.get_ident() == caller and (raised or watch.is_over()):
                event.interrupt()
        except BaseException as error:
            raised.append(error)
            event.interrupt()

    if watch:
        highs.cbMipInterrupt.subscribe(poll)
        highs.cbSimplexInterrupt.subscribe(poll)
    highs.run()
    if raised:
        raise raised[0]


def _ranges(highs: Any, programme: Programme, units: tuple[Vector, ...]) -> Ranges | None:
    """How far each number of a solved programme can move before another corner is the optimum.

    HiGHS ranges the limits that hold the corner and the costs of the variables that they fix,
    which it calls basic. The rest follows from the slacks and the reduced costs. `units` turn the
    scaled right sides, bounds and costs back into the user's.
    """
    found, basis = highs.getSolution(), highs.getBasis()
    x, reduced = np.array(found.col_value), np.array(found.col_dual)
    loose, basic = (
        np.array([each == highspy.HighsBasisStatus.kBasic for each in statuses], dtype=bool)
        for statuses in (basis.row_status, basis.col_status)
    )
    slack = np.maximum(programme.right - np.array(found.row_value), 0)
    rights = np.column_stack([slack, np.full(len(slack), np.inf)])
    rights[programme.equal] = 0
    bounds = np.full((len(x), 2), np.inf)
    # A variable on a bound leaves it once its cost has moved by its reduced cost.
    costs = np.column_stack(
        [
            np.where(x < programme.upper, abs(reduced), np.inf),
            np.where(x > programme.lower, abs(reduced), np.inf),
        ]
    )
    if basic.any() or programme.matrix.nnz:
        status, ranging = highs.getRanging()
        if status == highspy.HighsStatus.kError:
            return None
        rights[~loose] = _room(ranging, "row_bound", programme.right)[~loose]
        bounds = _room(ranging, "col_bound", x)
        costs[basic] = _room(ranging, "col_cost", programme.costs)[basic]
    bounds[basic] = np.nan
    scaled = zip((rights, bounds, costs), units, strict=True)
    return Ranges(*(room * unit[:, None] for room, unit in scaled))


def _room(ranging: Any, what: str, values: Vector) -> Vector:
    """The allowable decrease and increase of each of `values`, from the ends that HiGHS gives."""
    low, high = (
        np.array(getattr(ranging, f"{what}_{side}").value_)[: len(values)] for side in ("dn", "up")
    )
    room = np.column_stack([values - low, high - values])
    return np.where(room > _ROUNDING * abs(values)[:, None], room, 0.0)


def _logs(values: Vector) -> tuple[Vector, Vector]:
    telling = (values != 0) & (abs(values) < _NO_LIMIT)
    return np.log2(np.where(telling, abs(values), 1.0)), telling.astype(float)


def _power_of_two(exponent: Any) -> Any:
    """A factor that is near 1 anyway is left out, so that whole coefficients stay whole."""
    return np.exp2(np.where(abs(exponent) > _WELL_SCALED, np.round(exponent), 0.0))
