"""A table that was found in a file, and the values of its cells."""

import functools
import re
from dataclasses import dataclass, field
from typing import Any

from xlthermo.core.units import in_language, is_unit, language_of, read_number
from xlthermo.errors import InputError
from xlthermo.tables.grids import Grid, Place, Unreadable, is_empty
from xlthermo.tables.headers import Heading

_WORDS = {"uk": r"витрат|гаряч|тиск|\bхв\b", "ru": r"расход|горяч|давлен|вариант"}


@dataclass(frozen=True)
class Found:
    """A table in `grid`. `rows` are by row number, as wide as `headings` or wider.

    `above` are the rows just above its header. `repeated` are the cells that a merged one covers,
    `summaries` the rows of totals or means, and `comments` those that start with "# ". `line` is
    what the file has for each of `rows`.
    """

    grid: Grid
    decimal_mark: str
    headings: list[Heading]
    score: int
    rows: dict[int, list[Any]] = field(default_factory=dict)
    above: list[list[Any]] = field(default_factory=list)
    repeated: set[Place] = field(default_factory=set)
    summaries: dict[int, list[Any]] = field(default_factory=dict)
    comments: list[int] = field(default_factory=list)
    line: str = "row"

    @property
    def source(self) -> str:
        """The file and the sheet, for a message."""
        return self.grid.source

    def place(self, row: int) -> str:
        """Where a row is, for a message."""
        return f"{self.source}, {self.line} {row}"

    def notes(self) -> list[str]:
        """What the user should know about how the file was read."""
        page = self.grid.code_page
        notes = [f"{self.source} is read as {page}; --encoding names another"] if page else []
        return notes + [f"{self.place(row)} is left out as a comment" for row in self.comments]

    def cell(self, row: int, column: int) -> float | str | None:
        """One cell, or None. A row that is longer than a CSV's header is refused."""
        cells = self.rows.get(row) or self.summaries[row]
        if self.grid.separator and len(cells) > len(self.headings):
            raise InputError(
                f"it has {len(cells)} cells under {len(self.headings)} headings: put quotes "
                f"around a value that contains {self.grid.separator!r}"
            )
        value: float | str | Unreadable | None = cells[column]
        if isinstance(value, Unreadable):
            raise InputError(f"{self.headings[column].text} holds {value.reason}")
        return None if is_empty(value) else value

    def filled(self, column: int) -> list[Any]:
        """A column's own cells that are not empty, from the top down."""
        return [
            cell
            for row, cells in self.rows.items()
            for cell in cells[column : column + 1]
            if not is_empty(cell) and (row, column) not in self.repeated
        ]

    def numbers(self, column: int) -> list[float | str]:
        """A column's numbers, bare or with a unit; none if it holds more words than numbers."""
        cells = self.filled(column)
        numbers = [cell for cell in cells if _is_quantity(cell)]
        return numbers if 2 * len(numbers) >= len(cells) else []

    def quantity(self, value: float | str, unit: str) -> float | str:
        """A cell as a number; or, if it or its heading has a unit, as text such as "273 mm"."""
        if self.grid.hides_percent and unit == "%" and isinstance(value, float) and 0 < value <= 1:
            raise InputError(
                f"{value:g} under a heading in % may be {100 * value:g} %: save the file as .xlsx"
            )
        if isinstance(value, str):
            if self.decimal_mark == "," and re.match(r"[+-]?[1-9]\d{0,2}\.\d{3}(?![\d.,])", value):
                raise InputError(f"{value!r} is ambiguous in a file with decimal commas")
            if self.decimal_mark == ",":
                value = re.sub(r"^([+−-]?[\d ]+),(?=\d)", r"\1.", value)
            try:
                number, own = read_number(value)
            except InputError:
                return value  # a name; or else whatever wants a number says why it is none
            if own:
                return in_language(value, self._language)
            value = number
        return f"{value!r} {in_language(unit, self._language)}" if unit else value

    @functools.cached_property
    def _language(self) -> str | None:
        """It tells whether "год" is an hour or a year."""
        text = " ".join(cell for row in self.grid.rows for cell in row if isinstance(cell, str))
        told = [lang for lang, words in _WORDS.items() if re.search(words, text, re.IGNORECASE)]
        return language_of(text) or (told[0] if len(told) == 1 else None)


def _is_quantity(cell: Any) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, float)
    try:
        unit = read_number(cell, decimal_comma=True)[1]
    except InputError:
        return False
    return not unit or is_unit(unit)
