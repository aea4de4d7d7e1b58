"""The heat pump against the same cycle worked out on CoolProp."""

import json
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import minimize_scalar

from tests.support.made import in_ironcalc, made
from xlthermo import studies
from xlthermo.assignments import make
from xlthermo.engine import Engine
from xlthermo.engine.recalc import with_changes
from xlthermo.errors import InputError

pytestmark = pytest.mark.slow

NAMES = ("refrigerant", "t_evaporating", "t_condensing", "superheat", "subcooling", "efficiency")


def by_coolprop(name, t_0, t_c, superheat=5, subcooling=3, efficiency=0.7, p_high=None):
    """For 10 kW of heat. With `p_high` in MPa, it is transcritical."""
    t_0, t_c = t_0 + 273.15, t_c + 273.15
    low = PropsSI("P", "T", t_0, "Q", 1, name)
    high = 1e6 * p_high if p_high else PropsSI("P", "T", t_c, "Q", 0, name)
    suction = ("T", t_0 + superheat) if superheat else ("Q", 1)
    valve = ("T", t_c) if p_high else ("T", t_c - subcooling) if subcooling else ("Q", 0)
    h_1, s_1, rho = (PropsSI(key, "P", low, *suction, name) for key in "HSD")
    h_2 = h_1 + (PropsSI("H", "P", high, "S", s_1, name) - h_1) / efficiency
    h_3 = PropsSI("H", "P", high, *valve, name)
    flow = 1e4 / (h_2 - h_3)
    return {
        "cop_heating": (h_2 - h_3) / (h_2 - h_1),
        "cop_cooling": (h_1 - h_3) / (h_2 - h_1),
        "t_discharge": PropsSI("T", "P", high, "H", h_2, name) - 273.15,
        "mass_flow": 3600 * flow,
        "volume_flow": 3600 * flow / rho,
        "power": flow * (h_2 - h_1) / 1000,
        "cooling_output": flow * (h_1 - h_3) / 1000,
        "p_low": low / 1e6,
        "p_high": high / 1e6,
    }


def best_by_coolprop(t_0, t_c):
    def loss(p):
        return -by_coolprop("CO2", t_0, t_c, p_high=p)["cop_heating"]

    return minimize_scalar(loss, bounds=(7.6, 14), options={"xatol": 1e-7}).x


def assert_agrees(results, expected, rel=1e-6):
    assert {key: results[key] for key in expected} == pytest.approx(expected, rel=rel)


@pytest.mark.parametrize(
    "given",
    [
        ("R290", -5, 45, 5, 3, 0.7),
        ("R134a", 5, 65, 0, 0, 0.8),
        ("R32", -7, 35, 8, 2, 0.65),
        ("R600a", -25, 40, 0, 5, 1),
        ("R717", -10, 30, 1, 0, 0.75),
        ("R744", -35, -5, 10, 2, 0.7),
        ("R1234yf", 0, 50, 10, 5, 0.6),
        ("R1234ze(E)", 30, 90, 12, 10, 0.7),
        ("R410A", 2, 50, 5, 3, 0.7),
    ],
    ids=lambda given: given[0],
)
def test_the_cycle(given):
    workbook = make("heat-pump", inputs=dict(zip(NAMES, given, strict=True)))
    assert_agrees(workbook.results, by_coolprop(*given))
    assert any("wet vapour" in text for text in workbook.warnings) == (given[0] == "R600a")


@pytest.mark.parametrize("t_outlet", [35, 45])
def test_the_best_pressure_of_a_transcritical_cycle(t_outlet):
    results = make("heat-pump", inputs={"refrigerant": "CO2", "t_condensing": t_outlet}).results
    best = best_by_coolprop(-5, t_outlet)
    assert results["p_best"] == results["p_high"] == pytest.approx(best, rel=1e-5)
    assert_agrees(results, by_coolprop("CO2", -5, t_outlet, p_high=results["p_high"]))


def test_a_given_pressure_makes_it_transcritical_below_the_critical_temperature():
    inputs = {"refrigerant": "CO2", "t_condensing": 20, "p_gas_cooler": "100 bar"}
    assert_agrees(make("heat-pump", inputs=inputs).results, by_coolprop("CO2", -5, 20, p_high=10))


def test_a_season_from_the_users_bins(run):
    Path("bins.csv").write_text("Outdoor temperature, °F;Hours\n50;1500\n14;200\n35,6;2000\n")
    status, output, _ = run(
        "make", "heat-pump", "--table", "bins.csv", "--set", "curve_slope=0.5", "--json"
    )
    t, hours = np.array([-10, 2, 10]), np.array([200, 2000, 1500])
    heat = 10 * (16 - t) / 14 * hours
    cops = [by_coolprop("R290", x - 7, 45 - 0.5 * (x - 2))["cop_heating"] for x in t]
    expected = {"heat_season": heat.sum(), "scop": heat.sum() / (heat / cops).sum()}
    assert status == 0
    assert_agrees(json.loads(output)["results"], expected)


def test_a_bin_may_give_its_own_load_and_temperatures(tmp_path):
    table = tmp_path / "bins.csv"
    table.write_text("t,hours,load,t_evaporating,t_condensing\n-5,100,8,0,55\n5,100,,,\n7,9,1,0,99")
    workbook = make("heat-pump", table=table)
    first, second = (by_coolprop("R290", *ts)["cop_heating"] for ts in ((0, 55), (-2, 45)))
    assert_agrees(workbook.results, {"electricity_season": 800 / first + 11e3 / 14 / second + 9})
    assert "counted as electric" in workbook.warnings[0]


def test_us_units_give_the_same_cycle():
    results = make("heat-pump", units="us", inputs={"heat_output": "10 kW"}).results
    expected = by_coolprop("R290", -5, 45)
    expected = {
        "cop_heating": expected["cop_heating"],
        "power": expected["power"],
        "t_discharge": 32 + 1.8 * expected["t_discharge"],
        "mass_flow": expected["mass_flow"] / 0.45359237,
        "p_high": (expected["p_high"] - 0.101325) / 0.00689475729,
    }
    assert_agrees(results, expected)


def test_a_discharge_beyond_the_equation_still_gives_the_cop():
    given = ("R32", -25, 55, 5, 3, 0.6)
    workbook = make("heat-pump", inputs=dict(zip(NAMES, given, strict=True)))
    assert workbook.results["t_discharge"] == "–"
    assert workbook.results["cop_heating"] == pytest.approx(by_coolprop(*given)["cop_heating"])
    assert "harms the oil" in workbook.warnings[0]


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"refrigerant": "R22"}, "unknown refrigerant 'R22'"),
        ({"t_condensing": -10}, "at least 1 K above t_evaporating"),
        ({"refrigerant": "R410A", "t_condensing": 75}, "R410A condenses only up to 71.09 °C"),
        ({"refrigerant": "CO2", "t_evaporating": -60}, "boils from -56.36 to 30.73 °C"),
        ({"p_gas_cooler": 9}, "for CO2 only"),
        ({"subcooling": 55}, "below t_evaporating"),
        ({"efficiency": 70}, "70 % is 0.7"),
        ({"refrigerant": "R32", "t_evaporating": -70}, "compression ends above 161.84 °C"),
        ({"refrigerant": "CO2", "t_condensing": 60, "p_gas_cooler": 7.5}, "all vapour"),
    ],
)
def test_refusals(inputs, cause):
    with pytest.raises(InputError, match=cause):
        make("heat-pump", inputs=inputs)


def test_the_workbook_follows_an_edit_to_transcritical_co2_in_another_engine():
    expected = by_coolprop("CO2", -5, 38, p_high=best_by_coolprop(-5, 38))
    edits = {"refrigerant": "CO2", "t_condensing": 38}
    found = in_ironcalc(made("heat-pump").content, [*expected, "status"], **edits)
    assert_agrees(found, expected, rel=1e-5)
    assert found["status"][0] == "✓"


def test_the_study_is_refreshed_for_another_refrigerant():
    engine = Engine.open(made("heat-pump").content)
    edited = with_changes(engine, {engine.cell("refrigerant"): "ammonia"}).content
    (sweep,) = studies.refresh(edited).results.values()
    case = sweep.as_dict()["cases"][0]
    expected = by_coolprop("ammonia", *case["inputs"].values())["cop_heating"]
    assert list(case["outputs"].values()) == [pytest.approx(expected)]
