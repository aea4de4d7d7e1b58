"""Probability distributions."""

import math
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, require, supply
from xlthermo.engine.values import DIVISION


def special() -> Any:
    """`scipy.special`, which is slow to import."""
    import scipy.special

    return scipy.special


@excel_function("STANDARDIZE", "nnn")
def _standardize(value: float, mean: float, spread: float) -> float:
    require(spread > 0)
    return (value - mean) / spread


@excel_function("NORM.DIST NORMDIST", "nnnb")
def _normal(value: float, mean: float, spread: float, cumulative: bool) -> float:
    z = _standardize(value, mean, spread)
    if cumulative:
        return math.erfc(-z / math.sqrt(2)) / 2
    return math.exp(-z * z / 2) / (spread * math.sqrt(2 * math.pi))


@excel_function("NORM.INV NORMINV", "nnn")
def _normal_inverse(share: float, mean: float, spread: float) -> Any:
    require(spread > 0)
    return mean + spread * special().ndtri(share)


@excel_function("CONFIDENCE CONFIDENCE.NORM", "nnn")
def _confidence(risk: float, spread: float, count: float) -> Any:
    require(0 < risk < 1 and count >= 1)
    return -_normal_inverse(risk / 2, 0, spread) / math.sqrt(int(count))


excel_function("NORM.S.DIST", "nb")(lambda z, cumulative: _normal(z, 0, 1, cumulative))
supply(
    "n",
    {
        "NORMSDIST": lambda z: _normal(z, 0, 1, True),
        "NORM.S.INV NORMSINV": lambda p: _normal_inverse(p, 0, 1),
    },
)


@excel_function("T.DIST", "nnb")
def _student(value: float, freedom: float, cumulative: bool) -> Any:
    require(freedom >= 1)
    count = float(int(freedom))
    if cumulative:
        return special().stdtr(count, value)
    scale = math.sqrt(count) * special().beta(0.5, count / 2)
    return (1 + value**2 / count) ** (-(count + 1) / 2) / scale


@excel_function("TDIST", "nnn")
def _student_tails(value: float, freedom: float, tails: float) -> Any:
    require(value >= 0 and int(tails) in (1, 2))
    return int(tails) * _student(-value, freedom, True)


@excel_function("T.INV", "nn")
def _student_inverse(share: float, freedom: float) -> Any:
    require(0 < share < 1 and freedom >= 1)
    return special().stdtrit(float(int(freedom)), share)


@excel_function("T.INV.2T TINV", "nn")
def _student_two_tailed(share: float, freedom: float) -> Any:
    require(share <= 1)
    return -_student_inverse(share / 2, freedom)


@excel_function("CONFIDENCE.T", "nnn")
def _student_confidence(risk: float, spread: float, count: float) -> Any:
    require(0 < risk < 1 and spread > 0 and count >= 1)
    require(count >= 2, DIVISION)
    return _student_two_tailed(risk, int(count) - 1) * spread / math.sqrt(int(count))


@excel_function("WEIBULL WEIBULL.DIST", "nnnb")
def _weibull(value: float, shape: float, scale: float, cumulative: bool) -> float:
    require(value >= 0 and shape > 0 and scale > 0)
    aged = math.pow(value / scale, shape)
    if cumulative:
        return -math.expm1(-aged)
    return shape / scale * math.pow(value / scale, shape - 1) * math.exp(-aged)


@excel_function("EXPON.DIST EXPONDIST", "nnb")
def _exponential(value: float, rate: float, cumulative: bool) -> float:
    require(rate > 0)
    return _weibull(value, 1, 1 / rate, cumulative)


@excel_function("POISSON POISSON.DIST", "nnb")
def _poisson(value: float, mean: float, cumulative: bool) -> Any:
    require(value >= 0 and mean >= 0)
    count = value // 1
    if cumulative:
        return special().pdtr(count, mean)
    return math.exp(special().xlogy(count, mean) - mean - math.lgamma(count + 1))


@excel_function("BINOM.DIST BINOMDIST", "nnnb")
def _binomial(value: float, tries: float, share: float, cumulative: bool) -> Any:
    hits, misses = value // 1, tries // 1 - value // 1
    require(hits >= 0 and misses >= 0 and 0 <= share <= 1 and tries < 2**31)
    if cumulative:
        return special().betainc(misses, hits + 1, 1 - share) if misses else 1.0
    ways = -math.log(hits + misses + 1) - special().betaln(hits + 1, misses + 1)
    return math.exp(ways + special().xlogy(hits, share) + special().xlog1py(misses, -share))


def _tail(name: str, value: float, *freedoms: float) -> Any:
    require(value >= 0 and min(freedoms) >= 1)
    return getattr(special(), name)(*[x // 1 for x in freedoms], value)


supply(
    "nn",
    {
        "T.DIST.2T": lambda x, freedom: _student_tails(x, freedom, 2),
        "T.DIST.RT": lambda x, freedom: _student(-x, freedom, True),
        "CHIDIST CHISQ.DIST.RT": lambda x, freedom: _tail("chdtrc", x, freedom),
        "CHIINV CHISQ.INV.RT": lambda share, freedom: _tail("chdtri", share, freedom),
    },
)
supply(
    "nnn",
    {
        "FDIST F.DIST.RT": lambda x, first, second: _tail("fdtrc", x, first, second),
        "FINV F.INV.RT": lambda share, first, second: _tail("fdtri", 1 - share, first, second),
    },
)
