"""Tables of cases, as people save them."""

import pytest

from tests.support.saved import workbook
from tests.support.studied import as_json, edited, plate, rows_of, status_of
from xlthermo import studies
from xlthermo.errors import InputError
from xlthermo.studies import Model, Sweep


def swept(tmp_path, text):
    (tmp_path / "cases.csv").write_bytes(text.encode())
    return Sweep(watch=["cost"], cases=tmp_path / "cases.csv").run(Model.open(plate()))


@pytest.mark.parametrize(
    "text",
    [
        "price,B2\n2,0.5\n3,0.25\n",
        "Scenario,PRICE,S!B2\nAverage,2,0.5\nHigh,3,0.25\n",
        "Winter cases\n\nFuel price;Thickness, mm\r\n2,0;500\r\n\r\n3;250\r\n",
        "hour\tprice\tthickness\n\tEUR/MWh\tcm\n1\t2\t50\n2\t3\t25\n",
        "price (EUR/MWh),B2 [m]\n2,0.5\n3,0.25\n",
        "name,price,thickness\na,2,50 cm\nb,3,0.25\nTotal,5,0.75\n",
    ],
)
def test_a_heading_is_a_name_a_label_or_an_address(tmp_path, text):
    result = swept(tmp_path, text)
    assert (result.rows, result.output(0)) == ([(2, 0.5), (3, 0.25)], [54, 37])


def test_a_blank_is_not_taken_for_zero(tmp_path):
    first, second = swept(tmp_path, "price,B2\n,0.5\n3,0.25\n").cases
    assert (first.outputs, first.message) == ((None,), "it has no value for price")
    assert second.outputs == (37,)


def test_a_unit_is_not_converted_for_a_cell_that_has_none(tmp_path):
    result = swept(tmp_path, "price,B6 (°F)\n2,50\n")
    assert result.rows == [(2, 50)]
    assert "taken in °F as they are" in result.warnings[0]


def test_a_column_that_is_not_used_is_named(tmp_path):
    (warning,) = swept(tmp_path, "price,CO2\n2,400\n").warnings
    assert "'CO2' names no input" in warning


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,2\n", "names an input"),
        ("price,thicknes\n1,2\n", "is the column 'thicknes' Thickness"),
        ("price,B2\n", "no rows"),
        ("price,B2\n1,2\n1,wide\n", "row 3.*'wide' is not a number"),
        ("price,thickness (kg)\n1,2\n", "kg"),
        ("price,Fuel price\n1,2\n", "twice"),
    ],
)
def test_a_bad_table(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        swept(tmp_path, text)


def test_a_workbook_of_cases(run, book, tmp_path):
    cells = {"B2": "Case", "C2": "price", "B3": "low", "C3": 1, "B4": "high", "C4": 9}
    (tmp_path / "cases.xlsx").write_bytes(workbook(cells))
    found = as_json(run, "sweep", book, "--cases", "cases.xlsx", "--watch", "cost")["cases"]
    assert [(x["name"], x["outputs"]["cost"]) for x in found] == [("low", 20), ("high", 100)]


def test_a_range_of_the_model_is_read_again_on_refresh():
    table = {"T!A1": "Hour", "T!B1": "price", "T!A2": 1, "T!B2": 1, "T!A3": 2, "T!B3": 9}
    content = studies.add(plate(table), Sweep(watch=["cost"], cases="T!A1:B4")).content

    def extend(book):
        book["T"]["A4"], book["T"]["B4"] = 3, 2

    changed = edited(content, extend)
    assert status_of(changed, "Sweep").startswith("Out of date")
    assert rows_of(studies.refresh(changed).content, "Sweep")[-3:] == [
        [1, 1, 20],
        [2, 9, 100],
        [3, 2, 30],
    ]


def test_the_sheet_keeps_the_cases_of_a_file_and_they_can_be_edited(tmp_path):
    (tmp_path / "cases.csv").write_text("Scenario,price\n=cheap,1\ndear,9\n")
    content = studies.add(plate(), Sweep(watch=["cost"], cases=tmp_path / "cases.csv")).content
    (tmp_path / "cases.csv").unlink()
    assert status_of(content, "Sweep").startswith("Up to date")
    assert studies.refresh(content).content == content

    def raise_price(book):
        next(row for row in book["Sweep"].iter_rows() if row[0].value == "dear")[1].value = 10

    changed = edited(content, raise_price)
    assert "the table of cases has changed" in status_of(changed, "Sweep")
    assert rows_of(studies.refresh(changed).content, "Sweep")[-2:] == [
        ["=cheap", 1, 20],
        ["dear", 10, 110],
    ]
