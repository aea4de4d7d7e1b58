import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI, get_global_param_string

from xlthermo.errors import InputError, OutOfRangeError
from xlthermo.functions import all_functions, call
from xlthermo.physics.fluids import fluid, names
from xlthermo.physics.steam import steam


@pytest.mark.parametrize(
    "quantity", ["h", "s", "v", "rho", "u", "cp", "cv", "w", "mu", "k", "pr", "t", "p"]
)
def test_the_units_are_those_of_steam(quantity):
    state = ("p", "10 bar", "t", 300)
    assert fluid("water", quantity, *state) == pytest.approx(steam(quantity, *state), rel=0.01)


def test_the_refrigeration_tables():
    # The IIR's reference state, and ammonia's normal boiling point.
    assert fluid("R-134a", "h", "x", 0, "t", 0) == pytest.approx(200, abs=1e-3)
    assert fluid("r134A", "s", "t", 0, "x", 0) == pytest.approx(1, abs=1e-5)
    assert fluid("R717", "t", "p", "1 atm", "x", 1) == pytest.approx(-33.3, abs=0.05)
    assert fluid("R134a", "x", "p", 0.2928, "h", 299.3) == pytest.approx(0.5, abs=1e-3)


def test_no_spelling_takes_one_fluid_for_another():
    for name in get_global_param_string("FluidsList").split(","):
        assert names.coolprop_name(name.lower()) == name


@pytest.mark.parametrize("name", ["MEG-30%", "meg 30 %", "INCOMP::MEG[0.3]", "MEG-30,0%"])
def test_a_solution(name):
    expected = PropsSI("D", "T", 263.15, "P", 2e5, "INCOMP::MEG-30%")
    assert fluid(name, "rho", "t", -10, "p", 0.2) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("ethylene glycol 30%", "MEG-30%"),
        ("30 % Ethylene Glycol", "MEG-30%"),
        ("етиленгліколь 30%", "MEG-30%"),
        ("propylene glycol 40%", "MPG-40%"),
        ("propylene glycol", "PropyleneGlycol"),
        ("CaCl2 brine 20%", "MCA-20%"),
        ("ethanol 20%", "MEA-20%"),
        ("sea water", "MITSW-3.5%"),
        ("Therminol 66", "T66"),
        ("carbon dioxide", "R744"),
        ("r-448a", "R448A.mix"),
    ],
)
def test_everyday_names(name, meant):
    assert names.coolprop_name(name) == names.coolprop_name(meant)


def test_every_everyday_name_is_a_fluid_that_coolprop_has():
    for name in (*names._EVERYDAY, *(f"INCOMP::{s}[0.1]" for s in names._EVERYDAY_SOLUTIONS)):
        assert PropsSI("Tmax", name) > 273


def test_a_brine_freezes():
    assert fluid("ethylene glycol 30%", "t_freeze") == pytest.approx(-14.58, abs=0.005)
    assert fluid("seawater", "freezing point", "t", 20, "p", 0.1) == pytest.approx(-1.9, abs=0.05)


@pytest.mark.parametrize(("name", "rho"), [("R448A", 1196.9), ("R449A", 1197.0), ("R454B", 1082.0)])
def test_a_blend(name, rho):
    assert fluid(name, "rho", "t", 0, "x", 0) == pytest.approx(rho, abs=0.05)


def test_the_dryness_of_a_blend_is_by_mass():
    h = PropsSI("H", "P", 4e5, "Qmass", 0.3, "R448A.mix") / 1000
    assert fluid("R448A", "h", "p", 0.4, "x", 0.3) == pytest.approx(h)
    assert fluid("R448A", "x", "p", 0.4, "h", h) == pytest.approx(0.3, abs=1e-5)


def test_a_blend_condenses_where_coolprop_alone_finds_no_state():
    p = fluid("R454B", "p", "t", [55, 57.85, 59.85, 62], "x", 0)
    kelvins = np.array([55, 57.85, 59.85, 62]) + 273.15
    slopes = np.diff(np.log(p)) / np.diff(1 / kelvins)  # Clausius and Clapeyron's straight line
    assert slopes == pytest.approx(slopes[0], rel=0.01)


@pytest.mark.parametrize(
    ("name", "t"), [("R134a", 40), ("R448A", 40), ("R448A", -3), ("R448A", -30), ("MEG-30%", 15)]
)
def test_density_fixes_the_state(name, t):
    rho = fluid(name, "rho", "p", 0.5, "t", t)
    assert fluid(name, "t", "p", 0.5, "density", rho) == pytest.approx(t, abs=1e-4)
    if name != "MEG-30%":
        assert fluid(name, "p", "v", 1 / rho, "t", t) == pytest.approx(0.5, rel=1e-5)


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (("R134a", "h", "p", 0.1, "t", 4000), "holds from -103.3 to 181.85 °C"),
        (("R134a", "h", "x", 0, "t", -120), "holds from"),
        (("R134a", "rho", "p", 5000, "t", 20), "at most 70 MPa"),
        (("R134a", "x", "p", 0.1, "t", 20), "one phase"),
        (("R134a", "cp", "p", 0.1, "x", 0.5), "two phases"),
        (("R134a", "h", "p", 0.1, "x", 1.5), "x = 1.5"),
        (("MEG-30%", "t", "p", 0.1, "t", -40), "freezing"),
        (("T66", "cp", "p", 0.1, "t", -40), "holds from 0 to 380 °C"),
        (("Neon", "k", "p", 0.1, "t", 20), "not available"),
        (("MEG", "rho", "p", 0.1, "t", 20), "MEG-30%"),
        (("ethylene glycol", "rho", "p", 0.1, "t", 20), '"ethylene glycol 30%"'),
        (("etylene glycol 30%", "t_freeze"), "did you mean 'ethylene glycol'"),
        (("glycol 30%", "t_freeze"), "more than one fluid"),
        (("MEA 30%", "t_freeze"), "lacks monoethanolamine"),
        (("30% MEA solution", "t_freeze"), "lacks monoethanolamine"),
        (("R134a", "t_freeze"), "no brine"),
        (("LiBr 50%", "t_freeze"), "no freezing point"),
        (("R134a", "h", "t", 20), "needs two known quantities"),
        (("R448A", "mu", "t", 0, "x", 0), "liquid blend"),
        (("R448A", "p", "t", 90, "x", 1), "does not boil"),
        (("R134a", "p", "t", 20, "v", 0), "above 0"),
        (("amonia", "h", "p", 0.1, "t", 20), "did you mean 'Ammonia'"),
        (("REFPROP::R134a", "h", "p", 0.1, "t", 20), "unknown fluid"),
        (("R134a", "h", "t", 10, "t", 20), "do not fix the state"),
    ],
)
def test_refusals(args, cause):
    with pytest.raises(InputError, match=cause):
        fluid(*args)


def test_one_bad_state_spoils_only_its_cell():
    with pytest.raises(OutOfRangeError, match="t = 900 °C"):
        fluid("R134a", "p", "t", [0, 900], "x", 1)
    (function,) = (f for f in all_functions() if f.name == "FLUID")
    good, bad = call(function, ["R134a", "p", "t", [[0], [900]], "x", 1])
    assert (round(good[0], 4), bad[0].code) == (0.2928, "#NUM!")


@pytest.mark.parametrize(
    ("args", "lacking"),
    [
        (("R448A", "p", "t", 0, "x", 1), "Built in are R134a, R32"),
        (("R134a", "mu", "t", 0, "x", 1), "mu of R134a from t and x needs CoolProp"),
        (("R134a", "p", "t", 0, "rho", 1), "p of R134a from t and rho needs CoolProp"),
    ],
)
def test_without_the_extra_the_error_says_how_to_install_it(monkeypatch, run, args, lacking):
    monkeypatch.setitem(sys.modules, "CoolProp", None)
    status, _, message = run("calc", "FLUID", *args)
    assert status == 2
    assert 'pip install "xlthermo[fluids]"' in message
    assert lacking in " ".join(message.split())
