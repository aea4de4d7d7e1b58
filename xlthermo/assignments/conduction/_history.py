"""Temperatures against time: at given moments, until a goal, or the times to given temperatures."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from xlthermo.assignments.conduction import _nomograms
from xlthermo.assignments.conduction._body import NOT_APPLICABLE, PLATE, Body, Direction, Immersed
from xlthermo.assignments.conduction._problem import WORKED, Problem, WideTable
from xlthermo.assignments.conduction._sketches import LETTERS
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Cell, Chart, Line
from xlthermo.physics.shared.quantities import temperature
from xlthermo.recording.expr import Span, Values, where

_MOMENTS = 6
#: Nearer to the start than this share of t₀ − t_f, the sheet's steps would not find the time.
_LEAST_CHANGE = 1e-4


@dataclass(frozen=True)
class History:
    """The temperatures of some `points` at a `count` of given moments, which the course may ask
    to be read `on_charts` of θ."""

    body: Body
    points: tuple[str, ...]
    count: int
    unit: str = "min"
    on_charts: bool = True

    def statement(self, problem: Problem) -> Any:
        text = problem.text
        points = "; ".join(text(f"point.{point}").lower() for point in self.points)
        key = "transient.on_charts" if self.on_charts else "transient.history"
        return text(key, body=text(f"body.{self.body.name}"), points=points)

    def declare(self, problem: Problem) -> None:
        immersed = Immersed(problem, self.body, self.unit, points=self.points)
        times = immersed.times(self.count)
        immersed.solve(times)
        history = _History(immersed, self.points, list(times))
        if self.on_charts:
            _nomograms.read(problem, history.readings)
        problem.page.section("results")
        history.answer()


@dataclass(frozen=True)
class Approach:
    """The temperatures of some `points` until the centre is within a `margin` of the fluid, or from
    a given moment until it is at a `share` of the fluid's temperature."""

    body: Body
    points: tuple[str, ...]
    goal: Literal["margin", "share"]

    def statement(self, problem: Problem) -> Any:
        return problem.text(f"transient.{self.goal}", body=problem.text(f"body.{self.body.name}"))

    def declare(self, problem: Problem) -> None:
        immersed = Immersed(problem, self.body, points=self.points)
        t_initial, t_fluid = immersed.t_initial, immersed.t_fluid
        first: list[Any] = []
        if self.goal == "margin":
            margin = problem.input("margin", "Δt", Number("K", above=0))
            goal = t_fluid + np.sign(t_initial - t_fluid) * margin
        else:
            first.append(problem.input("time_start", "τ_{1}", Number("min", at_least=0)))
            goal = problem.input("share", "n", Number("", above=0)) * t_fluid
        immersed.solve(first)
        target = problem.step("t_target", "t_{e}", "°C", goal, digits=2)
        _require_reached(immersed, target)
        theta = problem.step("theta_target", "θ_{e}", "", _theta(immersed, target))
        (direction,) = immersed.directions
        problem.working_section("topic.inverse")
        (found,), settled = direction.series.fourier_at([theta])
        equation = problem.text("equation.fourier_target")
        fourier = problem.step("fourier_target", "Fo_{e}", "", found, equation=equation)
        end = problem.step("time_end", "τ_{e}", "min", immersed.time(direction, fourier), digits=2)
        problem.step(
            "time_end_one_term",
            "τ_{e1}",
            "min",
            _one_term_time(immersed, theta, fourier),
            equation=_one_term_equation(direction),
            digits=2,
        )
        shares = [i / (_MOMENTS - 1) for i in range(1, _MOMENTS - 1)]
        between = [first[0] + (end - first[0]) * s if first else end * s for s in shares]
        history = _History(immersed, self.points, [*(first or [0]), *between, end], settled)
        problem.page.section("results")
        problem.results(end)
        history.answer(times_too=True)
        problem.conclude("approach", t=target, time=end)


@dataclass(frozen=True)
class Targets:
    """The times in which the centre of a plate reaches a `count` of given temperatures."""

    count: int

    def statement(self, problem: Problem) -> Any:
        return problem.text("transient.targets", body=problem.text("body.plate"))

    def declare(self, problem: Problem) -> None:
        page = problem.page
        immersed, targets = Immersed(problem, PLATE, points=("centre", "surface")), []
        for i in range(1, self.count + 1):
            targets.append(problem.input(f"t_target_{i}", f"t_{{{i}}}", temperature()))
            _require_reached(immersed, targets[-1])
        immersed.solve()
        (direction,) = immersed.directions
        page.note("note.targets")
        table = WideTable(problem, self.count, 3)
        table.column("column.t_target", "t", "°C", targets)
        values = [_theta(immersed, target) for target in targets]
        thetas = table.column("column.theta_centre", "θ", "", values, "theta_target")
        problem.working_section("topic.inverse")
        found, settled = direction.series.fourier_at(list(thetas))
        fouriers = table.column("column.fourier", "Fo", "", found, "fourier")
        page.note("note.worked", row=WORKED + 1)
        page.worked(thetas[WORKED], "θ = (t − t_{f})/(t_{0} − t_{f})")
        first = np.log(direction.series.centre[0] / thetas[WORKED]) / direction.series.mu[0] ** 2
        page.worked(fouriers[WORKED], "Fo = ln(D_{1}/θ)/μ_{1}^{2} + …", first, cut=True)
        immersed.check_terms([fouriers], settled)

        page.section("results")
        table = WideTable(problem, self.count, 4)
        reached = table.column("column.t_target", "t", "°C", targets)
        values = [immersed.time(direction, fourier) for fourier in fouriers]
        times = table.column("column.time", "τ", "min", values, "time_to_target")
        values = [_one_term_time(immersed, *pair) for pair in zip(thetas, fouriers, strict=True)]
        table.column("column.one_term", "τ", "min", values, "time_to_target_one_term")
        values = [immersed.t([direction.series.theta(fourier, 1)]) for fourier in fouriers]
        surface = table.column("point.surface", "t", "°C", values, "t_surface")
        problem.results_in(times, "answer.target")
        page.note("note.one_term_plate")
        page.note("note.worked", row=WORKED + 1)
        page.worked(times[WORKED], "τ = Fo·δ^{2}/a/60")
        _chart(immersed, times, {"centre": reached, "surface": surface})
        ends = {"t1": targets[0], "time1": times[0], "t2": targets[-1], "time2": times[-1]}
        problem.conclude("targets", **ends)


class _History:
    """The table of θ at some moments, and then that of the temperatures."""

    def __init__(
        self,
        immersed: Immersed,
        points: Sequence[str],
        times: list[Any],
        checks: Sequence[Values] = (),
    ) -> None:
        self._immersed, problem = immersed, immersed.problem
        self._points = {point: immersed.body.points[point] for point in points}
        positions = [sorted(set(along)) for along in zip(*self._points.values(), strict=True)]
        problem.page.note(f"note.{immersed.body.name}")
        table = WideTable(problem, len(times), 1 + sum(1 + len(along) for along in positions))
        self._times = table.column("column.time", "τ", immersed.unit, times)
        self._fouriers: list[Span] = []
        self._thetas: list[dict[int, Span]] = []
        self.readings: list[_nomograms.Reading] = []
        for direction, along in zip(immersed.directions, positions, strict=True):
            values = [immersed.fourier(direction, time) for time in self._times]
            name = "fourier" + direction.suffix
            fouriers = table.column("column.fourier", direction.symbol("Fo"), "", values, name)
            thetas = {}
            for x in along:
                name = "theta_surface" if x else "theta_centre"
                values = [direction.series.theta(fourier, x) for fourier in fouriers]
                thetas[x] = table.column(
                    f"column.{name}",
                    _theta_symbol(direction, x),
                    "",
                    values,
                    name + direction.suffix,
                )
                self.readings.append(_nomograms.Reading(direction, x, fouriers, thetas[x]))
            self._fouriers.append(fouriers)
            self._thetas.append(thetas)
        problem.page.note("note.worked", row=WORKED + 1)
        for direction, column, thetas in zip(
            immersed.directions, self._fouriers, self._thetas, strict=True
        ):
            direction.show_fourier(column[WORKED], self._times[WORKED], immersed.unit)
            for x, theta in thetas.items():
                direction.show_theta(theta[WORKED], column[WORKED], x)
        immersed.check_terms(self._fouriers, checks)

    def answer(self, *, times_too: bool = False) -> None:
        """The exact temperatures beside the course's, and their chart."""
        immersed, problem = self._immersed, self._immersed.problem
        table = WideTable(problem, len(self._times), 1 + 2 * len(self._points))
        named = "time" if times_too else ""
        times = table.column("column.time", "τ", immersed.unit, self._times, named)
        if times_too:
            problem.results_in(times, "answer.moment")
        answers, factors = {}, {}
        for letter, (name, point) in zip(LETTERS, self._points.items(), strict=False):
            along = [thetas[x] for thetas, x in zip(self._thetas, point, strict=True)]
            exact = [immersed.t(thetas) for thetas in zip(*along, strict=True)]
            course = [immersed.one_term_t(row, point) for row in zip(*self._fouriers, strict=True)]
            symbol, factors[name] = f"t_{{{letter}}}", [column[WORKED] for column in along]
            answers[name] = table.column(f"point.{name}", symbol, "°C", exact, f"t_{name}")
            table.column("column.one_term", symbol, "°C", course, f"t_{name}_one_term")
            problem.results_in(answers[name], "answer.moment")
        problem.page.note("note.one_term_plate" if immersed.thin_form else "note.one_term")
        problem.page.note("note.worked", row=WORKED + 1)
        for name, column in answers.items():
            immersed.show_t(column[WORKED], factors[name])
        _chart(immersed, times, answers)
        if not times_too:
            last = {"time": times[-1], "unit": problem.text.unit(immersed.unit)}
            ends = {"t0": immersed.t_initial, "tf": immersed.t_fluid}
            problem.conclude("history", t=answers["centre"][-1], **last, **ends)


def _chart(immersed: Immersed, times: Span, answers: dict[str, Span]) -> None:
    """Smooth curves from the start, with the answers marked on them."""
    table, moments, fouriers = immersed.curve(np.max(times))
    lines = []
    for colour, (name, marked) in enumerate(answers.items()):
        along = list(zip(immersed.directions, fouriers, immersed.body.points[name], strict=True))
        values = [
            immersed.t([direction.series.theta(column[i], x) for direction, column, x in along])
            for i in range(len(moments))
        ]
        curve = table.column(f"point.{name}", "t", "°C", values, digits=2)
        lines.append(Line(f"point.{name}", moments, curve, colour=colour))
        lines.append(Line("", times, marked, style="points", colour=colour))
    across = Axis("column.time", immersed.unit, low=0)
    problem, (centre, *others) = immersed.problem, answers.values()
    fields = {"tf": immersed.t_fluid, "time": times[WORKED], "t": centre[WORKED]}
    if others:
        fields["gap"] = functools.reduce(
            np.maximum, [abs(t[WORKED] - centre[WORKED]) for t in others]
        )
    unit = problem.text.unit(immersed.unit)
    says = problem.say("history" if others else "history_centre", unit=unit, **fields)
    problem.page.chart(
        Chart("chart.history", across, Axis("column.t", "°C"), lines, says=says), rows=17
    )


def _theta_symbol(direction: Direction, x: int) -> str:
    return f"θ_{{{','.join(filter(None, ['cs'[x], direction.size.tag]))}}}"


def _one_term_equation(direction: Direction) -> str:
    return f"ln({direction.weight.symbol}/θ_{{e}})/{direction.mu.symbol}^{{2}}·δ^{{2}}/a/60"


def _require_reached(immersed: Immersed, target: Cell) -> None:
    start, end = immersed.t_initial, immersed.t_fluid
    immersed.problem.page.require(
        (start - target) * (target - end) > 0,
        "refusal.never_reached",
        name=target.name,
        target=target,
        start=start,
        end=end,
    )
    least = _LEAST_CHANGE * abs(start - end)
    immersed.problem.page.require(
        abs(start - target) >= least, "refusal.too_near", name=target.name, least=least
    )


def _theta(immersed: Immersed, t: Values) -> Values:
    """θ of the plate at which the body's centre is at `t`."""
    theta = (t - immersed.t_fluid) / (immersed.t_initial - immersed.t_fluid)
    return theta ** (1 / immersed.body.power) if immersed.body.power > 1 else theta


def _one_term_time(immersed: Immersed, theta: Values, fourier: Values) -> Values:
    (direction,) = immersed.directions
    time = immersed.time(direction, np.log(direction.weight / theta) / direction.mu**2)
    return where(fourier >= direction.one_term_from, time, NOT_APPLICABLE)
