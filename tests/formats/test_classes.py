"""A lecturer's settings with their handouts, and each assignment as format 2 handed it out."""

from pathlib import Path

import pytest

from tests.support.lecturer import FORMULAS, VARIANTS, answered, by_hand
from xlthermo.classes import check
from xlthermo.engine import Engine

OWN = Path(__file__).with_name("3") / "own"
SOLVED = sorted((Path(__file__).with_name("2") / "solved").iterdir())


def test_the_settings_give_their_variants_tolerances_and_weights(tmp_path):
    """The weights are 6, 1 and 3. The heat loss may be 5 % off, and the temperature 0.1 K."""
    values = by_hand(*VARIANTS["3"])
    cells = {"q_loss": 1.04 * values["B13"], "t_surface": values["B14"] + 0.2}
    work = answered((OWN / "filled.xlsx").read_bytes(), **cells, radiant_flux=values["B15"])
    (tmp_path / "work.xlsx").write_bytes(work)
    untouched, mark = check(OWN / "settings.xlsx", [OWN / "filled.xlsx", tmp_path / "work.xlsx"])
    assert (untouched.correct, untouched.student) == (True, "Cy Three")
    assert ([mistake.name for mistake in mark.wrong], mark.grade) == (["t_surface"], 0.9)


def test_a_blank_handout_with_a_drawn_input_is_marked(tmp_path):
    handout = (OWN / "blank-varied.xlsx").read_bytes()
    assert Engine.open(handout).value("air_temperature") != 20
    (tmp_path / "work.xlsx").write_bytes(answered(handout, **FORMULAS))
    (mark,) = check(OWN / "settings.xlsx", [tmp_path / "work.xlsx"])
    assert (mark.correct, mark.variant, mark.results) == (True, "2", 3)


@pytest.mark.slow
@pytest.mark.parametrize("file", SOLVED, ids=lambda file: file.stem)
def test_a_solved_workbook_of_format_2_with_drawn_inputs_is_still_correct(file):
    (mark,) = check(file.stem, [file])
    assert (mark.error, mark.first_wrong, mark.typed) == ("", None, ())
