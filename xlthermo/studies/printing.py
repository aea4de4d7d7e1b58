"""Fitting a page's columns and rows to their text, and the page to A4."""

import itertools
import math
from collections.abc import Container
from typing import Any

from xlthermo.layout import paper
from xlthermo.studies.page import FONT, STYLES, Page
from xlthermo.xlsx.number_formats import shown

#: A table of up to this many rows is not cut by the end of a printed page.
SHORT_TABLE = 15

_WIDEST_COLUMN, _PADDING, _INDENT = 200, 15, 9  # pixels
_TALLEST_ROW = 409  # points
_SAMPLED = 50  # entries by which a column's width is judged


def fit_columns(page: Page) -> None:
    """Widen a column where a number, or a word that cannot wrap, needs more room."""
    widths = page.widths
    for block in page.blocks:
        if block.width == 1 and block.left < len(widths):
            values = block.values
            numbers = [x for x in values if type(x) is float]
            sample = [*values[:_SAMPLED], min(numbers, default=0.0), max(numbers, default=0.0)]
            texts = [shown(value, block.number_format) for value in sample]
            if STYLES[block.style].get("text_wrap"):
                texts = [word for text in texts for word in text.split()]
            needed = max((paper.width(x, _size(block.style)) for x in texts), default=0)
            needed += _PADDING + 7 * len("".join(block.number_format.split('"')[1::2]))
            widths[block.left] = max(widths[block.left], min(math.ceil(needed), _WIDEST_COLUMN))


def fit_rows(page: Page) -> None:
    """Excel does not fit a row to merged cells, so the heights are estimated."""
    for block in page.blocks:
        if STYLES[block.style].get("text_wrap"):
            size = _size(block.style)
            room = sum(page.widths[block.left : block.left + block.width]) - _PADDING
            room += _INDENT * ("indent" not in STYLES[block.style])
            for row, text in enumerate(block.values, block.top):
                lines = paper.lines(text, room, size) if isinstance(text, str) else 1
                height = min(math.ceil((lines * size * 1.27 + 2) / 0.75) * 0.75, _TALLEST_ROW)
                if height > page.heights.get(row, paper.ROW):
                    page.heights[row] = height


def break_pages(page: Page, kept: Container[int]) -> None:
    """Start a new page where the paper would else cut a chart or strand a heading.

    The rows in `kept` stay with the one above them.
    """
    width, height = paper.size(landscape=page.landscape)
    room = 0.96 * height * max(sum(page.widths) / width, 1)
    last = page.repeated[1] + 1 + SHORT_TABLE if page.repeated else page.rows
    heights = (page.heights.get(row, paper.ROW) for row in range(last))
    above, start = [0.0, *itertools.accumulate(heights)], 0
    for row in range(min(last, page.rows)):
        if above[row + 1] - above[start] > room:
            start = next((r for r in range(row, start, -1) if r not in kept), row)
            page.breaks.append(start)


def _size(style: str) -> float:
    """The font's size, with a little more for bold."""
    look: dict[str, Any] = FONT | STYLES[style]
    return float(look["font_size"]) * (1.05 if look.get("bold") else 1)
