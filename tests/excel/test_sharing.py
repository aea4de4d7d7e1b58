"""The Share and Add LAMBDAs buttons."""

import math
from dataclasses import replace
from pathlib import Path

import ironcalc
import pytest
from pyopenvba.apps.excel._model import Names
from pyopenvba.interpreter import VBAErrorValue, VBARuntimeError

from tests.excel.simulated.excel import NO
from tests.excel.simulated.library import use_small_library
from tests.support.schemas import violations
from xlthermo.excel import work

pytestmark = pytest.mark.slow

#: IF97's table 15 has it for 0.0035 MPa and 700 K.
STEAM, ENTHALPY = "=STEAM_H_PT(0.0035,426.85)", pytest.approx(3335.68375, rel=1e-8)
LMTD, COUNTERFLOW = "=LMTD(100,60,20,40)", pytest.approx(20 / math.log(1.5))
FLUID = '=FLUID("Water","rho","t",20,"p",0.1)'
NO_LAMBDA = "=INDEX(SECTIONAL_HX_DESIGN(1000000,110,70,30,70),1,1)"


@pytest.fixture
def small_library(monkeypatch):
    use_small_library(monkeypatch.setattr, ("LMTD", "SECTIONAL_HX_DESIGN"))


def elsewhere(path, count):
    """The first cells of column A, in an engine that knows nothing of xlthermo."""
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")
    model.evaluate()
    return [model.get_cell_value(0, row + 1, 1) for row in range(count)]


def names(excel):
    return {name.vba_get("Name") for name in excel.book.vba_get("Names").vba_iterate()}


def test_share_writes_a_copy_that_needs_nothing(excel, tmp_path):
    excel.cells("A1:A2", [[STEAM], [LMTD]])
    excel.answers = [str(tmp_path / "для Олени")]
    path = tmp_path / "для Олени.xlsx"
    assert excel.click("share").startswith(f"Wrote {path}\n")
    assert excel.prompts[0].default == f"{excel.book.name}-shared.xlsx"
    assert elsewhere(path, 2) == [ENTHALPY, COUNTERFLOW]
    assert violations(path) == []
    assert not names(excel)


def test_share_asks_before_it_freezes_or_replaces(excel, tmp_path):
    excel.cells("A1:A2", [[FLUID], [LMTD]])
    path, excel.reply = tmp_path / "copy.xlsx", NO
    asked = excel.click("share")
    assert (
        "A1 (FLUID's LAMBDA lacks that fluid or property).\n\nStore those cells as values" in asked
    )
    assert not excel.prompts

    del excel.reply
    excel.answers = [str(path)] * 2
    assert "Stored as values" in excel.click("share")
    assert elsewhere(path, 2) == [pytest.approx(998.2, abs=0.05), COUNTERFLOW]

    excel.cells("A1", [[1.0]])
    before, excel.reply = path.read_bytes(), NO
    assert excel.click("share") == f"Replace {path}?"
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("title", "answer", "words"),
    [
        ("mine.xlsx", "MINE", "another name than this workbook's"),
        ("mine.xlsx", "https://example.invalid/copy.xlsx", "a folder on this computer"),
        ("mine.xlsx", "absent/copy.xlsx", "there is no folder"),
        ("mine.xls", "copy", "as .xlsx or .xlsm first"),
        ("mine.xlsx", False, ""),
    ],
)
def test_share_refuses(excel, monkeypatch, tmp_path, title, answer, words):
    monkeypatch.chdir(tmp_path)
    excel.book.name, excel.answers = title, [answer, False]  # it is asked for again
    shown = excel.click("share")
    assert words in shown if words else shown == ""
    assert not any(Path().iterdir())


@pytest.mark.usefixtures("small_library")
class TestOnAMac:
    @pytest.mark.parametrize("button", ["lambdas", "explain", "repair"])
    def test_a_button_offers_the_lambdas(self, mac_excel, mac_click, button):
        mac_excel.cells("A1:A2", [[LMTD], [NO_LAMBDA]])
        assert mac_excel.sheet.value("A1") == VBAErrorValue(2029)  # a Mac has no wrappers
        mac_excel.reply = NO
        assert mac_click(button).endswith("as LAMBDAs, which need nothing installed?")
        assert not names(mac_excel)

        del mac_excel.reply
        assert "entered again: 1.\nStill calling the add-in: Sheet1!A2." in mac_click(button)
        assert mac_excel.sheet.value("A1") == COUNTERFLOW
        assert mac_excel.app.evaluate("Application.Calculation = xlCalculationAutomatic")

    def test_insert_function_offers_them_first(self, mac_excel, mac_click):
        assert "LMTD exists only as a LAMBDA" in mac_click("LMTD", "XlthermoInsert")
        mac_excel.answers = ["100,60,20,40"]
        assert mac_excel.click("LMTD", "XlthermoInsert") == ""
        assert mac_excel.sheet.value("A1") == COUNTERFLOW

    def test_again_changes_nothing_and_explain_knows_a_lambda(self, mac_excel, mac_click):
        mac_excel.cells("A1", [["=LMTD(100,60,70,140)"]])
        mac_click("lambdas")
        assert "has these LAMBDAs already" in mac_click("lambdas")
        assert "#NUM!\n\nIn this workbook LMTD is a LAMBDA" in mac_click("explain")

    def test_a_refused_name_takes_the_others_back_and_offers_a_file(
        self, mac_excel, mac_click, monkeypatch, tmp_path
    ):
        add = Names._vba_members["add"]

        def refusing(owner, name, *args):
            if len(names(mac_excel)) == 2:
                raise VBARuntimeError(1004, "There is a problem with this formula")
            return add.getter(owner, name, *args)

        monkeypatch.setitem(Names._vba_members, "add", replace(add, getter=refusing))
        mac_excel.cells("A1", [[LMTD]])
        mac_excel.answers = [str(tmp_path / "copy.xlsx")]
        assert "problem with this formula), so none was added" in mac_click("lambdas")
        assert not names(mac_excel)
        assert elsewhere(tmp_path / "copy.xlsx", 1) == [COUNTERFLOW]


@pytest.mark.usefixtures("small_library")
class TestAddLambdas:
    def test_it_shows_progress_checks_the_outcome_and_can_be_undone(self, excel):
        excel.cells("A1", [[LMTD]])
        assert "no cell calls the add-in now" in excel.click("lambdas")
        assert any("names defined" in str(status) for status in excel.statuses)
        assert "LMTD" in names(excel)
        assert len(excel.app.workbooks()) == 2  # with the add-in; its trial is closed
        assert excel.undo() == "Undo Add LAMBDAs"
        assert not names(excel)
        assert excel.sheet.value("A1") == COUNTERFLOW

    def test_escape_takes_the_names_back(self, excel, monkeypatch):
        monkeypatch.setattr(work, "escape_was_pressed", lambda: len(names(excel)) > 1)
        assert "Added" not in excel.click("lambdas")
        assert not names(excel)
        assert excel.is_at_rest()

    def test_an_excel_that_prefers_the_add_in_is_offered_share(self, excel, tmp_path):
        excel.cells("A1", [[LMTD]])
        excel.addin_wins, excel.answers = True, [str(tmp_path / "copy.xlsx")]
        assert "None was added: this Excel calls the add-in's" in excel.click("lambdas")
        assert not names(excel)
        assert elsewhere(tmp_path / "copy.xlsx", 1) == [COUNTERFLOW]


def test_share_on_a_mac_where_the_calls_show_no_value(mac_excel, mac_click, tmp_path):
    mac_excel.cells("A1:A2", [[LMTD], ["=2*A1"]])
    mac_excel.answers = [str(tmp_path / "copy.xlsx")]
    assert mac_click("share").startswith("Wrote")
    assert elsewhere(tmp_path / "copy.xlsx", 1) == [COUNTERFLOW]
