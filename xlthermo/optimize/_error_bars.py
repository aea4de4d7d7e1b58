"""How well the data determine a fit's parameters."""

import math
from dataclasses import dataclass

import numpy as np

from xlthermo.optimize._least_squares import LeastSquares, unit_columns, weights
from xlthermo.optimize._slopes import Vector

#: A direction is undetermined if the model moves along it by less than the larger of this share
#: of its fastest direction and this many times the error of the derivatives.
_LEAST_SHARE = 1e-9
_TIMES_THE_ERROR = 10
#: However rough the model, a direction with this share is determined.
_AMPLE_SHARE = 1e-5
#: A parameter takes part in an undetermined direction if it has this share of it.
_TAKES_PART = 1e-4


@dataclass(frozen=True)
class ErrorBars:
    """A fit's statistics. They are NaN for a parameter that is on a bound or undetermined.

    `undetermined` lists groups of parameters, by their places, that can change together without
    changing the model. A group of one has no effect on it. `margins` are half the widths of the
    95 % intervals. `scatter` is s, the root of RSS over the `degrees_of_freedom`.
    """

    standard_errors: Vector
    margins: Vector
    correlations: Vector
    undetermined: tuple[tuple[int, ...], ...]
    degrees_of_freedom: int
    scatter: float


def error_bars(fit: LeastSquares, *, absolute_sigma: bool = False) -> ErrorBars:
    """The roots of the diagonal of s²(JᵀJ)⁻¹, from the singular values of J with scaled columns.

    With `absolute_sigma` the fit's sigmas are taken as the true errors, so s² is left out.
    """
    from scipy import special  # Goal Seek imports this package, and must not wait for SciPy

    free = np.flatnonzero(~np.array(fit.on_bound))
    scaled, lengths = unit_columns(fit.jacobian[:, free])
    # Rows of 0 change nothing, and give a direction for each parameter however few the points.
    padded = np.vstack([scaled, np.zeros((len(free), len(free)))])
    _, sizes, directions = np.linalg.svd(padded, full_matrices=False)
    error = np.linalg.norm((fit.jacobian_error[:, free] / lengths) @ directions.T, axis=0)
    is_seen = sizes > np.clip(_TIMES_THE_ERROR * error, _LEAST_SHARE, _AMPLE_SHARE)
    freedom = len(fit.residuals) - int(is_seen.sum())
    scatter = math.sqrt(_variance(fit, freedom)) if freedom > 0 else math.nan

    spread = directions[is_seen] / sizes[is_seen, None] / lengths
    covariance = np.full((len(fit.x), len(fit.x)), math.nan)
    covariance[np.ix_(free, free)] = spread.T @ spread
    groups = tuple(tuple(free[group].tolist()) for group in _groups(directions[~is_seen]))
    for place in (place for group in groups for place in group):
        covariance[place, :] = covariance[:, place] = math.nan
    deviations = np.sqrt(np.diag(covariance))
    errors = deviations if absolute_sigma else deviations * scatter
    factor = special.ndtri(0.975) if absolute_sigma else special.stdtrit(freedom, 0.975)
    correlations = np.clip(covariance / np.outer(deviations, deviations), -1, 1)
    return ErrorBars(errors, factor * errors, correlations, groups, freedom, scatter)


def _variance(fit: LeastSquares, freedom: int) -> float:
    """s². For a robust loss it is Huber's estimate, which is s² again if no point is discounted."""
    trust, slope = weights(fit.residuals, fit.loss, fit.scale)
    count, mean = len(trust), float(slope.mean())
    correction = 1 + (count - freedom) / count * float(slope.var()) / mean**2
    return correction**2 * float(np.sum((trust * fit.residuals) ** 2)) / freedom / mean**2


def _groups(unseen: Vector) -> list[list[int]]:
    """The parameters that the `unseen` directions tie together."""
    projection = unseen.T @ unseen  # the same whatever basis the SVD chose
    shares = np.sqrt(np.diag(projection))
    members = np.flatnonzero(shares > _TAKES_PART).tolist()
    tied = np.abs(projection) > _TAKES_PART * np.outer(shares, shares)
    groups: list[list[int]] = []
    for place in members:
        joined = [group for group in groups if tied[place, group].any()]
        groups = [group for group in groups if group not in joined]
        groups.append(sorted([place, *(other for group in joined for other in group)]))
    return sorted(groups)
