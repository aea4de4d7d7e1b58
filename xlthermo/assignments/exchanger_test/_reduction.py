"""Each run's heat balance, mean temperature difference, overall coefficient and losses."""

from collections.abc import Callable
from typing import Any

import numpy as np

from xlthermo.assignments._fluid_tables import FluidTables, Medium
from xlthermo.assignments.exchanger_test._columns import count, largest, smallest
from xlthermo.assignments.exchanger_test._measurements import Measured
from xlthermo.assignments.exchanger_test._runs import STREAMS, TEMPERATURES
from xlthermo.core.arguments import Number
from xlthermo.errors import OutOfRangeError
from xlthermo.layout import Page, Table, Verbatim
from xlthermo.layout.inputs import is_number
from xlthermo.physics.exchangers import lmtd, lmtd_f
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Span, Values, where

Row = dict[str, Any]

#: The columns that take two of the page's, so that each table fills its width.
_WIDE = {"cp_hot", "cp_cold", "duty", "imbalance", "efficiency", "dt_log", "dt_factor", "dt_mean"}
_WIDE |= {"ua", "u", "duty_per_area", "duty_per_volume", "effectiveness"}
_SAMPLED = {
    "mass_flow_hot": "V_{1}·ρ(t″_{1})/3600",
    "q_hot": "1000·G_{1}·c_{p1}·(t′_{1} − t″_{1})",
    "mass_flow_cold": "V_{2}·ρ(t′_{2})/3600",
    "duty": "1000·G_{2}·c_{p2}·(t″_{2} − t′_{2})",
    "dt_log": "(Δt′ − Δt″)/ln(Δt′/Δt″)",
    "u": "Q/(ψ·Δt_{ln}·F)",
    "effectiveness": "max(t′_{1} − t″_{1}; t″_{2} − t′_{2})/(t′_{1} − t′_{2})",
}


class _Working:
    """The runs' cells by name. Each new column is a formula of its own row."""

    def __init__(self, page: Page, measured: Measured) -> None:
        self.page, self.rows, self.places = page, measured.rows, measured.places
        self.columns = dict(measured.columns)
        self._table: Table | None = None

    def begin(self, title: str) -> None:
        self.page.section(title)
        self._table = self.page.table(len(self.rows), numbered=True, wrap=False)

    def add(
        self,
        name: str,
        symbol: str,
        unit: str,
        formula: Callable[[Row], Values],
        *needs: str,
        digits: int | str | None = None,
        result: bool = False,
    ) -> None:
        """A column that is empty in a spare row, and where one of `needs` is not given."""
        assert self._table
        values = [
            where(all_of([is_number(row[key]) for key in ("t_hot_in", *needs)]), formula(row), "")
            for row in self.rows
        ]
        for value, place in zip(values, self.places, strict=False):
            try:
                self.page.book.value(value)
            except OutOfRangeError as error:
                raise OutOfRangeError(f"{place}: {error}") from None
        span = 2 if name in _WIDE else 1
        cells = self._table.column(
            name, symbol, unit, values, digits=digits, name=name, guard=True, span=span
        )
        self.columns[name] = cells
        for row, cell in zip(self.rows, cells, strict=True):
            row[name] = cell
            row[name].style = "number"
            if result and row[name].value != "":
                self.page.book.results[row[name].name] = row[name]

    def require(self, holds: Callable[[Row], Values], label: str) -> None:
        """Refuse a run in which `holds` fails, and mark its row if an edit makes it so."""
        book = self.page.book
        for number, row in enumerate(self.rows):
            test = where(is_number(row["t_hot_in"]), holds(row), True)
            if not book.value(test):
                fields = {name: row[name].value for name in TEMPERATURES}
                message = book.text.english(label, **fields)
                raise OutOfRangeError(f"{self.places[number]}: {message}")
            self.page.guard(row["t_hot_in"].row, [test])

    def is_(self, row: Row, name: str, option: str) -> Values:
        """Whether the run's choice `name` is `option`."""
        return row[name] == self.page.book.text(f"{name}_options.{option}")


def declare(page: Page, measured: Measured) -> dict[str, Span]:
    """The measured and the reduced columns, by name."""
    properties = page.book.page("page.properties", column_width=15, last=True)
    properties.title("title_properties")
    properties.note("about.properties")
    tables, working = FluidTables(properties, ("water", "air")), _Working(page, measured)
    working.require(lambda r: r["t_hot_out"] < r["t_hot_in"], "refusal.not_cooled")
    working.require(lambda r: r["t_cold_out"] > r["t_cold_in"], "refusal.not_heated")
    working.require(
        lambda r: working.is_(r, "cold_fluid", "air") | (r["t_cold_in"] >= 0), "refusal.frozen"
    )
    working.require(lambda r: r["t_hot_in"] > r["t_cold_out"], "refusal.cross")
    working.require(lambda r: r["t_hot_out"] > r["t_cold_in"], "refusal.cross")
    working.require(
        lambda r: where(working.is_(r, "arrangement", "cross"), _crossflow_term(r) > 0, True),
        "refusal.not_crossflow",
    )
    _balance(working, tables, measured.flows)
    _performance(working)
    _sample(page, working.rows[0])
    _verdicts(page, working.columns)
    return working.columns


def _balance(working: _Working, tables: FluidTables, flows: list[str]) -> None:
    working.begin("section.balance")
    for number, (stream, flow) in enumerate(zip(STREAMS, flows, strict=True), 1):
        _stream(working, tables, stream, number, flow)
    add = working.add
    add("loss_exchanger", "Q_{1} − Q", "W", lambda r: r["q_hot"] - r["duty"], digits=0, result=True)
    add(
        "imbalance",
        "(Q_{1} − Q)/Q_{1}",
        "",
        lambda r: r["loss_exchanger"] / r["q_hot"],
        digits="0.0%",
    )
    add("loss_circuit", "N − Q_{1}", "W", lambda r: r["power"] - r["q_hot"], "power", digits=0)
    add("loss", "N − Q", "W", lambda r: r["power"] - r["duty"], "power", digits=0, result=True)
    add("efficiency", "Q/N", "", lambda r: r["duty"] / r["power"], "power", digits="0.0%")
    working.page.note("about.balance")


def _stream(working: _Working, tables: FluidTables, stream: str, number: int, flow: str) -> None:
    """A stream's mass flow, heat capacity and heat. A volume is metered at its colder end."""
    hot = stream == "hot"
    warm, cool = ("t_hot_in", "t_hot_out") if hot else ("t_cold_out", "t_cold_in")

    def medium(row: Row) -> Medium:
        return Medium.of(tables, {} if hot else {"air": working.is_(row, "cold_fluid", "air")})

    mass, cp = f"mass_flow_{stream}", f"cp_{stream}"
    if flow != mass:
        working.add(
            mass, f"G_{{{number}}}", "kg/s", lambda r: r[flow] / 3600 * medium(r).density(r[cool])
        )
    working.add(
        cp, f"c_{{p{number}}}", "kJ/(kg·K)", lambda r: medium(r).get("cp", (r[warm] + r[cool]) / 2)
    )
    working.add(
        "q_hot" if hot else "duty",
        "Q_{1}" if hot else "Q",
        "W",
        lambda r: 1000 * r[mass] * r[cp] * (r[warm] - r[cool]),
        digits=0,
        result=not hot,
    )


def _performance(working: _Working) -> None:
    def ends(row: Row) -> tuple[Values, Values, Values, Values]:
        return row["t_hot_in"], row["t_hot_out"], row["t_cold_in"], row["t_cold_out"]

    def log_mean(row: Row) -> Values:
        parallel = working.is_(row, "arrangement", "parallel")
        return where(parallel, lmtd(*ends(row), "parallel"), lmtd(*ends(row)))

    def factor(row: Row) -> Values:
        drop = row["t_hot_in"] - row["t_hot_out"]
        crossflow = -drop / np.log(_crossflow_term(row)) / row["dt_log"]
        shell = where(working.is_(row, "arrangement", "shell"), lmtd_f(*ends(row)), 1)
        return where(working.is_(row, "arrangement", "cross"), crossflow, shell)

    def effectiveness(row: Row) -> Values:
        hot_in, hot_out, cold_in, cold_out = ends(row)
        return np.maximum(hot_in - hot_out, cold_out - cold_in) / (hot_in - cold_in)

    working.begin("section.performance")
    add = working.add
    add("dt_log", "Δt_{ln}", "K", log_mean, digits=2)
    add("dt_factor", "ψ", "", factor, digits=3)
    add(
        "dt_mean",
        "Δt = ψ·Δt_{ln}",
        "K",
        lambda r: r["dt_factor"] * r["dt_log"],
        digits=2,
        result=True,
    )
    add("ua", "Q/Δt", "W/K", lambda r: r["duty"] / r["dt_mean"], digits=1, result=True)
    add("u", "k", "W/(m²·K)", lambda r: r["ua"] / r["area"], "area", digits=1, result=True)
    add("duty_per_area", "Q/F", "W/m²", lambda r: r["duty"] / r["area"], "area", digits=0)
    add("duty_per_volume", "Q/V", "W/m³", lambda r: r["duty"] / r["volume"], "volume", digits=0)
    add("effectiveness", "ε", "", effectiveness, digits=3)
    working.page.note("about.performance")


def _sample(page: Page, run: Row) -> None:
    """The first run's working, with the numbers put in. It only repeats the tables."""
    top = page.row
    page.section("section.sample")
    for name, equation in _SAMPLED.items():
        cell = run[name]
        if cell.role == "input":
            continue
        numbers = cell.definition
        if name == "u":
            through = run["dt_factor"] * run["dt_log"] * run["area"]
            numbers = where(is_number(cell), run["duty"] / through, "")
        shown = {"equation": Verbatim(equation), "numbers": numbers, "digits": cell.digits}
        page.step("", cell.symbol, cell.unit, cell, label=name, **shown).role = "echo"
    page.keep(top, page.row - 1)


def _crossflow_term(row: Row) -> Values:
    """1 + R·ln(1 − P): it is exp(−kF/W₁) when only the cold stream is mixed."""
    rise = row["t_cold_out"] - row["t_cold_in"]
    ratio = (row["t_hot_in"] - row["t_hot_out"]) / rise
    return 1 + ratio * np.log(1 - rise / (row["t_hot_in"] - row["t_cold_in"]))


def _verdicts(page: Page, columns: dict[str, Span]) -> None:
    page.section("section.checks")
    tolerance = page.input("tolerance", "", Number("", above=0, at_most=1), 0.1)
    tolerance.digits = "0%"
    text, imbalance = page.book.text, columns["imbalance"]
    worst = np.maximum(largest(imbalance), -smallest(imbalance))
    percent = {"worst": np.round(100 * worst, 1)}
    page.verdict(
        worst <= tolerance,
        text("verdict.balanced", **percent),
        text("verdict.unbalanced", **percent),
    )
    possible = largest(columns["efficiency"]) <= 1 + tolerance
    page.verdict(possible, "verdict.within_power", "verdict.above_power")
    page.verdict(count(columns["u"]) == count(columns["ua"]), "verdict.areas", "verdict.no_area")
