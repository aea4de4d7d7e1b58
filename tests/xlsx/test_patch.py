import re

import pytest

from tests.support.saved import SHEET, parts, rewritten, with_rows, workbook
from tests.support.workbooks import cells, load
from xlthermo.engine.recalc import recalculate
from xlthermo.functions import CellError
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell, position
from xlthermo.xlsx.editor import patched


def patch(content, **values):
    changes = {Cell("S", *position(address)): value for address, value in values.items()}
    return patched(SavedWorkbook.open(content), changes)


def test_only_the_value_changes():
    before = with_rows(
        '<row r="1"><c r="A1" s="0"><v>1</v></c><c r="B1" t="str"><f>A1&lt;2</f><v>x</v></c></row>'
    )
    after = parts(patch(before, A1=0.1 + 0.2, B1=True))
    expected = parts(before)
    expected[SHEET] = (
        expected[SHEET]
        .replace(b"<v>1</v>", b"<v>0.30000000000000004</v>")
        .replace(b't="str"', b't="b"')
        .replace(b"<v>x</v>", b"<v>1</v>")
    )
    assert after == expected


@pytest.mark.parametrize(
    "value", [1e-300, -5.0, " <a> & «б» ", "", "a\r\x01_x0041_", False, CellError("#N/A")]
)
def test_each_kind_of_value_reads_back(value):
    content = patch(workbook({"A1": "=1"}), A1=value)
    assert SavedWorkbook.open(content).stored(Cell("S", 1, 1)) == value
    assert load(content)["S"]["A1"].value == "=1"


def test_absent_cells_and_rows_are_inserted_in_order():
    before = with_rows('<row r="2"><c r="B2"><v>1</v></c><c r="E2"><v>1</v></c></row><row r="4"/>')
    new = dict.fromkeys(
        ["A1", "C1", "A2", "C2", "D2", "F2", "G2", "A3", "A4", "B4", "A6", "A7"], 7.0
    )
    after = patch(before, **new, B2=7.0)
    assert re.findall(r'<c r="(\w+)"', parts(after)[SHEET].decode()) == sorted(
        [*new, "B2", "E2"], key=position
    )
    assert cells(load(after)) == {f"S!{address}": 7 for address in [*new, "B2"]} | {"S!E2": 1}
    assert b'<dimension ref="A1:G7"/>' in parts(after)[SHEET]
    assert cells(load(patch(workbook({}), B2=3.0))) == {"S!B2": 3}


def test_a_new_cell_has_the_format_of_its_column():
    def shade(book):
        book.worksheets()[0].set_column("B:C", 9, book.add_format({"num_format": "0.000"}))

    assert load(patch(workbook({}, then=shade), C3=1.0))["S"]["C3"].number_format == "0.000"


def prefixed(xml):
    return re.sub(r"<(/?)(?=[a-z])", r"<\1x:", xml).replace('xmlns="', 'xmlns:x="')


@pytest.mark.parametrize(
    "change",
    [
        prefixed,
        lambda xml: xml.replace("><", ">\r\n  <").replace("<v>\r\n  </v>", "<v/>"),
        lambda xml: xml.replace('"', "'"),
        lambda xml: re.sub(r'<(c|row) r="\w+"', r"<\1", xml),
        lambda xml: "\ufeff" + xml,
        lambda xml: xml.replace("UTF-8", "UTF-16").encode("utf-16"),
        lambda xml: re.sub("<f>(.*?)</f>", r"<f><![CDATA[\1]]></f>", xml),
        lambda xml: xml.replace(
            't="s"><v>0</v>',
            't="inlineStr"><is><r><t>Кр</t></r><r><t>ан</t></r>'
            '<rPh sb="0" eb="1"><t>x</t></rPh></is>',
        ),
        lambda xml: xml.replace('"A1"><v>2</v>', '"A1" t="d"><v>1900-01-02T00:00:00</v>'),
    ],
)
def test_other_programs_spellings_give_the_same_values(change):
    content = rewritten(workbook({"A1": 2, "B1": "Кран", "A2": "=A1*LEN(B1)", "B2": "=B1"}), change)
    values = load(recalculate(SavedWorkbook.open(content)).content, values=True)["S"]
    assert (values["A2"].value, values["B2"].value) == (8, "Кран")
