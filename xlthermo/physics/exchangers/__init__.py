"""Heat exchangers: mean temperature difference, effectiveness and the overall coefficient."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Choice, Number
from xlthermo.core.relation import Topic
from xlthermo.physics.exchangers import _arrangements
from xlthermo.physics.shared import works
from xlthermo.physics.shared.quantities import conductivity, length, temperature
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where

relation = Topic("Heat exchangers")

_ALIASES = {
    "counterflow": "counter",
    "countercurrent": "counter",
    "parallel flow": "parallel",
    "cocurrent": "parallel",
}
_FLOWS = ("counter", "parallel", "shell", "cross", "cross-cmin-mixed", "cross-cmax-mixed")


def _film(help: str) -> Number:
    return Number("W/(m²·K)", f"film coefficient {help}", above=0)


def _fouling(help: str) -> Number:
    return Number("m²·K/W", f"fouling resistance {help}", at_least=0)


THotIn = Annotated[Values, temperature("hot stream's inlet temperature")]
THotOut = Annotated[Values, temperature("hot stream's outlet temperature")]
TColdIn = Annotated[Values, temperature("cold stream's inlet temperature")]
TColdOut = Annotated[Values, temperature("cold stream's outlet temperature")]
Shells = Annotated[Values, Number("", "number of shells in series", at_least=1, whole=True)]
CapacityRatio = Annotated[
    Values, Number("", "Cmin/Cmax; 0 if a stream boils or condenses", at_least=0, at_most=1)
]
Flow = Annotated[
    str,
    Choice("arrangement", _FLOWS, {**_ALIASES, "crossflow": "cross", "shell-and-tube": "shell"}),
]
KWall = Annotated[Values, conductivity("conductivity of the wall")]


@relation("K", source=works.EXCHANGERS.at("section 2.6"), checked=works.HT)
def lmtd(
    t_hot_in: THotIn,
    t_hot_out: THotOut,
    t_cold_in: TColdIn,
    t_cold_out: TColdOut,
    flow: Annotated[str, Choice("arrangement", ("counter", "parallel"), _ALIASES)] = "counter",
) -> Values:
    """Logarithmic mean temperature difference.

    (Δ₁ − Δ₂) / ln(Δ₁/Δ₂) over the two ends; equal ends give their common difference.

    >>> round(lmtd(100, 60, 30, 40), 3)
    43.281
    """
    require(
        t_hot_out <= t_hot_in,
        "t_hot_out = {out} °C must be at most t_hot_in = {inlet} °C",
        out=t_hot_out,
        inlet=t_hot_in,
    )
    require(
        t_cold_out >= t_cold_in,
        "t_cold_out = {out} °C must be at least t_cold_in = {inlet} °C",
        out=t_cold_out,
        inlet=t_cold_in,
    )
    facing = (t_cold_out, t_cold_in) if flow == "counter" else (t_cold_in, t_cold_out)
    a, b = t_hot_in - facing[0], t_hot_out - facing[1]
    require(
        (a > 0) & (b > 0),
        "the temperatures cross: the end differences {a} and {b} K must both be above 0",
        a=a,
        b=b,
    )
    # Within 1e-5 of each other, the plain mean is exact to 1e-11 and the logarithm is not.
    return where(abs(a - b) < 1e-5 * a, (a + b) / 2, (a - b) / np.log(a / b))


@relation("", source=works.BERGMAN, checked=works.HT)
def lmtd_f(
    t_hot_in: THotIn,
    t_hot_out: THotOut,
    t_cold_in: TColdIn,
    t_cold_out: TColdOut,
    shells: Shells = 1,
) -> Values:
    """Factor on the counterflow LMTD for a shell-and-tube exchanger.

    Each shell has one pass, and an even number of tube passes. Either stream may be in the tubes.
    F is 1 if a stream boils or condenses. Designers keep it above about 0.75.

    >>> round(lmtd_f(100, 60, 30, 70), 4)
    0.5349
    """
    mean = lmtd(t_hot_in, t_hot_out, t_cold_in, t_cold_out)
    drop, rise = t_hot_in - t_hot_out, t_cold_out - t_cold_in
    isothermal = drop * rise == 0
    # Bowman's formula in hyperbolic functions, which has no 0/0 at equal capacity rates.
    both, gap, scale = np.hypot(drop, rise), drop - rise, 2 * shells * mean
    balanced = abs(gap) < 1e-9
    reach = both * where(balanced, 1 / scale, np.tanh(gap / scale) / gap)
    require(
        isothermal | (reach < 1),
        "shells = {shells} cannot reach these temperatures: it must be at least {needed}",
        shells=shells,
        needed=np.floor(where(balanced, both, gap / np.arctanh(gap / both)) / (2 * mean)) + 1,
    )
    return where(isothermal, 1.0, both / scale / np.arctanh(reach))


@relation("", source=works.BERGMAN, checked=works.HT)
def hx_effectiveness(
    ntu: Annotated[Values, Number("", "number of transfer units, UA/Cmin", at_least=0)],
    capacity_ratio: CapacityRatio,
    flow: Flow = "counter",
    shells: Shells = 1,
) -> Values:
    """Effectiveness of an exchanger: its duty over Cmin·(t_hot_in − t_cold_in).

    "shell" is one shell pass with an even number of tube passes, and ntu is that of all the shells
    together. "cross" has both streams unmixed: it is the exact solution, for ntu up to 50. The
    other two crossflows name the stream that is mixed.

    >>> round(hx_effectiveness(2, 0.5), 4)
    0.7746
    """
    _require_one_shell(flow, shells)
    if flow == "cross":
        require(
            ntu <= _arrangements.CROSS_MAX_NTU,
            f"ntu = {{ntu}} is out of range: it must be at most {_arrangements.CROSS_MAX_NTU} "
            "in unmixed crossflow",
            ntu=ntu,
        )
    return _arrangements.effectiveness(ntu, capacity_ratio, flow, shells)


@relation("", closed_form=False, source=works.BERGMAN, checked=works.HT)
def hx_ntu(
    effectiveness: Annotated[Values, Number("", "effectiveness", at_least=0, below=1)],
    capacity_ratio: CapacityRatio,
    flow: Flow = "counter",
    shells: Shells = 1,
) -> Values:
    """Number of transfer units, UA/Cmin, that gives an effectiveness.

    The inverse of HX_EFFECTIVENESS. An effectiveness that the arrangement cannot reach is an
    error, which states the limit.

    >>> round(hx_ntu(0.75, 1), 6)
    3.0
    """
    _require_one_shell(flow, shells)
    limit = _arrangements.highest_effectiveness(capacity_ratio, flow, shells)
    require(
        effectiveness < limit,
        f'effectiveness = {{value}} is out of range: with flow = "{flow}" and '
        "capacity_ratio = {ratio} it must be below {limit}",
        value=effectiveness,
        ratio=capacity_ratio,
        limit=limit,
    )
    return _arrangements.ntu(effectiveness, capacity_ratio, flow, shells)


def _require_one_shell(flow: str, shells: Values) -> None:
    if flow != "shell":
        require(shells == 1, 'shells = {shells} needs flow = "shell"', shells=shells)


@relation("W/(m²·K)", source=works.EXCHANGERS.at("sections 2.4 and 2.5"))
def hx_u(
    thickness: Annotated[Values, Number("m", "thickness of the wall", at_least=0)],
    k_wall: KWall,
    alpha_hot: Annotated[Values, _film("of the hot side")],
    alpha_cold: Annotated[Values, _film("of the cold side")],
    r_fouling: Annotated[Values, _fouling("of both sides together")] = 0,
) -> Values:
    """Overall heat transfer coefficient of a plane or thin wall, with fouling.

    1/U = 1/α₁ + δ/λ + R + 1/α₂.

    >>> round(hx_u(0.002, 50, 5000, 2000, 0.00026), 6)
    1000.0
    """
    return 1 / (1 / alpha_hot + thickness / k_wall + r_fouling + 1 / alpha_cold)


@relation("W/(m²·K)", source=works.EXCHANGERS.at("sections 2.4 and 2.5"), checked=works.HT)
def hx_tube_u(
    d_inner: Annotated[Values, length("inner diameter of the tube")],
    d_outer: Annotated[Values, length("outer diameter of the tube")],
    k_wall: KWall,
    alpha_inner: Annotated[Values, _film("inside the tube")],
    alpha_outer: Annotated[Values, _film("outside the tube")],
    r_fouling_inner: Annotated[Values, _fouling("inside the tube")] = 0,
    r_fouling_outer: Annotated[Values, _fouling("outside the tube")] = 0,
) -> Values:
    """Overall heat transfer coefficient of a tube, with fouling, per area of its outer surface.

    1/U = (1/αᵢ + Rᵢ)·dₒ/dᵢ + dₒ·ln(dₒ/dᵢ)/(2λ) + Rₒ + 1/αₒ.

    >>> round(hx_tube_u(0.015, 0.019, 15.1, 800, 1200, 0.0004, 0.0001), 1)
    315.3
    """
    require(
        d_outer >= d_inner,
        "d_outer = {outer} m must be at least d_inner = {inner} m",
        outer=d_outer,
        inner=d_inner,
    )
    inside = (1 / alpha_inner + r_fouling_inner) * d_outer / d_inner
    wall = d_outer * np.log(d_outer / d_inner) / (2 * k_wall)
    return 1 / (inside + wall + r_fouling_outer + 1 / alpha_outer)
