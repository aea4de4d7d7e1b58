"""Finding out whether a model is linear, and its coefficients if it is."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from xlthermo.optimize._model import Model, Point
from xlthermo.optimize._problem import Vector

#: The linear form must predict each output to this share of the size of its terms.
_AGREEMENT = 1e-11
#: A sum that is below this share of its terms is what rounding leaves of 0.
_ROUNDING = 1e-14
#: A change below this share of the greatest that the same step makes is checked for rounding.
_SUSPECT = 1e-11
#: A step along a variable is this many times its size, so that constants blur the slope little.
#: If they still leave it under five digits, the step grows by the next factor.
_REACH, _LONGER, _BLURRED = 1024, 2.0**20, 1e-5
#: The probes cost about this many changes of a variable in all, within the limits on their count.
_PROBE_BUDGET, _FEWEST_PROBES, _MOST_PROBES = 20_000, 24, 240
#: What the formulas prove needs only a check that the slopes were measured well.
_PROBES_OF_A_PROOF = 3


@dataclass(frozen=True)
class Linear:
    """The cost and the residuals are `matrix @ x + constants`, with the cost in the first row."""

    matrix: Any
    constants: Vector
    base: Point
    #: The rounding error of each coefficient, in units of the agreement that is asked.
    noise: Any
    #: Stands for the constants that cancel inside a row, whose rounding no output reveals.
    floor: Vector
    #: Whether the formulas show that the model is linear, so that any misfit is rounding.
    is_proven: bool

    def terms(self, x: Vector) -> Vector:
        return np.asarray(abs(self.matrix) @ abs(x))

    def misfit(self, point: Point) -> Vector:
        """By how much each output of the model differs from that of its linear form."""
        return np.asarray(abs(self.matrix @ point.x + self.constants - point.outputs))

    def reproduces(self, point: Point) -> bool:
        """Whether the misfit is no more than rounding."""
        sizes = self.terms(point.x) + self.noise @ abs(point.x - self.base.x)
        sizes += _sizes(point) + _sizes(self.base) + self.terms(self.base.x) + self.floor
        if self.is_proven:  # terms that cancel inside one row are likely to show in another
            sizes = np.maximum(sizes, sizes.max())
        return point.valid and bool(np.all(self.misfit(point) <= _AGREEMENT * sizes))


def _sizes(point: Point) -> Vector:
    return np.concatenate([[abs(point.cost)], point.sizes])


def linear_form(model: Model, random: np.random.Generator) -> Linear | None:
    """The model's coefficients, from one evaluation a variable, or None if it is not linear.

    They must then predict probes at all scales and in the corners of the bounds, which is where
    a MAX, an ABS or an IF shows itself.
    """
    base = model.at(np.clip(0.0, model.lower, model.upper))
    start = model.tame_start()
    sizes = model.typical(start, start)
    is_proven = model.problem.linear
    if not base.valid or not (is_proven or _straight_along_a_line(model, base, sizes, random)):
        return None
    rows, slopes, noise, base_sizes = [], [], [], _sizes(base)
    for j, size in enumerate(sizes):
        reach = 2.0 ** math.ceil(math.log2(_REACH * max(size, 1)))
        point, change = _step_along(model, base, j, reach)
        if not point.valid:
            return None
        if is_proven:
            change = _without_rounding(model, base, point, change)
        changed, step = np.flatnonzero(change), point.x[j] - base.x[j]
        rows.append(changed)
        slopes.append(change[changed] / step)
        noise.append(1e-3 * (base_sizes + _sizes(point))[changed] / abs(step))
    pattern = np.concatenate(rows), np.cumsum([0, *map(len, rows)])
    shape = (len(base.outputs), model.size)
    matrix, errors = (
        sparse.csc_array((np.concatenate(data), *pattern), shape=shape).tocsr()
        for data in (slopes, noise)
    )
    floor = abs(matrix) @ np.minimum(np.minimum(100 * sizes, 1e6), model.upper - model.lower)
    constants = base.outputs - matrix @ base.x
    constants[abs(constants) < _ROUNDING * _sizes(base)] = 0  # sides that differ only by rounding
    linear = Linear(matrix, constants, base, errors, floor, is_proven)
    probes = _probes(model, start, sizes, random)
    probes = itertools.islice(probes, _PROBES_OF_A_PROOF) if is_proven else probes
    return linear if all(linear.reproduces(model.at(x)) for x in probes) else None


def _step_along(model: Model, base: Point, j: int, reach: float) -> tuple[Point, Vector]:
    """A point along one axis, far enough for the outputs to change by more than rounding."""
    above, below = model.upper[j] - base.x[j], base.x[j] - model.lower[j]
    end = model.upper[j] if above >= below else model.lower[j]
    if above == below == 0 and model.problem.linear:
        end = math.inf  # its bounds fix it, but its slopes give their price
    room = abs(end - base.x[j])
    for step in (reach, reach * _LONGER, reach * _LONGER**2):
        x = base.x.copy()
        x[j] = end if step >= room else x[j] + math.copysign(step, end - x[j])
        point = model.at(x)
        change = _change(model, base, point)
        if step >= room or not point.valid:
            break
        moved = abs(point.left) * (point.left != base.left)
        moved += abs(point.right) * (point.right != base.right)
        sizes = np.concatenate([[abs(point.cost) * bool(change[0])], moved])
        if change.any() and not (abs(change) < _BLURRED * sizes).any():
            break
    return point, change


def _change(model: Model, base: Point, point: Point) -> Vector:
    """That of the outputs. Each side is taken alone, so a large constant on one blurs no other."""
    sides = model.signs * ((point.left - base.left) - (point.right - base.right))
    return np.concatenate([[point.cost - base.cost], sides])


def _without_rounding(model: Model, base: Point, point: Point, change: Vector) -> Vector:
    """`change` with 0 where a variable cancels out, as in a balance that holds by itself.

    Rounding leaves a tiny change there. Unlike a true one, it is out of proportion to the step.
    """
    suspect = (change != 0) & (
        abs(change) < _SUSPECT * max(abs(change).max(), point.sizes.max(initial=0))
    )
    if not suspect.any():
        return change
    share = 0.7
    shorter = _change(model, base, model.at(base.x + share * (point.x - base.x)))
    return np.where(suspect & ~(abs(shorter - share * change) < 0.01 * abs(change)), 0.0, change)


def _straight_along_a_line(
    model: Model, base: Point, scales: Vector, random: np.random.Generator
) -> bool:
    """Two evaluations that dismiss most nonlinear models."""
    room = np.minimum(model.upper - base.x, 8 * scales) / 2
    step = room * random.uniform(0.5, 1, model.size)
    step = np.where(model.whole, np.floor(step), step)
    middle, end = model.at(base.x + step), model.at(np.minimum(base.x + 2 * step, model.upper))
    bend = abs(base.outputs - 2 * middle.outputs + end.outputs)
    # A row of large terms that cancel is left to the full test.
    sizes = _sizes(base) + _sizes(middle) + _sizes(end)
    return middle.valid and end.valid and bool(np.all(bend <= 1e-6 * sizes + 1e-9))


def _probes(
    model: Model, start: Vector, sizes: Vector, random: np.random.Generator
) -> Iterator[Vector]:
    def within(x: Vector) -> Vector:
        return np.clip(np.where(model.whole, np.round(x), x), model.lower, model.upper)

    yield start
    origin = np.clip(0.0, model.lower, model.upper)
    for far in (1e3, 1e9):
        yield from (within(origin + far * sizes), within(origin - far * sizes))
    count = int(np.clip(_PROBE_BUDGET // model.size, _FEWEST_PROBES, _MOST_PROBES))
    reaches = np.geomspace(1e-3 * np.minimum(sizes, 1), 1e8 * np.maximum(sizes, 1), count)
    for k, reach in enumerate(reaches):
        bounded = (model.upper - model.lower < 1e150) & (k % 4 != 0)
        low = np.where(bounded, model.lower, np.maximum(model.lower, origin - reach))
        high = np.where(bounded, model.upper, np.minimum(model.upper, origin + reach))
        shares = random.random(model.size)
        if k % 3 == 1:  # a corner
            shares = (shares < random.random()).astype(float)
        x = low + shares * (high - low)
        if k % 3 == 2:  # a few variables on their own
            x = np.where(random.random(model.size) < 2 / (model.size + 2), x, origin)
        yield within(x)
