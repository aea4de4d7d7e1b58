import functools

import numpy as np
import pytest
from scipy.integrate import fixed_quad

from tests.support.workbooks import (
    assert_same_values,
    cells,
    close,
    edited,
    load,
    named,
    saved,
    unmerged,
)
from xlthermo import assignments, data
from xlthermo.errors import InputError, OutOfRangeError
from xlthermo.layout.overrides import DEFINED_AS
from xlthermo.physics import conduction_variable_k as walls
from xlthermo.physics.transient import plate_eigenvalue
from xlthermo.physics.transient_bodies import transient_heat, transient_t

pytestmark = pytest.mark.slow

NUMBERS = range(1, 16)
every_variant = pytest.mark.parametrize("variant", [f"{n}.{r}" for n in NUMBERS for r in "12345"])


@functools.cache
def made(variant):
    """No label depends on the row, so the rows take turns with the languages."""
    return assignments.make("conduction", variant, lang=("ru", "en", "uk")[int(variant[-1]) % 3])


def numbered(values, name):
    return [values[f"{name}_{i}"] for i in range(1, 7) if f"{name}_{i}" in values]


def test_the_example_is_the_first_variant():
    results = assignments.make("conduction").results
    assert results == made("1.1").results
    expected = {"t_interface_1": 533.32, "t_centre_3": 178.66, "t_surface_3": 165.04}
    assert {name: results[name] for name in expected} == pytest.approx(expected, abs=0.005)
    assert results["q_total"] == pytest.approx(5520.0, abs=0.05)


def layers_of(given):
    """Each layer's thickness, λ₀ and b."""
    for i, k in enumerate(numbered(given, "k"), 1):
        thickness = given.get(f"thickness_{i}") or (given[f"d_{i + 1}"] - given[f"d_{i}"]) / 2
        yield thickness, k, given.get(f"b_{i}", 0)


def assert_each_layer_carries_the_flow(given, found, layers, suffix=""):
    between = [found[f"t_interface_{i}{suffix}"] for i in range(1, len(layers))]
    faces, d = [given["t_inner"], *between, given["t_outer"]], given.get("d_1")
    q = found[("q_linear" if d else "q_flux") + suffix]
    for (thickness, k, b), inner, outer in zip(layers, faces, faces[1:], strict=False):
        shape = 2 * np.pi / np.log(1 + 2 * thickness / d) if d else 1 / thickness
        assert shape * k * (1 + b * (inner + outer) / 2) * (inner - outer) == pytest.approx(q)
        d = d and d + 2 * thickness
    if extent := given.get("area") or given.get("height"):
        assert found["q_total" + suffix] == pytest.approx(q * extent)


@every_variant
def test_the_steady_problem_balances(variant):
    given, found, number = made(variant).inputs, made(variant).results, int(float(variant))
    if number in (2, 3):
        known = given | found
        assert 2 * known["q_flux"] == pytest.approx(known["q_volume"] * known["thickness_1"])
        mean_slope = (known["t_axis"] - known["t_surface"]) / (known["thickness_1"] / 2)
        assert known["k_1"] * mean_slope == pytest.approx(known["q_flux"] / 2)
        return
    layers = list(layers_of(given))
    assert_each_layer_carries_the_flow(given, found, layers)
    if left_out := {5: 2, 13: 3, 14: 2, 15: 2}.get(number):
        del layers[left_out - 1]
        assert_each_layer_carries_the_flow(given, found, layers, "_without")
        flow = "q_flux" if number == 13 else "q_total"
        assert found["saving"] == pytest.approx(100 - 100 * found[flow] / found[flow + "_without"])
    if fuel := found.get("coal_saved") or found.get("gas_saved"):
        kilojoules = 3.6 * given["working_time"] * (found["q_total_without"] - found["q_total"])
        assert fuel * given["heating_value"] * given["efficiency"] == pytest.approx(kilojoules)


def body_of(given):
    """The arguments of `transient_t` between the time and the position."""
    if "diameter" in given:
        sizes = [given[name] for name in ("diameter", "length") if name in given]
        body = "billet" if "length" in given else "cylinder"
    else:
        sizes = [given[f"size_{axis}"] for axis in "xyz" if f"size_{axis}" in given]
        if not sizes and "side" in given:
            sizes = [given["side"]] * 2
        sizes = sizes or [given.get("thickness") or 2 * given["half_thickness"]]
        body = ["plate", "bar", "brick"][len(sizes) - 1]
    names = ("k", "diffusivity", "alpha")
    return given["t_initial"], given["t_fluid"], body, sizes, *(given[name] for name in names)


POINTS = {
    "centre": (0, 0, 0),
    "surface": (1,),
    "side": (1, 0),
    "end": (0, 1),
    "edge": (1, 1),
    "face_x": (1, 0, 0),
    "face_y": (0, 1, 0),
    "face_z": (0, 0, 1),
}


def assert_the_transient_problem_holds(number, given, found):
    """Against the functions, which are themselves tested against a numerical solution."""
    body = body_of(given)
    sizes, unit = body[3], 3600 if number in (3, 10, 14) else 60
    times = unit * np.array(numbered(given | found, "time") or numbered(found, "time_to_target"))
    expected = [
        (numbered(found, f"t_{name}"), transient_t(times, *body, point[: len(sizes)]))
        for name, point in POINTS.items()
        if f"t_{name}_1" in found
    ]
    for j, time in enumerate(times if "x_1" in given else [], 1):
        profile = [transient_t(time, *body, [2 * x / sizes[0]]) for x in numbered(given, "x")]
        expected.append((numbered(found, f"t_moment_{j}_point"), profile))
    if "t_target_1" in given:
        expected.append((numbered(given, "t_target"), transient_t(times, *body)))
    if "time_end" in found:
        goal = given["t_fluid"] * given.get("share", 1) + given.get("margin", 0)
        expected.append((goal, transient_t(60 * found["time_end"], *body)))
    if "heat_1" in found:

        def flux(time):
            return given["alpha"] * abs(transient_t(time, *body, [1]) - given["t_fluid"])

        gained = given["area_faces"] * fixed_quad(flux, times[0], times[-1], n=30)[0] / 1e6
        heats = numbered(found, "heat")
        expected += [
            (numbered(found, "q_surface"), flux(times)),
            (heats[-1] - heats[0], gained),
            (heats, abs(transient_heat(times, *body)) * given["area_faces"] / 2000),
        ]
    assert expected
    for actual, wanted in expected:
        assert actual == pytest.approx(wanted, rel=1e-7, abs=1e-5)


@every_variant
def test_the_transient_problem_holds(variant):
    workbook, number = made(variant), int(float(variant))
    assert_the_transient_problem_holds(number, workbook.inputs, workbook.results)
    assert all("ρ·c" in warning and number in (8, 14) for warning in workbook.warnings)


@every_variant
def test_it_can_be_written(variant):
    assert b"xl/charts/chart2.xml" in made(variant).to_bytes()


@pytest.mark.parametrize("number", [2, 5, 8, 9, 15])
def test_the_addin_form_of_each_kind(number):
    workbook = assignments.make("conduction", f"{number}.1", addin=True)
    assert workbook.results == close(made(f"{number}.1").results, rel=1e-7, abs=1e-5)
    formulas = " ".join(map(str, cells(load(workbook.to_bytes())).values()))
    assert "_THETA(" in formulas
    assert "SUMPRODUCT" not in formulas


def test_the_tables_make_physical_sense():
    for number in NUMBERS:
        table = data.load(f"conduction/transient_{number:02}")
        capacity = table["k"] / table["diffusivity"]  # solids lie between foams and water
        assert np.all((capacity > 0.4e6) & (capacity < 7e6)), number


@pytest.mark.parametrize(
    ("number", "printed"),
    [
        (2, [0.311, 1.32, 0.75, 1.43, 1.1]),
        (10, [1.06, 0.54, 0.81, 1.355, 0.72]),
        (12, [0.141, 0.2, 0.14, 0.23, 0.09]),
        (14, [1.425, 0.7, 1.41, 1.57, 0.55]),
    ],
)
def test_the_tables_give_the_first_roots_that_the_course_prints_in_them(number, printed):
    for row, mu in enumerate(printed, 1):
        given = made(f"{number}.{row}").inputs
        biot = given["alpha"] * body_of(given)[3][0] / 2 / given["k"]
        assert plate_eigenvalue(biot) == pytest.approx(mu, abs=0.03)  # read off a coarse table


def test_the_one_term_answer_stands_where_the_course_allows_it():
    values = load(made("1.4").to_bytes(), values=True)
    assert named(values, "t_centre_one_term_3").value == "–"  # Fo = 0.22
    mu, fourier = 1.3265, 1.76e-6 * 7200 / 0.17**2  # Bi = 5.31
    first_term = 4 * np.sin(mu) / (2 * mu + np.sin(2 * mu)) * np.exp(-(mu**2) * fourier)
    assert named(values, "t_centre_one_term_4").value == pytest.approx(117 * first_term, rel=1e-3)
    lumped = 23.3 / 6.12e-6 * 0.025 / 25 * np.log(200 / 150) / 60
    thin = load(made("15.1").to_bytes(), values=True)
    assert named(thin, "time_to_target_one_term_1").value == pytest.approx(lumped)


#: Edits that move the roots far: Bi from 3e-6 to 1e6, and targets near both ends.
EDITS = {
    1: {"alpha": 0.001},
    4: {"alpha": 1e9, "k_2": 3},
    5: {"k": 0.2, "thickness_2": 0.4},
    7: {"k": 0.5, "margin": 150},
    9: {"alpha": 9000, "share": 0.999},
    13: {"b_2": -0.004, "k_3": 0.01, "alpha": 2000},
    14: {"alpha": 3},
    15: {"alpha": 1e5, "t_target_1": 279.9, "t_target_5": 0.001},
}


def test_libreoffice_arrives_at_the_stored_values_and_follows_edits(libreoffice):
    contents = [made(f"{number}.2").to_bytes() for number in NUMBERS]
    changed = [
        edited(contents[number - 1], **{DEFINED_AS.get(key, key): x for key, x in edits.items()})
        for number, edits in EDITS.items()
    ]
    spoiled = [
        edited(contents[0], time_2=0.01),
        edited(contents[14], t_target_2=-5),
        edited(contents[1], x_4=0.2),
    ]
    recomputed = iter(libreoffice.recalculate(*contents, *changed, *spoiled))
    for content in contents:
        assert_same_values(next(recomputed), load(content, values=True), rel=1e-8)
    for number, edits in EDITS.items():
        values, workbook = next(recomputed), made(f"{number}.2")
        given = workbook.inputs | edits
        found = {name: named(values, name).value for name in workbook.results}
        assert named(values, "status").value[0] in "✓!", number
        assert_each_layer_carries_the_flow(given, found, list(layers_of(given)))
        assert_the_transient_problem_holds(number, given, found)
    assert [named(values, "status").value[0] for values in recomputed] == ["✗"] * len(spoiled)


def test_the_chart_of_a_variable_conductivity_is_its_profile():
    given = made("13.1").inputs
    rows = load(made("13.1").to_bytes(), values=True).worksheets[1].iter_rows(7, 21, 2, 3, True)
    x, t = np.array(list(rows)).T
    wall = (given["t_inner"], given["t_outer"], *zip(*layers_of(given), strict=True))
    assert x[-1] == pytest.approx(80)
    assert t == pytest.approx(walls.plane_wall_t_variable_k(x / 1000, *wall))


def test_an_early_moment_gets_the_terms_that_it_needs():
    workbook = assignments.make("conduction", "5.2", inputs={"time_2": "0.1 s"})
    assert not workbook.warnings
    assert_the_transient_problem_holds(5, workbook.inputs, workbook.results)


def test_the_template_reaches_every_assignment_and_nothing_else(libreoffice):
    first = assignments.template("conduction")
    assert not first.warnings  # those of assignments 8 and 14 are not 1.1's
    template = load(unmerged(first.to_bytes()))
    named(template, "variant").value = "14-5"
    contents = [saved(template)]
    for sheet in template.worksheets[1:]:  # the picker needs only the first
        template.remove(sheet)
    for name in [name for name in template.defined_names if name.startswith("task")]:
        del template.defined_names[name]
    picks = {"7,3": [7, 3], 10.1: [10, 1], " 3.2 ": [3, 2], "Example": [1, 1]}
    refused = [46088, "7.6", "16.1", "7", "7.3.1", "7.*", None]  # the first is 7 March as a date
    for typed in (*picks, *refused):
        named(template, "variant").value = typed
        contents.append(saved(template))
    values, *pickers = libreoffice.recalculate(*contents)

    assert named(values, "status").value[0] == "!"
    expected = made("14.5").inputs | made("14.5").results
    found = {name: named(values, DEFINED_AS.get(name, name)).value for name in expected}
    assert found == close(expected, abs=1e-7)
    for number in NUMBERS:
        results = made(f"{number}.5").results
        shown = {name: named(values, f"task{number}_{name}").value for name in results}
        assert shown == close(results, abs=1e-7)
    read = [[named(book, f"picked_{x}").value for x in ("assignment", "row")] for book in pickers]
    assert read[: len(picks)] == list(picks.values())
    marks = "".join(named(book, "variant_check").value for book in pickers)
    assert marks == "✓" * len(picks) + "✗" * len(refused)


@pytest.mark.parametrize("typed", ["7,3", "7-3", " 07 . 3 ", 7.3])
def test_a_variant_may_be_spelled_in_several_ways(typed):
    assert assignments.make("conduction", typed).variant == "7.3"


@pytest.mark.parametrize(
    ("variant", "inputs", "error", "words"),
    [
        ("210457", {}, InputError, "no rule that turns a record-book number"),
        ("16.1", {}, InputError, "from 1.1 to 15.5"),
        ("7.6", {}, InputError, "rows 1 to 5"),
        ("1.1", {"d_2": 0.9}, OutOfRangeError, "d_2 = 0.9 m must be above d_1 = 1 m"),
        ("1.1", {"diffusivity": 12.5}, OutOfRangeError, "their 12.5 is 12.5e-6"),
        ("1.1", {"time_2": 1e-6}, OutOfRangeError, "time_2 gives Fo"),
        ("2.5", {"x_2": "20 mm"}, OutOfRangeError, "x_2 = 0.02 m is outside the plate"),
        ("5.1", {"t_outer": 30}, OutOfRangeError, "nothing to save"),
        ("8.1", {"b_1": -0.01}, OutOfRangeError, "must stay above 0"),
        ("9.1", {"share": 1}, OutOfRangeError, "never reached"),
        ("15.1", {"t_target_1": 199.999}, OutOfRangeError, "at least 0.02 K from t_initial"),
        ("15.1", {"t_target_5": 0}, OutOfRangeError, "t_target_5 = 0 °C is never reached"),
    ],
)
def test_refusals(variant, inputs, error, words):
    with pytest.raises(error, match=words):
        assignments.make("conduction", variant, inputs=inputs)


def test_a_lecturers_own_row(tmp_path):
    table = tmp_path / "own.csv"
    table.write_text("variant;thickness_2, mm;alpha\n7,3;80;150\n", encoding="utf-8")
    inputs = assignments.make("conduction", "7.3", table=table).inputs
    assert inputs == made("7.3").inputs | {"thickness_2": 0.08, "alpha": 150}
