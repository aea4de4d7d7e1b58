"""Whether the model determines its answer: degrees of freedom, and equations that add nothing."""

from typing import NamedTuple

import numpy as np

from xlthermo.optimize._cones import (
    MOST_EXAMINED,
    moving,
    null_space,
    open_directions,
    unit_rows,
)
from xlthermo.optimize._local import descend
from xlthermo.optimize._model import Model, Outcome, Point
from xlthermo.optimize._optimality import flat_directions
from xlthermo.optimize._problem import Mask, Vector
from xlthermo.optimize._region import Region
from xlthermo.optimize._squares import residual_slopes
from xlthermo.optimize._tangent import Tangent

#: A variable is shown to be free by moving it this share of its size, and solving for the rest.
_TRIAL_MOVE = 0.01
_MOST_TRIALS = 3


class Freedom(NamedTuple):
    """`free` marks variables, and `redundant` constraints. `degrees` is None if not known."""

    degrees: int | None
    free: Mask
    redundant: Mask


def freedom_at(model: Model, outcome: Outcome, tangent: Tangent) -> Freedom:
    """The ways in which the answer can move and be as good, and the equations that repeat."""
    point, is_linear = outcome.point, outcome.slopes is not None
    unknown = Freedom(None, np.zeros(model.size, dtype=bool), np.zeros_like(model.equal))
    priced_rows, priced_bounds = tangent.priced()
    variable = model.lower < model.upper
    movable = variable & ~priced_bounds
    if max(tangent.active.sum(), movable.sum()) > MOST_EXAMINED:
        return unknown
    if model.sense and tangent.prices is None:  # at a kink, slopes tell nothing
        return unknown
    slopes = tangent.slopes[tangent.active][:, movable].toarray()
    # To leave a limit that has a price would cost something, so such a limit acts as an equation.
    held = (model.equal | priced_rows)[tangent.active]
    equations = slopes[held]
    squared = residual_slopes(model, point, tangent.scales)
    if squared is not None:
        # The sum of squares has no slope at its least. What is squared has.
        is_stated = np.flatnonzero(tangent.active)[held] < len(model.problem.relations)
        equations = np.vstack([equations[is_stated], squared[:, movable]])
    basis = null_space(equations)
    if tangent.prices and not is_linear and squared is None and basis.size:
        if not model.equal.any():  # a plain optimum, not a system of equations
            return unknown
        flat = flat_directions(model, point, tangent.prices, _lifted(basis, movable, tangent))
        if flat is None:
            return unknown
        basis = basis @ flat
    walls = [slopes[~held] @ basis, -basis[tangent.low[movable]], basis[tangent.high[movable]]]
    directions = open_directions(basis, np.vstack(walls))
    if directions is None:
        return unknown
    moves = _lifted(directions, movable, tangent)
    if not is_linear and moves.size and not _can_move(model, point, moves, tangent.scales):
        return unknown  # a double root or a very flat optimum, which slopes cannot judge
    free = moving(moves / tangent.scales[:, None])
    return Freedom(directions.shape[1], free, _redundant(model, tangent, variable))


def _lifted(directions: Vector, movable: Mask, tangent: Tangent) -> Vector:
    """Scaled `directions` of the `movable` variables, as moves of all in their own units."""
    moves = np.zeros((len(movable), directions.shape[1]))
    moves[movable] = directions
    return moves * tangent.scales[:, None]


def _can_move(model: Model, point: Point, moves: Vector, scales: Vector) -> bool:
    """Whether there is an answer as good a little way along one of `moves`."""
    for move in moves.T[:_MOST_TRIALS]:
        leader = np.arange(model.size) == np.argmax(abs(move / scales))
        for step in (_TRIAL_MOVE, -_TRIAL_MOVE):
            x = model.snapped(point.x + step * move)
            if abs(x - point.x)[leader] < abs(step * move[leader]) / 2:
                continue  # a bound is in the way
            # What the move would cost if the other variables did not follow is the yardstick.
            alone = model.at(np.where(leader, x, point.x))
            allowed = 1e-9 * (abs(alone.cost - point.cost) if alone.valid else 0)
            lower, upper = (np.where(leader, x, end) for end in (model.lower, model.upper))
            region = Region(model, lower, upper)
            end = descend(region, region.at(x), rounds=3)
            is_feasible = end.feasible or model.measured(end).feasible
            if is_feasible and end.cost <= point.cost + allowed + 1e-12 * abs(point.cost):
                return True
    return False


def _redundant(model: Model, tangent: Tangent, variable: Mask) -> Mask:
    """The stated equations whose slopes are a sum of those of the equations before them."""
    redundant = np.zeros_like(model.equal)
    rows = np.flatnonzero(model.equal[: len(model.problem.relations)])
    if not len(rows) or variable.sum() > 4 * MOST_EXAMINED:
        return redundant
    # Each column is a weighted sum of the equations in which all slopes cancel.
    sums = null_space(tangent.slopes[rows][:, variable].toarray().T)
    while sums.size:
        last = np.flatnonzero(moving(sums))[-1]
        redundant[rows[last]] = True
        sums = sums @ null_space(unit_rows(sums[[last]]))  # the sums that do without it
    return redundant
