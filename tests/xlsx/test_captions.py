"""What cells are called, in the layouts that people use."""

import pytest

from tests.support.saved import workbook
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import area_at
from xlthermo.xlsx.captions import Captions
from xlthermo.xlsx.number_formats import fitting, shown


def caption(rows, address, **options):
    cells = {
        f"{'ABCDEFG'[j]}{i}": value
        for i, row in enumerate(rows, 1)
        for j, value in enumerate(row)
        if value is not None
    }
    return Captions(SavedWorkbook.open(workbook(cells, **options))).of(area_at("S", address).first)


@pytest.mark.parametrize(
    ("rows", "address", "label", "unit"),
    [
        ([["Depth:", 1, "m"]], "B1", "Depth", "m"),
        ([["Depth", "m", 1]], "C1", "Depth", "m"),
        ([["Price [$/t]", None, 1]], "C1", "Price", "$/t"),
        ([["Глибина, м", 1]], "B1", "Глибина", "м"),
        ([["Loss (supply)", 1]], "B1", "Loss (supply)", ""),
        ([["Depth", 1, "m", "Spacing", 2]], "E1", "Spacing", ""),
        ([["Depth", 1, "Spacing", 2]], "B1", "Depth", ""),
        ([[7, "Steam", "Assumed", "D", 5000, "kg/h"]], "E1", "Steam", "kg/h"),
        ([[7, "Share", "Assumed", "m", 0.5]], "E1", "Share", ""),
        ([["Flow"], ["kg/s"], [1], [2]], "A4", "Flow", "kg/s"),
        ([[None, "Gas", "Oil"], ["Burnt, t/h", 1, 2]], "C2", "Burnt (Oil)", "t/h"),
        ([[1]], "A1", "", ""),
    ],
)
def test_the_label_and_the_unit(rows, address, label, unit):
    found = caption(rows, address)
    assert (found.label, found.unit) == (label, unit)


def test_a_defined_name_comes_first_but_solvers_do_not_count():
    names = {"S!solver_opt": "S!$B$1", "T_flue": "S!$B$1"}
    found = caption([["Flue gas", 1, "°C"]], "B1", names=names)
    assert (str(found), found.full) == ("T_flue (S!B1)", "T_flue: Flue gas, °C")


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (1234567.891, "General", "1,234,568"),
        (0.000012346, "General", "1.235E-05"),
        (310.5, "0", "311"),
        (-0.0001, "0.00", "0.00"),
        (1234.56, '#,##0.0 "kWh";[Red]-#,##0.0', "1,234.6"),
        (45292.5, "dd.mm.yyyy", "2024-01-01 12:00"),
    ],
)
def test_a_number_in_a_format(value, code, text):
    assert shown(value, code) == text


def test_a_format_that_would_hide_the_steps_gets_more_decimals():
    assert [fitting("0", [1.0, 1.5], step) for step in (1, 0.5)] == ["0", "0.0"]
