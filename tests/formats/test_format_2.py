"""The kinds of file that came with format 2. They are never regenerated."""

from pathlib import Path

import pytest

from tests.classes.test_fairness import grid_search, marked
from tests.support.workbooks import edited, load, named
from xlthermo import assignments
from xlthermo.sharing import with_library

pytestmark = pytest.mark.slow

FOLDER = Path(__file__).with_name("2")


def test_a_handout_with_drawn_inputs_is_marked(tmp_path):
    handout = (FOLDER / "handouts" / "gas-turbine-varied.xlsx").read_bytes()
    workbook = load(handout)
    course = assignments.make("gas-turbine", "47").inputs
    given = {name: named(workbook, name).value for name in course}
    answers = {f"{name}_answer": value for name, value in grid_search(given).items()}
    (mark,) = marked("gas-turbine", tmp_path, work=edited(handout, **answers))
    assert given != course
    assert (mark.correct, mark.results) == (True, 11)


def test_shared_lambdas_run_and_take_the_library(run, tmp_path):
    (tmp_path / "in.xlsx").write_bytes(with_library((FOLDER / "shared.xlsx").read_bytes()).content)
    assert run("recalc", tmp_path / "in.xlsx", "-o", tmp_path / "out.xlsx")[0] == 0
    sheet = load((tmp_path / "out.xlsx").read_bytes(), values=True).active
    assert (sheet["A2"].value, sheet["A3"].value) == pytest.approx((115.331273, 26.85))  # IF97's
