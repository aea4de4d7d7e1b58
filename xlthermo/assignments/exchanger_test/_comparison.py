"""The connections and the modes side by side, with charts and what they show."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlthermo.assignments.exchanger_test._columns import (
    as_text,
    count,
    count_where,
    largest,
    mean_where,
    named,
    smallest,
)
from xlthermo.assignments.exchanger_test._measurements import Measured
from xlthermo.errors import InputError
from xlthermo.layout import Axis, Chart, Line, Page, Table
from xlthermo.recording.expr import Span, Values, index, match, where

_MOST_CONNECTIONS = 10
_SPARE_MODES = 1
#: What is compared: its symbol, unit and number format.
_COMPARED: dict[str, tuple[str, str, int | str]] = {
    "duty": ("Q", "W", 0),
    "dt_mean": ("Δt", "K", 2),
    "ua": ("Q/Δt", "W/K", 1),
    "u": ("k", "W/(m²·K)", 1),
    "duty_per_area": ("Q/F", "W/m²", 0),
    "duty_per_volume": ("Q/V", "W/m³", 0),
    "loss_exchanger": ("Q_{1} − Q", "W", 0),
    "loss": ("N − Q", "W", 0),
    "efficiency": ("Q/N", "", "0.0%"),
}


def declare(page: Page, measured: Measured, runs: dict[str, Span]) -> None:
    page.title("title_comparison")
    page.note("about.comparison")
    connections, modes = (_distinct(runs[key]) for key in ("connection", "mode"))
    if len(connections) > _MOST_CONNECTIONS:
        raise InputError(
            f"the table names {len(connections)} connections: at most {_MOST_CONNECTIONS} can be "
            "compared; is that column a run's name?"
        )
    if len(measured.rows) > len(measured.places):
        modes += [None] * _SPARE_MODES
    by_connection = _summary(page, runs, "connection", connections)
    by_mode = _summary(page, runs, "mode", modes)
    # With no area at all kF stands in for k, and with no power the exchanger's loss for the rig's.
    coefficient = "u" if page.book.value(count(runs["u"])) else "ua"
    loss = "loss" if page.book.value(count(runs["loss"])) else "loss_exchanger"
    for quantity in (coefficient, "duty", loss):
        _matrix(page, runs, quantity, by_connection["connection"], by_mode["mode"])
    page.section("conclusion")
    total = count(runs["duty"])
    listed = (np.sum(by_connection["runs"]) == total) & (np.sum(by_mode["runs"]) == total)
    page.sheet_only.add(page.row)
    page.verdict(listed, "verdict.all_listed", "verdict.not_listed")
    for quantity in ("u", "duty", "duty_per_volume", "efficiency"):
        words = _highest(page, runs, quantity)
        page.wide(words, "statement")
        if page.book.value(count(runs[quantity])):
            page.book.conclude(words)
    page.book.conclude(
        "concluded.runs",
        runs=total,
        low=np.round(smallest(runs["duty"]), 0),
        high=np.round(largest(runs["duty"]), 0),
    )


def _distinct(cells: Any) -> list[str | None]:
    names: dict[str, str | None] = {}
    for name in filter(None, (cell.value for cell in cells)):
        names.setdefault(name.lower(), name)
    return list(names.values())


def _summary(
    page: Page, runs: dict[str, Span], key: str, names: Sequence[str | None]
) -> dict[str, Span]:
    """The means over the runs of each connection, or of each mode."""
    page.section(f"section.by_{key}")
    table = page.table(len(names), wrap=False)
    heads: Any = table.column(key, "", "", names, span=2)
    for cell in heads:
        cell.style = "input_text"
    groups = [named(runs[key], name) for name in heads]
    counts = [count_where(group, runs["duty"]) for group in groups]
    columns = {key: heads, "runs": table.column("runs", "", "", counts, digits=0)}
    for quantity, (symbol, unit, _) in _COMPARED.items():
        means = [mean_where(group, runs[quantity]) for group in groups]
        columns[quantity] = _numbers(table, quantity, symbol, unit, means, quantity)
    return columns


def _numbers(
    table: Table, label: Any, symbol: str, unit: str, values: list[Values], quantity: str
) -> Span:
    cells: Any = table.column(label, symbol, unit, values, digits=_COMPARED[quantity][2])
    for cell in cells:
        cell.style = "number"
    return Span(cells.items)


def _matrix(
    page: Page, runs: dict[str, Span], quantity: str, connections: Any, modes: Span
) -> None:
    """`quantity` for each mode and connection, and its chart."""
    symbol, unit, _ = _COMPARED[quantity]
    page.section(quantity)
    table = page.table(len(modes))
    shown = table.column("mode", "", "", [as_text(mode) for mode in modes])
    lines = []
    for connection in connections:
        chosen = named(runs["connection"], connection)
        means = [mean_where(chosen * named(runs["mode"], mode), runs[quantity]) for mode in modes]
        cells = _numbers(table, as_text(connection), symbol, unit, means, quantity)
        lines.append(Line(connection, shown, cells))
    page.keep(page.row - 1, page.row)
    low = None if quantity.startswith("loss") else 0  # noise can make a loss negative
    axis = Axis(quantity, unit, low=low)
    says = _highest(page, runs, quantity)
    page.chart(Chart(quantity, Axis("mode"), axis, lines, kind="column", says=says), rows=16)


def _highest(page: Page, runs: dict[str, Span], quantity: str) -> Values:
    """The run in which `quantity` is highest."""
    text, best = page.book.text, largest(runs[quantity])
    run = match(best, runs[quantity])
    _, unit, digits = _COMPARED[quantity]
    value = np.round(best, digits) if isinstance(digits, int) else np.round(100 * best, 1)
    words = text(
        f"best.{quantity}",
        value=value,
        unit=text.unit(unit) or "%",
        run=run,
        connection=index(runs["connection"], run),
        mode=index(runs["mode"], run),
    )
    return where(count(runs[quantity]) > 0, words, "")
