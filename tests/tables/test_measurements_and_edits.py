"""The headings of a test rig's measurements, and an edited workbook of a wall."""

import re
from pathlib import Path

import pytest

from tests.assignments.test_own_variants import workbook_of
from tests.support.workbooks import load, named
from xlthermo import assignments
from xlthermo.xlsx.package import Package

READINGS = {"t_hot_in_1": 56.3, "t_hot_out_1": 45, "t_cold_in_1": 12, "t_cold_out_1": 30.5}
FLOWS = {"mass_flow_hot_1": 0.083, "mass_flow_cold_1": 0.05}


def readings(table, names):
    inputs = assignments.make("exchanger-test", table=table).inputs
    return {name: inputs[name] for name in names}


@pytest.mark.parametrize(
    "header",
    [
        "t1', °C;t1'', °C;t2', °C;t2'', °C;G1, кг/с;G2, кг/с",
        "t₁′;t₁″;t₂′;t₂″;G₁;G₂",
        "t’1;t”1;t’2;t’’2;m1;m2",
        "Температура, °С;;;;Витрата, кг/с;\nгаряча вода;;холодна вода;;гаряча;холодна\n"
        "вхід;вихід;вхід;вихід;;",
    ],
)
def test_the_courses_symbols_and_tiers(tmp_path, header):
    (path := tmp_path / "runs.csv").write_text(f"{header}\n56,3;45;12;30,5;0,083;0,05", "utf-8")
    assert readings(path, READINGS | FLOWS) == READINGS | FLOWS


def test_a_merged_header_in_two_tiers(tmp_path):
    rows = [
        ["Test 3"],
        ["Run", "Hot water", None, None, "Cold water"],
        [None, *["t in, °C", "t out, °C", "flow, l/min"] * 2],
        [1, 56.3, 45, 5, 12, 30.5, 3],
    ]
    table = workbook_of(tmp_path / "runs.xlsx", rows, ["A2:A3", "B2:D2", "E2:G2"])
    expected = READINGS | {"volume_flow_hot_1": 0.3, "volume_flow_cold_1": 0.18}
    assert readings(table, expected) == pytest.approx(expected)


@pytest.mark.slow
def test_an_input_is_edited_if_its_formula_is_not_the_generated_one(tmp_path):
    """In a workbook of format 1, which is Kyiv's. Its look-ups follow another city."""
    package = Package.open(Path(__file__).parents[1] / "formats" / "1" / "wall.xlsx")
    workbook = load(package.content)
    cell = named(workbook, "t_five_days")
    part = f"xl/worksheets/sheet{workbook.index(cell.parent) + 1}.xml"
    xml = re.sub(
        rf'(<c r="{cell.coordinate}"[^>]*><f[^>]*>[^<]*)</f><v>[^<]*'.encode(),
        rb"\1+7</f><v>-15",
        package.read(part),
    )
    (tmp_path / "wall.xlsx").write_bytes(package.with_parts({part: xml}))
    inputs = assignments.make("wall", "Odesa", table=tmp_path / "wall.xlsx").inputs
    odesa = assignments.make("wall", "Odesa", inputs={"t_inside": 22}).inputs
    assert inputs["t_five_days"] == -15
    for name in ("t_day_98", "t_month_1", "wind_july", "r_required"):
        assert inputs[name] == odesa[name]


@pytest.mark.slow
def test_an_hour_in_ukrainian_is_a_year_in_russian(tmp_path):
    for word, flow in (("Варіант", 100), ("Вариант", 100 / 8766)):
        (path := tmp_path / f"{flow}.csv").write_text(f"{word};mass_flow, т/год\n1;360", "utf-8")
        inputs = assignments.make("steam-cycle", "1", table=path).inputs
        assert inputs["mass_flow"] == pytest.approx(flow, rel=1e-3)


def test_a_rigs_flow_is_never_per_year(tmp_path):
    text = "t1';t1'';t2';t2'';{0} 1, кг/год;{0} 2, кг/год\n56;45;12;30;360;180"
    for word in ("Витрата", "Расход"):
        (path := tmp_path / "rig.csv").write_text(text.format(word), "utf-8")
        assert readings(path, FLOWS)["mass_flow_hot_1"] == pytest.approx(0.1)
