"""The fluids that FLUID has built in, against CoolProp, which is hidden from FLUID itself."""

import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI, get_aliases

from tests.support.engines import in_ironcalc, in_our_engine
from tests.support.lambdas import disagreements
from xlthermo.errors import InputError, OutOfRangeError
from xlthermo.functions import call, find
from xlthermo.physics.fluids import _saturation, fluid, names
from xlthermo.physics.fluids.refrigerants import Among, Chosen, refrigerants

REFRIGERANTS = ["R134a", "R32", "R290", "R600a", "ammonia", "CO2", "R1234yf", "R1234ze(E)", "R410A"]
LIQUIDS = {
    "ethylene glycol 30%": "MEG[0.3]",
    "ethylene glycol 60%": "MEG[0.6]",
    "propylene glycol 0%": "MPG[0]",
    "propylene glycol 42.5%": "MPG[0.425]",
    "Therminol 66": "T66",
    "Therminol VP-1": "TVP1",
}
#: CoolProp's name of each quantity, and the size of our unit.
KEYS = {
    "t": ("T", 1),
    "p": ("P", 1e6),
    "h": ("H", 1e3),
    "s": ("S", 1e3),
    "u": ("U", 1e3),
    "rho": ("D", 1),
    "cp": ("C", 1e3),
    "cv": ("O", 1e3),
    "w": ("A", 1),
    "x": ("Q", 1),
    "mu": ("V", 1),
    "k": ("L", 1),
    "pr": ("Prandtl", 1),
}
STATES = 25


@pytest.fixture
def alone(monkeypatch):
    monkeypatch.setitem(sys.modules, "CoolProp", None)


def theirs(name, wanted, **known):
    """Infinity where CoolProp has no state."""
    args = []
    for key, value in known.items():
        args += [KEYS[key][0], value * KEYS[key][1] + 273.15 * (key == "t")]
    return PropsSI(KEYS[wanted][0], *args, name) / KEYS[wanted][1] - 273.15 * (wanted == "t")


def agree(name, wanted, expected, **known):
    """On arrays, and on single numbers, which run generated code."""
    (first, a), (second, b) = known.items()
    close = pytest.approx(expected, rel=1e-7, abs=1e-6 * (wanted in "thsux"))
    assert fluid(name, wanted, first, a, second, b) == close, (wanted, first, second)
    if wanted in ("t", "h"):
        singly = [fluid(name, wanted, second, y, first, x) for x, y in np.c_[a, b].tolist()]
        assert np.array(singly) == close


def limits(name):
    return [PropsSI(key, name) for key in ("Tmin", "Tmax", "pmax", "Tcrit", "pcrit")]


@pytest.mark.slow
@pytest.mark.parametrize("name", REFRIGERANTS)
def test_one_phase_over_the_whole_range_and_round_the_critical_point(name, alone):
    rng, (t_min, t_max, p_max, t_c, p_c) = np.random.default_rng(1), limits(name)
    t = np.r_[rng.uniform(t_min, t_max, STATES), t_c + rng.normal(0, 8, STATES)] - 273.15
    spread = np.exp(rng.uniform(np.log(1e3), np.log(p_max), STATES))
    p = np.r_[spread, p_c * np.exp(rng.normal(0, 0.1, STATES))] / 1e6
    is_critical = (abs(t + 273.15 - t_c) < 0.3) & (abs(p * 1e6 / p_c - 1) < 0.005)
    exists = np.isfinite(theirs(name, "rho", p=p, t=t)) & ~is_critical & (t + 273.15 < t_max)
    state = {"p": p[exists], "t": t[exists]}
    expected = {x: theirs(name, x, **state) for x in ("h", "s", "rho", "u", "cp", "cv", "w")}
    for wanted, values in expected.items():
        agree(name, wanted, values, **state)
    for known in "hs":
        agree(name, "t", state["t"], p=state["p"], **{known: expected[known]})
    agree(name, "h", expected["h"], p=state["p"], s=expected["s"])


@pytest.mark.slow
@pytest.mark.parametrize("name", REFRIGERANTS)
def test_saturated_and_wet_states_from_the_triple_point_to_the_critical(name, alone):
    rng, (t_min, _, _, t_c, _) = np.random.default_rng(2), limits(name)
    share = np.r_[0, 1, rng.uniform(0, 1, STATES) ** 2]
    t = t_c - 0.5 - share * (t_c - 0.6 - t_min) - 273.15
    t = t[theirs(name, "p", t=t, x=0 * t) > 1e-6]  # below 1 Pa CoolProp's own line loses digits
    ends, x = rng.integers(0, 2, len(t)) * 1.0, rng.uniform(0, 1, len(t))
    for wanted in ("p", "h", "s", "rho", "cp", "w"):
        agree(name, wanted, theirs(name, wanted, t=t, x=ends), t=t, x=ends)
    p = theirs(name, "p", t=t, x=0 * t)
    expected = {wanted: theirs(name, wanted, p=p, x=x) for wanted in ("t", "h", "s", "rho", "u")}
    for wanted, values in expected.items():
        agree(name, wanted, values, p=p, x=x)
    for known in "hs":
        agree(name, "x", x, p=p, **{known: expected[known]})
    # CoolProp takes no dryness with the temperature of a blend, so this turns p and x round.
    agree(name, "p", p, t=expected["t"], x=x)


@pytest.mark.parametrize("name", REFRIGERANTS)
def test_a_hair_beside_the_saturation_line_is_the_right_phase(name, alone):
    t = np.array([-40, 0, PropsSI("Tcrit", name) - 274.15])
    for x, side in ((0, 1 + 3e-6), (1, 1 - 3e-6)):
        p, rho = (theirs(name, wanted, t=t, x=x + 0 * t) for wanted in ("p", "rho"))
        assert fluid(name, "rho", "t", t, "p", p * side) == pytest.approx(rho, rel=1e-3)
        h = fluid(name, "h", "p", p, "x", x)
        assert fluid(name, "x", "p", p, "h", h) == pytest.approx(x, abs=1e-9)
        assert fluid(name, "t", "p", p, "h", h + (x - 0.5) * 1e-4) == pytest.approx(t, abs=1e-3)


@pytest.mark.parametrize("one", refrigerants(), ids=lambda one: one.name)
def test_the_fitted_boiling_pressure_is_as_near_as_the_search_assumes(one):
    t = np.linspace(one.reduced("t_min"), _saturation.T_TOP, 200)
    found = _saturation.estimate(Chosen(Among((one,))), t).p * one.p_reducing * 1e6
    expected = PropsSI("P", "T", t * one.row["t_reducing"] + 1e-9, "Q", 1, one.name)
    assert found == pytest.approx(expected, rel=_saturation.ESTIMATE_ERROR / 2)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "code"), LIQUIDS.items())
def test_a_liquid(name, code, alone):
    rng, code = np.random.default_rng(3), f"INCOMP::{code}"
    lowest = PropsSI("T_freeze", "T", 300, "P", 1e5, code) if "[" in code else PropsSI("Tmin", code)
    t = rng.uniform(lowest, PropsSI("Tmax", code), 20) - 273.15
    p = rng.uniform(1.2, 10, 20)
    for wanted in ("h", "s", "u", "rho", "cp", "cv", "mu", "k", "pr"):
        agree(name, wanted, theirs(code, wanted, p=p, t=t), p=p, t=t)
    for known in "hs":
        agree(name, "t", t, p=p, **{known: theirs(code, known, p=p, t=t)})
    if "[" in code:
        assert fluid(name, "t_freeze") == pytest.approx(lowest - 273.15, abs=1e-9)


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (("R290", "t", "p", 1, "h", 5000), "at p = 1 MPa and h = 5000 kJ/kg: its equation holds"),
        (("R32", "t", "s", -9, "p", 8), "holds from -136.81 to 161.85 °C"),
        (("CO2", "t", "p", 0.1, "h", 200), "holds from -56.558"),
        (("CO2", "t", "p", 0.4, "x", 1), "does not boil at so low a pressure"),
        (("CO2", "h", "p", 100, "t", -50), "solid"),
        (("CO2", "p", "t", 35, "x", 1), "does not boil above its critical point"),
        (("CO2", "h", "p", 7.3773, "t", 30.98), "too near the critical point"),
        (("ammonia", "h", "p", 0, "t", 20), "must be above 0"),
        (("R134a", "h", "p", 0.29280318, "t", 0), "give the dryness x"),
        (("R410A", "h", "p", 1, "t", 7.22), "give the dryness x"),
        (("MEG 61%", "cp", "p", 1, "t", 20), "up to a strength of 60%"),
        (("MPG 30%", "t", "p", 1, "h", -500), "from its freezing point to 100 °C"),
        (("Therminol VP-1", "cp", "p", 0.1, "t", 350), "it boils there"),
    ],
)
def test_refusals(args, cause, alone):
    with pytest.raises(OutOfRangeError, match=cause):
        fluid(*args)


def test_coolprop_still_gives_the_states_at_the_critical_point():
    t = np.array([20, 30.97, 30.9])
    assert fluid("CO2", "rho", "t", t, "x", 0) == pytest.approx(theirs("CO2", "rho", t=t, x=0 * t))
    (found,) = call(find("FLUID"), ["CO2", "p", "t", [[20, 30.97, 40, -90]], "x", 1])
    assert [getattr(x, "code", None) for x in found] == [None, None, "#NUM!", "#NUM!"]
    assert fluid("CO2", "p", "x", 1, "t", 30.97) == found[1]


def test_a_name_means_the_same_fluid_with_and_without_coolprop():
    for brines in (False, True):
        for spelling, one in names.spellings(brines=brines).items():
            code = names.coolprop_name(spelling + "-30%" * brines)
            assert code.removeprefix("INCOMP::").removesuffix("[0.3]") == one.row["coolprop"]
    for one in refrigerants():
        assert all(names.built_in(alias) == (one, 0) for alias in get_aliases(one.name))
    assert names.built_in("propylene glycol") is names.built_in("ammonia 20%") is None


def test_a_name_with_braces_is_only_text():
    with pytest.raises(InputError, match="unknown fluid"):
        fluid("{R134a}", "h", "p", 1, "t", 20)


@pytest.mark.slow
@pytest.mark.parametrize("engine", [in_ironcalc, in_our_engine], ids=lambda engine: engine.__name__)
def test_the_lambda(engine, alone):
    column = [[name] for name in REFRIGERANTS]
    brines = ["MEG-30%", "30 % Ethylene Glycol", "INCOMP::MPG[0.4]", "пропіленгліколь 22,5%"]
    odd = ["ethylene glycol, 30%", "MEG 70%", "MEG", "2-5% MEG", "MEG 30", "R448A", "t66", "r-744"]
    calls = [
        [column, "h", "t", -10, "x", 0.3],
        [column, "t", "p", [[1, 12]], "h", 500],
        [column, "h", "s", 1.1, "p", "20 bar"],
        [column, "w", "p", 2, "t", 60],
        ["R32", [["s", "v", "density", "u", "cp", "cv", "x", "p", "mu"]], "p", 1, "x", 1],
        ["R290", "t", "p", 1, [["x", "h", "t", "p", "rho"]], 1, "°F"],
        ["CO2", "h", "p", [[7.3773, 100, 0, 0.1]], "t", [[30.98, -50, 0, 5000]]],
        [[[*brines, *odd]], "t_freeze"],
        [[["MEG 30%"], ["Therminol 66"]], [["h", "s", "mu", "k", "pr", "x"]], "t", 20.5, "p", 1],
        [[["MPG 40%", "Therminol VP-1"]], "t", "p", 1, "h", [[100], [-900]]],
        ["R134a", "h", "t", 20],
    ]
    assert disagreements(engine, [(find("FLUID"), args) for args in calls], abs=1e-8) == []
