"""A model whose objective is a sum of squares, seen through what is squared."""

import numpy as np

from xlthermo.errors import NoSolutionError
from xlthermo.optimize._least_squares import least_squares
from xlthermo.optimize._model import Model, Point
from xlthermo.optimize._problem import Vector
from xlthermo.optimize._region import CENTRAL_STEP

#: Residuals below this share of their steepest slope are taken for 0.
_VANISHED = 1e-4


def has_squares(model: Model) -> bool:
    """Whether the goal is to make a known sum of squares small: the least, or 0."""
    return model.problem.residuals is not None and (model.sense > 0 or model.target == 0)


def residuals_at(model: Model, x: Vector) -> Vector:
    """What is squared at `x`, with NaN where the model gives an error."""
    assert model.problem.residuals
    model.count_trial()
    model.watch.tick()
    return np.array(model.problem.residuals(x.copy()), dtype=float, ndmin=1)


def fit_squares(model: Model, start: Point, seed: int) -> tuple[Point, bool]:
    """The point that least squares reaches from `start`, and whether it is a minimum of the sum.

    It keeps the bounds, but knows nothing of other constraints.
    """
    free = model.lower < model.upper
    least, zeros = np.inf, np.zeros_like(residuals_at(model, start.x))

    def full(values: Vector) -> Vector:
        x = start.x.copy()
        x[free] = values
        return x

    def residuals(values: Vector) -> Vector:
        nonlocal least
        x = full(values)
        found = residuals_at(model, x)
        if found.shape != zeros.shape:  # a dynamic array has changed its size
            return zeros * np.nan
        if (size := float(found @ found)) < least:
            least = size
            model.at(x)  # so that an interrupt finds the best point so far
        return found

    lower, upper = model.lower[free], model.upper[free]
    try:
        fit = least_squares(residuals, zeros, start.x[free], lower=lower, upper=upper, seed=seed)
    except NoSolutionError:
        model.watch.check()
        return start, False
    return model.at(full(fit.x)), fit.settled and bool(np.isfinite(fit.jacobian).all())


def residual_slopes(model: Model, point: Point, scales: Vector) -> Vector | None:
    """The slopes of what is squared, per `scales` of the variables, with the greatest near 1.

    None if the objective is no sum of squares, or has no value right beside `point`.
    """
    if not has_squares(model):
        return None
    columns = []
    for step in np.diag(CENTRAL_STEP * scales):
        ahead, behind = model.snapped(point.x + step), model.snapped(point.x - step)
        change = residuals_at(model, ahead) - residuals_at(model, behind)
        columns.append(change / (np.sum((ahead - behind) / scales) or 1.0))
    slopes = np.transpose(columns)
    if not np.isfinite(slopes).all():
        return None
    steepest = abs(slopes).max() or 1.0
    if not model.sense and abs(residuals_at(model, point.x)).max() > _VANISHED * steepest:
        return None  # a constant in the objective makes its 0 something other than its least
    return np.asarray(slopes / steepest)
