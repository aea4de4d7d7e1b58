"""SEEK: scans that grow finer look for a crossing, which is narrowed down and then verified."""

from typing import Any

import numpy as np

from xlthermo.errors import NoSolutionError
from xlthermo.functions.seeking._line import (
    NOTHING,
    ROUNDING,
    SMALLEST,
    Point,
    descended,
    either,
    grid_point,
    height,
    is_less,
    is_something,
    is_zero,
    lies_across_zero,
)
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, entry, iterate, or_else, subroutine
from xlthermo.recording.roots import next_share

#: Each scan's steps, whether they are logarithmic, and whether it follows the function to the edge
#: of each stretch of errors, which is costly. The first scan has only the interval's ends.
_SCANS = ((1, 0, 1), (4, 0, 0), (16, 0, 0), (32, 1, 1), (256, 0, 1), (256, 1, 1))
_STEPS = 200
_PLAIN_BISECTIONS = 5  # after these steps, a bracket over many decades is halved in its logarithm
#: A root's residual must be this share, at most, of the function's value a short way off.
_FALL = 0.01
#: That short way, as a share of x: for a crossing, and for a root that has no change of sign.
_WAY_CROSSING, _WAY_TOUCHING = 1e-7, 1e-9


def first_root(f: Any, goal: Values, lower: Values, upper: Values) -> Values:
    """A root of f(x) − goal from `lower` to `upper`."""
    start, end = (Point(x, height(f, goal, 1.0, x)) for x in (lower, upper))

    def scan(_: Values, n: Values) -> tuple[Values, Values]:
        steps, logarithmic, to_edges = (entry(column, n) for column in zip(*_SCANS, strict=True))
        x = _scanned(f, goal, start, end, steps, logarithmic == 1, to_edges == 1)
        return x, is_something(x) | (n == len(_SCANS))

    def search() -> Values:
        return iterate(scan, NOTHING, steps=len(_SCANS), what="the root")

    x = branch((is_zero(start.value), lower), (True, search))
    message = "f does not take the value {goal} between {lower} and {upper}"
    require(is_something(x), message, NoSolutionError, goal=goal, lower=lower, upper=upper)
    return x


def _side(value: Values) -> Values:
    """−1 below the goal, 1 above it, 0 on it, and 2 for an error."""
    return where(is_something(value), np.sign(value), 2.0)


@subroutine
def _scanned(
    f: Any,
    goal: Values,
    start: Point,
    end: Point,
    steps: Values,
    logarithmic: Values,
    to_edges: Values,
) -> Values:
    """The first root that a scan finds, or `NOTHING`."""
    # Near 0 an x has no size of its own by which to tell rounding from a jump.
    least_size = 1e-3 * np.minimum(end.x - start.x, 1)

    def step(state: tuple[Values, Point, Point], n: Values) -> Any:
        _, before, last = state
        x = grid_point(start.x, end.x, n / steps, logarithmic)
        new = Point(x, branch((n == steps, end.value), (True, height, f, goal, 1.0, x)))
        is_good = is_something(last.value)
        differs = _side(last.value) != _side(new.value)
        crosses = differs & (to_edges | (is_good & is_something(new.value)))
        nears = (_side(before.value) == _side(last.value)) & is_less(
            abs(last.value), abs(before.value)
        )
        dips = ~differs & nears & ~is_less(abs(new.value), abs(last.value))
        pair = either(is_good, last, new), either(is_good, new, last)
        found = branch(
            (is_zero(new.value), x),
            (crosses, _narrowed, f, goal, *pair, least_size),
            (dips, _in_dip, f, goal, before, last, new, least_size),
            (True, NOTHING),
        )
        return (found, last, new), is_something(found) | (n == steps)

    return iterate(step, (NOTHING, start, start), steps=steps, what="the root")[0]


@subroutine
def _narrowed(f: Any, goal: Values, home: Point, beyond: Point, least_size: Values) -> Values:
    """The root between `home` and a point `beyond` the goal or with an error; or `NOTHING`.

    It is Chandrupatla's method, as in `roots.root`, with an error counted as beyond the goal.
    """
    side = _side(home.value)

    def step(state: tuple[Values, Point, Point], n: Values) -> Any:
        x, newest, opposite = state
        new = Point(x, height(f, goal, 1.0, x))
        same = (_side(new.value) == side) == (_side(newest.value) == side)
        dropped, opposite = either(same, newest, opposite), either(same, opposite, newest)
        near = ROUNDING * abs(x) + SMALLEST
        is_over = is_zero(new.value) | is_less(abs(opposite.x - x), 2 * near) | (n == _STEPS)
        are_values = is_something(np.maximum(np.maximum(new.value, opposite.value), dropped.value))
        share = where(are_values, or_else(next_share(*new, *opposite, *dropped, near), 0.5), 0.5)
        following = where(share == 0.5, _middle(x, opposite.x, n), x + share * (opposite.x - x))
        return (following, new, opposite), is_over

    first = (home.x + beyond.x) / 2
    _, a, b = iterate(step, (first, home, beyond), steps=_STEPS, what="the root")
    a_is_nearer = is_less(abs(a.value), abs(b.value))
    best, other = either(a_is_nearer, a, b), either(a_is_nearer, b, a)
    crossing = is_something(other.value)
    size = abs(best.x)
    way = where(crossing, _WAY_CROSSING * np.maximum(size, least_size), _WAY_TOUCHING * size)
    way = way * np.sign(best.x - other.x)
    is_root = branch(
        (is_zero(best.value), True),
        (is_less(abs(way), abs(best.x - other.x)), False),  # the steps ran out
        (_falls_to(f, goal, best, way), True),
        (crossing, _falls_to, f, goal, other, -way),
        (True, False),
    )
    return where(is_root, best.x, NOTHING)


def _middle(a: Values, b: Values, n: Values) -> Values:
    """Where step `n` bisects. With one end at 0, it moves ever more decades towards that end."""
    large = np.maximum(abs(a), abs(b))
    small = np.maximum(np.maximum(np.minimum(abs(a), abs(b)), large * 0.25**n), SMALLEST)
    geometric = np.sign(a + b) * np.sqrt(small) * np.sqrt(large)
    by_decades = where(is_less(4 * small, large), geometric, (a + b) / 2)
    return where(n > _PLAIN_BISECTIONS, where(lies_across_zero(a, b), 0.0, by_decades), (a + b) / 2)


@subroutine
def _falls_to(f: Any, goal: Values, point: Point, way: Values) -> Values:
    """Whether the residual dies away towards `point`. At a jump it stays; at a pole it grows."""
    further = height(f, goal, 1.0, point.x + way)
    return is_something(further) & is_less(abs(point.value), _FALL * abs(further))


@subroutine
def _in_dip(
    f: Any, goal: Values, left: Point, middle: Point, right: Point, least_size: Values
) -> Values:
    """The root where the function turns back from the goal, if it gets that far; or `NOTHING`."""
    sign = np.sign(middle.value)
    heights = (Point(point.x, abs(point.value)) for point in (left, middle, right))
    bottom = descended(f, goal, sign, 0.0, *heights)
    reached = Point(bottom.x, sign * bottom.value)

    def touched() -> Values:
        return where(_falls_to(f, goal, reached, _WAY_TOUCHING * bottom.x), bottom.x, NOTHING)

    return branch(
        (is_zero(bottom.value), bottom.x),
        (is_less(bottom.value, 0), _narrowed, f, goal, left, reached, least_size),
        (True, touched),
    )
