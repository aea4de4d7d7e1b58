"""Reference and variant tables, stored as CSV beside this file.

A file is UTF-8 with a header row; lines that start with # say where it comes from. A repaired or
doubtful value carries a note: `note_on` lists the columns that it concerns, separated by spaces,
and `note_en`, `note_uk` and `note_ru` hold its text.
"""

import csv
import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlthermo.errors import InputError

_NUMBER = re.compile(r"-?\d+(\.\d+)?([eE][+-]?\d+)?")

Row = Mapping[str, Any]


@dataclass(frozen=True)
class DataTable:
    """Rows by column name. A number is a float, an empty cell None, and the rest text."""

    name: str
    rows: tuple[Row, ...]

    @property
    def columns(self) -> list[str]:
        """The column names, without those of the notes."""
        return [column for column in self.rows[0] if not column.startswith("note_")]

    def __getitem__(self, column: str) -> NDArray[np.float64]:
        """A column of numbers."""
        return np.array([row[column] for row in self.rows], float)


def file_of(name: str) -> Path:
    """Where the table `name` is stored."""
    return Path(__file__).parent / f"{name}.csv"


@functools.cache
def load(name: str) -> DataTable:
    """The table `name`, such as "buried_pipes/norms"."""
    try:
        text = file_of(name).read_text(encoding="utf-8-sig")
    except FileNotFoundError:
        raise InputError(
            f"the table {name} is missing: create {file_of(name)}, with a header row and its data"
        ) from None
    header, *lines = csv.reader(line for line in text.splitlines() if line and line[0] != "#")
    cells = ([*line, *[""] * (len(header) - len(line))] for line in lines)
    return DataTable(name, tuple(dict(zip(header, map(_value, row), strict=True)) for row in cells))


def note(row: Row, column: str, lang: str = "en") -> str:
    """The note on one value of `row`, or ""."""
    return str(row[f"note_{lang}"]) if column in (row.get("note_on") or "").split() else ""


def _value(text: str) -> float | str | None:
    return float(text) if _NUMBER.fullmatch(text) else text or None
