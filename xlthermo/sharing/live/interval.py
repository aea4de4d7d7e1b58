"""An interval around an answer, for a live seek that was given no bounds."""

import math
from collections.abc import Callable, Iterator

#: The distances that are tried on each side, as multiples of the answer's size.
_DISTANCES = (0.001, 0.01, 0.1, 0.25, 0.5, 1, 2, 4, 10, 30, 100)
#: On the way to 0, these shares of the answer are tried too.
_SHARES = (0.25, 0.1, 0.03, 0.01)


def around(function: Callable[[float], float], x: float, reach: float) -> tuple[float, float]:
    """Round numbers on both sides of `x`, at most `reach` times its size away.

    Between them the function only moves away from its value at `x`, so they hold no second root
    or optimum at the present inputs. It gives NaN where the sheet shows an error.
    """
    return _end(function, x, -1, reach), _end(function, x, 1, reach)


def _end(function: Callable[[float], float], x: float, side: int, reach: float) -> float:
    at_answer, end, change = function(x), None, 0.0
    for point in _points(x, side, reach):
        new = function(point) - at_answer
        if math.isnan(new):
            # The edge of the formulas' range may move with the inputs, so the interval passes it.
            # An edge at 0 stays where it is.
            return end if end is not None and point == 0 else point
        if new * change < 0 or abs(new) < abs(change):
            return point if end is None else end
        end, change = point, new
    assert end is not None
    return end


def _points(x: float, side: int, reach: float) -> Iterator[float]:
    size = abs(x) or 1.0
    points = {_rounded(x + side * size * d, size * d) for d in _DISTANCES if d <= reach}
    if side * x < 0:
        points |= {float(f"{x * share:.1g}") for share in _SHARES if share * reach >= 1}
    return iter(sorted(points, key=lambda point: side * point))


def _rounded(point: float, distance: float) -> float:
    """With just the digits that keep it about `distance` from the answer."""
    return round(point, 1 - math.floor(math.log10(distance * 2))) + 0.0
