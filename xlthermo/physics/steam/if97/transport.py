"""Viscosity, conductivity and surface tension, in the forms that IAPWS gives for use with IF97."""

from collections.abc import Sequence

import numpy as np

from xlthermo.physics.shared.polynomials import polynomial
from xlthermo.physics.steam.if97 import coefficients
from xlthermo.physics.steam.if97.regions import P_CRITICAL, RHO_CRITICAL, T_CRITICAL
from xlthermo.physics.steam.if97.state import KELVIN, State
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import entry, subroutine

_R_TRANSPORT = 0.46151805  # kJ/(kg·K); not quite IF97's own
_STIFFNESS = tuple(zip(*coefficients.STIFFNESS, strict=True))


@subroutine
def viscosity(state: State) -> Values:
    """The dynamic viscosity in Pa·s, by the IAPWS release R12-08."""
    return 1e-4 * _background(state, coefficients.VISCOSITY_DILUTE, coefficients.VISCOSITY_DENSE)


@subroutine
def conductivity(state: State) -> Values:
    """The thermal conductivity in W/(m·K), by the IAPWS release R15-11."""
    dilute, dense = coefficients.CONDUCTIVITY_DILUTE, coefficients.CONDUCTIVITY_DENSE
    return 1e-3 * (_background(state, dilute, dense) + _critical_enhancement(state))


def surface_tension(state: State) -> Values:
    """The surface tension in N/m, by the IAPWS release R1-76(2014)."""
    tau = (T_CRITICAL - state.t) / (T_CRITICAL + KELVIN)
    return 0.2358 * tau**1.256 * (1 - 0.625 * tau)


def _reduced(state: State) -> tuple[Values, Values]:
    return (state.t + KELVIN) / (T_CRITICAL + KELVIN), 1 / (state.v * RHO_CRITICAL)


def _background(state: State, dilute: Sequence[float], dense: Sequence[Sequence[float]]) -> Values:
    theta, delta = _reduced(state)
    exponent = polynomial([polynomial(row, delta - 1) for row in dense], 1 / theta - 1)
    return np.sqrt(theta) / polynomial(dilute, 1 / theta) * np.exp(delta * exponent)


def _critical_enhancement(state: State) -> Values:
    theta, delta = _reduced(state)
    span = sum(1.0 * (delta > limit) for limit in coefficients.STIFFNESS_SPANS) + 1
    far_away = 1.5 / theta / polynomial([entry(column, span) for column in _STIFFNESS], delta)
    susceptibility = delta * (delta * P_CRITICAL * state.compressibility - far_away)
    y = 0.13 / 0.40 * (np.maximum(susceptibility, 0) / 0.06) ** (0.630 / 1.239)
    ratio = state.cv / state.cp
    crossover = (1 - ratio) * np.arctan(y) + ratio * y
    crossover = crossover + np.expm1(-1 / (1 / y + y * y / (3 * delta * delta)))
    z = where(y < 1.2e-7, 0.0, 2 / (np.pi * y) * crossover)
    return 177.8514 * delta * state.cp / _R_TRANSPORT * theta / (1e6 * viscosity(state)) * z
