"""Searches that run off: objectives that improve for ever, and equations that only fade."""

import itertools

import numpy as np

from xlthermo.errors import NoSolutionError
from xlthermo.optimize._floats import TINY
from xlthermo.optimize._model import Model, Point
from xlthermo.optimize._problem import Status
from xlthermo.optimize._seek import goal_seek

#: A variable has run off once it is this many of its typical sizes from the start.
_FAR = 1e7
#: An objective beyond this is about to overflow.
_OVERFLOWING = 1e250
#: Gains count as steady while each is this share of the one before: along a ray, and at a pole.
_STEADY, _STEADY_AT_A_POLE = 0.999, 0.9
#: A pole is probed from this share of x away, in steps that each grow by this factor.
_BESIDE_A_POLE, _WIDENING = 1e-13, 200.0


def runaway(model: Model, point: Point) -> tuple[Status, str] | None:
    """The status and the reason, if `point` has run off in a direction that has no bound.

    The objective is unbounded if each tenfold step that way gains no less than the one before.
    If the gains shrink, it only tends to a limit.
    """
    if not point.feasible or not model.sense:
        return None
    travel = point.x - model.start
    open_ended = np.where(travel > 0, model.upper, -model.lower) == np.inf
    distances = abs(travel) / model.typical(model.start) * open_ended
    name = model.variable_names[int(np.argmax(distances))]
    if point.cost < -_OVERFLOWING:
        return "unbounded", "it grows until it overflows"
    if distances.max() < _FAR:
        return None
    direction = np.where(distances > 1e-9 * distances.max(), travel, 0.0)
    ray = [model.at(model.snapped(point.x + (t - 1) * direction)) for t in (1, 10, 100, 1000)]
    if not ray[-1].valid:  # it overflows, so look at the last stretch instead
        ray = [model.at(model.snapped(point.x + (t - 1) * direction)) for t in (1e-3, 0.01, 0.1, 1)]
    gains = -np.diff([p.cost for p in ray])
    straight = all(p.feasible for p in ray) and bool(np.all(gains >= 0))
    steady = straight and gains[0] > 0 and np.all(gains[1:] >= _STEADY * gains[:-1])
    if steady or (distances.max() > _FAR**3 and _grew_on_the_way(model, point)):
        return "unbounded", f"nothing holds {name} back"
    if straight:
        return "best found", f"the objective only tends to this value as {name} runs off"
    return None


def _grew_on_the_way(model: Model, point: Point) -> bool:
    """Along a curved constraint no ray is feasible, and only the gain so far tells."""
    early = model.at(model.snapped(model.start + 1e-6 * (point.x - model.start)))
    return point.cost < -10 * abs(early.cost)


def pole(model: Model, point: Point) -> str | None:
    """The reason, if the objective is unbounded because `point` lies at a pole.

    There each step that cuts the distance by the same factor gains no less than the one before.
    """
    sizes = model.typical(model.start)
    inside = ~model.whole & (model.lower < point.x) & (point.x < model.upper) & (point.x != 0)
    for j, side in itertools.product(np.flatnonzero(inside), (1, -1)):
        at_zero = abs(point.x[j]) < 1e-30 * sizes[j]
        step = np.zeros(model.size)
        step[j] = side * abs(point.x[j]) * (1e4 if at_zero else _BESIDE_A_POLE)
        ray = [model.at(model.snapped(point.x + _WIDENING**k * step)) for k in range(5)]
        gains = np.diff([p.cost for p in ray])
        steady = gains[-1] > 1e-9 * abs(ray[-1].cost) and np.all(
            gains[:-1] >= _STEADY_AT_A_POLE * gains[1:]
        )
        if steady and point.cost < ray[0].cost and all(p.feasible for p in ray):
            place = 0 if at_zero else point.x[j]
            return f"it has a pole at {model.variable_names[j]} = {place:.6g}"
    return None


def underflows(model: Model, start: Point, point: Point) -> tuple[str, ...]:
    """The equalities that hold at `point` only because their terms have underflowed to zero."""
    if model.whole.any() or not start.valid:
        return ()

    def has_root(row: int) -> bool:
        try:
            travel = point.x - start.x
            goal_seek(
                lambda t: model.at(point.x - t * travel).residuals[row], 0, 1, lower=0, upper=1
            )
        except NoSolutionError:
            model.watch.check()
            return False
        return True

    vanished = model.equal & start.broken & (model.measured(point).sizes < TINY)
    return tuple(model.names[row] for row in np.flatnonzero(vanished).tolist() if not has_root(row))
