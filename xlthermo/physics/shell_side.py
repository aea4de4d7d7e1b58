"""The shell side of a shell-and-tube exchanger with segmental baffles, in one phase."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Choice, Number
from xlthermo.core.relation import Topic
from xlthermo.core.results import Units
from xlthermo.physics.shared import works
from xlthermo.physics.shared.films import (
    Density,
    DTube,
    MuWall,
    Viscosity,
    by_band,
    reynolds_number,
)
from xlthermo.physics.shared.quantities import Conductivity, length
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where

relation = Topic("Shell side", source=works.TABOREK)

#: The pitch along the flow and that which sets the gaps across it, over the tubes' pitch.
PITCHES = {"triangular": (0.866, 1), "rotated square": (0.707, 0.707), "square": (1, 1)}
_ANGLES = {"30": "triangular", "45": "rotated square", "90": "square", "triangle": "triangular"}
#: Taborek's fits of an ideal bank's j and f: a₃, a₄, and a₁, a₂ for each decade of Re from 1.
_IDEAL_BANK = {
    "triangular": (
        (1.450, 0.519, (1.400, 1.360, 0.593, 0.321, 0.321), (0.667, 0.657, 0.477, 0.388, 0.388)),
        (7.00, 0.500, (48.0, 45.1, 4.570, 0.486, 0.372), (1.000, 0.973, 0.476, 0.152, 0.123)),
    ),
    # Books print a₁ = 0.498 from Re = 10 to 100; only 1.498 meets its neighbours.
    "rotated square": (
        (1.930, 0.500, (1.550, 1.498, 0.730, 0.370, 0.370), (0.667, 0.656, 0.500, 0.396, 0.396)),
        (6.59, 0.520, (32.0, 26.2, 3.500, 0.333, 0.303), (1.000, 0.913, 0.476, 0.136, 0.126)),
    ),
    "square": (
        (1.187, 0.370, (0.970, 0.900, 0.408, 0.107, 0.370), (0.667, 0.631, 0.460, 0.266, 0.395)),
        (6.30, 0.378, (35.0, 32.1, 6.090, 0.0815, 0.391), (1.000, 0.963, 0.602, -0.022, 0.148)),
    ),
}
#: Below this Reynolds number the method takes the flow as laminar.
LAMINAR_BELOW = 100


def _area(help: str) -> Number:
    return Number("m²", help, at_least=0)


def _clearance(between: str) -> Number:
    return Number("m", f"difference of the diameters of {between}", at_least=0)


MassFlow = Annotated[Values, Number("kg/s", "flow through the shell", above=0)]
DShell = Annotated[Values, length("inner diameter of the shell")]
Pitch = Annotated[Values, length("distance between the axes of neighbouring tubes")]
Spacing = Annotated[Values, length("distance between two baffles")]
Baffles = Annotated[Values, Number("", "number of baffles", at_least=1)]
Cp = Annotated[Values, Number("kJ/(kg·K)", "heat capacity", above=0)]
Layout = Annotated[str, Choice("the tubes' pattern, or its angle", tuple(PITCHES), _ANGLES)]
Reynolds = Annotated[Values, reynolds_number("the tube, at the shell's axis", 1, 1e5)]
Cut = Annotated[
    Values, Number("", "height of a baffle's window over d_shell", at_least=0.15, at_most=0.45)
]


@relation(Units("W/(m²·K)", "Pa"), outputs=("alpha", "dp"), source=works.KERN, checked=works.HT)
def shell_kern(
    mass_flow: MassFlow,
    d_shell: DShell,
    d_tube: DTube,
    pitch: Pitch,
    baffle_spacing: Spacing,
    baffles: Baffles,
    rho: Density,
    cp: Cp,
    mu: Viscosity,
    k: Conductivity,
    layout: Layout = "triangular",
    mu_wall: MuWall = None,
) -> tuple[Values, Values]:
    """Film coefficient and pressure drop of a baffled shell, by Kern's method.

    Nu = 0.36·Re^0.55·Pr^⅓ and f = exp(0.576 − 0.19·ln Re) on the equivalent diameter, for a baffle
    cut of 25 % and Re from 2000 to 10⁶. It knows no leakage, so its drop is often twice the true
    one or more: SHELL_BELL is closer. The nozzles are not included.

    >>> [round(x, -2) for x in shell_kern(
    ...     13.889, 0.39, 0.019, 0.0254, 0.2, 24, 983.2, 4.184, 4.67e-4, 0.652, "square", 6.04e-4)]
    [4400.0, 25600.0]
    """
    _require_pitch(d_tube, pitch)
    cell = pitch**2 * (np.sqrt(3) / 2 if layout == "triangular" else 1)
    d_equivalent = 4 * cell / (np.pi * d_tube) - d_tube
    flux = mass_flow / (d_shell * baffle_spacing * (1 - d_tube / pitch))
    reynolds = flux * d_equivalent / mu
    require(
        (reynolds >= 2000) & (reynolds <= 1e6),
        "Re = {re} is out of Kern's range, 2000 to 1000000; SHELL_BELL covers slower flow",
        re=reynolds,
    )
    alpha = 0.36 * k / d_equivalent * reynolds**0.55 * (1000 * cp * mu / k) ** (1 / 3)
    friction = np.exp(0.576 - 0.19 * np.log(reynolds))
    dp = friction * (baffles + 1) * d_shell / d_equivalent * flux**2 / (2 * rho)
    return _at_the_wall(alpha, dp, mu, mu_wall)


@relation(Units("", ""), outputs=("j", "f"))
def shell_ideal_bank(
    reynolds: Reynolds,
    pitch_ratio: Annotated[Values, Number("", "pitch over diameter", at_least=1.19, at_most=1.51)],
    layout: Layout = "triangular",
) -> tuple[Values, Values]:
    """Colburn's j and the friction factor of the Bell–Delaware method's ideal bank (Taborek).

    α = j·c·G/Pr^⅔, and a row loses 2·f·G²/ρ, where G is the mass flux at the shell's axis.

    >>> [round(x, 4) for x in shell_ideal_bank(5000, 1.33)]
    [0.0118, 0.1332]
    """

    def fit(a3: float, a4: float, a1: tuple[float, ...], a2: tuple[float, ...]) -> Values:
        laws = [a / reynolds**power for a, power in zip(a1, a2, strict=True)]
        crowding = (1.33 / pitch_ratio) ** (a3 / (1 + 0.14 * reynolds**a4))
        return by_band(reynolds, (10, 100, 1000, 10000), laws) * crowding

    heat, friction = _IDEAL_BANK[layout]
    return fit(*heat), fit(*friction)


@relation("", source="Geometry")
def shell_window_share(
    d_shell: DShell,
    d_circle: Annotated[Values, length("d_shell, or the circle through the outer tubes' axes")],
    baffle_cut: Cut = 0.25,
) -> Values:
    """Share of a circle that lies in a baffle's window: of the shell's section, or of the tubes.

    (θ − sin θ)/2π, where θ is the angle that the baffle's edge cuts off. By geometry.

    >>> round(shell_window_share(1, 1), 4)
    0.1955
    """
    require(
        d_circle <= d_shell,
        "d_circle = {circle} m must be at most d_shell = {shell} m",
        circle=d_circle,
        shell=d_shell,
    )
    angle = 2 * np.arccos(np.minimum(d_shell * (1 - 2 * baffle_cut) / d_circle, 1))
    return (angle - np.sin(angle)) / (2 * np.pi)


@relation(Units("", ""), outputs=("on_alpha", "on_dp"))
def shell_leakage(
    area_shell: Annotated[Values, _area("gap between a baffle and the shell")],
    area_tubes: Annotated[Values, _area("gaps between a baffle and its tubes")],
    area_cross: Annotated[Values, Number("m²", "section of the crossflow at the axis", above=0)],
) -> tuple[Values, Values]:
    """The Bell–Delaware factors for the leakage through the baffles (Taborek).

    The gaps together may be up to 0.8 of the crossflow's section.

    >>> [round(x, 2) for x in shell_leakage(0.001027, 0.001995, 0.03275)]
    [0.87, 0.65]
    """
    leak = (area_shell + area_tubes) / area_cross
    require(
        leak <= 0.8,
        "the baffles' gaps are {leak} of the crossflow's section, and must be at most 0.8: "
        "set the baffles further apart",
        leak=leak,
    )
    outer = area_shell / np.maximum(area_shell + area_tubes, 1e-30)
    least = 0.44 * (1 - outer)
    return (
        least + (1 - least) * np.exp(-2.2 * leak),
        np.exp(-1.33 * (1 + outer) * leak ** (0.8 - 0.15 * (1 + outer))),
    )


@relation(Units("", ""), outputs=("on_alpha", "on_dp"))
def shell_bypass(
    bypass_share: Annotated[
        Values,
        Number("", "share of the section that is beside the bundle", at_least=0, at_most=0.7),
    ],
    reynolds: Reynolds,
    strips_per_row: Annotated[
        Values, Number("", "pairs of sealing strips over the rows crossed", at_least=0)
    ] = 0,
) -> tuple[Values, Values]:
    """The Bell–Delaware factors for the stream that passes around the bundle (Taborek).

    exp(−C·share·(1 − ∛(2·strips))), where C is 1.25 for α and 3.7 for Δp, or 1.35 and 4.5 below
    Re = 100. One pair of strips to two rows stops the bypass.

    >>> [round(x, 3) for x in shell_bypass(0.2, 5000)]
    [0.779, 0.477]
    """
    open_share = bypass_share * (1 - np.minimum(2 * strips_per_row, 1) ** (1 / 3))
    laminar = reynolds < LAMINAR_BELOW
    return (
        np.exp(-where(laminar, 1.35, 1.25) * open_share),
        np.exp(-where(laminar, 4.5, 3.7) * open_share),
    )


@relation(Units("W/(m²·K)", "Pa"), outputs=("alpha", "dp"), closed_form=False, checked=works.HT)
def shell_bell(
    mass_flow: MassFlow,
    d_shell: DShell,
    d_tube: DTube,
    pitch: Pitch,
    baffle_spacing: Spacing,
    baffles: Baffles,
    tubes: Annotated[Values, Number("", "number of tubes", at_least=1)],
    rho: Density,
    cp: Cp,
    mu: Viscosity,
    k: Conductivity,
    layout: Layout = "triangular",
    mu_wall: MuWall = None,
    baffle_cut: Cut = 0.25,
    strips: Annotated[Values, Number("", "pairs of sealing strips", at_least=0)] = 0,
    gap_bundle: Annotated[Values, _clearance("the shell and the bundle")] = 0.015,
    gap_baffle: Annotated[Values, _clearance("the shell and a baffle")] = 0.004,
    gap_tube: Annotated[Values, _clearance("a baffle's hole and its tube")] = 0.0008,
    end_spacing: Annotated[Values, length("at the inlet and the outlet, if it differs")] = None,
) -> tuple[Values, Values]:
    """Film coefficient and pressure drop of a baffled shell, by the Bell–Delaware method.

    In Taborek's form: an ideal bank, corrected for the windows, leakage, bypass, wider end spaces
    and laminar flow, for Re from 1 to 10⁵. α is good to about 25 % and Δp to 40 %. The default
    gaps are those of a fixed tube sheet. The nozzles and pass lanes are not included.

    >>> [round(x, 0) for x in shell_bell(10, 0.4, 0.02, 0.025, 0.2, 10, 190, 1e3, 4.2, 1e-3, 0.6)]
    [3017.0, 5628.0]
    """
    _require_pitch(d_tube, pitch)
    along, across = (share * pitch for share in PITCHES[layout])
    d_centres = d_shell - gap_bundle - d_tube
    room = np.pi / 4 * (d_centres / pitch + 1) ** 2
    require(
        (d_centres > 0) & (tubes * (0.866 if layout == "triangular" else 1) <= room),
        "tubes = {tubes} do not fit into d_shell = {shell} m at this pitch",
        tubes=tubes,
        shell=d_shell,
    )
    in_window = shell_window_share(d_shell, d_centres, baffle_cut)
    area_cross = baffle_spacing * (gap_bundle + d_centres * (pitch - d_tube) / across)
    flux = mass_flow / area_cross
    reynolds = flux * d_tube / mu
    j, f = shell_ideal_bank(reynolds, pitch / d_tube, layout)

    rows = d_shell * (1 - 2 * baffle_cut) / along
    rows_window = 0.8 * np.maximum(d_shell * baffle_cut - (d_shell - d_centres) / 2, 0) / along
    cut_arc = np.arccos(1 - 2 * baffle_cut)
    j_leak, r_leak = shell_leakage(
        d_shell * gap_baffle / 2 * (np.pi - cut_arc),
        np.pi / 4 * gap_tube * (2 * d_tube + gap_tube) * tubes * (1 - in_window),
        area_cross,
    )
    beside = baffle_spacing * gap_bundle / area_cross
    j_bypass, r_bypass = shell_bypass(beside, reynolds, strips / rows)
    laminar = reynolds < LAMINAR_BELOW
    ends = 1 if end_spacing is None else end_spacing / baffle_spacing
    j_ends = (baffles - 1 + 2 * ends ** where(laminar, 2 / 3, 0.4)) / (baffles - 1 + 2 * ends)
    creeping = (10 / ((rows + rows_window) * (baffles + 1))) ** 0.18
    j_laminar = np.maximum(1 + (creeping - 1) * np.clip((100 - reynolds) / 80, 0, 1), 0.4)
    ideal = j * 1000 * cp * flux / (1000 * cp * mu / k) ** (2 / 3)
    alpha = ideal * (1.27 - 1.44 * in_window) * j_leak * j_bypass * j_ends * j_laminar

    crossings = (baffles - 1) * rows * r_leak
    crossings = crossings + 2 * (rows + rows_window) / ends ** where(laminar, 1, 1.8)
    alpha, dp_cross = _at_the_wall(alpha, 2 * f * flux**2 / rho * crossings * r_bypass, mu, mu_wall)
    window = shell_window_share(d_shell, d_shell, baffle_cut) * d_shell**2
    window = np.pi / 4 * (window - tubes * in_window * d_tube**2)
    flux_window = mass_flow / np.sqrt(area_cross * window)
    d_window = 4 * window / (np.pi * d_tube * tubes * in_window + d_shell * cut_arc)
    viscous = 26 * mu * (rows_window / (pitch - d_tube) + baffle_spacing / d_window**2)
    turn = where(laminar, viscous + flux_window, (1 + 0.3 * rows_window) * flux_window)
    return alpha, dp_cross + baffles * turn * flux_window / rho * r_leak


def _at_the_wall(alpha: Values, dp: Values, mu: Values, mu_wall: Values) -> tuple[Values, Values]:
    """Sieder and Tate's correction."""
    if mu_wall is None:
        return alpha, dp
    factor = (mu / mu_wall) ** 0.14
    return alpha * factor, dp / factor


def _require_pitch(d_tube: Values, pitch: Values) -> None:
    require(
        pitch > d_tube,
        "pitch = {pitch} m must be above d_tube = {tube} m",
        pitch=pitch,
        tube=d_tube,
    )
