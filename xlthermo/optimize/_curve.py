"""The residual of one equation, and the tests that tell a root from what only looks like one."""

import math
from collections.abc import Callable
from itertools import pairwise

from xlthermo.optimize._floats import EPS, HUGE, TINY, last_where
from xlthermo.optimize._values import value_or_nan
from xlthermo.optimize._watch import Watch

_SIDES = (1.0, -1.0)

#: Where the sign changes, a residual is noise if it is below this share of the function's rise
#: over `_NEARBY` of x.
_NOISE, _NEARBY = 1e-8, 0.01
#: Otherwise it must be below this share of the rise over half of x: where the function crosses
#: the target, and where it only touches it. And it may be this many of the function's own steps.
_CROSSING, _TOUCHING, _MOST_STEPS = 1e-9, 1e-12, 16
#: A zero further out than this is what remains of an overflow.
_OVERFLOWED = 1e100
#: A stretch of zeros narrower than this share of x is one multiple root.
_BLURRED = 1e-2
#: Beside a root, a step eight times as long makes the residual at least `_LEAST_GROWTH` times as
#: large, by factors that differ from each other by less than `_EVEN_GROWTH`.
_LEAST_GROWTH, _EVEN_GROWTH = 1.4, 1.3
#: A residual that leaves zero by this share of its usual size does so by a real step.
_REAL_STEP = 1e-4
#: A tail is followed until it has grown by the first factor. If doubling the distance then gains
#: more than the second, it is exponential; a power of up to six gains less.
_FAINT_TAIL, _PLAIN_TAIL = (1e6, 70), (1e4, 20)


class Curve:
    """`function(x) - target`. It is NaN outside the bounds, and no point is evaluated twice."""

    def __init__(
        self,
        function: Callable[[float], float],
        target: float,
        start: float,
        bounds: tuple[float, float],
        watch: Watch,
    ) -> None:
        self.target, self.start, self.watch = target, start, watch
        self.lower, self.upper = max(bounds[0], -HUGE), min(bounds[1], HUGE)
        self.scale = abs(start) or min(1.0, self.upper - self.lower) or 1.0
        self.values: dict[float, float] = {}
        self._function = function

    def __call__(self, x: float) -> float:
        return self.value(x) - self.target

    def value(self, x: float) -> float:
        if not self.lower <= x <= self.upper:
            return math.nan
        if x not in self.values:
            self.watch.tick()
            self.values[x] = value_or_nan(self._function, x)
        return self.values[x]

    def vanishes_at(self, x: float, *, crossing: bool = False) -> bool:
        """Whether the residual, at its least at `x`, is zero as nearly as floats allow.

        The residual must grow away from `x`, which rules out a pole and an asymptote. It must
        also be no larger than the steps in which the function moves there, which rules out a
        jump and a near miss. No test depends on the scale of the input or the output.
        """
        if 0 < abs(x) < 1e3 * TINY:
            return False
        if any(self._grows_from_last_digit(x, side) for side in _SIDES):
            return True
        residual = abs(self(x))
        if crossing and residual < _NOISE * self._rise(x, _NEARBY * abs(x)):
            return True  # the noise of an inner iteration, or of cancellation
        reach = max(abs(x), self.scale) / 2
        limit = _CROSSING if crossing else _TOUCHING
        return residual < limit * self._rise(x, reach) and any(
            residual <= _MOST_STEPS * self._resolution(x, side, reach) for side in _SIDES
        )

    def root_in_zeros(self, x: float) -> float | None:
        """The root to report for a residual of exactly zero at `x`.

        None if the zero is only a tail that has underflowed or been rounded away.
        """
        if any(self._grows_from_last_digit(x, side) for side in _SIDES):
            return x
        first = 1.0 if self.start > x else -1.0
        edges = [edge for side in (first, -first) if (edge := self._end_of_zeros(x, side))]
        if edges and not any(self._leaves_zero(*edge) for edge in edges):
            return None
        if x == self.start:
            return x
        if not edges:
            return x if abs(x) < _OVERFLOWED else None
        near, far = edges[0][0], edges[-1][0]
        if len(edges) == 2 and abs(near - far) < _BLURRED * max(abs(x), self.scale):
            middle = near / 2 + far / 2  # a multiple root, blurred by rounding
            return middle if self(middle) == 0 else x
        return near if (near - x) * first >= 0 else x

    def _grows_from_last_digit(self, x: float, side: float) -> bool:
        """Whether the residual follows a power of the distance from `x`, down to the last digit."""
        if x == 0:
            steps = [1e-12 * self.scale * 8**k for k in range(4)]
            if self(x) != 0:
                return False
        else:
            steps = [32 * math.ulp(x) * 8**k for k in range(4)]
        sizes = [abs(self(x))]
        for step in steps:
            sizes.append(abs(self(x + side * step)))
            if not sizes[-1] > _LEAST_GROWTH * sizes[-2]:
                return False
        ratios = [outer / inner for inner, outer in pairwise(sizes[1:])]
        return max(ratios) < _EVEN_GROWTH * min(ratios)

    def _rise(self, x: float, reach: float) -> float:
        """The size of the residual within `reach` of `x`, on the side where it is smaller."""
        for step in (reach, reach / 32, reach / 1024):
            sizes = [abs(self(x + side * step)) for side in _SIDES]
            if valid := [size for size in sizes if not math.isnan(size)]:
                return min(valid)
        return 0.0

    def _resolution(self, x: float, side: float, reach: float) -> float:
        """The first change of the function on the way from `x`."""
        step = max(math.ulp(x), 1e-3 * EPS * reach)
        while step < reach and self(x + side * step) == self(x):
            step *= 4
        if self(x + side * step) == self(x):
            return 0.0
        return abs(self(last_where(lambda p: self(p) == self(x), x, x + side * step)[1]) - self(x))

    def _end_of_zeros(self, x: float, side: float) -> tuple[float, float] | None:
        """The last zero on one side of `x` and the point after it, if that has a value."""
        step, growth = 4 * math.ulp(x) if x else 1e-30 * self.scale, 4.0
        inside = x
        known = [
            p for p, value in self.values.items() if (p - x) * side > 0 and value != self.target
        ]
        limit = min(known, key=lambda p: abs(p - x), default=self.upper if side > 0 else self.lower)
        while abs(limit - x) > step and self(x + side * step) == 0:
            inside = x + side * step
            step *= growth
            if step > 1e6 * max(abs(x), self.scale):
                growth *= 4
        outside = x + side * step if abs(limit - x) > step else limit
        if self(outside) == 0:
            return None
        inside, outside = last_where(lambda p: self(p) == 0, inside, outside)
        return None if math.isnan(self(outside)) else (inside, outside)

    def _leaves_zero(self, inside: float, outside: float) -> bool:
        """Whether the residual leaves zero by a real step or as a power, as no tail does."""
        first = abs(self(outside))
        valid = (x for x in self.values if abs(self(x)) > 0)
        usual = abs(self(min(valid, key=lambda x: abs(x - self.start))))
        rounding = first < max(1e3 * EPS * abs(self.target), 1e10 * TINY)
        if not rounding and first > _REAL_STEP * usual and (usual != first or first > 1e-9):
            return True
        growth, steepest = _FAINT_TAIL if rounding or first < 1e-9 * usual else _PLAIN_TAIL
        step, size = outside - inside, first
        while size < growth * first and abs(step) < 1e3 * max(abs(inside), self.scale):
            step *= 4 if size < 2 * first else 2
            size = abs(self(inside + step))
        if not size >= growth * first:
            return False
        halfway = abs(self(inside + step / 2))
        return 1.2 * halfway < size < steepest * halfway
