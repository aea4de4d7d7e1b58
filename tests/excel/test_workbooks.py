"""The self-test and workbooks from other computers, calculated by `recalc`."""

import dataclasses

import openpyxl
import pytest
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink

from tests.support.workbooks import load, named, saved
from xlthermo.excel import links, reference, self_test
from xlthermo.functions import all_functions, describe

pytestmark = pytest.mark.slow

ELSEWHERE = r"C:\Users\Іван O''Neil\AppData\Roaming\Microsoft\Excel\XLSTART\xlthermo.xlam"


@pytest.fixture
def recalc(run, tmp_path):
    def recalc(content):
        (tmp_path / "in.xlsx").write_bytes(content)
        status, _, errors = run("recalc", "in.xlsx", "-o", "out.xlsx")
        assert status == 0, errors
        return load((tmp_path / "out.xlsx").read_bytes(), values=True)

    return recalc


def outcomes(workbook):
    return {row[0]: row[5] for row in workbook.active.iter_rows(min_row=8, values_only=True)}


def test_the_self_test_calls_every_function_and_stores_no_verdict():
    content = self_test.build()
    assert content == self_test.build()
    called = {name for cell in load(content).active["C"] for name in links.called(str(cell.value))}
    assert called == {function.name for function in all_functions()}
    assert named(load(content, values=True), "verdict").value == "NOT RUN"


def test_the_self_test_passes(recalc):
    workbook = recalc(self_test.build(xsteam=True))
    assert {title: x for title, x in outcomes(workbook).items() if x != "PASS"} == {}
    assert named(workbook, "verdict").value == "PASS"


def test_one_wrong_number_fails_the_self_test(recalc, monkeypatch):
    real = describe.example

    def example(function):
        known = real(function)
        return dataclasses.replace(known, expected=1.0) if function.name == "FLUID" else known

    monkeypatch.setattr(describe, "example", example)
    workbook = recalc(self_test.build())
    assert named(workbook, "verdict").value == "FAIL"
    assert [*outcomes(workbook).values()].count("FAIL") == 1
    assert self_test.failures() == ["FLUID"]


def test_the_self_test_fails_without_the_add_in(libreoffice):
    (workbook,) = libreoffice.recalculate(self_test.build())
    assert named(workbook, "verdict").value == "FAIL"
    assert outcomes(workbook)["SHUBIN_R"] == "FAIL"


def test_a_workbook_from_another_computer_evaluates(recalc):
    workbook = openpyxl.Workbook()
    link = ExternalLink(externalBook=ExternalBook(id="rId1"))
    link.file_link = Relationship(type="externalLinkPath", Target=ELSEWHERE, TargetMode="External")
    workbook._external_links.append(link)
    prefixes = ["[1]!", f"'{ELSEWHERE}'!", "xlthermo.xlam!", "_xludf.", ""]
    workbook.active.append([f"={prefix}STEAM_H_PT(3,400)" for prefix in prefixes])
    (values,) = recalc(saved(workbook)).active.values
    assert list(values) == [pytest.approx(3231.57, abs=0.005)] * len(prefixes)


def test_the_reference_is_text_with_units_and_examples():
    rows = {row[1].value: row for row in load(reference.build()).active.iter_rows(min_row=4)}
    assert set(rows) == {function.name for function in all_functions(lambda_only=True)}
    assert not any(cell.data_type == "f" for row in rows.values() for cell in row)
    assert "k_soil: conductivity of the soil, W/(m·K)" in rows["SHUBIN_R"][3].value
    assert rows["SHUBIN_R"][4].value == "=SHUBIN_R(1.5, 0.65, 1.75)\ngives 0.141"
