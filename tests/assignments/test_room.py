import math

import pytest

from tests.support.workbooks import close, edited
from xlthermo import assignments
from xlthermo.engine import Engine
from xlthermo.errors import InputError

EDITS = {
    "city": "Dnipropetrovsk",
    "element_4": "roof",
    "element_7": "двері",
    "area_7": 2,
    "r_total_7": 0.6,
    "facing_7": "Сх",
    "element_5": "",
    "area_5": "",
    "capacity_1": 100,
}


def test_the_example_by_hand():
    envelope = 42 * ((10.8 * 1.1 + 11.4 * 1.05) / 2.59 + 3.6 * 1.05 / 0.5 + 18 * 0.9 / 3)
    outside, inside = 353 / 251, 353 / 293
    dp = 5.5 * 15 * (outside - inside) + 0.3 * outside * 25
    ventilation = 48.6 * inside * 1005 / 3600 * 42
    load = envelope + ventilation - 20.9 * 18
    section = 160 * (60 / 70) ** 1.3
    solids = [(22.2, 10, 350), (18, 17, 230), (23, 8, 120), (18, 6, 120)]
    uptake = sum(area / (1 / 8.7 + 1 / y) for area, y, _ in solids) + 3.6 / (1.08 * 0.5)
    stored = 1000 * sum(area * c for area, _, c in solids) + 48.6 * inside * 1005
    conductance, coupling = (envelope + ventilation) / 42, 8.7 * 81.2
    hours = stored * (1 / conductance + 1 / coupling) / 3600
    excess = 42 * coupling / (coupling + conductance)
    results = assignments.make("room").results
    del results["q_snap_peak"]  # it has tests of its own
    assert results == pytest.approx(
        {
            "q_envelope": envelope,
            "q_infiltration": 3.6 * (dp / 10) ** (2 / 3) / 0.44 * 1005 / 3600 * 42 * 0.8,
            "q_ventilation": ventilation,
            "q_gains": 376.2,
            "q_load": load,
            "characteristic": conductance / 48.6,
            "heating_area": 0.244 * load / section,
            "sections": 10,
            "q_installed": 10 * section,
            "swing": 0.1 * load / uptake,
            "time_constant": hours,
            "t_after_outage": -22 + excess * math.exp(-12 / hours),
            "hours_to_lowest": hours * math.log(excess / 34),
        }
    )


def test_a_table_of_elements_and_the_wind_rose(tmp_path):
    path = tmp_path / "room.csv"
    rows = "Огородження;Площа, м²;Опір;Орієнтація\nстіна;10;2,5;Пд\nперегородка;30;;\n"
    path.write_text(rows, encoding="utf-8")
    workbook = assignments.make("room", "Львів", table=path, inputs={"floor_area": 12})
    assert workbook.results["q_envelope"] == pytest.approx(10 * 39 / 2.5)
    rose = [workbook.inputs[f"frequency_january_{i}"] for i in range(1, 9)]
    assert rose == [0.04, 0.06, 0.09, 0.16, 0.12, 0.18, 0.23, 0.12]


def test_the_floor_area_follows_the_table(tmp_path):
    path = tmp_path / "room.csv"
    rows = "element,area,resistance\nwall,30,2.5\n"
    path.write_text(rows, encoding="utf-8")
    with pytest.raises(InputError, match="list the floor or the ceiling, or set floor_area"):
        assignments.make("room", table=path)
    floors = "inner floor,40\nfloor over a passage,20,3\ninner ceiling,55\n"
    path.write_text(rows + floors, encoding="utf-8")
    assert assignments.make("room", table=path).results["q_gains"] == pytest.approx(20.9 * 60)


def test_a_count_is_not_passed_over(tmp_path):
    path = tmp_path / "room.csv"
    path.write_text("element,area,R,Qty\nroof,9,3,1\nwindow,2,0.5,3\n", encoding="utf-8")
    with pytest.raises(InputError, match="row 3: a count is not read"):
        assignments.make("room", table=path)


def test_gains_that_cover_the_losses_and_a_room_that_stays_warm():
    workbook = assignments.make("room", inputs={"q_other": "2 kW", "q_remaining": 1500})
    assert (workbook.results["sections"], workbook.results["hours_to_lowest"]) == (0, "–")
    assert "gains cover the losses" in workbook.warnings[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"r_total_1": ""}, "element 1: 'wall' needs its resistance"),
        ({"element_3": "windwo"}, "element 3: unknown element 'windwo'; did you mean 'window'"),
        ({"facing_1": "up"}, "unknown facing"),
        ({"area_1": 0}, "area_1 = 0"),
        ({"room_height": 2700}, "room_height = 2700 m is out of range"),
        ({"t_return": 95}, "above t_supply"),
        ({"t_outside": 25}, "must be below t_inside"),
        ({"q_remaining": 5000}, "does not cool"),
    ],
)
def test_refusals(inputs, cause):
    with pytest.raises(InputError, match=cause):
        assignments.make("room", inputs=inputs)


@pytest.mark.slow
def test_an_edited_template_stays_live_and_is_a_table(tmp_path):
    path = tmp_path / "edited.xlsx"
    path.write_bytes(edited(assignments.template("room", lang="ru").to_bytes(), **EDITS))
    expected = assignments.make("room", inputs=EDITS).results
    assert assignments.make("room", table=path).results == close(expected)
    assert assignments.make("room", "Lviv", table=path).inputs["city"] == "Lviv"

    engine = Engine.open(path)
    assert {name: engine.value(name) for name in expected} == close(expected)
    assert engine.value("frequency_july_8") == 0.31
    faults = {"r_total_1": None, "element_1": "wal", "area_8": 5.0, "facing_1": "up"}
    for name, bad in faults.items():
        assert engine.value("status")[0] in "✓!"
        good = engine.value(name)
        engine.set(name, bad)
        assert engine.value("status").startswith("✗"), name
        engine.set(name, good)


def test_the_snaps_peak_is_what_lagging_elements_lose_step_by_step():
    made = assignments.make("room", "Lviv")
    assert (made.inputs["t_snap_start"], made.inputs["t_snap_lowest"]) == (-5, -23)
    total = 0
    for i in range(1, 5):
        area, r = made.inputs[f"area_{i}"], made.inputs[f"r_total_{i}"]
        # The facing's addition and the attic's exposure, and the listed heat capacities.
        factor, capacity = {1: (1.1, 350), 2: (1.05, 350), 3: (1.05, 0), 4: (0.9, 230)}[i]
        felt, minutes = -5.0, 72 * 60
        for minute in range(1, minutes + 1):
            outdoors = -5 - 18 * minute / minutes
            felt += (outdoors - felt) * 60 / (60 + r * 1000 * capacity / 3)
        total += area * factor / r * (20 - felt)
    assert made.results["q_snap_peak"] == pytest.approx(total, rel=1e-3)


def test_a_very_slow_snap_loses_as_steady_frost_does():
    inputs = {"snap_hours": 1e7, "t_snap_lowest": -19, "t_outside": -19}
    results = assignments.make("room", "Lviv", inputs=inputs).results
    assert results["q_snap_peak"] == pytest.approx(results["q_envelope"], rel=1e-4)
