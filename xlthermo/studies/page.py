"""A study's sheet as plain data. Rows and columns count from 0."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, NamedTuple

from xlthermo.layout.styles import BAD, GOOD, GREY, NAVY, WARNING
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Area
from xlthermo.xlsx.number_formats import GENERAL

FONT = {"font_name": "Calibri", "font_size": 10, "valign": "vcenter"}

_RULED = {"bottom": 1, "bottom_color": "#D9D9D9"}
_TEXT = {**_RULED, "align": "left", "indent": 1, "text_wrap": True}
_NUMBER = {**_RULED, "align": "right"}
_HEADING = {"bg_color": "#DDE5F2", "font_color": NAVY, "text_wrap": True}
_EDITABLE = {"bg_color": "#FFF9DB", "font_color": "#0000C0"}

#: XlsxWriter's format properties, by the name that a `Block` gives as its style.
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": NAVY, "text_wrap": True},
    "status": {**GOOD, "text_wrap": True, "align": "left", "indent": 1},
    "section": {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "font_size": 11}
    | {"align": "left", "indent": 1, "text_wrap": True},
    "paragraph": {"text_wrap": True, "align": "left", "indent": 1},
    "warning": {**WARNING, "text_wrap": True, "align": "left", "indent": 1},
    "note": {"font_color": GREY, "font_size": 9, "text_wrap": True, "align": "left", "indent": 1},
    "heading": {**_HEADING, "bold": True, "align": "left", "indent": 1},
    "number_heading": {**_HEADING, "bold": True, "align": "right"},
    "address_heading": {**_HEADING, "font_color": GREY, "font_size": 8, "align": "right"},
    "text": _TEXT,
    "quiet": {**_TEXT, "font_color": GREY},
    "address": {**_TEXT, "font_color": GREY, "font_size": 8, "text_wrap": False, "shrink": True},
    "marked": {**_TEXT, **WARNING},
    "marked_number": {**_NUMBER, **WARNING, "bold": True},
    "failed": {**_TEXT, **BAD},
    "number": _NUMBER,
    "result": {**_NUMBER, "bold": True},
    "side": {**_HEADING, "bold": True, "align": "right"},
    "map": {"align": "right"},
    "editable": {**_NUMBER, **_EDITABLE},
    "editable_text": {**_TEXT, **_EDITABLE},
    "plain": {},
}


class Live(NamedTuple):
    """A formula with no leading "=", and the value that it has now."""

    formula: str
    value: Value


Entry = Value | Live
CurveStyle = Literal["line", "dashed", "marked", "points", "diamonds"]


class Span(NamedTuple):
    """A rectangle of the page, its edges included."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def address(self) -> str:
        """Such as "B2:B9"."""
        return self.on("").address

    def on(self, sheet: str) -> Area:
        """The same cells, on the sheet that the page becomes."""
        return Area(sheet, *(edge + 1 for edge in self))


@dataclass(frozen=True)
class Block:
    """Cells of one look, one below another. Each is merged over `width` columns."""

    top: int
    left: int
    entries: Sequence[Entry]
    style: str = "plain"
    number_format: str = GENERAL
    width: int = 1

    @property
    def span(self) -> Span:
        """Its first column, which holds the entries."""
        return Span(self.top, self.left, self.top + len(self.entries) - 1, self.left)

    @property
    def values(self) -> list[Value]:
        return [entry.value if isinstance(entry, Live) else entry for entry in self.entries]


@dataclass(frozen=True)
class Series:
    """One curve or one set of bars. In a chart of bars, `x` holds the categories.

    `colour` is a place in the palette or "#RRGGBB". A blank in `y` is a gap.
    """

    name: str
    x: Block
    y: Block
    style: CurveStyle = "line"
    colour: int | str | None = None


@dataclass(frozen=True)
class Chart:
    """A native chart. In a "bar" or a "tornado" the bars lie across it, and `x` is upright.

    Of a "histogram", the first series is the bars, and any other a curve over them.
    `limits` are the ends of a scatter chart's x axis, if Excel should not choose them.
    """

    title: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    _: KW_ONLY
    kind: Literal["scatter", "column", "histogram", "bar", "tornado"] = "scatter"
    limits: tuple[float, float] | None = None


class Placed(NamedTuple):
    """A chart whose corner is `offset` pixels from the page's left edge, in the row `top`."""

    chart: Chart
    top: int
    offset: int
    width: int
    height: int


@dataclass
class Page:
    """A whole sheet. Its charts and colour scales refer to nothing but its own cells.

    `widths` has the visible columns in pixels, and `heights` the rows that are not of the usual
    height, in points. The columns in `hidden` lie further right, and are not printed. `names` are
    defined for this sheet alone, each with its formula.

    The cell `alarm` turns red when its text starts with "Out of date". The spans in each entry of
    `colour_maps` share one scale, whose low, middle and high numbers follow them. `breaks` are
    the rows that start a printed page, and the rows `repeated` head every later one.
    """

    name: str
    widths: list[int]
    rows: int = 0
    blocks: list[Block] = field(default_factory=list)
    heights: dict[int, float] = field(default_factory=dict)
    hidden: range = range(0)
    names: dict[str, str] = field(default_factory=dict)
    charts: list[Placed] = field(default_factory=list)
    colour_maps: list[tuple[list[Span], float, float, float]] = field(default_factory=list)
    alarm: Span | None = None
    landscape: bool = False
    breaks: list[int] = field(default_factory=list)
    repeated: tuple[int, int] | None = None
