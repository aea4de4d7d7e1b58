"""Steady conduction through plane and cylindrical walls, between known surface temperatures."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.physics.conduction.layers import (
    Conductivities,
    DInner,
    Distance,
    Interface,
    Thicknesses,
    TInner,
    TOuter,
    before_interface,
    before_point,
    pipe_resistances,
    plane_resistances,
)
from xlthermo.physics.shared import works
from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO, Conductivity, length, temperature
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values

relation = Topic("Steady conduction")

Offset = Annotated[Values, Number("m", "distance of the point from the mid-plane")]
Source = Annotated[Values, Number("W/m³", "heat released per volume")]
HeatingValue = Annotated[
    Values, Number("kJ/kg", "lower heating value; for a gas, a plain number of kJ/m³", above=0)
]
Efficiency = Annotated[Values, Number("", "efficiency of the furnace", above=0, at_most=1)]


@relation("m²·K/W", source=works.CONDUCTION.at("equations (1.1) to (1.3)"))
def plane_wall_r(thicknesses: Thicknesses, k: Conductivities) -> Values:
    """Resistance of a plane wall's layers, without surface films.

    R = Σ δᵢ/λᵢ.

    >>> round(plane_wall_r([0.5, 0.1], [0.8, 0.05]), 3)
    2.625
    """
    return np.sum(thicknesses / k)


@relation("W/m²", source=works.CONDUCTION.at("equations (1.1) to (1.3)"))
def plane_wall_q(
    t_inner: TInner, t_outer: TOuter, thicknesses: Thicknesses, k: Conductivities
) -> Values:
    """Heat flux through a plane wall of any number of layers, positive outwards.

    q = (t_inner − t_outer) / Σ δᵢ/λᵢ.

    >>> round(plane_wall_q(575, 50, [0.5, 0.1], [0.8, 0.05]), 1)
    200.0
    """
    return (t_inner - t_outer) / plane_wall_r(thicknesses, k)


@relation("°C", source=works.CONDUCTION.at("equations (1.1) to (1.3)"))
def plane_wall_t(
    x: Distance, t_inner: TInner, t_outer: TOuter, thicknesses: Thicknesses, k: Conductivities
) -> Values:
    """Temperature at any point inside a plane wall.

    t = t_inner − q·R(x), where R(x) is the resistance between the inner surface and the point.

    >>> round(plane_wall_t(0.55, 575, 50, [0.5, 0.1], [0.8, 0.05]), 1)
    250.0
    """
    passed = sum(plane_resistances(before_point(x, thicknesses), k))
    return t_inner - plane_wall_q(t_inner, t_outer, thicknesses, k) * passed


@relation("°C", source=works.CONDUCTION.at("equations (1.1) to (1.3)"))
def plane_wall_t_interface(
    interface: Interface,
    t_inner: TInner,
    t_outer: TOuter,
    thicknesses: Thicknesses,
    k: Conductivities,
) -> Values:
    """Temperature between two layers of a plane wall.

    Interface 1 lies between the first and the second layer. A range of numbers gives them all.

    >>> round(plane_wall_t_interface(1, 575, 50, [0.5, 0.1], [0.8, 0.05]), 1)
    450.0
    """
    passed = sum(plane_resistances(before_interface(interface, thicknesses), k))
    return t_inner - plane_wall_q(t_inner, t_outer, thicknesses, k) * passed


@relation("m·K/W", source=works.CONDUCTION.at("equations (1.4) to (1.6)"))
def pipe_wall_r(d_inner: DInner, thicknesses: Thicknesses, k: Conductivities) -> Values:
    """Resistance of a metre of a cylindrical wall's layers, without surface films.

    R = Σ ln(Dᵢ₊₁/Dᵢ) / (2πλᵢ).

    >>> round(pipe_wall_r(1, [0.125, 0.175], [0.84, 0.143]), 4)
    0.317
    """
    return sum(pipe_resistances(d_inner, thicknesses, k))


@relation("W/m", source=works.CONDUCTION.at("equations (1.4) to (1.6)"), checked=works.HT)
def pipe_wall_q(
    t_inner: TInner, t_outer: TOuter, d_inner: DInner, thicknesses: Thicknesses, k: Conductivities
) -> Values:
    """Heat flow through a metre of a cylindrical wall of any number of layers, positive outwards.

    q = 2π(t_inner − t_outer) / Σ (ln(Dᵢ₊₁/Dᵢ) / λᵢ).

    >>> round(pipe_wall_q(600, 100, 1, [0.125, 0.175], [0.84, 0.143]), 1)
    1577.2
    """
    return (t_inner - t_outer) / pipe_wall_r(d_inner, thicknesses, k)


@relation("°C", source=works.CONDUCTION.at("equations (1.4) to (1.6)"))
def pipe_wall_t(
    x: Distance,
    t_inner: TInner,
    t_outer: TOuter,
    d_inner: DInner,
    thicknesses: Thicknesses,
    k: Conductivities,
) -> Values:
    """Temperature at any point inside a cylindrical wall.

    t = t_inner − q·R(x), where R(x) is the resistance between the inner surface and the point.

    >>> round(pipe_wall_t(0.125, 600, 100, 1, [0.125, 0.175], [0.84, 0.143]), 2)
    533.32
    """
    passed = sum(pipe_resistances(d_inner, before_point(x, thicknesses), k))
    return t_inner - pipe_wall_q(t_inner, t_outer, d_inner, thicknesses, k) * passed


@relation("°C", source=works.CONDUCTION.at("equations (1.4) to (1.6)"), checked=works.HT)
def pipe_wall_t_interface(
    interface: Interface,
    t_inner: TInner,
    t_outer: TOuter,
    d_inner: DInner,
    thicknesses: Thicknesses,
    k: Conductivities,
) -> Values:
    """Temperature between two layers of a cylindrical wall.

    Interface 1 lies between the first and the second layer. A range of numbers gives them all.

    >>> round(pipe_wall_t_interface(1, 600, 100, 1, [0.125, 0.175], [0.84, 0.143]), 2)
    533.32
    """
    passed = sum(pipe_resistances(d_inner, before_interface(interface, thicknesses), k))
    return t_inner - pipe_wall_q(t_inner, t_outer, d_inner, thicknesses, k) * passed


@relation("°C", source=works.CONDUCTION.at("section 1.3"))
def plate_source_t(
    x: Offset,
    t_surface: Annotated[Values, temperature("temperature of both surfaces")],
    thickness: Annotated[Values, length("whole thickness of the plate, 2δ")],
    k: Conductivity,
    q_volume: Source,
) -> Values:
    """Temperature inside a plate with a uniform heat source, cooled alike on both sides.

    t = t_surface + q_v·(δ² − x²) / (2λ), where δ is half the thickness.

    >>> round(plate_source_t(0.1, 80, 0.4, 0.5, 1000), 1)
    110.0
    """
    half = thickness / 2
    require(
        abs(x) <= half * (1 + 1e-12),
        "x = {x} m is outside the plate, whose surfaces are {half} m from the mid-plane",
        x=x,
        half=half,
    )
    t = t_surface + q_volume * (half**2 - x**2) / (2 * k)
    require(t > ABSOLUTE_ZERO, "q_volume = {q} W/m³ would cool below absolute zero", q=q_volume)
    return t


@relation("W/m²", source=works.CONDUCTION.at("section 1.3"))
def plate_source_q(x: Offset, q_volume: Source) -> Values:
    """Heat flux inside a plate with a uniform heat source, cooled alike on both sides.

    q = q_v·x. At half the thickness it is the flux through each surface.

    >>> round(plate_source_q(0.2, 1000), 1)
    200.0
    """
    return q_volume * x


@relation("kg/s", source=works.CONDUCTION.at("section 1.4"))
def fuel_rate(
    q: Annotated[Values, Number("W", "heat flow to be made good", at_least=0)],
    heating_value: HeatingValue,
    efficiency: Efficiency,
) -> Values:
    """Fuel that a furnace burns to make good a heat loss; m³/s for a gas.

    B = Q / (Q_low·η).

    >>> round(fuel_rate(36000, 18000, 0.8), 4)
    0.0025
    """
    return q / (1000 * heating_value * efficiency)


@relation("kg", source=works.CONDUCTION.at("section 1.4"))
def fuel_saved(
    q_bare: Annotated[Values, Number("W", "heat loss without the insulation", at_least=0)],
    q_insulated: Annotated[Values, Number("W", "heat loss with the insulation", at_least=0)],
    time: Annotated[Values, Number("s", "working time", at_least=0)],
    heating_value: HeatingValue,
    efficiency: Efficiency,
) -> Values:
    """Fuel that insulation saves in a working time; m³ for a gas.

    ΔB = (Q_bare − Q_insulated)·τ / (Q_low·η).

    >>> round(fuel_saved(50000, 14000, 86400, 18000, 0.8), 1)
    216.0
    """
    bare, insulated = (fuel_rate(q, heating_value, efficiency) for q in (q_bare, q_insulated))
    return (bare - insulated) * time
