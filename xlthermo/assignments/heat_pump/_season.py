"""A heating season: the cycle again in each bin of outdoor temperature."""

import operator
from typing import Any, NamedTuple

import numpy as np

from xlthermo import data
from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.heat_pump._cycle import (
    Cycle,
    Machine,
    at_suction,
    before_valve,
    can_compress,
)
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError
from xlthermo.layout import Cell, Page
from xlthermo.physics.fluids import fluid
from xlthermo.recording.expr import Span, Values, where

MOST_BINS = 100
OUTDOORS = Number("°C", at_least=-70, at_most=60)
OF_REFRIGERANT = Number("°C", at_least=-100, at_most=140)

_YEAR = 8784  # hours
#: K. In mild weather the pressures stay this far apart, so that the valve can feed the evaporator.
_LEAST_LIFT = 10
#: Each column's symbol and SI range. A table needs the first two.
_COLUMNS = {
    "t_outdoor": ("t_{a}", OUTDOORS),
    "hours": ("τ", Number("h", at_least=0, at_most=_YEAR)),
    "load": ("Q", Number("kW", at_least=0)),
    "t_evaporating": ("t_{0}", OF_REFRIGERANT),
    "t_condensing": ("t_{c}", OF_REFRIGERANT),
}
_NEEDED = ("t_outdoor", "hours")


class Weather(NamedTuple):
    """How the load and the cycle's temperatures follow the outdoor temperature."""

    t_rated: Cell
    t_no_load: Cell
    source_slope: Cell
    curve_slope: Cell


class Season(NamedTuple):
    """The totals, and for a chart each bin's outdoor temperature as it is shown and its COP."""

    scop: Cell
    heat: Cell
    electricity: Cell
    always_runs: Values
    t_outdoor: Span
    cops: Span


def weather_inputs(page: Page, units: Units) -> Weather:
    """They go on `page`."""
    t_rated = units.input(page, "t_outdoor", "t_{r}", OUTDOORS, (2, 35))
    t_no_load = units.input(page, "t_no_load", "t_{n}", OUTDOORS, (16, 60))
    page.require(t_no_load > t_rated, "refusal.no_load")
    source = units.input(page, "source_slope", "a", Number("", at_least=0, at_most=1), 1)
    curve = units.input(page, "curve_slope", "b", Number("", at_least=0, at_most=3), 0)
    return Weather(t_rated, t_no_load, source, curve)


def season(
    case: Case,
    pages: tuple[Page, Page],
    units: Units,
    machine: Machine,
    rated: Cycle,
    heat: Cell,
    weather: Weather,
) -> Season:
    """The table of bins on the first of `pages`; its states are on the second, a helper."""
    (page, helper), rows = pages, _rows(case, units)
    page.section("section.bins")
    table = page.table(len(rows), numbered=True, wrap=False)

    def column(name: str, defaults: list[Values]) -> list[Values]:
        """A column in SI units: the table's own values, and else the SI `defaults`."""
        symbol, kind = _COLUMNS[name]
        shown = [
            units.shown(kind.unit, default) if row.get(name) is None else row[name]
            for row, default in zip(rows, defaults, strict=True)
        ]
        label, span = f"column.{name}", 2 if name.startswith("t_") else 1
        if any(row.get(name) is not None for row in rows):
            cells = table.inputs(name, symbol, units.kind(kind), shown, label=label, span=span)
        else:
            cells = table.column(label, symbol, units.name(kind.unit), shown, digits=1, span=span)
        columns[name] = cells
        return [units.si(kind.unit, cell) for cell in cells]

    columns: dict[str, Span] = {}
    outdoors, hours = (column(name, [None] * len(rows)) for name in _NEEDED)
    width = weather.t_no_load - weather.t_rated
    loads = column("load", [heat * np.maximum(weather.t_no_load - t, 0) / width for t in outdoors])
    warmer = [t - weather.t_rated for t in outdoors]
    sources = [rated.t_evaporating + weather.source_slope * dt for dt in warmer]
    sinks = [rated.t_condensing - weather.curve_slope * dt for dt in warmer]
    found, runs = _cops(
        helper, machine, rated, column("t_evaporating", sources), column("t_condensing", sinks)
    )
    cops = table.column("column.cop", "ε", "", found, digits=2, name="cop")
    heats = table.column("column.heat", "", "kWh", map(operator.mul, loads, hours), digits=0)
    drawn = table.column(
        "column.electricity", "", "kWh", map(operator.truediv, heats, cops), digits=0
    )
    total = np.sum(columns["hours"])
    page.require(total <= _YEAR, "refusal.hours", hours=total)

    page.section("section.totals")
    given = page.step("heat_season", "Q_{y}", "kWh", np.sum(heats), equation="", digits=0)
    page.require(given > 0, "refusal.idle")
    used = page.step("electricity_season", "W_{y}", "kWh", np.sum(drawn), equation="", digits=0)
    scop = page.step("scop", "ε_{y}", "", given / used, digits=3)
    return Season(scop, given, used, np.min(runs) > 0, columns["t_outdoor"], cops)


def _cops(
    helper: Page, machine: Machine, rated: Cycle, sources: list[Values], sinks: list[Values]
) -> tuple[list[Values], Span]:
    """Each bin's heating COP, and 1 or 0 for whether the cycle can run there.

    Where it cannot, the states are those of the rated cycle, so that no cell holds an error, and
    the heat is counted as electric.
    """
    name, limits, is_gas = machine.refrigerant, machine.limits, machine.is_transcritical
    helper.section("section.bins")
    table = helper.table(len(sources), numbered=True)

    def column(symbol: str, unit: str, formula: Any, *others: Any) -> Span:
        return table.column("", symbol, unit, list(map(formula, *others)))

    lift = np.minimum(_LEAST_LIFT, rated.t_condensing - rated.t_evaporating)
    t_c = column("t_{c}", "°C", lambda t: t, sinks)
    t_0 = column("t_{0}", "°C", lambda t, t_c: np.minimum(t, t_c - lift), sources, t_c)
    boils = column(
        "",
        "",
        lambda t_0, t_c: (
            (
                (np.minimum(t_0, t_c - machine.subcooling) >= limits.coldest)
                & (where(is_gas, t_0, t_c) <= limits.boiling)
                & (t_0 + machine.superheat <= limits.hottest)
            )
            * 1
        ),
        t_0,
        t_c,
    )
    t_0 = column("t_{0}", "°C", lambda ok, t: where(ok > 0, t, rated.t_evaporating), boils, t_0)
    t_c = column("t_{c}", "°C", lambda ok, t: where(ok > 0, t, rated.t_condensing), boils, t_c)
    p_0 = column("p_{0}", "MPa", lambda t: fluid(name, "p", "t", t, "x", 1), t_0)
    p_c = column(
        "p_{c}", "MPa", lambda t: where(is_gas, rated.p_high, fluid(name, "p", "t", t, "x", 0)), t_c
    )
    h_1 = column("h_{1}", "kJ/kg", lambda p, t: at_suction(machine, "h", p, t), p_0, t_0)
    s_1 = column("s_{1}", "kJ/(kg·K)", lambda p, t: at_suction(machine, "s", p, t), p_0, t_0)
    h_3 = column("h_{3}", "kJ/kg", lambda p, t: before_valve(machine, p, t), p_c, t_c)

    def can_run(boils: Cell, p: Cell, s: Cell, h_1: Cell, h_3: Cell) -> Values:
        return boils * (can_compress(machine, p, s) & (h_1 > h_3))

    def cop(runs: Cell, p: Cell, s: Cell, h_1: Cell, h_3: Cell) -> Values:
        work = (fluid(name, "h", "p", p, "s", s) - h_1) / machine.efficiency
        return where(runs > 0, 1 + (h_1 - h_3) / work, 1)

    runs = column("", "", can_run, boils, p_c, s_1, h_1, h_3)
    return list(column("ε", "", cop, runs, p_c, s_1, h_1, h_3)), runs


def _rows(case: Case, units: Units) -> list[dict[str, Any]]:
    """The user's bins or the example's, in the units that are shown."""
    path, text = case.user_table(), case.book.text
    if not path:
        return [
            {**row, "t_outdoor": round(float(units.shown("°C", row["t_outdoor"])), 1)}
            for row in data.load("heat_pump/bins").rows
        ]

    from xlthermo.tables import Column  # slow to import

    def column(name: str, kind: Number) -> Column:
        also = [word for words in text.spellings(f"also.{name}") for word in words.split("; ")]
        aliases = [*text.spellings(f"column.{name}"), *also]
        return Column(name, units.kind(kind), aliases=aliases, required=name in _NEEDED)

    records = case.read_table(path, [column(name, kind) for name, (_, kind) in _COLUMNS.items()])
    if len(records) > MOST_BINS:
        raise InputError(f"{path.name} has {len(records)} bins; a workbook takes {MOST_BINS}")
    return sorted(map(dict, records), key=lambda row: row["t_outdoor"])
