"""One run of SciPy's SLSQP in a frame, with no more evaluations than it needs."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from xlthermo.optimize._floats import EPS
from xlthermo.optimize._model import Point
from xlthermo.optimize._problem import Mask, Vector
from xlthermo.optimize._region import Frame
from xlthermo.optimize.sqp import Smooth, slsqp

_PENALTY = 1e20  # what a scaled output becomes where the model gives an error
_LONG_STEP = 1e-3  # after which one-sided differences are good enough
_FAILED_SEARCH = 8  # trials along one line, where one or two are usual
_MOST_FAILED_SEARCHES = 3
#: In the frame's units, a run ends at a step that gains or moves less than this.
_LEAST_GAIN, _LEAST_STEP = 1e-13, 1e-12
#: An equation adds nothing if the others leave less than this of its slopes, of length 1.
_REPEATED = 1e-7

#: Given two steps in a row, the known optimum that they lead to, if there is one.
Shortcut = Callable[[Point, Point], Point | None]


class _Ended(Exception):
    """Unwinds SLSQP when going on would tell nothing new."""


class Slsqp:
    """`reached` is the last valid step. If it `joined` a known optimum, it is that optimum."""

    def __init__(self, frame: Frame, shortcut: Shortcut | None) -> None:
        self.frame, self.shortcut, self.units = frame, shortcut, frame.units()
        self.reached, self.joined = frame.origin, False
        self._failures, self._trials = 0, frame.region.model.trials
        self._last_values: dict[bytes, Vector] = {}
        self._offsets = np.zeros(len(self.units))
        self._offsets[0] = frame.origin.cost
        self._z, self._slopes = frame.zero, self._scaled(frame.slopes(frame.zero))

    def run(self, steps: int) -> None:
        """Take up to so many `steps`."""
        frame, equal = self.frame, self.frame.region.model.equal
        equalities = np.flatnonzero(equal)
        equalities = equalities[_independent(self._slopes[1 + equalities])]
        rounding = EPS * abs(frame.origin.cost) / self.units[0]
        with suppress(_Ended):
            z = slsqp(
                Smooth(lambda z: self._values(z)[0], lambda z: self._slopes_at(z)[0]),
                frame.zero,
                frame.lower,
                frame.upper,
                zero=self._slacks(equalities),
                non_negative=self._slacks(np.flatnonzero(~equal)),
                tolerance=max(rounding, _LEAST_GAIN),
                most_steps=steps,
            )
            if (last := frame.at(z)).valid:
                self.reached = last

    def _slacks(self, rows: NDArray[np.intp]) -> list[Smooth]:
        """Minus the residuals of those constraints, if there are any."""
        at = 1 + rows  # the cost comes first
        slacks = Smooth(lambda z: -self._values(z)[at], lambda z: -self._slopes_at(z)[at])
        return [slacks] if len(rows) else []

    def _values(self, z: Vector) -> Vector:
        if (key := z.tobytes()) not in self._last_values:
            point = self.frame.at(z)
            values = (point.outputs - self._offsets) / self.units
            self._last_values = {key: values if point.valid else np.full(len(values), _PENALTY)}
        return self._last_values[key]

    def _slopes_at(self, z: Vector) -> Vector:
        """SLSQP asks for these at each step that it accepts."""
        if z.tolist() == self._z.tolist():
            return self._slopes
        step = (abs(z - self._z) / np.maximum(abs(z), 1)).max()
        if (point := self.frame.at(z)).valid:
            before, self.reached = self.reached, point
            if self.shortcut and (known := self.shortcut(before, point)):
                self.reached, self.joined = known, True
                raise _Ended
        model = self.frame.region.model
        if model.trials - self._trials >= _FAILED_SEARCH:
            self._failures += 1
        if not step > _LEAST_STEP or self._failures >= _MOST_FAILED_SEARCHES:
            raise _Ended
        slopes = self.frame.rough_slopes(z) if step > _LONG_STEP else self.frame.slopes(z)
        self._z, self._slopes, self._trials = z.copy(), self._scaled(slopes), model.trials
        return self._slopes

    def _scaled(self, slopes: Vector) -> Vector:
        return slopes / self.units[:, None]


def _independent(rows: Vector) -> Mask:
    """Marks rows that span the others. SLSQP fails on equalities that repeat each other."""
    keep = np.zeros(len(rows), dtype=bool)
    if len(rows):
        triangle, order = linalg.qr(rows.T, mode="r", pivoting=True)
        keep[order[: np.sum(abs(np.diag(triangle)) > _REPEATED)]] = True
    return keep
