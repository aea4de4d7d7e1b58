"""The inputs of sizing: the fluids, the duty and the bundle."""

import dataclasses
from collections.abc import Mapping

from xlthermo.assignments._fluid_tables import FluidTables, Medium
from xlthermo.assignments.exchanger import _bundle, _streams
from xlthermo.assignments.exchanger._model import Side, Stream, Unit
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.framework.variants import VariantRow
from xlthermo.core.arguments import Choice, Number
from xlthermo.errors import InputError
from xlthermo.layout import Book, Cell, Given, Page
from xlthermo.physics import gases
from xlthermo.recording.expr import Values, where

PAIRS = "exchangers/pairs"
_FLUIDS = {"hot": ("water", "steam", "oil", "air", "flue_gas"), "cold": ("water", "oil", "air")}
_SPELLINGS = {
    "flue-gas": "flue_gas",
    "counterflow": "counter",
    "cocurrent": "parallel",
    "протитечія": "counter",
    "прямотечія": "parallel",
}


@dataclasses.dataclass(frozen=True)
class Duty:
    """The streams of sizing. Of the hot one's flow and `t_hot_out`, one is None: it is sought."""

    hot: Stream
    cold: Stream
    t_hot_out: Cell | None
    t_cold_out: Cell


def declare(case: Case, page: Page) -> tuple[Unit, Duty]:
    book, row = case.book, case.row(PAIRS, title="table.pairs")
    page.section("section.fluids")
    fluids = {
        name: _choose(page, f"{name}_fluid", options, row[f"{name}_fluid"])
        for name, options in _FLUIDS.items()
    }
    counter = _choose(page, "arrangement", ("counter", "parallel"), "counter")["counter"]
    steam = fluids["hot"]["steam"]
    in_tubes = row["in_tubes"]
    if book.value(steam) and not case.request.template and row.values["in_tubes"] == "hot":
        in_tubes = Given("cold")
    inside = _choose(page, "in_tubes", ("hot", "cold"), in_tubes)
    page.require(~(steam & inside["hot"]), "refusal.steam_inside")
    composition = _flue_gas(page)
    tables, media = _properties(book, fluids, composition)

    sides = []
    for number, name in enumerate(_FLUIDS, 1):
        fouling = page.input(
            f"r_fouling_{name}",
            f"R_{{{number}}}",
            Number("m²·K/W", at_least=0, at_most=0.1),
            row[f"r_fouling_{name}"],
        )
        zeta = page.input(f"zeta_{name}", f"ζ_{{{number}}}", Number("", at_least=0), 2.5)
        water, condenses = fluids[name]["water"], fluids[name].get("steam", False)
        sides.append(Side(name, number, media[name], water, condenses, inside[name], fouling, zeta))
    u_known = page.input("u_known", "k_{0}", Number("W/(m²·K)", at_least=0), 0)

    page.section("section.streams")
    duty = _duty(case, page, row, *sides)
    bundle = _bundle.declare(page, row, steam)
    flue_gas = fluids["hot"]["flue_gas"]
    return Unit(
        sides[0], sides[1], bundle, counter, u_known, flue_gas, composition[1], tables
    ), duty


def _choose(page: Page, name: str, options: tuple[str, ...], given: object) -> dict[str, Values]:
    """A choice: for each option, the condition that its cell shows it."""
    aliases = {alias: option for alias, option in _SPELLINGS.items() if option in options}
    page.choice(name, Choice("", options, aliases), given)
    cell, text = page.book.names[name], page.book.text
    return {option: cell == text(f"{name}_options.{option}") for option in options}


def _flue_gas(page: Page) -> list[Cell]:
    fraction = Number("", at_least=0, at_most=1, hint="13 % is 0.13")
    parts = [
        page.input(f"share_{gas.lower()}", f"r_{{{gas}}}", fraction, share)
        for gas, share in (("CO2", gases.MEAN_CO2), ("H2O", gases.MEAN_H2O), ("O2", 0))
    ]
    page.require(sum(parts) <= 1, "refusal.composition", total=sum(parts))
    return parts


def _properties(
    book: Book, fluids: Mapping[str, Mapping[str, Values]], composition: list[Cell]
) -> tuple[FluidTables, dict[str, Medium]]:
    """The page of properties. Above the table stands where each stream's fluid lies in it."""
    page = book.page("page.properties", column_width=15, last=True)
    page.title("title_properties")
    page.note("about.properties")
    page.note("about.gases_and_oil")
    table = page.table(len(fluids))
    page.section("section.property_table")
    tables = FluidTables(page, ("water", "oil", "air", "flue_gas"), composition)
    media = [
        Medium.of(tables, {f: test for f, test in tests.items() if f not in ("water", "steam")})
        for tests in fluids.values()
    ]
    table.column("stream", "", "", [book.text(f"side.{name}") for name in fluids], span=3)
    columns = []
    for field, unit in (("offset", ""), ("low", "°C"), ("high", "°C")):
        values, name = [getattr(medium, field) for medium in media], f"table_{field}"
        columns.append(
            table.column(f"medium.{field}", "", unit, values, digits=0, span=2, name=name)
        )
    for cell in page.cells:
        cell.role = "given" if cell.role == "table" else cell.role  # no part of the working
    page.section("section.saturation")
    return tables, {
        name: Medium(tables, medium.tests, *cells)
        for name, medium, *cells in zip(fluids, media, *columns, strict=True)
    }


def _duty(case: Case, page: Page, row: VariantRow, hot: Side, cold: Side) -> Duty:
    overrides, is_steam = case.book.overrides, case.book.value(hot.steam)

    def of_hot(column: str, t_sat: Cell) -> Given:
        """The variant's temperature; steam's is that of saturation."""
        saturated = Given(t_sat, "origin.saturation")
        if case.request.template:
            given, text = row.get(column, saturated), case.book.text
            origin = where(hot.steam, text(saturated.origin), given.origin)
            return Given(where(hot.steam, t_sat, given.value), origin)
        return saturated if is_steam or column in overrides else row[column]

    p, t_sat = _streams.pressure(page, hot, "", row["p_hot"])
    t_in = _streams.temperature_input(page, hot, "", "in", of_hot("t_hot_in", t_sat), t_sat)
    t_hot_out = flow = None
    if "mass_flow_hot" not in overrides:
        t_hot_out = _streams.temperature_input(
            page, hot, "", "out", of_hot("t_hot_out", t_sat), t_sat
        )
        page.require(hot.steam | (t_hot_out < t_in), "refusal.not_cooled", out=t_hot_out, t=t_in)
    elif "t_hot_out" in overrides:
        raise InputError("set t_hot_out or mass_flow_hot, not both: the balance gives the other")
    else:
        flow = _streams.mass_flow(page, hot, "", None)
        page.require(~hot.steam, "refusal.steam_flow", name="mass_flow_hot")
    first = Stream(hot, p, t_sat, t_in, flow)

    p, t_sat = _streams.pressure(page, cold, "", row["p_cold"])
    t_in, t_out = (
        _streams.temperature_input(page, cold, "", end, row[f"t_cold_{end}"], t_sat)
        for end in ("in", "out")
    )
    page.require(t_out > t_in, "refusal.not_heated", out=t_out, t=t_in)
    second = Stream(cold, p, t_sat, t_in, _streams.mass_flow(page, cold, "", row["mass_flow_cold"]))
    return Duty(first, second, t_hot_out, t_out)
