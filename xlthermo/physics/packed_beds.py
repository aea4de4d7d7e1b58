"""Beds of particles, and towers whose packing is wetted by a liquid that runs down against a gas.

Velocities and mass fluxes are those in the empty vessel.
"""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.physics.shared import works
from xlthermo.physics.shared.constants import GRAVITY
from xlthermo.physics.shared.films import (
    Density,
    MuLiquid,
    RhoGas,
    RhoLiquid,
    SurfaceTension,
    Viscosity,
    prandtl_number,
    reynolds_number,
)
from xlthermo.physics.shared.quantities import length
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where

relation = Topic("Packed beds")

_POUNDS_PER_HOUR_AND_SQUARE_FOOT = 737.338  # in a kg/(m²·s)
_INCH_OF_WATER_PER_FOOT = 817.22  # Pa/m

Voidage = Annotated[Values, Number("", "share of the volume that is void", at_least=0.25, below=1)]
Height = Annotated[Values, Number("m", "height of the bed", at_least=0)]
LiquidFlux = Annotated[Values, Number("kg/(m²·s)", "mass flux of the liquid", above=0)]
SpecificArea = Annotated[Values, Number("m²/m³", "the packing's area per volume", above=0)]


@relation("", source=works.VDI, checked=works.HT)
def packed_bed_nu(
    reynolds: Annotated[Values, reynolds_number("the particle and the empty vessel", 0.1, 1e4)],
    prandtl: Annotated[Values, prandtl_number(0.6, 1000)],
    voidage: Voidage,
    shape_factor: Annotated[
        Values,
        Number("", "1.6 cubes and cylinders, 2.1 rings, 2.3 saddles", at_least=1, at_most=2.5),
    ] = None,
) -> Values:
    """Nusselt number between a fluid and the particles of a packed bed (Gnielinski).

    That of one sphere at Re/ε, times the shape factor, which for spheres is 1 + 1.5·(1 − ε). The
    diameter is that of a sphere with the particle's area. Below Re·Pr of some 500, uneven flow
    makes a real bed's lower.

    >>> round(packed_bed_nu(800, 0.7, 0.4), 2)
    61.38
    """
    inner = reynolds / voidage
    laminar = 0.664 * np.sqrt(inner) * prandtl ** (1 / 3)
    turbulent = 0.037 * inner**0.8 * prandtl / (1 + 2.443 * (prandtl ** (2 / 3) - 1) / inner**0.1)
    shape = 1 + 1.5 * (1 - voidage) if shape_factor is None else shape_factor
    return shape * (2 + np.hypot(laminar, turbulent))


@relation("Pa", source=works.ERGUN, checked=works.FLUIDS)
def packed_bed_dp(
    velocity: Annotated[Values, Number("m/s", "velocity in the empty vessel", at_least=0)],
    d_particle: Annotated[Values, length("six times a particle's volume over its area")],
    height: Height,
    voidage: Voidage,
    rho: Density,
    mu: Viscosity,
) -> Values:
    """Pressure drop through a dry packed bed (Ergun).

    Δp/H = (150·μ·(1 − ε)/d + 1.75·ρw)·w·(1 − ε)/(ε³·d), for Re/(1 − ε) up to 2500. From 700 on it
    errs on the high side.

    >>> round(packed_bed_dp(0.001, 0.0008, 1, 0.4, 1000, 0.001), 1)
    1338.9
    """
    solid = 1 - voidage
    reynolds = velocity * d_particle * rho / (mu * solid)
    require(reynolds <= 2500, "Re/(1 − voidage) = {re} must be at most 2500", re=reynolds)
    drag = 150 * mu * solid / d_particle + 1.75 * rho * velocity
    return drag * velocity * solid * height / (voidage**3 * d_particle)


@relation("Pa", source=works.ROBBINS, checked=works.FLUIDS)
def packed_tower_dp(
    flux_gas: Annotated[Values, Number("kg/(m²·s)", "mass flux of the gas", at_least=0)],
    flux_liquid: Annotated[
        Values, Number("kg/(m²·s)", "mass flux of the liquid", at_least=0, at_most=30)
    ],
    height: Height,
    packing_factor: Annotated[
        Values,
        Number("1/m", "dry packing factor: 230 for 50 mm ceramic rings", at_least=49, at_most=656),
    ],
    rho_gas: RhoGas,
    rho_liquid: RhoLiquid,
    mu_liquid: MuLiquid,
) -> Values:
    """Pressure drop of a gas through wetted packing, up to atmospheric pressure (Robbins).

    A drop above that at which the packing floods, 0.115·F^0.7 inches of water a foot with F in
    1/ft (Kister and Gill), is refused.

    >>> round(packed_tower_dp(2.03, 12.2, 2, 78.74, 1.1853, 1000, 0.001), 0)
    620.0
    """
    scale = _POUNDS_PER_HOUR_AND_SQUARE_FOOT * np.sqrt(0.3048 * packing_factor / 20)
    liquid = scale * flux_liquid * 999.55 / rho_liquid * (1000 * mu_liquid) ** 0.1
    wet = 7.4e-8 * (scale * flux_gas) ** 2 * 1.2014 / rho_gas * 10 ** (2.7e-5 * liquid)
    gradient = wet + 0.4 * (liquid / 20000) ** 0.1 * wet**4
    require(
        gradient <= 0.115 * (0.3048 * packing_factor) ** 0.7,
        "the packing floods at flux_gas = {gas} and flux_liquid = {liquid} kg/(m²·s)",
        gas=flux_gas,
        liquid=flux_liquid,
    )
    return _INCH_OF_WATER_PER_FOOT * gradient * height


@relation("m/s", source=works.BAIN_HOUGEN)
def packed_tower_flooding(
    flow_ratio: Annotated[Values, Number("", "mass flow of the liquid over the gas's", above=0)],
    specific_area: SpecificArea,
    voidage: Voidage,
    rho_gas: RhoGas,
    rho_liquid: RhoLiquid,
    mu_liquid: MuLiquid,
) -> Values:
    """Velocity of the gas at which a tower of dumped Raschig rings floods (Bain and Hougen).

    lg(w²·a·ρ_g·μ^0.2/(g·ε³·ρ_l)) = 0.022 − 1.75·(L/G)^¼·(ρ_g/ρ_l)^⅛, with μ in mPa·s, for
    (L/G)·√(ρ_g/ρ_l) from 0.01 to 5. Towers run at 60 to 80 % of it.

    >>> round(packed_tower_flooding(2, 90, 0.785, 1.2, 1000, 0.001), 2)
    2.42
    """
    load = flow_ratio * np.sqrt(rho_gas / rho_liquid)
    require(
        (load >= 0.01) & (load <= 5),
        "flow_ratio·√(rho_gas/rho_liquid) = {load} must be from 0.01 to 5",
        load=load,
    )
    lift = GRAVITY * voidage**3 * rho_liquid / (specific_area * rho_gas * (1000 * mu_liquid) ** 0.2)
    return np.sqrt(lift * 10 ** (0.022 - 1.75 * load**0.25))


@relation("", source=works.ONDA)
def packed_tower_wetting(
    flux_liquid: LiquidFlux,
    specific_area: SpecificArea,
    rho_liquid: RhoLiquid,
    mu_liquid: MuLiquid,
    sigma: SurfaceTension,
    sigma_packing: Annotated[
        Values,
        Number("N/m", "critical tension: 0.061 ceramic, 0.075 steel, 0.033 plastic", above=0),
    ] = 0.061,
) -> Values:
    """Share of a dumped packing's area that the liquid wets (Onda).

    1 − exp(−1.45·(σ_c/σ)^0.75·Re^0.1·Fr^−0.05·We^0.2), good to 20 %, for Re = L/(a·μ) from 0.04 to
    500 and σ_c/σ from 0.3 to 2.

    >>> round(packed_tower_wetting(16.7, 194, 1000, 0.001, 0.07), 2)
    0.7
    """
    reynolds, tension = flux_liquid / (specific_area * mu_liquid), sigma_packing / sigma
    require(
        (reynolds >= 0.04) & (reynolds <= 500) & (tension >= 0.3) & (tension <= 2),
        "Re = {re} must be from 0.04 to 500, and sigma_packing/sigma = {tension} from 0.3 to 2",
        re=reynolds,
        tension=tension,
    )
    froude = (flux_liquid / rho_liquid) ** 2 * specific_area / GRAVITY
    weber = flux_liquid**2 / (rho_liquid * sigma * specific_area)
    return 1 - np.exp(-1.45 * tension**0.75 * reynolds**0.1 * weber**0.2 / froude**0.05)


@relation("", source=works.ONDA)
def packed_tower_nu(
    reynolds: Annotated[Values, reynolds_number("1/a: G/(a·μ) of the gas", 2, 2000)],
    prandtl: Annotated[Values, prandtl_number(0.5, 3)],
    size: Annotated[Values, Number("m", "size of a ring or saddle", at_least=0.004, at_most=0.051)],
    specific_area: SpecificArea,
) -> Values:
    """Nusselt number α/(a·λ) between a gas and the liquid on a dumped packing (Onda).

    Nu = 5.23·Re^0.7·Pr^⅓/(a·d)², with 2 for 5.23 below 15 mm: Onda's law of mass transfer, by the
    analogy of heat and mass. It is the sensible heat's, on the area of PACKED_TOWER_WETTING.

    >>> round(packed_tower_nu(1000, 1, 0.05, 100), 2)
    26.34
    """
    factor = where(size < 0.015, 2, 5.23)
    return factor * reynolds**0.7 * prandtl ** (1 / 3) / (specific_area * size) ** 2
