"""The datasheet of a shell-and-tube or a plate exchanger: picked from stock, or rated."""

from typing import Any

import numpy as np

from xlthermo.assignments._plant import for_engineers
from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.exchanger_design import _figures, _modes, _plates, _shell_stock
from xlthermo.assignments.exchanger_design._exchanger import Exchanger, Geometry, Need
from xlthermo.assignments.exchanger_design._modes import Outcome
from xlthermo.assignments.exchanger_design._plates import PlatePack
from xlthermo.assignments.exchanger_design._service import Streams
from xlthermo.assignments.exchanger_design._shells import ShellAndTube
from xlthermo.assignments.exchanger_design._steps import Working, notation
from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Choice, Number
from xlthermo.errors import InputError
from xlthermo.layout import Book, Page
from xlthermo.physics.shared import works
from xlthermo.recording.evaluate import all_of

_TYPE = Choice(
    "",
    ("shell-and-tube", "plate"),
    {
        **dict.fromkeys(("shell", "shell and tube", "shell_and_tube"), "shell-and-tube"),
        "plates": "plate",
    },
)
_MODE = Choice("", ("sizing", "rating"), {"size": "sizing", "design": "sizing", "rate": "rating"})
_US_UNITS = {
    "kg/s": "lb/h",
    "kPa": "psi",
    "m/s": "ft/s",
    "m²": "ft²",
    "kg/m³": "lb/ft³",
    "kJ/(kg·K)": "Btu/(lb·°F)",
    "W/(m·K)": "Btu/(h·ft·°F)",
    "W/(m²·K)": "Btu/(h·ft²·°F)",
    "m²·K/W": "h·ft²·°F/Btu",
}
#: The steps that are results, besides the exchanger's dimensions, if the workbook has them.
_BALANCE = ("duty", "t_hot_in", "flow_hot", "t_hot_out", "flow_cold", "t_cold_out")
_PERFORMANCE = ("area", "area_required", "margin", "effectiveness", "u", "u_clean")
_DROPS = ("dp_hot", "dp_cold", "price")
#: The density of a gas is taken as constant, which holds if it loses up to this of its pressure.
_GAS_LOSES = 0.1


def declare(case: Case) -> None:
    book, page = case.book, case.front_page("page.design")
    kind, rating = _asked_for(book)
    plates = kind is PlatePack
    page.note(f"task.{'plate' if plates else 'shell'}_{'rating' if rating else 'sizing'}")
    datasheet, units = book.page("page.datasheet"), Units(case, _US_UNITS)
    helper = book.page("page.data", helper=True)
    helper.title("page.data")
    step = Working(units)

    streams = Streams(page, units, plates=plates, rating=rating)
    if not rating:
        share = Number("", at_least=0, at_most=2, hint="10 % is 0.1")
        margin = units.input(page, "margin_min", "[m]", share, 0.1, share=True)
    page.section("section.exchanger")
    exchanger = kind(case, page, units, streams)
    units.working.section("section.exchanger" if rating else "section.balance")
    streams.tabulate(helper, units.working, step)
    if rating:
        if case.user_table():
            raise InputError("--table is the stock to pick from, and rating picks nothing")
        found = _modes.rate(exchanger, helper, step, exchanger.given(page))
    else:
        found = _modes.size(exchanger, helper, step, margin, lambda x: _pick(exchanger, step, x))
    rated, cells = found.rated, step.cells
    step("u_clean", 1 / (1 / rated.u - cells["r_fouling"]))
    for name in ("dp_hot", "dp_cold"):
        step(name, rated.streams[name])

    page.section("results")
    names = (*_BALANCE, *exchanger.SHOWN, *_PERFORMANCE, *_DROPS)
    units.results(page, *(cells[name] for name in names if name in cells))
    _judge(page, exchanger, step, found)
    _datasheet(datasheet, helper, exchanger, found)
    results = book.results
    told = {name: results[name] for name in ("area", "u", "dp_hot", "dp_cold")}
    words = {"m2": units.words("m²"), "u_unit": units.words("W/(m²·K)"), "kpa": units.words("kPa")}
    book.conclude("concluded.exchanger", **told, **words)
    if rating:
        book.conclude("concluded.rating", duty=results["duty"], unit=units.words("kW"))
    else:
        spare = np.round(100 * results["margin"], 1)
        book.conclude("concluded.sizing", price=results["price"], margin=spare)
    book.studies.append(_study(book, rating=rating))


def _asked_for(book: Book) -> tuple[type[ShellAndTube | PlatePack], bool]:
    """The type, and whether it is to be rated. Both follow from the dimensions that are set."""
    overrides = book.overrides
    usual = "plate" if "plates" in overrides else "shell-and-tube"
    is_plate = _TYPE.accept("type", overrides.take("type", usual).value) == "plate"
    kind = PlatePack if is_plate else ShellAndTube
    given = [name for name in (*kind.DIMENSIONS, "tubes") if name in overrides]
    size = next(iter(kind.DIMENSIONS))
    mode = overrides.take("mode", "rating" if size in given else "sizing").value
    rating = _MODE.accept("mode", mode) == "rating"
    if given and not rating:
        raise InputError(
            f"sizing finds {given[0]}, so it cannot be set: to rate an exchanger, "
            f"set mode=rating and its {', '.join(kind.DIMENSIONS)}"
        )
    return kind, rating


def _pick(exchanger: Exchanger, step: Working, need: Need) -> Geometry:
    """The stock has a page, and its search a helper page."""
    book = exchanger.case.book
    page, helper = book.page("page.stock"), book.page("page.search", helper=True)
    page.title("page.stock")
    page.note("about.stock")
    helper.title("page.search")
    helper.note("about.search")
    if isinstance(exchanger, PlatePack):
        return _plates.pick(exchanger, page, helper, step, need)
    assert isinstance(exchanger, ShellAndTube)
    return _shell_stock.pick(exchanger, page, helper, step, need)


def _judge(page: Page, exchanger: Exchanger, step: Working, found: Outcome) -> None:
    cells, both = step.cells, (exchanger.streams.hot, exchanger.streams.cold)
    drops = [(stream, cells[f"dp_{stream.side}"]) for stream in both]
    page.verdict(all_of([dp <= x.dp_max + 1e-9 for x, dp in drops]), "good.dp", "bad.dp")
    page.verdict(found.rated.in_range, "good.range", "bad.range")
    exchanger.judge(page, cells)
    walls = [x.holds_at(found.service.t_wall) for x in both if not x.vapour]
    page.verdict(all_of(walls), "good.wall", "bad.wall")
    small = [(x, dp <= 1000 * _GAS_LOSES * x.p) for x, dp in drops]
    page.verdict(
        all_of([ok if x.vapour else ok | ~x.is_gas for x, ok in small]), "good.gas", "bad.gas"
    )


def _datasheet(page: Page, helper: Page, exchanger: Exchanger, found: Outcome) -> None:
    """The two streams side by side, the exchanger, its scheme and the charts."""
    book, units, terms = page.book, exchanger.units, found.terms
    hot, cold = exchanger.streams.hot, exchanger.streams.cold
    page.title("page.datasheet")
    rows: list[tuple[Any, str, Any, list[Any]]] = [
        (book.text("fluid"), "", None, [hot.shown_name, cold.shown_name]),
        (book.text("p_hot_us" if units.us else "p_hot"), "MPa", 3, [hot.p, cold.p]),
    ]
    values = {
        "flow": [terms["flow_hot"], terms["flow_cold"]],
        "t_in": [hot.t_in, cold.t_in],
        "t_out": [terms["t_hot_out"], terms["t_cold_out"]],
    }
    for name in ("rho", "cp", "mu", "k"):
        of_hot = "–" if hot.vapour and name in ("cp", "k") else getattr(found.service.hot, name)
        values[name] = [of_hot, getattr(found.service.cold, name)]
    for name in ("velocity", "reynolds", "alpha", "dp"):
        values[name] = [found.rated.streams[f"{name}_{x.side}"] for x in (hot, cold)]
    for name, pair in values.items():
        shown = notation(book.text, name)
        rows.append((shown.label, shown.unit, shown.digits or "auto", pair))
    rows.append((book.text("quantity.dp_max"), "kPa", 2, [hot.dp_max, cold.dp_max]))
    rows.append((book.text("quantity.fouling"), "m²·K/W", 6, [hot.fouling, cold.fouling]))

    table = page.table(len(rows), numbered=True, wrap=False)
    table.column("heading.quantity", "", "", [row[0] for row in rows], span=4)
    for i, stream in enumerate((hot, cold)):
        shown_values = [
            pair[i] if isinstance(pair[i], str) else units.shown(unit, pair[i])
            for _, unit, _, pair in rows
        ]
        column: Any = table.column(f"section.{stream.side}", "", "", shown_values, span=3 - i)
        for cell, (_, _, digits, _) in zip(column, rows, strict=True):
            cell.digits = digits
    table.column("heading.unit", "", "", [book.text.unit(units.name(x[1])) for x in rows], span=2)

    page.section("section.exchanger")
    names = ("duty", *exchanger.SHOWN, "area", "u", "margin")
    cells = [book.names[name] for name in names if name in book.names]
    table = page.table(len(cells), numbered=True, wrap=False)
    table.column("heading.quantity", "", "", [cell.label for cell in cells], span=7)
    echoes: Any = table.column("heading.value", "", "", cells, span=2)
    for echo, cell in zip(echoes, cells, strict=True):
        echo.digits = cell.digits
    table.column("heading.unit", "", "", [book.text.unit(cell.unit) for cell in cells], span=2)

    exchanger.draw(page.sketch(rows=12))
    ends = hot.t_in, terms["t_hot_out"], cold.t_in, terms["t_cold_out"]
    page.chart(
        _figures.temperatures(helper, units, ends),
        _figures.resistances(helper, found.rated.u, found.rated.resistances),
    )


def _study(book: Book, *, rating: bool) -> object:
    """What a pressure drop is worth when sizing, and what the cold flow does when rating."""
    from xlthermo.studies import Sweep  # slow to import

    def around(name: str, first: float, last: float, step: float) -> str:
        """The values of an input, as shares of its own."""
        value = float(f"{book.names[name].value:.3g}")
        return f"{name}={first * value:g} to {last * value:g} step {step * value:g}"

    if rating:
        return Sweep([around("flow_cold", 0.5, 1.5, 0.25)], ["duty", "t_cold_out", "dp_cold"])
    return Sweep([around(f"dp_max_{side}", 0.2, 1.4, 0.4) for side in ("hot", "cold")], ["price"])


ASSIGNMENT = for_engineers(
    "exchanger-design",
    declare,
    table="the stock: d_shell and price_shell; or for plates plate_width, plate_length, d_port, "
    "plates_most, price_frame and price_plate",
    sources=(works.TABOREK, works.GNIELINSKI, works.MARTIN, works.KERN, works.TEMA),
)
