import json
import re
import zipfile

import pytest

from tests.support.workbooks import edited
from xlthermo import assignments
from xlthermo.classes import batch, check

pytestmark = pytest.mark.slow

# The course's printed answers for its example.
PRINTED = {
    "thickness_supply": 0.0408,
    "thickness_return": "0,0297",
    "q_supply": 73,
    "q_return": 39,
    "q_bare_supply": 297.0,
    "q_bare_return": 10.94,
    "q_saved": 195.9,
}


@pytest.fixture(scope="module")
def solved():
    return assignments.make("buried-pipes", student="A").to_bytes()


@pytest.fixture
def mark(tmp_path):
    def mark(content, **options):
        (tmp_path / "work.xlsx").write_bytes(content)
        (result,) = check("buried-pipes", [tmp_path / "work.xlsx"], **options)
        return result

    return mark


@pytest.mark.parametrize("name", assignments.names())
def test_a_solved_workbook_is_correct_and_its_handout_is_not(name, tmp_path):
    (tmp_path / "roster.csv").write_text("name,variant\nA,example\n", encoding="utf-8")
    files = [
        batch(name, tmp_path / "roster.csv", tmp_path / str(blank), blank=blank, lang="uk").files[0]
        for blank in (False, True)
    ]
    solved, handout = check(name, files)
    assert (solved.error, solved.first_wrong, solved.student) == ("", None, "A")
    assert (handout.error, handout.first_wrong.found) == ("", None)
    assert (solved.typed, len(handout.wrong)) == ((), solved.results)


def test_the_wrong_formula_is_named_and_not_the_optimum_above_it(mark, solved):
    wrong = "=LN(2*depth_effective/outer_return)/(2*PI()*k_soil)"
    result = mark(edited(solved, r_soil_return=wrong, thickness_return=0.033))
    assert result.first_wrong.name == "r_soil_return"
    assert "thickness_return" in [mistake.name for mistake in result.wrong]


def test_a_wrong_optimum_with_right_formulas(mark, solved):
    first = mark(edited(solved, thickness_return=0.05)).first_wrong
    assert (first.name, first.found) == ("thickness_return", 0.05)
    assert first.expected == pytest.approx(0.02969, abs=1e-5)


def test_typed_answers_count_within_the_tolerance_and_are_pointed_out(mark, solved):
    result = mark(edited(solved, **PRINTED | {"thickness_return": 0.0297}))
    assert result.correct
    assert "q_saved" in result.typed
    assert not mark(edited(solved, q_saved=197), tolerance=0.001).correct
    assert mark(edited(solved, q_saved="195,9")).correct


def test_changed_inputs_are_not_believed(mark, solved):
    assert mark(edited(solved, depth=1.52)).first_wrong.name == "depth"
    assert mark(edited(solved, variant="42")).variant == "example"
    assert mark(solved, variant="48").first_wrong.name == "d_supply"


def test_stored_values_are_not_believed(solved, tmp_path):
    (tmp_path / "solved.xlsx").write_bytes(solved)
    with (
        zipfile.ZipFile(tmp_path / "solved.xlsx") as source,
        zipfile.ZipFile(tmp_path / "forged.xlsx", "w") as forged,
    ):
        for part in source.namelist():
            forged.writestr(part, re.sub(rb"q_bare_total-q_total", b"1", source.read(part)))
    (result,) = check("buried-pipes", [tmp_path / "forged.xlsx"])
    assert (result.first_wrong.name, result.first_wrong.found) == ("q_saved", 1)


def test_the_command_marks_a_folder_against_a_roster(run, solved, tmp_path):
    (tmp_path / "roster.csv").write_text("name,variant\nA,example\nB,48\n", encoding="utf-8")
    (tmp_path / "in").mkdir()
    for name, content in (("a.xlsx", solved), ("B 48.xlsx", solved), ("~$a.xlsx", b"")):
        (tmp_path / "in" / name).write_bytes(content)
    status, out, _ = run("check", "buried-pipes", "in", "--roster", "roster.csv")
    assert status == 1
    assert (
        "first wrong step: d_supply (Outer diameter of the supply pipe) is 0.273, not 0.426" in out
    )
    assert "1 of 2 workbooks are correct" in out

    (tmp_path / "in" / "c.xlsx").write_bytes(solved[:999])
    status, out, errors = run("check", "buried-pipes", "in", "--json")
    assert (status, [row["correct"] for row in json.loads(out)]) == (2, [True, True, False])
    assert "c.xlsx is not marked" in errors
