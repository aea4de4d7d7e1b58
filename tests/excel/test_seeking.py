"""The Goal Seek button, and with it the questions, Esc and Undo that all buttons share."""

import math

import pytest

from tests.excel.simulated.com import Dispatch
from tests.excel.simulated.excel import NO
from tests.excel.simulated.libraries import Killed
from tests.excel.simulated.members import R1C1
from xlthermo.errors import InputError
from xlthermo.excel import work
from xlthermo.excel.numbers import Separators


def answer(excel, cell="B1", to="8", by="A1", bounds=""):
    excel.answers += [excel.cells(cell), to, excel.cells(by), bounds]


def through_excel(excel):
    """The engine cannot read a copy of an .xls, so each trial is entered in the sheet."""
    excel.book.name = "old.xls"


def test_goal_seek_starts_from_the_selection_remembers_and_can_be_undone(excel):
    excel.cells("A1:B1", [[None, "=A1^3"]])
    excel.cells("B1").vba_get("Select")
    excel.answers = [..., "8", excel.cells("A1"), "0; 5"]
    assert "in process, and confirmed in Excel" in excel.click("seek")
    assert excel.sheet.value("A1") == pytest.approx(2)
    assert excel.undo() == "Undo Goal Seek"
    assert excel.sheet.value("A1:B1") == [[None, 0]]

    excel.answers = [...] * 4
    excel.click("seek")
    assert [prompt.default for prompt in excel.prompts[4:]] == ["$B$1", "8", "$A$1", "0; 5"]
    assert excel.sheet.value("A1") == pytest.approx(2)
    assert excel.is_at_rest()


def test_each_wrong_answer_is_asked_for_again_with_its_reason(excel):
    excel.cells("A1:C1", [[1.0, "=A1^3", 5.0]])
    elsewhere = excel.addin.sheets_[0].vba_get("Range", ["A1"])
    wrong = {
        "not of xlthermo.xlam": [elsewhere],
        "holds no formula": [excel.cells("A1")],
        "eight": [excel.cells("B1"), "eight"],
        "has 2 values for 1": [excel.cells("C1:C2")],
        "holds a formula": ["8", excel.cells("B1")],
        "does not depend": [excel.cells("C1")],
        "one semicolon": [excel.cells("A1"), "0 5"],
    }
    excel.answers = [*(x for answers in wrong.values() for x in answers), ""]
    excel.click("seek")
    reasons = [prompt.text for prompt in excel.prompts if "\n" in prompt.text]
    assert [words for words, text in zip(wrong, reasons, strict=True) if words not in text] == []
    assert excel.sheet.value("A1") == pytest.approx(2)


def test_a_fault_that_only_the_search_finds_starts_again_with_the_answers_kept(excel):
    excel.cells("A1:B1", [[1.0, "=A1^3"]])
    answer(excel, bounds="5; 0")
    excel.answers += [..., ..., ..., "0; 5"]
    excel.click("seek")
    assert "bound" in excel.prompts[4].text
    assert excel.sheet.value("A1") == pytest.approx(2)


@pytest.mark.slow
@pytest.mark.parametrize("loses_ranges", [False, True])
def test_a_column_of_targets_is_never_taken_for_its_first_number(excel, loses_ranges):
    excel.cells("A1:C2", [[1.0, "=A1^2", 4.0], [1.0, "=A2^2", 9.0]])
    excel.selected_chart, excel.loses_ranges = True, loses_ranges
    excel.replies = [NO] * loses_ranges
    targets = [excel.cells("C1:C2")] * (1 + loses_ranges)
    excel.answers = [excel.cells("B1:B2"), *targets, excel.cells("A1:A2"), "0;"]
    assert "Keep this answer?" in excel.click("seek")
    assert excel.sheet.value("A1:A2") == [[pytest.approx(2)], [pytest.approx(3)]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "own", "expected"), [(".,,", "", 1013), (",.;", "", 1.013), (".,,", ", ", 1.013)]
)
def test_a_number_is_read_as_this_excel_reads_it(excel, system, own, expected):
    excel.cells("A1:B1", [[1.0, "=2*A1"]])
    excel.separators, excel.own_separators = system, own
    answer(excel, to="1,013")
    excel.click("seek")
    assert excel.sheet.value("B1") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("marks", "typed", "plain"),
    [
        (".,", "-1,234,567.5", "-1234567.5"),
        (".,", "0,125", "0.125"),
        (".,", "MAX(1,013)", "MAX(1,013)"),
        (",.", "1.013", "1013"),
        (",.", "1.234,5e3", "1234.5e3"),
        (",.", "2.5; ,5%", "2.5; .5%"),
        (",\xa0", "1.013", "1.013"),
        (",\xa0", "12 500,5", "12500.5"),
        (",\xa0", "uniform 30 500", "uniform 30 500"),
        (".’", "1'000", "1000"),
        (",.", "'Run 1.013'!$B$2*1,5", "'Run 1.013'!$B$2*1.5"),
    ],
)
def test_separators(marks, typed, plain):
    assert Separators(*marks).plain(typed) == plain


def test_a_list_with_commas_is_no_number():
    with pytest.raises(InputError, match="semicolons"):
        Separators().plain("1,2,3")


@pytest.mark.slow
def test_r1c1_display_and_a_formula_too_long_for_evaluate(excel):
    excel.cells("A1:C1", [[1.0, "=A1^3", 4.0]])
    excel.cells("B1").vba_get("Select")
    excel.style = R1C1
    through_excel(excel)
    answer(excel, to="2*R1C3" + "+0" * 130, bounds="R1C3/8;")
    assert "own recalculation" in excel.click("seek")
    assert excel.prompts[0].default == "R1C2"
    assert excel.sheet.value("A1") == pytest.approx(2)
    assert (excel.style, excel.book.vba_get("Names").vba_get("Count")) == (R1C1, 0)


def test_a_declined_answer_leaves_text_as_it_was_and_manual_calculation_manual(excel):
    excel.cells("A1:B1", [["'1", "=A1^3"]])
    excel.application.vba_set("Calculation", -4135)
    excel.reply = NO
    answer(excel)
    excel.click("seek")
    assert excel.sheet.value("A1:B1") == [["1", 1]]
    assert (excel.application.vba_get("Calculation"), excel.undo_offer) == (-4135, None)


def test_escape_offers_the_nearest_point_so_far(excel, monkeypatch):
    excel.cells("A1:B1", [[3.0, "=EXP(A1)"]])
    monkeypatch.setattr(work, "escape_was_pressed", lambda: excel.sheet.value("B1") < 19)
    monkeypatch.setattr("xlthermo.optimize._watch._REPORT_EVERY", 0)
    through_excel(excel)
    answer(excel, to="1")
    assert "only the nearest points" in excel.click("seek")
    assert 1.001 < excel.sheet.value("B1") < 19


def test_if_python_dies_the_add_in_restores_excel_and_the_cells(excel, monkeypatch):
    def killed(*_):
        raise Killed

    def die_during_the_search():
        if excel.sheet.value("A1") != 3:
            assert not excel.is_at_rest()
            for name in ("__getattr__", "__setattr__"):  # so that Python can clean nothing up
                monkeypatch.setattr(Dispatch, name, killed)
            raise Killed

    excel.cells("A1:B1", [[3.0, "=EXP(A1)"]])
    monkeypatch.setattr(work, "escape_was_pressed", die_during_the_search)
    monkeypatch.setattr("xlthermo.optimize._watch._REPORT_EVERY", 0)
    through_excel(excel)
    answer(excel)
    assert "remote procedure call failed" in excel.click("seek")
    assert excel.is_at_rest()
    assert excel.sheet.value("A1:B1") == [[3, pytest.approx(math.exp(3))]]


def test_goal_seek_on_a_mac_waits_for_the_user(mac_excel, mac_click):
    mac_excel.cells("A1:B1", [[1.0, "=A1^3"]])
    answer(mac_excel)
    assert mac_click("seek").endswith("Keep this answer?")
    assert mac_excel.sheet.value("A1") == pytest.approx(2)
    assert mac_excel.undo() == "Undo Goal Seek"
    assert mac_excel.sheet.value("A1") == 1
