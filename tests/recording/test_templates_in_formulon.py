"""The shipped workbooks in Formulon, an engine that is checked against Excel's own results."""

from pathlib import Path

import pytest

from tests.support.engines import formulon_book, formulon_value
from tests.support.workbooks import close, load

ROOT = Path(__file__).parents[2]
FILES = [*sorted(ROOT.glob("templates/*.xlsx")), ROOT / "workbooks" / "lambdas.xlsx"]


@pytest.mark.slow
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_formula_gives_its_stored_value(path):
    content = path.read_bytes()
    formulas, stored, book = load(content), load(content, values=True), formulon_book(content)
    cells = [
        (number, cell)
        for number, sheet in enumerate(formulas)
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    ]
    book.recalc()
    faults = []
    for number, cell in cells:
        found = formulon_value(book.get_value(number, cell.row - 1, cell.column - 1))
        wanted = stored[cell.parent.title][cell.coordinate].value
        if found != close("" if wanted is None else wanted, rel=1e-6, abs=1e-8):
            faults.append((cell.parent.title, cell.coordinate, found, wanted))
    book.close()
    assert cells and faults[:5] == []
