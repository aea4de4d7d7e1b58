"""The plate, the long cylinder and the sphere as one problem in one to three dimensions.

From Fo = 0.005 on, θ is the series Σ Dₙ·F₀(μₙX)·exp(−μₙ²Fo). Before that the series would need up
to thousands of terms, so `_early` takes over.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from xlthermo.physics.transient._early import early_theta
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, repeat, subroutine, total
from xlthermo.recording.roots import root

#: From `Shape.first_guess`, this many Newton steps reach rounding error at any Biot number.
NEWTON_STEPS = 4

_SERIES_FROM = 0.005
_NEGLIGIBLE = 30  # μ²Fo of a term that is left out: exp(−30) is 1e-13
_LOG_TIME = 230.0  # a time is sought from 1e-100 to 1e100
_TINY, _HUGE = 1e-300, 1e300  # stand in for Bi = 0 and ∞


@dataclass(frozen=True)
class Shape:
    """`f0` is the eigenfunction and `f1` is −f0′.

    The methods that take `mu` also work on cells.
    """

    dimensions: int
    first_zero: float
    f0: Callable[[Values], Values]
    f1: Callable[[Values], Values]

    def first_guess(self, biot: Values) -> Values:
        """Near μ₁: exact as Bi tends to 0 and to ∞."""
        return 1 / np.sqrt(1 / (self.dimensions * biot) + 1 / self.first_zero**2)

    def later_guess(self, biot: Values, n: Values) -> Values:
        """Near μₙ for n ≥ 2: its form for a large n."""
        curvature = (self.dimensions - 1) / 4
        start = (n - (1 - curvature)) * np.pi
        return start + np.arctan((biot - 2 * curvature if curvature else biot) / (start + 1))

    def newton_step(self, mu: Values, biot: Values) -> Values:
        """A better root of μ·F₁(μ) = Bi·F₀(μ)."""
        f0, f1, shift = self.f0(mu), self.f1(mu), 2 - self.dimensions
        return mu - (mu * f1 - biot * f0) / (mu * f0 + (biot + shift if shift else biot) * f1)

    def coefficient(self, mu: Values) -> Values:
        """Dₙ, the weight of a term at the centre."""
        f0, f1 = self.f0(mu), self.f1(mu)
        if self.dimensions == 1:
            return 2 * f1 / (mu + f1 * f0)
        norm = mu * (f0**2 + f1**2)
        return 2 * f1 / (norm if self.dimensions == 2 else norm - f0 * f1)

    def mean_factor(self, mu: Values) -> Values:
        """The mean of F₀(μX) over the volume."""
        return self.dimensions * self.f1(mu) / mu

    @subroutine
    def root(self, biot: Values, n: Values) -> Values:
        """The eigenvalue μₙ: the n-th root of the shape's characteristic equation."""
        biot = np.clip(biot, _TINY, _HUGE)
        guess = where(n == 1, self.first_guess(biot), self.later_guess(biot, n))
        return repeat(lambda mu, _: self.newton_step(mu, biot), guess, times=NEWTON_STEPS)

    @subroutine
    def theta(self, biot: Values, fourier: Values, position: Values) -> Values:
        """θ at `position`, or its mean if that is None."""
        theta = branch(
            ((biot == 0) | (fourier == 0), 1.0),
            (fourier >= _SERIES_FROM, self._series, biot, fourier, position),
            (True, early_theta, self.dimensions, biot, fourier, position),
        )
        return np.clip(theta, 0, 1)

    def _series(self, biot: Values, fourier: Values, position: Values) -> Values:
        """Each element takes only the terms that it needs: μₙ₊₁ is at least nπ."""
        count = np.floor(np.sqrt(_NEGLIGIBLE / fourier) / np.pi) + 1
        return total(self._term, biot, fourier, position, count=count)

    def _term(self, n: Values, biot: Values, fourier: Values, position: Values) -> Values:
        mu = self.root(biot, n)
        profile = self.mean_factor(mu) if position is None else self.f0(mu * position)
        return self.coefficient(mu) * profile * np.exp(-(mu**2) * fourier)


def time_to_reach(theta: Values, theta_after: Callable[..., Values], *args: Values) -> Values:
    """When the falling `theta_after(time, *args)` comes down to `theta`."""

    def excess(log_time: Values, target: Values, *rest: Values) -> Values:
        return theta_after(np.exp(log_time), *rest) - target

    def search(*given: Values) -> Values:
        what = "the logarithm of the time"
        return np.exp(root(excess, *given, low=-_LOG_TIME, high=_LOG_TIME, what=what))

    at_once = (theta == 1) | (excess(-_LOG_TIME, theta, *args) <= 0)
    return branch((at_once, 0.0), (True, search, theta, *args))


def _sinc(x: Values) -> Values:
    return where(x < 1e-8, 1.0, np.sin(x) / x)


def _spherical_j1(x: Values) -> Values:
    """Near 0 the two terms cancel, so its series is used there."""
    near = functools.reduce(lambda rest, c: 1 - x**2 / c * rest, (88, 54, 28, 10), 1) * x / 3
    return where(x < 0.2, near, (np.sin(x) / x - np.cos(x)) / x)


PLATE = Shape(1, np.pi / 2, np.cos, np.sin)
CYLINDER = Shape(2, 2.404825557695773, lambda x: scipy.special.j0(x), lambda x: scipy.special.j1(x))
SPHERE = Shape(3, np.pi, _sinc, _spherical_j1)
