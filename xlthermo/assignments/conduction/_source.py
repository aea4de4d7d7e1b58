"""A plate with a uniform heat source."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from xlthermo.assignments.conduction import _sketches
from xlthermo.assignments.conduction._problem import Problem
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Chart, Line
from xlthermo.physics.conduction import plate_source_q, plate_source_t
from xlthermo.physics.shared.quantities import conductivity, length, temperature

_ACROSS = [i / 10 for i in range(-10, 11)]


@dataclass(frozen=True)
class Source:
    """Either the flux through the surfaces or the source is `given`; the other is asked."""

    given: Literal["q_flux", "q_volume"]

    def statement(self, problem: Problem) -> Any:
        return f"steady.{problem.number}"

    def declare(self, problem: Problem) -> None:
        page, sketch = problem.page, problem.sketch("source")
        thickness = problem.input("thickness_1", "2δ", length(), "thickness")
        k = problem.input("k_1", "λ", conductivity(), "k")
        t_surface = problem.input("t_surface", "t_{s}", temperature())
        if self.given == "q_flux":
            q = problem.input("q_flux", "q", Number("W/m²", at_least=0))
        else:
            source = problem.input("q_volume", "q_{v}", Number("W/m³", at_least=0))
        halved = problem.text("equation.half", size=thickness.symbol)
        half = problem.step("half_wall", "δ", "m", thickness / 2, "half_thickness", equation=halved)
        if self.given == "q_flux":
            source = asked = problem.step("q_volume", "q_{v}", "W/m³", q / half)
        else:
            q = asked = problem.step("q_flux", "q", "W/m²", plate_source_q(half, source))
        t_axis = problem.step(
            "t_axis",
            "t_{0}",
            "°C",
            plate_source_t(0, t_surface, thickness, k, source),
            equation="t_{s} + q_{v}·δ^{2}/(2·λ)",
            numbers=t_surface + source * half**2 / (2 * k),
            digits=2,
        )
        _sketches.source(sketch, problem.inputs, source, q, t_axis)
        page.section("results")
        problem.results(t_axis, asked)
        rise = np.round(t_axis - t_surface, 2)
        page.verdict(t_axis >= t_surface, problem.text("verdict.source", rise=rise), "status.bad")
        problem.conclude("source", source=source, q=q, t=t_axis, rise=rise)

        problem.working_section("topic.wall")
        table = problem.working.table(len(_ACROSS))
        relative = table.column("column.relative", "x/δ", "", _ACROSS)
        points = [share * half for share in relative]
        x = table.column("column.offset", "x", "mm", [1000 * p for p in points])
        temperatures = [plate_source_t(p, t_surface, thickness, k, source) for p in points]
        t = table.column("column.t", "t", "°C", temperatures, digits=2)
        fluxes = [plate_source_q(p, source) for p in points]
        flux = table.column("q_flux", "q", "W/m²", fluxes)
        across = Axis("column.offset", "mm")
        parabola = Chart("chart.wall", across, Axis("column.t", "°C"), [Line("", x, t)])
        line = Chart("chart.flux", across, Axis("axis.flux", "W/m²"), [Line("", x, flux, colour=1)])
        page.chart(
            parabola.saying(problem.say("parabola", t=t_axis, surface=t_surface)),
            line.saying(problem.say("source_flux", q=q)),
        )
