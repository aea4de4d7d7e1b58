"""What `check -o` writes: the gradebook, and each workbook with notes at its wrong cells."""

import collections
import io
import os
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlthermo.assignments.framework.making import find
from xlthermo.classes import _copies
from xlthermo.classes._marks import Mark, Mistake
from xlthermo.classes._roster import GRADEBOOK, Student, file_stem, read_roster, unique
from xlthermo.classes._rules import words
from xlthermo.classes._solution import shown
from xlthermo.classes._tabulating import Heading, tabulate
from xlthermo.classes.returned import OTHER_FORMATS, open_returned
from xlthermo.core.files import write_atomically
from xlthermo.errors import InputError
from xlthermo.layout import Labels, paper, styles
from xlthermo.layout.writer import new_workbook
from xlthermo.xlsx.addresses import Cell, position
from xlthermo.xlsx.editor import Editor

#: The archive's comment on a marked copy. A program that saves the file drops it.
SIGNATURE = b"marked by xlthermo"

_TOP, _WRAPPED = {"valign": "top"}, {"valign": "top", "text_wrap": True}
_CENTRED = _TOP | {"align": "center"}
_COLUMNS: dict[str, tuple[int, dict[str, Any]]] = {
    "student": (28, _WRAPPED),
    "group": (10, _TOP),
    "variant": (11, _TOP),
    "grade.verdict": (14, _TOP),
    "grade.right": (12, _CENTRED),
    "grade.results": (9, _CENTRED),
    "grade.score": (9, _CENTRED | {"num_format": "0%"}),
    "grade.first_wrong": (30, _WRAPPED),
    "grade.wrong": (34, _WRAPPED),
    "grade.typed": (28, _WRAPPED),
    "grade.remarks": (36, _WRAPPED),
    "file": (30, _WRAPPED),
}
#: A row's height in points is that of its lines. A longer list is read in the formula bar.
_FONT_SIZE, _LINE, _MOST_LINES = 11, 14.5, 8


@dataclass(frozen=True)
class MarkedFiles:
    """The gradebook, the copies with notes, and one line per file that could not be written."""

    gradebook: Path | None
    copies: list[Path]
    failures: list[str]


def write_marks(
    assignment: str,
    marks: Iterable[Mark],
    folder: str | os.PathLike[str],
    *,
    roster: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
) -> MarkedFiles:
    """Write a gradebook into `folder`, and a copy of each workbook with a note at each wrong cell.

    With a `roster`, the gradebook is in its order and also lists who returned nothing.
    """
    marks, folder = list(marks), Path(folder)
    students = read_roster(Path(roster), find(assignment), encoding) if roster else []
    refuse_as_output(folder, [mark.file for mark in marks])
    _copies.make_folder(folder)
    copies, failures, taken = [], [], {GRADEBOOK.casefold(): 1}
    stems = collections.Counter(mark.file.stem.casefold() for mark in marks)
    for mark in marks:
        if not mark.error:
            is_converted = mark.file.suffix.lower() in OTHER_FORMATS
            suffix = ".xlsx" if is_converted else mark.file.suffix
            copy = folder / (unique(_stem(mark, stems), taken) + suffix)
            try:
                editor = Editor(open_returned(mark.file))
                editor.add_notes(_notes(mark))
                _save_copy(copy, editor.content(comment=SIGNATURE))
                copies.append(copy)
            except InputError as error:
                failures.append(str(error))
    gradebook: Path | None = folder / f"{GRADEBOOK}.xlsx"
    try:
        _copies.save(folder / f"{GRADEBOOK}.xlsx", _gradebook(marks, students))
    except InputError as error:
        gradebook, failures = None, [*failures, str(error)]
    return MarkedFiles(gradebook, copies, failures)


def refuse_as_output(folder: Path, files: Iterable[Path]) -> None:
    """The copies have the names of the students' files, so they need a folder of their own."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"cannot write into {folder}: it is not a folder")
    if folder.resolve() in {file.resolve().parent for file in files}:
        raise InputError(f"cannot write into {folder}: it holds the workbooks that are marked")


def remarks(mark: Mark, lang: str = "en") -> Iterator[str]:
    """What is pointed out about where the work came from."""
    text = words(lang)
    if mark.made_for:
        yield text("remark.made_for", file=mark.made_for)
    if mark.other_variant:
        yield text("remark.variant", variant=mark.other_variant)
    if mark.classmates:
        more = ["…"] * (len(mark.classmates) > 5)
        yield text("remark.classmates", files=", ".join([*mark.classmates[:5], *more]))


def _stem(mark: Mark, stems: Mapping[str, int]) -> str:
    """The file's own name; or its student's, if several have returned a "lab1.xlsx"."""
    is_shared = stems[mark.file.stem.casefold()] > 1 and mark.student
    return file_stem(mark.student, mark.variant) if is_shared else mark.file.stem


def _save_copy(path: Path, content: bytes) -> None:
    """A file that is no such copy, or has been saved since, is somebody's work and stays."""
    if path.is_file():
        try:
            with zipfile.ZipFile(path) as archive:
                is_ours = archive.comment == SIGNATURE
        except (OSError, zipfile.BadZipFile):
            is_ours = False
        if not is_ours:
            raise InputError(
                f"{path} is not as check wrote it, so it is not replaced: move it away"
            )
    write_atomically(path, content)


def _notes(mark: Mark) -> dict[Cell, str]:
    text, first = words(mark.lang), mark.first_wrong
    said = [(x, "changed") for x in mark.changed]
    said += [(x, "empty" if x.found is None else "wrong") for x in mark.wrong]
    if first and first not in mark.changed and first not in mark.wrong:
        said.append((first, "first"))
    notes: dict[Cell, str] = {}
    for mistake, key in said:
        if mistake.address:
            cell = Cell(mistake.sheet, *position(mistake.address))
            notes[cell] = f"{notes.get(cell, '')}\n{_sentence(mistake, key, text)}".strip()
    return notes


def _sentence(mistake: Mistake, key: str, text: Labels) -> str:
    found, expected = (
        shown("–" if x in (None, "") else x, text.lang) for x in (mistake.found, mistake.expected)
    )
    if mistake.tolerance and key != "first":
        expected += f" ± {shown(float(f'{mistake.tolerance:.2g}'), text.lang)}"
    if isinstance(mistake.expected, float):
        expected = f"{expected} {text.unit(mistake.unit)}".strip()
    return str(text(f"note.{key}", found=found[:200], expected=expected))


def _gradebook(marks: list[Mark], students: Sequence[Student]) -> bytes:
    """In the language of most of the workbooks."""
    langs = collections.Counter(mark.lang for mark in marks if mark.lang)
    text = words(max(langs, key=langs.__getitem__, default="en"))
    returned = collections.defaultdict(list)
    for mark in marks:
        returned[mark.handout if students else ""].append(_row(mark, text))
    rows: list[list[Any]] = []
    for s in students:
        verdict = text("verdict.unmarked" if s.error else "verdict.missing")
        absent = [s.name, s.group, s.variant, verdict, *[None] * 6, s.error]
        rows += returned.pop(s.file, [absent]) if s.file else [absent]
    rows += [row for others in returned.values() for row in others]

    file = io.BytesIO()
    workbook = new_workbook(file, text("gradebook"))
    headings = [Heading([text(key)], *column) for key, column in _COLUMNS.items()]
    sheet = tabulate(workbook, text("gradebook"), headings, rows, [30])
    for number, row in enumerate(rows, 1):
        sheet.set_row(number, _height(row))
    sheet.print_area(0, 0, len(rows), list(_COLUMNS).index("grade.score"))
    sheet.set_print_scale(100)
    for verdict, look in (
        ("correct", styles.GOOD),
        ("wrong", styles.BAD),
        ("unmarked", styles.WARNING),
    ):
        word = text(f"verdict.{verdict}")
        rule = {"type": "cell", "criteria": "==", "value": f'"{word}"'}
        sheet.conditional_format(
            1, 3, max(len(rows), 1), 3, rule | {"format": workbook.add_format(look)}
        )
    workbook.close()
    return file.getvalue()


def _height(row: list[Any]) -> float:
    """LibreOffice does not fit the rows of such a file to their wrapped text."""
    lines = (
        paper.lines(value, 7 * width, _FONT_SIZE)
        for value, (width, look) in zip(row, _COLUMNS.values(), strict=False)
        if value and look is _WRAPPED
    )
    return 2 + _LINE * min(max(lines, default=1), _MOST_LINES)


def _row(mark: Mark, text: Labels) -> list[Any]:
    who = [mark.student, mark.group, mark.variant]
    if mark.error:
        return [*who, text("verdict.unmarked"), *[None] * 6, mark.error, mark.file.name]
    right, first = mark.results - len(mark.wrong), mark.first_wrong
    said = list(remarks(mark, text.lang))
    if mark.changed:
        said.insert(0, text("remark.changed", names=", ".join(x.name for x in mark.changed)))
    return [
        *who,
        text("verdict.correct" if mark.correct else "verdict.wrong"),
        right,
        mark.results,
        right / mark.results,
        first and f"{first.name} ({first.label})",
        ", ".join(mistake.name for mistake in mark.wrong) or None,
        ", ".join(mark.typed) or None,
        "; ".join(said) or None,
        mark.file.name,
    ]
