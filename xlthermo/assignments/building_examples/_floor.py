"""How cold a floor feels to the foot: the heat absorption of its surface."""

from typing import Any

import numpy as np

from xlthermo.assignments._shapes import FOOT, draw_flow, draw_layers
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Cell, Chart, Given, Line, Page
from xlthermo.layout.sweeps import Sweep, evenly, marker
from xlthermo.physics.shared.quantities import conductivity, length
from xlthermo.physics.thermal_stability import floor_absorption, layer_absorption
from xlthermo.recording.expr import Span, sheet_form, where

_Y = "W/(m²·K)"
#: From the top: the thickness, λ and s of linoleum, its felt backing, mastic and a concrete slab.
_LAYERS = ((0.0015, 0.33, 7.52), (0.003, 0.047, 0.92), (0.001, 0.17, 4.56), (0.14, 1.74, 16.77))
#: The foot feels the layers down to this inertia.
_FELT = 0.5


def declare(page: Page, working: Page) -> None:
    book, sketch = page.book, page.sketch(says="says.floor", rows=9)
    limit = page.input("y_allowed", "Y_{n}", Number(_Y, above=0), Given(12, "origin.y_allowed"))
    page.section("section.floor_layers")
    numbers = range(1, len(_LAYERS) + 1)
    table = page.table(len(_LAYERS), numbered=True, wrap=False)
    names = [book.text(f"floor_layer.{i}") for i in numbers]
    table.inputs("floor_material", "", None, names, span=3)
    sizes, conductivities, absorptions = zip(*_LAYERS, strict=True)
    thicknesses = table.inputs("floor_thickness", "δ", length(), sizes)
    ks = table.inputs("floor_k", "λ", conductivity(), conductivities, span=2)
    s = table.inputs("floor_s", "s", Number(_Y, above=0), absorptions, span=2)
    values = [d / k for d, k in zip(thicknesses, ks, strict=True)]
    r = table.column("column.r", "R", "m²·K/W", values, digits=4, span=2, name="floor_r")
    values = [a * b for a, b in zip(r, s, strict=True)]
    inertia = table.column("column.inertia", "D", "", values, digits=3, name="floor_inertia")
    page.require(np.sum(inertia) >= _FELT, "refusal.thin_floor", d=np.sum(inertia))
    page.note("about.worked", row=1)
    page.worked(r[0], "R = δ/λ")
    page.worked(inertia[0], "D = R·s")

    page.section("section.floor_faces")
    faces = _faces(page, r, s, inertia)
    whole = sheet_form(floor_absorption(r, s), faces[-1])
    y = page.step("y_floor", "Y", _Y, whole, digits=2, equation="Y_{1}", numbers=False)
    page.section("results")
    page.results(y)
    good, bad = (book.say(f"verdict.floor_{end}", y=y, norm=limit) for end in ("good", "bad"))
    page.verdict(y <= limit, good, bad, name="floor_check")
    book.conclude("concluded.floor", y=y, norm=limit, bare=2 * s[-1])

    inside = [(str(i), f"λ_{{{i}}}, s_{{{i}}}") for i in numbers]
    top = sketch.height - 20
    sides = draw_layers(sketch, list(thicknesses), inside, [f"δ_{{{i}}}" for i in numbers], top)
    for x, face in zip(sides, reversed(faces), strict=False):
        sketch.label((x, top), face)
    sketch.label((55, (FOOT + top) / 2 + 8), book.text("sketch.foot"), side="center")
    draw_flow(sketch, "q")
    page.chart(_chart(working, thicknesses[1], faces, limit))


def _faces(page: Page, r: Span, s: Span, inertia: Span) -> list[Cell]:
    """Y on the top of each layer, from the lowest up."""
    faces: list[Cell] = []
    for i in range(len(r), 0, -1):
        value, equation = 2 * s[i - 1], f"2·s_{{{i}}}"
        if faces:
            passed = layer_absorption(r[i - 1], 2 * s[i - 1], faces[-1])
            value = where(sum(list(inertia)[:i]) >= _FELT, value, passed)
            parts = {"r": f"R_{{{i}}}", "s": f"s_{{{i}}}", "y": faces[-1].symbol}
            equation = page.book.text("equation.floor_face", i=i, **parts)
        label = page.book.text("y_layer", i=i)
        faces.append(
            page.step(
                f"y_layer_{i}", f"Y_{{{i}}}", _Y, value, equation=equation, digits=2, label=label
            )
        )
    return faces


def _chart(working: Page, thickness: Any, faces: list[Cell], limit: Cell) -> Chart:
    """Y against the thickness of the layer under the covering."""
    sweep = Sweep(working, thickness, evenly(thickness / 10, 3 * thickness, 30)).show(*faces[1:])
    mm = sweep.table.column("axis.underlay", "δ", "mm", [1000 * d for d in sweep[thickness]])
    ys = sweep[faces[-1]]
    allowed = sweep.column(limit, [limit] * len(mm))
    own = working.table(1).column("axis.underlay", "δ", "mm", [1000 * thickness])
    lines = [
        Line("y_floor", mm, ys),
        Line("y_allowed", mm, allowed, style="dashed"),
        marker(own, faces[-1], "line.given"),
    ]
    ends = {"d1": mm[0], "d2": mm[-1], "y1": ys[0], "y2": ys[-1]}
    axes = Axis("axis.underlay", "mm", low=0), Axis("axis.y", _Y, low=0)
    return Chart("chart.floor", *axes, lines, says=working.book.say("says.underlay", **ends))
