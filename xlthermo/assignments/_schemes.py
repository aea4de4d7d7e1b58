"""The parts of plants' schemes, for sketches. Coordinates are in points."""

from collections.abc import Sequence
from typing import Any

from xlthermo.layout import Cell, Sketch
from xlthermo.layout.sketch import COLD, HOT
from xlthermo.recording.expr import Values, where


def machine(sketch: Sketch, left: float, y: float, label: Any, *, widens: bool = True) -> None:
    """A turbine, or a compressor, 60 long. Its ends are 12 and 26 high either side of the shaft."""
    first, last = (12, 26) if widens else (26, 12)
    corners = [(left, y - first), (left, y + first), (left + 60, y + last), (left + 60, y - last)]
    sketch.line(*corners, corners[0])
    sketch.label((left + 30, y), label, side="center")


def generator(sketch: Sketch, shaft: float, y: float, power: Any) -> None:
    """A generator on the shaft that ends at `shaft`."""
    sketch.line((shaft, y), (shaft + 25, y))
    sketch.circle((shaft + 39, y), 14)
    sketch.label((shaft + 39, y), "~", side="center")
    sketch.arrow((shaft + 53, y), (shaft + 78, y), style="thin")
    sketch.label((shaft + 66, y + 2), power)


def pump(sketch: Sketch, x: float, y: float) -> None:
    """A pump of radius 11 that drives to the left."""
    sketch.circle((x, y), 11)
    sketch.line((x + 6, y + 9), (x - 11, y), (x + 6, y - 9), style="thin")


def coil(left: float, right: float, y: float) -> list[tuple[float, float]]:
    """The zigzag of a heating surface, from left to right."""
    bends = [(left + (right - left) * (i + 1.5) / 8, y + 6 * (-1) ** i) for i in range(6)]
    return [
        (left, y),
        (left + (right - left) / 8, y),
        *bends,
        (right - (right - left) / 8, y),
        (right, y),
    ]


def section(
    sketch: Sketch,
    hot: Sequence[Sequence[Any]],
    cold: Sequence[Sequence[Any]],
    sizes: tuple[Cell, Cell],
    *,
    hot_inside: Values = True,
    counter: Values = True,
) -> None:
    """One section of a tube bundle. Each stream has the symbols of its inlet and of its outlet.

    `sizes` are the section's length and the shell's bore. The nozzles follow the conditions.
    """
    left, right, low, high = 80, 300, 70, 120
    sketch.box((left - 25, low), (right + 25, high))
    sketch.lines([(left, low), (left, high)], [(right, low), (right, high)], style="solid")
    sketch.lines(*([(left, y), (right, y)] for y in (77, 83, 92, 98, 107, 113)))

    def nozzle(in_tubes: Values, on_left: Values) -> Values:
        offset = where(in_tubes, 122, 85)
        return sketch.keep((left + right) / 2 + where(on_left, -offset, offset))

    cold_inside, parallel = (where(x, False, True) for x in (hot_inside, counter))
    for x, start, end, colour, symbols in (
        (nozzle(hot_inside, True), high + 28, high, HOT, hot[0]),
        (nozzle(hot_inside, False), low, low - 28, HOT, hot[1]),
        (nozzle(cold_inside, parallel), low - 28, low, COLD, cold[0]),
        (nozzle(cold_inside, counter), high, high + 28, COLD, cold[1]),
    ):
        sketch.arrow((x, start), (x, end), colour=colour)
        if max(start, end) > high:
            sketch.label((x, high + 28), *symbols)
        else:
            sketch.label((x, low - 28), *symbols, side="below")
    sketch.lines(*([(x, 24), (x, 8)] for x in (left, right)))
    sketch.dimension((left, 12), (right, 12), sizes[0])
    sketch.dimension((left - 38, low), (left - 38, high), sizes[1], "left")


def tube(
    sketch: Sketch, radii: tuple[Values, Values], symbols: tuple[Any, Any], count: Cell
) -> None:
    """Beside a `section`, a tube to scale, with the symbols of its inner and outer diameters."""
    inner, outer = radii
    sketch.fit((-outer, -outer), (outer, outer), (385, 55, 465, 135))
    sketch.circle((0, 0), inner, style="thin")
    sketch.circle((0, 0), outer)
    sketch.dimension((-inner, 0), (inner, 0), symbols[0])
    sketch.unfit()
    sketch.dimension((385, 42), (465, 42), symbols[1], "below")
    sketch.label((425, 137), f"× {count.symbol}")
