"""A drawing that follows the inputs: a scatter chart with no axes, whose points are formulas."""

import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from xlthermo.layout import paper
from xlthermo.layout.canvas import Canvas, Cell
from xlthermo.layout.charts import LABEL_SIZE, SCRIPT_SIZE, Axis, Chart, Line, Side
from xlthermo.layout.inputs import is_number
from xlthermo.recording.expr import Expr, Span, Values, where

Point = tuple[Values, Values]
Stroke = Literal["solid", "dashed", "thin", "hairline"]

INK, HOT, COLD, EARTH = "#333333", "#D55E00", "#0072B2", "#8C6D31"
TITLE_ROOM = 22  # points at the top
_HEAD, _HEAD_ANGLE = 7, 0.35
#: LibreOffice smooths every line of a chart or none, so a circle is a polygon.
_CIRCLE_POINTS = 32
#: From a point to the near edge of its label, to the middle of its line, and to a subscript.
_BESIDE, _ABOVE, _LOWERED = 4, 9.5, 3.2


class Sketch:
    """Until `fit` is called, a point is in points from the bottom left: `width` by `height`.

    Coordinates may be cells or formulas. A `shift` is always in points.
    """

    def __init__(self, sheet: Canvas, width: float, height: float) -> None:
        self.width, self.height = width, height - TITLE_ROOM
        self._sheet, self._lines = sheet, list[Line]()
        self._scales: Point = (1, 1)
        self._origin: Point = (0, 0)

    def chart(self, title: Any, says: Any) -> Chart:
        """The chart, which also shows what is drawn later."""
        x, y = (Axis("", low=0, high=high) for high in (self.width, self.height + TITLE_ROOM))
        return Chart(title, x, y, self._lines, kind="sketch", says=says)

    def known(self, answer: Cell, otherwise: Values) -> Cell:
        """A step to draw with. In a handout, `otherwise` stands in until it is worked out."""
        cell = self.keep(where(is_number(answer), answer, otherwise))
        cell.role = "drawn"
        return cell

    def keep(self, value: Values) -> Cell:
        """A cell for a value that several points use."""
        self._sheet.row += 1
        return self._sheet.put(self._sheet.row - 1, 1, value, "plain")

    def fit(
        self,
        low: Point,
        high: Point,
        within: tuple[float, float, float, float] | None = None,
        *,
        to_scale: bool = True,
    ) -> None:
        """From now on, draw in units in which the rectangle `low` to `high` fills the sketch, or
        the part of it `within` left, bottom, right and top."""
        left, bottom, right, top = within or (20, 10, self.width - 20, self.height - 10)
        scales = [(right - left) / (high[0] - low[0]), (top - bottom) / (high[1] - low[1])]
        if to_scale:
            scales = [self.keep(np.minimum(*scales))] * 2
        x, y = self._scales = scales[0], scales[1]
        self._origin = (
            self.keep((left + right) / 2 - x * (low[0] + high[0]) / 2),
            self.keep((bottom + top) / 2 - y * (low[1] + high[1]) / 2),
        )

    def unfit(self) -> None:
        """Draw in points again."""
        self._scales, self._origin = (1, 1), (0, 0)

    def line(self, *points: Point, style: Stroke = "solid", colour: str = INK) -> None:
        """A broken line."""
        self._draw([list(map(self.on_paper, points))], style=style, colour=colour)

    def lines(self, *paths: Sequence[Point], style: Stroke = "thin", colour: str = INK) -> None:
        """Several broken lines, such as a hatching."""
        self._draw([list(map(self.on_paper, path)) for path in paths], style=style, colour=colour)

    def box(self, low: Point, high: Point, label: Any = None, **look: Any) -> None:
        """A rectangle, with a label in its middle."""
        self.line(low, (high[0], low[1]), high, (low[0], high[1]), low, **look)
        if label is not None:
            self.label(((low[0] + high[0]) / 2, (low[1] + high[1]) / 2), label, side="center")

    def circle(
        self, centre: Point, radius: Values, *, style: Stroke = "solid", colour: str = INK
    ) -> None:
        x, y = map(self._kept, self.on_paper(centre))
        size = self._kept(radius * self._scales[0])
        turns = [2 * math.pi * i / _CIRCLE_POINTS for i in range(_CIRCLE_POINTS + 1)]
        path = [(x + size * round(math.cos(a), 4), y + size * round(math.sin(a), 4)) for a in turns]
        self._draw([path], style=style, colour=colour)

    def arrow(self, *points: Point, style: Stroke = "solid", colour: str = INK) -> None:
        """A broken line with a head at its end. The head keeps the direction that it has now."""
        path = list(map(self.on_paper, points))
        self._draw([path, self._head(path[-2], path[-1])], style=style, colour=colour)

    def dimension(self, start: Point, end: Point, label: Any, side: Side = "above") -> None:
        """A line with a head at each end, and a label beside its middle."""
        a, b = (tuple(map(self._kept, self.on_paper(point))) for point in (start, end))
        self._draw([[a, b], self._head(a, b), self._head(b, a)], style="thin", colour=INK)
        self.label(((start[0] + end[0]) / 2, (start[1] + end[1]) / 2), label, side=side)

    def label(
        self, point: Point, *words: Any, side: Side = "above", shift: tuple[float, float] = (0, 0)
    ) -> None:
        """Text on one `side` of a point: symbols, cells by their symbols, or `text` of a label."""
        x, y = self.on_paper(point)
        text = ", ".join(word.symbol if isinstance(word, Cell) else word for word in words)
        x, y = x + shift[0] if shift[0] else x, y + shift[1] if shift[1] else y
        runs = paper.runs(
            paper.small_letters(self._sheet.book.text.subscripts(text), digits_only=True)
        )
        if len(runs) < 2 or "\n" in text or self._sheet.book.text.for_document:
            self._draw([[(x, y)]], style="none", labels=[(text, side)])
        else:
            self._scripted((self._kept(x), self._kept(y)), runs, side)

    def _scripted(self, point: Point, runs: list[tuple[str, str]], side: Side) -> None:
        """LibreOffice lowers no part of a label, so each run of letters is a label of its own."""
        sizes = [SCRIPT_SIZE if script else LABEL_SIZE for script, _ in runs]
        widths = [
            paper.width(run, size) * paper.ON_SCREEN + 0.6
            for (_, run), size in zip(runs, sizes, strict=True)
        ]
        left = {"left": -sum(widths) - _BESIDE, "right": _BESIDE}.get(side, -sum(widths) / 2)
        middle = {"above": _ABOVE, "below": -_ABOVE}.get(side, 0)
        path, labels = [], []
        for (script, run), width in zip(runs, widths, strict=True):
            up = middle + {"_": -_LOWERED, "^": _LOWERED, "": 0}[script]
            path.append((point[0] + round(left + width / 2, 1), point[1] + round(up, 1)))
            words = run.replace(" ", paper.NO_BREAK)
            labels.append((f"_{{{words}}}" if script else words, "center"))
            left += width
        self._draw([path], style="none", labels=labels)

    def on_paper(self, point: Point) -> Point:
        """`point` in points."""
        if not isinstance(self._origin[0], Expr):
            return point
        x, y = (at + k * v for at, k, v in zip(self._origin, self._scales, point, strict=True))
        return x, y

    def _kept(self, value: Values) -> Values:
        return self.keep(value) if isinstance(value, Expr) else value

    def _head(self, start: Any, end: Any) -> list[Point]:
        dx, dy = (self._sheet.book.value(b - a) for a, b in zip(start, end, strict=True))
        angles = (math.atan2(dy, dx) + side * _HEAD_ANGLE for side in (-1, 1))
        one, other = (
            (end[0] - round(_HEAD * math.cos(a), 2), end[1] - round(_HEAD * math.sin(a), 2))
            for a in angles
        )
        return [one, end, other]

    def _draw(self, paths: Sequence[Sequence[Any]], **look: Any) -> None:
        """One series. An empty row lifts the pen between two paths."""
        sheet, xs, ys = self._sheet, [], []
        for path in paths:
            for x, y in path:
                xs.append(sheet.put(sheet.row, 1, x, "plain"))
                ys.append(sheet.put(sheet.row, 2, y, "plain"))
                sheet.row += 1
            sheet.row += 1
        self._lines.append(Line("", Span(xs), Span(ys), **look))
