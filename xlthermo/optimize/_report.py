"""The `Solution` that a method's outcome amounts to, with its sensitivity."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from xlthermo.optimize._model import TOLERANCE, Model, Outcome, Prices, Ranges
from xlthermo.optimize._problem import ConstraintState, Solution, VariableState
from xlthermo.optimize._watch import Stop

if TYPE_CHECKING:
    from xlthermo.optimize._freedom import Freedom
    from xlthermo.optimize._uniqueness import Spans

_NAMES_SHOWN = 8
_FOUND = ("optimal", "locally optimal", "best found")


def report(model: Model, outcome: Outcome, *, sensitivity: bool) -> Solution:
    """`sensitivity` adds prices, ranges and freedom to an answer that has no whole numbers."""
    point, watch = outcome.point, model.watch
    if outcome.status in ("infeasible", "stopped") and not outcome.conflicts:
        outcome = replace(outcome, conflicts=_marked(model.names, point.broken))
    stopped = watch.stopped if outcome.status in ("best found", "stopped") else None
    states = _States(model, outcome)
    if sensitivity and outcome.status in _FOUND and not stopped and not model.whole.any():
        states.examine()
    variables = tuple(map(states.variable, range(model.size)))
    binding = [bound for variable in variables for bound in variable.bounds if bound.binding]
    solution = Solution(
        status=outcome.status,
        message=_message(model, outcome) + (f" ({stopped})" if stopped else ""),
        x=point.x + 0.0,
        objective=point.objective if math.isfinite(point.objective) else None,
        method=outcome.method,
        constraints=tuple(map(states.constraint, range(len(model.problem.relations)))),
        bounds=tuple(sorted(binding, key=lambda bound: bound.relation == "<=")),
        conflicts=outcome.conflicts,
        evaluations=watch.evaluations,
        seconds=watch.seconds,
        stopped=stopped,
        variables=variables,
    )
    if (freedom := states.freedom) is None:
        return solution
    return replace(
        solution,
        degrees_of_freedom=freedom.degrees,
        free=_marked(model.variable_names, freedom.free),
        redundant=_marked(model.names, freedom.redundant),
    )


def _marked(names: Sequence[str], marks: Any) -> tuple[str, ...]:
    return tuple(names[i] for i in np.flatnonzero(marks).tolist())


def _message(model: Model, outcome: Outcome) -> str:
    names = ", ".join(outcome.conflicts[:_NAMES_SHOWN])
    if len(outcome.conflicts) > _NAMES_SHOWN:
        names += f" and {len(outcome.conflicts) - _NAMES_SHOWN} more"
    match outcome.status:
        case "optimal" if not model.sense:
            return "every condition is met"
        case "optimal":
            return "no feasible point is better"
        case "locally optimal":
            return "no feasible point nearby is better, and restarts found no better one elsewhere"
        case "best found":
            return outcome.remark or "every constraint is met, but a better point may exist"
        case "unbounded":
            return f"the objective improves without limit: {outcome.remark}"
        case "stopped":
            return "the search ended before it found a feasible point"
        case _ if outcome.method != "bounds" and not outcome.point.valid:
            return "the model gives an error at every point that was tried"
        case _ if outcome.method in ("enumeration", "bounds"):
            return f"no point meets all constraints; the nearest breaks {names}"
        case _ if outcome.method in ("linear", "mixed-integer linear"):
            proviso = outcome.remark and f"{outcome.remark}, "
            return f"{proviso}no point within the bounds meets all of these: {names}"
        case _:
            return f"found no point that meets all constraints; the nearest breaks {names}"


class _States:
    """Turns what holds for the least cost and the residuals into the user's terms.

    The cost is minus the objective for a maximum, and the residual is right less left for ">=".
    Either flips the sign of a price, and makes a rise out of a fall.
    """

    def __init__(self, model: Model, outcome: Outcome) -> None:
        self.model, self.outcome, self.point = model, outcome, outcome.point
        self.tight = self.point.tight
        self.prices: Prices | None = None
        self.ranges: Ranges | None = None
        self.spans: Spans | None = None
        self.freedom: Freedom | None = None
        problem = model.problem
        self._lower, self._upper = (
            np.full(model.size, end, dtype=float).tolist() for end in (problem.lower, problem.upper)
        )
        self._costs = None if outcome.slopes is None else outcome.slopes[[0]].toarray().ravel()
        self._idle = None if outcome.slopes is None else abs(outcome.slopes).sum(axis=0) == 0

    def examine(self) -> None:
        """Find the prices and the freedom. If time runs out, keep what is known by then."""
        # These import SciPy.
        from xlthermo.optimize._freedom import freedom_at
        from xlthermo.optimize._tangent import tangent_at
        from xlthermo.optimize._uniqueness import price_spans

        model = self.model
        model.watch.stage = "sensitivity"
        try:
            tangent = tangent_at(model, self.outcome)
            if prices := tangent.prices:
                self.prices, self.tight = prices, self.tight | (prices.rows != 0)
                self.ranges = prices.ranges() if prices.ranges else None
                self.spans = price_spans(tangent, prices, model.equal)
            self.freedom = freedom_at(model, self.outcome, tangent)
        except Stop:
            return

    def constraint(self, i: int) -> ConstraintState:
        model, point = self.model, self.point
        sides = float(point.left[i]), model.relations[i], float(point.right[i])
        state = ConstraintState(model.names[i], *sides, not point.broken[i], bool(self.tight[i]))
        if self.prices is None:
            return state
        sign = float(model.signs[i])
        state = self._priced(state, i, self.prices.rows[i], sign)
        if self.ranges is None:
            return state
        decrease, increase = self.ranges.rights[i].tolist()[:: int(sign)]
        return replace(state, allowable_increase=increase, allowable_decrease=decrease)

    def variable(self, j: int) -> VariableState:
        model, x = self.model, float(self.point.x[j]) + 0.0
        name, bounds = model.variable_names[j], tuple(self._bounds(j, x))
        if not self._has_price(j) or self.prices is None:
            return VariableState(name, x, bounds)
        reduced_cost = model.sense * float(self.prices.bounds[j]) + 0.0
        if self.ranges is None or self._costs is None or self._idle is None:
            return VariableState(name, x, bounds, reduced_cost)
        fall, rise = self.ranges.costs[j].tolist()
        if self._idle[j]:  # any cost at all would send it to a bound, unless it is there
            fall = 0.0 if x < model.upper[j] else math.inf
            rise = 0.0 if x > model.lower[j] else math.inf
        decrease, increase = (fall, rise) if model.sense > 0 else (rise, fall)
        coefficient = model.sense * float(self._costs[j]) + 0.0
        return VariableState(name, x, bounds, reduced_cost, coefficient, increase, decrease)

    def _bounds(self, j: int, x: float) -> Iterator[ConstraintState]:
        """Only bounds that the user stated count, not those of binary or all different."""
        lower, upper = self._lower[j], self._upper[j]
        stated = {"=": lower} if lower == upper else {">=": lower, "<=": upper}
        for relation, bound in stated.items():
            if math.isfinite(bound):
                name = f"{self.model.variable_names[j]} {relation} {bound:.15g}"
                binding = math.isclose(x, bound, rel_tol=TOLERANCE)
                state = ConstraintState(name, x, relation, bound, True, binding)
                prices = self.prices if self._has_price(j) else None
                yield self._priced_bound(state, j, prices) if prices else state

    def _has_price(self, j: int) -> bool:
        """Probes never move a fixed variable, so they leave its slopes unknown."""
        is_probed = self.outcome.slopes is not None and not self.model.problem.linear
        return not (is_probed and self._lower[j] == self._upper[j])

    def _priced_bound(self, state: ConstraintState, j: int, prices: Prices) -> ConstraintState:
        rate = float(prices.bounds[j])
        pushes = {">=": rate > 0, "=": True, "<=": rate < 0}[state.relation]
        if state.binding or pushes:
            state = replace(state, binding=True)
            state = self._priced(state, len(self.tight) + j, rate if pushes else 0.0, 1.0)
        else:
            state = replace(state, shadow_price=0.0, price_is_unique=True)
        if self.ranges is None:
            return state
        decrease, increase = self.ranges.bounds[j].tolist()
        if not state.binding or math.isnan(decrease):  # it does nothing until it meets the answer
            decrease = math.inf if state.relation == ">=" else state.slack
            increase = math.inf if state.relation == "<=" else state.slack
        if state.relation == ">=":  # one bound cannot pass the other
            increase = min(increase, self._upper[j] - state.right)
        elif state.relation == "<=":
            decrease = min(decrease, state.right - self._lower[j])
        return replace(state, allowable_increase=increase, allowable_decrease=decrease)

    def _priced(self, state: ConstraintState, i: int, rate: float, sign: float) -> ConstraintState:
        """`state` with the price `rate`, which has the place `i` in the spans."""
        factor = self.model.sense * sign
        price = factor * float(rate) + 0.0
        if self.spans is None:
            return replace(state, shadow_price=price)
        if self.spans.unique[i]:
            return replace(state, shadow_price=price, price_is_unique=True)
        ends = [factor * float(end[i]) + 0.0 for end in (self.spans.least, self.spans.most)]
        falling, rising = [None if math.isnan(end) else end for end in ends][:: int(sign)]
        return replace(
            state,
            shadow_price=price,
            price_is_unique=False,
            price_of_increase=rising,
            price_of_decrease=falling,
        )
