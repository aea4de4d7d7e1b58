"""The lab's thirty tasks: what each finds, from what, within which limits, and in two ways."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from xlthermo.assignments.fluid_properties import _course as course
from xlthermo.assignments.fluid_properties._reference import (
    Reference,
    coldest_steam,
    densest_steam,
    hottest_water,
)
from xlthermo.assignments.fluid_properties._steps import Step
from xlthermo.physics import gases
from xlthermo.recording.expr import Values


class Input(NamedTuple):
    """An input of some of the tasks. `usual` is its value where the variant table has none."""

    symbol: str
    unit: str
    usual: float


INPUTS = {
    "pressure": Input("p", "MPa", 3),
    "temperature": Input("t", "°C", 300),
    "enthalpy": Input("h", "kJ/kg", 3000),
    "entropy": Input("s", "kJ/(kg·K)", 7),
    "p_out": Input("p_{2}", "MPa", 0.1),
    "efficiency": Input("η", "", 0.85),
    "t_ambient": Input("t_{0}", "°C", 20),
    "share_co2": Input("r_{CO₂}", "", gases.MEAN_CO2),
    "share_h2o": Input("r_{H₂O}", "", gases.MEAN_H2O),
}


class State(NamedTuple):
    """The inputs under short names, in the order of `INPUTS`."""

    p: Values
    t: Values
    h: Values
    s: Values
    p_out: Values
    efficiency: Values
    t_ambient: Values
    share_co2: Values
    share_h2o: Values

    @classmethod
    def of(cls, inputs: Mapping[str, Values]) -> "State":
        return cls(*map(inputs.get, INPUTS))


Limits: TypeAlias = tuple[Values, Values]
Formula: TypeAlias = Callable[..., Values]


@dataclass(frozen=True)
class Domain:
    """The `fixed` inputs have constant limits. The `swept` one runs along the charts."""

    fixed: Mapping[str, tuple[float, float]]
    swept: str
    limits: Callable[[Step, Reference, State], Limits]
    gas: bool = False

    @property
    def inputs(self) -> list[str]:
        return [name for name in INPUTS if name in self.fixed or name == self.swept]


@dataclass(frozen=True)
class Task:
    """One property. Its label is `property.` and its number."""

    symbol: str
    unit: str
    domain: Domain
    course: Callable[[Step, State], Values]
    reference: Callable[[Step, Reference, State], Values]


def _between(low: float, high: float) -> Callable[[Step, Reference, State], Limits]:
    return lambda *_: (low, high)


def _superheated(step: Step, _: Reference, given: State) -> Limits:
    return coldest_steam(step, given.p), _HOTTEST


def _of_superheated(name: str) -> Callable[[Step, Reference, State], Limits]:
    def limits(step: Step, reference: Reference, given: State) -> Limits:
        low, high = (
            reference.vapour(name, given.p, t) for t in _superheated(step, reference, given)
        )
        return low, high

    return limits


def _along_isotherm(step: Step, reference: Reference, given: State) -> Limits:
    """Below 1 MPa the enthalpy says too little of the pressure for the course's formula."""
    low, high = (reference.vapour("h", p, given.t) for p in (densest_steam(step, given.t), 1))
    return low, high


_HOTTEST = 650
_P = {"pressure": (0.001, 25)}
_GAS = {"share_co2": (0, 0.25), "share_h2o": (0.02, 0.3)}

_STEAM = Domain(_P, "temperature", _superheated)
_SURROUNDED = Domain({**_P, "t_ambient": (1, 50)}, "temperature", _superheated)
_BOILING = Domain({}, "temperature", _between(1, 350))
_WATER = Domain({"pressure": (0.01, 50)}, "temperature", lambda _, __, g: (1, hottest_water(g.p)))
_AIR = Domain({}, "temperature", _between(0, 1500), gas=True)
_FLUE_GAS = Domain(_GAS, "temperature", _between(0, 1500), gas=True)
_STAGE = Domain(
    {"pressure": (0.1, 25), "p_out": (0.002, 10), "efficiency": (0.1, 1)},
    "temperature",
    _superheated,
)

_UNITS = {"h": "kJ/kg", "s": "kJ/(kg·K)", "v": "m³/kg"}


def _steam(name: str) -> Task:
    correlation = {"h": course.steam_h, "s": course.steam_s, "v": course.steam_v}[name]
    return Task(
        name,
        _UNITS[name],
        _STEAM,
        lambda step, g: correlation(step, g.p, g.t),
        lambda _, r, g: r.of_state(name, g.p, g.t),
    )


def _saturated(name: str, x: int) -> Task:
    return Task(
        name + "′″"[x],
        _UNITS[name],
        _BOILING,
        lambda step, g: course.saturated(step, name, x, g.t),
        lambda step, r, g: r.saturated(step, name, x, g.t),
    )


def _water(name: str, correlation: Callable[[Step, State], Values]) -> Task:
    return Task(
        name,
        _UNITS[name],
        _WATER,
        correlation,
        lambda _, r, g: r.of_state(name, g.p, g.t, liquid=True),
    )


def _air(symbol: str, unit: str, correlation: Formula, reference: Formula) -> Task:
    return Task(symbol, unit, _AIR, lambda _, g: correlation(g.t), lambda _, __, g: reference(g.t))


def _flue_gas(symbol: str, unit: str, correlation: Formula, reference: Formula) -> Task:
    return Task(
        symbol,
        unit,
        _FLUE_GAS,
        lambda step, g: correlation(step, g.t, g.share_h2o),
        lambda _, __, g: reference(g.t, g.share_co2, g.share_h2o),
    )


def _flue_gas_nu(*state: Values) -> Values:
    return gases.flue_gas_mu(*state) / gases.flue_gas_rho(*state)


TASKS = {
    1: _steam("h"),
    2: _steam("s"),
    3: _steam("v"),
    4: Task(
        "u",
        "kJ/kg",
        _STEAM,
        lambda step, g: course.steam_u(step, g.p, g.t),
        lambda _, r, g: r.steam_u(g.p, g.t),
    ),
    5: Task(
        "e",
        "kJ/kg",
        _SURROUNDED,
        lambda step, g: course.exergy(step, g.p, g.t, g.t_ambient),
        lambda _, r, g: r.exergy(g.p, g.t, g.t_ambient),
    ),
    6: Task(
        "t_{s}",
        "°C",
        Domain({}, "pressure", _between(0.001, 16.5)),
        lambda step, g: course.tsat(step, g.p),
        lambda _, r, g: r.tsat(g.p),
    ),
    7: Task(
        "p_{s}",
        "MPa",
        _BOILING,
        lambda step, g: course.psat(step, g.t),
        lambda _, r, g: r.psat(g.t),
    ),
    8: _saturated("h", 1),
    9: _saturated("v", 1),
    10: _saturated("s", 1),
    11: Task(
        "t",
        "°C",
        Domain(_P, "enthalpy", _of_superheated("h")),
        lambda step, g: course.t_from_h(step, g.p, g.h),
        lambda step, r, g: r.t_from_h(step, g.p, g.h),
    ),
    12: Task(
        "p",
        "MPa",
        Domain({"temperature": (200, _HOTTEST)}, "enthalpy", _along_isotherm),
        lambda step, g: course.p_from_h(step, g.t, g.h),
        lambda step, r, g: r.p_from_h(step, g.t, g.h),
    ),
    13: Task(
        "h",
        "kJ/kg",
        Domain(_P, "entropy", _of_superheated("s")),
        lambda step, g: course.h_from_s(step, g.p, g.s),
        lambda step, r, g: r.h_from_s(step, g.p, g.s),
    ),
    14: _water("h", lambda _, g: course.water_h(g.t)),
    15: _water("s", lambda step, g: course.saturated(step, "s", 0, g.t)),
    16: _water("v", lambda step, g: course.water_v(step, g.p, g.t)),
    17: _saturated("h", 0),
    18: _saturated("s", 0),
    19: _saturated("v", 0),
    20: _air("h", "kJ/kg", course.air_h, gases.air_h),
    21: Task(
        "h",
        "kJ/kg",
        _FLUE_GAS,
        lambda step, g: course.flue_gas_h(step, g.t, g.share_co2, g.share_h2o),
        lambda _, __, g: gases.flue_gas_h(g.t, g.share_co2, g.share_h2o),
    ),
    22: Task(
        "t",
        "°C",
        Domain({}, "enthalpy", _between(0, 1700), gas=True),
        lambda _, g: course.air_t(g.h),
        lambda step, r, g: r.air_t(step, g.h),
    ),
    23: Task(
        "t",
        "°C",
        Domain(_GAS, "enthalpy", _between(0, 1800), gas=True),
        lambda step, g: course.flue_gas_t(step, g.h, g.share_co2, g.share_h2o),
        lambda step, r, g: r.flue_gas_t(step, g.h, g.share_co2, g.share_h2o),
    ),
    24: _air("λ", "W/(m·K)", course.air_k, gases.air_k),
    25: _flue_gas("λ", "W/(m·K)", course.flue_gas_k, gases.flue_gas_k),
    26: _air("μ", "Pa·s", course.air_mu, gases.air_mu),
    27: _flue_gas("ν", "m²/s", course.flue_gas_nu, _flue_gas_nu),
    28: _flue_gas("Pr", "", course.flue_gas_pr, gases.flue_gas_pr),
    29: _air("Pr", "", course.air_pr, gases.air_pr),
    30: Task(
        "l",
        "kJ/kg",
        _STAGE,
        lambda step, g: course.work(step, g.p, g.t, g.p_out, g.efficiency),
        lambda step, r, g: r.work(step, g.p, g.t, g.p_out, g.efficiency),
    ),
}

#: The label under `repair.` of each task whose correlation is not as the course prints it.
REPAIRS = {
    **dict.fromkeys([1, 2, 4, 5, 11, 12, 13, 30], "steam"),
    7: "psat",
    9: "v_vapour",
    14: "h_water",
    15: "s_water",
    16: "v_water",
    17: "h_liquid",
    24: "air_k",
    25: "flue_gas_k",
    27: "flue_gas_nu",
}
