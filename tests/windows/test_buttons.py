"""From a button, through the DLL and COM to Python, and over COM back to the model of Excel."""

import math

import openpyxl
import pytest
from pyopenvba.interpreter import NOTHING

from tests.excel.test_live_seeks import test_undo_takes_all_of_it_back  # noqa: F401
from tests.excel.test_ribbon import (  # noqa: F401  (they run here with this folder's `excel`)
    test_a_button_works_with_no_workbook_open,
    test_explain_finds_the_cell_s_own_element,
    test_explain_names_the_argument_the_value_and_the_range,
    test_insert_function_opens_the_arguments_and_can_be_undone,
    test_new_assignment_opens_the_chosen_variant,
)
from tests.excel.test_seeking import (  # noqa: F401
    answer,
    test_goal_seek_starts_from_the_selection_remembers_and_can_be_undone,
)
from tests.excel.test_solving import (  # noqa: F401
    test_a_new_model_is_stated_on_the_sheet_and_stored_for_solver,
)
from tests.excel.test_studying import (  # noqa: F401
    test_a_sweep_leaves_its_sheet_and_refresh_renews_it_in_one_click,
    test_fit_leaves_its_parameters_and_its_sheet,
    test_uncertainty_asks_for_each_input_s_spread,
)
from tests.excel.test_teaching import (  # noqa: F401
    test_a_class_set_is_made_from_the_open_workbook_and_marked,
)
from tests.support.schemas import violations
from tests.windows.fixtures import SMALL_LIBRARY, open_in_excel


def test_goal_seek_on_a_function_of_the_add_in(excel):
    """IF97's table 35 has 584.149488 K for saturation at 10 MPa."""
    excel.cells("A1:B1", [[100.0, "=STEAM_PSAT(A1)"]])
    excel.answers = [excel.cells("B1"), "10", excel.cells("A1"), ""]
    assert "in process, and confirmed in Excel" in excel.click("seek")
    assert excel.sheet.value("A1") == pytest.approx(584.149488 - 273.15, abs=1e-6)


def test_if_python_is_killed_the_add_in_restores_excel_and_the_cells(lone_excel):
    excel = lone_excel
    excel.cells("A1:B1", [[3.0, "=EXP(A1)"]])
    excel.call("STEAM_PSAT", 100)  # which starts the server
    sheet = "__import__('xlthermo.excel.live.sheet').excel.live.sheet.LiveSheet"
    end = "(write(self, values), __import__('os')._exit(1))"
    excel.in_server(f"setattr({sheet}, 'write', lambda self, values, write={sheet}.write: {end})")
    answer(excel)
    assert "could not run" in excel.click("seek")
    assert excel.is_at_rest()
    assert excel.sheet.value("A1") == 3


def test_share_writes_a_copy_with_lambdas_unless_excel_holds_it(excel, folder):
    excel.cells("A1", [["=LMTD(100,60,20,40)"]])
    path = folder / "для Олени.xlsx"
    excel.answers = [str(path), str(path), False]
    assert excel.click("share").startswith(f"Wrote {path}")
    assert violations(path) == []
    copy = openpyxl.load_workbook(path, data_only=True)
    assert copy.defined_names["LMTD"].value.startswith("_xlfn.LAMBDA(")
    assert copy.active["A1"].value == pytest.approx(20 / math.log(1.5))

    before = path.read_bytes()
    excel.cells("B1", [[1.0]])
    with open_in_excel(path):
        assert "close it in Excel" in excel.click("share")
    assert [file.read_bytes() for file in folder.iterdir()] == [before]


def test_add_lambdas_leaves_steam_that_needs_no_server(lone_excel):
    """IF97's table 15 has 3335.68375 kJ/kg for 0.0035 MPa and 700 K."""
    excel = lone_excel
    excel.call("STEAM_PSAT", 100)  # which starts the server
    excel.in_server(SMALL_LIBRARY)
    excel.cells("A1:B1", [[400.0, "=STEAM_H_PT(0.0035,A1)"]])
    assert "no cell calls the add-in now" in excel.click("lambdas")
    excel.declared = None  # so no server can start
    excel.vba.modules["xlthermoserver"].variables["server"].set(NOTHING)
    excel.cells("A1", [[426.85]])
    assert excel.sheet.value("B1") == pytest.approx(3335.68375, rel=1e-8)


def test_repair_links(excel):
    excel.cells("A1", [["=_xludf.LMTD(100,60,20,40)"]])
    assert "on this computer: 1." in excel.click("repair")
    assert excel.sheet.value("A1") == pytest.approx(20 / math.log(1.5))


def test_the_self_test_passes(excel):
    assert excel.click("self-test") == ""
    assert excel.app.evaluate('Range("verdict").Value') == "PASS"
