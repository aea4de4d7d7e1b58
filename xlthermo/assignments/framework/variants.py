"""Variants: what the user types, the table row that it picks, and a template's look-ups."""

import difflib
import re
from collections.abc import Mapping
from typing import Any

from xlthermo import data
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.layout import Book, Cell, Given, Page, Verbatim
from xlthermo.layout.inputs import is_number
from xlthermo.recording.expr import Span, Values, concat, excel, index, match, where

EXAMPLE = "example"
DIGITS = {"last_digit": 1, "previous_digit": 2}  # places from the right


def record_book(text: str) -> str:
    """The digits of a record-book number such as "0457", "21-034" or "ТЕ 12/345"."""
    text = whole(text)
    found = re.fullmatch(r"(?:[^\W\d]{1,4}[ .–-]{0,2}|[№#] ?)?([0-9]+(?:[ ./–-][0-9]+)*)", text)
    if not found or len(text) > 40 or re.fullmatch(r"\d+\.\d", text):
        near = difflib.get_close_matches(text.lower(), [EXAMPLE])
        hint = f"did you mean {EXAMPLE!r}?" if near else f"give {EXAMPLE} or a record-book number"
        raise UnknownNameError(f"unknown variant {text[:40]!r}; {hint}")
    return re.sub(r"\D", "", found[1]).zfill(2)


def whole(text: str) -> str:
    """Without the decimals that a program adds to a whole number, as in 12.0."""
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", text)


def key_of(selector: str, variant: str) -> Any:
    """What `variant` looks for in a first column called `selector`."""
    if variant == EXAMPLE:
        return variant
    return float(variant[-DIGITS[selector]]) if selector in DIGITS else _number_or_text(variant)


def key_formula(selector: str, picker: Cell) -> Values:
    """`key_of` as a formula on the picker's cell."""
    if selector not in DIGITS:
        return excel("IFERROR", lambda x, _: x, excel("VALUE", _number_or_text, picker), picker)
    digit = excel("RIGHT", lambda text, n: text[-n:], picker, 1)
    if selector == "previous_digit":
        last_two = excel("RIGHT", lambda text, n: text[-n:], concat("0", picker), 2)
        digit = excel("LEFT", lambda text, n: text[:n], last_two, 1)
    return where(picker == EXAMPLE, EXAMPLE, excel("VALUE", float, digit))


class VariantRow:
    """One row of a variant table. Given a `page`, the table goes there and is looked up live.

    `own` are the values that the user's file has for the row. It knows the table and its columns by
    the names that the page shows.
    """

    def __init__(
        self,
        book: Book,
        table: data.DataTable,
        key: Any,
        page: Page | None,
        title: Any,
        own: Mapping[str, Any],
    ) -> None:
        self.book, self.table = book, table
        selector, wanted = table.columns[0], book.value(key)
        found = [row for row in table.rows if row[selector] == wanted]
        if not found and own:
            found = [dict.fromkeys(table.columns)]
        if not found and wanted == EXAMPLE:
            raise InputError(
                f"{data.file_of(table.name)} has no row for the default variant: "
                f"add one with {EXAMPLE} in its column {selector}"
            )
        if not found:
            known = (_spelled(row[selector]) for row in table.rows)
            raise UnknownNameError.among(selector.replace("_", " "), _spelled(wanted), known)
        self.values = {**found[0], **own}
        self._changed = {column for column, value in own.items() if value != found[0][column]}
        self._origin = "origin.example" if wanted == EXAMPLE else "origin.variant"
        self._columns: dict[str, Span] = {}
        self._notes: Span | None = None
        if page:
            self._origin = "origin.variant"
            self._position = self._lay_out(page, key, title)

    def __getitem__(self, column: str) -> Given:
        """The row's value in `column`."""
        if column not in self.values:
            raise InputError(f"{data.file_of(self.table.name)} has no column {column}: add it")
        if self.values[column] is None:
            raise InputError(f"the variant table has no {column} for this variant")
        if column in self._changed:
            return Given(self.values[column], "origin.file")
        return Given(self._value(column), self._origin, self._note(column))

    def get(self, column: str, otherwise: Given) -> Given:
        """The row's value in `column`, or `otherwise` where the table leaves it empty."""
        if not self._columns:
            return otherwise if self.values[column] is None else self[column]
        value, text = self._value(column), self.book.text
        filled = excel("NOT", lambda x: not x, excel("ISBLANK", lambda x: x is None, value))
        return Given(
            where(filled, value, otherwise.value),
            where(filled, text(self._origin), text(otherwise.origin)),
            self._note(column),
        )

    def _value(self, column: str) -> Any:
        if not self._columns:
            return self.values[column]
        return index(self._columns[column], self._position)

    def _note(self, column: str) -> Any:
        """The note on the value; in a template it follows the chosen row."""
        lang = self.book.text.lang
        if self._notes is None:
            return data.note(self.values, column, lang)
        rows = [i for i, row in enumerate(self.table.rows, 1) if data.note(row, column, lang)]
        if not rows:
            return ""
        noted = is_number(excel("MATCH", _position_or_none, self._position, rows, 0))
        return where(noted, index(self._notes, self._position), "")

    def _lay_out(self, page: Page, key: Any, title: Any) -> Cell:
        text, rows = self.book.text, self.table.rows
        page.section(title or self.table.columns[0])
        line = page.row
        page.row += 1
        table = page.table(len(rows))
        for name in self.table.columns:
            label = name if name in text else Verbatim()
            self._columns[name] = table.column(label, name, "", [row[name] for row in rows])
        notes = [row.get(f"note_{text.lang}") for row in rows]
        if any(notes):
            self._notes = table.column("note", "", "", notes, span=5)
        page.put(line, 1, text("chosen_row"), "field", span=2)
        page.put(line, 4, f"[{self.table.name}]", "field", span=2)
        keys = self._columns[self.table.columns[0]]
        position = page.put(line, 3, match(key, keys), "number", role="echo")
        page.guard(line, [is_number(position)])
        return position


def _position_or_none(value: Any, items: list[int], _: int) -> int | None:
    return items.index(value) + 1 if value in items else None


def _number_or_text(text: str) -> float | str:
    return float(text) if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text) else text


def _spelled(key: Any) -> str:
    return f"{key:g}" if isinstance(key, float) else str(key)
