"""The unit's scheme, and its process on a psychrometric chart that follows the states."""

from collections.abc import Sequence

import numpy as np

from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.air_handling._states import State
from xlthermo.layout import Chart, Labels, Line, Page, Sketch
from xlthermo.layout.charts import Side
from xlthermo.layout.sketch import COLD, HOT, INK, Stroke
from xlthermo.physics.humid_air import mixture as air
from xlthermo.physics.vapour import vapour_tsat
from xlthermo.recording.expr import Span, Values

#: The curves, in %, with the side of each one's label.
_HUMIDITIES: dict[int, Side] = {100: "left", 80: "above", 60: "right", 40: "right", 20: "right"}
_POINTS, _ENTHALPIES = 17, 8
_GRID, _GREEN = "#8C8C8C", "#009E73"
#: The steps of the process between the states, counted from 1, and their colours.
_STEPS = {
    "mixing": ((1, 3, 2), INK),
    "cooling": ((3, 4), COLD),
    "heating": ((4, 5), HOT),
    "humidifying": ((5, 6), _GREEN),
    "room": ((6, 2), "#CC79A7"),
}
#: Where each state's number stands. A part that is idle leaves two states at one point.
_SIDES: tuple[Side, ...] = ("right", "right", "above", "left", "below", "above")


def draw(sketch: Sketch, text: Labels) -> None:
    """The parts in the order in which the air passes them."""
    sketch.fit((0, 0), (480, 110), (0, 0, sketch.width, sketch.height), to_scale=False)
    y, parts = 40, (("mixing", INK), ("cooling", COLD), ("heating", HOT), ("humidifying", _GREEN))
    lefts = [55 + 85 * i for i in range(len(parts) + 1)]
    for left, (label, colour), mark in zip(lefts, parts, ("", "−", "+", "H₂O"), strict=False):
        sketch.box((left, y - 16), (left + 42, y + 16), mark or None, colour=colour)
        sketch.label((left + 21, y - 17), text(f"step.{label}"), side="below")
    sketch.box((lefts[-1], y - 22), (lefts[-1] + 70, y + 30), text("step.room"))
    for left, number in zip(lefts, "13456", strict=True):
        sketch.arrow((left - 43, y), (left, y), style="thin")
        sketch.label((left - 22, y), number)
    top, back, mixer = 92, lefts[-1] + 35, lefts[0] + 21
    sketch.arrow((back, y + 30), (back, top), (12, top), style="thin")
    sketch.arrow((mixer, top), (mixer, y + 16), style="thin")
    sketch.label((250, top), "2")


def psychrometric_chart(
    helper: Page, units: Units, states: Sequence[State], p: Values, says: Values
) -> Chart:
    """`p` is in Pa. The curves fill a frame around the states."""
    helper.section("chart.process")
    table = helper.table(len(states))
    ts = table.column("column.t", "", "°C", [state.t for state in states])
    ws = table.column("column.w", "", "kg/kg", [state.w for state in states])
    frame = helper.table(1)
    low = frame.column("frame.low", "", "°C", [5 * np.floor(np.min(ts) / 5) - 5])[0]
    high = frame.column("frame.high", "", "°C", [5 * np.ceil(np.max(ts) / 5) + 5])[0]
    top = frame.column("frame.top", "", "kg/kg", [1.25 * np.max(ws)])[0]

    def plotted(points: Sequence[tuple[Values, Values]]) -> tuple[Span, Span]:
        table = helper.table(len(points))
        return (
            units.column(table, "column.t", "", "°C", [t for t, _ in points]),
            units.column(table, "column.w", "", "g/kg", [1000 * w for _, w in points]),
        )

    def along(rh: float, count: int) -> list[tuple[Values, Values]]:
        """Points of one humidity, until it leaves the frame."""
        leaves = vapour_tsat(np.clip(air.partial_pressure(top, p) / rh, 1, 100_000))
        end = helper.table(1).column("frame.high", "", "°C", [np.clip(leaves, low, high)])[0]
        table = helper.table(count)
        spread = [low + (end - low) * round(i / (count - 1), 6) for i in range(count)]
        ts = table.column("column.t", "", "°C", spread)
        ws = [air.humidity_ratio(rh * air.saturation(t), p) for t in ts]
        return list(zip(ts, table.column("column.w", "", "kg/kg", ws), strict=True))

    lines = []
    for percent, side in _HUMIDITIES.items():
        labels = [*[("", side)] * (_POINTS - 1), (f"{percent} %", side)]
        points = plotted(along(percent / 100, _POINTS))
        style: Stroke = "solid" if percent == 100 else "thin"
        lines.append(Line("", *points, style=style, colour=_GRID, labels=labels))
    for i, (t, w) in enumerate(along(1, _ENTHALPIES)):
        h = air.enthalpy(t, w)
        end = np.minimum(h / air.CP_AIR, high)
        points = plotted([(t, w), (end, (h - air.CP_AIR * end) / air.vapour_enthalpy(end))])
        lines.append(Line("" if i else "line.enthalpy", *points, style="hairline", colour=_GRID))
    for name, (numbers, colour) in _STEPS.items():
        points = plotted([states[number - 1][:2] for number in numbers])
        style = "dashed" if name in ("mixing", "room") else "solid"
        lines.append(Line(f"step.{name}", *points, style=style, colour=colour))
    marks = [(str(number), side) for number, side in enumerate(_SIDES, 1)]
    lines.append(
        Line("", *plotted([s[:2] for s in states]), style="points", colour=INK, labels=marks)
    )
    x, y = units.axis("column.t", "°C"), units.axis("column.w", "g/kg", low=0)
    return Chart("chart.process", x, y, lines, says=says)
