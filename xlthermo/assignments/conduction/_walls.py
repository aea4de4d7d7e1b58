"""A plane or cylindrical wall of layers, perhaps compared with the same wall less one layer."""

import itertools
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from xlthermo.assignments.conduction import _sketches
from xlthermo.assignments.conduction._layers import Layer, Solution, profile, solve
from xlthermo.assignments.conduction._problem import Problem
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Cell, Chart, Line
from xlthermo.physics.conduction import fuel_rate
from xlthermo.physics.shared.quantities import conductivity, length, temperature
from xlthermo.recording.expr import match

_FUEL_UNITS = {"coal": "kg", "gas": "m³"}


@dataclass(frozen=True)
class Wall:
    """`extent` turns the heat flow into watts. The other fields name a layer by its number: the
    one with λ₀(1 + bt), the one that the second wall is `without`, and the one of a pipe that is
    given `by_thickness` and not by its diameter.
    """

    shape: Literal["plane", "pipe"]
    layers: int
    extent: Literal["area", "height", ""] = ""
    variable: int = 0
    without: int = 0
    by_thickness: int = 0
    fuel: Literal["coal", "gas", ""] = ""

    def statement(self, problem: Problem) -> Any:
        return f"steady.{problem.number}"

    def declare(self, problem: Problem) -> None:
        page, text = problem.page, problem.text
        sketch = problem.sketch(self.shape, 11 if self.shape == "pipe" else 10)
        self._inputs(problem)
        layers = [self._layer(problem, i) for i in range(1, self.layers + 1)]
        walls = [solve(problem, layers, self._extent(problem))]
        if self.without:
            fewer = [layer for layer in layers if layer.number != self.without]
            walls.append(solve(problem, fewer, self._extent(problem), without=self.without))
        answers = [cell for wall in walls for cell in (*wall.flows, *wall.faces[1:-1])]
        flow = walls[0].flows[-1]
        verdict = text("verdict.flow", q=np.round(flow, 1), unit=text.unit(flow.unit))
        if self.without:
            answers += self._savings(problem, *walls)
            verdict = text("verdict.saving", i=self.without, percent=np.round(answers[-1], 1))
        page.section("results")
        problem.results(*answers)
        page.verdict(flow >= 0, verdict, "verdict.inwards")
        if self.shape == "pipe":
            _sketches.round_wall(sketch, walls[0], problem.inputs)
        else:
            _sketches.plane_wall(sketch, walls[0])
        self._chart(problem, walls)
        self._conclude(problem, walls)

    def _conclude(self, problem: Problem, walls: list[Solution]) -> None:
        text, found, wall = problem.text, problem.answers, walls[0]
        flow, unit = wall.flows[-1], text.unit(wall.flows[-1].unit)
        ends = {"inner": wall.faces[0], "outer": wall.faces[-1]}
        between = dict(zip(("t1", "t2"), wall.faces[1:-1], strict=False))
        problem.conclude(f"wall_{self.layers}", q=flow, unit=unit, **ends, **between)
        if self.without:
            fewer = walls[1].flows[-1]
            problem.conclude("saving", i=self.without, q=fewer, unit=unit, share=found["saving"])
        if self.fuel:
            hours = problem.inputs["working_time"]
            problem.conclude(self.fuel, saved=found[f"{self.fuel}_saved"], hours=hours)

    def _inputs(self, problem: Problem) -> None:
        t_inner = problem.input("t_inner", "t_{in}", temperature())
        t_outer = problem.input("t_outer", "t_{out}", temperature())
        if self.without:
            problem.page.require(t_inner > t_outer, "refusal.no_loss", inner=t_inner, outer=t_outer)
        if self.shape == "pipe":
            problem.input("d_1", "D_{1}", length())
        for i in range(1, self.layers + 1):
            if self.shape == "plane" or i == self.by_thickness:
                problem.input(f"thickness_{i}", f"δ_{{{i}}}", length())
                continue
            inner = problem.inputs[f"d_{i}"]
            outer = problem.input(f"d_{i + 1}", f"D_{{{i + 1}}}", length())
            problem.page.require(
                outer > inner, "refusal.diameters", i=i, j=i + 1, inner=inner, outer=outer
            )
        for i in range(1, self.layers + 1):
            if i == self.variable:
                problem.input(f"k_{i}", f"λ_{{0{i}}}", conductivity())
                problem.input(f"b_{i}", "b", Number("1/K"))
            else:
                problem.input(f"k_{i}", f"λ_{{{i}}}", conductivity())
        if self.extent == "area":
            problem.input("area", "F", Number("m²", above=0))
        elif self.extent:
            problem.input("height", "H", length())
        if self.fuel:
            problem.input("efficiency", "η", Number("", above=0, at_most=1))
            problem.input(
                "heating_value", "Q_{low}", Number(f"kJ/{_FUEL_UNITS[self.fuel]}", above=0)
            )
            problem.input("working_time", "τ_{w}", Number("h", above=0))

    def _extent(self, problem: Problem) -> Cell | None:
        return problem.inputs.get(self.extent)

    def _layer(self, problem: Problem, i: int) -> Layer:
        given = problem.inputs
        diameter, thickness = given.get(f"d_{i}"), given.get(f"thickness_{i}")
        if thickness is None:
            half_gap = (given[f"d_{i + 1}"] - given[f"d_{i}"]) / 2
            thickness = problem.step(f"thickness_{i}", f"δ_{{{i}}}", "m", half_gap)
        return Layer.declared(problem, i, diameter, thickness, given[f"k_{i}"], given.get(f"b_{i}"))

    def _savings(self, problem: Problem, whole: Solution, fewer: Solution) -> list[Cell]:
        """What the layer saves. The last is the share, in per cent."""
        q, q_without = whole.flows[-1], fewer.flows[-1]
        savings = [problem.step("q_saved", f"Δ{q.symbol}", q.unit, q_without - q)]
        if self.fuel:
            given, unit = problem.inputs, _FUEL_UNITS[self.fuel]
            used = [
                problem.step(
                    f"{self.fuel}_used{wall.suffix}",
                    f"B{wall.mark}",
                    unit,
                    3600
                    * given["working_time"]
                    * fuel_rate(wall.flows[-1], given["heating_value"], given["efficiency"]),
                    wall.label(problem.text, f"{self.fuel}_used"),
                )
                for wall in (whole, fewer)
            ]
            savings.append(problem.step(f"{self.fuel}_saved", "ΔB", unit, used[1] - used[0]))
        return [*savings, problem.step("saving", "Δ", "%", 100 * savings[0] / q_without, digits=2)]

    def _chart(self, problem: Problem, walls: list[Solution]) -> None:
        text, lines = problem.text, []
        for wall in walls:
            problem.working_section(
                "topic.wall_without" if wall.without else "topic.wall", i=self.without
            )
            x, t, ends = profile(problem.working, wall)
            if wall.without:
                lines.append(
                    Line(text("line.without", i=wall.without), x, t, style="dashed", colour=7)
                )
                continue
            lines += [
                Line(text("line.layer", i=i), x[start : end + 1], t[start : end + 1])
                for i, (start, end) in enumerate(zip([0, *ends], ends, strict=False), 1)
            ]
        axes = Axis("column.depth", "mm", low=0), Axis("column.t", "°C")
        problem.page.chart(Chart("chart.wall", *axes, lines, says=self._point(problem, walls[0])))

    def _point(self, problem: Problem, wall: Solution) -> Any:
        """What the chart shows: the layer with the greatest drop, or the bend of a single one."""
        first, last = wall.faces[0], wall.faces[-1]
        if self.layers == 1:
            (layer,) = wall.layers
            middle = layer.t_inside(layer.thickness / 2, first, wall.flows[0])
            return problem.say("curved", t=middle, straight=(first + last) / 2)
        table = problem.working.table(self.layers, numbered=True)
        values = [np.round(abs(a - b), 6) for a, b in itertools.pairwise(wall.faces)]
        drops = table.column("column.drop", "Δt", "K", values)
        most = np.max(drops)
        fields = {"i": match(most, drops), "most": most, "whole": abs(first - last)}
        return problem.say("wall_without" if self.without else "wall", j=self.without, **fields)
