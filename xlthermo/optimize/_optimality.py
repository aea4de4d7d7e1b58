"""What can be shown about a point: that it is stationary, and that it is a clear optimum."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize

from xlthermo.optimize._local import descend
from xlthermo.optimize._model import Model, Point, Prices
from xlthermo.optimize._problem import Vector
from xlthermo.optimize._region import Frame, Region, frame_at

_MOST_DIRECTIONS = 50  # in which curvature is measured, at their square in evaluations
_NARROWEST = 1e-5  # the least curvature of a clear optimum, as a share of the greatest
#: Distances from a known optimum, as shares of the size of each variable.
_NEAR, _IN_SIGHT = 0.003, 0.2
_CURVATURE_STEP = 1e-4  # the fourth root of machine precision, as second differences want
_ROUNDING = 1e-14  # of an output, as a share of it


class Optima:
    """The ends of the descents so far. A later one that heads for a clear optimum can stop."""

    def __init__(self, region: Region, samples: list[Point]) -> None:
        self.region = region
        self._costs = np.array([sample.cost for sample in samples])
        self.ends: list[Point] = []
        self._spread = np.median(abs(np.diff([p.x for p in (*samples, samples[0])], axis=0)), 0)
        self._places, self._sizes = np.empty((2, 0, region.model.size))
        self._distinct: list[Point] = []
        self._bowls: dict[Point, Bowl | None] = {}

    def descend(self, point: Point, rounds: int) -> Point:
        end = descend(self.region, point, rounds, self._ahead)
        self.ends.append(end)
        if end.feasible and end not in self._distinct:
            size = np.clip(abs(end.x), self._spread / 10, self._spread) + 1e-300
            self._distinct.append(end)
            self._places = np.vstack([self._places, end.x])
            self._sizes = np.vstack([self._sizes, size])
        return end

    def is_rival(self, end: Point) -> bool:
        """Whether a descent ended at a feasible point that is clearly worse than the best."""
        cost = (self.region.model.best or end).cost
        margin = 1e-6 * abs(cost) + 1e-9 * np.median(abs(self._costs - cost))
        return bool(end.feasible and end.cost > cost + margin)

    def _ahead(self, before: Point, point: Point) -> Point | None:
        """The clear optimum on which the step from `before` to `point` closes in, if any."""
        distances = (abs(self._places - point.x) / self._sizes).max(axis=1)
        for i in np.flatnonzero(distances < _IN_SIGHT):
            end = self._distinct[i]
            closing = distances[i] <= 0.5 * (abs(end.x - before.x) / self._sizes[i]).max()
            better = point.feasible and point.cost < end.cost
            bowl = closing and not better and self._bowl(end)
            if bowl and (distances[i] < _NEAR or bowl.explains(point)):
                return end
        return None

    def is_clear(self, point: Point) -> bool:
        return self._bowl(point) is not None

    def _bowl(self, point: Point) -> "Bowl | None":
        if point not in self._bowls:
            self._bowls[point] = bowl_at(self.region, point)
        return self._bowls[point]


@dataclass(frozen=True)
class Bowl:
    """The second derivatives at a clear optimum, along the `directions` that no limit blocks.

    They are those of the Lagrangian, which is the outputs times `weights`.
    """

    frame: Frame
    weights: Vector
    directions: Vector
    curvature: Vector

    def explains(self, point: Point) -> bool:
        """Whether `point` is as high as the bowl predicts. Beyond a ripple it is far lower."""
        frame, origin = self.frame, self.frame.origin
        way = (point.x - origin.x)[frame.free] / frame.scales
        along = self.directions @ way
        predicted = along @ self.curvature @ along / 2
        rise = self.weights @ (point.outputs - origin.outputs)
        return bool(along @ along > 0.99 * way @ way and abs(rise - predicted) < 0.2 * predicted)

    def step(self, slopes: Vector) -> Vector:
        """Newton's step, given the slopes of the cost."""
        return -np.linalg.solve(self.curvature, self.directions @ slopes) @ self.directions

    def bottom(self) -> Point:
        """One Newton step on, with the error of the differences extrapolated away."""
        frame = self.frame
        wide, close = frame.slopes(frame.zero)[0], _closer(frame).slopes(frame.zero)[0] * 8
        return frame.at(self.step((64 * close - wide) / 63))


def bowl_at(region: Region, point: Point) -> Bowl | None:
    """The bowl, if the cost rises from `point` in every open direction, and in none faintly.

    These are the second-order sufficient conditions. A saddle, a plateau and the floor of a
    narrow valley, where differences mislead, all fail them.
    """
    model = region.model
    if not point.feasible or not region.free.any():
        return None
    frame = frame_at(region, point)
    units = frame.units()
    slopes = frame.slopes(frame.zero) / units[:, None]
    active = frame.active()
    low, high = frame.on_bounds()
    axes = np.eye(len(frame.zero))
    normals = np.vstack([slopes[1:][active], -axes[low], axes[high]])
    prices = np.linalg.lstsq(normals.T, -slopes[0], rcond=1e-7)[0]
    one_sided = np.concatenate([~model.equal[active], low[low], high[high]])
    open_ = linalg.null_space(np.vstack([normals, frame.zero]), 1e-7).T
    if np.any(prices[one_sided] < 1e-6) or len(open_) > _MOST_DIRECTIONS:
        return None
    weights = np.zeros(len(units))
    weights[np.concatenate([[True], active])] = [1, *prices[: active.sum()]]
    weights *= units[0] / units
    if not len(open_):
        return Bowl(frame, weights, open_, np.eye(0))
    curvature, rounding = _curvature(frame, weights, open_)
    if not np.all(np.isfinite(curvature)) or np.diag(curvature).min() <= rounding:
        return None
    bowl = Bowl(frame, weights, open_, curvature)
    bends = np.linalg.eigvalsh(bowl.curvature)
    clear = bends[0] > _NARROWEST * bends[-1] > 0
    return bowl if clear and abs(bowl.step(slopes[0] * units[0])).max() < 1e-5 else None


def _curvature(frame: Frame, weights: Vector, directions: Vector) -> tuple[Vector, float]:
    """The second derivatives of the weighted outputs, and the size of their rounding error."""
    centre, step = frame.origin.outputs, _CURVATURE_STEP

    def bend(direction: Vector) -> float:
        ends = frame.at(step * direction), frame.at(-step * direction)
        return float(weights @ (ends[0].outputs + ends[1].outputs - 2 * centre)) / step**2

    matrix = np.diag([bend(direction) for direction in directions])
    for i, j in itertools.combinations(range(len(directions)), 2):
        both = bend(directions[i] + directions[j])
        matrix[i, j] = matrix[j, i] = (both - matrix[i, i] - matrix[j, j]) / 2
    return matrix, float(_ROUNDING * abs(weights) @ abs(centre)) / step**2


def flat_directions(model: Model, point: Point, prices: Prices, moves: Vector) -> Vector | None:
    """The sums of the columns of `moves` along which the Lagrangian is level, as columns.

    None if that cannot be measured.
    """
    if moves.shape[1] > _MOST_DIRECTIONS:
        return None
    frame = frame_at(Region.around(model, point.x), point)
    weights = np.concatenate([[1.0], -prices.rows])
    curvature, rounding = _curvature(frame, weights, moves[frame.free].T / frame.scales)
    if not np.all(np.isfinite(curvature)):
        return None
    bends, directions = np.linalg.eigh(curvature)
    level = max(_NARROWEST * max(abs(bends).max(), abs(weights) @ frame.units()), rounding)
    return np.asarray(directions[:, abs(bends) <= level])


def is_stationary(region: Region, point: Point) -> bool:
    """Whether the Karush-Kuhn-Tucker conditions hold at a point where the model is smooth."""
    model = region.model
    if not region.free.any():
        return True
    frame = frame_at(region, point)
    slopes, bends = frame.derivatives(frame.zero)
    units = frame.units()
    if not slopes[0].any() and not bends[0].any():
        # A plateau says nothing, unless it is only the rounded bottom of a bowl.
        wider = Frame(region, point, _spread(frame, frame.scales * 1e3))
        return bool(np.all(wider.derivatives(frame.zero)[1][0] > 0))
    # Across a kink, the second difference grows as the step shrinks.
    closer = _closer(frame).derivatives(frame.zero)[1] * 64
    sizes = np.maximum(np.concatenate([[abs(point.cost)], point.sizes]), units)[:, None]
    active = frame.active()
    kinked = (abs(closer) > 4 * abs(bends)) & (abs(bends) > 0.1 * sizes)
    if kinked[np.concatenate([[True], active])].any():
        return False
    normals = slopes[1:] / units[1:, None]
    axes = np.eye(len(frame.zero))
    low, high = frame.on_bounds()
    blocking = [normals[active], -normals[model.equal], -axes[low], axes[high]]
    directions = np.vstack([*blocking, frame.zero])
    left_over = optimize.nnls(directions.T, -slopes[0] / units[0], maxiter=50 * len(directions))[1]
    yardstick = max(units[0], abs(bends[0]).max(), 1e-3 * abs(point.cost))
    return bool(left_over * units[0] <= 1e-4 * yardstick)


def _closer(frame: Frame) -> Frame:
    return Frame(frame.region, frame.origin, _spread(frame, frame.scales / 8))


def _spread(frame: Frame, values: Vector) -> Vector:
    full = np.ones(len(frame.free))
    full[frame.free] = values
    return full
