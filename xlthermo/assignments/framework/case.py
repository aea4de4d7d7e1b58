"""What an assignment's declaration is given: the request, the book and the variant's data."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlthermo import data
from xlthermo.assignments.framework import report as _report
from xlthermo.assignments.framework.variants import (
    EXAMPLE,
    VariantRow,
    key_formula,
    key_of,
    record_book,
)
from xlthermo.core.sources import Work
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.layout import Book, Cell, Labels, Page
from xlthermo.layout.labels import Verbatim

if TYPE_CHECKING:
    from xlthermo.assignments.framework.own_variants import OwnVariants
    from xlthermo.tables import Column, Record


@dataclass(frozen=True)
class Assignment:
    """A module of this package is an assignment through its `ASSIGNMENT`.

    `table` says what the assignment reads from `--table`, if that is not a table of variants.
    `variants` says in words what `--variant` takes. `parse_variant` checks what the user typed and
    gives its usual spelling. `shared_labels` are label files besides the assignment's own.
    `units` are the systems of units that it has a form in. A workbook that is for no `course`
    names its author and project, and no student, group or variant. `sources` are the works that
    its task and its tables come from; a report adds those that its relations cite. `lambdas`
    name the functions with no closed form that its cells call: the file carries them as LAMBDAs.
    """

    name: str
    declare: Callable[[Case], None]
    variants: str = "example, or a record-book number: its last two digits count"
    parse_variant: Callable[[str], str] = record_book
    shared_labels: tuple[str, ...] = ()
    table: str = ""
    units: tuple[str, ...] = ("si",)
    course: bool = True
    sources: tuple[Work, ...] = ()
    #: A variant that is a name, in the labels' language. `parse_variant` must read that too.
    variant_in: Callable[[str, Labels], str] | None = None
    lambdas: tuple[str, ...] = ()


@dataclass(frozen=True)
class TitlePage:
    """What a report's title page says besides the title block. What is empty is left to fill in."""

    university: str = ""
    department: str = ""
    lecturer: str = ""
    year: str = ""
    faculty: str = ""
    city: str = ""
    #: The kind of work and its number, or the number alone; by default the assignment's own.
    work: str = ""
    speciality: str = ""


@dataclass(frozen=True)
class Request:
    """What the user asked for."""

    variant: str = EXAMPLE
    inputs: Mapping[str, Any] = field(default_factory=dict)
    table: Path | None = None
    lang: str = "en"
    addin: bool = False
    #: The student, the group, and the variant as it is to be shown; by default, its usual spelling.
    title_block: tuple[str, ...] = ("", "", "")
    template: bool = False
    #: With a title page, the workbook is a report: it also has its aim, conclusions and references.
    report: TitlePage | None = None
    units: str = "si"
    #: Of `table`, if that is a text file; by default it is detected.
    encoding: str | None = None
    #: Whether the book is to be written as a Word report, and not as a workbook.
    for_document: bool = False
    #: Whether its changing cells are to hold formulas that stay solved.
    live: bool = False


class Case:
    """One workbook in the making."""

    def __init__(self, assignment: Assignment, request: Request, book: Book) -> None:
        self.assignment, self.request, self.book = assignment, request, book
        book.lambdas = assignment.lambdas
        self._own: OwnVariants | None = None
        #: `variant` picks the course's data; `shown_variant` may be a name in the user's table.
        self.variant, self.shown_variant = self._select(request.variant.strip())
        self._variants_page: Page | None = None
        #: What the user should know about the table that was given.
        self.warnings: list[str] = []
        #: The results that are too many to print, such as those of each row of a long list.
        self.details: set[str] = set()
        #: The tables of variants that the declaration has read.
        self.tables: list[data.DataTable] = []

    @property
    def picker(self) -> Cell:
        """The title block's cell that holds the variant."""
        return self.book.names["variant"]

    def on_paper(self, typed: str = "") -> str:
        """The variant for the title block: as `typed`, if it is, or else in the book's language."""
        variant, translate = typed or self.shown_variant, self.assignment.variant_in
        is_listed = variant == self.variant != EXAMPLE and not self._own
        if translate and is_listed and not self.request.template:
            return translate(variant, self.book.text)
        return variant

    def front_page(self, label: str = "calculation", **layout: Any) -> Page:
        """The first page of the working, with the labels `title` and `statement`.

        It has the title block, unless a report's title page does. `layout` is for `Book.page`.
        """
        book, request = self.book, self.request
        student, group, variant = request.title_block
        fields = {"student": student, "group": group, "variant": self.on_paper(variant)}
        labels = {key: key for key in fields}
        if not self.assignment.course:
            labels = {"student": "author", "group": "project"}
        given = asdict(request.report) if request.report else {}
        cover = request.report and _report.title_page(book, given, self.assignment.course)
        page = book.page(label, **layout)
        page.title("title")
        here = [key for key in labels if not cover or (key == "variant" and request.template)]
        self._title_block(page, {key: (labels[key], fields[key]) for key in here})
        if cover:
            values = given | fields | {key: book.names[key] for key in here}
            signed = _report.signatures(self.assignment.course)
            lines = {label: values[key] for key, label in signed.items()}
            cells = _report.sign(cover, lines, _report.foot(book, given, self.assignment.course))
            for key in [key for key in labels if key not in here]:
                book.name(cells[labels[key]], key)
        book.banner(page)
        if book.lambdas and not book.addin:
            says, names = "status.lambdas", Verbatim(", ".join(book.lambdas))
            (page.side_note if cover else page.note)(says, names=names)
        for heading, key in (("report.aim", "aim"), ("report.task", "statement")):
            if cover and key in book.text:
                page.section(heading)
                page.side_note(book.text.beside(key))
                page.wide(book.text(key), "paragraph")
        if not cover and "statement" in book.text:
            page.note("statement")
        return page

    def _title_block(self, page: Page, fields: dict[str, tuple[str, str]]) -> None:
        """A row of labelled entries, each with its key for a name."""
        if not fields:
            return
        last = page.columns
        places = {"student": (0, 2, 4), "group": (6, 1, last - 8), "variant": (last - 1, 1, 1)}
        if not self.assignment.course:
            places = {"student": (0, 3, 3), "group": (6, 1, last - 6)}
        for key, (label, value) in fields.items():
            column, before, span = places[key]
            style = "picker" if key == "variant" and self.request.template else "entry"
            page.put(page.row, column, self.book.text(label), "field", span=before)
            page.put(page.row, column + before, value, style, span=span, name=key)
        page.heights[page.row + 1] = 6
        page.row += 2

    def row(self, table: str, *, key: Any = None, title: Any = None) -> VariantRow:
        """The variant's row of the data table `table`; in a template, a look-up in that table.

        The table's first column says what picks the row: `variant`, `last_digit` or
        `previous_digit`. `key`, a constant or in a template a formula, picks it instead.
        """
        rows = data.load(table)
        if not rows.rows:
            raise InputError(f"{data.file_of(table)} has no rows: add one for {EXAMPLE}")
        self.tables.append(rows)
        selector = rows.columns[0]
        if key is None:
            template = self.request.template
            key = key_formula(selector, self.picker) if template else key_of(selector, self.variant)
        own = {}
        if self._own:
            own = self._own.overlay(table, self.book.value(key), rows.columns[1:])
        return VariantRow(self.book, rows, key, self._where_tables_go(), title, own)

    def read_table(self, path: Path, columns: Sequence[Column]) -> list[Record]:
        """The rows of the user's table. What it holds and is not used gives a warning."""
        from xlthermo.tables import read_table

        records = read_table(path, columns, self.request.encoding)
        self.warnings += records.notes
        return records

    def user_table(self) -> Path | None:
        """The file given with `--table`, for an assignment that declares what it reads from it."""
        return self.request.table

    def finish(self) -> None:
        """Close the book. What the user gave and nothing used is an error."""
        if self._own:
            self._own.refuse_unused()
            self.warnings += self._own.notes
        if self.request.report:
            _report.conclude(self.book, self.assignment.sources)
        self.book.finish()
        if self.request.template:
            self.book.show_helpers()

    def _select(self, typed: str) -> tuple[str, str]:
        typed = EXAMPLE if typed.lower() == EXAMPLE else typed
        listed = False
        if self.request.table and not self.assignment.table:
            from xlthermo.assignments.framework.own_variants import OwnVariants

            self._own = OwnVariants(self.request.table, self.book.text, self.request.encoding)
            self.book.overrides.from_table = self._own.value
            listed = self._own.select(typed)
        try:
            variant = typed if typed == EXAMPLE else self.assignment.parse_variant(typed)
        except UnknownNameError:
            if not listed:
                raise
            return EXAMPLE, typed
        return variant, variant

    def _where_tables_go(self) -> Page | None:
        if self.request.template and self._variants_page is None:
            self._variants_page = self.book.page(
                "variants", landscape=True, column_width=15, last=True
            )
            self._variants_page.title("variants")
        return self._variants_page


def only_example(variant: str) -> str:
    """The `parse_variant` of an assignment that has no other variant."""
    raise UnknownNameError.among("variant", variant, [EXAMPLE])
