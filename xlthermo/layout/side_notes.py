"""The column of notes that stands right of a sheet's printed area."""

from collections.abc import Iterator

from xlthermo.layout import paper
from xlthermo.layout.book import Book
from xlthermo.layout.canvas import Cell
from xlthermo.layout.page import Page

WIDTH = 560  # pixels
_LINE = 13.5  # points


def of(book: Book, page: Page) -> list[Cell]:
    """The page's own notes, and those that tell of what is hidden in the book or on the page."""
    text, notes = book.text, []
    banner = book.names.get("status")
    if banner is not None and banner.sheet is page:
        hidden = ", ".join(other.name for other in book.pages if other.hidden)
        words = [text("side.inputs"), *([text("hidden", sheets=hidden)] if hidden else [])]
        notes.append(Cell(page, 0, 0, " ".join(words)))
    ends = (row + 1 for row in sorted(page.folded) if row + 1 not in page.folded)
    notes += [Cell(page, row, 0, text("side.folded")) for row in ends]
    return sorted([*notes, *page.side_notes], key=lambda note: note.row)


def placed(notes: list[Cell], heights: list[float]) -> Iterator[tuple[Cell, int, int]]:
    """Each note with its first and last row. One that finds its row taken starts further down."""
    free = 0
    for note in notes:
        first = last = max(note.row, free)
        lines = paper.lines(note.value or "", WIDTH - 10)
        room = _height(heights, first)
        while room < lines * _LINE:
            last += 1
            room += _height(heights, last)
        yield note, first, last
        free = last + 1


def _height(heights: list[float], row: int) -> float:
    return heights[row] if row < len(heights) else paper.ROW
