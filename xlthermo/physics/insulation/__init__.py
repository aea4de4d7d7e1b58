"""Insulated pipes and walls in air, with the surface's convection and radiation solved too."""

import dataclasses
from typing import Annotated

from xlthermo.core.arguments import Choice, Number, Series
from xlthermo.core.relation import Topic
from xlthermo.core.results import Units
from xlthermo.physics.convection import Emissivity
from xlthermo.physics.insulation._layers import Body, cooling, solve
from xlthermo.physics.insulation._least import THICKEST, dry_limit, least_thickness
from xlthermo.physics.insulation.surface import (
    Surroundings,
    pipe_alpha,
    require_covered,
    wall_alpha,
)
from xlthermo.physics.shared import works
from xlthermo.recording.expr import Values

relation = Topic("Insulation", source=works.ASTM_C680)

T_FLUID = Number("°C", "temperature of the fluid", at_least=-270, at_most=1200)
T_AIR = Number("°C", "temperature of the air", at_least=-50, at_most=100)
D_PIPE = Number(
    "m", "outer diameter of the bare pipe", at_least=0.001, at_most=5, hint="114 mm is 0.114"
)
WIND = Number("m/s", "speed of the wind", at_least=0, at_most=40)

_SLOPE = "in λ = k·(1 + bt), where k is the value at 0 °C"
TFluid = Annotated[Values, T_FLUID]
TAir = Annotated[Values, T_AIR]
DPipe = Annotated[Values, D_PIPE]
Wind = Annotated[Values, WIND]
Size = Annotated[
    Values, Number("m", "height of a wall, or side of a roof", at_least=0.01, at_most=30)
]
Thicknesses = Annotated[
    Values,
    Series(
        "m",
        "thickness of each layer, inner first; 0 if bare",
        at_least=0,
        at_most=THICKEST,
        hint="50 mm is 0.05",
        apart=True,
    ),
]
Ks = Annotated[Values, Series("W/(m·K)", "conductivity of each layer", above=0)]
Slopes = Annotated[Values, Series("1/K", f"each layer's b {_SLOPE}", above=-0.1, below=0.1)]
K = Annotated[Values, Number("W/(m·K)", "conductivity of the insulation", above=0)]
Slope = Annotated[Values, Number("1/K", f"b {_SLOPE}", above=-0.1, below=0.1)]
Facing = Annotated[
    str, Choice("where the outer surface faces", ("side", "up", "down"), {"vertical": "side"})
]
TSurface = Annotated[
    Values, Number("°C", "temperature of the surface", at_least=-200, at_most=1200)
]
TLimit = Annotated[
    Values, Number("°C", "the hottest allowed surface; on a cold one, the coldest", above=-273.15)
]
Humidity = Annotated[
    Values, Number("", "relative humidity of the air", above=0, below=1, hint="80 % is 0.8")
]


@relation(Units("W/m", "°C"), outputs=("q", "t_surface"), closed_form=False, checked=works.HT)
def insulated_pipe(
    t_fluid: TFluid,
    t_air: TAir,
    d_pipe: DPipe,
    thicknesses: Thicknesses,
    k: Ks,
    wind: Wind = 0,
    emissivity: Emissivity = 0.9,
    b: Slopes = None,
) -> tuple[Values, Values]:
    """Heat loss of a bare or insulated pipe in air, and the temperature of its surface.

    The method of ASTM C680: conduction and PIPE_SURFACE_ALPHA are solved together. A chilled pipe's
    loss is negative. The pipe's wall is at t_fluid; to count the wall, make it the first layer.

    >>> [round(x, 1) for x in insulated_pipe(180, 20, 0.1143, 0.05, 0.045)]
    [67.0, 31.1]
    """
    pipe = Body(d_pipe, None, Surroundings(t_air, wind, emissivity))
    u, t = solve(t_fluid, pipe.covered(thicknesses, k, b))
    return u * (t_fluid - t_air), t


@relation(Units("W/m²", "°C"), outputs=("q", "t_surface"), closed_form=False, open_choices=True)
def insulated_wall(
    t_fluid: TFluid,
    t_air: TAir,
    size: Size,
    thicknesses: Thicknesses,
    k: Ks,
    wind: Wind = 0,
    emissivity: Emissivity = 0.9,
    b: Slopes = None,
    facing: Facing = "side",
) -> tuple[Values, Values]:
    """Heat loss of a bare or insulated flat wall, tank or duct in air, and its surface temperature.

    The method of ASTM C680: conduction and WALL_SURFACE_ALPHA are solved together. A cold wall's
    loss is negative. The inner face is at t_fluid.

    >>> [round(x, 1) for x in insulated_wall(180, 20, 2, 0.05, 0.045)]
    [130.8, 34.6]
    """
    wall = Body(size, facing, Surroundings(t_air, wind, emissivity))
    u, t = solve(t_fluid, wall.covered(thicknesses, k, b))
    return u * (t_fluid - t_air), t


@relation(
    "W/(m²·K)", closed_form=False, source=(works.CHURCHILL_CHU_CYLINDER, works.CHURCHILL_BERNSTEIN)
)
def pipe_surface_alpha(
    t_surface: TSurface,
    t_air: TAir,
    diameter: Annotated[Values, Number("m", "outer diameter", at_least=0.001, at_most=5)],
    wind: Wind = 0,
    emissivity: Emissivity = 0.9,
) -> Values:
    """Film coefficient of a horizontal pipe in air, by convection and radiation together.

    CYLINDER_FREE_NU and CYLINDER_CROSS_NU are joined by their fourth powers, and RADIATION_ALPHA is
    added. The surroundings are at the air's temperature, and the air at normal pressure.

    >>> round(pipe_surface_alpha(180, 20, 0.1143, 0, 0.8), 1)
    17.2
    """
    require_covered(t_surface, t_air)
    return pipe_alpha(t_surface, diameter, Surroundings(t_air, wind, emissivity))


@relation(
    "W/(m²·K)",
    closed_form=False,
    open_choices=True,
    source=(works.CHURCHILL_CHU_WALL, works.MCADAMS),
    checked=works.HT,
)
def wall_surface_alpha(
    t_surface: TSurface,
    t_air: TAir,
    size: Size,
    wind: Wind = 0,
    emissivity: Emissivity = 0.9,
    facing: Facing = "side",
) -> Values:
    """Film coefficient of a flat wall in air, by convection and radiation together.

    WALL_FREE_NU or PLATE_FREE_NU and WALL_FORCED_NU are joined by their third powers, and
    RADIATION_ALPHA is added. The wall is a square, and the wind blows along it.

    >>> round(wall_surface_alpha(60, 20, 2), 1)
    10.9
    """
    require_covered(t_surface, t_air)
    return wall_alpha(t_surface, size, Surroundings(t_air, wind, emissivity), facing)


@relation("m", closed_form=False)
def insulated_pipe_thickness(
    t_fluid: TFluid,
    t_air: TAir,
    d_pipe: DPipe,
    k: K,
    t_limit: TLimit,
    wind: Wind = 0,
    emissivity: Emissivity = 0.9,
    b: Slope = 0,
) -> Values:
    """Thinnest insulation that keeps a pipe's surface safe to touch.

    The thickness at which INSULATED_PIPE's surface is at t_limit; 0 if the bare pipe meets it.
    Still air and a bright jacket need the most.

    >>> round(insulated_pipe_thickness(180, 20, 0.1143, 0.045, 31.1), 3)
    0.05
    """
    pipe = Body(d_pipe, None, Surroundings(t_air, wind, emissivity))
    return least_thickness(t_fluid, t_limit, k, b, pipe)


@relation("m", closed_form=False)
def insulated_pipe_dry_thickness(
    t_fluid: TFluid,
    t_air: TAir,
    d_pipe: DPipe,
    k: K,
    rh: Humidity,
    wind: Wind = 0,
    emissivity: Emissivity = 0.9,
    b: Slope = 0,
) -> Values:
    """Thinnest insulation that keeps a cold pipe from sweating.

    The thickness at which INSULATED_PIPE's surface is at the air's dew point; 0 if the bare pipe
    stays dry.

    >>> round(insulated_pipe_dry_thickness(6, 30, 0.0603, 0.036, 0.85), 3)
    0.025
    """
    pipe = Body(d_pipe, None, Surroundings(t_air, wind, emissivity))
    return least_thickness(t_fluid, dry_limit(t_fluid, t_air, rh), k, b, pipe)


@relation("m", closed_form=False, open_choices=True)
def insulated_wall_thickness(
    t_fluid: TFluid,
    t_air: TAir,
    size: Size,
    k: K,
    t_limit: TLimit,
    wind: Wind = 0,
    emissivity: Emissivity = 0.9,
    b: Slope = 0,
    facing: Facing = "side",
) -> Values:
    """Thinnest insulation that keeps a flat wall's surface safe to touch.

    The thickness at which INSULATED_WALL's surface is at t_limit; 0 if the bare wall meets it.

    >>> round(insulated_wall_thickness(180, 20, 2, 0.045, 34.6), 3)
    0.05
    """
    wall = Body(size, facing, Surroundings(t_air, wind, emissivity))
    return least_thickness(t_fluid, t_limit, k, b, wall)


@relation("m", closed_form=False, open_choices=True)
def insulated_wall_dry_thickness(
    t_fluid: TFluid,
    t_air: TAir,
    size: Size,
    k: K,
    rh: Humidity,
    wind: Wind = 0,
    emissivity: Emissivity = 0.9,
    b: Slope = 0,
    facing: Facing = "side",
) -> Values:
    """Thinnest insulation that keeps a cold tank or duct from sweating.

    The thickness at which INSULATED_WALL's surface is at the air's dew point; 0 if the bare wall
    stays dry.

    >>> round(insulated_wall_dry_thickness(6, 30, 2, 0.036, 0.85), 3)
    0.036
    """
    wall = Body(size, facing, Surroundings(t_air, wind, emissivity))
    return least_thickness(t_fluid, dry_limit(t_fluid, t_air, rh), k, b, wall)


@relation(Units("°C", "W"), outputs=("t_out", "q"), closed_form=False)
def insulated_line(
    t_fluid: Annotated[Values, dataclasses.replace(T_FLUID, help="temperature at the inlet")],
    t_air: TAir,
    d_pipe: DPipe,
    thicknesses: Thicknesses,
    k: Ks,
    length: Annotated[Values, Number("m", "length of the line", at_least=0)],
    flow: Annotated[Values, Number("kg/s", "mass flow", above=0)],
    cp: Annotated[
        Values, Number("kJ/(kg·K)", "heat capacity", above=0, at_most=100, hint="water has 4.19")
    ],
    wind: Wind = 0,
    emissivity: Emissivity = 0.9,
    b: Slopes = None,
) -> tuple[Values, Values]:
    """Temperature at the end of a pipe after its drop along the line, and the whole heat loss.

    G·cp·dt/dx = −q is integrated along the line, with INSULATED_PIPE's loss at each temperature.
    The fluid must not freeze, boil or condense.

    >>> [round(x, -1) for x in insulated_line(180, 20, 0.1143, 0.05, 0.045, 10, 1, 4.4)]
    [180.0, 670.0]
    """
    pipe, capacity = Body(d_pipe, None, Surroundings(t_air, wind, emissivity)), 1000 * flow * cp
    cooled = cooling(t_fluid - t_air, length / capacity, pipe.covered(thicknesses, k, b))
    return t_fluid - cooled, capacity * cooled
