"""From a button, through VBA and xlwings' Windows engine, to Python and back to the sheet."""

from unittest import mock

import pytest
import xlwings
from pyopenvba.interpreter import VBAErrorValue

from tests.excel.simulated.excel import NO
from tests.excel.simulated.libraries import DOCUMENTS
from tests.excel.simulated.members import R1C1, Record
from xlthermo import assignments
from xlthermo.errors import InputError
from xlthermo.excel import actions, dialogs, package
from xlthermo.functions import all_functions, groups

NUM = VBAErrorValue(2036)


@pytest.mark.slow
def test_new_assignment_opens_the_chosen_variant(excel):
    excel.app.run("XlthermoChooseLanguage", Record(), "xlthermo_language_uk", 1)
    excel.answers = [" 42 "]
    assert excel.click("new buried-pipes") == ""
    assert "record-book" in excel.prompts[0].text
    expected = assignments.make("buried-pipes", 42, lang="uk")
    assert excel.app.workbook.name.startswith("buried-pipes-42")
    assert excel.app.evaluate('Range("depth").Value') == expected.inputs["depth"]
    assert not excel.app.sheet(1).name.isascii()


def test_the_language_is_remembered_for_the_next_excel(excel):
    shown = """Function Shown(control)
        Dim itemId As Variant
        XlthermoShownLanguage control, itemId
        Shown = itemId
    End Function"""
    excel.app.add_module(shown, name="Ribbon")
    assert excel.app.run("Shown", Record()) == "xlthermo_language_en"
    excel.app.run("XlthermoChooseLanguage", Record(), "xlthermo_language_ru", 2)
    assert list(excel.registry.values()) == ["ru"]
    assert excel.app.run("Shown", Record()) == "xlthermo_language_ru"


def test_a_bad_variant_is_asked_for_again_and_cancel_is_quiet(excel):
    excel.answers = ["abc", False]
    assert excel.click("new buried-pipes") == ""
    assert "abc" in excel.prompts[1].text
    assert excel.prompts[1].default == "abc"
    assert excel.app.workbook is excel.book
    assert excel.app.evaluate("Application.DisplayAlerts") is True
    assert xlwings._xlwindows.BOOK_CALLER is None


@pytest.mark.slow
def test_the_reference_lists_the_functions_that_the_add_in_has(excel):
    assert excel.click("reference") == ""
    functions = groups.in_order(all_functions(optional=True, lambda_only=True))
    names = excel.app.sheet(1).value(f"B4:B{3 + len(functions)}")
    assert names == [[function.name] for function in functions]


def test_a_button_works_with_no_workbook_open(excel):
    excel.application.active_book = None
    assert excel.click("explain") == "A1 shows no error."


def test_explain_names_the_argument_the_value_and_the_range(excel):
    excel.cells("A1", [["=STEAM_TSAT(SHUBIN_R(-3,1,1))"]])
    assert excel.click("explain") == (
        "A1 shows #NUM!\n\nSHUBIN_R: depth = -3 m is out of range: it must be above 0 m."
    )


def test_explain_finds_the_cell_s_own_element(excel):
    excel.cells("A1:A3", [[-1.0], [1.0], [-3.0]])
    excel.cells("E1:E3").vba_set("FormulaArray", "=SHUBIN_R(A1:A3,1,1)")
    excel.cells("E3").vba_get("Select")
    assert "depth = -3 m" in excel.click("explain")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("=SHUBIN_R(1,NA(),1)", "passes on the error in its argument spacing"),
        ("=SHUBIN_R(1,1,1,NA())", "passes on the error in its argument unit"),
        ("=SHUBIN_R(1,B1,1)", "spacing is blank"),
        ('=SHUBIN_R(1,1,1,"kg")', "unit: "),
        ("=1/0", "divided by zero"),
    ],
)
def test_explain_other_errors(excel, formula, words):
    excel.cells("A1", [[formula]])
    assert words in excel.click("explain")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "stale", "words"),
    [("LMTD", False, "Repair links"), ("h_pT", False, "--xsteam"), ("LMTD", True, "addin install")],
)
def test_explain_a_function_that_is_not_bound(excel, monkeypatch, name, stale, words):
    del excel.vba.modules["xlthermofunctions"]
    if stale:
        monkeypatch.setattr(package, "fingerprint", lambda xsteam: "of a later version")
    excel.cells("A1", [[f"={name}(1,1)"]])
    assert words in excel.click("explain")


def test_explain_a_spilled_cell_and_a_pasted_error(excel):
    excel.cells("A1").vba_set("Formula2", "=1/{1;0}")
    excel.cells("A2").vba_get("Select")
    assert excel.app.run("XlthermoInspect") == "A2/2007/1/0/2/1/=1/{1;0}"
    excel.cells("C1", [[NUM]]).vba_get("Select")
    assert "no formula" in excel.click("explain")


@pytest.mark.slow
def test_explain_names_the_cell_as_excel_shows_it(excel):
    excel.style = R1C1
    excel.cells("B3").vba_get("Select")
    assert excel.click("explain") == "R3C2 shows no error."


def test_insert_function_opens_the_arguments_and_can_be_undone(excel):
    excel.cells("A1", [["'12"]])
    excel.answers = [False, "3,400"]
    for expected in ("12", pytest.approx(3231.57, abs=0.005)):
        assert excel.click("STEAM_H_PT", "XlthermoInsert") == ""
        assert excel.prompts[-1].default == "=STEAM_H_PT()"
        assert excel.sheet.value("A1") == expected
    assert excel.undo() == "Undo Insert function"
    assert excel.sheet.value("A1") == "12"


def test_insert_function_offers_the_lambdas_for_one_that_has_no_wrapper(excel):
    excel.reply = NO
    assert "SEEK exists only as a LAMBDA" in excel.click("SEEK", "XlthermoInsert")


def test_insert_function_needs_a_cell_that_may_be_changed(excel):
    excel.selected_chart = True
    assert "Select the cell" in excel.click("LMTD", "XlthermoInsert")
    excel.selected_chart = False
    excel.sheet.sheet.vba_get("Protect")
    assert "is locked" in excel.click("LMTD", "XlthermoInsert")


DENIED = "Could not create Python process.\nError message: Access is denied.\r\n\nCommand: x"


def test_cells_that_cannot_start_python_say_why_once_and_offer_the_lambdas(excel):
    excel.start_failure = DENIED
    for _ in range(2):
        assert excel.call("LMTD", 100, 60, 20, 40) == VBAErrorValue(2042)
        excel.app.run("ThisWorkbook.host_SheetCalculate", excel.sheet.sheet)
    ((_, said, *_),) = excel.app.dialogs
    assert all(words in said for words in ("#N/A", "Access is denied.", "Defender", "LAMBDAs"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"start_failure": DENIED}, "Python process. Access is denied."),
        ({"files": set()}, ".dll is missing"),
        ({"folders": {DOCUMENTS}}, "Python is no longer in C:\\Users\\Олена"),
        ({"start_failure": "Python process exited.\nCommand: x"}, "Python process exited.\r\n"),
    ],
)
def test_a_failed_start_is_a_sentence(excel, fault, words):
    vars(excel).update(fault)
    shown = excel.click("explain")
    assert words in shown
    assert shown.endswith("xlthermo addin doctor")
    assert excel.app.evaluate("Application.DisplayAlerts") is True


def test_no_failure_shows_a_traceback(excel, monkeypatch):
    assert "addin install" in excel.click("from-the-future")
    monkeypatch.setitem(actions.ACTIONS, "explain", lambda book: 1 / 0)
    assert "(ZeroDivisionError: division by zero)" in excel.click("explain")
    monkeypatch.setattr(actions, "perform", mock.Mock(side_effect=ImportError("no numpy")))
    shown = excel.click("explain")
    assert "no numpy" in shown
    assert "Traceback" not in shown


def test_a_renamed_add_in_says_so(excel):
    excel.addin.name = "xlthermo (1).xlam"
    assert "must be named xlthermo.xlam" in excel.click("explain")


def test_an_error_in_a_macro_is_a_sentence(book):
    with pytest.raises(InputError, match="Excel refused"):
        dialogs.run_macro(book, "XlthermoFormula", "closed.xlsx", "Sheet1", 1, 1)


@pytest.mark.slow
def test_new_assignment_and_reference_on_a_mac(mac_excel, mac_click):
    mac_excel.answers = ["example"]
    assert mac_click("new buried-pipes") + mac_click("reference") == ""
    assert len(mac_excel.app.workbooks()) == 4


@pytest.mark.slow
def test_self_test_on_a_mac(mac_click):
    assert mac_click("self-test").startswith("PASS")
