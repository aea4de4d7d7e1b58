"""How the inputs' uncertainty reaches one result: to first order, and by Monte Carlo."""

import math
from dataclasses import dataclass

import numpy as np

from xlthermo.studies.spreads import Array

#: The standard deviations on either side of the mean that hold 95 % of a normal distribution.
COVERAGE = 1.959964
_TAILS = (0.025, 0.975)

# The two methods disagree if the samples differ from the linearised model by more than this.
# Each is a share of the standard deviation.
_SD_GAP, _MEAN_GAP, _END_GAP = 0.05, 0.1, 0.25
_BINS = 24


@dataclass(frozen=True)
class Sampled:
    """A result's Monte Carlo samples, without those that `failed`. `low` and `high` hold 95 %.

    `counts` is their histogram, whose bins start at `start` and are `step` wide.
    """

    mean: float
    sd: float
    low: float
    high: float
    failed: int
    agrees: bool
    start: float
    step: float
    counts: list[int]


@dataclass(frozen=True)
class Budget:
    """A result's first-order uncertainty, with one entry for each input.

    A sensitivity is the result's derivative, and a contribution that times the input's standard
    deviation. The shares of the variance add up to 1; a correlation can make one negative.
    """

    value: float
    standard_uncertainty: float
    sensitivities: list[float]
    contributions: list[float]
    shares: list[float]

    @classmethod
    def of(cls, value: float, sensitivities: Array, sds: Array, correlation: Array) -> "Budget":
        """By the law of propagation of uncertainty."""
        contributions = sensitivities * sds
        parts = contributions * (correlation @ contributions)
        variance = float(parts.sum())
        if variance <= 1e-12 * float(contributions @ contributions):  # correlations cancel it
            variance, parts = 0.0, np.zeros_like(parts)
        shares = parts / (variance or 1) + 0.0
        lists = (x.tolist() for x in (sensitivities, contributions, shares))
        return cls(value, math.sqrt(variance), *lists)


def sampled(results: Array, linearised: Array, noise: float) -> Sampled | None:
    """The summary of `results`, which are NaN where they failed. None if too few are left.

    `linearised` is what the first-order model gives for the same samples. Comparing with that,
    and not with its formula, leaves out both chance and the shapes of the inputs' distributions.
    Differences below `noise` are rounding.
    """
    valid = ~np.isnan(results)
    if valid.sum() < 2:
        return None
    kept = results[valid]
    mean, sd, (low, high) = float(kept.mean()), float(kept.std(ddof=1)), np.quantile(kept, _TAILS)
    gaps = (
        abs(sd - linearised.std(ddof=1)) / _SD_GAP,
        abs(mean - linearised.mean()) / _MEAN_GAP,
        abs(np.array([low, high]) - np.quantile(linearised, _TAILS)).max() / _END_GAP,
    )
    agrees = bool(max(gaps) <= max(sd, noise / _SD_GAP))
    failed = len(results) - len(kept)
    return Sampled(mean, sd, float(low), float(high), failed, agrees, *_histogram(kept, noise))


def _histogram(values: Array, noise: float) -> tuple[float, float, list[int]]:
    """Bins of a round width, centred on round numbers. The outermost also take the far tails."""
    low, high = (float(x) for x in np.quantile(values, (0.001, 0.999)))
    if high - low <= noise:
        return low, 0.0, [len(values)]
    rough = (high - low) / min(_BINS, max(math.sqrt(len(values)), 5))
    power = 10.0 ** math.floor(math.log10(rough))
    step = min((x * power for x in (1, 2, 5, 10)), key=lambda x: abs(math.log(x / rough)))
    first, last = round(low / step), round(high / step)
    places = np.rint(values / step).clip(first, last) - first
    return (first - 0.5) * step, step, np.bincount(places.astype(int)).tolist()
