"""What callers of `seek` and `solve` rely on, beyond what the commands show."""

import pytest

from tests.support.saved import workbook
from xlthermo.engine import Engine
from xlthermo.errors import NoSolutionError
from xlthermo.solving import EngineSheet, seek, solve
from xlthermo.xlsx.solver_model import Constraint, SolverModel

pytestmark = pytest.mark.slow


@pytest.fixture
def engine():
    return Engine.open(workbook({"A1": 3, "B1": "=A1^2", "B2": "=EXP(A2)", "C1": "=B1+B2"}))


def test_a_row_without_a_root_restores_every_row(engine):
    with pytest.raises(NoSolutionError, match="S!B2 by S!A2"):
        seek(EngineSheet(engine), "B1:B2", "{4;-1}", "A1:A2")
    assert (engine.value("A1"), engine.value("A2")) == (3, None)


def test_an_infeasible_model_restores_the_cells(engine):
    model = SolverModel("C1", "min", ("A1:A2",), (Constraint("B1", "<=", "-1"),))
    assert not solve(EngineSheet(engine), model, method="local").solution.found
    assert (engine.value("A1"), engine.value("A2")) == (3, None)


def test_an_interrupt_restores_the_cells(engine):
    class Interrupted(EngineSheet):
        def read(self, terms):
            if self.engine.inputs.get(self.engine.cell("A1"), 3) != 3:
                raise KeyboardInterrupt
            return super().read(terms)

    with pytest.raises(KeyboardInterrupt):
        solve(Interrupted(engine), SolverModel("C1", "min", ("A1:A2",)))
    assert (engine.value("A1"), engine.value("A2")) == (3, None)
