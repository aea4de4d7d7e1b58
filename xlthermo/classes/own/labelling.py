"""What a cell is called, from the words around it."""

from typing import NamedTuple

from xlthermo.tables.headers import Heading, is_bare_unit, unit_in
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell

#: A cell's words are sought so many columns to its left, or rows above it.
_REACH = 12
_LONGEST_LABEL = 80


class Caption(NamedTuple):
    """A cell's `label` and `unit`, either of which may be empty, and the `place` of the label."""

    label: str = ""
    unit: str = ""
    place: Cell | None = None


def text_at(book: SavedWorkbook, cell: Cell) -> str:
    """The text that was typed into a cell, with single spaces; or ""."""
    value = None if book.formula(cell) else book.stored(cell)
    return " ".join(value.split()) if isinstance(value, str) else ""


def caption_of(book: SavedWorkbook, cell: Cell) -> Caption:
    """The longest text on the cell's left, or else the nearest above it.

    The unit stands to the cell's right, between the label and the cell, or at the label's end.
    """
    left = [cell._replace(column=cell.column - i) for i in range(1, min(cell.column, _REACH))]
    above = [cell._replace(row=cell.row - i) for i in range(1, min(cell.row, _REACH))]
    beside = _first_words(book, left)
    label_place = max(beside, key=lambda place: len(text_at(book, place)), default=None)
    heading_place = next(iter(_first_words(book, above)), None)
    heading = text_at(book, heading_place) if heading_place else ""
    if label_place is None:
        return Caption(*_without_unit(heading), heading_place)
    label, unit = _without_unit(text_at(book, label_place))
    if _is_in_table(book, cell, beside[0]) and heading:
        column, column_unit = _without_unit(heading)
        label, unit = f"{label}, {column}", unit or column_unit
    # A text before another number is that number's symbol, however much it looks like a unit.
    after, further = (cell._replace(column=cell.column + i) for i in (1, 2))
    right = [] if _is_number(book, further) else [after]
    texts = [text_at(book, x) for x in (*right, *beside[:1]) if x != label_place]
    # On the left, a single letter is rather a symbol: m for a mass, or K for a coefficient.
    units = [x for x in texts if is_bare_unit(x) and (len(x) > 1 or x == text_at(book, after))]
    return Caption(label[:_LONGEST_LABEL], unit_in(units[0]) if units else unit, label_place)


def _first_words(book: SavedWorkbook, line: list[Cell]) -> list[Cell]:
    """The first texts along `line`, up to the next number."""
    found: list[Cell] = []
    for place in line:
        if text_at(book, place):
            found.append(place)
        elif found and _is_number(book, place):
            # A unit right after that number belongs to it.
            return found[:-1] if found[1:] and is_bare_unit(text_at(book, found[-1])) else found
    return found


def _is_number(book: SavedWorkbook, cell: Cell) -> bool:
    return bool(book.formula(cell)) or isinstance(book.stored(cell), float)


def _is_in_table(book: SavedWorkbook, cell: Cell, words: Cell) -> bool:
    """Whether other numbers share the `words` of its row."""
    columns = [*range(words.column + 1, cell.column), cell.column + 1]
    return any(_is_number(book, cell._replace(column=column)) for column in columns)


def _without_unit(text: str) -> tuple[str, str]:
    """A unit counts if a comma or brackets set it off: "Thickness, mm", but not "Flow in"."""
    for words, unit in Heading(text).readings() if text else ():
        if unit and (f"{words.strip()} {unit}" != text) and not text.endswith(f"_{unit}"):
            return words.strip(), unit
    return text.rstrip(" :="), ""
