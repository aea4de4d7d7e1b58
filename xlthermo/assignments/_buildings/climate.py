"""The city, and the inputs that follow from it by look-up."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlthermo import data
from xlthermo.assignments._buildings.listing import Listing, name_input
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.framework.variants import EXAMPLE
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.layout import Cell, Given, Labels, Page, Table
from xlthermo.layout.inputs import is_number
from xlthermo.physics.building_tables.cities import cities, kind_of, reading
from xlthermo.recording.expr import Span, Values, where

VARIANTS = "example (Kyiv), or a city of Ukraine, such as Lviv or Одеса"
_EXAMPLE_CITY = "Kyiv"


def parse_city(variant: str) -> str:
    """A variant is a city."""
    if not any(map(str.isalpha, variant)):
        raise UnknownNameError(f"unknown variant {variant[:40]!r}; give {VARIANTS}")
    return str(cities()[variant]["name_en"])


def city_in(variant: str, text: Labels) -> str:
    """The city's name in the report's language."""
    return str(cities()[variant][f"name_{text.lang}"])


@dataclass(frozen=True)
class Quantity:
    """An input that is read from the climate tables' `column`, and its heading there."""

    name: str
    column: str
    symbol: str
    label: Any = None
    #: Whether a city of the user's own may do without it.
    optional: bool = False


#: Quantities by the label that names them together when a neighbour's values stand in.
Groups = Mapping[str, Sequence[Quantity]]


class Climate:
    """Lays out the climate's sheet, with `tables` by their titles, and declares the city."""

    def __init__(self, case: Case, page: Page, tables: Mapping[str, Groups]) -> None:
        self._text = case.book.text
        self._groups = {key: group for groups in tables.values() for key, group in groups.items()}
        self._quantities = {item.name: item for item in itertools.chain(*self._groups.values())}
        sheet = case.book.page("sheet.climate", landscape=True, column_width=13, last=True)
        sheet.title("sheet.climate")
        sheet.note("about.climate")
        self._listing = listing = Listing(sheet, "city", cities().rows, name_span=2)
        for title, groups in tables.items():
            listing.table(f"table.{title}")
            for item in itertools.chain(*groups.values()):
                self._column(item)
        listing.column("note", "note", "", "", map(self._note, listing.rows), span=8)
        listing.finish()

        self.city = name_input(case, page, "city", listing, cities(), self._default(case))
        self._refuse_unlisted(case)
        found = listing.position(self.city)
        self._position = page.put(page.row, 0, found, "index", role="given", digits=";;;")
        own = self._text("about.own_climate")
        note = where(is_number(self._position), listing.value("note", self._position), own)
        page.side_note(note, page.row - 1)
        page.heights[page.row] = 1  # the row holds only the city's place in the list
        page.row += 1

    def input(self, page: Page, name: str, otherwise: Values = None) -> Cell:
        """One of the quantities, as an input. `otherwise` stands in for an optional one."""
        item, value = self._quantities[name], self._value(name)
        if item.optional:
            value = where(is_number(self._position), value, otherwise)
        given = Given(value, "origin.climate")
        return page.input(name, item.symbol, kind_of(item.column), given)

    def inputs(self, table: Table, name: str, symbol: str, span: int = 1) -> Span:
        """The quantities name_1, name_2 and so on, as a column of inputs."""
        kind = kind_of(self._quantities[f"{name}_1"].column)
        values = [self._value(f"{name}_{i + 1}") for i in range(table.rows)]
        return table.inputs(name, symbol, kind, values, span=span)

    def _value(self, name: str) -> Values:
        return self._listing.value(name, self._position)

    def _column(self, item: Quantity) -> None:
        self._listing.column(
            item.name,
            item.label or item.name,
            item.symbol,
            kind_of(item.column).unit,
            [reading(city, item.column).value for city in self._listing.rows],
        )

    def _default(self, case: Case) -> Given:
        if not case.request.template:
            return Given(_EXAMPLE_CITY if case.variant == EXAMPLE else case.variant, "origin.city")
        example = self._listing.shown(cities()[_EXAMPLE_CITY])
        return Given(where(case.picker == EXAMPLE, example, case.picker), "origin.city")

    def _refuse_unlisted(self, case: Case) -> None:
        """A city of the user's own needs every one of its values."""
        needed = [name for name, item in self._quantities.items() if not item.optional]
        missing = [name for name in needed if name not in case.book.overrides]
        try:
            if missing:
                cities()[self.city.value]
        except UnknownNameError as error:
            if missing == needed:
                raise
            raise InputError(f"{error} For a city of your own, set {', '.join(missing)}") from None

    def _note(self, city: data.Row) -> str:
        """Which of the city's values come from a neighbour, and which were repaired."""
        text = self._text
        notes: dict[str, None] = {}
        for title, group in self._groups.items():
            for item in group:
                found = reading(city, item.column)
                if found.city is not city:
                    place = self._listing.shown(found.city)
                    notes[text("about.stand_in", what=text(f"group.{title}"), city=place)] = None
                notes[data.note(found.row, item.column, text.lang)] = None
        return " ".join(filter(None, notes)) or str(text("about.no_stand_in"))
