"""Keep it solved, and what Refresh and Goal Seek do to a cell that stays solved."""

import pytest

from tests.excel.simulated.excel import NO
from tests.excel.test_seeking import answer
from tests.excel.test_solving import in_solver_s_dialog
from tests.excel.test_studying import says, titles
from xlthermo.xlsx.solver_model import SolverModel

pytestmark = pytest.mark.slow


def kept_solved(excel):
    excel.cells("A1:C1", [[1.0, "=C1*A1^3", 1.0]])
    answer(excel, bounds="0; 10")
    assert "Excel gives the same answer" in excel.click("keep-solved")


def test_the_changing_cell_follows_an_input_and_refresh_takes_in_an_edited_formula(excel):
    kept_solved(excel)
    excel.cells("C1", [[1 / 8]])
    assert excel.sheet.value("A1:B1") == [pytest.approx([4, 8])]
    assert len(excel.rules["$A$1"]) == 1

    excel.cells("B1", [["=C1*A1^2"]])
    assert says(excel, "Live seeks", "ut of date")
    assert "Renewed the live seek" in excel.click("refresh")
    assert excel.sheet.value("A1:B1") == [pytest.approx([8, 8])]
    assert (titles(excel), len(excel.rules["$A$1"])) == (["Sheet1", "Live seeks"], 1)


def test_undo_takes_all_of_it_back(excel):
    kept_solved(excel)
    assert excel.undo() == "Undo Keep it solved"
    assert (excel.sheet.formula("A1"), titles(excel), excel.rules["$A$1"]) == ("1", ["Sheet1"], [])
    assert excel.book.vba_get("Names").vba_get("Count") == 0


def test_a_plain_goal_seek_puts_a_number_back_unless_it_is_declined(excel):
    kept_solved(excel)
    excel.replies = [NO]
    for is_live in (True, False):
        answer(excel, to="27")
        assert "A number now stands" in excel.click("seek")
        assert excel.sheet.formula("A1").startswith("=") == is_live
        assert ("Live seeks" in titles(excel)) == is_live
    assert excel.sheet.value("A1") == pytest.approx(3)


def test_on_the_sheet_of_a_solver_model_it_is_the_optimum_that_stays_solved(excel):
    excel.cells("A1:C1", [[1.0, "=(A1-C1)^2+1", 3.0]])
    in_solver_s_dialog(excel, **SolverModel("Sheet1!$B$1", "min", ("Sheet1!$A$1",)).defined_names())
    excel.replies = [NO]
    excel.click("solve")
    assert "will stay solved" in excel.click("keep-solved")
    excel.cells("C1", [[5.0]])
    assert excel.sheet.value("A1") == pytest.approx(5)
