"""The temperature through a plate at given moments."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlthermo.assignments.conduction import _sketches
from xlthermo.assignments.conduction._body import Body, Immersed
from xlthermo.assignments.conduction._problem import Problem, WideTable
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Cell, Chart, Line
from xlthermo.recording.expr import Span

_POINTS, _WORKED = 4, 2
_ACROSS = [i / 20 for i in range(-20, 21)]


@dataclass(frozen=True)
class Profile:
    """The temperatures at four distances from the mid-plane, at a `count` of moments."""

    body: Body
    count: int

    def statement(self, problem: Problem) -> Any:
        return problem.text("transient.profile", body=problem.text("body.plate"))

    def declare(self, problem: Problem) -> None:
        page, text = problem.page, problem.text
        immersed = Immersed(problem, self.body)
        times = immersed.times(self.count)
        xs = [_point(immersed, i) for i in range(1, _POINTS + 1)]
        immersed.solve(times)
        (direction,) = immersed.directions
        _sketches.plate_points(immersed.sketch, xs, immersed.half(direction.size))
        fouriers = Span(
            [
                problem.step(
                    f"fourier_{j}",
                    f"Fo_{{{j}}}",
                    "",
                    immersed.fourier(direction, time),
                    text("answer.moment", quantity=text("column.fourier"), i=j),
                )
                for j, time in enumerate(times, 1)
            ]
        )
        page.note("note.plate")
        table = WideTable(problem, _POINTS, 2 + self.count)
        table.column("column.offset", "x", "m", xs)
        shares = [np.minimum(x / direction.half, 1) for x in xs]
        positions = table.column("column.relative", "X", "", shares)
        thetas = []
        for j, fourier in enumerate(fouriers, 1):
            values = [direction.series.theta(fourier, position) for position in positions]
            name, label = f"theta_moment_{j}_point", text("line.moment", i=j)
            thetas.append(table.column(label, "θ", "", values, name))
        page.note("note.worked_point", row=_WORKED + 1, moment=self.count)
        direction.show_theta(thetas[-1][_WORKED], fouriers[-1], positions[_WORKED])
        immersed.check_terms([fouriers])

        page.section("results")
        table = WideTable(problem, _POINTS, 1 + 2 * self.count)
        offsets = table.column("column.offset", "x", "mm", [1000 * x for x in xs])
        answers = []
        for j, (fourier, column) in enumerate(zip(fouriers, thetas, strict=True), 1):
            exact = [immersed.t([theta]) for theta in column]
            course = [immersed.one_term_t([fourier], [position]) for position in positions]
            name, label = f"t_moment_{j}_point", text("line.moment", i=j)
            answers.append(table.column(label, "t", "°C", exact, name))
            table.column("column.one_term", "t", "°C", course, name + "_one_term")
            problem.results_in(answers[-1], "answer.point")
        page.note("note.one_term_plate")
        page.note("note.worked_point", row=_WORKED + 1, moment=self.count)
        immersed.show_t(answers[-1][_WORKED], [thetas[-1][_WORKED]])
        last = answers[-1]
        fields = {
            "time": times[-1],
            "t1": last[0],
            "t2": last[-1],
            "x1": offsets[0],
            "x2": offsets[-1],
        }
        says = problem.say("profile", time=times[-1], gap=abs(last[0] - last[-1]))
        page.chart(_chart(immersed, fouriers, offsets, answers).saying(says))
        problem.conclude("profile", **fields)


def _point(immersed: Immersed, i: int) -> Cell:
    problem, (size,) = immersed.problem, immersed.body.sizes
    x, half = problem.input(f"x_{i}", f"x_{{{i}}}", Number("m", at_least=0)), immersed.half(size)
    problem.page.require(x <= half * (1 + 1e-9), "refusal.outside", name=x.name, x=x, half=half)
    return x


def _chart(immersed: Immersed, fouriers: Span, offsets: Span, answers: list[Span]) -> Chart:
    problem, (direction,) = immersed.problem, immersed.directions
    problem.working_section("topic.profile")
    table = problem.working.table(len(_ACROSS))
    shares = table.column("column.relative", "X", "", _ACROSS)
    values = [1000 * share * direction.half for share in shares]
    x = table.column("column.offset", "x", "mm", values)
    lines = []
    for colour, (fourier, marked) in enumerate(zip(fouriers, answers, strict=True)):
        label = problem.text("line.moment", i=colour + 1)
        values = [immersed.t([direction.series.theta(fourier, abs(share))]) for share in shares]
        curve = table.column(label, "t", "°C", values, digits=2)
        lines.append(Line(label, x, curve, colour=colour))
        lines.append(Line("", offsets, marked, style="points", colour=colour))
    return Chart("chart.profile", Axis("column.offset", "mm"), Axis("column.t", "°C"), lines)
