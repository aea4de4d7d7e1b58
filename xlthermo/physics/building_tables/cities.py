"""The climate tables, joined by city."""

import functools
from dataclasses import dataclass

from xlthermo import data
from xlthermo.core.arguments import Number
from xlthermo.physics.building_tables.catalogue import Catalogue, catalogue
from xlthermo.physics.shared.buildings import air_temperature

DIRECTIONS = ("n", "ne", "e", "se", "s", "sw", "w", "nw")
WIND_MONTHS = ("january", "july")
_TABLES = ("temperatures", "amplitudes", "sun", "wind_frequency", "wind_speed")

#: What a column holds, by the start of its name.
_KINDS = {
    "t_": air_temperature(),
    "dt_daily_": Number("K", at_least=0, at_most=60),
    "frost_days": Number("d", at_least=0, at_most=366),
    "latitude": Number("", at_least=-90, at_most=90),
    "sun_": Number("W/m²", at_least=0, at_most=1400),
    "wind_": Number("m/s", at_least=0, at_most=60),
    "speed_": Number("m/s", at_least=0, at_most=60),
    "frequency_": Number("", at_least=0, at_most=1, hint="it is a fraction, so 12 % is 0.12"),
}


@dataclass(frozen=True)
class Reading:
    """A value, the `city` whose row holds it, and that row."""

    value: float
    city: data.Row
    row: data.Row


def cities() -> Catalogue:
    """The listed places."""
    return catalogue("city", "cities")


def kind_of(column: str) -> Number:
    """The unit and range of `column`."""
    return next(kind for start, kind in _KINDS.items() if column.startswith(start))


def reading(city: data.Row, column: str) -> Reading:
    """The value of `column` for `city`, or else for the nearest place that has one."""
    rows = _rows_by_column()[column]
    while (row := rows.get(city["name_en"])) is None or row[column] is None:
        city = cities()[city["nearest"]]
    return Reading(row[column], city, row)


@functools.cache
def _rows_by_column() -> dict[str, dict[str, data.Row]]:
    found = {}
    for name in _TABLES:
        table = data.load(f"buildings/{name}")
        rows = {row["city"]: row for row in table.rows}
        for column in table.columns[1:]:
            found[column] = rows
    return found
