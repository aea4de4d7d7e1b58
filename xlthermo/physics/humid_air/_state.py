"""The dry bulb and the humidity ratio from any two quantities. Pressures are in Pa.

On a chart of h against w, a given w, dew point, enthalpy or wet bulb is a straight line.
"""

from typing import Any, NamedTuple

import numpy as np

from xlthermo.errors import InputError
from xlthermo.physics.humid_air import mixture as air
from xlthermo.physics.humid_air.mixture import T_FROST_MIN, T_MAX, T_MIN
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, each, subroutine
from xlthermo.recording.roots import root

#: The quantities that can be given, with their units.
KNOWN = {"t": "°C", "rh": "", "w": "kg/kg", "h": "kJ/kg dry air", "twb": "°C", "tdp": "°C"}

_ROUNDING = 1e-7
_NO_STATE = f"no air from {T_MIN} to {T_MAX} °C has both of these values"


class Line(NamedTuple):
    """a·h + b·w = c."""

    a: Values = 0.0
    b: Values = 0.0
    c: Values = 0.0

    def w(self, t: Values) -> Values:
        return (self.c - self.a * air.CP_AIR * t) / (self.a * air.vapour_enthalpy(t) + self.b)


def state(name1: Any, value1: Values, name2: Any, value2: Values, p: Values) -> tuple[Any, Any]:
    """The dry bulb and the humidity ratio. A name is one of `KNOWN`, or a symbol for one."""

    def has(name: str) -> Any:
        return (name1 == name) | (name2 == name)

    def given(name: str) -> Values:
        return where(name1 == name, value1, value2)

    require(
        where(has("w") & has("tdp"), False, name1 != name2),
        "these two say the same of the air: give two of t, rh, h, twb and either w or tdp",
        InputError,
    )
    first, second = _line(name1, value1, p), _line(name2, value2, p)
    other = Line(*(a + b for a, b in zip(first, second, strict=True)))  # t and rh have none
    t, w = branch(
        (has("t") & has("rh"), _at_humidity, given("t"), given("rh"), p),
        (has("t"), lambda t, line: (t, line.w(t)), given("t"), other),
        (has("rh"), _towards_humidity, other, given("rh"), p),
        (True, _crossing, first, second),
    )
    require((t >= T_MIN - _ROUNDING) & (t <= T_MAX + _ROUNDING), _NO_STATE + ": t is {t} °C", t=t)
    require(w >= -1e-12, "even dry air at {t} °C has a higher enthalpy and wet bulb", t=t)
    w = np.maximum(w, 0)
    rh = air.partial_pressure(w, p) / air.saturation(t)
    require(
        rh <= 1 + 1e-5,
        "air at {t} °C cannot hold so much water: rh would be {rh}, which is fog",
        t=t,
        rh=rh,
    )
    return t, w


def ratio_at(pv: Values, p: Values) -> Values:
    """The humidity ratio, where there is any air left."""
    require(
        pv < p,
        "the water would boil: its pressure, {pv} Pa, must be below the air's, {p} Pa",
        pv=pv,
        p=p,
    )
    return air.humidity_ratio(pv, p)


@subroutine
def _line(name: Any, value: Values, p: Values) -> Line:
    def within(what: str, low: float, high: float, hint: str = "") -> None:
        require(
            (value >= low) & (value <= high),
            f"{what} = {{x}} {KNOWN[what]}".strip()
            + f" is out of range: it must be from {low} to {high} {KNOWN[what]}".rstrip()
            + hint,
            x=value,
        )

    def line(what: str) -> Line:
        if what == "h":
            return Line(1.0, 0.0, value)
        if what == "w":
            within(what, 0, 1000)
            return Line(0.0, 1.0, value)
        if what == "rh":
            within(what, 0, 1, "; 50 % is 0.5")
            return Line()
        within(what, T_MIN if what == "t" else T_FROST_MIN, T_MAX)
        if what == "t":
            return Line()
        saturated = ratio_at(air.saturation(value), p)
        if what == "tdp":
            return Line(0.0, 1.0, saturated)
        water = air.condensate_enthalpy(value, value < 0)
        return Line(1.0, -water, air.enthalpy(value, saturated) - saturated * water)

    found: Line = each(name, tuple(KNOWN), line)
    return found


def _at_humidity(t: Values, rh: Values, p: Values) -> tuple[Values, Values]:
    return t, ratio_at(rh * air.saturation(t), p)


def _towards_humidity(line: Line, rh: Values, p: Values) -> tuple[Values, Values]:
    def surplus(t: Values, line: Line, rh: Values, p: Values) -> Values:
        return rh * air.saturation(t) - air.partial_pressure(np.maximum(line.w(t), -0.3), p)

    low, high = T_MIN - _ROUNDING, T_MAX + _ROUNDING
    require((rh > 0) | (line.a > 0), "with rh = 0, w or tdp leaves the temperature open")
    require((surplus(low, line, rh, p) <= 0) & (surplus(high, line, rh, p) >= 0), _NO_STATE)
    return _at_humidity(root(surplus, line, rh, p, low=low, high=high, what="t"), rh, p)


def _crossing(one: Line, two: Line) -> tuple[Values, Values]:
    determinant = one.a * two.b - two.a * one.b
    require(
        abs(determinant) >= 1,
        "with a wet bulb this near 0 °C, h and twb say the same of the air: give another pair",
    )
    w = (one.a * two.c - two.a * one.c) / determinant
    return air.dry_bulb((one.c * two.b - two.c * one.b) / determinant, w), w
