"""A line list: each pipe's loss and surface, its economic thickness, and what that pays back."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from xlthermo.assignments._plant import for_engineers
from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.framework.earlier import lacks
from xlthermo.assignments.pipe_insulation._lines import COLUMNS, OF_THE_SITE, line_list
from xlthermo.assignments.pipe_insulation._materials import Materials
from xlthermo.assignments.pipe_insulation._shown import show_one_line
from xlthermo.assignments.pipe_insulation._solving import (
    NONE_ENOUGH,
    OF_A_PIPE,
    Pipe,
    Prices,
    Workings,
)
from xlthermo.assignments.pipe_insulation._work import Proposal, burns, propose, sweats
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Cell, Chart, Line, Page
from xlthermo.physics.gases import AIR_RANGE
from xlthermo.physics.insulation_economics import GJ_PER_WH
from xlthermo.physics.shared import works
from xlthermo.physics.shared.plants import CAPITAL_RATE
from xlthermo.physics.vapour import dew_point
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Span, Values, concat, excel, index, match, where

#: The thicknesses on sale, in mm and in inches.
_STOCK = (
    (10, 20, 30, 40, 50, 60, 70, 80, 100, 120, 140, 160, 180, 200, 250, 300),
    (0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9, 10, 12),
)
_WIDE: dict[str, Any] = {"landscape": True, "columns": 14}
_RANKED = 8
#: The totals and the findings stand above the list, but are worked out after it.
_SUMMARY_ROWS = 14
_NOTHING = "–"


def declare(case: Case) -> None:
    book, page = case.book, case.front_page("page.lines", **_WIDE)
    figures = book.page("charts")
    units = Units(case)
    materials = Materials(book, units)
    prices = _site(page, units, materials)
    summary = page.row
    page.row += _SUMMARY_ROWS
    page.section("section.list")
    page.note("about.list")
    tags, given = line_list(case, page, units, materials)

    helper = book.page("page.surfaces", helper=True)
    helper.title("page.surfaces")
    helper.note("about.surfaces")
    stock = _stock(helper, units)
    pipes, lengths, thicknesses = _in_si(helper, units, given, materials)
    work = Workings(helper, stock, prices)
    now = work.solve("section.now", pipes, list(thicknesses))
    economic, least = work.choose(pipes)
    # Handouts from before materials had names proposed the best thickness for every line.
    always = lacks(case.request, "insulation")
    proposed = propose(work, pipes, lengths, now, economic, least, always=always)

    page.section("section.losses")
    table, rows = page.table(len(pipes), numbered=True, wrap=False), range(len(pipes))
    table.column("column.line", "", "", [concat(tag, "") for tag in tags], span=2)

    def result(name: str, unit: str, values: Sequence[Values], digits: int) -> Span:
        cells: Any = table.column(
            f"column.{name}", "", units.name(unit), values, digits=digits, name=name
        )
        book.results.update({cell.name: cell for cell in cells})
        case.details.update(cell.name for cell in cells)
        for cell in cells:
            cell.style = "number"
        return Span(cells.items)

    def shown(unit: str, values: Values, factor: int = 1) -> list[Values]:
        return [units.shown(unit, x if factor == 1 else factor * x) for x in values]

    result("q", "W/m", shown("W/m", now.q), 1)
    result("t_surface", "°C", shown("°C", now.t_surface), 1)
    costs = [pipes[i].worth * abs(now.q[i]) * lengths[i] for i in rows]
    cost = result("cost", "$/year", costs, 0)
    digits = int(units.us)
    result("thickness_economic", "mm", shown("mm", economic, 1000), digits)
    safe = zip(least, shown("mm", least, 1000), strict=True)
    result("thickness_least", "mm", [where(x < NONE_ENOUGH, y, _NOTHING) for x, y in safe], digits)
    result("thickness_proposed", "mm", shown("mm", proposed.thickness, 1000), digits)
    result("q_proposed", "W/m", shown("W/m", proposed.q), 1)
    result("t_surface_proposed", "°C", shown("°C", proposed.t_surface), 1)
    saving = result("saving", "$/year", proposed.saving, 0)
    investment = result("investment", "$", proposed.investment, 0)
    result("payback", "year", [_payback(investment[i], saving[i]) for i in rows], 1)
    table.column("column.work", "", "", [_advice(page, proposed, i) for i in rows])
    page.note("about.results")

    show_one_line(figures, units, work, tags, pipes, now, proposed.thickness, economic)
    figures.chart(_ranking(helper, tags, cost, saving))
    end, page.row = page.row, summary
    loss = np.sum(abs(now.q) * lengths) / 1000
    _totals(page, helper, units, loss, cost, saving, investment, proposed)
    _verdicts(page, helper, pipes, now.t_surface, economic, least, stock)
    page.check(work.settled, "check.settled", "check.unsettled")
    assert page.row == summary + _SUMMARY_ROWS
    page.row = end


def _site(page: Page, units: Units, materials: Materials) -> Prices:
    page.section("section.site")
    materials.site_input(page)
    for name, default in OF_THE_SITE.items():
        symbol, kind = COLUMNS[name]
        page.input(name, symbol, units.kind(kind), units.default(kind.unit, default))
    humidity = Number("", at_least=0.01, below=1, hint="80 % is 0.8")
    units.input(page, "rh_air", "φ", humidity, 0.8, share=True)
    units.input(page, "t_safe", "t_{lim}", Number("°C", at_least=25, at_most=300), 60)
    units.input(page, "price_heat", "C_{h}", Number("$/GJ", at_least=0), 12)
    units.input(page, "price_cold", "C_{c}", Number("$/GJ", at_least=0), 15)
    return Prices(
        units.input(page, "price_insulation", "C_{i}", Number("$/m³", above=0), 500),
        units.input(page, "price_jacket", "C_{j}", Number("$/m²", at_least=0), 40),
        units.input(page, "capital_rate", "E", CAPITAL_RATE, 0.15, share=True),
    )


def _stock(helper: Page, units: Units) -> Span:
    helper.section("section.stock")
    table = helper.table(len(_STOCK[0]), numbered=True)
    kind = units.kind(Number("mm", at_least=1, at_most=600))
    typed = table.inputs("stock", "δ", kind, _STOCK[units.us], label="column.thickness")
    rising = all_of([a < b for a, b in itertools.pairwise(typed)])
    helper.require(rising, "refusal.stock")
    return table.column("column.thickness", "δ", "m", [units.si("mm", x) / 1000 for x in typed])


def _in_si(
    helper: Page, units: Units, given: dict[str, Span], materials: Materials
) -> tuple[list[Pipe], Span, Span]:
    """The pipes, their lengths and their thicknesses."""
    helper.section("section.si")
    names, table = helper.book.names, helper.table(len(given["length"]), numbered=True, wrap=False)
    si = {}
    for name, (symbol, kind) in COLUMNS.items():
        values = [units.si(kind.unit, cell) for cell in given[name]]
        if kind.unit == "mm":
            values = [x / 1000 for x in values]
        si[name] = table.column(f"column.{name}", symbol, kind.unit.replace("mm", "m"), values)
    heat, cold, t_safe = (
        names.get(f"{name}_si", names[name]) for name in ("price_heat", "price_cold", "t_safe")
    )
    rows = list(zip(si["t_fluid"], si["t_air"], si["hours"], strict=True))
    worths = [GJ_PER_WH * hours * where(t >= t_air, heat, cold) for t, t_air, hours in rows]
    limits = [
        where(t >= t_air, np.minimum(t_safe, t), np.maximum(dew_point(t_air, names["rh_air"]), t))
        for t, t_air, _ in rows
    ]
    curvatures = map(materials.c, given["insulation"], given["k_insulation"])
    columns = (
        *(si[name] for name in OF_A_PIPE),
        table.column("pipe.worth", "C_{q}", "$/(W·year)", worths),
        table.column("pipe.t_limit", "t_{lim}", "°C", limits),
        table.column("pipe.curvature", "c", "mW/(m·K³)", curvatures, digits=7),
    )
    pipes = [Pipe(*row) for row in zip(*columns, strict=True)]
    cell: Any
    for pipe, cell in zip(pipes, given["b_insulation"], strict=True):
        cell.sheet.guard(cell.row, [np.minimum(pipe.b * pipe.t_fluid, pipe.b * pipe.t_air) > -1])
    return pipes, si["length"], si["thickness"]


def _advice(page: Page, proposed: Proposal, line: int) -> Values:
    pays, needed, keep = (page.book.text(f"work.{word}") for word in ("pays", "needed", "keep"))
    return where(proposed.pays[line] > 0, pays, where(proposed.needed[line] > 0, needed, keep))


def _payback(investment: Values, saving: Values) -> Values:
    return where((investment > 0) & (saving > 0), investment / saving, _NOTHING)


def _ranking(helper: Page, tags: Span, cost: Span, saving: Span) -> Chart:
    """The lines that cost most."""
    helper.section("chart.ranking")
    book, count = helper.book, min(len(tags), _RANKED)
    # The place in the list parts two lines that cost the same.
    keys = [np.round(x, 2) - i / 100_000 for i, x in enumerate(cost)]
    key = helper.table(len(tags), numbered=True).column("column.cost", "", "$/year", keys)
    helper.row += 1
    table = helper.table(count, numbered=True)
    largest = (excel("LARGE", lambda xs, n: np.sort(xs)[-n], key, n + 1) for n in range(count))
    places = table.column("heading.number", "", "", [match(x, key) for x in largest], digits=0)
    names = table.column("column.line", "", "", [concat(index(tags, i), "") for i in places])
    now = table.column("sketch.now", "", "$/year", [index(cost, i) for i in places], digits=0)
    after = [index(cost, i) - index(saving, i) for i in places]
    lines = [
        Line("sketch.now", names, now, colour=1),
        Line("sketch.proposed", names, table.column("sketch.proposed", "", "", after), colour=0),
    ]
    says = book.say("says.ranking", line=names[0], cost=now[0])
    x, y = Axis("column.line"), Axis("column.cost", "$/year", low=0)
    return Chart("chart.ranking", x, y, lines, kind="column", says=says)


def _totals(
    page: Page,
    helper: Page,
    units: Units,
    loss: Values,
    cost: Span,
    saving: Span,
    outlay: Span,
    work: Proposal,
) -> None:
    """The headline counts the work that pays. What is only needed for safety stands apart."""
    book = page.book
    helper.section("section.totals")

    def total(name: str, unit: str, value: Values, digits: int) -> Cell:
        shown = units.shown(unit, value)
        return helper.step(name, "", units.name(unit), shown, digits=digits, equation="")

    steps = [
        total("loss_total", "kW", loss, 1),
        total("cost_total", "$/year", np.sum(cost), 0),
        total("saving_total", "$/year", np.sum(saving * work.pays), 0),
        total("investment_total", "$", np.sum(outlay * work.pays), 0),
    ]
    payback = total("payback_total", "year", _payback(steps[3], steps[2]), 1)
    needed = [
        total("investment_needed", "$", np.sum(outlay * work.needed), 0),
        total("saving_needed", "$/year", np.sum(saving * work.needed), 0),
    ]
    page.section("section.totals")
    page.results(*steps, payback, *needed)
    book.conclude("concluded.now", loss=steps[0], unit=units.words("kW"), cost=steps[1])
    book.conclude("concluded.proposed", saving=steps[2], investment=steps[3], payback=payback)
    book.conclude("concluded.needed", investment=needed[0], saving=needed[1])


def _verdicts(
    page: Page,
    helper: Page,
    pipes: list[Pipe],
    surfaces: Span,
    economic: Span,
    least: Span,
    stock: Span,
) -> None:
    helper.section("section.findings")
    table, text = helper.table(len(pipes), numbered=True), page.book.text
    rows = list(zip(pipes, surfaces, strict=True))
    tests = {
        "hot": [burns(p, t) for p, t in rows],
        "wet": [sweats(p, t) for p, t in rows],
        "stock": [(a >= stock[-1]) | (b > stock[-1]) for a, b in zip(economic, least, strict=True)],
        "frigid": [t + p.t_air < 2 * AIR_RANGE[0] for p, t in rows],
    }
    for name, faults in tests.items():
        marks = table.column(f"finding.{name}", "", "", [where(x, 1, 0) for x in faults], digits=0)
        found = {"count": np.sum(marks), "first": match(np.max(marks), marks)}
        bad = text(f"bad.{name}", **found)
        if name == "frigid":
            page.check(found["count"] == 0, f"good.{name}", bad)
        else:
            page.verdict(found["count"] == 0, f"good.{name}", bad)


ASSIGNMENT = for_engineers(
    "pipe-insulation",
    declare,
    "a line list: size or diameter, length, temperature and thickness",
    sources=(works.INSULATION_HANDBOOK,),
)
