"""The boiler's sketch, the chart of its losses, and what its two readings do to its stack loss."""

import numpy as np

from xlthermo.assignments._plant.units import Units
from xlthermo.assignments._schemes import coil
from xlthermo.assignments.boiler._losses import Boiler, stack_losses
from xlthermo.layout import Axis, Cell, Chart, Line, Page, Sketch
from xlthermo.layout.sketch import COLD, EARTH, HOT
from xlthermo.recording.expr import Span, Values, lookup

_O2 = (1, 2, 3, 4, 6, 8, 10)
#: Places on the flue gas's way from the air to its dew point, and from there to the chart's end.
_BELOW, _ABOVE = (0.2, 0.4, 0.6, 0.8, 0.9, 1), (0.3, 0.65, 1)
_T_END = 250


def draw(sketch: Sketch, page: Page) -> None:
    """What crosses the boundary of the balance."""
    text = page.book.text
    sketch.fit((0, -8), (480, 160), (0, 0, sketch.width, sketch.height), to_scale=False)
    sketch.box((150, 30), (330, 115))
    sketch.line((150, 45), (175, 41), (215, 52), (175, 63), (150, 59), colour=HOT, style="thin")
    sketch.arrow((85, 95), *coil(170, 310, 95), (395, 95), colour=COLD)
    sketch.label((85, 95), text("sketch.feed"), "t_{0}", side="left")
    sketch.label((395, 95), text("sketch.steam"), "Q_{1}", side="right")
    for y, label, symbol, colour in ((60, "fuel", "B", EARTH), (42, "air", "t_{a}", COLD)):
        sketch.arrow((85, y), (150, y), colour=colour)
        sketch.label((85, y), text(f"sketch.{label}"), symbol, side="left")
    sketch.arrow((290, 115), (290, 140), (320, 140), colour=HOT)
    sketch.label((320, 140), text("sketch.flue"), "t_{e}", "O₂", side="right")
    for start, end, label, side in (
        ((330, 55), (385, 55), "shell", "right"),
        ((290, 30), (290, 8), "blowdown", "right"),
        ((200, 30), (200, 8), "ash", "left"),
    ):
        sketch.arrow(start, end, style="thin")
        sketch.label(end, text(f"loss.{label}"), side="left" if side == "left" else "right")


def losses_chart(page: Page, names: Span, on_lhv: Span, on_hhv: Span) -> Chart:
    """The sentence names the greatest loss on the lower value."""
    greatest = np.max(on_lhv)
    says = page.book.say(
        "says.losses", loss=lookup(greatest, on_lhv, names), share=np.round(greatest, 2)
    )
    lines = [Line("basis.lhv", names, on_lhv), Line("basis.hhv", names, on_hhv)]
    return Chart(
        "chart.losses",
        Axis("column.loss"),
        Axis("column.of_heat", "%"),
        lines,
        kind="column",
        says=says,
    )


def sensitivity_charts(
    helper: Page, units: Units, boiler: Boiler, o2: Cell, t_flue: Cell, t_dew: Cell, now: Cell
) -> list[Chart]:
    """The stack loss against the flue gas's temperature, and against its oxygen."""
    book, start = helper.book, np.maximum(boiler.t_air, 0)
    knee, end = np.maximum(t_dew, start), np.maximum(t_flue + 20, _T_END)
    helper.section("chart.t_flue")
    table = helper.table(len(_BELOW) + len(_ABOVE) + 1)
    ts = [start + x * (knee - start) for x in _BELOW] + [knee + x * (end - knee) for x in _ABOVE]
    kept = table.column("t_flue", "", "°C", [*ts, t_flue])
    xs = units.column(table, "t_flue", "", "°C", kept)
    found = [*stack_losses(helper, boiler, [(o2, t) for t in kept[:-1]]), now]
    ys = table.column("loss_stack", "", "%", [100 * x for x in found])
    step = units.default("K", (10, 20))
    gain = (ys[-2] - ys[-3]) / (xs[-2] - xs[-3]) * step
    says = book.say(
        "says.t_flue",
        step=step,
        unit=units.words("°C"),
        gain=np.round(gain, 2),
        t_dew=np.round(units.shown("°C", t_dew)),
    )
    first = _curve(
        "chart.t_flue", units.axis("t_flue", "°C"), xs, ys, says, book.text("sketch.now")
    )

    helper.section("chart.o2")
    table = helper.table(len(_O2) + 1)
    xs = table.column("o2_dry", "", "%", [*_O2, 100 * o2])
    found = [*stack_losses(helper, boiler, [(x / 100, t_flue) for x in xs[:-1]]), now]
    ys = table.column("loss_stack", "", "%", [100 * x for x in found])
    says = book.say(
        "says.o2", low=np.round(ys[_O2.index(2)], 1), high=np.round(ys[_O2.index(8)], 1)
    )
    return [
        first,
        _curve("chart.o2", Axis("o2_dry", "%", low=0), xs, ys, says, book.text("sketch.now")),
    ]


def _curve(title: str, x: Axis, xs: Span, ys: Span, says: Values, now: str) -> Chart:
    """The last row is the boiler as it is."""
    lines = [Line("", xs[:-1], ys[:-1]), Line("", xs[-1], ys[-1], style="points", labels=[now])]
    return Chart(title, x, Axis("axis.stack", "%"), lines, says=says)
