"""A one-stage heat pump or chiller: its cycle at one point, and a heating season."""

import numpy as np

from xlthermo.assignments._plant import for_engineers
from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.heat_pump._cycle import P_LEAST, P_MOST, Cycle, Machine, cycle, limits_of
from xlthermo.assignments.heat_pump._figures import draw, ph_chart, season_chart
from xlthermo.assignments.heat_pump._season import OF_REFRIGERANT, season, weather_inputs
from xlthermo.core.arguments import Choice, Number
from xlthermo.layout import Book, Cell, Page
from xlthermo.layout.inputs import is_number
from xlthermo.physics.fluids import fluid
from xlthermo.physics.fluids.names import built_in
from xlthermo.physics.fluids.refrigerants import refrigerants
from xlthermo.physics.shared.constants import ATMOSPHERE
from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO
from xlthermo.recording.expr import Values, where

_KELVIN = -ABSOLUTE_ZERO
_DIFFERENCE = Number("K", at_least=0, at_most=60)
_EFFICIENCY = Number("", at_least=0.1, at_most=1, hint="70 % is 0.7")
_P_GAS_COOLER = Number("MPa", at_least=0, at_most=20, hint="it is absolute")
#: °C. Above it, a compressor's oil begins to break down.
_T_DISCHARGE_SOUND = 120


class _Refrigerants(Choice):
    """It takes any name by which FLUID knows one of its options, such as R717 or propane."""

    def accept(self, name: str, value: object) -> str:
        found = built_in(value) if isinstance(value, str) and value.strip() else None
        return super().accept(name, found[0].name if found else value)


def declare(case: Case) -> None:
    book, page = case.book, case.front_page("page.cycle")
    figures, units = book.page("charts"), Units(case)
    bins, helper = book.page("page.season"), book.page("page.data", helper=True)
    helper.title("page.data")

    page.section("section.cycle")
    names = tuple(one.name for one in refrigerants())
    refrigerant = page.choice("refrigerant", _Refrigerants("", names), "R290")
    limits = limits_of(helper, refrigerant)
    t_evaporating = units.input(page, "t_evaporating", "t_{0}", OF_REFRIGERANT, (-5, 23))
    boils = (t_evaporating >= limits.coldest) & (t_evaporating <= limits.boiling)
    page.require(boils, "refusal.evaporating", low=limits.coldest, high=limits.boiling)
    t_condensing = units.input(page, "t_condensing", "t_{c}", OF_REFRIGERANT, (45, 113))
    page.require(t_condensing >= t_evaporating + 1, "refusal.lift")
    is_co2, condenses = refrigerant == "CO2", t_condensing <= limits.boiling
    page.require(is_co2 | condenses, "refusal.condensing", name=refrigerant, t=limits.boiling)
    superheat = units.input(page, "superheat", "Δt_{1}", _DIFFERENCE, (5, 9))
    page.require(t_evaporating + superheat < limits.hottest, "refusal.hot", t=limits.hottest)
    subcooling = units.input(page, "subcooling", "Δt_{3}", _DIFFERENCE, (3, 5.4))
    page.require(~condenses | (t_condensing - subcooling >= t_evaporating), "refusal.subcooling")
    efficiency = units.input(page, "efficiency", "η", _EFFICIENCY, 0.7, share=True)
    heat = units.input(page, "heat_output", "Q_{h}", Number("kW", above=0), (10, 36))
    p_given = units.input(page, "p_gas_cooler", "p_{g}", _P_GAS_COOLER, (0, 0))
    is_given = p_given > ATMOSPHERE + 1e-6  # 0 psig is one atmosphere
    page.require(~is_given | (is_co2 & (p_given >= P_LEAST)), "refusal.gas_cooler", p=P_LEAST)
    page.section("section.season")
    weather = weather_inputs(page, units)

    is_gas = helper.step("transcritical", "", "", (is_given | ~condenses) * 1, equation="") > 0
    machine = Machine(refrigerant, superheat, subcooling, efficiency, limits, is_gas)
    rated = cycle(helper, units, machine, t_evaporating, t_condensing, where(is_given, p_given, 0))
    found = _performance(units, machine, rated, heat)
    bins.title("page.season")
    bins.note("about.season")
    year = season(case, (bins, helper), units, machine, rated, heat, weather)

    page.section("results")
    cop, cooling, t_discharge = (found[x] for x in ("cop_heating", "cop_cooling", "t_discharge"))
    units.results(page, *found.values(), rated.p_low, rated.p_high, rated.p_best)
    page.results(_power(units, found["mass_flow"], rated), year.scop, year.heat, year.electricity)
    _verdicts(page, helper, units, machine, rated, t_discharge)
    page.verdict(year.always_runs, "good.bins", "bad.bins")

    figures.title("charts")
    draw(figures.sketch(rows=14), figures)
    says = book.say("says.cycle", name=refrigerant, ratio=np.round(found["pressure_ratio"], 2))
    figures.chart(ph_chart(helper, units, machine, rated, says), rows=22)
    bins.chart(season_chart(bins, units, year))
    share = np.round(100 * cop / found["cop_carnot"])
    book.conclude("concluded.cycle", name=refrigerant, cop=cop, cooling=cooling, share=share)
    book.conclude("concluded.season", heat=year.heat, used=year.electricity, scop=year.scop)
    _add_study(book, units)


def _performance(units: Units, machine: Machine, rated: Cycle, heat: Cell) -> dict[str, Cell]:
    """The steps that follow from the states, in the order of the results."""
    page, name, found = units.working, machine.refrigerant, dict[str, Cell]()
    *_, h_1, h_2, h_3 = rated

    def step(
        key: str, symbol: str, unit: str, value: Values, digits: int, told: bool = False
    ) -> Cell:
        words = {"equation": page.book.text(f"equation.{key}"), "numbers": False} if told else {}
        found[key] = units.step(key, symbol, unit, value, digits=digits, **words)
        return found[key]

    page.section("section.performance")
    step("cop_heating", "ε_{h}", "", (h_2 - h_3) / (h_2 - h_1), 3)
    step("cop_cooling", "ε_{0}", "", (h_1 - h_3) / (h_2 - h_1), 3)
    lift = rated.t_condensing - rated.t_evaporating
    step("cop_carnot", "ε*", "", (rated.t_condensing + _KELVIN) / lift, 3)
    is_known = h_2 <= fluid(name, "h", "p", rated.p_high, "t", machine.limits.hottest)
    t_discharge = where(is_known, fluid(name, "t", "p", rated.p_high, "h", h_2), "–")
    step("t_discharge", "t_{2}", "°C", t_discharge, 1, told=True)
    flow = step("mass_flow", "G", "kg/h", 3600 * heat / (h_2 - h_3), 1)
    volume = flow * fluid(name, "v", "p", rated.p_low, "h", h_1)
    step("volume_flow", "V_{1}", "m³/h", volume, 2, told=True)
    step("cooling_output", "Q_{0}", "kW", flow * (h_1 - h_3) / 3600, 2)
    step("pressure_ratio", "Π", "", rated.p_high / rated.p_low, 2)
    return found


def _power(units: Units, flow: Cell, rated: Cycle) -> Cell:
    """In kW in either system of units."""
    return units.working.step("power", "P", "kW", flow * (rated.h_2 - rated.h_1) / 3600, digits=2)


def _verdicts(
    page: Page, helper: Page, units: Units, machine: Machine, rated: Cycle, t_discharge: Cell
) -> None:
    text, name = page.book.text, machine.refrigerant
    page.check(rated.h_2 > rated.h_3, "good.states", "bad.states")
    limit = {"most": round(float(units.shown("°C", _T_DISCHARGE_SOUND))), "unit": units.words("°C")}
    is_sound = where(is_number(t_discharge), t_discharge <= _T_DISCHARGE_SOUND, False)
    page.verdict(is_sound, text("good.discharge", **limit), text("bad.discharge", **limit))
    dew = where(machine.is_transcritical, 0, fluid(name, "h", "p", rated.p_high, "x", 1))
    dew = helper.step("h_dew", "h″", "kJ/kg", dew, equation="")
    page.verdict(rated.h_2 >= dew, "good.dry", "bad.dry")
    is_inside = (rated.p_best > P_LEAST + 1e-3) & (rated.p_best < P_MOST - 1e-3)
    good = where(machine.is_transcritical, text("good.transcritical"), text("good.subcritical"))
    page.verdict(where(machine.is_transcritical, is_inside, True), good, "bad.transcritical")


def _add_study(book: Book, units: Units) -> None:
    """The COPs for evaporating and condensing temperatures round the user's."""
    from xlthermo.studies import Sweep  # slow to import

    step = units.default("K", (5, 10))
    low, high = (book.names[name].value for name in ("t_evaporating", "t_condensing"))
    over = [
        f"t_evaporating={low - 2 * step:g} to {low + 2 * step:g} step {step}",
        f"t_condensing={high - step:g} to {high + 2 * step:g} step {step}",
    ]
    book.studies.append(Sweep(over, ["cop_heating"]))


ASSIGNMENT = for_engineers(
    "heat-pump",
    declare,
    table="temperature bins: t_outdoor and hours; if known, load, t_evaporating, t_condensing",
    lambdas=("FLUID", "SEEK_MAX"),
)
