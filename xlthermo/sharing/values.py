"""What adding LAMBDAs does to a workbook's values."""

import math
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

from xlthermo.engine import trust
from xlthermo.engine.affected import affected_by
from xlthermo.engine.recalc import recalculate
from xlthermo.functions import CellError
from xlthermo.sharing.calls import words
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.editor import patched

#: What a call shows where the add-in is missing, and on a Mac.
_UNBOUND = ("#NAME?", "#N/A", "#REF!")
_VOLATILE = {"RAND", "RANDBETWEEN", "_XLFN.RANDARRAY", "NOW", "TODAY"}
_AGREEMENT = 1e-6  # of a LAMBDA with its Python function, at the worst
_RESIDUAL = 1e-11  # of the largest value: what is left of a difference that should be 0
_DECIMAL = re.compile(r"(\d+[.,]\d+)")

Changes = dict[Cell, tuple[Value, Value]]


@dataclass(frozen=True)
class Recomputed:
    """A file in which the cells in question hold their computed values.

    `changed` has the stored and the computed value where they differ, and `filled` the cells that
    had no value yet. `unchecked` says of the others why they cannot be computed.
    """

    content: bytes
    changed: Changes
    filled: set[Cell]
    unchecked: dict[Cell, str]


def cells_with(book: SavedWorkbook, test: Callable[[str], object]) -> list[Cell]:
    """The cells whose formula passes `test`, itself or through the defined names that it uses."""
    names = {name.upper() for (_, name), formula in book.names.items() if test(formula)}
    used = {name.upper(): words(formula) for (_, name), formula in book.names.items()}
    while more := {name for name, inner in used.items() if inner & names} - names:
        names |= more
    passes: dict[str, bool] = {}
    cells = []
    for sheet in book.sheet_names:
        for cell, formula in book.sheet(sheet).formulas():
            if (text := formula.text) not in passes:
                passes[text] = bool(test(text) or (names and words(text) & names))
            if passes[text]:
                cells.append(cell)
    return sorted(cells)


def recomputed(content: bytes, callers: Collection[Cell], *, shortcut: bool = True) -> Recomputed:
    """`callers` and the cells that depend on them, computed anew. No other cell is touched.

    Without `shortcut`, our LAMBDAs run as they are written.
    """
    if not callers:
        return Recomputed(content, {}, set(), {})
    book = SavedWorkbook.open(content)
    result = recalculate(book, shortcut=shortcut)
    fresh, reached = SavedWorkbook.open(result.content), affected_by(book, callers)
    volatile = _reach(book, cells_with(book, lambda formula: words(formula) & _VOLATILE))
    unchecked = dict.fromkeys(volatile & reached, "it depends on the date or on a random number")
    unchecked |= {cell: str(why) for cell, why in (result.kept | result.emptied).items()}
    unchecked = {cell: why for cell, why in sorted(unchecked.items()) if cell in reached}

    unbound = [cell for cell in callers if _is_unbound(book.stored(cell))]
    unbound = [cell for cell in unbound if cell in result.replaced] if shortcut else []
    filled = {cell for cell in reached if not trust.has_stored_value(book, cell)}
    filled |= _reach(book, unbound)
    filled = {cell for cell in filled if cell not in result.emptied and cell not in result.kept}
    floor = _RESIDUAL * _largest(map(fresh.stored, reached))
    changed = {
        cell: (old, new)
        for cell, (old, new) in result.replaced.items()
        if cell in reached and cell not in filled and cell not in unchecked
        if not _agree(old, new, 0 if shortcut else floor)
    }
    values = {cell: fresh.stored(cell) for cell in (*filled, *changed)}
    return Recomputed(patched(book, values), changed, filled, unchecked)


def told(changes: Changes) -> list[str]:
    """Each change in words."""
    shown = trust.shown
    return [f"{cell} ({shown(old)} to {shown(new)})" for cell, (old, new) in changes.items()]


def _reach(book: SavedWorkbook, cells: Collection[Cell]) -> set[Cell]:
    return affected_by(book, cells) if cells else set()


def _is_unbound(value: Value) -> bool:
    return isinstance(value, CellError) and value.code in _UNBOUND


def _largest(values: Iterable[Value]) -> float:
    return max((abs(value) for value in values if type(value) is float), default=0.0)


def _agree(old: Value, new: Value, floor: float) -> bool:
    if type(old) is float and type(new) is float:
        return math.isclose(old, new, rel_tol=_AGREEMENT, abs_tol=floor)
    if isinstance(old, str) and isinstance(new, str):  # a number joined to a text shows 15 digits
        olds, news = _DECIMAL.split(old), _DECIMAL.split(new)
        numbers = ([float(x.replace(",", ".")) for x in texts[1::2]] for texts in (olds, news))
        return olds[::2] == news[::2] and all(map(_agree, *numbers, [floor] * len(olds)))
    return False
