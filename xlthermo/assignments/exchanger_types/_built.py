"""The design that can be built: the cheapest of those that `_stock` proposes."""

import functools
from collections.abc import Callable, Sequence

import numpy as np

from xlthermo.assignments.exchanger_types._optimum import KEPT, slack_of, work_out
from xlthermo.assignments.exchanger_types._search import Model
from xlthermo.assignments.exchanger_types._sheet import Sheet
from xlthermo.assignments.exchanger_types._stock import Exponent, Plan
from xlthermo.layout import Cell
from xlthermo.layout.sweeps import Sweep
from xlthermo.recording.expr import Span, Values, index, match, where

#: A design that breaks a limit is ranked as if it cost this much or more.
_FORBIDDEN = 1e15
#: The counts, which are fractions at the optimum.
_WHOLE = ("tubes", "parallel", "channels", "holes", "baffles", "rows", "in_a_row")


def declare(
    s: Sheet, model: Model, curves: Sequence[Sweep], propose: Callable[[Sheet, Exponent], Plan]
) -> None:
    """Work out each proposed design on a helper sheet, and close the page with the best."""
    book, trials = s.book, s.trials

    def exponent(step: Cell, variable: Cell) -> Values:
        curve = dict(zip(s.variables, curves, strict=True))[variable]
        middle = len(curve[step]) // 2
        y, x = (np.log(curve[c][middle + 1] / curve[c][middle - 1]) for c in (step, variable))
        name = f"built_exponent_{variable.name}"
        return trials.step(name, "", "", y / x, label="exponent", equation="")

    plan = propose(s, exponent)
    sweep = work_out(s, model, trials, plan.designs)
    needed = sweep[s["area"]]
    _round_up(model, sweep, plan)
    slack = _least_slack(s, sweep, needed)
    pairs = zip(slack, sweep[s["cost"]], strict=True)
    ranks = [where(x >= 1 - KEPT, cost, _FORBIDDEN * (2 - x)) for x, cost in pairs]
    rank = sweep.column(s["cost"], ranks, "rank")
    trials.row += 1
    best = trials.step("built_row", "", "", match(np.min(rank), rank), digits=0, equation="")

    def chosen(cell: Cell) -> Cell:
        value = index(sweep[cell], best) if cell in sweep.columns else cell
        name = cell.name.removeprefix("optimum_")
        is_whole = name in _WHOLE
        return trials.step(
            f"built_{name}",
            cell.symbol,
            cell.unit,
            np.round(value, 0) if is_whole else value,
            digits=0 if is_whole else 3 if cell.unit == "m" and name != "gap" else cell.digits,
            label=cell.label,
            equation="",
        )

    flows = [f"{what}_{side}" for what in ("velocity", "dp") for side in ("hot", "cold")]
    names = [*plan.shown, *(name for name in flows if name in s), "area"]
    shown = [chosen(s.in_a_row if name == "in_a_row" else s[name]) for name in names]
    spare = 100 * (shown[-1] / index(needed, best) - 1)
    margin = trials.step("built_margin", "", "%", spare, digits=1, equation="")
    cost = chosen(s["cost"])
    dearer = 100 * (cost / s["cost"] - 1)
    extra = trials.step("built_extra", "", "%", dearer, digits=2, equation="")

    s.page.section("section.built")
    s.page.note("about.built")
    s.page.results(*shown, margin, cost, extra)
    # Area to spare can keep a limit, such as the fewest rows, at less cost than the optimum does.
    how = where(extra < 0, book.text("built.less"), book.text("built.more"))
    shares = {"extra": np.round(abs(extra), 2), "margin": np.round(margin, 1)}
    kept = book.say("verdict.built", cost=cost, optimum=s["cost"], how=how, **shares)
    fits = index(slack, best) >= 1 - KEPT
    s.page.verdict(fits, kept, "verdict.unbuilt", name="built_check")
    sizes = {name: book.names[f"built_{name}"] for name in plan.shown}
    what = book.say(f"built.{propose.__name__}", **sizes)
    book.conclude("concluded.built", what=what, verdict=where(fits, kept, ""))


def _round_up(model: Model, sweep: Sweep, plan: Plan) -> None:
    """Add the columns of the rounded dimensions, and repeat the steps that follow from them."""
    rows = [
        {cell: column[i] for cell, column in sweep.columns.items()}
        for i in range(len(plan.designs))
    ]
    rounded = [plan.rounded(row) for row in rows]
    changed: set[Cell] = set()
    for cell in model.formulas:
        if cell in rounded[0]:
            values = [design[cell] for design in rounded]
        elif model.uses[cell] & changed:
            values = [model.repeat(cell, row) for row in rows]
        else:
            continue
        changed.add(cell)
        for row, copy in zip(rows, sweep.vary(cell, values), strict=True):
            row[cell] = copy


def _least_slack(s: Sheet, sweep: Sweep, needed: Span) -> Span:
    """Each design's least margin to a limit, to a variable's bound or to the area that it needs."""
    bounds = [limit for limit in s.limits() if limit[0].role == "changing"]
    least = []
    for i, area in enumerate(needed):
        slacks = [slack_of(sweep[cell][i], side, bound) for cell, side, bound in bounds]
        slacks += [sweep[s["slack"]][i], sweep[s["area"]][i] / area]
        least.append(functools.reduce(np.minimum, slacks))
    return sweep.column(s["slack"], least)
