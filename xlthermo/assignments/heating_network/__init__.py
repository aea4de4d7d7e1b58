"""A district heating network: the yearly loss of its buried pipes, and other insulation series."""

from pathlib import Path
from typing import Any

import numpy as np

from xlthermo.assignments._plant import for_engineers
from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.heating_network._catalogue import LAYOUTS, PAIR, SERIES, Catalogue
from xlthermo.assignments.heating_network._segments import (
    COLUMNS,
    Segment,
    example_rows,
    layout_kind,
    segment_list,
)
from xlthermo.assignments.heating_network._sketch import draw
from xlthermo.assignments.heating_network._trenches import Site, Trenches
from xlthermo.assignments.heating_network._year import (
    YEAR,
    Bin,
    curve_chart,
    curve_inputs,
    example_weather,
    year_of,
)
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Book, Cell, Chart, Line, Page
from xlthermo.physics.shared import works
from xlthermo.physics.shared.plants import CAPITAL_RATE
from xlthermo.recording.expr import Span, Values, concat, where

_HEAT = "MWh/year"
_WATTS_IN_MW = 1e6
#: The study tries least supply temperatures this many steps to either side of the present one.
_STUDY_STEPS = 3


def declare(case: Case) -> None:
    book, page = case.book, case.front_page("page.network")
    listing = book.page("page.segments", landscape=True, columns=14)
    figures, weather = book.page("charts"), book.page("page.year")
    units = Units(case)
    catalogue = Catalogue(book)
    helper = book.page("page.trenches", helper=True)
    helper.title("page.trenches")

    page.section("section.curve")
    curve = curve_inputs(page, units)
    page.section("section.ground")
    t_ground = units.input(page, "t_ground", "t_{g}", Number("°C", at_least=-10, at_most=35), 8)
    site = _site(page, units)
    page.section("section.money")
    price = units.input(page, "price_heat", "C", Number("$/MWh", at_least=0), 45)
    rate = units.input(page, "capital_rate", "E", CAPITAL_RATE, 0.06, share=True)
    delivered = units.input(page, "heat_delivered", "Q_{d}", Number(_HEAT, at_least=0), 0)

    listing.title("page.segments")
    listing.note("about.segments")
    segments = segment_list(listing, units, catalogue, _rows(case, listing, units))
    year = year_of(weather, helper, units, curve, _weather(case, units))
    trenches = Trenches(helper, units, catalogue, segments, site)
    resistances = trenches.as_listed()

    step = units.step
    units.working.section("section.losses")
    units.working.note("about.method")
    excess = step("dt_mean", "Δt", "K", (year.t_supply + year.t_return) / 2 - t_ground, digits=2)
    page.require(excess > 0, "refusal.ground")
    length = step("length_total", "L", "m", np.sum(trenches.lengths), digits=0, equation="")
    conductance = np.sum(trenches.lengths / resistances)
    conductance = step("conductance", "G", "W/K", conductance, equation="= Σ(L/R)", numbers=False)
    design = (curve.t_supply_design + curve.t_return_design) / 2 - t_ground
    peak = step("loss_design", "Φ′", "kW", conductance * design / 1000, digits=1)
    mean = step("loss_mean", "Φ", "kW", conductance * excess / 1000, digits=1)
    loss = step("loss_year", "Q", _HEAT, mean * year.hours / 1000, digits=1)
    cost = step("cost_year", "Z", "$/year", price * loss, digits=0)
    share = where(delivered > 0, loss / (loss + delivered), "–")
    share = step("loss_share", "", "", share, equation="")
    share.digits = "0.0%"

    page.section("results")
    units.results(page, length, year.t_supply, year.t_return, peak, mean, loss, cost, share)
    part = book.say("bad.year", hours=year.hours)
    page.verdict(year.hours >= YEAR - 0.5, "good.year", part)
    per_conductance = excess * year.hours / _WATTS_IN_MW
    _segment_losses(case, listing, units, segments, resistances, excess, year.hours, price)
    comparison = _compare(page, units, trenches, per_conductance, loss, price, rate)

    figures.title("charts")
    draw(figures.sketch(rows=13), book.text)
    figures.chart(curve_chart(helper, units, curve, year))
    figures.chart(comparison)
    shown, unit = book.results["loss_year"], units.words(_HEAT)
    book.conclude("concluded.loss", loss=shown, unit=unit, cost=cost)
    book.conclude(comparison.says)
    _add_study(book, units)


def _site(page: Page, units: Units) -> Site:
    """The soil, and what a segment has unless its row says otherwise."""
    soil = units.input(page, "k_soil", "λ_{g}", Number("W/(m·K)", at_least=0.3, at_most=5), 1.6)
    page.section("section.usual")
    page.choice("layout", layout_kind(page.book.text), PAIR)
    units.input(page, "series", *COLUMNS["series"], 1)
    foam = units.input(page, "k_insulation", *COLUMNS["k_insulation"], 0.027)
    units.input(page, "depth", *COLUMNS["depth"], (1, 3.3))
    gap = units.input(page, "casing_gap", "c", Number("mm", at_least=0, at_most=5000), (150, 6))
    return Site(soil, foam, gap)


def _rows(case: Case, page: Page, units: Units) -> list[dict[str, Any]]:
    path = case.user_table()
    if path is None:
        return example_rows(page, units)
    from xlthermo.assignments.heating_network._files import read_segments

    return read_segments(case, units, path)


def _weather(case: Case, units: Units) -> list[Bin]:
    """`weather` names a file, so it is the one setting that has no cell."""
    file = case.book.overrides.take("weather", None).value
    if file is None:
        return example_weather(units)
    from xlthermo.assignments.heating_network._files import read_weather

    return read_weather(case, units, Path(str(file)))


def _segment_losses(
    case: Case,
    page: Page,
    units: Units,
    segments: list[Segment],
    resistances: Span,
    excess: Cell,
    hours: Cell,
    price: Cell,
) -> None:
    page.section("section.losses")
    table = page.table(len(segments), numbered=True, wrap=False)
    table.column("column.segment", "", "", [concat(x.name, "") for x in segments], span=3)

    def result(name: str, unit: str, values: list[Values], digits: int) -> list[Values]:
        """The column of SI `values`. The result is its cells, in SI again."""
        cells: Any = units.column(
            table, f"column.{name}", "", unit, values, digits=digits, name=name, span=2
        )
        case.book.results.update({cell.name: cell for cell in cells})
        case.details.update(cell.name for cell in cells)
        return [units.si(unit, cell) for cell in cells]

    means = result("q", "W/m", [excess / r for r in resistances], 2)
    lengths = [units.si("m", segment.length) for segment in segments]
    yearly = [q * length * hours / _WATTS_IN_MW for q, length in zip(means, lengths, strict=True)]
    result("cost", "$/year", [price * x for x in result("loss", _HEAT, yearly, 1)], 0)


def _compare(
    page: Page,
    units: Units,
    trenches: Trenches,
    per_conductance: Values,
    listed: Cell,
    price: Cell,
    rate: Cell,
) -> Chart:
    """The network rebuilt in each layout and series. 1 W/K loses `per_conductance` MWh a year."""
    book = page.book
    page.section("section.series")
    page.note("about.series")
    table = page.table(len(SERIES), wrap=False)
    numbers = table.column("column.series", "", "", SERIES)
    lines = []
    for layout in LAYOUTS:
        conductances = [np.sum(trenches.lengths / trenches.rebuilt(layout, x)) for x in SERIES]
        yearly = [conductance * per_conductance for conductance in conductances]
        name = f"loss_{layout}"
        losses: Any = units.column(
            table, f"compared.{name}", "", _HEAT, yearly, digits=1, name=name, span=2
        )
        worth = [(listed - units.si(_HEAT, loss)) * price / rate for loss in losses]
        name = f"worth_{layout}"
        worths: Any = table.column(f"compared.{name}", "", "$", worth, digits=0, name=name, span=3)
        book.results.update({cell.name: cell for cell in (*losses, *worths)})
        lines.append(Line(f"sketch.{layout}", numbers, losses))
    says = book.say(
        "says.series", most=lines[0].y[0], least=lines[1].y[-1], unit=units.words(_HEAT)
    )
    x, y = Axis("column.series"), units.axis("column.loss", _HEAT, low=0)
    return Chart("chart.series", x, y, lines, kind="column", says=says)


def _add_study(book: Book, units: Units) -> None:
    """What a lower or a higher supply temperature in mild weather would cost."""
    from xlthermo.studies import Sweep, Vary

    value = {name: cell.value for name, cell in book.inputs.items()}
    step = units.default("K", (5, 10))
    tried = [value["t_supply_least"] + i * step for i in range(-_STUDY_STEPS, _STUDY_STEPS + 1)]
    lowest = max(value["t_return_least"], value["t_inside"])
    valid = tuple(t for t in tried if lowest <= t <= value["t_supply_design"])
    watched = ["loss_year", "cost_year", "t_supply_mean"]
    book.studies.append(Sweep([Vary("t_supply_least", valid)], watched))


ASSIGNMENT = for_engineers(
    "heating-network",
    declare,
    "a list of segments: size, length, layout and series",
    sources=(works.BURIED_PIPES, works.WALLENTEN),
)
