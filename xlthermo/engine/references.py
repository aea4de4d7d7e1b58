"""Which cells a reference means: on a sheet, across sheets, or in another workbook's cache."""

import re
from collections.abc import Callable

from xlthermo.engine.syntax import Edge, Reference, UnsupportedError, moving_edge
from xlthermo.engine.tree import Place
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Area, Cell, whole_sheet
from xlthermo.xlsx.links import LinkedBook

_OUTSIDE = re.compile(r"[\[\\/]|\.xlam?$", re.IGNORECASE)
_LINK = re.compile(r"\[(\d{1,6})\]")


def is_outside(sheet: str | None) -> bool:
    """Whether what stands before a "!" lies in another file."""
    return bool(sheet and sheet != "[0]" and _OUTSIDE.search(sheet))


def link_of(book: SavedWorkbook, sheet: str | None) -> LinkedBook | None:
    """The other workbook that "[1]" or "[1]Prices" lies in."""
    match = _LINK.match(sheet or "")
    return book.linked(int(match[1])) if match else None


def not_cached(link: LinkedBook | None) -> UnsupportedError:
    other = f"another workbook, {link.file}," if link else "another workbook"
    return UnsupportedError(f"refers to {other} whose values the file does not hold")


def sheets_of(book: SavedWorkbook, text: str) -> list[str]:
    """The sheets that `text` names before a "!"."""
    if is_outside(text):
        link = link_of(book, text)
        cached = [name for name in (link.sheets if link else ()) if name.lower() == text.lower()]
        if not cached:
            raise not_cached(link)
        return cached
    ends = [sheet for name in text.split(":") if (sheet := book.spelled(name))]
    if len(ends) <= text.count(":"):
        raise UnsupportedError(f"refers to the unknown sheet {text}")
    numbers = list(map(book.sheet_names.index, ends))
    return book.sheet_names[min(numbers) : max(numbers) + 1]


def place_of(node: Reference, sheet: str, origin: Cell, *, wraps: bool) -> Place:
    """`node` on `sheet`, as it was written for the cell `origin`."""
    (top, bottom), (left, right) = _from(node.rows, origin.row), _from(node.columns, origin.column)
    return tuple.__new__(Place, (sheet, top, left, bottom, right, wraps))  # for speed


def _from(edges: tuple[Edge, Edge], origin: int) -> tuple[Edge, Edge]:
    first, last = edges
    moved = first if first.fixed else moving_edge(first.number - origin)
    if last == first:
        return moved, moved
    return moved, last if last.fixed else moving_edge(last.number - origin)


def spill_of(book: SavedWorkbook, area: Area) -> Area | None:
    """What "A1#" means: the cells that the formula in the first cell of `area` fills."""
    formula = book.formula(area.first)
    if formula and not formula.area:
        return area.first.area
    return formula.area if formula and formula.origin == area.first else None


def shaped_like(area: Area, other: Area) -> Area:
    """The cells that SUMIF takes for `area` when it tests `other`."""
    return area.resized(*other.shape).overlap(whole_sheet(area.sheet)) or area


def also_read(
    book: SavedWorkbook, name: str, args: tuple[object, ...]
) -> Callable[[int, int], Area | None] | None:
    """The area that the function `name` reads beyond those that it is given."""
    match name, args:
        case "ANCHORARRAY", (Place() as first,):
            return lambda row, column: spill_of(book, first.at(row, column))
        case "SUMIF" | "AVERAGEIF", (Place() as tested, _, Place() as summed):
            return lambda row, column: shaped_like(summed.at(row, column), tested.at(row, column))
    return None
