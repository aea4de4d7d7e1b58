"""Native charts: what one shows, and its XlsxWriter options."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Literal

from xlthermo.layout import chart_cache, paper
from xlthermo.layout.canvas import Cell
from xlthermo.layout.labels import Labels
from xlthermo.layout.notation import reference
from xlthermo.layout.styles import GREY, NAVY
from xlthermo.recording.expr import Expr, Span, Values

PALETTE = (
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7B3294", "#333333",
    "#8C6D31", "#999999",
)  # fmt: skip

Side = Literal["above", "below", "left", "right", "center"]
#: Of the label of a point, and of its subscripts.
LABEL_SIZE, SCRIPT_SIZE = paper.FONT_SIZE + 1, 8
# A chart prints up to 1 % smaller than it is drawn, as its cells' sizes are rounded.
_FONT = {"size": paper.FONT_SIZE + 0.2, "bold": False, "color": GREY}
#: LibreOffice lets the numbers of an axis touch, unless their format parts them.
_SPACED = '" "General" ";" -"General" "'
_DASHES = {"dashed": "dash", "hairline": "long_dash_dot"}
LINE_WIDTHS = {"thin": 0.75, "dashed": 1.5, "hairline": 0.5}


@dataclass(frozen=True)
class Axis:
    """A titled axis. Leave `low` and `high` alone unless they hold for any inputs."""

    label: Any
    unit: str = ""
    _: KW_ONLY
    low: float | None = None
    high: float | None = None
    log: bool = False
    reverse: bool = False
    format: str = "General"


@dataclass(frozen=True)
class Line:
    """One series over spans of cells, or over two single cells.

    `name` is a label or a cell; "" leaves the series out of the legend. `colour` is a place in the
    palette or "#RRGGBB". The `y` cells must hold numbers: Excel plots text as zero.
    `labels` are the texts beside the points, each with its side if that is not above; "" is none.
    A label that is nothing but a subscript is set small.
    """

    name: Any
    x: Values
    y: Values
    _: KW_ONLY
    style: Literal["solid", "dashed", "thin", "hairline", "points", "marked", "none"] = "solid"
    colour: int | str | None = None
    secondary: bool = False
    labels: Sequence[str | tuple[str, Side]] = ()


@dataclass(frozen=True)
class Chart:
    """For "column", "stacked" and "radar", a line's `x` holds the categories.

    `says` is the sentence under the chart, which makes its point: a label, or `Book.say` of one.
    A "sketch" shows no axes.
    """

    title: Any
    x: Axis
    y: Axis
    lines: Sequence[Line]
    _: KW_ONLY
    y2: Axis | None = None
    kind: Literal["scatter", "column", "stacked", "radar", "sketch"] = "scatter"
    says: Any = ""

    def saying(self, sentence: Any) -> Chart:
        """The same chart with `sentence` under it."""
        return replace(self, says=sentence)


def is_named(line: Line) -> bool:
    """Whether the line has a place in the legend."""
    name = line.name.definition if isinstance(line.name, Cell) else line.name  # blank in a handout
    return isinstance(name, Expr) or bool(name)


def draw(workbook: Any, chart: Chart, text: Labels) -> Any:
    """The XlsxWriter chart."""
    kinds = {
        "scatter": {"type": "scatter", "subtype": "straight"},
        "sketch": {"type": "scatter", "subtype": "straight"},
        "stacked": {"type": "column", "subtype": "stacked"},
    }
    drawn = workbook.add_chart(kinds.get(chart.kind, {"type": chart.kind}))
    _allow_scripts(drawn, text)
    _keep_labels_whole(drawn)
    _cache_values(drawn, chart)
    for position, line in enumerate(chart.lines):
        drawn.add_series(_series(chart, line, position, text))
    font = {"size": paper.FONT_SIZE + 1, "color": NAVY}
    title = {"name": _name(chart.title, text), "name_font": font}
    drawn.set_title(title)
    drawn.set_chartarea({"border": {"color": "#BFBFBF"}})
    drawn.show_hidden_data()
    if chart.kind == "sketch":
        drawn.set_title({**title, "overlay": True})
        for axis, set_axis in ((chart.x, drawn.set_x_axis), (chart.y, drawn.set_y_axis)):
            bare = {"visible": False, "major_gridlines": {"visible": False}}
            set_axis({**bare, "min": axis.low, "max": axis.high})
        drawn.set_plotarea({"layout": {"x": 0.01, "y": 0.01, "width": 0.98, "height": 0.98}})
        drawn.set_legend({"none": True})
        return drawn
    across = _axis(chart.x, text, grid=chart.kind in ("scatter", "radar"))
    if chart.kind == "scatter" and chart.x.format == "General":
        across["num_format"] = _SPACED
    drawn.set_x_axis(across)
    drawn.set_y_axis(_axis(chart.y, text, grid=True))
    if chart.y2:
        drawn.set_y2_axis({**_axis(chart.y2, text, grid=False), "label_position": "next_to"})
    unnamed = [i for i, line in enumerate(chart.lines) if not is_named(line)]
    if len(chart.lines) - len(unnamed) > 1:
        drawn.set_legend({"position": "bottom", "font": _FONT, "delete_series": unnamed})
    else:
        drawn.set_legend({"none": True})
    return drawn


def values_of(cells: Any) -> list[Any]:
    """The values of a cell or a span, with None for each place in it that has no cell."""
    items: Any = cells.items if isinstance(cells, Span) else [cells]
    found = {cell.row + cell.column: cell.value for cell in items}  # a span is a row or a column
    return [found.get(place) for place in range(min(found), max(found) + 1)]


def _cache_values(drawn: Any, chart: Chart) -> None:
    """Have the chart store the values of its cells when it is written."""
    sources = [chart.title, chart.x.label, chart.y.label]
    sources += [part for line in chart.lines for part in (line.name, line.x, line.y)]
    cells = {reference(source): source for source in sources if isinstance(source, Expr)}
    assemble = drawn._assemble_xml_file

    def assemble_filled() -> None:
        file, drawn.fh = drawn.fh, io.StringIO()
        assemble()
        file.write(chart_cache.filled(drawn.fh.getvalue(), lambda name: values_of(cells[name])))

    drawn._assemble_xml_file = assemble_filled


def _allow_scripts(drawn: Any, text: Labels) -> None:
    """XlsxWriter writes a title or a label as one run of text. Make it several.

    LibreOffice lowers no run in a chart, so Unicode's subscripts come first.
    """
    write_run = drawn._write_a_r

    def write_runs(words: str, font: Any) -> None:
        for script, run in paper.runs(paper.small_letters(text.subscripts(words))):
            write_run(
                run, {**font, "baseline": 30000 if script == "^" else -25000} if script else font
            )

    drawn._write_a_r = write_runs


def _keep_labels_whole(drawn: Any) -> None:
    """The label of a point would wrap, even inside a word. XlsxWriter has no option for that."""
    write_labels = drawn._write_d_lbls

    def write_unwrapped(labels: Any) -> None:
        drawn._write_a_body_pr = lambda *_: drawn._xml_empty_tag("a:bodyPr", [("wrap", "none")])
        write_labels(labels)
        del drawn._write_a_body_pr

    drawn._write_d_lbls = write_unwrapped


def _name(label: Any, text: Labels) -> str:
    if isinstance(label, Expr):
        return "=" + reference(label)
    # XlsxWriter would take a user's "=Sheet!A1" for a reference.
    name = str(text(label))
    return " " + name if "!" in name or name.startswith("=") else name


def _series(chart: Chart, line: Line, position: int, text: Labels) -> dict[str, Any]:
    colour = position if line.colour is None else line.colour
    if isinstance(colour, int):
        colour = PALETTE[colour % len(PALETTE)]
    series: dict[str, Any] = {
        "name": text.in_unicode(_name(line.name, text)) or None,
        "categories": "=" + reference(line.x),
        "values": "=" + reference(line.y),
        "y2_axis": line.secondary,
    }
    if line.labels:
        custom = list(map(_label, line.labels))
        series["data_labels"] = {"value": True, "font": _FONT, "custom": custom}
    if chart.kind in ("column", "stacked"):
        return {**series, "fill": {"color": colour}, "gap": 60}
    dash, width = _DASHES.get(line.style, "solid"), LINE_WIDTHS.get(line.style, 2)
    stroke = {"color": colour, "width": width, "dash_type": dash}
    series["line"] = {"none": True} if line.style in ("points", "none") else stroke
    series["marker"] = {"type": "none"}
    if line.style in ("points", "marked"):
        size = 7 if line.style == "points" else 5
        paint = {"color": colour}
        series["marker"] = {"type": "circle", "size": size, "fill": paint, "border": paint}
    return series


def _label(label: str | tuple[str, Side]) -> dict[str, Any]:
    words, side = (label, "above") if isinstance(label, str) else label
    font = {**_FONT, "size": LABEL_SIZE, "color": "#000000"}
    if (script := paper.SCRIPT.fullmatch(words)) and "}" not in script[2]:
        words, font["size"] = script[2], SCRIPT_SIZE
    return {"value": words, "position": side, "font": font} if words else {"delete": True}


def _axis(axis: Axis, text: Labels, *, grid: bool) -> dict[str, Any]:
    return {
        "name": ", ".join(filter(None, [_name(axis.label, text), text.unit(axis.unit)])),
        "name_font": _FONT,
        "num_font": _FONT,
        "num_format": axis.format,
        "min": axis.low,
        "max": axis.high,
        "log_base": 10 if axis.log else None,
        "reverse": axis.reverse,
        "label_position": "low",
        "major_tick_mark": "none",
        "line": {"color": "#A6A6A6"},
        "minor_gridlines": {"visible": grid and axis.log, "line": {"color": "#F0F0F0"}},
        "major_gridlines": {"visible": grid, "line": {"color": "#E3E3E3", "width": 0.5}},
    }
