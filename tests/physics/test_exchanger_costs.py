import numpy as np
import pytest

from tests.support import labs
from xlthermo.errors import NoSolutionError, OutOfRangeError
from xlthermo.physics.exchanger_costs import sectional_hx_cost, sectional_hx_design

NAMES = ("duty", "t_hot_in", "t_hot_out", "t_cold_in", "t_cold_out")
EXAMPLE = (1e6, 110, 70, 30, 70)
# So small that a few tubes do, and turbulence or the highest velocity binds.
SMALL = [(5e4, 110, 70, 30, 70), (1e5, 70, 30, 5, 55), (72_000, 108, 28, 8, 49)]


def scan(task):
    counts = np.unique(np.geomspace(1, 3000, 400).round())
    bores = np.r_[0.012, 0.0121, np.geomspace(0.0125, 0.04, 14)]
    d, n, room = np.meshgrid(bores, counts, np.r_[1:1.2:0.02, 1.2:2:0.1])
    return labs.exchanger_cost(d, room * (1.3125 * np.sqrt(n) + 1) * (d + 0.002), n, task).min()


def test_the_cost_agrees_with_a_calculation_on_coolprop():
    task = dict(zip(NAMES, (2e6, 130, 75, 60, 95), strict=True))
    expected = labs.exchanger_cost(0.016, 0.25, 61, task)
    assert sectional_hx_cost(0.016, 0.25, 61, *task.values()) == pytest.approx(expected, 1e-5)


@pytest.mark.slow
def test_no_variant_has_a_cheaper_design():
    tasks = list(labs.variants("exchanger_cost/temperatures", "exchanger_cost/duties").values())
    assert len(tasks) == 100
    for task in [*tasks, *(dict(zip(NAMES, small, strict=True)) for small in SMALL)]:
        d, shell, _, tubes, cost = sectional_hx_design(*map(task.get, NAMES))
        assert tubes == round(tubes)
        assert labs.exchanger_cost(d, shell, tubes, task) == pytest.approx(cost, 1e-5)
        assert cost <= scan(task) * (1 + 1e-5)


@pytest.mark.parametrize(
    ("design", "message"), [((0.012, 0.1, 50), "do not fit"), ((0.012, 0.5, 500), "Re = ")]
)
def test_a_design_outside_the_model_is_refused(design, message):
    with pytest.raises(OutOfRangeError, match=message):
        sectional_hx_cost(*design, *EXAMPLE)


def test_a_duty_too_small_for_turbulence_has_no_design():
    with pytest.raises(NoSolutionError, match="duty = 1000 W"):
        sectional_hx_design(1000, *EXAMPLE[1:])
