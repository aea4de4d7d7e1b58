"""The series for θ on a sheet: its roots by Newton's method, its sums and its inverse."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlthermo.layout import Cell, Page
from xlthermo.layout.iteration import Iteration, down_a_column
from xlthermo.physics import transient
from xlthermo.physics.transient import shapes as _shapes
from xlthermo.recording.expr import Values, sheet_form, where

#: μ²Fo of the first term that a sheet leaves out, at the least: exp(−18) is 1.5e-8.
_NEGLIGIBLE = 18
_INVERSE_STEPS = 16


class Solid(NamedTuple):
    """A plate or a cylinder, with its worksheet functions."""

    name: str
    shape: _shapes.Shape
    eigenvalue: Callable[..., Values]
    theta: Callable[..., Values]


PLATE = Solid("plate", _shapes.PLATE, transient.plate_eigenvalue, transient.plate_theta)
CYLINDER = Solid(
    "cylinder", _shapes.CYLINDER, transient.cylinder_eigenvalue, transient.cylinder_theta
)


def terms_for(fourier: float) -> int:
    """How many terms are enough from `fourier` on."""
    return math.ceil(math.sqrt(_NEGLIGIBLE / fourier) / math.pi)


def least_fourier(terms: int) -> float:
    """From which Fourier number on `terms` are enough."""
    return _NEGLIGIBLE / (terms * math.pi) ** 2


class Series:
    """A table of roots and weights. The add-in sums the series itself, and needs one row."""

    def __init__(self, page: Page, solid: Solid, biot: Values, terms: int) -> None:
        self.solid, self.biot, self._page = solid, biot, page
        shape, addin = solid.shape, page.book.addin
        table = page.table(1 if addin else terms)
        orders = table.column("column.term", "n", "", range(1, table.rows + 1))
        later = (shape.later_guess(biot, n) for n in orders[1:])
        passes = Iteration([shape.first_guess(biot), *later])
        for step in range(0 if addin else _shapes.NEWTON_STEPS):
            label = page.book.text("column.newton", i=step) if step else "column.guess"
            assumed = table.column(label, f"μ^{{({step})}}", "", passes.by_substitution(), digits=6)
            passes.record(assumed, [shape.newton_step(mu, biot) for mu in assumed])
        roots = [solid.eigenvalue(biot)] if addin else passes.last.found
        self.mu = table.column("column.root", "μ_{n}", "", roots, digits=6)
        weights = [shape.coefficient(mu) for mu in self.mu]
        self.centre = table.column("column.weight", "D_{n}", "", weights, digits=6)
        profile = "cos μ_{n}" if solid is PLATE else "J_{0}(μ_{n})"
        weights = [d * shape.f0(mu) for d, mu in zip(self.centre, self.mu, strict=True)]
        self.surface = table.column(
            "column.weight_surface", f"D_{{n}}·{profile}", "", weights, digits=6
        )

    def theta(self, fourier: Values, position: Values) -> Values:
        """θ at the position 0 or 1, or in a plate at any that a cell holds."""
        weights: Values
        if isinstance(position, int):
            weights = self.surface if position else self.centre
        else:
            weights = self.centre * np.cos(self.mu * position)
        return self._summed(self.solid.theta(self.biot, fourier, position), weights, fourier)

    def first_terms(self, fourier: Values, position: Values, *, mean: bool = False) -> Values:
        """The start of the sum for θ, or for a plate's mean θ, to be shown with its numbers."""

        def weight(n: int) -> Values:
            d, mu = self.centre[n], self.mu[n]
            if mean:
                return d * np.sin(mu) / mu
            if isinstance(position, int):
                return d * self.solid.shape.f0(mu) if position else d
            return d * np.cos(mu * position)

        terms = range(min(2, len(self.mu)))
        return sum(weight(n) * np.exp(-(self.mu[n] ** 2 * fourier)) for n in terms)

    def theta_mean(self, fourier: Values) -> Values:
        """The mean θ of a plate."""
        weights = self.centre * np.sin(self.mu) / self.mu
        return self._summed(transient.plate_theta_mean(self.biot, fourier), weights, fourier)

    def fourier_at(self, thetas: list[Values]) -> tuple[list[Values], list[Values]]:
        """When the centre of a plate reaches each θ, and the conditions that each has converged.

        ln θ is concave in Fo and the first term alone overshoots, so Newton's steps close in
        from above.
        """
        calls = [transient.plate_fourier(self.biot, theta) for theta in thetas]
        if self._page.book.addin:
            return calls, []
        table, found, settled = self._page.table(_INVERSE_STEPS, numbered=True), [], []
        for i, (call, theta) in enumerate(zip(calls, thetas, strict=True), 1):
            label = self._page.book.text("column.target", i=i)
            first_term = np.log(self.centre[0] / theta) / self.mu[0] ** 2
            improved = functools.partial(self._newton_step, theta)
            passes = down_a_column(table, label, "Fo", first_term, improved, digits=8)
            found.append(sheet_form(call, passes.last.found[0]))
            settled.append(passes.settled(1e-6, relative=True))
        return found, settled

    def _newton_step(self, theta: Values, fourier: Cell) -> Values:
        terms = self.centre * self._decay(fourier)
        total = np.sum(terms)
        return fourier + np.log(total / theta) * total / np.sum(terms * self.mu**2)

    def _summed(self, call: Values, weights: Values, fourier: Values) -> Values:
        return sheet_form(call, where(fourier > 0, np.sum(weights * self._decay(fourier)), 1))

    def _decay(self, fourier: Values) -> Values:
        return np.exp(-(self.mu**2 * fourier))
