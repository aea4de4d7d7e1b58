"""A lecturer's own workbook as an assignment."""

import json
import math
import re

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from tests.support import lecturer
from tests.support.lecturer import FORMULAS, ROSTER, SAVED, TABLE, VARIANTS, by_hand
from tests.support.saved import parts
from tests.support.workbooks import edited, load, named, saved
from xlthermo.classes import assign, batch, check, try_settings
from xlthermo.errors import InputError
from xlthermo.sharing import with_library

ANSWERS = ("q_loss", "t_surface", "B15")
OPTIONS = ("--table", "variants.csv", "--answer", "q_loss", "--answer", "t_surface")


def lay_out(folder):
    (folder / "own.xlsx").write_bytes(lecturer.pipe())
    (folder / "variants.csv").write_text(TABLE, encoding="utf-8")
    (folder / "roster.csv").write_text(ROSTER, encoding="utf-8")
    return folder


@pytest.fixture
def desk(tmp_path):
    return lay_out(tmp_path)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = lay_out(tmp_path_factory.mktemp("own"))
    options = {"table": folder / "variants.csv", "answers": ANSWERS, "jobs": 1}
    for blank in (False, True):
        out = folder / ("blank" if blank else "filled")
        batch(folder / "own.xlsx", folder / "roster.csv", out, blank=blank, **options)
    return folder


@pytest.fixture
def mark(home, tmp_path):
    """Marks Bo's handout with these cells, after `then` has changed the workbook."""

    def mark(cells, then=lambda workbook: None):
        workbook = load((home / "blank" / "Bo Two 2.xlsx").read_bytes())
        for address, content in cells.items():
            workbook["Pipe"][address] = content
        then(workbook)
        (tmp_path / "work.xlsx").write_bytes(saved(workbook))
        options = {"table": home / "variants.csv", "answers": ANSWERS}
        (found,) = check(home / "own.xlsx", [tmp_path / "work.xlsx"], **options)
        return found

    return mark


def typed(variant="2", rows=0):
    values = by_hand(*VARIANTS[variant])
    return {f"B{int(x[1:]) + rows}": float(f"{values[x]:.4g}") for x in ("B13", "B14", "B15")}


def test_the_commands_hand_out_and_mark(run, desk):
    status, out, _ = run("batch", "own.xlsx", "roster.csv", *OPTIONS, "-o", "handouts", "--blank")
    assert (status, "Wrote 3 workbook(s) and answer-key.xlsx" in out) == (0, True)
    assert "left out the hidden sheets Key" in out
    (desk / "returned").mkdir()
    for name, variant, error in (("Ann One 1", "1", 1), ("Bo Two 2", "2", 1.1)):
        values = by_hand(*VARIANTS[variant])
        work = (desk / "handouts" / f"{name}.xlsx").read_bytes()
        work = edited(work, q_loss=values["B13"], t_surface=error * values["B14"])
        (desk / "returned" / f"{name}.xlsx").write_bytes(work)
    status, out, _ = run("check", "own.xlsx", "returned", *OPTIONS, "-o", "marked", "--json")
    rows = [(row["student"], row["correct"], row["grade"]) for row in json.loads(out)]
    assert (status, rows) == (1, [("Ann One", True, 1), ("Bo Two", False, 0.5)])
    header, _, second = load((desk / "marked" / "gradebook.xlsx").read_bytes()).active.values
    row = dict(zip(header, second, strict=True))
    assert (row["Grade"], row["Wrong results"]) == (0.5, "Surface temperature")


def test_a_filled_copy_is_solved_and_keeps_the_layout(home):
    original = parts((home / "own.xlsx").read_bytes())
    for file, variant in zip(sorted((home / "filled").glob("* ?.xlsx")), "123", strict=True):
        sheet, expected = load(file.read_bytes(), values=True)["Pipe"], by_hand(*VARIANTS[variant])
        assert {x: sheet[x].value for x in FORMULAS} == pytest.approx(expected)
        assert sheet["E1"].value == file.stem[:-2]
        copy = parts(file.read_bytes())
        same = [x for x in original if re.search("drawing|chart|media|styles|comments", x)]
        assert [copy[x] for x in same] == [original[x] for x in same]
    key = list(load((home / "filled" / "answer-key.xlsx").read_bytes()).worksheets[0].values)
    assert key[3][4] == pytest.approx(by_hand(*VARIANTS["2"])["B13"])


def test_a_blank_handout_gives_nothing_away(home):
    content = (home / "blank" / "Bo Two 2.xlsx").read_bytes()
    everything = b"".join(parts(content).values()).decode(errors="replace")
    secrets = ["LN(", "PI()", "t_fluid-", "273.15", "$B$5-", "ABS(", "safe to", "too hot", "Key"]
    secrets += ["secret", "whispered", "model answer", "<f>", "calcChain"]
    for inputs in (SAVED, *VARIANTS.values()):
        values = by_hand(*inputs)
        numbers = [*list(values.values())[1:], 24 * values["B13"], (inputs[2] - values["B14"]) / 8]
        secrets += [repr(number)[:6] for number in numbers]
    assert [secret for secret in secrets if secret in everything] == []

    workbook = load(content)
    sheet = workbook["Pipe"]
    assert [sheet[x].value for x in ("B3", "B4", "B5", "B6")] == [*VARIANTS["2"], 0.05]
    assert (sheet["A2"].value, sheet["A13"].value) == (
        "The insulation is 65 mm thick.",
        "Heat loss",
    )
    assert sheet["B13"].fill.fgColor.rgb == "FFDDEEFF"
    assert (len(sheet._charts), parts(content)["xl/media/image1.png"]) == (1, lecturer.picture())
    assert [str(rule.sqref) for rule in sheet.data_validations.dataValidation] == ["B4"]
    assert workbook.defined_names["sigma"].value == "5.67E-08"


def test_live_formulas_pass_and_typed_answers_are_pointed_out(mark):
    live, by_calculator, untouched = mark(FORMULAS), mark(typed()), mark({})
    assert (live.correct, live.grade, live.typed) == (True, 1, ())
    assert (by_calculator.correct, by_calculator.typed) == (True, ANSWERS)
    assert (untouched.grade, untouched.missing) == (0, ())
    borrowed = mark(typed("3"))
    assert (borrowed.other_variant, borrowed.grade) == ("3", 0)
    assert mark(FORMULAS | {"B5": 170}).first_wrong.name == "t_fluid"


@pytest.mark.parametrize(
    ("changes", "step", "slip"),
    [
        ({"B11": "=LN(B10/B3)/(PI()*B6)"}, "Pipe!B11", ""),
        ({"B10": "=B3+2*thickness"}, "Pipe!B10", "unit"),
        ({"B13": "=(B8-t_fluid)/(B11+B12)"}, "q_loss", "sign"),
        ({"B15": "=0.9*sigma*(t_surface^4-B8^4)"}, "B15", "kelvin"),
    ],
)
def test_one_mistake_costs_one_answer(mark, changes, step, slip):
    found = mark(FORMULAS | changes)
    assert (found.first_wrong.name, found.first_wrong.slip) == (step, slip)
    assert found.grade == pytest.approx(2 / 3)


def as_excel_does(workbook):
    """Two rows go in above row 9, and the sheet is renamed. The names move along."""
    workbook["Pipe"].insert_rows(9, 2)
    workbook["Pipe"].title = "Моя робота"
    for name in workbook.defined_names.values():
        moved = re.sub(r"\$(\d+)$", lambda x: f"${int(x[1]) + 2 * (int(x[1]) >= 9)}", name.value)
        name.value = moved.replace("Pipe!", "'Моя робота'!")


def leaving_the_names_behind(workbook):
    workbook["Pipe"].insert_rows(9, 2)
    workbook["Pipe"].insert_cols(1)


def renaming_behind_their_back(workbook):
    workbook["Pipe"].insert_rows(1, 3)
    workbook["Pipe"].title = "Mine"
    workbook.create_sheet("Scratch", 0)


def dropping_the_names(workbook):
    as_excel_does(workbook)
    workbook.defined_names.clear()


def rewording_the_labels(workbook):
    for row in (13, 14, 15):
        workbook["Pipe"].cell(row, 1).value = f"my own words {row}"
    as_excel_does(workbook)


@pytest.mark.parametrize(
    "edit",
    [
        as_excel_does,
        leaving_the_names_behind,
        renaming_behind_their_back,
        dropping_the_names,
        rewording_the_labels,
    ],
)
def test_answers_are_found_after_rows_are_inserted_and_sheets_renamed(mark, edit):
    found = mark(typed(), edit)
    assert (found.error, found.first_wrong, found.grade) == ("", None, 1)


@pytest.mark.parametrize("names_follow", [True, False])
def test_an_answer_whose_row_was_deleted_is_said_to_be_missing(mark, names_follow):
    def delete(workbook):
        workbook["Pipe"].delete_rows(14)
        for name in workbook.defined_names.values() if names_follow else ():
            name.value = name.value.replace("$B$14", "#REF!").replace("$B$15", "$B$14")

    found = mark(typed(), delete)
    assert (found.missing, [x.name for x in found.wrong]) == (("t_surface",), ["t_surface"])


@pytest.mark.slow
def test_a_saved_solver_model_is_solved_for_each_variant_and_our_functions_work(tmp_path):
    (own := tmp_path / "tank.xlsx").write_bytes(with_library(lecturer.tank()).content)
    (table := tmp_path / "t.csv").write_text("variant,B1,B2\n1,5,0.1\n2,30,10\n", encoding="utf-8")
    (roster := tmp_path / "r.csv").write_text("name,variant\nA,1\nB,2\n", encoding="utf-8")
    options = {"table": table, "answers": ["B3", "B5", "B6"]}
    filled = batch(own, roster, tmp_path / "filled", jobs=2, **options).files
    sheet = load(filled[1].read_bytes(), values=True).active
    radius = (30 / (2 * math.pi)) ** (1 / 3)
    assert sheet["B3"].value == pytest.approx(radius, rel=1e-5)
    assert sheet["B6"].value == pytest.approx(584.149488 - 273.15)  # IF97's table 36
    assert all(mark.correct for mark in check(own, filled, **options))

    blank = batch(own, roster, tmp_path / "blank", blank=True, jobs=1, **options).files[1]
    assert b"solver_" not in parts(blank.read_bytes())["xl/workbook.xml"]
    workbook = load(blank.read_bytes())
    sheet = workbook.active
    assert (sheet["B1"].value, sheet["B3"].value) == (30, None)
    sheet["B4"], sheet["B5"], sheet["B6"] = (
        "=B1/(PI()*B3^2)",
        "=2*PI()*B3*(B3+B4)",
        "=STEAM_TSAT(B2)",
    )
    grades = []
    # An open tank is best at 2^⅓ times the radius: right for that formula, and wrong for the true.
    for area in (sheet["B5"].value, "=PI()*B3*(B3+2*B4)"):
        sheet["B3"], sheet["B5"] = radius * 2 ** (1 / 3), area
        blank.write_bytes(saved(workbook))
        (mark,) = check(own, [blank], **options)
        grades.append((mark.first_wrong.name, [x.name for x in mark.wrong if x.followed]))
    assert grades == [("B3", ["B5"]), ("B5", ["B3"])]


def settings_of(path):
    workbook = load(path.read_bytes())
    sheet = workbook["Assignment settings"]
    return workbook, sheet, {cell.value: cell.row for cell in sheet["A"] if cell.value}


@pytest.mark.slow
def test_assign_proposes_the_settings_and_they_work_as_they_are(run, desk):
    status, out, _ = run("assign", "own.xlsx", "-o", "ready.xlsx")
    assert (status, "Answers: q_loss, t_surface, radiant_flux\n" in out) == (0, True)
    _, sheet, rows = settings_of(desk / "ready.xlsx")
    line = [cell.value for cell in sheet[rows["thickness"]]]
    assert line[:7] == ["thickness", "Insulation thickness", "mm", "=thickness", 45, 55, 1]

    assert run("batch", "ready.xlsx", "roster.csv", "--vary", 7, "--blank", "-o", "out")[0] == 0
    seen = set()
    for file in (desk / "out").glob("* ?.xlsx"):
        assert b"ssignment settings" not in b"".join(parts(file.read_bytes()).values())
        workbook = load(file.read_bytes())
        seen.add(tuple(workbook["Pipe"][f"B{row}"].value for row in range(3, 9)))
        assert 45 <= named(workbook, "thickness").value <= 55
        for address, formula in FORMULAS.items():
            workbook["Pipe"][address] = formula
        file.write_bytes(saved(workbook))
    status, out, _ = run("check", "ready.xlsx", "out")
    assert (len(seen), status, "3 of 3 workbooks are correct" in out) == (3, 0, True)


def test_the_sheet_holds_variants_tolerances_and_weights(desk):
    assign(desk / "own.xlsx", ready := desk / "ready.xlsx", table=desk / "variants.csv")
    workbook, sheet, rows = settings_of(ready)
    sheet.cell(rows["q_loss"], 5).value, sheet.cell(rows["q_loss"], 7).value = "5 %", 6
    sheet.cell(rows["t_surface"], 5).value, sheet.cell(rows["t_surface"], 6).value = None, 0.1
    sheet.cell(rows["radiant_flux"], 7).value = 3
    ready.write_bytes(saved(workbook))
    with pytest.raises(InputError, match="were edited"):
        assign(desk / "own.xlsx", ready)

    file = batch(ready, desk / "roster.csv", desk / "out", blank=True, jobs=1).files[1]
    values = by_hand(*VARIANTS["2"])
    answers = {"q_loss": 1.04 * values["B13"], "t_surface": values["B14"] - 0.2}
    file.write_bytes(edited(file.read_bytes(), **answers, radiant_flux=values["B15"]))
    (mark,) = check(ready, [file])
    assert ([x.name for x in mark.wrong], mark.grade) == (["t_surface"], 0.9)


def test_a_variant_that_gives_an_error_stops_everything(run, desk):
    (desk / "variants.csv").write_text(TABLE.replace("0.159", "0"), encoding="utf-8")
    status, _, errors = run("batch", "own.xlsx", "roster.csv", *OPTIONS, "-o", "out", "--jobs", 1)
    assert (status, (desk / "out").exists()) == (2, False)
    assert "variant 2: q_loss is #DIV/0!, which arises in Pipe!B11" in errors
    assert "variant 2" in run("assign", "own.xlsx", "--table", "variants.csv")[2]


def test_a_heading_may_have_a_unit(desk):
    table = "Варіант;thickness, cm;T fluid\n1–3;6,5;458,15 K\n"
    (desk / "variants.csv").write_text(table, encoding="cp1251")
    options = {"table": desk / "variants.csv", "answers": ["q_loss"], "jobs": 1}
    file = batch(desk / "own.xlsx", desk / "roster.csv", desk / "out", **options).files[0]
    q = named(load(file.read_bytes(), values=True), "q_loss").value
    assert q == pytest.approx(by_hand(SAVED[0], 65, 185)["B13"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "table", "message"),
    [
        ((), "", "give --answer for each"),
        (("--answer", "q_los"), "", "did you mean 'q_loss'"),
        (("--answer", "B6"), "", "holds no formula"),
        (("--answer", "Key!A2", "--blank"), "", "on a hidden sheet"),
        (("--answer", "q_loss", "--vary", 1), "", "no input to change"),
        (("--answer", "q_loss", "--report"), "", "for the built-in assignments"),
        (OPTIONS, "variant,thiknes\n1,4\n", "did you mean 'thickness'"),
        (OPTIONS, "variant,t1\n1,4\n", "the empty cell"),
        (OPTIONS, "variant,q_loss\n1,4\n", "both an input and an answer"),
        (OPTIONS, "variant,thickness,B4\n1,4,5\n", "more than once"),
        (OPTIONS, "variant,thickness\n1-3,thick\n", "thickness: "),
        (OPTIONS, "variant,thickness\n1-3,inf\n", "thickness: "),
        (OPTIONS, "variant,thickness\n1,4\n2,5\n", "has no row for '3'"),
    ],
)
def test_bad_settings_are_refused_with_their_cause(run, desk, options, table, message):
    (desk / "variants.csv").write_text(table, encoding="utf-8")
    status, _, errors = run("batch", "own.xlsx", "roster.csv", *options, "-o", "out", "--jobs", 1)
    assert (status, message in errors) == (2, True), errors


def test_a_workbook_with_no_inputs_and_a_solver_model_that_lost_its_objective(tmp_path):
    stale = {"solver_adj": "S!$A$1", "solver_opt": "S!$C$9"}
    (own := tmp_path / "own.xlsx").write_bytes(workbook_with({"A1": "=SQRT(2)"}, stale))
    assign(own, ready := tmp_path / "ready.xlsx")
    assert try_settings(ready) == (0, [])


def workbook_with(cells, sheet_names):
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    sheet.title = "S"
    for address, content in cells.items():
        sheet[address] = content
    for name, formula in sheet_names.items():
        sheet.defined_names[name] = DefinedName(name, attr_text=formula)
    return saved(workbook)


def test_a_workbook_that_looks_up_its_own_variant(desk):
    workbook = load(lecturer.pipe())
    sheet = workbook["Pipe"]
    sheet["A30"], sheet["B30"], sheet["B4"] = "Variant", 1, "=CHOOSE(variant,40,65,80)"
    workbook.defined_names["variant"] = DefinedName("variant", attr_text="Pipe!$B$30")
    (desk / "own.xlsx").write_bytes(saved(workbook))
    options = {"answers": ["q_loss"], "jobs": 1}
    files = batch(desk / "own.xlsx", desk / "roster.csv", desk / "out", **options).files
    q = named(load(files[2].read_bytes(), values=True), "q_loss").value
    assert q == pytest.approx(by_hand(SAVED[0], 80, SAVED[2])["B13"])
    assert all(mark.correct for mark in check(desk / "own.xlsx", files, **options))
    files = batch(desk / "own.xlsx", desk / "roster.csv", desk / "out", blank=True, **options).files
    assert named(load(files[2].read_bytes()), "thickness").value == 80
    # openpyxl has saved this workbook, with no values and with its comments in other parts.
    everything = b"".join(parts(files[2].read_bytes()).values())
    assert [
        x for x in (b"CHOOSE", b"model answer", b"secret", b"62.4563054") if x in everything
    ] == []
