"""The heat that a plate has given up or taken up, and the flux through its surface."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlthermo.assignments.conduction._body import NOT_APPLICABLE, PLATE, Immersed
from xlthermo.assignments.conduction._problem import Problem, WideTable
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Cell, Chart, Line
from xlthermo.recording.expr import Span, Values, where

#: How far ρc may be from λ/a before the sheet says so.
_CAPACITY_TOLERANCE = 0.05
_CAPACITY = "MJ/(m³·K)"


@dataclass(frozen=True)
class Heat:
    """At a `count` of given moments. The course takes the heat capacity from its table's ρ and c.
    That disagrees with λ/a, which alone balances the flux, so the heat is found from each."""

    count: int
    unit: str = "min"

    def statement(self, problem: Problem) -> Any:
        return problem.text("transient.heat", body=problem.text("body.plate"))

    def declare(self, problem: Problem) -> None:
        page = problem.page
        immersed = Immersed(problem, PLATE, self.unit, thin=False)
        rho = problem.input("rho", "ρ", Number("kg/m³", above=0))
        cp = problem.input("cp", "c", Number("kJ/(kg·K)", above=0))
        area = problem.input("area_faces", "f", Number("m²", above=0))
        times = immersed.times(self.count)
        immersed.solve(times)
        (direction,) = immersed.directions
        listed = problem.step("capacity_table", "C′", _CAPACITY, rho * cp / 1000)
        from_flux = immersed.k / immersed.diffusivity / 10**6
        capacity = problem.step("capacity", "C", _CAPACITY, from_flux)
        volume = problem.step("volume", "V", "m³", area * direction.half)
        gap = abs(immersed.t_initial - immersed.t_fluid)
        fulls = {
            "heat_table": problem.step("heat_full_table", "Q′_{∞}", "MJ", listed * volume * gap),
            "heat": problem.step("heat_full", "Q_{∞}", "MJ", capacity * volume * gap),
        }
        fouriers, means, faces = _thetas(immersed, times)

        page.section("results")
        table = WideTable(problem, self.count, 5)
        moments = table.column("column.time", "τ", self.unit, times)
        heats = {}
        for name, full in fulls.items():
            symbol, values = full.symbol.partition("_")[0], [full * (1 - mean) for mean in means]
            heats[name] = table.column(f"column.{name}", symbol, "MJ", values, name)
            values = [_one_term_heat(immersed, full, fourier) for fourier in fouriers]
            table.column("column.one_term", symbol, "MJ", values, f"{name}_one_term")
        page.note("note.heats")
        table = WideTable(problem, self.count, 3)
        table.column("column.time", "τ", self.unit, times)
        values = [immersed.t([mean]) for mean in means]
        t_mean = table.column("column.t_mean", "t_{m}", "°C", values, "t_mean")
        values = [immersed.alpha * gap * theta for theta in faces]
        flux = table.column("column.flux", "q", "W/m²", values, "q_surface")
        for answers in (heats["heat"], heats["heat_table"], flux, t_mean):
            problem.results_in(answers, "answer.moment")
        page.note("note.worked", row=1)
        for name, full in fulls.items():
            first = heats[name][0]
            page.worked(first, f"{first.symbol} = {full.symbol}·(1 − θ_{{m}})")
        immersed.show_t(t_mean[0], [means[0]])
        page.worked(flux[0], "q = α·|t_{0} − t_{f}|·θ_{s}")
        _compare(problem, listed / capacity)

        last = {"time": times[-1], "unit": problem.text.unit(self.unit)}
        both = {"course": heats["heat_table"][-1], "balanced": heats["heat"][-1], **last}
        fluxes = {"q1": flux[0], "q2": flux[-1], "time1": times[0], **last}
        page.chart(
            _heat_chart(immersed, moments, fulls, heats).saying(problem.say("heat", **both)),
            _flux_chart(immersed, moments, flux).saying(
                problem.say("flux", start=immersed.alpha * gap, **fluxes)
            ),
        )
        problem.conclude("heat", **both)
        problem.conclude("flux", **fluxes)


def _compare(problem: Problem, ratio: Values) -> None:
    """The finding on ρc against λ/a. That of a template's other sheets is not the book's."""
    agree, good = abs(ratio - 1) <= _CAPACITY_TOLERANCE, problem.text("verdict.capacity")
    if problem.passed_over is not None:
        good = where(agree, good, problem.text("verdict.not_compared"))
        agree = agree | problem.passed_over
    bad = problem.page.book.say("verdict.capacities_differ", ratio=np.round(ratio, 2))
    problem.page.verdict(agree, good, bad)


def _thetas(immersed: Immersed, times: Span) -> tuple[Span, Span, Span]:
    """The table of Fo, the mean θ and the surface's."""
    problem, (direction,) = immersed.problem, immersed.directions
    table = WideTable(problem, len(times), 4)
    table.column("column.time", "τ", immersed.unit, times)
    values = [immersed.fourier(direction, time) for time in times]
    fouriers = table.column("column.fourier", "Fo", "", values, "fourier")
    values = [direction.series.theta_mean(fourier) for fourier in fouriers]
    means = table.column("column.theta_mean", "θ_{m}", "", values, "theta_mean")
    values = [direction.series.theta(fourier, 1) for fourier in fouriers]
    faces = table.column("column.theta_surface", "θ_{s}", "", values, "theta_surface")
    problem.page.note("note.worked", row=1)
    direction.show_fourier(fouriers[0], times[0], immersed.unit)
    equation = "θ_{m} = Σ D_{n}·sin(μ_{n})/μ_{n}·exp(−μ_{n}^{2}·Fo)"
    terms = direction.series.first_terms(fouriers[0], 0, mean=True)
    problem.page.worked(means[0], equation, terms, cut=True)
    direction.show_theta(faces[0], fouriers[0], 1)
    immersed.check_terms([fouriers])
    return fouriers, means, faces


def _one_term_heat(immersed: Immersed, full: Cell, fourier: Values) -> Values:
    (direction,) = immersed.directions
    mean = direction.one_term(fourier, 0) * np.sin(direction.mu) / direction.mu
    return where(fourier >= direction.one_term_from, full * (1 - mean), NOT_APPLICABLE)


def _heat_chart(
    immersed: Immersed, moments: Span, fulls: dict[str, Cell], heats: dict[str, Span]
) -> Chart:
    table, times, (fouriers,) = immersed.curve(np.max(moments))
    values = map(immersed.directions[0].series.theta_mean, fouriers)
    means, lines = table.column("column.theta_mean", "θ_{m}", "", values), []
    for colour, (name, full) in zip((2, 0), fulls.items(), strict=True):
        curve = table.column(f"column.{name}", "", "MJ", [full * (1 - mean) for mean in means])
        lines.append(Line(f"line.{name}", times, curve, colour=colour))
        lines.append(Line("", moments, heats[name], style="points", colour=colour))
    across = Axis("column.time", immersed.unit, low=0)
    return Chart("chart.heat_history", across, Axis("axis.heat", "MJ", low=0), lines)


def _flux_chart(immersed: Immersed, moments: Span, flux: Span) -> Chart:
    """It starts shortly before the first moment: the flux at τ = 0 can dwarf all that is asked."""
    series, gap = immersed.directions[0].series, abs(immersed.t_initial - immersed.t_fluid)
    table, times, (fouriers,) = immersed.curve(np.max(moments), np.min(moments) / 2)
    values = [immersed.alpha * gap * series.theta(fourier, 1) for fourier in fouriers]
    lines = [
        Line("", times, table.column("column.flux", "q", "W/m²", values), colour=1),
        Line("", moments, flux, style="points", colour=1),
    ]
    across = Axis("column.time", immersed.unit, low=0)
    return Chart("chart.flux_history", across, Axis("axis.flux", "W/m²", low=0), lines)
