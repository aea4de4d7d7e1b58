"""The sheet "Live seeks": a row for each cell that stays solved, which says if it is current.

It is also how a later run finds those cells. Its references follow them when they move, and a
hidden name finds the sheet itself when it is renamed.
"""

import io
import itertools
from collections.abc import Sequence
from typing import Any

from xlthermo.engine import syntax
from xlthermo.engine.syntax import Reference, UnsupportedError
from xlthermo.errors import InputError
from xlthermo.layout import paper
from xlthermo.layout.styles import BAD, FONT, GOOD, STYLES
from xlthermo.layout.writer import new_workbook
from xlthermo.sharing.live.seeks import OUT_OF_DATE, SOLVED, Kind, LiveSeek
from xlthermo.sharing.live.spelling import address
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.captions import Captions
from xlthermo.xlsx.editor import Editor, Entry, Name
from xlthermo.xlsx.editor.cells import moved
from xlthermo.xlsx.workbook import LIVE_SEEKS

TITLE = "Live seeks"

#: The hidden name of the column that lists the outdated cells.
OUTDATED = "xlthermo_outdated"
#: The columns, with their widths in pixels.
_COLUMNS = {
    "No.": 40,
    "Kind": 80,
    "Changing cell": 230,
    "Its value": 110,
    "What it watches": 120,
    "State": 350,
    "Solution of the system": 110,
}
_NUMBER, _KIND, _CAPTION, _VALUE, _WATCHED, _STATE, _SOLUTION, _KEY = range(8)
_KINDS: dict[Kind, str] = {
    "root": "Goal Seek",
    "min": "Minimum",
    "max": "Maximum",
    "system": "System",
}
_FIRST_ROW = 5
_EXPLANATION = (
    "Each changing cell below is solved by a formula, which holds a copy of the formulas between "
    "that cell and the one that it watches. Change any input, and the answer follows. If you edit "
    "one of those formulas, the copy is out of date: its state turns red here, and the changing "
    'cell reads "outdated". The command xlthermo refresh, or Refresh on the ribbon, renews it.'
)
_MARK = (
    '<dxf><font><b/><color rgb="FF9C0006"/></font>'
    '<numFmt numFmtId="199" formatCode="&quot;outdated&quot;;&quot;outdated&quot;"/>'
    '<fill><patternFill><bgColor rgb="FFFFC7CE"/></patternFill></fill></dxf>'
)


def table_of(book: SavedWorkbook) -> Area | None:
    """The rows of the workbook's live seeks, if it has any."""
    return _area(book, book.names.get((None, LIVE_SEEKS), ""))


def read(book: SavedWorkbook) -> list[LiveSeek]:
    """The workbook's live seeks, without those whose formula is gone."""
    if not (table := table_of(book)):
        return []
    rows = [Cell(table.sheet, row, table.left) for row in range(table.top, table.bottom + 1)]
    rows = [first for first in rows if _formula(book, first, _VALUE)]
    seeks = [_read(book, list(group)) for _, group in itertools.groupby(rows, book.stored)]
    return [seek for seek in seeks if seek and seek.call()]


def write(editor: Editor, seeks: Sequence[LiveSeek]) -> list[Cell]:
    """Put `seeks` into their cells and on their sheet, in place of the workbook's earlier ones.

    No formula has a value yet. The result lists the cells with the states.
    """
    book, old = editor.book, table_of(editor.book)
    for sheet in book.sheet_names:
        editor.remove_rules(sheet, OUTDATED)
    editor.undefine(lambda name: name.name in (LIVE_SEEKS, OUTDATED))
    if not seeks:
        if old:
            editor.remove_sheet(old.sheet)
        return []
    taken = {title.lower() for title in editor.sheet_titles()}
    free = (TITLE, *(f"{TITLE} {n}" for n in range(2, len(taken) + 2)))
    title = old.sheet if old else next(name for name in free if name.lower() not in taken)
    editor.add_sheets(_donor(book, title, seeks))
    entries: dict[Cell, Entry] = {}
    states, row = [], _FIRST_ROW
    for seek in seeks:
        first = Cell(title, row, 1)
        states.append(_beside(first, _STATE))
        entries |= _entries(book, seek, first)
        row += len(seek.unknowns)
    editor.enter({cell: x for cell, x in entries.items() if _differs(book, title, cell, x)})
    table = Area(title, _FIRST_ROW, 1, row - 1, _KEY + 1)
    keys = table._replace(left=table.right)
    names = {LIVE_SEEKS: table, OUTDATED: keys}
    editor.define(Name(name, address(area), hidden=True) for name, area in names.items())
    cells = sorted(cell for seek in seeks for cell in seek.unknowns)
    for sheet, own in itertools.groupby(cells, lambda cell: cell.sheet):
        test = f"ISNUMBER(MATCH({_key(book, sheet, '')},{OUTDATED},0))"
        editor.add_rule(list(own), test, _MARK)
    return states


def _entries(book: SavedWorkbook, seek: LiveSeek, first: Cell) -> dict[Cell, Entry]:
    """The formulas of one seek, whose first row starts at `first`."""
    state, solution = _beside(first, _STATE), _beside(first, _SOLUTION)
    entries = {state: Entry(seek.state, dynamic=True)}
    for down, (cell, output) in enumerate(zip(seek.unknowns, seek.outputs, strict=True)):
        start, place = first._replace(row=first.row + down), address(cell.area)
        is_outdated = f'{state.address}="{OUT_OF_DATE}"'
        entries[_beside(start, _VALUE)] = Entry(place)
        entries[_beside(start, _WATCHED)] = Entry(output, dynamic="(" in output)
        entries[_beside(start, _KEY)] = Entry(
            f'IF({is_outdated},{_key(book, cell.sheet, place)},"")'
        )
        if seek.kind == "system":
            # With no solution there is one error and no spill, so each cell asks the first.
            own = address(_beside(start, _SOLUTION).area)
            whole = address(solution.area)
            entries[cell] = Entry(f"IF(ISERROR({whole}),{whole},{own})" if down else own)
    entries[solution if seek.kind == "system" else seek.unknowns[0]] = Entry(
        seek.formula, dynamic=True
    )
    return entries


def _differs(book: SavedWorkbook, title: str, cell: Cell, entry: Entry) -> bool:
    """A user's cell that has its formula already keeps its bytes."""
    return cell.sheet == title or _formula(book, cell, 0) != entry.formula


def _key(book: SavedWorkbook, sheet: str, reference: str) -> str:
    """A formula for a text that tells one cell from all others."""
    return f'"{book.sheet_names.index(sheet) + 1}|"&ROW({reference})&"|"&COLUMN({reference})'


def _read(book: SavedWorkbook, rows: list[Cell]) -> LiveSeek | None:
    word = book.stored(_beside(rows[0], _KIND))
    kind = next((kind for kind, text in _KINDS.items() if text == word), None)
    areas = [_area(book, _formula(book, first, _VALUE)) for first in rows]
    outputs = tuple(_formula(book, first, _WATCHED) for first in rows)
    unknowns = tuple(area.first for area in areas if area)
    if len(unknowns) < len(rows) or not all(map(book.formula, unknowns)):
        return None  # a changing cell was deleted, or typed over
    if kind is None or not all(outputs) or (kind != "system" and rows[1:]):
        raise InputError(f"the live seek in {rows[0]} was edited, and cannot be read")
    holder = _beside(rows[0], _SOLUTION) if kind == "system" else unknowns[0]
    state = _formula(book, rows[0], _STATE)
    return LiveSeek(kind, unknowns, outputs, _formula(book, holder, 0), state)


def _beside(first: Cell, column: int) -> Cell:
    return first._replace(column=first.column + column)


def _formula(book: SavedWorkbook, first: Cell, column: int) -> str:
    cell = _beside(first, column)
    formula = book.formula(cell)
    return moved(formula, cell) if formula else ""


def _area(book: SavedWorkbook, formula: str) -> Area | None:
    try:
        node = syntax.parse(formula)
    except UnsupportedError:
        return None
    if not isinstance(node, Reference) or not (sheet := book.spelled(node.sheet or "")):
        return None
    (top, bottom), (left, right) = node.rows, node.columns
    return Area(sheet, top.number, left.number, bottom.number, right.number)


def _donor(book: SavedWorkbook, title: str, seeks: Sequence[LiveSeek]) -> bytes:
    """The sheet with its words and its looks. The formulas are entered afterwards."""
    file, captions = io.BytesIO(), Captions(book)
    workbook = new_workbook(file, title)
    sheet = workbook.add_worksheet(title)

    def look(style: str, **more: Any) -> Any:
        return workbook.add_format(FONT | STYLES[style] | more)

    has_system = any(seek.kind == "system" for seek in seeks)
    last = _SOLUTION if has_system else _STATE
    widths = list(_COLUMNS.values())[: last + 1]
    sheet.merge_range(0, 0, 0, last, "Cells that stay solved", look("title"))
    sheet.merge_range(1, 0, 1, last, _EXPLANATION, look("note", valign="top"))
    sheet.set_row(0, 24)
    sheet.set_row(1, 15 * paper.lines(_EXPLANATION, sum(widths)))
    for column, (heading, width) in enumerate(zip(_COLUMNS, widths, strict=False)):
        sheet.set_column_pixels(column, column, width)
        sheet.write_string(_FIRST_ROW - 2, column, heading, look("heading"))
    sheet.set_column(_KEY, _KEY, None, None, {"hidden": True})
    text, index, plain, row = look("text"), look("index"), look("number"), _FIRST_ROW - 1
    for number, seek in enumerate(seeks, 1):
        for cell in seek.unknowns:
            caption = captions.of(cell)
            shown = look("number", num_format=caption.number_format)
            sheet.write_number(row, _NUMBER, number, index)
            sheet.write_string(row, _KIND, _KINDS[seek.kind], text)
            sheet.write_string(row, _CAPTION, caption.full, text)
            sheet.set_row(row, 15 * paper.lines(caption.full, widths[_CAPTION] - 10) + 2)
            looks = [shown, plain, text, shown]
            for column, style in zip(range(_VALUE, last + 1), looks, strict=False):
                sheet.write_blank(row, column, None, style)
            row += 1
    first = Cell(title, _FIRST_ROW, _STATE + 1).address
    for test, style in ((f'={first}="{SOLVED}"', GOOD), (f'={first}<>""', BAD)):
        rule = {"type": "formula", "criteria": test, "format": workbook.add_format(style)}
        sheet.conditional_format(
            _FIRST_ROW - 1, _STATE, row - 1, _STATE, rule | {"stop_if_true": 1}
        )
    sheet.hide_gridlines(2)
    sheet.set_paper(9)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    workbook.close()
    return file.getvalue()
