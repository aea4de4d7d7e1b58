"""A declared book as the bytes of an .xlsx file. The same book gives the same bytes."""

import datetime
import io
import math
import zipfile
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.worksheet import CellFormulaTuple, Worksheet

from xlthermo.core.arguments import Number
from xlthermo.errors import InputError, OutOfRangeError
from xlthermo.layout import charts, long_numbers, paper, printing, side_notes, styles
from xlthermo.layout.book import Book
from xlthermo.layout.canvas import FAILED, NOTED, PASSED, Area, Cell
from xlthermo.layout.notation import SheetFormulas, address, reference
from xlthermo.layout.page import Page
from xlthermo.recording.expr import Expr, Span

CREATED = datetime.datetime(2026, 1, 1)
_LONGEST_FORMULA = 8192
_LONGEST_LIST = 255
#: In points: room for a name on two lines, once the row is unfolded.
_SPARE_ROW = 28


def write(book: Book, properties: dict[str, str] | None = None) -> bytes:
    """The workbook, with a value stored beside each formula and `properties` as custom ones."""
    file = io.BytesIO()
    workbook = new_workbook(file, book.text("title") if "title" in book.text else "")
    for name, value in (properties or {}).items():
        workbook.set_custom_property(name, value, "text")
    formats = _Formats(workbook)
    for position, page in enumerate(book.pages):
        _SheetWriter(workbook, formats, page).write(side_notes.of(book, page))
        for name, formula in page.model.defined_names().items() if page.model else ():
            workbook.defined_names.append([name, position, formula, True])  # True: hidden
    for cell in book.names.values():
        workbook.define_name(cell.defined_name, "=" + reference(cell))
    workbook.close()
    return file.getvalue()


def new_workbook(file: io.BytesIO, title: str, *, streamed: bool = False) -> Any:
    """An XlsxWriter workbook whose bytes do not depend on the clock.

    A `streamed` one keeps only the current row in memory, so its rows must be written in order.
    """
    workbook = xlsxwriter.Workbook(file, {"constant_memory" if streamed else "in_memory": True})
    workbook.set_properties({"title": title, "author": "xlthermo", "created": CREATED})
    return workbook


def is_untouched(path: Path) -> bool:
    """Whether `path` is as xlthermo wrote it: a program that saves it dates it anew."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as part:
            properties = part.read(10_000).decode(errors="replace")
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
    return f">{CREATED.isoformat()}Z</dcterms:modified>" in properties


class _Sheet(Worksheet):  # type: ignore[misc]
    def put_formula(self, row: int, column: int, formula: str, look: Any, value: Any) -> None:
        """Ours need no prefixes. XlsxWriter's search for them is slow, and alters quoted text."""
        self._check_dimensions(row, column)
        self.table[row][column] = CellFormulaTuple(formula, look, value)

    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """The same for the formulas of validations and colours."""
        return formula.removeprefix("=")

    def _xml_formula_element(self, formula: str, result: Any, attributes: Any = ()) -> None:
        """Store an empty text as one; XlsxWriter would leave the cell with no value."""
        typed = [*attributes, ("t", "str")] if result == "" else attributes
        super()._xml_formula_element(formula, result, typed)


class _Formats:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._made: dict[tuple[Any, ...], Any] = {}

    def __call__(self, style: str, number_format: str = "General", script: str = "") -> Any:
        key = (style, number_format, script)
        if key not in self._made:
            options = {**styles.FONT, "font_size": paper.FONT_SIZE, **styles.STYLES[style]}
            # A margin by the format, since LibreOffice draws a right indent unevenly in a table.
            # General takes none: with it, a long number is no longer rounded to fit its cell.
            margin = "_)" if options.get("align") == "right" else ""
            if number_format != "General":
                options["num_format"] = number_format + margin
            elif margin and style == "input":
                options["indent"] = 1
            if script:
                options["font_script"] = 1 if script == "^" else 2
                options["font_size"] += 2  # a script prints at about 0.6 of its size
            self._made[key] = self._workbook.add_format(options)
        return self._made[key]


class _SheetWriter:
    def __init__(self, workbook: Any, formats: _Formats, page: Page) -> None:
        self.workbook, self.formats, self.page = workbook, formats, page
        self.sheet = workbook.add_worksheet(page.name, worksheet_class=_Sheet)
        self.formulas = SheetFormulas(page)
        self.in_full = long_numbers.in_full(page)

    def write(self, notes: list[Cell]) -> None:
        page = self.page
        covered = {form.unit for form in self.in_full.values()}
        for cell in page.cells:
            if cell not in covered:
                self._cell(cell)
        heights = printing.row_heights(page)
        self._set_up(heights)
        self._side_notes(notes, heights)
        for cell, rule in page.validations:
            self._validate(cell, rule)
        for area in page.marked:
            self._colour_by_mark(area)
        for area in page.colour_maps:
            colours = {"min_color": "#6FA3D8", "mid_color": "#FFF3C4", "max_color": "#E4572E"}
            options = {"type": "3_color_scale", "mid_type": "percent", **colours}
            self.sheet.conditional_format(area.top, area.left, area.bottom, area.right, options)
        for area, chart in page.charts:
            drawn = charts.draw(self.workbook, chart, page.book.text)
            width = page.width_of(area.left, area.right) - 3
            height = int(sum(heights[area.top : area.bottom + 1]) / 0.75) - 3
            drawn.set_size({"width": width, "height": height})
            self.sheet.insert_chart(area.top, area.left, drawn)

    def _set_up(self, heights: list[float]) -> None:
        page, sheet = self.page, self.sheet
        for column in range(page.width + 1):
            sheet.set_column_pixels(column, column, page.width_of(column, column))
        sheet.set_column_pixels(page.width + 1, page.width + 1, paper.GUARD_COLUMN)
        for row, height in enumerate(heights):
            if row in page.folded:
                sheet.set_row(row, _SPARE_ROW, None, {"level": 1, "hidden": True})
            else:
                # XlsxWriter leaves out its default of 15, and the row would then fit itself.
                sheet.set_row(row, height + 0.01, None, {"collapsed": row - 1 in page.folded})
        sheet.hide_gridlines(2)
        sheet.set_paper(9)  # A4
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if page.landscape:
            sheet.set_landscape()
        if page.helper:
            if page.hidden:
                sheet.hide()
            sheet.print_area(page.row + 1, 0, page.row + 1, 1)  # empty cells
            return
        sheet.set_margins(*paper.MARGINS)
        if page.footer:
            sheet.set_footer("&L&10&A&R&10&P / &N", {"margin": 0.35})
        sheet.fit_to_pages(1, 0)  # it does fit, but printers differ
        sheet.print_area(0, 0, max(page.row - 1, 0), page.width + 1)
        sheet.set_h_pagebreaks(printing.page_breaks(page, heights))

    def _side_notes(self, notes: list[Cell], heights: list[float]) -> None:
        sheet, column, look = self.sheet, self.page.width + 3, self.formats("side_note")
        if notes:
            sheet.set_column_pixels(column - 1, column - 1, paper.GUARD_COLUMN)
            sheet.set_column_pixels(column, column, side_notes.WIDTH)
        for note, first, last in side_notes.placed(notes, heights):
            if last > first:
                sheet.merge_range(first, column, last, column, None, look)
            if isinstance(note.definition, Expr):
                sheet.put_formula(first, column, self.formulas.of(note), look, note.value)
            else:
                sheet.write_string(first, column, inert(self.page.book.text.flat(note.value)), look)

    def _cell(self, cell: Cell) -> None:
        sheet, row, column, value = self.sheet, cell.row, cell.column, cell.value
        if isinstance(value, float) and not math.isfinite(value):
            where = cell.name or f"{self.page.name}!{address(cell)}"
            raise OutOfRangeError(f"{where} has no finite value for these inputs")
        form, unit = self.in_full.get(cell) or (styles.number_format(cell.digits, value), None)
        look = self.formats(cell.style, form)
        banded = cell.span > self.page.columns
        last = self.page.width if banded else column + cell.span - (unit is None)
        if last > column:
            sheet.merge_range(row, column, row, last, None, look)
        if isinstance(cell.definition, Expr):
            formula = self.formulas.of(cell)
            if len(formula) >= _LONGEST_FORMULA:
                raise InputError(
                    f"the formula of {cell.name or address(cell)} is too long for Excel, "
                    f"whose limit is {_LONGEST_FORMULA} characters"
                )
            sheet.put_formula(row, column, formula, look, value)
        elif value is None or value == "":
            sheet.write_blank(row, column, None, look)
        elif not isinstance(value, str):
            sheet.write(row, column, value, look)
        elif cell.style in styles.SCRIPTED and paper.SCRIPT.search(value):
            self._scripted(cell, value, look)
        else:
            sheet.write_string(row, column, inert(value), look)

    def _scripted(self, cell: Cell, text: str, look: Any) -> None:
        text = paper.small_letters(self.page.book.text.subscripts(text), digits_only=True)
        runs = paper.runs(text)
        parts = [x for script, run in runs for x in (self.formats(cell.style, script=script), run)]
        if len(runs) > 1:
            self.sheet.write_rich_string(cell.row, cell.column, *parts, look)
        else:
            self.sheet.write_string(cell.row, cell.column, runs[0][1], look)

    def _validate(self, cell: Cell, rule: Number | Span | list[str]) -> None:
        options: dict[str, Any]
        if isinstance(rule, Span):
            options = {"validate": "list", "source": "=" + reference(rule)}
        elif isinstance(rule, list):
            if len(",".join(rule)) > _LONGEST_LIST or any("," in item for item in rule):
                return  # Excel cannot hold such a list; the row's guard still checks the cell
            options = {"validate": "list", "source": rule}
        else:
            tests = [self.formulas.text(test) for test in rule.tests(cell)]
            options = {
                "validate": "custom",
                "value": f"=AND({','.join([f'ISNUMBER({address(cell)})', *tests])})",
                "error_message": self.page.book.text("status.range", range=_interval(rule)),
            }
        options["show_error"] = cell not in self.page.suggested
        self.sheet.data_validation(cell.row, cell.column, cell.row, cell.column, options)

    def _colour_by_mark(self, area: Area) -> None:
        for mark, look in ((PASSED, styles.GOOD), (NOTED, styles.WARNING), (FAILED, styles.BAD)):
            options = {
                "type": "formula",
                "criteria": f'=LEFT($A${area.top + 1},1)="{mark}"',
                "format": self.workbook.add_format(look),
            }
            self.sheet.conditional_format(area.top, area.left, area.bottom, area.right, options)


def inert(text: str) -> str:
    """XlsxWriter takes a string between <r> and </r> for its own markup."""
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text


def _interval(kind: Number) -> str:
    low = f"[{kind.at_least:g}" if kind.at_least is not None else "(−∞"
    high = f"{kind.at_most:g}]" if kind.at_most is not None else "∞)"
    low = low if kind.above is None else f"({kind.above:g}"
    return f"{low}; {high if kind.below is None else f'{kind.below:g})'}"
