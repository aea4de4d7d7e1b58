"""The heat pump's scheme, its cycle on a log p–h chart, and its COP through the season."""

import numpy as np

from xlthermo.assignments._plant.units import Units
from xlthermo.assignments._schemes import coil
from xlthermo.assignments.heat_pump._cycle import Cycle, Machine
from xlthermo.assignments.heat_pump._season import Season
from xlthermo.layout import Axis, Chart, Line, Page, Sketch
from xlthermo.layout.charts import Side
from xlthermo.layout.sketch import COLD, HOT
from xlthermo.physics.fluids import fluid
from xlthermo.recording.expr import Span, Values

_DOME_STEPS = 12
_BELOW_CYCLE = 15  # K: the saturation line is drawn from this far below the evaporating temperature


def draw(sketch: Sketch, page: Page) -> None:
    """The four parts, with the states numbered as on the chart."""
    text = page.book.text
    sketch.fit((0, -8), (480, 192), (0, 0, sketch.width, sketch.height), to_scale=False)
    for y, name in ((135, "condenser"), (45, "evaporator")):
        sketch.box((190, y - 14), (290, y + 14))
        sketch.label((240, y + (-14 if y > 90 else 14)), text(f"sketch.{name}"), side=_side(y < 90))
    sketch.arrow(
        (370, 108), (370, 135), *coil(190, 290, 135)[::-1], (110, 135), (110, 102), colour=HOT
    )
    sketch.arrow((110, 78), (110, 45), *coil(190, 290, 45), (370, 45), (370, 72), colour=COLD)
    sketch.line((350, 72), (390, 72), (380, 108), (360, 108), (350, 72))
    sketch.label((352, 90), text("sketch.compressor"), side="left")
    sketch.line((101, 102), (119, 102), (101, 78), (119, 78), (101, 102))
    sketch.label((101, 90), text("sketch.valve"), side="left")
    for start, end, at, symbol in (
        ((430, 90), (387, 90), (430, 90), "P"),
        ((240, 149), (240, 180), (242, 170), "Q_{h}"),
        ((240, 0), (240, 31), (242, 10), "Q_{0}"),
    ):
        sketch.arrow(start, end, style="thin")
        sketch.label(at, symbol, side="right")
    for number, point in enumerate(((335, 45), (335, 135), (145, 135), (145, 45)), 1):
        sketch.label(point, str(number), side=_side(point[1] > 90))


def _side(is_above: bool) -> Side:
    return "above" if is_above else "below"


def ph_chart(helper: Page, units: Units, machine: Machine, cycle: Cycle, says: Values) -> Chart:
    """The cycle, and the saturation line from below it up to the critical point."""
    name, limits = machine.refrigerant, machine.limits
    # A logarithmic axis needs an absolute pressure, which in US units is that of "kPa".
    p_unit, per_mpa = ("kPa", 1000) if units.us else ("MPa", 1)

    def shown(hs: list[Values], ps: list[Values]) -> tuple[Span, Span]:
        table = helper.table(len(hs))
        x = units.column(table, "", "h", "kJ/kg", hs)
        return x, units.column(table, "", "p", p_unit, [per_mpa * p for p in ps])

    helper.section("chart.cycle")
    table = helper.table(_DOME_STEPS + 1)
    depth = limits.boiling - np.maximum(cycle.t_evaporating - _BELOW_CYCLE, limits.coldest)
    # The points crowd towards the top, where the line bends.
    shares = [round((1 - i / _DOME_STEPS) ** 2, 4) for i in range(_DOME_STEPS + 1)]
    ts = table.column("", "t", "°C", [limits.boiling - share * depth for share in shares])
    ps = list(
        table.column("", "p", "MPa", [fluid(name, "p", "t", t, "x", 1) for t in ts], digits=4)
    )
    liquid, vapour = (
        list(table.column("", symbol, "kJ/kg", [fluid(name, "h", "p", p, "x", x) for p in ps]))
        for x, symbol in enumerate(("h′", "h″"))
    )
    dome = shown([*liquid, *vapour[::-1]], [*ps, *ps[::-1]])
    low, high = cycle.p_low, cycle.p_high
    loop = shown(
        [cycle.h_1, cycle.h_2, cycle.h_3, cycle.h_3, cycle.h_1], [low, high, high, low, low]
    )
    corners: list[tuple[str, Side]] = [
        ("1", "below"),
        ("2", "above"),
        ("3", "above"),
        ("4", "below"),
        ("", "below"),
    ]
    lines = [
        Line("line.saturation", *dome, colour="#333333", style="thin"),
        Line("line.cycle", *loop, colour=HOT, style="marked", labels=corners),
    ]
    x, y = units.axis("axis.h", "kJ/kg"), units.axis("axis.p", p_unit, log=True)
    return Chart("chart.cycle", x, y, lines, says=says)


def season_chart(page: Page, units: Units, season: Season) -> Chart:
    """The COP in each bin."""
    extremes = {"low": np.min(season.cops), "high": np.max(season.cops)}
    says = page.book.say("says.season", **{key: np.round(x, 2) for key, x in extremes.items()})
    x, y = units.axis("column.t_outdoor", "°C"), Axis("cop_heating", low=0)
    line = Line("", season.t_outdoor, season.cops, style="marked")
    return Chart("chart.season", x, y, [line], says=says)
