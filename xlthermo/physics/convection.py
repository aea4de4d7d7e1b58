"""Free and forced convection outside one cylinder or along a wall, and radiation from it."""

import functools
from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Flag, Number
from xlthermo.core.relation import Topic
from xlthermo.physics.shared import works
from xlthermo.physics.shared.constants import GRAVITY, KELVIN, STEFAN_BOLTZMANN
from xlthermo.physics.shared.quantities import length, temperature
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values

relation = Topic("Convection and radiation")

EMISSIVITY = Number("", "emissivity: 0.9 for paint, 0.1 for aluminium", at_least=0, at_most=1)

Prandtl = Annotated[Values, Number("", "Prandtl number", above=0)]
Emissivity = Annotated[Values, EMISSIVITY]


def _rayleigh(of: str, most: float) -> Number:
    return Number("", f"Rayleigh number on {of}", at_least=0, at_most=most)


@relation("", source=works.BERGMAN, checked=works.FLUIDS)
def rayleigh_number(
    length: Annotated[Values, length("diameter of a cylinder, or height of a wall")],
    dt: Annotated[Values, Number("K", "surface temperature less the fluid's, of either sign")],
    beta: Annotated[Values, Number("1/K", "expansivity; 1/T for a gas", above=0)],
    nu: Annotated[Values, Number("m²/s", "kinematic viscosity", above=0)],
    prandtl: Prandtl,
) -> Values:
    """Rayleigh number of free convection.

    Ra = g·β·|Δt|·L³·Pr/ν². Take the fluid at the mean of its own and the surface's temperature.

    >>> round(rayleigh_number(0.1, 10, 0.001, 0.001, 100), 2)
    9806.65
    """
    return GRAVITY * beta * abs(dt) * length**3 * prandtl / nu**2


@relation("", source=works.CHURCHILL_CHU_CYLINDER, checked=works.HT)
def cylinder_free_nu(
    rayleigh: Annotated[Values, _rayleigh("the diameter", 1e12)], prandtl: Prandtl
) -> Values:
    """Mean Nusselt number of free convection around a horizontal cylinder (Churchill and Chu).

    Nu = (0.6 + 0.387·Ra^(1/6)/(1 + (0.559/Pr)^(9/16))^(8/27))², laminar or turbulent.

    >>> round(cylinder_free_nu(1.8147e9, 0.69), 2)
    139.13
    """
    return cylinder_free_nusselt(rayleigh, prandtl)


@relation("", source=works.CHURCHILL_CHU_WALL, checked=works.HT)
def wall_free_nu(
    rayleigh: Annotated[Values, _rayleigh("the height", 1e15)], prandtl: Prandtl
) -> Values:
    """Mean Nusselt number of free convection along a vertical wall (Churchill and Chu).

    Nu = (0.825 + 0.387·Ra^(1/6)/(1 + (0.492/Pr)^(9/16))^(8/27))², laminar or turbulent. It was
    measured up to Ra = 10¹²; beyond, α no longer depends on the height. It also holds for an
    upright cylinder with d/H > 35/Gr^¼.

    >>> round(wall_free_nu(1.8147e9, 0.69), 2)
    147.16
    """
    return wall_free_nusselt(rayleigh, prandtl)


def _churchill_chu(still: float, scale: float, rayleigh: Values, prandtl: Values) -> Values:
    damping = (1 + (scale / prandtl) ** (9 / 16)) ** (8 / 27)
    return (still + 0.387 * rayleigh ** (1 / 6) / damping) ** 2


# The two without their limits.
cylinder_free_nusselt = functools.partial(_churchill_chu, 0.6, 0.559)
wall_free_nusselt = functools.partial(_churchill_chu, 0.825, 0.492)


@relation("", source=works.MCADAMS, checked=works.HT)
def plate_free_nu(
    rayleigh: Annotated[
        Values, Number("", "Rayleigh number on area/perimeter", at_least=1e4, at_most=1e11)
    ],
    rising: Annotated[Values, Flag("FALSE for a hot face down or a cold face up")] = True,
) -> Values:
    """Mean Nusselt number of free convection at a horizontal plate (McAdams).

    Above a hot face or below a cold one, it is the greater of 0.54·Ra^¼ and 0.15·Ra^⅓. Where the
    plate holds the fluid back, it is 0.27·Ra^¼. For Prandtl numbers from 0.7.

    >>> round(plate_free_nu(1e9), 3)
    150.0
    """
    return plate_free_nusselt(rayleigh, rising)


def plate_free_nusselt(rayleigh: Values, rising: Values) -> Values:
    """PLATE_FREE_NU without its limits."""
    if rising:
        return np.maximum(0.54 * rayleigh**0.25, 0.15 * rayleigh ** (1 / 3))
    return 0.27 * rayleigh**0.25


@relation("", source=works.CHURCHILL_BERNSTEIN, checked=works.HT)
def cylinder_cross_nu(
    reynolds: Annotated[
        Values, Number("", "Reynolds number on the diameter", above=0, at_most=1e7)
    ],
    prandtl: Prandtl,
) -> Values:
    """Mean Nusselt number of one cylinder across a stream (Churchill and Bernstein).

    Nu = 0.3 + 0.62·Re^½·Pr^⅓/(1 + (0.4/Pr)^⅔)^¼·(1 + (Re/282000)^⅝)^⅘, for Re·Pr ≥ 0.2.

    >>> round(cylinder_cross_nu(6071, 0.7), 2)
    40.64
    """
    require(
        reynolds * prandtl >= 0.2,
        "reynolds·prandtl = {peclet} must be at least 0.2",
        peclet=reynolds * prandtl,
    )
    return cross_flow_nusselt(reynolds, prandtl)


def cross_flow_nusselt(reynolds: Values, prandtl: Values = 0.71) -> Values:
    """CYLINDER_CROSS_NU without its limits, of air by default."""
    laminar = (
        0.62 * np.sqrt(reynolds) * prandtl ** (1 / 3) / (1 + (0.4 / prandtl) ** (2 / 3)) ** 0.25
    )
    return 0.3 + laminar * (1 + (reynolds / 282_000) ** 0.625) ** 0.8


@relation("", source=works.BERGMAN, checked=works.HT)
def wall_forced_nu(
    reynolds: Annotated[
        Values, Number("", "Reynolds number on the length", at_least=0, at_most=1e8)
    ],
    prandtl: Annotated[Values, Number("", "Prandtl number", at_least=0.6, at_most=60)],
) -> Values:
    """Mean Nusselt number of a stream along a flat wall (Pohlhausen and Colburn).

    Nu = 0.664·Re^½·Pr^⅓ while the layer is laminar. From Re = 5·10⁵ its rear part is turbulent,
    and Nu = (0.037·Re^0.8 − 871)·Pr^⅓.

    >>> round(wall_forced_nu(10000, 8), 3)
    132.8
    """
    return np.maximum(0.664 * np.sqrt(reynolds), 0.037 * reynolds**0.8 - 871) * prandtl ** (1 / 3)


@relation("W/(m²·K)", source=works.BERGMAN, checked=works.HT)
def radiation_alpha(
    t_surface: Annotated[Values, temperature("temperature of the surface")],
    t_around: Annotated[Values, temperature("temperature of what surrounds it")],
    emissivity: Emissivity = 0.9,
) -> Values:
    """Film coefficient of the radiation from a grey surface to large surroundings.

    α = ε·σ·(T₁² + T₂²)(T₁ + T₂), by Stefan and Boltzmann's law. Add it to that of convection.

    >>> round(radiation_alpha(126.85, 26.85, 1), 3)
    9.923
    """
    surface, around = t_surface + KELVIN, t_around + KELVIN
    return emissivity * STEFAN_BOLTZMANN * (surface**2 + around**2) * (surface + around)
