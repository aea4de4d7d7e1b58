"""The economic load at which a turbine set that follows a load curve burns least fuel."""

import numpy as np

from xlthermo.assignments import _schemes
from xlthermo.assignments.framework.case import Assignment, Case
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Book, Cell, Chart, Given, Line, Page, Sketch, optima
from xlthermo.layout.sketch import COLD, HOT
from xlthermo.layout.sweeps import Family, Steps, Sweep, evenly, marker, study_page
from xlthermo.physics import load_dispatch as physics
from xlthermo.physics.shared import works
from xlthermo.recording.expr import Span, Values, lookup, where

_FUEL = "kg/kWh"
_NOTATION = {
    "load_lowest": ("ν_{min}", "", 4),
    "heat_economic": ("w", "", 4),
    "exponent": ("c", "", 4),
    "time_above": ("τ_{e}", "", 4),
    "overload": ("z", "", 4),
    "slope": ("r", "", 4),
    "heat_best": ("w_{p}", "", 5),
    "overconsumption_best": ("δ", "", 5),
    "fuel_relative": ("b/b_{e}", "", 5),
    "fuel_best": ("b", _FUEL, 4),
    "load_best_fixed": ("ν′", "", 4),
    "heat_best_fixed": ("w_{p}′", "", 5),
    "load_consistent": ("ν″", "", 4),
    "time": ("τ", "", 3),
    "load": ("N", "", 4),
}
_SHARES = (0.1, 0.3, 0.5, 0.7, 0.9)


def declare(case: Case) -> None:
    page = case.front_page()
    book, text, cells = case.book, case.book.text, case.book.names
    sketch = page.sketch(rows=12)
    _inputs(case, page)
    mean, least, mu, idle = (
        cells[name] for name in ("load_mean", "load_min", "heat_rate_ratio", "heat_idle")
    )

    page.section("calculation")
    step = Steps(page, _NOTATION)
    lowest = step("load_lowest", physics.lowest_load(least, mu, idle))
    found = physics.dispatch_best_load(mean.value, least.value, mu.value, idle.value)
    load = page.changing("load_best", "ν", "", found, digits=4)
    physics.yearly_heat(load, mean, least, step("heat_economic", load * mu), idle, step)
    heat = step["heat_best"]
    excess = step("overconsumption_best", physics.excess_heat(heat, mean, mu))
    fuel = step("fuel_best", cells["fuel_economic"] * step("fuel_relative", 1 + excess))

    sweep = Sweep(study_page(book, "curves", printed=True), load, evenly(lowest, 1, 41), high=1)
    sweep.show(step["time_above"], step["overload"], step["slope"], heat, excess)
    sweep.show(step["fuel_relative"], fuel)
    best = optima.Optimum(load, lowest, 1, excess, "min", rivals=sweep[excess])
    optima.store(page, best)

    page.section("section.fixed")
    fixed = _fixed_heat(step, sweep)
    page.section("results")
    page.results(load, heat, excess, fuel, step["load_best_fixed"])
    best.verdict(page)
    numbers = {"load": np.round(load, 3), "excess": np.round(100 * excess, 2)}
    page.note("verdict.best", fuel=np.round(fuel, 4), **numbers)
    loads = {"fixed": np.round(step["load_best_fixed"], 3), "load": numbers["load"]}
    runs_away = (loads["fixed"] == 1) & (loads["load"] < 1)
    enumerated = where(
        runs_away, text("verdict.fixed", **loads), text("verdict.fixed_other", **loads)
    )
    page.note(enumerated)
    twin, consistent = cells["heat_idle_fixed"], step["load_consistent"]
    page.verdict(
        abs(twin - idle) < 1e-9, "verdict.same_idle", text("verdict.two_idles", wx=twin, x0=idle)
    )
    page.verdict(
        (consistent >= lowest) & (consistent <= 1),
        text("verdict.consistent", load=np.round(consistent, 3)),
        text("verdict.inconsistent", load=np.round(consistent, 3)),
    )

    lines = [Line("", sweep[load], fixed), marker(step["load_best_fixed"], step["heat_best_fixed"])]
    says = book.say("says.fixed", load=step["load_best_fixed"], heat=step["heat_best_fixed"])
    page.chart(
        best.chart("chart.excess", sweep),
        sweep.peak("chart.fuel", fuel, at=load, best=fuel, goal="min"),
    )
    page.chart(
        sweep.peak("chart.heat", heat, at=load, best=heat, goal="min"),
        Chart("chart.fixed", sweep.axis, Axis("heat_best"), lines, says=says),
    )
    points = study_page(book, "families")
    page.chart(_studies(points, sweep, excess), _characteristic(points))
    _draw(sketch, book)
    book.conclude("verdict.best", fuel=fuel, **numbers)
    book.conclude("concluded.year", share=np.round(100 * step["time_above"], 1), heat=heat)
    book.conclude(enumerated)


def _draw(sketch: Sketch, book: Book) -> None:
    """The unit, and beside it the year's load curve."""
    cells, y = book.names, 70
    sketch.arrow((15, y), (45, y), style="thin")
    sketch.label((28, y + 2), "b")
    sketch.box((45, y - 25), (95, y + 25), book.text("part.boiler"))
    sketch.arrow((70, y + 25), (70, y + 50), (125, y + 50), (125, y + 12), colour=HOT)
    sketch.label((97, y + 50), "Q")
    _schemes.machine(sketch, 125, y, cells["heat_rate_ratio"])
    _schemes.generator(sketch, 185, y, "N")

    mean, least = cells["load_mean"], cells["load_min"]
    economic = sketch.known(cells["load_best"], (1 + mean) / 2)
    sketch.fit((0, 0), (1, 1), (315, 22, 465, sketch.height - 14), to_scale=False)
    sketch.arrow((0, 0), (1.15, 0), style="thin")
    sketch.arrow((0, 0), (0, 1.1), style="thin")
    times = (np.sin(np.linspace(0, np.pi / 2, 15)) ** 2).round(3).tolist()
    curve = [(time, physics.rossander_load(time, mean, least)) for time in times]
    sketch.line(*curve, (1, 0), colour=COLD)
    sketch.line((0, mean), (1, mean), style="hairline")
    sketch.line((0, economic), (1, economic), style="dashed", colour=HOT)
    sketch.label((0, 1), "N = 1", side="left")
    sketch.label((0, mean), mean, side="left")
    sketch.label((1, economic), cells["load_best"], side="right", shift=(14, 0))
    sketch.label((1, least), least, side="right", shift=(0, -6))
    sketch.label((1, 0), "τ = 1", side="below")


def _inputs(case: Case, page: Page) -> None:
    loads = case.row("load_dispatch/loads", title="table.previous_digit")
    heat = case.row("load_dispatch/heat", title="table.last_digit")
    page.section("inputs")
    least = page.input("load_min", "m_{0}", physics.LOAD_MIN, loads["load_min"])
    mean = page.input("load_mean", "m", physics.LOAD_MEAN, loads["load_mean"])
    page.require(mean > least, "refusal.curve", mean=mean, least=least)
    mu = page.input("heat_rate_ratio", "μ", physics.HEAT_RATE_RATIO, loads["heat_rate_ratio"])
    idle = page.input("heat_idle", "x_{0}", physics.HEAT_IDLE, heat["heat_idle"])
    page.require(idle < mu, "refusal.idle", idle=idle, ratio=mu)
    page.input("fuel_economic", "b_{e}", Number(_FUEL, above=0), loads["fuel_economic"])
    given = heat.get("heat_idle_fixed", Given(idle, "origin.same_idle"))
    low = page.input("heat_idle_fixed", "w_{x}", physics.HEAT_IDLE, given)
    high = page.input(
        "heat_economic_fixed", "w_{e}", physics.HEAT_ECONOMIC, heat["heat_economic_fixed"]
    )
    page.require(high > low, "refusal.fixed", high=high, low=low)


def _fixed_heat(step: Steps, sweep: Sweep) -> Span:
    """The course's other way: the table's own heat inputs, and the best of the sweep's loads."""
    cells, loads = sweep.page.book.names, sweep[sweep.cell]
    economic, idle = cells["heat_economic_fixed"], cells["heat_idle_fixed"]
    heat = step["heat_best"].definition
    heats = sweep.each(heat, {step["heat_economic"]: economic, cells["heat_idle"]: idle})
    column = sweep.table.column("", "w_{p}′", "", heats, digits=5)
    step("load_best_fixed", lookup(step("heat_best_fixed", np.min(column)), column, loads))
    step("load_consistent", economic / cells["heat_rate_ratio"])
    return column


def _characteristic(page: Page) -> Chart:
    cells = page.book.names
    page.section("chart.characteristic")
    table = page.table(3)
    loads = table.column("load", "N", "", [0, cells["load_best"], 1], digits=4)
    heats = table.column("heat", "Q", "", [cells["heat_idle"], cells["heat_economic"], 1], digits=4)
    line = Line("", loads, heats, style="marked")
    says = page.book.say("says.characteristic", idle=heats[0], load=loads[1], heat=heats[1])
    axes = Axis("load", high=1), Axis("heat", high=1)
    return Chart("chart.characteristic", *axes, [line], says=says)


def _studies(points: Page, sweep: Sweep, excess: Cell) -> Chart:
    """How the load curve and the optimum follow m, m₀ and μ. Returns the load curve's chart."""
    book, years = points.book, []
    charts = study_page(book, "influences", printed=True)
    mean, least, mu = (book.names[name] for name in ("load_mean", "load_min", "heat_rate_ratio"))
    points.section("chart.load")
    time = points.input("time", "τ", Number("", at_least=0, at_most=1), 0.5)
    load = Steps(points, _NOTATION)("load", physics.rossander_load(time, mean, least))
    points.row += 1
    times = np.sin(np.linspace(0, np.pi / 2, 26)) ** 2  # closer at the ends, where it is steep
    year = Sweep(points, time, times.round(3).tolist(), high=1).show(load)
    studies: dict[Cell, list[Values]] = {
        mean: [least + (1 - least) * share for share in _SHARES],
        least: [least + (mean - least) * i / 5 for i in range(5)],
        mu: [mu + (1 - mu) * i / 5 for i in range(5)],
    }
    for parameter, values in studies.items():
        points.section(parameter.label)
        charts.section(parameter.label)
        family = Family(points, sweep, excess, parameter, values, "min")
        charts.chart(family.chart("chart.excess"), family.trend("chart.trend"))
        if parameter is not mu:
            points.row += 1
            curves = Family(points, year, load, parameter, values)
            years.append(curves.chart("chart.load", f"says.{parameter.name}", high=1))
    charts.section("chart.load")
    charts.chart(*years)
    return year.chart("chart.load", load, y=Axis("load", low=0, high=1))


ASSIGNMENT = Assignment(
    "load-dispatch", declare, shared_labels=("_plant_optimisation",), sources=(works.PLANTS,)
)
