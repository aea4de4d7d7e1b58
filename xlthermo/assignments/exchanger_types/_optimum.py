"""The optimum: its Solver model, the check that it is current, its charts and its limits."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from xlthermo.assignments.exchanger_types._search import Model
from xlthermo.assignments.exchanger_types._sheet import Sheet, quantity
from xlthermo.errors import NoSolutionError
from xlthermo.layout import Axis, Cell, Chart, Line, Page
from xlthermo.layout.numerals import joined
from xlthermo.layout.optima import no_better
from xlthermo.layout.sweeps import Sweep, axis, evenly, marker, study_page
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Span, Values, where

#: A limit that is met to within this share holds the optimum; Solver keeps it to within this.
_BINDS, KEPT = 1e-3, 5e-5
#: The optimum is current while no step of this share saves more than that share.
_STEP, _SAVING = 0.01, 1e-4
#: A chart runs from the optimum over this factor to the optimum times it, with so many
#: points on either side.
_REACH, _SIDE = 1.5, 4
_RESULTS = ("duty", "u", "area", "dp_hot", "dp_cold", "cost_capital", "cost_running", "cost")

Limit = tuple[Cell, str, Cell]


def declare(s: Sheet) -> tuple[Model, list[Sweep]]:
    """Gives the model, and the working along each variable."""
    page, limits = s.page, s.limits()
    derived = [limit for limit in limits if limit[0].role != "changing"]
    checks = study_page(s.book, "optimality", last=True)
    slacks: list[Any] = [
        checks.step(f"slack_{bound.name}", "", "", slack_of(cell, side, bound), label=bound.label)
        for cell, side, bound in derived
    ]
    slack = checks.step("slack", "", "", functools.reduce(np.minimum, slacks))
    model = Model(s.variables, [*s.working, *slacks, slack])
    _find(s, model, derived, slacks)

    curves = study_page(s.book, "curves")
    sweeps = [_along(s, model, curves, variable) for variable in s.variables]
    rivals = [
        *(_allowed(s, sweep) for sweep in sweeps),
        *_neighbours(s, model, checks),
    ]
    current = [
        *(slack_of(*limit) >= 1 - KEPT for limit in limits if limit[0].role == "changing"),
        slack >= 1 - KEPT,
        *(no_better(np.min(costs), s["cost"], "min", _SAVING) for costs in rivals),
    ]
    constraints = [(cell, ">=" if side == "min" else "<=", bound) for cell, side, bound in limits]

    page.section("results")
    page.results(*s.variables, *(s[name] for name in _RESULTS if name in s))
    page.solver("min", s["cost"], s.variables, constraints, current=all_of(current))
    for ratio in s.closing:
        page.check(abs(ratio - 1) < 0.01, "verdict.settled", "verdict.unsettled")
    _held(s, limits)
    page.chart(*(_chart(s, *pair) for pair in zip(sweeps, s.variables, strict=True)))
    _conclude(s)
    return model, sweeps


def slack_of(cell: Values, side: str, bound: Cell) -> Values:
    """1 on the limit, and more inside it."""
    return cell / bound if side == "min" else bound / cell


def _find(s: Sheet, model: Model, derived: Sequence[Limit], slacks: Sequence[Cell]) -> None:
    bounds = np.array([[x.value for x in s.bounds(variable)] for variable in s.variables])
    point, found = model.least(s["cost"], slacks, bounds)
    if not found.any():
        raise NoSolutionError(s.book.text.english("refusal.no_area"))
    if found.min() < 1:
        nearest = zip(derived, found, strict=True)
        broken = [bound.name for (*_, bound), slack in nearest if slack < 1]
        missed = round(100 * (1 / found.min() - 1), 1)
        words = s.book.text.english("refusal.no_design", limits=" and ".join(broken), by=missed)
        raise NoSolutionError(words)
    for variable, value in zip(s.variables, point.tolist(), strict=True):
        variable.definition = value
    s.book.forget_values()


def work_out(s: Sheet, model: Model, page: Page, designs: Sequence[Mapping[Cell, Values]]) -> Sweep:
    """The whole working for each of `designs`, which give the variables and may give more."""
    first, *others = designs[0]
    page.row += 1
    sweep = Sweep(page, first, [design[first] for design in designs])
    for cell in others:
        sweep.vary(cell, [design[cell] for design in designs])
    rows = [{cell: sweep[cell][i] for cell in s.variables} for i in range(len(designs))]
    for cell in model.formulas:
        column = sweep.vary(cell, [model.repeat(cell, row) for row in rows])
        for row, copy in zip(rows, column, strict=True):
            row[cell] = copy
    return sweep


def _along(s: Sheet, model: Model, page: Page, variable: Cell) -> Sweep:
    """The middle row is the optimum."""
    low, high = s.bounds(variable)
    below = evenly(np.maximum(variable / _REACH, low), variable, _SIDE + 1)
    above = evenly(variable, np.minimum(variable * _REACH, high), _SIDE + 1)
    designs = [{x: x for x in s.variables} | {variable: value} for value in below + above[1:]]
    return work_out(s, model, page, designs)


def _allowed(s: Sheet, sweep: Sweep) -> Span:
    """The cost in each row; the optimum's own where the row breaks a limit."""
    rows = zip(sweep[s["slack"]], sweep[s["cost"]], strict=True)
    costs = [where(slack >= 1 - KEPT, cost, s["cost"]) for slack, cost in rows]
    return sweep.column(s["cost"], costs, "allowed")


def _as_far_as_allowed(s: Sheet, sweep: Sweep, cell: Cell) -> Span:
    """`cell` from the middle row outwards. A row that breaks a limit repeats the one before."""
    values = list(sweep[cell])
    for i in (*range(_SIDE - 1, -1, -1), *range(_SIDE + 1, len(values))):
        inner = values[i + 1 if i < _SIDE else i - 1]
        values[i] = where(sweep[s["slack"]][i] >= 1 - KEPT, values[i], inner)
    return sweep.column(cell, values, "allowed")


def _neighbours(s: Sheet, model: Model, page: Page) -> list[Span]:
    """The costs a step away along each variable, and along the tightest limit."""

    def moved(*steps: Values) -> dict[Cell, Values]:
        pairs = zip(s.variables, steps, strict=True)
        return {x: np.clip(x * np.exp(_STEP * step), *s.bounds(x)) for x, step in pairs}

    axes = work_out(s, model, page, [moved(1, 0), moved(-1, 0), moved(0, 1), moved(0, -1)])
    costs, slack = _allowed(s, axes), axes[s["slack"]]
    dx, dy = (
        np.log(slack[i] / slack[i + 1]) / np.log(axes[x][i] / axes[x][i + 1])
        for i, x in zip((0, 2), s.variables, strict=True)
    )
    norm = np.hypot(dx, dy) + 1e-12
    x, y = (
        page.step(f"tangent_{i}", "", "", v / norm, label="tangent", equation="")
        for i, v in enumerate((-dy, dx), 1)
    )
    return [costs, _allowed(s, work_out(s, model, page, [moved(x, y), moved(-x, -y)]))]


def _held(s: Sheet, limits: Sequence[Limit]) -> None:
    """Say which limits hold the optimum, and why they are there."""
    book, words, free = s.book, [], []
    for cell, side, bound in limits:
        unit = _unit(cell)
        why = book.text(f"why.{quantity(bound.name)}")
        free.append(slack_of(cell, side, bound) > 1 + _BINDS)
        sentence = book.say("verdict.held", what=bound.label, value=bound, unit=unit, why=why)
        words.append(
            book.aside.step(
                f"held_{bound.name}",
                "",
                "",
                where(free[-1], "", sentence),
                label=bound.label,
                equation="",
            )
        )
    s.page.verdict(
        all_of(free),
        "verdict.free",
        joined(book.text("verdict.holding"), *words),
        name="limits_check",
    )


def _chart(s: Sheet, sweep: Sweep, variable: Cell) -> Chart:
    cost = s["cost"]
    xs, costs = sweep[variable], sweep[cost]
    lines = [
        Line("beyond", xs, costs, style="dashed", colour=0),
        Line("allowed", *(_as_far_as_allowed(s, sweep, x) for x in (variable, cost)), colour=0),
        marker(variable, cost),
    ]
    book, unit = s.book, _unit(variable)
    sentences = [
        book.say("says.optimum", x=book.text.flat(variable.symbol), at=variable, unit=unit)
    ]
    for i in (0, -1):
        at, change = book.numerals.rough(xs.items[i]), np.round(100 * (costs[i] / cost - 1), 1)
        words = book.say("says.end", at=at, unit=unit, change=change)
        sentences.append(where(abs(xs[i] / variable - 1) < _BINDS, "", words))
    says = joined(*sentences)
    return Chart("chart.cost", axis(variable), Axis("cost", cost.unit), lines, says=says)


def _conclude(s: Sheet) -> None:
    book, text = s.book, s.book.text
    design: dict[str, Any] = {}
    for i, x in enumerate(s.variables, 1):
        design |= {f"name{i}": text.flat(x.symbol), f"x{i}": x, f"unit{i}": _unit(x)}
    book.conclude("concluded.design", cost=s["cost"], **design)
    kilowatts = np.round(s["duty"] / 1000, 1)
    book.conclude("concluded.size", duty=kilowatts, u=s["u"], area=s["area"], dt=s["dt_mean"])
    share = np.round(100 * s["cost_running"] / s["cost"], 0)
    book.conclude("concluded.shares", power=s["power"], share=share, rest=100 - share)


def _unit(cell: Cell) -> str:
    """The cell's unit with a space before it, for a sentence; "" if it has none."""
    return cell.unit and f" {cell.sheet.book.text.unit(cell.unit)}"
