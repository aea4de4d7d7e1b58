"""The Class set and Mark folder buttons."""

import openpyxl
import pytest

from tests.excel.simulated.excel import NO
from xlthermo.excel import work

pytestmark = pytest.mark.slow


def ready(excel, click, folder):
    """A wall's heat flux, with its settings. Gives the path of a class list."""
    rows = [["Thickness", 0.25], ["Conductivity", 0.8], ["Difference", 40.5], ["Flux", "=B2*B3/B1"]]
    excel.cells("A1:B4", rows)
    assert "press Class set again" in click("class-set")
    roster = folder / "class.csv"
    roster.write_text("name\nFirst student\nSecond student\n", encoding="utf-8")
    return roster


def test_a_class_set_is_made_from_the_open_workbook_and_marked(excel, tmp_path):
    roster, folder = ready(excel, excel.click, tmp_path), tmp_path / "handouts"
    excel.answers = [str(roster), ..., str(folder)]
    assert "Wrote 2 workbook(s)" in excel.click("class-set")

    first, second = sorted(x for x in folder.glob("*.xlsx") if "student" in x.name)
    for path, formula in ((first, "=B2*B3/B1"), (second, "=B2*B3*B1")):
        handout = openpyxl.load_workbook(path)
        assert handout["Sheet1"]["B4"].value is None
        handout["Sheet1"]["B4"] = formula
        handout.save(path)
    assert len({openpyxl.load_workbook(x)["Sheet1"]["B1"].value for x in (first, second)}) == 2
    excel.answers = [str(folder), str(roster)]
    assert "1 of 2 workbooks are correct" in excel.click("mark")
    assert (folder / "marked/gradebook.xlsx").is_file()
    assert excel.is_at_rest()


def test_marking_needs_the_settings_and_declining_them_changes_nothing(excel):
    assert "has no sheet of settings" in excel.click("mark")
    excel.reply = NO
    excel.click("class-set")
    assert len(excel.book.sheets_) == 1


def test_on_a_mac_escape_says_that_the_class_is_incomplete(
    mac_excel, mac_click, tmp_path, monkeypatch
):
    mac_excel.answers = [str(ready(mac_excel, mac_click, tmp_path)), "", str(tmp_path / "handouts")]
    monkeypatch.setattr(work, "escape_was_pressed", lambda: True)
    assert "is incomplete" in mac_click("class-set")
