"""The workbooks that `benchmarks.solving` and `benchmarks.solving_scale` work on."""

from typing import NamedTuple

import numpy as np
import xlsxwriter
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp, minimize_scalar

from xlthermo.xlsx.addresses import column_letters
from xlthermo.xlsx.solver_model import Constraint, SolverModel


class Book(NamedTuple):
    """`cells` lie on the sheet Model."""

    cells: dict
    model: SolverModel | None = None
    optimum: float = 0.0

    def save(self, path, unrelated_rows=0, beside=False):
        """Each unrelated row has four cells, on a sheet of its own or `beside` the model."""
        with xlsxwriter.Workbook(path) as workbook:
            sheet = workbook.add_worksheet("Model")
            for address, content in self.cells.items():
                if isinstance(content, str):
                    sheet.write_formula(address, content, None, "")
                else:
                    sheet.write(address, content)
            for name, formula in (self.model.defined_names() if self.model else {}).items():
                workbook.define_name(f"Model!{name}", f"={formula}")
            rest = sheet if beside else workbook.add_worksheet("Rest")
            for n in range(101, unrelated_rows + 101):
                rest.write_row(f"A{n}", [n, 2.5])
                rest.write_formula(f"C{n}", f"=A{n}*B{n}", None, n * 2.5)
                rest.write_formula(f"D{n}", f"=C{n}+1", None, n * 2.5 + 1)
        return path


def small(objective, goal, start, optimum, *constraints, formulas=(), non_negative=False):
    """The variables are A1, A2, …, the objective is B1, and `formulas` fill C1, C2, …."""
    cells = {f"A{n}": x for n, x in enumerate(start, 1)} | {"B1": objective}
    cells |= {f"C{n}": formula for n, formula in enumerate(formulas, 1)}
    stated = tuple(map(Constraint.parse, constraints))
    return Book(
        cells, SolverModel("B1", goal, (f"A1:A{len(start)}",), stated, non_negative), optimum
    )


def transport(sources, sinks):
    """The workbook, and a job that solves the same problem with HiGHS alone."""
    random = np.random.default_rng(0)
    costs = random.integers(1, 100, (sources, sinks))
    demands = random.integers(10, 50, sinks)
    supplies = np.full(sources, 1.2 * demands.sum() // sources)
    sent = sparse.kron(sparse.eye_array(sources), np.ones((1, sinks)))
    received = sparse.kron(np.ones((1, sources)), sparse.eye_array(sinks))

    def highs():
        return linprog(costs.ravel(), sent, supplies, received, demands).fun

    last, total, limit = (column_letters(sinks + k) for k in range(3))
    plan, below = f"A1:{last}{sources}", sources + 3
    cells = {f"{total}{below}": f"=SUMPRODUCT({plan},A{below}:{last}{below + sources - 1})"}
    for i in range(sources):
        cells |= {
            f"{total}{i + 1}": f"=SUM(A{i + 1}:{last}{i + 1})",
            f"{limit}{i + 1}": supplies[i],
        }
    for j, column in enumerate(map(column_letters, range(1, sinks + 1))):
        cells[f"{column}{sources + 1}"] = f"=SUM({column}1:{column}{sources})"
        cells[f"{column}{sources + 2}"] = demands[j]
        cells |= {f"{column}{below + i}": costs[i, j] for i in range(sources)}
    constraints = (
        Constraint(f"{total}1:{total}{sources}", "<=", f"{limit}1:{limit}{sources}"),
        Constraint(
            f"A{sources + 1}:{last}{sources + 1}", "=", f"A{sources + 2}:{last}{sources + 2}"
        ),
    )
    model = SolverModel(f"{total}{below}", "min", (plan,), constraints, non_negative=True)
    return Book(cells, model, highs()), highs


def dispatch(hours, seed=0):
    """An engine with on/off cells, a boiler and a heat store meet an hourly demand for heat.

    The result is the workbook, and a job that solves the same problem with HiGHS alone.
    """
    random, day = np.random.default_rng(seed), 2 * np.pi * np.arange(hours) / 24
    demands = (3.2 + 1.4 * np.cos(day - 1.8) + random.normal(0, 0.3, hours)).round(2)
    prices = (55 + 30 * np.sin(day - 2.2) + random.normal(0, 6, hours)).round(1)
    most, least, boiler, store, kept, first = 4, 2, 6, 30, 0.99, 3
    heat_cost, boiler_cost, power_per_heat = 64, 31, 0.85

    # HiGHS gets the rows and columns that the sheet has, since its time depends on their order.
    # Each hour's variables are the on/off state, the engine's heat and the boiler's.
    ages = np.subtract.outer(np.arange(hours), np.arange(hours))
    carried, each = np.tril(kept ** np.abs(ages)), sparse.eye_array(hours)
    unheated = first * kept ** np.arange(1, hours + 1) - carried @ demands
    stored = sparse.kron(carried, [[0, 1, 1]])
    rows = [
        -stored,
        stored,
        sparse.kron(each, [[-most, 1, 0]]),
        sparse.kron(each, [[least, -1, 0]]),
    ]
    matrix = sparse.vstack(rows, "csc")
    matrix.eliminate_zeros()
    limits = LinearConstraint(matrix, ub=[*unheated, *store - unheated, *np.zeros(2 * hours)])
    costs = [(0, heat_cost - power_per_heat * price, boiler_cost) for price in prices]

    def highs():
        return milp(
            np.ravel(costs),
            constraints=limits,
            integrality=np.tile([1, 0, 0], hours),
            bounds=Bounds(0, np.tile([1, np.inf, boiler], hours)),
            options={"mip_rel_gap": 0},
        ).fun

    cells, end = {"F1": first, "K1": f"=SUM(I2:I{hours + 1})"}, hours + 1
    for n, (demand, price) in enumerate(zip(demands, prices, strict=True), 2):
        cells |= {
            f"A{n}": demand,
            f"B{n}": price,
            f"F{n}": f"={kept}*F{n - 1}+D{n}+E{n}-A{n}",
            f"G{n}": f"=D{n}-{most}*C{n}",
            f"H{n}": f"=D{n}-{least}*C{n}",
            f"I{n}": f"=({heat_cost}-{power_per_heat}*B{n})*D{n}+{boiler_cost}*E{n}",
        }
    stated = ["C2:C{} bin", f"E2:E{{}}<={boiler}", "F2:F{}>=0", f"F2:F{{}}<={store}"]
    stated += ["G2:G{}<=0", "H2:H{}>=0"]
    constraints = tuple(Constraint.parse(text.format(end)) for text in stated)
    model = SolverModel("K1", "min", (f"C2:E{end}",), constraints, non_negative=True)
    return Book(cells, model), highs


PRODUCT_MIX = small(
    "=3*A1+5*A2",
    "max",
    [0, 0],
    36,
    "A1<=4",
    "C1<=12",
    "C2<=18",
    formulas=["=2*A2", "=3*A1+2*A2"],
    non_negative=True,
)

LINEAR = {
    "product mix": PRODUCT_MIX,
    "knapsack": small(
        "=8*A1+11*A2+6*A3+4*A4",
        "max",
        [0] * 4,
        21,
        "C1<=14",
        "A1:A4 bin",
        formulas=["=5*A1+7*A2+4*A3+3*A4"],
    ),
    "transport, 2,000 variables": transport(40, 50)[0],
}

NONLINEAR = {
    "Rosenbrock": small("=100*(A2-A1^2)^2+(1-A1)^2", "min", [-1.2, 1], 0, "A1:A2>=-5", "A1:A2<=5"),
    "Hock-Schittkowski 71": small(
        "=A1*A4*(A1+A2+A3)+A3",
        "min",
        [1, 5, 5, 1],
        17.0140172891563,
        "C1>=25",
        "C2=40",
        "A1:A4>=1",
        "A1:A4<=5",
        formulas=["=PRODUCT(A1:A4)", "=SUMSQ(A1:A4)"],
    ),
    "can of one litre": small(
        "=2*PI()*A1*(A1+A2)",
        "min",
        [0.5, 0.5],
        0.03 * (2 * np.pi) ** (1 / 3),
        "C1>=0.001",
        "A1:A2>=0",
        "A1:A2<=1",
        formulas=["=PI()*A1^2*A2"],
    ),
    "Rastrigin": small(
        "=30+SUMPRODUCT((A1:A3-1)^2-10*COS(2*PI()*(A1:A3-1)))",
        "min",
        [4] * 3,
        0,
        "A1:A3>=-5",
        "A1:A3<=5",
    ),
}

#: From Hock and Schittkowski's collection, with its starts and optima. They were chosen before the
#: search was tuned and run only afterwards, so do not tune on them.
HELD_OUT = {
    "Hock-Schittkowski 19": small(
        "=(A1-10)^3+(A2-20)^3",
        "min",
        [20.1, 5.84],
        (14.095 - 10) ** 3 + (5 - np.sqrt(100 - 9.095**2) - 20) ** 3,  # where the circles cross
        "C1>=100",
        "C2<=82.81",
        "A1>=13",
        "A2>=0",
        "A1:A2<=100",
        formulas=["=(A1-5)^2+(A2-5)^2", "=(A1-6)^2+(A2-5)^2"],
    ),
    "Hock-Schittkowski 43": small(
        "=SUMSQ(A1:A4)+A3^2-5*A1-5*A2-21*A3+7*A4",
        "min",
        [0] * 4,
        -44,
        "C1<=8",
        "C2<=10",
        "C3<=5",
        formulas=[
            "=SUMSQ(A1:A4)+A1-A2+A3-A4",
            "=A1^2+2*A2^2+A3^2+2*A4^2-A1-A4",
            "=2*A1^2+A2^2+A3^2+2*A1-A2-A4",
        ],
    ),
    "Hock-Schittkowski 65": small(
        "=(A1-A2)^2+(A1+A2-10)^2/9+(A3-5)^2",
        "min",
        [-5, 5, 0],
        # Published as 0.9535288567. For more digits: by symmetry A1 = A2, on the sphere.
        minimize_scalar(
            lambda a: (2 * a - 10) ** 2 / 9 + (np.sqrt(48 - 2 * a * a) - 5) ** 2,
            bracket=(3, 3.6, 4),
            tol=1e-12,
        ).fun,
        "C1<=48",
        "A1:A2>=-4.5",
        "A1:A2<=4.5",
        "A3>=-5",
        "A3<=5",
        formulas=["=SUMSQ(A1:A3)"],
    ),
    "Hock-Schittkowski 77": small(
        "=(A1-1)^2+(A1-A2)^2+(A3-1)^2+(A4-1)^4+(A5-1)^6",
        "min",
        [2] * 5,
        0.24150513,
        "C1:C2=0",
        formulas=["=A1^2*A4+SIN(A4-A5)-2*SQRT(2)", "=A2+A3^4*A4^2-8-SQRT(2)"],
    ),
    "Hock-Schittkowski 100": small(
        "=(A1-10)^2+5*(A2-12)^2+A3^4+3*(A4-11)^2+10*A5^6+7*A6^2+A7^4-4*A6*A7-10*A6-8*A7",
        "min",
        [1, 2, 0, 4, 0, 1, 1],
        680.6300573,
        "C1<=127",
        "C2<=282",
        "C3<=196",
        "C4<=0",
        formulas=[
            "=2*A1^2+3*A2^4+A3+4*A4^2+5*A5",
            "=7*A1+3*A2+10*A3^2+A4-A5",
            "=23*A1+A2^2+6*A6^2-8*A7",
            "=4*A1^2+A2^2-3*A1*A2+2*A3^2+5*A6-11*A7",
        ],
    ),
}
