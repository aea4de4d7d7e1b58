"""The year: outdoor temperatures through the heating curve, and the water's mean temperatures."""

from typing import NamedTuple

import numpy as np

from xlthermo.assignments._plant.units import Units
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Chart, Line, Page
from xlthermo.physics.machines import heating_curve_limited
from xlthermo.recording.expr import Values

YEAR, LEAP_YEAR = 8760, 8784
T_OUTSIDE = Number("°C", at_least=-70, at_most=60)
BIN_HOURS = Number("h", at_least=0, at_most=LEAP_YEAR)

_WATER = Number("°C", at_least=10, at_most=200)
#: A made-up year of a continental climate: the hours at −22, −18, and so on to 30 °C.
_EXAMPLE_FROM, _EXAMPLE_STEP = -22, 4
_EXAMPLE_HOURS = (10, 50, 150, 330, 640, 1090, 1300, 1060, 1040, 1130, 1020, 610, 260, 70)
_CHART_POINTS = 25


class Bin(NamedTuple):
    """An outdoor temperature, in the units that are shown, and how long it lasts in a year."""

    t_outside: float
    hours: float


class Curve(NamedTuple):
    """The arguments of `heating_curve_limited` after the first."""

    t_outside_design: Cell
    t_supply_design: Cell
    t_return_design: Cell
    t_supply_least: Cell
    t_return_least: Cell
    t_inside: Cell
    exponent: Cell


class Year(NamedTuple):
    """The hours of operation, and the water's mean temperatures over them."""

    hours: Cell
    t_supply: Cell
    t_return: Cell


def example_weather(units: Units) -> list[Bin]:
    return [
        Bin(units.default("°C", _EXAMPLE_FROM + i * _EXAMPLE_STEP), hours)
        for i, hours in enumerate(_EXAMPLE_HOURS)
    ]


def curve_inputs(page: Page, units: Units) -> Curve:
    """The inputs of the heating curve, on `page`."""
    return Curve(
        units.input(page, "t_outside_design", "t_{o}′", T_OUTSIDE, -20),
        units.input(page, "t_supply_design", "t_{1}′", _WATER, (95, 203)),
        units.input(page, "t_return_design", "t_{2}′", _WATER, 55),
        units.input(page, "t_supply_least", "t_{1,min}", _WATER, 70),
        units.input(page, "t_return_least", "t_{2,min}", _WATER, 40),
        units.input(page, "t_inside", "t_{r}", Number("°C", at_least=5, at_most=30), 20),
        units.input(page, "exponent", "n", Number("", at_least=1, at_most=2), 1.3),
    )


def year_of(page: Page, helper: Page, units: Units, curve: Curve, bins: list[Bin]) -> Year:
    """The table of `bins` on `page`, and its means as steps of the working."""
    page.title("page.year")
    page.note("about.year")
    table = page.table(len(bins), numbered=True, wrap=False)
    ts, hours = zip(*bins, strict=True)
    kind = units.kind(T_OUTSIDE)
    outside = table.inputs("t_outside", "t_{o}", kind, ts, span=3, label="column.t_outside")
    lasting = table.inputs("hours", "τ", BIN_HOURS, hours, span=2, label="column.hours")

    helper.section("page.year")
    in_si = helper.table(len(bins), numbered=True)
    waters = [heating_curve_limited(units.si("°C", t), *curve) for t in outside]
    supply = in_si.column("column.t_supply", "t_{1}", "°C", [x[0] for x in waters], guard=True)
    back = in_si.column("column.t_return", "t_{2}", "°C", [x[1] for x in waters])
    units.column(table, "column.t_supply", "t_{1}", "°C", supply, digits=1, span=3)
    units.column(table, "column.t_return", "t_{2}", "°C", back, digits=1, span=3)

    units.working.section("page.year")
    total = units.step("hours_year", "τ_{y}", "h", np.sum(lasting), digits=0, numbers=False)
    units.working.require((total > 0) & (total <= LEAP_YEAR + 0.5), "refusal.hours", hours=total)

    def mean(name: str, symbol: str, values: Values) -> Cell:
        value = np.sum(values * lasting) / total
        return units.step(name, symbol, "°C", value, digits=2, numbers=False)

    return Year(
        total, mean("t_supply_mean", "t_{1,m}", supply), mean("t_return_mean", "t_{2,m}", back)
    )


def curve_chart(helper: Page, units: Units, curve: Curve, year: Year) -> Chart:
    """The curve from a little below its design point to a little above the rooms' temperature."""
    helper.section("chart.curve")
    table = helper.table(_CHART_POINTS)
    first, step = curve.t_outside_design, (curve.t_inside - curve.t_outside_design) / 20
    points = [first + i * step for i in range(-2, _CHART_POINTS - 2)]
    outside = table.column("column.t_outside", "", "°C", points)
    xs = units.column(table, "column.t_outside", "", "°C", outside)
    waters = [heating_curve_limited(t, *curve) for t in outside]
    lines = [
        Line(label, xs, units.column(table, label, "", "°C", [x[i] for x in waters]), colour=1 - i)
        for i, label in enumerate(("column.t_supply", "column.t_return"))
    ]
    says = helper.book.say(
        "says.curve",
        supply=np.round(units.shown("°C", year.t_supply), 1),
        back=np.round(units.shown("°C", year.t_return), 1),
        unit=units.words("°C"),
    )
    x, y = units.axis("column.t_outside", "°C"), units.axis("axis.water", "°C")
    return Chart("chart.curve", x, y, lines, says=says)
