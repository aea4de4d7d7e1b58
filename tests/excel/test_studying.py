"""The Sweep, Fit, Uncertainty and Refresh buttons, and Solve's reports."""

import math

import pytest

from tests.excel.simulated.excel import NO
from tests.excel.simulated.members import Record
from tests.excel.test_solving import product_mix
from xlthermo.excel import editing, work

pytestmark = pytest.mark.slow


def titles(excel):
    return [sheet.name for sheet in excel.book.sheets_]


def shown_on(excel, title):
    """All the values on a sheet."""
    sheet = excel.app.sheet(title)
    rows = sheet.value(sheet.sheet.vba_get("UsedRange").vba_get("Address"))
    return [value for row in rows for value in row if value is not None]


def place_of(excel, title, value):
    """The last cell of a sheet that holds `value`."""
    sheet = excel.app.sheet(title).sheet
    return sheet.vba_get("Cells", max(at for at, x in sheet.cells_.items() if x.value == value))


def says(excel, title, words):
    return any(words in str(value) for value in shown_on(excel, title))


def swept_cube(excel):
    excel.cells("A1:C1", [[1.0, "=C1*A1^3", 1.0]])
    excel.answers += [..., "2 to 5 step 1,5", "", excel.cells("B1")]
    assert excel.click("sweep") == ""


def test_a_sweep_leaves_its_sheet_and_refresh_renews_it_in_one_click(excel):
    swept_cube(excel)
    assert titles(excel) == ["Sheet1", "Sweep"]
    assert {8, 3.5**3, 125} <= set(shown_on(excel, "Sweep"))
    assert excel.charts[excel.book.active_sheet] == 1
    assert says(excel, "Sweep", "Up to date")
    assert excel.sheet.value("A1") == 1

    excel.cells("C1", [[2.0]])
    assert says(excel, "Sweep", "Out of date")
    assert excel.click("refresh") == ""
    assert titles(excel) == ["Sheet1", "Sweep"]
    assert 250 in shown_on(excel, "Sweep")
    assert says(excel, "Sweep", "Up to date")
    assert len(excel.app.workbooks()) == 2  # with the add-in; the sheet's file is closed
    assert excel.is_at_rest()


def test_the_user_s_formulas_names_and_charts_survive_a_refresh(excel):
    swept_cube(excel)
    result = "Sweep!" + place_of(excel, "Sweep", 125).vba_get("Address")
    excel.cells("C1:D1", [[2.0, f"={result}+1"]])
    excel.book.vba_get("Names").vba_get("Add", ["largest", f"={result}"])
    series = Record(Formula=f"=SERIES(,,{result},1)")
    excel.series[excel.sheet.sheet] = [series]
    excel.sheet.sheet.vba_get("Activate")
    assert excel.click("refresh") == "Sweep is up to date."
    assert excel.sheet.value("D1") == 251
    assert excel.app.evaluate('Range("largest").Value') == 250
    assert series.vba_get("Formula").replace("'", "") == f"=SERIES(,,{result},1)"
    assert excel.book.active_sheet is excel.sheet.sheet


def test_a_refresh_that_fails_leaves_the_old_sheet(excel, monkeypatch):
    swept_cube(excel)
    excel.cells("C1", [[2.0]])
    monkeypatch.setattr(editing, "typed", lambda formula: "=1+")
    assert "Excel refused" in excel.click("refresh")
    assert titles(excel) == ["Sheet1", "Sweep"]
    assert 125 in shown_on(excel, "Sweep")
    assert says(excel, "Sweep", "Out of date")


def test_a_slip_is_asked_for_again_and_a_new_sheet_can_be_undone(excel):
    excel.cells("A1:D2", [[1.0, "=C1*A1^3", 1.0, 3.0], [None, None, None, 7.0]])
    excel.book.name = "old.xls"  # so that Excel computes each case
    excel.answers = [excel.cells("B1"), excel.cells("A1"), "2 till 5", "2;3", excel.cells("C1")]
    excel.answers += [excel.cells("D1:D2"), excel.cells("B1")]
    assert excel.click("sweep") == ""
    assert "holds a formula" in excel.prompts[1].text
    assert "2 till 5" in excel.prompts[3].text
    assert {8 * 3, 27 * 7} <= set(shown_on(excel, "Sweep"))
    assert excel.sheet.value("A1:C1") == [[1, 1, 1]]
    assert excel.undo() == "Undo Sweep"
    assert titles(excel) == ["Sheet1"]


def test_escape_cancels_a_study(excel, monkeypatch):
    monkeypatch.setattr(work, "escape_was_pressed", lambda: True)
    swept_cube(excel)
    assert titles(excel) == ["Sheet1"]
    assert excel.is_at_rest()


def test_a_sweep_may_solve_each_case(excel):
    """With 3x + 2y up to 12 the best is y = 6 alone; up to 24, x = 4 as well."""
    product_mix(excel)
    excel.answers = [excel.cells("C3"), "12;24", "", excel.cells("B1")]
    assert excel.click("sweep") == "Solve the Solver model of Sheet1 again for each case?"
    numbers = [round(x, 6) for x in shown_on(excel, "Sweep") if isinstance(x, float | int)]
    assert {30, 42} <= set(numbers)


def test_solve_offers_the_answer_and_sensitivity_sheets(excel):
    product_mix(excel)
    assert excel.click("solve").endswith("Add the Answer and Sensitivity sheets?")
    assert titles(excel) == ["Sheet1", "Solver model", "Answer", "Sensitivity"]
    assert pytest.approx(1.5) in shown_on(excel, "Sensitivity")
    excel.undo()
    assert titles(excel) == ["Sheet1", "Solver model"]


def line_through_data(excel):
    """The best slope through the origin is Σxy/Σx² = 28.5/14."""
    excel.cells("A1:D3", [[x, y, f"=$D$1*A{x:g}"] for x, y in ((1.0, 2.1), (2.0, 3.9), (3.0, 6.2))])
    excel.cells("D1", [[1.0]])
    excel.cells("C1:C3").vba_get("Select")
    excel.answers = [..., excel.cells("B1:B2"), excel.cells("B1:B3"), excel.cells("D1")]


def test_fit_leaves_its_parameters_and_its_sheet(excel):
    line_through_data(excel)
    assert excel.click("fit").endswith("Keep this answer?")
    assert "the model has 3 cells, and these are 2" in excel.prompts[2].text
    assert excel.sheet.value("D1") == pytest.approx(28.5 / 14)
    assert titles(excel) == ["Sheet1", "Fit"]


def test_escape_offers_a_fit_s_best_point_and_no_sheet(excel, monkeypatch):
    line_through_data(excel)
    excel.cells("C1:C3", [[f"=EXP($D$1*A{row})"] for row in (1, 2, 3)])
    excel.book.name = "old.xls"  # so that Excel computes each trial
    monkeypatch.setattr(work, "escape_was_pressed", lambda: excel.sheet.value("D1") < 0.9)
    monkeypatch.setattr("xlthermo.optimize._watch._REPORT_EVERY", 0)
    assert "best point so far" in excel.click("fit")
    assert excel.sheet.value("D1") < 0.9
    assert titles(excel) == ["Sheet1"]


def test_a_declined_fit_leaves_nothing(excel):
    line_through_data(excel)
    excel.reply = NO
    excel.click("fit")
    assert (excel.sheet.value("D1"), titles(excel)) == (1, ["Sheet1"])


def test_uncertainty_asks_for_each_input_s_spread(excel):
    excel.cells("A1:B2", [[10.0, "=3*A1+5*A2"], [20.0]])
    excel.answers = [excel.cells("A1,A2"), "wide", "1", "4 %", excel.cells("B1")]
    assert excel.click("uncertainty") == ""
    assert "wide" in excel.prompts[2].text
    assert pytest.approx(math.hypot(3 * 1, 5 * 0.8)) in shown_on(excel, "Uncertainty")


def test_refusals_come_before_any_question(excel):
    assert "no study and no live seek" in excel.click("refresh")
    excel.book.vba_get("Protect", ["", True])
    assert "Protect Workbook" in excel.click("sweep")


def test_a_sweep_on_a_mac(mac_excel, mac_click):
    mac_excel.cells("A1:B1", [[1.0, "=A1^3"]])
    mac_excel.answers = [..., "2;5", "", mac_excel.cells("B1")]
    assert mac_click("sweep") == ""
    assert 125 in shown_on(mac_excel, "Sweep")
