"""Each relation's generated Python and plain formula, against its NumPy body.

tests/functions/test_lambdas.py does the same for the LAMBDAs.
"""

import random

import numpy as np
import openpyxl
import pytest

from tests.support.numpy_body import (
    as_cells,
    at_the_ends,
    by_numpy,
    example_args,
    only_numpy,
    seeded,
)
from tests.support.workbooks import close, saved
from xlthermo.core.arguments import Block, Number, Series, Text
from xlthermo.errors import XlthermoError
from xlthermo.functions import CellError, all_functions, call
from xlthermo.recording.evaluate import all_of, conditions
from xlthermo.recording.expr import Span, Variable
from xlthermo.recording.formula import FormulaWriter

RECORDED = [function for function in all_functions(optional=True) if not function.python_only]
every_function = pytest.mark.parametrize("function", RECORDED, ids=lambda f: f.name)


def flat(result):
    return [getattr(x, "code", x) for x in np.ravel(np.array(result, object))]


def trials(function, count):
    rng = random.Random(function.name)
    return [*(seeded(function, rng) for _ in range(count)), *at_the_ends(function)]


def outcome(function, args):
    """The flat result of a call from Python, or the class of its error."""
    try:
        return flat(function(*args))
    except XlthermoError as error:
        return [type(error).__name__]


@pytest.mark.slow
@every_function
def test_generated_python_gives_the_same_numbers_and_refusals(function):
    cases = trials(function, 4)
    with only_numpy():
        expected = [outcome(function, args) for args in cases]
    for args, wanted in zip(cases, expected, strict=True):
        assert outcome(function, args) == close(wanted, rel=1e-8, abs=1e-11), args


@pytest.mark.slow
@every_function
def test_numpys_scalars_and_a_range_give_the_same_as_floats(function):
    args = example_args(function)
    expected = close(flat(by_numpy(function, as_cells(args))), rel=1e-8, abs=1e-11)
    places = [
        i
        for i, (parameter, value) in enumerate(zip(function.parameters, args, strict=False))
        if type(parameter.kind) is Number and type(value) in (int, float)
    ]
    for kind in (np.int64, np.int16, np.uint8, np.float32, np.float64, np.array):
        with np.errstate(all="ignore"):
            exact = [i for i in places if np.array(args[i]).astype(kind(0).dtype).item() == args[i]]
        typed = [kind(x) if i in exact else x for i, x in enumerate(args)]
        assert outcome(function, typed) == expected, kind
    for place in places[:1]:
        cells = as_cells([*args[:place], [[args[place]]] * 2, *args[place + 1 :]])
        assert call(function, cells)[1] == expected


def formula_trial(sheet, row, function, args):
    """Write the arguments and a formula for each output into `row`; "refused" if a check fails."""
    columns, writer = iter(range(30, 300)), FormulaWriter()

    def place(value):
        return Variable(sheet.cell(row, next(columns), value).coordinate)

    def symbol(kind, value):
        if isinstance(kind, Text | Block):
            return value
        if isinstance(kind, Series):
            return Span([place(item) for item in np.ravel(value).tolist()])
        return place(value)

    outputs = function(
        *(symbol(p.kind, x) for p, x in zip(function.parameters, args, strict=False))
    )
    outputs = outputs if isinstance(outputs, tuple) else (outputs,)
    if not any(hasattr(output, "conditions") for output in outputs):
        return 0  # it has no argument that a cell could stand for
    valid = writer.text(all_of(conditions(outputs[0])))
    for column, output in enumerate(outputs, 1):
        sheet.cell(row, column, f'=IF(IFERROR({valid},FALSE),{writer.text(output)},"refused")')
    return len(outputs)


@pytest.mark.slow
def test_each_plain_formula_gives_the_same_numbers_and_refusals(libreoffice):
    workbook = openpyxl.Workbook()
    sheet, faults = workbook.active, []
    cases = [(f, args) for f in RECORDED if f.closed_form for args in trials(f, 8)]
    widths = [formula_trial(sheet, row, *case) for row, case in enumerate(cases, 1)]
    (computed,) = libreoffice.recalculate(saved(workbook))
    for row, ((function, args), width) in enumerate(zip(cases, widths, strict=True), 1):
        values = [computed.active.cell(row, column + 1).value for column in range(width)]
        result = by_numpy(function, as_cells(args))
        if not values:
            continue
        if isinstance(result, CellError):
            agrees = values[0] == "refused" or str(values[0]).startswith("#")
        else:
            # A plain formula has the spreadsheet's own Bessel functions.
            rel = 1e-5 if "BESSEL" in sheet.cell(row, 1).value else 1e-8
            agrees = values == close(flat(result), rel=rel, abs=1e-13)
        if not agrees:
            faults.append((function.name, args, values, result))
    assert faults == []
