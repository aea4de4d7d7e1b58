"""The example workbook, against the same plant computed with CoolProp and one matrix."""

import numpy as np
import pytest
from scipy import optimize

from scripts import regenerative_cycle
from xlthermo import solving
from xlthermo.engine import Engine

pytestmark = pytest.mark.slow

coolprop = pytest.importorskip("CoolProp.CoolProp")

LIVE, CONDENSER = 13e6, 5e3


def water(wanted, pressure, name, value):
    return coolprop.PropsSI(wanted, "P", pressure, name, value, "IF97::Water")


def isentropic(pressure, entropy):
    """The enthalpy from IF97's basic equations alone: the backward ones are too coarse."""
    saturated = [[water(name, pressure, "Q", x) for x in (0, 1)] for name in "SH"]
    if saturated[0][0] <= entropy <= saturated[0][1]:
        return np.interp(entropy, *saturated)
    boiling = water("T", pressure, "Q", 0)
    ends = (274, boiling - 0.01) if entropy < saturated[0][0] else (boiling + 0.01, 900)
    t = optimize.brentq(lambda t: water("S", pressure, "T", t) - entropy, *ends, xtol=1e-12)
    return water("H", pressure, "T", t)


def efficiency(megapascals):
    """One less the share of the heat that the condenser takes. The sheet adds up the work."""
    bleeds = np.multiply(megapascals, 1e6)
    live, entropy = (water(name, LIVE, "T", 813.15) for name in "HS")
    *steam, exhaust = (live - 0.85 * (live - isentropic(p, entropy)) for p in (*bleeds, CONDENSER))
    *drain, condensate = (water("H", p, "Q", 0) for p in (*bleeds, CONDENSER))

    def pumped(low, high):
        before = water("H", low, "Q", 0)
        return before + (isentropic(high, water("S", low, "Q", 0)) - before) / 0.8

    def heated(heater, pressure):
        return water("H", pressure, "T", water("T", bleeds[heater], "Q", 0) - 4)

    first, second, fourth = heated(0, LIVE), heated(1, LIVE), heated(3, bleeds[2])
    rise = fourth - pumped(CONDENSER, bleeds[2])
    shares = np.linalg.solve(
        [
            [steam[0] - drain[0], 0, 0, 0],
            [drain[0] - drain[1], steam[1] - drain[1], 0, 0],
            [drain[1] - fourth, drain[1] - fourth, steam[2] - fourth, 0],
            [rise, rise, rise, steam[3] - drain[3]],
        ],
        [first - second, second - pumped(bleeds[2], LIVE), drain[2] - fourth, rise],
    )
    rejected = (1 - shares.sum()) * (exhaust - condensate) + shares[3] * (drain[3] - condensate)
    return 1 - rejected / (live - first)


@pytest.fixture(scope="module")
def content():
    return regenerative_cycle.build()


def test_the_file_holds_the_values_of_its_start(content):
    engine = Engine.open(content)
    stored = [engine.book.stored(engine.cell(address)) for address in ("H5", "H10", "C42")]
    assert stored == [pytest.approx(efficiency([8, 5, 2, 1]), rel=1e-9), "met", 0]
    assert content == regenerative_cycle.build()


def test_the_saved_model_finds_the_best_bleed_pressures(content):
    best = optimize.minimize(
        lambda logs: -efficiency(np.exp(logs)),
        np.log([4, 2, 0.5, 0.1]),
        method="Nelder-Mead",
        options={"xatol": 1e-5},
    )
    engine = Engine.open(content)
    solution = solving.solve(
        solving.EngineSheet(engine), solving.saved_model(engine.book)[1]
    ).solution
    assert solution.status == "locally optimal"
    assert solution.objective == pytest.approx(-best.fun, rel=1e-9)
    assert solution.x == pytest.approx(np.exp(best.x), rel=1e-4)
    assert solution.objective > efficiency([8, 5, 2, 1]) + 0.01
    assert solution.evaluations < 1500
