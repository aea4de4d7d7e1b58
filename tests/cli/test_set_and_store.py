"""`--set`, storing a stated model, and Ctrl+C."""

import json
import signal
from pathlib import Path

import openpyxl
import pytest

from tests.support.saved import SHEET, parts, solver_names, workbook
from xlthermo import solving
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.solver_model import Constraint, SolverModel

CELLS = {"A1": 0, "A2": 0, "B1": 3, "B2": 18, "B3": "gas", "E1": "=B1*2", "E2": '=IF(B3="gas",1,2)'}
CELLS |= {"C1": "=B1*A1+5*A2", "C2": "=3*A1+2*A2", "Other!A1": 5}
STATED = ["--max", "C1", "--by", "A1:A2", "--non-negative", "--constraint", "C2<=B2"]
STATED += ["--constraint", "A1<=4", "--constraint", "6>=A2"]


@pytest.fixture
def on(run):
    """Runs a command on in.xlsx with the copy out.xlsx: the JSON report, or the error."""

    def on(command, *options, content=None):
        Path("in.xlsx").write_bytes(content or workbook(CELLS, names={"price": "S!$B$1"}))
        status, out, err = run(command, "in.xlsx", *options, "--json", "-o", "out.xlsx")
        return err if status == 2 else json.loads(out)

    return on


def written(*addresses):
    sheet = openpyxl.load_workbook("out.xlsx", data_only=True)["S"]
    return [sheet[address].value for address in addresses]


def test_recalc_stores_the_set_values_and_what_follows(on):
    on("recalc", "--set", "price=7.5", "--set", "B3=oil", "--set", "A1:A2=2;50%")
    assert written("B1", "B3", "E1", "E2", "C1") == [7.5, "oil", 15, 2, 17.5]


def test_a_cell_that_cannot_follow_a_set_value_loses_its_own(on):
    cells = {"A1": 1, "B1": "=A1*2", "B2": "=NOSUCH(A1)", "B3": "=NOSUCH(5)", "B4": "=1/A1"}
    content = workbook(cells, stored={"B1": 2, "B2": 7, "B3": 8, "B4": 1})
    report = on("recalc", "--set", "A1=0", content=content)
    assert written("B1", "B2", "B3") == [0, None, 8]
    assert (report["changed"], report["errors"]) == (["S!B1", "S!B4"], {"S!B4": "#DIV/0!"})
    assert (list(report["emptied"]), list(report["kept"])) == (["S!B2"], ["S!B3"])


def test_seek_and_solve_work_on_the_set_values(on):
    on("seek", "--cell", "C1", "--to", "20", "--by", "A1", "--set", "price=8")
    assert written("A1", "B1", "E1") == [2.5, 8, 16]
    assert on("solve", *STATED, "--set", "price=10", "--set", "S!B2=16")["objective"] == 50
    assert written("A1", "A2", "B1", "B2", "E1") == [4, 2, 10, 16, 20]


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("price", "takes REF=VALUE"),
        ("price=", "takes REF=VALUE"),
        ("prize=4", "prize"),
        ("price=4O", "must be a number"),
        ("price=nan", "must be a number"),
        ("price=1e999", "too large"),
        ("price=4,5", "decimal point"),
        ("C1=4", "S!C1 holds a formula"),
        ("A1:A2=1;2;3", "2 cells, but 3 values"),
        ("B2=1", "S!B2 is set twice"),
    ],
)
def test_a_bad_setting_is_refused(on, setting, message):
    assert message in on("recalc", "--set", "B2=2", "--set", setting)
    assert not Path("out.xlsx").exists()


def test_a_stated_model_is_stored_as_solver_stores_it(on):
    on("solve", *STATED, "--constraint", "C2>=price-B2/2")
    names = openpyxl.load_workbook("out.xlsx")["S"].defined_names
    assert all(name.hidden for name in names.values())
    expected = {"opt": "S!$C$1", "adj": "S!$A$1:$A$2", "typ": "1", "neg": "1", "eng": "2"}
    expected |= {"num": "4", "rhs1": "S!$B$2", "lhs3": "S!$A$2", "rel3": "1", "rhs3": "6"}
    expected |= {"rhs4": "price-S!$B$2/2"}
    assert {key: names[f"solver_{key}"].attr_text for key in expected} == expected
    assert on("solve", content=Path("out.xlsx").read_bytes())["objective"] == 36


def test_a_saved_model_is_replaced_only_when_asked(on):
    limits = tuple(Constraint("S!$A$1", "<=", str(n)) for n in range(1, 6))
    old = SolverModel("S!$C$2", "max", ("S!$A$1",), limits)
    content = workbook(CELLS, names=solver_names(old) | {"S!solver_pre": "0.005"})
    on("solve", *STATED, content=content)
    assert solving.saved_model(SavedWorkbook.open("out.xlsx")) == ("S", old)
    unchanged = parts(Path("out.xlsx").read_bytes())[SHEET]
    on("solve", *STATED, "--save-model", content=content)
    names = SavedWorkbook.open("out.xlsx").names_of("S")
    assert (names["solver_num"], names["solver_pre"]) == ("3", "0.005")
    assert "solver_lhs4" not in names
    assert parts(Path("out.xlsx").read_bytes())[SHEET] == unchanged


@pytest.mark.parametrize(
    "command",
    [("solve", "--min", "B1", "--method", "global"), ("seek", "--cell", "B1", "--to", "-1")],
)
def test_ctrl_c_gives_the_best_point_and_writes_nothing(run, monkeypatch, command):
    reads, read = [], solving.EngineSheet.read

    def interrupted(sheet, terms):
        reads.append(terms)
        if len(reads) == 60:
            signal.raise_signal(signal.SIGINT)
        return read(sheet, terms)

    monkeypatch.setattr(solving.EngineSheet, "read", interrupted)
    monkeypatch.setattr("xlthermo.optimize._watch._REPORT_EVERY", 0)
    Path("in.xlsx").write_bytes(workbook({"A1": 9, "B1": "=(A1-3)^2+1"}))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        status, out, _ = run(*command, "in.xlsx", "--by", "A1", "--json", "-o", "out.xlsx")
    finally:
        assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    report = json.loads(out)
    assert (status, report["output"], Path("out.xlsx").exists()) == (130, None, False)
    assert report["status"] in ("best found", "stopped")
    assert abs(report["changing"]["S!A1"] - 3) < 6
    assert len(reads) < 70
