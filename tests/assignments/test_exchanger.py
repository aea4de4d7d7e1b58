import functools

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from tests.support.gases import flue_gas
from tests.support.workbooks import cells, close, edited, load, named
from xlthermo import data
from xlthermo.assignments import make, template
from xlthermo.errors import InputError

pytestmark = pytest.mark.slow

PAIRS = [row["variant"] for row in data.load("exchangers/pairs").rows]
COOLPROP = {"Water": "Water", "Air": "Air", "Thermal oil": "INCOMP::T66"}
made = functools.cache(functools.partial(make, "exchanger"))


def properties(fluid, t, p):
    """Density, heat capacity, viscosity, conductivity and enthalpy, in SI units."""
    if fluid == "Flue gas":
        gas = {key: value[0] for key, value in flue_gas(t, 0.13, 0.11, 0).items()}
        return gas["rho"] * p / 0.101325, 1e3 * gas["cp"], gas["mu"], gas["k"], 1e3 * gas["h"]
    return [PropsSI(key, "T", t + 273.15, "P", 1e6 * p, COOLPROP[fluid]) for key in "DCVLH"]


def sized_with_coolprop_and_ht(x):
    """The hot flow, k, the area and the cold side's pressure drop per section."""
    n, d, shell, length, z = (
        x[k] for k in ("tubes", "d_outer", "d_shell", "section_length", "fins")
    )
    bore, height, thick = d - 2 * x["wall_thickness"], x["fin_height"], x["fin_thickness"]
    fin, bare = z * (2 * height + thick), np.pi * d - z * thick
    free = np.pi / 4 * (shell**2 - n * d**2) - n * z * height * thick
    inside, outside = ("hot", "cold") if x["in_tubes"] == "Hot fluid" else ("cold", "hot")
    passage = {
        inside: (n * np.pi / 4 * bore**2, bore),
        outside: (free, 4 * free / (np.pi * shell + n * (fin + bare))),
    }
    steam, p_hot = x["hot_fluid"] == "Condensing steam", 1e6 * x["p_hot"]
    ends = [x[f"t_{side}_{end}"] for side in ("hot", "cold") for end in ("in", "out")]
    mean, dt = {"hot": np.mean(ends[:2]), "cold": np.mean(ends[2:])}, ht.LMTD(*ends)

    def at(side, t):
        return properties(x[f"{side}_fluid"], t, x[f"p_{side}"])

    duty = x["mass_flow_cold"] * (at("cold", ends[3])[4] - at("cold", ends[2])[4])
    if steam:
        heat = np.diff(PropsSI("H", "P", p_hot, "Q", [0, 1], "Water"))[0]
    else:
        heat = at("hot", ends[0])[4] - at("hot", ends[1])[4]
    flow = {"hot": duty / heat, "cold": x["mass_flow_cold"]}

    def film(side, t_wall):
        if steam and side == "hot":
            rho, _, mu, k, _ = properties("Water", (mean[side] + t_wall) / 2, x["p_hot"])
            plate = ht.Nusselt_laminar(mean[side], t_wall, 0, rho, k, mu, heat, L=d)
            return plate * 0.728 / 0.943 * n ** (-1 / 12), None
        (rho, cp, mu, k, _), (area, diameter) = at(side, mean[side]), passage[side]
        re, pr = flow[side] / area * diameter / mu, cp * mu / k
        nu = ht.turbulent_Gnielinski(re, pr, (1.82 * np.log10(re) - 1.64) ** -2)
        if rho > 100:
            _, cp, mu, k_wall, _ = at(side, t_wall)
            nu *= (pr / (cp * mu / k_wall)) ** 0.11
        friction = fluids.friction_factor(re, x["roughness"] / diameter)
        drop = (friction * length / diameter + 2.5) * (flow[side] / area) ** 2 / (2 * rho)
        return nu * (1 + (diameter / length) ** (2 / 3)) * k / diameter, drop

    walls = dict.fromkeys(mean, np.mean(ends))
    for _ in range(8):
        alpha = {side: film(side, walls[side])[0] for side in mean}
        fouled = {side: 1 / (1 / alpha[side] + x[f"r_fouling_{side}"]) for side in mean}
        reach = height * np.sqrt(2 * fouled[outside] / (x["k_wall"] * thick))
        surface = {inside: np.pi * bore, outside: bare + fin * np.tanh(reach) / reach}
        resistance = sum(1 / (fouled[side] * surface[side]) for side in mean)
        per_metre = dt / (resistance + ht.R_cylinder(bore, d, x["k_wall"], 1))
        for side, sign in (("hot", -1), ("cold", 1)):
            walls[side] = mean[side] + sign * per_metre / (alpha[side] * surface[side])
    u = per_metre / (np.pi * d * dt)
    return flow["hot"], u, duty / (u * dt), film("cold", walls["cold"])[1]


@pytest.mark.parametrize("pair", PAIRS)
def test_sizing_against_coolprop_and_ht(pair):
    workbook = made(pair)
    r = workbook.results
    found = r["mass_flow_hot"], r["u"], r["area_required"], r["dp_cold"] / r["sections"]
    assert found == pytest.approx(sized_with_coolprop_and_ht(workbook.inputs), rel=0.01)
    assert 0 <= r["area_installed"] - r["area_required"] < r["area_installed"] / r["sections"]
    assert r["rating_duty"] > r["duty"]
    assert not workbook.warnings


@pytest.mark.parametrize(
    ("pair", "inputs"),
    [
        ("steam-water", {}),
        ("flue-gas-air", {"arrangement": "parallel"}),
        ("oil-water", {"mass_flow_hot": 4}),
        ("example", {"t_cold_in": 0, "u_known": 2000}),
    ],
)
def test_rating_the_required_area_gives_back_the_design(pair, inputs):
    sized = make("exchanger", pair, inputs=inputs)
    rated = make("exchanger", pair, inputs=inputs | {"rating_area": sized.results["area_required"]})
    design = sized.inputs | sized.results
    for name in ("duty", "u", "t_hot_out", "t_cold_out"):
        assert rated.results[f"rating_{name}"] == pytest.approx(design[name], rel=1e-3)


def test_equal_capacity_rates_give_parallel_lines():
    ends = {"t_hot_in": 100, "t_hot_out": 60, "t_cold_in": 30, "t_cold_out": 70}
    workbook = make("exchanger", inputs=ends | {"u_known": 1000})
    assert workbook.results["area_required"] == pytest.approx(workbook.results["duty"] / 30_000)
    x, _, _, hot, _, cold, *_ = profile(workbook).T
    assert (hot, cold) == (pytest.approx(100 - 40 * x), pytest.approx(70 - 40 * x))


def profile(workbook):
    rows = load(workbook.to_bytes(), values=True)["Profiles"].iter_rows(min_col=2, values_only=True)
    return np.array([row[:10] for row in rows if isinstance(row[0], int | float)][:21], float)


def test_the_profile_obeys_the_local_balance():
    workbook = made("water-water")
    _, area, share, hot, _, cold, _, hot_wall, _, cold_wall = profile(workbook).T
    difference = (hot - cold)[1:] / 2 + (hot - cold)[:-1] / 2
    passed = workbook.results["u"] * np.diff(area) * difference
    assert passed == pytest.approx(workbook.results["duty"] * np.diff(share), rel=1e-3)
    assert [hot[0], hot[-1], cold[-1], cold[0]] == pytest.approx([130, 75, 70, 95])
    assert np.all((hot > hot_wall) & (hot_wall > cold_wall) & (cold_wall > cold))


def test_an_edited_sheet_follows_and_marks_what_is_wrong(libreoffice):
    example = made("example").to_bytes()
    changes = {"hot_fluid": "Flue gas", "p_hot": 0.9, "t_hot_in": 300, "share_h2o": 0.2, "fins": 0}
    changes |= {"arrangement": "Parallel flow", "t_hot_out": 150, "rating_area": 20}
    gas, steam, *spoilt = libreoffice.recalculate(
        edited(example, **changes),
        edited(template("exchanger", lang="ru").to_bytes(), variant="steam-air"),
        edited(example, t_cold_out=95),
        edited(example, hot_fluid="Condensing steam"),
    )
    for book, expected in ((gas, make("exchanger", inputs=changes)), (steam, made("steam-air"))):
        assert {name: named(book, name).value for name in expected.results} == close(
            expected.results
        )
        assert named(book, "status").value[0] in "✓!"
        assert not [value for value in cells(book).values() if str(value).startswith("#")]
    assert [named(book, "status").value[0] for book in spoilt] == ["✗", "✗"]


@pytest.mark.parametrize("pair", ["steam-water", "flue-gas-air"])
def test_the_tables_are_as_good_as_the_addin(pair):
    assert make("exchanger", pair, addin=True).results == close(made(pair).results, rel=1e-3)


@pytest.mark.parametrize(
    ("pair", "inputs", "words"),
    [
        ("oil-water", {"t_cold_out": 22}, "Re is below 4000"),
        ("flue-gas-water", {"t_cold_in": 10, "t_cold_out": 16}, "dew point"),
        ("flue-gas-water", {"t_hot_in": 900}, "radiates"),
        ("steam-water", {"p_cold": 0.3}, "may boil"),
        ("air-air", {"mass_flow_cold": 3}, "the drop exceeds"),
    ],
)
def test_warnings(pair, inputs, words):
    assert any(words in text for text in make("exchanger", pair, inputs=inputs).warnings)


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"t_cold_out": 95}, "temperatures cross"),
        ({"arrangement": "parallel"}, "in parallel flow"),
        ({"mass_flow_hot": 1}, "t_hot_out = -"),
        ({"mass_flow_hot": 8, "t_hot_out": 50}, "not both"),
        ({"t_hot_in": 170}, "boils at 158.8"),
        ({"t_cold_in": -5}, "from 0 to 255"),
        ({"hot_fluid": "steam", "t_hot_in": 120}, "set its pressure p_hot"),
        ({"hot_fluid": "steam", "mass_flow_hot": 1}, "cannot be set for steam"),
        ({"hot_fluid": "steam", "in_tubes": "hot"}, "outside the tubes"),
        ({"hot_fluid": "air", "p_hot": 2}, "at most 1 MPa"),
        ({"tubes": 100}, "do not fit"),
        ({"rating_t_hot_in": 5}, "must be above rating_t_cold_in"),
    ],
)
def test_refusals(inputs, cause):
    with pytest.raises(InputError, match=cause):
        make("exchanger", inputs=inputs)


def test_a_report_quotes_no_pressure_drop_of_the_steam():
    sheet = load(make("exchanger", "steam-water", report=True).to_bytes(), values=True)[
        "Conclusions"
    ]
    (drops,) = (x for (x,) in sheet.iter_rows(None, None, 2, 2, True) if x and "pressure drop" in x)
    assert drops.endswith("Pa on the cold side; the steam's is neglected.")
