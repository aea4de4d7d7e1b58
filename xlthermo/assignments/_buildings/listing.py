"""A reference table on a sheet, and the live look-up of a name in it."""

from collections.abc import Iterable, Sequence
from typing import Any

from xlthermo import data
from xlthermo.assignments.framework.case import Case
from xlthermo.layout import LANGUAGES, Cell, Given, Page, Table
from xlthermo.physics.building_tables.catalogue import Catalogue
from xlthermo.recording.expr import Span, Values, excel, index, where

#: Stands where there is no number. Unlike a blank, it cannot be taken for zero.
NONE = "–"


class Listing:
    """The `rows` of a catalogue under the heading `label`, in tables that keep one order.

    Add the tables of values first, then call `finish`.
    """

    def __init__(self, page: Page, label: str, rows: Sequence[data.Row], name_span: int) -> None:
        self.page, self._label, self._span = page, label, name_span
        self._name = f"name_{page.book.text.lang}"
        self.rows = sorted(rows, key=lambda row: _alphabetical(row[self._name]))
        self._columns: dict[str, Span] = {}
        self._names: list[Span] = []

    @property
    def names(self) -> Span:
        """The names in the workbook's language."""
        return self._names[0]

    def table(self, title: str) -> Table:
        """A new table that starts with the names. Columns go into the newest."""
        self.page.section(title)
        if not self._names:
            self.page.keep(
                0, self.page.row
            )  # or the sheet's title would print on a page of its own
        self._table = self.page.table(len(self.rows), numbered=True)
        names = [row[self._name] for row in self.rows]
        column = self._table.column(self._label, "", "", names, span=self._span)
        self._names = self._names or [column]
        return self._table

    def column(
        self,
        key: str,
        label: Any,
        symbol: str,
        unit: str,
        values: Iterable[Any] | None = None,
        span: int = 1,
    ) -> Span:
        """The column `key` of the rows, or else `values` under that key."""
        values = [row[key] for row in self.rows] if values is None else values
        values = [NONE if item is None else item for item in values]
        self._columns[key] = self._table.column(label, symbol, unit, values, span=span)
        return self._columns[key]

    def finish(self) -> None:
        """List the names in the other languages and the former ones, which are found as well."""
        table = self.table("section.other_names")
        for kind in ("name", "former"):
            for key in (f"{kind}_{lang}" for lang in LANGUAGES):
                if key != self._name and key in self.rows[0]:
                    names = [row[key] or NONE for row in self.rows]
                    self._names.append(
                        table.column(f"column.{key}", "", "", names, span=self._span)
                    )

    def position(self, name: Values) -> Values:
        """The number of the row that `name` means, or NONE."""
        found: Values = NONE
        for names in reversed(self._names):
            here = excel("MATCH", _position, name, names, 0)
            found = excel("IFERROR", lambda x, otherwise: x or otherwise, here, found)
        return where(name == "", NONE, found)

    def value(self, key: str, position: Values) -> Values:
        """The value in the column `key`; an error value if `position` is NONE."""
        return index(self._columns[key], position)

    def offer(self, cell: Any) -> None:
        """Give `cell` a drop-down list of the names. Other text may still be typed."""
        cell.sheet.validations.append((cell, self.names))
        cell.sheet.suggested.add(cell)

    def shown(self, row: data.Row) -> str:
        """The name of `row` in the workbook's language."""
        return str(row[self._name])


def required_resistances(page: Page, label: str, rows: Sequence[data.Row]) -> Listing:
    """`rows` of the table of required resistances, by zone."""
    listing = Listing(page, label, rows, name_span=3)
    listing.table("section.required")
    for zone in range(1, 5):
        heading = page.book.text("column.zone", zone=zone)
        listing.column(f"zone_{zone}", heading, "R", "m²·K/W", span=2)
    return listing


def name_input(
    case: Case, page: Page, name: str, listing: Listing, known: Catalogue, default: Given
) -> Cell:
    """An input that names a row of `listing`. A name that is not `known` stays as it was typed."""
    given = case.book.overrides.take(name, default)
    if isinstance(given.value, str | int | float):
        row = known.get(str(given.value))
        given = Given(listing.shown(row) if row else str(given.value).strip(), given.origin)
    return page.text_input(name, given, listing.names)


def _position(name: str, names: Sequence[str], _: int) -> int | None:
    folded = [item.casefold() for item in names]
    return folded.index(name.casefold()) + 1 if name.casefold() in folded else None


def _alphabetical(name: str) -> str:
    """Unicode has the Ukrainian letters after the rest of the alphabet."""
    return name.casefold().translate(str.maketrans({"є": "ея", "і": "ия", "ї": "ияя"}))
