import itertools
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from tests.support.solver_cases import problem, rescaled
from xlthermo.optimize import Problem, solve

#: The optimum is 36 at (2, 6). By duality the shadow prices are 0, 1.5 and 1.
LIMITS = [
    (lambda a, b: a, "<=", 4),
    (lambda a, b: 2 * b, "<=", 12),
    (lambda a, b: 3 * a + 2 * b, "<=", 18),
]


def product_mix(*more, profit=lambda a, b: 3 * a + 5 * b, **options):
    return problem(profit, [0, 0], *LIMITS, *more, **{"goal": "max", "lower": 0, **options})


@pytest.mark.parametrize("method", ["auto", "local", "global"])
def test_optimum_binding_constraints_and_shadow_prices(method):
    solution = solve(product_mix(), method=method)
    assert (solution.status, solution.method, solution.objective) == ("optimal", "linear", 36)
    assert solution.x.tolist() == [2, 6]
    assert [state.shadow_price for state in solution.constraints] == pytest.approx([0, 1.5, 1])
    assert [state.name for state in solution.binding] == ["constraint 2", "constraint 3"]


@pytest.mark.slow
@pytest.mark.parametrize("goal", ["max", "min"])
def test_each_price_is_the_rate_of_the_optimum(goal):
    sign = 1 if goal == "min" else -1

    def solved(least=10.0, gap=1.0, most=3.0, floor=0.5):
        return solve(
            problem(
                lambda a, b, c, d: sign * (2 * a + 3 * b + c + 9 * d),
                [0] * 4,
                (lambda a, b, c, d: a + b + c + d, ">=", least),
                (lambda a, b, c, d: a - b, "=", gap),
                goal=goal,
                lower=[0, 0, 0, floor],
                upper=[99, 99, most, 99],
            )
        )

    base = solved()
    nudged = [solved(least=10.1), solved(gap=1.1), solved(floor=0.6), solved(most=3.1)]
    rates = [(other.objective - base.objective) / 0.1 for other in nudged]
    assert [state.shadow_price for state in base.binding] == pytest.approx(rates)


@pytest.mark.slow
@settings(max_examples=20)
@given(st.lists(st.floats(-12, 12), min_size=3, max_size=3))
def test_units_do_not_matter(powers):
    *units, gain = 10.0 ** np.array(powers)
    solution = solve(rescaled(product_mix(), np.array(units), gain))
    assert (solution.status, solution.method) == ("optimal", "linear")
    assert solution.x / units == pytest.approx([2, 6], rel=1e-9)


def test_large_constants_that_cancel():
    solution = solve(
        product_mix((lambda a, b: (54321.1 + 0.7 * a) - 54321.1 - 0.7 * b / 6, "<=", 0))
    )
    assert (solution.status, solution.x) == ("optimal", pytest.approx([1, 6]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("profit", "best"),
    [
        (lambda a, b: 3 * a + 5 * min(b, 5), 33),
        (lambda a, b: 3 * a + 5 * b + 400 * max(0, a - 3.9), 67),
        (lambda a, b: 3 * a + 5 * b - 50 * abs(b - 5.99) - 50 * b, -263.53),
        (lambda a, b: 3 * a + 5 * b + (100 if 3 <= a <= 3.2 and b < 4 else 0), 129.6),
        (lambda a, b: 3 * a + 5 * b - (20 if a > 0 else 0), 30),
        (lambda a, b: 3 * a + 5 * b + 1e-7 * a * b, 36 + 12e-7),
    ],
)
def test_a_kink_is_not_taken_for_linear(profit, best):
    solution = solve(product_mix(profit=profit), method="local")
    assert solution.method != "linear"
    assert solution.status != "optimal"
    assert solution.objective <= best + 1e-6


def test_a_kink_that_only_the_answer_shows():
    solution = solve(product_mix(profit=lambda a, b: 3 * a + 5 * b - 30 * (a == 2 and b == 6)))
    assert solution.status != "optimal"
    assert solution.objective == pytest.approx(36)


def test_a_kink_far_away_is_not_unbounded():
    solution = solve(problem(lambda a: min(a, 5e6), [1], goal="max", lower=0))
    assert solution.found
    assert solution.objective == pytest.approx(5e6)


@pytest.mark.parametrize("integer", [[], [0, 1]])
def test_infeasible_names_just_the_conflict(integer):
    names = ["doors", "windows", "hours", "order"]
    order = (lambda a, b: b, ">=", 7)
    solution = solve(product_mix(order, constraint_names=names, integer=integer))
    assert (solution.status, solution.found) == ("infeasible", False)
    assert solution.conflicts == ("windows", "order")
    assert "windows, order" in solution.message


def test_infeasible_bounds_and_whole_numbers():
    assert solve(product_mix(lower=[5, 0], upper=[4, 9])).conflicts == ("5 <= x1 <= 4",)
    odd = solve(product_mix((lambda a, b: 2 * a + 2 * b, "=", 5), integer=[0, 1]))
    assert odd.conflicts == ("constraint 4",)


def test_a_broken_constraint_that_no_variable_reaches():
    assert solve(product_mix((lambda a, b: 1e-9, "<=", 0))).conflicts == ("constraint 4",)


@pytest.mark.parametrize("integer", [[], [0, 1]])
def test_unbounded(integer):
    limit = (lambda a, b: a, "<=", 4)
    solution = solve(
        problem(lambda a, b: a + b, [0, 0], limit, goal="max", lower=0, integer=integer)
    )
    assert (solution.status, solution.found) == ("unbounded", False)
    assert "x2" in solution.message


def test_value_of_and_constraints_alone():
    assert solve(product_mix(goal=30)).objective == pytest.approx(30)
    assert "objective = 40" in solve(product_mix(goal=40)).conflicts
    system = [(lambda a, b: a + b, "=", 3), (lambda a, b: a - b, "=", 1)]
    assert solve(problem(lambda a, b: 0, [0, 0], *system, goal=None)).x.tolist() == [2, 1]


def test_a_variable_with_no_effect_stays():
    assert solve(problem(lambda a, b: a, [5, 7], lower=1)).x.tolist() == [1, 7]


def test_a_value_to_reach_stays_near_the_start():
    solution = solve(problem(lambda a, b, c: a + 2 * b, [10, 10, 7], goal=31, lower=0))
    assert solution.objective == pytest.approx(31)
    assert abs(solution.x - [10, 10, 7]).sum() <= 1


def test_knapsack_against_dynamic_programming():
    weights, values = np.random.default_rng(1).integers(10, 99, (2, 40))
    table = np.zeros(701)
    for weight, value in zip(weights, values, strict=True):
        table[weight:] = np.maximum(table[weight:], table[:-weight] + value)
    knapsack = Problem(
        lambda x: (values @ x, [weights @ x], [700]), np.zeros(40), "max", ["<="], binary=range(40)
    )
    solution = solve(knapsack)
    assert (solution.status, solution.objective) == ("optimal", table[-1])
    assert solution.constraints[0].shadow_price is None


def test_a_big_m_does_not_leak():
    """Making 5 needs the set-up cost of 100, so buying them at 15 each is cheaper."""
    solution = solve(
        problem(
            lambda made, bought, open_: made + 15 * bought + 100 * open_,
            [0, 0, 0],
            (lambda made, bought, open_: made + bought, ">=", 5),
            (lambda made, bought, open_: made - 1e9 * open_, "<=", 0),
            lower=0,
            binary=[2],
        )
    )
    assert solution.x.tolist() == [0, 5, 0]


@pytest.mark.slow
@pytest.mark.parametrize("big", [1e7, 1e9, 1e20])
def test_depots_to_open_with_a_huge_m(big):
    random = np.random.default_rng(4)
    rents, fares = random.integers(20, 200, 6), random.integers(1, 20, (6, 4))
    demands = random.uniform(1, 9, 4).round(1)
    choices = (list(c) for count in range(1, 5) for c in itertools.combinations(range(6), count))
    least = min(rents[c].sum() + fares[c].min(axis=0) @ demands for c in choices)

    def evaluate(x):
        opened, sent = x[:6], x[6:].reshape(6, 4)
        cost = rents @ opened + (fares * sent).sum()
        return cost, [*demands, *sent.sum(axis=1)], [*sent.sum(axis=0), *big * opened]

    solution = solve(Problem(evaluate, np.zeros(30), "min", ["<="] * 10, 0, binary=range(6)))
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(least, rel=1e-12))


@pytest.mark.parametrize("big", [1e7, 1e9])
def test_jobs_in_either_order_with_a_huge_m(big):
    """By Smith's rule, the best order is that of rising time per weight."""
    times, weights = np.array([7.3, 2.1, 11.9, 4.7]), np.array([2, 1, 8, 5])
    order = np.argsort(times / weights)
    first, second = np.triu_indices(4, 1)

    def evaluate(x):
        before, starts, ends = x[:6], x[6:], x[6:] + times
        limits = [*starts[second] + big * (1 - before), *starts[first] + big * before]
        return weights @ ends, [*ends[first], *ends[second]], limits

    solution = solve(Problem(evaluate, np.zeros(10), "min", ["<="] * 12, 0, binary=range(6)))
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(weights[order] @ times[order].cumsum(), rel=1e-12)


def test_a_huge_m_that_no_cost_limits():
    solution = solve(
        problem(
            lambda a, b, open_a, open_b: 70 * open_a + 50 * open_b,
            [0] * 4,
            (lambda a, b, open_a, open_b: a + b, ">=", 5),
            (lambda a, b, open_a, open_b: a - 1e9 * open_a, "<=", 0),
            (lambda a, b, open_a, open_b: b - 1e9 * open_b, "<=", 0),
            lower=0,
            binary=[2, 3],
        )
    )
    assert (solution.found, solution.objective) == (True, 50)


def test_limits_that_differ_by_rounding_alone():
    assert 0.1 * 3 > 0.3
    solution = solve(
        product_mix((lambda a, b: 0.1 * 3, "=", 0.3), lower=[0.1 * 3, 0], upper=[0.3, 9])
    )
    assert (solution.status, solution.x.tolist()) == ("optimal", [0.3, 6])


def test_unbounded_with_huge_variables():
    case = problem(
        lambda a, b: a + b, [0, 0], (lambda a, b: a - b, "<=", 1), goal="max", lower=[1e9, 0]
    )
    solution = solve(case)
    assert (solution.status, solution.method) == ("unbounded", "linear")


@pytest.mark.slow
def test_assignment_with_400_variables():
    costs = np.random.default_rng(2).uniform(1, 9, (20, 20))

    def evaluate(x):
        plan = x.reshape(20, 20)
        return np.sum(plan * costs), [*plan.sum(0), *plan.sum(1)], np.ones(40)

    solution = solve(Problem(evaluate, np.zeros(400), "min", ["="] * 40, 0))
    assert solution.objective == pytest.approx(costs[linear_sum_assignment(costs)].sum())
    assert solution.evaluations < 500


def test_all_different():
    weights = np.array([3, -1, 4, 1.5, 9, 2.6])
    orders = (order for order in itertools.permutations(range(1, 7)) if order[4] + order[2] <= 6)
    ranking = Problem(
        lambda x: (weights @ x, [x[4] + x[2]], [6]),
        [0] * 6,
        "max",
        ["<="],
        all_different=[range(6)],
    )
    solution = solve(ranking)
    assert (solution.status, sorted(solution.x)) == ("optimal", [1, 2, 3, 4, 5, 6])
    assert solution.objective == pytest.approx(max(weights @ order for order in orders))


def test_importing_and_goal_seek_leave_scipy_alone():
    code = (
        "import sys, xlthermo.optimize as o; o.goal_seek(abs, 1); sys.exit('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


STARTS = [9e307, -9e307, 1e150, 1e29, 1e19, 1e12, 1e-20, 1e-300]


def blend(start, *more, **options):
    """The least cost is 4, at (2, 0). The third variable has no effect."""
    enough = (lambda a, b, c: 5 * a + 4 * b, ">=", 10)
    cost = options.pop("cost", lambda a, b, c: 2 * a + 3 * b)
    return problem(cost, [start] * 3, enough, *more, **{"lower": [0, 0, -np.inf], **options})


@pytest.mark.slow
@pytest.mark.parametrize("start", STARTS)
@pytest.mark.parametrize("integer", [[], [0, 1]])
def test_the_answer_does_not_depend_on_the_start(start, integer):
    best = solve(blend(start, integer=integer))
    assert (best.status, best.objective, best.x.tolist()) == ("optimal", 4, [2, 0, start])
    assert solve(blend(start, integer=integer, goal="max")).status == "unbounded"
    none = solve(blend(start, (lambda a, b, c: a + b, "<=", 1), integer=integer))
    assert (none.status, none.conflicts) == ("infeasible", ("constraint 1", "constraint 2"))
    assert none.evaluations < 300


@pytest.mark.slow
@pytest.mark.parametrize("start", STARTS)
def test_a_value_is_reached_from_any_start(start):
    solution = solve(blend(start, goal=31, lower=-np.inf))
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(31, rel=1e-12))


@pytest.mark.parametrize("start", [9e307, 1e15])
def test_bounds_that_stand_for_no_limit(start):
    solution = solve(blend(start, upper=1e308))
    assert (solution.status, solution.objective) == ("optimal", 4)


@pytest.mark.slow
@pytest.mark.parametrize("start", [9e307, 1e25, 1e15])
def test_a_huge_start_loosens_no_constraint(start):
    case = blend(start, cost=lambda a, b, c: (a - 2) ** 2 + (b - 1) ** 2 + 1)
    assert solve(case, method="local").objective == pytest.approx(1)


@pytest.mark.slow
@pytest.mark.parametrize("start", [9e307, 1e20])
def test_a_huge_start_hides_no_kink(start):
    case = blend(start, cost=lambda a, b, c: 2 * a + 3 * b + 9 * min(a, 1))
    assert solve(case, method="local").status != "optimal"
