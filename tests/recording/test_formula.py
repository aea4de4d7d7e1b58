"""Recorded arithmetic, written as a formula, must come to what NumPy computes."""

import operator

import ironcalc
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from xlthermo.recording.evaluate import Evaluator, what_if
from xlthermo.recording.expr import Variable, concat, where
from xlthermo.recording.formula import FormulaWriter

A, B = Variable("A1"), Variable("B1")


@pytest.mark.parametrize(
    ("node", "text"),
    [
        (-(A**2), "-(A1^2)"),
        ((-A) ** 2, "(-A1)^2"),
        ((-2) ** A, "(-2)^A1"),
        (A ** (B**2), "A1^(B1^2)"),
        (A**-1, "A1^(-1)"),
        (A - (B - 1), "A1-(B1-1)"),
        (A / (2 * np.pi * B), "A1/(2*PI()*B1)"),
        (A / (2 * np.pi), "A1/(2*PI())"),
        (np.float64(2) * A, "2*A1"),
        (where((A > 0) & (B > 0) & (A < B), 1e-7, ""), 'IF(AND(A1>0,B1>0,A1<B1),1E-07,"")'),
        (concat('say "', A + 1), '"say """&A1+1'),
    ],
)
def test_spelling(node, text):
    assert FormulaWriter().text(node) == text


UNARY = [operator.neg, abs, np.sqrt, np.tanh, np.log, np.expm1, np.log1p, np.square, np.arctan]
BINARY = [
    operator.add,
    operator.sub,
    operator.mul,
    operator.truediv,
    operator.pow,
    np.maximum,
    np.hypot,
    lambda a, b: where(a > b + 0.123, a, b),
]
numbers = st.sampled_from([-3.0, -2.0, -0.5, 0.25, 1.5, 2.0, 3.0, np.pi])
trees = st.recursive(
    st.sampled_from(["a", "b"]) | numbers,
    lambda inner: (
        st.tuples(st.sampled_from(UNARY), inner) | st.tuples(st.sampled_from(BINARY), inner, inner)
    ),
    max_leaves=8,
)


def apply(tree, a, b):
    if not isinstance(tree, tuple):
        return {"a": a, "b": b}.get(tree, np.float64(0 if isinstance(tree, str) else tree))
    with np.errstate(all="ignore"):
        value = tree[0](*(apply(branch, a, b) for branch in tree[1:]))
    if isinstance(value, float):
        assume(1e-6 < abs(value) < 1e3)
    return value


@pytest.mark.slow
@settings(max_examples=500)
@given(trees, numbers, numbers)
def test_formula_and_number_agree_in_another_engine(tree, a, b):
    expected = apply(tree, np.float64(a), np.float64(b))
    node = apply(tree, A, B)
    model = ironcalc.create("book", "en", "UTC", "en")
    for column, content in enumerate([repr(a), repr(b), "=" + FormulaWriter().text(node)], 1):
        model.set_user_input(0, 1, column, content)
    model.evaluate()
    assert model.get_cell_value(0, 1, 3) == pytest.approx(expected, rel=1e-8)
    assert Evaluator({A: a, B: b})(node) == pytest.approx(expected, rel=1e-8)


def test_what_if_writes_out_only_the_cells_in_between():
    area, price = Variable("area", A**2), Variable("price", B + 1)
    assert FormulaWriter().text(what_if(area * price, {A: A + 1})) == "(A1+1)^2*price"


def test_a_python_branch_on_a_cell_is_refused():
    with pytest.raises(TypeError, match="neither true nor false"):
        max(A, B)
