"""The templates in Formulon, an engine that is checked against Excel's own results."""

import math
from pathlib import Path

import pytest

from tests.support.engines import formulon_book, formulon_value
from xlthermo.xlsx import SavedWorkbook

ROOT = Path(__file__).parents[2]
FILES = sorted(ROOT.glob("templates/*.xlsx"))


@pytest.mark.slow
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_formula_gives_its_stored_value(path):
    content = path.read_bytes()
    saved, book = SavedWorkbook.open(content), formulon_book(content)
    formulas = [
        (number, cell, formula.text)
        for number, sheet in enumerate(saved.sheet_names)
        for cell, formula in saved.sheet(sheet).formulas()
    ]
    # A plain formula has Excel's own BESSELJ, which in places has only five right digits.
    is_rough = any("BESSELJ" in text for *_, text in formulas)
    rel, floor = (1e-3, 1e-4) if is_rough else (1e-6, 1e-8)
    book.recalc()
    faults = []
    for number, cell, _ in formulas:
        found = formulon_value(book.get_value(number, cell.row - 1, cell.column - 1))
        wanted = saved.stored(cell)
        if type(found) is type(wanted) is float:
            agrees = math.isclose(found, wanted, rel_tol=rel, abs_tol=floor)
        else:
            agrees = found == getattr(wanted, "code", "" if wanted is None else wanted)
        if not agrees:
            faults.append((str(cell), found, wanted))
    book.close()
    assert len(formulas) > 0
    assert faults[:5] == []
