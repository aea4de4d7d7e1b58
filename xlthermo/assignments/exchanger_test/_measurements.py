"""The table of measurements. Each of its cells is an input, and a template has spare rows."""

from dataclasses import dataclass
from typing import Any

from xlthermo.assignments.exchanger_test import _runs
from xlthermo.assignments.exchanger_test._columns import count
from xlthermo.assignments.exchanger_test._runs import KINDS, OPTIONAL, TEMPERATURES, Runs
from xlthermo.core.arguments import Choice
from xlthermo.errors import InputError
from xlthermo.layout import Cell, Page, Table
from xlthermo.layout.inputs import is_number
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Span, Values, excel, match, where

_SPARE_ROWS = 6
_SYMBOLS = {
    "t_hot_in": "t′_{1}",
    "t_hot_out": "t″_{1}",
    "t_cold_in": "t′_{2}",
    "t_cold_out": "t″_{2}",
    "mass_flow_hot": "G_{1}",
    "mass_flow_cold": "G_{2}",
    "volume_flow_hot": "V_{1}",
    "volume_flow_cold": "V_{2}",
    "power": "N",
    "area": "F",
    "volume": "V",
}
#: The options of each choice. An empty cell means the first.
_CHOICES = {
    "cold_fluid": ("water", "air"),
    "arrangement": ("counter", "parallel", "cross", "shell"),
}


@dataclass(frozen=True)
class Measured:
    """`columns` by name. Beyond the `places` of the runs, the rows are spare."""

    columns: dict[str, Span]
    places: list[str]
    flows: list[str]

    @property
    def rows(self) -> list[dict[str, Any]]:
        lines = zip(*self.columns.values(), strict=True)
        return [dict(zip(self.columns, cells, strict=True)) for cells in lines]


def declare(page: Page, runs: Runs, *, spare: bool) -> Measured:
    page.section("section.measurements")
    rows = [*runs.rows, *[{}] * (_SPARE_ROWS if spare else 0)]
    table, columns = page.table(len(rows), numbered=True, wrap=False), {}
    for name in (*_runs.TEXTS, *TEMPERATURES, *runs.flows, *OPTIONAL):
        # A value that is set without a run's number is that of every run.
        common = page.book.overrides.take(name, None).value
        values = [row.get(name) if common is None or not row else common for row in rows]
        columns[name] = _column(page, table, name, values, runs.places)
    measured = Measured(columns, runs.places, runs.flows)
    for row in measured.rows:
        _guard(page, row)
    page.note("about.measurements")
    _say_if_simulated(page, measured)
    return measured


def _column(page: Page, table: Table, name: str, values: list[Any], places: list[str]) -> Span:
    """Inputs that may be blank, which those of `Table.inputs` may not."""
    kind, overrides = KINDS.get(name), page.book.overrides
    taken = []
    for number, value in enumerate(values, 1):
        try:
            taken.append(_accept(page, name, overrides.take(f"{name}_{number}", value).value))
        except InputError as error:
            raise type(error)(f"{places[number - 1]}: {error}") from None
    symbol, span = _SYMBOLS.get(name, ""), 2 if name in ("connection", "mode", "arrangement") else 1
    cells: Any = table.column(name, symbol, kind.unit if kind else "", taken, span=span, name=name)
    rule = kind or _shown_options(page, name)
    for cell in cells:
        cell.role, cell.style = "input", "input" if kind else "input_text"
        cell.digits = 2 if name in TEMPERATURES else None
        if rule:
            page.validations.append((cell, rule))
    return Span(cells.items)


def _accept(page: Page, name: str, value: Any) -> Any:
    text = page.book.text
    if value is None:
        return None
    if name in KINDS:
        return float(KINDS[name].accept(name, value))
    if name not in _CHOICES:
        return " ".join(str(value).split())[:100] or None
    aliases = {
        spelling: option
        for option in _CHOICES[name]
        for spelling in (*text.spellings(f"{name}_options.{option}"), *_runs.aliases(text, option))
    }
    return text(f"{name}_options.{Choice('', _CHOICES[name], aliases).accept(name, value)}")


def _shown_options(page: Page, name: str) -> list[str]:
    return [page.book.text(f"{name}_options.{option}") for option in _CHOICES.get(name, ())]


def _guard(page: Page, row: dict[str, Cell]) -> None:
    """A row is empty, or has all its readings; whatever it has is in range."""
    tests, readings = [], []
    for name, cell in row.items():
        if name in _CHOICES:
            tests.append(_if_filled(cell, is_number(match(cell, _shown_options(page, name)))))
        elif name in KINDS:
            tests.append(_if_filled(cell, all_of([is_number(cell), *KINDS[name].tests(cell)])))
            readings += [] if name in OPTIONAL else [cell]
    filled = count(Span(readings))
    page.guard(readings[0].row, [*tests, (filled == 0) | (filled == len(readings))])


def _if_filled(cell: Cell, test: Values) -> Values:
    return where(excel("ISBLANK", lambda value: value is None, cell), True, test)


def _say_if_simulated(page: Page, measured: Measured) -> None:
    """The warning stays for as long as a simulated run does, in a copy that is read back too."""
    example = {(row["t_hot_in"], row["t_cold_out"]) for row in _runs.simulated(page.book.text).rows}
    pairs: Any = zip(measured.columns["t_hot_in"], measured.columns["t_cold_out"], strict=True)
    tests = [
        where((a == a.value) & (b == b.value), 1, 0)
        for a, b in pairs
        if (a.value, b.value) in example
    ]
    if tests:
        page.verdict(sum(tests) == 0, "verdict.measured", "verdict.simulated")
