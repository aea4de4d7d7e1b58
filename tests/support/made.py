"""Each assignment in each of its forms, made once for all the tests that read it."""

import functools
import io
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

import ironcalc
import pytest
from python_calamine import CalamineWorkbook

from tests.support.saved import packed, parts
from xlthermo import assignments
from xlthermo.assignments.framework.case import Request, TitlePage
from xlthermo.assignments.framework.making import Workbook, declare
from xlthermo.engine import Engine
from xlthermo.xlsx import SavedWorkbook

every_assignment = pytest.mark.parametrize("name", assignments.names())

COVER = TitlePage("Some University", "Some Department", "A Lecturer", "2031")
#: The report is in Ukrainian, whose words are the longest.
FORMS = {
    "plain": Request(),
    "report": Request(lang="uk", title_block=("A Student", "TE-1", ""), report=COVER),
    "russian": Request(lang="ru"),
    "template": Request(lang="uk", template=True),
    "addin": Request(addin=True),
}


class Made(NamedTuple):
    content: bytes
    inputs: dict
    results: dict


@functools.cache
def report(name):
    """The declared report, for the tests that look inside it."""
    return declare(name, FORMS["report"])


@functools.cache
def made(name, form="plain"):
    workbook = Workbook(report(name) if form == "report" else declare(name, FORMS[form]))
    return Made(workbook.to_bytes(), workbook.inputs, workbook.results)


def in_this_run(request, fixture):
    """The assignments of the selected tests that use `fixture`."""
    tests = (item for item in request.session.items if fixture in getattr(item, "fixturenames", ()))
    return sorted({item.callspec.params["name"] for item in tests})


def bare(content, *, charts=True):
    """`content` with no value stored beside any formula."""
    unwanted = rb"(?<=</f>)<v>[^<]*</v>" + (b"" if charts else rb"|<drawing [^>]*>")
    return packed({name: re.sub(unwanted, b"", part) for name, part in parts(content).items()})


def stored(content):
    """The values that are not empty, by sheet, row and column from 0. None may be an error."""
    assert not [name for name, part in parts(content).items() if b't="e"' in part]
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {
        (sheet, row, column): value
        for sheet in book.sheet_names
        for row, values in enumerate(book.get_sheet_by_name(sheet).to_python(skip_empty_area=False))
        for column, value in enumerate(values)
        if value != ""
    }


def in_ironcalc(content, names, **inputs):
    """The values of `names` in another engine, after `inputs` have been typed in by name."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "made.xlsx")
        path.write_bytes(bare(content))
        model = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")
    book = SavedWorkbook.open(content)
    engine = Engine(book)

    def place(name):
        cell = engine.cell(name)
        return book.sheet_names.index(cell.sheet), cell.row, cell.column

    for name, value in inputs.items():
        model.set_user_input(*place(name), str(value))
    model.evaluate()
    return {name: model.get_cell_value(*place(name)) for name in names}


def assert_same(actual, expected):
    """Two results of `stored`, with numbers equal to 1e-8."""

    def agree(a, b):
        numbers = isinstance(a, float) and isinstance(b, float)
        return abs(a - b) <= max(1e-8 * abs(b), 1e-9) if numbers else a == b

    pairs = {key: (actual.get(key), expected.get(key)) for key in actual.keys() | expected.keys()}
    differing = {key: pair for key, pair in pairs.items() if not agree(*pair)}
    assert not differing, f"{len(differing)} cells differ: {sorted(differing.items())[:8]}"
