"""A saved workbook recomputed whole, with other inputs, in each of the three engines."""

from tests.support.engines import formulon_book, formulon_value, ironcalc_model
from xlthermo.engine import Engine
from xlthermo.functions import CellError
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell, position
from xlthermo.xlsx.editor import Editor, Entry

ENGINES = ["ours", "IronCalc", "Formulon"]


def cell_at(place):
    sheet, _, address = place.rpartition("!")
    return Cell(sheet or "S", *position(address))


def edited(content, changes=(), **more):
    """As if the user had typed into some cells. The values that follow from them are stale."""
    editor = Editor(SavedWorkbook.open(content))
    entries = {}
    for place, x in (dict(changes) | more).items():
        is_formula = str(x).startswith("=")
        entries[cell_at(place)] = (
            Entry(x[1:]) if is_formula else x if isinstance(x, str) else float(x)
        )
    editor.enter(entries)
    return editor.content()


def computed(engine, content, places, changes=()):
    content = edited(content, changes)
    book, cells = SavedWorkbook.open(content), list(map(cell_at, places))
    if engine == "ours":
        return list(map(Engine(book, shortcut=False).value, cells))
    found = [(book.sheet_names.index(cell.sheet), cell.row, cell.column) for cell in cells]
    if engine == "IronCalc":
        model = ironcalc_model(content)
        model.evaluate()
        values = [model.get_cell_value(*place) for place in found]
    else:
        model = formulon_book(content)
        model.recalc()
        values = [formulon_value(model.get_value(s, r - 1, c - 1)) for s, r, c in found]
        model.close()
    return [CellError(x) if isinstance(x, str) and x.startswith("#") else x for x in values]
