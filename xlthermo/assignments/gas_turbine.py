"""A regenerative gas turbine: the pressure ratios of best efficiency and of most power."""

import math

import numpy as np

from xlthermo.assignments import _schemes
from xlthermo.assignments.framework.case import Assignment, Case
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Book, Cell, Chart, Given, Line, Page, Sketch, optima
from xlthermo.layout.charts import Side
from xlthermo.layout.notation import as_number
from xlthermo.layout.sketch import COLD, HOT
from xlthermo.layout.sweeps import Family, Steps, Sweep, evenly, study_page
from xlthermo.physics import gas_turbines as physics
from xlthermo.physics.shared import works
from xlthermo.physics.shared.plants import efficiency
from xlthermo.physics.shared.quantities import temperature
from xlthermo.recording.evaluate import what_if
from xlthermo.recording.expr import Values, where

_NOTATION = {
    "t_inlet_kelvin": ("T_{1}", "K", 2),
    "t_turbine_kelvin": ("T_{3}", "K", 2),
    "ratio_limit": ("φ_{r}", "", 3),
    "ratio_idle": ("φ_{0}", "", 3),
    "ratio_max": ("φ_{max}", "", 3),
    "p_best_efficiency": ("p_{2}", "MPa", 4),
    "isentropic_rise": ("x", "", 4),
    "t_compressed": ("T_{2}", "K", 1),
    "t_exhaust": ("T_{4}", "K", 1),
    "work_turbine": ("l_{t}", "kJ/kg", 2),
    "work_compressor": ("l_{c}", "kJ/kg", 2),
    "work": ("l", "kJ/kg", 2),
    "t_preheated": ("T_{5}", "K", 1),
    "heat": ("q_{1}", "kJ/kg", 2),
    "efficiency_best": ("η", "", 5),
    "power": ("N", "kW", 1),
    "efficiency_thermal": ("η_{th}", "", 5),
    "efficiency_simple": ("η′", "", 5),
    "regeneration_gain": ("E", "", "0.0%"),
    "p_best_work": ("p_{2N}", "MPa", 4),
    "work_best": ("l_{N}", "kJ/kg", 2),
    "power_best": ("N_{max}", "kW", 1),
    "efficiency_at_best_work": ("η_{N}", "", 5),
    "objective": ("Ω", "", 6),
}
#: The course's step of the pressure, MPa, and the most steps that any of its variants takes.
_PRESSURE_STEP, _MOST_STEPS = 0.05, 45
#: The state at which each process of the diagram starts, and the side for its number.
_STATES: tuple[tuple[str, Side], ...] = (
    ("1", "below"),
    ("2", "left"),
    ("5", "above"),
    ("3", "above"),
    ("4", "right"),
    ("6", "below"),
)


def declare(case: Case) -> None:
    page = case.front_page()
    book, text, cells = case.book, case.book.text, case.book.names
    sketch = page.sketch(rows=13)
    _inputs(case, page)
    plant = cells["t_inlet"], cells["t_turbine"], cells["eta_turbine"], cells["eta_compressor"]
    regeneration, k, cp = cells["regeneration"], cells["adiabatic_index"], cells["cp"]

    page.section("section.limits")
    step = Steps(page, _NOTATION)
    t1 = step("t_inlet_kelvin", plant[0] + physics.KELVIN)
    t3 = step("t_turbine_kelvin", plant[1] + physics.KELVIN)
    machine = physics.Machine(t1, t3, plant[2], plant[3], k)
    limit = step("ratio_limit", machine.ratio_limit())
    idle = step("ratio_idle", machine.ratio_idle())
    highest = step("ratio_max", physics.highest_ratio(limit, idle, regeneration))
    page.guard(highest.row, [highest > physics.LEAST_RATIO])

    def best_ratio(goal: str, symbol: str) -> Cell:
        page.section(f"section.{goal}")
        found = physics.gas_turbine_best_ratio(*plant, regeneration, goal, k)
        ratio = page.changing(f"ratio_best_{goal}", symbol, "", book.value(found), digits=3)
        step(f"p_best_{goal}", ratio * cells["p_inlet"])
        return ratio

    ratio = best_ratio("efficiency", "φ")
    machine.efficiency(ratio, regeneration, cp, step)
    eta = step["efficiency_best"]
    power = step("power", cells["mass_flow"] * step["work"])
    perfect = machine._replace(eta_turbine=1, eta_compressor=1)
    usable = where(ratio <= perfect.ratio_limit(), regeneration, 0)
    thermal = step("efficiency_thermal", perfect.efficiency(ratio, usable))
    page.show_as(thermal, perfect.efficiency(ratio, usable, cp, _by_temperatures))
    simple = step("efficiency_simple", what_if(eta, {regeneration: 0}))
    page.show_as(simple, step["work"] / (cp * (t3 - step["t_compressed"])))
    gain = step("regeneration_gain", (eta - simple) / simple)

    ratio_work = best_ratio("work", "φ_{N}")
    work = step("work_best", what_if(step["work"], {ratio: ratio_work}))
    most_power = step("power_best", cells["mass_flow"] * work)
    page.show_as(work, machine.work(machine.outlets(ratio_work, _by_temperatures), cp))
    there = step("efficiency_at_best_work", what_if(eta, {ratio: ratio_work}))
    page.show_as(there, machine.efficiency(ratio_work, regeneration, cp, _by_temperatures))
    both = [
        optima.Optimum(ratio, physics.LEAST_RATIO, highest, eta),
        optima.Optimum(ratio_work, physics.LEAST_RATIO, highest, work),
    ]
    optima.store(page, *both, joint=step("objective", eta + work / (cp * t1)))

    page.section("results")
    page.results(ratio, step["p_best_efficiency"], eta, power, simple, gain)
    page.results(ratio_work, step["p_best_work"], work, most_power, step["efficiency_at_best_work"])
    for optimum in both:
        optimum.verdict(page)
    shares = {"simple": np.round(simple, 4), "best": np.round(eta, 4)}
    helps = text("verdict.gain", ratio=np.round(ratio, 3), gain=np.round(100 * gain, 1), **shares)
    words = where(regeneration > 0, helps, text("verdict.simple"))
    is_of_use = (regeneration == 0) | ~both[0].on_high
    page.verdict(is_of_use, words, "verdict.weak")

    curves = study_page(book, "curves")
    sweep = _sweep(curves, ratio, evenly(physics.LEAST_RATIO, highest, 41), step)
    page.chart(
        both[0].chart("chart.efficiency", sweep),
        sweep.peak("chart.power", power, at=ratio_work, best=most_power, goal="max"),
    )
    page.chart(_diagram(book, step), rows=17)
    _families(case, step)
    _draw(sketch, book)
    book.conclude(
        "concluded.efficiency", ratio=ratio, p=step["p_best_efficiency"], eta=eta, n=power
    )
    book.conclude(where(is_of_use, words, text("verdict.no_gain")))
    at_most = {"p": step["p_best_work"], "eta": step["efficiency_at_best_work"], "n": most_power}
    book.conclude("concluded.power", ratio=ratio_work, **at_most)


def _by_temperatures(name: str, value: Values) -> Values:
    """A cycle that is worked out again shows its temperatures, and not how each comes about."""
    return as_number(value) if name.startswith("t_") else value


def _draw(sketch: Sketch, book: Book) -> None:
    cells, shaft = book.names, 50
    _schemes.machine(sketch, 90, shaft, cells["eta_compressor"], widens=False)
    _schemes.machine(sketch, 320, shaft, cells["eta_turbine"])
    sketch.line((150, shaft), (320, shaft))
    _schemes.generator(sketch, 380, shaft, cells["power"])
    sketch.box((165, 105), (225, 155))
    sketch.label((195, 105), book.text("part.regenerator", sigma="σ"), side="below", shift=(6, 0))
    sketch.box((260, 106), (300, 130), cells["heat"])
    sketch.label((280, 106), book.text("part.combustor"), side="below")
    sketch.arrow((45, 24), (90, 24), colour=COLD)
    sketch.arrow((150, 62), (150, 118), *_schemes.coil(165, 225, 118), (260, 118), colour=COLD)
    sketch.arrow((300, 118), (320, 118), (320, 62), colour=HOT)
    sketch.arrow((380, 76), (380, 143), *_schemes.coil(165, 225, 143)[::-1], (110, 143), colour=HOT)
    sketch.label((60, 24), "1: t_{1}", cells["p_inlet"], cells["mass_flow"], side="below")
    sketch.label((150, 90), "2: T_{2}, p_{2}", side="left")
    sketch.label((242, 118), "5")
    sketch.label((320, 90), "3: t_{3}", side="right")
    sketch.label((380, 110), "4: T_{4}", side="right")
    sketch.label((130, 143), "6")


def _inputs(case: Case, page: Page) -> None:
    machines = case.row("gas_turbine/machines", title="table.previous_digit")
    states = case.row("gas_turbine/states", title="table.last_digit")
    page.section("inputs")
    inlet = page.input("t_inlet", "t_{1}", temperature(), states["t_inlet"])
    page.input("p_inlet", "p_{1}", Number("MPa", above=0), states["p_inlet"])
    turbine = page.input("t_turbine", "t_{3}", temperature(), states["t_turbine"])
    page.require(turbine > inlet, "refusal.cold", turbine=turbine, inlet=inlet)
    page.input("eta_turbine", "η_{t}", efficiency(), machines["eta_turbine"])
    page.input("eta_compressor", "η_{c}", efficiency(), machines["eta_compressor"])
    page.input("regeneration", "σ", physics.REGENERATION, machines["regeneration"])
    page.input("mass_flow", "G", Number("kg/s", above=0), machines["mass_flow"])
    page.input("adiabatic_index", "k", physics.ADIABATIC_INDEX, Given(1.4, "origin.air"))
    page.input("cp", "c_{p}", physics.CP, Given(1, "origin.course"))


def _sweep(page: Page, cell: Cell, values: list[Values], step: Steps) -> Sweep:
    """The cycle against the pressure ratio, or against the pressure `cell`."""
    sweep, cells = Sweep(page, cell, values), page.book.names
    ratio = cells["ratio_best_efficiency"]
    if cell is not ratio:
        sweep.vary(ratio, [p / cells["p_inlet"] for p in sweep[cell]])
    names = ("isentropic_rise", "t_compressed", "t_exhaust", "work", "power", "efficiency_best")
    return sweep.show(*(step[name] for name in names))


def _families(case: Case, step: Steps) -> None:
    """The efficiency for each degree of regeneration, at the course's steps of the pressure."""
    page, cells = study_page(case.book, "families", printed=True), case.book.names
    inlet = cells["p_inlet"]
    top = physics.highest_ratio(step["ratio_limit"], step["ratio_idle"], 1) * inlet
    steps = (top - inlet) / _PRESSURE_STEP
    rows = min(max(math.ceil(case.book.value(steps)), 8), _MOST_STEPS)
    rows = _MOST_STEPS if case.request.template else rows
    # Half a dozen points make no curve, so a short range takes a finer step.
    size = where(steps < 7, (top - inlet) / rows, _PRESSURE_STEP * np.ceil(steps / rows))
    size = page.step(
        "pressure_step",
        "Δp_{2}",
        "MPa",
        size,
        equation=case.book.text("equation.step"),
        numbers=False,
    )
    page.row += 1
    first = physics.LEAST_RATIO * inlet
    pressures = [first, *(np.clip(inlet + i * size, first, top) for i in range(1, rows + 1))]
    sweep = _sweep(page, step["p_best_efficiency"], pressures, step)
    most = {"at": step["p_best_work"], "best": step["power_best"]}
    page.chart(sweep.peak("chart.power_pressure", step["power"], goal="max", **most))
    points = study_page(case.book, "points")
    degrees = [i / 10 for i in range(11)]
    family = Family(points, sweep, step["efficiency_best"], cells["regeneration"], degrees)
    none, full = (np.max(family.curves[i]) for i in (0, -1))
    says = case.book.say("says.families", none=none, full=full)
    page.chart(family.chart("chart.families", says, low=0), rows=18)


def _diagram(book: Book, step: Steps) -> Chart:
    """The cycle of best efficiency in T–s, with the entropy counted from the inlet."""
    page, cells = study_page(book, "diagram"), book.names
    t1, t2, t3, t4, t5 = (
        step[f"t_{name}"]
        for name in ("inlet_kelvin", "compressed", "turbine_kelvin", "exhaust", "preheated")
    )
    t6, rise = t4 - (t5 - t2), step["isentropic_rise"]
    lines = []
    processes: tuple[tuple[str, list[Values], list[Values]], ...] = (
        ("compressor", [t1, t2], [1, rise]),
        ("air", evenly(t2, t5, 6), [rise] * 6),
        ("combustor", evenly(t5, t3, 6), [rise] * 6),
        ("turbine", [t3, t4], [rise, 1]),
        ("gas", evenly(t4, t6, 6), [1] * 6),
        ("stack", evenly(t6, t1, 6), [1] * 6),
    )
    for (name, temperatures, rises), start in zip(processes, _STATES, strict=True):
        page.section(f"process.{name}")
        table = page.table(len(rises))
        ts = table.column("temperature", "T", "K", temperatures, digits=1)
        entropies = [cells["cp"] * np.log(t / t1 / x) for t, x in zip(ts, rises, strict=True)]
        ss = table.column("entropy", "s − s_{1}", "kJ/(kg·K)", entropies, digits=3)
        lines.append(Line(f"process.{name}", ss, ts, labels=[start, *[""] * (len(rises) - 1)]))
    axes = Axis("entropy", "kJ/(kg·K)"), Axis("temperature", "K")
    says = book.say("says.diagram", t2=t2, t5=t5, t3=t3, t4=t4)
    says = where(t5 > t2, says, book.say("says.simple", t2=t2, t3=t3, t4=t4))
    return Chart("chart.diagram", *axes, lines, says=says)


ASSIGNMENT = Assignment(
    "gas-turbine", declare, shared_labels=("_plant_optimisation",), sources=(works.PLANTS,)
)
