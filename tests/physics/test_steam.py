import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from xlthermo.errors import InputError, OutOfRangeError
from xlthermo.functions import call, find
from xlthermo.physics.steam import (
    steam,
    steam_exergy,
    steam_expansion_h,
    steam_expansion_work,
    steam_h_pt,
    steam_h_px,
    steam_latent_heat,
    steam_t_ph,
    steam_tsat,
)

KEYS = {"mu": "V", "k": "L", "pr": "Prandtl"}
BOILING = np.append(np.geomspace(0.001, 16, 40), np.linspace(16.6, 21.9, 30))


@pytest.mark.parametrize("name", KEYS)
def test_transport_properties_are_coolprops(name):
    random = np.random.default_rng(1)
    p = np.concatenate([10 ** random.uniform(-3, 2, 600), BOILING, BOILING, [23, 30]])
    near = [steam_tsat(BOILING) + side for side in (-0.05, 0.05)]
    t = np.concatenate([random.uniform(1, 800, 600), *near, [376.85, 1500]])
    expected = PropsSI(KEYS[name], "P", p * 1e6, "T", t + 273.15, "IF97::Water")
    assert steam(name, "p", p, "t", t) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("x", [0, 1])
@pytest.mark.parametrize("name", KEYS)
def test_transport_properties_on_the_saturation_line(name, x):
    p = BOILING[BOILING < 21]
    expected = PropsSI(KEYS[name], "P", p * 1e6, "Q", x, "IF97::Water")
    assert steam(name, "p", p, "x", x) == pytest.approx(expected, rel=1e-5)
    assert steam(name, "p", p, "h", steam_h_px(p, x)) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("p", "t"), [(0.1, 60), (1, 300), (40, 420), (5, 900)])
def test_the_other_properties_against_the_scientific_formulation(p, t):
    def iapws95(key):
        return PropsSI(key, "P", p * 1e6, "T", t + 273.15, "Water")

    expected = {
        "cv": iapws95("O") / 1000,
        "nu": iapws95("V") / iapws95("D"),
        "beta": iapws95("isobaric_expansion_coefficient"),
    }
    assert {name: steam(name, "t", t, "p", p) for name in expected} == pytest.approx(expected, 5e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("h", "p", 1, "t", 179.8856324), "on the saturation line.*give the dryness"),
        (("h", "t", 100, "p", 0.1014179779), "on the saturation line"),
        (("h", "p", 21, "t", steam_tsat(21)), "on the saturation line"),
        (("h", "p", 101, "t", 20), "p = 101 MPa is out of range: .* at most 100 MPa"),
        (("h", "p", 1, "t", -1), "t = -1 °C is out of range: it must be at least 0"),
        (("h", "p", 60, "t", 801), "p = 60 MPa with t = 801 °C .* ends at 50 MPa"),
        (("h", "p", 23, "x", 1), "p = 23 MPa is out of range.*critical point"),
        (("h", "t", 374, "x", 1), "t = 374 °C is out of range"),
        (("h", "p", 1, "x", 90), "x = 90 is out of range"),
        (("t", "p", 1, "h", -5), "p = 1 MPa with h = -5 kJ/kg is colder than 0 °C"),
        (("t", "p", 0.0005, "h", 2000), "colder than 0 °C"),
        (("t", "p", 1, "h", 3e6), "hotter than 2000 °C"),
        (("t", "p", 70, "s", 7), "ends at 50 MPa"),
        (("t", "p", 0.1, "rho", 999.9), "no temperature or two"),
        (("p", "h", 3000, "s", 3), "outside IAPWS-IF97"),
        (("p", "h", 1000, "s", 7), "outside IAPWS-IF97"),
        (("p", "h", 0, "rho", 8), "outside IAPWS-IF97"),
        (("p", "t", 400, "rho", 900), "outside IAPWS-IF97"),
        (("cp", "p", 1, "x", 0.5), "wet steam"),
        (("mu", "p", 1, "h", 2000), "wet steam"),
        (("cp", "p", 22.064, "x", 0), "critical point"),
        (("k", "p", 22.064, "t", 373.946), "critical point"),
        (("x", "p", 25, "h", 2000), "supercritical"),
    ],
)
def test_a_refusal_names_its_cause(arguments, message):
    with pytest.raises(OutOfRangeError, match=message):
        steam(*arguments)


@pytest.mark.parametrize("pair", ["pp", "hx", "th", "ts", "sv", "sx", ("v", "rho")])
def test_a_pair_that_is_not_served_is_refused(pair):
    with pytest.raises(InputError, match="give p with"):
        steam("h", pair[0], 1, pair[1], 1)


def test_units_follow_the_names():
    assert steam("H", "T", "300 K", "P", "30 bar") == pytest.approx(115.331273)
    assert steam("t", "p", "30 bar", "h", "115331.273 J/kg") == pytest.approx(26.85)
    assert steam("Enthalpy", "pressure", "30 bar", "temperature", 26.85) == pytest.approx(
        115.331273
    )
    assert steam("x", "p", "9 barg", "x", "90 %") == 0.9


def test_arrays_keep_their_shape_and_are_left_alone():
    p, t = np.array([[3.0], [80.0]]), np.array([26.85, 226.85, 26.85])
    h = steam_h_pt(p, t)
    assert h[:, 0] == pytest.approx([115.331273, 184.142828])
    assert steam_t_ph(p, h) == pytest.approx(np.array([t, t]))
    assert steam_h_pt([[3]], [26.85]).shape == (1, 1)
    assert steam_h_pt([], 20).shape == (0,)
    assert p.tolist() == [[3], [80]]


@pytest.mark.slow
def test_a_long_array_gives_what_its_elements_do():
    random = np.random.default_rng(2)
    p, h = random.uniform(0.01, 40, 50_000), random.uniform(100, 4500, 50_000)
    singly = [steam_t_ph(*pair) for pair in zip(p[::499], h[::499], strict=True)]
    assert steam_t_ph(p, h)[::499] == pytest.approx(singly, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("known", "hsv")
def test_an_array_on_isobars_comes_back_to_its_states_in_every_region(known):
    """An array computes only the properties that are asked for, by another way than one state."""
    random = np.random.default_rng(3)
    p = random.uniform(0.01, 45, 1500)
    t = np.r_[random.uniform(10, 2000, 1000), random.uniform(351, 420, 500)]
    states = {name: steam(name, "p", p, "t", t) for name in ("t", "h", "s", "v", "cp")}
    for name, values in states.items():
        assert steam(name, "p", p, known, states[known]) == pytest.approx(values, rel=1e-7), name


def test_a_bad_state_spoils_only_its_own_cell():
    (row,) = call(find("STEAM_T_PH"), [[[3, 3, 70, 3]], [[115.331273, -9, 5000, 975.542239]]])
    assert [row[0], row[3]] == pytest.approx([26.85, 226.85])
    assert "h = -9 kJ/kg is colder" in row[1].message
    assert "p = 70 MPa" in row[2].message


def test_latent_heat_obeys_clapeyron():
    p = np.array([0.01, 1, 10, 20])
    slope = 2e-4 / (steam_tsat(p + 1e-4) - steam_tsat(p - 1e-4))
    swelling = steam("v", "p", p, "x", 1) - steam("v", "p", p, "x", 0)
    expected = 1000 * (steam_tsat(p) + 273.15) * swelling * slope
    assert steam_latent_heat(p) == pytest.approx(expected, rel=1e-3)


def test_exergy_is_zero_in_the_surroundings_and_carnots_share_of_latent_heat():
    assert steam_exergy(0.1, steam_h_pt(0.1, 5), 5, 0.1) == pytest.approx(0, abs=1e-9)
    gained = steam_exergy(1, steam_h_px(1, 1)) - steam_exergy(1, steam_h_px(1, 0))
    assert gained == pytest.approx(2014.44 * (1 - 293.15 / 453.035632), rel=1e-5)


@pytest.mark.parametrize(
    ("p_in", "h_in", "p_out"), [(24, 3320, 4), (3, 3230, 0.1), (6, 2700, 0.004)]
)
def test_expansion_against_the_scientific_formulation(p_in, h_in, p_out):
    s = PropsSI("S", "P", p_in * 1e6, "H", h_in * 1e3, "Water")
    work = 0.8 * (h_in - PropsSI("H", "P", p_out * 1e6, "S", s, "Water") / 1e3)
    assert steam_expansion_work(p_in, h_in, p_out, 0.8) == pytest.approx(work, abs=0.1)
    assert steam_expansion_h(p_in, h_in, p_out, 0.8) == pytest.approx(h_in - work, abs=0.1)


def test_expansion_at_its_limits():
    assert steam_expansion_work(3, 3230, 3) == 0
    assert steam_expansion_h(3, 3230, 0.1, 0) == 3230
    with pytest.raises(OutOfRangeError, match="p_out = 4 MPa must be at most p_in"):
        steam_expansion_h(3, 3230, 4)
