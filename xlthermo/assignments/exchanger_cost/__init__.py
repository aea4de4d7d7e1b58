"""The water-to-water exchanger with the least yearly cost."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlthermo.assignments import _schemes
from xlthermo.assignments.exchanger_cost import _task
from xlthermo.assignments.exchanger_cost._studies import PRECISION, Studies
from xlthermo.assignments.framework.case import Assignment, Case
from xlthermo.core.units import format_number
from xlthermo.errors import NoSolutionError
from xlthermo.layout import Book, Page, Sketch
from xlthermo.layout.optima import Bounded
from xlthermo.layout.sweeps import Steps
from xlthermo.physics.exchanger_costs import NO_DESIGN
from xlthermo.physics.exchanger_costs.search import Search
from xlthermo.physics.exchanger_costs.sectional import RE_LEAST, Design, Exchanger
from xlthermo.physics.shared import works
from xlthermo.recording.expr import where

_FILM, _MONEY = "W/(m²·K)", "UAH/year"
_VARIABLES = Design(("d", "m", 4), ("D", "m", 4), ("w_{1}", "m/s", 3), ("n", "", 0))
_NOTATION = {
    "tubes_most": ("n_{max}", "", 0),
    "duty_share": ("φ", "", 5),
    "d_outer": ("d_{o}", "m", 4),
    "d_shell_least": ("D_{min}", "m", 4),
    "area_shell": ("A_{2}", "m²"),
    "d_hydraulic": ("d_{h}", "m"),
    "velocity_shell": ("w_{2}", "m/s", 3),
    "u_overall": ("k", _FILM, 0),
    "area": ("F", "m²", 2),
    "length": ("l", "m", 2),
    "sections": ("z", "", 2),
    "power_pumps": ("N", "W", 1),
    "cost_capital": ("Z_{a}", _MONEY, 2),
    "cost_running": ("Z_{e}", _MONEY, 2),
    "cost_best": ("Z", _MONEY, 2),
    **{
        f"{name}_{side}": (f"{symbol}_{{{i}}}", unit, digits)
        for i, side in enumerate(("hot", "cold"), 1)
        for name, symbol, unit, digits in (
            ("reynolds", "Re", "", 0),
            ("nusselt", "Nu", "", 1),
            ("alpha", "α", _FILM, 0),
            ("friction", "f", "", 5),
            ("dp", "Δp", "Pa", 0),
        )
    },
}
#: A limit that is met to within this share binds.
_BINDS = 1e-4


def declare(case: Case) -> None:
    page = case.front_page()
    sketch = page.sketch(rows=13)
    exchanger = _task.declare(case, page)
    search = Search(_numbers(case.book, exchanger))
    found = search.by_slsqp()
    if found is None:
        raise NoSolutionError(NO_DESIGN.format(duty=format_number(case.book.value(exchanger.duty))))

    page.section("section.design")
    cells = [
        page.changing(name, symbol, unit, value, digits=digits)
        for name, (symbol, unit, digits), value in zip(
            Design._fields, _VARIABLES, found, strict=True
        )
    ]
    d_tube, d_shell, velocity, tubes = cells
    best, terms, step = Design(*cells), exchanger.terms, Steps(page, _NOTATION)
    carried = step("duty_share", velocity / exchanger.velocity(d_tube, tubes))
    page.show_as(
        carried, exchanger.hot.rho * velocity * tubes * np.pi * d_tube**2 / (4 * exchanger.flow_hot)
    )
    flow = exchanger.flow(best, step)
    exchanger.cost(best, flow, step)

    page.section("section.limits")
    most = step("tubes_most", np.ceil(exchanger.velocity(terms.d_min, 1) / terms.velocity_min))
    page.note("limits")
    bore = Bounded(d_tube, terms.d_min, terms.d_max)
    speed = Bounded(velocity, terms.velocity_min, terms.velocity_max)
    constraints = [
        *bore.constraints,
        *speed.constraints,
        *Bounded(tubes, 1, most).constraints,
        (tubes, "int"),
        (carried, "=", 1),
        (d_shell, ">=", terms.d_min),
        (d_shell, ">=", flow.d_shell_least),
        (flow.velocity_shell, "<=", terms.velocity_max),
        (flow.reynolds_hot, ">=", RE_LEAST),
        (flow.reynolds_cold, ">=", RE_LEAST),
    ]
    studies = Studies(case.book, exchanger, best, step)
    charts = studies.velocity_charts()
    whole = abs(tubes - np.round(tubes)) < PRECISION
    feasible = studies.allowed() & whole & (abs(carried - 1) < PRECISION)
    current = feasible & studies.no_better_neighbour()
    page.solver("min", step["cost_best"], cells, constraints, current=current)

    page.section("results")
    shown = ("velocity_shell", "area", "sections", "cost_capital", "cost_running", "cost_best")
    page.results(*cells, *(step[name] for name in shown))
    _limits_in_words(page, exchanger, best, step, (bore, speed))
    page.chart(*charts[:2])
    page.chart(charts[2])
    _draw(sketch, case.book)
    mm = {"d": np.round(1000 * d_tube, 1), "shell": np.round(1000 * d_shell, 0)}
    speeds = {"w1": velocity, "w2": step["velocity_shell"]}
    case.book.conclude("concluded.design", n=tubes, area=step["area"], **mm, **speeds)
    costs = {part: step[f"cost_{part}"] for part in ("best", "capital", "running")}
    case.book.conclude("concluded.cost", **costs)
    studies.comparison(page, search, found)


def _draw(sketch: Sketch, book: Book) -> None:
    cells = book.names
    hot, cold = (
        [[cells[f"t_{side}_in"], cells[speed]], [cells[f"t_{side}_out"]]]
        for side, speed in (("hot", "velocity"), ("cold", "velocity_shell"))
    )
    _schemes.section(sketch, hot, cold, (cells["section_length"], cells["d_shell"]))
    inner = sketch.known(cells["d_tube"], cells["d_max"]) / 2
    radii = inner, inner + cells["thickness_wall"]
    _schemes.tube(sketch, radii, (cells["d_tube"], cells["d_outer"]), cells["tubes"])


def _numbers(book: Book, item: Any) -> Any:
    """A named tuple of cells, as one of their values."""
    if isinstance(item, tuple):
        return type(item)(*(_numbers(book, part) for part in item))
    return book.value(item)


def _limits_in_words(
    page: Page, exchanger: Exchanger, best: Design, step: Steps, ranges: Sequence[Bounded]
) -> None:
    """Which limits hold the optimum. Tubes are whole, so one that the next tube breaks does."""
    text, say, (d, shell, _, n) = page.book.text, page.book.say, best
    for each in ranges:
        cell = each.variable
        fields = {"what": cell.label, "value": cell, "unit": f" {text.unit(cell.unit)}"}
        on_bound = where(each.on_low, say("optimum.low", **fields), say("optimum.high", **fields))
        between = say("verdict.between", low=each.low, high=each.high, **fields)
        page.verdict(~(each.on_low | each.on_high), between, on_bound)
    tight = shell <= step["d_shell_least"] * (1 + _BINDS)
    page.verdict(~tight, "verdict.roomy", "verdict.tight")

    # At a given flow, a Reynolds number is inverse to the wetted perimeter.
    hot, cold, outer = step["reynolds_hot"], step["reynolds_cold"], step["d_outer"]
    wider = np.maximum(shell, exchanger.least_shell(d, n + 1))
    with_one_more = np.minimum(
        hot * n / (n + 1), cold * (shell + n * outer) / (wider + (n + 1) * outer)
    )
    fast = step["velocity_shell"] >= exchanger.terms.velocity_max * (1 - _BINDS)
    reynolds = np.round(np.minimum(hot, cold), 0)
    page.verdict(
        (with_one_more >= RE_LEAST) & ~fast,
        text("verdict.turbulent", re=reynolds),
        where(fast, text("verdict.fast"), text("verdict.barely_turbulent", re=reynolds)),
    )


ASSIGNMENT = Assignment(
    "exchanger-cost",
    declare,
    shared_labels=("_exchangers", "_plant_optimisation"),
    sources=(works.PLANTS, works.IAPWS_IF97),
)
