"""Local optimisation: SLSQP, or least squares for the constraints alone, rescaled until settled."""

from contextlib import suppress

import numpy as np
from scipy import optimize

from xlthermo.optimize._model import Model, Point
from xlthermo.optimize._problem import Vector
from xlthermo.optimize._region import Frame, Region, frame_at
from xlthermo.optimize._slsqp import Shortcut, Slsqp
from xlthermo.optimize._watch import Stop

_RUNAWAY = 1e40  # a variable beyond this has run off, and no round will bring it back
_BUDGET = 20_000  # evaluations, after which no further round begins
#: SLSQP's steps in the first round, and for each variable. They double, up to eight times as many.
_STEPS, _STEPS_PER_VARIABLE, _MOST_DOUBLED = 60, 2, 8
#: A variable below this share of its typical size may be meant to be 0.
_DWINDLED = 1e-6
#: An infeasible point is better than another if it has less than this share of its excess.
_LESS_EXCESS = 0.99
#: Newton steps onto the constraints. Below this scaled error, variables on a bound stay there.
_MOST_PROJECTIONS, _NEARLY_FEASIBLE = 12, 1e-6
#: The sizes of Nelder-Mead's successive simplexes, and its evaluations for each variable.
_SIMPLEXES, _SIMPLEX_EVALUATIONS = (0.05, 0.05, 1e-3) * 2, 400


def descend(
    region: Region, point: Point, rounds: int = 8, shortcut: Shortcut | None = None
) -> Point:
    """The local optimum that is reached from `point`, or the least infeasible point on the way."""
    model = region.model
    if not point.valid or not region.free.any():
        return point
    best, last = point, model.trials + _BUDGET
    for round_ in range(rounds):
        if model.sense:
            steps = (_STEPS + _STEPS_PER_VARIABLE * model.size) * min(2**round_, _MOST_DOUBLED)
            run = Slsqp(frame_at(region, point, first=round_ == 0), shortcut)
            try:
                run.run(steps)
            except Stop:  # the last step is nearly feasible, and worth finishing
                with suppress(Stop), model.watch.overtime(1):
                    project(region, run.reached)
                raise
            point = run.reached
            if run.joined:
                return min(point, best, key=model.rank)
        point = project(region, point)
        if not point.feasible:
            nearer = project(
                region, _least_squares(frame_at(region, min(point, best, key=model.rank)))
            )
            point = min(point, nearer, key=model.rank)
        point = _with_zeros(region, point)
        gained = improves(model, point, best)
        best = point = min(point, best, key=model.rank)
        if (round_ and not gained) or (best.feasible and not model.sense):
            break
        if abs(best.x).max() > _RUNAWAY or (round_ and model.trials > last):
            break
    return best


def _with_zeros(region: Region, point: Point) -> Point:
    """`point` with 0 for what has dwindled towards it, if that is no worse."""
    model = region.model
    tiny = (abs(point.x) < _DWINDLED * model.typical(model.start)) & (point.x != 0)
    if not model.sense or not tiny.any():
        return point
    return min(region.at(np.where(tiny, 0.0, point.x)), point, key=model.rank)


def improves(model: Model, new: Point, old: Point, share: float = 1e-10) -> bool:
    """Whether `new` is better than `old` by more than rounding."""
    (new_excess, new_cost), (old_excess, old_cost) = model.rank(new), model.rank(old)
    if new_excess or old_excess:
        return new_excess < _LESS_EXCESS * old_excess
    return new_cost < old_cost - share * abs(old_cost)


def _least_squares(frame: Frame) -> Point:
    """The nearest point of least squared excess."""
    model, units = frame.region.model, frame.units()[1:]

    def excess(z: Vector) -> Vector:
        point = frame.at(z - 1)
        signed = np.where(model.equal, point.residuals, point.excess) / units
        return np.clip(signed, -1e100, 1e100) if point.valid else np.full(len(units), np.inf)

    def slopes(z: Vector) -> Vector:
        counted = model.equal | (frame.at(z - 1).excess > 0)
        return np.asarray(frame.slopes(z - 1)[1:] * (counted / units)[:, None])

    # The trust region starts as wide as the start is far from zero, hence the shift by one.
    with suppress(ValueError, np.linalg.LinAlgError):  # an error right beside a bound
        result = optimize.least_squares(
            excess,
            frame.zero + 1,
            slopes,
            (frame.lower + 1, frame.upper + 1),
            ftol=1e-8,
            xtol=1e-14,
            gtol=None,
            max_nfev=150,
        )
        return frame.at(result.x - 1)
    return frame.origin


def project(region: Region, point: Point) -> Point:
    """Newton steps onto the constraints that `point` breaks, to the last digit."""
    model = region.model
    if not point.valid or point.feasible:
        return point
    frame = frame_at(region, point)
    units, z = frame.units()[1:], frame.zero
    slopes = frame.slopes(z)[1:] / units[:, None]
    held = model.equal.copy()
    for _ in range(_MOST_PROJECTIONS):
        held |= point.excess > 0
        error = np.linalg.norm(point.excess / units)
        movable = (frame.lower < z) & (z < frame.upper) | (error > _NEARLY_FEASIBLE)
        step = np.zeros(len(z))
        wanted = -(point.residuals / units)[held]
        step[movable] = np.linalg.lstsq(slopes[held][:, movable], wanted, rcond=1e-9)[0]
        z = np.clip(z + step, frame.lower, frame.upper)
        moved = frame.at(z)
        if not (moved.valid and np.linalg.norm(moved.excess / units) < error):
            break
        point = moved
    return point if point.feasible or error > _NEARLY_FEASIBLE else model.measured(point)


def simplex_search(region: Region, point: Point) -> Point:
    """Nelder-Mead from `point`: it needs no derivatives, so it follows kinks and edges."""
    model = region.model
    if not point.feasible or not region.free.any() or model.equal.any():
        return point
    for size in _SIMPLEXES:
        frame = frame_at(region, point)

        def cost(z: Vector, frame: Frame = frame) -> float:
            tried = frame.at(z)
            return tried.cost if tried.valid and not tried.excess.any() else np.inf

        n = len(frame.zero)
        steps = np.diag(np.where(frame.upper > -frame.lower, size, -size))
        options = {
            "xatol": 1e-14,
            "fatol": np.inf,
            "maxfev": _SIMPLEX_EVALUATIONS * n,
            "adaptive": n > 2,
        }
        result = optimize.minimize(
            cost,
            frame.zero,
            method="Nelder-Mead",
            bounds=optimize.Bounds(frame.lower, frame.upper),
            options={**options, "initial_simplex": np.vstack([frame.zero, steps])},
        )
        if not improves(model, frame.at(result.x), point):
            break
        point = frame.at(result.x)
    return point
