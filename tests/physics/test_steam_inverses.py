"""The inverses against the forward equations, inside each region and on every border."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xlthermo.functions import CellError, call, find
from xlthermo.physics.steam import steam, steam_psat, steam_tsat
from xlthermo.physics.steam.if97.regions import border23_temperature

pytestmark = pytest.mark.slow

P_CRITICAL, T_CRITICAL = 22.064, 373.946
RANDOM = np.random.default_rng(97)
AROUND = np.array([-0.5, -1e-2, -1e-4, -1e-6, 1e-6, 1e-4, 1e-2, 0.5])[:, None]
HIGH = np.linspace(16.6, 100, 60)
BOILING = np.concatenate([np.geomspace(0.0007, 16, 40), np.linspace(16.54, 22.063, 40)])
CRITICAL = np.append(AROUND, 0)

# (p, t) at which the equations have one solution.
UNIQUE = {
    "regions 1 to 3": (RANDOM.uniform(0.001, 100, 1500), RANDOM.uniform(0, 800, 1500)),
    "thin steam": (10 ** RANDOM.uniform(-9, 0, 500), RANDOM.uniform(0, 2000, 500)),
    "region 3": (RANDOM.uniform(16.6, 30, 500), RANDOM.uniform(350.1, 425, 500)),
    "region 5": (RANDOM.uniform(0.001, 50, 300), RANDOM.uniform(800.1, 2000, 300)),
    "saturation": (BOILING, steam_tsat(BOILING) + np.where(BOILING < 16.1, 1, 0.3) * AROUND * 1.9),
    "critical point": (P_CRITICAL + CRITICAL[:, None], T_CRITICAL + CRITICAL),
    "triple point": ([[0.0006], [0.000611], [0.000612], [0.00062]], [0, 0.005, 0.01, 0.02, 0.3]),
    "0 °C": (np.geomspace(1e-9, 100, 60), [[0], [1e-6]]),
    "2000 °C": (np.geomspace(1e-9, 50, 60), [[2000], [2000 - 1e-6]]),
    "100 MPa": ([[100], [100 - 1e-6]], np.linspace(0, 800, 81)),
    "50 MPa": (50, np.linspace(800, 2000, 25)),
    "350 °C and below": (HIGH, [[350], [350 - 1e-6], [350 - 1e-2]]),
    "800 °C and below": (np.geomspace(1e-4, 100, 60), [[800], [800 - 1e-6], [800 - 1e-2]]),
    "border 2/3 and above": (HIGH, border23_temperature(HIGH) + np.array([[0], [1e-6], [1e-2]])),
}
# Just inside regions 3 and 5, a state of the neighbouring region may have the same h or s.
OVERLAPPING = {
    "above 350 °C": (HIGH, 350 + AROUND[4:]),
    "above 800 °C": (np.geomspace(1e-4, 50, 60), 800 + AROUND[4:]),
    "below border 2/3": (HIGH, border23_temperature(HIGH) + AROUND[1:4]),
}


def forward(states, *names):
    p, t = (np.ravel(x) for x in np.broadcast_arrays(*states))
    return p, t, *(steam(name, "p", p, "t", t) for name in names)


@pytest.mark.parametrize("name", ["h", "s"])
@pytest.mark.parametrize("where", UNIQUE)
def test_the_temperature_comes_back(where, name):
    p, t, value, v = forward(UNIQUE[where], name, "v")
    assert steam("t", "p", p, name, value) == pytest.approx(t, abs=1e-9)
    assert steam("v", "p", p, name, value) == pytest.approx(v, rel=1e-8)
    for i in range(0, len(p), 23):
        assert steam("t", "p", p[i], name, value[i]) == pytest.approx(t[i], abs=1e-9)


@pytest.mark.parametrize("where", UNIQUE)
def test_the_pressure_comes_back(where):
    p, t, h, s, rho = forward(UNIQUE[where], "h", "s", "rho")
    for pair in (("h", h, "s", s), ("t", t, "rho", rho), ("h", h, "rho", rho)):
        found = steam("p", *pair)
        assert found == pytest.approx(p, rel=1e-8, abs=1e-11), pair[::2]
    assert steam("t", "h", h, "s", s) == pytest.approx(t, abs=1e-8)


@pytest.mark.parametrize("name", ["h", "s"])
@pytest.mark.parametrize("where", OVERLAPPING)
def test_where_regions_overlap_the_answer_still_satisfies_the_equations(where, name):
    p, t, value = forward(OVERLAPPING[where], name)
    found = steam("t", "p", p, name, value)
    assert found == pytest.approx(t, abs=0.07)
    assert steam(name, "p", p, "t", found) == pytest.approx(value, rel=1e-11)


@pytest.mark.parametrize("where", OVERLAPPING)
def test_on_a_border_h_and_s_give_a_state_that_has_them(where):
    p, t, h, s = forward(OVERLAPPING[where], "h", "s")
    p, t, h, s = (x[(p < 49) | ((p < 99) & (t < 700))] for x in (p, t, h, s))
    found = steam("p", "h", h, "s", s)
    assert found == pytest.approx(p, rel=1e-3)
    t = steam("t", "h", h, "s", s)
    assert np.array(forward((found, t), "h", "s")[2:]) == pytest.approx(np.array([h, s]), rel=1e-10)


@pytest.mark.parametrize(("p", "t"), [(0.005, 800), (40, 800), (17, 350), (60, 350), (30, 425)])
def test_across_a_border_the_temperature_has_no_hole_or_jump(p, t):
    h = steam("h", "p", p, "t", t) + np.linspace(-0.3, 0.3, 601)
    assert abs(np.diff(steam("t", "p", p, "h", h))).max() < 0.04


@pytest.mark.parametrize("name", ["h", "s", "v"])
def test_wet_steam_comes_back(name):
    p = np.append(BOILING, [0.000611657, 16.529, 16.5292, 16.53, 22.0639])
    x = np.array([[1e-9], [0.5], [1 - 1e-9]]) + 0 * p
    value = steam(name, "p", p, "x", x)
    assert steam("x", "p", p, name, value) == pytest.approx(x, abs=1e-10)
    assert (steam("t", "p", p, name, value) == steam_tsat(p)).all()
    assert steam(name, "t", steam_tsat(p), "x", x) == pytest.approx(value, rel=1e-6)


def test_wet_steam_comes_back_from_h_and_s():
    x = np.array([[0], [1e-3], [0.5], [1]]) + 0 * BOILING
    h, s = (steam(name, "p", BOILING, "x", x) for name in "hs")
    assert steam("t", "h", h, "s", s) == pytest.approx(steam_tsat(BOILING) + 0 * x, abs=1e-8)
    assert steam("x", "h", h, "s", s) == pytest.approx(x, abs=1e-8)


@pytest.mark.parametrize(("x", "side"), [(0, -1), (1, 1)])
@pytest.mark.parametrize("name", ["h", "s"])
def test_a_hair_outside_the_dome_is_the_right_phase(name, x, side):
    value = steam(name, "p", BOILING, "x", x) * (1 + side * 1e-8)
    assert (side * (steam("t", "p", BOILING, name, value) - steam_tsat(BOILING)) > 0).all()
    assert (steam("x", "p", BOILING, name, value) == x).all()


def test_up_to_the_critical_point_the_phases_stay_apart_and_meet_there():
    t = T_CRITICAL - np.geomspace(23, 1e-9, 300)
    liquid, vapour = (steam("rho", "t", t, "x", x) for x in (0, 1))
    assert (liquid >= 322).all() and (vapour <= 322).all()
    assert (np.diff(liquid) < 1e-3).all() and (np.diff(vapour) > -1e-3).all()
    assert [steam("rho", "p", P_CRITICAL, "x", x) for x in (0, 1)] == pytest.approx([322, 322])
    assert steam_psat(steam_tsat(P_CRITICAL)) == P_CRITICAL


def quantity(low, high, *edges):
    near = st.builds(
        lambda edge, shift: edge + shift,
        st.sampled_from([low, high, *edges]),
        st.sampled_from([0, 1e-13, -1e-13, 1e-7, -1e-7, 0.01, -0.01]),
    )
    return st.floats(low, high) | near | st.floats()


QUANTITIES = {
    "p": quantity(1e-9, 100, 0.000611213, 16.5291643, P_CRITICAL, 50),
    "t": quantity(0, 2000, 0.01, 350, T_CRITICAL, 590, 800),
    "h": quantity(-0.042, 7377, 1670.86, 2087.5468, 2500.89, 2563.6, 4160.65),
    "s": quantity(-0.009, 20, 0, 3.7783, 4.41202148, 5.2109, 9.1558),
    "x": quantity(0, 1),
    "rho": quantity(1e-9, 1046, 322, 999.84),
}
ALL = ["h", "s", "v", "rho", "u", "cp", "cv", "w", "mu", "nu", "k", "pr", "beta", "x", "t", "p"]
PAIRS = ["p t", "p h", "p s", "p x", "t x", "h s", "p rho", "t rho", "h rho"]


@pytest.mark.parametrize("pair", PAIRS)
@settings(max_examples=40)
@given(data=st.data())
def test_any_input_gives_a_physical_state_or_an_error(pair, data):
    known = {name: data.draw(QUANTITIES[name]) for name in pair.split()}
    arguments = [item for name, value in known.items() for item in (name, value)]
    names = ["p", "t", *known, data.draw(st.sampled_from(ALL))]
    found = {name: call(find("STEAM"), [name, *arguments]) for name in names}
    if isinstance(found["p"], CellError):
        assert {value.code for value in found.values()} == {"#NUM!"}
        assert "no finite value" not in found["p"].message
        return
    assert 1e-9 <= found["p"] <= 100 and 0 <= found["t"] <= 2000
    for name, value in known.items():
        assert found[name] == pytest.approx(value, rel=2e-4, abs=1e-8)
    for name, value in found.items():
        assert isinstance(value, CellError) or value >= 0 or name in ("h", "s", "u", "beta")
