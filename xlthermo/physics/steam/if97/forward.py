"""States that need no search across regions: from (p, t), and on the saturation line."""

from typing import Any

from xlthermo.physics.steam.if97 import regions
from xlthermo.physics.steam.if97.regions import region1, region2, region3_at, region5
from xlthermo.physics.steam.if97.state import State
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, subroutine

# A point that is on the border of regions 2 and 3 but for rounding belongs to region 2.
_BORDER_ROUNDING = 1e-11
_ENDLESS = 1e100  # a formula has no infinity


def from_pt(p: Values, t: Values) -> State:
    """The single-phase state. On the saturation line it is the liquid."""
    state: State = in_phase(p, t, p >= regions.psat(t))
    return state


@subroutine
def in_phase(p: Values, t: Values, liquid: Values, *names: str) -> Any:
    """The same, or its properties `names`, if `liquid` says whether `p` is at least saturation."""
    cool = t <= regions.T_BORDER_13
    return branch(
        (cool & liquid, region1, p, t, *names),
        (t > regions.T_BORDER_25, region5, p, t, *names),
        (cool | (p <= regions.border23_pressure(t) + _BORDER_ROUNDING), region2, p, t, *names),
        (True, region3_at, p, t, 1.0 * liquid, *names),
    )


@subroutine
def saturated(p: Values, t: Values) -> tuple[State, State]:
    """The liquid and the vapour at a point of the saturation line."""
    cool, critical = t <= regions.T_BORDER_13, t >= regions.T_CRITICAL
    liquid, vapour = (
        branch(
            (cool, equation, p, t),
            (critical, _critical_point, p, t),
            (True, region3_at, p, t, float(equation is region1)),
        )
        for equation in (region1, region2)
    )
    return liquid, vapour


def _critical_point(p: Values, t: Values) -> State:
    return regions.CRITICAL._replace(
        p=p, t=t, cp=_ENDLESS, expansivity=_ENDLESS, compressibility=_ENDLESS
    )


@subroutine
def from_px(p: Values, x: Values) -> State:
    """Wet steam at a pressure."""
    return mixture(*saturated(p, regions.tsat(p)), x)


@subroutine
def from_tx(t: Values, x: Values) -> State:
    """Wet steam at a temperature."""
    return mixture(*saturated(regions.psat(t), t), x)


def mixture(liquid: State, vapour: State, x: Values) -> State:
    """Wet steam of dryness `x`."""
    pairs = dict(zip(State._fields, zip(liquid, vapour, strict=True), strict=True))
    shared = {name: (1 - x) * pairs[name][0] + x * pairs[name][1] for name in ("v", "h", "s")}
    of_one_phase = {
        name: where(x < 0.5, *pairs[name])
        for name in ("cp", "cv", "expansivity", "compressibility")
    }
    return State(liquid.p, liquid.t, x, **shared, **of_one_phase)
