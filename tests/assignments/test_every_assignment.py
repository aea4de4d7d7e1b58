"""The properties of a generated workbook, for each assignment present and future."""

import html
import re
import string
import tomllib
from pathlib import Path

import pytest
from openpyxl.utils import FORMULAE
from openpyxl.utils.cell import coordinate_to_tuple

import xlthermo
from tests.support.made import (
    assert_same,
    bare,
    every_assignment,
    in_ironcalc,
    in_this_run,
    made,
    stored,
)
from tests.support.saved import parts
from tests.support.workbooks import close
from xlthermo import assignments
from xlthermo.assignments.framework.making import find
from xlthermo.layout.overrides import DEFINED_AS

pytestmark = pytest.mark.slow

PACKAGE = Path(xlthermo.__file__).parent
LABELS = sorted([*PACKAGE.rglob("labels.toml"), *PACKAGE.rglob("labels/*.toml")])
MAIN = "xl/workbook.xml"
#: LibreOffice has no LAMBDA, so IronCalc recalculates the workbooks that carry some.
WITH_LAMBDAS = [name for name in assignments.names() if find(name).lambdas]
without_lambdas = pytest.mark.parametrize(
    "name", [name for name in assignments.names() if name not in WITH_LAMBDAS]
)
#: The forms that LibreOffice recalculates, each in a region of its own.
REGIONS = {"plain": None, "template": "uk-UA"}


def xml(content, prefix):
    return [part.decode() for name, part in parts(content).items() if name.startswith(prefix)]


def by_name(content, values):
    """The stored value of each defined name."""
    pattern = r"""<definedName name="(\w+)">'?(.*?)'?!\$(\w+)\$(\d+)<"""
    found = {}
    for name, sheet, column, row in re.findall(pattern, xml(content, MAIN)[0]):
        place = (i - 1 for i in coordinate_to_tuple(column + row))
        found[name] = values.get((html.unescape(sheet).replace("''", "'"), *place), "")
    return found


@every_assignment
@pytest.mark.parametrize("form", ["plain", "report", "russian"])
def test_names_hold_the_reported_values_and_no_cell_is_an_error(name, form):
    content, inputs, results = made(name, form)
    values = stored(content)
    named = by_name(content, values)
    for key, value in (inputs | results).items():
        assert named[DEFINED_AS.get(key, key)] == close(
            "" if value is None else value, rel=1e-14
        ), key
    assert results
    assert named["status"][0] in "✓!"
    assert not [value for value in values.values() if str(value).startswith("#")]


@every_assignment
def test_it_needs_only_excel_and_prints_on_a4(name):
    content = made(name).content
    sheets = xml(content, "xl/worksheets/sheet")
    formulas = html.unescape(" ".join(re.findall("<f(?: [^>]*)?>([^<]*)</f>", "".join(sheets))))
    code = re.sub(r"\"[^\"]*\"|'[^']*'", "", formulas)
    functions = set(re.findall(r"\b([A-Za-z_][\w.]*+)\(", code))
    carried = set(find(name).lambdas)
    assert carried <= set(re.findall(r'<definedName name="(\w+)"', xml(content, MAIN)[0]))
    allowed = {*FORMULAE, "IFERROR", *carried, *(["_xlfn.LAMBDA"] if carried else [])}
    assert {"IF"} <= functions <= allowed - {"TEXT"}  # its codes are regional
    says_so = any("Excel 365" in str(value) for value in stored(content).values())
    assert says_so == bool(carried)
    assert all('paperSize="9"' in sheet for sheet in sheets)
    charts = xml(content, "xl/charts/chart")
    assert charts
    for chart in charts:
        assert "<c:chart><c:title>" in chart
        for axis in re.findall(r"(?s)<c:(?:val|cat)Ax>.*?</c:(?:val|cat)Ax>", chart):
            assert "<c:title>" in axis or '<c:delete val="1"' in axis or "radarChart" in chart


@every_assignment
def test_the_same_inputs_give_the_same_bytes(name):
    assert assignments.make(name).to_bytes() == made(name).content


@every_assignment
def test_the_template_and_the_addin_form_give_the_same_results(name):
    expected, results = made(name, "report").results, made(name, "template").results
    assert {key: results[key] for key in expected} == close(expected)
    # Without the add-in, a property may come from an interpolated table.
    assert made(name, "addin").results == close(made(name).results, rel=5e-3, abs=1e-6)


@pytest.fixture(scope="module")
def recalculated(libreoffice, request):
    names, found = in_this_run(request, "recalculated"), {}
    for form, locale in REGIONS.items():
        contents = [bare(made(name, form).content, charts=False) for name in names]
        found[form] = dict(
            zip(names, libreoffice.convert("xlsx", *contents, locale=locale), strict=True)
        )
    return found


@without_lambdas
def test_libreoffice_arrives_at_the_stored_values(recalculated, name):
    assert_same(stored(recalculated["plain"][name]), stored(made(name).content))


@pytest.mark.parametrize("name", WITH_LAMBDAS)
def test_ironcalc_arrives_at_the_results_of_a_workbook_with_lambdas(name):
    content, _, results = made(name)
    assert in_ironcalc(content, results) == close(results, rel=1e-6)


@without_lambdas
def test_a_decimal_comma_changes_nothing_but_the_mark(recalculated, name):
    def pointed(values):
        return {k: x.replace(",", ".") if isinstance(x, str) else x for k, x in values.items()}

    values = stored(recalculated["template"][name])
    assert_same(pointed(values), pointed(stored(made(name, "template").content)))
    numbers = " ".join(x for x in values.values() if isinstance(x, str) and x.startswith("= "))
    assert re.search(r"\d,\d", numbers)
    assert not re.findall(r"\S*\d\.\d\S*", numbers)


@pytest.mark.parametrize("file", LABELS, ids=lambda file: f"{file.parent.name}-{file.stem}")
def test_each_label_has_three_languages_with_the_same_fields(file):
    entries = tomllib.loads(file.read_text(encoding="utf-8"))
    entries.pop("refusal", None)  # error messages, which are in English
    groups = [entry if isinstance(entry, dict) else {key: entry} for key, entry in entries.items()]
    for key, texts in (item for group in groups for item in group.items()):
        assert len(texts) == 3, key
        plain = [re.sub(r"[_^]\{.*?\}", "", text) for text in texts]
        fields = [{field for _, field, _, _ in string.Formatter().parse(t) if field} for t in plain]
        assert fields[0] == fields[1] == fields[2], key
        assert not re.search("[ыэъё]", texts[1]) and not re.search("[іїєґ]", texts[2]), key
