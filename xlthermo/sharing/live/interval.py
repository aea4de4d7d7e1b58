"""An interval around an answer, for a live seek that was given no bounds."""

import math
from collections.abc import Callable, Iterator

#: The distances that are tried on each side, as multiples of the answer's size. They lie close
#: together, so that no pole or turning point is stepped over.
_DISTANCES = (
    *(0.001, 0.003, 0.01, 0.03, 0.06, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.2, 1.5),
    *(2, 2.5, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100),
)
#: On the way to 0, these shares of the answer are tried too.
_SHARES = (0.1, 0.05, 0.03, 0.02, 0.01)


def around(function: Callable[[float], float], x: float, reach: float) -> tuple[float, float]:
    """Round numbers on both sides of `x`, at most `reach` times its size away.

    Between them the function only moves away from its value at `x`, so they hold no second root
    or optimum at the present inputs. It gives NaN where the sheet shows an error.
    """
    return _end(function, x, -1, reach), _end(function, x, 1, reach)


def _end(function: Callable[[float], float], x: float, side: int, reach: float) -> float:
    at_answer, change = function(x), 0.0
    passed: list[float] = []
    for point in _points(x, side, reach):
        new = function(point) - at_answer
        if math.isnan(new):
            # The edge of the formulas' range may move with the inputs, so the interval passes it.
            # An edge at 0 stays where it is.
            return passed[-1] if passed and point == 0 else point
        if new * change < 0 or abs(new) < abs(change):
            return passed[-2:][0]  # the turn or the pole may lie before the last point
        passed.append(point)
        change = new
    return passed[-1]


def _points(x: float, side: int, reach: float) -> Iterator[float]:
    size = abs(x) or 1.0
    points = {_rounded(x + side * size * d, size * d) for d in _DISTANCES if d <= reach}
    if side * x < 0:
        points |= {float(f"{x * share:.1g}") for share in _SHARES if share * reach >= 1}
    return iter(sorted(points, key=lambda point: side * point))


def _rounded(point: float, distance: float) -> float:
    """With just the digits that keep it about `distance` from the answer."""
    return round(point, 1 - math.floor(math.log10(distance * 2))) + 0.0
