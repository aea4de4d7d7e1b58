"""Iterating to a root inside a bracket: on numbers, on arrays and in a program alike.

Arguments are passed as `recording.flow` describes.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from xlthermo.errors import NoSolutionError
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import iterate, subroutine

#: Gives a function's value and its slope.
Residual = Callable[..., tuple[Values, Values]]

_TRY_END, _NEWTON_STEPS, _STEPS = 5, 50, 120
_DIGITS = 2e-14  # relative: a sheet cannot tell nearer numbers apart


def root(
    function: Callable[..., Values],
    *args: Any,
    low: Values,
    high: Values,
    tolerance: float = 1e-13,
    what: str = "the root",
) -> Values:
    """The x between `low` and `high` at which `function(x, *args)` is 0, to within `tolerance`.

    The function must not have the same sign at both ends. Chandrupatla's method: inverse
    quadratic interpolation where the last three points make it safe, and bisection elsewhere.
    """

    def advance(state: Any, n: Values, *rest: Any) -> Any:
        x, a, fa, b, fb = state
        return _narrowed(function(x, *rest), x, a, fa, b, fb, n, tolerance + 0.0)

    start = (low + 0.0, low + 0.0, 0.0, high + 0.0, 0.0)
    _, a, fa, b, fb = iterate(advance, start, *args, steps=_STEPS, what=what)
    found, bracketed = _better(a, fa, b, fb)
    message = f"{what} does not lie between {{low}} and {{high}}"
    require(bracketed, message, NoSolutionError, low=low, high=high)
    return found


@subroutine
def _narrowed(
    fx: Values, x: Values, a: Values, fa: Values, b: Values, fb: Values, n: Values, tolerance: float
) -> tuple[Any, Values]:
    """The next point, and the bracket's ends with their values. The first two try the ends."""
    fa, fb = where(n == 1, fx, fa), where(n == 1, fx, fb)
    same = np.sign(fx) == np.sign(fa)
    c, fc = where(same, a, b), where(same, fa, fb)
    b, fb = where(same, b, a), where(same, fb, fa)
    near = tolerance + _DIGITS * abs(x)
    over = (np.sign(fx) * np.sign(fb) == 0) | (fx != fx) | ((n > 1) & (abs(b - x) <= 2 * near))
    share = where(over | (n == 2), 0.5, next_share(x, fx, b, fb, c, fc, near))
    return (where(n == 1, b, x + share * (b - x)), x, fx, b, fb), over


@subroutine
def _better(a: Values, fa: Values, b: Values, fb: Values) -> tuple[Values, Values]:
    """The end that is nearer to the root, and whether there is one between them."""
    return where(np.sign(abs(fa) - abs(fb)) <= 0, a, b), np.sign(fa) * np.sign(fb) <= 0


def next_share(
    a: Values, fa: Values, b: Values, fb: Values, c: Values, fc: Values, near: Values
) -> Values:
    """How far from a towards b the next point lies. c is the point that was just dropped."""
    xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
    curved = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
    least = near / abs(b - a)
    safe = (phi * phi < xi) & ((1 - phi) * (1 - phi) < 1 - xi)
    return where(safe, np.clip(curved, least, 1 - least), 0.5)


def newton(
    residual: Residual,
    *args: Any,
    low: Values,
    high: Values,
    guess: Values,
    step: float,
    what: str = "the root",
) -> Values:
    """The root of a rising function between `low` and `high`, or the end nearest to it.

    `residual(x, *args)` gives the value and the slope, at the ends too. Newton's method runs until
    its step is below `step`; bisection takes over when it leaves the bracket or fails to settle.
    """

    def advance(state: Any, n: Values, *rest: Any) -> Any:
        x, left, right = state
        return _corrected(*residual(x, *rest), x, left, right, n, step + 0.0)

    start = (np.minimum(np.maximum(guess, low), high), low, high)
    return iterate(advance, start, *args, steps=_STEPS, what=what)[0]


@subroutine
def _corrected(
    value: Values, slope: Values, x: Values, low: Values, high: Values, n: Values, step: float
) -> tuple[Any, Values]:
    """The next point and the narrowed bracket, and whether the search is over."""
    low, high = where(value <= 0, x, low), where(value >= 0, x, high)
    target = x - value / slope
    usable = (slope != 0) & (low <= target) & (target <= high) & (n <= _NEWTON_STEPS)
    over = (usable & (abs(target - x) <= step)) | (high - low <= _DIGITS * (1 + abs(x)))
    # Bisection would take some fifty steps to find that the root lies beyond an end.
    end = where(value > 0, low, high)
    return (where(usable, target, where(n == _TRY_END, end, (low + high) / 2)), low, high), over


def with_slope(function: Callable[..., Values], dx: float) -> Residual:
    """`function` as a residual, with a slope from a difference over `dx`."""

    def residual(x: Values, *args: Any) -> tuple[Values, Values]:
        value = function(x, *args)
        return value, (function(x + dx, *args) - value) / dx

    return residual
