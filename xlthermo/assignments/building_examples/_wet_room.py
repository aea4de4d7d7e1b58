"""A bathhouse's wall, on which water may condense: the resistance that holds its surface."""

from xlthermo.assignments._buildings.dew import dew_point
from xlthermo.assignments._shapes import FOOT, draw_flow, draw_layers
from xlthermo.core.arguments import Number
from xlthermo.layout import Axis, Chart, Line, Page, Sketch
from xlthermo.layout.sketch import COLD, HOT
from xlthermo.layout.sweeps import Sweep, evenly, marker
from xlthermo.physics.shared.buildings import ALPHA_INSIDE, HUMIDITY, air_temperature, film
from xlthermo.physics.surface_films import room_convection_alpha
from xlthermo.physics.vapour import (
    heat_of_deposit,
    surface_condensation,
    vapour_psat,
    vapour_transfer,
    wet_wall_r,
)
from xlthermo.physics.wall_surveys import measured_r_surface
from xlthermo.recording.expr import where

_R, _FLUX = "m²·K/W", "W/m²"
#: Up to this the air's dew point is within the range of SURFACE_CONDENSATION at any humidity.
_WARMEST = 50


def declare(page: Page, working: Page) -> None:
    book, text, sketch = page.book, page.book.text, page.sketch(says="says.wet_room", rows=10)
    warm = Number("°C", at_least=5, at_most=_WARMEST)
    t_inside = page.input("t_wet_room", "t_{i}", warm, 30, label="t_inside")
    humidity = page.input("humidity", "φ_{i}", HUMIDITY, 0.9)
    t_outside = page.input("t_wet_outside", "t_{e}", air_temperature(), -22, label="t_outside")
    t_surface = page.input("t_wet_surface", "τ_{i}", air_temperature(), 25)
    between = (t_outside < t_surface) & (t_surface < t_inside)
    page.require(between, "refusal.surface", t=t_surface, low=t_outside, high=t_inside)
    alpha = page.input("alpha_wet", "α_{i}", film(), ALPHA_INSIDE, label="alpha_inside")

    page.section("section.condensate")
    pressure, t_dew = dew_point(page, t_inside, humidity)
    equation = text("equation.saturation", t=t_surface.symbol)
    wall = page.step(
        "p_surface", "E_{τ}", "Pa", vapour_psat(t_surface), digits=0, equation=equation
    )
    g, latent = surface_condensation(t_inside, humidity, t_surface)
    wet = pressure > wall
    free = room_convection_alpha(t_inside, t_surface)
    convection = page.step("alpha_convection", "α_{0}", "W/(m²·K)", free, digits=2)
    beta = page.step(
        "vapour_transfer",
        "β",
        "mg/(m²·h·Pa)",
        3600 * 1e6 * vapour_transfer(convection, t_inside),
        digits=2,
        equation=text("equation.vapour_transfer"),
    )
    numbers = where(wet, beta * (pressure - wall) / 1e6, 0)
    water = page.step("condensate", "g", "kg/(m²·h)", g, digits=4, numbers=numbers)
    heat = page.step(
        "heat_of_deposit", "r", "kJ/kg", heat_of_deposit(t_inside, t_surface), digits=0
    )
    q_wet = page.step(
        "q_condensation", "q_{c}", _FLUX, latent, digits=1, numbers=water * heat / 3.6
    )

    page.section("section.wet_wall")
    rise = page.step("dt_condensation", "Δt_{c}", "K", q_wet / alpha, digits=2)
    r = page.step(
        "r_wet",
        "R_{0c}",
        _R,
        wet_wall_r(t_inside, t_outside, t_surface, q_wet, alpha),
        numbers=(t_inside + rise - t_outside) / (alpha * (t_inside + rise - t_surface)),
    )
    r_dry = page.step(
        "r_dry", "R_{0}", _R, measured_r_surface(t_inside, t_outside, t_surface, alpha)
    )
    q = page.step("q_wet_wall", "q", _FLUX, (t_inside + rise - t_outside) / r, digits=1)
    q_dry = page.step("q_sensible", "q_{a}", _FLUX, q - q_wet, digits=1)
    page.section("results")
    page.results(t_dew, water, q_wet, r, q, q_dry)
    fields = {"t": t_surface, "dew": t_dew, "r": r}
    condenses = book.say("concluded.wet_room", g=water, latent=q_wet, q=q, dry=r_dry, **fields)
    book.conclude(where(wet, condenses, book.say("concluded.dry_room", **fields)))

    _draw(sketch, (t_inside, humidity, alpha), t_outside, t_surface, r)
    sweep = Sweep(working, humidity, evenly(0.4, 1, 31)).show(q_wet, r)
    lines = [Line("r_wet", sweep[humidity], sweep[r]), marker(humidity, r, "line.given")]
    axes = Axis("axis.humidity", high=1), Axis("column.r", _R, low=0)
    onset = wall / vapour_psat(t_inside)
    says = book.say("says.humidity", onset=onset, dry=r_dry, least=sweep[r][-1])
    page.chart(Chart("chart.wet_room", *axes, lines, says=says))


def _draw(
    sketch: Sketch, room: tuple[object, ...], outside: object, surface: object, r: object
) -> None:
    top = sketch.height - 20
    face, _ = draw_layers(sketch, [1.0], [(r,)], ["δ"], top)
    draw_flow(sketch, "q")
    sketch.label((face, top), surface)
    sketch.label((66, top), *room, side="center")
    sketch.label((sketch.width - 66, top), outside, side="center")
    for y, symbol, colour in ((top - 16, "q_{c}", COLD), (top - 32, "q_{a}", HOT)):
        sketch.arrow((face - 45, y), (face - 6, y), colour=colour)
        sketch.label((face - 45, y), symbol, side="left")
    for y in range(FOOT + 4, int(top), 10):
        sketch.label((face - 3, y), "•", side="center")
