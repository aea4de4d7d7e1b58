"""Goal seek: the root nearest the start.

Points are laid outwards from the start. Wherever neighbours show a change of sign, a dip towards
the target or the edge of an error region, that place is searched to the last digit, nearest first.
"""

import bisect
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from xlthermo.errors import InputError, NoSolutionError
from xlthermo.optimize._curve import Curve
from xlthermo.optimize._floats import EPS, TINY, between, rank
from xlthermo.optimize._points import fine_combs, ladder
from xlthermo.optimize._watch import OnProgress, Stop, Watch

_MOST_EVALUATIONS = 30_000
_MOST_FALSE_ROOTS = 60
#: The ladders of points, each by its first and last power of two and its step in those powers:
#: first a coarse one, then a fine one near the start, then two out to the largest floats.
_COARSE, _FINE = (-10, 40, 1), (-10, 24, 1 / 8)
_FAR, _FARTHEST = (40, 120, 2), (120, 2000, 16)
#: Once a root is known, this many points on each side look for a nearer one. The spacing is a
#: little short, so that the last point does not fall on that root.
_BETWEEN, _SPACING = 6, 6.000001
#: A root is rounded to this many digits if that moves it by less than this share.
_ROUNDINGS = ((4, 1e-7), (12, 1e-14))
_MOST_SECTIONS = 300
#: A dip has levelled once its sides are within this share of its depth and of its residual.
_LEVEL = 1e-3
_GOLDEN = (3 - math.sqrt(5)) / 2


@dataclass(frozen=True)
class Root:
    """`value` is the function's value at `x`."""

    x: float
    value: float
    evaluations: int


class StoppedError(NoSolutionError):
    """Goal seek was cancelled or ran out of time. `nearest` is the best point that it had met."""

    nearest: Root | None = None
    reason: str = ""


def goal_seek(
    function: Callable[[float], float],
    target: float = 0.0,
    start: float | None = None,
    *,
    lower: float = -math.inf,
    upper: float = math.inf,
    time_limit: float | None = None,
    progress: OnProgress | None = None,
) -> Root:
    """The `x` nearest `start` at which `function` equals `target`, to machine precision.

    Where it has no value, the function may return NaN or raise ValueError or ArithmeticError.
    A pole, a jump or an asymptote is no root, and gives NoSolutionError.

    >>> goal_seek(lambda x: x**3, 8).x
    2.0
    """
    if not math.isfinite(target):
        raise InputError(f"the value to reach must be a finite number, not {target}")
    if not lower <= upper or lower == math.inf or upper == -math.inf:
        raise InputError(f"no number lies between the bounds {lower:.15g} and {upper:.15g}")
    start = float(start) if start is not None and math.isfinite(start) else 0.0
    start = float(min(max(start, lower), upper))
    watch = Watch(time_limit, progress)
    curve = Curve(function, float(target), start, (float(lower), float(upper)), watch)
    search = _Search(curve)
    with np.errstate(all="ignore"):
        try:
            search.run()
        except Stop:
            if search.root is None or watch.stopped == "cancelled":
                raise search.stopped() from None
        if search.root is None:
            raise NoSolutionError(search.failure())
        with watch.overtime():
            x = _tidied(curve, search.root)
    return Root(x, curve.value(x), watch.evaluations)


def _tidied(curve: Curve, x: float) -> float:
    """A rounder number next to `x`, if it is at least as good a root."""
    if x == curve.start:
        return x
    if abs(x) < 1e-6 * curve.scale and curve(0.0) == 0 == curve(x / 2):
        return 0.0
    for digits, reach in _ROUNDINGS:
        rounder = float(f"{x:.{digits}g}")
        if abs(rounder - x) <= reach * abs(x) and abs(curve(rounder)) <= abs(curve(x)):
            return rounder
    return x


class _Search:
    def __init__(self, curve: Curve) -> None:
        self.curve = curve
        self.root: float | None = None
        self._grid: list[float] = []
        self._fresh: list[float] = []
        self._searched: set[tuple[float, ...]] = set()
        self._false_roots: list[tuple[float, str]] = []

    def run(self) -> None:
        curve = self.curve
        self._visit([curve.start])
        self._visit(ladder(curve, *_COARSE))
        if self.root is None:
            self._visit(ladder(curve, *_FINE))
        if self.root is None:
            self._visit([*ladder(curve, *_FAR), *ladder(curve, *_FARTHEST)])
        for points in fine_combs(curve):
            if self.root is None:
                self._visit(points, only_blind=True)
        checked = None
        while self.root is not None and self.root != checked:  # is there a nearer one?
            checked, reach = self.root, self._distance(self.root)
            places = range(-_BETWEEN, _BETWEEN + 1)
            self._visit([curve.start + reach * k / _SPACING for k in places])

    def failure(self) -> str:
        """Why there is no root."""
        curve = self.curve
        valid = [x for x, value in curve.values.items() if not math.isnan(value)]
        if not valid:
            return "the formula gives an error for every input that was tried"
        if len({curve.values[x] for x in valid}) == 1:
            return f"the result stays at {curve.values[valid[0]]:g} for every input that was tried"
        opening = f"found no input that gives {curve.target:.15g}"
        if self._false_roots:
            x, what = min(self._false_roots, key=lambda found: self._distance(found[0]))
            return f"{opening}: the result {what} {x:.6g}"
        x = self._nearest(valid)
        return f"{opening}: the nearest result is {curve.values[x]:.10g}, at {x:.6g}"

    def stopped(self) -> StoppedError:
        """The error for a search that was cut short."""
        curve, watch = self.curve, self.curve.watch
        message, nearest = f"the search for {curve.target:.15g} stopped: {watch.stopped}", None
        if valid := [x for x, value in curve.values.items() if not math.isnan(value)]:
            x = self._nearest(valid)
            nearest = Root(x, curve.values[x], watch.evaluations)
            message += f"; the nearest result so far is {nearest.value:.10g}, at {x:.10g}"
        error = StoppedError(message)
        error.nearest, error.reason = nearest, watch.stopped or ""
        return error

    def _nearest(self, points: list[float]) -> float:
        """The one of `points` whose result is nearest the target."""
        return min(points, key=lambda x: (abs(self.curve(x)), self._distance(x)))

    def _distance(self, x: float) -> float:
        return abs(x - self.curve.start)

    def _visit(self, points: Iterable[float], *, only_blind: bool = False) -> None:
        """Add points, nearest first, until they are farther away than a root."""
        for x in sorted(points, key=lambda x: (self._distance(x), -x)):
            if self.curve.watch.evaluations > _MOST_EVALUATIONS:
                return
            if self.root is not None and self._distance(x) >= self._distance(self.root):
                return
            if self.curve.lower <= x <= self.curve.upper and (not only_blind or self._is_blind(x)):
                self._add(x)
                self._follow_leads()

    def _is_blind(self, x: float) -> bool:
        """Whether the points on either side of `x` say nothing of what lies between them."""
        place = bisect.bisect(self._grid, x)
        values = [self.curve.value(p) for p in self._grid[max(place - 1, 0) : place + 1]]
        return values[0] == values[-1] or math.isnan(values[0] + values[-1])

    def _add(self, x: float) -> None:
        place = bisect.bisect_left(self._grid, x)
        if self._grid[place : place + 1] != [x]:
            self.curve(x)
            self._grid.insert(place, x)
            self._fresh.append(x)

    def _follow_leads(self) -> None:
        while self._fresh and len(self._false_roots) < _MOST_FALSE_ROOTS:
            x = min(self._fresh, key=self._distance)
            for points, search in self._leads(x):
                nearest = min(max(self.curve.start, points[0]), points[-1])
                worth = self.root is None or self._distance(nearest) < self._distance(self.root)
                if worth and points not in self._searched:
                    self._searched.add(points)
                    search()
                    break
            else:
                self._fresh.remove(x)

    def _leads(self, x: float) -> Iterator[tuple[tuple[float, ...], Callable[[], None]]]:
        """The places around `x` that may hold a root, each with the way to search it."""
        curve, grid = self.curve, self._grid
        place = bisect.bisect_left(grid, x)
        around = grid[max(place - 1, 0) : place + 2]
        if curve(x) == 0:
            yield (x,), partial(self._check_zero, x, around)
        for a, b in pairwise(around):
            if curve(a) < 0 < curve(b) or curve(b) < 0 < curve(a):
                yield (a, b), partial(self._close_in, a, b)
            elif math.isnan(curve(a)) != math.isnan(curve(b)):
                yield (a, b), partial(self._approach_edge, a, b)
        for i in range(max(place - 1, 1), min(place + 2, len(grid) - 1)):
            a, b, c = grid[i - 1 : i + 2]
            if self._is_dip(a, b, c):
                yield (a, b, c), partial(self._descend, a, b, c)
        if x in (curve.lower, curve.upper) and abs(curve(x)) <= 4 * EPS * abs(curve.target) != 0:
            yield (x, x), partial(self._check_least, x)

    def _is_dip(self, a: float, b: float, c: float) -> bool:
        curve = self.curve
        if not abs(curve(b)) > 0 or (b,) in self._searched:
            return False
        # Values, not residuals: subtracting the target would round a faint tail away.
        left, middle, right = (math.copysign(1, curve(b)) * curve.value(x) for x in (a, b, c))
        return min(left, right) >= middle and max(left, right) - middle > 64 * EPS * abs(middle)

    def _accept(self, x: float) -> None:
        if self.root is None or self._distance(x) < self._distance(self.root):
            self.root = x

    def _check_zero(self, x: float, around: list[float]) -> None:
        if any(p != x and self.curve(p) == 0 and (p,) in self._searched for p in around):
            return  # more of a stretch that has been judged
        root = self.curve.root_in_zeros(x)
        if root is None:
            self._false_roots.append((x, "only tends to it, and is rounded to it near"))
        else:
            self._accept(root)

    def _check_least(self, x: float) -> None:
        if self.curve(x) != 0 and self.curve.vanishes_at(x):
            self._accept(x)

    def _close_in(self, a: float, b: float) -> None:
        """Narrow a change of sign to neighbouring floats: secant steps, bisection if they stall."""
        curve = self.curve
        older, newer = sorted((a, b), key=lambda x: -abs(curve(x)))
        widths = [math.inf] * 3
        while (middle := between(a, b)) is not None:
            x, rise = middle, curve(newer) - curve(older)
            widths.append(rank(b) - rank(a))
            if rise and widths[-1] <= widths[-4] / 2:
                secant = newer - curve(newer) / rise * (newer - older)
                if a <= secant <= b and abs(secant) > TINY:
                    x = min(max(secant, math.nextafter(a, b)), math.nextafter(b, a))
            if not abs(curve(x)) > 0:
                self._add(x)
                return
            a, b = (x, b) if (curve(x) < 0) == (curve(a) < 0) else (a, x)
            older, newer = newer, x
        self._searched.add((a, b))
        x = min(a, b, key=lambda x: abs(curve(x)))
        if curve.vanishes_at(x, crossing=True):
            self._accept(x)
        else:
            self._false_roots.append((x, "jumps past it at"))
        self._add(a)
        self._add(b)

    def _approach_edge(self, a: float, b: float) -> None:
        """Bisect towards the edge of an error region, until the sign changes."""
        curve = self.curve
        inside, outside = (b, a) if math.isnan(curve(a)) else (a, b)
        sign, passed = np.sign(curve(inside)), []
        while (x := between(inside, outside)) is not None:
            if math.isnan(curve(x)):
                outside = x
                continue
            inside = x
            passed.append(x)
            if np.sign(curve(x)) != sign:
                break
        else:
            self._searched.add((min(inside, outside), max(inside, outside)))
            self._check_least(inside)
        for x in (*passed[:16], inside, outside):
            self._add(x)

    def _descend(self, a: float, b: float, c: float) -> None:
        """Follow a dip by golden sections, until it crosses or touches the target, or levels."""
        curve = self.curve
        sign = math.copysign(1, curve(b))

        def height(x: float) -> float:
            return sign * curve.value(x)

        depth = max(height(a), height(c)) - height(b)
        for _ in range(_MOST_SECTIONS):
            x = b + _GOLDEN * ((a if b - a > c - b else c) - b)
            if x in (a, b, c):
                break
            if not sign * curve(x) > 0:
                self._add(x)
                return
            # On a plateau, make for the end where the function begins to move.
            level = height(x) == height(b) == height(c if x < b else a)
            if height(x) < height(b) or level:
                a, b, c = (a, x, b) if x < b else (b, x, c)
            else:
                a, c = (x, c) if x < b else (a, x)
            if max(height(a), height(c)) - height(b) < _LEVEL * min(depth, abs(curve(b))):
                break
        levelled = max(height(a), height(c)) - height(b) < abs(curve(b)) / 16
        if not levelled or abs(curve(b)) < 1e-9 * depth:
            self._check_least(b)
        self._searched.add((b,))
        self._add(b)
