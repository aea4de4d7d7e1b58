"""A lecturer's own variants: a table with one row per variant, or an edited template."""

from __future__ import annotations

import contextlib
import functools
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from xlthermo.assignments.framework.variants import DIGITS, EXAMPLE, record_book
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.layout import Labels
from xlthermo.tables.files import read_grids
from xlthermo.tables.finding import find_tables
from xlthermo.tables.found import Found
from xlthermo.tables.grids import Grid, is_empty
from xlthermo.tables.headers import Heading, plain
from xlthermo.tables.turned import turned_tables

_KEYS = {
    "variant": (
        "variant",
        "варіант",
        "вариант",
        "variant no",
        "№ варіанта",
        "№ варіанту",
        "номер варіанта",
        "номер варіанту",
        "№ варианта",
        "номер варианта",
        "variants",
        "variant number",
        "варіанти",
        "варианты",
        "var",
        "вар",
    ),
    "last_digit": ("last digit", "остання цифра", "последняя цифра"),
    "previous_digit": (
        "previous digit",
        "digit before last",
        "передостання цифра",
        "предпоследняя цифра",
    ),
}
_SELECTORS = {plain(word): selector for selector, words in _KEYS.items() for word in words}
_OF_THE_NUMBER = re.compile(r"(?:(?<=digit)of|(?<=цифра)(?=шифр|залік|зачет|номер)).*")
#: Such as 1–5 or 7.1–7.3. The record book 21-0142 is none.
_SPAN = re.compile(
    r"(?:(?:from|з|від|с|от) )?((?:\d+\.)?)(\d{1,2}) ?(?:[–—−÷…-]|\.{2,3}|to|по|до) ?"
    r"((?:\d+\.)?)(\d{1,2}|100)",
    re.IGNORECASE,
)
_REMARKS = re.compile(
    r"no|noпп|noзп|(note|comment|remark)s?|примітк[аи]|коментар|примечани[ея]|комментарий"
    r"|student|студент|піб|фио|group|групп?а"
)


class OwnVariants:
    """The values that a user's file holds for one variant.

    A template's tables replace the course's, each the one whose name stands above it. Any other
    table is laid over the course's data: its first column picks the row, and each other column is
    named after an input or a column of the course's table.
    """

    def __init__(self, path: Path, text: Labels, encoding: str | None = None) -> None:
        self._path, self._text = path, text
        stat = path.stat() if path.exists() else None
        self._tables = _read(path, encoding, stat and (stat.st_mtime_ns, stat.st_size))
        if not self._tables:
            raise _no_table(path.name)
        self._flat = [table for table in self._tables if not _course_name(table)]
        self.notes = list(dict.fromkeys(note for t in self._tables for note in t.notes()))
        self._rows: list[tuple[Found, int]] = []
        self._used: set[tuple[int, int]] = set()
        self._asked: set[str] = set()

    def select(self, variant: str) -> bool:
        """Pick the rows of `variant`. True if a table lists it by name and not by a digit."""
        self._rows += [(table, _row_for(table, variant)) for table in self._flat]
        return any(_key_column(table.headings)[1] == "variant" for table in self._flat)

    def overlay(self, name: str, key: Any, columns: Iterable[str]) -> dict[str, Any]:
        """What the file says of the row `key` of the course's table `name`, by column."""
        for table in self._tables:
            if _course_name(table) == name:
                row = _row_of(
                    table, next(i for i, h in enumerate(table.headings) if h.below), [key]
                )
                places = {heading.below: i for i, heading in enumerate(table.headings)}
                return {c: _value(table, row, places[c], "") for c in columns if c in places}
        values = {column: self.value(column) for column in columns}
        return {column: value for column, value in values.items() if value is not None}

    def value(self, name: str) -> Any:
        """The value of the input or column `name`, or None."""
        self._asked.add(name)
        found = []
        for number, (table, row) in enumerate(self._rows):
            for column, heading in enumerate(table.headings):
                words = [*self._text.spellings(name), *self._text.spellings(f"former.{name}")]
                unit = heading.unit_if_named([name, *words])
                if unit is not None:
                    self._used.add((number, column))
                    found.append(_value(table, row, column, unit))
                    if found[-1] is None:
                        self._note_gap(table, row, column)
        if len(found) > 1:
            raise InputError(f"{self._path.name} gives {name} more than once")
        return found[0] if found else None

    def _note_gap(self, table: Found, row: int, column: int) -> None:
        """A CSV leaves a blank where its sheet had a merged cell, so one is not passed over."""
        note = f"{table.place(row)}: {table.headings[column]} is empty, so the course's is used"
        is_blank = table.rows[row][column] is None
        if is_blank and note not in self.notes and any(x[column] for x in table.rows.values()):
            self.notes.append(note)

    def refuse_unused(self) -> None:
        """A value that nothing took has a misspelt heading, unless it is headed as a remark."""
        for number, (table, row) in enumerate(self._rows):
            key, _ = _key_column(table.headings)
            for column, (heading, cell) in enumerate(zip_longest(table.headings, table.rows[row])):
                if is_empty(cell) or column == key or (number, column) in self._used:
                    continue
                if heading and heading.continues and (row, column) in table.repeated:
                    continue
                if not (heading and heading.text):
                    raise InputError(f"{table.place(row)}: {cell!r} has no heading")
                if not _REMARKS.fullmatch(plain(heading.text)):
                    error = UnknownNameError.among("column", str(heading), sorted(self._asked))
                    raise UnknownNameError(f"{table.source}: {error}")


class VariantTable:
    """The variants in `grids`, for a caller that works out itself what each heading means.

    `headings` are those of the columns that give values. There may be several tables, such as one
    for each of the last two digits.
    """

    def __init__(self, grids: list[Grid], source: str) -> None:
        self._tables = [table for table in _tables_in(grids) if not _course_name(table)]
        if not self._tables:
            raise _no_table(source)
        self.notes = list(dict.fromkeys(note for t in self._tables for note in t.notes()))
        self._columns = [(table, i) for table in self._tables for i in _value_columns(table)]
        self.headings = [table.headings[i] for table, i in self._columns]

    def variants(self) -> list[str]:
        """Those that it lists by name; or else every pair of digits that it has rows for."""
        for table in self._tables:
            column, selector = _key_column(table.headings)
            if selector == "variant":
                cells = (row[column] for row in table.rows.values() if row[column] is not None)
                keys = (sorted(_keys(x) - {_key(x)}, key=_by_size) or [_key(x)] for x in cells)
                return list(dict.fromkeys(key for some in keys for key in some))
        pairs = []
        for pair in (f"{number:02}" for number in range(100)):
            with contextlib.suppress(UnknownNameError):
                pairs += [pair] if all(_row_for(table, pair) for table in self._tables) else []
        return pairs

    def values(self, variant: str, units: Sequence[str]) -> list[float | str | None]:
        """The variant's value under each heading; with one of `units`, as text such as "5 mm"."""
        rows = {id(table): _row_for(table, variant) for table in self._tables}
        return [
            _value(table, rows[id(table)], column, unit)
            for (table, column), unit in zip(self._columns, units, strict=True)
        ]


def is_variant_heading(text: str) -> bool:
    """Whether `text` heads the column that picks a variant's row."""
    return bool(_selector(text))


def _no_table(source: str) -> InputError:
    return InputError(
        f"{source} has no variant table: it needs a header row with a column variant, "
        "last_digit or previous_digit, and a column for each input that it gives"
    )


def _value_columns(table: Found) -> Iterator[int]:
    """The columns that are filled, and are neither the key nor remarks."""
    key, _ = _key_column(table.headings)
    for column in range(max(map(len, table.rows.values()), default=0)):
        filled = [row for row, x in table.rows.items() if x[column:] and not is_empty(x[column])]
        heading = table.headings[column] if column < len(table.headings) else None
        if column == key or all((row, column) in table.repeated for row in filled):
            continue
        if not (heading and heading.text):
            table.cell(filled[0], key)  # it refuses a CSV's row that is too long, with the reason
            raise InputError(f"{table.place(filled[0])}: column {column + 1} has no heading")
        if not _REMARKS.fullmatch(plain(heading.text)):
            yield column


def _by_size(key: str) -> tuple[int, str]:
    return len(key), key


def _row_for(table: Found, variant: str) -> int:
    column, selector = _key_column(table.headings)
    if selector == "variant":
        return _row_of(table, column, [variant, *_last_two(variant)])
    digit = EXAMPLE if variant == EXAMPLE else record_book(variant)[-DIGITS[selector]]
    return _row_of(table, column, [digit])


@functools.lru_cache(maxsize=1)
def _read(path: Path, encoding: str | None, _version: Any) -> list[Found]:
    return _tables_in(read_grids(path, encoding))


def _tables_in(grids: list[Grid]) -> list[Found]:
    def score(headings: list[Heading]) -> int:
        return sum(bool(h.text) for h in headings) > 1 and _key_column(headings)[0] >= 0

    def is_variant_table(table: Found) -> bool:
        return bool(_course_name(table)) or not table.grid.generated

    turned = functools.partial(turned_tables, _selector)
    tables = find_tables(grids, score, marked=_is_course_name, turned=turned)
    return list(filter(is_variant_table, tables))


def _is_course_name(cell: Any) -> bool:
    return isinstance(cell, str) and cell.startswith("[") and cell.endswith("]") and "/" in cell


def _course_name(table: Found) -> str:
    return next(
        (cell[1:-1] for row in table.above[-1:] for cell in row if _is_course_name(cell)), ""
    )


def _selector(heading: str) -> str:
    """What picks a row, if `heading` names that: the variant, or one of its digits."""
    return _SELECTORS.get(_OF_THE_NUMBER.sub("", plain(heading)), "")


def _key_column(headings: list[Heading]) -> tuple[int, str]:
    selectors = enumerate(_selector(heading.text) for heading in headings)
    return next((pair for pair in selectors if pair[1]), (-1, ""))


def _last_two(variant: str) -> list[str]:
    try:
        return [record_book(variant)[-2:]]
    except InputError:
        return []


def _key(cell: Any) -> str:
    """One spelling for 7, "07" and "7,0"."""
    text = re.sub(r"\.0+$", "", str(cell).strip().casefold().replace(",", "."))
    return text.lstrip("0") or "0"


@functools.lru_cache(maxsize=4096)
def _keys(cell: Any) -> set[str]:
    """The keys in a cell, such as "7", "1, 2" or "1–5". "1,2" is both a list and the key 1.2."""
    keys = {_key(cell)}
    if not isinstance(cell, str) or re.fullmatch(r"\d+,0+", cell):
        return keys
    if (headed := re.fullmatch(r"(\D+?)[ №]*(\d.*)", cell)) and _selector(headed[1]):
        cell = headed[2]
    if re.fullmatch(r"\d\d?(( | ?[/&] ?)\d\d?)+", cell):
        cell = re.sub(r"\D+", ";", cell)
    for item in re.split(r" ?[,;] ?| (?:and|or|і|та|и|або|или) ", cell):
        span = _SPAN.fullmatch(item)
        if span and span[3] in ("", span[1]) and int(span[2]) < int(span[4]):
            keys.update(f"{span[1]}{i}" for i in range(int(span[2]), int(span[4]) + 1))
        elif item:
            keys.add(_key(item))
    return keys


def _row_of(table: Found, column: int, keys: list[Any]) -> int:
    """The row that has the first of `keys` that any row has."""
    for key in map(_key, keys):
        rows = [row for row, cells in table.rows.items() if key in _keys(cells[column])]
        if len(rows) > 1:
            raise InputError(
                f"{table.source}: {table.line}s {rows[0]} and {rows[1]} are both {key}"
            )
        if rows:
            return rows[0]
    for row in table.rows:
        _value(table, row, column, None)  # Excel makes a date of 1-5
    known = [_key(cells[column]) for cells in table.rows.values() if cells[column] is not None]
    known = [key.replace(". ", ", ") for key in known]
    listed = ", ".join(known if len(known) <= 12 else [*known[:3], "…", known[-1]]) or "no rows"
    raise UnknownNameError(f"{table.source} has no {table.line} for {keys[0]!r}: it has {listed}")


def _value(table: Found, row: int, column: int, unit: str | None) -> Any:
    try:
        value = table.cell(row, column)
        return value if value is None or unit is None else table.quantity(value, unit)
    except InputError as error:
        raise InputError(f"{table.place(row)}: {error}") from None
