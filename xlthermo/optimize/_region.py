"""The part of a model that a local method moves in, with scaled variables and derivatives."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from xlthermo.optimize._model import Model, Point
from xlthermo.optimize._problem import Mask, Vector

CENTRAL_STEP = 6e-6  # the cube root of machine precision, as central differences want
_ROUGH_STEP = 1e-7  # for one-sided differences
#: Distances in a frame's units. A point that is within rounding of a bound is put on it, and a
#: bound or a constraint that is nearer than a search can tell is taken to bind.
_ROUNDING, _ON_BOUND, _ON_CONSTRAINT = 1e-13, 1e-8, 1e-7
_POINTS_KEPT = 8
#: A variable is faint if a move of its own size changes no output by this share of the output.
#: Its scale is then widened, up to six times, until the move changes one by `_WANTED_EFFECT`.
_FAINT, _WANTED_EFFECT, _MOST_WIDENINGS = 1e-4, 0.01, 6


@dataclass(frozen=True)
class Region:
    """Bounds within the model's own. A variable whose bounds are equal stays fixed."""

    model: Model
    lower: Vector
    upper: Vector

    @classmethod
    def around(cls, model: Model, x: Vector) -> Self:
        """The continuous variables are free, and the whole ones stay as in `x`."""
        lower, upper = (np.where(model.whole, x, end) for end in (model.lower, model.upper))
        return cls(model, lower, upper)

    @property
    def free(self) -> Mask:
        return self.lower < self.upper

    def at(self, x: Vector) -> Point:
        return self.model.at(np.minimum(np.maximum(x, self.lower), self.upper))


class Frame:
    """Coordinates for the free variables, with a point as origin and `scales` as units."""

    def __init__(self, region: Region, origin: Point, scales: Vector) -> None:
        self.region, self.origin, self.free = region, origin, region.free
        self.scales = scales[self.free]
        self.lower = (region.lower - origin.x)[self.free] / self.scales
        self.upper = (region.upper - origin.x)[self.free] / self.scales
        self.zero = np.zeros(len(self.scales))
        self._indices = np.flatnonzero(self.free).tolist()
        self._start = origin.x[self.free]
        self._bounds = region.lower[self.free], region.upper[self.free]
        self._ends = self.lower + _ROUNDING, self.upper - _ROUNDING
        self._points = {self.zero.tobytes(): origin}
        self._slopes: dict[bytes, tuple[Vector, Vector]] = {}

    def at(self, z: Vector) -> Point:
        key = z.tobytes()
        if key not in self._points:
            if len(self._points) > _POINTS_KEPT:
                self._points.clear()
            self._points[key] = self._evaluate(z)
        return self._points[key]

    def _evaluate(self, z: Vector) -> Point:
        if not math.isfinite(z.sum()):
            return self.origin
        moved = self._start + z * self.scales
        for bound, on_it in zip(
            self._bounds, (z <= self._ends[0], z >= self._ends[1]), strict=True
        ):
            np.copyto(moved, bound, where=on_it)
        x = self.origin.x.copy()
        x[self.free] = moved
        return self.region.at(x)

    def on_bounds(self) -> tuple[Mask, Mask]:
        """The free variables that lie on their lower bound at the origin, and on their upper."""
        return self.lower > -_ON_BOUND, self.upper < _ON_BOUND

    def active(self) -> Mask:
        """The equations, and the other constraints that have no slack at the origin."""
        near = self.origin.residuals / self.units()[1:] > -_ON_CONSTRAINT
        return np.asarray(self.region.model.equal | near)

    def slopes(self, z: Vector) -> Vector:
        """The derivatives of the cost and the residuals, a column for each free variable."""
        return self.derivatives(z)[0]

    def rough_slopes(self, z: Vector) -> Vector:
        """The same to about seven digits, for half the evaluations, where the model allows."""
        steps = _ROUGH_STEP * np.maximum(abs(z), 1)
        steps = np.where(z + steps <= self.upper, steps, -steps)
        if self._noisy or np.any(z + steps < self.lower):
            return self.slopes(z)
        centre = self.at(z)
        columns = [self._nudged(centre, j, step).outputs for j, step in enumerate(steps.tolist())]
        slopes = (np.transpose(columns) - centre.outputs[:, None]) / steps
        return slopes if math.isfinite(slopes.sum()) else self.slopes(z)

    @cached_property
    def _noisy(self) -> bool:
        """Whether a ROUND or an inner iteration spoils a one-sided difference at the origin."""
        slopes = self.slopes(self.zero)
        j = int(np.argmax(abs(slopes[0])))
        step = _ROUGH_STEP if self.upper[j] > _ROUGH_STEP else -_ROUGH_STEP
        rough = (self._nudged(self.origin, j, step).outputs - self.origin.outputs) / step
        return not np.all(abs(rough - slopes[:, j]) < 1e-5 * self.units())

    def units(self) -> Vector:
        """For the cost and each residual, its change over one unit of the frame."""
        slopes, bends = self.derivatives(self.zero)
        units = np.linalg.norm(slopes, axis=1)
        fallback = np.maximum(abs(self.origin.outputs), abs(bends).max(axis=1))
        return np.where(units > 1e-8 * fallback, units, np.where(fallback > 0, fallback, 1.0))

    def derivatives(self, z: Vector) -> tuple[Vector, Vector]:
        """The first and the second derivatives along each axis."""
        key = z.tobytes()
        if key not in self._slopes:
            centre = self.at(z)
            columns = [self._along(z, j, centre) for j in range(len(z))]
            first, second = np.nan_to_num(np.transpose(columns, (1, 2, 0)), posinf=0, neginf=0)
            self._slopes = {key: (first, second)}
        return self._slopes[key]

    def _nudged(self, point: Point, j: int, step: float) -> Point:
        x, i = point.x.copy(), self._indices[j]
        x[i] = min(max(x[i] + step * self.scales[j], self.region.lower[i]), self.region.upper[i])
        return self.region.model.at(x)

    def _along(self, z: Vector, j: int, point: Point) -> tuple[Vector, Vector]:
        """A parabola through three points: one on each side, or two on the side that exists."""
        step = min(CENTRAL_STEP * max(1.0, abs(z[j])), (self.upper[j] - self.lower[j]) / 4)
        found: list[tuple[float, Vector]] = []
        centre = point.outputs
        for offset in (step, -step, 2 * step, -2 * step):
            inside = self.lower[j] <= z[j] + offset <= self.upper[j]
            if inside and (p := self._nudged(point, j, offset)).valid:
                found.append((offset, (p.outputs - centre) / offset))
            if len(found) == 2:
                (a, slope_a), (b, slope_b) = found
                return (b * slope_a - a * slope_b) / (b - a), 2 * (slope_b - slope_a) / (b - a)
        return found[0][1] if found else 0 * centre, 0 * centre


def frame_at(region: Region, point: Point, *, first: bool = False) -> Frame:
    """A frame whose units are the sizes of the variables, widened where that has no effect."""
    model = region.model
    span = region.upper - region.lower
    scales = model.typical(point.x)
    if first:
        scales = np.where((point.x == 0) & (span < 1e6), np.maximum(span / 10, scales), scales)
    scales = np.where(span > 0, np.minimum(scales, span), 1.0)
    widest = np.minimum(span, 1e12 * np.maximum(scales, model.typical(np.zeros(model.size))))
    sizes = np.concatenate([[abs(point.cost)], point.sizes])[:, None]
    for _ in range(_MOST_WIDENINGS):
        frame = Frame(region, point, scales)
        slopes, bends = (abs(d) for d in frame.derivatives(frame.zero))
        yardsticks = np.maximum(sizes, slopes.max(axis=1, keepdims=True))
        effects = np.where(yardsticks > 0, np.maximum(slopes, bends / 10) / yardsticks, 0).max(
            axis=0
        )
        faint = np.zeros(model.size, dtype=bool)
        faint[frame.free] = effects < _FAINT
        faint &= scales < widest
        if not effects.any():
            faint &= scales < model.typical(np.zeros(model.size))
        if not faint.any():
            break
        wanted = np.ones(model.size)
        wanted[frame.free] = np.where(effects > 1e-10, _WANTED_EFFECT / effects, 1e4)
        dead = np.zeros(model.size, dtype=bool)
        dead[frame.free] = effects == 0
        limit = np.where(dead & (point.x != 0), model.typical(np.zeros(model.size)), widest)
        wider = np.where(faint, np.maximum(scales, np.minimum(scales * wanted, limit)), scales)
        if np.array_equal(wider, scales):
            break
        scales = wider
    return frame
