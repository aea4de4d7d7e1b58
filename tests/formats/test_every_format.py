"""Files as users saved them with each format. They are never regenerated."""

from pathlib import Path

import pytest

from tests.support.workbooks import load, named
from xlthermo import assignments, classes

pytestmark = pytest.mark.slow


@pytest.fixture(params=["1", "2"])
def samples(request):
    return Path(__file__).with_name(request.param)


def test_a_returned_workbook_is_marked(samples):
    (mark,) = classes.check("buried-pipes", [samples / "buried-pipes.xlsx"])
    assert (mark.error, mark.variant, mark.results, mark.wrong) == ("", "example", 7, ())


def test_its_add_in_calls_and_solver_model_run(samples, run, tmp_path):
    solved = tmp_path / "solved.xlsx"
    assert run("solve", samples / "buried-pipes.xlsx", "-o", solved)[0] == 0
    thickness = named(load(solved.read_bytes(), values=True), "thickness_supply").value
    assert thickness == pytest.approx(0.04076, abs=1e-5)  # the course's printed answer


def test_a_template_is_a_table_of_variants(samples):
    table = samples / "gas-turbine-template.xlsx"
    assert assignments.make("gas-turbine", "47", table=table).inputs["t_turbine"] == 750


def test_a_wall_is_a_table_of_layers(samples):
    inputs = assignments.make("wall", table=samples / "wall.xlsx").inputs
    assert (inputs["thickness_3"], inputs["t_inside"]) == (0.15, 22)
