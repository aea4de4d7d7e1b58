"""The columns that a reader wants, and which of a table's headings is each one's."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import takewhile
from typing import NamedTuple

from xlthermo.core.arguments import Number
from xlthermo.core.units import is_unit
from xlthermo.errors import InputError
from xlthermo.tables.found import Found
from xlthermo.tables.headers import Heading, plain


@dataclass(frozen=True)
class Column:
    """A wanted column: of numbers of `kind`, or of text if that is None.

    A heading names it by `name`, by one of `aliases`, or by containing one of `stems`. A `required`
    column must be there and be filled in every row; the others give None where they are not.

    A title or a subheading that matches `caption` fills the column below it with its first group.
    Text that `spills` takes in the columns to its right that have no heading, as a name does.

    A column of numbers that is not required `has_default`: where the table lacks it, some value
    stands in. The table is then refused if it has unread numbers that could be this column's.
    Numbers whose heading contains one of `hints` always could be, even for a column of text.
    """

    name: str
    kind: Number | None = None
    _: KW_ONLY
    aliases: Sequence[str] = ()
    stems: Sequence[str] = ()
    required: bool = True
    caption: re.Pattern[str] | None = None
    spills: bool = False
    has_default: bool = True
    hints: Sequence[str] = ()

    def unit_under(self, heading: Heading) -> str | None:
        """None unless `heading` names this column; then the heading's unit, or ""."""
        unit = heading.unit_if_named([self.name, *self.aliases])
        if unit is None and any(plain(stem) in plain(heading.text) for stem in self.stems):
            return ""
        # Below a heading of plain numbers or of text there may be a symbol, and that is no unit.
        symbol = unit and unit == heading.below and not is_unit(unit)
        return "" if symbol and not (self.kind and self.kind.unit) else unit


class Place(NamedTuple):
    """The positions that a column takes in a table, and its heading's unit."""

    positions: range
    unit: str


def places_in(table: Found, columns: Sequence[Column]) -> dict[str, Place]:
    """Where each of `columns` is, by name, if the table has it."""
    places: dict[str, Place] = {}
    for start, heading in enumerate(table.headings):
        for column, unit in _named_by(table, start, columns):
            if column.name in places:
                first = str(table.headings[places[column.name].positions[0]])
                raise InputError(
                    f"{table.source}: both {first!r} and {str(heading)!r} could be "
                    f"{column.name}; rename one"
                )
            places[column.name] = Place(range(start, start + _width(table, start, column)), unit)
    return places


def _named_by(table: Found, position: int, columns: Sequence[Column]) -> list[tuple[Column, str]]:
    """The columns that one heading names, each with the unit that it finds there."""
    units = ((column, column.unit_under(table.headings[position])) for column in columns)
    named = [(column, unit) for column, unit in units if unit is not None]
    if len(named) < 2 or not any(column.kind for column, _ in named):
        return named
    # "Temperature (ambient)" is the ambient temperature, not a temperature in the unit "ambient".
    named = [(column, unit) for column, unit in named if not unit or is_unit(unit)] or named
    # "Insulation" is a thickness above numbers, and a material above words.
    numeric = any(unit for _, unit in named) or bool(table.numbers(position))
    return [(column, unit) for column, unit in named if bool(column.kind) == numeric] or named


def _width(table: Found, start: int, column: Column) -> int:
    after = takewhile(
        lambda heading: heading.continues or (column.spills and not heading.text),
        table.headings[start + 1 :],
    )
    return 1 + len(list(after))
