"""The walls and bodies of the problems, with their symbols."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from xlthermo.assignments._shapes import FOOT, draw_block, draw_flow, draw_layers
from xlthermo.assignments.conduction._layers import Solution
from xlthermo.layout import Cell, Sketch
from xlthermo.layout.sketch import COLD, HOT, Point
from xlthermo.recording.expr import Values

#: The marks of the points that a problem asks about.
LETTERS = "ABCD"
_HALF_PLATE = 62  # points

Inputs = Mapping[str, Cell]


def plane_wall(sketch: Sketch, wall: Solution) -> None:
    top, layers = sketch.height - 20, wall.layers
    inside = [(str(x.number), x.k, *([] if x.b is None else [x.b])) for x in layers]
    sizes = [layer.thickness for layer in layers]
    faces = draw_layers(sketch, sizes, inside, sizes, top)
    for x, t in zip(faces, wall.faces, strict=True):
        sketch.label((x, top), t)
    draw_flow(sketch, wall.flows[0])


def round_wall(sketch: Sketch, wall: Solution, given: Inputs) -> None:
    """The section to scale. Leaders go left to the faces, and right to the layers."""
    radii: list[Values] = [given["d_1"] / 2]
    for i, layer in enumerate(wall.layers, 2):
        outer = given.get(f"d_{i}")
        radii.append(radii[-1] + layer.thickness if outer is None else outer / 2)
    x, y, size = sketch.width / 2, sketch.height / 2, sketch.height / 2 - 6
    radii = [sketch.keep(size * r / radii[-1]) for r in radii]
    sketch.lines([(x - size - 5, y), (x + size + 5, y)], [(x, 1), (x, 2 * y - 1)], style="hairline")

    def leader(radius: Values, place: float, side: int, *words: Any) -> None:
        angle = 0.9 - 1.8 * place
        cos, sin = round(side * math.cos(angle), 4), round(math.sin(angle), 4)
        start, end = (x + radius * cos, y + radius * sin), (x + side * (size + 35), y + size * sin)
        sketch.arrow(end, start, style="thin")
        sketch.label(end, *words, side="right" if side > 0 else "left")

    for i, (radius, t) in enumerate(zip(radii, wall.faces, strict=True)):
        sketch.circle((x, y), radius, colour=COLD if i else HOT)
        diameter = [given[name] for name in [f"d_{i + 1}"] if name in given]
        leader(radius, (i + 0.3) / (len(radii) - 0.2), -1, *diameter, t)
    for i, layer in enumerate(wall.layers):
        words = f"{layer.number}: {layer.k.symbol}", layer.thickness
        leader((radii[i] + radii[i + 1]) / 2, (i + 0.2) / len(wall.layers), 1, *words)


def source(sketch: Sketch, given: Inputs, strength: Cell, flux: Cell, t_axis: Cell) -> None:
    x, top = _plate(sketch, given["thickness_1"])
    low, rise = top - 40, 24
    shares = [i / 5 for i in range(-5, 6)]
    sketch.line(*((x + s * _HALF_PLATE, low + rise * (1 - s**2)) for s in shares), colour=HOT)
    sketch.label((x + 10, low + rise), t_axis)
    sketch.label((x - _HALF_PLATE / 2, FOOT + 14), strength, given["k_1"], side="center")
    for out in (-1, 1):
        face, y = x + out * _HALF_PLATE, FOOT + 14
        sketch.label((face, low), given["t_surface"], side="right" if out > 0 else "left")
        sketch.arrow((face, y), (face + 50 * out, y), colour=HOT)
        sketch.label((face + 30 * out, y), flux)


def body(sketch: Sketch, name: str, sizes: Sequence[Cell], points: Any, given: Inputs) -> None:
    """The body `name` in its fluid. `points` are positions along its `sizes`, as in `Body`."""
    y = sketch.height / 2 + 10
    for x in (60, sketch.width - 60):
        sketch.label((x, y), given["t_fluid"], given["alpha"])
        for wave in (y - 6, y - 14):
            path = [(x - 24 + 4 * i, wave + (0, 2, 0, -2)[i % 4]) for i in range(13)]
            sketch.line(*path, style="thin", colour=COLD)
    own = given["t_initial"], given["k"], given["diffusivity"]
    draw = {"plate": _flat, "cylinder": _round, "billet": _billet}.get(name, draw_block)
    for letter, point in zip(LETTERS, draw(sketch, sizes, points, own), strict=False):
        _mark(sketch, point, letter)


def plate_points(sketch: Sketch, xs: Sequence[Cell], half: Values) -> None:
    """Points at the distances `xs` from the mid-plane, each lower than the last."""
    for i, x in enumerate(xs):
        place = sketch.width / 2 + _HALF_PLATE * x / half, sketch.height - 22 - 17 * i
        _mark(sketch, place, x.symbol)


def _mark(sketch: Sketch, point: Point, name: str) -> None:
    sketch.label(point, "●", side="center")
    sketch.label(point, name, side="right", shift=(1, 6))


def _plate(sketch: Sketch, size: Cell) -> tuple[float, float]:
    """A plate that runs out of sight: the x of its mid-plane and the y of its top."""
    x, top = sketch.width / 2, sketch.height - 6
    left, right = x - _HALF_PLATE, x + _HALF_PLATE
    sketch.lines(*([(face, FOOT - 12), (face, top)] for face in (left, right)), style="solid")
    sketch.line((x, FOOT - 12), (x, top), style="hairline")
    start = x if size.symbol == "δ" else left
    sketch.dimension((start, FOOT - 9), (right, FOOT - 9), size, "below")
    return x, top


def _flat(sketch: Sketch, sizes: Sequence[Cell], points: Any, own: Any) -> list[Point]:
    x, top = _plate(sketch, sizes[0])
    sketch.label((x - _HALF_PLATE / 2, top - 20), *own, side="center")
    return [(x + _HALF_PLATE * along, (FOOT + top) / 2) for (along,) in points]


def _round(sketch: Sketch, sizes: Sequence[Cell], points: Any, own: Any) -> list[Point]:
    """A long cylinder, in section."""
    radius = (sketch.height - FOOT - 4) / 2
    x, y = sketch.width / 2, FOOT + radius
    sketch.circle((x, y), radius)
    sketch.lines(*([(at, FOOT - 12), (at, y)] for at in (x - radius, x + radius)))
    sketch.dimension((x - radius, FOOT - 9), (x + radius, FOOT - 9), sizes[0], "below")
    sketch.label((x, y - radius / 2), *own, side="center")
    return [(x + radius * along, y) for (along,) in points]


def _billet(sketch: Sketch, sizes: Sequence[Cell], points: Any, own: Any) -> list[Point]:
    """The section through the axis, which lies level."""
    ends = [(-1, 0), (1, 0)]
    left, right, *places = draw_block(sketch, sizes[::-1], [*ends, *(x[::-1] for x in points)], own)
    sketch.line(left, (right[0] + 24, right[1]), style="hairline")
    return places
