"""The inputs, the saturation table, and the cycle worked out at one pressure."""

from dataclasses import dataclass

from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Given, Page
from xlthermo.layout.notation import as_number, looked_up
from xlthermo.layout.sweeps import Steps, study_page
from xlthermo.physics import steam_cycles as physics
from xlthermo.physics.shared.plants import efficiency
from xlthermo.physics.steam_cycles.saturation_table import (
    Saturation,
    SaturationTable,
    saturation,
    saturation_table,
)
from xlthermo.recording.expr import Span, Values, sheet_form

ENTHALPY, ENTROPY = "kJ/kg", "kJ/(kg·K)"
_PROPERTIES = {
    "t": ("t", "°C", 2),
    "h_liquid": ("h′", ENTHALPY, 2),
    "h_vapour": ("h″", ENTHALPY, 2),
    "s_liquid": ("s′", ENTROPY, 4),
    "s_vapour": ("s″", ENTROPY, 4),
}
_LOOKUP = {"row": ("i", "", 0), "width": ("w", "", 4), "share": ("u", "", 4)}
_NOTATION = {
    "h_inlet": ("h_{1}", ENTHALPY, 2),
    "s_inlet": ("s_{1}", ENTROPY, 4),
    "x_isentropic": ("x_{2s}", "", 4),
    "work_isentropic": ("l_{ts}", ENTHALPY, 2),
    "work_turbine": ("l_{t}", ENTHALPY, 2),
    "h_exhaust": ("h_{2}", ENTHALPY, 2),
    "x_exhaust": ("x_{2}", "", 4),
    "work_pump_isentropic": ("l_{ps}", ENTHALPY, 2),
    "work_pump": ("l_{p}", ENTHALPY, 2),
    "work": ("l", ENTHALPY, 2),
    "heat": ("q_{1}", ENTHALPY, 2),
    "efficiency_thermal": ("η_{th}", "", 5),
    "efficiency_best": ("η", "", 5),
    "power_turbine": ("N_{t}", "MW", 2),
    "power_pump": ("N_{p}", "MW", 2),
    "power": ("N", "MW", 2),
}


@dataclass(frozen=True)
class Working:
    """The cycle at the pressure `p`. A state's cells are keyed by `Saturation`'s fields."""

    p: Cell
    table: SaturationTable
    condenser: dict[str, Cell]
    boiler: dict[str, Cell]
    steps: Steps

    def cells(self, last: str = "power") -> list[Cell]:
        """The steps that follow from `p`, up to the one named `last`."""
        names = list(self.steps.cells)
        return [*self.boiler.values(), *(self.steps[n] for n in names[: names.index(last) + 1])]


def inputs(case: Case, page: Page) -> None:
    ranges = case.row("steam_cycle/ranges", title="table.previous_digit")
    machines = case.row("steam_cycle/machines", title="table.last_digit")
    page.section("inputs")
    page.input("x_inlet", "x_{1}", physics.X_INLET, ranges["x_inlet"])
    condenser = page.input("p_condenser", "p_{2}", physics.pressure(), machines["p_condenser"])
    page.input("eta_turbine", "η_{t}", efficiency(), machines["eta_turbine"])
    page.input("eta_pump", "η_{p}", efficiency(), machines["eta_pump"])
    page.input("mass_flow", "D", Number("kg/s", above=0), machines["mass_flow"])
    page.input("x_limit", "x_{lim}", physics.X_LIMIT, Given(0.85, "origin.course"))

    def pressure(name: str, symbol: str, above: Cell | None = None) -> Cell:
        cell = page.input(name, symbol, physics.pressure(), ranges[name])
        if above is not None:
            names = {"name": name, "other": above.name}
            page.require(cell > above, "refusal.order", value=cell, limit=above, **names)
        return cell

    lowest = pressure("p_min", "p_{min}", condenser)
    pressure("p_max", "p_{max}", lowest)
    highest = pressure("p_condenser_max", "p_{2max}", pressure("p_condenser_min", "p_{2min}"))
    names = {"name": "p_min", "other": "p_condenser_max"}
    page.require(lowest > highest, "refusal.order", value=lowest, limit=highest, **names)
    page.input("x_inlet_min", "x_{1min}", physics.X_INLET, ranges["x_inlet_min"])


def declare(page: Page, pressure: float) -> Working:
    """The numbered steps, with the changing cell `p_best_efficiency` at `pressure`."""
    cells, lookups = page.book.names, study_page(page.book, "saturation", last=True)
    table = _table(lookups)
    lookups.row += 1
    page.section("section.condenser")
    condenser = _state(page, lookups, table, cells["p_condenser"], "condenser", 2)
    page.section("section.efficiency")
    p = page.changing("p_best_efficiency", "p_{1}", "MPa", pressure, digits=3)
    boiler = _state(page, lookups, table, p, "boiler", 1)

    step = Steps(page, _NOTATION)
    plant = physics.Plant(
        cells["p_condenser"],
        cells["x_inlet"],
        cells["eta_turbine"],
        cells["eta_pump"],
        _properties(condenser),
    )
    plant.run(p, _properties(boiler), step)
    rise = p - cells["p_condenser"]
    pump = step["work_pump_isentropic"]
    page.show_as(pump, 1000 * as_number(pump / (1000 * rise)) * rise)
    turbine = step("power_turbine", cells["mass_flow"] * step["work_turbine"] / 1000)
    step("power", turbine - step("power_pump", cells["mass_flow"] * step["work_pump"] / 1000))
    return Working(p, table, condenser, boiler, step)


def _properties(state: dict[str, Cell]) -> Saturation:
    return Saturation(*(state[name] for name in Saturation._fields))


def _state(
    page: Page, lookups: Page, table: SaturationTable, p: Cell, place: str, point: int
) -> dict[str, Cell]:
    """The saturation properties at `p`: from the add-in, or from the table on `lookups`."""
    state: dict[str, Cell] = {}

    def step(name: str, value: Values) -> Cell:
        symbol, unit, digits = (_LOOKUP | _PROPERTIES)[name]
        key = f"equation.{name}" if name in _LOOKUP else "origin.interpolated"
        equation = None if page.book.addin else page.book.text(key)
        state[name] = (lookups if name in _LOOKUP else page).step(
            f"{name}_{place}",
            f"{symbol}_{{{point}}}",
            unit,
            value,
            equation=equation,
            numbers=None if page.book.addin else looked_up(value, symbol, p),
            digits=digits,
            label=f"state.{name}",
        )
        return state[name]

    values = saturation(p)
    if not page.book.addin:
        values = Saturation(*map(sheet_form, values, table.at(p, step)))
    for name, value in values._asdict().items():
        step(name, value)
    return state


def _table(page: Page) -> SaturationTable:
    numbers = saturation_table()
    table = page.table(len(numbers.pressures), numbered=True)
    pressures = table.column("pressure", "p", "MPa", numbers.pressures.tolist())

    def columns(source: Saturation, *, slopes: bool) -> Saturation:
        spans: list[Span] = []
        for (name, (symbol, unit, digits)), values in zip(_PROPERTIES.items(), source, strict=True):
            label, shown = ("slope", f"d{symbol}/d ln p") if slopes else (f"state.{name}", symbol)
            spans.append(table.column(label, shown, unit, values.tolist(), digits=digits))
        return Saturation(*spans)

    return SaturationTable(
        pressures, columns(numbers.values, slopes=False), columns(numbers.slopes, slopes=True)
    )
