"""Insulated pipes in the ground, per metre of their length."""

from typing import Annotated

import numpy as np

from xlthermo import data
from xlthermo.core.arguments import Choice, Flag, Number
from xlthermo.core.relation import Topic
from xlthermo.errors import NoSolutionError
from xlthermo.physics.shared import works
from xlthermo.physics.shared.quantities import Conductivity, conductivity, length, temperature
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, subroutine
from xlthermo.recording.roots import root

relation = Topic("Buried pipes")

#: Above this ratio of depth to diameter, the simplified Forchheimer form is used.
SIMPLIFIED_ABOVE = 1.25
#: Down to this depth, m, the ground's surface film and the air temperature count.
SHALLOW_DEPTH = 0.7
#: The course's heat transfer coefficient of the ground's surface, W/(m²·K).
SURFACE_ALPHA = 2.5

Depth = Annotated[Values, length("depth of the pipe's axis")]
Spacing = Annotated[Values, length("distance between the two axes")]
Diameter = Annotated[Values, length("outer diameter of the bare pipe")]
Thickness = Annotated[Values, Number("m", "thickness of the layer", at_least=0)]
KSoil = Annotated[Values, conductivity("conductivity of the soil")]
KInsulation = Annotated[Values, conductivity("conductivity of the insulation")]
TSupply = Annotated[Values, temperature("temperature of the supply water")]
TReturn = Annotated[Values, temperature("temperature of the return water")]
TGround = Annotated[Values, temperature("undisturbed temperature of the ground")]
Alpha = Annotated[Values, Number("W/(m²·K)", "heat transfer coefficient of the ground", above=0)]


@relation("m·K/W", source=works.BURIED_PIPES.at("section 2.2.1"))
def pipe_layer_r(diameter: Diameter, thickness: Thickness, k: Conductivity) -> Values:
    """Resistance of one layer around a pipe.

    R = ln((d + 2δ)/d) / (2πλ).

    >>> round(pipe_layer_r(0.273, 0.04076, 0.05), 4)
    0.8317
    """
    return np.log((diameter + 2 * thickness) / diameter) / (2 * np.pi * k)


@relation("m·K/W", source=works.BURIED_PIPES.at("section 2.3"), checked=works.HT)
def forchheimer_r(
    depth: Depth,
    diameter: Annotated[Values, length("outer diameter, insulation included")],
    k_soil: KSoil,
    simplified: Annotated[Values, Flag("TRUE for the form ln(4h/D)")] = False,
) -> Values:
    """Resistance of the soil around a buried pipe (Forchheimer).

    R = acosh(2h/D) / (2πλ). The simplified form ln(4h/D) / (2πλ) is meant for h/D > 1.25, where
    it is within 2.8 %.

    >>> round(forchheimer_r(1.5, 0.35452, 1.75, True), 4)
    0.2573
    """
    _require_buried(depth, diameter)
    if simplified:
        require(
            depth >= diameter,
            "depth = {depth} m is too shallow for the simplified form: it must be at least the "
            "diameter, where that form is 5 % high",
            depth=depth,
        )
    shape = np.log(4 * depth / diameter) if simplified else np.arccosh(2 * depth / diameter)
    return shape / (2 * np.pi * k_soil)


@relation("m·K/W", source=works.BURIED_PIPES.at("equation (2.4)"))
def shubin_r(depth: Depth, spacing: Spacing, k_soil: KSoil) -> Values:
    """Resistance that couples two buried pipes (Shubin).

    R₀ = ln √(1 + (2h/b)²) / (2πλ).

    >>> round(shubin_r(1.5, 0.65, 1.75), 3)
    0.141
    """
    return np.log(np.sqrt(1 + (2 * depth / spacing) ** 2)) / (2 * np.pi * k_soil)


@relation("m·K/W", source=works.BURIED_PIPES.at("section 2.2.1"))
def buried_pipe_r(
    diameter: Diameter,
    thickness: Annotated[Values, Number("m", "thickness of the insulation", at_least=0)],
    depth: Depth,
    k_insulation: KInsulation,
    k_soil: KSoil,
) -> Values:
    """Resistance of a buried pipe's insulation and soil together.

    The soil's part takes Forchheimer's simplified form when h/D > 1.25, else the full one.

    >>> round(buried_pipe_r(0.273, 0.04076, 1.5, 0.05, 1.75), 3)
    1.089
    """
    outer = diameter + 2 * thickness
    return pipe_layer_r(diameter, thickness, k_insulation) + branch(
        (depth / outer > SIMPLIFIED_ABOVE, forchheimer_r, depth, outer, k_soil, True),
        (True, forchheimer_r, depth, outer, k_soil),
    )


@relation("m", source=works.BURIED_PIPES.at("equation (2.11)"))
def effective_depth(
    depth: Depth,
    k_soil: KSoil,
    alpha: Alpha = SURFACE_ALPHA,
) -> Values:
    """Depth to calculate a buried pipe with.

    At 0.7 m or less it is h + λ/α, to be used with the air temperature. Deeper, it is h.

    >>> round(effective_depth(0.6, 1.75), 3)
    1.3
    """
    return where(depth <= SHALLOW_DEPTH, depth + k_soil / alpha, depth)


@relation(
    "W/m",
    outputs=("q_supply", "q_return"),
    source=works.BURIED_PIPES.at("equations (2.5) and (2.6)"),
)
def twin_pipe_losses(
    t_supply: TSupply,
    t_return: TReturn,
    t_ground: TGround,
    r_supply: Annotated[Values, Number("m·K/W", "resistance of the supply pipe", above=0)],
    r_return: Annotated[Values, Number("m·K/W", "resistance of the return pipe", above=0)],
    r_coupling: Annotated[Values, Number("m·K/W", "Shubin's resistance", at_least=0)],
) -> tuple[Values, Values]:
    """Heat lost by two separate buried pipes, each in its own insulation.

    It is not for the trade's twin pipe, whose supply and return share one casing and lose much
    less: use TWIN_CASING_LOSSES for that.

    q₁ = ((t₁ − t₀)R₂ − (t₂ − t₀)R₀) / (R₁R₂ − R₀²), and likewise q₂. A negative loss is a gain.

    >>> [round(q) for q in twin_pipe_losses(90, 50, 5, 1.089, 0.890, 0.141)]
    [73, 39]
    """
    determinant = r_supply * r_return - r_coupling**2
    require(
        determinant > 0,
        "r_coupling = {r0} m·K/W must be below √(r_supply·r_return), which are {r1} and {r2}",
        r0=r_coupling,
        r1=r_supply,
        r2=r_return,
    )
    supply, back = t_supply - t_ground, t_return - t_ground
    return (
        (supply * r_return - back * r_coupling) / determinant,
        (back * r_supply - supply * r_coupling) / determinant,
    )


@relation("°C", source=works.BURIED_PIPES.at("equation (3.21)"))
def soil_t(
    x: Annotated[Values, Number("m", "distance from the supply axis towards the return pipe")],
    y: Annotated[Values, Number("m", "depth of the point", at_least=0)],
    depth: Depth,
    spacing: Spacing,
    q_supply: Annotated[Values, Number("W/m", "heat lost by the supply pipe")],
    q_return: Annotated[Values, Number("W/m", "heat lost by the return pipe")],
    t_ground: TGround,
    k_soil: KSoil,
) -> Values:
    """Temperature of the soil around two buried pipes.

    Each pipe is a line source with its mirror image above the surface, and adds
    q/(2πλ) · ln √((x² + (y + h)²) / (x² + (y − h)²)). It holds outside the pipes' sections only.

    >>> round(soil_t(0.25, 1.25, 1.5, 0.65, 73, 39, 5, 1.75), 2)
    24.94
    """

    def source(offset: Values) -> Values:
        near = offset**2 + (y - depth) ** 2
        require(near > 0, "x = {x} m, y = {y} m is on a pipe's axis, not in the soil", x=x, y=y)
        return np.log((offset**2 + (y + depth) ** 2) / near)

    rise = q_supply * source(x) + q_return * source(x - spacing)
    return t_ground + rise / (4 * np.pi * k_soil)


@relation("W/m", source=works.BURIED_PIPES.at("table 2"))
def pipe_loss_norm(
    diameter: Annotated[
        Values,
        Number(
            "m",
            "outer diameter of the bare pipe",
            at_least=0.032,
            at_most=0.82,
            hint="the norm table has no other pipes, so give the norm as a number",
        ),
    ],
    pipe: Annotated[str, Choice("which pipe", ("supply", "return"))] = "supply",
    schedule: Annotated[
        str, Choice("mean yearly supply and return temperatures, °C", ("90/50", "65/50"))
    ] = "90/50",
) -> Values:
    """The most heat that a buried district-heating pipe may lose.

    The Ukrainian norm for over 5000 hours a year, as the buried-pipes course prints it. It is
    interpolated between the standard steel pipes: 0.273 m is the nominal bore 250.

    >>> round(pipe_loss_norm(0.273, "return"), 1)
    51.0
    """
    norms = data.load("buried_pipes/norms")
    return np.interp(diameter, norms["diameter"], norms[f"{pipe}_{schedule[:2]}"])


@relation(
    "m",
    outputs=("thickness_supply", "thickness_return"),
    closed_form=False,
    source=works.BURIED_PIPES.at("equation (3.22)"),
)
def twin_pipe_thicknesses(
    d_supply: Annotated[Values, length("outer diameter of the bare supply pipe")],
    d_return: Annotated[Values, length("outer diameter of the bare return pipe")],
    depth: Depth,
    spacing: Spacing,
    t_supply: TSupply,
    t_return: TReturn,
    t_ground: TGround,
    k_insulation: KInsulation,
    k_soil: KSoil,
    q_norm_supply: Annotated[Values, Number("W/m", "the supply pipe's allowed loss", above=0)],
    q_norm_return: Annotated[Values, Number("W/m", "the return pipe's allowed loss", above=0)],
    alpha: Alpha = SURFACE_ALPHA,
) -> tuple[Values, Values]:
    """Thinnest insulation on the supply and on the return pipe that meets their norms.

    They are two separate pipes, each in its own insulation, and not twin pipes in one casing.

    A norm is an upper limit: a pipe that meets it bare gets 0, and the other still meets its own
    exactly. At a depth of 0.7 m or less the depth h + λ/α is used: give the air temperature as
    t_ground. Insulation that would overlap or reach the surface is an error.

    >>> [round(d, 5) for d in twin_pipe_thicknesses(
    ...     0.273, 0.273, 1.5, 0.65, 90, 50, 5, 0.05, 1.75, 73, 39)]
    [0.04076, 0.02969]
    """
    _require_buried(depth, np.maximum(d_supply, d_return))
    require(
        spacing >= (d_supply + d_return) / 2,
        "the pipes overlap: spacing = {spacing} m must be at least their mean diameter, {mean} m",
        spacing=spacing,
        mean=(d_supply + d_return) / 2,
    )
    h = effective_depth(depth, k_soil, alpha)
    needed = _needed_resistances(
        (t_supply - t_ground, t_return - t_ground),
        (q_norm_supply, q_norm_return),
        tuple(buried_pipe_r(d, 0, h, k_insulation, k_soil) for d in (d_supply, d_return)),
        shubin_r(h, spacing, k_soil),
    )
    thicknesses = []
    for pipe, diameter, norm, resistance in (
        ("supply", d_supply, q_norm_supply, needed[0]),
        ("return", d_return, q_norm_return, needed[1]),
    ):
        thickness = _thickness(resistance, diameter, h, k_insulation, k_soil)
        require(
            thickness < depth - diameter / 2,
            f"q_norm_{pipe} = {{norm}} W/m is unreachable: no layer that stays below ground is "
            "enough; choose an insulation with a lower conductivity",
            NoSolutionError,
            norm=norm,
        )
        thicknesses.append(thickness)
    gap = spacing - (d_supply + d_return) / 2
    require(
        thicknesses[0] + thicknesses[1] <= gap,
        "the norms are unreachable: they need {supply} and {back} m of insulation, and the gap "
        "between the pipes is {gap} m; choose a lower conductivity or a wider spacing",
        NoSolutionError,
        supply=np.round(thicknesses[0], 4),
        back=np.round(thicknesses[1], 4),
        gap=gap,
    )
    return thicknesses[0], thicknesses[1]


def _require_buried(depth: Values, diameter: Values) -> None:
    require(
        depth > diameter / 2,
        "the pipe is above ground: depth = {depth} m must be above its radius, {radius} m",
        depth=depth,
        radius=diameter / 2,
    )


def _needed_resistances(
    excess: tuple[Values, ...], norm: tuple[Values, ...], bare: tuple[Values, ...], r0: Values
) -> tuple[Values, Values]:
    """The least resistances at which neither loss is above its norm.

    Each pipe obeys tᵢ − t₀ = qᵢRᵢ + qⱼR₀. With pipe i at its norm, pipe j loses either its own
    norm or, if that is less, what it loses bare. That fixes Rᵢ, unless bare is already enough.
    """

    def needed(i: int, j: int) -> Values:
        neighbour = np.minimum(norm[j], (excess[j] - norm[i] * r0) / bare[j])
        return np.maximum((excess[i] - neighbour * r0) / norm[i], bare[i])

    return needed(0, 1), needed(1, 0)


@subroutine
def _thickness(resistance: Values, *pipe: Values) -> Values:
    """The insulation that gives `resistance`; infinite if none does."""
    _, _, k, k_soil = pipe
    return branch(
        (_shortfall(0.0, resistance, *pipe) <= 1e-12 * resistance, 0.0),
        (k >= k_soil, np.inf),
        (True, _searched_thickness, resistance, *pipe),
    )


def _searched_thickness(resistance: Values, *pipe: Values) -> Values:
    def search(limit: Values, *given: Values) -> Values:
        return root(_shortfall, *given, low=0.0, high=limit, tolerance=1e-15)

    diameter, depth, k, k_soil = pipe
    # Near the surface, more insulation displaces more soil resistance than it adds.
    best = depth * np.minimum(np.sqrt(1 - (k / k_soil) ** 2), 1 - 1e-12) - diameter / 2
    # The resistance steps down where Forchheimer's forms meet, so look before the step first.
    step = depth / SIMPLIFIED_ABOVE * (1 - 1e-12) / 2 - diameter / 2
    step, best = np.maximum(step, 0), np.maximum(best, 0)
    limit = where(_shortfall(step, resistance, *pipe) <= 0, step, best)
    reached = _shortfall(limit, resistance, *pipe) <= 0
    return branch((reached, search, limit, resistance, *pipe), (True, np.inf))


@subroutine
def _shortfall(thickness: Values, resistance: Values, diameter: Values, *others: Values) -> Values:
    return resistance - buried_pipe_r(diameter, thickness, *others)
