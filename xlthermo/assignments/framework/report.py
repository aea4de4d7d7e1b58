"""What makes a workbook a report: the title page, the conclusions and the references."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from xlthermo.core.sources import Work
from xlthermo.layout import Book, Cell, Page, paper, printing
from xlthermo.layout.canvas import FAILED, NOTED
from xlthermo.layout.numerals import joined
from xlthermo.layout.references import works_used
from xlthermo.physics.shared import works
from xlthermo.recording.expr import Expr, concat, excel, where

#: The points from the top of the year's line to the bottom margin.
_FOOT = 70
#: The height of a line of the title page, in points.
_LINE = 21


def title_page(book: Book, fields: Mapping[str, str], is_course: bool) -> Page:
    """The page down to the title. `fields` are those of a `TitlePage`. `sign` adds the rest."""
    page = book.page("report.page")
    page.footer = False
    for line in heading(book, fields, is_course):
        page.wide(line, "cover")
    _skip(page, 150)
    page.wide(kind(book, fields["work"]), "cover")
    page.wide(book.text("title"), "cover_title")
    return page


def heading(book: Book, fields: Mapping[str, str], is_course: bool) -> list[str]:
    """The lines at the top. A course's that is not given is left to fill in."""
    keys = ("university", "faculty", "department")
    if not is_course:
        return [fields[key] for key in keys if fields[key]]
    return [fields[key] or f"{book.text(f'report.{key}')} {'_' * 36}" for key in keys]


def kind(book: Book, work: str) -> str:
    """The kind of work and its number. A number alone replaces that of the assignment's own."""
    own = str(book.text("report.kind"))
    if not re.fullmatch(r"\d[\d.]*", work):
        return work or own
    return re.sub(r" (No\.|№) .*", "", own) + str(book.text("report.number", number=work))


def signatures(is_course: bool) -> dict[str, str]:
    """The label of each line under the title, by its field."""
    if not is_course:
        return {"group": "project", "student": "author", "lecturer": "report.checker"}
    keys = {key: key for key in ("student", "group", "variant")}
    return keys | {"speciality": "report.speciality", "lecturer": "report.checker"}


def foot(book: Book, fields: Mapping[str, str], is_course: bool) -> list[str]:
    """The last lines: the city and the year."""
    blank = f"{book.text('report.city')} {'_' * 16}" if is_course else ""
    return list(filter(None, [fields["city"] or blank, fields["year"] or "20___"]))


def sign(page: Page, fields: Mapping[str, Any], last_lines: Sequence[str]) -> dict[str, Cell]:
    """The lines under the title, by their labels. An empty one is left to fill in."""
    _skip(page, 120)
    cells = {}
    for key, value in fields.items():
        page.put(page.row, 3, page.book.text(key), "cover_field", span=4)
        cells[key] = page.put(page.row, 7, value, "cover_entry", span=5)
        page.row += 1
        _skip(page, 8)
    left = paper.size(landscape=False)[1] - sum(printing.row_heights(page))
    _skip(page, max(left - _FOOT - _LINE * (len(last_lines) - 1), 0))
    for line in last_lines:
        page.wide(line, "cover")
    return cells


def conclude(book: Book, sources: Sequence[Work]) -> None:
    """The last printed page. If an assignment words no conclusions, its results stand as such.

    The references are its own `sources`, then the works that its relations cite.
    """
    page, text = book.page("report.conclusions"), book.text
    page.title("report.conclusions")
    paragraphs = [book.say(label, **fields) for label, fields in book.conclusions]
    paragraphs = paragraphs or [_result(book, cell) for cell in book.results.values()]
    _numbered(page, [*paragraphs, _findings(book)])
    _skip(page, 12)
    page.title("report.references")
    working = [sheet for sheet in book.pages if not sheet.helper and sheet is not page]
    printed = (cell for sheet in working for cell in sheet.cells)
    used = dict.fromkeys([*sources, *book.also_used, *works_used(book, printed)])
    book.references = {work: number for number, work in enumerate(used, 1)}
    for work in used:
        if not work.opened:
            page.side_note("side.recalled")
        _numbered(page, [_reference(book, work)], book.references[work])
    _numbered(page, [text(key) for key in text.under("reference")], len(used) + 1)


def _reference(book: Book, work: Work) -> str:
    """The work's title, or the label `work.NAME` that translates the one of `works.NAME`."""
    keys = (f"work.{name.lower()}" for name, known in vars(works).items() if known is work)
    return next((book.text(key) for key in keys if key in book.text), f"{work.title}.")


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


def _numbered(page: Page, paragraphs: list[Any], first: int = 1) -> None:
    for number, words in enumerate(paragraphs, first):
        page.put(page.row, 0, f"{number}.", "paragraph")
        cell = page.put(page.row, 1, words, "paragraph", span=page.columns)
        cell.role = "echo" if isinstance(words, Expr) else "text"
        page.row += 1
        _skip(page, 4)


def _skip(page: Page, points: float) -> None:
    page.heights[page.row] = points
    page.row += 1
