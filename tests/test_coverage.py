"""The manual's table of the courses' calculations names only what there is."""

import re
from pathlib import Path

from xlthermo import assignments
from xlthermo.assignments.framework.making import find
from xlthermo.functions import all_functions

TEXT = (Path(__file__).parents[1] / "docs" / "coverage.md").read_text(encoding="utf-8")
ROWS = [
    [cell.strip() for cell in line.strip("|").split("|")]
    for line in TEXT.splitlines()
    if line.startswith("| ") and not line.startswith("| Where")
]


def named(column):
    return {name for row in ROWS for name in re.findall("`(.*?)`", row[column])}


def test_every_function_exists():
    assert named(2)
    assert named(2) - {function.name for function in all_functions()} == set()


def test_its_workbooks_are_those_of_the_courses():
    assert named(3) == {name for name in assignments.names() if find(name).course}


def test_a_calculation_with_no_workbook_has_its_reason():
    assert [where for where, _, _, workbook, remark in ROWS if not (workbook or remark)] == []
