"""θ while only a skin has felt the fluid, by inverting its Laplace transform on a Talbot contour.

With q = √s, the transform of 1 − θ is Bi·F(qX) / (s·(q·F′(q) + Bi·F(q))). F is the modified Bessel
function of the order ν = dimensions/2 − 1, over q^ν. At a small Fo every q is large, so its
asymptotic series serves; for the plate and the sphere that series ends by itself.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from xlthermo.recording.expr import Values
from xlthermo.recording.flow import branch, entry, total

_POINTS = 24
_TERMS = 10  # of the asymptotic series: the next is below 1e-12 up to Fo = 0.005
_SKIN = 11.5  # the depth over √Fo beyond which 1 − θ is below 1e-15


class _Complex(NamedTuple):
    """A sheet has no complex arithmetic that keeps its digits."""

    real: Values
    imaginary: Values

    def times(self, other: "_Complex") -> "_Complex":
        (a, b), (c, d) = self, other
        return _Complex(a * c - b * d, a * d + b * c)

    def scaled(self, factor: Values) -> "_Complex":
        return _Complex(self.real * factor, self.imaginary * factor)


def early_theta(dimensions: int, biot: Values, fourier: Values, position: Values) -> Values:
    """θ at `position`, or its mean if that is None."""

    def inverted(*args: Values) -> Values:
        return 1 - total(functools.partial(_term, dimensions), *args, count=_POINTS // 2)

    reach = np.sqrt(fourier)
    untouched = position is not None and 1 - position > _SKIN * reach
    strength = np.clip(biot, 1e-100 / reach, 1e100 / reach) * reach
    return branch((untouched, 1.0), (True, inverted, strength, reach, position))


def _term(dimensions: int, n: Values, strength: Values, reach: Values, position: Values) -> Values:
    """The share of 1 − θ from one point of the contour. `reach` is √Fo and `strength` Bi·√Fo."""
    root, inverse, weight = (_Complex(*(entry(part, n) for part in x)) for x in _contour())
    order, small = dimensions / 2 - 1, inverse.scaled(reach)
    value, slope = _asymptotic(order, small), _asymptotic(order + 1, small)
    if position is None:
        profile = slope.times(small).scaled(dimensions)
    else:
        decay, turn = root.scaled((position - 1) / reach)
        wave = _Complex(np.cos(turn), np.sin(turn)).scaled(np.exp(decay))
        profile = _asymptotic(order, small.scaled(1 / position)).times(wave)
        profile = profile.scaled(position ** ((1 - dimensions) / 2))
    a, b = weight.times(profile)
    c, d = root.times(slope).scaled(1 / strength)
    c, d = c + value.real, d + value.imaginary
    return (a * c + b * d) / (c * c + d * d)


def _asymptotic(order: float, small: _Complex) -> _Complex:
    """I(q)·exp(−q)·√(2πq), where `small` is 1/q."""
    ratios = [((2 * k - 1) ** 2 - 4 * order**2) / (8 * k) for k in range(1, _TERMS)]
    coefficients = [c for k in range(_TERMS) if (c := math.prod(ratios[:k], start=1.0))]
    result = _Complex(coefficients.pop(), 0.0)
    for coefficient in reversed(coefficients):
        real, imaginary = result.times(small)
        result = _Complex(real + coefficient, imaginary)
    return result


@functools.cache
def _contour() -> list[tuple[list[float], list[float]]]:
    """√z, 1/√z and the weight of each point in the upper half of a Talbot contour, for F(s)/s.

    Its constants are the optimal ones of Trefethen, Weideman and Schmelzer (BIT 46, 2006).
    """
    angle = np.arange(1, _POINTS, 2) * np.pi / _POINTS
    turn = 0.6407 * angle
    z = _POINTS * (0.5017 * angle / np.tan(turn) - 0.6122 + 0.2645j * angle)
    slope = 0.5017 * (1 / np.tan(turn) - turn / np.sin(turn) ** 2) + 0.2645j
    columns = np.sqrt(z), 1 / np.sqrt(z), -2j * np.exp(z) * slope / z
    return [(column.real.tolist(), column.imag.tolist()) for column in columns]
