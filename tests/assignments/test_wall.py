import numpy as np
import pytest

from tests.support.workbooks import close, edited, load, named, saved, unmerged
from xlthermo import assignments
from xlthermo.engine import Engine
from xlthermo.errors import InputError
from xlthermo.layout.canvas import NOTED
from xlthermo.physics import thermal_stability
from xlthermo.physics.building_tables import city_month
from xlthermo.physics.condensation import wall_condensate, wall_condensation
from xlthermo.xlsx.editor import patched

pytestmark = pytest.mark.slow

INSIDE = 'material,"thickness, mm"\nmineral wool,100\nbrick,380\n'
OUTSIDE = 'material,"thickness, mm"\nbrick,380\nmineral wool,100\n'
# Moves the wool indoors, leaves a row empty, and adds a gap and a material of the user's own.
EDITS = {
    "city": "Кіровоград",
    "condition": "A",
    "humidity": 0.6,
    "r_required": 4,
    "material_1": "мінеральна вата 100",
    "thickness_1": 0.08,
    "material_3": "",
    "thickness_3": "",
    "material_5": "air gap",
    "thickness_5": 0.04,
    "material_6": "Hempcrete",
    "thickness_6": 0.1,
    "k_6": 0.09,
    "rho_6": 330,
    "permeability_6": 0.15,
}


@pytest.fixture
def make(tmp_path):
    def make(table, variant="example", **inputs):
        path = tmp_path / "layers.csv"
        path.write_text(table, encoding="utf-8")
        return assignments.make("wall", variant, table=path, inputs=inputs)

    return make


@pytest.fixture(scope="module")
def template():
    return assignments.template("wall").to_bytes()


def test_the_example_by_hand():
    workbook = assignments.make("wall")
    bare = 1 / 8.7 + 0.02 / 0.814 + 0.38 / 0.814 + 0.015 / 0.93 + 1 / 23
    r = bare + 0.1 / 0.052
    inertia = 0.02 / 0.814 * 9.75 + 0.38 / 0.814 * 10.15 + 0.1 / 0.052 * 0.61 + 0.015 / 0.93 * 11.05
    surface = 20 - 44 / (8.7 * r)
    expected = {
        "zone": 1,
        "r_total": r,
        "u_value": 1 / r,
        "r_margin": r - 2.2 * 1.1,
        "insulation_min": 0.052 * (2.42 - bare),
        "insulation_stock": 0.1,
        "inertia": inertia,
        "t_outside": -24,
        "t_surface": surface,
        "t_corner": surface - 0.18 * (1 - 0.23 * 2.5) * 44 * 2.5 / r,
        "r_air_total": 142 + 18 + 2 + 373,
        "r_air_required": 2 * (82.5 * (353 / 251 - 353 / 293) + 7.5 * 353 / 251),
        "condensate_peak": 0,
    }
    assert {name: workbook.results[name] for name in expected} == pytest.approx(expected)
    assert not workbook.warnings
    layers = [0.02 / 0.814, 0.38 / 0.814, 0.1 / 0.052, 0.015 / 0.93], [9.75, 10.15, 0.61, 11.05]
    summer = [workbook.results[name] for name in ("damping", "damping_exact", "lag_hours")]
    assert summer == pytest.approx(
        [
            thermal_stability.summer_damping(*layers, 8.7, 17.4),
            *thermal_stability.summer_damping_exact(*layers, 8.7, 17.4),
        ]
    )


def test_insulated_inside_condenses_where_outside_does_not(make):
    inside, outside = make(INSIDE), make(OUTSIDE)
    assert inside.results["r_total"] == pytest.approx(outside.results["r_total"])
    assert (outside.results["condensate_peak"], outside.results["wet_from"]) == (0, "–")
    assert inside.results["condensate_peak"] > 5
    assert inside.results["wet_from"] == pytest.approx(0.1)
    assert any("condenses within the wall, 100 mm" in line for line in inside.warnings)


@pytest.mark.parametrize(
    ("layers", "humidity", "dries"),
    [
        ([(0.4, 0.2, 0.17)], 0.8, True),
        ([(0.02, 0.8, 0.1), (0.3, 0.2, 0.17), (0.02, 0.9, 0.02)], 0.6, True),
        ([(0.05, 0.05, 0.5), (0.01, 0.2, 0.02), (0.1, 0.05, 0.5), (0.1, 2, 0.03)], 0.7, False),
    ],
    ids=["inside one layer", "behind a render", "two planes"],
)
def test_the_sheets_balance_against_the_finer_function(make, layers, humidity, dries):
    rows = "".join(f"own,{d},{k},{mu},500\n" for d, k, mu in layers)
    workbook = make(f"material,thickness,k,permeability,density\n{rows}", "Sumy", humidity=humidity)
    months, found = np.arange(1, 13), workbook.results
    outdoors = city_month("Sumy", months), [workbook.inputs[f"humidity_month_{m}"] for m in months]
    wall = list(zip(*layers, strict=True))
    held = wall_condensate(months, 20, humidity, *outdoors, *wall)
    assert found["condensate_peak"] == pytest.approx(held.max(), rel=0.01)
    assert (found["condensate_left"] == 0) == (held.min() == 0) == dries
    rate, start, end = wall_condensation(20, humidity, -7.9, 0.85, *wall)
    assert found["condensation_rate"] == pytest.approx(rate, rel=0.01)
    assert (found["wet_from"], found["wet_to"]) == pytest.approx((start, end), abs=0.01)


def test_a_bare_wall_gets_a_new_layer_and_warnings(make):
    workbook = make("матеріал;товщина, см\nцегла;25\n", "Харків")
    bare = 1 / 8.7 + 0.25 / 0.814 + 1 / 23
    assert workbook.results["insulation_min"] == pytest.approx(0.052 * (2.42 - bare))
    assert workbook.results["insulation_stock"] == 0.12
    words = " ".join(workbook.warnings)
    for fault in ("below the required", "a new layer", "on the inner surface", "in the corner"):
        assert fault in words


def test_a_better_insulation_does_not_pass_the_wall_as_it_stands():
    workbook = assignments.make("wall", inputs={"r_required": 3, "k_insulation": 0.03})
    assert workbook.results["insulation_min"] == pytest.approx(0.03 * (3 - 0.666), abs=1e-5)
    assert "is needed (λ = 0.03 in place of mineral wool slab)" in workbook.warnings[1]


def test_many_layers(make):
    workbook = make("material,thickness\n" + "brick,0.02\n" * 12)
    assert workbook.results["r_total"] == pytest.approx(1 / 8.7 + 0.24 / 0.814 + 1 / 23)
    with pytest.raises(InputError, match="31 layers; the limit is 30"):
        make("material,thickness\n" + "brick,0.02\n" * 31)


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"humidity": 55}, "humidity = 55 .* 55 % is 0.55"),
        ({"thickness_2": 0}, "thickness_2 = 0 m .* must be above 0"),
        ({"thickness_2": 380}, "380 mm as 0.38"),
        ({"material_2": "brik"}, "layer 2: unknown material 'brik'; did you mean 'brick'"),
        ({"material_2": "hemp", "k_2": 0.1}, "of your own needs rho, permeability"),
        ({"material_4": "Total"}, "unknown material 'Total'"),
        ({"material_5": "EPS"}, "layer 5: thickness_5 is blank"),
        ({"material_2": "air gap"}, "at most 0.3 m"),
        ({"insulation_layer": 6}, "empty row"),
        ({"permeability_3": 1}, "for a resistance factor μ, give 0.7/μ"),
        ({"material_1": "plaster"}, "did you mean 'cement-sand mortar' or 'lime-sand mortar'"),
        ({"t_five_days": 22}, "is a minus missing"),
        ({"t_five_days": -35}, "must run from the coldest up"),
        ({"city": "Kyev"}, "unknown city 'Kyev'; did you mean"),
        ({"city": "Oslo", "t_day_98": -25}, "city of your own, set t_day_92"),
        ({"construction": "brick wal"}, "unknown construction"),
    ],
)
def test_refusals(inputs, cause):
    with pytest.raises(InputError, match=cause):
        assignments.make("wall", inputs=inputs)


def test_a_climate_of_ones_own():
    names = ("t_day_98", "t_day_92", "t_five_days", "dt_daily", "sun_max", "sun_mean")
    own = dict(zip(names, (-12, -10, -8, 12, 700, 180), strict=True))
    own |= {"wind_january": 6, "wind_july": 4} | {f"t_month_{m}": 5 for m in range(1, 13)}
    workbook = assignments.make("wall", inputs={"city": "Tórshavn", **own})
    assert workbook.results["heating_degree_days"] == pytest.approx(365 * 13)
    assert workbook.results["t_outside"] == -9
    assert Engine.open(workbook.to_bytes()).value("status")[0] in "✓!"


def test_an_edited_template_stays_live_and_is_a_table(libreoffice, tmp_path, template):
    content, path = edited(template, **EDITS), tmp_path / "edited.xlsx"
    path.write_bytes(content)
    expected = assignments.make("wall", inputs=EDITS).results
    assert expected["condensate_peak"] > 0
    assert assignments.make("wall", table=path).results == close(expected, rel=5e-3)
    (book,) = libreoffice.recalculate(content)
    assert {name: named(book, name).value for name in expected} == close(expected, rel=1e-7)
    assert named(book, "optimum_check").value == NOTED
    assert named(book, "status").value[0] in "✓!"  # no result uses Solver's cell


def test_bad_edits_are_marked(template):
    engine = Engine.open(template)
    for name, bad in [("material_2", "brik"), ("thickness_3", 0.0), ("humidity", 55.0)]:
        good = engine.value(name)
        engine.set(name, bad)
        assert engine.value("status").startswith("✗"), name
        engine.set(name, good)
        assert engine.value("status")[0] in "✓!", name
    engine.set("variant", "одеса")
    assert (engine.value("zone"), engine.value("t_month_7")) == (3, 22.2)
    engine.set("city", "Oslo")
    assert engine.value("status").startswith("✗")


def test_a_template_filled_to_its_last_row_is_a_table(tmp_path, template):
    engine = Engine.open(template)
    last = {engine.cell("material_8"): "solid brick", engine.cell("thickness_8"): 0.12}
    (tmp_path / "full.xlsx").write_bytes(patched(engine.book, last))
    found = assignments.make("wall", table=tmp_path / "full.xlsx").results["r_total"]
    assert found == pytest.approx(engine.value("r_total") + 0.12 / 0.814)


def test_an_inserted_row_is_marked(template):
    """A spreadsheet stretches each range across an inserted row, and leaves single cells be."""
    book = load(unmerged(template))
    check, last = named(book, "rows_check"), named(book, "material_8")
    check.value = check.value.replace(f"{last.row})", f"{last.row + 1})")
    assert Engine.open(saved(book)).value("status").startswith("✗")


def test_solve_finds_the_new_optimum(run, tmp_path, template):
    engine = Engine.open(template)
    (tmp_path / "edited.xlsx").write_bytes(patched(engine.book, {engine.cell("thickness_2"): 0.25}))
    assert run("recalc", "edited.xlsx", "-o", "wall.xlsx")[0] == 0
    status, _, errors = run("solve", "wall.xlsx", "-o", "solved.xlsx")
    assert status == 0, errors
    solved = Engine.open(tmp_path / "solved.xlsx")
    expected = 0.052 * (2.42 - (1 / 8.7 + 0.27 / 0.814 + 0.015 / 0.93 + 1 / 23))
    assert solved.value("insulation_solver") == pytest.approx(expected, abs=1e-7)
    assert solved.value("optimum_check") == "✓"


def test_a_column_of_numbers_that_is_not_read_is_named(tmp_path):
    table = tmp_path / "layers.csv"
    text = "No,material,thickness,price,maker\n1,brick,0.38,0.56,A\n2,mineral wool slab,0.1,,B\n"
    table.write_text(text, encoding="utf-8")
    unknown = [
        note for note in assignments.make("wall", table=table).warnings if "layers.csv" in note
    ]
    assert unknown == ["layers.csv: the column 'price' is unknown, and is not used"]
