"""Calls of the named LAMBDAs in two engines, to be compared with `functions.call`."""

import io
import tempfile
from pathlib import Path

import ironcalc
import numpy as np
import xlsxwriter
from xlsxwriter.utility import xl_range

from tests.support.workbooks import close
from xlthermo.engine import Engine
from xlthermo.functions import OMITTED, CellError, call
from xlthermo.functions.lambdas import as_lambda
from xlthermo.recording.helpers import with_helpers

_HEIGHT, _WIDTH = 14, 14  # the room of one call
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
        row, column, references = _HEIGHT * i, _WIDTH, []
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


def in_ironcalc(content, formulas, shapes):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "calls.xlsx")
        path.write_bytes(content)
        model = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")
    for i, formula in enumerate(formulas):
        model.set_user_input(0, _HEIGHT * i + 1, 1, f"={formula}")
    model.evaluate()
    return [
        [model.get_cell_value(0, _HEIGHT * i + r + 1, c + 1) for r, c in np.ndindex(shape)]
        for i, shape in enumerate(shapes)
    ]


def in_our_engine(content, formulas, shapes):
    engine = Engine.open(content, shortcut=False)
    found = [[getattr(x, "code", x) for x in engine.compute(formula)] for formula in formulas]
    assert not engine.faults()
    return found


def disagreements(engine, calls, *, rel=1e-9, abs=1e-12, typed=False):
    """The calls on which `engine` parts from Python, with both results."""
    names = list(dict.fromkeys(function.name for function, _ in calls))
    if engine is in_ironcalc and len(names) > _FEW:
        parts = (names[i : i + _FEW] for i in range(0, len(names), _FEW))
        books = ([call for call in calls if call[0].name in part] for part in parts)
        return [
            x for one in books for x in disagreements(engine, one, rel=rel, abs=abs, typed=typed)
        ]
    results = [np.atleast_2d(np.array(call(function, args), object)) for function, args in calls]
    spills = engine(*workbook(calls, typed), [result.shape for result in results])
    expected = [[getattr(value, "code", value) for value in result.flat] for result in results]
    return [
        (function.name, args, found, wanted)
        for (function, args), found, wanted in zip(calls, spills, expected, strict=True)
        if found != close(wanted, rel=rel, abs=abs)
    ]


ENGINES = [in_ironcalc, in_our_engine]
