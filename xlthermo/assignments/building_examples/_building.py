"""A building's specific heat characteristic, from its shape."""

from xlthermo.assignments._shapes import draw_block
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Given, Page
from xlthermo.layout.sweeps import Sweep, evenly, marker
from xlthermo.physics import rooms
from xlthermo.physics.shared.buildings import air_temperature, resistance
from xlthermo.physics.shared.quantities import length

_PER_VOLUME, _U = "W/(m³·K)", "W/(m²·K)"


def declare(page: Page, working: Page) -> None:
    book, sketch = page.book, page.sketch(says="says.building", rows=12)

    def figure(name: str, symbol: str, kind: Number, value: float) -> Cell:
        return page.input(name, symbol, kind, Given(value, "origin.figure"))

    width = figure("building_width", "b", length(), 11)
    long = figure("building_length", "l", length(), 30)
    volume = figure("building_volume", "V", Number("m³", above=0), 20_000)
    glazing = figure("glazing", "d", Number("", at_least=0, at_most=1), 0.25)
    r_wall = figure("r_wall", "R_{0}", resistance(), 0.86)
    u_window = figure("u_window", "K_{w}", Number(_U, above=0), 3.5)
    u_plan = page.input("u_plan", "K_{p}", Number(_U, above=0), Given(1.2, "origin.u_plan"))
    t_inside = page.input("t_building", "t_{i}", air_temperature(), 18, label="t_inside")
    t_outside = page.input("t_design", "t_{e}", air_temperature(), -22, label="t_outside")
    specific = Number(_PER_VOLUME, at_least=0)
    air = page.input("characteristic_air", "g_{a}", specific, 0.15)
    gains = page.input("characteristic_gains", "g_{g}", specific, 0.08)
    pipes = page.input("system_factor", "β", Number("", at_least=1, at_most=2), 1.05)

    page.section("section.characteristic")
    plan = page.step("plan_area", "S", "m²", width * long, digits=0)
    height = page.step("building_height", "h", "m", volume / plan, digits=1)
    walls = page.step("wall_area", "F", "m²", 2 * (width + long) * height, digits=0)
    shape = volume, walls, glazing, plan
    own = rooms.building_characteristic(*shape, 1 / r_wall, u_window, u_plan)
    g = page.step("characteristic", "g", _PER_VOLUME, own, digits=3)
    loss = page.step("q_building", "Q", "W", g * volume * (t_inside - t_outside), digits=0)
    heating = page.step(
        "characteristic_heating", "g_{h}", _PER_VOLUME, pipes * (g + air - gains), digits=3
    )
    page.require(heating > 0, "refusal.gains", gains=gains)

    page.section("section.reference")
    page.note("about.reference")
    usual = rooms.building_characteristic(*shape)
    reference = page.step("characteristic_reference", "g_{0}", _PER_VOLUME, usual, digits=3)
    estimate = rooms.building_heat_loss(reference, volume, t_inside, t_outside)
    estimated = page.step("q_estimated", "Q_{0}", "W", estimate, digits=0)
    page.section("results")
    page.results(g, loss, heating, reference, estimated)
    kilowatts = {"q": loss / 1000, "estimate": estimated / 1000}
    book.conclude(
        "concluded.building", g=g, t=t_outside, g0=reference, heating=heating, **kilowatts
    )

    # The height is worked out, and a handout must not draw it.
    drawn = sketch.known(height, long)
    drawn.symbol = height.symbol
    draw_block(sketch, [long, drawn, width], [], (volume, glazing))
    charts = []
    for cell, values, high in (
        (width, evenly(width / 2, 2 * width, 16), None),
        (glazing, evenly(0, 1, 11), 1),
    ):
        sweep = Sweep(working, cell, values, high=high).show(plan, height, walls, g)
        charts.append(sweep.chart(f"chart.{cell.name}", g, more=[marker(cell, g, "")]))
    page.chart(*charts)
