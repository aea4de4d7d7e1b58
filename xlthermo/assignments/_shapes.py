"""The shapes that several sketches have: a plane wall's layers, and a block."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlthermo.layout import Cell, Sketch
from xlthermo.layout.sketch import HOT, Point
from xlthermo.recording.expr import Values, where

#: The height of the wall's foot, in points. Below it are the thicknesses.
FOOT = 30
_SIDES, _NARROWEST, _LINE = 110, 34, 15
OFF_THE_SKETCH = -500
#: Where a unit of depth goes in the oblique view of a block.
_DEPTH = (0.45, 0.3)


def draw_layers(
    sketch: Sketch,
    thicknesses: Sequence[Values],
    inside: Sequence[Sequence[Any]],
    below: Sequence[Any],
    top: float,
) -> list[Values]:
    """Each layer, with lines of text `inside` and a dimension `below`: the x of the faces.

    A layer is a width for its text plus its share of the rest. One of no thickness is left out.
    """
    room = sketch.width - 2 * _SIDES
    count = sketch.keep(np.maximum(sum(1.0 * (d > 0) for d in thicknesses), 1))
    least = sketch.keep(np.minimum(_NARROWEST, 0.8 * room / count))
    scale = sketch.keep((room - count * least) / np.maximum(sum(thicknesses), 1e-12))
    faces: list[Values] = [_SIDES]
    for d, lines, size in zip(thicknesses, inside, below, strict=True):
        faces.append(sketch.keep(faces[-1] + where(d > 0, least + scale * d, 0)))
        middle = sketch.keep(where(d > 0, (faces[-2] + faces[-1]) / 2, OFF_THE_SKETCH))
        for i, words in enumerate(lines, 1):
            sketch.label((middle, top - _LINE * i + 3), words, side="center")
        sketch.label((middle, FOOT - 8), size, side="below")
    sketch.box((faces[0], FOOT), (faces[-1], top))
    ticks = ([(x - 3, FOOT - 11), (x + 3, FOOT - 5)] for x in faces)
    uprights = ([(x, FOOT - 12), (x, top)] for x in faces)
    sketch.lines([(faces[0], FOOT - 8), (faces[-1], FOOT - 8)], *ticks, *uprights)
    return faces


def draw_flow(sketch: Sketch, symbol: Any) -> None:
    """The heat's way through the layers."""
    y = FOOT + 12
    sketch.arrow((_SIDES - 45, y), (sketch.width - _SIDES + 45, y), colour=HOT)
    sketch.label((sketch.width - _SIDES + 45, y), symbol, side="right")


def draw_block(sketch: Sketch, sizes: Sequence[Cell], points: Any, own: Any) -> list[Point]:
    """A rectangle to scale or, with a third size, a block. One size is a square's side.

    It holds the symbols of the cells `own`. Returns the places of `points`, each given by 0 for the
    middle or 1 for a face along each size.
    """
    across, up = sizes[0], sizes[min(1, len(sizes) - 1)]
    back = [share * sizes[2] if sizes[2:] else 0 for share in _DEPTH]
    room = (sketch.width - 320) / (across + back[0]), (sketch.height - FOOT - 16) / (up + back[1])
    scale = sketch.keep(np.minimum(*room))
    width, height, dx, dy = (sketch.keep(scale * size) for size in (across, up, *back))
    left = sketch.keep((sketch.width - width - dx) / 2)
    right, top = left + width, FOOT + height
    sketch.box((left, FOOT), (right, top))
    if sizes[2:]:
        far = (right + dx, top + dy)
        outline = [(left, top), (left + dx, top + dy), far, (right + dx, FOOT + dy), (right, FOOT)]
        sketch.lines(outline, [(right, top), far], style="solid")
        sketch.dimension((right + 9, FOOT - 4), (right + dx + 9, FOOT + dy - 4), "")
        sketch.label((right + dx / 2 + 14, FOOT + dy / 2 - 9), sizes[2], side="right")
    sketch.dimension((left, FOOT - 9), (right, FOOT - 9), across, "below")
    sketch.dimension((left - 9, FOOT), (left - 9, top), up, "left")
    roomy = (height > 45) & (width > 55)
    spot = where(roomy, left + width / 2, left - 55), FOOT + 10
    sketch.label(spot, *own, side="center")

    def place(x: int, y: int = 0, z: int = 0) -> Point:
        """The face z is the near one."""
        depth = (1 - z) / 2
        return left + width * (1 + x) / 2 + dx * depth, FOOT + height * (1 + y) / 2 + dy * depth

    return [place(*point) for point in points]
