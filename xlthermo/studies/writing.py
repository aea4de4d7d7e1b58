"""Writing pages as the sheets of a workbook of their own, from which the editor takes them."""

import datetime
import io
import math
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from xlthermo.functions import CellError
from xlthermo.layout import paper
from xlthermo.layout.charts import PALETTE
from xlthermo.layout.styles import BAD, GREY, NAVY
from xlthermo.studies.freshness import OUT_OF_DATE
from xlthermo.studies.page import FONT, STYLES, Block, Chart, Entry, Live, Page, Series
from xlthermo.xlsx.anchoring import absolute, sheet_prefix
from xlthermo.xlsx.number_formats import GENERAL, is_date, is_percent

_A4 = 9
_CREATED = datetime.datetime(2000, 1, 1)  # so that the same study gives the same bytes
_CHART_FONT = {"size": 9, "bold": False, "color": GREY}
_COLOUR_SCALE = {"min": "#8DB8E2", "mid": "#FFFFFF", "max": "#F4A36C"}
_CHART_TYPES = {
    "scatter": {"type": "scatter", "subtype": "straight"},
    "column": {"type": "column"},
    "histogram": {"type": "column"},
    "bar": {"type": "bar"},
    "tornado": {"type": "bar"},
}
_MOST_LABELS = 5  # on a histogram's axis
_MOST_CHARACTERS = 32_767


def workbook_of(pages: Sequence[Page], *, formulas: bool = True) -> bytes:
    """An .xlsx file of `pages`. Without `formulas` it has only their values, and no names."""
    file = io.BytesIO()
    book = xlsxwriter.Workbook(file, {"in_memory": True})
    book.set_properties({"created": _CREATED})
    for page in pages:
        _Writer(book, page, formulas).write()
    book.close()
    return file.getvalue()


class _Writer:
    def __init__(self, book: Any, page: Page, formulas: bool) -> None:
        self.book, self.page, self.formulas = book, page, formulas
        self.sheet = book.add_worksheet(page.name)
        self.looks: dict[tuple[str, str], Any] = {}

    def write(self) -> None:
        page, sheet = self.page, self.sheet
        sheet.hide_gridlines(2)
        for column, width in enumerate(page.widths):
            sheet.set_column_pixels(column, column, width)
        if page.hidden:
            sheet.set_column(page.hidden[0], page.hidden[-1], None, None, {"hidden": True})
        for row, height in page.heights.items():
            sheet.set_row(row, height)
        for block in page.blocks:
            self._write_block(block)
        for name, formula in page.names.items() if self.formulas else ():
            self.book.define_name(sheet_prefix(page.name) + name, f"={formula}")
        for placed in page.charts:
            chart = self._chart(placed.chart)
            chart.set_size({"width": placed.width, "height": placed.height})
            options = {"x_offset": placed.offset, "y_offset": 4, "object_position": 2}
            sheet.insert_chart(placed.top, 0, chart, options | {"description": placed.chart.title})
        self._colour()
        self._set_up_printing()

    def _write_block(self, block: Block) -> None:
        key = block.style, block.number_format
        if key not in self.looks:
            properties = {**FONT, **STYLES[block.style], "num_format": block.number_format}
            self.looks[key] = self.book.add_format(properties)
        look, left = self.looks[key], block.left
        for row, entry in enumerate(block.entries, block.top):
            if block.width > 1 and entry in (None, ""):  # a long table has thousands of these
                self.sheet.write_row(row, left, [None] * block.width, look)
            elif block.width > 1:
                self.sheet.merge_range(row, left, row, left + block.width - 1, "", look)
            self._write_cell(row, left, entry, look)

    def _write_cell(self, row: int, column: int, entry: Entry, look: Any) -> None:
        sheet = self.sheet
        if isinstance(entry, Live):
            value = entry.value.code if isinstance(entry.value, CellError) else entry.value
            if self.formulas:
                sheet.write_formula(row, column, entry.formula, look, 0 if value is None else value)
                return
            entry = value
        if isinstance(entry, bool):
            sheet.write_boolean(row, column, entry, look)
        elif isinstance(entry, float | int) and math.isfinite(entry):
            sheet.write_number(row, column, entry, look)
        elif entry and isinstance(entry, str | CellError):
            text = entry if isinstance(entry, str) else entry.code
            sheet.write_string(row, column, text[:_MOST_CHARACTERS], look)
        else:
            sheet.write_blank(row, column, None, look)

    def _colour(self) -> None:
        if alarm := self.page.alarm:
            rule = {"type": "text", "criteria": "begins with", "value": OUT_OF_DATE}
            self.sheet.conditional_format(*alarm, rule | {"format": self.book.add_format(BAD)})
        for spans, *levels in self.page.colour_maps:
            scale: dict[str, Any] = {"type": "3_color_scale"}
            for end, value in zip(_COLOUR_SCALE, levels, strict=True):
                scale |= {f"{end}_type": "num", f"{end}_value": value}
                scale[f"{end}_color"] = _COLOUR_SCALE[end]
            for span in spans:
                self.sheet.conditional_format(*span, scale)

    def _set_up_printing(self) -> None:
        page, sheet = self.page, self.sheet
        sheet.set_paper(_A4)
        sheet.set_margins(*paper.MARGINS)
        if page.landscape:
            sheet.set_landscape()
        sheet.print_area(0, 0, page.rows - 1, len(page.widths) - 1)
        sheet.fit_to_pages(1, 0)
        sheet.set_h_pagebreaks(page.breaks)
        sheet.set_footer("&L&8&F, &A&R&8Page &P of &N")
        if page.repeated:
            sheet.repeat_rows(*page.repeated)

    def _chart(self, chart: Chart) -> Any:
        drawn = self.book.add_chart(_CHART_TYPES[chart.kind])
        curves = self.book.add_chart({"type": "line"}) if _has_curves(chart) else None
        for position, series in enumerate(chart.series):
            (curves if curves and position else drawn).add_series(
                self._series(chart, series, position)
            )
        if curves:
            drawn.combine(curves)
        drawn.set_title({"name": _literal(chart.title), "name_font": {"size": 11, "color": NAVY}})
        drawn.set_chartarea({"border": {"color": "#D9D9D9"}})
        drawn.show_hidden_data()
        first = chart.series[0]
        x = _axis(chart.x_title, first.x.number_format, grid=chart.kind == "scatter")
        y = _axis(chart.y_title, first.y.number_format, grid=True)
        if chart.limits:
            x["min"], x["max"] = chart.limits
        if chart.kind != "scatter":
            x["num_format"] = first.x.number_format
        if chart.kind == "histogram":
            x["interval_unit"] = math.ceil(len(first.x.entries) / _MOST_LABELS)
            x["num_font"] = {**_CHART_FONT, "rotation": 360}  # which XlsxWriter writes as level
        if chart.kind in ("bar", "tornado"):
            # XlsxWriter calls the level axis x. The first bar goes on top, and the numbers below.
            x, y = y | {"label_position": "high"}, x | {"reverse": True}
        drawn.set_x_axis(x)
        drawn.set_y_axis(y)
        legend = {"position": "bottom", "font": _CHART_FONT}
        drawn.set_legend(legend if chart.series[1:] else {"none": True})
        return drawn

    def _series(self, chart: Chart, series: Series, position: int) -> dict[str, Any]:
        colour = position if series.colour is None else series.colour
        paint = {"color": PALETTE[colour % len(PALETTE)] if isinstance(colour, int) else colour}
        options: dict[str, Any] = {"name": _literal(series.name)}
        for key, block in (("categories", series.x), ("values", series.y)):
            options[key] = "=" + absolute(block.span.on(self.page.name))
            # Without its own copy of the data, XlsxWriter takes a blank for text.
            options[f"{key}_data"] = [
                x if isinstance(x, float | str) else None for x in block.values
            ]
        if chart.kind != "scatter" and not (position and _has_curves(chart)):
            gap = 5 if chart.kind == "histogram" else 50
            return options | {"fill": paint, "gap": gap, "overlap": 100 * (chart.kind == "tornado")}
        dash = "dash" if series.style == "dashed" else "solid"
        has_line = series.style not in ("points", "diamonds")
        options["line"] = (
            {**paint, "width": 1.75, "dash_type": dash} if has_line else {"none": True}
        )
        options["marker"] = {"type": "none"}
        if series.style in ("marked", "points"):
            options["marker"] = {"type": "circle", "size": 5, "fill": paint, "border": paint}
        if series.style == "diamonds":
            options["marker"] = {"type": "diamond", "size": 10, "fill": paint, "border": paint}
        return options


def _has_curves(chart: Chart) -> bool:
    return chart.kind == "histogram" and len(chart.series) > 1


def _literal(text: str) -> str:
    """XlsxWriter would take a user's "=Sheet!A1" for a reference."""
    return " " + text if "!" in text or text.startswith("=") else text


def _axis(title: str, number_format: str, *, grid: bool) -> dict[str, Any]:
    """Ticks fall on round numbers, so they need a format only to show a percentage or a date."""
    is_special = is_percent(number_format) or is_date(number_format)
    return {
        "name": _literal(title),
        "name_font": _CHART_FONT,
        "num_font": _CHART_FONT,
        "num_format": number_format if is_special else GENERAL,
        "label_position": "low",
        "major_tick_mark": "none",
        "line": {"color": "#A6A6A6"},
        "major_gridlines": {"visible": grid, "line": {"color": "#E3E3E3", "width": 0.5}},
    }
