"""The dryness limit, the effects of the inlet and of the condenser, and the T–s diagram."""

from dataclasses import dataclass

import numpy as np

from xlthermo.assignments.steam_cycle._working import ENTROPY, Working
from xlthermo.layout import Axis, Book, Cell, Chart, Line
from xlthermo.layout.charts import Side
from xlthermo.layout.sweeps import Family, Steps, Sweep, axis, evenly, study_page
from xlthermo.physics.steam_cycles import mixture
from xlthermo.physics.steam_cycles.saturation_table import P_HIGHEST, saturation
from xlthermo.recording.expr import Values, index, match, where

#: Each goal of the optimisation, with the step that it maximises.
GOALS = {"power": "power", "efficiency": "efficiency_best", "thermal": "efficiency_thermal"}

_NOTATION = {
    "x_driest": ("x_{2max}", "", 4),
    "limit_binds": ("b", "", 0),
    "row_allowed": ("j", "", 0),
    "row_beyond": ("k", "", 0),
    "limit_slope": ("a", "", 3),
}
_INLET_DRYNESS = (0.8, 0.85, 0.9, 0.95, 1)
_CORRECTIONS = 2
_GREY = "#999999"
_STATES: list[tuple[str, Side]] = [("5", "left"), ("1", "right"), ("2", "right"), ("3, 4", "below")]


@dataclass(frozen=True)
class Allowed:
    """The best cycle that respects the dryness limit; `point` counts only if there `exists` one."""

    exists: Values
    driest: Cell
    point: Sweep


def dryness_limit(book: Book, working: Working, sweep: Sweep) -> Allowed:
    """If the optimum is too wet, the pressure nearest to it at which the limit is met.

    It lies between the sweep's best allowed row and the next towards the optimum. The dryness is
    nearly linear in ln p, so the chord of those two rows finds it in a few corrections.
    """
    page, limit, p = study_page(book, "limit"), book.names["x_limit"], working.p
    x, eta = working.steps["x_exhaust"], working.steps["efficiency_best"]
    ps, xs = sweep[p], sweep[x]
    allowed = sweep.column(eta, sweep.each(where(x >= limit, eta, 0)), "allowed")

    step = Steps(page, _NOTATION)
    driest = step("x_driest", np.maximum(np.max(xs), x))
    binds = step("limit_binds", where((driest >= limit) & (x < limit), 1, 0))
    row = step("row_allowed", match(np.max(allowed), allowed))
    beyond = step("row_beyond", np.clip(row + where(p > index(ps, row), 1, -1), 1, len(ps)))
    chord = np.log(index(ps, beyond) / index(ps, row)) / (index(xs, beyond) - index(xs, row))
    slope = step("limit_slope", where(binds == 1, chord, 0))

    guess, dryness = where(binds == 1, index(ps, row), p), index(xs, row)
    for last in [False] * _CORRECTIONS + [True]:
        page.section("section.last" if last else "section.approximation")
        point = Sweep(page, p, [guess * np.exp(slope * (limit - dryness))])
        point.show(*working.cells("power" if last else "x_exhaust"))
        guess, dryness = point[p][0], point[x][0]
    return Allowed(driest >= limit, driest, point)


def influences(book: Book, working: Working, sweep: Sweep) -> None:
    """The three optima against the inlet's dryness, and the cycle over the variant's ranges."""
    charts, points = study_page(book, "influences", printed=True), study_page(book, "families")
    cells, step = book.names, working.steps
    families = {}
    for goal, name in GOALS.items():
        points.section(f"goal.{goal}")
        families[goal] = Family(points, sweep, step[name], cells["x_inlet"], _INLET_DRYNESS, "max")
    charts.section("x_inlet")
    lines = [
        Line(f"goal.{goal}", family.values, family.peaks[0], style="marked")
        for goal, family in families.items()
    ]
    says = book.say(
        "says.optima",
        **{goal: book.numerals.rough(each.peaks[0][-1]) for goal, each in families.items()},
    )
    axes = axis(cells["x_inlet"], high=1), axis(working.p)
    charts.chart(Chart("chart.optima", *axes, lines, says=says))
    for goal, family in families.items():
        moves = family.trend("").says
        # The thermal efficiency's steep start would press its curves into one.
        curves = family.chart(f"chart.{goal}", moves, start=12 if goal == "thermal" else 0)
        charts.chart(curves, family.trend(f"goal.{goal}", of_optimum=True))

    points.section("section.ranges")
    inlet = Sweep(points, cells["x_inlet"], evenly(cells["x_inlet_min"], 1, 6))
    points.row += 1
    pressures = evenly(cells["p_condenser_min"], cells["p_condenser_max"], 9)
    condenser = Sweep(points, cells["p_condenser"], pressures).show(*working.condenser.values())
    shown = [step[name] for name in ("x_isentropic", "x_exhaust", "power", "efficiency_best")]
    charts.section("section.ranges")
    charts.chart(
        inlet.show(*shown).chart("chart.inlet", shown[-1]),
        condenser.show(*shown).chart("chart.condenser", shown[-1]),
    )


def diagram(book: Book, working: Working) -> Chart:
    """The cycle of best efficiency under the saturation dome. The pump's warming does not show."""
    page, p, low = study_page(book, "diagram"), working.p, working.condenser
    condenser, boiler = book.names["p_condenser"], working.boiler
    page.section("line.heating")
    heating = Sweep(page, p, [condenser * (p / condenser) ** (i / 12) for i in range(13)])
    heating.show(*boiler.values())

    def line(name: str, entropies: list[Values], ts: list[Values]) -> tuple[Values, Values]:
        page.section(name)
        table = page.table(len(ts))
        return (
            table.column("entropy", "s", ENTROPY, entropies, digits=4),
            table.column("temperature", "t", "°C", ts, digits=2),
        )

    s_inlet, t_high, t_low = working.steps["s_inlet"], boiler["t"], low["t"]
    s_exhaust = mixture(low["s_liquid"], low["s_vapour"], working.steps["x_exhaust"])
    cycle = line(
        "line.cycle",
        [boiler["s_liquid"], s_inlet, s_exhaust, low["s_liquid"]],
        [t_high, t_high, t_low, t_low],
    )
    isentrope = line("line.isentrope", [s_inlet, s_inlet], [t_high, t_low])
    top = saturation(np.array([P_HIGHEST, 21.6, 22]))
    entropies = np.concatenate([top.s_liquid, top.s_vapour[::-1]]).round(4).tolist()
    cap = line("line.dome", entropies, np.concatenate([top.t, top.t[::-1]]).round(2).tolist())
    dome = working.table.values
    lines = [
        Line("line.dome", dome.s_liquid, dome.t, style="thin", colour=_GREY),
        Line("", dome.s_vapour, dome.t, style="thin", colour=_GREY),
        Line("", *cap, style="thin", colour=_GREY),
        Line("", heating[boiler["s_liquid"]], heating[boiler["t"]], colour=0),
        Line("line.cycle", *cycle, style="marked", colour=0, labels=_STATES),
        Line("line.isentrope", *isentrope, style="dashed", colour=1, labels=["", ("2s", "below")]),
    ]
    steps = working.steps
    says = book.say(
        "says.diagram", t1=t_high, t2=t_low, x=steps["x_exhaust"], xs=steps["x_isentropic"]
    )
    axes = Axis("entropy", ENTROPY, low=0, high=10), Axis("temperature", "°C", low=-50, high=400)
    return Chart("chart.diagram", *axes, lines, says=says)
