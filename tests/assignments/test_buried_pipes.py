import pytest

from tests.physics.test_buried_pipes import (
    EXAMPLE,
    assert_meets_the_norms_with_the_least_insulation,
    losses,
)
from tests.support.workbooks import cells, edited, load, named
from xlthermo.assignments import make, template
from xlthermo.errors import InputError

pytestmark = pytest.mark.slow

# The course's table 7, without its column y = 1.5, which forgets the return pipe.
DEPTHS = [0, 0.25, 0.3, 0.5, 0.75, 1, 1.25, 1.75, 2]
PRINTED_FIELD = {
    -1.25: [5.00, 6.75, 7.10, 8.46, 10.07, 11.51, 12.70, 14.07, 14.25],
    -1.0: [5.00, 7.06, 7.47, 9.09, 11.03, 12.79, 14.24, 15.69, 15.70],
    -0.75: [5.00, 7.40, 7.88, 9.80, 12.16, 14.39, 16.26, 17.79, 17.46],
    -0.5: [5.00, 7.74, 8.30, 10.53, 13.40, 16.30, 18.98, 20.58, 19.51],
    -0.25: [5.00, 8.04, 8.66, 11.19, 14.56, 18.34, 22.66, 24.30, 21.65],
    0.0: [5.00, 8.23, 8.89, 11.61, 15.34, 19.75, 25.89, 27.56, 23.13],
    0.25: [5.00, 8.28, 8.95, 11.72, 15.49, 19.85, 24.94, 26.62, 23.24],
    0.5: [5.00, 8.18, 8.83, 11.49, 15.07, 19.08, 23.65, 25.32, 22.44],
    0.75: [5.00, 7.96, 8.56, 11.00, 14.21, 17.70, 21.76, 23.39, 20.99],
    1.0: [5.00, 7.66, 8.19, 10.35, 13.09, 15.87, 18.54, 20.12, 19.05],
    1.25: [5.00, 7.32, 7.79, 9.64, 11.92, 14.08, 15.93, 17.44, 17.11],
    1.5: [5.00, 7.00, 7.39, 8.96, 10.84, 12.56, 13.98, 15.41, 15.43],
    1.75: [5.00, 6.70, 7.04, 8.36, 9.92, 11.32, 12.49, 13.83, 14.02],
    2.0: [5.00, 6.44, 6.73, 7.84, 9.16, 10.33, 11.32, 12.58, 12.85],
}
# Tables 5, 6 and 2, by the first digit of each pair.
GEOMETRY = {
    0: (0.219, 1.3, 0.6, 89, 48), 2: (0.273, 1.5, 0.65, 96, 51), 4: (0.325, 1.6, 0.7, 105, 56),
    6: (0.377, 1.65, 0.75, 113, 60), 8: (0.426, 1.7, 0.8, 121, 63),
}  # fmt: skip
GROUND = {0: (6.7, 1.74), 2: (5.4, 2.34), 4: (2.3, 2.03), 6: (0.7, 2.34), 8: (4.7, 1.74)}


@pytest.fixture(scope="module")
def example():
    return make("buried-pipes").to_bytes()


def test_the_printed_example():
    workbook = make("buried-pipes")
    assert {name: workbook.inputs[name] for name in EXAMPLE} == EXAMPLE
    assert workbook.results == pytest.approx(
        {
            "thickness_supply": 0.04076, "thickness_return": 0.02969, "q_supply": 73,
            "q_return": 39, "q_bare_supply": 297.0, "q_bare_return": 10.94, "q_saved": 195.9,
        },
        rel=2e-4,
    )  # fmt: skip


def test_the_printed_field(example):
    rows = list(
        load(example, values=True)["Soil temperature"].iter_rows(min_col=2, values_only=True)
    )
    top = next(i for i, row in enumerate(rows) if row[0] == "x \\ y")
    field = {row[0]: dict(zip(rows[top], row, strict=True)) for row in rows[top + 1 : top + 15]}
    for x, printed in PRINTED_FIELD.items():
        assert [field[x][y] for y in DEPTHS] == pytest.approx(printed, abs=0.0051)
    assert field[-1.25][1.5] == pytest.approx(13.56, abs=0.005)
    assert [x for x in field if not field[x][1.5]] == [0, 0.5, 0.75]


@pytest.mark.parametrize("soil", GROUND)
@pytest.mark.parametrize("geometry", GEOMETRY)
def test_all_25_cases(soil, geometry):
    workbook = make("buried-pipes", f"1234{soil}{geometry}")
    d, depth, spacing, *norms = GEOMETRY[geometry]
    t_ground, k_soil = GROUND[soil]
    values = (d, d, depth, spacing, 90, 60, t_ground, 0.03, k_soil, *norms)
    case = dict(zip(EXAMPLE, values, strict=True))
    assert {name: workbook.inputs[name] for name in case} == pytest.approx(case)
    thicknesses = workbook.results["thickness_supply"], workbook.results["thickness_return"]
    assert_meets_the_norms_with_the_least_insulation(case, thicknesses)
    saved = sum(losses(case, (0, 0))) - sum(losses(case, thicknesses))
    assert workbook.results["q_saved"] == pytest.approx(saved)
    assert make("buried-pipes", f"{soil + 1}{geometry + 1}").results == workbook.results


def test_a_bare_return_pipe_is_said_in_words():
    workbook = make("buried-pipes", "08", inputs={"k_soil": 0.87})
    values = load(workbook.to_bytes(), values=True)
    assert workbook.results["thickness_return"] == 0
    assert workbook.results["q_supply"] == pytest.approx(121)
    assert any("Return pipe: it needs no insulation" in str(x) for x in cells(values).values())
    assert named(values, "status").value.startswith("✓")


def test_a_shallow_pipe_sees_the_air():
    workbook = make("buried-pipes", inputs={"depth": 0.6, "t_air": -10})
    thicknesses = workbook.results["thickness_supply"], workbook.results["thickness_return"]
    case = {**EXAMPLE, "depth": 0.6, "t_ground": -10}
    assert_meets_the_norms_with_the_least_insulation(case, thicknesses)


@pytest.mark.parametrize(
    ("inputs", "k"),
    [
        ({"t_supply": 140}, 0.047 * 1.1),
        ({"t_supply": 180}, 0.05 * 1.1),
        ({"insulation": "Армопінобетон", "moisture_factor": 1.15}, 0.05 * 1.15),
        ({"t_supply": 180, "k_insulation": "0,04"}, 0.04),
    ],
)
def test_the_insulation_follows_the_temperature_and_the_soil(inputs, k):
    assert make("buried-pipes", "22", inputs=inputs).inputs["k_insulation"] == pytest.approx(k)


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"t_supply": 140, "insulation": "polyurethane"}, "too hot .* 130 °C"),
        ({"k_soil": 1, "soil": "dry_sand"}, "not both"),
        ({"d_supply": 0.02}, "norm table has no other pipes"),
    ],
)
def test_refusals(inputs, cause):
    with pytest.raises(InputError, match=cause):
        make("buried-pipes", "22", inputs=inputs)


def test_the_solver_model_is_stored_as_solver_stores_it(example):
    workbook = load(example)
    names = workbook["Calculation"].defined_names
    place = {name: workbook.defined_names[name].attr_text for name in workbook.defined_names}
    assert all(name.hidden for name in names.values())
    assert names["solver_opt"].attr_text == place["objective"]
    assert (
        names["solver_adj"].attr_text == f"{place['thickness_supply']},{place['thickness_return']}"
    )
    assert [names[f"solver_{key}"].attr_text for key in ("typ", "rel1", "rhs1")] == ["2", "3", "0"]
    assert isinstance(named(workbook, "thickness_supply").value, float)


def test_with_the_addin_the_steps_call_its_functions():
    workbook = load(make("buried-pipes", "22", addin=True).to_bytes())
    assert named(workbook, "r_coupling").value == "=SHUBIN_R(depth_effective,spacing,k_soil)"
    assert named(workbook, "q_norm_return").value == '=PIPE_LOSS_NORM(d_return,"return")'
    assert not any("SOIL_T(" in str(value) for value in cells(workbook).values())


def test_libreoffice_follows_edits(libreoffice, example):
    deeper, overlapping = libreoffice.recalculate(
        edited(example, depth=2, k_soil=1.2), edited(example, spacing=0.2)
    )
    thicknesses = [named(deeper, f"thickness_{pipe}").value for pipe in ("supply", "return")]
    expected = losses({**EXAMPLE, "depth": 2, "k_soil": 1.2}, thicknesses)
    assert [named(deeper, q).value for q in ("q_supply", "q_return")] == pytest.approx(expected)
    assert named(deeper, "optimum_check").value == "✗"
    assert named(deeper, "status").value.startswith("✗")
    assert overlapping.active.cell(named(overlapping, "spacing").row, 13).value == "✗"


def test_the_template_follows_its_picker(libreoffice):
    content = template("buried-pipes", lang="uk").to_bytes()
    variants = [123467, "0008", 5]
    recomputed = libreoffice.recalculate(*(edited(content, variant=v) for v in variants))
    for variant, workbook in zip(variants, recomputed, strict=True):
        made = make("buried-pipes", variant, lang="uk")
        expected = {**made.inputs, "q_bare_supply": made.results["q_bare_supply"]}
        assert {name: named(workbook, name).value for name in expected} == pytest.approx(expected)
        assert named(workbook, "optimum_check").value == "✗"
