"""The soil's temperature around the pipes: a table, a chart by depth and a colour map."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlthermo.assignments.buried_pipes._inputs import Inputs
from xlthermo.layout import Axis, Book, Cell, Chart, Line, Page
from xlthermo.physics.buried_pipes import soil_t
from xlthermo.recording.expr import Values, where

# The points of the course's table, m.
_XS = [-1.25 + 0.25 * i for i in range(14)]
_YS = [0, 0.25, 0.3, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2]
_COLOURS = ("#9ECAE1", "#4292C6", "#08519C", "#009E73", "#D55E00", "#7B3294")
_CURVE_POINTS = 27


@dataclass(frozen=True)
class Pipes:
    """The solved pipes."""

    given: Inputs
    depth_effective: Cell
    t_ambient: Cell
    outers: list[Cell]
    losses: list[Cell]


def declare(book: Book, pipes: Pipes) -> dict[str, Values]:
    """Returns the warmest point `t` of the chart's highest line, and that line's depth `y`."""
    given = pipes.given
    page, colours = book.page("page.field"), book.page("page.map", columns=22)
    curves = book.page("page.curves", helper=True)

    page.title("field.title")
    page.note("field.about")
    shift = page.step("depth_shift", "Δh", "m", pipes.depth_effective - given.depth, digits=2)

    def temperature(x: Values, y: Values) -> Values:
        return soil_t(
            x,
            y + shift,
            pipes.depth_effective,
            given.spacing,
            pipes.losses[0],
            pipes.losses[1],
            pipes.t_ambient,
            given.k_soil,
        )

    def outside_pipes(x: Values, y: Values) -> Values:
        below = (y - given.depth) ** 2
        in_supply = x**2 + below <= pipes.outers[0] ** 2 / 4
        in_return = (x - given.spacing) ** 2 + below <= pipes.outers[1] ** 2 / 4
        return where(in_supply | in_return, "", temperature(x, y))

    page.section("field.table")
    page.grid("x \\ y", _YS, _XS, lambda y, x: outside_pipes(x, y), digits=2)
    page.note("field.blank")
    chart, warmest = _chart(curves, pipes, temperature)
    page.chart(chart.saying(book.say("says.field", t0=pipes.t_ambient, **warmest)), rows=17)

    colours.title("map.title")
    colours.note("map.about")
    colours.put(colours.row, 1, book.text("map.step"), "field", span=4)
    reach = np.maximum(given.depth / 1.7, given.spacing / 0.8)
    step = colours.put(
        colours.row, 5, np.ceil(reach - 1e-9) / 10, "number", span=2, name="map_step"
    )
    colours.row += 1
    across, down = [i * step for i in range(-7, 14)], [i * step for i in range(23)]
    colours.grid("y\\x", across, down, outside_pipes, digits=1, colour_map=True)
    return warmest


def _chart(
    page: Page, pipes: Pipes, temperature: Callable[[Values, Values], Values]
) -> tuple[Chart, dict[str, Values]]:
    """Lines at depths that clear the pipes, and the line through their axes in three pieces."""
    given, text = pipes.given, page.book.text
    depth, spacing = given.depth, given.spacing
    page.title("curves.title")
    page.note("curves.about")
    radii = [outer / 2 for outer in pipes.outers]
    radius = np.maximum(radii[0], radii[1])
    top, bottom = depth - radius, depth + radius
    levels = [np.floor(top * share * 20) / 20 for share in (0.25, 0.5, 0.75, 1)]
    levels += [depth, np.ceil(bottom * 4 + 1) / 4]
    page.section("curves.depths")
    table = page.table(len(levels), numbered=True)
    ys = table.column("axis.y", "y", "m", levels, digits=2)
    names = table.column(
        "curves.legend", "", "", [text("curves.name", y=np.round(y, 2)) for y in ys], span=2
    )

    page.section("curves.points")
    table = page.table(_CURVE_POINTS)
    shares = np.linspace(0, 1, _CURVE_POINTS).round(12).tolist()
    left, right = -1.25 - np.floor(radii[0]), spacing + 1.35 + np.floor(radii[1])
    xs = table.column("axis.x", "x", "m", [left + (right - left) * s for s in shares], digits=2)
    lines = []
    for i, (y, name) in enumerate(zip(ys, names, strict=True)):
        if levels[i] is not depth:
            ts = table.column(name, "t", "°C", [temperature(x, y) for x in xs], digits=2)
            lines.append(Line(name, xs, ts, colour=_COLOURS[i]))

    page.section("curves.axes")
    table, shares = page.table(9), np.linspace(0, 1, 9).tolist()
    pieces = ((left, -radii[0]), (radii[0], spacing - radii[1]), (spacing + radii[1], right))
    for piece, (start, end) in enumerate(pieces):
        xs = table.column("axis.x", "x", "m", [start + (end - start) * s for s in shares], digits=2)
        ts = table.column(names[4], "t", "°C", [temperature(x, depth) for x in xs], digits=2)
        line = Line("" if piece else names[4], xs, ts, colour=_COLOURS[4])
        lines.insert(len(lines) if piece else 4, line)
    chart = Chart("field.chart", Axis("axis.x", "m"), Axis("axis.t", "°C"), lines)
    return chart, {"y": ys[0], "t": np.round(np.max(lines[0].y), 1)}
