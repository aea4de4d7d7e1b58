""".xls and .ods workbooks, through the commands."""

import contextlib
import json
import subprocess
import types
from pathlib import Path

import pytest
import xlwings

from tests.support.saved import packed, parts, with_macros, workbook
from xlthermo.excel import conversion as excel
from xlthermo.xlsx import SavedWorkbook, conversion
from xlthermo.xlsx.addresses import Cell

pytestmark = pytest.mark.slow

# IF97's check point of region 1 at 3 MPa and 300 K, and a macro that only has one of our names.
CELLS = {"A1": 30, "A2": 26.85, "B1": "=h_pT(A1,A2)", "B2": "=LMTD(A1,A2)", "C1": "=A1/7"}
STORED = {"B1": 115.331273, "B2": 5, "C1": 30 / 7}
OLD = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


@pytest.fixture(scope="module")
def saved_as(libreoffice, tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    content = workbook(CELLS, stored=STORED, then=with_macros("h_pT", "LMTD"))
    (folder / "plant.xlsm").write_bytes(content)
    profile = conversion.new_profile(folder / "profile", {"Calc/Formula/Load/OOXMLRecalcMode": "1"})

    def saved_as(kind):
        command = [conversion.find_libreoffice(), profile, "--headless", "--convert-to", kind]
        subprocess.run([*command, "plant.xlsm"], cwd=folder, capture_output=True, timeout=300)
        return folder / f"plant.{kind}"

    return saved_as


def test_seek_on_an_xls_with_xsteam_in_its_macros(run, saved_as):
    arguments = ["--cell", "B1", "--to", 975.542239, "--by", "A2", "--json", "-o", "out.xlsx"]
    status, out, err = run("seek", saved_as("xls"), *arguments)
    assert status == 0 and "converted" in err and "H_PT" in err
    assert json.loads(out)["changing"] == {"S!A2": pytest.approx(226.85)}  # the point at 500 K
    assert SavedWorkbook.open("out.xlsx").stored(Cell("S", 1, 3)) == 30 / 7


def test_recalc_of_an_ods_runs_none_of_its_macros(run, saved_as):
    contents = parts(saved_as("ods").read_bytes())
    (module,) = (name for name in contents if name.endswith("Module1.xml"))
    marking = f'Open "{Path("ran").resolve()}" For Output As #1\nClose #1\nEnd Function'.encode()
    assert b"End Function" in contents[module]
    contents[module] = contents[module].replace(b"End Function", marking)
    Path("in.ods").write_bytes(packed(contents))
    status, out, _ = run("recalc", "in.ods", "-o", "out.xlsx", "--json")
    report = json.loads(out)
    assert (status, report["computed"], report["changed"]) == (0, 2, [])
    assert "LMTD, which is a macro" in report["kept"]["S!B2"]
    assert SavedWorkbook.open("out.xlsx").stored(Cell("S", 2, 2)) == 5
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    ("output", "cause"),
    [("out.xlsx", "old .xls file, or encrypted; save"), ("out.xls", "end in .xlsx")],
)
def test_with_no_spreadsheet_installed_it_is_refused(run, monkeypatch, output, cause):
    monkeypatch.setattr(conversion, "find_libreoffice", lambda: None)
    monkeypatch.setattr(excel, "has_excel", lambda: False)
    Path("in.xls").write_bytes(OLD)
    status, _, err = run("recalc", "in.xls", "-o", output)
    assert status == 2 and cause in err


def test_excel_opens_a_copy_with_macros_and_links_off(run, monkeypatch):
    """Against a stand-in for Excel."""

    def opened(path, **options):
        assert (app.api.AutomationSecurity, app.enable_events) == (3, False)
        assert options["update_links"] is False and Path(path).parent != Path.cwd()
        return types.SimpleNamespace(save=lambda to: Path(to).write_bytes(workbook({"A1": "=2*3"})))

    app = types.SimpleNamespace(
        api=types.SimpleNamespace(), books=types.SimpleNamespace(open=opened)
    )
    monkeypatch.setattr(excel, "has_excel", lambda: True)
    monkeypatch.setattr(excel, "sys", types.SimpleNamespace(platform="win32"))
    monkeypatch.setattr(xlwings, "App", lambda **_: contextlib.nullcontext(app))
    Path("in.xls").write_bytes(OLD)
    status, _, err = run("recalc", "in.xls", "-o", "out.xlsx")
    assert status == 0 and "Excel converted" in err
    assert SavedWorkbook.open("out.xlsx").stored(Cell("S", 1, 1)) == 6
