"""Moodle's offline grading worksheet, and the zip of feedback files that it takes.

As in Moodle's `mod/assign/feedback`: the worksheet's importer wants UTF-8 with commas, finds its
columns by their headings in the teacher's language, and finds a student by the number at the end of
the identifier. The zip's importer reads that number from `Full name_NUMBER_assignsubmission_file_`.
"""

import csv
import html
import io
import re
import unicodedata
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlthermo.classes import _feedback
from xlthermo.classes._files import MARKED
from xlthermo.classes._marks import Mark
from xlthermo.classes._roster import file_stem, name_of
from xlthermo.classes.returned import MOODLE_PREFIX
from xlthermo.errors import InputError
from xlthermo.tables.decoding import decode
from xlthermo.tables.files import MAX_BYTES

_IDENTIFIER = re.compile(r"\s*[^\d\s][^\d]*(\d+)\s*")
_NUMBER = re.compile(r"\s*\d+(?:[.,]\d+)?\s*")
_GRADE = re.compile(r"(grade|оцінка|оценка)( \(.*\))?", re.IGNORECASE)
_COMMENTS = re.compile(r"feedback comments|.*(відгук|отзыв).*", re.IGNORECASE)
_FULL_NAME = re.compile(r"full name|повне ім.я|полное имя", re.IGNORECASE)
_NAME_PART = re.compile(r"(first|last) name|surname|прізвище|ім.я|фамилия|имя", re.IGNORECASE)


@dataclass(frozen=True)
class _Participant:
    number: str
    name: str
    row: list[str]


class Worksheet:
    """The grading worksheet in the file at `path`, as Moodle wrote it or a spreadsheet saved it."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        self._header, *rows = _rows(path, encoding)
        self._grade = self._grade_column(rows)
        self._comments = next(iter(self._columns(_COMMENTS)), None)
        self._participants = [
            _Participant(found[1], self._name(row), row)
            for row in rows
            if (found := _IDENTIFIER.fullmatch(row[0]))
        ]

    def fill(self, marks: Sequence[Mark]) -> tuple[dict[Path, str], list[str]]:
        """Enter the grades. Returns each file's folder in the zip, and what could not be entered.

        A student who has returned several files gets the best of their grades.
        """
        folders, problems, best = {}, [], dict[str, float]()
        for mark in marks:
            if mark.grade is None:
                continue
            try:
                who = self._owner(mark)
            except InputError as error:
                problems.append(f"{name_of(mark.file)} gets no grade in {self.path.name}: {error}")
                continue
            # Moodle splits the folder's name at its underscores, so the student's may have none.
            name = file_stem(who.name or "Participant", "").replace("_", " ").strip()
            folders[mark.file] = f"{name}_{who.number}_assignsubmission_file_"
            if mark.grade > best.get(who.number, -1):
                best[who.number] = mark.grade
                self._enter(who.row, mark)
        return folders, problems

    def content(self) -> bytes:
        """The file, with every column and row that it had."""
        file = io.StringIO()
        csv.writer(file).writerows([self._header, *(x.row for x in self._participants)])
        return file.getvalue().encode("utf-8-sig")

    def _columns(self, heading: re.Pattern[str]) -> list[int]:
        return [i for i, text in enumerate(self._header) if heading.fullmatch(text.strip())]

    def _grade_column(self, rows: list[list[str]]) -> int:
        """The maximum always follows the grade, and is the same in each row, in any language."""

        def holds_maximum(column: int) -> bool:
            texts = {row[column] for row in rows if row[column:] and _IDENTIFIER.fullmatch(row[0])}
            return len(texts) == 1 and bool(_NUMBER.fullmatch(texts.pop()))

        named = self._columns(_GRADE)
        last_first = range(len(self._header) - 2, 0, -1)
        for column in named or last_first:
            if holds_maximum(column + 1):
                return column
        if named:
            raise InputError(
                f"{self.path.name} must have one and the same maximum beside every grade. If the "
                "assignment is graded on a scale, set its grade type to Point and download it again"
            )
        raise _unknown(self.path)

    def _name(self, row: list[str]) -> str:
        """In another language it is the second column, unless the marking is anonymous."""
        columns = self._columns(_FULL_NAME) or self._columns(_NAME_PART)
        return " ".join(row[i].strip() for i in columns or [1] * (self._grade > 2))

    def _owner(self, mark: Mark) -> _Participant:
        """By the number in the names that Moodle's download gave the file, or else by name."""
        theirs = _words(mark.student)
        named = [x for x in self._participants if theirs and _words(x.name) == theirs]
        # A roster may have a patronymic that Moodle lacks, or the other way round.
        named = named or [
            x
            for x in self._participants
            if len(shared := _words(x.name) & theirs) > 1 and shared in (theirs, _words(x.name))
        ]
        given = (MOODLE_PREFIX.match(x) for x in (mark.file.name, mark.file.parent.name))
        if number := next((found[1] for found in given if found), ""):
            senders = [x for x in self._participants if x.number == number]
            if not senders:
                raise InputError(f"there is no participant {number}")
            if named and senders[0] not in named:
                raise InputError(f"{senders[0].name} has sent in the workbook of {mark.student}")
            return senders[0]
        if len(named) != 1:
            count = "several participants are" if named else "no participant is"
            raise InputError(f"{count} called {mark.student!r}: mark Moodle's own download")
        return named[0]

    def _enter(self, row: list[str], mark: Mark) -> None:
        """With the maximum's decimal mark, which is that of the teacher's language."""
        maximum = row[self._grade + 1].strip()
        points = f"{(mark.grade or 0) * float(maximum.replace(',', '.')):.2f}"
        row[self._grade] = points.replace(".", ",") if "," in maximum else points
        if self._comments is not None:
            own = _feedback.without_summary(row[self._comments])
            row[self._comments] = f"{own} {html.escape(_feedback.summary(mark), False)}".strip()


def feedback_zip(copies: Mapping[str, Path]) -> bytes:
    """The marked `copies`, by their paths in the zip."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.comment = MARKED
        for name, path in copies.items():
            archive.writestr(zipfile.ZipInfo(name), path.read_bytes())
    return file.getvalue()


def _rows(path: Path, encoding: str | None) -> list[list[str]]:
    """The header and the rows below it, with their texts unchanged and all equally long."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"a table may have at most {MAX_BYTES // 10**6} MB")
        content = path.read_bytes()
        text = "" if content.startswith(b"PK") else decode(content, encoding)[0]
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"cannot read {path}: {error}") from error
    tables = []
    for separator in ",;\t|":
        try:
            lines = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
            rows = [row for row in lines if sum(bool(cell.strip()) for cell in row) > 1]
        except csv.Error:
            continue
        first = next((i for i, row in enumerate(rows) if _IDENTIFIER.fullmatch(row[0])), 0)
        if first and all(not any(row[len(rows[first - 1]) :]) for row in rows[first:]):
            tables.append(rows[first - 1 :])
    if not tables:
        raise _unknown(path)
    rows = max(tables, key=lambda table: len(table[0]))
    width = len(rows[0])
    return [(row + [""] * width)[:width] for row in rows]


def _unknown(path: Path) -> InputError:
    return InputError(
        f"{path.name} is not a grading worksheet as Moodle writes it, a CSV with the columns "
        "Identifier, Grade and Maximum grade: use Download grading worksheet"
    )


def _words(name: str) -> frozenset[str]:
    plain = re.sub("['’ʼ`]", "", unicodedata.normalize("NFKC", name).casefold())
    return frozenset(re.findall(r"\w+", plain.replace("ё", "е")))
