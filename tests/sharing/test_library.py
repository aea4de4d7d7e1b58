"""`lambdas`: the library workbook, and the library in a user's workbook."""

import json
import math
import re
from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI

from tests.support.saved import parts, rewritten, workbook
from tests.support.workbooks import close, load, saved
from xlthermo.functions import all_functions
from xlthermo.functions.lambdas import as_lambda
from xlthermo.recording.helpers import digest
from xlthermo.sharing import share, with_library
from xlthermo.xlsx import SavedWorkbook

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
#: tests/test_generated.py holds it to what `lambdas` writes.
LIBRARY = (ROOT / "workbooks" / "lambdas.xlsx").read_bytes()
RELEASED = (ROOT / "tests" / "formats" / "1" / "lambdas.xlsx").read_bytes()
MAIN = "xl/workbook.xml"
FUNCTIONS = {f.name.lower() for f in filter(as_lambda, all_functions(lambda_only=True))}


def names(content):
    return SavedWorkbook.open(content).names_of(None)


def test_the_library_opens_on_live_examples():
    book, formulas = load(LIBRARY, values=True), load(LIBRARY)
    start = {row[0]: row[1:] for row in book.active.iter_rows(values_only=True)}
    assert start["Enthalpy"][0] == close(PropsSI("H", "P", 3e6, "T", 673.15, "IF97::Water") / 1e3)
    assert start[1][:3] == close((179.89, 762.68, 2777.12), abs=0.01)
    assert formulas.active["B8"].value.text == "=STEAM_H_PT(B4,B5)"
    assert "xl/charts/chart1.xml" in parts(LIBRARY)
    values = [value for sheet in book for row in sheet.values for value in row]
    assert not [value for value in values if str(value).startswith("#")]
    assert all(None not in row for row in book["Chart points"].values)
    assert {name for name in names(LIBRARY) if not name.startswith(("xlt_", "_"))} == FUNCTIONS


def test_the_library_goes_into_a_workbook_once(run):
    cells = {"A1": "=STEAM_H_PT(3,26.85)", "A2": "=h_pT(30,26.85)"}
    Path("in.xlsx").write_bytes(workbook(cells, names={"LMTD": "S!$B$1"}))
    status, out, _ = run("lambdas", "--into", "in.xlsx", "-o", "out.xlsx", "--xsteam")
    copy = Path("out.xlsx").read_bytes()
    assert status == 0
    assert "edited or its own: LMTD." in out
    assert names(copy).keys() >= FUNCTIONS | {"h_pt"}
    assert names(copy)["lmtd"] == "S!$B$1"
    assert [row[0] for row in load(copy, values=True).active.values] == close([115.331273] * 2)
    assert with_library(copy).content == copy


def test_the_released_library_is_updated_but_for_an_edited_name():
    edit = re.compile(r'(name="SHUBIN_R".*?)(</definedName>)')
    old = rewritten(RELEASED, lambda xml: edit.sub(r"\1 +0\2", xml, count=1), MAIN)
    new = with_library(old)
    assert "Left as the workbook has them, edited or its own: SHUBIN_R." in new.notes
    found, current = names(new.content), names(with_library(workbook({"A1": 1})).content)
    assert found.pop("shubin_r") == names(old)["shubin_r"]
    assert [name for name in FUNCTIONS - {"shubin_r"} if found[name] != current[name]] == []


def test_an_older_sealed_lambda_is_updated_and_its_helpers_go():
    formula, helper = "_xlfn.LAMBDA(_xlpm.t,xlt_old_1*_xlpm.t)", {"xlt_old_1": "2"}
    seal = f'name="STEAM_PSAT" comment="Old. [xlthermo {digest(formula, helper)}]"'
    book = workbook(
        {"A1": "=STEAM_PSAT(226.85)"}, names={"STEAM_PSAT": formula} | helper, stored={"A1": 453.7}
    )
    hidden = 'name="xlt_old_1" hidden="1"'
    book = rewritten(
        book,
        lambda xml: xml.replace('name="STEAM_PSAT"', seal).replace('name="xlt_old_1"', hidden),
        MAIN,
    )
    new = with_library(book)
    assert "Updated as LAMBDAs: STEAM_PSAT." in new.notes
    assert "Values that changed: S!A1 (453.7 to 2.63889" in "".join(new.notes)  # IF97's table 35
    assert "xlt_old_1" not in names(new.content)


@pytest.mark.parametrize("command", ["seek", "solve"])
@pytest.mark.parametrize("released", [True, False])
def test_a_search_runs_through_a_lambda(run, command, released):
    book = load(RELEASED if released else share(workbook({"A1": "=SHUBIN_R(2,1,1)"})).content)
    book.active["H1"], book.active["H2"] = 1, "=SHUBIN_R(H1,0.65,1.75)"
    Path("in.xlsx").write_bytes(saved(book))
    target = math.log(math.hypot(1, 3 / 0.65)) / (2 * math.pi * 1.75)
    _, out, _ = run(command, "in.xlsx", "--cell", "H2", "--to", target, "--by", "H1", "--json")
    assert json.loads(out)["changing"] == close({f"{book.active.title}!H1": 1.5})
