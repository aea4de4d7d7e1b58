"""Sequential quadratic programming: the one place where SciPy's SLSQP is run.

It suits a smooth model whose variables, cost and limits are all of a size near 1. `solve` scales
any model so, and restarts; a caller that knows its model can come straight here.
"""

import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from xlthermo.optimize._problem import Vector


class Smooth(NamedTuple):
    """A function of the variables. Without its `slopes`, SciPy takes forward differences."""

    values: Callable[[Vector], Vector | float]
    slopes: Callable[[Vector], Vector] | None = None


def slsqp(
    cost: Smooth,
    start: Vector,
    lower: Vector,
    upper: Vector,
    *,
    zero: Sequence[Smooth] = (),
    non_negative: Sequence[Smooth] = (),
    tolerance: float,
    most_steps: int = 100,
) -> Vector:
    """The point of least `cost` near `start`, where the other functions are as their names say.

    It ends when a step gains less than `tolerance`. The point may break a limit, so check it.

    >>> ones = np.ones(2)
    >>> enough = Smooth(lambda x: x.sum() - 1)
    >>> least = slsqp(Smooth(lambda x: x @ x), ones, -ones, ones, zero=[enough], tolerance=1e-12)
    >>> least.round(6).tolist()
    [0.5, 0.5]
    """
    from scipy import optimize

    constraints = [
        {"type": kind, "fun": each.values, "jac": each.slopes}
        for kind, functions in (("eq", zero), ("ineq", non_negative))
        for each in functions
    ]
    slopes = cost.slopes
    with warnings.catch_warnings(action="ignore"):  # of steps that it clips to the bounds itself
        result = optimize.minimize(
            cost.values,
            start,
            # SLSQP reads the gradient's memory as it lies, whatever its strides.
            jac=slopes and (lambda x: np.array(slopes(x), order="C")),
            method="SLSQP",
            bounds=optimize.Bounds(lower, upper),
            constraints=constraints,
            options={"ftol": tolerance, "maxiter": most_steps},
        )
    return np.asarray(result.x)


def with_central_slopes(
    values: Callable[[Vector], Vector], lower: Vector, upper: Vector, step: float
) -> tuple[Smooth, Smooth]:
    """The cost and the limits of a model that computes many points in one call.

    `values` takes a point in each row. It gives a column for each: the cost, then the limits.
    """
    seen: dict[bytes, tuple[Vector, Vector]] = {}

    def at(x: Vector) -> tuple[Vector, Vector]:
        if x.tobytes() not in seen:
            ahead, behind = (np.clip(x + h * np.eye(len(x)), lower, upper) for h in (step, -step))
            found = values(np.vstack([x, ahead, behind]))
            change = found[:, 1 : 1 + len(x)] - found[:, 1 + len(x) :]
            seen[x.tobytes()] = found[:, 0], change / np.diag(ahead - behind)
        return seen[x.tobytes()]

    def part(rows: int | slice) -> Smooth:
        return Smooth(lambda x: at(x)[0][rows], lambda x: at(x)[1][rows])

    return part(0), part(slice(1, None))
