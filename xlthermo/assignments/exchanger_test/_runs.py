"""The runs of a test: from the user's table, or simulated."""

import collections
import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlthermo import data
from xlthermo.assignments.exchanger_test._headings import measured
from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Number
from xlthermo.core.units import convert, in_language, is_unit
from xlthermo.errors import InputError
from xlthermo.layout import Labels
from xlthermo.tables import Column, Record
from xlthermo.tables.headers import Heading

MOST_RUNS = 200
STREAMS = ("hot", "cold")
TEMPERATURES = ("t_hot_in", "t_hot_out", "t_cold_in", "t_cold_out")
KINDS = {
    **dict.fromkeys(TEMPERATURES[:2], Number("°C", at_least=0, at_most=250)),
    **dict.fromkeys(TEMPERATURES[2:], Number("°C", at_least=-50, at_most=250)),
    **{f"mass_flow_{stream}": Number("kg/s", above=0) for stream in STREAMS},
    **{f"volume_flow_{stream}": Number("m³/h", above=0) for stream in STREAMS},
    "power": Number("W", above=0),
    "area": Number("m²", above=0),
    "volume": Number("m³", above=0),
}
TEXTS = ("connection", "mode", "cold_fluid", "arrangement")
OPTIONAL = ("power", "area", "volume")
_OF_A_CONNECTION = ("connection", "cold_fluid", "arrangement", "area", "volume")
#: Stands for the unit of a volume flow whose heading has none, so that no bare number passes.
_NO_UNIT = "unstated"


@dataclass(frozen=True)
class Runs:
    """`rows` hold values by column, and `places` say where each is from.

    `flows` are the columns that hold the hot and the cold flow: of mass or of volume.
    """

    rows: list[dict[str, Any]]
    places: list[str]
    flows: list[str]


def simulated(text: Labels) -> Runs:
    rows = [
        {**row, **{name: text(f"example.{row[name]}") for name in ("connection", "mode")}}
        for row in data.load("exchangers/simulated_runs").rows
    ]
    places = [f"run {number}" for number in range(1, len(rows) + 1)]
    return Runs(rows, places, [f"volume_flow_{stream}" for stream in STREAMS])


def read(case: Case, path: Path) -> Runs:
    text = case.book.text
    try:
        records = case.read_table(path, [_column(name, text) for name in (*TEXTS, *KINDS)])
    except InputError as error:
        place, unstated, _ = str(error).partition(f"unknown unit {_NO_UNIT!r}")
        if not unstated:
            raise
        raise InputError(f"{place}add its unit to the heading, such as l/min or m³/h") from None
    if len(records) > MOST_RUNS:
        raise InputError(f"{path.name} has {len(records)} runs: at most {MOST_RUNS} fit a workbook")
    flows = [_flow_column(path, records, stream) for stream in STREAMS]
    _fill_in(records, text)
    return Runs(list(records), [record.place for record in records], flows)


@dataclass(frozen=True)
class _Measured(Column):
    """A column of the runs. Temperatures and flows may be headed in symbols, or in tiers.

    A heading in `either`, such as "Hot flow, l/min", names a mass or a volume by its unit.
    """

    either: Sequence[str] = ()

    def unit_under(self, heading: Heading) -> str | None:
        unit, (name, its_unit) = super().unit_under(heading), measured(heading)
        is_either = name.startswith("flow") or heading.unit_if_named(self.either) is not None
        if name and not self.name.endswith(name):
            return None
        unit = its_unit if name and unit is None else unit
        of_volume = self.name.startswith("volume")
        if unit is None or (is_either and _is_volume_flow(unit) != of_volume):
            return None
        if "_flow_" in self.name:
            unit = in_language(unit, "uk")  # a rig's flow per "год" is per hour, never per year
        return unit or (_NO_UNIT if of_volume else "")


def _is_volume_flow(unit: str) -> bool:
    with contextlib.suppress(InputError):
        return is_unit(unit) and bool(convert(1, in_language(unit, "uk"), "m³/h"))
    return False


def aliases(text: Labels, key: str) -> list[str]:
    """The other spellings of `key`, in every language."""
    return [word for words in text.spellings(f"aliases.{key}") for word in words.split("; ")]


def _column(name: str, text: Labels) -> Column:
    spellings = [*text.spellings(name), *aliases(text, name)]
    if "_flow_" not in name:
        return _Measured(name, KINDS.get(name), aliases=spellings, required=name in TEMPERATURES)
    either = aliases(text, name.partition("_")[2])
    spellings += either
    # A flow has no default: `_flow_column` refuses a table that gives it in neither form.
    return _Measured(
        name, KINDS[name], either, aliases=spellings, required=False, has_default=False
    )


def _flow_column(path: Path, records: list[Record], stream: str) -> str:
    """The column that has the stream's flow in every run."""
    names = (f"mass_flow_{stream}", f"volume_flow_{stream}")
    gaps = {name: [record for record in records if record[name] is None] for name in names}
    name = min(names, key=lambda name: len(gaps[name]))
    if len(gaps[name]) == len(records):
        raise InputError(
            f"{path.name} has no {stream} flow: add a column {names[0]} in kg/s, or "
            f"{names[1]} with its unit, as in '{names[1]}, l/min'"
        )
    if gaps[name]:
        raise InputError(f"{gaps[name][0].place}: {name} is empty")
    return name


def _fill_in(records: list[Record], text: Labels) -> None:
    """A run with no connection of its own continues the one above.

    A run with no mode is numbered within its connection.
    """
    above: dict[str, Any] = {"connection": text("example.exchanger")}
    counts: collections.Counter[str] = collections.Counter()
    for record in records:
        if record["connection"] is None or "connection" in record.repeated:
            record.update({name: above.get(name) for name in _OF_A_CONNECTION if not record[name]})
        connection, above = record["connection"].lower(), record
        counts[connection] += 1
        record["mode"] = record["mode"] or str(counts[connection])
