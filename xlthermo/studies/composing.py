"""Laying a study's sheet out from the top down: title, statement, findings, charts and tables."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

from xlthermo.layout import paper
from xlthermo.solving import Term
from xlthermo.solving.sheet import flat
from xlthermo.studies import freshness, printing, statement
from xlthermo.studies.model import Model
from xlthermo.studies.page import STYLES, Block, Chart, Entry, Live, Page, Placed, Span
from xlthermo.studies.statement import Cells, Line
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Area, Cell, column_letters, quoted
from xlthermo.xlsx.anchoring import absolute
from xlthermo.xlsx.captions import Caption
from xlthermo.xlsx.number_formats import GENERAL, fitting

#: The columns of an upright page. A page with more than `_MOST_UPRIGHT` lies on its side.
COLUMNS = 8

_MOST_UPRIGHT = 9
_FIRST_COLUMN, _COLUMN = 96, 86  # pixels
_CHART_ROWS = 18
_FIRST_ROWS = 3  # of a table, which stay with its heading
_COUNT = '0" cells"'
_HOW_TO_EDIT = (
    "To change the study, edit the yellow cells. Then refresh it on the ribbon, or run "
    "xlthermo refresh."
)


@dataclass(frozen=True)
class Column:
    """A column of a table, `width` columns of the page wide. A `width` of 0 takes the rest.

    `under` is a small second line of the heading. `formats` and `styles` have those of the rows
    that differ from the column's.
    """

    heading: Value
    entries: Sequence[Entry]
    _: KW_ONLY
    style: str = "number"
    number_format: str = GENERAL
    width: int = 1
    under: Entry = None
    heading_format: str = GENERAL
    formats: Mapping[int, str] = field(default_factory=dict)
    styles: Mapping[int, str] = field(default_factory=dict)


class Composer:
    """Builds the `Page` called `name`, of at least `columns` columns.

    The methods add to it in the order of the calls. `finish` gives the page.
    """

    def __init__(self, model: Model, name: str, title: str, columns: int = COLUMNS) -> None:
        self.model, self.columns = model, max(columns, COLUMNS)
        widths = [_FIRST_COLUMN] + [_COLUMN] * (self.columns - 1)
        self.page = Page(name, widths, landscape=self.columns > _MOST_UPRIGHT)
        #: The next free row.
        self.row = 0
        self._aside = self.columns + 1
        self._kept: set[int] = set()  # rows that stay on the same printed page as the one above
        self._charts: list[tuple[Chart, int, int, int, int]] = []
        self._checks: list[freshness.Check] = []
        self._statement: tuple[int, int] | None = None
        self.paragraph(title, "title")
        self.page.alarm = Span(self.row, 0, self.row, 0)
        self.page.heights[self.row] = 1.3 * paper.ROW
        self.row += 1

    def section(self, title: str) -> None:
        """A heading across the page, after a gap."""
        self.page.heights[self.row] = paper.ROW / 2
        self.row += 1
        self.paragraph(title, "section")
        self.keep_with_next()

    def keep_with_next(self) -> None:
        """Let no printed page end at the last row."""
        self._kept.add(self.row)

    def paragraph(self, text: str, style: str = "paragraph") -> None:
        """Text across the page. Other styles are "warning" and "note"."""
        self.put(self.row, 0, [text], style, width=self.columns)
        self.row += 1

    def warnings(self, warnings: Sequence[str]) -> None:
        """Each of `warnings` as a sentence that stands out."""
        for warning in warnings:
            self.paragraph(f"Note: {warning}.", "warning")

    def put(
        self,
        top: int,
        left: int,
        entries: Sequence[Entry],
        style: str,
        number_format: str = GENERAL,
        width: int = 1,
    ) -> Block:
        """Cells at a place of the caller's choice. It does not move `row`."""
        self.page.blocks.append(Block(top, left, entries, style, number_format, width))
        return self.page.blocks[-1]

    def aside(self, entries: Sequence[Entry], number_format: str = GENERAL) -> Block:
        """A hidden column, for data that only a chart shows."""
        self._aside += 1
        return self.put(0, self._aside - 1, entries, "plain", number_format)

    def table(self, columns: Sequence[Column], *, repeat: bool = False) -> list[Block]:
        """A table, and the cells of each of its columns. With `repeat`, it must be the last."""
        depth = 1 + any(column.under for column in columns)
        top, left, found = self.row + depth, 0, []
        for column in columns:
            width = column.width or self.columns - left
            is_text = STYLES[column.style].get("align") == "left"
            heading = "heading" if is_text else "number_heading"
            self.put(self.row, left, [column.heading], heading, column.heading_format, width)
            if depth > 1:
                self.put(self.row + 1, left, [column.under], "address_heading", width=width)
            self._put_column(top, left, column, width)
            found.append(Block(top, left, column.entries, column.style, column.number_format))
            left += width
        if repeat:
            self.page.repeated = self.row, top - 1
        count = len(columns[0].entries)
        self._kept.update(
            range(self.row + 1, top + (count if count <= printing.SHORT_TABLE else _FIRST_ROWS))
        )
        self.row = top + count
        return found

    def column_of(
        self, caption: Caption, values: Sequence[Value], code: str, style: str = "number"
    ) -> Column:
        """Values of one cell, under its name and its address, in the number format `code`."""
        address = self.address([caption.cell.area])
        return Column(caption.heading, values, style=style, number_format=code, under=address)

    def address(self, areas: Sequence[Area]) -> Entry:
        """Where cells are, as a formula that follows them when rows or columns are inserted."""

        def corner(cell: Cell) -> str:
            return f"ADDRESS(ROW({absolute(cell.area)}),COLUMN({absolute(cell.area)}),4)"

        first, prefix = areas[0], f"{quoted(areas[0].sheet)}!"
        if areas[1:]:
            return ", ".join(
                str(area).removeprefix(prefix * bool(i)) for i, area in enumerate(areas)
            )
        last = Cell(first.sheet, first.bottom, first.right)
        corners = '&":"&'.join(map(corner, dict.fromkeys([first.first, last])))
        return Live('"' + prefix.replace('"', '""') + f'"&{corners}', str(first))

    def chart_room(self, rows: int = _CHART_ROWS) -> tuple[int, int]:
        """Leave room for `draw`, which can so refer to a table further down."""
        self._kept.update(range(self.row + 1, self.row + rows))
        self.row += rows
        return self.row - rows, rows

    def draw(self, room: tuple[int, int], *charts: Chart) -> None:
        """Put charts side by side into the `room` that was left for them."""
        self._charts += [(chart, *room, i, len(charts)) for i, chart in enumerate(charts)]

    def statement_room(self, count: int) -> None:
        """Leave room for a statement of `count` lines, which can so refer to a table below it."""
        self.section("What was asked")
        self._statement = self.row, count
        self.row += count + 1
        self.paragraph(_HOW_TO_EDIT, "note")

    def state(self, kind: str, lines: Sequence[Line]) -> None:
        """State the study, here or in the `statement_room`, and mark the page as its sheet."""
        if self._statement is None:
            self.statement_room(len(lines))
        assert self._statement and self._statement[1] == len(lines)
        top, rest = self._statement[0], self.columns - COLUMNS
        widths = {"Role": 1, "Quantity": 3 + rest, "Cell": 1, "Address": 1, "Setting": 2}
        lefts = dict(zip(widths, [0, *itertools.accumulate(widths.values())], strict=False))

        def put(row: int, heading: str, entry: Entry, style: str, code: str = GENERAL) -> None:
            self.put(row, lefts[heading], [entry], style, code, widths[heading])

        for heading in widths:
            put(top, heading, heading, "number_heading" if heading == "Cell" else "heading")
        for row, line in enumerate(lines, top + 1):
            areas = self.model.sheet.areas(line.reference) if line.reference else None
            put(row, "Role", line.role, "text")
            put(row, "Quantity", line.words or self.describe(areas or []), "text")
            put(row, "Address", self.address(areas) if areas else None, "address")
            for heading, given in (("Cell", Cells(line.reference)), ("Setting", line.setting)):
                entry, code = self._stated(given)
                style = "editable" + "_text" * (heading == "Setting")
                put(row, heading, entry, "text" if entry in (None, "") else style, code)
                value = entry.value if isinstance(entry, Live) else entry
                if heading == "Setting" or isinstance(entry, Live):
                    here = f"{column_letters(lefts[heading] + 1)}{row + 1}"
                    self._check_own(here, entry, value)
            self._checks += line.checks
            if isinstance(line.setting, Block):
                self._checks += freshness.own_checks(line.setting)
        self._mark(kind, top, len(lines), lefts)

    def _mark(self, kind: str, top: int, count: int, lefts: Mapping[str, int]) -> None:
        """The names reach down to the note, so that they take in a line that is added above it."""
        self.page.names[statement.KIND] = f'"{kind}"'
        marks = {
            "Role": statement.ROLES,
            "Cell": statement.REFERENCES,
            "Setting": statement.SETTINGS,
        }
        spans = {x: Span(top, lefts[x], top + count + 1, lefts[x]) for x in marks}
        for heading, name in marks.items():
            self.page.names[name] = absolute(spans[heading].on(self.page.name))
        self._checks.append(
            freshness.edit_check(f"COUNTA({spans['Role'].address})", count + 2.0, False)
        )

    def describe(self, areas: Sequence[Area]) -> str:
        """Words for some cells: the caption of one, or those of the first and the last of many."""
        if not areas:
            return ""
        ends = areas[0].first, Cell(areas[-1].sheet, areas[-1].bottom, areas[-1].right)
        first, last = map(self.model.captions.of, ends)
        if not (first.name or first.label):
            return ""
        return first.full if first.full == last.full else f"{first.short} … {last.short}"

    def finish(self, terms: Sequence[Term], results: Sequence[Cell] = ()) -> Page:
        """The page. It turns out of date when an input of `terms` or one of `results` changes."""
        checks = [*freshness.checks(self.model, terms, results), *self._checks]
        subjects = self.aside([check.subject for check in checks])
        kept = column_letters(self.aside([check.value for check in checks]).left + 1)
        formulas = (check.differs(f"{kept}{row}") for row, check in enumerate(checks, 1))
        flags = self.aside([Live(formula, 0.0) for formula in formulas])
        return self._finished(freshness.status(subjects.span.address, flags.span.address))

    def finish_as_part_of(self, first: Page) -> Page:
        """The page as a further sheet of the study on `first`, whose status it repeats."""
        assert first.alarm
        self.page.names[statement.PART_OF] = absolute(first.alarm.on(first.name))
        return self._finished(self.page.names[statement.PART_OF])

    def _put_column(self, top: int, left: int, column: Column, width: int) -> None:
        def look(row: int) -> tuple[str, str]:
            return column.styles.get(row, column.style), column.formats.get(
                row, column.number_format
            )

        for (style, code), run in itertools.groupby(range(len(column.entries)), look):
            rows = list(run)
            self.put(
                top + rows[0], left, column.entries[rows[0] : rows[-1] + 1], style, code, width
            )

    def _stated(self, given: object) -> tuple[Entry, str]:
        """The entry of a statement's reference or setting, and its number format."""
        if isinstance(given, Block):
            count = sum(value is not None for value in given.values)
            return Live(
                f"COUNTA({given.span.address})", float(count)
            ), '0" values, in the table below"'
        if not isinstance(given, Cells):
            assert isinstance(given, str | float | int)
            return given if isinstance(given, str) else float(given), GENERAL
        if not given.reference:
            return None, GENERAL
        model, formula = self.model, self.model.formula(given.reference)
        areas = model.sheet.areas(given.reference)
        values = flat(model.sheet.read(areas or [formula]))
        if values[1:]:
            return Live(f"COUNTA({formula})", float(sum(x is not None for x in values))), _COUNT
        code = model.captions.number_format(areas[0].first) if areas else GENERAL
        return Live(formula, 0.0 if values[0] is None else values[0]), fitting(code, values)

    def _check_own(self, address: str, entry: Entry, value: Value) -> None:
        is_steady = not isinstance(entry, Live) or freshness.is_reproducible(self.model)
        if is_steady and (value is None or isinstance(value, float | str)):
            self._checks.append(freshness.edit_check(address, value, isinstance(entry, Live)))

    def _finished(self, status: str) -> Page:
        page = self.page
        assert page.alarm
        entry = Live(status, freshness.UP_TO_DATE)
        self.put(page.alarm.top, 0, [entry], "status", width=self.columns)
        page.rows, page.hidden = self.row, range(self.columns + 1, self._aside)
        printing.fit_columns(page)
        printing.fit_rows(page)
        across = sum(page.widths)
        for chart, top, rows, place, count in self._charts:
            height = round(rows * paper.ROW / paper.ON_SCREEN) - 8
            page.charts.append(
                Placed(chart, top, place * across // count, across // count - 3, height)
            )
        printing.break_pages(page, self._kept)
        return page
