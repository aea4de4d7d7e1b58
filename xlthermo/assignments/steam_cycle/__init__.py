"""A turbine plant on saturated steam: the pressures of most power and of best efficiency."""

import numpy as np

from xlthermo.assignments import _schemes
from xlthermo.assignments.framework.case import Assignment, Case
from xlthermo.assignments.steam_cycle import _studies, _working
from xlthermo.assignments.steam_cycle._studies import GOALS
from xlthermo.layout import Axis, Book, Cell, Line, Page, Sketch, optima
from xlthermo.layout.notation import looked_up
from xlthermo.layout.sketch import COLD, HOT
from xlthermo.layout.sweeps import Steps, Sweep, evenly, marker, study_page
from xlthermo.physics.shared import works
from xlthermo.physics.steam_cycles import wet_steam_best_pressure
from xlthermo.recording.expr import where

_NOTATION = {
    "power_best": ("N_{max}", "MW", 2),
    "x_exhaust_power": ("x_{2N}", "", 4),
    "efficiency_thermal_best": ("η_{th,max}", "", 5),
    "x_exhaust_thermal": ("x_{2th}", "", 4),
    "objective": ("Ω", "", 6),
    "p_best_allowed": ("p_{a}", "MPa", 3),
    "efficiency_allowed": ("η_{a}", "", 5),
    "power_allowed": ("N_{a}", "MW", 2),
}
#: The add-in's IF97 has a small step at 16.53 MPa, which a shorter trial would take for a slope.
_TRIAL_STEP = 0.01
_NOT_APPLICABLE = "–"


def declare(case: Case) -> None:
    page = case.front_page()
    book, cells = case.book, case.book.names
    sketch = page.sketch(rows=13)
    _working.inputs(case, page)
    plant = cells["p_condenser"], cells["x_inlet"], cells["eta_turbine"], cells["eta_pump"]
    low, high = cells["p_min"], cells["p_max"]
    found = {goal: book.value(wet_steam_best_pressure(*plant, goal, low, high)) for goal in GOALS}
    working = _working.declare(page, found["efficiency"])
    p, at_best = working.p, working.steps
    eta, x = at_best["efficiency_best"], at_best["x_exhaust"]

    sweep = Sweep(study_page(book, "curves"), p, evenly(low, high, 37)).show(*working.cells())
    page.guard(x.row, [np.max(sweep[x]) <= 1, np.min(sweep[at_best["heat"]]) > 0])

    page.section("section.others")
    step = Steps(page, _NOTATION)
    p_power = page.changing("p_best_power", "p_{N}", "MPa", found["power"], digits=3)
    p_thermal = page.changing("p_best_thermal", "p_{th}", "MPa", found["thermal"], digits=3)
    names = [f"goal.{goal}" for goal in GOALS]
    points = Sweep(study_page(book, "optima"), p, [p_power, p, p_thermal], names=names)
    points.show(*working.cells())
    power = step("power_best", points[at_best["power"]][0])
    x_power = step("x_exhaust_power", points[x][0])
    thermal = step("efficiency_thermal_best", points[at_best["efficiency_thermal"]][2])
    x_thermal = step("x_exhaust_thermal", points[x][2])
    for cell, name, at in (
        (power, "power", p_power),
        (x_power, "x_exhaust", p_power),
        (thermal, "efficiency_thermal", p_thermal),
        (x_thermal, "x_exhaust", p_thermal),
    ):
        page.show_as(cell, looked_up(cell, book.text.flat(at_best[name].symbol), at))
    best = [
        optima.Optimum(
            variable, low, high, objective, working=[p, *working.cells(name)], step=_TRIAL_STEP
        )
        for variable, objective, name in zip(
            (p_power, p, p_thermal), (power, eta, thermal), GOALS.values(), strict=True
        )
    ]
    # MW per kg/s is of the size of an efficiency.
    optima.store(page, *best, joint=step("objective", power / cells["mass_flow"] + eta + thermal))

    page.section("section.allowed")
    allowed = _studies.dryness_limit(book, working, sweep)
    within = [
        step(name, where(allowed.exists, allowed.point[cell][0], _NOT_APPLICABLE))
        for name, cell in (
            ("p_best_allowed", p),
            ("efficiency_allowed", eta),
            ("power_allowed", at_best["power"]),
        )
    ]

    page.section("results")
    page.results(p_power, power, x_power, p, eta, x, p_thermal, thermal, x_thermal, *within)
    for optimum in best:
        optimum.verdict(page)
    _verdicts(page, dict(zip(GOALS, (x_power, x, x_thermal), strict=True)), allowed)
    _charts(page, sweep, points, at_best)
    _studies.influences(book, working, sweep)
    page.chart(_studies.diagram(book, working), rows=17)
    _draw(sketch, book)
    book.conclude("concluded.power", p=p_power, n=power, x=x_power)
    book.conclude("concluded.efficiency", p=p, eta=eta, x=x, p_th=p_thermal, eta_th=thermal)
    limited = book.say(
        "concluded.allowed", limit=cells["x_limit"], p=within[0], eta=within[1], n=within[2]
    )
    book.conclude(
        where(allowed.exists, limited, book.say("concluded.none", limit=cells["x_limit"]))
    )


def _draw(sketch: Sketch, book: Book) -> None:
    cells, text = book.names, book.text
    sketch.box((80, 70), (140, 125), text("part.boiler"))
    sketch.arrow((40, 97), (80, 97), style="thin")
    sketch.label((58, 99), cells["heat"])
    _schemes.machine(sketch, 270, 112, cells["eta_turbine"])
    _schemes.generator(sketch, 330, 112, cells["power"])
    sketch.circle((330, 45), 17)
    sketch.line((362, 53), (322, 53), (332, 45), (322, 37), (362, 37), style="thin", colour=COLD)
    sketch.label((362, 45), text("part.condenser"), side="right")
    _schemes.pump(sketch, 210, 16)
    sketch.label((210, 27), cells["eta_pump"])
    sketch.arrow((110, 125), (110, 148), (270, 148), (270, 124), colour=HOT)
    sketch.arrow((330, 86), (330, 62), colour=HOT)
    sketch.arrow((330, 28), (330, 16), (221, 16), colour=COLD)
    sketch.arrow((199, 16), (110, 16), (110, 70), colour=COLD)
    sketch.label((190, 148), "1: p_{1}", cells["x_inlet"], cells["mass_flow"], side="below")
    sketch.label((330, 72), "2: p_{2}", cells["x_exhaust"], side="left")
    sketch.label((270, 16), "3")
    sketch.label((150, 16), "4")


def _verdicts(page: Page, exhausts: dict[str, Cell], allowed: _studies.Allowed) -> None:
    text, cells = page.book.text, page.book.names
    limit = cells["x_limit"]
    for goal, x in exhausts.items():
        fields = {"goal": text(f"goal.{goal}"), "x": np.round(x, 3), "limit": limit}
        page.verdict(x >= limit, text("verdict.dry", **fields), text("verdict.wet", **fields))
    p, eta = (allowed.point[cells[name]][0] for name in ("p_best_efficiency", "efficiency_best"))
    page.verdict(
        allowed.exists,
        text("verdict.allowed", p=np.round(p, 3), eta=np.round(eta, 4)),
        text("verdict.none", x=np.round(allowed.driest, 3)),
    )
    condenser, low, high = (cells[f"p_condenser{end}"] for end in ("", "_min", "_max"))
    fields = {"p": 1000 * condenser, "low": 1000 * low, "high": 1000 * high}
    page.verdict(
        (condenser >= low) & (condenser <= high),
        text("verdict.in_range", **fields),
        text("verdict.out_of_range", **fields),
    )


def _charts(page: Page, sweep: Sweep, points: Sweep, step: Steps) -> None:
    cells, ps = page.book.names, sweep[sweep.cell]
    eta, thermal, x = step["efficiency_best"], step["efficiency_thermal"], step["x_exhaust"]
    page.chart(
        sweep.peak(
            "chart.power",
            step["power"],
            step["power_turbine"],
            y=Axis("axis.power", "MW"),
            at=cells["p_best_power"],
            best=cells["power_best"],
            goal="max",
        ),
        sweep.chart("chart.pump", step["power_pump"]),
    )
    page.chart(
        sweep.peak("chart.efficiency", eta, at=sweep.cell, best=eta, goal="max"),
        sweep.peak(
            "chart.thermal",
            thermal,
            at=cells["p_best_thermal"],
            best=cells["efficiency_thermal_best"],
            goal="max",
        ),
    )
    limits = sweep.column(cells["x_limit"], [cells["x_limit"]] * len(ps))
    more = [Line("x_limit", ps, limits, style="dashed"), marker(points[sweep.cell], points[x])]
    says = page.book.say("says.dryness", a=sweep[x][0], b=sweep[x][-1], limit=cells["x_limit"])
    page.chart(sweep.chart("chart.dryness", x, y=Axis("x_exhaust", high=1), more=more, says=says))


ASSIGNMENT = Assignment(
    "steam-cycle",
    declare,
    shared_labels=("_plant_optimisation",),
    sources=(works.PLANTS, works.IAPWS_IF97),
)
