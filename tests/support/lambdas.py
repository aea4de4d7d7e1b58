"""Calls of the named LAMBDAs in an engine, compared with the relations' NumPy bodies."""

import io
import itertools

import numpy as np
import xlsxwriter
from xlsxwriter.utility import xl_range

from tests.support.engines import HEIGHT, in_formulon, in_ironcalc
from tests.support.numpy_body import by_numpy
from tests.support.workbooks import close
from xlthermo.functions import OMITTED, CellError
from xlthermo.functions.lambdas import as_lambda
from xlthermo.recording.helpers import with_helpers

_WIDTH = 14  # the columns that one call may spill over
_FEW = 2  # functions in a workbook: each defined name slows down every call in IronCalc


def workbook(calls, typed=False):
    """A file for the calls, each a function and arguments as `functions.call` takes them.

    The arguments lie in cells, or are `typed` into the formula.
    """
    file = io.BytesIO()
    book = xlsxwriter.Workbook(file, {"in_memory": True})
    sheet = book.add_worksheet()
    names = {function.name: as_lambda(function).formula for function, _ in calls}
    for name, formula in (names | with_helpers(names.values())).items():
        book.define_name(name, f"={formula}")
    formulas = []
    for i, (function, args) in enumerate(calls):
        row, column, references = HEIGHT * i, _WIDTH, []
        for arg in args:
            if typed:
                references.append(_typed(arg))
                continue
            block = np.atleast_2d(np.array(None if arg is OMITTED else arg, object))
            for (r, c), value in np.ndenumerate(block):
                if isinstance(value, CellError):
                    sheet.write_formula(row + r, column + c, "=NA()", None, "#N/A")
                elif isinstance(value, str):
                    sheet.write_string(row + r, column + c, value)
                else:
                    sheet.write(row + r, column + c, value)
            area = xl_range(row, column, row + len(block) - 1, column + block.shape[1] - 1)
            references.append("" if arg is OMITTED else area)
            column += block.shape[1]
        formulas.append(f"{function.name}({','.join(references)})")
    book.close()
    return file.getvalue(), formulas


def _typed(arg):
    if isinstance(arg, list):
        return "{" + ";".join(",".join(map(_typed, row)) for row in arg) + "}"
    if isinstance(arg, str):
        return '"' + arg.replace('"', '""') + '"'
    return "" if arg is OMITTED else str(arg).upper()


def disagreements(engine, calls, *, rel=1e-9, abs=1e-12, typed=False):
    """The calls on which `engine` parts from NumPy, with both results."""
    names = list(dict.fromkeys(function.name for function, _ in calls))
    if engine is in_ironcalc and len(names) > _FEW:
        parts = (names[i : i + _FEW] for i in range(0, len(names), _FEW))
        books = ([call for call in calls if call[0].name in part] for part in parts)
        return [
            x for one in books for x in disagreements(engine, one, rel=rel, abs=abs, typed=typed)
        ]
    results = [
        np.atleast_2d(np.array(by_numpy(function, args), object)) for function, args in calls
    ]
    spills = engine(*workbook(calls, typed), [result.shape for result in results])
    expected = [[getattr(value, "code", value) for value in result.flat] for result in results]
    if engine is in_formulon:
        # Its INDEX of an error that a LET has named is #REF!, which our LAMBDAs show as #NUM!.
        spills = [
            [b if (a, b) == ("#NUM!", "#VALUE!") else a for a, b in itertools.zip_longest(*pair)]
            for pair in zip(spills, expected, strict=True)
        ]
    return [
        (function.name, args, found, wanted)
        for (function, args), found, wanted in zip(calls, spills, expected, strict=True)
        if found != close(wanted, rel=rel, abs=abs)
    ]
