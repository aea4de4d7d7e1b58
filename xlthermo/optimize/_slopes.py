"""A model's derivatives by its parameters, from differences with a step that suits each one."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]

#: The first step, as a share of the parameter. It balances rounding against curvature.
_FIRST_STEP = 6e-6
#: A step that moves the model by less than this share of its size is lost in rounding.
_LEAST_EFFECT = 1e-7
#: A step over which the slope changes by more than this share is too long.
_MOST_BEND = 1e-3
_RESIZING = 30.0
_MOST_RESIZINGS = 8


class Slopes:
    """Central differences of `model`, which gives NaN where it has no value.

    A step in proportion to the parameter fails for one that is near 0, and for one such as a
    date, which is large beside the width of what it shifts. So each step is judged by its effect,
    and what was learnt is kept for the next point. No step crosses a bound.
    """

    def __init__(self, model: Callable[[Vector], Vector], lower: Vector, upper: Vector) -> None:
        self._model, self._lower, self._upper = model, lower, upper
        self._stretch = np.ones(len(lower))

    def at(self, x: Vector, value: Vector, *, factor: float = 1.0) -> Vector:
        """The Jacobian at `x`, where the model has `value`. `factor` lengthens every step."""
        return np.column_stack([self._column(x, value, j, factor) for j in range(len(x))])

    def refined(self, x: Vector, value: Vector) -> tuple[Vector, Vector]:
        """A more exact Jacobian by Richardson's extrapolation, and an estimate of its error."""
        short, long = self.at(x, value), self.at(x, value, factor=2.0)
        return short + (short - long) / 3, short - long

    def _column(self, x: Vector, value: Vector, j: int, factor: float) -> Vector:
        size = float(np.linalg.norm(value))
        stretch, direction = self._stretch[j], 0
        slope = np.zeros_like(value)
        for _ in range(_MOST_RESIZINGS):
            step = factor * stretch * _FIRST_STEP * (abs(x[j]) or 1.0)
            found = self._difference(x, value, j, step)
            wanted = -1
            if found is not None:
                slope, bend = found
                effect = float(np.linalg.norm(slope)) * step
                is_faint = effect <= _LEAST_EFFECT * size
                is_bent = bend > _MOST_BEND * effect and bend > _LEAST_EFFECT**2 * size
                wanted = -1 if is_bent else int(is_faint)
                if effect:
                    self._stretch[j] = stretch if factor == 1 else self._stretch[j]
            if factor != 1 or wanted in (0, -direction):
                break
            stretch, direction = stretch * _RESIZING**wanted, wanted
        return slope

    def _difference(
        self, x: Vector, value: Vector, j: int, step: float
    ) -> tuple[Vector, float] | None:
        """The slope and the size of the second difference; from one side if the other is shut."""
        ahead, behind = self._moved(x, j, step), self._moved(x, j, -step)
        if ahead is not None and behind is not None:
            return (ahead - behind) / (2 * step), float(np.linalg.norm(ahead + behind - 2 * value))
        near, step = (behind, -step) if ahead is None else (ahead, step)
        far = None if near is None else self._moved(x, j, 2 * step)
        if near is None or far is None:
            return None
        bend = float(np.linalg.norm(far - 2 * near + value))
        return (4 * near - far - 3 * value) / (2 * step), bend

    def _moved(self, x: Vector, j: int, step: float) -> Vector | None:
        point = x.copy()
        point[j] += step
        if not self._lower[j] <= point[j] <= self._upper[j]:
            return None
        value = self._model(point)
        return value if np.isfinite(value).all() else None
