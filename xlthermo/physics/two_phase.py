"""A pure fluid that condenses or boils. Horizontal tubes' condensation is in `tubes`."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.physics.shared import works
from xlthermo.physics.shared.constants import GRAVITY
from xlthermo.physics.shared.films import (
    KLiquid,
    LatentHeat,
    MuLiquid,
    PrLiquid,
    RhoGas,
    RhoLiquid,
    SurfaceTension,
    by_band,
)
from xlthermo.physics.shared.quantities import length
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values

relation = Topic("Boiling and condensation")

_ALPHA = "W/(m²·K)"
WATER_CRITICAL_PRESSURE = 22.064  # MPa


def _reduced(least: float, most: float) -> Number:
    return Number("", "pressure over the critical pressure", at_least=least, at_most=most)


Bore = Annotated[Values, length("inner diameter of the tube")]
MassFlux = Annotated[Values, Number("kg/(m²·s)", "flow of both phases per section", above=0)]
Dryness = Annotated[Values, Number("", "vapour's share of the flow", at_least=0, at_most=1)]
HeatFlux = Annotated[
    Values,
    Number("W/m²", "heat flux, which must stay below BOILING_CRITICAL_FLUX", above=0, at_most=4e6),
]
MolarMass = Annotated[Values, Number("kg/kmol", "molar mass", at_least=2, at_most=200)]


@relation(_ALPHA, source=works.BERGMAN, checked=works.HT)
def vertical_condensation_alpha(
    height: Annotated[Values, length("height that the film runs down unbroken")],
    dt: Annotated[Values, Number("K", "saturation temperature less the wall's", above=0)],
    rho: RhoLiquid,
    mu: MuLiquid,
    k: KLiquid,
    latent_heat: LatentHeat,
    prandtl: Annotated[Values, Number("", "Prandtl number of the liquid", at_least=0.8)],
) -> Values:
    """Mean film coefficient of a pure, still vapour that condenses on a vertical tube or wall.

    The film is smooth (Nusselt) up to Re = 30, wavy (Kutateladze) up to 1800, and then turbulent
    (Labuntsov). Take the condensate at the mean of the saturation and wall temperatures. The
    vapour's density is neglected. Air in the vapour lowers α greatly.

    >>> round(vertical_condensation_alpha(1, 50, 975, 0.000375, 0.668, 2400, 2.35), -2)
    5300.0
    """
    thickness = ((mu / rho) ** 2 / GRAVITY) ** (1 / 3)
    load = k * height * dt / (1000 * latent_heat * mu * thickness)
    turbulent = (0.069 * np.maximum(load, 2530) - 151) * np.sqrt(prandtl) + 253
    reynolds = [3.771 * load**0.75, (3.7 * load + 4.8) ** 0.82, turbulent ** (4 / 3)]
    return by_band(load, (15.8, 2530), reynolds) / (4 * load) * k / thickness


@relation(_ALPHA, source=works.SHAH, checked=works.HT)
def flow_condensation_alpha(
    mass_flux: Annotated[
        Values, Number("kg/(m²·s)", "flow of both phases per section", at_least=10, at_most=1600)
    ],
    dryness: Annotated[Values, Number("", "vapour's share of the flow", at_least=0, below=1)],
    diameter: Bore,
    mu: MuLiquid,
    k: KLiquid,
    prandtl: PrLiquid,
    p_reduced: Annotated[Values, _reduced(0.002, 0.44)],
) -> Values:
    """Local film coefficient of a vapour that condenses as it flows inside a tube (Shah, 1979).

    α = α_l·((1 − x)^0.8 + 3.8·x^0.76·(1 − x)^0.04/p_r^0.38), where α_l is that of the whole flow as
    liquid, whose Re must be at least 350. Slow, stratified flow gives more.

    >>> round(flow_condensation_alpha(200, 0, 0.01, 0.0002, 0.1, 1, 0.2), 1)
    364.5
    """
    reynolds = mass_flux * diameter / mu
    require(reynolds >= 350, "Re = {re} of the flow as liquid must be at least 350", re=reynolds)
    shear = 3.8 * dryness**0.76 * (1 - dryness) ** 0.04 / p_reduced**0.38
    return _all_liquid(reynolds, prandtl, k, diameter) * ((1 - dryness) ** 0.8 + shear)


@relation(_ALPHA, source=works.COOPER, checked=works.HT)
def pool_boiling_alpha(
    heat_flux: HeatFlux, p_reduced: Annotated[Values, _reduced(0.001, 0.9)], molar_mass: MolarMass
) -> Values:
    """Film coefficient of any pure liquid in nucleate pool boiling (Cooper).

    α = 55·p_r^0.12·(−lg p_r)^−0.55·M^−0.5·q^0.67, on a surface with a roughness of 1 µm. Good to
    about 30 %. For water, WATER_BOILING_ALPHA is closer.

    >>> round(pool_boiling_alpha(20000, 0.1, 100), 0)
    3177.0
    """
    return 55 * p_reduced**0.12 / (-np.log10(p_reduced)) ** 0.55 * heat_flux**0.67 / molar_mass**0.5


@relation(_ALPHA, source=works.VDI, checked=works.HT)
def water_boiling_alpha(
    heat_flux: HeatFlux,
    p: Annotated[Values, Number("MPa", "absolute pressure", at_least=0.011, at_most=19.8)],
) -> Values:
    """Film coefficient of water in nucleate pool boiling (Gorenflo).

    α = 5600·F(p_r)·(q/20000)^n, with n = 0.9 − 0.3·p_r^0.15. A flux above the critical one at that
    pressure, by Mostinski's estimate, is refused.

    >>> round(water_boiling_alpha(20000, 0.3), 0)
    3043.0
    """
    reduced = p / WATER_CRITICAL_PRESSURE
    critical = 367e3 * WATER_CRITICAL_PRESSURE * reduced**0.35 * (1 - reduced) ** 0.9
    require(
        heat_flux <= critical,
        "heat_flux = {q} W/m² is above the critical flux, about {critical} W/m²",
        q=heat_flux,
        critical=critical,
    )
    factor = 1.73 * reduced**0.27 + (6.1 + 0.68 / (1 - reduced)) * reduced**2
    return 5600 * factor * (heat_flux / 20000) ** (0.9 - 0.3 * reduced**0.15)


@relation("W/m²", source=works.ZUBER, checked=works.HT)
def boiling_critical_flux(
    rho_liquid: RhoLiquid, rho_vapour: RhoGas, latent_heat: LatentHeat, sigma: SurfaceTension
) -> Values:
    """Heat flux at which nucleate pool boiling gives way to a film of vapour (Kutateladze, Zuber).

    q = 0.131·r·√ρ_v·(g·σ·(ρ_l − ρ_v))^¼, for a single tube. A large flat heater bears 14 % more,
    and a close bundle much less.

    >>> round(boiling_critical_flux(957.9, 0.5955, 2257, 0.0589), -4)
    1110000.0
    """
    _require_lighter(rho_liquid, rho_vapour)
    buoyancy = GRAVITY * sigma * (rho_liquid - rho_vapour)
    return 131 * latent_heat * np.sqrt(rho_vapour) * buoyancy**0.25


@relation(_ALPHA, source=works.LIU_WINTERTON, checked=works.HT)
def flow_boiling_alpha(
    heat_flux: Annotated[Values, Number("W/m²", "heat flux", at_least=350, at_most=2.62e6)],
    mass_flux: Annotated[
        Values, Number("kg/(m²·s)", "flow of both phases per section", at_least=12, at_most=8200)
    ],
    dryness: Annotated[Values, Number("", "vapour's share of the flow", at_least=0, at_most=0.95)],
    diameter: Annotated[Values, Number("m", "bore of the tube", at_least=0.0029, at_most=0.032)],
    rho_liquid: RhoLiquid,
    rho_vapour: RhoGas,
    mu: MuLiquid,
    k: KLiquid,
    prandtl: PrLiquid,
    p_reduced: Annotated[Values, _reduced(0.0023, 0.895)],
    molar_mass: MolarMass,
) -> Values:
    """Local film coefficient of a saturated liquid that boils in a tube (Liu and Winterton).

    α² = (F·α_l)² + (S·α_pool)²: the liquid's convection, which the vapour speeds up, and Cooper's
    boiling, which the flow suppresses. The wall must be wet all round: a level tube needs
    G²/(ρ²·g·d) above 0.05. Good to about 20 %.

    >>> round(flow_boiling_alpha(20000, 200, 0, 0.01, 1000, 10, 0.0002, 0.1, 1, 0.1, 100), 0)
    2588.0
    """
    _require_lighter(rho_liquid, rho_vapour)
    reynolds = mass_flux * diameter / mu
    require(reynolds >= 560, "Re = {re} of the flow as liquid must be at least 560", re=reynolds)
    speeding = (1 + dryness * prandtl * (rho_liquid / rho_vapour - 1)) ** 0.35
    suppression = 1 + 0.055 * speeding**0.1 * reynolds**0.16
    return np.hypot(
        speeding * _all_liquid(reynolds, prandtl, k, diameter),
        pool_boiling_alpha(heat_flux, p_reduced, molar_mass) / suppression,
    )


@relation("Pa", source=works.MULLER_STEINHAGEN_HECK, checked=works.FLUIDS)
def two_phase_dp(
    mass_flux: MassFlux,
    dryness: Dryness,
    diameter: Bore,
    length: Annotated[Values, Number("m", "length of the tube", at_least=0)],
    rho_liquid: RhoLiquid,
    rho_vapour: RhoGas,
    mu_liquid: MuLiquid,
    mu_vapour: Annotated[Values, Number("Pa·s", "dynamic viscosity of the vapour", above=0)],
) -> Values:
    """Frictional pressure drop of a liquid and its vapour in a tube (Müller-Steinhagen and Heck).

    Δp = (A + 2·(B − A)·x)·∛(1 − x) + B·x³, where A and B are the drops of the whole flow as liquid
    and as vapour in a smooth tube. The liquid's Re must be above 100, and B above A. Acceleration
    and weight are not included. Good to about 40 %.

    >>> round(two_phase_dp(200, 0, 0.01, 1, 1000, 10, 0.0002, 0.00001), 2)
    63.28
    """

    def gradient(rho: Values, mu: Values) -> Values:
        reynolds = mass_flux * diameter / mu
        return np.maximum(64 / reynolds, 0.3164 / reynolds**0.25) / rho

    liquid, vapour = gradient(rho_liquid, mu_liquid), gradient(rho_vapour, mu_vapour)
    require(
        (mass_flux * diameter / mu_liquid > 100) & (vapour > liquid),
        "the flow is too viscous: as liquid its Re = {re} must be above 100, and it must lose "
        "less pressure than as vapour",
        re=mass_flux * diameter / mu_liquid,
    )
    mixed = (liquid + 2 * (vapour - liquid) * dryness) * (1 - dryness) ** (1 / 3)
    return (mixed + vapour * dryness**3) * length / diameter * mass_flux**2 / 2


def _all_liquid(reynolds: Values, prandtl: Values, k: Values, diameter: Values) -> Values:
    """Dittus and Boelter's film coefficient."""
    return 0.023 * reynolds**0.8 * prandtl**0.4 * k / diameter


def _require_lighter(rho_liquid: Values, rho_vapour: Values) -> None:
    require(
        rho_vapour < rho_liquid,
        "rho_vapour = {vapour} kg/m³ must be below rho_liquid = {liquid} kg/m³",
        vapour=rho_vapour,
        liquid=rho_liquid,
    )
