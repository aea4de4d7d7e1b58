"""Row heights and A4 page breaks. Excel does not fit merged cells, so heights are estimated."""

import itertools
import math
from typing import Any

from xlthermo.layout import paper
from xlthermo.layout.canvas import Canvas, Cell
from xlthermo.layout.page import Page
from xlthermo.layout.styles import STYLES
from xlthermo.recording.expr import Expr, Op

_FEWEST_ROWS = 4  # on the last page
_MOST_SQUEEZED = 3  # points of each row under a chart
_PADDING = 6  # pixels
#: A text formula has room to grow by this much when the inputs change.
_GROWTH = " 00000"


def row_heights(sheet: Page) -> list[float]:
    """The height of each row, in points, at which its wrapped text is whole."""
    heights = [paper.ROW] * sheet.row
    for cell in sheet.cells:
        style = STYLES[cell.style]
        if style.get("text_wrap") and (texts := _texts(cell, cell.definition)):
            size = style.get("font_size", paper.FONT_SIZE)
            room = sheet.width_of(cell.column, cell.column + cell.span - 1)
            room -= _PADDING + 9 * style.get("indent", 0)
            wide = size * (1.04 if "bold" in style else 1)
            if "rotation" in style:
                heights[cell.row] = max(heights[cell.row], _upright(texts[0], room, wide))
                continue
            lines = max(paper.lines(text, room, wide) for text in texts)
            heights[cell.row] = max(heights[cell.row], lines * size * 1.27 + 2.25)
    heights = [round(sheet.heights.get(row, x) / 0.75) * 0.75 for row, x in enumerate(heights)]
    heights = [0 if row in sheet.folded else height for row, height in enumerate(heights)]
    if not sheet.helper:
        _squeeze_charts(sheet, heights)
    return heights


def _squeeze_charts(sheet: Page, heights: list[float]) -> None:
    """Where one more chart nearly fits on a page, make the page's charts a little lower."""
    charts = [area for area, chart in sheet.charts if chart.kind != "sketch"]
    elastic = {row for area in charts for row in range(area.top, area.bottom + 1)}
    page = 0
    while page < len(breaks := page_breaks(sheet, heights)):
        start, end = [0, *breaks][page : page + 2]
        page += 1
        end = next((r for r in range(end + 1, len(heights)) if r not in sheet.kept), len(heights))
        rows = [row for row in range(start, end) if row in elastic]
        excess = sum(heights[start:end]) - _room(sheet)
        if rows and (cut := math.ceil(excess / len(rows) / 0.75) * 0.75) <= _MOST_SQUEEZED:
            for row in rows:
                heights[row] -= max(cut, 0)


def _room(sheet: Canvas) -> float:
    return 0.985 * paper.size(landscape=sheet.landscape)[1]


def page_breaks(sheet: Canvas, heights: list[float]) -> list[int]:
    """The rows that start a printed page, at a section if one is near. No figure is cut."""
    room = _room(sheet)
    above = [0, *itertools.accumulate(heights)]
    sections = {cell.row for cell in sheet.cells if cell.style == "section"}
    breaks, start = [], 0
    for row in range(len(heights)):
        if above[row + 1] - above[start] > room:
            rows = range(min(row, len(heights) - _FEWEST_ROWS), start, -1)
            free = [r for r in rows if r not in sheet.kept]
            full = [r for r in free if above[r] - above[start] > 0.3 * room]
            opening = [r for r in free if r in sections and above[r] - above[start] > 0.85 * room]
            # A table that is longer than a page has to be cut.
            forced = [r for r in rows if r not in sheet.uncut]
            start = (opening or full or forced or [row])[0]
            breaks.append(start)
    return breaks


def _upright(text: str, room: int, size: float) -> float:
    """The height in which `text`, turned on its side, takes no more lines than `room` holds."""
    most = max(1, int(room * paper.ON_SCREEN / (1.22 * size)))
    length = math.ceil(max(paper.width(word, size) for word in paper.words(text)))
    while paper.lines(text.replace("\n", " "), length, size) > most:
        length += 10
    return length * paper.ON_SCREEN + _PADDING


def _texts(cell: Cell, node: Any) -> list[str]:
    """The cell's text, and whichever fixed texts it may turn to."""
    value = cell.value if node is cell.definition else node
    grows = isinstance(node, Expr) and cell.span > 2
    texts = [value + _GROWTH * grows] if isinstance(value, str) and value else []
    if isinstance(node, Op) and node.name == "IF":
        texts += _texts(cell, node.args[1]) + _texts(cell, node.args[2])
    return texts
