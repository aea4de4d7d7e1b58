"""Effectiveness against NTU for each flow arrangement, in forms that hold at C = 0 and C = 1.

C is the capacity ratio. Counterflow, parallel flow and one shell share a law,
ε = 2/(1 + C + S·coth(S·NTU/2)), with S = 1 − C, 1 + C and √(1 + C²). Shells in series add up as
the counterflow exchangers that would do the same work.
"""

import numpy as np

from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import subroutine
from xlthermo.recording.roots import root

#: Up to this NTU, the quadrature for unmixed crossflow is exact to 1e-9.
CROSS_MAX_NTU = 50
_NODES = 32
_ENDLESS = 1e200  # an NTU; a sheet has no infinity
_ALMOST_ONE = 1 - 1e-15  # keeps ATANH finite


def effectiveness(ntu: Values, ratio: Values, flow: str, shells: Values) -> Values:
    if flow == "counter":
        return _counter(ntu, ratio)
    if flow == "parallel":
        return _saturating(ntu, 1 + ratio)
    if flow == "shell":
        span = np.hypot(1, ratio)
        one_shell = _counter_ntu(np.tanh(span * ntu / (2 * shells)) / span, ratio)
        return _counter(shells * one_shell, ratio)
    if flow == "cross-cmin-mixed":
        return -np.expm1(-_saturating(ntu, ratio))
    if flow == "cross-cmax-mixed":
        return _saturating(-np.expm1(-ntu), ratio)
    return _unmixed(ntu, ratio)


def highest_effectiveness(ratio: Values, flow: str, shells: Values) -> Values:
    """What an endless exchanger reaches; for unmixed crossflow, one of `CROSS_MAX_NTU`."""
    if flow == "counter":
        return 1.0
    return effectiveness(float(CROSS_MAX_NTU) if flow == "cross" else _ENDLESS, ratio, flow, shells)


def ntu(target: Values, ratio: Values, flow: str, shells: Values) -> Values:
    """The inverse of `effectiveness`."""
    if flow == "parallel":
        return _unsaturating(target, 1 + ratio)
    if flow == "cross-cmin-mixed":
        return _unsaturating(-np.log1p(-target), ratio)
    if flow == "cross-cmax-mixed":
        return -np.log1p(-_unsaturating(target, ratio))
    if flow == "cross":
        return _unmixed_ntu(target, ratio)
    counter = _counter_ntu(target / (2 - (1 + ratio) * target), ratio)
    if flow == "counter":
        return counter
    span, gap = np.hypot(1, ratio), 1 - ratio
    reach = where(gap == 0, counter / (2 * shells), np.tanh(gap * counter / (2 * shells)) / gap)
    return 2 * shells * np.arctanh(span * reach) / span


def _counter(ntu: Values, ratio: Values) -> Values:
    gap = 1 - ratio
    reach = where(ratio == 1, ntu / 2, np.tanh(gap * ntu / 2) / gap)
    return 2 * reach / (1 + (1 + ratio) * reach)


def _counter_ntu(reach: Values, ratio: Values) -> Values:
    """The counterflow NTU at which tanh(S·NTU/2)/S is `reach`."""
    gap = 1 - ratio
    return 2 * where(ratio == 1, reach, np.arctanh(np.minimum(gap * reach, _ALMOST_ONE)) / gap)


def _saturating(x: Values, rate: Values) -> Values:
    """(1 − exp(−rate·x))/rate, which is x at a rate of 0."""
    return where(rate < 1e-100, x, -np.expm1(-rate * x) / rate)


def _unsaturating(y: Values, rate: Values) -> Values:
    return where(rate < 1e-100, y, -np.log1p(-rate * y) / rate)


@subroutine
def _unmixed(ntu: Values, ratio: Values) -> Values:
    """ε = (2/π)∫ sin²φ·(1 − exp(−g·NTU))/g dφ from 0 to π, with g = 1 + C − 2√C·cos φ.

    This is Nusselt's series summed. The integrand is smooth and periodic, so the midpoint rule
    converges geometrically. Term by term, its formula also works on a range of cells.
    """
    total: Values = 0
    for angle in (np.arange(_NODES) + 0.5) * np.pi / _NODES:
        g = 1 + ratio - 2 * np.cos(angle) * np.sqrt(ratio)
        total = total - 2 * np.sin(angle) ** 2 / _NODES * np.expm1(-g * ntu) / g
    return np.minimum(total, 1)


def _unmixed_ntu(target: Values, ratio: Values) -> Values:
    def excess(ntu: Values, target: Values, ratio: Values) -> Values:
        return _unmixed(ntu, ratio) - target

    return root(excess, target, ratio, low=0.0, high=float(CROSS_MAX_NTU), tolerance=1e-300)
