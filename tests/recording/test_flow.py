"""Branches, loops and roots: on arrays, and as generated code on single numbers."""

import math
from typing import Annotated

import numpy as np
import pytest
import scipy

from tests.support.flowing import RELATIONS
from xlthermo.core.arguments import Number
from xlthermo.core.relation import Relation
from xlthermo.errors import InputError, NoSolutionError, OutOfRangeError
from xlthermo.recording.expr import Values, Variable
from xlthermo.recording.flow import branch
from xlthermo.recording.formula import FormulaWriter

X = np.array([0.3, 1, 2.5, 7, 40])
EXPECTED = {
    "lambert": scipy.special.lambertw(X).real,
    "cube_root": np.cbrt(X),
    "cosine_point": [scipy.optimize.brentq(lambda y, x=x: math.cos(y) - x * y, 0, 2) for x in X],
    "squares": [n * (n + 1) * (2 * n + 1) / 6 for n in np.floor(X)],
    "pieces": [-0.3, 0, math.log(2.5), math.log(7), 100],
    "nested": X * np.exp(X),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPECTED)
def test_arrays_and_single_numbers_give_the_known_values(name):
    function, x = RELATIONS[name], X[:4] if name == "nested" else X
    expected = np.array(EXPECTED[name][: len(x)])
    assert function(x) == pytest.approx(expected, rel=1e-11)
    assert function(np.array([x, x])) == pytest.approx(np.array([expected] * 2), rel=1e-11)
    assert [function(float(one)) for one in x] == pytest.approx(expected, rel=1e-11)
    assert [function.general(float(one)) for one in x] == pytest.approx(expected, rel=1e-11)
    assert function(np.empty(0)).shape == (0,)


@pytest.mark.parametrize("name", EXPECTED)
def test_a_single_number_does_not_reach_numpy(name, monkeypatch):
    monkeypatch.setattr(Relation, "_compute", None)
    assert RELATIONS[name](2.5) == pytest.approx(EXPECTED[name][2])


@pytest.mark.parametrize("x", [-1.0, np.array([1, -1.0])])
def test_a_root_outside_its_bracket_is_refused(x):
    with pytest.raises(NoSolutionError, match="does not lie between 0 and 10"):
        RELATIONS["lambert"](x)


@pytest.mark.parametrize("x", [3.9, np.array([2, 3.9])])
def test_an_iteration_that_does_not_settle_is_refused(x):
    assert RELATIONS["logistic"](2.5) == pytest.approx(1 - 1 / 2.5)
    with pytest.raises(NoSolutionError, match="the population did not settle"):
        RELATIONS["logistic"](x)


def test_a_check_in_an_arm_holds_only_there_and_names_its_elements():
    with pytest.raises(OutOfRangeError, match="x = 13 is unlucky") as caught:
        RELATIONS["pieces"](np.array([0.5, 2, 13, 50]))
    assert (list(caught.value.elements), caught.value.size) == ([2], 4)
    with pytest.raises(OutOfRangeError, match="x = 13 is unlucky"):
        RELATIONS["pieces"](13.0)
    with pytest.raises(InputError, match="too large"):
        RELATIONS["pieces"](1e4)


def test_in_a_plain_formula_a_branch_is_an_if():
    x = Variable("A1")
    assert FormulaWriter().text(branch((x > 0, np.log, x), (True, 0))) == "IF(A1>0,LN(A1),0)"


def test_generated_code_keeps_the_signature_and_the_refusals():
    def ratio(a: Annotated[Values, Number("m", above=0)], b: Annotated[Values, Number("")] = 2):
        return a / b

    function = Relation("RATIO", ratio, "", "", (), True, False)
    assert (function(3), function(b=4, a=2), function("30 cm")) == (1.5, 0.5, 0.15)
    for args, message in [
        ((0.0,), "a = 0 m is out of range"),
        ((1.0, math.inf), "must be finite"),
        ((1.0, 0.0), "no finite value"),
        ((1e300, 1e-300), "no finite value"),
        ((True,), "must be a number"),
        ((10**400,), "must be a number"),
    ]:
        with pytest.raises(InputError, match=message):
            function(*args)
