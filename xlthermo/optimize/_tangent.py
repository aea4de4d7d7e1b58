"""A model to first order at its answer: the slopes, the limits that bind, and their prices."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import optimize, sparse

from xlthermo.optimize._cones import NEGLIGIBLE
from xlthermo.optimize._model import TOLERANCE, Model, Outcome, Point, Prices
from xlthermo.optimize._optimality import is_stationary
from xlthermo.optimize._problem import Mask, Vector
from xlthermo.optimize._region import Region, frame_at

_BALANCING_PASSES = 20


@dataclass(frozen=True)
class Tangent:
    """`slopes` is sparse, with a row for each residual and a column for each variable.

    So that its numbers compare, variable j is counted in `scales[j]`, and residual i in the
    `units[i]` that give its row the length 1. The `prices` are not scaled.
    """

    slopes: Any
    scales: Vector
    units: Vector
    #: The constraints that hold with no slack, and the variables that lie on each bound.
    active: Mask
    low: Mask
    high: Mask
    prices: Prices | None = None

    def scaled_prices(self, prices: Prices) -> tuple[Vector, Vector]:
        """Those of the rows and of the bounds, as they belong to the scaled slopes."""
        return prices.rows * self.units, prices.bounds * self.scales

    def priced(self) -> tuple[Mask, Mask]:
        """The rows and the bounds whose price is more than rounding."""
        if self.prices is None:
            return np.zeros_like(self.active), np.zeros_like(self.low)
        rows, bounds = map(abs, self.scaled_prices(self.prices))
        # A bound's price is what the rows' prices leave of a cost, so those are its yardstick.
        charged = abs(self.slopes).T @ rows
        return rows > TOLERANCE * rows.max(initial=0), bounds > TOLERANCE * charged


def tangent_at(model: Model, outcome: Outcome) -> Tangent:
    """The tangent at the outcome's point. It has prices only at a smooth optimum."""
    return _nonlinear(model, outcome) if outcome.slopes is None else _linear(model, outcome)


def _linear(model: Model, outcome: Outcome) -> Tangent:
    point, prices = outcome.point, outcome.prices
    active = point.tight | model.equal | (prices.rows != 0 if prices else False)
    low, high = (np.isclose(point.x, end, TOLERANCE, 0) for end in (model.lower, model.upper))
    entries = sparse.coo_array(outcome.slopes[1:])
    sizes, (row, column) = abs(entries.data), entries.coords
    # Ruiz's method: divide each row and column by the root of its greatest entry, and repeat.
    units, scales = np.ones(len(active)), np.ones(model.size)
    for _ in range(_BALANCING_PASSES):
        balanced = sizes * scales[column] / units[row]
        units *= np.sqrt(_greatest(balanced, row, len(units)))
        scales /= np.sqrt(_greatest(balanced, column, len(scales)))
    lengths = np.sqrt(np.bincount(row, (sizes * scales[column]) ** 2, len(units)))
    units = np.where(lengths > 0, lengths, 1.0)
    slopes = sparse.diags_array(1 / units) @ entries @ sparse.diags_array(scales)
    return Tangent(slopes.tocsr(), scales, units, active, low, high, prices)


def _greatest(values: Vector, places: Any, count: int) -> Vector:
    """The greatest of the `values` at each of `count` places, or 1 where there is none."""
    greatest = np.zeros(count)
    np.maximum.at(greatest, places, values)
    return np.where(greatest > 0, greatest, 1.0)


def _nonlinear(model: Model, outcome: Outcome) -> Tangent:
    point = outcome.point
    # A variable that its bounds fix has a price too, so it is let go for the differences.
    fixed = model.lower == model.upper
    room = np.where(fixed, model.typical(point.x), 0.0)
    frame = frame_at(Region(model, model.lower - room, model.upper + room), point)
    units = frame.units()
    slopes = frame.slopes(frame.zero) / units[:, None]
    active = frame.active() | point.tight
    low, high = (on_it | fixed for on_it in frame.on_bounds())
    tangent = Tangent(sparse.csr_array(slopes[1:]), frame.scales, units[1:], active, low, high)
    if not model.sense or not _is_smooth_optimum(model, outcome.status, point):
        return tangent
    rows, bounds = _multipliers(slopes, tangent, model.equal)
    prices = Prices(rows * units[0] / units[1:], bounds * units[0] / frame.scales)
    return replace(tangent, prices=prices)


def _is_smooth_optimum(model: Model, status: str, point: Point) -> bool:
    return status == "locally optimal" or is_stationary(Region.around(model, point.x), point)


def _multipliers(slopes: Vector, tangent: Tangent, equal: Mask) -> tuple[Vector, Vector]:
    """The Lagrange multipliers of the rows and the bounds.

    At an optimum the slope of the cost is a sum of the normals of the limits that bind, each
    pushing only in the direction that it can. The weights in that sum are the multipliers.
    """
    count = len(equal)
    normals = np.vstack([slopes[1:], np.eye(slopes.shape[1])])
    pushes_up = np.concatenate([equal, tangent.low])
    pushes_down = np.concatenate([tangent.active, tangent.high])
    forces = np.vstack([normals[pushes_up], -normals[pushes_down]])
    prices = np.zeros(len(normals))
    if len(forces):
        weights = optimize.nnls(forces.T, slopes[0], maxiter=50 * len(forces))[0]
        up, down = np.split(weights, [np.count_nonzero(pushes_up)])
        prices[pushes_up] += up
        prices[pushes_down] -= down
    prices[abs(prices) < NEGLIGIBLE / 100] = 0
    return prices[:count], prices[count:]
