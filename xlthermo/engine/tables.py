"""Structured references, such as `Pipes[[#This Row],[Length]]`, as places."""

import re

from xlthermo.engine.syntax import Edge, TablePart, UnsupportedError
from xlthermo.engine.tree import Place
from xlthermo.xlsx import ExcelTable, SavedWorkbook
from xlthermo.xlsx.addresses import Area, Cell

_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]|([^\[\],:]+)")


def table_place(
    book: SavedWorkbook, part: TablePart, here: Cell
) -> tuple[Place | None, Place | None]:
    """The cells that `part` means, or None if the table has no such rows.

    For "this row", the cells that it must lie in come second.
    """
    around = (table for table in book.tables.values() if table.area.holds(here))
    table = book.tables.get(part.table.lower()) if part.table else next(around, None)
    if table is None:
        raise UnsupportedError(f"refers to {part.table}[{part.selector}], which is in no table")
    selector = part.selector.strip()
    items = ["#this row"] if selector.startswith("@") else []
    selector = selector.removeprefix("@")
    if selector.startswith("["):
        items += [inside or bare.strip() for inside, bare in _ITEM.findall(selector)]
    else:
        items.append(selector)
    spans = [_rows(table, item) for item in items if item.startswith("#")]
    spans = spans or [_rows(table, "#data")]
    columns = [_column(table, item) for item in items if item and not item.startswith("#")]
    columns = columns or [table.area.left, table.area.right]
    rows = [row for span in spans if span for row in (span[0], span[-1])]
    if not rows:
        return None, None
    place = Place.of(Area(table.area.sheet, min(rows), min(columns), max(rows), max(columns)))
    if "#this row" in map(str.lower, items):
        return place._replace(top=Edge(0, False), bottom=Edge(0, False)), place
    return place, None


def _rows(table: ExcelTable, item: str) -> range:
    top, end = table.area.top, table.area.bottom + 1
    data = range(top + table.header_rows, end - table.total_rows)
    spans = {
        "#all": range(top, end),
        "#data": data,
        "#headers": range(top, data.start),
        "#totals": range(data.stop, end),
        "#this row": data,
    }
    if item.lower() not in spans:
        raise UnsupportedError(f"refers to the unknown part {item} of the table {table.name}")
    return spans[item.lower()]


def _column(table: ExcelTable, item: str) -> int:
    name = re.sub("'(.)", r"\1", item)
    if name.lower() not in table.columns:
        raise UnsupportedError(f"refers to the unknown column {name} of the table {table.name}")
    return table.area.left + table.columns.index(name.lower())
