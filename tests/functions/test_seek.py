"""SEEK and its kin: their Python bodies, and their LAMBDAs in three engines."""

import math
import random

import pytest

from tests.support import seek_formulas as cases
from tests.support.engines import ENGINES, in_our_engine
from tests.support.saved import workbook
from tests.support.seek_cases import CASES
from tests.support.seek_formulas import NUM, VALUE, optimum_call, seek_call, system_call
from tests.support.workbooks import close, load
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.functions import all_functions, describe, find
from xlthermo.functions.seeking import seek, seek_max, seek_min, seek_system
from xlthermo.recording.helpers import stored
from xlthermo.sharing import share

each_engine = pytest.mark.parametrize("engine", ENGINES, ids=lambda engine: engine.__name__)


@pytest.fixture(scope="module")
def library():
    return cases.library("STEAM_TSAT")


def misses(engine, library, answers, rel):
    """The formulas whose results are not the `answers`, each of which is a list."""
    found = engine(library, list(answers), [(len(answer), 1) for answer in answers.values()])
    pairs = zip(answers.items(), found, strict=True)
    return {call: x for (call, answer), x in pairs if x != close(answer, rel=rel, abs=0)}


@pytest.mark.slow
@each_engine
def test_roots_are_exact_or_refused(engine, library):
    # A refusal takes a thousand evaluations, so each engine has a third of those.
    refused = cases.NO_ROOT[ENGINES.index(engine) :: len(ENGINES)]
    rows = cases.ORDINARY + cases.HARD + cases.AWKWARD + refused
    answers = {seek_call(*row[:-1]): [row[-1]] for row in rows}
    assert misses(engine, library, answers, rel=1e-13) == {}


@pytest.mark.slow
@each_engine
def test_optima(engine, library):
    answers = {}
    for i, (formula, lower, upper, best) in enumerate(cases.OPTIMA):
        name, formula = ("SEEK_MAX", f"-({formula})") if i % 2 else ("SEEK_MIN", formula)
        answers[optimum_call(formula, lower, upper, name)] = [best]
    assert misses(engine, library, answers, rel=1e-11) == {}


@pytest.mark.slow
@each_engine
def test_systems(engine, library):
    refused = [row for row in cases.SYSTEMS if row[-1] == [NUM]]
    solvable = [row for row in cases.SYSTEMS if row not in refused]
    rows = solvable + refused[ENGINES.index(engine) :: len(ENGINES)]
    answers = {system_call(*row[:-1]): row[-1] for row in rows}
    chain = "LAMBDA(x,x^3+SUM(x)-SEQUENCE({0})^3-{0}*({0}+1)/2)"
    answers[f"SEEK_SYSTEM({chain.format(20)},SEQUENCE(20,1,5,0))"] = list(range(1, 21))
    answers[f"SEEK_SYSTEM({chain.format(21)},SEQUENCE(21,1,5,0))"] = [VALUE]
    answers["SEEK_SYSTEM(LAMBDA(x,TRANSPOSE(x^2)-{4,9}),{1,1})"] = [2, 3]
    answers["SEEK_SYSTEM(LAMBDA(x,x^2-4),1)"] = [2]
    answers['SEEK_SYSTEM(LAMBDA(x,x),{1;"a"})'] = [VALUE]
    answers["SEEK_SYSTEM(LAMBDA(x,x),NA())"] = ["#N/A"]
    assert misses(engine, library, answers, rel=1e-13) == {}


@pytest.mark.slow
@each_engine
def test_examples_ranges_nesting_and_bad_arguments(engine, library):
    for name in cases.NAMES:
        example = describe.example(find(name))
        wanted = example.expected if name == "SEEK_SYSTEM" else [example.expected]
        (found,) = engine(library, [example.formula[1:]], [(len(wanted), 1)])
        assert found == close(wanted, abs=example.tolerance)
    answers = {
        "SEEK(LAMBDA(x,x^2),{4;9;16},0,10)": [2, 3, 4],
        "SEEK(LAMBDA(y,SEEK(LAMBDA(x,x^3),y,0,9)),2,1,50)": [8],
        'SEEK(LAMBDA(x,x),"5 kg",0,1)': [VALUE],
        "SEEK(LAMBDA(x,x),1,NA(),1)": ["#N/A"],
        "SEEK(5,1,0,2)": [NUM],
    }
    assert misses(engine, library, answers, rel=1e-13) == {}


def counted(function):
    def call(x):
        call.count += 1
        return function(x)

    call.count = 0
    return call


def test_in_python_the_hard_cases_are_exact():
    for case, (_, goal, lower, upper, root) in zip(CASES, cases.HARD, strict=True):
        assert seek(case.function, goal, lower, upper) == close(root, rel=1e-13, abs=0)


def test_seeded_roots_of_any_scale_cost_few_evaluations():
    rng = random.Random(25)
    for _ in range(100):
        root, size, power = (
            10 ** rng.uniform(-50, 50),
            10 ** rng.uniform(-50, 50),
            rng.uniform(1, 4),
        )
        f = counted(lambda x, root=root, size=size, power=power: size * (x / root) ** power)
        found = seek(f, size, root * rng.uniform(0, 1), root * rng.uniform(1, 10))
        assert found == close(root, rel=1e-14, abs=0)
        assert f.count <= 25


def test_in_python_a_failure_says_why():
    with pytest.raises(NoSolutionError, match="does not take the value 0 between -1 and 2"):
        seek(lambda x: 1 / x, 0, -1, 2)
    with pytest.raises(NoSolutionError, match="pole"):
        seek_min(math.log, 0, 1)
    with pytest.raises(InputError, match="3 residuals for 2 unknowns"):
        seek_system(lambda x: [*x, 0], [1, 2])
    with pytest.raises(InputError, match="f must be a LAMBDA"):
        seek_max(3, 0, 1)


def test_the_add_in_has_none_of_them_and_the_reference_has(run):
    assert not {f.name for f in all_functions(optional=True)} & set(cases.NAMES)
    assert "=SEEK(LAMBDA(p, STEAM_TSAT(p)), 180, 0.1, 5)" in run("functions", "SEEK")[1]
    assert "SEEK_SYSTEM" in run("functions")[1]
    assert "SEEK_MIN" in run("functions", "goal", "seek")[1]


@pytest.mark.slow
def test_share_gives_a_workbook_the_ones_that_it_calls():
    formula = stored("=SEEK(LAMBDA(p,STEAM_TSAT(p)),A1,0.1,5)")
    copy = share(workbook({"A1": 179.885632, "A2": formula, "A3": "=10*A2"})).content
    # IF97's Table 36 has 453.035632 K at 1 MPa.
    assert load(copy, values=True).active["A3"].value == close(10, rel=1e-7)
    assert in_our_engine(copy, ["A2"], [(1, 1)]) == [close([1], rel=1e-7)]
