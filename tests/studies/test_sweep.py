"""Sweeps, against formulas worked by hand."""

import math
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.saved import workbook
from tests.support.studied import CHEAPEST, as_json, computed, plate
from xlthermo import assignments, solving
from xlthermo.engine import Engine
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.studies import Model, Seek, Solve, Sweep, Vary
from xlthermo.xlsx.solver_model import Constraint, SolverModel


def cases(content, *args, **options):
    return Sweep(*args, **options).run(Model.open(content)).as_dict()["cases"]


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("0.1 to 0.4 step 0.1", [0.1, 0.2, 0.3, 0.4]),
        ("0,1 TO 0,35 step 0,1", [0.1, 0.2, 0.3]),
        ("3 to 1 step 1", [3, 2, 1]),
        ("3 to -1 step -2", [3, 1, -1]),
        ("1 to 2 in 3 points", [1, 1.5, 2]),
        ("1e-3 to 1e-1 in 3 log points", [0.001, 0.01, 0.1]),
        ("100 to 300 mm step 100", [0.1, 0.2, 0.3]),
        ("1; 2,5 ;50%;20 cm;", [1, 2.5, 0.5, 0.2]),
        ("2", [2]),
        ("E1:E4", [5, 6, 8]),
        ("S!E1", [5]),
    ],
)
def test_the_forms_of_values(typed, values):
    found = cases(plate({"E1": 5, "E2": 6, "E4": "=E1+3"}), [f"B2={typed}"], ["B5"])
    assert [case["inputs"] for case in found] == [{"B2": x} for x in values]
    assert [case["outputs"] for case in found] == [{"B5": 1 / x} for x in values]


def test_a_grid_is_keyed_by_the_references_as_typed(run, book):
    over = "--over", "PRICE=1;2", "--over", "S!$B$2=0.5;0.25"
    report = as_json(run, "sweep", book, *over, "--watch", "cost", "--watch", "B4:B5")
    expected = [(p, t, p / t + 100 * t) for p in (1, 2) for t in (0.5, 0.25)]
    assert [(case["inputs"], case["outputs"], case["status"]) for case in report["cases"]] == [
        ({"PRICE": p, "S!$B$2": t}, {"cost": cost, "B4:B5": [cost, 1 / t]}, "ok")
        for p, t, cost in expected
    ]


def test_words_and_a_formula_as_inputs():
    cells = {"A1": "oil", "A2": "=2*3", "A3": '=IF(A1="gas",1,10)*A2'}
    model = Model.open(computed(cells))
    found = Sweep(["A1=gas;oil", "A2=1;2"], ["A3"]).run(model)
    assert found.output(0) == [1, 2, 10, 20]
    assert Sweep(["A1=gas"], ["A3"]).run(model).output(0) == [6]  # the formula is back


def test_set_changes_the_base_case(run, book):
    report = as_json(run, "sweep", book, "--over", "B2=0.5", "--watch", "cost", "--set", "price=9")
    assert report["cases"][0]["outputs"] == {"cost": 68}


def test_each_case_is_solved_and_the_turn_is_marked(run, book):
    report = as_json(run, "sweep", book, "--over", "price=4;16;25;36", "--solve")
    found = report["cases"]
    assert [x["outputs"]["S!B2"] for x in found] == pytest.approx([0.2, 0.4, 0.45, 0.45], rel=1e-6)
    assert [x["binding_changed"] for x in found] == [False, False, True, False]


def test_sweeping_a_limit_gives_the_trade_off():
    found = cases(plate(), ["B3=0.005;0.1;0.15;0.3"], ["cost"], each=Solve())
    assert (found[0]["status"], found[0]["outputs"]) == ("infeasible", {"cost": None})
    assert [x["outputs"]["cost"] for x in found[1:]] == pytest.approx([50, 4 / 0.15 + 15, 40])
    assert [x["binding_changed"] for x in found] == [False, False, False, True]


@pytest.mark.slow
def test_a_row_equals_a_separate_solve_where_the_optimum_jumps():
    """Of the two wells of (x² - 1)² + tilt·x, the deeper lies against the tilt."""
    bounds = Constraint("A1", ">=", "-2"), Constraint("A1", "<=", "2")
    model = SolverModel("A3", "min", ("A1",), bounds)

    def wells(tilt):
        return computed({"A1": 1, "A2": tilt, "A3": "=(A1^2-1)^2+A2*A1"}, model=model)

    for case in cases(wells(0), ["A2=-0.3;-0.1;0.1;0.3"], ["A1"], each=Solve()):
        tilt, x = case["inputs"]["A2"], case["outputs"]["A1"]
        alone = solving.solve(solving.EngineSheet(Engine.open(wells(tilt))), model)
        assert [x] == list(alone.values.values())
        assert x * tilt < 0
        assert 4 * x * (x * x - 1) + tilt == pytest.approx(0, abs=1e-6)


def test_a_goal_seek_in_each_case(run, book):
    seek = "--cell", "B5", "--to", "B6", "--by", "B2", "--lower", "0.01", "--upper", "1"
    found = as_json(run, "sweep", book, "--over", "B6=2;500;4", *seek)["cases"]
    assert [x["status"] for x in found] == ["solved", "no solution", "solved"]
    assert [x["outputs"]["B2"] for x in found] == [pytest.approx(0.5), None, pytest.approx(0.25)]


def test_a_failed_case_says_where_and_why():
    cells = {"A1": 100, "A2": "=STEAM_PSAT(A1)", "A3": "=2*A2", "A4": "=A1+1"}
    good, bad, again = cases(computed(cells), ["A1=100;400;100"], ["A3", "A4"])
    assert good == again
    assert (bad["status"], bad["outputs"]) == ("error", {"A3": None, "A4": 401})
    assert "S!A2 is #NUM!" in bad["message"]
    assert "400 °C is out of range" in bad["message"]


def test_what_the_engine_cannot_compute_in_one_case_is_not_masked():
    cells = {"A1": 1, "A2": '=IFERROR(IF(A1>1,SUM(INDIRECT("[other.xlsx]S!A1")),5),0)'}
    first, second = cases(workbook(cells), ["A1=1;2"], ["A2"])
    assert (first["outputs"], second["outputs"]) == ({"A2": 5}, {"A2": None})


@pytest.mark.slow
def test_a_plain_formula_of_ours_is_not_taken_outside_its_range():
    boiler = assignments.make("boiler").to_bytes()
    inside, outside = cases(boiler, ["t_flue=220;1900"], ["efficiency_lhv"])
    assert (inside["status"], outside["outputs"]) == ("ok", {"efficiency_lhv": None})
    assert "t_flue" in outside["message"]


def test_stale_stored_values_are_refused():
    content = workbook({"A1": 1, "A2": "=2*A1"}, stored={"A2": 5})
    with pytest.raises(InputError, match="recalc"):
        cases(content, ["A1=1;2"], ["A2"])


def test_with_no_result_nothing_is_written(run, book, tmp_path):
    args = "--over", "B2=0", "--watch", "B5", "-o", "out.xlsx"
    assert as_json(run, "sweep", book, *args, status=1)["cases"][0]["status"] == "error"
    assert not (tmp_path / "out.xlsx").exists()


def test_an_input_that_changes_nothing_is_pointed_out(run, book):
    assert "depends on Unused (S!B6)" in run("sweep", book, "--over", "B6=1;2", "--watch", "B5")[2]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ("--watch|cost", "--over or --cases"),
        ("--over|price=1;2", "--watch"),
        ("--over|price|--watch|cost", "CELL=VALUES"),
        ("--over|prise=1;2|--watch|cost", "did you mean 'price'"),
        ("--over|price=1,2,5|--watch|cost", "semicolons"),
        ("--over|price=1;2O|--watch|cost", "2O|'O'"),
        ("--over|price=1;abc|--watch|cost", "'abc' is not a number"),
        ("--over|price=1;inf|--watch|cost", "not a number"),
        ("--over|price=1 to 5 step 0|--watch|cost", "never leads"),
        ("--over|price=1 to 5 step -1|--watch|cost", "never leads"),
        ("--over|price=1 to 5 step|--watch|cost", "step"),
        ("--over|price=0 to 1e300 step 1e-300|--watch|cost", "limit is 100,000"),
        ("--over|price=1 to 400 step 1|--over|B2=1 to 400 step 1|--watch|cost", "160,000 cases"),
        ("--over|price=1 to 20000 step 1|--solve", "limit with Solver"),
        ("--over|price=H1:H3|--watch|cost", "no values"),
        ("--over|price=1;2|--over|B1=3|--watch|cost", "twice"),
        ("--over|B1:B2=1;2|--watch|cost", "one cell"),
        ("--over|B2=1;2|--solve", "the search changes it"),
        ("--over|cost=1;2|--watch|cost", "is a result"),
        ("--over|price=1;2|--watch|B4*2", "must be a cell"),
        ("--over|price=1;2|--watch|A1:Z99", "limit is 100"),
        ("--over|price=1;2|--cell|B5|--to|3", "all of --cell"),
        ("--over|price=1;2|--cell|B5|--to|3|--by|B6", "does not depend"),
        ("--over|price=1;2|--solve|--by|B2", "either --solve"),
        ("--over|price=1;2|--solve|--time-limit|0", "time limit"),
        ("--over|price=1;2|--cell|B5|--to|nan|--by|B2", "nan"),
        ("--over|price=1;2|--watch|cost|--name|S|-o|out.xlsx", "already has a sheet"),
        ("--cases|absent.csv|--watch|cost", "no such file"),
    ],
)
def test_bad_input(run, book, args, cause):
    status, _, error = run("sweep", book, *args.split("|"))
    assert status == 2
    assert any(words in error for words in cause.split("|")), error


@pytest.mark.slow
def test_threads_give_the_same_cases():
    study = Sweep([Vary("price", tuple(range(1, 40)))], each=Seek("cost", 200, "B2", upper=0.3))
    with ThreadPoolExecutor(2) as threads:
        shared = study.run(Model.open(plate(), executor=threads))
    assert shared.as_dict() == study.run(Model.open(plate())).as_dict()
    assert shared.output(0)[-1] == pytest.approx(1 - math.sqrt(1 - 0.39))


@pytest.mark.slow
def test_processes_give_the_same_cases(run, book):
    args = "sweep", book, "--over", "price=1 to 30 step 1", "--watch", "cost"
    assert as_json(run, *args, "--jobs", "2") == as_json(run, *args, "--jobs", "1")


def test_any_sheet_will_do_and_is_left_as_it_was():
    class Other:
        def __init__(self, sheet):
            self.__dict__ = {x: getattr(sheet, x) for x in dir(sheet) if not x.startswith("_")}

    engine = Engine.open(plate())
    model = Model(Other(solving.EngineSheet(engine)))
    result = Sweep(["price=1;9"], ["B2"], each=Solve(CHEAPEST)).run(model)
    assert result.output(0) == pytest.approx([0.1, 0.3], rel=1e-6)
    assert result.pages(model, ["Sweep"])[0].charts
    assert [engine.value(cell) for cell in ("B1", "B2")] == [4, 0.1]


def test_progress_can_cancel():
    model = Model.open(plate(), progress=lambda progress: progress.stage.endswith("of 3"))
    with pytest.raises(NoSolutionError, match="cancelled"):
        Sweep(["price=1;2;3"], ["cost"]).run(model)
    assert model.engine.value("price") == 4
