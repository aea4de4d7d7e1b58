"""The Answer and Sensitivity sheets, on a linear model whose ranging is worked by hand.

It maximises 3x + 5y with x ≤ 4, 2y ≤ 12 and 3x + 2y ≤ 18. The optimum, 36, is at (2, 6).
"""

import pytest

from tests.support.studied import computed, edited, line_of, plate, rows_of, sheet_of, status_of
from xlthermo import studies
from xlthermo.studies import Report, Solve
from xlthermo.xlsx.solver_model import Constraint, SolverModel

CELLS = {
    "A1": "Doors",
    "B1": 0,
    "A2": "Windows",
    "B2": 0,
    "A3": "Profit",
    "B3": "=3*B1+5*B2",
    "A4": "Frames",
    "B4": "=1*B1",
    "A5": "Glass",
    "B5": "=2*B2",
    "A6": "Assembly",
    "B6": "=3*B1+2*B2",
    "A7": "Hours",
    "B7": 18,
}
LIMITS = "B4<=4", "B5<=12", "B6<=B7"
MODEL = SolverModel("B3", "max", ("B1:B2",), tuple(map(Constraint.parse, LIMITS)), True)
STATED = "--max", "B3", "--by", "B1:B2", "--non-negative", *(f"--constraint={x}" for x in LIMITS)


def table(content, sheet):
    """The numbers and words of each row, by its first cell."""
    return {row[0]: row[2:] for row in rows_of(content, sheet) if row}


@pytest.fixture
def report(run, tmp_path):
    def report(content, *args):
        (tmp_path / "in.xlsx").write_bytes(content)
        status, _, error = run("solve", "in.xlsx", "--report", "-o", "out.xlsx", *args)
        assert status == 0, error
        return (tmp_path / "out.xlsx").read_bytes()

    return report


def test_the_answer_and_the_ranging(report):
    content = report(computed(CELLS, model=MODEL))
    answer, sensitivity = table(content, "Answer"), table(content, "Sensitivity")
    assert [answer[name] for name in ("Profit", "Doors", "Windows")] == [[0, 36], [0, 2], [0, 6]]
    assert answer["Frames ≤ 4"] == [2, 4, 2, "Not binding"]
    assert answer["Assembly ≤ Hours"] == [18, 18, 0, "Binding"]
    expected = {
        "Doors": [2, 0, 3, 4.5, 3],
        "Windows": [6, 0, 5, "no limit", 3],
        "Frames ≤ 4": [2, 4, 0, "no limit", 2],
        "Glass ≤ 12": [12, 12, 1.5, 6, 6],
        "Assembly ≤ Hours": [18, 18, 1, 6, 6],
    }
    for name, row in expected.items():
        assert sensitivity[name] == pytest.approx(row), name
    assert sheet_of(content, "S")["B3"].value == 36
    assert status_of(content, "Sensitivity").startswith("Up to date")


def test_without_a_copy_the_tables_are_printed(run, tmp_path):
    (tmp_path / "in.xlsx").write_bytes(computed(CELLS, model=MODEL))
    lines = run("solve", "in.xlsx", "--report")[1].splitlines()
    assert ["Glass", "≤", "12", "12", "12", "0", "1.5", "6", "6"] in [x.split() for x in lines]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("saved", "args"),
    [(MODEL, ()), (None, STATED), (SolverModel("B3", "min", ("B1",)), STATED)],
    ids=["saved", "stated and stored", "stated beside another"],
)
def test_refresh_solves_the_same_model_again(report, saved, args):
    def change(book):
        book["S"]["B7"], book["Sensitivity"].title = 21, "Prices"

    changed = edited(report(computed(CELLS, model=saved), *args), change)
    assert "Hours has changed" in status_of(changed, "Prices")
    content = studies.refresh(changed).content
    assert sheet_of(content, "S").parent.sheetnames == ["S", "Answer", "Prices"]
    assert sheet_of(content, "S")["B3"].value == pytest.approx(39)
    assert table(content, "Prices")["Assembly ≤ Hours"] == pytest.approx([21, 21, 1, 3, 9])
    assert status_of(content, "Answer").startswith("Up to date")


def test_a_stated_limit_can_be_edited_on_the_sheet():
    content = studies.add(computed(CELLS), Report(Solve(MODEL))).content

    def tighten(book):
        line_of(book["Answer"], "At most")[1].value = 1

    assert table(studies.refresh(edited(content, tighten)).content, "Answer")["Profit"] == [36, 33]


def test_a_price_that_is_not_unique_is_explained(report):
    """With 24 hours all three limits meet at (4, 6)."""
    rows = rows_of(report(computed(CELLS, model=MODEL), "--set", "B7=24"), "Sensitivity")
    note = "is not unique: as the limit rises it is 0, and as it falls 1"
    assert [f"Note: the shadow price of Assembly ≤ Hours {note}."] in rows


def test_a_nonlinear_model_has_multipliers(report):
    """At the bound, the cost's slope is 100 - price / thickness²."""
    found = table(report(plate(), "--set", "price=36"), "Sensitivity")
    row = found["Thickness ≤ Largest thickness"]
    assert row == pytest.approx([0.45, 0.45, 100 - 36 / 0.45**2], rel=1e-5)


def test_whole_numbers_get_no_false_prices(report):
    rows = rows_of(report(computed(CELLS, model=MODEL), "--constraint", "B1:B2 int"), "Sensitivity")
    assert rows[-1][0].startswith("This answer has no shadow prices")


def test_free_cells_are_named(report):
    rows = table(report(computed(CELLS), "--by", "B1:B2", "--constraint", "B6=B7"), "Answer")
    assert rows["Doors"][-1] == rows["Windows"][-1] == "Not determined"
