"""The insulation that earns most on a heating main in the open air."""

import numpy as np

from xlthermo.assignments.framework.case import Assignment, Case
from xlthermo.core.arguments import Number
from xlthermo.layout import Book, Cell, Chart, Given, Page, Sketch, optima
from xlthermo.layout.notation import as_number
from xlthermo.layout.numerals import joined
from xlthermo.layout.sketch import EARTH, HOT
from xlthermo.layout.sweeps import Family, Steps, Sweep, evenly, study_page
from xlthermo.physics import insulation_economics as physics
from xlthermo.physics.buried_pipes import pipe_layer_r
from xlthermo.physics.shared import works
from xlthermo.physics.shared.plants import CAPITAL_RATE, HOURS
from xlthermo.physics.shared.quantities import conductivity, length
from xlthermo.physics.tubes import mikheev_nu
from xlthermo.recording.expr import where

_FILM, _MONEY, _PERCENT = "W/(m²·K)", "UAH/(m·year)", "0.00%"
_NOTATION = {
    "d_outer": ("D_{2}", "m"),
    "r_wall": ("R_{w}", "m·K/W"),
    "q_bare": ("q_{0}", "W/m", 1),
    "q_insulated": ("q", "W/m", 2),
    "q_saved": ("p", "W/m", 1),
    "share_saved": ("ε_{k}", "", 4),
    "income": ("I", _MONEY, 2),
    "capital": ("K", "UAH/m", 2),
    "upkeep": ("U", _MONEY, 2),
    "profit_best": ("E", _MONEY, 2),
    "saving_total": ("E_{L}", "UAH/year", 0),
    "error_log_wall": ("Δ_{w}", "", _PERCENT),
    "error_log_insulation": ("Δ_{i}", "", _PERCENT),
    "q_thin": ("q′", "W/m", 2),
    "error_loss": ("Δ_{q}", "", _PERCENT),
    "thickness_thin": ("δ′", "m", 4),
    "reynolds_water": ("Re_{1}", "", 0),
    "alpha_water": ("α_{1}", _FILM, 0),
    "share_inner_film": ("φ", "", _PERCENT),
    "reynolds_air": ("Re_{2}", "", 0),
    "nusselt_air": ("Nu_{2}", ""),
    "alpha_wind": ("α_{2}′", _FILM, 1),
}
_PRANDTL_AIR = 0.71
_FACTORS = (0.5, 0.75, 1, 1.5, 2)
#: The conductivities of the course's figure 2.2, and that of still air, W/(m·K).
_CONDUCTIVITIES, _STILL_AIR = (0.005, 0.025, 0.045, 0.065, 0.085), 0.024


def declare(case: Case) -> None:
    page = case.front_page()
    book, text, cells = case.book, case.book.text, case.book.names
    sketch = page.sketch(rows=12)
    _inputs(case, page)
    k, alpha, dt, hours = (cells[n] for n in ("k_insulation", "alpha", "dt", "hours"))
    prices = [cells[f"price_{name}"] for name in ("heat", "insulation", "installation", "upkeep")]
    bore, wall, rate = cells["d_inner"], cells["thickness_wall"], cells["capital_rate"]

    page.section("calculation")
    step = Steps(page, _NOTATION)
    d = step("d_outer", bore + 2 * wall)
    r_wall = step("r_wall", pipe_layer_r(bore, wall, cells["k_wall"]))
    bare = step("q_bare", physics.pipe_loss_in_air(d, 0, k, alpha, dt, r_wall))
    page.show_as(bare, dt / (r_wall + 1 / (np.pi * alpha * d)))
    found = physics.economic_thickness(
        d,
        k,
        alpha,
        dt,
        hours,
        prices[0],
        prices[1],
        prices[3],
        rate,
        r_wall,
        cells["thickness_max"],
    )
    thickness = page.changing("thickness_best", "δ", "m", book.value(found), digits=4)
    loss = step("q_insulated", physics.pipe_loss_in_air(d, thickness, k, alpha, dt, r_wall))
    saved = step("q_saved", bare - loss)
    step("share_saved", saved / bare)
    physics.yearly_profit(
        d, thickness, saved, hours, prices[0], prices[1], prices[2], prices[3], rate, step
    )
    profit = step["profit_best"]
    total = step("saving_total", profit * cells["length"])

    curve_page = study_page(book, "profit")
    # Even steps in ln δ follow the steep start, and make the peak nearly a parabola.
    shares = np.geomspace(1 / 300, 1, 40).round(12).tolist()
    sweep = Sweep(curve_page, thickness, [0, *(cells["thickness_max"] * s for s in shares)])
    sweep.show(loss, saved, step["income"], step["capital"], step["upkeep"], profit)
    best = optima.Optimum(thickness, 0, cells["thickness_max"], profit, rivals=sweep[profit])
    optima.store(page, best)

    page.section("section.thin")
    _thin_wall(step, thickness)
    page.section("results")
    page.results(thickness, profit, loss, saved, total)
    page.results(step["error_log_insulation"], step["error_loss"])
    best.verdict(page)
    money = {"profit": np.round(profit, 2), "total": np.round(total, 0), "length": cells["length"]}
    advice = where(best.on_high, "", text("verdict.round_up"))
    page.verdict(profit > 0, text("verdict.pays", advice=advice, **money), "verdict.loses")
    page.note(where(k < _STILL_AIR, text("verdict.vacuum"), text("verdict.ordinary")))

    curve_page.section("section.near")
    reach = np.minimum(np.maximum(2 * thickness, 0.002), cells["thickness_max"])
    near = Sweep(curve_page, thickness, evenly(thickness / 2, reach, 16)).show(loss, profit)
    thinner, thicker = (
        book.say("says.near", at=near[thickness][i], less=profit - near[profit][i]) for i in (0, -1)
    )
    both = joined(where(best.on_low, "", thinner), where(best.on_high, "", thicker))
    page.chart(
        best.chart("chart.profit", sweep),
        best.chart("chart.near", near).saying(both),
        rows=16,
    )
    _draw(sketch, cells)
    page.chart(_studies(book, sweep, step), rows=17)
    _film_coefficients(book)
    _about_the_model(page)
    _conclude(book, step, thickness)


def _conclude(book: Book, step: Steps, thickness: Cell) -> None:
    text, profit, error = book.text, step["profit_best"], step["error_loss"]
    money = {"profit": profit, "total": step["saving_total"], "length": book.names["length"]}
    best = book.say("concluded.best", mm=np.round(1000 * thickness, 1), **money)
    book.conclude(where(profit > 0, best, text("concluded.loses")))
    losses = {"bare": step["q_bare"], "loss": step["q_insulated"]}
    saving = book.say("concluded.loss", share=np.round(100 * step["share_saved"], 1), **losses)
    book.conclude(where(thickness > 0, saving, book.say("concluded.bare", **losses)))
    book.conclude(
        "concluded.thin",
        how=where(error < 0, text("concluded.under"), text("concluded.over")),
        error=np.round(100 * abs(error), 1),
        mm=np.round(1000 * step["thickness_thin"], 1),
    )


def _about_the_model(page: Page) -> None:
    """The lab's written tasks 1, 3, 4 and 10. Each quotes a result, so a handout leaves it out."""
    cells = page.book.names
    numbers = {name: cells[name] for name in ("thickness_best", "q_insulated", "profit_best")}
    film = np.round(100 * cells["share_inner_film"], 2)
    page.section("section.model")
    for task in ("parameters", "objective", "likeness", "kind"):
        page.note(page.book.say(f"model.{task}", film=film, **numbers))


def _draw(sketch: Sketch, cells: dict[str, Cell]) -> None:
    """The pipe in cross-section, to scale."""
    bore, thickness = cells["d_inner"], cells["thickness_best"]
    steel = sketch.keep(bore / 2 + cells["thickness_wall"])
    outer = sketch.keep(steel + sketch.known(thickness, bore / 4))
    x, y, size = sketch.width / 2, sketch.height / 2, sketch.height / 2 - 8
    sketch.fit((-outer, -outer), (outer, outer), (x - size, y - size, x + size, y + size))
    sketch.circle((0, 0), bore / 2, style="thin")
    sketch.circle((0, 0), steel)
    sketch.circle((0, 0), outer, colour=EARTH)
    sketch.dimension((-bore / 2, 0), (bore / 2, 0), bore)
    wall = sketch.on_paper((-0.7 * steel, -0.7 * steel))
    layer = sketch.on_paper((-0.35 * (steel + outer), 0.35 * (steel + outer)))
    sketch.unfit()
    corners = (x - size - 20, y - 50), (x - size - 20, y + 50)
    sketch.lines([wall, corners[0]], [layer, corners[1]])
    sketch.label(
        corners[0], cells["d_outer"], cells["thickness_wall"], cells["k_wall"], side="left"
    )
    sketch.label(corners[1], thickness, cells["k_insulation"], side="left")
    sketch.arrow((x + size, y), (x + size + 50, y), colour=HOT)
    sketch.label((x + size + 25, y + 2), cells["q_insulated"])
    sketch.label((x + size, y - 40), cells["alpha"], cells["dt"], side="right")


def _inputs(case: Case, page: Page) -> None:
    pipe = case.row("economic_insulation/pipe", title="table.previous_digit")
    prices = case.row("economic_insulation/prices", title="table.last_digit")
    page.section("inputs")
    page.input("d_inner", "D_{1}", length(), pipe["d_inner"])
    page.input("thickness_wall", "δ_{w}", Number("m", at_least=0), pipe["thickness_wall"])
    page.input("k_wall", "λ_{w}", conductivity(), 48)
    page.input("k_insulation", "λ", conductivity(), pipe["k_insulation"])
    page.input("alpha", "α_{2}", Number(_FILM, above=0), pipe["alpha"])
    page.input("dt", "Δt", Number("K", above=0), pipe["dt"])
    page.input("hours", "τ", HOURS, prices["hours"])
    for name, symbol, kind in (
        ("price_heat", "C_{h}", Number("UAH/GJ", above=0)),
        ("price_insulation", "C_{i}", Number("UAH/m³", above=0)),
        ("price_installation", "C_{m}", Number("UAH/m", at_least=0)),
        ("price_upkeep", "C_{u}", Number("UAH/(m²·h)", at_least=0)),
    ):
        page.input(name, symbol, kind, prices[name])
    page.input("capital_rate", "E_{n}", CAPITAL_RATE, Given(0.15, "origin.course"))
    page.input("length", "L", length(), Given(1350, "origin.course"))
    page.input("thickness_max", "δ_{max}", Number("m", at_least=0.005, at_most=2), 0.3)


def _thin_wall(step: Steps, thickness: Cell) -> None:
    """What the course's ln(1 + 2δ/D) ≈ 2δ/D costs, and the optimum in closed form that it buys."""
    cells = thickness.sheet.book.names
    bore, wall, k, alpha = (
        cells[n] for n in ("d_inner", "thickness_wall", "k_insulation", "alpha")
    )
    for name, layer, under in (("wall", wall, bore), ("insulation", thickness, step["d_outer"])):
        error = 2 * layer / bore / np.log(1 + 2 * layer / under) - 1
        step(f"error_log_{name}", where(layer > 1e-9, error, 0))
    drive = np.pi * bore * cells["dt"]
    thin = step("q_thin", drive / (1 / alpha + wall / cells["k_wall"] + thickness / k))
    step("error_loss", thin / step["q_insulated"] - 1)
    worth = physics.GJ_PER_WH * cells["price_heat"] * cells["hours"]
    material = cells["capital_rate"] * cells["price_insulation"] * np.pi * bore
    marginal = material + cells["price_upkeep"] * cells["hours"]
    step("thickness_thin", np.maximum(np.sqrt(worth * drive * k / marginal) - k / alpha, 0))


def _studies(book: Book, sweep: Sweep, step: Steps) -> Chart:
    """How the profit and the optimum follow the other inputs. Returns the chart of thin layers."""
    charts, points = study_page(book, "influences", printed=True), study_page(book, "families")
    profits = []
    for name in ("d_inner", "hours", "price_heat", "k_insulation", "alpha"):
        cell = book.names[name]
        values = [cell * factor for factor in _FACTORS]
        if name == "hours":
            values = [np.minimum(value, 8760) for value in values]
        points.section(name)
        family = Family(points, sweep, step["profit_best"], cell, values, "max")
        charts.section(name)
        # The first millimetres earn so steeply that they would flatten the rest of the curves.
        thinnest = min(map(book.value, family.peaks[0])) / 4
        start = max(sum(book.value(x) < thinnest for x in sweep[sweep.cell]) - 1, 0)
        charts.chart(family.chart("chart.profit", start=start), family.trend("chart.thickness"))
        if name in ("d_inner", "hours"):
            profits.append(family.trend("chart.best_profit", of_optimum=True))
    charts.section("chart.best_profit")
    charts.chart(*profits)
    points.section("share_saved")
    thin = Sweep(points, sweep.cell, [0, *np.geomspace(2e-4, 0.05, 20).round(5).tolist()])
    thin.show(step["q_insulated"], step["share_saved"])
    points.row += 1
    shares = Family(points, thin, step["share_saved"], book.names["k_insulation"], _CONDUCTIVITIES)
    best, worst = (np.round(100 * shares.curves[i][-1], 1) for i in (0, -1))
    return shares.chart("chart.share", book.say("says.share", best=best, worst=worst), high=1)


def _film_coefficients(book: Book) -> None:
    """Estimates of both film coefficients. They show why only the outer one counts."""
    page, cells = book.page("page.films"), book.names
    page.title("heading.films")
    page.note("about.films")
    page.section("inputs")
    water, air = "origin.water", "origin.air"
    w_water = page.input("velocity_water", "w_{1}", Number("m/s", above=0), 1.5)
    nu_water = page.input(
        "viscosity_water", "ν_{1}", Number("m²/s", above=0), Given(3.26e-7, water)
    )
    k_water = page.input("k_water", "λ_{1}", conductivity(), Given(0.673, water))
    pr_water = page.input("prandtl_water", "Pr_{1}", Number("", at_least=0.6), Given(1.96, water))
    w_air = page.input("velocity_wind", "w_{2}", Number("m/s", above=0), 3)
    nu_air = page.input("viscosity_air", "ν_{2}", Number("m²/s", above=0), Given(1.33e-5, air))
    k_air = page.input("k_air", "λ_{2}", conductivity(), Given(0.0244, air))
    page.section("calculation")
    step, bore, d = Steps(page, _NOTATION), cells["d_inner"], cells["d_outer"]
    inside = step("reynolds_water", np.clip(w_water * bore / nu_water, 1e4, 5e6))
    alpha = step("alpha_water", mikheev_nu(inside, pr_water) * k_water / bore)
    step("share_inner_film", cells["q_bare"] / (np.pi * bore * alpha * cells["dt"]))
    across = step("reynolds_air", w_air * d / nu_air)
    nusselt = step("nusselt_air", physics.cross_flow_nusselt(across, _PRANDTL_AIR))
    page.show_as(nusselt, physics.cross_flow_nusselt(across, as_number(_PRANDTL_AIR)))
    step("alpha_wind", nusselt * k_air / d)


ASSIGNMENT = Assignment(
    "economic-insulation", declare, shared_labels=("_plant_optimisation",), sources=(works.PLANTS,)
)
