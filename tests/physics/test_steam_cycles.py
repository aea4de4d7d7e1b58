import numpy as np
import pytest

from tests.support import labs
from xlthermo.errors import NoSolutionError, OutOfRangeError
from xlthermo.physics.steam_cycles import Plant, wet_steam_best_pressure, wet_steam_cycle
from xlthermo.physics.steam_cycles.saturation_table import saturation_table

NAMES = ("p_condenser", "x_inlet", "eta_turbine", "eta_pump")
EXAMPLE = (0.004, 1, 0.9, 0.85)


@pytest.mark.parametrize("plant", [EXAMPLE, (0.013, 0.8, 0.97, 0.7)])
def test_the_cycle_agrees_with_coolprop(plant):
    pressures = np.linspace(0.5, 20, 40)
    expected = labs.steam_cycle(pressures, dict(zip(NAMES, plant, strict=True)))
    # Above 16.5 MPa, CoolProp's saturated states come from backward equations.
    assert np.array(wet_steam_cycle(pressures, *plant)) == pytest.approx(np.array(expected), 1e-4)


@pytest.mark.slow
def test_the_table_changes_no_efficiency_by_a_hundredth_of_a_per_cent():
    pressures, table = np.linspace(0.1, 21, 2091), saturation_table()
    for condenser in (0.001, 0.0012, 0.0035, 0.0085, 0.06):
        for x in (0.5, 0.8, 1):
            exact = wet_steam_cycle(pressures, condenser, x, 0.9, 0.85)
            cycle = Plant(condenser, x, 0.9, 0.85, table.at(condenser))
            cycle = cycle.run(pressures, table.at(pressures))
            assert np.abs(np.array(cycle[:4]) / exact - 1).max() < 1e-4


@pytest.mark.parametrize(
    ("goal", "pressure"), [("power", 7.565), ("efficiency", 11.335), ("thermal", 16.468)]
)
def test_the_optima_are_those_of_if97_and_not_rows_of_the_table(goal, pressure):
    assert wet_steam_best_pressure(*EXAMPLE, goal) == pytest.approx(pressure, abs=0.001)


@pytest.mark.slow
def test_no_variant_has_a_better_pressure():
    variants = labs.variants("steam_cycle/ranges", "steam_cycle/machines")
    assert len(variants) == 100
    for v in variants.values():
        plant, bounds = [v[name] for name in NAMES], (v["p_min"], v["p_max"])
        best = [
            wet_steam_best_pressure(*plant, goal, *bounds)
            for goal in ("power", "efficiency", "thermal")
        ]
        values = np.array(wet_steam_cycle(np.r_[best, np.linspace(*bounds, 1000)], *plant))
        # IF97's own step at 16.53 MPa is worth a few parts in a million.
        assert np.all(np.diag(values[:3, :3]) >= values[:3, 3:].max(axis=1) * (1 - 1e-5))


def test_the_dryness_limit_holds_the_pressure_down():
    p = wet_steam_best_pressure(*EXAMPLE, x_limit=0.8)
    assert p < 11
    assert labs.steam_cycle(p, dict(zip(NAMES, EXAMPLE, strict=True)))[3] == pytest.approx(0.8)
    with pytest.raises(NoSolutionError, match=r"x_limit = 0.85"):
        wet_steam_best_pressure(*EXAMPLE, x_limit=0.85)


def test_a_superheated_exhaust_is_refused():
    with pytest.raises(OutOfRangeError, match=r"eta_turbine = 0.2"):
        wet_steam_cycle(5, 0.004, 1, 0.2, 0.85)
