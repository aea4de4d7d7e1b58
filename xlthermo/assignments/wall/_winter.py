"""Winter: the resistance against the requirement, the insulation, the surfaces and the air."""

from dataclasses import dataclass

import numpy as np

from xlthermo.assignments._buildings.dew import dew_point
from xlthermo.assignments._buildings.entries import zero_as_blank
from xlthermo.assignments._buildings.findings import Findings
from xlthermo.assignments.wall._inputs import Inputs
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Given, Page
from xlthermo.physics import air_leakage, building_climate, envelope
from xlthermo.physics.building_climate.months import HEATING_BELOW, heated_part
from xlthermo.physics.building_tables import building_material
from xlthermo.physics.shared.buildings import resistance
from xlthermo.physics.shared.quantities import conductivity
from xlthermo.recording.expr import excel, index, match, where

_R = "m²·K/W"
#: A layer counts as insulation if its conductivity, W/(m·K), is at most this.
_INSULATING = 0.1
_ADDED_INSULATION = "mineral wool slab"


@dataclass(frozen=True)
class Winter:
    """The cells that the other checks build on."""

    r_total: Cell
    inertia: Cell
    t_outside: Cell
    p_inside: Cell
    t_surface: Cell
    t_dew: Cell


def zone(page: Page, given: Inputs, found: Findings) -> Cell:
    """The heating season, and the temperature zone that follows from it."""
    text = page.book.text
    table = given.months
    parts = [heated_part(given.t_months, month, HEATING_BELOW) for month in range(12)]
    days = table.column("column.heated", "z_{m}", "d", [z for z, _ in parts], digits=1, span=2)
    means = [where(z > 0, mean, 0) for z, (_, mean) in zip(days, parts, strict=True)]
    t_runs = table.column("column.t_heated", "t_{z}", "°C", means, digits=zero_as_blank(1), span=2)
    page.section("section.season")
    length = page.step("heating_days", "z", "d", np.sum(days), digits=0)
    mean = where(length > 0, np.sum(days * t_runs) / length, HEATING_BELOW)
    t_mean = page.step("t_heating", "t_{h}", "°C", mean, digits=1, equation="Σ(z_{m}·t_{z})/z")
    total = building_climate.degree_days(building_climate.NORM_INDOORS, t_mean, length)
    degree_days = page.step("heating_degree_days", "DD", "K·d", total, digits=0)
    cell = page.step(
        "zone",
        "N",
        "",
        building_climate.climate_zone(degree_days),
        digits=0,
        equation=text("equation.zone"),
        numbers=False,
    )
    found.results += [degree_days, cell]
    return cell


def resistances(page: Page, given: Inputs, zone: Cell, found: Findings) -> tuple[Cell, Cell]:
    """The wall's resistance and the required one."""
    page.section("section.resistance")
    total = 1 / given.alpha_inside + np.sum(given.layers.r) + 1 / given.alpha_outside
    r_total = page.step("r_total", "R_{0}", _R, total)
    page.guard(r_total.row, [np.sum(given.layers.thickness) > 0])
    u = page.step("u_value", "U", "W/(m²·K)", 1 / r_total, digits=3)
    listed = excel("CHOOSE", lambda i, *items: items[int(i) - 1], zone, *given.r_listed)
    norm = building_climate.required_r_indoors(listed, given.t_inside)
    r_required = page.input("r_required", "R_{n}", resistance(), Given(norm, "origin.r_required"))
    u_required = page.step("u_allowed", "U_{n}", "W/(m²·K)", 1 / r_required, digits=3)
    margin = page.step("r_margin", "ΔR", _R, r_total - r_required, digits=3)
    found.results += [r_total, margin, u, u_required]
    page.book.conclude("concluded.resistance", r=r_total, u=u, zone=zone, norm=r_required)
    fields = {"r": np.round(r_total, 3), "norm": np.round(r_required, 3)}
    found.add("resistance", r_total >= r_required - 1e-9, **fields)
    return r_total, r_required


def insulation(page: Page, given: Inputs, r_total: Cell, r_required: Cell, found: Findings) -> None:
    """The thinnest insulation and its stock size, which follow every edit."""
    text, layers = page.book.text, given.layers
    page.section("section.insulation")
    best = np.max(layers.resistivity)
    guess = where(best >= 1 / _INSULATING, match(best, layers.resistivity), 0)
    rows = Number("", at_least=0, at_most=len(layers.r), whole=True)
    layer = page.input("insulation_layer", "j", rows, Given(guess, "origin.insulation_layer"))
    solid = where(layer == 0, True, index(layers.resistivity, layer) > 0)
    page.require(solid, "refusal.not_insulation", layer=layer)
    usual = building_material(_ADDED_INSULATION, "k")
    own = Given(
        where(layer == 0, usual, 1 / index(layers.resistivity, layer)), "origin.k_insulation"
    )
    k = page.input("k_insulation", "λ_{j}", conductivity(), own)
    k.digits = 3
    r_without = page.step(
        "r_without",
        "R_{w}",
        _R,
        r_total - where(layer == 0, 0, index(layers.r, layer)),
        equation="R_{0} − R_{j}",
    )
    needed = envelope.required_insulation(r_required, r_without, k)
    least = page.step("insulation_min", "δ_{min}", "m", needed, digits=4)
    stock = page.step(
        "insulation_stock",
        "δ_{s}",
        "m",
        envelope.stock_thickness(least, given.stock),
        digits=3,
        equation=text("equation.stock"),
        numbers=False,
    )
    r_stock = page.step("r_stock", "R_{s}", _R, r_without + stock / k)
    _solver(page, least, r_without, r_required, k)
    found.results += [least, stock, r_stock]
    material = index(layers.material, layer)
    # A thickness for another conductivity is not one of the listed material.
    same = abs(k * index(layers.resistivity, layer) - 1) < 1e-9
    replaced = text("verdict.replaced", k=np.round(k, 4), material=material)
    added = text("verdict.added", k=np.round(k, 4))
    fields = {
        "what": where(layer == 0, added, where(same, material, replaced)),
        "least": np.round(1000 * least, 1),
        "stock": np.round(1000 * stock, 1),
    }
    found.add("insulation", r_total >= r_required - 1e-9, **fields)
    found.moot("insulation", least <= 0)
    needed = page.book.say("concluded.insulation", r=r_stock, **fields)
    page.book.conclude(
        where(least > 0, needed, page.book.say("concluded.uninsulated", r=r_without))
    )


def _solver(page: Page, least: Cell, r_without: Cell, r_required: Cell, k: Cell) -> None:
    """The same thickness as Solver's optimum. No result uses it, so a stale one voids nothing."""
    optimum = page.changing("insulation_solver", "δ", "m", least.value, digits=4)
    reached = page.step("r_reached", "R_{δ}", _R, r_without + optimum / k)
    objective = page.step("objective", "Ω", "mm", 1000 * optimum, digits=1)
    page.store_model("min", objective, [optimum], [(reached, ">=", r_required), (optimum, ">=", 0)])
    page.stays_solved(
        0.0, None, [optimum], [(optimum, "=", least), (optimum, ">=", 0), (optimum, "<=", 10)]
    )
    current = abs(optimum - least) < 1e-5
    page.sheet_only.add(page.row)
    page.verdict(current, "status.current", "verdict.stale", name="optimum_check")


def surfaces(page: Page, given: Inputs, r_total: Cell, found: Findings) -> Winter:
    """The inner surface and the corner, against the dew point."""
    text, t_inside, weather = page.book.text, given.t_inside, given.weather
    page.section("section.surfaces")
    inertia = page.step("inertia", "D", "", np.sum(given.layers.inertia), digits=2)
    frosts = (weather[name] for name in ("t_day_98", "t_day_92", "t_five_days"))
    t_outside = page.step(
        "t_outside",
        "t_{e}",
        "°C",
        building_climate.design_t_outside(inertia, *frosts),
        digits=1,
        equation=text("equation.t_outside"),
    )
    page.require(t_outside < t_inside, "refusal.no_winter", t=t_outside)
    five, month = weather["t_five_days"], np.min(given.t_months)
    page.require(five <= month, "refusal.mild_frost", t=five, month=month)
    q = page.step("q_wall", "q", "W/m²", (t_inside - t_outside) / r_total, digits=1)
    plain = envelope.inner_surface_t(t_inside, t_outside, r_total, given.alpha_inside)
    t_surface = page.step("t_surface", "τ_{i}", "°C", plain, digits=2)
    low, high = envelope.CORNER_RANGE
    r_corner = page.step("r_corner", "R_{c}", _R, np.clip(r_total, low, high))
    drop = t_surface - envelope.outer_corner_t(t_inside, t_outside, t_surface, r_corner)
    t_corner = page.step(
        "t_corner",
        "τ_{c}",
        "°C",
        t_surface - drop * np.minimum(r_corner / r_total, 1),
        digits=2,
        equation=page.book.text("equation.t_corner"),
        numbers=t_surface
        - 0.18 * (1 - 0.23 * r_corner) * (t_inside - t_outside) * np.minimum(r_corner / r_total, 1),
    )
    page.note("about.corner")
    p_inside, t_dew = dew_point(page, t_inside, given.humidity)
    found.results += [inertia, t_outside, q, t_surface, t_corner, t_dew]
    temperatures = {"t": t_outside, "surface": t_surface, "corner": t_corner, "dew": t_dew}
    page.book.conclude("concluded.surfaces", q=q, **temperatures)
    dew, colder = np.round(t_dew, 1), t_inside - t_surface
    found.add("surface", t_surface > t_dew, t=np.round(t_surface, 1), dew=dew)
    found.add("comfort", colder <= given.dt_allowed, dt=np.round(colder, 1), norm=given.dt_allowed)
    found.add("corner", t_corner > t_dew, t=np.round(t_corner, 1), dew=dew)
    found.add("inertia", inertia > 4, d=np.round(inertia, 1), t=np.round(t_outside, 1))
    return Winter(r_total, inertia, t_outside, p_inside, t_surface, t_dew)


def air(page: Page, given: Inputs, found: Findings) -> None:
    """The wall's resistance to air against the required one."""
    page.section("section.air")
    weather = given.weather
    pressure = air_leakage.envelope_pressure(
        given.building_height, given.t_inside, weather["t_five_days"], weather["wind_january"]
    )
    dp = page.step(
        "dp_air",
        "Δp",
        "Pa",
        pressure,
        digits=1,
        equation=page.book.text("equation.dp_air"),
    )
    unit = "m²·h·Pa/kg"
    needed = page.step("r_air_required", "R_{an}", unit, dp / given.air_flow_allowed, digits=1)
    r_air = page.step("r_air_total", "R_{a0}", unit, np.sum(given.layers.r_air), digits=1)
    found.results += [r_air, needed]
    page.book.conclude("concluded.air", r=r_air, norm=needed)
    found.add("air", r_air >= needed, r=np.round(r_air, 0), norm=np.round(needed, 0))
