import json
import os
import subprocess
import sys

import pytest

from tests.support.workbooks import load, named


@pytest.mark.slow
def test_make_writes_a_workbook_and_prints_json(run, tmp_path):
    status, out, _ = run("make", "buried-pipes", "--set", "D_supply=273 mm", "--json")
    report = json.loads(out)
    assert (status, list(report)) == (0, ["inputs", "results"])
    assert report["results"]["q_saved"] == pytest.approx(195.9, abs=0.05)
    workbook = load((tmp_path / "buried-pipes-example.xlsx").read_bytes())
    assert named(workbook, "d_supply").value == 0.273


@pytest.mark.slow
@pytest.mark.parametrize(
    ("args", "status", "cause"),
    [
        ("make buried-pipes --set spacing=0.2", 2, "the pipes overlap"),
        ("make buried-pipes --set depth=0.1", 2, "above ground"),
        ("make buried-pipes --set q_norm_supply=3", 1, "unreachable"),
        ("make buried-pipes --set d_supply=-0.2", 2, "d_supply = -0.2 m is out of range"),
        ("make buried-pipes --set depth=nan", 2, "not a number"),
        ("make buried-pipes --set depth=", 2, "depth is blank"),
        ("make buried-pipes --set depth", 2, "NAME=VALUE"),
        ("make buried-pipes --set depth=1 --set depth=2", 2, "set twice"),
        ("make buried-pipes --set dept=2", 2, "did you mean 'depth'"),
        ("make buried-pipes --set q_saved=2", 2, "q_saved is calculated"),
        ("make buried-pipes --variant exmple", 2, "did you mean 'example'"),
        ("make buried-pipes --variant 1234.5", 2, "unknown variant"),
        ("make buried-pipes --lang ua", 2, "unknown language"),
        ("make burried-pipe", 2, "did you mean 'buried-pipes'"),
        ("make buried-pipes -o missing/a.xlsx", 2, "there is no folder"),
        ("make buried-pipes -o .", 2, "it is a folder"),
        ("make buried-pipes -o a.csv", 2, "must end in .xlsx"),
        ("make", 2, "Missing argument"),
        ("calc SHUBIN 1 1 1", 2, "did you mean 'SHUBIN_R'"),
        ("calc SHUBIN_R 1 1", 2, "SHUBIN_R(depth, spacing, k_soil, [unit])"),
        ("calc SHUBIN_R -1 1 1", 2, "depth = -1 m is out of range"),
        ("calc STEAM_T_PH 1 -5kWh/kg", 2, "h = -18000 kJ/kg"),
        ("calc STEAM_TSAT 1 --unit kg", 2, "cannot be given in 'kg'"),
        ("calc STEAM_TSAT 1 K --unit F", 2, "given twice"),
        ("calc STEAM_TSAT 1 --unit", 2, "requires an argument"),
        ("calc STEAM_TSAT 1 --units K", 2, "--unit"),
        ("make -5h", 2, "unknown assignment '-5h'"),
        ("functions wet furlongs", 2, "no function matches"),
        ("calc LMTD 100 60 70 110", 2, "cross"),
    ],
)
def test_bad_input_is_one_line_and_no_file(run, tmp_path, args, status, cause):
    result = run(*args.split())
    assert result[:2] == (status, "")
    assert cause in result[2]
    assert result[2].count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_calc(run):
    assert run("calc", "lmtd", 10, -10, -40, -20) == (0, "30\n", "")
    assert run("calc", "lmtd", "212 °F", 60, 30, 70)[1] == "30\n"
    assert run("calc", "TWIN_PIPE_LOSSES", "90;110", 50, 10, 2, 4, 0)[1] == "40\t50\n10\t10\n"


def test_calc_in_any_unit(run):
    assert run("calc", "lmtd", 10, "-10 °C", "-40 Fahrenheit", -20, "--unit", "°F")[1] == "54\n"
    assert run("calc", "--unit=K", "TO_UNIT", "-73.15;0", "°C")[1] == "200\t273.15\n"
    assert run("calc", "TO_UNIT", "-1½", "kWh", "Wh") == (0, "-1500\n", "")
    assert "Usage" in run("calc", "lmtd", "-5", "-h")[1]


def test_functions_are_searched(run):
    assert run("functions", "head", "loss")[1].count("TUBE_DP") == 1
    assert "See also: LMTD_F" in run("functions", "lmtd")[1]


def test_a_search_says_what_it_could_not_find(run):
    status, printed, error = run("functions", "NPSH")
    assert (status, printed) == (2, "")
    assert "no function matches 'NPSH'" in error
    assert "did you mean" not in error
    assert "did you mean 'STEAM_H_PT'" in run("functions", "STEAM_H_PTT")[2]
    assert "did you mean 'LMTD'" in run("functions", "lmdt")[2]
    assert "read as 'viscosity'" in run("functions", "viscocity")[1]
    assert "only mention it in passing" in run("functions", "wind", "chill")[1]
    assert "FLASH_STEAM" in run("functions", "--search", "steam")[1]


@pytest.mark.parametrize(
    ("command", "order"),
    [
        ("--help", "Your workbook:|  seek|The plant:|  calc|Teaching:|  batch"),
        ("list", "Your workbook|The plant|  boiler|  pipe-insulation|Teaching|  buried-pipes"),
        (
            "functions",
            "Water and steam|  LMTD|Course exercises only|  ECONOMIC_THICKNESS|"
            "Superseded norms of 1993|  CLIMATE_ZONE",
        ),
        ("functions REQUIRED_R", "REQUIRED_R(|Superseded norms of 1993|Arguments"),
    ],
)
def test_the_everyday_things_come_first(run, command, order):
    printed = "\n" + run(*command.split())[1]
    places = [printed.index(f"\n{start}") for start in order.split("|")]
    assert places == sorted(places)


@pytest.mark.slow
def test_list_and_functions(run):
    assert "buried-pipes" in run("list")[1]
    assert all(word in run("list", "buried-pipes")[1] for word in ("q_norm_return", "q_saved"))
    assert "FORCHHEIMER_R" in run("functions")[1]
    assert "k_soil, [simplified=FALSE], [unit])" in run("functions", "forchheimer_r")[1]


def python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, capture_output=True, env={**os.environ, **environment})


@pytest.mark.slow
def test_any_console_encoding_will_do():
    code = "from xlthermo.cli import main; main(['functions', 'SHUBIN_R'])"
    result = python(code, PYTHONIOENCODING="ascii")
    assert (result.returncode, result.stderr) == (0, b"")
    assert b"R0 = ln sqrt(1 + (2h/b)^2) / (2pilambda)" in result.stdout


def test_help_imports_nothing_heavy():
    code = (
        "import sys, xlthermo.cli; xlthermo.cli._application();"
        "print({'numpy', 'scipy', 'openpyxl', 'xlwings', 'rich'} & set(sys.modules))"
    )
    assert python(code).stdout.strip() == b"set()"
