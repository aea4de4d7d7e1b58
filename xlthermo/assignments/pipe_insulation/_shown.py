"""The one line that is shown in full: its sketch, its steps and its cost by thickness."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.pipe_insulation._solving import OF_A_PIPE, Pipe, Solved, Workings
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Chart, Labels, Line, Page, Sketch
from xlthermo.layout.sketch import COLD, HOT
from xlthermo.physics import convection
from xlthermo.physics.insulation.surface import Air, air_at, film_t, pipe_nusselt
from xlthermo.recording.expr import Span, Values, concat, index

#: Of the fields of a `Pipe`.
_LABELS = [
    *(f"column.{name}" for name in OF_A_PIPE),
    "pipe.worth",
    "pipe.t_limit",
    "pipe.curvature",
]
#: The diameter and the two thicknesses that a handout's sketch shows, m.
_STAND_INS = (0.1, 0.03, 0.06)


def show_one_line(
    page: Page,
    units: Units,
    work: Workings,
    tags: Span,
    pipes: Sequence[Pipe],
    now: Solved,
    proposed: Span,
    economic: Span,
) -> None:
    """Its number is an input of `page`, which gets the figures."""
    book, working = page.book, units.working
    page.title("charts")
    number = page.input("line_shown", "", Number("", at_least=1, at_most=len(tags), whole=True), 1)
    tag = concat(index(tags, number), "")
    working.section("section.shown")

    def picked(column: Any, label: str) -> Cell:
        symbol, unit = column[0].symbol, column[0].unit
        name, value = f"shown_{label.partition('.')[2]}", index(Span(column), number)
        return working.step(name, symbol, unit, value, equation="", label=label)

    pipe = Pipe(*map(picked, zip(*pipes, strict=True), _LABELS))
    thickness = picked(now.thickness.items, "column.thickness")
    _steps(units, pipe, thickness, picked(now.t_surface.items, "column.t_surface"))
    sketch = page.sketch(says=book.say("says.sketch", line=tag), rows=11)
    sizes: Any = (pipe.d, thickness, sketch.keep(index(proposed, number)))
    _draw(sketch, book.text, *map(sketch.known, sizes, _STAND_INS))
    curve = work.solve("chart.cost", [pipe] * len(work.stock), list(work.stock))
    best = units.shown("mm", 1000 * index(economic, number))
    says = book.say("says.cost", line=tag, best=best, unit=units.words("mm"))
    page.chart(_cost_chart(units, work, pipe, curve, says))


def _steps(units: Units, pipe: Pipe, thickness: Cell, t_surface: Cell) -> None:
    """The heat balance at the surface temperature that the helper sheet found."""
    page = units.working
    step = page.step
    outer = step("d_outer", "D", "m", pipe.d + 2 * thickness)
    t = step("t_film", "t_{m}", "°C", film_t(t_surface, pipe.t_air))
    found = air_at(t)
    air = Air(
        t,
        step("k_air", "λ_{a}", "W/(m·K)", found.k, equation=""),
        step("nu_air", "ν", "m²/s", found.nu, equation="", digits="0.000E+00"),
        step("prandtl", "Pr", "", found.prandtl, equation=""),
    )
    rayleigh = step(
        "rayleigh", "Ra", "", air.rayleigh(outer, t_surface - pipe.t_air), digits="0.000E+00"
    )
    reynolds = step("reynolds", "Re", "", pipe.wind * outer / air.nu, digits=0)
    nusselt = pipe_nusselt(rayleigh, reynolds, air.prandtl)
    nusselt = step("nusselt", "Nu", "", nusselt, equation=page.book.text("about.nusselt"))
    film = "W/(m²·K)"
    convected = step("alpha_convection", "α_{c}", film, nusselt * air.k / outer)
    radiated = convection.radiation_alpha(t_surface, pipe.t_air, pipe.emissivity)
    radiated = step("alpha_radiation", "α_{r}", film, radiated)
    r_film = step("r_film", "R_{s}", "m·K/W", 1 / (np.pi * outer * (convected + radiated)))
    r_layer = step("r_layer", "R_{i}", "m·K/W", pipe.resistance(thickness, t_surface))
    q = step("q_shown", "q", "W/m", (pipe.t_fluid - pipe.t_air) / (r_layer + r_film))
    step("t_surface_again", "t_{s}", "°C", pipe.t_air + q * r_film)
    step("cost_shown", "C", "$/(m·year)", pipe.worth * abs(q))


def _draw(sketch: Sketch, text: Labels, d: Values, now: Values, proposed: Values) -> None:
    """The two sections side by side, to scale."""
    largest = sketch.keep(d / 2 + np.maximum(now, proposed))
    sketch.fit(
        (-2.6 * largest, -largest),
        (2.6 * largest, largest),
        (60, 24, sketch.width - 60, sketch.height - 6),
    )
    for side, thickness, label in ((-1, now, "sketch.now"), (1, proposed, "sketch.proposed")):
        x, radius = sketch.keep(1.6 * side * largest), sketch.keep(d / 2 + thickness)
        sketch.circle((x, 0), radius, style="thin", colour=COLD)
        sketch.circle((x, 0), d / 2, colour=HOT)
        sketch.label((x, 0), "t_{f}", side="center")
        sketch.label((x, -largest), text(label), side="below")
        sketch.label((x + side * radius, 0), "t_{s}", "ε", side="right" if side > 0 else "left")
    sketch.label((0, largest / 2), "t_{a}", "w", side="center")


def _cost_chart(units: Units, work: Workings, pipe: Pipe, curve: Solved, says: Values) -> Chart:
    """The yearly cost of a length of the line, for each stock thickness."""
    work.page.row += 1
    money, table = "$/(m·year)", work.page.table(len(work.stock))
    xs = units.column(table, "column.thickness", "δ", "mm", [1000 * x for x in curve.thickness])
    parts = {
        "cost.total": list(curve.cost),
        "cost.heat": [pipe.worth * abs(q) for q in curve.q],
        "cost.capital": [work.charge(pipe, x) for x in curve.thickness],
    }
    lines = [
        Line(
            label,
            xs,
            units.column(table, label, "", money, values),
            style="marked" if label == "cost.total" else "dashed",
        )
        for label, values in parts.items()
    ]
    x, y = units.axis("column.thickness", "mm", low=0), units.axis("cost.axis", money, low=0)
    return Chart("chart.cost", x, y, lines, says=says)
