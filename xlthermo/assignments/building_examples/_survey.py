"""The resistance of a standing wall: from heat-flux meters, and from a thermogram."""

from typing import Any, NamedTuple

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Cell, Chart, Given, Line, Page, Verbatim
from xlthermo.layout.canvas import Area
from xlthermo.physics.envelope import parallel_r
from xlthermo.physics.shared.buildings import ALPHA_INSIDE, air_temperature, film, resistance
from xlthermo.physics.wall_surveys import measured_r_flux, measured_r_surface
from xlthermo.recording.expr import Span, Values, match

_R = "m²·K/W"
#: Simulated for a panel, its joints and a lintel: the area, the flux, and both surfaces.
_ZONES = ((8.4, 11.5, 18.7, -9.5), (1.2, 15.8, 18.2, -9.3), (0.6, 25, 17.1, -8.9))
#: Simulated for the same wall: a row of points for each of its equal patches, from the top down.
_THERMOGRAM = (
    (18.1, 18.6, 17.2, 17.1, 18.5, 18.7),
    (18.2, 18.7, 18.6, 18.6, 18.7, 18.7),
    (18.3, 18.7, 18.7, 18.8, 18.7, 18.7),
    (18.2, 18.6, 18.7, 18.7, 18.6, 18.6),
)
#: The error of a surface's temperature whose effect is shown, K.
_MISREAD = 0.1
#: How far the two methods may differ before the readings are in doubt, %.
_AGREEMENT = 15


class _Air(NamedTuple):
    inside: Cell
    outside: Cell
    alpha: Cell

    def r(self, t_surface: Values) -> Values:
        return measured_r_surface(self.inside, self.outside, t_surface, self.alpha)


def declare(page: Page, working: Page) -> None:
    book = page.book
    air = _Air(
        page.input("t_survey_inside", "t_{i}", air_temperature(), Given(20, "origin.simulated")),
        page.input("t_survey_outside", "t_{e}", air_temperature(), Given(-10, "origin.simulated")),
        page.input("alpha_survey", "α_{i}", film(), ALPHA_INSIDE, label="alpha_inside"),
    )
    required = page.input("r_required", "R_{n}", resistance(), Given(2.2, "origin.r_required"))
    zones, by_flux, by_surface = _zones(page, air)
    thermogram, pooled = _thermogram(page, air)
    page.section("results")
    page.results(by_flux, by_surface, thermogram, pooled)
    good, bad = (book.say(f"verdict.survey_{x}", r=by_flux, norm=required) for x in ("good", "bad"))
    page.verdict(by_flux >= required, good, bad, name="survey_check")
    apart = 100 * abs(by_surface / by_flux - 1)
    gap = np.round(apart, 1)
    good, bad = (book.say(f"verdict.methods_{x}", gap=gap) for x in ("good", "bad"))
    page.verdict(apart <= _AGREEMENT, good, bad, name="methods_check")
    found = {"flux": by_flux, "surface": by_surface, "thermogram": thermogram}
    book.conclude("concluded.survey", norm=required, **found)

    numbers = working.table(len(_ZONES)).column(
        "column.zone_number", "", "", range(1, len(_ZONES) + 1)
    )
    lines = [Line(label, numbers, column) for label, column in zones.items()]
    measured = zones["column.by_flux"]
    least = np.min(measured)
    says = book.say("says.zones", i=match(least, measured), least=least, r=by_flux)
    axes = Axis("column.zone_number"), Axis("column.r", _R, low=0)
    page.chart(Chart("chart.zones", *axes, lines, kind="column", says=says))


def _zones(page: Page, air: _Air) -> tuple[dict[str, Span], Cell, Cell]:
    """Each zone's resistance by both methods, and the wall's by each."""
    page.section("section.zones")
    table = page.table(len(_ZONES), numbered=True, wrap=False)
    given = list(zip(*_ZONES, strict=True))
    areas = table.inputs("zone_area", "F", Number("m²", above=0), given[0], label="column.area")
    fluxes = table.inputs("zone_flux", "q", Number("W/m²", above=0), given[1])
    inner = table.inputs("zone_t_inner", "τ_{i}", air_temperature(), given[2])
    outer = table.inputs("zone_t_outer", "τ_{e}", air_temperature(), given[3])

    def column(name: str, symbol: str, values: list[Values], span: int = 2) -> Span:
        label = f"column.{name}"
        return table.column(
            label, symbol, _R, values, digits=3, span=span, name=f"zone_{name}", guard=True
        )

    layers = column("layers", "R_{k}", list(map(measured_r_flux, inner, outer, fluxes)), 3)
    by_flux = column("by_flux", "R", [measured_r_flux(air.inside, air.outside, q) for q in fluxes])
    by_surface = column("by_surface", "R′", list(map(air.r, inner)))
    page.note("about.worked", row=1)
    page.worked(layers[0], "R_{k} = (τ_{i} − τ_{e})/q")
    page.worked(by_flux[0], "R = (t_{i} − t_{e})/q")
    page.worked(by_surface[0], "R′ = (t_{i} − t_{e})/(α_{i}·(t_{i} − τ_{i}))")
    return (
        {"column.by_flux": by_flux, "column.by_surface": by_surface},
        page.step("r_measured", "R_{0}", _R, parallel_r(areas, by_flux)),
        page.step("r_measured_surface", "R′_{0}", _R, parallel_r(areas, by_surface)),
    )


def _thermogram(page: Page, air: _Air) -> tuple[Cell, Cell]:
    """The course's mean of the patches' resistances, and that of all the points at once."""
    page.section("section.thermogram")
    page.note("about.thermogram")
    table, text = page.table(len(_THERMOGRAM), numbered=True, wrap=False), page.book.text
    columns = [
        table.inputs(f"t_point_{j}", f"τ_{{{j}}}", air_temperature(), values, label=Verbatim())
        for j, values in enumerate(zip(*_THERMOGRAM, strict=True), 1)
    ]
    rows: list[Any] = [Span(row) for row in zip(*columns, strict=True)]
    for point in (point for row in rows for point in row):
        between = (air.inside - point) * (point - air.outside) > 0
        if not page.book.value(between):
            page.require(between, "refusal.point", name=point.name, t=point)
        page.guard(point.row, [between])
    first, last = rows[0][0], rows[-1][-1]
    page.colour_maps.append(Area(first.row, first.column, last.row, last.column))
    means = table.column("column.t_mean", "τ_{m}", "°C", map(np.mean, rows), digits=2, span=3)
    values = map(air.r, means)
    patches = table.column(
        "column.r", "R", _R, values, digits=3, span=2, name="patch_r", guard=True
    )
    page.note("about.worked", row=1)
    page.worked(means[0], "τ_{m} = Σ(τ)/N", np.sum(rows[0]) / len(columns))
    page.worked(patches[0], "R = (t_{i} − t_{e})/(α_{i}·(t_{i} − τ_{m}))")
    course = page.step("r_thermogram", "R_{T}", _R, np.sum(patches) / table.rows)
    mean = page.step("t_thermogram", "τ_{T}", "°C", np.sum(means) / table.rows, digits=2)
    pooled = page.step("r_thermogram_pooled", "R′_{T}", _R, air.r(mean))
    error = 100 * _MISREAD / abs(air.inside - mean)
    label = text("thermogram_error", dt=str(_MISREAD).replace(".", text("maths.point")))
    page.step("thermogram_error", "ε", "%", error, digits=1, label=label)
    return course, pooled
