"""Steam as LAMBDAs, in two engines: IF97's check points, every border and states at random."""

import itertools

import numpy as np
import pytest

from tests.physics import test_steam_standard as standard
from tests.support.engines import ENGINES
from tests.support.lambdas import disagreements, workbook
from xlthermo.functions import call, find
from xlthermo.physics.steam import steam, steam_tsat
from xlthermo.physics.steam.if97.regions import border23_temperature

pytestmark = pytest.mark.parametrize("engine", ENGINES, ids=lambda engine: engine.__name__)

STEAM, KELVIN = find("STEAM"), 273.15
PROPERTIES = STEAM.parameters[0].kind.options
PRINTED = ["h", "u", "s", "cp", "w"]
PAIRS = ["p t", "p h", "p s", "h s", "p v", "t rho", "h v"]


def typed(x):
    """With no more digits than a sheet has."""
    return float(f"{x:.14g}")


def both_sides(states, step):
    return [(p, typed(t + side)) for p, t in states for side in (-step, step)]


def borders(count):
    high, boiling = np.linspace(17, 99, count), np.geomspace(0.0007, 20, count + 1)
    ends = [(0.0005, 0), (0.1, 0), (100, 0), (100, 500), (50, 2000), (50, 801), (1e-9, 20)]
    return {
        "saturation": both_sides(zip(boiling, steam_tsat(boiling), strict=True), 1e-4),
        "regions 1 and 3": both_sides(((p, 350) for p in high), 1e-3),
        "regions 2 and 3": both_sides(zip(high, border23_temperature(high), strict=True), 1e-3),
        "regions 2 and 5": both_sides(((p, 800) for p in np.geomspace(0.01, 49, count)), 1e-3),
        "the ends": ends,
    }


def at_random(count):
    random = np.random.default_rng(13)
    p = [*random.uniform(0.1, 100, count), *10 ** random.uniform(-4, 1.6, count)]
    return list(
        zip(p, [*random.uniform(0, 800, count), *random.uniform(0, 2000, count)], strict=True)
    )


def named_calls(states):
    """Each function of two quantities, on each state."""
    for p, t in states:
        known = {"p": typed(p), "t": typed(t)}
        known |= {name: typed(steam(name, "p", known["p"], "t", known["t"])) for name in "hs"}
        for name in ("H_PT", "S_PT", "V_PT", "T_PH", "S_PH", "X_PH", "T_PS", "H_PS", "P_HS"):
            yield find(f"STEAM_{name}"), [known[x] for x in name[2:].lower()]


def general_calls(states, pairs=PAIRS):
    """STEAM, on each property and each pair in turn."""
    turns = zip(states, itertools.cycle(PROPERTIES), itertools.cycle(pairs))
    for state, wanted, pair in turns:
        given = [(name, typed(steam(name, *state))) for name in pair.split()]
        yield STEAM, [wanted, *given[0], *given[1]]


def from_pt(states):
    return [("p", typed(p), "t", typed(t)) for p, t in states]


@pytest.mark.slow
def test_the_check_values_that_iapws_prints(engine):
    calls, printed = [], []
    for (kelvin, p), values in standard.GIBBS.items():
        calls += [(STEAM, [x, "p", p, "t", kelvin - KELVIN]) for x in ("v", *PRINTED)]
        printed += values
    for (rho, kelvin), values in standard.HELMHOLTZ.items():
        calls += [(STEAM, [x, "rho", rho, "t", kelvin - KELVIN]) for x in ("p", *PRINTED)]
        printed += values
    for kelvin, p in standard.SATURATION_T_P:
        calls += [(find("STEAM_PSAT"), [kelvin - KELVIN]), (find("STEAM_TSAT"), [p])]
        printed += [p, kelvin - KELVIN]
    found = engine(*workbook(calls), [(1, 1)] * len(calls))
    assert [value for (value,) in found] == pytest.approx(printed, rel=1e-8)


def test_the_inverses_at_their_check_points(engine):
    calls = [(find("STEAM_T_PH"), [p, h]) for p, h, _ in standard.BACKWARD_P_H_T]
    calls += [(find("STEAM_T_PS"), [p, s]) for p, s, _ in standard.BACKWARD_P_S_T]
    assert disagreements(engine, calls) == []


@pytest.mark.slow
def test_both_sides_of_every_border_and_states_at_random(engine):
    states = [*itertools.chain(*borders(2).values()), *at_random(5)]
    assert disagreements(engine, list(named_calls(states)), abs=1e-10) == []
    assert disagreements(engine, list(general_calls(from_pt(states))), abs=1e-10) == []


@pytest.mark.slow
def test_wet_steam_and_its_edges(engine):
    states = list(itertools.product([0.00062, 0.1, 16.5, 16.6, 21], [0, 0.4, 1]))
    calls = [(find(f"STEAM_{name}_PX"), list(state)) for state in states for name in "HS"]
    pairs = ["p h", "t x", "p s", "h s", "p x", "t v", "p rho"]
    calls += general_calls([("p", p, "x", x) for p, x in states], pairs)
    assert disagreements(engine, calls, abs=1e-10) == []


@pytest.mark.slow
def test_near_the_critical_point(engine):
    states = [(22.064 + dp, 373.946 + dt) for dp, dt in [(-0.9, -4), (0.01, 0.01), (0.5, 2)]]
    calls = [*named_calls(states), *general_calls(from_pt(states * 3))]
    calls += [(find("STEAM_H_PX"), [p, x]) for p in (22.06, 22.064) for x in (0, 1)]
    assert disagreements(engine, calls, rel=1e-6) == []


@pytest.mark.slow
def test_the_same_refusals(engine):
    refused = [
        ("h", "p", 1, "t", typed(steam_tsat(1))),
        *(("h", "p", p, "t", t) for p, t in [(101, 20), (1, -0.01), (51, 801), (1, 2001), (0, 20)]),
        *(("t", "p", p, "h", h) for p, h in [(1, -5), (1, 8000), (60, 4500)]),
        *(("p", "h", h, "s", s) for h, s in [(100, 9), (3000, 30), (3000, 2)]),
        ("t", "p", 1, "rho", 1001),
        ("p", "t", 20, "rho", 1200),
        ("h", "p", 23, "x", 0.5),
        ("h", "p", 1, "x", 1.01),
        ("x", "p", 25, "h", 2000),
        ("k", "p", 1, "x", 0.5),
        ("cp", "p", 22.064, "x", 1),
        ("h", "t", 100, "s", 5),
        ("h", "p", 1, "p", 2),
        ("colour", "p", 1, "t", 20),
        ("h", "p", "5 kg", "t", 20),
    ]
    assert {call(STEAM, args).code for args in refused} == {"#NUM!", "#VALUE!"}
    assert disagreements(engine, [(STEAM, list(args)) for args in refused]) == []


@pytest.mark.slow
def test_a_table_in_other_units(engine):
    pressures, temperatures = [["10 barg"], ["600 psia"], [None]], [["300 °F", 400, "3 m"]]
    calls = [
        (find("STEAM_H_PT"), [pressures, temperatures, "Btu/lb"]),
        (
            STEAM,
            [[["t"], ["Density"]], "pressure", "10 bar", "x", [[0, "90 %"]], [["K"], ["lb/ft3"]]],
        ),
    ]
    assert disagreements(engine, calls) == []
