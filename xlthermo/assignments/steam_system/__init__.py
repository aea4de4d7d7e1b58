"""A plant's steam system: its balance, and what a further tonne of steam costs at each header."""

from typing import Any

import numpy as np

from xlthermo.assignments._plant import for_engineers
from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.steam_system._balance import NO_FLOW, Costs, balance
from xlthermo.assignments.steam_system._inputs import LEVELS, MARK, Plant, Reader, label_of
from xlthermo.assignments.steam_system._passes import Solved, solve
from xlthermo.assignments.steam_system._sketch import draw
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Book, Cell, Chart, Line, Page
from xlthermo.layout.notation import looked_up
from xlthermo.physics.shared import works
from xlthermo.physics.steam import steam_t_ph
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Values

#: The passes for the plant as it is, and for one with a further demand, which starts from that.
_PASSES, _FURTHER_PASSES = 10, 6
#: The further demand by which a marginal cost is found, t/h.
_FURTHER = 0.01
#: The least dryness that a turbine's last blades stand.
_DRY_ENOUGH = 0.88
#: Steam that is wetter than this in a header is pointed out.
_DRY_HEADER = 0.99
_DIGITS = {"t/h": 2, "kJ/kg": 1, "MW": 3}
_STUDY_POINTS = 9

#: The steps of the printed balance, by name.
Steps = dict[str, Cell]


def declare(case: Case) -> None:
    book, page = case.book, case.front_page("page.plant")
    report, figures, units = book.page("results"), book.page("charts"), Units(case)
    helper = book.page("page.passes", helper=True)
    helper.title("page.passes")
    helper.note("about.passes")

    levels = _levels(case, units)
    plant = Reader(page, units, is_example=case.user_table() is None).plant(levels)
    below = sum((header.demand for header in plant.headers[1:]), 0)
    solved = solve(helper, "section.as_it_is", plant, below, _PASSES)
    further = [_with_more_demand(helper, plant, solved, i) for i in range(len(levels))]
    steps = _working(units, plant, solved)
    marginal = _marginal_costs(units, levels, solved, further)

    report.title("results")
    report.section("section.headers")
    names = _header_table(report, units, plant, steps, marginal)
    report.section("section.marginal")
    report.note("about.marginal")
    units.results(report, *marginal, steps["cost_hour"], steps["cost_year"])
    report.section("section.balance")
    shown = ["steam_boiler", "fuel_heat", "power"]
    for drop in plant.drops:
        way, level = f"{drop.upper.level}_{drop.lower.level}", drop.lower.level
        shown += [f"turbine_{way}", f"letdown_{way}", f"spray_{level}", f"flash_{level}"]
    shown += ["vent", "steam_deaerator", "flash_deaerator", "makeup", *(f"t_{x}" for x in levels)]
    units.results(report, *(steps[name] for name in shown))
    _verdicts(report, plant, steps)
    settled = all_of([abs(x.margin) < NO_FLOW / 10 for x in (solved, *further)])
    report.check(settled, "good.settled", "bad.settled")

    figures.title("charts")
    draw(figures.sketch(rows=23), book.text, plant)
    chart = _cost_chart(helper, units, names, solved, further, marginal)
    figures.chart(chart, rows=16)
    flow, power = book.results["steam_boiler"], steps["power"]
    fields = {"unit": units.words("t/h"), "cost": steps["cost_year"]}
    book.conclude("concluded.balance", flow=flow, power=power, **fields)
    book.conclude(chart.says)
    _add_study(book, levels)


def _levels(case: Case, units: Units) -> tuple[str, ...]:
    """The plant's headers. A list of consumers gives their number, pressures and demands."""
    overrides, given = case.book.overrides, {}
    if path := case.user_table():
        from xlthermo.assignments.steam_system._file import read_consumers

        given = read_consumers(case, units, path)
        overrides.from_table = given.get
    listed = given.get("headers")
    kind = Number("", at_least=listed or 1, at_most=listed or len(LEVELS), whole=True)
    return LEVELS[int(kind.accept("headers", overrides.take("headers", len(LEVELS)).value))]


def _with_more_demand(helper: Page, plant: Plant, solved: Solved, position: int) -> Solved:
    """The plant in balance again, with a little more demand at one header."""
    headers = list(plant.headers)
    header = headers[position] = headers[position]._replace(
        demand=headers[position].demand + _FURTHER
    )
    drops = [
        drop._replace(upper=headers[i], lower=headers[i + 1]) for i, drop in enumerate(plant.drops)
    ]
    changed = plant._replace(headers=headers, drops=drops)
    heading = label_of(helper, "further", header.level)
    return solve(helper, heading, changed, solved.passed, _FURTHER_PASSES)


def _working(units: Units, plant: Plant, solved: Solved) -> Steps:
    """The balance once more, as printed steps."""
    page, steps = units.working, Steps()

    def step(quantity: str, place: str, symbol: str, unit: str, value: Values, **how: Any) -> Cell:
        name = f"{quantity}_{place}" if place else quantity
        label = label_of(page, quantity, place) if place else name
        how = {"label": label, "digits": _DIGITS.get(unit, 0)} | how
        steps[name] = units.step(name, symbol, unit, value, **how)
        return steps[name]

    page.section("section.balance")
    page.note("about.balance")
    costs = balance(plant, step("passed", "", "G", "t/h", solved.passed, equation=""), step).costs
    hourly = step("cost_hour", "", "Z", "$/h", costs.fuel + costs.water + costs.power)
    step("cost_year", "", "Z_{y}", "$/year", hourly * plant.prices.hours)
    steps["h_hp"] = plant.boiler.h_steam
    for header in plant.headers:
        p, h = header.boiling.p, steps[f"h_{header.level}"]
        t = looked_up(steam_t_ph(p, h), "t", p, h)
        step("t", header.level, f"t_{{{MARK[header.level]}}}", "°C", t, digits=1)
    return steps


def _marginal_costs(
    units: Units, levels: tuple[str, ...], solved: Solved, further: list[Solved]
) -> list[Cell]:
    page, cells = units.working, []
    page.section("section.marginal")
    for level, more in zip(levels, further, strict=True):
        parts = _per_tonne(solved, more)
        cells.append(
            units.step(
                f"marginal_cost_{level}",
                f"c_{{{MARK[level]}}}",
                "$/t",
                parts.fuel + parts.water + parts.power,
                label=label_of(page, "marginal_cost", level),
                equation=f"= ΔZ/ΔD_{{{MARK[level]}}}",
                numbers=False,
                digits=2,
            )
        )
    return cells


def _per_tonne(solved: Solved, more: Solved) -> Costs:
    """What each cost rises by for a further tonne."""
    return Costs(*((b - a) / _FURTHER for a, b in zip(solved.costs, more.costs, strict=True)))


def _header_table(
    page: Page, units: Units, plant: Plant, steps: Steps, marginal: list[Cell]
) -> Values:
    """It can be read back as a list of consumers. The result is the headers' names."""
    headers, table = plant.headers, page.table(len(plant.headers), wrap=False)
    names = [page.book.text(f"place.{header.level}") for header in headers]
    column = table.column("column.consumer", "", "", names)
    for label, unit, values, digits in (
        ("pressure", "MPa", [x.boiling.p for x in headers], 3),
        ("t", "°C", [steps[f"t_{x.level}"] for x in headers], 1),
        ("demand", "t/h", [x.demand for x in headers], 2),
        ("returned", "", [x.returned for x in headers], "0.0%"),
        ("marginal", "$/t", marginal, 2),
    ):
        units.column(table, f"column.{label}", "", unit, values, digits=digits, span=2)
    return column


def _verdicts(page: Page, plant: Plant, steps: Steps) -> None:
    page.heights[page.row] = 6
    page.row += 1
    page.verdict(steps["steam_boiler"] <= plant.boiler.capacity, "good.capacity", "bad.capacity")
    page.verdict(steps["vent"] == 0, "good.vent", "bad.vent")

    def is_dry(h: Values, boiling: Any, least: float) -> Values:
        return h >= boiling.h_water + least * (boiling.h_steam - boiling.h_water)

    exhausts = [(plant.condensing, plant.condenser)]
    if plant.through:
        exhausts.append((plant.through, plant.headers[-1].boiling))
    for drop in plant.drops:
        way = f"{drop.upper.level}_{drop.lower.level}"
        turbine: Any = steps[f"turbine_{way}"], steps[f"h_exhaust_{way}"]
        exhausts.append((turbine, drop.lower.boiling))
    sound = [(flow < NO_FLOW) | is_dry(h, at, _DRY_ENOUGH) for (flow, h), at in exhausts]
    page.verdict(all_of(sound), "good.exhaust", "bad.exhaust")
    dry = [is_dry(steps[f"h_{x.level}"], x.boiling, _DRY_HEADER) for x in plant.headers]
    page.verdict(all_of(dry), "good.dry", "bad.dry")


def _cost_chart(
    helper: Page,
    units: Units,
    names: Values,
    solved: Solved,
    further: list[Solved],
    marginal: list[Cell],
) -> Chart:
    helper.section("chart.marginal")
    table = helper.table(len(further))
    parts = [_per_tonne(solved, more) for more in further]
    series = dict(zip(Costs._fields, zip(*parts, strict=True), strict=True))
    lines = [
        Line(f"part.{key}", names, units.column(table, f"part.{key}", "", "$/t", values, digits=2))
        for key, values in {**series, "net": marginal}.items()
    ]
    first, last = (np.round(lines[-1].y[i], 2) for i in (0, -1))
    label = "says.marginal" if len(further) > 1 else "says.marginal_one"
    says = helper.book.say(label, first=first, last=last, unit=units.words("$/t"))
    x, y = Axis("column.consumer"), units.axis("column.marginal", "$/t")
    return Chart("chart.marginal", x, y, lines, kind="column", says=says)


def _add_study(book: Book, levels: tuple[str, ...]) -> None:
    """The lowest header's demand from none to twice the present, which shows where costs jump."""
    from xlthermo.studies import Sweep, Vary

    name = f"demand_{levels[-1]}"
    present = book.names[name].value or book.results["steam_boiler"].value or 1
    step = float(f"{2 * present / (_STUDY_POINTS - 1):.2g}")
    over = Vary(name, f"0 to {step * (_STUDY_POINTS - 1):.6g} step {step:g}")
    watched = [*(f"marginal_cost_{level}" for level in reversed(levels)), "steam_boiler", "power"]
    book.studies.append(Sweep([over], watched))


ASSIGNMENT = for_engineers(
    "steam-system",
    declare,
    "a list of steam consumers: pressure, demand and returned share",
    sources=(works.IAPWS_IF97,),
    lambdas=("STEAM_H_PT", "STEAM_H_PX", "STEAM_TSAT", "STEAM_T_PH", "STEAM_EXPANSION_H"),
)
