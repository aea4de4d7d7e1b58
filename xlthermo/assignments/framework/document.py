"""An assignment as a Word report: the workbook's printed pages, and room for the student's text."""

import dataclasses
import os
from collections.abc import Iterator
from pathlib import Path

from xlthermo.assignments.framework import report
from xlthermo.assignments.framework.case import Case, TitlePage
from xlthermo.layout import Book, Page
from xlthermo.layout.outline import Block, Figure, Heading, Outline, OwnText, Paragraph
from xlthermo.layout.word import document
from xlthermo.layout.word.stationery import Stationery

#: The other names that a department's title page may use for a field.
_SYNONYMS = {
    "author": "student",
    "project": "group",
    "checker": "lecturer",
    "company": "university",
}
#: Its fields besides those of a `TitlePage`.
_OWN_FIELDS = ("student", "group", "variant", "title")
_BLANK = "_" * 16


class Document:
    """The report of a `case` that was declared for a document."""

    def __init__(self, case: Case) -> None:
        self._case, self._book = case, case.book
        self._blocks = list(self._contents())

    def to_bytes(
        self,
        title_block: tuple[str, ...],
        style: str | os.PathLike[str] | None = None,
        *,
        ruled: bool = False,
    ) -> bytes:
        """The .docx file of the student, group and variant in `title_block`.

        `style` is a department's document. With `ruled`, the student is to write by hand.
        """
        case, text = self._case, self._book.text
        student, group, variant = title_block
        page = case.request.report or TitlePage()
        fields = dataclasses.asdict(page) | {"student": student, "group": group}
        fields |= {"variant": case.on_paper(variant), "title": text("title")}
        fields["work"] = report.kind(self._book, page.work)
        stationery = Stationery(text.lang, Path(style) if style else None)
        stationery.fill_in(fields | {name: fields[same] for name, same in _SYNONYMS.items()})
        return document.write(
            self._book, stationery, self._cover(fields), self._blocks, ruled=ruled
        )

    def _cover(self, fields: dict[str, str]) -> document.Cover:
        text, is_course = self._book.text, self._case.assignment.course
        labels = report.signatures(is_course)
        variant = labels.pop("variant", "")
        shown = text("origin.example") if fields["variant"] == "example" else fields["variant"]
        return document.Cover(
            top=report.heading(self._book, fields, is_course),
            kind=fields["work"],
            title=fields["title"],
            below_title=variant
            and (shown if shown != fields["variant"] else f"{text(variant)} {shown}"),
            signatures=[(text(label), fields[key] or _BLANK) for key, label in labels.items()],
            foot=" – ".join(report.foot(self._book, fields, is_course)),
        )

    def _contents(self) -> Iterator[Block]:
        outline, text, is_course = (
            Outline(self._book),
            self._book.text,
            self._case.assignment.course,
        )
        *working, closing = _printed(self._book)
        has_theory = False
        for block in (block for page in working for block in outline.of(page)):
            opening = (text("report.aim"), text("report.task"))
            follows_task = (
                isinstance(block, Heading) and block.level == 2 and block.text not in opening
            )
            if is_course and follows_task and not has_theory:
                has_theory = True
                yield from (Heading(text("own.theory"), 2), OwnText(text("own.theory_prompt")))
            yield block
            if is_course and isinstance(block, Figure) and block.chart.kind != "sketch":
                yield OwnText(text("own.figure"))
        if is_course:
            yield from (Heading(text("own.analysis"), 1), OwnText(text("own.analysis_prompt")))
        if questions := text.under("question"):
            yield Heading(text("own.questions"), 1)
        for number, key in enumerate(questions, 1):
            yield from (Paragraph(f"{number}. {text(key)}"), OwnText(text("own.answer")))
        for block in outline.of(closing):
            if is_course and block == Heading(text("report.references"), 1):
                yield OwnText(text("own.conclusions"))
            yield block


def check_style(style: Path) -> None:
    """Raise an `InputError` if a department's document cannot be used."""
    names = [*dataclasses.asdict(TitlePage()), *_OWN_FIELDS, *_SYNONYMS]
    Stationery("en", style).fill_in(dict.fromkeys(names, ""))


def _printed(book: Book) -> list[Page]:
    """The pages that print, but for the workbook's own title page."""
    return [page for page in book.pages if not page.helper][1:]
