"""A line list under a plant's own headings and sizes is read rightly, or refused."""

import pytest

from xlthermo import assignments
from xlthermo.assignments._plant.sizes import outer_diameter
from xlthermo.errors import InputError
from xlthermo.physics.piping import pipe_size


def inputs_of(folder, heading, cell, **options):
    """One line of DN40 at 180 °C, with one more column."""
    path = folder / "lines.csv"
    path.write_text(f"DN;Length;t_fluid;{heading}\n40;100;180;{cell}\n", encoding="utf-8")
    return assignments.make("pipe-insulation", table=path, **options).inputs


@pytest.mark.parametrize(
    ("column", "text", "unit", "mm"),
    [
        ("dn", '6"', "", 168.3),
        ("dn", "6", "in", 168.3),
        ("dn", "6 inch", "mm", 168.3),
        ("dn", "6", "", 10.3),
        ("dn", "1 1/2", "", 48.3),
        ("dn", "¾", "", 26.7),
        ("dn", "0,15", "m", 168.3),
        ("dn", "Ду 50", "", 60.3),
        ("nps", "20", "mm", 26.7),
        ("nps", "20 мм", "", 26.7),
        ("nps", "20", "", 508),
        ("nps", "DN20", "in", 26.7),
        ("size", "4", "in", 114.3),
        ("size", "1.50", "", 48.3),
        ("size", "20", "DN", 26.7),
        ("size", '2" NB', "", 60.3),
        ("bore", "100", "", 114.3),
    ],
)
def test_a_nominal_size_heeds_its_unit(column, text, unit, mm):
    """The diameters are ASME B36.10's."""
    assert 1000 * outer_diameter(column, text, unit, us=False) == pytest.approx(mm)


@pytest.mark.parametrize(
    ("column", "text", "unit"),
    [
        ("dn", 'DN6"', ""),
        ("dn", "114.3", "mm"),
        ("dn", "50", "kg"),
        ("nps", "6", "approx"),
        ("bore", "6", ""),
        ("size", "20", ""),
    ],
)
def test_a_doubtful_size_is_refused(column, text, unit):
    with pytest.raises(InputError):
        outer_diameter(column, text, unit, us=False)


def test_the_worksheet_function_refuses_a_dn_in_inches():
    with pytest.raises(InputError, match="no pipe has the size"):
        pipe_size('DN6"')


@pytest.mark.slow
@pytest.mark.parametrize(
    ("heading", "cell", "name", "value"),
    [
        ("Insul. thk, mm", 50, "thickness", 50),
        ("Thk of insulation (in)", 2, "thickness", 50.8),
        ("Ins thk mm", 50, "thickness", 50),
        ("Lagging", "5 cm", "thickness", 50),
        ("Ізоляція, мм", 50, "thickness", 50),
        ("Толщ. изол., мм", 50, "thickness", 50),
        ("Insulation", 50, "thickness", 50),
        ("Tamb", -5, "t_air", -5),
        ("Amb. temp (°F)", 41, "t_air", 5),
        ("Temperature (ambient)", 5, "t_air", 5),
        ("Operating hours, h/yr", 4000, "hours", 4000),
    ],
)
def test_the_usual_headings(tmp_path, heading, cell, name, value):
    assert inputs_of(tmp_path, heading, cell)[f"{name}_1"] == pytest.approx(value)


@pytest.mark.parametrize(
    ("heading", "cell", "name"),
    [
        ("Dämmung, mm", 50, "thickness"),
        ("Cover (in)", 1, "thickness"),
        ("Cover", "50 mm", "thickness"),
        ("Cover", 50, "thickness"),
        ("Installed insulation", 50, "thickness"),
        ("Außen, °C", 5, "t_air"),
        ("Winter temp", 5, "t_air"),
        ("Time in use per year", 4000, "hours"),
        ("WLF, W/mK", 0.04, "k_insulation"),
    ],
)
def test_unread_numbers_that_could_be_an_input_are_refused(tmp_path, heading, cell, name):
    with pytest.raises(InputError, match=rf"could be .*{name}") as refusal:
        inputs_of(tmp_path, heading, cell)
    assert repr(heading) in str(refusal.value)


def test_other_numbers_are_passed_over(tmp_path):
    heading = "Pressure, bar;Flow;Year built;Drawing no;Design temp, °C;Note: cover, mm;Schedule"
    assert inputs_of(tmp_path, heading, "10;5;1998;17;220;50;40")["thickness_1"] == 0


@pytest.mark.slow
def test_an_input_that_is_set_is_not_left_to_its_default(tmp_path):
    assert inputs_of(tmp_path, "Außen, °C", 5, inputs={"t_air": 12})["t_air_1"] == 12
