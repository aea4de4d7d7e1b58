"""The wall's sketch and charts."""

import numpy as np

from xlthermo.assignments._shapes import FOOT, draw_flow, draw_layers
from xlthermo.assignments.wall._inputs import Inputs
from xlthermo.assignments.wall._moisture import Moisture
from xlthermo.assignments.wall._slices import Planes
from xlthermo.assignments.wall._winter import Winter
from xlthermo.layout import Axis, Cell, Chart, Line, Page, Sketch
from xlthermo.layout.inputs import is_number
from xlthermo.recording.expr import Span, index, match, where

_GREY = "#999999"
#: With more layers than this, a sketch has room for their numbers only.
_MOST_NAMED = 12


def draw(sketch: Sketch, given: Inputs, winter: Winter) -> None:
    sizes = [sketch.keep(where(is_number(d), d, 0)) for d in given.layers.typed_thickness]
    named = sum(size.value > 0 for size in sizes) <= _MOST_NAMED
    numbers, top = range(1, len(sizes) + 1), sketch.height - 20
    inside = [(str(i), f"λ_{{{i}}}", f"μ_{{{i}}}") if named else (str(i),) for i in numbers]
    faces = draw_layers(sketch, sizes, inside, [f"δ_{{{i}}}" * named for i in numbers], top)
    draw_flow(sketch, "q")
    text = winter.r_total.sheet.book.text
    airs = (
        (55, "sketch.indoors", given.t_inside, given.humidity, given.alpha_inside),
        (sketch.width - 55, "sketch.outdoors", winter.t_outside, "φ_{e}", given.alpha_outside),
    )
    for x, key, *symbols in airs:
        sketch.label((x, top - 14), text(key), side="center")
        sketch.label((x, (top + FOOT) / 2), *symbols, side="center")
    sketch.label((faces[0], top), winter.t_surface)


def declare(
    working: Page, given: Inputs, winter: Winter, planes: Planes, moisture: Moisture
) -> tuple[Chart, Chart, Chart]:
    """The temperature and the vapour pressure through the wall, and the year's condensation."""
    say = working.book.say
    x, t_faces, p_faces, dew = _outlines(working, planes, moisture, winter.t_dew)
    depth = Axis("chart.depth", "mm", low=0, format="0")
    temperatures = [
        Line("column.t_design", planes.x, moisture.t_design),
        Line(moisture.month, planes.x, moisture.t_month, colour=2),
        Line("t_dew", x, dew, style="dashed", colour=1),
        Line("", x, t_faces, style="thin", colour=_GREY),
    ]
    most = np.max(given.layers.r)
    says = say(
        "says.temperature",
        material=index(given.layers.material, match(most, given.layers.r)),
        share=np.round(100 * most / winter.r_total, 0),
        t=winter.t_surface,
        dew=winter.t_dew,
    )
    up = Axis("chart.t", "°C", format="0")
    temperature = Chart("chart.temperature", depth, up, temperatures, says=says)

    pressures = [
        Line("column.saturation", planes.x, moisture.saturation, colour=1),
        Line("column.actual", planes.x, moisture.actual, colour=0),
        Line("column.straight", planes.x, moisture.straight, style="dashed", colour=5),
        Line("", x, p_faces, style="thin", colour=_GREY),
    ]
    says = where(
        moisture.dry,
        say("says.vapour_dry", month=moisture.month),
        say("says.vapour_wet", month=moisture.month, place=moisture.place),
    )
    up = Axis("chart.p", "Pa", low=0, format="0")
    vapour = Chart("chart.vapour", depth, up, pressures, says=says)
    return temperature, vapour, _year(working, moisture)


def _year(page: Page, moisture: Moisture) -> Chart:
    """How near each month comes to condensing, which a dry wall has too, and the water held."""
    say = page.book.say
    table = page.table(12)
    months = table.column("column.month", "", "", range(1, 13))
    limit = table.column("chart.onset", "", "Pa", [0] * 12)
    by_month = [index(moisture.held, match(month, moisture.order)) for month in months]
    held = table.column("column.held", "W", "kg/m²", by_month, digits=3)
    lines = [
        Line("chart.excess", months, moisture.excess, style="marked", colour=1),
        Line("chart.onset", months, limit, style="dashed", colour=7),
        Line("chart.held", months, held, style="marked", colour=0, secondary=True),
    ]
    peak = np.max(held)
    wet = {"n": np.sum(1 * (moisture.excess > 0)), "peak": peak, "month": match(peak, held)}
    says = where(
        peak > 0,
        say("says.year_wet", start=moisture.order[0], **wet),
        say("says.year_dry", margin=np.round(abs(np.max(moisture.excess)), 0)),
    )
    across = Axis("chart.month", low=1, high=12, format="0")
    water = Axis("column.held", "kg/m²", low=0)
    return Chart("chart.balance", across, Axis("chart.gap", "Pa"), lines, y2=water, says=says)


def _outlines(page: Page, planes: Planes, moisture: Moisture, t_dew: Cell) -> list[Span]:
    """Lines that run along the foot of a chart and rise at each layer's face, and the dew point."""
    page.section("section.outlines")
    faces = [0, *planes.faces]
    table = page.table(3 * len(faces))
    t_low, t_high = np.min(moisture.t_design), np.max(moisture.t_month)
    columns = (
        ("column.x", "x", "mm", [x for x in faces for _ in range(3)]),
        ("chart.t", "t", "°C", [t_low, t_high, t_low] * len(faces)),
        ("chart.p", "E", "Pa", [0, np.max(moisture.saturation), 0] * len(faces)),
        ("t_dew", "t_{d}", "°C", [t_dew] * table.rows),
    )
    return [table.column(*column, digits=1, span=2) for column in columns]
