"""The generated files are valid Office Open XML. The Windows stage checks each command's too."""

import zipfile
from pathlib import Path

import pytest

from tests.support.schemas import violations
from xlthermo.excel import package, reference
from xlthermo.excel.launch import Python

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
COMMITTED = sorted(x for f in ("templates", "workbooks") for x in (ROOT / f).glob("[!~]*.xlsx"))


@pytest.mark.parametrize("path", COMMITTED, ids=lambda path: path.name)
def test_a_committed_workbook(path):
    assert violations(path) == []


def test_the_add_in_and_its_reference(tmp_path):
    (tmp_path / "a.xlam").write_bytes(package.build(Python.current(), xsteam=True))
    (tmp_path / "b.xlsx").write_bytes(reference.build(xsteam=True))
    assert [*map(violations, tmp_path.iterdir())] == [[], []]


@pytest.mark.parametrize(
    ("right", "wrong"), [(b"</sheetData>", b"</sheetData><stray/>"), (b'<row r="1"', b'<row r="x"')]
)
def test_a_violation_would_be_seen(tmp_path, right, wrong):
    with (
        zipfile.ZipFile(ROOT / "workbooks/self-test.xlsx") as source,
        zipfile.ZipFile(tmp_path / "a.xlsx", "w") as copy,
    ):
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(right, wrong))
    assert violations(tmp_path / "a.xlsx")
