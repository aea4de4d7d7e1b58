"""The solver's entry point, and the choice between the linear method and the others."""

from dataclasses import replace

import numpy as np

from xlthermo.errors import InputError, UnknownNameError
from xlthermo.optimize._model import Model, Outcome
from xlthermo.optimize._problem import Method, Problem, Solution
from xlthermo.optimize._report import report
from xlthermo.optimize._watch import OnProgress, Stop, Watch

_METHODS = ("auto", "local", "global")
_MOST_SEARCHED = 20  # variables of a model that only may be nonlinear
_DEAR = 1000  # the effort at which such a search needs landmarks to be worth its time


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
    Without `sensitivity`, the answer has no shadow prices, ranges or degrees of freedom.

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
        return report(model, outcome, sensitivity=sensitivity)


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
        if linear and (method == "local" or (method == "auto" and not _worth_a_search(model))):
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


def _worth_a_search(model: Model) -> bool:
    """Whether to look for a better point in a model that was linear at every probe."""
    is_blind = model.problem.effort >= _DEAR and not model.problem.landmarks
    return model.size <= _MOST_SEARCHED and not is_blind


def _unproven(model: Model, linear: Outcome) -> Outcome:
    """The linear method's outcome, with no more claimed than the probes show."""
    proviso = f"if {model.problem.switch} is linear, as it was at every point tried"
    if linear.status == "infeasible":
        return replace(linear, remark=proviso)
    prices = linear.prices and linear.prices._replace(ranges=None)
    return replace(linear, status="best found", remark=f"optimal {proviso}", prices=prices)
