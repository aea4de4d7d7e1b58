"""The wall cut into a fixed number of slices, whichever rows hold layers, and Glaser's string."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlthermo.assignments.wall._inputs import Inputs
from xlthermo.layout import Cell, Page, Table
from xlthermo.physics.condensation import tangent
from xlthermo.recording.expr import Span, Values, index, match

#: Slices besides the one that each row of the layers' table may need.
_SHARED_SLICES = 32


@dataclass(frozen=True)
class Planes:
    """The planes between the slices: their depth, mm, vapour resistance and share of R₀.

    `faces` holds the depth of each layer's outer face, and `first` and `last` its planes' numbers.
    """

    x: Span
    z: Span
    share: Span
    faces: Span
    first: Span
    last: Span

    def taut(self, table: Table, label: Any, symbol: str, unit: str, ceiling: Span) -> Span:
        """A column with the highest convex line below `ceiling`.

        From each plane it sets out at the least slope that leads to the ceiling in a later one.
        """
        z = self.z

        def point(above: list[Cell]) -> Values:
            i = len(above)
            if i in (0, len(z) - 1):
                return ceiling[i]
            return above[-1] + (z[i] - z[i - 1]) * tangent(z[i - 1], above[-1], z[i:], ceiling[i:])

        return table.column(label, symbol, unit, point, digits=0)

    def bend(self, line: Span) -> Values:
        """What flows in and not out: mg/(m²·h) for a line in Pa, mg/m² for one in Pa·h."""
        z = self.z
        return (line[-1] - line[-2]) / (z[-1] - z[-2]) - (line[1] - line[0]) / (z[1] - z[0])


def declare(page: Page, given: Inputs, r_total: Cell) -> Planes:
    layers = given.layers
    count = len(layers.r) + _SHARED_SLICES
    page.section("section.slicing")
    page.note("about.slicing")
    table = page.table(len(layers.r), numbered=True)

    def running(key: str, symbol: str, unit: str, parts: Any, digits: int) -> Span:
        def total(above: list[Cell]) -> Values:
            return sum(above[-1:]) + parts[len(above)]

        return table.column(f"column.{key}", symbol, unit, total, digits=digits, span=2)

    x = running("x_end", "x", "mm", [1000 * d for d in layers.thickness], 1)
    r = running("r_end", "R", "m²·K/W", layers.r, 3)
    z = running("z_end", "Z", "m²·h·Pa/mg", layers.r_vapour, 3)
    filled = running("filled", "", "", [1.0 * (d > 0) for d in layers.thickness], 0)
    shares = zip(filled, r, strict=True)
    lasts = [own + np.round((count - filled[-1]) * passed / r[-1], 0) for own, passed in shares]
    last = table.column("column.last_plane", "", "", lasts, digits=0)
    first = table.column("column.first_plane", "", "", [0, *last[:-1]], digits=0)

    page.section("section.planes")
    table = page.table(count + 1)
    numbers = table.column("column.plane", "", "", range(count + 1))
    found = [match(np.minimum(plane, count - 1), first, exact=False) for plane in numbers]
    layer = table.column("column.layer", "", "", found, digits=0)
    ahead = [
        (index(last, i) - plane) / (index(last, i) - index(first, i))
        for plane, i in zip(numbers, layer, strict=True)
    ]
    rest = table.column("column.rest", "", "", ahead, digits=3, span=2)

    def at(ends: Span, parts: Span, scale: float = 1) -> list[Values]:
        pairs = zip(layer, rest, strict=True)
        return [index(ends, i) - scale * share * index(parts, i) for i, share in pairs]

    shares_of_r = [(1 / given.alpha_inside + passed) / r_total for passed in at(r, layers.r)]
    return Planes(
        table.column("column.x", "x", "mm", at(x, layers.thickness, 1000), digits=1, span=2),
        table.column("column.z", "Z", "m²·h·Pa/mg", at(z, layers.r_vapour), digits=3, span=2),
        table.column("column.share", "R/R_{0}", "", shares_of_r, digits=3, span=2),
        x,
        first,
        last,
    )
