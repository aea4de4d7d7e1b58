"""What is read from a model's formulas: that it is linear, or a sum of squares."""

import numpy as np
import pytest

from benchmarks.solving_books import dispatch
from tests.support.saved import workbook
from xlthermo import optimize
from xlthermo.engine import Engine
from xlthermo.optimize._highs import Programme
from xlthermo.solving import EngineSheet, solve
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.solver_model import Constraint, SolverModel

INPUTS = {"A1": 2, "A2": 3, "D1": 4, "D2": 9, "E1": "gas", "E2": "oil", "F1": 7, "F2": 8}
INPUTS |= {"G1": "=F1*A1", "G2": "=F2*A2", "Z1": "=EXP(A1)"}
NAMES = {
    "Raised": "_xlfn.LAMBDA(_xlpm.n,IF(_xlpm.n=0,1,S!$A$1*Raised(_xlpm.n-1)))",
    "Bent": "SIN(S!$A$1)",
}


def structure(formula, more=()):
    sheet = EngineSheet(Engine.open(workbook({**INPUTS, "B1": formula, **dict(more)}, names=NAMES)))
    sheet.read(sheet.areas("Z1"))  # loaded, but no part of the model
    return sheet.structure(
        sheet.areas("B1"), list(sheet.areas("A1:A2")[0].cells()), Cell("S", 1, 2)
    )


@pytest.mark.parametrize(
    "formula",
    [
        "-(A1+A2)/D1*EXP(D2)+A1%+A2^1",
        "SUMPRODUCT(A1:A2,D1:D2)+AVERAGE(G1:G2)+SUBTOTAL(9,G1:G2)",
        'SUMIF(E1:E2,"gas",A1:A2)+IF(D1>0,A1,A2)+CHOOSE(D1/4,A1)',
        'VLOOKUP("gas",E1:G2,2,0)*A1+VLOOKUP("oil",E1:G2,3,0)',
        "NPV(0.1,A1:A2)+PMT(0.1,D1,A1)+PRODUCT(A1,D1:D2)",
        "SUM(OFFSET(A1,0,0,2))*ROWS(A1:A2)",
        "A1*OFFSET(D1,1,0)",
        "_xlfn.LET(_xlpm.x,A1*D1,_xlpm.x+_xlpm.x)",
    ],
)
def test_linear_formulas_are_proven(formula):
    assert structure(f"={formula}").switch == ""


@pytest.mark.parametrize(
    "formula",
    [
        *(f"{name}(A1)" for name in ("EXP", "SQRT", "INT", "TANH", "ERF", "LEN", "SUMSQ")),
        *("ROUND(A1,9)", "MOD(A1,1E99)", "D1/A1", "A1^2", "2^A1", "A1*G2", 'VALUE(A1&"")'),
        *("PRODUCT(A1:A2)", "SUBTOTAL(4,A1:A2)", "NPV(A1,D1:D2)", "PMT(0.1,A1,D1)", "Bent"),
        *('EXP(INDIRECT("A1"))', "A2*OFFSET(D1,0,-3)", 'A1*VLOOKUP("oil",E1:G2,3,0)'),
        *("VLOOKUP(2,A1:D2,4)", "Raised(2)", "LMTD(A1,D1)", "A1+NOSUCH(D1)"),
        'A2*SUMIF(E1:E2,"oil",F1:F2)*A1',
    ],
)
def test_any_other_use_of_a_changing_value_is_a_switch(formula):
    assert structure(f"={formula}").switch == "S!B1"


def solved(cells, goal, by, *limits, **options):
    model = SolverModel("B1", goal, (by,), tuple(map(Constraint.parse, limits)), True)
    return solve(EngineSheet(Engine.open(workbook(cells))), model, **options).solution


@pytest.mark.slow
def test_a_narrow_peak_is_found_and_not_called_optimal():
    found = solved({"B1": "=A1+2E6*EXP(-((A1-5E5)^2)/1E4)"}, "max", "A1", "A1<=1E6")
    assert (found.status, found.objective) == ("best found", pytest.approx(2.5e6))


def test_a_constraint_typed_as_a_formula_counts_too():
    limit = "A1-9*EXP(-1E9*(A1-7.3)^2)<=5"
    found = solved({"B1": "=A1"}, "max", "A1", "A1<=10", limit, method="local")
    assert found.status != "optimal"


@pytest.mark.parametrize(
    "balance",
    ["(1E7+0.1*A1)-1E7-0.1*A2/3", "(0.1+0.2)*A1+0.7*A2-0.1*A1-0.2*A1-0.7*A2+0"],
)
def test_terms_that_cancel_inside_a_cell_leave_a_model_linear(balance):
    cells = {"B1": "=3*A1+5*A2", "C1": f"={balance}", "C2": "=A1+A2"}
    found = solved(cells, "max", "A1:A2", "C1=0", "C2<=0.04")
    assert (found.status, found.method) == ("optimal", "linear")
    assert found.objective == pytest.approx(0.18 if "1E7" in balance else 0.2, rel=1e-6)


@pytest.mark.parametrize("whole", [[], [0]])
def test_rounding_in_a_variable_that_should_be_zero(monkeypatch, whole):
    """As HiGHS may, it gives 7e-13 for the output of an engine that is off."""

    def dusty(*args, real=Programme.solve, **options):
        answer = real(*args, **options)
        answer.x[1] += 7e-13
        return answer

    def evaluate(x):
        on, engine, boiler = x
        return on + 9 * engine + boiler, [engine - 4 * on, engine + boiler], [0, 5]

    monkeypatch.setattr(Programme, "solve", dusty)
    found = optimize.solve(
        optimize.Problem(evaluate, [0] * 3, "min", ["<=", ">="], 0, binary=whole)
    )
    assert (found.status, found.objective) == ("optimal", pytest.approx(5))


@pytest.mark.slow
def test_three_days_of_dispatch(tmp_path):
    book, highs = dispatch(72)
    found = solve(EngineSheet(Engine.open(book.save(tmp_path / "a.xlsx"))), book.model).solution
    assert (found.status, found.objective) == ("optimal", pytest.approx(highs(), rel=1e-8))


SQUARED = {"H1": "=(G1-D1)^2", "H2": "=POWER(G2-D2,2)", "I1": "=G1-D1", "I2": "=G2-D2"}


@pytest.mark.parametrize(
    ("formula", "factors"),
    [
        ("=SUMSQ(I1:I2)", [1, 1]),
        ("=SUMXMY2(G1:G3,D1:D3)", [1, 1]),
        ("=SUM(H1:H9)", [1, 1]),
        ("=SQRT(AVERAGE(H1:H2))", [1, 1]),
        ("=H1+I2*I2/4+D1", [1, 0.5]),
        ("=SUMPRODUCT(I1:I2,I1:I2)", [1, 1]),
        ("=SUMPRODUCT(D1:D2,(G1:G2-D1:D2)^2)", [2, 3]),
        ("=SUMPRODUCT(H1:H2,D1:D2)", [2, 3]),
        ("{=SUM(IF(D1:D2>5,I1:I2^2,0))}", [0, 1]),
    ],
)
def test_sums_of_squares_are_recognised(formula, factors):
    residuals = structure(formula, SQUARED).residuals()
    assert residuals[:2] == pytest.approx(np.multiply([10, 15], factors))
    assert not residuals[2:].any()


@pytest.mark.parametrize(
    "formula", ["=H1-H2", "=-SUM(H1:H2)", "=H1+A1", "=SQRT(H1)+H2", "=H1*H2", "=1/H1", "=I1^4"]
)
def test_what_only_resembles_one_is_not(formula):
    assert structure(formula, SQUARED).residuals is None


@pytest.mark.slow
def test_a_fit_is_solved_by_least_squares():
    cells = {"A1": 1e5, "A2": 4000, "B1": "=SUMXMY2(D1:D8,E1:E8)"}
    for n, t in enumerate(range(300, 380, 10), 1):
        cells |= {f"D{n}": 2e7 * np.exp(-6000 / t), f"E{n}": f"=A1*EXP(-A2/{t})"}
    found = solved(cells, "min", "A1:A2")
    assert (found.method, found.x) == ("least squares", pytest.approx([2e7, 6000], rel=1e-9))
    assert solved(cells, "min", "A1:A2", "A1+A2<=1E7", method="local").x.sum() == pytest.approx(1e7)


@pytest.mark.slow
def test_a_dear_search_ends_soon_after_its_answer():
    values = []

    def evaluate(x):
        values.append(abs(x - [1, 2, 3]).sum() + 1)
        return values[-1], [], []

    found = optimize.solve(optimize.Problem(evaluate, [9, 9, 9], effort=1e6))
    answered = np.argmax(np.array(values) < 1 + 1e-6)
    assert found.objective == pytest.approx(1)
    assert found.evaluations < 4 * answered + 1000


@pytest.mark.slow
def test_highs_can_be_cancelled():
    """Splitting a market in half is hard for any branch and bound, and any point is feasible."""
    shares = np.random.default_rng(0).integers(0, 100, (6, 50))

    def evaluate(x):
        return x[50:].sum(), shares @ x[:50] + x[50:], shares.sum(axis=1) // 2

    split = optimize.Problem(evaluate, [0] * 56, "min", ["="] * 6, 0, binary=range(50), linear=True)
    found = optimize.solve(split, progress=lambda now: now.seconds > 0.3, time_limit=60)
    assert found.stopped == "cancelled"
    assert found.seconds < 30
