"""The user's list of steam consumers, gathered into headers by their pressures."""

from pathlib import Path
from typing import Any

from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.steam_system._inputs import FLOW, LEVELS, PRESSURE, SHARE
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError
from xlthermo.tables import Column, Record


def read_consumers(case: Case, units: Units, path: Path) -> dict[str, Any]:
    """The inputs that the list gives, by name: `headers`, and each one's pressure and demand."""
    kinds = {"pressure": units.kind(PRESSURE), "demand": units.kind(FLOW), "returned": SHARE}
    columns = [_column(case, "consumer", None), *(_column(case, *x) for x in kinds.items())]
    records = case.read_table(path, columns)
    by_pressure: dict[float, list[Record]] = {}
    for record in records:
        by_pressure.setdefault(round(record["pressure"], 6), []).append(record)
    pressures = sorted(by_pressure, reverse=True)
    if len(pressures) not in LEVELS:
        listed = ", ".join(f"{p:g}" for p in pressures)
        raise InputError(
            f"{path.name} has {len(pressures)} pressures ({listed} {units.name('MPa')}), and a "
            "workbook takes three headers: give each consumer the pressure of its header"
        )
    if unsaid := sum(record["returned"] is None for record in records):
        case.warnings.append(
            f"{path.name} gives no returned share for {unsaid} of its consumers, "
            "so they are taken to return no condensate"
        )
    given: dict[str, Any] = {"headers": len(pressures)}
    for level, p in zip(LEVELS[len(pressures)], pressures, strict=True):
        consumers = by_pressure[p]
        demand = sum(x["demand"] for x in consumers)
        back = sum(x["demand"] * (x["returned"] or 0) for x in consumers)
        share = min(back / demand, 1) if demand else consumers[0]["returned"] or 0
        given |= {f"p_{level}": p, f"demand_{level}": demand, f"return_{level}": share}
    return given


def _column(case: Case, name: str, kind: Number | None) -> Column:
    text = case.book.text
    also = [word for words in text.spellings(f"also.{name}") for word in words.split("; ")]
    aliases = [*text.spellings(f"column.{name}"), *also]
    return Column(name, kind, aliases=aliases, required=name in ("pressure", "demand"))
