"""Channels that are not straight tubes: between chevron plates, in coils and in spirals.

TUBE_DP turns each friction factor into a pressure drop.
"""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.core.results import Units
from xlthermo.physics.shared import works
from xlthermo.physics.shared.films import Density, Viscosity, prandtl_number, reynolds_number
from xlthermo.physics.shared.quantities import length
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where

relation = Topic("Plates, coils and spirals")

_INCH, _FOOT, _PSI = 0.0254, 0.3048, 6894.757
_KILOPOUNDS_AN_HOUR = 453.59237 / 3600  # kg/s

PlateReynolds = Annotated[Values, reynolds_number("the hydraulic diameter", 200, 10000)]
Angle = Annotated[
    Values, Number("", "degrees between the corrugations and the flow", at_least=10, at_most=80)
]
CoilReynolds = Annotated[Values, reynolds_number("the tube's bore", 100, 1.5e5)]
Curvature = Annotated[
    Values, Number("", "the tube's bore over the coil's diameter", at_least=0.01, at_most=0.2)
]


@relation(
    Units("", "m"),
    outputs=("enlargement", "d_hydraulic"),
    source=works.MARTIN,
    checked=works.FLUIDS,
)
def chevron_channel(
    gap: Annotated[Values, length("pressing depth: the mean gap between two plates")],
    wavelength: Annotated[Values, length("pitch of the corrugations")],
) -> tuple[Values, Values]:
    """A chevron plate's true area over its projected one, and its channel's hydraulic diameter.

    Φ = (1 + √(1 + X²) + 4·√(1 + X²/2))/6 with X = π·gap/wavelength, and d = 2·gap/Φ (Martin). The
    corrugation is a sine wave, at least twice as long as it is deep.

    >>> [round(x, 2) for x in chevron_channel(0.0057, 0.0228)]
    [1.14, 0.01]
    """
    require(
        wavelength >= 2 * gap,
        "wavelength = {wave} m must be at least twice gap = {gap} m",
        wave=wavelength,
        gap=gap,
    )
    slope = np.pi * gap / wavelength
    enlargement = (1 + np.sqrt(1 + slope**2) + 4 * np.sqrt(1 + slope**2 / 2)) / 6
    return enlargement, 2 * gap / enlargement


@relation("", source=(works.MARTIN, works.VDI), checked=works.FLUIDS)
def chevron_friction(reynolds: PlateReynolds, angle: Angle) -> Values:
    """Darcy friction factor between chevron plates (Martin, in the VDI Heat Atlas).

    The pressure drop is f·(L/d)·ρw²/2, with L from port to port and w = flow/(ρ·gap·width). The
    ports add about 1.5 velocity heads of their own. The law steps up by some 5 % at Re = 2000.
    Some makers measure the angle from the other axis: a hard plate has about 60 here.

    >>> round(chevron_friction(2000, 45), 2)
    0.88
    """
    laminar, phi = reynolds < 2000, np.radians(angle)
    along = where(laminar, 64 / reynolds, 1 / (1.8 * np.log10(reynolds) - 1.5) ** 2)
    across = where(laminar, 597 / reynolds + 3.85, 39 / reynolds**0.289)
    furrows = np.cos(phi) / np.sqrt(0.18 * np.tan(phi) + 0.36 * np.sin(phi) + along / np.cos(phi))
    return 1 / (furrows + (1 - np.cos(phi)) / np.sqrt(3.8 * across)) ** 2


@relation("", source=works.MARTIN, checked=works.HT)
def chevron_nu(
    reynolds: PlateReynolds,
    prandtl: Annotated[Values, prandtl_number(0.6, 500)],
    angle: Angle,
    mu_ratio: Annotated[
        Values, Number("", "a liquid's viscosity over that at the wall", above=0)
    ] = 1,
) -> Values:
    """Nusselt number between the chevron plates of a plate exchanger (Martin).

    Nu = 0.122·Pr^⅓·(μ/μ_wall)^(1/6)·(f·Re²·sin 2φ)^0.374, on the true area and the hydraulic
    diameter of CHEVRON_CHANNEL. Makers' plates differ from it by up to 30 %.

    >>> round(chevron_nu(2000, 0.7, 45), 1)
    30.4
    """
    return leveque(chevron_friction(reynolds, angle), reynolds, prandtl, angle) * mu_ratio ** (
        1 / 6
    )


def leveque(friction: Values, reynolds: Values, prandtl: Values, angle: Values) -> Values:
    """CHEVRON_NU from a friction factor that is known."""
    shear = friction * reynolds**2 * np.sin(np.radians(2 * angle))
    return 0.122 * prandtl ** (1 / 3) * shear**0.374


@relation("", source=works.SCHMIDT, checked=works.FLUIDS)
def coil_critical_re(curvature: Curvature) -> Values:
    """Reynolds number up to which the flow in a helical coil is laminar (Schmidt).

    Re = 2300·(1 + 8.6·(d/D)^0.45).

    >>> round(coil_critical_re(0.05), 0)
    7438.0
    """
    return 2300 * (1 + 8.6 * curvature**0.45)


@relation("", source=works.SCHMIDT, checked=works.HT)
def coil_nu(
    reynolds: CoilReynolds,
    prandtl: Annotated[Values, prandtl_number(0.6, 200)],
    curvature: Curvature,
) -> Values:
    """Nusselt number in a helical coil, in laminar or turbulent flow (Schmidt).

    One law holds up to COIL_CRITICAL_RE, a second up to 22000, and above that
    Nu = 0.023·(1 + 3.6·(1 − d/D)·(d/D)^0.8)·Re^0.8·Pr^⅓. Good to about 15 %. The first two
    do not meet: a wide coil's Nu steps up by as much as a half where it turns turbulent.

    >>> round(coil_nu(100000, 1, 0.05), 1)
    301.6
    """
    power = 0.5 + 0.2903 * curvature**0.194
    laminar = 0.08 * (1 + 0.8 * curvature**0.9) * reynolds**power
    rising = 1 + 14.8 * (1 + curvature) * curvature ** (1 / 3)
    rising = rising * reynolds ** (0.8 - 0.22 * curvature**0.1)
    turbulent = (1 + 3.6 * (1 - curvature) * curvature**0.8) * reynolds**0.8
    return where(
        reynolds < coil_critical_re(curvature),
        3.65 + laminar * prandtl ** (1 / 3),
        0.023 * where(reynolds <= 22000, rising, turbulent) * prandtl ** (1 / 3),
    )


@relation("", source=works.SCHMIDT, checked=works.FLUIDS)
def coil_friction(reynolds: CoilReynolds, curvature: Curvature) -> Values:
    """Darcy friction factor of a smooth helical coil, in laminar or turbulent flow (Schmidt).

    It is that of a straight tube, 64/Re or Blasius's, times a factor for the curvature.

    >>> round(coil_friction(250, 0.2), 4)
    0.4746
    """
    laminar = 1 + 0.14 * curvature**0.97 * reynolds ** (1 - 0.644 * curvature**0.312)
    rising = 1 + 28800 / reynolds * curvature**0.62
    turbulent = 1 + 0.0823 * (1 + curvature) * curvature**0.53 * reynolds**0.25
    return where(
        reynolds < coil_critical_re(curvature),
        64 / reynolds * laminar,
        0.3164 / reynolds**0.25 * where(reynolds < 22000, rising, turbulent),
    )


@relation("", source=works.MINTON)
def spiral_nu(
    reynolds: Annotated[Values, reynolds_number("twice the gap", 1000, 3e5)],
    prandtl: Annotated[Values, prandtl_number(0.6, 200)],
    curvature: Annotated[
        Values, Number("", "twice the gap over the spiral's diameter", above=0, at_most=0.2)
    ],
) -> Values:
    """Nusselt number of turbulent flow along the channel of a spiral plate exchanger (Minton).

    Nu = 0.023·(1 + 3.54·d/D)·Re^0.8·Pr^⅓, above Re = 20000·(d/D)^0.32.

    >>> round(spiral_nu(100000, 8, 0.05), 1)
    541.4
    """
    critical = 20000 * curvature**0.32
    require(
        reynolds >= critical,
        "reynolds = {re} is laminar in this spiral: it must be at least {critical}",
        re=reynolds,
        critical=critical,
    )
    return 0.023 * (1 + 3.54 * curvature) * reynolds**0.8 * prandtl ** (1 / 3)


@relation("Pa", source=works.MINTON)
def spiral_dp(
    mass_flow: Annotated[Values, Number("kg/s", "flow through the channel", above=0)],
    gap: Annotated[Values, Number("m", "gap between the plates", at_least=0.004, at_most=0.03)],
    width: Annotated[Values, Number("m", "width of the plates", at_least=0.1, at_most=2)],
    length: Annotated[Values, length("length of the channel")],
    rho: Density,
    mu: Viscosity,
) -> Values:
    """Pressure drop of turbulent flow along the channel of a spiral plate exchanger (Minton).

    It counts the walls, the usual spacer studs, and the inlet and outlet. The studs make it some
    three times a smooth channel's. Re on twice the gap must be at least 4000.

    >>> round(spiral_dp(7.56, 0.0127, 0.6096, 15.24, 1000, 0.001), -2)
    28900.0
    """
    reynolds = 2 * mass_flow / (width * mu)
    require(reynolds >= 4000, "Re = {re} must be at least 4000", re=reynolds)
    # The source's units: 1000 lb/h, inches, feet, centipoise and psi.
    load = mass_flow / _KILOPOUNDS_AN_HOUR / (width / _INCH)
    walls = 1.3 * (1000 * mu / load) ** (1 / 3) / (gap / _INCH + 0.125)
    return _PSI * (load * _INCH / gap) ** 2 / rho * ((walls + 1.5) * length / _FOOT + 16)
