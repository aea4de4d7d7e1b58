"""Correlation, and fits by least squares."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from xlthermo.engine.excel_functions._base import excel_function, require
from xlthermo.engine.excel_functions.arrays import matrix
from xlthermo.engine.excel_functions.statistics import deviations
from xlthermo.engine.values import (
    DIVISION,
    NO_CELLS,
    NOT_AVAILABLE,
    Block,
    Failure,
    Vector,
    number,
    truth,
)
from xlthermo.functions import OMITTED
from xlthermo.xlsx import Value

_COLLINEAR = 1e-13  # the share of a column that the others may leave unexplained


class _Pairs(NamedTuple):
    """The means of pairs of numbers, and the sums of the products of their deviations."""

    size: int
    x: float
    y: float
    xx: float
    xy: float
    yy: float

    @classmethod
    def of(cls, ys: Block, xs: Block) -> "_Pairs":
        if error := ys.error or xs.error:
            raise Failure(error)
        require(ys.height * ys.width == xs.height * xs.width, NOT_AVAILABLE)
        both = [p for p in zip(xs.flat, ys.flat, strict=False) if type(p[0]) is type(p[1]) is float]
        require(both, DIVISION)
        x, y = map(list, zip(*both, strict=True))
        dx, dy = np.array(deviations(x)), np.array(deviations(y))
        sums = (math.fsum(a * b) for a, b in ((dx, dx), (dx, dy), (dy, dy)))
        return cls(len(x), math.fsum(x) / len(x), math.fsum(y) / len(y), *sums)

    def at(self, x: float) -> float:
        return self.y + self.xy / self.xx * (x - self.x)


_OF_PAIRS: dict[str, Callable[[_Pairs], float]] = {
    "CORREL PEARSON": lambda p: p.xy / math.sqrt(p.xx) / math.sqrt(p.yy),
    "COVAR COVARIANCE.P": lambda p: p.xy / p.size,
    "COVARIANCE.S": lambda p: p.xy / (p.size - 1),
    "INTERCEPT": lambda p: p.at(0),
    "RSQ": lambda p: p.xy / p.xx * p.xy / p.yy,
    "SLOPE": lambda p: p.xy / p.xx,
    "STEYX": lambda p: math.sqrt(max(p.yy - p.xy / p.xx * p.xy, 0) / (p.size - 2)),
}


def _of_pairs(function: Callable[[_Pairs], float], ys: Block, xs: Block) -> float:
    return function(_Pairs.of(ys, xs))


for _names, _function in _OF_PAIRS.items():
    excel_function(_names, "aa")(functools.partial(_of_pairs, _function))
excel_function("FORECAST FORECAST.LINEAR", "naa")(lambda x, ys, xs: _Pairs.of(ys, xs).at(x))


class _Fit:
    """y = Σ slope·x + intercept. As in Excel, a column that the others explain gets no slope."""

    def __init__(self, ys: Block, xs: Any, free: Any, *, logarithmic: bool) -> None:
        y = matrix(ys).ravel()
        require(not logarithmic or y.min() > 0)
        self.y = np.log(y) if logarithmic else y
        self.given = np.arange(1.0, len(y) + 1).reshape(ys.shape) if xs is OMITTED else matrix(xs)
        self.is_single, self.is_down = self.given.shape == ys.shape, ys.width == 1
        self.x = x = self.observations(self.given)
        require(len(x) == len(y) and (self.is_single or 1 in ys.shape), NO_CELLS)
        self.is_free = free is OMITTED or truth(free)
        self.means, self.mean = x.mean(axis=0) * self.is_free, self.y.mean() * self.is_free
        centred, scales = x - self.means, np.abs(x).max(axis=0)
        self.kept: list[int] = []
        for column in np.flatnonzero(scales).tolist():
            tried = [*self.kept, column]
            left = np.linalg.qr(centred[:, tried] / scales[tried]).R
            if len(tried) + self.is_free <= len(y) and abs(left[-1, -1]) > _COLLINEAR:
                self.kept = tried
        q, r = np.linalg.qr(centred[:, self.kept])
        self.inverse, self.slopes = np.linalg.inv(r), np.zeros(x.shape[1])
        self.slopes[self.kept] = np.linalg.solve(r, q.T @ (self.y - self.mean))
        self.intercept = self.mean - self.means @ self.slopes

    def observations(self, x: Vector) -> Vector:
        return x.reshape(-1, 1) if self.is_single else x if self.is_down else x.T

    def at(self, x: Vector) -> Vector:
        require(x.shape[1] == len(self.slopes), NO_CELLS)
        fitted: Vector = self.mean + (x - self.means) @ self.slopes
        return fitted

    def statistics(self) -> list[list[Any]]:
        fitted, count = self.at(self.x), len(self.y)
        freedom = count - len(self.kept) - self.is_free
        residual, explained = ((self.y - fitted) ** 2).sum(), ((fitted - self.mean) ** 2).sum()
        spread = math.sqrt(residual / freedom) if freedom else 0.0
        errors = np.zeros(len(self.slopes))
        errors[self.kept] = spread * np.linalg.norm(self.inverse, axis=1)
        reach = math.sqrt(1 / count + ((self.means[self.kept] @ self.inverse) ** 2).sum())
        rest = [NOT_AVAILABLE] * (len(errors) - 1)
        return [
            [*errors[::-1], spread * reach if self.is_free else NOT_AVAILABLE],
            [explained / (explained + residual) if residual else 1.0, spread, *rest],
            [explained / len(self.kept) / np.float64(spread) ** 2, freedom, *rest],
            [explained, residual, *rest],
        ]


def _estimate(
    logarithmic: bool, ys: Block, xs: Any = OMITTED, free: Value = True, more: Value = False
) -> list[list[Any]]:
    fit = _Fit(ys, xs, free, logarithmic=logarithmic)
    found = np.array([*fit.slopes[::-1], fit.intercept])
    return [
        list(np.exp(found) if logarithmic else found),
        *(fit.statistics() if number(more) else ()),
    ]


def _predict(
    logarithmic: bool, ys: Block, xs: Any = OMITTED, new: Any = OMITTED, free: Value = True
) -> Any:
    fit = _Fit(ys, xs, free, logarithmic=logarithmic)
    x = fit.given if new is OMITTED else matrix(new)
    found = fit.at(fit.observations(x))
    shape = x.shape if fit.is_single else (-1, 1) if fit.is_down else (1, -1)
    return [list(row) for row in (np.exp(found) if logarithmic else found).reshape(shape)]


excel_function("LINEST", "aavv")(functools.partial(_estimate, False))
excel_function("LOGEST", "aavv")(functools.partial(_estimate, True))
excel_function("TREND", "aaav")(functools.partial(_predict, False))
excel_function("GROWTH", "aaav")(functools.partial(_predict, True))
