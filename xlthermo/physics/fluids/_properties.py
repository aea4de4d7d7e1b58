"""A property of a refrigerant in the worksheet's units, or an error that says why there is none."""

from collections.abc import Callable
from typing import Any

import numpy as np

from xlthermo.physics.fluids import _states
from xlthermo.physics.fluids._helmholtz import Point, point
from xlthermo.physics.fluids._states import State
from xlthermo.physics.fluids.refrigerants import Chosen
from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, each, subroutine

#: What can be found.
PROPERTIES = ("h", "t", "s", "p", "x", "rho", "v", "u", "cp", "cv", "w")

_ROUNDING = 1e-6  # K
_NEVER_MELTS = 1e6  # MPa


@subroutine
def look_up(fluid: Chosen, wanted: Any, first: Any, a: Values, second: Any, b: Values) -> Values:
    """The property `wanted`, where the quantity `first` is `a` and `second` is `b`.

    They are p with t, h, s or x; or t with x.
    """

    def constant(name: str) -> Values:
        return fluid.value(lambda one: one.row[name])

    def require_t(t: Values) -> None:
        low, high = constant("t_min"), constant("t_max")
        require(
            (t >= low - _ROUNDING) & (t <= high + _ROUNDING),
            "its equation holds from {low} to {high} °C",
            low=low + ABSOLUTE_ZERO,
            high=high + ABSOLUTE_ZERO,
        )

    def from_t(t: Values, x: Values) -> Any:
        require_t(t)
        return _states.from_dryness(fluid, True, t / t_unit, x)

    def from_pt(p: Values, t: Values) -> Any:
        require_t(t)
        _require_unfrozen(fluid, p, t, _states.ONE_PHASE)
        return _states.from_pt(fluid, p / p_unit, t / t_unit)

    def from_p(p: Values, b: Values) -> Any:
        most = constant("p_max")
        require(
            (p > 0) & (p <= most), "the pressure must be above 0 and at most {most} MPa", most=most
        )
        return branch((second == "t", from_pt, p, b - ABSOLUTE_ZERO), (True, from_other, p, b))

    def from_other(p: Values, b: Values) -> Any:
        by_s = second == "s"
        state = branch(
            (second == "x", _states.from_dryness, fluid, False, p / p_unit, b),
            (True, _states.on_isobar, fluid, p / p_unit, by_s, b / where(by_s, r, r * t_unit)),
        )
        require_t(state.t * t_unit)
        _require_unfrozen(fluid, p, state.t * t_unit, state.x)
        return state

    r, t_unit, rho_unit = map(constant, ("r", "t_reducing", "rho_reducing"))
    p_unit = r * t_unit * rho_unit / 1000
    state = branch((first == "t", from_t, a - ABSOLUTE_ZERO, b), (True, from_p, a, b))
    scales = {"h": r * t_unit, "u": r * t_unit, "p": p_unit, "rho": rho_unit, "v": 1 / rho_unit}

    def read(name: str) -> Values:
        if name == "t":
            return state.t * t_unit + ABSOLUTE_ZERO
        scale = {**scales, "x": 1, "w": np.sqrt(1000 * r * t_unit)}.get(name, r)
        return scale * _reduced(fluid, state, name)

    return each(wanted, PROPERTIES, read)


def _require_unfrozen(fluid: Chosen, p: Values, t: Values, x: Values) -> None:
    """One phase, whose `x` is below 0, may be solid. A fluid with no melting line never is."""

    def constant(name: str, otherwise: float = 0.0) -> Values:
        return fluid.value(lambda one: one.row[name] or otherwise)

    share = t / constant("t_min")
    rise = constant("melt_a") * (share ** constant("melt_c") - 1) + constant("melt_b") * (share - 1)
    melting = constant("melt_p", _NEVER_MELTS) + np.maximum(rise, 0)
    require((x >= 0) | (p <= melting), "it is solid there")


def _reduced(fluid: Chosen, state: State, name: str) -> Values:
    """A property in the reduced quantities of `_helmholtz`."""

    def by_equation(of: Callable[[Point, Values], Values]) -> tuple[Any, ...]:
        return True, lambda t, delta: of(point(fluid, t, delta), t), state.t, state.delta

    match name:
        case "p":
            return state.p
        case "rho" | "v":
            return state.delta if name == "rho" else 1 / state.delta
        case "x":
            require(state.x >= 0, "the state is of one phase")
            return state.x
        case "h":
            return branch((state.x >= 0, state.h), by_equation(Point.enthalpy))
        case "s":
            return branch((state.x >= 0, state.s), by_equation(lambda at, _: at.entropy()))
        case "u":
            return _reduced(fluid, state, "h") - state.p / state.delta
    require((state.x <= 0) | (state.x >= 1), "the state is of two phases; take x = 0 or x = 1")
    at = point(fluid, state.t, state.delta)
    if name == "w":
        return np.sqrt(state.t * at.stiffness * at.cp() / at.cv)
    return at.cp() if name == "cp" else at.cv
