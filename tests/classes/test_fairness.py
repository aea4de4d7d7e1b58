"""The course's own methods pass, answers count where they are invited, and copies are seen."""

from pathlib import Path

import numpy as np
import pytest

from tests.classes.students import labs, written_down
from tests.support.workbooks import edited, load, named, saved
from xlthermo import assignments
from xlthermo.assignments.framework.case import Request
from xlthermo.assignments.framework.making import declare
from xlthermo.classes import batch, check
from xlthermo.classes._course_solution import CourseSolution as Solution
from xlthermo.classes._rules import facts, is_among
from xlthermo.classes._varying import Varied

pytestmark = pytest.mark.slow

FORMAT_1 = Path(__file__).parents[1] / "formats" / "1" / "handouts"


def solution_of(name, variant="example", tolerance=None):
    return Solution(name, declare(name, Request(variant)).book, tolerance)


def grid_search(given):
    return written_down(next(labs.gas_turbine(given, "")))


def test_a_step_of_the_courses_search_is_allowed_and_no_more():
    solution = solution_of("gas-turbine", "27")
    answers = grid_search({name: cell.value for name, cell in solution.inputs.items()})
    assert solution.wrong(answers) == []
    assert solution.wrong(answers | {"power": 1.2 * answers["power"]}) == ["power"]
    far = answers | {"p_best_work": answers["p_best_work"] + 0.2}
    assert solution.wrong(far) == ["p_best_work"]


def test_a_flat_optimum_is_judged_by_its_objective_unless_a_tolerance_is_given():
    """The power peaks at 7.565 MPa; 8.2 loses 0.05 % of it, and 9.5 over 0.3 %."""
    solution, strict = solution_of("steam-cycle"), solution_of("steam-cycle", tolerance=0.01)
    assert solution.wrong({"p_best_power": 8.2, "x_exhaust_power": 0.766}) == []
    assert solution.wrong({"p_best_power": 9.5}) == strict.wrong({"p_best_power": 8.2}) != []


def test_any_design_passes_if_it_is_feasible():
    """The best has 51 tubes at 1.0678 m/s. The shell must be as wide as 0.1452·√(n/51)."""
    solution = solution_of("exchanger-cost")

    def wrong(tubes, d_shell):
        design = {"tubes": tubes, "velocity": 1.0678 * 51 / tubes, "d_shell": d_shell}
        return solution.wrong(design | {"d_tube": solution.asked["d_tube"].value})

    assert wrong(50.0, 0.144) == wrong(52.0, 0.1466) == wrong(40.0, 0.131) == []
    assert "tubes" in wrong(55.0, 0.148)


def test_theta_from_a_nomogram_is_good_to_a_hundredth():
    """Assignment 1.1 cools from 250 to 20 °C, and its centre is at 178.66 °C after an hour."""
    solution = solution_of("conduction", "1.1")
    assert solution.tolerance("t_centre_6") == pytest.approx(2.3)
    assert "nomogram" in solution.reason("t_centre_6")
    assert solution.wrong({"t_centre_3": 20 + 230 * 0.68, "t_centre_4": 130.0}) == ["t_centre_4"]


@pytest.mark.parametrize("name", assignments.names())
def test_the_rules_name_cells_that_exist(name):
    kinds = {"conduction": ("1.1", "7.1", "8.1", "12.1"), "exchanger-types": ("example", "5")}
    variants = kinds.get(name, ("example",))
    cells = [key for variant in variants for key in declare(name, Request(variant)).book.names]
    rules = facts("marking", name)
    patterns = [
        key
        for kind in ("share", "within", "carried", "helpers", "added")
        for key in rules.get(kind, ())
    ]
    patterns += [step for rule in rules.get("read", ()) for step in rule["steps"]]
    assert [x for x in patterns if not any(is_among(cell, [x]) for cell in cells)] == []


@pytest.mark.parametrize("name", ["air-handling", "boiler", "pipe-insulation"])
def test_varied_inputs_in_us_units_fail_a_classmates_answers(name):
    varied = Varied(name, Request(units="us"), "7")
    own, other = (Solution(name, varied.case(file).book) for file in "AB")
    borrowed = {key: cell.value for key, cell in other.asked.items()}
    assert len(own.wrong(borrowed)) > len(borrowed) / 2


def marked(name, folder, **files):
    for stem, content in files.items():
        (folder / f"{stem}.xlsx").write_bytes(content)
    return list(check(name, [folder / f"{stem}.xlsx" for stem in files]))


def test_a_handout_of_format_1_answered_in_its_results_block(tmp_path):
    workbook = load((FORMAT_1 / "gas-turbine.xlsx").read_bytes())
    sheet = workbook.worksheets[0]
    given = ("t_inlet", "t_turbine", "p_inlet", "eta_compressor", "eta_turbine", "regeneration")
    answers = grid_search({name: named(workbook, name).value for name in (*given, "mass_flow")})
    (top,) = (cell.row for cell in sheet["A"] if cell.value == "Results")
    for row, value in enumerate(answers.values(), top + 1):
        sheet.cell(row, 11).value = value
    (mark,) = marked("gas-turbine", tmp_path, work=saved(workbook))
    assert (mark.correct, mark.results, mark.typed) == (True, 11, tuple(answers))


def test_moments_that_the_handout_does_not_state_are_not_marked(tmp_path):
    """7.1: 520 K over 0.12/0.84 + 0.05/0.23 + 0.5/0.77 m²·K/W; a thin plate cools to θ = 1/200."""
    q = 520 / (0.12 / 0.84 + 0.05 / 0.23 + 0.5 / 0.77)
    work = edited(
        (FORMAT_1 / "conduction.xlsx").read_bytes(),
        q_flux=q,
        q_total=15 * q,
        t_interface_1=570 - q * 0.12 / 0.84,
        t_interface_2=50 + q * 0.5 / 0.77,
        time_end=np.log(200) * 204 / 9.13e-5 * 0.025 / 40 / 60,
        time_2=30,
    )
    (mark,) = marked("conduction", tmp_path, work=work)
    assert (mark.correct, mark.results) == (True, 5)


@pytest.fixture(scope="module")
def handouts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("handouts")
    (folder / "roster.csv").write_text("name,variant\nA,13\nB,86\n", encoding="utf-8")
    files = batch("gas-turbine", folder / "roster.csv", folder, blank=True, jobs=1).files
    return [file.read_bytes() for file in files]


def answers_of(variant, end=""):
    answers = grid_search(assignments.make("gas-turbine", variant).inputs)
    return {name + end: value for name, value in answers.items()}


def test_the_results_block_is_the_last_word(handouts, tmp_path):
    right = answers_of(13, "_answer")
    hedged = answers_of(13) | {"power_answer": 1}
    first, second = marked(
        "gas-turbine", tmp_path, a=edited(handouts[0], **right), b=edited(handouts[0], **hedged)
    )
    assert first.correct
    assert [(mistake.name, mistake.found) for mistake in second.wrong] == [("power", 1)]


def test_the_first_wrong_step_is_one_that_the_student_wrote(handouts, tmp_path):
    work = answers_of(13) | {"t_turbine_kelvin": "=t_turbine", "power": 1}
    skipped, slipped = marked(
        "gas-turbine",
        tmp_path,
        a=edited(handouts[0], **answers_of(13) | {"power": 1}),
        b=edited(handouts[0], **work),
    )
    assert (skipped.first_wrong.name, slipped.first_wrong.name) == ("power", "t_turbine_kelvin")


def test_a_formula_that_depends_on_no_input_is_a_typed_number(handouts, tmp_path):
    right = answers_of(13)
    work = right | {
        "p_best_efficiency": "=ratio_best_efficiency*p_inlet",
        "efficiency_best": f"={right['efficiency_best']}",
        "work": right["power"] / 2,
        "power": "=2*work",
        "power_best": f"=0*mass_flow+{right['power_best']}",
        "ratio_best_work": f"={right['ratio_best_work']}",
        "work_best": f"={right['power_best']}/mass_flow",
    }
    (mark,) = marked("gas-turbine", tmp_path, work=edited(handouts[0], **work))
    assert mark.correct
    live = {"ratio_best_efficiency", "p_best_efficiency", "work_best"}
    assert set(mark.typed) == right.keys() - live


def test_borrowed_answers_are_pointed_out(handouts, tmp_path):
    own, borrowed, other, renamed = marked(
        "gas-turbine",
        tmp_path,
        own=edited(handouts[0], **answers_of(13)),
        borrowed=edited(handouts[1], **answers_of(13)),
        other=edited(handouts[1], **answers_of(57)),
        renamed=edited(handouts[0], student="C", power=5),
    )
    assert (own.other_variant, own.made_for) == ("", "")
    assert (borrowed.other_variant, borrowed.classmates) == ("13", ("own.xlsx",))
    assert (other.other_variant, other.classmates) == ("57", ())
    assert (renamed.student, renamed.made_for) == ("C", "A 13.xlsx")


def test_an_answer_counts_in_the_column_for_the_one_term_form(tmp_path):
    """After an hour the plate of 1.1 is at 178.66 °C in its centre and 165.04 on its surface."""
    (roster := tmp_path / "roster.csv").write_text("name,variant\nA,1.1\n", encoding="utf-8")
    (handout,) = batch("conduction", roster, tmp_path, blank=True, jobs=1).files
    work = edited(handout.read_bytes(), t_centre_one_term_3=178.7, t_surface_one_term_3=150)
    (mark,) = marked("conduction", tmp_path, work=work)
    wrong = {mistake.name: mistake.found for mistake in mark.wrong}
    assert ("t_centre_3" in wrong, wrong["t_surface_3"]) == (False, 150)


@pytest.mark.parametrize("variant", ["1.4", "3.2", "6.5", "8.2", "12.1", "14.5"])
def test_a_nomogram_read_a_hundredth_off_and_written_to_four_digits_passes(variant):
    solution = solution_of("conduction", variant)
    read = ("theta_centre*", "theta_surface*", "theta_mean*", "theta_moment*")
    thetas = [cell for name, cell in solution.book.names.items() if is_among(name, read)]
    for error, passes in ((0.01, True), (-0.01, True), (-0.05, False)):
        value = solution.rerun({cell.name: cell.value + error for cell in thetas})
        answers = {name: float(f"{value(name):.4g}") for name in solution.asked}
        assert (solution.wrong(answers) == []) is passes
