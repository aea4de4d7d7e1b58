"""What real Excel needs of our files: charts that carry their numbers, and names that it allows."""

import html
import re

import pytest

from tests.support.made import every_assignment, made
from tests.support.saved import parts
from tests.support.workbooks import load
from xlthermo import assignments
from xlthermo.classes._course import _CourseReturned
from xlthermo.errors import InputError
from xlthermo.layout import Book, Labels
from xlthermo.sharing import library

pytestmark = pytest.mark.slow


def assert_caches_hold_the_cells(content):
    book, points = load(content, values=True), 0
    charts = [x.decode() for name, x in parts(content).items() if "charts/chart" in name]
    for use, inside in re.findall(r"<c:(xVal|yVal|val)>(.*?)</c:\1>", "".join(charts)):
        assert inside.startswith("<c:numRef>"), use
        sheet, area = html.unescape(re.search("<c:f>(.*?)<", inside)[1]).rsplit("!", 1)
        area = area if ":" in area else f"{area}:{area}"
        cells = [x.value for row in book[sheet.strip("'").replace("''", "'")][area] for x in row]
        numbers = {i: x for i, x in enumerate(cells) if isinstance(x, int | float)}
        cached = {int(i): float(x) for i, x in re.findall(r'idx="(\d+)"><c:v>(.*?)<', inside)}
        assert cached == pytest.approx(numbers, rel=1e-14)
        points += len(cached)
    assert points


@pytest.mark.parametrize("name", ["conduction", "load-dispatch"])
def test_a_chart_caches_the_numbers_of_its_cells(name):
    assert_caches_hold_the_cells(made(name).content)


@every_assignment
def test_no_chart_has_text_for_its_x(name):
    assert not [x for x in parts(made(name).content).values() if b"<c:xVal><c:strRef>" in x]


def test_the_library_caches_its_chart_and_shows_no_at_sign():
    content = library.build()
    assert_caches_hold_the_cells(content)
    sheets = "".join(x.decode() for name, x in parts(content).items() if "worksheets/s" in name)
    cells = re.findall(r"<c [^>]*><f[^>]*>", sheets)
    assert len(cells) > 400
    assert all('cm="1"' in cell and 't="array"' in cell for cell in cells)


@pytest.mark.parametrize(
    "name", ["k2", "w", "z", "s", "l", "f", "rk", "wk", "z1s1", "lc", "r", "c"]
)
def test_an_address_in_any_language_is_no_name(name):
    page = Book(Labels("en")).page("calculation")
    with pytest.raises(TypeError, match="no name for Excel"):
        page.put(0, 0, 1, name=name)


def test_the_conductivity_keeps_its_name_but_in_the_file(tmp_path):
    (tmp_path / "work.xlsx").write_bytes(made("conduction").content)
    work = _CourseReturned(tmp_path / "work.xlsx", "conduction")
    assert "k" in work
    assert work.value(work.cell("k")) == made("conduction").inputs["k"]
    for name in ("K", "k_body"):
        assert assignments.make("conduction", inputs={name: 12.5}).inputs["k"] == 12.5
    assert {"k", "k_body"} & set(load(made("conduction").content).defined_names) == {"k_body"}
    with pytest.raises(InputError, match="set twice"):
        assignments.make("conduction", inputs={"k": 12.5, "k_body": 13})
