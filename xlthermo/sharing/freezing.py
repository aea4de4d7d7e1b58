"""Replacing formulas by the values that they have."""

import re
from collections.abc import Collection

from xlthermo.sharing.calls import Calls
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.editor import Editor, Parts
from xlthermo.xlsx.editor.markup import element


def frozen(book: SavedWorkbook, cells: Collection[Cell]) -> bytes:
    """The file in which `cells` keep their stored values and lose their formulas."""
    editor = Editor(book)
    editor.enter({cell: book.stored(cell) for cell in cells})
    return editor.content()


def drop_column_formulas(parts: Parts, calls: Calls, names: Collection[str]) -> None:
    """Stop a table from filling its new rows with a call to one of the functions `names`."""

    def kept(found: re.Match[str]) -> str:
        called = calls.functions(found["content"] or "")
        return "" if any(function.name in names for function in called) else found[0]

    for part, holder in {(part, holder) for part, holder, _ in parts.formulas()}:
        if holder in ("calculatedColumnFormula", "totalsRowFormula"):
            parts[part] = element(holder).sub(kept, parts[part])
