"""A study's sheet: what it shows, when it is out of date, and running it again."""

import re

import pytest

from tests.support.live_office import Office, is_available
from tests.support.saved import SHEET, parts
from tests.support.schemas import violations
from tests.support.studied import (
    as_json,
    computed,
    edited,
    line_of,
    plate,
    recalculated,
    rows_of,
    sheet_of,
    status_of,
)
from xlthermo import studies
from xlthermo.errors import InputError
from xlthermo.studies import Report, Seek, Solve, Sweep, Uncertainty

pytestmark = pytest.mark.slow

GRID = Sweep(["B2=0.1;0.2;0", "price=2 to 4 step 1"], ["cost", "B5"])
SPREAD = Uncertainty(
    ["price=5%", "B2=uniform 0.09 0.11"],
    ["cost"],
    correlations=["price,B2=0.5"],
    samples=50,
    seed=3,
)
STUDIES = [
    GRID,
    SPREAD,
    Sweep(["price=E1:E2"], each=Solve(method="local", seed=2)),
    Sweep(["B6=2;4"], ["cost"], each=Seek("B5", "B6", "B2", lower=0.01, upper="B3*2")),
    Uncertainty(["price=E1"], ["B4:B5"], samples=0),
]
PRICES = {"E1": 1, "E2": 25}


@pytest.fixture(scope="module")
def everything():
    content = studies.add(plate(PRICES), Report()).content
    for study in STUDIES:
        content = studies.add(content, study).content
    return content


@pytest.mark.parametrize("study", STUDIES)
def test_a_study_is_read_back_as_it_was_stated(study):
    before = plate(PRICES)
    content = studies.add(before, study).content
    assert parts(content)[SHEET] == parts(before)[SHEET]
    (name,) = study.sheet_names
    assert status_of(content, name).startswith("Up to date")
    again = studies.refresh(content).content
    assert rows_of(again, name) == rows_of(content, name)
    assert studies.refresh(again).content == again


def test_the_table_has_names_units_addresses_and_formats():
    def formatted(book):
        book.worksheets()[0].write(
            "B4", "=price/B2+100*B2", book.add_format({"num_format": "0.0 €"})
        )

    content = studies.add(plate(then=formatted), Sweep(["B2=0.3;0.7"], ["cost", "B5"])).content
    rows = rows_of(content, "Sweep")
    assert rows[-4:-2] == [["Thickness, m", "cost, EUR", "Heat loss, W"], ["S!B2", "S!B4", "S!B5"]]
    assert rows[-1] == pytest.approx([0.7, 4 / 0.7 + 70, 1 / 0.7])
    last = sheet_of(content, "Sweep")[len(rows)]
    assert [cell.number_format for cell in last[:3]] == ["0.0", "0.0 €", "0.000"]


def test_a_grid_has_a_family_of_curves_with_gaps_and_a_colour_map():
    content = studies.add(plate(), GRID).content
    assert [0.2, 30, 35, 40] in rows_of(content, "Sweep")
    chart = next(xml.decode() for name, xml in parts(content).items() if "charts/chart" in name)
    curves = [re.findall("<c:v>(.*?)</c:v>", y) for y in re.findall("<c:yVal>.*?</c:yVal>", chart)]
    assert [list(map(float, y)) for y in curves] == [[30, 30], [40, 35], [50, 40]]
    rules = sheet_of(content, "Sweep").conditional_formatting
    assert sum(rule.type == "colorScale" for each in rules for rule in each.rules) == 2


@pytest.mark.parametrize(
    ("cell", "value", "subject"),
    [
        ("B1", 4.0000001, "price"),
        ("B1", None, "price"),
        ("B4", "=price/B2+101*B2", "the formula behind cost"),
        ("B6", 8, None),
    ],
)
def test_it_shows_when_the_model_has_changed(cell, value, subject):
    content = studies.add(plate(), Sweep(["B2=1;2"], ["cost"])).content
    status = status_of(edited(content, lambda book: book["S"].__setitem__(cell, value)), "Sweep")
    assert re.match(f"Out of date: ({subject}) has changed" if subject else "Up to date", status)


@pytest.mark.parametrize(
    "changes", [{"A600": 600.001}, {"A1": 2, "A2": 1}, {"A900": 1}, {"A3": "x"}, {"C1": 1}]
)
def test_a_large_model_is_checked_too(changes):
    cells = {f"A{row}": row for row in range(1, 701)} | {"B1": 1, "B2": "=B1*MAX(A1:A999)+C1"}
    content = studies.add(computed(cells), Sweep(["B1=1;2"], ["B2"])).content
    assert status_of(content, "Sweep").startswith("Up to date")

    def change(book):
        for cell, value in changes.items():
            book["S"][cell] = value

    assert status_of(edited(content, change), "Sweep").startswith("Out of date")


def test_it_shows_when_solvers_model_has_changed():
    def change(book):
        book["S"].defined_names["solver_rhs2"].value = "0.02"

    content = studies.add(plate(), Sweep(["price=1"], each=Solve())).content
    assert "Solver's model has changed" in status_of(edited(content, change), "Sweep")


@pytest.mark.parametrize("reference", ["=S!B1", "=+price", "S!B1"])
def test_an_edited_statement_is_followed(reference):
    def change(book):
        cell, setting = line_of(book["Sweep"], "Vary")
        cell.value, setting.value = reference, "1;9"

    changed = edited(studies.add(plate(), Sweep(["B2=1;2"], ["cost"])).content, change)
    assert "what was asked has changed" in status_of(changed, "Sweep")
    assert rows_of(studies.refresh(changed).content, "Sweep")[-2:] == [[1, 20], [9, 100]]


def test_a_line_can_be_added_below_the_last():
    def add(book):
        """As Excel inserts a row above the note: the names that reach the note grow."""
        sheet = book["Sweep"]
        row = line_of(sheet, "Watch")[0].row + 1
        sheet.unmerge_cells(f"A{row}:H{row}")
        sheet.insert_rows(row)
        sheet[f"A{row}"], sheet[f"E{row}"] = "watch", "=S!B5"
        for name in sheet.defined_names.values():
            name.value = re.sub(rf"\${row}$", f"${row + 1}", name.value)

    changed = edited(studies.add(plate(), Sweep(["B2=1;2"], ["cost"])).content, add)
    assert rows_of(studies.refresh(changed).content, "Sweep")[-1] == [2, 202, 0.5]


def test_a_percentage_typed_into_a_setting_stays_one():
    def change(book):
        setting = line_of(book["Uncertainty"], "Spread")[1]
        setting.value, setting.number_format = 0.1, "0%"

    changed = edited(studies.add(plate(), SPREAD).content, change)
    assert studies.refresh(changed).results["Uncertainty"].inputs[0].distribution.sd == 0.4


@pytest.mark.parametrize(
    ("column", "entry", "cause"),
    [
        (0, "=S!#REF!", "deleted"),
        (0, 5, "must refer to a cell"),
        (1, None, "needs a cell and its values"),
    ],
)
def test_a_broken_statement_names_its_sheet(column, entry, cause):
    def change(book):
        line_of(book["Sweep"], "Vary")[column].value = entry

    with pytest.raises(InputError, match=f"the sheet Sweep: .*{cause}"):
        studies.refresh(edited(studies.add(plate(), GRID).content, change))


def test_a_sheet_of_the_user_is_never_replaced():
    content = studies.add(plate({"sweep!A1": "mine"}), GRID).content
    assert sheet_of(content, "sweep").parent.sheetnames == ["S", "sweep", "Sweep 2"]


def test_the_refresh_command(run, book, tmp_path):
    assert "has no study" in run("refresh", book)[2]
    assert run("sweep", book, "--over", "B2=1;2", "--watch", "cost", "-o", "a.xlsx")[0] == 0
    report = as_json(run, "refresh", "a.xlsx", "--set", "price=10", "-o", "b.xlsx")
    assert [x["outputs"] for x in report["studies"]["Sweep"]["cases"]] == [
        {"cost": 110},
        {"cost": 205},
    ]
    assert status_of((tmp_path / "b.xlsx").read_bytes(), "Sweep").startswith("Up to date")
    assert "did you mean 'Sweep'" in run("refresh", "a.xlsx", "--only", "Swep")[2]


def test_a_study_that_changes_the_model_is_refreshed_first():
    content = studies.add(studies.add(plate(), GRID).content, Report()).content
    assert sheet_of(content, "Sweep")["A2"].value.startswith("Out of date: Thickness")
    copy = studies.refresh(content)
    assert list(copy.results) == ["Answer", "Sweep"]
    assert {status_of(copy.content, name)[:10] for name in copy.results} == {"Up to date"}


def test_the_file_is_valid_and_the_engine_agrees_with_its_values(everything, tmp_path):
    (tmp_path / "a.xlsx").write_bytes(everything)
    assert violations(tmp_path / "a.xlsx") == []
    again = recalculated(everything)
    for name in sheet_of(everything, "S").parent.sheetnames:
        assert rows_of(again, name) == rows_of(everything, name)


@pytest.mark.skipif(not is_available(), reason="needs LibreOffice and python3-uno")
def test_the_studies_follow_what_is_moved_in_libreoffice(everything, tmp_path):
    (tmp_path / "a.xlsx").write_bytes(everything)
    names = sheet_of(everything, "S").parent.sheetnames[1:]
    with Office(tmp_path) as office:
        office("open", str(tmp_path / "a.xlsx"))
        for sheet, address in (("S", "A2"), ("Sweep", "B7"), ("Uncertainty", "F3")):
            office("insert", sheet, address)
        office("rename", "S", "My plate's")
        office("calculate")
        statuses = {office("values", name, "A2")[0][0][:10] for name in names}
        office("save_copy", str(tmp_path / "b.xlsx"))
    assert statuses == {"Up to date"}
    before, after = studies.refresh(everything), studies.refresh(tmp_path / "b.xlsx")
    assert after.results["Sweep"].inputs[0].caption.cell == ("My plate's", 3, 3)
    assert after.results["Sweep"].output(0) == before.results["Sweep"].output(0)
    for name in names:
        old, new = (
            [x for row in rows_of(c.content, name) for x in row if not isinstance(x, str)]
            for c in (before, after)
        )
        assert new == pytest.approx(old, rel=1e-5, abs=1e-6), name
