"""SEEK_MIN and SEEK_MAX: a scan finds the valleys, and the deepest bottom wins."""

from typing import Any

import numpy as np

from xlthermo.errors import NoSolutionError
from xlthermo.functions.seeking._line import (
    NOTHING,
    ROUNDING,
    Point,
    descended,
    either,
    grid_point,
    height,
    is_less,
    is_something,
)
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, iterate, repeat, subroutine

_STEPS = 64
_WIDE = 32  # an interval whose ends differ by this factor, or in sign, is also scanned by decades
_BOTTOMLESS = -8e307  # the depth of a pole
_STENCIL = 1 / 64  # of a valley's width: the spacing of the points that give its slope
#: From a bottom, the function rises over the first way by little of what it does over the second.
_NEAR, _FAR, _LITTLE = 1e-12, 1e-6, 0.05
_STENCILS = 5
_SKEW = 3e-4  # the third difference over the second, at which five points give all the digits
_LEAST_BEND = 1e-8  # of the value: a smaller second difference has too few digits
_NOISE = 1e-9  # of the valley's height: a rise that may be rounding


def lowest(f: Any, sign: float, lower: Values, upper: Values) -> Values:
    """The x from `lower` to `upper` at which sign·f(x) is least."""

    def scan(best: Point, n: Values) -> Point:
        return _scanned(f, sign, lower, upper, n == 2, best)

    is_narrow = is_less(upper, _WIDE * lower) | is_less(_WIDE * upper, lower)
    best = repeat(scan, Point(NOTHING, NOTHING), times=where(is_narrow, 1, 2))
    ends = {"lower": lower, "upper": upper}
    require(is_something(best.x), "f has no value from {lower} to {upper}", NoSolutionError, **ends)
    require(best.value > _BOTTOMLESS / 2, "f has a pole near {x}", NoSolutionError, x=best.x)
    return best.x


@subroutine
def _scanned(
    f: Any, sign: Values, lower: Values, upper: Values, logarithmic: Values, best: Point
) -> Point:
    """The deepest of `best` and the bottoms that a scan finds.

    Beyond each end stands a wall, so that an end can be the middle of a valley.
    """

    def step(state: tuple[Point, Point, Point], n: Values) -> tuple[Point, Point, Point]:
        best, left, middle = state
        x = grid_point(lower, upper, n / _STEPS, logarithmic)
        right = Point(x, branch((n > _STEPS, NOTHING), (True, height, f, 0.0, sign, x)))
        # Rounding makes no valley, or a flat function would have dozens.
        noise = 4 * ROUNDING * abs(middle.value)
        falls = is_less(middle.value + noise, left.value)
        is_valley = falls & ~is_less(right.value + noise, middle.value)
        holds_best = ~is_less(best.x, left.x) & ~is_less(right.x, best.x)
        is_known = holds_best & ~is_less(middle.value, best.value)
        valley = left, middle, right
        found = branch(
            (is_valley & ~is_known, _bottom, f, sign, lower, upper, *valley), (True, best)
        )
        return either(is_less(found.value, best.value), found, best), middle, right

    start = best, Point(lower, NOTHING), Point(lower, height(f, 0.0, sign, lower))
    deepest: Point = repeat(step, start, times=_STEPS + 1)[0]
    return deepest


@subroutine
def _bottom(
    f: Any, sign: Values, lower: Values, upper: Values, left: Point, middle: Point, right: Point
) -> Point:
    """The bottom of one valley. Its value is `_BOTTOMLESS` if it is a pole."""
    bottom, width = descended(f, 0.0, sign, _BOTTOMLESS, left, middle, right), right.x - left.x
    rims = (where(is_something(rim.value), rim.value - middle.value, 0) for rim in (left, right))
    noise = _NOISE * np.minimum(*rims) + 16 * ROUNDING * abs(bottom.value)

    def levels_out(direction: float) -> Values:
        """On this side. Near a pole, even a logarithmic one, the function goes on falling."""
        size = direction * np.maximum(abs(bottom.x), 1e-3 * width)
        near, far = (
            height(f, 0.0, sign, np.clip(bottom.x + way * size, lower, upper))
            for way in (_NEAR, _FAR)
        )
        rises_little = ~is_less(_LITTLE * (far - bottom.value) + noise, near - bottom.value)
        # A side that an end of the interval cuts short tells nothing.
        has_room = is_less(lower, bottom.x + _FAR * size) & is_less(bottom.x + _FAR * size, upper)
        return is_something(far) & has_room & rises_little

    def is_bounded() -> Values:
        return branch((levels_out(1.0), True), (True, levels_out, -1.0))

    spacing = _STENCIL * width
    is_inside = is_less(lower, bottom.x - 2 * spacing) & is_less(bottom.x + 2 * spacing, upper)
    is_end = ~is_less(lower, bottom.x) | ~is_less(bottom.x, upper)
    spacing = where(is_inside, spacing, np.minimum(bottom.x - lower, upper - bottom.x) / 2)

    def judged() -> Any:
        return branch(
            (is_bounded(), lambda: Point(_sharpened(f, sign, bottom, spacing), bottom.value)),
            (True, Point(bottom.x, _BOTTOMLESS)),
        )

    result: Point = branch((is_end, bottom), (True, judged))
    return result


@subroutine
def _sharpened(f: Any, sign: Values, bottom: Point, spacing: Values) -> Values:
    """A smooth bottom is so flat that its values fix only eight digits of x. Its slope fixes more.

    This is one Newton step on the slope, from five points. They are drawn closer together while
    the valley is too lopsided between them. At a corner the step leads uphill, and is not taken.
    """

    def stencil(state: tuple[Values, Values], n: Values) -> Any:
        x, spacing = state
        values = [height(f, 0.0, sign, bottom.x + i * spacing) for i in (-2, -1, 1, 2)]
        far_left, left, right, far_right = (value - bottom.value for value in values)
        highest = np.maximum(np.maximum(*values[:2]), np.maximum(*values[2:]))

        def stepped() -> tuple[Values, Values]:
            bend, skew = left + right, (far_right - far_left) - 2 * (right - left)
            slope = (right - left) / 2 - skew / 12
            x = bottom.x - spacing * np.clip(slope / bend, -1, 1)
            noise = _NOISE * bend + 4 * ROUNDING * abs(bottom.value)
            is_uphill = is_less(bottom.value + noise, height(f, 0.0, sign, x))
            has_all_digits = is_less(abs(bottom.value), ROUNDING * bend) & is_less(
                abs(x - bottom.x), 1e-12 * spacing
            )
            closest = np.sqrt(_LEAST_BEND * abs(bottom.value) / bend)
            closer = np.maximum(_SKEW / np.clip(abs(skew) / bend, _SKEW, 1), closest)
            return where(is_uphill | has_all_digits, bottom.x, x), closer

        x, closer = branch(
            (~is_something(highest), (x, _STENCIL)),
            (is_less(0, left + right), stepped),
            (True, (x, 1.0)),
        )
        return (x, closer * spacing), (closer > 0.25) | (n == _STENCILS)

    return iterate(stencil, (bottom.x, spacing), steps=_STENCILS, what="the optimum")[0]
