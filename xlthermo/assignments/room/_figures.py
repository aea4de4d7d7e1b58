"""The room's sketch, and the chart of its losses."""

import numpy as np

from xlthermo.assignments.room._elements import Elements
from xlthermo.assignments.room._heating import Balance, Room
from xlthermo.layout import Axis, Chart, Line, Page, Sketch
from xlthermo.layout.sketch import COLD, HOT
from xlthermo.recording.expr import index, match, where

#: The least and the greatest width of the drawn room, in heights.
_WIDTHS = (1.4, 2.4)


def draw(sketch: Sketch, room: Room, heat: Balance) -> None:
    """A section through the window, as wide as a square room of that floor area."""
    floor, top = 22, sketch.height - 26
    shape = np.sqrt(sketch.known(heat.floor_area, 18)) / room.height
    width = sketch.keep((top - floor) * np.clip(shape, *_WIDTHS))
    left = sketch.keep((sketch.width - width) / 2)
    right, middle, sill, head = left + width, sketch.width / 2, floor + 46, top - 26
    sketch.box((left, floor), (right, top))
    sketch.box((left - 7, floor - 6), (right + 4, top + 6), style="thin")
    sketch.box((left - 7, sill), (left, head), colour=COLD)
    sketch.box((left + 6, floor + 8), (left + 16, sill - 8), colour=HOT)
    sketch.dimension((right + 18, floor), (right + 18, top), room.height, "right")
    sketch.label((middle, floor - 5), heat.floor_area, side="below")
    sketch.label((middle + 10, head), room.t_inside, room.alpha, heat.volume, side="center")
    sketch.label((left - 75, top - 8), room.t_outside, room.wind, side="center")
    level = (sill + head) / 2
    flows = (
        ((left - 55, level), (left + 26, level), COLD, heat.q_air, "right"),
        ((left - 3, floor + 24), (left - 55, floor + 24), HOT, heat.q_envelope, "left"),
        ((left + 16, floor + 24), (left + 56, floor + 24), HOT, heat.q_load, "right"),
        ((right - 30, floor + 6), (right - 30, floor + 40), HOT, heat.q_gains, "above"),
        ((right - 30, top - 10), (right - 30, top + 22), HOT, heat.q_envelope, "right"),
    )
    for start, end, colour, cell, side in flows:
        sketch.arrow(start, end, colour=colour)
        sketch.label(end, cell, side=side)  # type: ignore[arg-type]


def losses(working: Page, elements: Elements, heat: Balance) -> Chart:
    """The air's loss and each element's."""
    book = working.book
    table = working.table(len(elements.names) + 1)
    numbers = [where(name == "", "", str(i)) for i, name in enumerate(elements.names, 1)]
    names = table.column("element", "", "", [book.text("chart.air"), *numbers])
    watts = table.column("column.loss", "Q", "W", [heat.q_air, *elements.loss], digits=0)
    most = np.max(elements.loss)
    says = book.say(
        "says.losses",
        air=np.round(100 * heat.q_air / heat.q_lost, 0),
        lost=heat.q_lost,
        row=match(most, elements.loss),
        element=index(elements.names, match(most, elements.loss)),
        q=np.round(most, 0),
    )
    lines = [Line("column.loss", names, watts)]
    axes = Axis("chart.way"), Axis("column.loss", "W")
    return Chart("chart.losses", *axes, lines, kind="column", says=says)
