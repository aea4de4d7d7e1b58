"""What makes a workbook a report: the title page, the conclusions and the references."""

from collections.abc import Mapping
from typing import Any

from xlthermo.layout import Book, Cell, Page, paper, printing
from xlthermo.layout.canvas import FAILED, NOTED
from xlthermo.layout.numerals import joined
from xlthermo.recording.expr import Expr, concat, excel, where

#: The points from the top of the year's line to the bottom margin.
_FOOT = 70


def title_page(book: Book, university: str, department: str) -> Page:
    """The page down to the title. `sign` adds its other lines."""
    page = book.page("report.page")
    page.footer = False
    _centred(page, "report.university", university)
    _centred(page, "report.department", department)
    _skip(page, 150)
    page.wide(book.text("report.kind"), "cover")
    page.wide(book.text("title"), "cover_title")
    return page


def sign(page: Page, fields: Mapping[str, Any], year: str) -> dict[str, Cell]:
    """The lines under the title, by their labels. An empty one is left to fill in."""
    _skip(page, 120)
    cells = {}
    for key, value in fields.items():
        page.put(page.row, 3, page.book.text(key), "cover_field", span=4)
        cells[key] = page.put(page.row, 7, value, "cover_entry", span=5)
        page.row += 1
        _skip(page, 8)
    left = paper.size(landscape=False)[1] - sum(printing.row_heights(page))
    _skip(page, max(left - _FOOT, 0))
    _centred(page, "report.year", year)
    return cells


def conclude(book: Book) -> None:
    """The last printed page. If an assignment words no conclusions, its results stand as such."""
    page, text = book.page("report.conclusions"), book.text
    page.title("report.conclusions")
    paragraphs = [book.say(label, **fields) for label, fields in book.conclusions]
    paragraphs = paragraphs or [_result(book, cell) for cell in book.results.values()]
    _numbered(page, [*paragraphs, _findings(book)])
    _skip(page, 12)
    page.title("report.references")
    _numbered(page, [text(key) for key in (*text.under("reference"), "report.program")])


def _result(book: Book, cell: Cell) -> Any:
    text = book.text
    value = cell if isinstance(cell.value, str) and not cell.unit else book.numerals.text(cell)
    unit = text.unit(cell.unit)
    if "%" in str(cell.digits) and not isinstance(cell.value, str):
        value, unit = book.numerals.text(100 * cell), "%"
    symbol = cell.symbol and f"{text.flat(cell.symbol)} = "
    return joined(cell.label, ": ", symbol, value, f" {unit}".rstrip(), ".")


def _findings(book: Book) -> Any:
    """The amber verdicts, or the banner's warning if the results are void."""
    text, status = book.text, book.names["status"]
    mark = excel("LEFT", lambda words, n: words[:n], status, 1)
    noted = [where(flag == NOTED, concat(" ", words), "") for flag, words in book.verdicts()]
    sound = where(
        mark == NOTED, joined(text("report.findings"), *noted), text("report.no_findings")
    )
    return where(mark == FAILED, status, sound)


def _numbered(page: Page, paragraphs: list[Any]) -> None:
    for number, words in enumerate(paragraphs, 1):
        page.put(page.row, 0, f"{number}.", "paragraph")
        cell = page.put(page.row, 1, words, "paragraph", span=page.columns)
        cell.role = "echo" if isinstance(words, Expr) else "text"
        page.row += 1
        _skip(page, 4)


def _centred(page: Page, key: str, value: str) -> None:
    page.wide(
        value or f"{page.book.text(key)} {'_' * (8 if key == 'report.year' else 36)}", "cover"
    )


def _skip(page: Page, points: float) -> None:
    page.heights[page.row] = points
    page.row += 1
