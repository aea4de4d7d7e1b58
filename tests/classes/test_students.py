"""The course's own method passes: simulated students are marked in their variants.

`python -m tests.classes.test_students` marks them in every variant, which takes minutes.
"""

import math
import random
import sys

import pytest

from tests.classes.students import STUDENTS, written_down
from tests.classes.students.exchangers import coordinate_descent
from xlthermo.assignments.framework.case import Request
from xlthermo.classes._course import CourseTask
from xlthermo.classes._task import Which

#: What the course takes as known, and the handout works out.
KNOWN = {"exchanger": ("u", "rating_u", "rating_area", "t_hot_in")}
#: A search by hand may stop short of the best design, which costs that one result.
FORGIVEN = {"exchanger-cost": {"cost_best"}, "exchanger-types": {"cost"}}
#: The variants that are always tried, and how many others are drawn.
SAMPLES = {
    "building-examples": (["example"], 0),
    "buried-pipes": (["example", "00"], 4),
    "conduction": ([f"{task}.{task % 5 + 1}" for task in range(1, 16)] + ["8.3"], 0),
    "economic-insulation": (["example"], 2),
    "exchanger": (["steam-air", "flue-gas-water"], 1),
    "exchanger-cost": (["48"], 1),
    "exchanger-test": (["example"], 0),
    "exchanger-types": (["17"], 1),
    "fluid-properties": ([str(n) for n in (1, 6, 7, 8, 10, 11, 14, 17, 18, 19, 20, 24, 26, 29)], 0),
    "gas-turbine": ([], 6),
    "load-dispatch": (["22"], 1),
    "room": ([], 1),
    "steam-cycle": (["13", "40"], 1),
    "wall": (["Luhansk", "Simferopol", "Yalta"], 1),
}


def every_variant(name):
    if name == "conduction":
        return [f"{task}.{row}" for task in range(1, 16) for row in range(1, 6)]
    return CourseTask(name, Request()).rivals("example", ())


def sample(name):
    fixed, count = SAMPLES[name]
    if not count:
        return fixed
    is_numbered = STUDENTS.get(name) and name not in ("exchanger", "room", "wall")
    every = [f"{n:02}" for n in range(100)] if is_numbered else every_variant(name)
    return [*fixed, *random.Random(name).sample(every, count)]


def descend_on_the_handout(solution):
    """The course prints no method for its 26 exchangers, but for the search of section 3.5."""
    (optimum,) = solution.optima

    def cost(point):
        changes = dict(zip(optimum.variables, point, strict=True))
        value = solution.rerun(changes)("cost")
        return value if value and solution.is_feasible(changes) else math.inf

    best = [solution.quantity(name).value for name in optimum.variables]
    starts = ([best[0] * a, best[1] * b] for a in (0.8, 1.2, 1) for b in (1.2, 0.8, 1))
    start = next(point for point in starts if cost(point) < math.inf)
    found = coordinate_descent(cost, start, [x / 5 for x in start], rounds=2)
    point = dict(zip(optimum.variables, found, strict=True))
    yield point | {name: solution.rerun(point)(name) for name in solution.asked}


def mistakes(name, variant):
    """For each way of working, what is marked wrong: the student's value and the right one."""
    solution = CourseTask(name, Request()).solution(Which(variant))
    given = [*solution.inputs, *KNOWN.get(name, ())]
    values = {key: solution.quantity(key).value for key in given if key in solution.book.names}
    ways = STUDENTS[name](values, variant) if name in STUDENTS else descend_on_the_handout(solution)
    searched = {key for optimum in solution.optima for key in optimum.variables}
    found = []
    for answers in ways:
        answers = written_down(
            {k: x for k, x in answers.items() if k in {*solution.asked, *searched}}
        )
        assert len(answers) > 2
        wrong = set(solution.wrong(answers)) - FORGIVEN.get(name, set())
        found.append({key: (answers[key], solution.asked[key].value) for key in wrong})
    return found


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLES)
def test_the_courses_method_passes(name):
    found = {variant: mistakes(name, variant) for variant in sample(name)}
    assert all(found.values())
    assert {variant: ways for variant, ways in found.items() if any(ways)} == {}


if __name__ == "__main__":
    for name in sys.argv[1:] or SAMPLES:
        marked = {variant: mistakes(name, variant) for variant in every_variant(name)}
        failed = {variant: ways for variant, ways in marked.items() if any(ways)}
        print(f"{name}: {sum(map(bool, marked.values()))} variants, {len(failed)} fail", flush=True)
        for variant, ways in failed.items():
            print(f"  {variant}: {ways}", flush=True)
