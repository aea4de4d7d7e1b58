"""The editor adds to a copy. openpyxl, the schemas and LibreOffice say what the copy holds."""

import io
import re

import openpyxl
import pytest
import xlsxwriter

from tests.support.saved import SHEET, packed, parts, workbook
from tests.support.schemas import violations
from xlthermo.errors import InputError
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell, position
from xlthermo.xlsx.editor import Editor, Entry, Name


def at(address, sheet="S"):
    return Cell(sheet, *position(address))


def opened(content):
    return Editor(SavedWorkbook.open(content))


def load(content, **options):
    return openpyxl.load_workbook(io.BytesIO(content), **options)


def valid(content, tmp_path):
    (path := tmp_path / "copy.xlsx").write_bytes(content)
    return violations(path) == []


def chart_of(book, values):
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": values})
    return chart


def host():
    def dress(book):
        sheet = book.get_worksheet_by_name("S")
        sheet.write("C1", 1.5, book.add_format({"italic": True, "num_format": "0.0000"}))
        rule = {"type": "no_blanks", "format": book.add_format({"bold": True})}
        sheet.conditional_format("A1", rule)
        sheet.insert_chart("E2", chart_of(book, "=S!$A$1:$A$2"))

    cells = {"A1": 2, "A2": 3, "B1": "=A1*Other!A1", "B2": "mine", "Other!A1": 7, "Last!A1": 1}
    names = {"Last!own": "Last!$A$1", "Other!gone": "Other!$A$1", "rate": "Other!$A$1"}
    return workbook(cells, names=names, stored={"B1": 14}, then=dress)


def donor(title="Study & more", text="=not a formula"):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet(title)
        look = {"bold": True, "bg_color": "#FFEE00", "num_format": '0.0 "kW"', "bottom": 1}
        sheet.write_string("A1", text, book.add_format({"font_size": 14}))
        sheet.write_formula("A2", "=S!A1*10", book.add_format(look), 20)
        sheet.write_dynamic_array_formula("A3", "=SUM(S!A1:A2*2)", None, 10)
        rule = {"type": "no_blanks", "format": book.add_format({"font_color": "#FF0000"})}
        sheet.conditional_format("A2", rule)
        sheet.insert_chart("C2", chart_of(book, [title, 1, 0, 2, 0]))
        sheet.print_area("A1:K20")
        book.define_name(f"'{title}'!watched", "=S!$B$1")
    return file.getvalue()


def with_prefix(content):
    """As Microsoft's own SDK writes a file: every element of the main namespace has a prefix."""
    found = parts(content)
    for part in ("xl/workbook.xml", "xl/styles.xml", SHEET):
        xml = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", found[part])
        found[part] = xml.replace(b' xmlns="', b' xmlns:x="')
    return packed(found)


@pytest.mark.parametrize("saved", [host(), with_prefix(host())], ids=["plain", "prefixed"])
def test_a_new_sheet_brings_its_look_and_leaves_the_others_alone(saved, tmp_path):
    editor = opened(saved)
    editor.add_sheets(donor())
    content = editor.content()
    before, after = parts(saved), parts(content)
    for part in (SHEET, "xl/sharedStrings.xml", "xl/charts/chart1.xml", "xl/drawings/drawing1.xml"):
        assert after[part] == before[part]
    book = load(content)
    assert book.sheetnames == ["S", "Other", "Last", "Study & more"]
    new = book["Study & more"]
    assert (new["A1"].value, new["A1"].font.sz) == ("=not a formula", 14)
    assert new["A1"].data_type == "s"
    assert (new["A2"].number_format, new["A2"].fill.fgColor.rgb) == ('0.0 "kW"', "FFFFEE00")
    assert new["A2"].font.b and new["A2"].border.bottom.style == "thin"
    assert next(iter(new.conditional_formatting)).rules[0].dxf.font.color.rgb == "FFFF0000"
    assert book["S"]["C1"].number_format == "0.0000" and book["S"]["C1"].font.i
    assert len(new._charts) == len(book["S"]._charts) == 1
    assert new.defined_names["watched"].value == "S!$B$1" and new.print_area.endswith("$K$20")
    assert not new.sheet_view.tabSelected
    assert SavedWorkbook.open(content).formula(at("A3", "Study & more")).kind == "spill"
    assert valid(content, tmp_path)


def test_a_sheet_is_replaced_where_it_stands_and_the_file_does_not_grow(tmp_path):
    editor = opened(host())
    editor.add_sheets(donor("Other", "first"))
    once = editor.content()
    editor = opened(once)
    editor.add_sheets(donor("Other", "again"))
    twice = editor.content()
    book = load(twice)
    assert book.sheetnames == ["S", "Other", "Last"] and book["Other"]["A1"].value == "again"
    assert list(book["Other"].defined_names) == ["watched"]
    assert parts(twice).keys() == parts(once).keys()
    assert parts(twice)["xl/styles.xml"] == parts(once)["xl/styles.xml"]
    assert valid(twice, tmp_path)


def test_a_removed_sheet_takes_its_names_and_spoils_references_to_it(tmp_path):
    editor = opened(host())
    editor.add_sheets(donor())
    editor.remove_sheet("other")
    editor.remove_sheet("Study & more")
    content = editor.content()
    book = load(content)
    assert book.sheetnames == ["S", "Last"] and book["S"]["B1"].value == "=A1*#REF!"
    assert book["Last"].defined_names["own"].value == "Last!$A$1"
    assert book.defined_names["rate"].value == "#REF!"
    assert [part for part in parts(content) if "chart" in part] == ["xl/charts/chart1.xml"]
    assert valid(content, tmp_path)


def test_the_last_visible_sheet_and_a_protected_structure_stay():
    with pytest.raises(InputError, match="no visible sheet"):
        opened(workbook({"A1": 1})).remove_sheet("S")
    found = parts(host())
    lock = b'<workbookProtection lockStructure="1"/><bookViews>'
    found["xl/workbook.xml"] = found["xl/workbook.xml"].replace(b"<bookViews>", lock)
    with pytest.raises(InputError, match="Protect Workbook"):
        opened(packed(found)).add_sheets(donor())


def test_cells_are_entered_as_if_typed_in_any_order(tmp_path):
    editor = opened(host())
    editor.add_notes({at("A1"): "a note"})
    editor.enter({at("C1"): Entry("A1<A2", True), at("B1"): "=text _x0041_", at("B2"): None})
    editor.enter({at("D9"): Entry("SUM(A1:A2*2)", 10.0, dynamic=True), at("A2"): 4.0})
    editor.store({at("D9"): 12.0})
    content = editor.content()
    sheet, book = load(content)["S"], SavedWorkbook.open(content)
    assert (sheet["C1"].value, sheet["C1"].number_format) == ("=A1<A2", "0.0000")
    assert (book.stored(at("B1")), book.formula(at("B1"))) == ("=text _x0041_", None)
    assert (sheet["B2"].value, sheet["A2"].value) == (None, 4)
    assert (book.formula(at("D9")).kind, book.stored(at("D9"))) == ("spill", 12)
    assert valid(content, tmp_path)


def test_cells_that_shared_a_replaced_formula_get_their_own():
    found = parts(workbook({"B1": "=A1*$A$9", "B2": "=A2*$A$9"}, stored={"B1": 1, "B2": 2}))
    xml = found[SHEET].replace(b"<f>A1", b'<f t="shared" ref="B1:B2" si="0">A1')
    found[SHEET] = xml.replace(b"<f>A2*$A$9</f>", b'<f t="shared" si="0"/>')
    editor = opened(packed(found))
    editor.enter({at("B1"): 5.0})
    assert load(editor.content())["S"]["B2"].value == "=A2*$A$9"
    assert load(editor.content(), data_only=True)["S"]["B2"].value == 2


def test_an_array_formula_is_replaced_whole_or_not_at_all():
    content = workbook({"B1:B2": "{=A1:A2*2}"}, stored={"B1:B2": 4})
    with pytest.raises(InputError, match="part of the array formula"):
        opened(content).enter({at("B2"): 1.0})
    editor = opened(content)
    editor.enter({at("B1"): 1.0})
    assert [cell.value for cell in load(editor.content())["S"]["B"]] in ([1], [1, None])


def test_names_are_replaced_within_their_own_scope(tmp_path):
    editor = opened(host())
    editor.define([Name("OWN", "1"), Name("own", "2", "Last", hidden=True)])
    editor.undefine(lambda name: name.name == "gone")
    book = load(editor.content())
    assert book.defined_names["OWN"].value == "1" and not book["Other"].defined_names
    assert book["Last"].defined_names["own"].value == "2"
    editor.undefine(lambda name: True)
    assert valid(editor.content(), tmp_path)


def test_a_note_joins_one_that_is_there_and_other_parts_stay(tmp_path):
    editor = opened(host())
    editor.add_notes({at("A1"): "a < b", at("A1", "Last"): "c"})
    editor = opened(editor.content())
    editor.add_notes({at("A1"): "d"})
    content = editor.content()
    assert load(content)["S"]["A1"].comment.text == "a < b\nd"
    assert load(content)["Last"]["A1"].comment.text == "c"
    assert {part for part, xml in parts(host()).items() if parts(content)[part] != xml} == {
        "[Content_Types].xml",
        "xl/worksheets/_rels/sheet1.xml.rels",
        SHEET,
        "xl/worksheets/sheet3.xml",
    }
    assert valid(content, tmp_path)


def test_many_copies_each_have_their_own_properties(tmp_path):
    book = SavedWorkbook.open(host())
    for student in ("Zoë <1>", "Олена"):
        editor = Editor(book)
        editor.set_properties({"who": "nobody", "seed": "1"})
        editor.set_properties({"who": student, "seed": None})
        content = editor.content(one_of_many=True)
        assert [(x.name, x.value) for x in load(content).custom_doc_props] == [("who", student)]
    assert valid(content, tmp_path)
