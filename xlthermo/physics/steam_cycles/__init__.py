"""A Rankine cycle on saturated steam, whose turbine loses efficiency to the wetness."""

from typing import Annotated, NamedTuple

from xlthermo import optimize as optimize
from xlthermo.core.arguments import Choice, Number
from xlthermo.core.results import Units
from xlthermo.errors import NoSolutionError
from xlthermo.physics.shared import works
from xlthermo.physics.shared.plants import Step, efficiency, relation, unrecorded
from xlthermo.physics.steam_cycles.saturation_table import (
    P_HIGHEST,
    P_LOWEST,
    Saturation,
    saturation,
    saturation_table,
)
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values
from xlthermo.recording.flow import branch, computed, subroutine
from xlthermo.recording.peaks import peak
from xlthermo.recording.roots import root

#: The course's specific volume of the condensate, 0.001 m³/kg, as kJ/kg of pump work per MPa.
_PUMP_WORK_PER_MPA = 1
_GOALS = {"efficiency": "efficiency", "thermal": "efficiency_thermal", "power": "work"}

X_INLET = Number("", "dryness of the steam before the turbine", at_least=0.5, at_most=1)
X_LIMIT = Number("", "least dryness allowed in the exhaust", at_least=0, at_most=1)


def pressure(help: str = "") -> Number:
    """An absolute pressure on the saturation line, short of the critical point."""
    return Number("MPa", help, at_least=P_LOWEST, at_most=P_HIGHEST)


PCondenser = Annotated[Values, pressure("pressure in the condenser")]
XInlet = Annotated[Values, X_INLET]
EtaTurbine = Annotated[Values, efficiency("isentropic efficiency of the turbine on dry steam")]
EtaPump = Annotated[Values, efficiency("isentropic efficiency of the feed pump")]


class Performance(NamedTuple):
    """The net work and the heat added are in kJ/kg."""

    work: Values
    efficiency: Values
    efficiency_thermal: Values
    x_exhaust: Values
    heat: Values


class Plant(NamedTuple):
    """All that is fixed while the inlet pressure is chosen."""

    p_condenser: Values
    x_inlet: Values
    eta_turbine: Values
    eta_pump: Values
    condenser: Saturation

    def run(self, p: Values, boiler: Saturation, step: Step = unrecorded) -> Performance:
        """The cycle at the inlet pressure `p`, at which water and steam are as in `boiler`."""
        low, x = self.condenser, self.x_inlet
        h = step("h_inlet", mixture(boiler.h_liquid, boiler.h_vapour, x))
        s = step("s_inlet", mixture(boiler.s_liquid, boiler.s_vapour, x))
        x_ideal = step("x_isentropic", _dryness(low.s_liquid, low.s_vapour, s))
        ideal = step("work_isentropic", h - mixture(low.h_liquid, low.h_vapour, x_ideal))
        turbine = step("work_turbine", ideal * self.eta_turbine * (x + x_ideal) / 2)
        h_exhaust = step("h_exhaust", h - turbine)
        x_exhaust = step("x_exhaust", _dryness(low.h_liquid, low.h_vapour, h_exhaust))
        pump_ideal = step("work_pump_isentropic", _PUMP_WORK_PER_MPA * (p - self.p_condenser))
        pump = step("work_pump", pump_ideal / self.eta_pump)
        work = step("work", turbine - pump)
        heat = step("heat", h - low.h_liquid - pump)
        thermal = (ideal - pump_ideal) / (h - low.h_liquid - pump_ideal)
        thermal = step("efficiency_thermal", thermal)
        return Performance(work, step("efficiency_best", work / heat), thermal, x_exhaust, heat)


@relation(
    Units("kJ/kg", "", "", ""),
    outputs=("work", "efficiency", "efficiency_thermal", "x_exhaust"),
    closed_form=False,
    source=(works.PLANTS.at("sections 4.1 and 4.3"), works.IAPWS_IF97),
    checked=works.COOLPROP,
)
def wet_steam_cycle(
    p_inlet: Annotated[Values, pressure("pressure before the turbine")],
    p_condenser: PCondenser,
    x_inlet: XInlet,
    eta_turbine: EtaTurbine,
    eta_pump: EtaPump,
) -> tuple[Values, Values, Values, Values]:
    """Net work in kJ/kg, internal and thermal efficiency, and exhaust dryness of a wet-steam cycle.

    The turbine's efficiency is η_turbine·(x₁ + x₂)/2, with x₂ the isentropic exhaust's dryness.
    The ideal pump takes 0.001 m³/kg times the pressure rise. Properties are by IAPWS-IF97.

    >>> [round(x, 2) for x in wet_steam_cycle(7.565, 0.004, 1, 0.9, 0.85)]
    [760.15, 0.29, 0.39, 0.77]
    """
    _require_above("p_inlet", p_inlet, "p_condenser", p_condenser)
    plant = Plant(p_condenser, x_inlet, eta_turbine, eta_pump, saturation(p_condenser))
    cycle = plant.run(p_inlet, saturation(p_inlet))
    _require_physical(plant, cycle.x_exhaust, cycle.heat)
    return cycle.work, cycle.efficiency, cycle.efficiency_thermal, cycle.x_exhaust


@relation("MPa", closed_form=False, source=(works.PLANTS.at("section 4.2"), works.IAPWS_IF97))
def wet_steam_best_pressure(
    p_condenser: PCondenser,
    x_inlet: XInlet,
    eta_turbine: EtaTurbine,
    eta_pump: EtaPump,
    goal: Annotated[str, Choice("what to maximise", tuple(_GOALS))] = "efficiency",
    p_min: Annotated[Values, pressure("lowest inlet pressure allowed")] = 2,
    p_max: Annotated[Values, pressure("highest inlet pressure allowed")] = 20,
    x_limit: Annotated[Values, X_LIMIT] = 0,
) -> Values:
    """Inlet pressure of WET_STEAM_CYCLE's best internal efficiency, thermal efficiency or power.

    It may be p_min or p_max. With x_limit, only pressures that leave the exhaust at least so dry
    count, and it is an error if there are none.

    >>> round(wet_steam_best_pressure(0.004, 1, 0.9, 0.85), 1)
    11.3
    """
    _require_above("p_min", p_min, "p_condenser", p_condenser)
    _require_above("p_max", p_max, "p_min", p_min)
    plant = Plant(p_condenser, x_inlet, eta_turbine, eta_pump, _tabled(p_condenser))
    best = peak(_measure, plant, _GOALS[goal], low=p_min, high=p_max)
    is_dry = _measure(best, plant, "x_exhaust") >= x_limit
    return branch((is_dry, best), (True, _nearest_dry, best, plant, p_min, p_max, x_limit))


def mixture(liquid: Values, vapour: Values, x: Values) -> Values:
    """A property of wet steam of the dryness `x`."""
    return liquid + x * (vapour - liquid)


def _dryness(liquid: Values, vapour: Values, value: Values) -> Values:
    return (value - liquid) / (vapour - liquid)


@subroutine
def _tabled(p: Values) -> Saturation:
    return computed(saturation_table).at(p)


@subroutine
def _measure(p: Values, plant: Plant, name: str) -> Values:
    cycle = plant.run(p, _tabled(p))
    _require_physical(plant, cycle.x_exhaust, cycle.heat)
    return getattr(cycle, name)


def _nearest_dry(best: Values, plant: Plant, low: Values, high: Values, x_limit: Values) -> Values:
    """The dryness has one peak, so the pressures that are allowed form one range."""

    def spare(p: Values, plant: Plant, x_limit: Values) -> Values:
        return _measure(p, plant, "x_exhaust") - x_limit

    driest = peak(spare, plant, x_limit, low=low, high=high)
    require(
        spare(driest, plant, x_limit) >= 0,
        "no pressure from {low} to {high} MPa leaves the exhaust as dry as x_limit = {limit}",
        NoSolutionError,
        low=low,
        high=high,
        limit=x_limit,
    )
    return root(spare, plant, x_limit, low=driest, high=best, tolerance=1e-12)


def _require_above(name: str, value: Values, other: str, limit: Values) -> None:
    message = f"{name} = {{value}} MPa must be above {other} = {{limit}} MPa"
    require(value > limit, message, value=value, limit=limit)


def _require_physical(plant: Plant, x_exhaust: Values, heat: Values) -> None:
    require(
        x_exhaust <= 1,
        "the exhaust would be superheated, and this cycle is for wet steam: eta_turbine = {eta} "
        "is too low",
        eta=plant.eta_turbine,
    )
    require(
        heat > 0,
        "eta_pump = {eta} is too low: the pump alone would boil the water",
        eta=plant.eta_pump,
    )
