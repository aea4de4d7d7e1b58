"""Polynomials and the sums of powers that IF97 is made of, on numbers, arrays and symbols."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from xlthermo.physics.steam.if97.coefficients import Terms
from xlthermo.recording.expr import ConstantRow, Expr, Values
from xlthermo.recording.rows import sum_of_products

#: For each sum, the factors by which it weighs a term: those that depend on I, and those on J.
Weights = Callable[[Values, Values], list[tuple[list[Values], list[Values]]]]

_FEW = 48  # below this many points, a call to pow is cheaper than a chain of products
_STRIP = 8192  # points in one product: more, and BLAS starts threads that only slow it


def _derivatives(i: Values, j: Values) -> list[tuple[list[Values], list[Values]]]:
    """The weights that give f, x·f_x, x²·f_xx, y·f_y, y²·f_yy and x·y·f_xy."""
    return [([], []), ([i], []), ([i, i - 1], []), ([], [j]), ([], [j, j - 1]), ([i], [j])]


class PowerSums:
    """Several sums Σ weight(I, J)·n·xᴵ·yᴶ over the same terms: by default, the derivatives."""

    def __init__(self, terms: Terms, weights: Weights = _derivatives) -> None:
        self._exponents, self._weigh = [(i, j) for i, j, _ in terms], weights
        self._i, self._j, self._n = np.array(terms).T.copy()
        factors = weights(self._i, self._j)
        self._weights = np.array([math.prod((*a, *b), start=self._n) for a, b in factors])

    def __call__(self, x: Values, y: Values) -> Callable[[int], Values]:
        """Gives each sum by its number. Arrays are flat."""
        if isinstance(x, Expr) or isinstance(y, Expr):
            return self._recorded(x, y).__getitem__
        size = max(np.size(x), np.size(y))
        if np.ndim(x) == np.ndim(y) == 0:
            return list(self._weights.dot(x**self._i * y**self._j)).__getitem__
        if size < _FEW:
            return list(self._weights @ (x ** self._i[:, None] * y ** self._j[:, None])).__getitem__
        # A single number goes into the weights, and leaves a shorter sum in the other.
        if np.ndim(y) == 0:
            return self._products[0].sums(self._weights * y**self._j, x)
        if np.ndim(x) == 0:
            return self._products[1].sums(self._weights * x**self._i, y)
        return self._products[2].sums(self._weights, x, y)

    @functools.cached_property
    def _products(self) -> list["_Products"]:
        return [_Products(tuple(x.tolist())) for x in (self._i, self._j, self._i + 1j * self._j)]

    def _recorded(self, x: Values, y: Values) -> list[Values]:
        """A formula takes the terms as arrays. Python does better to write them out."""
        i, j = ConstantRow(self._i), ConstantRow(self._j)
        terms = ConstantRow(self._n) * y**j
        terms = terms * x**i if isinstance(x, Expr) or x != 1 else terms
        sums: list[Any] = [sum_of_products(terms, *a, *b) for a, b in self._weigh(i, j)]
        for index, total in enumerate(sums):
            total.in_python = functools.partial(self._written_out, index, x, y)
        return sums

    def _written_out(self, index: int, x: Values, y: Values) -> Values:
        """Horner's scheme in x over sums in y, which the sums with one weight of J share."""
        by_i, by_j = self._weigh(self._i, self._j)[index]
        outer, inner = math.prod(by_i, start=self._i**0), math.prod(by_j, start=self._n)
        y_to = _powers(y, tuple(j for _, j in self._exponents))
        rows: dict[int, Values] = {}
        for (i, j), weight, n in zip(self._exponents, outer, inner.tolist(), strict=True):
            if weight and n:
                rows[i] = rows.get(i, 0) + (n * y_to[j] if j else n)
        weights = dict(zip(self._i, outer.tolist(), strict=True))
        order = sorted({0, *rows}, reverse=True)
        x_to = _powers(x, tuple(a - b for a, b in itertools.pairwise(order)))
        total: Values = 0
        for i, lower in itertools.zip_longest(order, order[1:]):
            if i in rows:
                total = total + (rows[i] if weights[i] == 1 else weights[i] * rows[i])
            if i and (isinstance(x, Expr) or x != 1):
                total = total * x_to[i - lower]
        return total


class _Products:
    """The terms xᴵ·yᴶ of arrays, by products alone. A pair of exponents is written I + J·1j."""

    def __init__(self, exponents: tuple[complex, ...]) -> None:
        self._chain, self._terms = _chain(exponents), list(dict.fromkeys(exponents))
        self._places = np.eye(len(self._terms))[list(map(self._terms.index, exponents))]
        self._rows = list(dict.fromkeys([*self._terms, *itertools.chain(*self._chain)]))

    def sums(self, weights: Values, x: Values, y: Values = 1.0) -> Callable[[int], Values]:
        """The terms lie in one block: fresh memory costs more than arithmetic."""
        weights = weights @ self._places
        block = np.empty((len(self._rows), len(x)))
        rows, terms = dict(zip(self._rows, block, strict=True)), block[: len(self._terms)]
        for unit, base in ((0, 1.0), (1, x), (1j, y)):
            if unit in rows:
                rows[unit][:] = base
            if unit and -unit in rows:
                np.reciprocal(base, rows[-unit])
        for a, b in self._chain:
            np.multiply(rows[a], rows[b], rows[a + b])

        @functools.cache
        def total(index: int) -> Values:
            result = np.empty(len(x))
            for start in range(0, len(x), _STRIP):
                strip = slice(start, start + _STRIP)
                np.matmul(weights[index], terms[:, strip], out=result[strip])
            return result

        return total


@functools.cache
def _chain(exponents: tuple[complex, ...]) -> list[tuple[complex, complex]]:
    """Pairs of known exponents whose sums, taken in order, reach all of `exponents`."""
    known: dict[complex, None] = dict.fromkeys([0, 1, 1j, -1, -1j])
    pairs = []

    def reach(target: complex) -> None:
        if target not in known:
            parts = (k for k in known if max(abs(k), abs(target - k)) < abs(target))
            near = min(parts, key=lambda k: (target - k not in known, abs(target - k)))
            reach(target - near)
            pairs.append((near, target - near))
            known[target] = None

    for exponent in sorted(exponents, key=abs):
        reach(exponent)
    return pairs


def _powers(x: Values, exponents: tuple[int, ...]) -> dict[complex, Values]:
    powers: dict[complex, Values] = {-1: 1 / x, 0: 1.0, 1: x}
    for a, b in _chain(exponents):
        powers[a + b] = powers[a] * powers[b]
    return powers
