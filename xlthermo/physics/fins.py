"""Fins of constant thickness, and the surfaces that carry them."""

from typing import Annotated

import numpy as np
import scipy

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.physics.shared import works
from xlthermo.physics.shared.quantities import conductivity, length
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values

relation = Topic("Heat exchangers")

Thickness = Annotated[Values, length("whole thickness of the fin")]
KFin = Annotated[Values, conductivity("conductivity of the fin")]
Alpha = Annotated[Values, Number("W/(m²·K)", "film coefficient on the fin", above=0)]


@relation("", source=works.EXCHANGERS.at("chapter 1"), checked=works.HT)
def fin_efficiency(
    height: Annotated[Values, length("distance from the fin's base to its tip")],
    thickness: Thickness,
    k_fin: KFin,
    alpha: Alpha,
) -> Values:
    """Efficiency of a straight fin.

    η = tanh(mh)/(mh), with m = √(2α/(λδ)). The tip gives no heat: to count it, add half the
    thickness to the height. A fin that joins two plates has half their gap as its height.

    >>> round(fin_efficiency(0.02, 0.001, 40, 50), 4)
    0.7616
    """
    reach = height * np.sqrt(2 * alpha / (k_fin * thickness))
    return np.tanh(reach) / reach


@relation("m", source=works.BUILDINGS.at("equations (5.13) to (5.19)"))
def fin_useful_height(thickness: Thickness, k_fin: KFin, alpha: Alpha) -> Values:
    """Height beyond which a straight fin gives hardly more heat.

    h = 2/m, with m = √(2α/(λδ)). Such a fin gives tanh 2, or 96 %, of the heat of an endless one.

    >>> round(fin_useful_height(0.001, 40, 50), 3)
    0.04
    """
    return 2 / np.sqrt(2 * alpha / (k_fin * thickness))


@relation("", source=works.KERN_KRAUS, checked=works.HT)
def annular_fin_efficiency(
    d_tube: Annotated[Values, length("outer diameter of the tube")],
    d_fin: Annotated[Values, length("outer diameter of the fin")],
    thickness: Thickness,
    k_fin: KFin,
    alpha: Alpha,
) -> Values:
    """Efficiency of a circular fin on a tube.

    Gardner's solution in Bessel functions. The rim gives no heat: to count it, add the thickness
    to d_fin.

    >>> round(annular_fin_efficiency(0.0254, 0.05715, 0.00038, 200, 58), 4)
    0.8413
    """
    require(
        d_fin > d_tube, "d_fin = {fin} m must be above d_tube = {tube} m", fin=d_fin, tube=d_tube
    )
    m = np.sqrt(2 * alpha / (k_fin * thickness))
    base, rim, bessel = m * d_tube / 2, m * d_fin / 2, scipy.special
    slope = bessel.k1(base) * bessel.i1(rim) - bessel.i1(base) * bessel.k1(rim)
    level = bessel.k0(base) * bessel.i1(rim) + bessel.i0(base) * bessel.k1(rim)
    return 2 * base / (rim**2 - base**2) * slope / level


@relation("", source=works.EXCHANGERS.at("chapter 1"))
def surface_efficiency(
    efficiency: Annotated[Values, Number("", "efficiency of the fins", at_least=0, at_most=1)],
    fin_share: Annotated[Values, Number("", "fins' share of the area", at_least=0, at_most=1)],
) -> Values:
    """Efficiency of a finned surface, fins and bare base together.

    η₀ = 1 − (A_fin/A)·(1 − η). The surface gives η₀·α·A·Δt.

    >>> round(surface_efficiency(0.75, 0.8), 6)
    0.8
    """
    return 1 - fin_share * (1 - efficiency)
