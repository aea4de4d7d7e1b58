"""`recalc`, `seek` and `solve`, as a user runs them."""

import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.saved import SHEET, parts, solver_names, workbook
from tests.support.workbooks import close, load
from xlthermo.xlsx.solver_model import Constraint, SolverModel

SQUARE = {"A1": 1, "B1": "=A1^2", "C1": "=B1*10"}
# The Wyndor Glass problem of Hillier and Lieberman: 36 at (2, 6), with shadow prices 0, 1.5 and 1.
PLANT = {
    "A1": 0,
    "C1": "=3*A1+5*A3",
    "D1": "=A1",
    "D2": "=2*A3",
    "D3": "=3*A1+2*A3",
    "E1": 4,
    "E2": 12,
    "E3": "=9*2",
}
PLAN = SolverModel(
    "S!$C$1", "max", ("S!$A$1", "S!$A$3"), (Constraint("S!$D$1:$D$3", "<=", "S!$E$1:$E$3"),), True
)


@pytest.fixture
def on(run):
    """Runs a command on a new workbook: (status, the JSON report, the error output)."""

    def on(cells, command, *args, **options):
        Path("in.xlsx").write_bytes(content := workbook(cells, **options))
        status, out, err = run(
            *command.split(" ", 1)[:1],
            "in.xlsx",
            *command.split()[1:],
            *args,
            "--json",
            "-o",
            "out.xlsx",
        )
        assert Path("in.xlsx").read_bytes() == content
        if status and command != "recalc":
            assert not Path("out.xlsx").exists() and err.count("\n") == 1
        return status, json.loads(out or "{}"), err

    return on


def written(*addresses):
    sheet = load(Path("out.xlsx").read_bytes(), values=True)["S"]
    return [sheet[address].value for address in addresses]


def test_recalc(on):
    status, report, err = on({"A1": 3, "B1": "=A1^2", "B2": "=1/0"}, "recalc", stored={"B1": 4})
    assert (status, written("B1")) == (0, [9])
    assert "S!B1 holds 4 in the file but computes to 9 from =A1^2" in err
    assert (report["changed"], report["errors"]) == (["S!B1"], {"S!B2": "#DIV/0!"})


def test_recalc_says_what_it_left_undone(on):
    status, report, err = on({"B1": "=2+2", "B2": "=MACRO(1)"}, "recalc")
    assert (status, written("B1", "B2"), list(report["emptied"])) == (1, [4, None], ["S!B2"])
    assert "S!B2 uses the function MACRO" in err


def test_seek_stores_the_root_and_its_dependants(on):
    status, report, _ = on(SQUARE, "seek --cell B1 --to 2 --by A1")
    assert status == 0
    assert written("A1", "B1", "C1") == close([2**0.5, 2, 20], rel=1e-15)
    assert report["changing"] == {"S!A1": written("A1")[0]}
    before, after = (parts(Path(name).read_bytes()) for name in ("in.xlsx", "out.xlsx"))
    assert [name for name in before if before[name] != after[name]] == [SHEET]


@pytest.mark.parametrize(
    ("cells", "options", "root"),
    [
        (SQUARE, "--to 4 --upper -1", -2),
        (SQUARE | {"D1": 9}, "--to D1 --lower 0", 3),
        (SQUARE | {"D1": "=A1+6"}, "--to D1 --lower 0", 3),
        (SQUARE, "--to 25%", 0.5),
        ({"B1": "=1/A1"}, "--to 4", 0.25),
        ({"A1": "1", "B1": "=LN(A1)"}, "--to -20", math.exp(-20)),
        ({"A1": 1, "B1": '=IF(A1<5,"low",A1*2)'}, "--to 30", 15),
        ({"A1": 50, "B1": "=LMTD(100,A1,20,40)"}, f"--to {20 / math.log(1.5)}", 60),
        ({"A1": 1, "B1": "=1E-12*(A1^2-2)", "C1": "=C1", "C2": "=MACRO()"}, "--to 0", 2**0.5),
    ],
)
def test_seek(on, cells, options, root):
    assert on(cells, f"seek --cell B1 --by A1 {options}")[0] == 0
    assert written("A1") == [pytest.approx(root, rel=1e-13)]


def test_seek_row_by_row_even_where_rows_disturb_each_other(on):
    cells = {
        "A1": 1,
        "B1": "=A1^3",
        "B2": "=A2+A3/4",
        "B3": "=A3+A2/4",
        "C1": 8,
        "C2": 5,
        "C3": 8.75,
    }
    assert on(cells, "seek --cell B1:B3 --to C1:C3 --by A1:A3")[0] == 0
    assert written("A1", "A2", "A3") == close([2, 3, 8], rel=1e-13)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cells", "options", "status", "cause"),
    [
        (SQUARE, "--cell B1 --to -1 --by A1", 1, "S!B1 by S!A1"),
        ({"B1": "=A1+2*A2", "B2": "=A2+2*A1"}, "--cell B1:B2 --to 1 --by A1:A2", 1, "S!B"),
        (SQUARE, "--cell C1 --to 1 --by B1", 2, "S!B1 holds a formula"),
        (SQUARE | {"A1": "x"}, "--cell B1 --to 1 --by A1", 2, "holds the text 'x'"),
        (SQUARE, "--cell B1 --to 1 --by A2", 2, "S!B1 does not depend on A2"),
        (SQUARE, "--cell B1:C1 --to 1 --by A1", 2, "as many of each"),
        (SQUARE, "--cell B1 --to 1,5 --by A1", 2, "decimal point"),
        (SQUARE, "--cell B1 --to D9 --by A1", 2, "must be a number"),
        (SQUARE, "--cell B1 --to nan --by A1", 2, "unknown cell or name 'nan'"),
        (SQUARE, "--cell B1 --to 1 --by 5", 2, "must be a cell"),
        (SQUARE, "--cell B:B --to 1 --by A:A", 2, "which is the limit"),
        (SQUARE, "--cell B1 --to 1 --by A1 --sheet T", 2, "unknown sheet 'T'"),
        (SQUARE, "--cell B1 --to 1 --by A1 --lower 2 --upper 1", 2, "bound"),
        (SQUARE, "--cell B1 --to 2 --by A1 --time-limit 0", 2, "time limit"),
        (SQUARE | {"B1": "=A1+MACRO(1)"}, "--cell C1 --to 1 --by A1", 2, "S!B1 uses the function"),
        (SQUARE | {"B1": "=A1+C1"}, "--cell C1 --to 1 --by A1", 2, "circular reference"),
    ],
)
def test_seek_refuses(on, cells, options, status, cause):
    result = on(cells, f"seek {options}")
    assert result[0] == status and cause in result[2]


@pytest.mark.parametrize("command", ["seek --cell C1 --to 1 --by A1", "solve --min C1 --by A1"])
def test_a_stored_value_that_differs_stops_the_search(on, command):
    status, _, err = on(SQUARE, command, stored={"B1": 1.5, "C1": 15})
    assert status == 2 and "S!B1 holds 1.5 in the file but computes to 1" in err


def test_solve_runs_the_saved_model(on):
    status, report, _ = on(PLANT, "solve", names=solver_names(PLAN))
    assert (status, report["status"], report["objective"]) == (0, "optimal", pytest.approx(36))
    assert written("A1", "A3", "C1", "D3") == close([2, 6, 36, 18])
    assert [item["shadow_price"] for item in report["constraints"]] == close([0, 1.5, 1])
    assert report["binding"] == ["S!D2 <= S!E2", "S!D3 <= S!E3"]


def test_solve_reports_in_words_and_writes_only_when_asked(run):
    Path("in.xlsx").write_bytes(workbook(PLANT, names=solver_names(PLAN)))
    status, out, err = run("solve", "in.xlsx", "--progress")
    assert status == 0 and out.startswith("Optimal") and "evaluations" in err
    assert "S!C1 = 36" in out and "S!D2 <= S!E2  (shadow price 1.5)" in out
    assert [path.name for path in Path().iterdir()] == ["in.xlsx"]
    assert run("solve", "in.xlsx", "-o", "in.xlsx")[0] == 0
    assert load(Path("in.xlsx").read_bytes(), values=True)["S"]["C1"].value == pytest.approx(36)


@pytest.mark.parametrize(
    ("options", "objective"),
    [
        (["--constraint", "A3<=E1+1.5", "--constraint", "A1,A3 int"], 31),
        (["--constraint", "A1,A3 bin"], 8),
        (["--constraint", "A1,A3 dif"], 13),
        (["--constraint", "D1:D2<=E1:E2/2"], 21),
        (["--constraint", "A3<=A1"], 28.8),
        (["--min", "C1"], 0),
        (["--min", "C1", "--constraint", "A1>=-E1"], -12),  # its own bound lifts non-negativity
        (["--cell", "C1", "--to", "17"], 17),
    ],
)
def test_options_amend_the_saved_model(on, options, objective):
    report = on(PLANT, "solve", *options, names=solver_names(PLAN))[1]
    assert report["objective"] == pytest.approx(objective)


@pytest.mark.slow
def test_what_native_code_prints_stays_out_of_the_report(tmp_path):
    (tmp_path / "in.xlsx").write_bytes(workbook(PLANT, names=solver_names(PLAN)))
    script = (
        "import os, sys; from xlthermo import cli; from xlthermo.optimize import _highs\n"
        "real = _highs._run\n"
        "_highs._run = lambda *a, **k: os.write(1, b'HighsMipSolverData') and real(*a, **k)\n"
        "cli.main(['solve', sys.argv[1], '--json'])"
    )
    printed = subprocess.check_output([sys.executable, "-c", script, tmp_path / "in.xlsx"])
    assert json.loads(printed)["objective"] == 36


@pytest.mark.slow
def test_a_model_that_only_looks_linear_is_searched(on):
    """The bonus at 37 makes 3·37 + 2·23 + 500, where the linear optimum is 180."""
    cells = {"B1": "=IF(A1=37,500,0)", "C1": "=3*A1+2*A2+B1", "C2": "=A1+A2"}
    limits = [f"--constraint={text}" for text in ("C2<=60", "A1:A2<=99", "A1:A2 int")]
    _, report, _ = on(cells, "solve --max C1 --by A1:A2 --non-negative", *limits)
    assert (report["status"], report["objective"]) == ("optimal", 657)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("term", "status"),
    [
        ("IF(A1=1.2345,9,0)", "best found"),
        ("9*(Twice=2.469)", "best found"),
        ("9*COUNTIF(A1:A3,1.2345)", "best found"),
        ("MAX(0,9-1E9*ABS(A1-1.2345))", "best found"),
        ("VLOOKUP(A1,{0,0;1.2345,9;1.2346,0},2)", "best found"),
        ("IF(E1>0,0,A1)*MAX(E1:E3)", "optimal"),
        ("SUMPRODUCT((E1:E3<0)*D1:D3,E1:E3)+SUMIF(E1:E3,0,D1:D3)", "optimal"),
        ("INDEX(D1:D3,MATCH(4,E1:E3,0))-Twice/2", "optimal"),
    ],
)
def test_optimal_is_claimed_only_where_no_formula_switches(on, term, status):
    names = {**solver_names(PLAN), "Twice": "2*S!$A$1"}
    cells = {**PLANT, "B1": f"={term}", "C1": "=3*A1+5*A3+B1"}
    _, report, _ = on(cells, "solve --method local", names=names)
    assert (report["status"], report["objective"]) == (status, 36)
    assert ("S!B1" in report["message"]) == (status == "best found")


def test_options_state_a_model(on):
    cells = {"B1": "=(A1-3)^2+(A2+1)^2", "B2": "=A1+A2"}
    status, report, _ = on(cells, "solve --min B1 --by A1 --by A2 --constraint B2>=4")
    assert (status, report["status"]) == (0, "locally optimal")
    assert written("A1", "A2", "B1") == close([4, 0, 2], abs=1e-6)


def test_a_model_may_have_matrices_and_no_objective(on):
    cells = {
        "A1": 2,
        "B1": 1,
        "A2": 1,
        "B2": 3,
        "D1:D2": "{=MMULT(A1:B2,C1:C2)}",
        "E1": 5,
        "E2": 10,
    }
    assert on(cells, "solve --by C1:C2 --constraint D1:D2=E1:E2")[1]["objective"] is None
    assert written("C1", "C2", "D2") == close([1, 3, 10])


def test_the_option_to_ignore_whole_numbers(on):
    model = SolverModel(
        "S!B1",
        "max",
        ("S!A1",),
        (Constraint("S!A1", "bin"), Constraint("S!B1", "<=", "1")),
        relaxed=True,
    )
    report = on({"B1": "=2*A1"}, "solve", names=solver_names(model))[1]
    assert report["changing"] == close({"S!A1": 0.5}) and "not enforced" in report["warnings"][0]


@pytest.mark.parametrize(
    ("options", "status", "named"),
    [
        (["--constraint", "C1>=40"], "infeasible", "S!C1 >= 40"),
        (["--constraint", "A1>=3", "--constraint", "A1<=2"], "infeasible", "S!A1"),
        (["--min", "C1", "--allow-negative"], "unbounded", "without limit"),
    ],
)
def test_no_solution(on, options, status, named):
    code, report, err = on(PLANT, "solve", *options, names=solver_names(PLAN))
    assert (code, report["status"], report["changing"]) == (1, status, {})
    assert status in err and named in err


@pytest.mark.parametrize(
    ("names", "options", "cause"),
    [
        ({"S!solver_opt": "S!#REF!"}, [], "the objective refers to cells that were deleted"),
        ({"S!solver_rhs1": "#REF!"}, [], "deleted"),
        ({"S!solver_opt": "S!$Z$1"}, [], "the objective S!Z1 is empty"),
        ({}, ["--max", "E3"], "does not depend on the changing cells"),
        ({}, ["--max", "D1:D2"], "must be one cell"),
        ({}, ["--max", "C1", "--min", "C1"], "only one of"),
        ({}, ["--cell", "C1"], "go together"),
        ({}, ["--constraint", "D1:D3<=E1:E2"], "3 cell(s) on the left and 2"),
        ({}, ["--constraint", "D1 int"], "no changing cell"),
        ({}, ["--constraint", "D1<=1/0"], "needs a number"),
        ({}, ["--by", "A1"], "neither an objective nor constraints"),
    ],
)
def test_solve_refuses(on, names, options, cause):
    status, _, err = on(PLANT, "solve", *options, names=solver_names(PLAN) | names)
    assert status == 2 and cause in err


def test_the_sheet_with_the_model_is_found_or_asked_for(on):
    cells = PLANT | {"Cover!A1": 1, "Copy!A1": 1}
    options = {"then": lambda book: book.get_worksheet_by_name("Cover").activate()}
    assert "has no Solver model: state one" in on(cells, "solve", **options)[2]
    both = solver_names(PLAN) | solver_names(PLAN, "Copy")
    assert "--sheet from S, Copy" in on(cells, "solve", names=both, **options)[2]
    assert on(cells, "solve --sheet s", names=both, **options)[0] == 0
    assert on(cells, "solve", names=solver_names(PLAN), **options)[0] == 0


@pytest.mark.parametrize(
    ("output", "cause"),
    [("out.xlsx", "end in .xlsm"), ("no/out.xlsm", "no folder"), (".", "folder")],
)
def test_an_unusable_output_is_refused(run, output, cause):
    Path("in.xlsm").write_bytes(workbook(SQUARE))
    status, _, err = run("recalc", "in.xlsm", "-o", output)
    assert status == 2 and cause in err
