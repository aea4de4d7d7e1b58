"""A stream across a bank of plain or finned tubes.

Every velocity and Reynolds number is that in the narrowest section, on the tube's outer diameter.
"""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Choice, Number
from xlthermo.core.relation import Topic
from xlthermo.core.results import Units
from xlthermo.physics.shared import works
from xlthermo.physics.shared.films import (
    Density,
    DTube,
    PitchAcross,
    PitchAlong,
    Viscosity,
    by_band,
    prandtl_number,
    reynolds_number,
)
from xlthermo.physics.shared.quantities import length
from xlthermo.physics.tubes import PrandtlWall
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where

relation = Topic("Tube banks")

LAYOUT = Choice(
    "how the rows stand",
    ("staggered", "inline"),
    {"in-line": "inline", "in line": "inline", "aligned": "inline"},
)
_GAP = "the tube's diameter, in the narrowest section"
#: Zukauskas's factor on a shallow bank's Nusselt number.
_ROWS = (1, 2, 3, 4, 5, 7, 10, 20)
_ROW_FACTORS = {
    "inline": (0.68, 0.81, 0.87, 0.905, 0.93, 0.957, 0.977, 1),
    "staggered": (0.63, 0.77, 0.85, 0.895, 0.925, 0.957, 0.977, 1),
    "slow staggered": (0.83, 0.88, 0.915, 0.94, 0.957, 0.975, 0.982, 1),
}
_ROUNDING = 1e-9

Layout = Annotated[str, LAYOUT]
Rows = Annotated[Values, Number("", "number of rows along the flow", at_least=1)]
GapVelocity = Annotated[Values, Number("m/s", "velocity in the narrowest section", above=0)]
DFin = Annotated[Values, length("outer diameter of the fins")]
FinThickness = Annotated[Values, length("thickness of a fin")]
FinPitch = Annotated[Values, length("distance between the middles of two fins")]


@relation("m/s", source="The continuity of the flow")
def tube_bank_velocity(
    velocity: Annotated[Values, Number("m/s", "velocity in the empty duct", at_least=0)],
    d_tube: DTube,
    pitch_across: PitchAcross,
    pitch_along: PitchAlong,
    layout: Layout = "staggered",
    d_blocking: Annotated[
        Values, Number("m", "of a finned tube: d + (d_fin − d)·thickness/fin_pitch", above=0)
    ] = None,
) -> Values:
    """Velocity in the narrowest section of a tube bank.

    That is the gap within a row or, in a close staggered bank, the two diagonal gaps. By
    continuity.

    >>> round(tube_bank_velocity(6, 0.0164, 0.0313, 0.0343), 1)
    12.6
    """
    _require_apart(d_tube, pitch_across, pitch_along, layout)
    blocked = d_tube if d_blocking is None else d_blocking
    gap = pitch_across - blocked
    if layout == "staggered":
        gap = np.minimum(gap, 2 * (np.hypot(pitch_across / 2, pitch_along) - blocked))
    require(gap > 0, "d_blocking = {d} m leaves no gap between the tubes", d=blocked)
    return velocity * pitch_across / gap


@relation("", source=works.ZUKAUSKAS, checked=works.HT)
def tube_bank_nu(
    reynolds: Annotated[Values, reynolds_number(_GAP, 1, 2e6)],
    prandtl: Annotated[Values, prandtl_number(0.6, 500)],
    pitch_across: PitchAcross,
    pitch_along: PitchAlong,
    layout: Layout = "staggered",
    rows: Rows = None,
    prandtl_wall: PrandtlWall = None,
) -> Values:
    """Mean Nusselt number of a bank of plain tubes in crossflow (Zukauskas).

    Nu = C·Re^m·Pr^0.36·(Pr/Pr_wall)^¼. From Re = 1000 to 2·10⁵, C·Re^m is 0.27·Re^0.63 in line and
    0.35·(s₁/s₂)^0.2·Re^0.6 staggered, with s₁/s₂ counted up to 2. Fewer than 20 rows give less;
    omit rows for a deep bank. Good to about 15 %.

    >>> round(tube_bank_nu(10000, 7, 0.05, 0.05, "inline", 10), 0)
    176.0
    """
    if layout == "inline":
        require(
            (reynolds < 1000) | (pitch_across >= 0.7 * pitch_along),
            "pitch_across/pitch_along = {ratio} must be at least 0.7 in line",
            ratio=pitch_across / pitch_along,
        )
        laws = [0.9 * reynolds**0.4, 0.52 * reynolds**0.5, 0.27 * reynolds**0.63]
        nusselt = by_band(reynolds, (100, 1000, 2e5), [*laws, 0.033 * reynolds**0.8])
    else:
        shape = np.minimum(pitch_across / pitch_along, 2) ** 0.2
        laws = [1.04 * reynolds**0.4, 0.71 * reynolds**0.5, 0.35 * shape * reynolds**0.6]
        nusselt = by_band(reynolds, (500, 1000, 2e5), [*laws, 0.031 * shape * reynolds**0.8])
    nusselt = nusselt * prandtl**0.36
    if rows is not None:
        factor = _row_factor(rows, layout)
        if layout == "staggered":
            factor = where(reynolds < 1000, _row_factor(rows, "slow staggered"), factor)
        nusselt = nusselt * factor
    return nusselt if prandtl_wall is None else nusselt * (prandtl / prandtl_wall) ** 0.25


def _row_factor(rows: Values, kind: str) -> Values:
    return np.interp(np.minimum(rows, _ROWS[-1]), _ROWS, _ROW_FACTORS[kind])


@relation("", source=works.VDI)
def tube_bank_zeta(
    reynolds: Annotated[Values, reynolds_number(_GAP, 1, 3e5)],
    across: Annotated[
        Values, Number("", "pitch within a row over the diameter", at_least=1.2, at_most=3.05)
    ],
    along: Annotated[
        Values, Number("", "pitch of the rows over the diameter", at_least=0.6, at_most=3.05)
    ],
    layout: Layout = "staggered",
) -> Values:
    """Loss coefficient of one row of a deep bank of plain tubes (Gaddis and Gnielinski).

    A row loses ζ·ρw²/2, with w in the narrowest section. It joins a laminar and a turbulent law,
    and is good to about 35 %; in line near Re = 1000 it can be high by two thirds or more.
    Neighbouring tubes must be at least 1.2 diameters apart.

    >>> round(tube_bank_zeta(13943, 1.91, 2.09), 2)
    0.34
    """
    nearest = along if layout == "inline" else np.hypot(across / 2, along)
    require(
        nearest >= 1.2 - _ROUNDING,
        "the tubes of two rows are {nearest} diameters apart, and must be at least 1.2",
        nearest=nearest,
    )
    narrowest = across if layout == "inline" else where(_diagonal(across, along), nearest, across)
    laminar = 280 * np.pi * ((np.sqrt(along) - 0.6) ** 2 + 0.75) / (4 * across * along - np.pi)
    ratio = along / across
    if layout == "inline":
        wake = 0.22 + 1.2 * (1 - 0.94 / along) ** 0.6 / (across - 0.85) ** 1.3
        shape = wake * 10 ** (0.47 * (ratio - 1.5)) + 0.03 * (across - 1) * (along - 1)
        turbulent = shape / reynolds ** (0.1 * ratio)
    else:
        skew = 0.4 * (ratio - 1) ** 3 - 0.01 * (1 / ratio - 1) ** 3
        turbulent = (2.5 + 1.2 / (across - 0.85) ** 1.08 + skew) / reynolds**0.25
    return laminar / (narrowest**1.6 * reynolds) + turbulent * _turbulence(reynolds, layout)


def _diagonal(across: Values, along: Values) -> Values:
    """Whether a staggered bank is narrowest between two rows."""
    return along < np.sqrt(2 * across + 1) / 2


def _turbulence(reynolds: Values, layout: str) -> Values:
    start, scale = (1000, 2000) if layout == "inline" else (200, 1000)
    return 1 - np.exp(-(reynolds + start) / scale)


@relation("Pa", source=works.VDI, checked=works.HT)
def tube_bank_dp(
    velocity: GapVelocity,
    d_tube: DTube,
    pitch_across: PitchAcross,
    pitch_along: PitchAlong,
    rows: Annotated[
        Values,
        Number("", "number of rows", at_least=5, hint="TUBE_BANK_ZETA gives one row's loss"),
    ],
    rho: Density,
    mu: Viscosity,
    layout: Layout = "staggered",
) -> Values:
    """Pressure drop across a bank of plain tubes (Gaddis and Gnielinski).

    TUBE_BANK_ZETA for each narrowest section, and the entry and exit of a bank of under 10 rows.
    The pitches are 1.2 to 3 diameters, and Re is up to 3·10⁵.

    >>> round(tube_bank_dp(12.6, 0.0164, 0.0313, 0.0343, 7, 1.217, 0.000018), 0)
    235.0
    """
    across, along = pitch_across / d_tube, pitch_along / d_tube
    reynolds = velocity * d_tube * rho / mu
    ends, sections = 1 / across**2, rows
    if layout == "staggered":
        diagonal = _diagonal(across, along)
        opening = 2 * (np.hypot(across / 2, along) - 1) / (across * (across - 1))
        ends, sections = where(diagonal, opening**2, ends), where(diagonal, rows - 1, rows)
    ends = ends * np.maximum(1 / rows - 0.1, 0) * _turbulence(reynolds, layout)
    zeta = tube_bank_zeta(reynolds, across, along, layout) + ends
    return zeta * sections * rho * velocity**2 / 2


@relation(
    Units("", ""), outputs=("area_ratio", "fin_share"), source="Geometry", checked=works.FLUIDS
)
def finned_tube_areas(
    d_tube: DTube, d_fin: DFin, thickness: FinThickness, fin_pitch: FinPitch
) -> tuple[Values, Values]:
    """A finned tube's outer area over the bare tube's, and the fins' share of that area.

    The fins are circular, and their rims count. By geometry.

    >>> [round(x, 3) for x in finned_tube_areas(0.02, 0.04, 0.001, 0.005)]
    [7.2, 0.889]
    """
    _require_fins(d_tube, d_fin, thickness, fin_pitch)
    fins = ((d_fin**2 - d_tube**2) / 2 + d_fin * thickness) / (d_tube * fin_pitch)
    ratio = fins + 1 - thickness / fin_pitch
    return ratio, fins / ratio


@relation("", source=works.VDI, checked=works.HT)
def finned_bank_nu(
    reynolds: Annotated[Values, reynolds_number(_GAP, 1000, 1e5)],
    prandtl: Annotated[Values, prandtl_number(0.6, 1.1)],
    area_ratio: Annotated[
        Values, Number("", "outer area over the bare tube's", at_least=5, at_most=30)
    ],
    layout: Layout = "staggered",
    rows: Rows = None,
) -> Values:
    """Nusselt number of a gas across a bank of finned tubes (Schmidt, in the VDI Heat Atlas).

    Nu = C·Re^0.6·(A/A₀)^−0.15·Pr^⅓, good to 25 %. From four rows, or with rows omitted, C is 0.38
    staggered and 0.22 in line. Multiply α by SURFACE_EFFICIENCY and the whole outer area.

    >>> round(finned_bank_nu(10000, 0.729, 10), 1)
    60.8
    """
    factors = (0.2, 0.2, 0.2, 0.22) if layout == "inline" else (0.2, 0.33, 0.36, 0.38)
    factor = factors[-1] if rows is None else by_band(rows, (2, 3, 4), factors)
    return factor * reynolds**0.6 * prandtl ** (1 / 3) / area_ratio**0.15


@relation("", source=works.BRIGGS_YOUNG, checked=works.HT)
def briggs_young_nu(
    reynolds: Annotated[Values, reynolds_number(_GAP, 1100, 18000, "see FINNED_BANK_NU")],
    prandtl: Annotated[Values, prandtl_number(0.6, 1.1)],
    d_tube: DTube,
    d_fin: DFin,
    thickness: FinThickness,
    fin_pitch: FinPitch,
) -> Values:
    """Nusselt number of air across a staggered bank of tubes with high fins (Briggs and Young).

    Nu = 0.134·Re^0.681·Pr^⅓·(s/h)^0.2·(s/δ)^0.1134, for four rows or more. The gap s between fins
    is 0.11 to 0.66 of their height h, and 1 to 7 times their thickness δ.

    >>> round(briggs_young_nu(10000, 0.729, 0.025, 0.045, 0.0005, 0.003), 1)
    58.1
    """
    _require_fins(d_tube, d_fin, thickness, fin_pitch)
    gap = fin_pitch - thickness
    depth, slenderness = 2 * gap / (d_fin - d_tube), gap / thickness
    require(
        (depth >= 0.11) & (depth <= 0.66) & (slenderness >= 1 - _ROUNDING) & (slenderness <= 7),
        "the gap between fins is {depth} of their height and {slenderness} of their thickness: "
        "it must be 0.11 to 0.66 of the one and 1 to 7 of the other",
        depth=depth,
        slenderness=slenderness,
    )
    return 0.134 * reynolds**0.681 * prandtl ** (1 / 3) * depth**0.2 * slenderness**0.1134


@relation("", source=works.ESDU_86022)
def finned_bank_zeta(
    reynolds: Annotated[Values, reynolds_number(_GAP, 5000, 50000)],
    area_ratio: Annotated[
        Values, Number("", "outer area over the bare tube's", at_least=4, at_most=25)
    ],
    across: Annotated[
        Values, Number("", "pitch within a row over the diameter", at_least=1.5, at_most=4.6)
    ],
    along: Annotated[
        Values, Number("", "pitch of the rows over the diameter", at_least=1.3, at_most=4)
    ],
) -> Values:
    """Loss coefficient of one row of a staggered bank of tubes with high fins (ESDU 86022).

    ζ = 4.567·Re^−0.242·(A/A₀)^0.504·(s₁/d)^−0.376·(s₂/d)^−0.546. A row loses ζ·ρw²/2.

    >>> round(finned_bank_zeta(10000, 10, 2, 2), 3)
    0.828
    """
    return 4.567 * area_ratio**0.504 / (reynolds**0.242 * across**0.376 * along**0.546)


@relation("Pa", source=works.ESDU_86022, checked=works.HT)
def finned_bank_dp(
    velocity: GapVelocity,
    d_tube: DTube,
    d_fin: DFin,
    thickness: FinThickness,
    fin_pitch: FinPitch,
    pitch_across: PitchAcross,
    pitch_along: PitchAlong,
    rows: Rows,
    rho: Density,
    mu: Viscosity,
) -> Values:
    """Pressure drop across a staggered bank of tubes with high fins (ESDU 86022).

    Δp = (1 + σ² + rows·ζ)·ρw²/2, with ζ from FINNED_BANK_ZETA, for Re from 5000 to 50000. σ is the
    narrowest section over the duct's.

    >>> round(finned_bank_dp(10, 0.02, 0.04, 0.001, 0.005, 0.048, 0.048, 4, 1, 0.00002), 0)
    181.0
    """
    _require_apart(d_fin, pitch_across, pitch_along, "staggered")
    ratio, _ = finned_tube_areas(d_tube, d_fin, thickness, fin_pitch)
    blocking = d_tube + (d_fin - d_tube) * thickness / fin_pitch
    opening = 1 / tube_bank_velocity(1, d_tube, pitch_across, pitch_along, "staggered", blocking)
    reynolds = velocity * d_tube * rho / mu
    zeta = finned_bank_zeta(reynolds, ratio, pitch_across / d_tube, pitch_along / d_tube)
    return (1 + opening**2 + rows * zeta) * rho * velocity**2 / 2


def _require_apart(d: Values, across: Values, along: Values, layout: str) -> None:
    between_rows = along
    if layout == "staggered":
        between_rows = np.minimum(np.hypot(across / 2, along), 2 * along)
    nearest = np.minimum(across, between_rows)
    require(
        nearest >= d,
        "the tubes overlap: their axes are {nearest} m apart, and they are {d} m across",
        nearest=nearest,
        d=d,
    )


def _require_fins(d_tube: Values, d_fin: Values, thickness: Values, fin_pitch: Values) -> None:
    require(
        d_fin > d_tube, "d_fin = {fin} m must be above d_tube = {tube} m", fin=d_fin, tube=d_tube
    )
    require(
        fin_pitch > thickness,
        "fin_pitch = {pitch} m must be above thickness = {thickness} m",
        pitch=fin_pitch,
        thickness=thickness,
    )
