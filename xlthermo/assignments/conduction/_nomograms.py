"""Computed charts of θ(Bi, Fo), in place of the course's nomograms."""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from xlthermo.assignments.conduction._body import Direction
from xlthermo.assignments.conduction._problem import WORKED, Problem
from xlthermo.assignments.conduction._series import CYLINDER, PLATE, Series, Solid, terms_for
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Book, Chart, Line, Page, Verbatim
from xlthermo.recording.expr import Span, concat, where

_BIOTS = (0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 100)
_FOURIERS = [float(f"{10 ** (i / 8):.3g}") for i in range(-16, 17)]
_PLACES = ("centre", "surface")
_ACROSS = Axis("axis.fourier", low=_FOURIERS[0], high=_FOURIERS[-1], log=True)
_UP = Axis("axis.theta", low=0, high=1)
#: The curves behind a reading. Those left out would crowd the centre's and miss the surface's.
_BACKGROUND = ([x for x in _BIOTS if x != 10], _BIOTS[:-1])
#: The θ at which the close curves of a centre are named, and on which side.
_CROWDED: dict[float, tuple[float, str]] = {
    100: (0.5, "left"),
    5: (0.2, "center"),
    2: (0.35, "center"),
}
_GREY = "#8C8C8C"
#: Below the chart: the θ of a point whose Fo is beyond the axis.
_UNSEEN = -1


class Reading(NamedTuple):
    """A direction's θ at the `position` 0 or 1, for each moment."""

    direction: Direction
    position: int
    fouriers: Span
    thetas: Span

    @property
    def chart(self) -> tuple[str, int]:
        return self.direction.size.solid.name, self.position

    @property
    def along(self) -> str:
        """What follows Bi or Fo in a text that can hold no subscript."""
        return self.direction.size.tag and f"({self.direction.size.tag})"


def read(problem: Problem, readings: Sequence[Reading]) -> None:
    """The charts that `readings` are taken from, with their own curves, points and lines."""
    problem.page.section("section.nomograms")
    colours = {own: i for i, own in enumerate(dict.fromkeys(x.direction for x in readings))}
    ordered = sorted(readings, key=lambda reading: reading.chart)
    for (solid, position), group in itertools.groupby(ordered, lambda reading: reading.chart):
        title, own = f"chart.{solid}_{_PLACES[position]}", list(group)
        problem.working_section(title)
        value = problem.page.book.value
        taken = [
            (value(x), value(y)) for r in own for x, y in zip(r.fouriers, r.thetas, strict=True)
        ]
        fouriers, lines = _background(problem, own[0].direction.size.solid, position, taken)
        for reading in own:
            colour = colours[reading.direction]
            lines += _lines(problem, reading, fouriers, colour, labelled=reading is own[0])
        first = own[0]
        numbers = {"fo": first.fouriers[WORKED], "theta": np.round(first.thetas[WORKED], 3)}
        fields = {"biot": first.direction.biot, "along": first.along, "row": WORKED + 1}
        says = problem.say("reading", **fields, **numbers)
        problem.page.chart(Chart(title, _ACROSS, _UP, lines, says=says), rows=19)
    problem.page.note("note.readings")


def _background(
    problem: Problem, solid: Solid, position: int, taken: Sequence[tuple[float, float]]
) -> tuple[Span, list[Line]]:
    """The Fourier numbers and the curves of fixed Biot numbers. They are reference data, so a
    handout keeps them to be read. Their names keep clear of the points (Fo, θ) that are `taken`."""
    table, lines = problem.working.table(len(_FOURIERS)), []
    fouriers = table.column("column.fourier", "Fo", "", _FOURIERS)
    for biot in _BACKGROUND[position]:
        thetas = np.round(solid.theta(biot, np.array(_FOURIERS), position), 5)
        name = f"{biot:g}".replace(".", problem.text("decimal_mark"))
        curve = table.column(Verbatim(f"Bi = {name}"), "θ", "", thetas.tolist(), digits=4)
        labels: list[Any] = [""] * len(_FOURIERS)
        level, side = (
            _CROWDED.get(biot, (0.5, "center")) if not position else (0.5 * thetas[0], "center")
        )
        words = f"Bi = {name}" if biot == _BIOTS[-1] else name
        labels[np.argmin(abs(thetas - level) + _covered(thetas, taken))] = (words, side)
        lines.append(Line("", fouriers, curve, style="thin", colour=_GREY, labels=labels))
    return fouriers, lines


def _covered(thetas: Any, taken: Sequence[tuple[float, float]]) -> Any:
    """For each point of a curve, whether a name there would lie on a taken point or its label."""
    fouriers, levels = np.array(taken, dtype=float).T
    decades = np.log10(np.array(_FOURIERS)[:, None] / np.maximum(fouriers, 1e-9))
    near = (decades > -0.2) & (decades < 0.35) & (abs(thetas[:, None] - levels) < 0.08)
    return near.any(axis=1)


def _lines(
    problem: Problem, reading: Reading, fouriers: Span, colour: int, *, labelled: bool
) -> list[Line]:
    """The body's own curve, its points, and for each the way up from Fo and across to θ."""
    working, direction = problem.working, reading.direction
    name = concat(f"Bi{reading.along} = ", working.book.numerals.text(direction.biot))
    values = [direction.series.theta(fourier, reading.position) for fourier in fouriers]
    curve: Any = working.table(len(fouriers)).column("column.curve", "θ", "", values, digits=4)
    legend = working.put(curve[0].row, 2, name, "plain", role="echo")

    low, high = _FOURIERS[0], _FOURIERS[-1]
    table = working.table(len(reading.fouriers), numbered=True)
    xs = table.column("column.fourier", "Fo", "", [np.clip(x, low, high) for x in reading.fouriers])
    pairs = zip(xs, reading.fouriers, reading.thetas, strict=True)
    ys = table.column("axis.theta", "θ", "", [where(x == fo, y, _UNSEEN) for x, fo, y in pairs])
    path = [
        corner
        for x, y in zip(xs, ys, strict=True)
        for corner in ((x, np.minimum(y, 0)), (x, y), (low, y), (None, None))
    ]
    table = working.table(len(path))
    ways = [
        table.column(label, "", "", values, digits=4)
        for label, values in zip(
            ("column.fourier", "axis.theta"), zip(*path, strict=True), strict=True
        )
    ]
    labels: Any = [(f"τ_{{{i}}}", "right") for i in range(1, len(xs) + 1)] if labelled else ()
    return [
        Line("", ways[0], ways[1], style="hairline", colour=colour),
        Line(legend, fouriers, curve, colour=colour),
        Line("", xs, ys, style="points", colour=colour, labels=labels),
    ]


def declare(book: Book, working: Page) -> None:
    """A page of four charts, whose Biot numbers are inputs. Their points go on `working`."""
    page, text = book.page("nomograms"), book.text
    page.title("nomograms_title")
    page.note("note.nomograms")
    table = page.table(len(_BIOTS), numbered=True)
    biots = table.inputs("chart_biot", "Bi", Number("", above=0), _BIOTS, span=2, label="biot")
    names = table.column("column.curve", "", "", [concat("Bi = ", biot) for biot in biots], span=2)
    for solid in (PLATE, CYLINDER):
        series = []
        for i, biot in enumerate(biots, 1):
            working.section(text(f"topic.{solid.name}", biot=text("line.curve", i=i)))
            series.append(Series(working, solid, biot, terms_for(_FOURIERS[0])))
        for position, place in enumerate(_PLACES):
            title = f"chart.{solid.name}_{place}"
            working.section(title)
            points = working.table(len(_FOURIERS))
            fouriers = points.column("column.fourier", "Fo", "", _FOURIERS)
            lines = []
            for name, one in zip(names, series, strict=True):
                values = [one.theta(fourier, position) for fourier in fouriers]
                lines.append(Line(name, fouriers, points.column(name, "θ", "", values, digits=4)))
            page.chart(Chart(title, _ACROSS, _UP, lines, says=f"says.{place}"), rows=19)
