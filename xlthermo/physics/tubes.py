"""Round tubes: heat transfer, friction and pressure drop inside, and condensation outside."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.physics.shared import works
from xlthermo.physics.shared.quantities import conductivity, length
from xlthermo.recording.expr import Values, where

relation = Topic("Tubes")

#: Flow is laminar up to this Reynolds number.
LAMINAR_UP_TO = 2300
#: Gnielinski's equation holds from this Reynolds number.
TURBULENT_FROM = 4000

Velocity = Annotated[Values, Number("m/s", "mean velocity", at_least=0)]
Diameter = Annotated[Values, length("inner or hydraulic diameter")]
Density = Annotated[Values, Number("kg/m³", "density", above=0)]
PrandtlWall = Annotated[
    Values, Number("", "a liquid's Prandtl number at the wall; omit it for a gas", above=0)
]


@relation("", source=works.PLANTS.at("sections 3.1 and 3.2"))
def tube_re(
    velocity: Velocity,
    diameter: Diameter,
    rho: Density,
    mu: Annotated[Values, Number("Pa·s", "dynamic viscosity", above=0)],
) -> Values:
    """Reynolds number of the flow in a tube.

    Re = w·d·ρ/μ.

    >>> round(tube_re(1.5, 0.02, 1000, 0.001), 3)
    30000.0
    """
    return velocity * diameter * rho / mu


@relation("", source=(works.GNIELINSKI, works.BERGMAN), checked=works.HT)
def tube_nu(
    reynolds: Annotated[Values, Number("", "Reynolds number", above=0, at_most=5e6)],
    prandtl: Annotated[Values, Number("", "Prandtl number", at_least=0.5, at_most=2000)],
    prandtl_wall: PrandtlWall = None,
    d_over_l: Annotated[
        Values, Number("", "diameter over length; 0 for a long tube", at_least=0, at_most=1)
    ] = 0,
) -> Values:
    """Mean Nusselt number in a smooth tube, in laminar, transitional or turbulent flow.

    Up to Re = 2300 it is Hausen's, for a wall of uniform temperature, no free convection and a
    flow that has settled before it is heated; a short tube fed from a header gives up to 1.6 times
    as much. From 4000 it is Gnielinski's, times 1 + (d/L)^⅔. Between the two it is linear in Re. A
    liquid's is multiplied by (Pr/Pr_wall)^0.11.

    >>> round(tube_nu(100000, 1.2), 1)
    247.6
    """
    graetz = np.minimum(reynolds, LAMINAR_UP_TO) * prandtl * d_over_l
    laminar = 3.66 + 0.0668 * graetz / (1 + 0.04 * graetz ** (2 / 3))
    turbulent = _gnielinski(np.maximum(reynolds, TURBULENT_FROM), prandtl)
    share = np.clip((reynolds - LAMINAR_UP_TO) / (TURBULENT_FROM - LAMINAR_UP_TO), 0, 1)
    nusselt = (1 - share) * laminar + share * turbulent * (1 + d_over_l ** (2 / 3))
    return nusselt if prandtl_wall is None else nusselt * (prandtl / prandtl_wall) ** 0.11


def _gnielinski(reynolds: Values, prandtl: Values) -> Values:
    eighth = _filonenko(reynolds) / 8
    film = 1 + 12.7 * np.sqrt(eighth) * (prandtl ** (2 / 3) - 1)
    return eighth * (reynolds - 1000) * prandtl / film


@relation("", source=works.PLANTS.at("sections 3.1 and 3.2"))
def mikheev_nu(
    reynolds: Annotated[
        Values,
        Number("", "Reynolds number", at_least=1e4, at_most=5e6, hint="TUBE_NU covers slower flow"),
    ],
    prandtl: Annotated[Values, Number("", "Prandtl number", at_least=0.6, at_most=2500)],
    prandtl_wall: PrandtlWall = None,
) -> Values:
    """Nusselt number of turbulent flow in a tube longer than 50 diameters (Mikheev).

    Nu = 0.021·Re^0.8·Pr^0.43·(Pr/Pr_wall)^0.25. The range is the author's. At its corners the
    equation is far from Gnielinski's: 40 % lower for a liquid at Re = 5·10⁶, and 60 % higher for
    an oil of Pr = 2500 at Re = 10⁴. Unless a method prescribes it, prefer TUBE_NU.

    >>> round(mikheev_nu(100000, 1, 16), 6)
    105.0
    """
    nusselt = 0.021 * reynolds**0.8 * prandtl**0.43
    return nusselt if prandtl_wall is None else nusselt * (prandtl / prandtl_wall) ** 0.25


@relation("", source=works.PLANTS.at("sections 3.1 and 3.2"), checked=works.FLUIDS)
def filonenko_friction(
    reynolds: Annotated[
        Values,
        Number(
            "",
            "Reynolds number",
            at_least=TURBULENT_FROM,
            at_most=1e8,
            hint="TUBE_FRICTION covers slower flow",
        ),
    ],
) -> Values:
    """Darcy friction factor of turbulent flow in a smooth tube (Filonenko).

    f = (1.82·lg Re − 1.64)⁻².

    >>> round(filonenko_friction(100000), 5)
    0.01797
    """
    return _filonenko(reynolds)


def _filonenko(reynolds: Values) -> Values:
    return 1 / (1.82 * np.log10(reynolds) - 1.64) ** 2


@relation("", source=works.COLEBROOK, checked=works.FLUIDS)
def tube_friction(
    reynolds: Annotated[Values, Number("", "Reynolds number", above=0, at_most=1e8)],
    relative_roughness: Annotated[
        Values, Number("", "roughness over diameter", at_least=0, at_most=0.05)
    ] = 0,
) -> Values:
    """Darcy friction factor of a smooth or rough tube.

    64/Re up to Re = 2300, and the root of Colebrook's equation above it. Up to 4000 the flow may
    be of either kind, and this is the higher value.

    >>> round(tube_friction(100000, 0.0001), 6)
    0.018514
    """
    # Colebrook's equation is w + ln w = z. The asymptotic root and one Newton step give 1e-7.
    scaled = reynolds * (np.log(10) / 5.02)
    z = np.log(scaled) + scaled * relative_roughness / 3.7
    w = z - np.log(z) + np.log(z) / z
    w = w * (1 + z - np.log(w)) / (1 + w)
    return where(
        reynolds <= LAMINAR_UP_TO, 64 / reynolds, (np.log(10) / 2 / np.log(scaled / w)) ** 2
    )


@relation("Pa", source=works.PLANTS.at("sections 3.1 and 3.2"))
def tube_dp(
    velocity: Velocity,
    diameter: Diameter,
    length: Annotated[Values, Number("m", "length of the tube", at_least=0)],
    rho: Density,
    friction: Annotated[Values, Number("", "Darcy friction factor", at_least=0)],
    zeta: Annotated[Values, Number("", "sum of the local loss coefficients", at_least=0)] = 0,
) -> Values:
    """Pressure drop along a tube, with its local losses (Darcy and Weisbach).

    Δp = (f·L/d + Σζ)·ρw²/2, for a fluid whose density changes little.

    >>> round(tube_dp(2, 0.02, 5, 1000, 0.024, 1.5), 3)
    15000.0
    """
    return (friction * length / diameter + zeta) * rho * velocity**2 / 2


@relation("W/(m²·K)", source=(works.BERGMAN, works.KERN), checked=works.HT)
def tube_condensation_alpha(
    diameter: Annotated[Values, length("outer diameter of the tube")],
    dt: Annotated[Values, Number("K", "saturation temperature less the wall's", above=0)],
    rho: Annotated[Values, Number("kg/m³", "density of the condensate", above=0)],
    mu: Annotated[Values, Number("Pa·s", "dynamic viscosity of the condensate", above=0)],
    k: Annotated[Values, conductivity("conductivity of the condensate")],
    latent_heat: Annotated[Values, Number("kJ/kg", "heat of condensation", above=0)],
    rows: Annotated[Values, Number("", "tubes above one another", at_least=1)] = 1,
) -> Values:
    """Film coefficient of a pure, still vapour that condenses on horizontal tubes (Nusselt).

    α = 0.728·(g·ρ²·λ³·r/(μ·d·Δt))^¼, times Kern's rows^(−1/6). Take the condensate at the mean of
    the saturation and wall temperatures. The vapour's density is neglected.

    >>> round(tube_condensation_alpha(0.00981, 10, 1000, 0.001, 1, 1000), 3)
    12945.874
    """
    film = 9.81 * rho**2 * k**3 * 1000 * latent_heat / (mu * diameter * dt)
    return 0.728 * film**0.25 / rows ** (1 / 6)
