"""The schemes of the two types, and the datasheet's charts."""

from collections.abc import Sequence

import numpy as np

from xlthermo.assignments._plant.units import Units
from xlthermo.layout import Axis, Chart, Line, Page, Sketch
from xlthermo.layout.sketch import COLD, HOT
from xlthermo.recording.expr import Values, lookup, where

_LAYERS = ("hot", "wall", "fouling", "cold")


def shell_and_tube(sketch: Sketch, hot_inside: Values) -> None:
    """One shell, drawn with one tube pass. The nozzles follow the stream that is in the tubes."""
    sketch.fit((0, 0), (480, 160), (0, 0, sketch.width, sketch.height), to_scale=False)
    left, right, low, high = 110, 370, 60, 115
    sketch.box((left - 36, low), (right + 36, high))
    sketch.lines([(left, low), (left, high)], [(right, low), (right, high)], style="solid")
    sketch.lines(*([(left, y), (right, y)] for y in (68, 78, 88, 97, 107)), style="hairline")
    places = enumerate((162, 214, 266, 318))
    baffles = ([(x, low + 14 * (1 - i % 2)), (x, high - 14 * (i % 2))] for i, x in places)
    sketch.lines(*baffles, style="solid")
    hot, cold = (sketch.keep(where(hot_inside, *reach)) for reach in ((148, 104), (104, 148)))
    for x, start, end, colour, symbol in (
        (240 - hot, high + 22, high, HOT, "t′_{1}"),
        (240 + hot, low, low - 22, HOT, "t″_{1}"),
        (240 + cold, high + 22, high, COLD, "t′_{2}"),
        (240 - cold, low, low - 22, COLD, "t″_{2}"),
    ):
        sketch.arrow((x, start), (x, end), colour=colour)
        sketch.label((x, start + 9 if start > high else end - 9), symbol, side="center")
    sketch.dimension((left, 12), (right, 12), "L")
    sketch.dimension((214, high + 10), (266, high + 10), "B")
    sketch.dimension((left - 50, low), (left - 50, high), "D", "left")


def plate_pack(sketch: Sketch) -> None:
    """One pass of a pack, seen from its side."""
    sketch.fit((0, 0), (480, 160), (0, 0, sketch.width, sketch.height), to_scale=False)
    low, high, plates = 40, 120, range(160, 341, 30)
    sketch.lines(*([(x, low), (x, high)] for x in plates), style="solid")
    for colour, symbol, first, start, end, reach in (
        (HOT, "1", 175, high + 10, low - 10, 100),
        (COLD, "2", 205, low - 22, high + 22, 400),
    ):
        places = range(first, 340, 60)
        far = places[-1] if reach < first else places[0]
        sketch.lines(*([(reach, y), (far, y)] for y in (start, end)), style="solid", colour=colour)
        for x in places:
            sketch.arrow((x, start), (x, end), colour=colour)
        for y, mark in ((start, "′"), (end, "″")):
            name = f"t{mark}_{{{symbol}}}"
            sketch.label((reach, y), name, side="left" if reach < first else "right")
    sketch.dimension((140, low), (140, high), "L", "left")


def temperatures(helper: Page, units: Units, ends: Sequence[Values]) -> Chart:
    """Both streams against the heat that has passed. `ends` are in the order of LMTD."""
    hot_in, hot_out, cold_in, cold_out = ends
    helper.section("chart.temperatures")
    table = helper.table(2)
    xs = table.column("axis.heat", "", "%", [0, 100])
    hot = units.column(table, "section.hot", "", "°C", [hot_in, hot_out])
    cold = units.column(table, "section.cold", "", "°C", [cold_out, cold_in])
    closest = np.round(np.minimum(hot[0] - cold[0], hot[1] - cold[1]), 1)
    return Chart(
        "chart.temperatures",
        Axis("axis.heat", "%", low=0, high=100),
        units.axis("axis.t", "°C"),
        [Line("section.hot", xs, hot, colour=HOT), Line("section.cold", xs, cold, colour=COLD)],
        says=helper.book.say("says.temperatures", dt=closest, unit=units.words("K")),
    )


def resistances(helper: Page, u: Values, layers: Sequence[Values]) -> Chart:
    """The share of each layer in the resistance to the heat."""
    book = helper.book
    helper.section("chart.resistances")
    table = helper.table(len(_LAYERS))
    names = table.column("axis.layer", "", "", [book.text(f"layer.{x}") for x in _LAYERS], span=2)
    shares = table.column("axis.share", "", "%", [100 * u * r for r in layers], digits=1)
    most = np.max(shares)
    return Chart(
        "chart.resistances",
        Axis("axis.layer"),
        Axis("axis.share", "%", low=0),
        [Line("", names, shares)],
        kind="column",
        says=book.say("says.resistances", layer=lookup(most, shares, names), share=np.round(most)),
    )
