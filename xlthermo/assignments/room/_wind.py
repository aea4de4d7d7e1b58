"""The city's wind rose."""

import numpy as np

from xlthermo import data
from xlthermo.assignments._buildings.climate import Climate, Groups, Quantity
from xlthermo.layout import Axis, Chart, Line, Page, Verbatim
from xlthermo.physics.building_tables.cities import DIRECTIONS, WIND_MONTHS
from xlthermo.recording.expr import index, match

_UNITS = {"frequency": "", "speed": "m/s"}
_SYMBOLS = {"frequency": "P", "speed": "v"}


def tables(lang: str) -> dict[str, Groups]:
    """The climate sheet's tables of wind."""
    return {
        quantity: {
            f"{quantity}_{month}": [
                Quantity(f"{quantity}_{month}_{i}", f"{quantity}_{month}_{key}", mark, name)
                for i, (key, name) in enumerate(zip(DIRECTIONS, _names(lang), strict=True), 1)
            ]
            for month, mark in zip(WIND_MONTHS, ("I", "VII"), strict=True)
        }
        for quantity in _UNITS
    }


def declare(page: Page, climate: Climate) -> None:
    page.section("section.wind")
    table = page.table(len(DIRECTIONS), numbered=True)
    directions = table.column("chart.direction", "", "", _names(page.book.text.lang), span=3)
    charts = []
    for quantity, unit in _UNITS.items():
        lines = []
        for month in WIND_MONTHS:
            values = climate.inputs(table, f"{quantity}_{month}", _SYMBOLS[quantity], span=2)
            lines.append(Line(f"chart.{month}", directions, values))
        axis = Axis(f"chart.{quantity}", unit, low=0, format="0" if unit else "0%")
        fields = {}
        for month, line in zip(WIND_MONTHS, lines, strict=True):
            top = np.max(line.y)
            fields[month] = index(directions, match(top, line.y))
            fields[f"{month}_most"] = top if unit else 100 * top
        says, around = page.book.say(f"says.{quantity}", **fields), Axis("chart.direction")
        charts.append(Chart(f"chart.{quantity}", around, axis, lines, kind="radar", says=says))
    page.chart(*charts)


def _names(lang: str) -> list[Verbatim]:
    return [Verbatim(row[f"name_{lang}"]) for row in data.load("buildings/facings").rows]
