"""The solver's entry point, and its report."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlthermo.errors import InputError, UnknownNameError
from xlthermo.optimize._model import TOLERANCE, Model, Outcome
from xlthermo.optimize._problem import ConstraintState, Method, Problem, Solution, VariableState
from xlthermo.optimize._watch import OnProgress, Stop, Watch

_METHODS = ("auto", "local", "global")
_NAMES_SHOWN = 8
_MOST_SEARCHED = 20  # variables of a model that only may be nonlinear


def solve(
    problem: Problem,
    *,
    method: Method = "auto",
    time_limit: float | None = None,
    progress: OnProgress | None = None,
    seed: int = 0,
    sensitivity: bool = True,
) -> Solution:
    """Solve `problem`, and say how much is known of the answer.

    A linear model goes to HiGHS under every `method`. For others, "auto" adds a global search
    when local ones disagree or stall, "local" leaves it out unless there are whole numbers, and
    "global" always adds it. The same seed gives the same answer, unless the time limit is met.

    >>> fence = Problem(lambda x: (x[0] * x[1], [x[0] + 2 * x[1]], [100]), [1, 1], "max", ["<="], 0)
    >>> solution = solve(fence)
    >>> solution.status, solution.x.round(3).tolist()
    ('locally optimal', [50.0, 25.0])
    """
    if method not in _METHODS:
        raise UnknownNameError.among("method", method, _METHODS)
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    watch = Watch(time_limit, progress)
    with np.errstate(all="ignore"):
        model = Model(problem, watch)
        outcome = _empty_bounds(model) or _search(model, method, np.random.default_rng(seed))
        return _report(model, outcome)


def _empty_bounds(model: Model) -> Outcome | None:
    conflicts = tuple(
        f"{model.lower[j]:.15g} <= {model.variable_names[j]} <= {model.upper[j]:.15g}"
        for j in np.flatnonzero(~(model.upper - model.lower >= 0))
    )
    if not conflicts:
        return None
    with model.watch.overtime():
        point = model.at(np.nan_to_num(model.start, posinf=0, neginf=0))
    return Outcome("infeasible", point, "bounds", conflicts=conflicts)


def _search(model: Model, method: Method, random: np.random.Generator) -> Outcome:
    # These import SciPy.
    from xlthermo.optimize._linear import solve_linear
    from xlthermo.optimize._linearity import linear_form
    from xlthermo.optimize._local import improves
    from xlthermo.optimize._nonlinear import search

    watch = model.watch
    watch.stage = "linear"
    with watch.overtime():
        start = model.at(model.start)
    try:
        form = linear_form(model, random)
        linear = solve_linear(model, form) if form else None
        if linear and not _in_doubt(model, linear):
            return linear
        if linear and (method == "local" or (method == "auto" and model.size > _MOST_SEARCHED)):
            return _unproven(model, linear)
        if linear or not start.valid:
            model.start = model.tame_start()
        outcome = search(model, "global" if linear else method, random)
        measured = model.measured(outcome.point)
        if outcome.status != "infeasible" or not measured.feasible:
            outcome = replace(outcome, point=measured)
        if not linear or (outcome.point.feasible and improves(model, outcome.point, linear.point)):
            return outcome
        return linear if outcome.status == "optimal" else _unproven(model, linear)
    except Stop:
        best = model.best or start
        return Outcome("best found" if best.feasible else "stopped", best, watch.stage)


def _in_doubt(model: Model, linear: Outcome) -> bool:
    """Whether the outcome rests on the model being linear even where it was not probed."""
    claims = linear.status == "infeasible" or (linear.status == "optimal" and bool(model.sense))
    return claims and bool(model.problem.switch)


def _unproven(model: Model, linear: Outcome) -> Outcome:
    if linear.status == "infeasible":
        return linear
    remark = f"optimal if {model.problem.switch} is linear, as it was at every point tried"
    return replace(linear, status="best found", remark=remark)


def _report(model: Model, outcome: Outcome) -> Solution:
    point, watch = outcome.point, model.watch
    if outcome.status in ("infeasible", "stopped") and not outcome.conflicts:
        broken = tuple(model.names[i] for i in np.flatnonzero(point.broken))
        outcome = replace(outcome, conflicts=broken)
    stopped = watch.stopped if outcome.status in ("best found", "stopped") else None
    variables = tuple(_variable_states(model, outcome))
    binding = [bound for variable in variables for bound in variable.bounds if bound.binding]
    return Solution(
        status=outcome.status,
        message=_message(model, outcome) + (f" ({stopped})" if stopped else ""),
        x=point.x + 0.0,
        objective=point.objective if math.isfinite(point.objective) else None,
        method=outcome.method,
        constraints=tuple(_constraint_states(model, outcome)),
        bounds=tuple(sorted(binding, key=lambda bound: bound.relation == "<=")),
        conflicts=outcome.conflicts,
        evaluations=watch.evaluations,
        seconds=watch.seconds,
        stopped=stopped,
        variables=variables,
    )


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
            return f"no point within the bounds meets all of these: {names}"
        case _:
            return f"found no point that meets all constraints; the nearest breaks {names}"


def _constraint_states(model: Model, outcome: Outcome) -> Iterator[ConstraintState]:
    point = outcome.point
    satisfied = ~point.broken
    tight = satisfied & (abs(point.residuals) <= 100 * TOLERANCE * point.sizes)
    prices = outcome.prices and model.sense * model.signs * outcome.prices[0] + 0.0
    for i, relation in enumerate(model.problem.relations):
        left, right = float(point.left[i]), float(point.right[i])
        price = None if prices is None else float(prices[i])
        yield ConstraintState(
            model.names[i], left, relation, right, bool(satisfied[i]), bool(tight[i]), price
        )


def _variable_states(model: Model, outcome: Outcome) -> Iterator[VariableState]:
    """Only bounds that the user stated count, not those that come with binary or all different."""
    problem = model.problem
    lower, upper = (np.full(model.size, end, float) for end in (problem.lower, problem.upper))
    for j, (name, x) in enumerate(zip(model.variable_names, outcome.point.x.tolist(), strict=True)):
        rate = float(outcome.prices[1][j]) if outcome.prices else None
        bounds = []
        for relation, bound, side in ((">=", float(lower[j]), 1), ("<=", float(upper[j]), -1)):
            if math.isfinite(bound):
                binding = math.isclose(x, bound, rel_tol=TOLERANCE)
                price = None if rate is None else model.sense * rate if side * rate > 0 else 0.0
                text = f"{name} {relation} {bound:.15g}"
                bounds.append(ConstraintState(text, x, relation, bound, True, binding, price))
        yield VariableState(name, x, tuple(bounds), rate and model.sense * rate)
