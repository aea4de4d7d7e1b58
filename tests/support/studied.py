"""Small models for the studies, and ways to look at the sheets that those add."""

import io
import json

import openpyxl

from tests.support.saved import solver_names, workbook
from xlthermo.engine.recalc import recalculate
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.solver_model import Constraint, SolverModel

#: A plate's insulation. Its cost, price/thickness + 100·thickness, is least at √price / 10.
PLATE = {
    "A1": "Fuel price",
    "B1": 4,
    "C1": "EUR/MWh",
    "A2": "Thickness",
    "B2": 0.1,
    "C2": "m",
    "A3": "Largest thickness, m",
    "B3": 0.45,
    "A4": "Annual cost",
    "B4": "=price/B2+100*B2",
    "C4": "EUR",
    "A5": "Heat loss (W)",
    "B5": "=1/B2",
    "A6": "Unused",
    "B6": 7,
}
_LIMITS = Constraint("S!$B$2", "<=", "S!$B$3"), Constraint("S!$B$2", ">=", "0.01")
CHEAPEST = SolverModel("S!$B$4", "min", ("S!$B$2",), _LIMITS)


def computed(cells, names=(), model=None, then=None):
    """A workbook whose formulas have their values, as a spreadsheet would save it."""
    names = dict(names) | (solver_names(model) if model else {})
    return recalculated(workbook(cells, names=names, then=then))


def recalculated(content):
    return recalculate(SavedWorkbook.open(content)).content


def plate(more=(), then=None):
    return computed(PLATE | dict(more), {"price": "S!$B$1", "cost": "S!$B$4"}, CHEAPEST, then)


def as_json(run, *args, status=0):
    """What a command prints with --json."""
    code, out, err = run(*args, "--json")
    assert code == status, err
    return json.loads(out)


def sheet_of(content, name, *, values=True):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=values)[name]


def rows_of(content, name):
    """The filled cells of each row in a sheet's visible columns."""
    sheet = sheet_of(content, name)
    width = (
        min(each.min for each in sheet.column_dimensions.values() if each.hidden) - 1
        if any(each.hidden for each in sheet.column_dimensions.values())
        else sheet.max_column
    )
    rows = sheet.iter_rows(max_col=width, values_only=True)
    return [[value for value in row if value is not None] for row in rows]


def status_of(content, name):
    """The line under the title, as the engine now computes it."""
    return sheet_of(recalculated(content), name)["A2"].value


def edited(content, change):
    """The workbook after `change` has had it, as openpyxl loads it."""
    book, file = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    change(book)
    book.save(file)
    return file.getvalue()


def line_of(sheet, role):
    """The cells with the reference and the setting of a statement's first line with `role`."""
    headings = next(row for row in sheet.iter_rows() if row[0].value == "Role")
    columns = {cell.value: cell.column for cell in headings}
    row = next(cell.row for cell in sheet["A"] if cell.value == role)
    return sheet.cell(row, columns["Cell"]), sheet.cell(row, columns["Setting"])
