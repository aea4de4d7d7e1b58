"""The Solve button, and the sheet on which it shows the model."""

from pathlib import Path

import openpyxl
import pytest

from tests.excel.simulated.excel import NO, YES
from tests.support.schemas import violations
from xlthermo.excel import model_sheet, work
from xlthermo.xlsx.solver_model import Constraint, SolverModel

pytestmark = pytest.mark.slow

#: The optimum is 36 at (2, 6), and the shadow prices are 0, 1.5 and 1.
PRODUCT_MIX = SolverModel(
    "Sheet1!$B$1",
    "max",
    ("Sheet1!$A$1", "Sheet1!$A$2"),
    (
        Constraint("Sheet1!$A$1", "<=", "Sheet1!$C$2/3"),
        Constraint("Sheet1!$B$2:$B$3", "<=", "Sheet1!$C$2:$C$3"),
    ),
    non_negative=True,
)


def product_mix(excel, model=PRODUCT_MIX):
    rows = [[1.0, "=3*A1+5*A2"], [1.0, "=2*A2", 12.0], [None, "=3*A1+2*A2", 18.0]]
    excel.cells("A1:C3", rows)
    if model:
        in_solver_s_dialog(excel, **model.defined_names())


def in_solver_s_dialog(excel, **names):
    for name, formula in names.items():
        excel.sheet.sheet.vba_get("Names").vba_get("Add", [name, f"={formula}", False])


def solver_s_names(excel):
    own = excel.sheet.sheet.vba_get("Names").vba_iterate()
    return {name.vba_get("Name"): name.vba_get("RefersTo") for name in own}


def answer(excel):
    return [x for (x,) in excel.sheet.value("A1:A2")]


class Form:
    """The sheet, as its user finds things on it."""

    def __init__(self, excel):
        self.view = excel.app.sheet("Solver model")

    def cell(self, role, below=0, column="B"):
        row = self.view.value("A1:A60").index([role]) + 1 + below
        return self.view.sheet.vba_get("Range", [f"{column}{row}"])

    def type(self, role, *entries, below=0):
        self.view.sheet.vba_get("Activate")
        for column, entry in zip("BCD", entries, strict=False):
            self.cell(role, below, column).vba_set("Formula2", entry)

    def read(self, role, below=0, column="B"):
        return self.cell(role, below, column).vba_get("Value2")


def test_solve_shows_solver_s_model_runs_it_and_can_be_undone(excel):
    product_mix(excel)
    before, excel.replies = solver_s_names(excel), [YES, YES, NO]
    shown = excel.click("solve")
    assert shown.startswith("Solve this model now?")
    assert "shadow price 1.5" in shown
    assert answer(excel) == pytest.approx([2, 6])
    assert solver_s_names(excel) == before
    form = Form(excel)
    assert form.cell("Set objective").vba_get("Formula") == "=Sheet1!$B$1"
    assert form.read("By changing cells", 1, "E") == "Sheet1!A2"
    assert form.read("Subject to", 1, "E") == "Sheet1!B2:B3 <= Sheet1!C2:C3"
    assert "int,bin" in form.cell("Subject to", 4, "C").vba_get("Validation").vba_get("Formula1")
    assert form.read("Last result").startswith("Optimal")
    assert excel.undo() == "Undo Solve"
    assert answer(excel) == [1, 1]
    assert excel.is_at_rest()


def test_a_new_model_is_stated_on_the_sheet_and_stored_for_solver(excel):
    product_mix(excel, None)
    excel.cells("B1").vba_get("Select")
    assert excel.click("solve") == ""
    form = Form(excel)
    assert (form.read("Set objective"), form.read("Variables non-negative")) == (8, "Yes")
    assert "name the cells that the search may change" in excel.click("solve")

    excel.separators = ",.;"
    form.type("To", "Max")
    form.type("By changing cells", "=Sheet1!A1:A2")  # which spills into the next row
    form.type("Subject to", "a1", "<=", "'4,5")
    form.type("Subject to", "B2:B3", "<=", "=Sheet1!C2:C3", below=1)
    form.type("Subject to", "=Sheet1!A2", "int", below=3)
    excel.replies = [YES, NO]
    assert excel.click("solve").startswith("Optimal")
    assert answer(excel) == pytest.approx([2, 6])
    assert SolverModel.from_names(solver_s_names(excel)) == SolverModel(
        "Sheet1!$B$1",
        "max",
        ("Sheet1!$A$1:$A$2",),
        (
            Constraint("Sheet1!$A$1", "<=", "4.5"),
            PRODUCT_MIX.constraints[1],
            Constraint("Sheet1!$A$2", "int"),
        ),
        non_negative=True,
    )
    assert Form(excel).cell("Subject to").vba_get("Formula") == "=Sheet1!$A$1"


def test_either_dialog_edits_the_model_and_neither_loses_the_other_s_changes(excel):
    product_mix(excel)
    in_solver_s_dialog(excel, solver_pre="0.01")
    excel.reply = NO
    excel.click("solve")
    in_solver_s_dialog(excel, solver_typ="2")
    assert excel.click("solve").startswith("Solve this model now?")
    assert Form(excel).read("To") == "Min"

    Form(excel).type("Time limit, s", 30.0)
    excel.sheet.sheet.vba_get("Activate")
    excel.click("solve")
    names = solver_s_names(excel)
    assert (names["Sheet1!solver_tim"], names["Sheet1!solver_pre"]) == ("=30", "=0.01")

    Form(excel).type("Solving method", "Simplex LP")
    in_solver_s_dialog(excel, solver_eng="3")
    assert "now state different models" in excel.click("solve")
    assert Form(excel).read("Solving method") == "Evolutionary"


def test_the_sheet_follows_inserted_rows_and_a_new_title(excel):
    product_mix(excel)
    excel.replies = [NO, YES, NO]
    excel.click("solve")
    excel.cells("1:1").vba_get("Insert")
    excel.sheet.sheet.vba_set("Name", "Q1 plan")
    Form(excel).cell("Subject to", 1).vba_get("EntireRow").vba_get("Insert")
    assert excel.click("solve").startswith("Optimal")
    assert excel.sheet.value("B2") == pytest.approx(36)


def test_a_slip_is_named_and_selected_and_nothing_is_lost(excel):
    product_mix(excel)
    excel.reply = NO
    excel.click("solve")
    before = solver_s_names(excel)
    for entries, column, words in [
        (("A1", "<", 4.0), "C", "choose from <=, =, >="),
        (("A1", "<=", ""), "D", "right side"),
        (("A1", "<=", "=F1"), "D", "not of this sheet"),
        (("A1", "<=", "limit"), "D", "unknown cell or name"),
        ((5.0, "<=", 4.0), "B", "needs cells"),
    ]:
        Form(excel).type("Subject to", *entries, below=2)
        assert words in excel.click("solve")
        slip = Form(excel).cell("Subject to", 2, column)
        assert excel.app.evaluate("ActiveCell.Address") == slip.vba_get("Address")
    assert solver_s_names(excel) == before


def test_no_solution_leaves_the_cells_and_says_so_on_the_sheet(excel):
    product_mix(excel)
    in_solver_s_dialog(excel, solver_rhs1="-1")
    assert excel.click("solve").endswith("The cells are unchanged.")
    assert Form(excel).read("Last result").startswith("Infeasible")
    assert answer(excel) == [1, 1]


def test_a_workbook_that_takes_no_sheet_is_still_solved(excel):
    product_mix(excel)
    excel.book.vba_get("Protect", ["", True])
    assert "Sheet1!B2:B3 <= Sheet1!C2:C3" in excel.click("solve")
    assert answer(excel) == pytest.approx([2, 6])


def test_the_sheet_still_edits_the_model_once_the_workbook_is_protected(excel):
    product_mix(excel)
    excel.replies = [NO]
    excel.click("solve")
    excel.book.vba_get("Protect", ["", True])
    Form(excel).type("To", "Min")
    assert excel.click("solve").startswith("Optimal")
    assert answer(excel) == [0, 0]


def test_a_sheet_of_an_earlier_release_is_read(excel):
    """On it the last limit was raised from 18 to 24, which Solver's names do not know yet."""
    book = excel.open(Path(__file__).parents[1] / "formats/3/solver-model.xlsx")
    excel.replies = [YES, YES, NO]
    assert "different models" not in excel.click("solve")
    objective = book.sheets_[0].vba_get("Range", ["B1"])
    assert objective.vba_get("Value2") == pytest.approx(3 * 4 + 5 * 6)


def test_escape_offers_the_best_point_so_far(excel, monkeypatch):
    """Rosenbrock's valley, from its usual start where the value is 24.2."""
    excel.cells("A1:B2", [[-1.2, "=100*(A2-A1^2)^2+(1-A1)^2"], [1.0]])
    model = SolverModel("Sheet1!$B$1", "min", ("Sheet1!$A$1:$A$2",))
    in_solver_s_dialog(excel, **model.defined_names())
    excel.book.name, excel.replies = "old.xls", [YES, YES, NO]  # so Excel computes each trial
    monkeypatch.setattr(work, "escape_was_pressed", lambda: excel.sheet.value("B1") < 20)
    monkeypatch.setattr("xlthermo.optimize._watch._REPORT_EVERY", 0)
    assert "Keep this answer?" in excel.click("solve")
    assert 1e-3 < excel.sheet.value("B1") < 20
    assert any("Press Esc" in str(status) for status in excel.statuses)


def test_solve_on_a_mac(mac_excel, mac_click):
    product_mix(mac_excel)
    mac_excel.replies = [YES, YES, NO]
    assert "Optimal" in mac_click("solve")
    assert answer(mac_excel) == pytest.approx([2, 6])


def test_the_sheet_is_valid_and_a_title_stays_text(tmp_path):
    path = tmp_path / "model.xlsx"
    path.write_bytes(model_sheet.workbook(PRODUCT_MIX, "=1+1", "Model", lambda text: ":" in text))
    assert violations(path) == []
    assert openpyxl.load_workbook(path).active["A1"].data_type == "s"
