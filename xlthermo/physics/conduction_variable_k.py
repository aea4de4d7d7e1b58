"""Steady conduction through walls whose layers conduct as λ = λ₀(1 + bt)."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number, Series
from xlthermo.physics.conduction import relation
from xlthermo.physics.conduction.layers import (
    DInner,
    Distance,
    Thicknesses,
    TInner,
    TOuter,
    before_point,
    pipe_resistances,
    plane_resistances,
)
from xlthermo.physics.shared import works
from xlthermo.physics.shared.quantities import conductivity, temperature
from xlthermo.recording.arms import in_program
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values
from xlthermo.recording.flow import subroutine
from xlthermo.recording.roots import root

KZero = Annotated[Values, conductivity("conductivity at 0 °C")]
Slope = Annotated[Values, Number("1/K", "temperature coefficient of the conductivity")]
KZeros = Annotated[Values, Series("W/(m·K)", "conductivity of each layer at 0 °C", above=0)]
Slopes = Annotated[Values, Series("1/K", "each layer's b in λ₀(1 + bt); 0 if λ is constant")]


@relation("W/(m·K)", source=works.CONDUCTION.at("equations (1.7) to (1.11)"))
def layer_mean_k(t_inner: TInner, t_outer: TOuter, k_zero: KZero, b: Slope) -> Values:
    """Mean conductivity of a layer with λ = λ₀(1 + bt).

    λ = λ₀(1 + b(t_inner + t_outer)/2). With it, the formulas for a constant λ give the exact heat
    flow through a plane or a cylindrical layer.

    >>> round(layer_mean_k(900, 100, 0.8, 0.001), 3)
    1.2
    """
    _require_conducting(t_inner, b)
    _require_conducting(t_outer, b)
    return k_zero * (1 + b * (t_inner + t_outer) / 2)


@relation("°C", source=works.CONDUCTION.at("equations (1.7) to (1.11)"))
def plane_layer_t(
    x: Distance,
    t_inner: Annotated[Values, temperature("temperature of the layer's inner surface")],
    q: Annotated[Values, Number("W/m²", "heat flux, positive outwards")],
    k_zero: KZero,
    b: Slope,
) -> Values:
    """Temperature inside one plane layer with λ = λ₀(1 + bt), from the heat flux.

    t = √((1/b + t_inner)² − 2qx/(bλ₀)) − 1/b, in a form that also holds for b ≤ 0.

    >>> round(plane_layer_t(0.35, 1000, 2000, 0.8, 0.001), 1)
    500.0
    """
    _require_conducting(t_inner, b)
    factor = 1 + b * t_inner
    square = factor**2 - 2 * b * q * x / k_zero
    require(square > 0, "q = {q} W/m² cannot pass: λ₀(1 + bt) falls to 0 before x", q=q)
    return t_inner - 2 * q * x / k_zero / (factor + np.sqrt(square))


@relation("W/m²", closed_form=False, source=works.CONDUCTION.at("equations (1.7) to (1.11)"))
def plane_wall_q_variable_k(
    t_inner: TInner, t_outer: TOuter, thicknesses: Thicknesses, k_zero: KZeros, b: Slopes
) -> Values:
    """Heat flux through a plane wall of any number of layers with λ = λ₀(1 + bt).

    It is the flux at which each layer's mean conductivity agrees with its own two temperatures.

    >>> round(plane_wall_q_variable_k(1000, 100, [0.35, 0.04], [0.8, 0.125], [0.001, 0.002]), 1)
    2000.0
    """
    return _heat_flow(t_inner, t_outer, plane_resistances(thicknesses, k_zero), b)


@relation("°C", closed_form=False, source=works.CONDUCTION.at("equations (1.7) to (1.11)"))
def plane_wall_t_variable_k(
    x: Distance,
    t_inner: TInner,
    t_outer: TOuter,
    thicknesses: Thicknesses,
    k_zero: KZeros,
    b: Slopes,
) -> Values:
    """Temperature at any point of a plane wall whose layers have λ = λ₀(1 + bt).

    For an interface, x is the sum of the thicknesses before it.

    >>> round(plane_wall_t_variable_k(
    ...     0.35, 1000, 100, [0.35, 0.04], [0.8, 0.125], [0.001, 0.002]), 1)
    500.0
    """
    passed = plane_resistances(before_point(x, thicknesses), k_zero)
    q = plane_wall_q_variable_k(t_inner, t_outer, thicknesses, k_zero, b)
    return _temperatures(t_inner, q, passed, b)[-1]


@relation("W/m", closed_form=False, source=works.CONDUCTION.at("equations (1.9) and (1.12)"))
def pipe_wall_q_variable_k(
    t_inner: TInner,
    t_outer: TOuter,
    d_inner: DInner,
    thicknesses: Thicknesses,
    k_zero: KZeros,
    b: Slopes,
) -> Values:
    """Heat flow through a metre of a cylindrical wall of any number of layers with λ = λ₀(1 + bt).

    For one layer, q = 2πλ(t_inner − t_outer) / ln(D₂/D₁) with the mean λ.

    >>> round(pipe_wall_q_variable_k(450, 50, 0.1, [0.05], [0.08], [0.001]), 1)
    362.6
    """
    return _heat_flow(t_inner, t_outer, pipe_resistances(d_inner, thicknesses, k_zero), b)


@relation("°C", closed_form=False, source=works.CONDUCTION.at("equations (1.9) and (1.12)"))
def pipe_wall_t_variable_k(
    x: Distance,
    t_inner: TInner,
    t_outer: TOuter,
    d_inner: DInner,
    thicknesses: Thicknesses,
    k_zero: KZeros,
    b: Slopes,
) -> Values:
    """Temperature at any point of a cylindrical wall whose layers have λ = λ₀(1 + bt).

    For an interface, x is the sum of the thicknesses before it.

    >>> round(pipe_wall_t_variable_k(0.025, 450, 50, 0.1, [0.05], [0.08], [0.001]), 1)
    231.9
    """
    passed = pipe_resistances(d_inner, before_point(x, thicknesses), k_zero)
    q = pipe_wall_q_variable_k(t_inner, t_outer, d_inner, thicknesses, k_zero, b)
    return _temperatures(t_inner, q, passed, b)[-1]


def _require_conducting(t: Values, b: Values) -> None:
    require(
        1 + b * t > 0,
        "b = {b} 1/K is out of range: λ₀(1 + bt) must stay above 0 throughout its layer",
        b=b,
    )


def _temperatures(
    t_inner: Values, q: Values, resistances: Sequence[Values], slopes: Values
) -> list[Values]:
    """The temperature of each surface under the heat flow `q`. `resistances` are those at 0 °C."""
    temperatures = [t_inner]
    for resistance, b in zip(resistances, slopes, strict=True):
        temperatures.append(_behind(temperatures[-1], q * resistance, b))
    return temperatures


@subroutine
def _behind(t: Values, drop: Values, b: Values) -> Values:
    """The temperature behind a layer across which it would fall by `drop` if λ stayed λ₀.

    Where 1 + bt is negative its size is used, so that the temperatures fall steadily with any
    trial heat flow.
    """
    inner = 1 + b * t
    square = inner * abs(inner) - 2 * b * drop
    outer = np.sign(square) * np.sqrt(abs(square))
    return t + np.where(inner * outer > 0, -2 * drop / abs(inner + outer), (outer - inner) / b)


def _heat_flow(
    t_inner: Values, t_outer: Values, resistances: Sequence[Values], slopes: Values
) -> Values:
    """In a program, empty layers make up a round number, so that few copies of it are needed."""
    empty = [0.0] * (-len(slopes) % 6 if in_program() else 0)
    return _settled_flow(t_inner, t_outer, [*resistances, *empty], [*slopes, *empty])


@subroutine
def _settled_flow(
    t_inner: Values, t_outer: Values, resistances: Sequence[Values], slopes: Values
) -> Values:
    def overshoot(share: Values, most: Values, inner: Values, outer: Values, *r: Values) -> Values:
        return _temperatures(inner, share * most, r, slopes)[-1] - outer

    require(sum(resistances) > 0, "thicknesses are all 0: the wall needs a layer")
    least_resistance = sum(
        resistance / np.maximum(abs(1 + b * t_inner), abs(1 + b * t_outer))
        for resistance, b in zip(resistances, slopes, strict=True)
    )
    most = (t_inner - t_outer) / least_resistance
    given = most, t_inner, t_outer, *resistances
    q = most * root(overshoot, *given, low=0.0, high=2.0, tolerance=1e-15, what="the heat flow")
    faces = _temperatures(t_inner, q, resistances, slopes)
    for inner, outer, b in zip(faces, faces[1:], slopes, strict=False):
        _require_conducting(inner, b)
        _require_conducting(outer, b)
    return q
