"""Storing calls to LAMBDAs as today's Excel does, so that it shows no @ before them.

Excel takes a plain formula for one from before dynamic arrays, which gives a single value whatever
it calls. It shows that with @. A formula is made dynamic only where that changes nothing.
"""

import re
from collections.abc import Iterable

from xlthermo.engine import Engine, trust
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.editor import Editor, Entry
from xlthermo.xlsx.editor.cells import moved

_TEXT = re.compile(r'"[^"]*"')
#: A range that is a whole argument. In a calculation, a plain formula would take one cell of it.
_ARGUMENT = re.compile(r"(?<=[(,])(?:(?:'[^']*'|\w+)!)?\$?[A-Z]+\$?\d+:\$?[A-Z]+\$?\d+(?=[,)])")


def without_at_signs(content: bytes, callers: Iterable[Cell]) -> bytes:
    """The file in which those of `callers` are dynamic that give the same single value so."""
    book = SavedWorkbook.open(content)
    entries = {}
    for cell in callers:
        formula = book.formula(cell)
        is_in_table = any(table.area.holds(cell) for table in book.tables.values())
        if formula and formula.kind == "plain" and not is_in_table and not book.merged_range(cell):
            rest = _ARGUMENT.sub("", _TEXT.sub("", formula.text))
            if ":" not in rest and "[" not in rest:
                entries[cell] = Entry(moved(formula, cell), book.stored(cell), dynamic=True)
    if not entries:
        return content
    trial = _entered(book, entries)
    engine = Engine.open(trial)
    engine.load(cell.area for cell in entries)
    values = dict(zip(entries, engine.read(entries), strict=True))
    changed = engine.faults().keys() | {formula.origin for formula in engine.resized}
    changed |= {cell for cell, x in values.items() if not trust.agree(x, entries[cell].value)}
    if changed.isdisjoint(entries):
        return trial
    return _entered(book, {cell: entry for cell, entry in entries.items() if cell not in changed})


def _entered(book: SavedWorkbook, entries: dict[Cell, Entry]) -> bytes:
    editor = Editor(book)
    editor.enter(entries)
    return editor.content()
