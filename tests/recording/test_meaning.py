"""A NumPy function means in every recorded form what it means on numbers, or it is refused."""

import inspect
import math
from typing import Annotated

import numpy as np
import pytest
import scipy

from tests.support.engines import in_our_engine
from tests.support.lambdas import disagreements
from xlthermo.core.arguments import Number, Series
from xlthermo.core.relation import Relation
from xlthermo.functions.lambdas import as_lambda
from xlthermo.recording import expr
from xlthermo.recording.evaluate import Evaluator
from xlthermo.recording.expr import Span, Values, Variable
from xlthermo.recording.flow import branch, subroutine
from xlthermo.recording.refusals import RecordingError
from xlthermo.recording.roots import root

X = Annotated[Values, Number("", "a number")]
TABLE = np.array([1.0, 2.0, 4.0])
POINTS = [-1000, -3.5, -2.5, -1, -0.5, -1e-7, 0, 1e-7, 0.125, 0.5, 1, 1.5, 2.5, 25, 150, 1000]


def relation_of(body, **options):
    def trial(x: X):
        return body(x)

    return Relation("TRIAL", trial, "", "", (), not options, False, **options)


def _one_argument(name):
    function = getattr(np, name, None) or getattr(scipy.special, name)
    return function if getattr(function, "nin", None) == 1 and name != "logical_not" else None


KNOWN = [*expr._UFUNC_FUNCTIONS, *expr._BESSEL, *expr._REWRITES]
BODIES = {name: function for name in KNOWN if (function := _one_argument(name))} | {
    "interp": lambda x: np.interp(x, [0, 100, 200], [1, 2, 4]),
    "round": np.round,
    "round 2": lambda x: np.round(x, 2),
    "round -1": lambda x: np.round(x, decimals=-1),
    "clip": lambda x: np.clip(x, -1, 2) + np.clip(x, None, 1) + np.clip(x, 0.5, None),
    "remainder": lambda x: x % 2 + x % -3 + 7 % (abs(x) + 1),
    "arctan2": lambda x: np.arctan2(x, -2),
    "hypot": lambda x: np.hypot(x, 3),
    "extremes": lambda x: np.maximum(x, 1) * np.minimum(x, 2),
    "where": lambda x: np.where(~(x > 0) | ((x > 2) & (x != 25)), x, 7),
    "count": lambda x: sum(x > limit for limit in (0, 1, 2)) * 1.0,
    "power": lambda x: -(x**2) + 2.0**-x,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", BODIES)
def test_each_form_means_what_numpy_means(name):
    function = relation_of(BODIES[name])
    with np.errstate(all="ignore"):
        expected = BODIES[name](np.array(POINTS, float))
    cell = Variable("A1")
    formula = function(cell).body
    good = [(float(x), y) for x, y in zip(POINTS, expected, strict=True) if np.isfinite(y)]
    for x, y in good:
        assert function(x) == pytest.approx(y, rel=1e-12, abs=1e-300), x
        assert Evaluator({cell: x})(formula) == pytest.approx(y, rel=1e-12, abs=1e-300), x
    calls = [(function, [[[x for x, _ in good]]])]
    assert disagreements(in_our_engine, calls, rel=1e-11, abs=1e-300) == []


def _closes_over_a_symbol(x):
    @subroutine
    def scaled(y):
        return x * y

    return scaled(x + 1)


REFUSED = [
    (lambda x: math.log(x), "np.log for math.log"),
    (lambda x: np.cbrt(x), "cbrt has no formula.*use arithmetic and"),
    (lambda x: scipy.optimize.brentq(lambda y: y - x, 0, 9), "roots.root"),
    (lambda x: np.sum(TABLE * x), "closed over.*flow.total"),
    (lambda x: TABLE[x], "flow.entry"),
    (lambda x: x if x > 0 else 0, "np.where"),
    (lambda x: max(x, 0), "np.maximum"),
    (lambda x: np.max(x), "join the cells"),
    (lambda x: (x > 0) + (x > 1), "adds two conditions"),
    (lambda x: np.interp(x, [0, 1], [1, 2], left=0), "interp with these options"),
    (lambda x: x.astype(float), "AttributeError"),
    (lambda x: x // 2, "TypeError"),
]


@pytest.mark.parametrize(("body", "remedy"), REFUSED)
def test_what_cannot_be_recorded_names_the_relation_the_line_and_the_remedy(body, remedy):
    line = inspect.getsourcelines(body)[1]
    function = relation_of(body)
    pattern = rf"(?s)(?=.*{remedy})TRIAL cannot be recorded.*test_meaning\.py, line {line}: "
    for record in (lambda: function(2.0), lambda: function(Variable("A1"))):
        with pytest.raises(RecordingError, match=pattern):
            record()
    with pytest.raises(RecordingError, match=pattern):
        as_lambda(function)


def test_a_subroutine_that_closes_over_a_symbol_is_named():
    with pytest.raises(RecordingError, match=r"(?s)TRIAL .*scaled closes over.*@subroutine"):
        relation_of(_closes_over_a_symbol)(2.0)


@pytest.mark.parametrize(
    "body",
    [
        lambda x: branch((x > 0, lambda y: x * y, x), (True, 0.0)),
        lambda x: root(lambda y, z: y**3 - x, x, low=0, high=9),
    ],
)
@pytest.mark.parametrize("x", [[-0.0, 1.0], [0.0, 1.0, 5.0]])
def test_a_branch_or_a_loop_that_closes_over_a_range_is_refused(body, x):
    with pytest.raises(RecordingError, match=r"(?s)TRIAL .*closes over an array.*line \d+"):
        relation_of(body)(np.array(x))


def test_excel_2016_would_not_apply_max_to_each_layer():
    def trial(layers: Annotated[Values, Series("", "numbers")]):
        return np.sum(np.maximum(layers, 0))

    function = Relation("TRIAL", trial, "", "", (), True, False)
    assert function([1, -2, 3]) == 4
    with pytest.raises(RecordingError, match="to each cell of a range"):
        function(Span([Variable("A1"), Variable("A2")]))


def test_a_relation_that_is_python_only_may_call_anything():
    function = relation_of(math.log, python_only=True)
    assert function(math.e) == 1
    assert as_lambda(function) is None
