"""The greatest value of a smooth function between bounds: on numbers, arrays and in a program.

Arguments are passed as `recording.flow` describes.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, repeat
from xlthermo.recording.roots import root

_INTERVALS = 24
_NUDGE = 1e-5  # of x, for the slope: rounding and curvature then each move a peak by some 1e-10


def peak(function: Callable[..., Values], *args: Any, low: Values, high: Values) -> Values:
    """The x from `low` to `high` at which `function(x, *args)` is greatest. It may be a bound.

    A scan, which is finer towards `low`, finds each place where the function stops rising. The
    root of the slope there is sharper than a comparison of values could be.
    """

    def rise(x: Values, low: Values, high: Values, *rest: Any) -> Values:
        nudge = _NUDGE * (abs(x) + _NUDGE * (high - low))
        right, left = np.minimum(x + nudge, high), np.maximum(x - nudge, low)
        return function(right, *rest) - function(left, *rest)

    def better(best: Any, left: Values, right: Values, *given: Any) -> Any:
        x = root(rise, *given, low=left, high=right, tolerance=1e-11, what="the optimum")
        return _greater(best, (x, function(x, *given[2:])))

    def scan(state: Any, n: Values, low: Values, high: Values, *rest: Any) -> Any:
        best, left, rose = state
        right = np.minimum(low + (high - low) * (n / _INTERVALS) ** 2, high)
        rises = rise(right, low, high, *rest)
        turned = (rose > 0) & (rises <= 0)
        best = branch((turned, better, best, left, right, low, high, *rest), (True, best))
        return best, right, rises

    ends = _greater(*((x + 0.0, function(x, *args)) for x in (low, high)))
    start = ends, low + 0.0, rise(low, low, high, *args)
    return repeat(scan, start, low, high, *args, times=_INTERVALS)[0][0]


def _greater(first: tuple[Values, Values], second: tuple[Values, Values]) -> tuple[Values, Values]:
    """Of two pairs of a place and its value."""
    wins = second[1] > first[1]
    return where(wins, second[0], first[0]), where(wins, second[1], first[1])
