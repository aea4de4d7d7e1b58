"""A property from two known quantities, or an error that says why there is none."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.errors import InputError
from xlthermo.physics.steam.if97 import forward, inverse, isobar, regions, transport
from xlthermo.physics.steam.if97.regions import P_CRITICAL, P_MAX, P_MIN, T_CRITICAL, T_MAX, T_MIN
from xlthermo.physics.steam.if97.state import State
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Expr, Values, where

# Nearer than this to the saturation pressure, relatively, ten printed digits cannot tell the phase.
_ON_THE_LINE = 2e-9
_ROUNDING, _BORDER_STEP = 1e-9, 2e-4  # relative


class Property(NamedTuple):
    """What can be read from a state. Wet steam lacks those that belong to `one_phase`."""

    words: str
    unit: str
    of: Callable[[State], Values]
    one_phase: bool = False


def _sound(state: State) -> Values:
    return 1000 * np.sqrt(state.cp / state.cv * state.v / state.compressibility)


def _prandtl(state: State) -> Values:
    return 1000 * state.cp * transport.viscosity(state) / transport.conductivity(state)


def _void_fraction(state: State) -> Values:
    wet = (state.x > 0) & (state.x < 1)
    vapour = forward.from_px(where(wet, state.p, 1.0), 1 + 0 * state.p)
    return where(wet, state.x * vapour.v / state.v, state.x)


PROPERTIES = {
    "h": Property("specific enthalpy", "kJ/kg", lambda state: state.h),
    "s": Property("specific entropy", "kJ/(kg·K)", lambda state: state.s),
    "v": Property("specific volume", "m³/kg", lambda state: state.v),
    "rho": Property("density", "kg/m³", lambda state: 1 / state.v),
    "u": Property("internal energy", "kJ/kg", lambda state: state.h - 1000 * state.p * state.v),
    "cp": Property("isobaric heat capacity", "kJ/(kg·K)", lambda state: state.cp, True),
    "cv": Property("isochoric heat capacity", "kJ/(kg·K)", lambda state: state.cv, True),
    "w": Property("speed of sound", "m/s", _sound, True),
    "mu": Property("dynamic viscosity", "Pa·s", transport.viscosity, True),
    "nu": Property("kinematic viscosity", "m²/s", lambda s: transport.viscosity(s) * s.v, True),
    "k": Property("thermal conductivity", "W/(m·K)", transport.conductivity, True),
    "pr": Property("Prandtl number", "", _prandtl, True),
    "beta": Property("volume expansivity", "1/K", lambda state: state.expansivity, True),
    "x": Property("dryness", "", lambda state: state.x),
    "t": Property("temperature", "°C", lambda state: state.t),
    "p": Property("absolute pressure", "MPa", lambda state: state.p),
    "cp/cv": Property("ratio of heat capacities", "", lambda state: state.cp / state.cv, True),
    "sigma": Property("surface tension", "N/m", transport.surface_tension),
    "void": Property("vapour's share of the volume", "", _void_fraction),
}


@dataclass(frozen=True)
class Tables:
    """The steam tables with pressures in `p_unit`, of which `per_mpa` make one MPa."""

    p_unit: str = "MPa"
    per_mpa: float = 1.0

    def unit(self, name: str) -> str:
        """The unit of a property."""
        return self.p_unit if name == "p" else PROPERTIES[name].unit

    def kind(self, name: str, *, saturated: bool = False, help: str = "") -> Number:
        """A known quantity as an argument, with its range."""
        limits: dict[str, Any] = {}
        if name in ("v", "rho"):
            limits = {"above": 0}
        elif name == "x":
            limits = {"at_least": 0, "at_most": 1}
        elif name == "t":
            limits = {"at_least": T_MIN, "at_most": T_CRITICAL if saturated else T_MAX}
        elif name == "p":
            # The line starts at 611.2127 Pa; rounded down, so that the number shown is accepted.
            ends = (0.0006112126774, P_CRITICAL) if saturated else (P_MIN, P_MAX)
            low, high = (float(f"{end * self.per_mpa:.10g}") for end in ends)
            limits = {"at_least": low, "at_most": high}
        if saturated and name in ("p", "t"):
            limits["hint"] = "water boils only between 0 °C and the critical point"
        return Number(self.unit(name), help or PROPERTIES[name].words, **limits)

    def find(self, wanted: str, **known: Values) -> Values:
        """The property `wanted`. Each known quantity is taken to be within its `kind`."""
        (result,) = self.find_all((wanted,), **known)
        return result

    def find_all(self, wanted: tuple[str, ...], **known: Values) -> list[Values]:
        """Several properties of the same state."""
        query = _Query(self, known)
        if query.empty:
            return [np.empty(query.shape) for _ in wanted]
        if known.keys() == {"p", "t"} and set(wanted) <= {"h", "s", "v"}:
            found = query.one_phase(query.given["p"], query.given["t"], *wanted)
            return [query.shaped(values) for values in found]
        state = query.state(*wanted)
        return [query.shaped(query.read(state, name, "x" in known)) for name in wanted]

    def state(self, **known: Values) -> State:
        """The state, from symbols."""
        return _Query(self, known).state()

    def read(self, state: State, wanted: str, *, has_x: Values) -> Values:
        """A property of a symbolic state. `has_x` says whether its dryness was given."""
        return _Query(self, {}).read(state, wanted, has_x)


class _Query:
    """The known quantities of one call, as numbers or as flat arrays of one length."""

    def __init__(self, tables: Tables, known: dict[str, Values]) -> None:
        self._tables, self._known = tables, known
        values = list(known.values())
        self.shape: tuple[int, ...] = ()
        symbolic = any(isinstance(value, Expr) for value in values)
        if any(isinstance(value, np.ndarray) and value.ndim for value in values):
            values = list(np.broadcast_arrays(*values))
            self.shape = values[0].shape
        self.empty = 0 in self.shape
        single = self.shape.count(1) == len(self.shape)
        if not symbolic:
            values = [np.float64(np.asarray(x).item()) if single else np.ravel(x) for x in values]
        self.given: dict[str, Values] = dict(zip(known, values, strict=True))
        if "p" in known and tables.per_mpa != 1:
            self.given["p"] = self.given["p"] / tables.per_mpa
        if "rho" in known and "v" not in known:
            self.given["v"] = 1 / self.given.pop("rho")

    def shaped(self, values: Values) -> Values:
        if not self.shape:
            return values
        whole = np.ndim(values) == 1
        return values.reshape(self.shape) if whole else np.full(self.shape, values)

    def _require(self, condition: Values, reason: str) -> None:
        if not isinstance(condition, Expr) and np.all(condition):
            return
        shown = (f"{name} = {{{name}}} {self._tables.unit(name)}".strip() for name in self._known)
        require(self.shaped(condition), f"{' with '.join(shown)} {reason}", **self._known)

    def state(self, *wanted: str) -> State:
        """It may lack all but the `wanted` properties."""
        match self.given:
            case {"p": p, "x": x}:
                return forward.from_px(p, x)
            case {"t": t, "x": x}:
                return forward.from_tx(t, x)
            case {"p": p, "t": t}:
                state: State = self.one_phase(p, t)
                return state
            case {"p": p, **other} if len(other) == 1 and other.keys() <= {"h", "s", "v"}:
                ((name, value),) = other.items()
                return self._on_isobar(p, name, value, wanted)
            case {"h": h, "s": s}:
                state, rough_t = inverse.from_hs(h, s)
                self._found(state._replace(t=rough_t), kept="s", sought="h")
                return state
            case {"h": h, "v": v}:
                return self._found(inverse.from_hv(h, v), kept="h", sought="v")
            case {"t": t, "v": v}:
                return self._found(inverse.from_tv(t, v), kept="t", sought="v")
            case {"s": s, **other} if not other:
                self._require(
                    (s >= -0.000154549) & (s <= 9.155759395), "is that of no saturated state"
                )
                return inverse.saturated_with_entropy(s)
        raise unknown_pair(*self._known)

    def one_phase(self, p: Values, t: Values, *names: str) -> Any:
        above = p - regions.psat(t)
        off_line = abs(above) > _ON_THE_LINE * p
        self._require(
            off_line | (t >= T_CRITICAL) | (p >= P_CRITICAL),
            "is on the saturation line, where it may be water or steam: give the dryness x",
        )
        self._require_in_region5(p, t)
        return forward.in_phase(p, t, above / p >= 0, *names)

    def _on_isobar(self, p: Values, name: str, value: Values, wanted: tuple[str, ...]) -> State:
        if self.shape and set(wanted) <= {"t", "v", "h", "s"}:  # a program drops the rest itself
            names = tuple(dict.fromkeys(("t", name, *wanted)))
            found = isobar.on_isobar(p, name, value, *names)
            state = State.partial(**dict(zip(names, found, strict=True)))
        else:
            state = isobar.on_isobar(p, name, value)
        matches = self._matches(state, name)
        if name == "v":
            self._require(
                value > forward.from_pt(p, 0 * p).v,
                "is at least as dense as at 0 °C, which fits no temperature or two",
            )
        self._require(matches | (state.t > 1), "is colder than 0 °C, where IAPWS-IF97 ends")
        self._require_in_region5(p, state.t)
        self._require(matches, "is hotter than 2000 °C, where IAPWS-IF97 ends")
        return state

    def _found(self, state: State, kept: str, sought: str) -> State:
        """`state`, unless the search over pressure stopped at an end of the range."""
        between = (state.p > P_MIN * (1 + 1e-9)) & (state.p < P_MAX * (1 - 1e-9))
        # Between the ends, it may miss by as much as two regions differ at their border.
        met = self._matches(state, sought, where(between, _BORDER_STEP, _ROUNDING))
        self._require(
            self._matches(state, kept) & met,
            "is outside IAPWS-IF97, which covers 0 to 2000 °C and up to 100 MPa",
        )
        self._require_in_region5(state.p * (1 - 1e-10), state.t - 1e-8)
        return state

    def _matches(self, state: State, name: str, tolerance: Values = _ROUNDING) -> Values:
        value = self.given[name]
        return abs(getattr(state, name) - value) <= tolerance * (abs(value) + (name != "v"))

    def _require_in_region5(self, p: Values, t: Values) -> None:
        self._require(
            (t <= regions.T_BORDER_25) | (p <= regions.P_MAX_5),
            "is outside IAPWS-IF97, which above 800 °C ends at 50 MPa",
        )

    def read(self, state: State, name: str, has_x: Values) -> Values:
        words, _, of, one_phase = PROPERTIES[name]
        if name in ("x", "void"):
            below = has_x | (state.p < P_CRITICAL)
            self._require(below, "has no dryness: the pressure is supercritical")
        if one_phase:
            self._require(state.one_phase, f"is wet steam, which has no single {words}")
        if one_phase and name not in ("cv", "mu", "nu"):
            stable = (state.compressibility > 0) & (state.compressibility < 1e6 / state.p)
            self._require(stable, f"is the critical point, where the {words} is singular")
        return of(state) * self._tables.per_mpa if name == "p" else of(state)


def is_served(*names: str) -> bool:
    """Whether a state is found from these two quantities."""
    partners = {"p": "t h s x v rho", "t": "x v rho", "h": "s v rho"}
    return any(b in partners.get(a, "").split() for a, b in (names, names[::-1]))


def unknown_pair(*names: str) -> InputError:
    """The error for two quantities from which no state is found."""
    return InputError(
        f"cannot find the state from {' and '.join(names)}: give p with t, h, s, x, v or rho; "
        "t with x, v or rho; or h with s, v or rho"
    )
