"""The five plant-optimisation labs. Their physics is tested for all variants under physics/."""

import functools

import numpy as np
import pytest

from tests.support import labs
from tests.support.workbooks import close, edited, load, named
from xlthermo.assignments import make, template
from xlthermo.errors import NoSolutionError, OutOfRangeError
from xlthermo.physics.steam_cycles import wet_steam_best_pressure
from xlthermo.recording.evaluate import Evaluator

pytestmark = pytest.mark.slow

CHANGING = {
    "economic-insulation": ["thickness_best"],
    "exchanger-cost": ["d_tube", "d_shell", "velocity", "tubes"],
    "steam-cycle": ["p_best_power", "p_best_efficiency", "p_best_thermal"],
    "gas-turbine": ["ratio_best_efficiency", "ratio_best_work"],
    "load-dispatch": ["load_best"],
}
#: An edit that moves each lab's optimum a little.
EDITS = {
    "economic-insulation": {"price_heat": 92},
    "exchanger-cost": {"price_electricity": 1.0},
    "steam-cycle": {"x_inlet": 0.95},
    "gas-turbine": {"regeneration": 0.71},
    "load-dispatch": {"heat_idle": 0.085},
}


@functools.cache
def example(name):
    return make(name)


def value(workbook, name):
    return workbook._book.names[name].value


@pytest.mark.parametrize(
    ("name", "result", "expected", "tolerance"),
    [
        ("economic-insulation", "thickness_best", 0.0729, 5e-5),
        ("economic-insulation", "profit_best", 2426.05, 5e-3),
        ("economic-insulation", "saving_total", 2426.05 * 1350, 7),
        ("economic-insulation", "error_log_insulation", 0.2916 / np.log(1.2916) - 1, 1e-4),
        ("steam-cycle", "p_best_power", 7.565, 1e-3),
        ("steam-cycle", "power_best", 608.12, 5e-3),
        ("steam-cycle", "p_best_efficiency", 11.335, 1e-3),
        ("steam-cycle", "efficiency_best", 0.29137, 5e-6),
        ("steam-cycle", "p_best_thermal", 16.468, 1e-3),
        ("steam-cycle", "efficiency_thermal_best", 0.40361, 5e-6),
        ("gas-turbine", "ratio_best_efficiency", 4.361, 5e-4),
        ("gas-turbine", "efficiency_best", 0.35235, 5e-6),
        ("gas-turbine", "ratio_best_work", 5.888, 5e-4),
        ("gas-turbine", "work_best", 147.47, 5e-3),
        ("load-dispatch", "load_best", 0.6956, 5e-5),
        ("load-dispatch", "overconsumption_best", 0.01266, 5e-6),
    ],
)
def test_the_examples_give_the_check_values(name, result, expected, tolerance):
    assert example(name).results[result] == pytest.approx(expected, abs=tolerance)


def test_a_variant_takes_each_digit_from_its_half_of_the_table():
    made = make("economic-insulation", "2145")
    assert (made.inputs["k_insulation"], made.inputs["hours"]) == (0.007, 2300)
    expected = labs.insulation_profit(made.results["thickness_best"], made.inputs)
    assert made.results["profit_best"] == pytest.approx(expected)


def test_the_gain_is_relative_to_the_same_cycle_without_regeneration():
    made = example("gas-turbine")
    simple = labs.gas_turbine(4.36136, {**made.inputs, "regeneration": 0})[0]
    assert made.results["regeneration_gain"] == pytest.approx(0.35235 / simple - 1, abs=1e-4)


@pytest.mark.parametrize("variant", ["18", "00", "05", "70", "81"])  # the last four have few tubes
def test_the_exchanger_carries_its_duty_and_the_descent_comes_close(variant):
    made = make("exchanger-cost", variant)
    best = made.results
    expected = labs.exchanger_cost(best["d_tube"], best["d_shell"], best["tubes"], made.inputs)
    assert best["cost_best"] == pytest.approx(expected, rel=1e-3)  # the water table's error
    assert value(made, "duty_share") == pytest.approx(1)
    assert best["cost_best"] * (1 - 1e-9) <= value(made, "cost_descent") < 1.001 * best["cost_best"]
    assert min(value(made, f"evaluations_{name}") for name in ("scipy", "descent")) > 10


@pytest.mark.parametrize(
    ("name", "variant", "inputs", "words"),
    [
        ("economic-insulation", "example", {"thickness_max": "5 cm"}, "upper bound"),
        ("economic-insulation", "example", {"price_heat": 0.001}, "no profit"),
        ("exchanger-cost", "example", {}, "narrowest that holds the bundle"),
        ("exchanger-cost", "example", {"duty": 1e5, "price_electricity": 9}, "one more tube"),
        ("steam-cycle", "example", {}, "No pressure in the range respects the limit"),
        ("steam-cycle", "50", {}, "15 MPa. The optimum lies on the upper bound"),
        ("steam-cycle", "50", {}, "2 kPa is outside its range of 5 to 13 kPa"),
        ("gas-turbine", "example", {"regeneration": 1}, "lower bound"),
        ("gas-turbine", "69", {"regeneration": 0.02}, "a plant without one does better"),
        ("load-dispatch", "example", {"load_mean": 0.875}, "upper bound"),
        ("load-dispatch", "06", {}, "given both as 0.08 and as 0.35"),
        ("load-dispatch", "06", {}, "only at ν = 1.214"),
    ],
)
def test_bounds_and_contradictions_are_said_in_words(name, variant, inputs, words):
    made = make(name, variant, inputs=inputs)
    assert words in " ".join(made.warnings)
    assert value(made, "status")[0] in "✓!"


@pytest.mark.parametrize(
    "inputs",
    [
        {"x_limit": 0.8},
        {"x_limit": 0.7},
        {"p_min": 0.05},
        {"eta_turbine": 0.55, "x_inlet": 0.85, "p_min": 0.1, "x_limit": 0.79},
    ],
)
def test_the_sheet_finds_the_best_dry_enough_point_as_scipy_does(inputs):
    made = make("steam-cycle", inputs=inputs)
    given = made.inputs
    plant = [given[name] for name in ("p_condenser", "x_inlet", "eta_turbine", "eta_pump")]
    p = wet_steam_best_pressure(*plant, "efficiency", given["p_min"], 20, given["x_limit"])
    assert made.results["p_best_allowed"] == pytest.approx(p, rel=1e-3)
    assert made.results["efficiency_allowed"] == pytest.approx(labs.steam_cycle(p, given)[1], 1e-4)


def charted_optima(name, title):
    """The series of the first chart with this title."""
    charts = (chart for page in example(name)._book.pages for _, chart in page.charts)
    lines = next(chart for chart in charts if chart.title == title).lines
    return [[(x.value, y.value) for x, y in zip(s.x, s.y, strict=True)] for s in lines]


def test_the_live_optima_over_the_inlet_dryness_are_within_10_kpa():
    lines = charted_optima("steam-cycle", "chart.optima")
    for goal, line in zip(("power", "efficiency", "thermal"), lines, strict=True):
        for x, p in line:
            assert p == pytest.approx(wet_steam_best_pressure(0.004, x, 0.9, 0.85, goal), abs=0.01)


def test_the_live_optima_over_the_diameter_are_within_a_tenth_of_a_millimetre():
    scan, inputs = np.linspace(0, 0.3, 30_001), example("economic-insulation").inputs
    for d, thickness in charted_optima("economic-insulation", "chart.thickness")[0]:
        best = scan[labs.insulation_profit(scan, {**inputs, "d_inner": d}).argmax()]
        assert thickness == pytest.approx(best, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "inputs", "message"),
    [
        ("economic-insulation", {"k_insulation": 0}, "k_insulation = 0"),
        ("economic-insulation", {"hours": 9000}, "hours = 9000"),
        ("exchanger-cost", {"t_cold_out": 115}, "t_hot_in = 110 must be above t_cold_out = 115"),
        ("exchanger-cost", {"bundle_factor": 10}, "bundle_factor = 10"),
        ("exchanger-cost", {"duty": "1 kW"}, "duty = 1000 W"),
        ("steam-cycle", {"x_inlet": 1.1}, "x_inlet = 1.1"),
        ("steam-cycle", {"p_condenser": 4}, "p_condenser = 4"),
        ("steam-cycle", {"eta_turbine": 90}, "eta_turbine = 90"),
        ("gas-turbine", {"t_turbine": 10}, "t_turbine = 10"),
        ("gas-turbine", {"regeneration": 1.2}, "regeneration = 1.2"),
        ("gas-turbine", {"eta_compressor": 0.2}, "eta_compressor = 0.2"),
        ("load-dispatch", {"load_mean": 0.5}, "load_mean = 0.5"),
        ("load-dispatch", {"heat_idle": 0.98}, "heat_idle = 0.98"),
    ],
)
def test_unphysical_inputs_are_refused_by_name(name, inputs, message):
    with pytest.raises((OutOfRangeError, NoSolutionError), match=message):
        make(name, inputs=inputs)


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_makes_the_optimum_stale(name):
    book, ((edit, number),) = example(name)._book, EDITS[name].items()
    assert Evaluator({book.names[edit]: number})(book.names["optimum_check"]) == "✗"


def test_in_libreoffice_the_results_follow_an_edit(libreoffice):
    fresh = {name: make(name, inputs=edit).results for name, edit in EDITS.items()}
    contents = [
        edited(example(name).to_bytes(), **edit, **{n: fresh[name][n] for n in CHANGING[name]})
        for name, edit in EDITS.items()
    ]
    for expected, book in zip(fresh.values(), libreoffice.recalculate(*contents), strict=True):
        assert named(book, "status").value[0] in "✓!"
        assert {key: named(book, key).value for key in expected} == close(expected)


@pytest.mark.parametrize("name", CHANGING)
def test_solve_finds_a_new_variants_optimum_from_cleared_cells(name, run, tmp_path):
    cleared = dict.fromkeys(CHANGING[name], 0)
    (tmp_path / "in.xlsx").write_bytes(edited(template(name).to_bytes(), variant="40", **cleared))
    assert run("solve", "in.xlsx", "-o", "out.xlsx")[0] == 0
    solved = load((tmp_path / "out.xlsx").read_bytes(), values=True)
    assert named(solved, "status").value[0] in "✓!"
    expected = make(name, "40").results
    assert {key: named(solved, key).value for key in expected} == close(expected, rel=1e-4)


def test_a_result_that_does_not_apply_is_a_dash_in_any_language():
    results = make("steam-cycle", lang="uk").results
    assert {results[f"{name}_allowed"] for name in ("p_best", "efficiency", "power")} == {"–"}
