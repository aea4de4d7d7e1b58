"""What `check -o` writes: the gradebook, and each workbook with notes at its wrong cells."""

import collections
import functools
import io
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlthermo.classes import _feedback
from xlthermo.classes._choosing import roster_for
from xlthermo.classes._files import MARKED, make_folder, save
from xlthermo.classes._marks import Mark
from xlthermo.classes._moodle import Worksheet, feedback_zip
from xlthermo.classes._roster import GRADEBOOK, Student, file_stem, name_of, path_of, unique
from xlthermo.classes._rules import words
from xlthermo.classes._tabulating import Heading, tabulate
from xlthermo.classes._workers import collecting_once
from xlthermo.classes.returned import MOODLE_PREFIX, OTHER_FORMATS
from xlthermo.core.files import write_atomically
from xlthermo.errors import InputError
from xlthermo.layout import Labels, paper, styles
from xlthermo.layout.writer import new_workbook

FEEDBACK_ZIP = "feedback.zip"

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
    "grade.grade": (9, _CENTRED | {"num_format": "0.00", "bold": True}),
    "grade.first_wrong": (30, _WRAPPED),
    "grade.wrong": (34, _WRAPPED),
    "grade.followed": (34, _WRAPPED),
    "grade.typed": (28, _WRAPPED),
    "grade.remarks": (36, _WRAPPED),
    "file": (30, _WRAPPED),
}
#: The cells between the verdict and the remarks, for work that is not marked.
_NO_MARKS = [None] * (list(_COLUMNS).index("grade.remarks") - list(_COLUMNS).index("grade.right"))
#: A row's height in points is that of its lines. A longer list is read in the formula bar.
_FONT_SIZE, _LINE, _MOST_LINES = 11, 14.5, 8


@dataclass(frozen=True)
class MarkedFiles:
    """The gradebook, the copies with notes, and one line for each thing that could not be written.

    For Moodle there are also the filled `worksheet`, and the copies packed as `feedback`.
    """

    gradebook: Path | None
    copies: list[Path]
    failures: list[str]
    worksheet: Path | None = None
    feedback: Path | None = None


def write_marks(
    assignment: str | os.PathLike[str],
    marks: Iterable[Mark],
    folder: str | os.PathLike[str],
    *,
    roster: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    hints: bool = False,
    moodle: str | os.PathLike[str] | None = None,
) -> MarkedFiles:
    """Write a gradebook into `folder`, and a copy of each workbook with a note at each wrong cell.

    With a `roster`, the gradebook is in its order and also lists who returned nothing. With
    `hints`, the notes say what kind of mistake it is, and not the right value. `moodle` is a
    grading worksheet: a filled copy goes into `folder`, with a zip of the feedback files.
    """
    marks, folder = list(marks), Path(folder)
    students = roster_for(assignment, Path(roster), encoding) if roster else []
    worksheet = read_worksheet(Path(moodle), folder, encoding) if moodle else None
    refuse_as_output(folder, [mark.file for mark in marks])
    make_folder(folder)
    failures: list[str] = []

    def written(path: Path, write: Callable[[Path], None]) -> Path | None:
        try:
            write(path)
        except InputError as error:
            failures.append(str(error))
            return None
        return path

    def write_copy(mark: Mark, path: Path) -> None:
        with collecting_once():
            save(path, _feedback.with_notes(mark, hints=hints).content(comment=MARKED), MARKED)

    copies = {
        mark.file: path
        for mark, name in _copy_names(marks)
        if (path := written(path_of(folder, name), functools.partial(write_copy, mark)))
    }
    gradebook = written(
        folder / f"{GRADEBOOK}.xlsx", lambda x: save(x, _gradebook(marks, students))
    )
    if worksheet is None:
        return MarkedFiles(gradebook, list(copies.values()), failures)
    folders, problems = worksheet.fill(marks)
    failures += problems
    packed = {
        f"{folders[file]}/{MOODLE_PREFIX.sub('', name_of(copy), 1)}": copy
        for file, copy in copies.items()
        if file in folders
    }
    filled = written(
        folder / worksheet.path.name, lambda x: write_atomically(x, worksheet.content())
    )
    feedback = written(folder / FEEDBACK_ZIP, lambda x: save(x, feedback_zip(packed), MARKED))
    return MarkedFiles(gradebook, list(copies.values()), failures, filled, feedback)


def read_worksheet(path: Path, folder: Path, encoding: str | None = None) -> Worksheet:
    """Moodle's worksheet, of which a copy with the same name is to go into `folder`."""
    if (folder / path.name).resolve() == path.resolve():
        raise InputError(f"cannot write into {folder}: it holds {path.name}, which is being read")
    return Worksheet(path, encoding)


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


def _copy_names(marks: list[Mark]) -> Iterator[tuple[Mark, str]]:
    """Each file's own name; or its student's, if several have returned a "lab1.xlsx"."""
    stems = collections.Counter(mark.file.stem.casefold() for mark in marks)
    taken = {GRADEBOOK.casefold(): 1}
    for mark in (mark for mark in marks if not mark.error):
        own = Path(name_of(mark.file))
        is_shared = stems[mark.file.stem.casefold()] > 1 and mark.student
        stem = file_stem(mark.student, mark.variant) if is_shared else own.stem
        suffix = ".xlsx" if own.suffix.lower() in OTHER_FORMATS else own.suffix
        yield mark, unique(stem, taken) + suffix


def _gradebook(marks: list[Mark], students: Sequence[Student]) -> bytes:
    """In the language of most of the workbooks."""
    langs = collections.Counter(mark.lang for mark in marks if mark.lang)
    text = words(max(langs, key=langs.__getitem__, default="en"))
    returned = collections.defaultdict(list)
    handouts = {(s.name, s.variant): s.file for s in students}
    for mark in marks:
        handout = mark.handout or handouts.get((mark.student, mark.variant), "")
        returned[handout if students else ""].append(_row(mark, text))
    rows: list[list[Any]] = []
    for s in students:
        verdict = text("verdict.unmarked" if s.error else "verdict.missing")
        absent = [s.name, s.group, s.variant, verdict, *_NO_MARKS, s.error]
        rows += returned.pop(s.file, [absent]) if s.file else [absent]
    rows += [row for others in returned.values() for row in others]

    file = io.BytesIO()
    workbook = new_workbook(file, text("gradebook"))
    headings = [Heading([text(key)], *column) for key, column in _COLUMNS.items()]
    sheet = tabulate(workbook, text("gradebook"), headings, rows, [30])
    for number, row in enumerate(rows, 1):
        sheet.set_row(number, _height(row))
    sheet.print_area(0, 0, len(rows), list(_COLUMNS).index("grade.grade"))
    sheet.fit_to_pages(1, 0)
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
    who, file = [mark.student, mark.group, mark.variant], name_of(mark.file)
    if mark.error:
        return [*who, text("verdict.unmarked"), *_NO_MARKS, mark.error, file]
    right, labels = mark.results - len(mark.wrong), functools.partial(_feedback.labels, mark)
    first = mark.first_wrong
    said = [
        text(f"remark.{key}", names=labels(names))
        for key, names in (("changed", [x.name for x in mark.changed]), ("missing", mark.missing))
        if names
    ]
    said += [text(f"slip.{first.slip}")] if first and first.slip else []
    return [
        *who,
        text("verdict.correct" if mark.correct else "verdict.wrong"),
        right,
        mark.results,
        right / mark.results,
        mark.grade,
        first and labels([first.name]),
        labels([mistake.name for mistake in mark.wrong if not mistake.followed]) or None,
        labels([mistake.name for mistake in mark.wrong if mistake.followed]) or None,
        labels(mark.typed) or None,
        "; ".join([*said, *remarks(mark, text.lang)]) or None,
        file,
    ]
