"""The steps that take a list of layers to its heat flow and its temperatures."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xlthermo.assignments.conduction._problem import Problem
from xlthermo.layout import Cell, Labels, Page
from xlthermo.physics.buried_pipes import pipe_layer_r
from xlthermo.physics.conduction_variable_k import layer_mean_k, plane_layer_t
from xlthermo.recording.expr import Span, Values

_CURVE_SEGMENTS = 10


@dataclass(frozen=True)
class Layer:
    """A cylindrical layer has an inner `diameter`. With a slope `b`, `k` holds at 0 °C and
    there is no resistance `r`."""

    number: int
    diameter: Cell | None
    thickness: Cell
    k: Cell
    b: Cell | None
    r: Any = None

    @classmethod
    def declared(
        cls, problem: Problem, i: int, diameter: Cell | None, thickness: Cell, k: Cell, b: Any
    ) -> Layer:
        """The layer, with the step for its resistance."""
        if b is not None:
            return cls(i, diameter, thickness, k, b)
        if diameter is None:
            unit, value = "m²·K/W", thickness / k
        else:
            unit, value = "m·K/W", pipe_layer_r(diameter, thickness, k)
        r = problem.step(f"r_layer_{i}", f"R_{{{i}}}", unit, value, problem.text("r_layer", i=i))
        return cls(i, diameter, thickness, k, b, r)

    def t_inside(self, x: Values, t_face: Cell, q: Cell) -> Values:
        """The temperature at `x` from the layer's inner face."""
        if self.b is not None:
            return plane_layer_t(x, t_face, q, self.k, self.b)
        if self.diameter is not None:
            return t_face - q * pipe_layer_r(self.diameter, x, self.k)
        return t_face - q * x / self.k


@dataclass
class Solution:
    """`flows` are the heat flow per m² or per metre and, if the extent is known, in watts.
    `faces` are the temperatures from the inner surface to the outer.
    """

    layers: list[Layer]
    without: int
    flows: list[Cell] = field(default_factory=list)
    faces: list[Cell] = field(default_factory=list)

    @property
    def suffix(self) -> str:
        return "_without" if self.without else ""

    @property
    def mark(self) -> str:
        return "′" if self.without else ""

    def label(self, text: Labels, key: str, **fields: Any) -> Any:
        quantity = text(key, **fields)
        return text("without", quantity=quantity, i=self.without) if self.without else quantity

    def step(
        self, problem: Problem, name: str, symbol: str, unit: str, value: Values, label: Any = None
    ) -> Cell:
        """A step that is named and marked as this wall's."""
        label = self.label(problem.text, name if label is None else label)
        digits = 2 if unit == "°C" else 1 if unit.startswith("W") and "K" not in unit else None
        head, brace, subscript = symbol.partition("_")
        marked = head + self.mark + brace + subscript
        return problem.step(name + self.suffix, marked, unit, value, label, digits=digits)


def solve(problem: Problem, layers: list[Layer], extent: Cell | None, without: int = 0) -> Solution:
    """The steps for one wall. At most one layer, a plane one, has a variable conductivity."""
    wall = Solution(layers, without)
    t_inner, t_outer = problem.inputs["t_inner"], problem.inputs["t_outer"]
    variable = next((i for i, layer in enumerate(layers) if layer.b is not None), len(layers))
    if variable < len(layers):
        flow = _variable_flow(problem, wall, variable)
    else:
        total: Any = sum(layer.r for layer in layers)
        if len(layers) > 1:
            total = wall.step(problem, "r_total", "R", layers[0].r.unit, total)
        flow = (t_inner - t_outer) / total
    if layers[0].diameter is None:
        q = wall.step(problem, "q_flux", "q", "W/m²", flow)
    else:
        q = wall.step(problem, "q_linear", "q_{l}", "W/m", flow)
    wall.flows.append(q)
    if extent is not None:
        wall.flows.append(wall.step(problem, "q_total", "Q", "W", q * extent))
    wall.faces.append(t_inner)
    for i, layer in enumerate(layers[:-1]):
        beyond = layers[i + 1 :]
        if i < variable:
            t = wall.faces[-1] - q * layer.r
        else:  # past the variable layer, count back from the outer surface
            t = t_outer + q * sum(outer.r for outer in beyond)
        pair = layer.number, beyond[0].number
        label = problem.text("t_interface", i=pair[0], j=pair[1])
        symbol = f"t_{{{pair[0]}–{pair[1]}}}"
        wall.faces.append(wall.step(problem, f"t_interface_{i + 1}", symbol, "°C", t, label))
    wall.faces.append(t_outer)
    return wall


def _variable_flow(problem: Problem, wall: Solution, place: int) -> Values:
    """The heat flux when the layer at `place` has λ₀(1 + bt).

    Its faces are at t_in − q·R_before and t_out + q·R_after, so with its mean conductivity the
    flux obeys A·q² + B·q = C.
    """
    t_inner, t_outer = problem.inputs["t_inner"], problem.inputs["t_outer"]
    layer, drop = wall.layers[place], t_inner - t_outer
    before, after = wall.layers[:place], wall.layers[place + 1 :]
    mean = layer_mean_k(t_inner, t_outer, layer.k, layer.b)
    k_mean = wall.step(problem, "k_mean", "λ_{m}", "W/(m·K)", mean)
    if not before and not after:
        return k_mean * drop / layer.thickness
    others: Any = sum(other.r for other in before + after)
    r_before: Any = sum(other.r for other in before)
    lean = sum(other.r for other in after) - r_before if after else -r_before
    shift = layer.k * layer.b * lean / 2
    a = wall.step(problem, "quadratic_a", "A", "", shift * others)
    b = wall.step(problem, "quadratic_b", "B", "", layer.thickness + k_mean * others - shift * drop)
    c = wall.step(problem, "quadratic_c", "C", "", k_mean * drop)
    return 2 * c / (b + np.sqrt(b**2 + 4 * a * c))


def profile(page: Page, wall: Solution) -> tuple[Span, Span, list[int]]:
    """A table of the temperature through the wall: x, t, and the row at which each layer ends."""
    depths: list[Any] = [0]
    temperatures: list[Any] = [wall.faces[0]]
    start: Any = 0
    ends = []
    for layer, face in zip(wall.layers, wall.faces, strict=False):
        segments = 2 if layer.diameter is None and layer.b is None else _CURVE_SEGMENTS
        for i in range(1, segments + 1):
            x = layer.thickness * (i / segments) if i < segments else layer.thickness
            depths.append(1000 * (start + x))
            temperatures.append(layer.t_inside(x, face, wall.flows[0]))
        start = start + layer.thickness
        ends.append(len(depths) - 1)
    table = page.table(len(depths))
    xs = table.column("column.depth", "x", "mm", depths, digits=1)
    return xs, table.column("column.t", "t", "°C", temperatures, digits=2), ends
