"""Coordinate descent as textbooks teach it, to set beside the methods that replaced it."""

from collections.abc import Callable, Sequence

#: After a round in which no step helps, each step is divided by this.
_SHRINK = 5
#: The search ends after this many sizes of step in a row have gained next to nothing. One is not
#: enough, since it may simply be too long.
_IDLE_SIZES = 2


def coordinate_descent(
    function: Callable[[Sequence[float]], float],
    start: Sequence[float],
    steps: Sequence[float],
    *,
    tolerance: float = 1e-6,
    most_trials: int = 1000,
) -> list[float]:
    """Lower `function` by steps along one axis at a time (Gauss and Seidel).

    Each variable in turn is stepped while that helps, backwards if forwards does not. When no
    variable can move, the steps shrink. It ends when they gain less than the share `tolerance`,
    or after `most_trials`. The answer may be far from a minimum that lies in a slanting valley or
    on a slanting constraint.

    >>> [round(x, 2) for x in coordinate_descent(
    ...     lambda x: 1 + (x[0] - 1.5) ** 2 + (x[1] + 2.2) ** 2, [0, 0], [1, 1])]
    [1.5, -2.2]
    """
    point, sizes, best = list(map(float, start)), list(steps), function(start)
    before, axis, idle_sizes = best, 0, 0
    failures = 0  # in a row: two mean that a variable can move neither way
    for _ in range(most_trials):
        trial = [x + sizes[i] if i == axis else x for i, x in enumerate(point)]
        if (value := function(trial)) < best:
            point, best, failures = trial, value, 1  # the way back is known to be worse
            continue
        failures += 1
        if failures % 2:
            sizes[axis] = -sizes[axis]
        else:
            axis = (axis + 1) % len(point)
        if failures == 2 * len(point):
            idle_sizes = 0 if best < before - tolerance * abs(best) else idle_sizes + 1
            if idle_sizes == _IDLE_SIZES:
                break
            sizes = [size / _SHRINK for size in sizes]
            before, failures = best, 0
    return point
