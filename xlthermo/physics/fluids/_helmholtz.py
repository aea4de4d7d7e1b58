"""A fluid's Helmholtz energy, and what follows from it at a temperature and a density.

Everything is reduced by the fluid's reducing temperature Tᵣ and density ρᵣ and by its gas constant
R: `t` is T/Tᵣ, `delta` is ρ/ρᵣ, and a pressure is over ρᵣ·R·Tᵣ, an enthalpy over R·Tᵣ and an
entropy over R. The equation gives α = a/(RT) as a sum of terms in δ and τ = 1/t. D stands for
δ·∂/∂δ and E for τ·∂/∂τ.
"""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlthermo import data
from xlthermo.physics.fluids.refrigerants import Chosen, Refrigerant, in_line
from xlthermo.recording.expr import Expr, Values
from xlthermo.recording.flow import whole_subroutine
from xlthermo.recording.program import called

#: A term, and its D, D², E, E² and DE. None stands for 0.
_Derivatives = tuple[Values, ...]


class Point(NamedTuple):
    """One phase at a temperature and a density."""

    alpha: Values
    z: Values  # the compressibility factor, p/(ρRT)
    stiffness: Values  # ∂p/∂ρ at constant T, over RT
    tension: Values  # ∂p/∂T at constant ρ, over ρR
    energy: Values  # u/(RT)
    cv: Values

    def enthalpy(self, t: Values) -> Values:
        return t * (self.energy + self.z)

    def entropy(self) -> Values:
        return self.energy - self.alpha

    def enthalpy_slopes(self, t: Values) -> tuple[Values, Values]:
        """By ln T at constant density, and by ln ρ at constant temperature."""
        return t * (self.cv + self.tension), t * (self.stiffness - self.tension)

    def entropy_slopes(self) -> tuple[Values, Values]:
        """By ln T at constant density, and by ln ρ at constant temperature."""
        return self.cv, -self.tension

    def cp(self) -> Values:
        return self.cv + self.tension**2 / self.stiffness


def point(fluid: Chosen, t: Values, delta: Values) -> Point:
    """The equation at one temperature and density."""
    found: Point = fluid.run(_helmholtz, t, delta)
    return found


@whole_subroutine
def _helmholtz(fluid: Refrigerant, t: Values, delta: Values) -> Point:
    tau, log_tau = 1 / t, fluid.row["log_tau"]
    parts = [
        _summed(term, fluid.terms[kind], tau, delta)
        for kind, term in _KINDS.items()
        if kind in fluid.terms
    ]
    alpha, d, dd, e, ee, de = (
        sum(x for x in column if x is not None) for column in zip(*parts, strict=True)
    )
    z, energy = 1 + d, log_tau + e
    return Point(
        alpha + np.log(delta) + log_tau * np.log(tau), z, z + dd, z - de, energy, energy - ee
    )


def _summed(
    term: Callable[..., _Derivatives], rows: Sequence[data.Row], tau: Values, delta: Values
) -> list[Values]:
    """The sums of `term(row, tau, delta)` over the `rows`."""
    names = [name for name, value in rows[0].items() if isinstance(value, float)]
    if not (isinstance(tau, Expr) or isinstance(delta, Expr)):
        columns = {name: np.array([row[name] for row in rows]) for name in names}
        found = term(columns, np.expand_dims(tau, -1), np.expand_dims(delta, -1))
        return [x if x is None else x.sum(-1) for x in found]

    # A formula takes the rows as arrays. Python does better to write the terms out.
    @functools.cache
    def written_out() -> list[Values]:
        return [term(row, tau, delta) for row in rows]

    def total(index: int, terms: Values) -> Values:
        node: Any = called("SUMPRODUCT", terms)
        node.in_python = lambda: sum(x[index] for x in written_out() if x[index] is not None)
        return node

    arrays = {name: in_line([row[name] for row in rows]) for name in names}
    return [x if x is None else total(i, x) for i, x in enumerate(term(arrays, tau, delta))]


def _product(value: Values, d: Values, dd: Values, e: Values, ee: Values) -> _Derivatives:
    """Those of a term f(δ)·g(τ), from the D, D², E and E² of its logarithm."""
    by_delta = value * d
    return value, by_delta, value * (d * d + dd), value * e, value * (e * e + ee), by_delta * e


def _power(row: Any, tau: Values, delta: Values) -> _Derivatives:
    """n·δ^d·τ^t·exp(−δ^l), without the exponential where l = 0."""
    d, t, ell = row["d"], row["t"], row["l"]
    if isinstance(ell, float) and not ell:
        return _product(row["n"] * tau**t * delta**d, d, 0, t, 0)
    decay = np.sign(ell) * delta**ell
    value = row["n"] * tau**t * (delta**d * np.exp(-decay))
    return _product(value, d - ell * decay, -ell * ell * decay, t, 0)


def _gaussian(row: Any, tau: Values, delta: Values) -> _Derivatives:
    """n·δ^d·τ^t·exp(−η(δ − ε)² − β(τ − γ)²)."""
    x, y, eta, beta = delta - row["epsilon"], tau - row["gamma"], row["eta"], row["beta"]
    value = row["n"] * delta ** row["d"] * tau ** row["t"] * np.exp(-eta * x * x - beta * y * y)
    a, b = -2 * eta * delta, -2 * beta * tau
    return _product(value, row["d"] + a * x, a * (x + delta), row["t"] + b * y, b * (y + tau))


def _associating(row: Any, tau: Values, delta: Values) -> _Derivatives:
    """n·δ^d·τ^t·exp(η(δ − ε)² + 1/(β(τ − γ)² + b)), Gao's term for ammonia."""
    x, y, eta, beta = delta - row["epsilon"], tau - row["gamma"], row["eta"], row["beta"]
    bump = 1 / (beta * y * y + row["b"])
    value = row["n"] * delta ** row["d"] * tau ** row["t"] * np.exp(eta * x * x + bump)
    a, b = 2 * eta * delta, -2 * beta * tau * bump * bump
    ee = b * (y + tau) + 2 * (b * y) ** 2 / bump
    return _product(value, row["d"] + a * x, a * (x + delta), row["t"] + b * y, ee)


def _critical(row: Any, tau: Values, delta: Values) -> _Derivatives:
    """n·Δ^b·δ·exp(−C(δ − 1)² − D(τ − 1)²), Span and Wagner's term for the critical point of CO₂.

    Δ = θ² + B·|δ − 1|^(2a) is the distance from that point, and θ = 1 − τ + A·|δ − 1|^(1/β).
    """
    x, y, b = delta - 1, tau - 1, row["b"]
    m, n = 1 / row["beta"], 2 * row["a"]
    in_theta, beside = row["A"] * abs(x) ** (m - 2), row["B"] * abs(x) ** (n - 2)
    theta, theta_x = in_theta * x * x - y, m * in_theta * x
    distance = theta * theta + beside * x * x
    # The derivatives of Δ by δ and τ, each over Δ.
    by_x = (2 * theta * theta_x + n * beside * x) / distance
    by_xx = (2 * (theta_x**2 + m * (m - 1) * theta * in_theta) + n * (n - 1) * beside) / distance
    by_y, by_yy, by_xy = -2 * theta / distance, 2 / distance, -2 * theta_x / distance
    value = row["n"] * distance**b * delta * np.exp(-row["C"] * x * x - row["D"] * y * y)
    d, e = delta * (b * by_x - 2 * row["C"] * x), tau * (b * by_y - 2 * row["D"] * y)
    dd = d + delta * delta * (b * (by_xx - by_x * by_x) - 2 * row["C"])
    ee = e + tau * tau * (b * (by_yy - by_y * by_y) - 2 * row["D"])
    *unmixed, mixed = _product(value, d + 1, dd, e, ee)
    return *unmixed, mixed + value * delta * tau * b * (by_xy - by_x * by_y)


def _einstein(row: Any, tau: Values, _: Values) -> _Derivatives:
    """n·ln(1 − exp(−t·τ)), a vibration of the ideal gas's molecules."""
    x = row["t"] * tau
    excited = np.exp(-x)
    share = x / (1 - excited)
    e = row["n"] * share * excited
    return row["n"] * np.log(1 - excited), None, None, e, e * (1 - share), None


_KINDS = {
    "power": _power,
    "gaussian": _gaussian,
    "associating": _associating,
    "critical": _critical,
    "einstein": _einstein,
}
