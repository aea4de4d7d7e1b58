import pytest

from tests.support.workbooks import close, edited, named
from xlthermo import assignments
from xlthermo.assignments.framework.case import Request
from xlthermo.assignments.framework.making import declare
from xlthermo.errors import InputError
from xlthermo.physics import fins, rooms
from xlthermo.physics.wall_surveys import thermogram_r

pytestmark = pytest.mark.slow

NAME = "building-examples"
EDITS = {
    "k_block": 0.55,
    "block_thickness": 0.2,
    "floor_thickness_1": 0.03,
    "t_point_3_2": 15,
    "zone_flux_1": 20,
    "humidity": 0.5,
    "building_width": 30,
}


@pytest.fixture(scope="module")
def cells():
    return {name: cell.value for name, cell in declare(NAME, Request()).book.names.items()}


def test_the_block_is_the_courses(cells):
    """Every number that section 2.11.1 prints."""
    areas = [cells[f"strip_area_{i}"] for i in range(1, 6)]
    assert areas == pytest.approx([0.04806, 0.00979, 0.0089, 0.00445, 0.0088])
    strips = [round(cells[f"strip_r_{i}"], 2) for i in range(1, 6)]
    assert strips == [0.66, 0.27, 0.41, 0.52, 0.27]
    printed = {"r_walls": 0.18, "r_voids": 0.48, "r_slotted": 0.21, "face_area": 0.08}
    assert {name: round(cells[name], 2) for name in printed} == printed
    assert (round(cells["r_webs"], 3), round(cells["cuts_differ"])) == (0.096, 17)
    assert cells["void_area"] == pytest.approx(0.0539, abs=1e-4)
    names = ("r_along", "r_across", "r_block")
    assert [cells[f"{name}_rounded"] for name in names] == pytest.approx([0.47, 0.39, 0.42])
    assert [cells[name] for name in names] == pytest.approx([0.47, 0.39, 0.42], abs=0.01)


def test_the_floor_by_the_courses_three_equations(cells):
    r1, r2, r3 = 0.0015 / 0.33, 0.003 / 0.047, 0.001 / 0.17
    y3 = (2 * r3 * 4.56**2 + 16.77) / (0.5 + r3 * 16.77)
    y2 = (4 * r2 * 0.92**2 + y3) / (1 + r2 * y3)
    assert cells["y_floor"] == pytest.approx((4 * r1 * 7.52**2 + y2) / (1 + r1 * y2))
    thick = assignments.make(NAME, inputs={"floor_thickness_1": 0.03})
    assert thick.results["y_floor"] == pytest.approx(2 * 7.52)
    assert "it feels cold" in thick.warnings[0]


def test_the_survey_by_hand(cells):
    assert cells["r_measured"] == pytest.approx(10.2 * 30 / (8.4 * 11.5 + 1.2 * 15.8 + 0.6 * 25))
    loss = 8.7 * (8.4 * 1.3 + 1.2 * 1.8 + 0.6 * 2.9)
    assert cells["r_measured_surface"] == pytest.approx(10.2 * 30 / loss)
    rows = [[cells[f"t_point_{j}_{i}"] for j in range(1, 7)] for i in range(1, 5)]
    patches = [6 / (8.7 * sum(20 - t for t in row) / 30) for row in rows]
    assert cells["r_thermogram"] == pytest.approx(sum(patches) / 4)
    assert cells["r_thermogram_pooled"] == pytest.approx(thermogram_r(20, -10, rows))


def test_the_wet_wall_passes_what_its_surface_takes(cells):
    """Table K.1 has 4243 Pa at 30 °C and 3167 at 25; the course takes 2450 kJ/kg."""
    assert (cells["p_saturated"], cells["p_surface"]) == pytest.approx((4243, 3167), rel=1e-3)
    assert cells["q_condensation"] == pytest.approx(cells["condensate"] * 2450 / 3.6, rel=1e-3)
    taken = 8.7 * 5 + cells["q_condensation"]
    assert cells["q_wet_wall"] == pytest.approx(taken)
    assert 47 / (cells["r_wet"] - 1 / 8.7) == pytest.approx(taken)
    dry = assignments.make(NAME, inputs={"humidity": 0.5}).results
    assert (dry["condensate"], dry["r_wet"]) == pytest.approx((0, 52 / (8.7 * 5)))


def test_the_building_by_its_parts(cells):
    walls = 82 * 20000 / 330
    watts = 40 * (0.75 * walls / 0.86 + 0.25 * walls * 3.5 + 330 * 1.2)
    assert cells["q_building"] == pytest.approx(watts)
    assert rooms.heat_characteristic(watts, 20000, 18, -22) == pytest.approx(
        cells["characteristic"]
    )
    reference = ((1.2 + 1.5 * 0.25) * walls + 1.2 * 330) / 20000  # the course's form
    assert cells["q_estimated"] == pytest.approx(reference * (0.54 + 22 / 40) * 20000 * 40)


def test_a_fin_of_the_useful_height_gives_96_per_cent_of_an_endless_ones_heat():
    fin = 0.003, 47, 9
    height = fins.fin_useful_height(*fin)
    endless = (2 * 9 * 47 * 0.003) ** 0.5
    heat = 2 * 9 * height * fins.fin_efficiency(height, *fin)
    assert heat / endless == pytest.approx(0.964, abs=5e-4)


def test_edits_are_followed_and_bad_ones_marked(libreoffice):
    content = assignments.make(NAME).to_bytes()
    good, bad = libreoffice.recalculate(edited(content, **EDITS), edited(content, t_point_1_1=40))
    expected = assignments.make(NAME, inputs=EDITS).results
    assert {name: named(good, name).value for name in expected} == close(expected)
    assert [named(book, "status").value[0] for book in (good, bad)] == ["!", "✗"]


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"strip_solid_1": 0.2}, "strip_solid_1 = 0.2 m must be below block_thickness"),
        ({"strip_solid_2": 0.1}, "equal to it in one without"),
        ({"r_void": 1}, "more than 25 %"),
        ({"floor_thickness_4": 0.01}, "make its lowest layer thicker"),
        ({"zone_t_inner_1": 21}, "must lie between"),
        ({"t_point_2_1": 20.5}, "t_point_2_1 = 20.5 °C must lie between"),
        ({"t_wet_surface": 31}, "t_wet_surface = 31 °C must lie between"),
        ({"glazing": 25}, "glazing = 25"),
        ({"characteristic_gains": 1}, "needs no heating"),
    ],
)
def test_refusals(inputs, cause):
    with pytest.raises(InputError, match=cause):
        assignments.make(NAME, inputs=inputs)
