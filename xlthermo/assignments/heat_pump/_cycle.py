"""The states of a one-stage vapour-compression cycle, as formulas that call FLUID."""

from collections.abc import Callable
from typing import Any, NamedTuple

from xlthermo.assignments._plant.units import Units
from xlthermo.functions.seeking import seek_max
from xlthermo.layout import Cell, Page
from xlthermo.layout.searches import searched
from xlthermo.physics.fluids import fluid
from xlthermo.physics.fluids.refrigerants import refrigerants
from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO
from xlthermo.recording.expr import Values, lookup, where

#: The pressures of a gas cooler that are searched, MPa. The lower is just above CO₂'s critical one.
P_LEAST, P_MOST = 7.42, 14.0

_SATURATED = 0.001  # K: with less superheat or subcooling, p and t cannot tell the phase
_BELOW_CRITICAL = 0.25  # K: FLUID follows the saturation line up to here


class Limits(NamedTuple):
    """The refrigerant's coldest state, its warmest boiling, and the end of its equation, in °C."""

    coldest: Cell
    boiling: Cell
    hottest: Cell


class Machine(NamedTuple):
    """The inputs that hold in any weather, in SI units."""

    refrigerant: Any  # the cell, which FLUID takes in place of text
    superheat: Cell
    subcooling: Cell
    efficiency: Cell
    limits: Limits
    is_transcritical: Values


class Cycle(NamedTuple):
    """1 is the suction, 2 the discharge and 3 the inlet of the valve."""

    t_evaporating: Cell
    t_condensing: Cell
    p_low: Cell
    p_high: Cell
    p_best: Cell
    h_1: Cell
    h_2: Cell
    h_3: Cell


def limits_of(helper: Page, refrigerant: Values) -> Limits:
    """A table of the refrigerants' limits on `helper`, and those of the chosen one."""
    helper.section("section.limits")
    table, rows = helper.table(len(refrigerants())), [one.row for one in refrigerants()]
    names = table.column("refrigerant", "", "", [row["fluid"] for row in rows])
    columns = {
        name: table.column(name, "", "°C", [round(x[key] + ABSOLUTE_ZERO + by, 2) for x in rows])
        for name, key, by in (
            ("t_coldest", "t_min", 0.2),
            ("t_boiling_most", "t_critical", -_BELOW_CRITICAL),
            ("t_hottest", "t_max", -0.01),
        )
    }
    return Limits(
        *(
            helper.step(name, "", "°C", lookup(refrigerant, names, column), equation="")
            for name, column in columns.items()
        )
    )


def at_suction(machine: Machine, wanted: str, p: Values, t_evaporating: Values) -> Values:
    """A property of the vapour that enters the compressor."""
    name, superheat = machine.refrigerant, machine.superheat
    superheated = fluid(name, wanted, "p", p, "t", t_evaporating + superheat)
    return where(superheat > _SATURATED, superheated, fluid(name, wanted, "p", p, "x", 1))


def before_valve(machine: Machine, p: Values, t_condensing: Values) -> Values:
    """The enthalpy after the condenser or the gas cooler."""
    name, is_gas = machine.refrigerant, machine.is_transcritical
    cooled = fluid(name, "h", "p", p, "t", t_condensing - where(is_gas, 0, machine.subcooling))
    is_cooled = is_gas | (machine.subcooling > _SATURATED)
    return where(is_cooled, cooled, fluid(name, "h", "p", p, "x", 0))


def can_compress(machine: Machine, p: Values, s: Values) -> Values:
    """Whether an isentropic compression to `p` ends within the refrigerant's equation."""
    return s <= fluid(machine.refrigerant, "s", "p", p, "t", machine.limits.hottest)


def cycle(
    helper: Page,
    units: Units,
    machine: Machine,
    t_evaporating: Cell,
    t_condensing: Cell,
    p_given: Values,
) -> Cycle:
    """The steps that find the states. `p_given` is the gas cooler's pressure, or 0 for the best."""
    page, name, is_gas = units.working, machine.refrigerant, machine.is_transcritical
    state = _stepper(units)
    page.section("section.states")
    p_low = state(
        "p_low", "p_{0}", "MPa", fluid(name, "p", "t", t_evaporating, "x", 1), digits=None
    )
    h_1 = state("h_suction", "h_{1}", "kJ/kg", at_suction(machine, "h", p_low, t_evaporating))
    s_1 = at_suction(machine, "s", p_low, t_evaporating)
    s_1 = state("s_suction", "s_{1}", "kJ/(kg·K)", s_1, digits=4)
    best = searched(seek_max, _merit, name, t_condensing, h_1, s_1, between=(P_LEAST, P_MOST))
    p_best = state("p_best", "p*", "MPa", where(is_gas, best, "–"), digits=None)
    condensing = fluid(name, "p", "t", t_condensing, "x", 0)
    p_high = where(is_gas, where(p_given > 0, p_given, p_best), condensing)
    p_high = state("p_high", "p_{c}", "MPa", p_high, digits=None)
    is_known = helper.step(
        "compressible", "", "", can_compress(machine, p_high, s_1) * 1, equation=""
    )
    page.require(is_known > 0, "refusal.hot", t=machine.limits.hottest)
    ideal = state("h_isentropic", "h_{2s}", "kJ/kg", fluid(name, "h", "p", p_high, "s", s_1))
    h_2 = h_1 + (ideal - h_1) / machine.efficiency
    h_2 = units.step("h_discharge", "h_{2}", "kJ/kg", h_2, digits=2)
    h_3 = state("h_valve", "h_{3}", "kJ/kg", before_valve(machine, p_high, t_condensing))
    page.require(h_1 > h_3, "refusal.no_cooling")
    return Cycle(t_evaporating, t_condensing, p_low, p_high, p_best, h_1, h_2, h_3)


def _stepper(units: Units) -> Callable[..., Cell]:
    """Steps that are read from the equation of state, and whose equation is a label."""

    def state(name: str, symbol: str, unit: str, value: Values, digits: int | None = 2) -> Cell:
        words = units.working.book.text(f"equation.{name}")
        return units.step(name, symbol, unit, value, equation=words, numbers=False, digits=digits)

    return state


def _merit(p: Values, name: Any, t_outlet: Values, h_1: Values, s_1: Values) -> Values:
    """The cooling COP at the gas cooler's pressure `p`, over the compressor's efficiency."""
    cooling = h_1 - fluid(name, "h", "p", p, "t", t_outlet)
    return cooling / (fluid(name, "h", "p", p, "s", s_1) - h_1)
