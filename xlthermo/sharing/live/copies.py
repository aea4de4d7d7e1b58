"""Copies of a workbook in which seeks are made live, renewed, or turned back into numbers."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlthermo import solving
from xlthermo.engine import Engine
from xlthermo.engine.affected import affected_by
from xlthermo.engine.recalc import recalculate, some, with_changes
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.functions import find
from xlthermo.functions.lambdas import as_lambda
from xlthermo.sharing import names
from xlthermo.sharing.calls import Calls, typed
from xlthermo.sharing.copies import Source
from xlthermo.sharing.live import record
from xlthermo.sharing.live.chain import NotCarriedError
from xlthermo.sharing.live.posing import Poser
from xlthermo.sharing.live.proof import DisagreementError, prove
from xlthermo.sharing.live.seeks import SOLVED, SOLVERS, LiveSeek, Model
from xlthermo.sharing.values import cells_with
from xlthermo.solving.sheet import cells_of
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.editor import Editor
from xlthermo.xlsx.solver_model import SolverModel

#: How far a chosen interval reaches, in sizes of the answer. The next is tried if one fails.
_REACHES = (100, 4, 0.25)
#: A seek's copy may hold another seek, which must then be renewed first.
_MOST_NESTED = 5
_INTERVALS_SHOWN = 3


@dataclass(frozen=True)
class Live:
    """The new file, and lines that say what was done.

    `formulas` has each changing cell's new formula, as a file spells it. `intervals` has the
    bounds that were chosen for a cell, and `sheet` is the title of the sheet that lists the seeks.
    """

    content: bytes
    notes: tuple[str, ...]
    formulas: Mapping[Cell, str]
    intervals: Mapping[Cell, tuple[str, str]]
    sheet: str

    def as_dict(self) -> dict[str, Any]:
        """The report for JSON. The formulas are as Excel shows them."""
        return {
            "formulas": {str(cell): typed(formula) for cell, formula in self.formulas.items()},
            "intervals": {str(cell): list(ends) for cell, ends in self.intervals.items()},
            "sheet": self.sheet,
            "notes": list(self.notes),
        }


def live_seek(
    source: Source,
    cell: str,
    to: str | float,
    by: str,
    *,
    lower: str | float | None = None,
    upper: str | float | None = None,
    sheet: str | None = None,
) -> Live:
    """A copy of a workbook in which `by` holds a formula that keeps `cell` at the value `to`.

    The arguments are those of `xlthermo seek`. Nothing is returned unless the formula finds what
    the optimiser finds, at the present inputs and at moved ones.
    """
    engine = Engine(released(SavedWorkbook.open(source), [by], sheet), sheet)
    sought = solving.seek(solving.EngineSheet(engine), cell, to, by, lower=lower, upper=upper)
    solved = with_changes(engine, sought.values).content
    return made_live(
        solved, engine.sheet, sought.values, lambda x: x.goal_seek(sought, to, lower, upper)
    )


def live_solve(
    source: Source, model: SolverModel | None = None, *, sheet: str | None = None
) -> Live:
    """The same for a Solver model: by default the one that is saved in the workbook.

    It must be an optimum in one changing cell, or have as many equations as changing cells.
    """
    book = SavedWorkbook.open(source)
    found = (sheet, model) if model else solving.saved_model(book, sheet)
    if found is None:
        raise InputError(f"{book.package.label} has no Solver model")
    sheet, stated = found
    engine = Engine(released(book, stated.changing, sheet), sheet)
    solved = solving.solve(solving.EngineSheet(engine), stated)
    if not solved.solution.found:
        raise NoSolutionError(solved.headline)
    content = with_changes(engine, solved.values).content
    return made_live(content, engine.sheet, solved.values, lambda poser: poser.solver(stated))


def made_live(
    solved: bytes,
    sheet: str | None,
    answers: Mapping[Cell, float],
    pose: Callable[[Poser], Sequence[LiveSeek]],
) -> Live:
    """The workbook `solved`, whose changing cells hold `answers`, with what `pose` gives."""
    book = SavedWorkbook.open(solved)
    # The engine could not vouch for a dependant that has no value by now, so that stays empty.
    formulas = (cell for name in book.sheet_names for cell, _ in book.sheet(name).formulas())
    unsure = {cell for cell in formulas if book.stored(cell) is None}
    for reach in _REACHES:
        poser = Poser(Engine(book, sheet), answers, reach)
        posed = pose(poser)
        model = Model(poser.engine, [output for seek in posed for output in seek.outputs])
        new = [model.gathered(seek) for seek in posed]
        copy, states, added = _written(book, [*record.read(book), *new], model.functions)
        copy = _computed(copy, unsure)
        try:
            trials = prove(copy, {seek: states[seek] for seek in new}, answers)
        except DisagreementError:
            if not poser.chosen or reach == _REACHES[-1]:
                raise
        else:
            break
    return _outcome(copy, new, poser.chosen, _notes(new, poser.chosen, added, trials))


def renew_live_seeks(source: Source) -> Live | None:
    """A copy in which each live seek holds the sheet's present formulas. None if it has none.

    Goals and bounds stay as the cells have them.
    """
    book = SavedWorkbook.open(source)
    if not record.table_of(book):
        return None
    first = seeks = record.read(book)
    for _ in range(_MOST_NESTED):
        for seek in seeks:
            if any("#REF!" in output for output in seek.outputs):
                raise InputError(
                    f"the cell that the live seek in {seek.unknowns[0]} watches was deleted"
                )
        engine = Engine(book)
        for cell in (cell for seek in seeks for cell in seek.unknowns):
            engine.load([cell.area])
        model = Model(engine, [output for seek in seeks for output in seek.outputs])
        old, seeks = seeks, [model.gathered(seek) for seek in seeks]
        book, states, _ = _written(book, seeks, model.functions)
        if seeks == old:
            break
    book = _computed(book, ())
    if seeks:
        prove(book, states, {})
    changed = [
        new.unknowns[0] for new, old in zip(seeks, first, strict=True) if new.formula != old.formula
    ]
    notes = [
        f"Renewed the live seek in {some(changed)}." if changed else "The live seeks are current."
    ]
    if failed := [seek.unknowns[0] for seek in seeks if book.stored(states[seek]) != SOLVED]:
        notes.append(f"No solution was found for {some(failed)} at the present inputs.")
    return _outcome(book, seeks, {}, notes)


def released(book: SavedWorkbook, references: Sequence[str], sheet: str | None) -> SavedWorkbook:
    """`book` with numbers in place of the live seeks that change any of `references`."""
    if not (seeks := record.read(book)):
        return book
    looked_up = solving.EngineSheet(Engine(book, sheet))
    cells = {cell for text in references for cell in cells_of(looked_up, text, "the changing cell")}
    ending = [seek for seek in seeks if cells.intersection(seek.unknowns)]
    if not ending:
        return book
    current = SavedWorkbook.open(recalculate(book).content)
    values = {cell: current.stored(cell) for seek in ending for cell in seek.unknowns}
    editor = Editor(book)
    editor.enter({cell: x if isinstance(x, float) else None for cell, x in values.items()})
    record.write(editor, [seek for seek in seeks if seek not in ending])
    return _computed(SavedWorkbook.open(editor.content()), (), also=values)


def _written(
    book: SavedWorkbook, seeks: Sequence[LiveSeek], functions: Mapping[str, Cell]
) -> tuple[SavedWorkbook, dict[LiveSeek, Cell], list[str]]:
    """The copy with the formulas and their LAMBDAs, the seeks' states, and the LAMBDAs added."""
    callers = {SOLVERS[seek.kind]: seek.unknowns[0] for seek in seeks} | dict(functions)
    for name, cell in callers.items():
        if not as_lambda(find(name)):
            raise NotCarriedError(cell, f"calls {name}, which has no LAMBDA")
    editor = Editor(book)
    outcome = names.define(editor, [find(name) for name in sorted(callers)])
    for name in outcome.taken:
        raise NotCarriedError(callers[name.upper()], f"needs {name}, and the workbook has its own")
    states = record.write(editor, seeks)
    return (
        SavedWorkbook.open(editor.content()),
        dict(zip(seeks, states, strict=True)),
        outcome.added,
    )


def _computed(
    book: SavedWorkbook, unsure: Collection[Cell], also: Collection[Cell] = ()
) -> SavedWorkbook:
    """`book` with values for its live seeks, and for all that follows them or `also`."""
    table = record.table_of(book)
    sources = [*also, *(cell for seek in record.read(book) for cell in seek.unknowns)]
    wanted = affected_by(book, sources) - set(unsure)
    result = recalculate(book)
    fresh = SavedWorkbook.open(result.content)
    editor = Editor(book)
    editor.store(
        {
            cell: fresh.stored(cell)
            for cell in wanted
            if book.formula(cell) and not (table and cell.sheet == table.sheet)
        }
    )
    if table:  # taken whole, since a system's solution has spilled there
        part = book.parts[table.sheet]
        editor.parts.write(part, fresh.package.read(part))
    return SavedWorkbook.open(editor.content())


def _notes(
    seeks: Sequence[LiveSeek], chosen: Mapping[Cell, tuple[str, str]], added: list[str], trials: int
) -> list[str]:
    cells = [cell for seek in seeks for cell in seek.unknowns]
    notes = [f"{some(cells)} will stay solved, in Excel 365 or 2024, with nothing installed."]
    for cell, (lower, upper) in list(chosen.items())[:_INTERVALS_SHOWN]:
        notes.append(f"{cell} is sought between {lower} and {upper}.")
    if len(chosen) > _INTERVALS_SHOWN:
        notes.append("Each other row has an interval of its own, at the end of its formula.")
    elif chosen:
        notes[-1] += " For other bounds, edit the end of its formula."
    others = " and at moved ones" if trials else "; no moved ones could be tried"
    notes.append(f"The formula finds the optimiser's answer at the present inputs{others}.")
    return notes + [f"Added as LAMBDAs: {some(added, 10)}."] * bool(added)


def _outcome(
    book: SavedWorkbook,
    seeks: Sequence[LiveSeek],
    chosen: Mapping[Cell, tuple[str, str]],
    notes: list[str],
) -> Live:
    if linked := cells_with(book, Calls(book).functions):
        notes.append(f"Still calling the add-in: {some(linked)}; see `xlthermo share`.")
    formulas = {cell: book.formula(cell) for seek in seeks for cell in seek.unknowns}
    texts = {cell: formula.text for cell, formula in formulas.items() if formula}
    table = record.table_of(book)
    return Live(book.package.content, tuple(notes), texts, chosen, table.sheet if table else "")
