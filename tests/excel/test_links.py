"""Rebinding a workbook, by its button and on opening."""

from unittest import mock

import openpyxl
import pytest
from openpyxl.packaging.custom import StringProperty
from pyopenvba.apps.excel import Range, _arrays
from pyopenvba.interpreter import VBARuntimeError

from tests.support.workbooks import load
from xlthermo import assignments
from xlthermo.excel import links
from xlthermo.functions import all_functions

pytestmark = pytest.mark.slow

ELSEWHERE = r"C:\Users\Іван\AppData\Roaming\Microsoft\Excel\XLSTART\xlthermo.xlam"


@pytest.fixture
def entered(excel, monkeypatch):
    """The formulas that get entered from now on: (address, property, text)."""
    log, original = [], Range.vba_set

    def vba_set(self, name, value, *args, **options):
        original(self, name, value, *args, **options)
        if name.startswith("Formula"):
            log.append((self.vba_get("Address", [False, False]), name, value))

    monkeypatch.setattr(Range, "vba_set", vba_set)
    return log


def travelled(excel, monkeypatch):
    """The model cannot hold a link, so its formulas are read as if they had one."""
    original = Range.vba_get

    def vba_get(self, name, *args, **options):
        value = original(self, name, *args, **options)
        if name.startswith("Formula") and isinstance(value, str):
            return value.replace("+SHUBIN_R(", f"+'{ELSEWHERE}'!SHUBIN_R(")
        return value

    monkeypatch.setattr(Range, "vba_get", vba_get)
    excel.links[excel.book.name] = [ELSEWHERE, r"C:\not-xlthermo.xlam"]


def test_repair_links_enters_each_call_as_the_kind_it_was(excel, monkeypatch, entered):
    excel.cells("B2").vba_set("Formula2", "=1+SHUBIN_R(1,1,1)")
    excel.cells("C3:C4").vba_set("FormulaArray", "=2+SHUBIN_R(A1:A2,1,1)")
    excel.cells("D2:D4", [['="SHUBIN_R("'], ["'=SHUBIN_R(1,1,1)"], ["=SUM(1)"]])
    travelled(excel, monkeypatch)
    entered.clear()
    assert "on this computer: 2." in excel.click("repair")
    assert entered == [
        ("B2", "Formula2", "=1+SHUBIN_R(1,1,1)"),
        ("C3:C4", "FormulaArray", "=2+SHUBIN_R(A1:A2,1,1)"),
    ]
    assert excel.links[excel.book.name] == [excel.addin.FullName(), r"C:\not-xlthermo.xlam"]
    assert excel.app.evaluate("Application.Calculation = xlCalculationAutomatic")
    assert excel.app.evaluate("Application.StatusBar") is False


def test_repair_links_reaches_an_array_formula_that_formula_array_would_refuse(excel, monkeypatch):
    long = "=_xludf.SHUBIN_R(A1:A2,1,1)" + "+0" * 130
    excel.cells("A1:A2", [[1.0], [2.0]])
    with mock.patch.object(_arrays, "LONGEST", 8192):
        _arrays.put(excel.cells("C1:C2"), long)
    assert "on this computer: 1." in excel.click("repair")
    assert excel.cells("C1:C2").vba_get("FormulaArray") == long.replace("_xludf.", "")


def test_repair_links_in_an_excel_that_cannot_spill(excel, monkeypatch, entered):
    excel.cells("B2").vba_set("Formula", "=SHUBIN_R(1,1,1)")
    original = Range.vba_get

    def vba_get(self, name, *args, **options):
        if name in ("Formula2", "HasSpill"):
            raise VBARuntimeError(438, "Object doesn't support this property or method")
        return original(self, name, *args, **options)

    monkeypatch.setattr(Range, "vba_get", vba_get)
    entered.clear()
    excel.click("repair")
    assert entered == [("B2", "Formula", "=SHUBIN_R(1,1,1)")]


def test_repair_links_names_what_it_could_not_change(excel, monkeypatch):
    assert "No cell" in excel.click("repair")
    excel.cells("B1:B7").vba_set("Formula", "=SHUBIN_R(1,1,1)")
    monkeypatch.setattr(Range, "vba_set", mock.Mock(side_effect=VBARuntimeError(1004, "Protected")))
    assert "Sheet1!B5 and 2 more. Unprotect" in excel.click("repair")


@pytest.mark.parametrize(
    ("formula", "names"),
    [
        (f"=@'{ELSEWHERE}'!shubin_r(1,1,1)+[1]!LMTD(1,1,1,1)", {"SHUBIN_R", "LMTD"}),
        ("=_xludf.SHUBIN_R(1,1,1)", {"SHUBIN_R"}),
        ("='C:\\other.xlam'!LMTD(1)&\"LMTD(\"&MY_LMTD(1)&'LMTD(2)'!A1", set()),
    ],
)
def test_finding_our_calls(formula, names):
    assert set(links.called(formula)) == names


def test_an_addin_workbook_is_rebound_when_it_opens(excel, entered, tmp_path):
    path = tmp_path / "it's mine.xlsx"
    workbook = load(assignments.make("buried-pipes", addin=True).to_bytes())
    for sheet in workbook.worksheets[1:]:  # the model is slow on a large grid
        workbook.remove(sheet)
    workbook.save(path)
    calls = {x.coordinate for row in workbook.active for x in row if "_R(" in str(x.value)}
    book = excel.open(path)
    assert set() < calls <= {address for address, *_ in entered}
    assert book.Saved()
    assert not excel.app.dialogs


def test_python_is_not_started_for_other_workbooks(excel, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.save(tmp_path / "plain.xlsx")
    workbook.custom_doc_props.append(StringProperty("xlthermo.addin", "1"))
    workbook.save(tmp_path / "bound.xlsx")
    excel.links["bound.xlsx"] = [excel.addin.FullName()]
    excel.open(tmp_path / "plain.xlsx")
    excel.open(tmp_path / "bound.xlsx")
    assert not excel.starts


def test_self_test_opens_with_its_calls_bound(excel, entered):
    assert excel.click("self-test") == ""
    bound = {name for *_, formula in entered for name in links.called(formula)}
    assert bound == {function.name for function in all_functions(optional=True)}
