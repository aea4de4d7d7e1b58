import functools
import math
import re

import ht
import numpy as np
import pytest
import scipy
from CoolProp.CoolProp import PropsSI

from tests.support.made import stored
from xlthermo import assignments, solving
from xlthermo.assignments.framework.case import Request
from xlthermo.assignments.framework.making import Workbook, declare
from xlthermo.engine import Engine
from xlthermo.engine.recalc import with_changes
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.physics import shell_side, tube_banks
from xlthermo.recording.evaluate import Evaluator
from xlthermo.recording.expr import RelationCall
from xlthermo.xlsx import SavedWorkbook

pytestmark = pytest.mark.slow

NAME = "exchanger-types"
approx = pytest.approx
#: Usual overall coefficients, W/(m²·K), by service, model-recalled. Fins count in the area.
USUAL_U = {
    "steam heats water": ((1500, 4000), [1, 14, 17, 19, 20]),
    "steam boils water": ((1500, 4000), [4]),
    "ammonia condenser": ((700, 1400), [6]),
    "oil cooler": ((100, 400), [15, 26]),
    "compressed gas and water": ((150, 600), [2, 3]),
    "two gases": ((10, 40), [5, 7, 11]),
    "plain tubes in a gas": ((30, 100), [8, 12, 16, 18]),
    "finned tubes in air": ((20, 60), [9, 10, 24]),
    "finned tubes in compressed air": ((40, 150), [25]),
    "cast-iron economiser": ((12, 25), [21]),
    "regenerator, on both sectors": ((8, 20), [22]),
    "jets in steam": ((5000, 50000), [13]),
    "contact economiser": ((50, 400), [23]),
}
#: The same from two published tables, in their words.
PRINTED_U = {
    # Engineers Edge, "Overall Heat Transfer Coefficients in Heat Exchangers".
    "feedwater heaters": ((1000, 8500), [19, 20]),
    "ammonia condenser": ((800, 1400), [6]),
    "water-to-oil": ((100, 350), [15, 26]),
    "gas-to-gas": ((10, 40), [5, 7, 11]),
    "water-to-air in finned tubes": ((30, 60), [9]),
    "steam-to-air in finned tubes": ((30, 300), [10]),
    # Engineers Edge, "Overall Heat Transfer Coefficient Table Charts and Equation".
    "steam outside and cooling water inside tubes": ((1500, 4000), [14, 17]),
    "liquid and gas at atmospheric pressure": ((15, 70), [8, 16, 18, 21]),
    "gas at high pressure and liquid": ((200, 400), [3]),
    "spiral, condensing vapor to liquid": ((900, 3500), [1]),
}
every_variant = pytest.mark.parametrize("variant", range(1, 27))


@functools.cache
def case(variant):
    return declare(NAME, Request(str(variant)))


def book(variant):
    return case(variant).book


@functools.cache
def values(variant):
    cells = book(variant).names.items()
    return {name: cell.value for name, cell in cells if cell.role != "check"}


class Unchecked(Evaluator):
    """The sheet's formulas on a grid, parts of which lie outside the correlations."""

    def _compute(self, node):
        return self._value(node.body) if isinstance(node, RelationCall) else super()._compute(node)


@every_variant
def test_u_is_usual_for_the_service(variant):
    tables = (*USUAL_U.values(), *PRINTED_U.values())
    lows, highs = zip(*(usual for usual, variants in tables if variant in variants), strict=True)
    assert max(lows) <= values(variant)["u"] <= min(highs)


@every_variant
def test_no_point_of_a_grid_is_cheaper_and_the_sheet_names_what_holds_it(variant):
    names, v = book(variant).names, values(variant)
    variables = [name for name, cell in names.items() if cell.role == "changing"]
    axes = [np.linspace(v[f"{x}_min"], v[f"{x}_max"], 120) for x in variables]
    on_grid = Unchecked(dict(zip(map(names.get, variables), np.meshgrid(*axes), strict=True)))
    limits = [name for name in book(variant).inputs if name.endswith(("_min", "_max"))]
    allowed, words = True, " ".join(book(variant).warnings())
    for name in limits:
        sign = 1 if name.endswith("_min") else -1
        allowed = allowed & (sign * (on_grid(names[name[:-4]]) - v[name]) >= 0)
        spare = sign * (v[name[:-4]] / v[name] - 1)
        assert spare >= 0
        assert (names[name].label in words) == (spare < 1e-3)
    assert v["cost"] * (1 - 1e-9) <= on_grid(names["cost"])[allowed].min() < v["cost"] * 1.02
    assert len(variables) == 2
    assert len(book(variant).pages[0].model.constraints) == len(limits)
    assert names["status"].value[0] == "✓!"[bool(words)]


def enthalpy_change(variant, side):
    """By CoolProp, kJ/kg; None for the oil and the tower's gas."""
    v = values(variant)
    p, ends = 1e6 * v.get(f"p_{side}", 0.101325), [v.get(f"t_{side}_{x}") for x in ("in", "out")]

    def h(fluid, t=None, x=0):
        state = ("Q", x) if t is None else ("T", t + 273.15)
        return PropsSI("H", "P", p, *state, fluid) / 1000

    if f"latent_{side}" in v:
        fluid = "Ammonia" if variant in (6, 24) else "Water"
        if side == "hot":
            return h(fluid, ends[0], 1) - h(fluid)
        return h(fluid, x=v.get("dryness", 1)) - h(fluid, ends[0])
    if side == "hot" and variant in (15, 23, 26):
        return None
    if side == "hot" and variant in (5, 11, 12, 16, 18, 21, 22):
        p, masses = 1000, {"CO2": 0.13 * 44.01, "Water": 0.11 * 18.015, "Nitrogen": 0.76 * 28.013}
        heat = sum(mass * (h(gas, ends[0]) - h(gas, ends[1])) for gas, mass in masses.items())
        return heat / sum(masses.values())
    fluid = "Water" if f"cp_{side}" in v or f"t_sat_{side}" in v else "Air"
    p = 3e6 if f"cp_{side}" in v else p
    return abs(h(fluid, ends[0]) - h(fluid, ends[1]))


@every_variant
def test_the_balance_closes(variant):
    v = values(variant)
    assert v["u"] * v["area"] * v["dt_mean"] == approx(v["duty"])
    for side in ("hot", "cold"):
        change = enthalpy_change(variant, side) or v[f"dh_{side}"]
        assert 1000 * v[f"mass_flow_{side}"] * change == approx(v["duty"], rel=0.01)
    if "dt_film" in v:
        assert v["alpha_hot"] * v["dt_film"] * v["area"] == approx(v["duty"], rel=0.002)
    assert v["cost"] == approx(0.2 * v["price"] + 0.85 * 7 * v["power"])


@every_variant
def test_the_design_to_build_is_whole_keeps_the_limits_and_costs_little_more(variant):
    v = values(variant)
    built = {name[6:]: v[name] for name in book(variant).results if name.startswith("built_")}
    for name, value in built.items():
        assert v.get(f"{name}_min", -1) - 1e-9 <= value <= v.get(f"{name}_max", math.inf) + 1e-9
        if name in ("d_outer", "d_hole", "gap", "ring", "length", "path", "spacing"):
            assert value * 2000 == approx(round(value * 2000))
    assert 0 <= built["margin"] < 3
    assert 0.999 < built["cost"] / v["cost"] < 1.03
    if "parallel" not in built:
        return
    # The whole tubes carry the stream, and have the area, that the sheet says.
    side = "hot" if "mass_flux_hot" in v else "cold"
    rho = v[f"mass_flux_{side}"] / v[f"velocity_{side}"]
    section = built["parallel"] * math.pi / 4 * (built["d_outer"] - 2 * v["thickness"]) ** 2
    assert rho * built[f"velocity_{side}"] * section == approx(v[f"mass_flow_{side}"])
    tubes, length = built["parallel"] * v.get("passes", 1), built.get("length", built.get("path"))
    bare = tubes * math.pi * built["d_outer"] * length
    assert bare * v.get("area_ratio", 1) == approx(built["area"])
    if "rows" in built:
        assert 0 <= built["rows"] * built["in_a_row"] - tubes < built["in_a_row"]


def test_a_built_heater_is_what_the_sheet_makes_of_its_sizes():
    v, names = values(17), book(17).names
    there = Evaluator({names[x]: v[f"built_{x}"] for x in ("velocity_cold", "d_outer")})
    assert there(names["tubes"]) == approx(v["built_tubes"])
    assert 0 <= v["built_length"] - there(names["length"]) < 0.01
    assert v["built_cost"] == approx(there(names["cost"]), rel=0.002)


@pytest.mark.parametrize("variant", [4, 10])
def test_slow_steam_in_a_tube_condenses_as_chatos_film(variant):
    v = values(variant)
    rho, mu, k = (PropsSI(x, "P", 1e6 * v["p_hot"], "Q", 0, "Water") for x in "DVL")
    inner_area = v["area"] / v.get("area_ratio", 1) * v["d_inner"] / v["d_outer"]
    dt = v["duty"] / inner_area / v["alpha_hot"]
    film = 9.81 * rho**2 * k**3 * 1000 * v["latent_hot"] / (mu * dt * v["d_inner"])
    assert v["alpha_hot"] == approx(0.555 * film**0.25, rel=0.01)
    assert v["alpha_hot"] > 8000


def test_a_heater_from_ht_and_coolprop():
    v = values(17)
    w, d, bore = v["velocity_cold"], v["d_outer"], v["d_outer"] - 0.002
    rho, mu, k, prandtl = (
        PropsSI(x, "T", 365.65, "Q", 0, "Water") for x in ("D", "V", "L", "Prandtl")
    )
    inner = ht.turbulent_Gnielinski(w * bore * rho / mu, prandtl, v["friction_cold"]) * k / bore
    t_sat = PropsSI("T", "P", 25e4, "Q", 0, "Water")
    rho, mu, k = (PropsSI(x, "T", t_sat, "Q", 0, "Water") for x in "DVL")
    wall = ht.Nusselt_laminar(t_sat, t_sat - v["dt_film"], 0, rho, k, mu, 2181e3, d)
    outer = wall * 0.728 / 0.943 / v["column"] ** (1 / 6)
    metal = d * math.log(d / bore) / 210
    assert v["alpha_hot"] == approx(outer, rel=0.003)
    assert v["u"] == approx(
        1 / (1 / outer + 2e-5 + metal + (1e-4 + 1 / inner) * d / bore), rel=0.06
    )


@pytest.mark.parametrize("variant", [15, 26])
def test_an_oil_coolers_steps_are_the_bell_delaware_function(variant):
    v = values(variant)
    shell = v["d_shell"], v["d_outer"], 1.3 * v["d_outer"], v["spacing"], v["baffles"], v["tubes"]
    oil = (v[f"{x}_hot"] for x in ("rho", "cp", "mu", "k"))
    mu_wall = PropsSI("V", "T", v["t_wall"] + 273.15, "P", 1e5, "INCOMP::T66")
    gaps = {x: v[x] for x in ("gap_bundle", "gap_baffle", "gap_tube")}
    expected = shell_side.shell_bell(v["mass_flow_hot"], *shell, *oil, mu_wall=mu_wall, **gaps)
    assert (v["alpha_hot"], v["dp_hot"]) == approx(expected, rel=0.003)


def test_a_finned_bank_holds_its_area_and_passes_its_air():
    v = values(9)
    across, along = 0.042, 0.037
    per_row = v["width"] / across
    fin = 2 * math.pi / 4 * (0.04**2 - 0.02**2) + math.pi * 0.04 * 0.0005
    per_metre = (fin + math.pi * 0.02 * 0.0025) / 0.003
    assert v["rows"] * per_row * v["length"] * per_metre == approx(v["area"])
    gaps = per_row * v["length"] * (across - 0.02 - 0.02 * 0.0005 / 0.003)
    assert gaps * v["velocity_cold"] * v["rho_cold"] == approx(v["mass_flow_cold"])
    fins, air = (0.02, 0.04, 0.0005, 0.003), (v["rho_cold"], v["mu_cold"])
    drop = tube_banks.finned_bank_dp(v["velocity_cold"], *fins, across, along, v["rows"], *air)
    assert v["dp_cold"] == approx(drop)
    exact = ht.fin_efficiency_Kern_Kraus(0.02, 0.0405, 0.0005, 200, v["alpha_cold"])
    assert v["eta_fin"] == approx(exact, rel=0.01)


def test_three_crossings_reach_the_air_heaters_temperatures():
    v = values(5)
    ratio = 140 / 170
    ntu = v["u"] * v["area"] / (v["duty"] / 170)
    one = ht.effectiveness_from_NTU(ntu / 3, ratio, "crossflow, mixed Cmax")
    series = ((1 - one * ratio) / (1 - one)) ** 3
    assert (series - 1) / (series - ratio) == approx(170 / 270)


def test_the_regenerator_reaches_its_temperatures():
    v = values(22)
    least = v["duty"] / 240
    ideal = ht.effectiveness_from_NTU(v["u"] * v["area"] / least, 200 / 240, "counterflow")
    rotor = v["area"] * 0.0003 * 7850 * 480 * 2 / 60 / least
    assert ideal * (1 - 1 / (9 * rotor**1.93)) == approx(240 / 300, rel=2e-4)


def test_the_jets_heat_the_water_as_a_cylinders_series_says():
    v = values(13)
    radius, w = v["d_hole"] / 2, v["velocity_cold"]
    fourier = (1.72e-7 + 5e-4 * w * radius) * v["fall"] / w / radius**2
    roots = scipy.special.jn_zeros(0, 30)
    left = np.sum(4 / roots**2 * np.exp(-(roots**2) * fourier)) ** 4
    # The series' later terms, which the sheet leaves out, add 2 % on each tray.
    assert (v["t_sat_hot"] - 140) * left == approx(v["t_sat_hot"] - 158.3, rel=0.1)


def test_the_towers_area_is_merkels_integral():
    v = values(23)

    def saturated(t):
        p = PropsSI("P", "T", t + 273.15, "Q", 0, "Water")
        return t + 18 / 30 * p / (101325 - p) * (2501 + 1.88 * t)

    leaving, entering = saturated(28), 150 + 0.12 * (2501 + 1.88 * 150)
    change = entering - leaving
    assert v["mass_flow_hot"] * change == approx(1500, rel=1e-3)
    mean, _ = scipy.integrate.quad(
        lambda x: 1 / (leaving + x * change - saturated(10 + 35 * x)), 0, 1
    )
    assert v["area"] == approx(1.5e6 * mean * v["cp_wet"] / (0.7 * v["alpha_hot"]), rel=0.01)


@pytest.mark.parametrize(
    ("variant", "name", "value"), [(17, "price_electricity", 3), (3, "duty", 250000)]
)
def test_an_edit_makes_the_optimum_stale_and_solver_finds_the_new_one(variant, name, value):
    engine = Engine.open(Workbook(case(variant)).to_bytes())
    edited = with_changes(engine, {engine.cell(name): float(value)}).content
    engine = Engine.open(edited)
    if name != "duty":  # which only scales a pack of plates
        assert engine.value("optimum_check") == "✗"
    _, model = solving.saved_model(SavedWorkbook.open(edited), "Calculation")
    solving.solve(solving.EngineSheet(engine), model)
    expected = assignments.make(NAME, variant, inputs={name: value}).results
    assert {key: engine.value(key) for key in expected} == approx(expected, rel=1e-3)
    assert engine.value("optimum_check") == "✓"


def test_a_table_replaces_our_numbers(tmp_path):
    path = tmp_path / "own.csv"
    path.write_text("variant;duty, kW;moisture;film_height\n14;1500;;0,5\n23;900;0,15;\n17;;;1")
    heater, tower = (assignments.make(NAME, variant, table=path) for variant in (14, 23))
    assert (heater.results["duty"], heater.inputs["film_height"]) == (1.5e6, 0.5)
    assert (tower.results["duty"], tower.inputs["moisture"]) == (9e5, 0.15)
    texts = {x for (sheet, *_), x in stored(tower.to_bytes()).items() if sheet == "Calculation"}
    assert {"Given", "Assumed", "Ours, not the course's.", "The course's value"} <= texts
    with pytest.raises(InputError, match="film_height, which variant 17 does not have"):
        assignments.make(NAME, 17, table=path)


def test_a_templates_picker_reaches_the_variants_that_are_alike():
    engine = Engine.open(assignments.template(NAME, 14).to_bytes())
    for variant, mark in ((19, "✓"), (17, "✗")):
        picked = Engine.open(with_changes(engine, {engine.cell("variant"): float(variant)}).content)
        assert (picked.value("variant_check"), picked.value("status")[0]) == (mark, "✗")
        assert picked.value("p_hot") == values(variant)["p_hot"]


@pytest.mark.parametrize(
    ("variant", "inputs", "error", "words"),
    [
        (27, {}, InputError, "from 1 to 26"),
        (17, {"t_cold_out": 130}, InputError, "t_sat_hot = 127.4"),
        (17, {"d_outer_min": 0.04}, InputError, "must be above d_outer_min"),
        (17, {"length_max": 1}, NoSolutionError, "length_max"),
        (6, {"p_hot": 9}, InputError, "p_hot = 9 MPa is out of range"),
        (12, {"t_cold_in": 200}, InputError, "must be above t_sat_cold"),
        (11, {"passes": 1, "t_cold_out": 800, "t_hot_out": 200}, InputError, "more passes"),
        (9, {"d_fin": 0.05}, InputError, "overlap"),
        (15, {"passes": 3}, InputError, "even"),
        (13, {"trays": 9}, InputError, "fewer trays"),
        (23, {"t_cold_out": 70}, InputError, "wet bulb"),
    ],
)
def test_what_cannot_be_built_is_refused_with_its_cause(variant, inputs, error, words):
    with pytest.raises(error, match=re.escape(words)):
        assignments.make(NAME, variant, inputs=inputs)
