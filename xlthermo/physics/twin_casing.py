"""Twin pipes: a supply and a return pipe in one buried casing, per metre of their length.

Wallentén splits their temperature field in two. In the symmetric part both pipes are at their mean
temperature, and heat goes to the ground. In the antisymmetric part it goes from one to the other.
"""

from typing import Annotated

import numpy as np

from xlthermo.core.relation import Topic
from xlthermo.physics.buried_pipes import KInsulation, KSoil, Spacing, TGround, TReturn, TSupply
from xlthermo.physics.shared import works
from xlthermo.physics.shared.quantities import length
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values

relation = Topic("Buried pipes")

#: The least gaps between the pipes and to the casing, as shares of a pipe's diameter. In narrower
#: ones the formulas of the first order fall short.
_LEAST_GAP, _LEAST_COVER = 0.15, 0.1

_Pipe = Annotated[Values, length("outer diameter of each bare pipe")]
_Casing = Annotated[Values, length("diameter of the insulation, which is the casing's bore")]
_Depth = Annotated[Values, length("depth of the casing's axis")]


@relation("m·K/W", source=works.WALLENTEN)
def twin_casing_r(
    d_pipe: _Pipe,
    spacing: Spacing,
    d_casing: _Casing,
    depth: _Depth,
    k_insulation: KInsulation,
    k_soil: KSoil,
) -> Values:
    """Resistance from twin pipes in one casing to the ground.

    Both pipes together lose ((t_supply + t_return)/2 − t_ground)/R. A maker's U value for twin
    pipes is 1/R. It is the symmetric part of TWIN_CASING_LOSSES.

    >>> round(twin_casing_r(0.0603, 0.0803, 0.2, 0.9, 0.027, 1.6), 1)
    3.9
    """
    require(
        spacing >= (1 + _LEAST_GAP) * d_pipe,
        "spacing = {spacing} m is between the axes, and must be at least {least} m",
        spacing=spacing,
        least=(1 + _LEAST_GAP) * d_pipe,
    )
    require(
        d_casing >= spacing + (1 + 2 * _LEAST_COVER) * d_pipe,
        "d_casing = {casing} m leaves no room for insulation: it must be at least {least} m",
        casing=d_casing,
        least=spacing + (1 + 2 * _LEAST_COVER) * d_pipe,
    )
    require(
        depth >= d_casing,
        "depth = {depth} m is too shallow: it must be at least d_casing, {casing} m",
        depth=depth,
        casing=d_casing,
    )
    require(
        k_insulation <= k_soil,
        "k_insulation = {k} W/(m·K) must be at most k_soil, {soil} W/(m·K)",
        k=k_insulation,
        soil=k_soil,
    )
    pipe, offset = d_pipe / d_casing, spacing / d_casing  # in radii of the casing
    contrast, rest = _contrast(k_insulation, k_soil), 1 - offset**4
    line_sources = (
        2 * k_insulation / k_soil * np.log(4 * depth / d_casing)
        - np.log(2 * offset * pipe)
        - contrast * np.log(rest)
    )
    near = d_pipe / (2 * spacing)
    dipoles = (near - contrast * 2 * pipe * offset**3 / rest) ** 2 / (
        1 + near**2 + contrast * (2 * pipe * offset / rest) ** 2
    )
    return (line_sources - dipoles) / (4 * np.pi * k_insulation)


@relation("W/m", outputs=("q_supply", "q_return"), source=works.WALLENTEN)
def twin_casing_losses(
    t_supply: TSupply,
    t_return: TReturn,
    t_ground: TGround,
    d_pipe: _Pipe,
    spacing: Spacing,
    d_casing: _Casing,
    depth: _Depth,
    k_insulation: KInsulation,
    k_soil: KSoil,
) -> tuple[Values, Values]:
    """Heat lost by the supply and by the return of twin pipes in one buried casing.

    These are Wallentén's formulas of the first order, which EN 13941 uses. The sum is what the
    ground takes. The return pipe gains heat from the supply, so its loss may be negative. The
    ground's surface is at t_ground. For two separate pipes, use TWIN_PIPE_LOSSES.

    For stock sizes the sum is within 0.5 % of the two-dimensional field's. The formulas let up to
    7 % too little heat pass between the pipes, so the supply's loss is up to 3 % low.

    >>> [round(q) for q in twin_casing_losses(80, 45, 8, 0.0603, 0.0803, 0.2, 0.9, 0.027, 1.6)]
    [12, 2]
    """
    section = (d_pipe, spacing, d_casing, depth, k_insulation, k_soil)
    to_ground = ((t_supply + t_return) / 2 - t_ground) / (2 * twin_casing_r(*section))
    across = (t_supply - t_return) / (2 * _antisymmetric_r(*section))
    return to_ground + across, to_ground - across


def _contrast(k_insulation: Values, k_soil: Values) -> Values:
    """Wallentén's σ: the strength of a source's mirror image in the casing."""
    return (k_insulation - k_soil) / (k_insulation + k_soil)


def _antisymmetric_r(
    d_pipe: Values,
    spacing: Values,
    d_casing: Values,
    depth: Values,
    k_insulation: Values,
    k_soil: Values,
) -> Values:
    """The resistance from either pipe to the plane between the two."""
    pipe, offset = d_pipe / d_casing, spacing / d_casing  # in radii of the casing
    contrast, rest = _contrast(k_insulation, k_soil), 1 - offset**4
    shallow = (d_casing / (4 * depth)) ** 2
    surface = 2 * (1 - contrast**2) / (1 - contrast * shallow) * shallow
    line_sources = (
        np.log(2 * spacing / d_pipe)
        + contrast * np.log((1 + offset**2) / (1 - offset**2))
        - surface * offset**2
    )
    near = d_pipe / (2 * spacing)
    dipoles = (near - surface * offset * pipe + 2 * contrast * pipe * offset / rest) ** 2 / (
        1 - near**2 - surface * pipe**2 + 2 * contrast * pipe**2 * (1 + offset**4) / rest**2
    )
    return (line_sources - dipoles) / (2 * np.pi * k_insulation)
