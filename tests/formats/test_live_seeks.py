"""Live seeks as format 3 saved them: a root, a minimum and a system. Never regenerated."""

from pathlib import Path

import pytest

from tests.sharing.test_live import thickness
from tests.support.live import computed, edited
from xlthermo.sharing import renew_live_seeks

SAMPLE = Path(__file__).with_name("3") / "live-seeks.xlsx"
ANSWERS = ["S!B1", "Cost!A1", "Mixer!C3"]


def test_they_follow_their_inputs():
    moved = {"S!B7": 25, "Cost!A2": 4.5, "Mixer!B2": 65}
    found = computed("ours", SAMPLE.read_bytes(), ANSWERS, moved)
    assert found == pytest.approx([thickness(loss=25), 1.5, 7.5])


@pytest.mark.slow
def test_they_are_renewed():
    formulas = {"S!B6": "=2*B3/B5", "Cost!A3": "=A2/A1+8*A1", "Mixer!D2": "=(20*A1+70*C3)/D1"}
    renewed = renew_live_seeks(edited(SAMPLE.read_bytes(), formulas)).content
    assert computed("ours", renewed, ANSWERS) == pytest.approx([thickness(loss=20), 1, 6])
