"""Boiling liquid and saturated vapour, in the reduced quantities of `_helmholtz`."""

from typing import Any, NamedTuple

import numpy as np

from xlthermo.physics.fluids._helmholtz import Point, point
from xlthermo.physics.fluids.refrigerants import Chosen, Refrigerant
from xlthermo.physics.shared.polynomials import polynomial
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, iterate, repeat, whole_subroutine

#: The saturation line is followed up to this temperature, about 0.2 K below the critical point.
T_TOP = 0.9995
#: No pressure of `estimate` is further than this from the true one, relatively.
ESTIMATE_ERROR = 1e-3

# Newton's method squares the error, so after a step this small the state is right to 1e-8.
_LAST_STEP = 1e-4
_WIDEST_FALL = 30  # the curve "t" takes ln(p_critical/p) over this
_BLEND_STEPS = 3  # each gains three digits or more


class Phase(NamedTuple):
    """One end of the wet region. `swelling` is ∂(ln v)/∂(ln T) at constant pressure."""

    t: Values
    delta: Values
    h: Values
    s: Values
    cp: Values
    swelling: Values


class Saturation(NamedTuple):
    """Two phases in equilibrium. Only in a blend do their temperatures differ."""

    p: Values
    liquid: Phase
    vapour: Phase


class Estimate(NamedTuple):
    """The pressure and the two densities at a temperature, from fitted curves."""

    p: Values
    liquid: Values
    vapour: Values


def estimate(fluid: Chosen, t: Values) -> Any:
    """The `Estimate` at `t`, which is at most `T_TOP`."""
    return fluid.run(_fitted, t)


@whole_subroutine
def _fitted(fluid: Refrigerant, t: Values) -> Estimate:
    share = t / fluid.reduced("t_critical")
    x = 2 * (1 - share) ** (1 / 3) - 1
    p, liquid, vapour = (polynomial(fluid.curves[name], x) for name in Estimate._fields)
    return Estimate(fluid.reduced("p_critical") * np.exp(p / share), liquid, np.exp(vapour / share))


def _fitted_t(fluid: Refrigerant, p: Values) -> Values:
    x = 2 * (np.log(fluid.reduced("p_critical") / p) / _WIDEST_FALL) ** (1 / 3) - 1
    return fluid.reduced("t_critical") / polynomial(fluid.curves["t"], x)


@whole_subroutine
def saturation(fluid: Chosen, by_t: Values, value: Values, x: Values) -> Any:
    """The `Saturation` at the temperature `value` if `by_t`, or else at that pressure.

    A blend's temperature rises as it boils, so there the dryness `x` says where it is meant.
    """

    def pure(value: Values) -> tuple[Values, Values, Values, Values]:
        t = branch((by_t, value), (True, fluid.run, _fitted_t, value))
        return t, t, value, False

    t_liquid, t_vapour, p, is_blend = branch(
        *fluid.if_blend(_glide, by_t, value, x), (True, pure, value)
    )
    liquid = estimate(fluid, t_liquid)
    vapour = branch((is_blend, estimate, fluid, t_vapour), (True, liquid))
    unknown = (0.0,) * 4
    start = Saturation(
        p, Phase(t_liquid, liquid.liquid, *unknown), Phase(t_vapour, vapour.vapour, *unknown)
    )

    def step(old: Saturation, _: Values) -> Any:
        return _towards_equilibrium(fluid, old, by_t, is_blend)

    return iterate(step, start, steps=8, what="the saturated state")


def _towards_equilibrium(
    fluid: Chosen, old: Saturation, by_t: Values, is_blend: Values
) -> tuple[Saturation, Values]:
    """A step of Newton's method towards equal pressures and equal Gibbs energies a + p·v."""
    liquid, vapour = old.liquid, old.vapour
    below, above = point(fluid, liquid.t, liquid.delta), point(fluid, vapour.t, vapour.delta)
    work, gap = liquid.t * (below.alpha - above.alpha), 1 / vapour.delta - 1 / liquid.delta
    p = where(is_blend, old.p, where(by_t, work / gap, old.p))
    warming = (p * gap - work) / (above.entropy() - below.entropy()) / liquid.t
    warming = where(is_blend | by_t, 0.0, warming)
    new = Saturation(p, _moved(liquid, below, p, warming), _moved(vapour, above, p, warming))
    change = abs(new.liquid.delta / liquid.delta - 1) + abs(new.vapour.delta / vapour.delta - 1)
    # Near the critical point the phases are alike, and their difference must still be right.
    return new, change + abs(warming) < _LAST_STEP * (gap * vapour.delta) ** 2


def _moved(phase: Phase, at: Point, p: Values, warming: Values) -> Phase:
    """`phase` at the pressure `p` and at a temperature that is higher by the share `warming`."""
    denser = (p / (phase.delta * phase.t) - at.z - at.tension * warming) / at.stiffness
    (h_t, h_rho), (s_t, s_rho) = at.enthalpy_slopes(phase.t), at.entropy_slopes()
    return Phase(
        phase.t * (1 + warming),
        phase.delta * (1 + denser),
        at.enthalpy(phase.t) + h_t * warming + h_rho * denser,
        at.entropy() + s_t * warming + s_rho * denser,
        at.cp(),
        at.tension / at.stiffness,
    )


def _glide(blend: Refrigerant, by_t: Values, value: Values, x: Values) -> tuple[Values, ...]:
    """A blend's bubble and dew temperatures, and its pressure."""

    def at_p(p: Values) -> tuple[Values, Values, Values]:
        return _blend_t(blend, "bubble", p), _blend_t(blend, "dew", p), p

    def nearer(old: Any, _: Values) -> tuple[Values, Values, Values]:
        return at_p(_blend_p(blend, "dew", value + (1 - x) * (old[1] - old[0]))[0])

    at_t = lambda: repeat(nearer, (0.0, 0.0, 0.0), times=2 * _BLEND_STEPS)  # noqa: E731
    return *branch((by_t, at_t), (True, at_p, value)), True


@whole_subroutine
def _blend_p(blend: Refrigerant, line: str, t: Values) -> tuple[Values, Values]:
    """The pressure on its bubble or dew `line`, and the slope of its logarithm."""
    terms, theta = blend.terms[line], 1 - t
    log = sum(term["n"] * theta ** term["t"] for term in terms) / t
    slope = sum(term["n"] * term["t"] * theta ** (term["t"] - 1) for term in terms)
    return blend.reduced("p_critical") * np.exp(log), -(log + slope) / t


@whole_subroutine
def _blend_t(blend: Refrigerant, line: str, p: Values) -> Values:
    def nearer(t: Values, _: Values) -> Values:
        found, slope = _blend_p(blend, line, t)
        return t + np.log(p / found) / slope

    return repeat(nearer, _fitted_t(blend, p), times=_BLEND_STEPS)


def boiling_pressures(fluid: Chosen, t: Values) -> Any:
    """The pressures at `t` between which the fluid is wet. They differ only for a blend."""

    def of_blend(blend: Refrigerant, t: Values) -> tuple[Values, Values]:
        return _blend_p(blend, "dew", t)[0], _blend_p(blend, "bubble", t)[0]

    return branch(
        *fluid.if_blend(of_blend, t), (True, lambda: (saturation(fluid, True, t, 0.0).p,) * 2)
    )
