"""A wall of hollow blocks, cut along the heat flow and across it."""

import numpy as np

from xlthermo.assignments._shapes import FOOT, OFF_THE_SKETCH, draw_layers
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Cell, Chart, Given, Line, Page, Sketch
from xlthermo.layout.sketch import COLD, HOT
from xlthermo.physics.envelope import nonuniform_r, parallel_r
from xlthermo.physics.shared.buildings import resistance
from xlthermo.physics.shared.quantities import conductivity, length
from xlthermo.recording.expr import Span, Values, where

_R = "m²·K/W"
_MOST_VOIDS = 5
#: The course's block with half of each joint: for each strip, its width and height on the wall's
#: face, the solid part of its thickness unless that is all of it, and its slots.
_STRIPS = (
    (0.27, 0.178, 0.123, 3),
    (0.055, 0.178, None, 0),
    (0.05, 0.178, 0.173, 1),
    (0.025, 0.178, 0.14, 2),
    (0.4, 0.022, None, 0),
)


def declare(page: Page, working: Page) -> None:
    book, sketch = page.book, page.sketch(says="says.block")
    thickness = page.input("block_thickness", "δ", length(), Given(0.19, "origin.example"))
    k = page.input("k_block", "λ", conductivity(), Given(0.7, "origin.example"))
    r_void = page.input("r_void", "R_{v}", resistance(), Given(0.16, "origin.example"))

    page.section("section.along")
    table = page.table(len(_STRIPS), numbered=True, wrap=False)
    given = list(zip(*_STRIPS, strict=True))
    widths = table.inputs("strip_width", "b", length(), given[0], span=2)
    heights = table.inputs("strip_height", "h", length(), given[1], span=2)
    parts = [solid or thickness for solid in given[2]]
    solids = table.inputs("strip_solid", "δ_{s}", length(), parts, span=2)
    count = Number("", at_least=0, at_most=_MOST_VOIDS, whole=True)
    voids = table.inputs("strip_voids", "n", count, given[3])
    for i, (solid, slots) in enumerate(zip(solids, voids, strict=True), 1):
        fits = where(slots > 0, solid < thickness, abs(solid - thickness) < 1e-9)
        page.require(fits, "refusal.strip", i=i, solid=solid, thickness=thickness)
    page.require(np.max(voids) > 0, "refusal.no_voids")
    values = [b * h for b, h in zip(widths, heights, strict=True)]
    areas = table.column("column.area", "F", "m²", values, digits=5, span=2, name="strip_area")
    values = [solid / k + n * r_void for solid, n in zip(solids, voids, strict=True)]
    strips = table.column("column.r", "R", _R, values, digits=3, span=2, name="strip_r")
    page.note("about.worked", row=1)
    page.worked(areas[0], "F = b·h")
    page.worked(strips[0], "R = δ_{s}/λ + n·R_{v}")
    along = page.step("r_along", "R_{∥}", _R, parallel_r(areas, strips))

    page.section("section.across")
    solid = np.min(solids)
    walls = page.step("r_walls", "R_{1}", _R, solid / k)
    face = page.step("face_area", "F_{0}", "m²", np.sum(areas), digits=4)
    rows = page.step("void_rows", "N", "", np.max(voids), digits=0)
    open_area = page.step("void_area", "F_{v}", "m²", np.sum(areas * voids) / rows, digits=4)
    slots = page.step("r_voids", "R_{2}", _R, rows * r_void)
    webs = page.step("r_webs", "R_{3}", _R, (thickness - solid) / k)

    def slotted(r_webs: Values) -> Values:
        return face / (open_area / slots + (face - open_area) / r_webs)

    middle = page.step("r_slotted", "R_{23}", _R, slotted(webs))
    across = page.step("r_across", "R_{⊥}", _R, walls + middle)

    page.section("section.block")
    apart = 100 * abs(along - across) / np.maximum(along, across)
    gap = page.step("cuts_differ", "Δ", "%", apart, digits=1)
    r = page.step("r_block", "R_{b}", _R, nonuniform_r(along, across))
    k_mean = page.step("k_equivalent", "λ_{eq}", "W/(m·K)", thickness / r)
    rounded = _as_printed(page, working, areas, strips, walls, slotted(np.round(webs, 3)))
    page.section("results")
    page.results(along, across, r, k_mean)

    _draw(sketch, widths, heights, voids, thickness)
    table = working.table(len(_STRIPS))
    numbers = table.column("column.strip", "", "", range(1, table.rows + 1))
    shares = table.column("line.area", "", "%", [100 * f / face for f in areas])
    flows = [share * along / own for share, own in zip(shares, strips, strict=True)]
    heat = table.column("line.heat", "", "%", flows)
    bridges = {
        key: np.round(np.sum((voids == 0) * column), 0)
        for key, column in (("area", shares), ("heat", heat))
    }
    lines = [Line("line.area", numbers, shares), Line("line.heat", numbers, heat)]
    axes = Axis("column.strip"), Axis("axis.share", "%", low=0)
    says = book.say("says.strips", **bridges)
    page.chart(Chart("chart.strips", *axes, lines, kind="column", says=says))
    book.conclude(
        "concluded.block", along=along, across=across, gap=gap, r=r, rounded=rounded, k=k_mean
    )


def _as_printed(
    page: Page, working: Page, areas: Span, strips: Span, walls: Cell, slotted: Values
) -> Cell:
    """The course rounds each resistance to two decimals before it goes on."""
    short = working.table(len(strips)).column("column.r", "R", _R, [np.round(r, 2) for r in strips])
    look = {"digits": 2, "equation": page.book.text("equation.rounded")}
    exact = parallel_r(areas, short)
    along = page.step("r_along_rounded", "R′_{∥}", _R, np.round(exact, 2), numbers=exact, **look)
    parts = np.round(walls, 2) + np.round(slotted, 2)
    across = page.step("r_across_rounded", "R′_{⊥}", _R, parts, **look)
    mean = (along + 2 * across) / 3
    return page.step("r_block_rounded", "R′_{b}", _R, np.round(mean, 2), numbers=mean, digits=2)


def _draw(sketch: Sketch, widths: Span, heights: Span, voids: Span, thickness: Cell) -> None:
    """The strips side by side, each as wide as its area and with its slots."""
    areas = [sketch.keep(b * h) for b, h in zip(widths, heights, strict=True)]
    numbers, top = range(1, len(areas) + 1), sketch.height - 22
    faces = draw_layers(sketch, areas, [()] * len(areas), [f"F_{{{i}}}" for i in numbers], top)
    slots = []
    for i, left, right, count in zip(numbers, faces, faces[1:], voids, strict=False):
        sketch.label(((left + right) / 2, top), str(i))
        for j in range(_MOST_VOIDS):
            level = FOOT + (top - FOOT) * (j + 1) / (count + 1)
            y = sketch.keep(where(count > j, level, OFF_THE_SKETCH))
            low, high = (left + 3, y - 5), (right - 3, y + 5)
            slots.append([low, (high[0], low[1]), high, (low[0], high[1]), low])
    sketch.lines(*slots, colour=COLD)
    sketch.dimension((faces[0] - 14, FOOT), (faces[0] - 14, top), thickness, "left")
    sketch.arrow((faces[-1] + 30, FOOT), (faces[-1] + 30, top), colour=HOT)
    sketch.label((faces[-1] + 30, (FOOT + top) / 2), "q", side="right")
