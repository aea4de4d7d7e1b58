import re

import pytest

from tests.support.saved import SHEET, parts, rewritten, workbook
from tests.support.workbooks import cells, close, load
from xlthermo.engine import Engine
from xlthermo.engine.recalc import recalculate, with_changes
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell

A1 = Cell("S", 1, 1)


def values(result):
    return {
        key.removeprefix("S!"): x for key, x in cells(load(result.content, values=True)).items()
    }


def recalculated(content):
    return recalculate(SavedWorkbook.open(content))


def test_values_are_stored_and_nothing_else_changes():
    def add_chart(book):
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=S!$A$1:$A$2"})
        book.worksheets()[0].insert_chart("D1", chart)
        book.worksheets()[0].insert_textbox("D20", "Note")

    content = workbook(
        {"A1": 3, "A2": "=[1]!LMTD(100,60,20,40)", "A3": '=A1&" m"', "A4": "=1/0", "Plain!A1": 5},
        then=add_chart,
    )
    result = recalculated(content)
    assert values(result) == close(
        {"A1": 3, "A2": 49.326069, "A3": "3 m", "A4": "#DIV/0!", "Plain!A1": 5}
    )
    before, after = parts(content), parts(result.content)
    without_values = re.compile(rb'<v>[^<]*</v>| t="\w+"')
    assert without_values.sub(b"", after.pop(SHEET)) == without_values.sub(b"", before.pop(SHEET))
    assert after == before
    assert list(map(str, result.errors)) == ["S!A4"]
    assert recalculated(result.content).content == result.content


def test_what_cannot_be_computed_keeps_its_value_only_while_that_can_hold():
    formulas = {
        "B1": "=A1*2",
        "C1": "=MACRO(B1)",
        "C2": "=MACRO(A1)",
        "C3": "=IFERROR(C2,0)",
        "C4": "=MACRO(2)",
    }
    result = recalculated(
        workbook({"A1": 3, **formulas}, stored={"B1": 4, "C1": 40, "C2": 30, "C3": 30})
    )
    assert values(result) == {"A1": 3, "B1": 6, "C2": 30, "C3": 30}
    assert result.replaced == {Cell("S", 1, 2): (4, 6)}
    emptied, kept, _ = result.warnings()
    assert emptied.startswith("S!C1, S!C4 left with no value") and "MACRO" in emptied
    assert kept.startswith("S!C2, S!C3 left with the value")
    assert b'<f ca="1">MACRO(B1)</f></c>' in parts(result.content)[SHEET]


def spilling(cells, area="B1"):
    def add(book):
        book.worksheets()[0].write_dynamic_array_formula(area, "=SEQUENCE(A1)*10")

    return workbook({**cells, "C1": "=SUM(_xlfn.ANCHORARRAY(B1))", "C2": "=B3+1"}, then=add)


def test_a_dynamic_array_grows_and_shrinks():
    grown = recalculated(spilling({"A1": 3}))
    assert values(grown) == {"A1": 3, "B1": 10, "B2": 20, "B3": 30, "C1": 60, "C2": 31}
    assert load(grown.content)["S"]["B1"].value.ref == "B1:B3"
    shrunk = with_changes(Engine.open(grown.content), {A1: 2.0})
    assert values(shrunk) == {"A1": 2, "B1": 10, "B2": 20, "C1": 30, "C2": 1}
    assert load(shrunk.content)["S"]["B1"].value.ref == "B1:B2"
    assert values(with_changes(Engine.open(shrunk.content), {A1: 3.0})) == values(grown)
    assert Engine.open(spilling({"A1": 3})).value("C2") == 31


def test_a_dynamic_array_never_covers_a_cell():
    result = recalculated(spilling({"A1": 3, "B3": 7}))
    assert values(result) == {"A1": 3, "B3": 7, "C2": 8}
    assert "cannot spill into B1:B3" in result.warnings()[0]


@pytest.mark.parametrize(
    "formula",
    [
        "=S!B1",
        "=s!A1*2",
        "=double",
        "=SUM(S!B:B)",
        "='It''s'!A1",
        '=INDIRECT("S"&"!B1")',
        "=SUM('S:It''s'!B1)",
        "=OFFSET(S!C1,0,-1)",
    ],
)
def test_a_change_reaches_other_sheets_by_any_route(formula):
    formulas = {"B1": "=A1*2", "It's!A1": "=S!B1", "Far!A1": formula, "Далі & ще!A1": "=Far!A1+1"}
    stored = dict.fromkeys(formulas, 2) | {"Далі & ще!A1": 3}
    content = workbook({"A1": 1, **formulas}, stored=stored, names={"double": "S!$B$1"})
    assert values(with_changes(Engine.open(content), {A1: 5.0}))["Далі & ще!A1"] == 11


def test_a_change_leaves_unrelated_cells_alone_and_empties_untrusted_dependants():
    formulas = {
        "B1": "=A1*2",
        "B2": "=MACRO(B1)",
        "B3": "=A1+1",
        "B4": "=B3",
        "C1": "=1+1",
        "Other!A1": "=MACRO(1)",
    }
    stored = {"B1": 2, "B2": 9, "B3": 777, "B4": 777, "C1": 5, "Other!A1": 8}
    content = rewritten(
        workbook({"A1": 1, **formulas}, stored=stored),
        lambda xml: xml[:-20],
        "xl/worksheets/sheet2.xml",
    )
    result = with_changes(Engine.open(content), {A1: 5.0})
    book = SavedWorkbook.open(result.content)
    assert {cell.address: book.stored(cell) for cell, _ in book.sheet("S").formulas()} == {
        "B1": 10,
        "B2": None,
        "B3": None,
        "B4": None,
        "C1": 5,
    }
    assert "S!B3 holds 777 in the file but computes to 2" in " ".join(result.warnings())


def test_rounding_noise_is_not_listed_as_a_change():
    formulas = {"B1": "=(A1+A2-A3)", "B2": "=B1*1000", "B3": "=SQRT(2)", "B4": "=B3^2-2+0"}
    formulas |= {"C1": "=A1*1E-12", "C2": "=C1*2"}
    stored = {"B1": 0, "B2": 0, "B3": 1.4142135623731, "C1": 3e-13, "C2": 6e-13}
    stored["B4"] = stored["B3"] ** 2 - 2
    result = recalculated(workbook({"A1": 0.1, "A2": 0.2, "A3": 0.3, **formulas}, stored=stored))
    assert [cell.address for cell in result.replaced] == ["C1", "C2"]


@pytest.mark.parametrize(
    ("rows", "limit"), [(2**20 + 1, "1,048,576 cells"), (2**20, "1,048,576 rows")]
)
def test_a_spill_that_is_too_large_names_its_limit(rows, limit):
    warning, *_ = recalculated(spilling({"A1": rows}, "B2")).warnings()
    assert limit in warning and "limit" in warning


def test_what_another_region_stored_stays():
    cells = {"A1": "1,5", "B1": "=IFERROR(A1*2,0)", "C1": "=B1+1", "D1": '="q = "&3/2'}
    content = workbook(cells, stored={"B1": 3, "C1": 4, "D1": "q = 1,5"})
    result = recalculate(SavedWorkbook.open(content))
    assert (result.content, result.replaced, len(result.kept)) == (content, {}, 2)
    assert "S!B1 reads the text '1,5' as a number" in result.warnings()[0]
    assert not recalculate(SavedWorkbook.open(workbook(cells, stored={"B1": 0}))).warnings()


def test_a_residual_of_whole_inputs_is_noise_but_a_small_number_is_not():
    cells = {"A1": 3, "B1": "=(1/A1-0.333333333333333)", "B2": "=(0.1+0.2-0.3)", "B3": "=1E-17/A1"}
    content = workbook(cells, stored={"B1": 0, "B2": 0, "B3": 1e-17})
    assert list(recalculate(SavedWorkbook.open(content)).replaced) == [Cell("S", 3, 2)]
