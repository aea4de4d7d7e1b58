"""What the searches along one variable share: their points, their comparisons and the descent."""

from typing import Any, NamedTuple

import numpy as np

from xlthermo.recording.callbacks import number_at
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import iterate, subroutine

#: Stands for a value that is an error, and for an x that was not found. It is above all others.
NOTHING = 9e307
#: Twice this share of x is the least by which two numbers can be told apart.
ROUNDING = 2.3e-16
#: Excel has no smaller numbers than about this.
SMALLEST = 1e-305

_GOLDEN = 0.381966011250105  # (3 − √5)/2
_DECADES = 1e-18  # a logarithmic scan from 0 starts at this share of its far end
_TRY_ZERO = 8  # the step at which a valley that lies across 0 is tried there
_STEPS = 128


class Point(NamedTuple):
    """An argument and the value there."""

    x: Values
    value: Values


def is_something(value: Values) -> Values:
    """Whether `value` is not `NOTHING`."""
    return value < 0.9 * NOTHING


def is_less(a: Values, b: Values) -> Values:
    """a < b to the last bit. Excel compares 15 digits, and IronCalc takes 1e-16 for 0."""
    return np.sign(a - b) < 0


def is_zero(value: Values) -> Values:
    """Whether it is exactly 0."""
    return np.sign(value) == 0


def lies_across_zero(a: Values, b: Values) -> Values:
    """Whether they have opposite signs."""
    return np.sign(a) * np.sign(b) < 0


def either(test: Values, chosen: Point, otherwise: Point) -> Point:
    """`where` for points."""
    return Point(where(test, chosen.x, otherwise.x), where(test, chosen.value, otherwise.value))


@subroutine
def height(f: Any, goal: Values, sign: Values, x: Values) -> Values:
    """sign·(f(x) − goal), or `NOTHING`. All of a search's calls of f are made here."""
    value = number_at(f, x, NOTHING)
    return where(is_something(value), sign * (value - goal), NOTHING)


@subroutine
def grid_point(lower: Values, upper: Values, share: Values, logarithmic: Values) -> Values:
    """The point at this `share` of a scan's way. A logarithmic scan may cross 0."""
    sizes = abs(lower), abs(upper)
    nearest = where(lies_across_zero(lower, upper), 0.0, np.minimum(*sizes))
    unit = np.maximum(np.maximum(nearest, _DECADES * np.maximum(*sizes)), SMALLEST)
    first, last = (np.sign(end) * np.log(1 + abs(end) / unit) for end in (lower, upper))
    along = first + share * (last - first)
    spread = np.sign(along) * unit * (np.exp(abs(along)) - 1)
    inside = np.clip(where(logarithmic, spread, lower + share * (upper - lower)), lower, upper)
    return where(share < 1, inside, upper)


@subroutine
def descended(
    f: Any, goal: Values, sign: Values, floor: Values, left: Point, middle: Point, right: Point
) -> Point:
    """The bottom of the valley of `height` around `middle`.

    It stops early at a height of `floor` or less. The golden section makes no use of smoothness,
    so it also finds a corner, or the edge of a stretch of errors.
    """
    least_width = _DECADES * (right.x - left.x) + SMALLEST

    def step(state: tuple[Point, Point, Point], n: Values) -> Any:
        left, middle, right = state
        far = where(is_less(middle.x - left.x, right.x - middle.x), right.x, left.x)
        at_zero = (n == _TRY_ZERO) & lies_across_zero(left.x, right.x) & ~is_zero(middle.x)
        x = where(at_zero, 0.0, middle.x + _GOLDEN * (far - middle.x))
        new = Point(x, height(f, goal, sign, x))
        is_lower = is_less(new.value, middle.value - 2 * ROUNDING * abs(middle.value))
        middle, other = either(is_lower, new, middle), either(is_lower, middle, new)
        on_left = is_less(other.x, middle.x)
        left, right = either(on_left, other, left), either(on_left, right, other)
        rise = np.maximum(left.value, right.value) - middle.value
        is_flat = ~is_less(4 * ROUNDING * abs(middle.value), rise)
        is_narrow = is_less(right.x - left.x, 4 * ROUNDING * abs(middle.x) + least_width)
        is_over = is_flat | is_narrow | ~is_less(floor, middle.value) | (n == _STEPS)
        return (left, middle, right), is_over

    bottom: Point = iterate(step, (left, middle, right), steps=_STEPS, what="the optimum")[1]
    return bottom
