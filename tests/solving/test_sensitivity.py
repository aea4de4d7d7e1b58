"""Shadow prices, ranges and degrees of freedom, against textbook reports and re-solves."""

import math

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.support.saved import workbook
from tests.support.solver_cases import SMOOTH, problem
from xlthermo import optimize
from xlthermo.engine import Engine
from xlthermo.solving import EngineSheet, solve
from xlthermo.xlsx.solver_model import Constraint, SolverModel


def solved(cells, objective, goal, by, *limits, **options):
    model = SolverModel(objective, goal, (by,), tuple(map(Constraint.parse, limits)), True)
    return solve(EngineSheet(Engine.open(workbook(cells))), model, **options)


def ranges(entries):
    return [(entry["allowable_increase"], entry["allowable_decrease"]) for entry in entries]


WYNDOR = {"A1": 1, "B1": "=3*A1+5*A2", "C1": "=A1", "C2": "=2*A2", "C3": "=3*A1+2*A2"}
PLANTS = "C1<=4", "C2<=12", "C3<=18"


def test_the_wyndor_glass_report():
    """Hillier and Lieberman's example, as recalled; each figure follows from its five corners."""
    report = solved(WYNDOR, "B1", "max", "A1:A2", *PLANTS).as_dict()
    rows, cells = report["constraints"], report["variables"]
    assert [row["slack"] for row in rows] == [2, 0, 0]
    assert [row["shadow_price"] for row in rows] == pytest.approx([0, 1.5, 1])
    assert ranges(rows) == [(None, 2), pytest.approx((6, 6)), pytest.approx((6, 6))]
    assert ranges(cells) == [pytest.approx((4.5, 3)), (None, pytest.approx(3))]
    assert [(x["start"], x["objective_coefficient"]) for x in cells] == [(1, 3), (None, 5)]
    assert (report["start_objective"], report["degrees_of_freedom"]) == (3, 0)
    assert report["warnings"] == []


def test_three_limits_through_one_corner_share_their_prices():
    """At (2, 6), less of the total costs a door at 3, and more is of no use."""
    result = solved(WYNDOR, "B1", "max", "A1:A2", *PLANTS, "A1+A2<=8")
    states = result.solution.constraints
    assert [state.price_is_unique for state in states] == [True, False, False, False]
    assert (states[3].price_of_increase, states[3].price_of_decrease) == pytest.approx((0, 3))
    assert "price is not unique" in result.warnings()[0]


def test_without_sensitivity_there_are_no_prices():
    result = solved(WYNDOR, "B1", "max", "A1:A2", *PLANTS, sensitivity=False)
    assert (result.solution.objective, result.limits[1].state.shadow_price) == (36, None)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_prices_and_ranges_of_degenerate_programmes_against_re_solves(seed):
    random = np.random.default_rng(seed)
    matrix, costs = random.integers(-2, 4, (4, 3)), random.integers(-3, 4, 3)
    right = matrix @ random.integers(0, 4, 3) + random.integers(0, 2, 4)

    def least(change=0, dearer=0):
        found = linprog(costs + dearer, matrix, right + change, bounds=(0, 4))
        return found.fun if found.success else math.inf

    def evaluate(x):  # as a maximum with ">=", so that every sign is turned
        return -costs @ x, -matrix @ x, -right

    found = optimize.solve(
        optimize.Problem(evaluate, [0] * 3, "max", [">="] * 4, 0, 4, linear=True)
    )
    best = -found.objective
    for axis, state in zip(np.eye(4), found.constraints, strict=True):
        for step in (min(state.allowable_increase, 9), -min(state.allowable_decrease, 9)):
            assert least(-step * axis) == pytest.approx(best - step * state.shadow_price, abs=1e-9)
        rates = [(best - least(-step * axis)) / step for step in (1e-3, -1e-3)]
        stated = [state.price_of_increase, state.price_of_decrease]
        stated = [state.shadow_price] * 2 if state.price_is_unique else stated
        assert stated == pytest.approx(rates, abs=1e-6)
    for axis, state in zip(np.eye(3), found.variables, strict=True):
        for step in (min(state.allowable_increase, 9), -min(state.allowable_decrease, 9)):
            assert least(dearer=-step * axis) == pytest.approx(best - step * state.value, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["HS14", "HS37", "HS71", "can of one litre"])
def test_multipliers_are_the_rates_of_the_optimum(name):
    case = SMOOTH[name][0]
    base = optimize.solve(case, method="local")

    def moved(change):
        def evaluate(x):
            objective, left, right = case.evaluate(x)
            return objective, left, right + change

        shifted = optimize.Problem(
            evaluate, base.x, case.goal, case.relations, case.lower, case.upper
        )
        return optimize.solve(shifted, method="local", sensitivity=False).objective

    for axis, state in zip(np.eye(len(base.constraints)), base.constraints, strict=True):
        step = 1e-4 * (abs(state.right) or 1)
        rate = (moved(step * axis) - moved(-step * axis)) / (2 * step)
        assert state.shadow_price == pytest.approx(rate, rel=1e-5)
        assert (state.price_is_unique, state.allowable_increase) == (True, None)


def test_reduced_gradients_of_a_bound_and_a_fixed_cell():
    result = solved({"B1": "=(A1-5)^2+A2^3+(A3-1)^2"}, "B1", "min", "A1:A3", "A1<=3", "A2=2")
    assert [x.reduced_cost for x in result.variables.values()] == pytest.approx([-4, 12, 0])
    assert [limit.state.name for limit in result.limits] == ["S!A1 <= 3", "S!A2 = 2"]


def test_a_kink_has_no_multipliers():
    case = problem(lambda a, b: abs(a - 1) + b * b, [3, 3], (lambda a, b: b + 0 * a, ">=", 1))
    assert optimize.solve(case, method="local").constraints[0].shadow_price is None


@pytest.mark.parametrize(
    ("formulas", "degrees", "free", "redundant"),
    [
        (["A1+A2-3", "A1-A2-1", "A3-A1"], 0, [], []),
        (["A1+A2-3", "A3-4"], 1, ["A1", "A2"], []),
        (["A1+A2-3", "A3-4", "A1+A2+A3-7"], 1, ["A1", "A2"], ["C3"]),
        (["A1+A2", "A3-4"], 0, [], []),  # with neither negative, both are 0
        (["A1*A2-6", "A3^2-4"], 1, ["A1", "A2"], []),
        (["A1*A2-6", "A3^2-4", "A1*A2*A3-12"], 1, ["A1", "A2"], ["C3"]),
        (["A1*A2-6", "A3^2-4", "A1-A3", "A2*A3-6"], 0, [], ["C4"]),
        (["1E6*(A1*A2-6)", "1E-6*(A3^2-4)", "A1-A3"], 0, [], []),
    ],
)
def test_a_system_says_what_it_leaves_free(formulas, degrees, free, redundant):
    cells = {f"C{n}": f"={text}" for n, text in enumerate(formulas, 1)} | {"A1": 1, "A2": 1}
    result = solved(cells, None, "min", "A1:A3", f"C1:C{len(formulas)}=0")
    report = result.as_dict()
    assert report["degrees_of_freedom"] == degrees
    assert report["free_cells"] == [f"S!{cell}" for cell in free]
    assert report["redundant_equations"] == [f"S!{cell} = 0" for cell in redundant]
    assert result.lines()[0].startswith("Not determined" if degrees else "Optimal")


def test_a_double_root_is_not_called_free():
    result = solved({"C1": "=(A1-2)^2", "C2": "=A2-1"}, None, "min", "A1:A2", "C1:C2=0")
    assert result.solution.found
    assert not result.solution.degrees_of_freedom


@pytest.mark.slow
@pytest.mark.parametrize("goal", ["min", 0.0])
@pytest.mark.parametrize(("third", "degrees"), [("0", 1), ("A1-A3", 0)])
def test_equations_that_are_squared_and_added(goal, third, degrees):
    cells = {"A1": 1, "A2": 1, "A3": 1, "B1": f"=SUMSQ(A1*A2-6,A3^2-4,{third})"}
    assert solved(cells, "B1", goal, "A1:A3").solution.degrees_of_freedom == degrees


def test_an_optimum_that_leaves_a_flow_free():
    cells = {"A1": 1, "A2": 1, "A3": 1, "B1": "=(A1-2)^2*A1^0+1", "C1": "=A2-A1*A3"}
    assert solved(cells, "B1", "min", "A1:A3", "C1=0").as_dict()["free_cells"] == ["S!A2", "S!A3"]
    tied = solved(WYNDOR | {"B1": "=C3"}, "B1", "max", "A1:A2", *PLANTS)
    assert "the optimum is not unique" in tied.warnings()[0]
