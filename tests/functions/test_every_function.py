"""What must hold for each registered function, present and future."""

import random

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.workbooks import close, saved
from xlthermo.core.arguments import Block, Choice, Flag, Number, Series, Text
from xlthermo.functions import CellError, all_functions, call, describe
from xlthermo.recording.evaluate import all_of, conditions
from xlthermo.recording.expr import Span, Variable
from xlthermo.recording.formula import FormulaWriter

FUNCTIONS = all_functions(optional=True)
every_function = pytest.mark.parametrize("function", FUNCTIONS, ids=lambda f: f.name)


def as_cells(args):
    return [[a] if isinstance(a, list) and not isinstance(a[0], list) else a for a in args]


@every_function
def test_the_example_holds_in_a_cell_and_in_a_range(function):
    example = describe.example(function)
    expected = np.ravel(np.array(example.expected, object)).tolist()
    args = as_cells(example.args)
    result = np.ravel(np.array(call(function, args), object)).tolist()
    assert result == close(expected, abs=example.tolerance)
    for i, (parameter, arg) in enumerate(zip(function.parameters, args, strict=False)):
        if parameter.broadcasts:
            rows = call(function, [*args[:i], [[arg], [None], [arg]], *args[i + 1 :]])
            assert rows[0] == rows[2] == close(result, rel=1e-9)
            assert rows[1][0].code == "#VALUE!"


@every_function
def test_it_is_described(function):
    assert len(describe.summary(function)) <= 255
    assert all(parameter.kind.help for parameter in function.parameters)


ODD = [0, 1, -1, 0.5, 1e-300, 1e300, -1e300, 1e-9, 1e9, None, "", "text", True, CellError("#N/A")]


@every_function
@settings(max_examples=25)
@given(data=st.data())
def test_any_input_gives_a_finite_value_or_an_error(function, data):
    args = as_cells(describe.example(function).args)
    for position in data.draw(st.sets(st.integers(0, len(args) - 1), min_size=1, max_size=2)):
        args[position] = data.draw(st.sampled_from(ODD))
    for value in np.ravel(np.array(call(function, args), object)):
        assert isinstance(value, CellError | str) or np.isfinite(value)


def near(parameter, value, rng):
    """A value near the example's; now and then a far one, to cross the range checks."""
    kind = parameter.kind
    if isinstance(kind, Choice | Flag):
        return rng.choice(list(kind.options))
    if isinstance(value, list) and isinstance(kind, Number):
        return [near(parameter, item, rng) for item in value]
    if not isinstance(kind, Number) or isinstance(value, str | None) or np.isinf(value):
        return value
    factor = rng.choice([-1, 0.1, 7]) if rng.random() < 0.1 else rng.uniform(0.8, 1.25)
    return round(value * factor) if kind.whole else float(f"{value * factor:.6g}")


def test_each_plain_formula_gives_the_number_and_the_same_refusals(libreoffice):
    rng, writer = random.Random(1), FormulaWriter()
    workbook = openpyxl.Workbook()
    sheet, trials = workbook.active, []
    for function in (f for f in FUNCTIONS if f.closed_form for _ in range(12)):
        example = describe.example(function).args
        given = [*example, *(p.default for p in function.parameters[len(example) :])]
        args = [near(p, value, rng) for p, value in zip(function.parameters, given, strict=True)]
        row, columns = len(trials) + 1, iter(range(30, 300))

        def place(value, row=row, columns=columns):
            return Variable(sheet.cell(row, next(columns), value).coordinate)

        symbols = [
            value
            if isinstance(p.kind, Text | Block) or value is None or value in (np.inf, -np.inf)
            else Span([place(item) for item in np.ravel(value).tolist()])
            if isinstance(p.kind, Series)
            else place(value)
            for p, value in zip(function.parameters, args, strict=True)
        ]
        outputs = function(*symbols)
        outputs = outputs if isinstance(outputs, tuple) else (outputs,)
        valid = writer.text(all_of(conditions(outputs[0])))
        for column, output in enumerate(outputs, 1):
            formula = f'=IF(IFERROR({valid},FALSE),{writer.text(output)},"refused")'
            sheet.cell(row, column, formula)
        present = [... if arg is None else arg for arg in as_cells(args)]
        trials.append((function.name, args, len(outputs), call(function, present)))
    (computed,) = libreoffice.recalculate(saved(workbook))
    for row, (name, args, width, result) in enumerate(trials, 1):
        values = [computed.active.cell(row, column + 1).value for column in range(width)]
        if isinstance(result, CellError):
            assert values[0] == "refused" or str(values[0]).startswith("#"), (name, args, result)
        else:
            expected = result[0] if isinstance(result, list) else [result]
            # A spreadsheet's Bessel functions have about seven digits.
            rel = 1e-5 if "BESSEL" in sheet.cell(row, 1).value else 1e-8
            assert values == close(expected, rel=rel, abs=1e-13), (name, args)
