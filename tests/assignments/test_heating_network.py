"""The heating network, against the temperature field of each trench and a year hour by hour."""

import numpy as np
import pytest

from tests.support import buried_field
from tests.support.made import made
from xlthermo import assignments, studies
from xlthermo.engine import Engine
from xlthermo.engine.recalc import with_changes
from xlthermo.errors import InputError

pytestmark = pytest.mark.slow

SEGMENTS = """Name;Type;DN;Series;Length, km;Flow, t/h
Main;single;DN 200;2;0,4;120
Street;TwinPipe;50;Series 1;1,2;8
"""


def make(table=None, units="si", **inputs):
    return assignments.make("heating-network", inputs=inputs, table=table, units=units)


def written(tmp_path, text, name="segments.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def waters(outside):
    """The 95/55 °C curve for −20 °C, held at 70 and 40 °C."""
    load = np.clip((20 - outside) / 40, 0, 1)
    radiators = 20 + 55 * load ** (1 / 1.3)
    return np.maximum(radiators + 20 * load, 70), np.maximum(radiators - 20 * load, 40)


def test_a_list_and_an_hourly_year_agree_with_the_field(tmp_path):
    hour = np.arange(8760)
    outside = 7 - 17 * np.cos(2 * np.pi * hour / 8760) + np.random.default_rng(1).normal(0, 6, 8760)
    assert outside.min() < -20 and outside.max() > 20
    rows = "".join(f"{i},{t:.2f}\n" for i, t in enumerate(outside, 1))
    weather = written(tmp_path, "Hour,Temperature °C\n" + rows, "year.csv")
    results = make(written(tmp_path, SEGMENTS), weather=weather, heat_delivered=2000).results

    supply, back = (t.mean() for t in waters(outside))
    assert results["t_supply_mean"] == pytest.approx(supply, abs=0.01)
    assert results["t_return_mean"] == pytest.approx(back, abs=0.01)

    def loss(field, *section):
        return sum(field(supply, back, 8, *section, 1, 0.027, 1.6))

    main = loss(buried_field.pair, 0.2191, 0.505, 0.355 - 2 * 0.0045)
    street = loss(buried_field.twin, 0.0603, 0.0803, 0.2 - 2 * 0.0032)
    assert [results["q_1"], results["q_2"]] == pytest.approx([main, street], rel=6e-3)
    yearly = (400 * main + 1200 * street) * 8760e-6
    assert results["loss_year"] == pytest.approx(yearly, rel=6e-3)
    assert results["loss_share"] == pytest.approx(yearly / (yearly + 2000), rel=6e-3)
    assert results["cost_year"] == pytest.approx(45 * yearly, rel=6e-3)

    main = loss(buried_field.twin, 0.2191, 0.2641, 0.71 - 2 * 0.0072)
    street = loss(buried_field.twin, 0.0603, 0.0803, 0.25 - 2 * 0.0036)
    best = (400 * main + 1200 * street) * 8760e-6
    assert results["loss_twin_3"] == pytest.approx(best, rel=6e-3)
    assert results["worth_twin_3"] == pytest.approx((yearly - best) * 45 / 0.06, rel=0.01)


def test_a_network_of_one_series_is_its_own_row_of_the_comparison():
    results = make(layout="twin", series=3).results
    assert results["loss_year"] == pytest.approx(results["loss_twin_3"])
    assert results["worth_twin_3"] == pytest.approx(0, abs=1e-6)


def test_own_sizes_and_a_cover(tmp_path):
    text = "Length,OD mm,Casing diameter mm,Casing wall mm,Cover m,Layout\n100,57,140,0,0.6,pair\n"
    workbook = make(written(tmp_path, text))
    assert (workbook.inputs["dn_1"], workbook.inputs["depth_1"]) == (50, pytest.approx(0.67))
    means = (workbook.results[f"t_{pipe}_mean"] for pipe in ("supply", "return"))
    field = buried_field.pair(*means, 8, 0.057, 0.29, 0.14, 0.67, 0.027, 1.6)
    assert workbook.results["q_1"] == pytest.approx(sum(field), rel=3e-3)


def test_us_units_give_the_same_loss(tmp_path):
    table = written(tmp_path, SEGMENTS)
    given = {"weather": written(tmp_path, "t °C,hours\n-10,2760\n12,6000\n", "year.csv")}
    given |= {"k_soil": "1.6 W/(m·K)", "k_insulation": "0.027 W/(m·K)", "t_ground": "8 °C"}
    given |= {"depth": "1 m", "casing_gap": "150 mm"}
    si, us = make(table, **given).results, make(table, "us", **given).results
    assert us["loss_year"] == pytest.approx(3.412142 * si["loss_year"], rel=1e-6)
    assert us["q_2"] == pytest.approx(1.040021 * si["q_2"], rel=1e-6)


def test_an_edit_in_the_sheet_is_followed_and_the_study_refreshed():
    def edited(**edits):
        engine = Engine.open(made("heating-network").content)
        return with_changes(engine, {engine.cell(k): x for k, x in edits.items()}).content

    edits = {"layout_4": "pair", "dn_3": 125.0, "series": 2.0, "t_supply_least": 75.0}
    expected = make(**edits, series_4=2, series_5=2).results["loss_year"]
    content = edited(**edits)
    assert Engine.open(content).value("loss_year") == pytest.approx(expected)
    cases = studies.refresh(content).results["Sweep"].as_dict()["cases"]
    (case,) = (case for case in cases if list(case["inputs"].values()) == [75])
    assert next(iter(case["outputs"].values())) == pytest.approx(expected)
    for slip in ({"layout_4": "tiwn"}, {"layout_1": "twin"}, {"hours_1": 5000.0}):
        assert Engine.open(edited(**slip)).value("status")[0] == "✗"


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"layout_1": "twin"}, "not in the catalogue"),
        ({"dn_1": 70}, "no stock size"),
        ({"spacing_4": 20}, "overlap"),
        ({"d_casing_2": 160}, "no room"),
        ({"t_supply_least": 100}, "t_supply_least"),
        ({"hours_1": 500}, "add up to"),
    ],
)
def test_refusals(inputs, cause):
    with pytest.raises(InputError, match=cause):
        make(**inputs)


def test_a_heating_season_is_pointed_out_and_a_scrap_of_weather_refused(tmp_path):
    season = make(weather=written(tmp_path, "t,hours\n0,4400\n", "year.csv"))
    assert "only 4400 hours" in season.warnings[0]
    with pytest.raises(InputError, match="add a column hours"):
        make(weather=written(tmp_path, "t\n0\n5\n", "year.csv"))
