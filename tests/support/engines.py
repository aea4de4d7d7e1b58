"""Three engines that compute formulas in a workbook with named LAMBDAs: ours and two others.

Each takes the file, the formulas and the shape of each one's result, and gives each result as a
flat list, with an error as its code. The formula at place i stands in row 1 + i·HEIGHT.
"""

import io
import re
import tempfile
import zipfile
from pathlib import Path

import formulon
import ironcalc
import numpy as np

from xlthermo.engine import Engine
from xlthermo.recording.helpers import stored

HEIGHT = 21  # the rows that one formula may spill over


def ironcalc_model(content):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book.xlsx")
        path.write_bytes(content)
        return ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")


def in_ironcalc(content, formulas, shapes):
    model = ironcalc_model(content)
    for i, formula in enumerate(formulas):
        model.set_user_input(0, HEIGHT * i + 1, 1, f"={formula}")
    model.evaluate()
    return [
        [model.get_cell_value(0, HEIGHT * i + r + 1, c + 1) for r, c in np.ndindex(shape)]
        for i, shape in enumerate(shapes)
    ]


def in_our_engine(content, formulas, shapes):
    engine = Engine.open(content, shortcut=False)
    results = [engine.compute(stored(formula)) for formula in formulas]
    assert not engine.faults()
    return [[getattr(x, "code", x) for x in result] for result in results]


def formulon_book(content):
    """Formulon cannot read the prefix of an optional parameter, so the names are as typed."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            if name == "xl/workbook.xml":
                part = re.sub(rb"_xlfn\.|_xlpm\.", b"", re.sub(rb"_xlop\.(\w+)", rb"[\1]", part))
            new.writestr(name, part)
    return formulon.Workbook.load(file.getvalue())


def formulon_value(value):
    if value.error_code is None:
        return value.to_python()
    return formulon.error_display_name(value.error_code)


def in_formulon(content, formulas, shapes):
    """Formulon is checked against results that were recorded from Excel."""
    book = formulon_book(content)
    book.recalc()
    results = (book.evaluate_formula_array(0, HEIGHT * i, 0, x) for i, x in enumerate(formulas))
    found = [[formulon_value(x) for row in result for x in row] for result in results]
    book.close()
    return found


ENGINES = [in_ironcalc, in_formulon, in_our_engine]
