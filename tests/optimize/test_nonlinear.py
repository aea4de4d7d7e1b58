import math
import time
from math import cos, exp, log, sin, sqrt

import numpy as np
import pytest

from tests.support.solver_cases import RUGGED, SMOOTH, problem, rescaled, rosenbrock
from xlthermo.errors import InputError
from xlthermo.optimize import Problem, solve


def optimum(value):
    # The published optima have seven digits or more.
    return pytest.approx(value, rel=1e-6, abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("name", SMOOTH)
def test_smooth(name):
    case, expected = SMOOTH[name]
    solution = solve(case, method="local")
    assert solution.status == "locally optimal"
    assert solution.objective == optimum(expected)
    assert all(state.satisfied for state in solution.constraints)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["HS14", "HS71", "HS74", "coil spring", "saturating fit"])
@pytest.mark.parametrize("gain", [1e-9, 1e9])
def test_units_do_not_matter(name, gain):
    case, expected = SMOOTH[name]
    units = np.resize([1e7, 1e-7, 1.0], len(case.start))
    solution = solve(rescaled(case, units, gain), method="local")
    assert solution.objective / gain == optimum(expected)


@pytest.mark.slow
@pytest.mark.parametrize("name", RUGGED)
def test_rugged(name):
    case, expected = RUGGED[name]
    # Stopping at the optimum keeps the test quick. Most of a search goes into finding no better.
    solution = solve(case, progress=lambda now: now.best == optimum(expected))
    assert solution.status in ("best found", "locally optimal")
    assert solution.objective == optimum(expected)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "most"),
    [("HS1", 1300), ("HS7", 700), ("HS71", 2500), ("Schwefel", 20_000), ("Rastrigin", 25_000)],
)
def test_a_search_is_sparing_with_evaluations(name, most):
    """In live Excel, each one is a recalculation."""
    case, expected = (SMOOTH | RUGGED)[name]
    solution = solve(case)
    assert solution.objective == optimum(expected)
    assert solution.evaluations < most


def test_no_point_is_evaluated_twice():
    seen = []
    solution = solve(problem(lambda *x: seen.append(x) or rosenbrock(*x), [-1.2, 1]))
    assert len(set(seen)) == len(seen) == solution.evaluations
    assert solution.objective < 1e-22


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cost", "start", "least"),
    [
        (lambda a, b: a * a - b * b + b**4, [0, 0], -0.25),
        (lambda a: 1 + (a - 500) ** 2 / 1e4 + 0.02 * (1 - cos(2 * (a - 500))), [100], 1),
        (lambda a, b: round(9 + (a - 3.3) ** 2 + 5 * (b - a / 2) ** 2, 10), [1, 1], 9),
    ],
    ids=["a saddle at the start", "ripples close together", "rounded"],
)
def test_restarts_do_not_stop_at_a_false_optimum(cost, start, least):
    solution = solve(problem(cost, start, lower=-1000, upper=1000))
    assert solution.objective == pytest.approx(least, rel=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_a_neighbouring_dip_is_not_taken_for_a_known_one(seed):
    def cost(a, b):
        return 1 + (a * a + b * b) / 1000 + 0.002 * (2 - cos(2 * a) - cos(3 * b))

    case = problem(lambda a, b: cost(a - 500, b - 300), [100, 100], lower=0, upper=1000)
    solution = solve(case, seed=seed, progress=lambda now: now.best == optimum(1))
    assert solution.objective == optimum(1)


def test_binding_constraints_and_bounds():
    solution = solve(SMOOTH["HS71"][0], method="local")
    assert [state.name for state in solution.binding] == ["constraint 1", "constraint 2", "x1 >= 1"]
    assert solution.x == pytest.approx([1, 4.7429996, 3.8211500, 1.3794083], rel=1e-6)


def test_of_equal_optima_the_one_by_the_start_is_kept():
    for start in (-3, 3):
        solution = solve(problem(lambda a: (a * a - 2) ** 2, [start]), method="local")
        assert solution.x[0] == pytest.approx(math.copysign(sqrt(2), start))


def test_a_variable_with_no_effect_stays():
    solution = solve(problem(lambda a, b: (a - 2) ** 2 + 1, [5, 7]))
    assert solution.x == pytest.approx([2, 7])


@pytest.mark.parametrize(
    ("equations", "start", "root"),
    [
        ([lambda a, b: a * a + b * b - 25, lambda a, b: a * b - 12], [5, 1], [4, 3]),
        (
            [lambda a, b: 1e-12 * (a * a - 2), lambda a, b: 1e12 * (log(b) - a)],
            [1, 0],
            [sqrt(2), exp(sqrt(2))],
        ),
        ([lambda h, a: h * a - 1e-14, lambda h, a: h - a + 1e-3], [1e-7, 1e-7], [1e-11, 1e-3]),
        ([lambda t: 5.67e-8 * t**4 + 10 * t - 66700], [0], [1000]),
    ],
)
def test_systems_of_equations(equations, start, root):
    rows = [(equation, "=", 0) for equation in equations]
    solution = solve(problem(lambda *x: 0, start, *rows, goal=None, lower=0))
    assert solution.status == "optimal"
    assert solution.x == pytest.approx(root, rel=1e-7, abs=0)


def test_value_of():
    solution = solve(
        problem(lambda a, b: a * exp(b), [1, 1], (lambda a, b: a - b, ">=", 2), goal=50)
    )
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(50, rel=1e-12))
    assert solution.x[0] - solution.x[1] >= 2 - 1e-12


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        problem(lambda a: exp(-a), [1], goal=0),
        problem(lambda a, b: exp(-a) + exp(-b), [1, 1], goal=0),
        problem(lambda a: a if a < 5 else a + 1, [1], goal=5.5),
        problem(lambda a, b: a * a + b * b + 1e-6, [1, 1], goal=0),
    ],
)
def test_a_value_out_of_reach(case):
    assert solve(case, method="local").status == "infeasible"


def test_a_value_that_a_whole_region_reaches():
    solution = solve(problem(lambda a, b: max(0, 100 - a * b), [1, 1], goal=0))
    assert (solution.status, solution.objective) == ("optimal", 0)


def test_infeasible_names_the_constraint():
    limits = [(lambda a, b: a * a + b * b, "<=", 1), (lambda a, b: a - b, "<=", 50)]
    solution = solve(problem(lambda a, b: a * b, [3, 3], *limits, lower=1), method="local")
    assert (solution.status, solution.conflicts) == ("infeasible", ("constraint 1",))
    assert solution.message.startswith("found no point")


@pytest.mark.slow
def test_errors_everywhere():
    solution = solve(problem(lambda a, b: sqrt(-1), [1, 1]))
    assert (solution.status, solution.objective) == ("infeasible", None)
    assert "error at every point" in solution.message


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        problem(lambda a: a * a, [1], goal="max"),
        problem(exp, [1], goal="max"),
        problem(log, [1], goal="max"),
        problem(lambda a, b: a * b, [1, 1], (lambda a, b: a, "<=", 5), goal="max", lower=0),
        problem(lambda a, b: a - (b - 2) ** 2, [1, 1], goal="max"),
        problem(lambda a, b: a, [1, 1], (lambda a, b: a * a - b, "<=", 0), goal="max"),
        problem(lambda a: a**3, [1], goal="max", integer=[0]),
        problem(lambda a: 1 / a, [1], goal="max", lower=0, upper=5),
        problem(lambda a: 60_000 / a + a, [10]),
        problem(lambda a: (a - 2) ** -2, [1], goal="max", lower=0, upper=5),
        problem(log, [1], lower=0),
        problem(math.tan, [1], goal="max", lower=0, upper=3),
    ],
)
def test_unbounded(case):
    assert solve(case).status == "unbounded"


@pytest.mark.slow
@pytest.mark.parametrize(
    "cost", [lambda a: abs(a - 2) ** 0.1, lambda a: abs(a) ** 0.1, lambda a: a % 2]
)
def test_a_cusp_or_a_jump_is_no_pole(cost):
    assert solve(problem(cost, [1], lower=-3, upper=3)).found


@pytest.mark.slow
@pytest.mark.parametrize("cost", [lambda a: 1 / a, lambda a: 1 + 1 / a, lambda a: exp(-a)])
def test_a_limit_is_not_called_an_optimum(cost):
    assert solve(problem(cost, [1], lower=1), method="local").status == "best found"


def test_few_combinations_are_all_tried():
    limit = (lambda a, b, c: a * a + b + 3 * c, "<=", 22)
    case = problem(
        lambda a, b, c: a * b * c, [0] * 3, limit, goal="max", lower=0, upper=9, integer=range(3)
    )
    solution = solve(case)
    assert (solution.status, solution.x.tolist()) == ("optimal", [2, 9, 3])


@pytest.mark.slow
def test_a_tour_of_towns_on_a_circle():
    angles = np.random.default_rng(3).uniform(0, 2 * math.pi, 12)
    towns = np.exp(1j * angles)

    def length(stops):
        return abs(stops - np.roll(stops, 1)).sum()

    tour = Problem(
        lambda x: (length(towns[x.astype(int) - 1]), [], []), [0] * 12, all_different=[range(12)]
    )
    solution = solve(tour)
    assert (solution.status, sorted(solution.x)) == ("best found", list(range(1, 13)))
    assert solution.objective == pytest.approx(length(towns[np.argsort(angles)]))


def wavy(pause=0.0):
    def cost(a, b):
        time.sleep(pause)
        return sin(5 * a) * cos(7 * b) + (a * a + b * b) / 50

    return problem(cost, [4, 4], lower=-5, upper=5)


def test_the_same_seed_gives_the_same_answer():
    first, second = (solve(wavy(), method="local", seed=5) for _ in range(2))
    assert (first.x.tolist(), first.evaluations) == (second.x.tolist(), second.evaluations)


def test_a_time_limit_keeps_the_best_so_far():
    solution = solve(wavy(0.002), time_limit=0.2)
    assert (solution.status, solution.stopped) == ("best found", "time limit")
    assert solution.evaluations <= 101


def test_cancelling():
    reports = []
    solution = solve(wavy(0.002), progress=lambda now: reports.append(now) or len(reports) > 2)
    assert (solution.status, solution.stopped) == ("best found", "cancelled")
    assert reports[-1].best == solution.objective
    case = problem(rosenbrock, [0, 0], (lambda a, b: a * b, "=", 3))
    assert solve(case, progress=lambda now: True).status == "stopped"


@pytest.mark.parametrize(
    ("fields", "options", "cause"),
    [
        ({"start": []}, {}, "at least one variable"),
        ({"goal": "least"}, {}, "the goal"),
        ({"goal": math.nan}, {}, "the goal"),
        ({"relations": ["<"]}, {}, "a relation"),
        ({"relations": ["<="]}, {}, "both sides"),
        ({"lower": [0, 0, 0]}, {}, "bounds"),
        ({"integer": [2]}, {}, "index"),
        ({"all_different": [[0, 1], [1]]}, {}, "one all-different group"),
        ({"variable_names": ["a"]}, {}, "names"),
        ({}, {"method": "glob"}, "global"),
        ({}, {"time_limit": -1}, "time limit"),
        ({}, {"seed": -1}, "seed"),
    ],
)
def test_bad_input(fields, options, cause):
    with pytest.raises(InputError, match=cause):
        solve(Problem(lambda x: (x @ x, [], []), **{"start": [1, 1], **fields}), **options)
