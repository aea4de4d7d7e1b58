"""The steam system, against its equations solved all at once by SciPy with CoolProp's water."""

import functools
import itertools

import pytest
from scipy.optimize import fsolve

from tests.support.made import in_ironcalc, made
from xlthermo import assignments, studies
from xlthermo.errors import InputError

pytestmark = pytest.mark.slow


def make(table=None, units="si", **inputs):
    return assignments.make("steam-system", inputs=inputs, table=table, units=units)


@functools.cache
def water(wanted, p, name, value):
    """IAPWS-95, in MPa, °C and kJ."""
    from CoolProp.CoolProp import PropsSI

    value = {"T": value + 273.15, "Q": value}.get(name, 1000 * value)
    return PropsSI(wanted, "P", 1e6 * p, name, value, "Water") / (1 if wanted == "T" else 1000)


def expanded(p_in, h_in, p_out, efficiency):
    return h_in - efficiency * (h_in - water("H", p_out, "S", water("S", p_in, "H", h_in)))


def residuals(given, levels, x):
    """Each unit's balances of mass and energy; what must not be negative; and the results."""
    unknowns = iter(x)
    raised, heating, makeup, vent = itertools.islice(unknowns, 4)
    p, p_da, p_cond = given["p_hp"], given["p_deaerator"], given["p_condenser"] / 1000
    state = ("Q", 1) if given["steam_kind"] == "saturated" else ("T", given["t_steam"])
    h = h_boiler = water("H", p, *state)
    h_feed, h_vapour = (water("H", p_da, "Q", dryness) for dryness in (0, 1))
    condensing, through = given["turbine_condensing"], given.get("turbine_hp_lp", 0)
    work = condensing * (h - expanded(p, h, p_cond, given["efficiency_condensing"]))
    left = raised - given["demand_hp"] - condensing - through
    hot = given.get("flash_condensate", 0) * given["return_hp"] * given["demand_hp"]
    back = sum(given[f"return_{level}"] * given[f"demand_{level}"] for level in levels)
    feed, equations, slacks = raised * (1 + given["blowdown"]), [], [vent]
    for upper, lower in itertools.pairwise(levels):
        way, p_low = f"{upper}_{lower}", given[f"p_{lower}"]
        spray, flash, h_low = itertools.islice(unknowns, 3)
        turbine = min(left, given[f"turbine_{way}_max"])
        slacks.append(left - given[f"turbine_{way}_min"])
        h_out = expanded(p, h, p_low, given[f"efficiency_{way}"])
        t_set = water("T", p_low, "Q", 1) - 273.15 + given[f"superheat_{lower}"]
        h_set, letdown = min(water("H", p_low, "T", t_set), h), left - turbine
        liquid, vapour = (water("H", p_low, "Q", dryness) for dryness in (0, 1))
        streams = [(turbine, h_out), (letdown + spray, h_set), (flash, vapour)]
        if through and lower == "lp":
            h_through = expanded(given["p_hp"], h_boiler, p_low, given["efficiency_hp_lp"])
            streams.append((through, h_through))
            work += through * (h_boiler - h_through)
        equations += [
            letdown * h + spray * h_feed - (letdown + spray) * h_set,
            hot * water("H", p, "Q", 0) - flash * vapour - (hot - flash) * liquid,
            sum(flow * (h_in - h_low) for flow, h_in in streams),
        ]
        work, feed, back = work + turbine * (h - h_out), feed + spray, back - flash
        left = sum(flow for flow, _ in streams) - given[f"demand_{lower}"]
        hot += given["flash_condensate"] * given[f"return_{lower}"] * given[f"demand_{lower}"]
        p, h, hot = p_low, h_low, hot - flash
    h_drum, blown = water("H", given["p_hp"], "Q", 0), given["blowdown"] * raised
    flash = given["flash_blowdown"] * blown * (h_drum - h_feed) / (h_vapour - h_feed)
    streams = [
        (heating, h),
        (makeup, water("H", p_da, "T", given["t_makeup"])),
        (back, water("H", p_da, "T", given["t_condensate"])),
        (condensing, water("H", p_cond, "Q", 0)),
        (flash - given["vent_share"] * feed, h_vapour),
        (-feed, h_feed),
    ]
    equations += [sum(m for m, _ in streams), sum(m * h for m, h in streams), left - heating - vent]
    fuel = (raised * (h_boiler - h_feed) + blown * (h_drum - h_feed)) / given["efficiency_boiler"]
    power = given["efficiency_generator"] * work / 3600
    cost = fuel / 1000 * given["price_fuel"] + makeup * given["price_water"]
    results = {"steam_boiler": raised, "steam_deaerator": heating, "makeup": makeup, "vent": vent}
    results |= {"fuel_heat": fuel / 3.6, "power": power}
    results[f"t_{levels[-1]}"] = water("T", p, "H", h) - 273.15
    return equations, slacks, results | {"cost_hour": cost - 1000 * power * given["price_power"]}


def solved(given, levels):
    """Either nothing is vented or a turbine is at its least flow: each is tried in turn."""
    flows = [x for key, x in given.items() if key.startswith(("demand", "turbine"))]
    start = [sum(flows) + 1, 5, 30, 0]
    start += [1, 1, 2850] * (len(levels) - 1)
    for tight in reversed(range(len(levels))):

        def system(x, tight=tight):
            equations, slacks, _ = residuals(given, levels, x)
            return [*equations, slacks[tight]]

        try:
            x, _, status, _ = fsolve(system, start, xtol=1e-10, full_output=True)
        except ValueError:  # the wrong condition led to negative flows, and to no state of water
            continue
        _, slacks, results = residuals(given, levels, x)
        if status == 1 and min(slacks) > -1e-6:
            return results
    raise AssertionError("no balance")


def assert_agrees(workbook):
    given = workbook.inputs
    levels = [level for level in ("hp", "mp", "lp") if f"p_{level}" in given]
    expected = solved(given, levels)
    assert {key: workbook.results[key] for key in expected} == pytest.approx(
        expected, rel=2e-3, abs=0.01
    )
    for level in levels:
        more = solved(given | {f"demand_{level}": given[f"demand_{level}"] + 0.01}, levels)
        marginal = (more["cost_hour"] - expected["cost_hour"]) / 0.01
        assert workbook.results[f"marginal_cost_{level}"] == pytest.approx(marginal, abs=0.02)


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"turbine_hp_mp_max": 90, "flash_condensate": 0.5, "demand_lp": 50},
        {"turbine_mp_lp_min": 30, "demand_lp": 10},
        {"turbine_hp_mp_min": 40, "demand_mp": 2, "demand_lp": 10, "superheat_lp": 300},
        {"headers": 2, "p_hp": 8, "t_steam": 500, "flash_blowdown": 0},
        {"headers": 1, "p_hp": 1, "steam_kind": "saturated", "turbine_condensing": 0},
    ],
)
def test_flows_and_marginal_costs_agree_with_the_simultaneous_equations(inputs):
    assert_agrees(make(**inputs))


def test_steam_that_would_be_vented_costs_no_fuel():
    workbook = make(turbine_hp_lp=60, return_lp=0)
    assert workbook.results["marginal_cost_lp"] == pytest.approx(0, abs=1e-4)
    assert any("vents" in warning for warning in workbook.warnings)


def test_the_balance_stays_solved_in_another_engine():
    edits = {"demand_lp": 8, "turbine_mp_lp_min": 25, "p_mp": 1.6, "price_power": 0.2}
    expected = make(**edits).results
    found = in_ironcalc(made("steam-system").content, [*expected, "status"], **edits)
    assert found.pop("status")[0] == "!"
    assert found == pytest.approx(expected, rel=1e-6, abs=1e-5)


def test_the_study_is_ready_to_refresh():
    cases = studies.refresh(made("steam-system").content).results["Sweep"].as_dict()["cases"]
    assert [case["status"] for case in cases] == ["ok"] * 9
    expected = make(demand_lp=60).results["marginal_cost_lp"]
    assert next(iter(cases[-1]["outputs"].values())) == pytest.approx(expected, rel=1e-6)


def test_a_list_of_consumers_gives_the_headers_in_either_units(tmp_path):
    (table := tmp_path / "users.csv").write_text(
        "Name;Pressure, barg;Steam flow, kg/h;Condensate return, %\n"
        "Dryer;12;3000;90\nStripper;2,5;1500;0\nTracing;2,5;500;80\n",
        encoding="utf-8",
    )
    si = make(table)
    given = [si.inputs[key] for key in ("p_hp", "p_lp", "demand_lp", "return_lp")]
    assert given == pytest.approx([1.301325, 0.351325, 2, 0.2])
    assert si.results["power"] == 0
    assert_agrees(si)
    same = {"p_deaerator": "0.12 MPa", "t_makeup": "15 °C", "superheat_lp": 36}
    us = make(table, "us", **same).results
    assert us["steam_boiler"] == pytest.approx(2.204623 * si.results["steam_boiler"], rel=1e-5)


def test_a_workbooks_own_headers_can_be_read_back(tmp_path):
    content, inputs, _ = made("steam-system", "template")
    (tmp_path / "plant.xlsx").write_bytes(content)
    read = make(tmp_path / "plant.xlsx").inputs
    keys = [f"{x}_{level}" for x in ("p", "demand", "return") for level in ("hp", "mp", "lp")]
    assert [read[key] for key in keys] == pytest.approx([inputs[key] for key in keys])


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"p_mp": 5}, "p_mp must be below p_hp"),
        ({"t_steam": 200}, "boiling point"),
        ({"turbine_mp_lp_min": 50}, "at most turbine_mp_lp_max"),
        ({"p_deaerator": 0.5}, "p_deaerator"),
        ({"t_condensate": 130}, "t_condensate"),
        ({"headers": 2, "p_mp": 1}, "p_mp"),
    ],
)
def test_refusals(inputs, cause):
    with pytest.raises(InputError, match=cause):
        make(**inputs)
