"""The forms of argument that a function's first example does not reach, as LAMBDAs."""

import itertools

import pytest

from tests.support.engines import ENGINES
from tests.support.lambdas import disagreements
from xlthermo.functions import find

pytestmark = pytest.mark.slow

FUELS = [
    " Natural gas",
    "wood chips",
    "CH4 92,5, C2H6 4.5, N2 3",
    "C=0.85; H=0.15",
    "C1 90, iC4 10",
    "95% methane + 5% carbon dioxide",
    "CH₄:0.6,СО2:0.4",
    "no. 2 oil 70; fuel oil 6 30",
    [["CH4", "CO2", "N2"], ["60 %", "40 %", None]],
    "CH4: 60%; CO2: 40%",
    [["Gas", "Share"], ["CH4", 0.6], [None, None], ["carbon dioxide", "0,4"], ["C", 0]],
    [["C", 70], ["H", 5], ["moisture", 15], ["ash", 10]],
    *(
        "CH4 80",
        "C 85, H2 15",
        "coal 85, H2 15",
        "carbon",
        "natural_gas",
        "#2 oil",
        "CH4 95, XY 5",
        "CH4 100, N2",
        "nitrogen",
        5,
    ),
    [["CH4", -5], ["N2", 100]],
    [["methane"], ["propane"]],
]
AIR = {"t": 30, "rh": 0.5, "w": 0.0133, "h": 64.2, "twb": 22, "tdp": 18.4}
CALLS = {
    "STACK_LOSS": [[fuel, 0.04, 45, -5] for fuel in FUELS],
    "PIPE_SIZE": [[4], [1.5, 80], ['1-1/2"', "xs"], ["dn 50", "sch 10"], [100], [2, 20]],
    "FITTING_ZETA": [["butterfly valve", 0.2], ["check valve", 0.02, 900], ["tap", 0.1]],
    "HUMID_AIR": [
        *(["twb", *one, *two] for one, two in itertools.combinations(AIR.items(), 2)),
        ["tdp", "rh", 0.5, "t", -30, 0.08],
        ["h", "t", 20, "w", 0.1],
        ["h", "t", 20, "rh", 0.5, 0.1, "Btu/lb"],
        ["t", "h", "31.2 Btu/lb", "rh", 0.5],
    ],
    "HUMID_AIR_MIX": [[1, -20, 0.9, 1, 30, 0.9]],
    "INSULATED_PIPE": [
        [400, 5, 0.2, [[0.04, 0.06]], [[0.05, 0.03]], 3, 0.1, [[0.002, 0.004]]],
        [180, 20, 0.1143, 0, 0.04],
        [20, 20, 0.1, 0.05, 0.04],
        [[[180], [90]], 20, 0.1, [[0.05], [0.03]], [[0.04], [0.04]]],
        [180, 20, [[0.1, 0.2]], [[0.05, 0.03]], [[0.04, 0.04]]],
        [[[180], [90]], 20, 0.1, [[0.05, 0.03]], [[0.04, 0.04]]],
    ],
    "INSULATED_WALL": [[-20, 25, 3, 0.05, 0.03, 0, 0.9, 0, "up"]],
    "INSULATED_PIPE_THICKNESS": [[50, 20, 0.1, 0.04, 60], [180, 30, 0.1, 0.04, 25]],
    "GAS_LINE_DP": [[flow, 0.8, 0.05, 100, 9.5, 1.8e-5] for flow in (0, 0.001, 1.3)],
}


@pytest.mark.parametrize("engine", ENGINES)
def test_they_agree_with_python(engine):
    calls = [(find(name), args) for name, cases in CALLS.items() for args in cases]
    assert disagreements(engine, calls) == []
