"""Recomputing a saved workbook, wholly or after a change, and storing the values in a copy."""

import contextlib
import gc
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from xlthermo.engine import Engine, Fault, trust
from xlthermo.engine.affected import affected_by
from xlthermo.engine.dependants import dependants
from xlthermo.functions import CellError
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.editor import patched

_SAME = 2e-15  # a stored number that is this close to the new one stays
_MOST_LINES = 5
_OBJECTS_BETWEEN_COLLECTIONS = 3_000_000


@dataclass(frozen=True)
class Recalculation:
    """The new file, and what happened to its formula cells.

    `replaced` has the old and the new value where they disagree, and `errors` the error values.
    Of the cells that cannot be computed, some `kept` their stored value; the others are `emptied`.
    `disagreements` has a message for each replaced cell whose inputs all agree with a file that
    was saved fully calculated. `notes` say where values were taken from a link's cache, or a macro
    was stood in for.
    """

    content: bytes
    computed: int
    replaced: dict[Cell, tuple[Value, Value]] = field(default_factory=dict)
    errors: dict[Cell, CellError] = field(default_factory=dict)
    kept: dict[Cell, Fault] = field(default_factory=dict)
    emptied: dict[Cell, Fault] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    disagreements: dict[Cell, str] = field(default_factory=dict)

    def warnings(self) -> list[str]:
        """One line for each cause of cells that were not computed, and for each disagreement.

        Only the first few of each kind are spelled out.
        """
        differing = [f"{cell} {why}" for cell, why in self.disagreements.items()]
        if rest := list(self.disagreements)[_MOST_LINES:]:
            differing[_MOST_LINES:] = [f"{some(rest)} also came out otherwise from the same inputs"]
        return [
            *_by_cause(self.emptied, "left with no value until Excel opens the file"),
            *_by_cause(self.kept, "left with the value that was stored"),
            *differing,
        ]


@contextlib.contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Nearly all that a recalculation makes lasts to its end, so looking for garbage is wasted."""
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


@_seldom_collecting()
def recalculate(book: SavedWorkbook, *, shortcut: bool = True) -> Recalculation:
    """Every formula computed anew, where the engine can be trusted on it."""
    engine = Engine(book, shortcut=shortcut)
    engine.load_all()
    faults = engine.faults(trust.refuted(engine))
    values = engine.calculator.values()
    for cell in faults:
        values.pop(cell, None)
    new, replaced = _new(book, values)
    differing = list(replaced)
    for cell in trust.noise(engine, {cell: values[cell] for cell in replaced}):
        del replaced[cell]
    refined = trust.refined(engine, {cell: values[cell] for cell in replaced})
    replaced = {cell: change for cell, change in replaced.items() if cell not in refined}
    moved = f"{some(sorted(refined))} moved, as the file's macros or iteration were less exact"
    stale = dependants(engine.calculator.all_reads(), replaced) if faults and replaced else {}
    faults = {cell: fault for cell, fault in sorted(faults.items()) if book.formula(cell)}
    emptied = {
        cell: fault
        for cell, fault in faults.items()
        if cell in stale or not trust.has_stored_value(book, cell)
    }
    return Recalculation(
        _stored(engine, values, new, emptied),
        len(values),
        dict(sorted(replaced.items())),
        dict(sorted((cell, x) for cell, x in values.items() if type(x) is CellError)),
        {cell: fault for cell, fault in faults.items() if cell not in emptied},
        emptied,
        [*engine.notes(), *([moved] if refined else [])],
        trust.disagreements(engine, {cell: values[cell] for cell in sorted(replaced)}, differing),
    )


def with_changes(engine: Engine, changes: Mapping[Cell, Value]) -> Recalculation:
    """The file with new values in cells that have no formula, and their dependants recomputed.

    A dependant gets a value only if the engine reproduces the one that it had.
    """
    book = engine.book
    affected = affected_by(book, changes, engine.calculator.shapes)
    engine.load(cell.area for cell in affected)
    for cell in changes:
        engine.reset(cell)
    doubts = trust.doubts(engine)
    for cell, number in changes.items():
        engine.set(cell, number)
    # A dynamic array that has grown may now reach further formulas.
    engine.read([])
    if grown := [cell for spill in engine.resized if spill.area for cell in spill.area.cells()]:
        vacated = [cell for area in engine.resized.values() for cell in area.cells()]
        affected |= affected_by(book, [*grown, *vacated], engine.calculator.shapes)
        engine.load(cell.area for cell in affected)
    faults = engine.faults({fault.cell: fault.reason for fault in doubts.values()})
    wanted = [
        cell
        for cell in engine.calculator.formulas
        if cell.sheet in book.parts and (cell in affected or not trust.has_stored_value(book, cell))
    ]
    wanted = [cell for cell in wanted if cell not in faults]
    values = dict(zip(wanted, engine.read(wanted), strict=True))
    emptied = {
        cell: faults[cell] for cell in sorted(affected) if cell in faults and book.formula(cell)
    }
    content = _stored(engine, values, _new(book, values)[0], emptied, changes)
    return Recalculation(content, len(values), emptied=emptied)


def _new(
    book: SavedWorkbook, values: Mapping[Cell, Value]
) -> tuple[dict[Cell, Value], dict[Cell, tuple[Value, Value]]]:
    """The values that must be written, and the old and the new one where those disagree."""
    replaced: dict[Cell, tuple[Value, Value]] = {}
    new, name = {}, ""
    for cell, value in values.items():
        if cell[0] != name:
            name, cells = cell[0], book.sheet(cell[0]).cells
        stored = cells[cell[1:]].value
        if stored is None or (
            stored == 0 != value and stored is not False and book.recalculates_on_load
        ):
            new[cell] = value  # the usual placeholders, quickly
        elif not trust.agree(value, stored, _SAME):
            new[cell] = value
            if not trust.agree(value, stored) and trust.has_stored_value(book, cell):
                replaced[cell] = stored, value
    return new, replaced


def _stored(
    engine: Engine,
    values: Mapping[Cell, Value],
    new: dict[Cell, Value],
    emptied: Iterable[Cell],
    changes: Mapping[Cell, Value] | None = None,
) -> bytes:
    book = engine.book
    for spill, old_area in engine.resized.items():
        assert spill.area
        new |= {cell: values.get(cell) for cell in (*old_area.cells(), *spill.area.cells())}
    new |= {cell: None for cell in emptied if book.stored(cell) is not None}
    new |= {
        cell: x for cell, x in (changes or {}).items() if not trust.agree(x, book.stored(cell), 0)
    }
    return patched(book, new)


def _by_cause(faults: Mapping[Cell, Fault], outcome: str, most: int = _MOST_LINES) -> list[str]:
    groups: dict[str, list[Cell]] = {}
    causes: dict[str, Fault] = {}
    for cell, fault in faults.items():
        groups.setdefault(fault.reason, []).append(cell)
        causes.setdefault(fault.reason, fault)
    lines = [f"{some(cells)} {outcome}: {causes[reason]}" for reason, cells in groups.items()]
    if rest := [cell for cells in list(groups.values())[most:] for cell in cells]:
        lines[most:] = [f"{some(rest)} {outcome}, for other reasons"]
    return lines


def some(cells: Iterable[object], most: int = 3) -> str:
    """A few of `cells` by name, and the number of the others."""
    names = list(map(str, cells))
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")
