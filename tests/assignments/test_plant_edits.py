"""The plant workbooks after an edit, all recalculated in one run of LibreOffice."""

import pytest

from tests.assignments.test_air_handling import WINTER
from tests.assignments.test_boiler import HOT_WATER
from tests.support.made import bare, made
from xlthermo import assignments
from xlthermo.engine import Engine
from xlthermo.physics.combustion import boiler_efficiency
from xlthermo.xlsx.editor import patched

pytestmark = pytest.mark.slow

CHILLED = {"d_pipe_1": 60.3, "t_fluid_1": 6, "thickness_1": 25, "k_insulation": 0.036, "t_air": 30}
CHILLED["insulation_1"] = "own λ"
FUELS = {
    "biogas": {"fuel_1": "CH4", "share_1": 60, "fuel_3": "carbon dioxide", "share_3": 40},
    "short": {"share_1": 90},
    "mixed": {"share_1": 90, "fuel_2": "ash", "share_2": 10},
    "unknown": {"fuel_1": "peat"},
}


@pytest.fixture(scope="module")
def after(libreoffice):
    """The value of a name after an edit."""
    boiler = Engine.open(made("boiler").content)
    line = assignments.make("pipe-insulation", inputs={"lines": 1}).to_bytes()
    edits = {key: (boiler, HOT_WATER | edit) for key, edit in FUELS.items()}
    edits["winter"] = Engine.open(made("air-handling").content), WINTER
    edits["chilled"] = Engine.open(line), CHILLED
    contents = (
        bare(patched(engine.book, {engine.cell(k): x for k, x in edit.items()}), charts=False)
        for engine, edit in edits.values()
    )
    saved = dict(zip(edits, map(Engine.open, libreoffice.convert("xlsx", *contents)), strict=True))
    return lambda edit, name: saved[edit].book.stored(saved[edit].cell(name))


def test_the_fuel_can_be_changed_in_the_sheet(after):
    expected = boiler_efficiency("biogas", 0.03, 220, 20, 0.01)[0]
    assert after("biogas", "efficiency_lhv") == pytest.approx(expected)
    assert [after(edit, "status")[0] for edit in FUELS] == list("✓✗✗✗")


def test_a_summer_workbook_becomes_a_winter_one(after):
    expected = assignments.make("air-handling", inputs=WINTER).results
    for name in ("heating", "steam_flow", "twb_outdoor", "tdp_supply"):
        assert after("winter", name) == pytest.approx(expected[name])
    assert after("winter", "status")[0] == "✓"


def test_a_line_is_solved_again(after):
    assert after("chilled", "q_1") == pytest.approx(-7.94, abs=0.01)
    assert after("chilled", "t_surface_1") == pytest.approx(27.2, abs=0.05)
