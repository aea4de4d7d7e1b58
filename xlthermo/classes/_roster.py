"""A class list: who the students are, their variants, and the names of their files."""

import os
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from xlthermo.assignments.framework.case import Assignment, only_example
from xlthermo.assignments.framework.variants import EXAMPLE, record_book, whole
from xlthermo.classes._roster_columns import COLUMNS, NAME_PARTS, TITLE_FIELDS
from xlthermo.errors import InputError
from xlthermo.tables import Record, read_records

MAX_STUDENTS = 10_000
ANSWER_KEY, GRADEBOOK = "answer-key", "gradebook"

_VARIANTS = ("variant", "record_book", "id_number")  # the first that is filled counts
_LONGEST_NAME = 200  # characters
_LONGEST_STEM = 120  # bytes
_DEVICES = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|com\d|lpt\d) *(\..*)?", re.IGNORECASE)
#: Whoever signs a form. Some of the words are names too, so those need a sign that they are not.
_SIGNATURE = re.compile(
    r"\W*(_{2,}|викладач|преподавател|куратор|завідувач|заведующ|зав\.|підпис|подпись"
    r"|(дата|lecturer|teacher|instructor|signature|signed)\b"
    r"|(dean|date|староста|декан)( ?:| of | груп| факульт| \d|$|.*__))",
    re.IGNORECASE,
)
_SUMMARY_OR_NAME = re.compile(r"(sum|mean|сума)\b[^:]*", re.IGNORECASE)


@dataclass(frozen=True)
class Student:
    """One row of a roster. With an `error`, the row could not be read.

    `title_page` has the fields of a report's title page that the row gives.
    """

    name: str
    group: str
    variant: str
    file: str
    place: str
    row: int
    error: str = ""
    title_page: dict[str, str] = field(default_factory=dict, compare=False)


class Roster(list[Student]):
    """The students in the order of the file. `notes` say what else it holds."""

    notes: list[str]


def read_roster(
    path: Path,
    assignment: Assignment | None,
    encoding: str | None = None,
    *,
    needs_variants: bool = True,
    suffix: str = ".xlsx",
) -> Roster:
    """Each student gets a file name that no other has. A lecturer's workbook is no `assignment`."""
    parse_variant = assignment and assignment.parse_variant
    only_variant = EXAMPLE if parse_variant is only_example else ""
    rows, students = read_records(path, COLUMNS, encoding), Roster()
    records = _students_in(rows, rows.notes)
    students.notes = rows.notes
    if len(records) > MAX_STUDENTS:
        raise InputError(f"{path.name} has {len(records)} rows; the limit is {MAX_STUDENTS}")
    if not any(map(_full_name, records)) and not any(record.error for record in records):
        raise InputError(f"{path.name} has no column of names: head one student, ПІБ or ФИО")
    if not only_variant and not _finds_variants(records) and needs_variants:
        raise InputError(
            f"{path.name} has no column of variants: head one variant, record book, "
            "залікова книжка or зачётная книжка"
        )
    taken = {ANSWER_KEY: 1, GRADEBOOK: 1}
    for record in records:
        name, group = _full_name(record), record.get("group") or ""
        variant = only_variant or _variant(record)
        problem = (
            "the name is empty" * (not name)
            or "there is no variant or record-book number" * (needs_variants and not variant)
            or f"the name or group is over {_LONGEST_NAME} characters"
            * (max(len(name), len(group)) > _LONGEST_NAME)
            or f"{variant!r} is several variants: give the student one"
            * (parse_variant is record_book and _is_range(record.get("variant")))
        )
        error = str(record.error or (problem and f"{record.place}: {problem}"))
        file = "" if error else unique(file_stem(name, variant), taken) + suffix
        fields = {key: record[key] for key in TITLE_FIELDS if _is_field(key, record.get(key))}
        students.append(
            Student(name, group, variant, file, record.place, record.row, error, fields)
        )
    return students


def _variant(record: Record) -> str:
    typed = next(filter(None, map(record.get, _VARIANTS)), "")
    return whole(re.sub(r"(?i)^(variant|варіант|вариант)[ №]*(?=\d)", "", typed))


def _is_field(key: str, text: str | None) -> bool:
    """Not a line to sign on, nor a year of study."""
    return bool(re.search(r"\d{4}" if key == "year" else r"[^\W_]", text or ""))


def _is_range(variant: str | None) -> bool:
    found = re.fullmatch(r"(\d) ?[–-] ?([1-9]\d?)", variant or "")
    return bool(found and int(found[1]) < int(found[2]))


def _full_name(record: Record) -> str:
    """Every part, once: a column of full names may stand beside those of their parts."""
    parts = {key: record[key] for key in NAME_PARTS if record.get(key)}
    # One cell that is merged across the columns of the parts holds them all.
    own = {parts[key] for key in parts.keys() - record.repeated}
    parts = {k: x for k, x in parts.items() if k not in record.repeated or x not in own}
    name = [parts.pop("student", "")]
    full = set(re.findall(r"\w+", name[0].casefold()))
    for key, part in parts.items():
        words = set(re.findall(r"\w+", part.casefold()))
        if key == "initials":
            given = re.findall(r"\w+", " ".join(name).casefold())[1:]
            words, full = set("".join(words)), {word[0] for word in given}
        if not (words and words <= full):
            name.append(part)
    return " ".join(filter(None, name))


def _students_in(records: list[Record], notes: list[str]) -> list[Record]:
    """Without what a printed form adds: a row that numbers the columns, totals and signatures."""
    names = [_full_name(record) for record in records[:2]]
    if re.fullmatch(r"\d( \d)*", names[0]) and not "".join(names[1:2]).isdigit():
        records = records[1:]
    students: list[Record] = []
    for record in records:
        numbers = [record.get(name) or "" for name in (*_VARIANTS, "number")]
        numbered = any(re.search(r"\d", number) and "__" not in number for number in numbers)
        if record.summary and not (numbered and _SUMMARY_OR_NAME.fullmatch(_full_name(record))):
            notes.append(record.left_out("a total"))
        elif not numbered and _is_signature(record):
            notes.append(record.left_out("a signature"))
        elif not _continues(record):
            students.append(record)
    return students


def _is_signature(record: Record) -> bool:
    return bool(_SIGNATURE.match(" ".join(record.cells)))


def _continues(record: Record) -> bool:
    """Whether the row is the second of a student whose cells are merged down."""
    given = {key for key in (*NAME_PARTS, *_VARIANTS) if record.get(key)}
    return bool(given & set(NAME_PARTS)) and given <= record.repeated


def _finds_variants(records: list[Record]) -> bool:
    """A column headed just "number" is the record book's, unless it merely counts the rows."""
    if any(map(_variant, records)):
        return True
    numbers = [record.get("number") for record in records]
    if not any(numbers) or numbers == [str(i) for i in range(1, len(numbers) + 1)]:
        return False
    for record, number in zip(records, numbers, strict=True):
        record["record_book"] = number
    return True


def file_stem(name: str, variant: str) -> str:
    """A name that is one plain file on every system."""
    words = [re.sub(r"[^\w.'’-]+", " ", unicodedata.normalize("NFC", x)) for x in (name, variant)]
    who, which = (re.sub(r"\.{2,}", ".", " ".join(word.split())).strip(" .-") for word in words)
    who = who.encode()[:_LONGEST_STEM].decode(errors="ignore").strip(" .") or "student"
    stem = f"{who} {which[:20]}".strip(" .")
    return f"_{stem}" if _DEVICES.fullmatch(unicodedata.normalize("NFKC", stem)) else stem


def path_of(folder: Path, name: str) -> Path:
    """The file `name` in `folder`. If the system's encoding lacks a letter, it is in UTF-8."""
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        return folder / os.fsdecode(name.encode())
    return folder / name


def name_of(path: Path) -> str:
    """The name that `path_of` was given for a file."""
    try:
        return os.fsencode(path.name).decode()
    except UnicodeError:
        return path.name.encode(errors="replace").decode()


def unique(stem: str, taken: dict[str, int]) -> str:
    """Windows and macOS take names that differ in case for the same file."""
    key = unicodedata.normalize("NFKC", stem).upper().casefold()
    taken[key] = taken.get(key, 0) + 1
    return stem if taken[key] == 1 else f"{stem} ({taken[key]})"
