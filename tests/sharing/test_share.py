"""`share`: a workbook that calls the add-in becomes one that needs nothing installed."""

import re
from pathlib import Path

import ironcalc
import pytest

from tests.support.saved import SHEET, packed, parts, rewritten, with_rows, workbook
from tests.support.schemas import violations
from tests.support.workbooks import close, load
from xlthermo.errors import InputError
from xlthermo.functions import all_functions, describe
from xlthermo.sharing import share

MAIN = "xl/workbook.xml"
ADDIN = r"file:///C:\Users\Олена\AppData\Roaming\Microsoft\Excel\XLSTART\xlthermo.xlam"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
#: IF97's table 5, at 3 MPa and 300 K.
H, CALL = 115.331273, "STEAM_H_PT(3,26.85)"
WATER = 'FLUID("Water","t","p",0.101325,"x",0)'


def linked(content, *files):
    """With a link to each of `files`, as Excel saves them. Each caches Prices!A1 = 7."""
    found = {name: part.decode() for name, part in parts(content).items()}
    references = ""
    for n, file in enumerate(files, 1):
        part, kind = f"externalLinks/externalLink{n}.xml", "externalLink"
        found[f"xl/{part}"] = (
            '<externalLink xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
            f'<externalBook xmlns:r="{RELATIONS}" r:id="rId1"><sheetNames>'
            '<sheetName val="Prices"/></sheetNames><sheetDataSet><sheetData sheetId="0">'
            '<row r="1"><cell r="A1"><v>7</v></cell></row></sheetData></sheetDataSet>'
            "</externalBook></externalLink>"
        )
        found[f"xl/externalLinks/_rels/externalLink{n}.xml.rels"] = (
            '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
            f'<Relationship Id="rId1" Type="{RELATIONS}/externalLinkPath" Target="{file}" '
            'TargetMode="External"/></Relationships>'
        )
        media = f"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"
        for name, entry in {
            "xl/_rels/workbook.xml.rels": f'<Relationship Id="link{n}" Type="{RELATIONS}/{kind}" '
            f'Target="{part}"/>',
            "[Content_Types].xml": f'<Override PartName="/xl/{part}" ContentType="{media}"/>',
        }.items():
            start, slash, end = found[name].rpartition("</")
            found[name] = start + entry + slash + end
        references += f'<externalReference r:id="link{n}"/>'
    after = f"</sheets><externalReferences>{references}</externalReferences>"
    return packed(found | {MAIN: found[MAIN].replace("</sheets>", after)})


def formulas(content):
    return re.findall(r"<f\b[^>]*>([^<]+)</f>", parts(content)[SHEET].decode())


def visible_names(content):
    return {name for name, found in load(content).defined_names.items() if not found.hidden}


def value(content, address):
    return load(content, values=True).active[address].value


@pytest.mark.slow
@pytest.mark.parametrize("prefix", ["[1]!", "", r"'C:\Users\O''Neil\xlthermo.xlam'!", "_xll."])
def test_a_call_loses_its_link_and_runs_in_another_engine(run, prefix):
    cells = {"A1": f"={prefix}{CALL}", "A2": '=A1*2&"[1]!LMTD("', "A3": "=A1*2"}
    original = workbook(cells, stored={"A1": H, "A2": "230,662546[1]!LMTD(", "A3": 2 * H})
    Path("in.xlsx").write_bytes(original := linked(original, ADDIN))
    status, out, _ = run("share", "in.xlsx", "-o", "out.xlsx")
    copy = Path("out.xlsx").read_bytes()
    assert (status, Path("in.xlsx").read_bytes()) == (0, original)
    assert "Added as LAMBDAs: STEAM_H_PT." in out
    assert formulas(copy)[:2] == [CALL, 'A1*2&amp;"[1]!LMTD("']
    assert visible_names(copy) == {"STEAM_H_PT"}
    assert not any(
        b"externalLink" in part or b"externalRef" in part for part in parts(copy).values()
    )
    assert violations("out.xlsx") == []
    model = ironcalc.load_from_xlsx("out.xlsx", "en", "UTC", "en")
    model.set_user_input(0, 1, 1, "=STEAM_H_PT(80,26.85)")
    model.evaluate()
    assert model.get_cell_value(0, 3, 1) == pytest.approx(2 * 184.142828, rel=1e-8)


def test_a_call_shows_no_at_sign_unless_it_needs_one():
    cells = {"A1": 3, "A2": 80, "B1": f"={CALL}", "C1": "=STEAM_H_PT(A1:A2+0,26.85)"}
    cells |= {"D1": "=STEAM_H_PT(both,26.85)"}
    stored = dict.fromkeys(["B1", "C1", "D1"], H)
    copy = share(workbook(cells, stored=stored, names={"both": "S!$A$1:$A$2"})).content
    assert re.findall(rb'<c r="(\w+)" cm="1">', parts(copy)[SHEET]) == [b"B1"]


def test_all_else_stays_byte_for_byte_and_sharing_twice_changes_nothing():
    def more(book):
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=S!$A$1:$A$2"})
        book.worksheets()[0].insert_chart("D2", chart)
        book.worksheets()[0].write_comment("A1", "[1]!LMTD( stays")

    cells = {"A1": f"=[1]!{CALL}", "Other!A1": "=1+1"}
    plain = workbook(cells, stored={"A1": H, "Other!A1": 3}, names={"mine": "S!$A$1"}, then=more)
    plain = packed(parts(plain) | {"customXml/item1.xml": b"<mine  a='1' />"})
    copy = share(linked(plain, ADDIN)).content
    old, new = parts(plain), parts(copy)
    assert re.sub(
        rb"<definedName name=\"(STEAM|xlt_).*?</definedName>", b"", new.pop(MAIN)
    ) == old.pop(MAIN)
    dynamic = old[SHEET].replace(b'"A1"><f>[1]!', b'"A1" cm="1"><f t="array" ref="A1">')
    assert b'fDynamic="1"' in new.pop("xl/metadata.xml")
    for part in ("[Content_Types].xml", "xl/_rels/workbook.xml.rels"):
        new[part] = re.sub(rb"<[^<]*metadata.xml[^>]*>", b"", new[part])
    assert new == old | {SHEET: dynamic}
    again = share(copy)
    assert (again.content, again.notes) == (copy, ("Nothing in the workbook calls the add-in.",))


def test_links_to_other_files_stay_and_move_up():
    cells = {"A1": f"=[1]!{CALL}+[2]Prices!A1", "A2": "=[3]!LMTD(1,2,3,4)"}
    book = workbook(cells, stored={"A1": H + 7, "A2": 5})
    shared = share(linked(book, ADDIN, "prices.xlsx", "theirs.xlam"))
    assert formulas(shared.content) == [f"{CALL}+[1]Prices!A1", "[2]!LMTD(1,2,3,4)"]
    assert "The copy still links to prices.xlsx, theirs.xlam." in shared.notes
    assert visible_names(shared.content) == {"STEAM_H_PT"}


@pytest.mark.slow
def test_calls_in_names_rules_and_tables_are_carried():
    def rules(book):
        sheet = book.worksheets()[0]
        rule = {"type": "formula", "criteria": "=A1>[1]!STEAM_TSAT(1)", "format": book.add_format()}
        sheet.conditional_format("A1", rule)
        sheet.data_validation("B1", {"validate": "custom", "value": "=B1<[1]!STEAM_PSAT(99)"})
        columns = [{"header": "t"}, {"header": "cp", "formula": "[1]!AIR_CP([@t])"}]
        sheet.add_table("D1:E2", {"data": [[20, "=1"]], "columns": columns})

    book = workbook({"A1": "=drive"}, names={"drive": "[1]!LMTD(100,60,20,60)"}, then=rules)
    copy = share(linked(book, ADDIN)).content
    assert visible_names(copy) == {"drive", "LMTD", "STEAM_TSAT", "STEAM_PSAT", "AIR_CP"}
    assert not any(b"[1]" in part for part in parts(copy).values())
    assert value(copy, "A1") == close(40)


@pytest.mark.parametrize("stored", ["", "#NAME?", "#N/A"])
def test_a_call_that_never_ran_gets_its_value(stored):
    book = workbook({"A1": f"=[1]!{CALL}", "A2": "=A1+1"}, stored={"A1": stored, "A2": stored})
    assert value(share(book).content, "A2") == close(H + 1)


def test_nothing_is_written_if_a_value_would_change(run):
    Path("in.xlsx").write_bytes(workbook({"B2": f"=[1]!{CALL}"}, stored={"B2": 116}))
    status, _, error = run("share", "in.xlsx", "-o", "out.xlsx", "--freeze")
    assert (status, Path("out.xlsx").exists()) == (2, False)
    assert "S!B2 (116 to 115.33" in error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("call", "expected", "reason"),
    [
        (WATER, 99.974, "FLUID's LAMBDA lacks that fluid or property"),
        ('STEAM_H_PT("3·10⁶ N/m²",26.85)', H, "as a LAMBDA it gives #VALUE!"),
    ],
)
def test_a_call_that_cannot_be_carried_is_named_or_frozen(run, call, expected, reason):
    cells = {"B2": f"=[1]!{call}", "B3": "=[1]!LMTD(B2+40,B2+40,B2,B2)"}
    Path("in.xlsx").write_bytes(linked(workbook(cells), ADDIN))
    status, _, error = run("share", "in.xlsx", "-o", "out.xlsx")
    assert (status, Path("out.xlsx").exists()) == (2, False)
    assert f"carried: S!B2 ({reason}); --freeze" in error
    assert "Stored as values: S!B2." in run("share", "in.xlsx", "-o", "out.xlsx", "--freeze")[1]
    copy = Path("out.xlsx").read_bytes()
    assert (formulas(copy), visible_names(copy)) == (["LMTD(B2+40,B2+40,B2,B2)"], {"LMTD"})
    assert [value(copy, "B2"), value(copy, "B3")] == close([expected, 40], abs=1e-3)
    assert violations("out.xlsx") == []


def test_cells_that_shared_a_frozen_formula_get_their_own():
    book = with_rows(
        '<row r="1"><c r="A1" t="inlineStr"><is><t>3·10⁶ N/m²</t></is></c><c r="B1">'
        '<f t="shared" ref="B1:B2" si="0">[1]!STEAM_H_PT(A1,26.85)</f></c></row>'
        '<row r="2"><c r="A2"><v>3</v></c><c r="B2"><f t="shared" si="0"/></c></row>'
    )
    copy = share(book, freeze=True).content
    assert formulas(copy) == ["STEAM_H_PT(A2,26.85)"]
    assert [value(copy, "B1"), value(copy, "B2")] == close([H, H])


@pytest.mark.slow
def test_an_array_is_frozen_whole():
    book = workbook({"A1:B1": '{=FLUID("Water","t","p",{0.101325,1},"x",0)}'})
    book = rewritten(book, lambda xml: xml.replace("<v>0</v>", ""))
    copy = share(book, freeze=True).content
    assert formulas(copy) == []
    assert [value(copy, "A1"), value(copy, "B1")] == close([99.974, 179.878], abs=1e-3)


def test_a_name_of_the_users_own_is_never_replaced():
    names = {"LMTD": "_xlfn.LAMBDA(_xlpm.x,2*_xlpm.x)"}
    own = workbook({"A1": "=LMTD(4)"}, names=names, stored={"A1": 8})
    assert share(own).content == own
    with pytest.raises(InputError, match=r"S!A1 \(the workbook has its own LMTD\)"):
        share(workbook({"A1": "=[1]!LMTD(100,60,20,60)"}, names=names))


def test_a_name_that_cannot_be_carried_is_refused_even_when_freezing():
    book = workbook({"A1": "=boils"}, names={"boils": f"[1]!{WATER}"})
    with pytest.raises(InputError, match=r"the name boils .* move the call into a cell"):
        share(book, freeze=True)


@pytest.mark.slow
def test_all_of_steam_adds_at_most_100_kb():
    steam = [function for function in all_functions() if function.name.startswith("STEAM")]
    book = workbook({f"A{n}": describe.example(f).formula for n, f in enumerate(steam, 1)})
    copy = share(book).content
    assert visible_names(copy) == {function.name for function in steam}
    assert len(copy) - len(book) <= 100_000
