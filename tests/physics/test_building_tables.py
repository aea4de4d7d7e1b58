import numpy as np
import pytest

from xlthermo import data
from xlthermo.errors import InputError, NoSolutionError, UnknownNameError
from xlthermo.physics.building_climate import climate_zone, degree_days, heating_season
from xlthermo.physics.building_tables import (
    building_material,
    city_climate,
    city_month,
    city_wind,
    required_r,
)
from xlthermo.physics.building_tables.catalogue import catalogue, spellings
from xlthermo.physics.building_tables.cities import DIRECTIONS, cities, kind_of, reading

MONTHS = np.arange(1, 13)


def rows(name):
    return data.load(f"buildings/{name}").rows


@pytest.mark.parametrize(
    "name",
    ["Dnipro", " DNIPROPETROVSK", "дніпропетровськ", "Днiпро", "Днепр", "Dnepropetrovsk"],
)
def test_a_city_by_any_of_its_names(name):
    assert city_month(name, 7) == 22.3


def test_apostrophes_and_hyphens_do_not_count():
    assert city_climate("кам'янець подільський", "wind_january") == 5.4
    assert building_material("ЦЕГЛА  ЗВИЧАЙНА", "k", "а") == 0.697


@pytest.mark.parametrize(
    ("call", "suggestion"),
    [
        (lambda: city_month("Kyev", 1), "'K(yi|ie)v'"),
        (lambda: city_month("Харкв", 1), "Харків"),
        (lambda: building_material("minral wool", "k"), "mineral wool"),
        (lambda: building_material("aerated concrete", "k"), "1000' or 'aerated concrete 600"),
    ],
)
def test_a_miss_suggests_the_nearest(call, suggestion):
    with pytest.raises(UnknownNameError, match=suggestion):
        call()


def test_a_neighbours_value_is_never_given_silently():
    with pytest.raises(NoSolutionError, match=r"no t_five_days for Kerch.*Feodosiia"):
        city_climate("Kerch", "t_five_days")


def test_the_misprints_are_repaired_and_noted():
    assert city_month("Donetsk", 4) == 7.9
    assert city_climate("Berdiansk", "sun_wall_mean") == 184
    assert building_material("mineral wool 150", "k", "A") == 0.051
    assert building_material("brick", "permeability") == 0.105
    assert "0.961" in data.note(catalogue("material", "materials")["mineral wool 150"], "k_a")


def test_own_tables_come_first():
    materials = [["Name", "K", "density"], ["Hemp", "0,07", 300], ["цегла", 0.6, None]]
    assert building_material("hemp", "k", table=materials) == 0.07
    assert building_material("solid brick", "k", table=materials) == 0.6
    assert building_material("silicate brick", "k", table=materials) == 0.871
    assert city_month("Oslo", 1, table=[["", "t_month_1"], ["Oslo", -2.3]]) == -2.3
    assert required_r("wall", 1, 22, [["", "zone_1"], ["Wall", 4.0]]) == 4
    with pytest.raises(InputError, match="no column headed s"):
        building_material("hemp", "s", table=materials)
    with pytest.raises(InputError, match="density of 'brick' is blank"):
        building_material("brick", "rho", table=materials)


def test_windows_do_not_follow_the_indoor_temperature():
    assert required_r("стіна після реконструкції", [1, 4], 20) == pytest.approx([2.42, 1.87])
    assert required_r("window", 2, 20) == 0.42


@pytest.mark.parametrize(
    ("city", "zone"),
    [("Kyiv", 1), ("Kharkiv", 1), ("Sumy", 1), ("Dnipro", 2), ("Odesa", 3), ("Yalta", 4)],
)
def test_zones_agree_with_the_map_of_1993(city, zone):
    days, t_mean = heating_season(city_month(city, MONTHS))
    assert climate_zone(degree_days(18, t_mean, days)) == zone


def test_kyivs_season_against_the_climate_norm():
    days, t_mean = heating_season(city_month("Kyiv", MONTHS))
    assert (days, t_mean) == (pytest.approx(187, abs=2), pytest.approx(-1.1, abs=0.1))
    assert climate_zone([3501, 3500, 3001, 3000, 2501, 2500]).tolist() == [1, 2, 2, 3, 3, 4]


@pytest.mark.parametrize("table", ["cities", "materials", "required", "elements", "facings"])
def test_no_name_means_two_things(table):
    known = catalogue("thing", table)
    for row in known.rows:
        assert all(known[name] is row for name in spellings(row))


@pytest.mark.parametrize(
    "table", ["temperatures", "amplitudes", "sun", "wind_frequency", "wind_speed"]
)
def test_every_city_has_every_value_or_a_stand_in(table):
    for column in data.load(f"buildings/{table}").columns[1:]:
        kind_of(column).accept(column, [reading(city, column).value for city in cities().rows])
    assert {row["city"] for row in rows(table)} <= {city["name_en"] for city in cities().rows}


def test_temperatures_make_sense():
    for row in rows("temperatures"):
        t = city_month(row["city"], MONTHS)
        assert row["t_day_98"] < row["t_day_92"] < row["t_five_days"] < t.min()
        assert np.all(np.diff(t[1:7]) > 0) and np.all(np.diff(t[6:]) < 0)
        if row["frost_days"] > 60:  # the printed count checks the signs of the winter months
            assert heating_season(t, 0)[0] == pytest.approx(row["frost_days"], abs=10), row["city"]


def test_winds_make_sense():
    for row in rows("wind_frequency"):
        for month in ("january", "july"):
            assert sum(city_wind(row["city"], d, month) for d in DIRECTIONS) == pytest.approx(1)
    speeds = {row["city"]: row for row in rows("wind_speed")}
    for row in (row for row in rows("wind_frequency") if row["city"] in speeds):
        # The design wind of another table is the speed of one of these directions.
        listed = [speeds[row["city"]][f"speed_january_{d}"] for d in DIRECTIONS]
        design = city_climate(row["city"], "wind_january")
        assert min(abs(speed - design) for speed in listed) < 0.25, row["city"]


def test_materials_make_sense():
    for row in rows("materials")[:-1]:  # the last is the air gap
        assert row["k_a"] <= row["k_b"] < 1.3 * row["k_a"] and row["s_a"] <= row["s_b"]
        for k, s in ((row["k_a"], row["s_a"]), (row["k_b"], row["s_b"])):
            implied_cp = (s / 0.27) ** 2 / (k * row["rho"])
            assert 0.7 < implied_cp < (3.4 if row["k_a"] < 0.4 else 1.35), row["name_en"]
        assert (row["permeability"] is None) != (row["r_vapour"] is None)
