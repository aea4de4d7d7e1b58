"""The film coefficient of a surface in air: free and forced convection, and radiation.

Air is taken at the mean of its own and the surface's temperature. A search tries surfaces that
the air's properties do not cover, so they are held at their limit; `require_covered` then checks
the answer. The correlations run on past their Rayleigh numbers: turbulent free convection does not
depend on the size, and a Nusselt number held at its limit would make α fall with it.
"""

from typing import NamedTuple

import numpy as np

from xlthermo.physics import convection, gases
from xlthermo.physics.shared.constants import KELVIN
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import subroutine


class Surroundings(NamedTuple):
    """The air's temperature and speed, and the emissivity of the surface."""

    t: Values
    wind: Values
    emissivity: Values


class Air(NamedTuple):
    """At the temperature `t`: conductivity, kinematic viscosity and Prandtl number."""

    t: Values
    k: Values
    nu: Values
    prandtl: Values

    def rayleigh(self, size: Values, dt: Values) -> Values:
        return convection.rayleigh_number(size, dt, 1 / (self.t + KELVIN), self.nu, self.prandtl)


def film_t(t_surface: Values, t_air: Values) -> Values:
    return np.maximum((t_surface + t_air) / 2, gases.AIR_RANGE[0])


@subroutine
def air_at(t: Values) -> Air:
    return Air(t, gases.air_k(t), gases.air_mu(t) / gases.air_rho(t), gases.air_pr(t))


def pipe_film(air: Air, t_surface: Values, diameter: Values, around: Surroundings) -> Values:
    """`pipe_alpha`, given the air at the `film_t`."""
    rayleigh = air.rayleigh(diameter, t_surface - around.t)
    nusselt = pipe_nusselt(rayleigh, around.wind * diameter / air.nu, air.prandtl)
    radiation = convection.radiation_alpha(t_surface, around.t, around.emissivity)
    return nusselt * air.k / diameter + radiation


def pipe_nusselt(rayleigh: Values, reynolds: Values, prandtl: Values) -> Values:
    """Free convection and the wind, joined by their fourth powers."""
    free = convection.cylinder_free_nusselt(rayleigh, prandtl)
    forced = where(reynolds > 0, convection.cross_flow_nusselt(reynolds, prandtl), 0)
    return (free**4 + forced**4) ** 0.25


@subroutine
def pipe_alpha(t_surface: Values, diameter: Values, around: Surroundings) -> Values:
    """Of a horizontal pipe, with the wind across it."""
    return pipe_film(air_at(film_t(t_surface, around.t)), t_surface, diameter, around)


@subroutine
def wall_alpha(t_surface: Values, size: Values, around: Surroundings, facing: Values) -> Values:
    """Of a square of the side `size`, with the wind along it. They join by their third powers."""
    air, dt = air_at(film_t(t_surface, around.t)), t_surface - around.t
    rayleigh = air.rayleigh(size, dt)
    # A horizontal face goes by area/perimeter, which is a quarter of the side.
    flat = rayleigh / 4**3
    rising, held = (4 * convection.plate_free_nusselt(flat, option) for option in (True, False))
    level = where(where(facing == "up", dt > 0, dt < 0), rising, held)
    free = where(facing == "side", convection.wall_free_nusselt(rayleigh, air.prandtl), level)
    forced = convection.wall_forced_nu(np.minimum(around.wind * size / air.nu, 1e8), air.prandtl)
    radiation = convection.radiation_alpha(t_surface, around.t, around.emissivity)
    return (free**3 + forced**3) ** (1 / 3) * air.k / size + radiation


def require_covered(t_surface: Values, t_air: Values) -> None:
    require(
        t_surface + t_air >= 2 * gases.AIR_RANGE[0],
        "the surface, at {t} °C, is too cold: the air beside it would be below −50 °C",
        t=t_surface,
    )
