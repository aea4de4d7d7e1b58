"""How well inputs are known: their distributions and correlations, and samples of them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy
from numpy.typing import NDArray

from xlthermo.core.units import read_number
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.studies.model import Model
from xlthermo.studies.values import number_for, split_assignment
from xlthermo.xlsx.captions import Caption

Array = NDArray[np.float64]

_SHAPES = {"normal": "normal", "uniform": "uniform", "rectangular": "uniform"}
_SHAPES |= {"triangular": "triangular"}
_FORMS = 'such as "t=2", "flow=1.5%", "price=uniform 30 50" or "price=triangular 30 35 50"'
_SHAPED = re.compile(r"([a-z]+)(?:\s+|\s*\(\s*)([-+−±.\d].*?)\)?", re.IGNORECASE)
_BETWEEN_NUMBERS = re.compile(r"(?:\s*;\s*|,?\s+(?:to\s+)?)(?=[-+−±.]?\.?\d)")
_PAIR = re.compile(r"((?:'[^']*'|[^',;])+?)\s*(?:[,;]|\swith\s)\s*((?:'[^']*'|[^',;])+)")
_ROUNDING = 1e-9
_QUADRATURE_POINTS = 60


@dataclass(frozen=True)
class Distribution:
    """A normal distribution; or a uniform or triangular one from `low` to `high`.

    `is_relative` says that its width was given as a percentage of the cell's value.
    """

    shape: Literal["normal", "uniform", "triangular"]
    mean: float
    sd: float
    low: float = -math.inf
    mode: float = math.nan
    high: float = math.inf
    is_relative: bool = False

    def at(self, scores: Array) -> Array:
        """The values that have the same probabilities as these scores of a standard normal."""
        if self.shape == "normal" or not self.sd:
            return self.mean + self.sd * scores
        share: Array = scipy.special.ndtr(scores)
        width = self.high - self.low
        if self.shape == "uniform":
            return self.low + width * share
        rising = self.low + np.sqrt(share * width * (self.mode - self.low))
        falling = self.high - np.sqrt((1 - share) * width * (self.high - self.mode))
        return np.where(share * width < self.mode - self.low, rising, falling)


@dataclass(frozen=True)
class Spread:
    """An uncertain input, and how it is spread: as typed after the "=" of `--spread`.

    A number is a standard deviation. It may also be a percentage of the cell's value, or a cell.
    """

    reference: str
    spread: str | float

    @classmethod
    def parse(cls, text: str) -> "Spread":
        """
        >>> Spread.parse("price=uniform 30 50")
        Spread(reference='price', spread='uniform 30 50')
        """
        return cls(*split_assignment(text, f"--spread takes CELL=SPREAD, {_FORMS}"))

    @property
    def cells(self) -> str:
        """The reference that holds the standard deviation, if one does."""
        text = str(self.spread).strip()
        is_typed = _SHAPED.fullmatch(text) or re.match(r"[-+−±/]*\s*[.,]?\d[^!]*$", text)
        return "" if is_typed or text.lower() in _SHAPES else text

    def resolve(self, model: Model, caption: Caption) -> Distribution:
        """The distribution of the cell `caption`."""
        (value,) = model.values([caption.cell])
        if type(value) is not float and value is not None:
            raise InputError(f"the input {caption} must hold a number, to have a spread")
        text = str(self.spread).strip()
        if self.cells:
            try:
                found = model.evaluate(text, "a spread")
            except InputError as error:
                raise InputError(f"the spread of {caption} must be {_FORMS}: {error}") from error
            if found[1:] or type(found[0]) is not float:
                raise InputError(f"the spread of {caption} must be one number, and {text} is not")
            text = repr(found[0])
        shape, numbers = "normal", [text]
        if text.lower() in _SHAPES:
            raise InputError(f"the spread of {caption} needs its numbers, {_FORMS}")
        if shaped := _SHAPED.fullmatch(text):
            if shaped[1].lower() not in _SHAPES:
                raise UnknownNameError.among("distribution", shaped[1], _SHAPES)
            shape, numbers = _SHAPES[shaped[1].lower()], _BETWEEN_NUMBERS.split(shaped[2])
        if not numbers[1:]:
            return _about(caption, shape, value, numbers[0])
        if shape == "normal" and not numbers[2:]:
            return _about(caption, shape, number_for(caption, numbers[0]), numbers[1])
        unit = read_number(numbers[-1])[1]  # "30 50 bar" is all in bar
        ends = [number_for(caption, x if read_number(x)[1] else f"{x} {unit}") for x in numbers]
        if len(ends) > (3 if shape == "triangular" else 2) or ends != sorted(ends):
            raise InputError(f"the spread of {caption} must be {_FORMS}, from low to high: {text}")
        mode = ends[1] if ends[2:] else (ends[0] + ends[1]) / 2
        return _between(shape, ends[0], mode, ends[-1])


@dataclass(frozen=True)
class Correlation:
    """The correlation coefficient of two uncertain inputs, from -1 to 1."""

    first: str
    second: str
    coefficient: float

    @classmethod
    def parse(cls, text: str) -> "Correlation":
        """
        >>> Correlation.parse("t_in,t_out=0.8")
        Correlation(first='t_in', second='t_out', coefficient=0.8)
        """
        usage = '--correlate takes two inputs and a coefficient, such as "t_in,t_out=0.8"'
        both, number = split_assignment(text, usage)
        pair, (coefficient, rest) = _PAIR.fullmatch(both), read_number(number)
        if not pair or rest:
            raise InputError(f"{usage}, not {text!r}")
        return cls(pair[1], pair[2], coefficient)


def correlation_matrix(
    model: Model, inputs: Sequence[Caption], correlations: Sequence[Correlation]
) -> Array:
    """The correlation of each of `inputs` with each."""
    places = {caption.cell: i for i, caption in enumerate(inputs)}
    matrix, given = np.eye(len(inputs)), set[frozenset[int]]()
    for each in correlations:
        both = [model.cell(text, "a correlated input") for text in (each.first, each.second)]
        for caption in both:
            if caption.cell not in places:
                raise InputError(f"{caption} is correlated, but has no spread")
        i, j = (places[caption.cell] for caption in both)
        if i == j or frozenset([i, j]) in given:
            raise InputError(f"the correlation of {both[0]} with {both[1]} is already known")
        if not -1 <= each.coefficient <= 1:
            raise InputError(f"a correlation is from -1 to 1, not {each.coefficient:g}")
        given.add(frozenset([i, j]))
        matrix[i, j] = matrix[j, i] = each.coefficient
    if np.linalg.eigvalsh(matrix)[0] < -_ROUNDING:
        raise InputError(
            "the correlations cannot all hold at once: two inputs that both follow a third "
            "closely are also correlated with each other, and a pair that is not named has 0"
        )
    return matrix


def samples(
    distributions: Sequence[Distribution], correlation: Array, count: int, seed: int
) -> Array:
    """A Latin hypercube of `count` rows. Correlated inputs are tied by their normal scores."""
    random = np.random.default_rng(seed)
    scores = np.empty((count, len(distributions)))
    for column in scores.T:
        shares = (random.permutation(count) + random.uniform(_ROUNDING, 1, count)) / count
        column[:] = scipy.special.ndtri(shares)
    of_scores = correlation.copy()
    for i, j in zip(*np.nonzero(np.triu(correlation, 1)), strict=True):
        pair = distributions[i], distributions[j]
        of_scores[i, j] = of_scores[j, i] = _score_correlation(*pair, correlation[i, j])
    if np.triu(correlation, 1).any():
        sizes, axes = np.linalg.eigh(of_scores)
        root = (axes * np.sqrt(sizes.clip(0))) @ axes.T
        scores = scores @ (root / np.linalg.norm(root, axis=0))
    for column, distribution in zip(scores.T, distributions, strict=True):
        column[:] = distribution.at(column)
    return scores


def _about(caption: Caption, shape: str, middle: float | None, width: str) -> Distribution:
    """From a standard deviation, or from the half width of another shape."""
    if middle is None:
        raise InputError(f"the input {caption} is empty, so it has no value to spread about")
    width = re.sub(r"^(?:±|\+/?-)\s*", "", width)
    is_relative = width.endswith("%")
    if is_relative and not middle:
        raise InputError(f"{caption} is 0, so {width} of it is no spread: give a number")
    if is_relative:
        size = abs(middle) * number_for(Caption(caption.cell), width)
    else:
        size = number_for(caption, width, difference=True)
    if size < 0:
        raise InputError(f"the spread of {caption} cannot be negative, but is {width}")
    if shape == "normal":
        return Distribution("normal", middle, size, is_relative=is_relative)
    found = _between(shape, middle - size, middle, middle + size)
    return replace(found, mean=middle, is_relative=is_relative)


def _between(shape: str, low: float, mode: float, high: float) -> Distribution:
    width, peak = high - low, mode - low
    if shape == "uniform":
        return Distribution("uniform", (low + high) / 2, width / math.sqrt(12), low, mode, high)
    sd = math.sqrt((width * width + peak * peak - width * peak) / 18)
    return Distribution("triangular", (low + mode + high) / 3, sd, low, mode, high)


def _score_correlation(first: Distribution, second: Distribution, wanted: float) -> float:
    """The correlation of the normal scores that gives the values themselves the `wanted` one.

    Another shape than the normal weakens a correlation a little. The values' correlation is an
    integral over both scores, which Gauss-Hermite quadrature gives.
    """
    if first.shape == second.shape == "normal" or not (first.sd and second.sd):
        return wanted
    points, weights = np.polynomial.hermite_e.hermegauss(_QUADRATURE_POINTS)
    weights = weights / weights.sum()

    def excess(trial: float) -> float:
        other = trial * points[:, None] + math.sqrt(1 - trial * trial) * points
        products = (first.at(points) - first.mean)[:, None] * (second.at(other) - second.mean)
        return float(weights @ products @ weights) / (first.sd * second.sd) - wanted

    if excess(-1.0) * excess(1.0) >= 0:  # two different shapes cannot be tied any closer
        return math.copysign(1.0, wanted)
    return float(scipy.optimize.brentq(excess, -1.0, 1.0))
