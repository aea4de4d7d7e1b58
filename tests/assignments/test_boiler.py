"""The boiler's workbook, against the worksheet functions and a balance by hand."""

import pytest
from CoolProp.CoolProp import PropsSI

from xlthermo import assignments
from xlthermo.errors import InputError
from xlthermo.physics.combustion import boiler_efficiency

HOT_WATER = {"steam_flow": 0, "heat_other": 500, "rh_air": 0, "co_dry": 0}


def made(units="si", **inputs):
    return assignments.make("boiler", inputs=inputs, units=units)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fuel", "t_flue"),
    [
        ("methane", 35),
        ("CH₄ 0.9; c2h6 0.06; N2 0.04", 200),
        ("C 60, H2 4, oxygen 9, W 12, ash 15", 160),
    ],
)
def test_the_efficiency_is_the_worksheet_functions(fuel, t_flue):
    found = made(fuel=fuel, t_flue=t_flue, t_air=-25, o2_dry="5 %", **HOT_WATER).results
    expected = boiler_efficiency(fuel, 0.05, t_flue, -25, 0.01)
    assert (found["efficiency_lhv"], found["efficiency_hhv"]) == pytest.approx(expected)
    assert found["fuel_flow"] * found["lhv"] * expected[0] == pytest.approx(500 * 3600)
    assert (found["condensate"] > 0) == (t_flue < found["t_dew"])
    assert (found["fuel_volume"] == "–") == fuel.startswith("C 60")


def test_the_fuels_heat_covers_the_steam_the_blowdown_and_the_losses():
    found = made(fuel="methane", co_dry=0, blowdown=0.1).results
    water, steam = (PropsSI("H", "P", 1.1e6, "Q", x, "Water") / 1000 for x in (0, 1))
    feed = PropsSI("H", "T", 378.15, "Q", 0, "Water") / 1000
    taken = 5000 * (steam - feed) + 500 * (water - feed)
    heat = found["fuel_flow"] * found["lhv"] * (1 - found["loss_stack"] - 0.01)
    assert heat == pytest.approx(taken, rel=3e-4)
    assert found["excess"] == pytest.approx(0.1496, abs=1e-4)
    assert found["carbon_dioxide"] == pytest.approx(found["fuel_flow"] * 44.01 / 16.043, rel=1e-4)
    assert found["flash_flow"] == pytest.approx(500 * (water - 419.06) / 2256.5, rel=2e-3)


def test_us_units_describe_the_same_boiler():
    same = {"t_flue": "220 °C", "steam_flow": "5 t/h", "p_steam": "1.1 MPa", "t_feed": 221}
    si, us = made().results, made("us", **same).results
    assert us["efficiency_hhv"] == pytest.approx(si["efficiency_hhv"])
    factors = {
        "hhv": 1 / 2.326,
        "fuel_flow": 2.20462,
        "heat_useful": 3.41214,
        "fuel_volume": 37.326,
    }
    expected = {key: si[key] * factor for key, factor in factors.items()}
    assert {key: us[key] for key in factors} == pytest.approx(expected, rel=1e-5)
    assert made("us", fuel="coal").results["fuel_volume"] == "–"


def test_a_pressure_that_may_be_gauge_or_absolute_is_refused():
    with pytest.raises(InputError, match="gauge or absolute"):
        made("us", p_steam="150 psi")


def test_a_measured_heating_value_comes_first():
    assert made(fuel="light oil", lhv_measured="42 MJ/kg").results["lhv"] == pytest.approx(42_000)


def test_it_warns_of_co_and_of_acid():
    warnings = made(fuel="heavy oil", co_dry=900, t_flue=110).warnings
    assert "CO" in warnings[0] and "acid" in warnings[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"o2_dry": 3}, "3 % is 0.03"),
        ({"fuel": "metane"}, "methane"),
        ({"fuel": "CH4 80, N2 5"}, "add up to 85"),
        ({"fuel": "CH4 80, ash 20"}, "cannot have both"),
        ({"fuel": "nitrogen"}, "does not burn"),
        ({"fuel": "C 90, ash 10"}, "give hhv_measured"),
        ({"share_2": 5}, "names no component"),
        ({"hhv_measured": 53}, "too far from"),
        ({"fuel": "methane", "hhv_measured": 44_000}, "too far from"),
        ({"fuel": "CO", "rh_air": 0}, "no dew point"),
        ({"t_flue": 10}, "at least t_air"),
        ({"o2_dry": 0.2}, "all of the fuel's heat"),
        ({"t_feed": 200}, "above the boiling point"),
        ({"steam_flow": 0}, "makes nothing"),
    ],
)
def test_bad_input_is_refused_with_its_cause(inputs, message):
    with pytest.raises(InputError, match=message):
        made(**inputs)
