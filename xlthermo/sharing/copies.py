"""Copies of a user's workbook that carry the functions with them."""

import os
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from xlthermo.core.relation import Relation
from xlthermo.engine import Engine, trust
from xlthermo.engine.recalc import some
from xlthermo.errors import InputError
from xlthermo.functions import all_functions
from xlthermo.functions.lambdas import as_lambda
from xlthermo.sharing import names
from xlthermo.sharing.at_signs import without_at_signs
from xlthermo.sharing.calls import Calls, first_texts, words
from xlthermo.sharing.freezing import drop_column_formulas, frozen
from xlthermo.sharing.values import Changes, Recomputed, cells_with, recomputed, told
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.editor import Editor, Parts

Source = str | os.PathLike[str] | bytes

_MOST_NAMED = 10
_LACKS_THE_FLUID = "FLUID's LAMBDA lacks that fluid or property"


@dataclass(frozen=True)
class Shared:
    """The new file, and lines that say what was done and what the user should know."""

    content: bytes
    notes: tuple[str, ...]


def share(source: Source, *, freeze: bool = False) -> Shared:
    """A copy of a workbook in which the calls to the add-in need nothing installed.

    It is an `InputError` if a value would change, or if a call cannot be carried. With `freeze`,
    the cells of such calls become values.
    """
    book = SavedWorkbook.open(source)
    calls = Calls(book)
    before = recomputed(book.package.content, cells_with(book, calls.functions))
    if before.changed:
        raise InputError(
            f"stored values are not what their formulas give: {some(told(before.changed))}; "
            "recalculate and save the workbook in Excel first, or see what `xlthermo recalc` says"
        )
    book = SavedWorkbook.open(before.content)
    lacking = _without_lambda(book, calls)
    stuck = {cell: why for name, why in lacking.items() for cell in _callers(book, calls, name)}
    while True:
        copy = SavedWorkbook.open(frozen(book, _whole_arrays(book, stuck)))
        callers = cells_with(copy, calls.functions)
        content, outcome = _carried(copy, lacking)
        after = recomputed(content, callers, shortcut=False)
        if not after.changed:
            _refuse(book, stuck, before, freeze)
            content = without_at_signs(after.content, callers)
            return Shared(content, tuple(_notes(calls, callers, outcome, stuck, after)))
        stuck |= _first_causes(content, callers, after.changed)


def with_library(source: Source, *, xsteam: bool = False) -> Shared:
    """A copy of a workbook with every LAMBDA in it; with `xsteam`, under XSteam's names too.

    Our older LAMBDAs are brought up to date. One that the user has edited stays as it is.
    """
    book = SavedWorkbook.open(source)
    functions = [
        function
        for function in all_functions(optional=True, lambda_only=True)
        if xsteam or not function.optional or (None, function.name.lower()) in book.names
        if as_lambda(function)
    ]
    needed = [f for f in functions if f.can_be_narrowed and _needs_the_addin(book, f)]
    editor = Editor(book)
    outcome = names.define(editor, (f for f in functions if f not in needed), whole=True)
    callers = cells_with(book, lambda formula: words(formula) & outcome.renewed)
    after = recomputed(editor.content(), callers)
    notes = _what_was_defined(outcome) or ["The workbook has these LAMBDAs already."]
    if outcome.taken:
        taken = some(outcome.taken, _MOST_NAMED)
        notes.append(f"Left as the workbook has them, edited or its own: {taken}.")
    notes += [f"Left to the add-in: {f.name}, whose LAMBDA lacks what a cell asks." for f in needed]
    if after.changed:
        notes.append(f"Values that changed: {some(told(after.changed), _MOST_NAMED)}.")
    copy = SavedWorkbook.open(after.content)
    if linked := cells_with(copy, Calls(copy).functions):
        notes.append(f"Still calling the add-in: {some(linked)}; see `xlthermo share`.")
    return Shared(after.content, (*notes, *_unchecked(after)))


def with_functions(content: bytes, functions: Collection[Relation]) -> bytes:
    """A new workbook of ours, whose cells call `functions`, with the LAMBDAs of those."""
    book = SavedWorkbook.open(content)
    editor, called = Editor(book), {function.name.upper() for function in functions}
    names.define(editor, functions, whole=True)
    callers = cells_with(book, lambda formula: words(formula) & called)
    return without_at_signs(editor.content(), callers)


def _needs_the_addin(book: SavedWorkbook, function: Relation) -> bool:
    """Whether a call would lose its value as a LAMBDA, as FLUID does for CoolProp's fluids."""
    calls = Calls(book)
    callers = _callers(book, calls, function.name)
    if not callers:
        return False
    editor = Editor(book)
    calls.unlink(editor.parts)
    names.define(editor, [function])
    return (
        not recomputed(editor.content(), callers, shortcut=False).changed.keys().isdisjoint(callers)
    )


def _called(parts: Parts, calls: Calls) -> list[Relation]:
    found = {f for *_, formula in parts.formulas() for f in calls.functions(formula)}
    return sorted(found, key=lambda function: function.name)


def _without_lambda(book: SavedWorkbook, calls: Calls) -> dict[str, str]:
    """The called functions that the copy cannot have, each with the reason."""
    editor = Editor(book)
    called = _called(editor.parts, calls)
    reasons = {f.name: f"{f.name} has no LAMBDA" for f in called if not as_lambda(f)}
    taken = names.define(editor, filter(as_lambda, called)).taken
    return reasons | {name: f"the workbook has its own {name}" for name in taken}


def _callers(book: SavedWorkbook, calls: Calls, name: str) -> list[Cell]:
    """The cells whose own formula calls the function `name`."""
    return [
        cell
        for sheet in book.sheet_names
        for cell, formula in book.sheet(sheet).formulas()
        if name.upper() in formula.text.upper()
        if any(function.name == name for function in calls.functions(formula.text))
    ]


def _refuse(book: SavedWorkbook, stuck: dict[Cell, str], before: Recomputed, freeze: bool) -> None:
    if stuck and not freeze:
        by_reason: dict[str, list[Cell]] = {}
        for cell, why in sorted(stuck.items()):
            by_reason.setdefault(why, []).append(cell)
        lines = (f"{some(cells, _MOST_NAMED)} ({why})" for why, cells in by_reason.items())
        raise InputError(
            f"these calls cannot be carried: {some(lines, _MOST_NAMED)}; "
            "--freeze stores their cells as values"
        )
    for cell in stuck.keys() & before.unchecked.keys():
        if not isinstance(book.stored(cell), float | str):
            raise InputError(f"{cell} has no value to freeze: {before.unchecked[cell]}")


def _whole_arrays(book: SavedWorkbook, cells: Iterable[Cell]) -> set[Cell]:
    formulas = {cell: book.formula(cell) for cell in cells}
    areas = {(formula and formula.area) or cell.area for cell, formula in formulas.items()}
    return {cell for area in areas for cell in area.cells()}


def _carried(book: SavedWorkbook, lacking: dict[str, str]) -> tuple[bytes, names.Outcome]:
    """The file with bare calls and their LAMBDAs. No cell calls a `lacking` function any more."""
    editor, calls = Editor(book), Calls(book)
    parts = editor.parts
    drop_column_formulas(parts, calls, lacking)
    for _, holder, formula in parts.formulas():
        # What a cell lacks shows when it is recomputed. Nothing may show it of a name or a rule.
        is_recomputed = holder in ("f", "calculatedColumnFormula")
        for function in calls.functions(formula) if lacking or not is_recomputed else ():
            why = lacking.get(function.name)
            if function.can_be_narrowed and not is_recomputed:
                texts = filter(None, first_texts(formula, function.name))
                if not all(function.narrowed([text]).only for text in texts):
                    why = _LACKS_THE_FLUID
            if why:
                place = f"the {holder}" if holder.startswith("name ") else "a rule"
                raise InputError(
                    f"{place} ={formula[:100]} cannot be carried ({why}); "
                    "move the call into a cell, which --freeze can store as a value"
                )
    functions = _called(parts, calls)
    calls.unlink(parts)
    outcome = names.define(editor, functions)
    return editor.content(), outcome


def _first_causes(content: bytes, callers: Collection[Cell], changed: Changes) -> dict[Cell, str]:
    """The calls whose value changes by itself, and not because an earlier one did."""
    suspects = changed.keys() & set(callers)
    if not suspects:
        raise InputError(f"values would change in the copy: {some(told(changed))}")
    engine = Engine.open(content, shortcut=False)
    engine.load(cell.area for cell in suspects)
    causes = {fault.cell for fault in trust.doubts(engine).values()} & suspects

    def why(cell: Cell) -> str:
        shown, formula = trust.shown(changed[cell][1]), engine.book.formula(cell)
        is_lacking = shown == "#VALUE!" and formula and "FLUID" in words(formula.text)
        return _LACKS_THE_FLUID if is_lacking else f"as a LAMBDA it gives {shown}"

    return {cell: why(cell) for cell in causes or suspects}


def _what_was_defined(outcome: names.Outcome) -> list[str]:
    done = {"Added": outcome.added, "Updated": outcome.updated}
    return [f"{verb} as LAMBDAs: {some(ns, _MOST_NAMED)}." for verb, ns in done.items() if ns]


def _notes(
    calls: Calls,
    callers: Collection[Cell],
    outcome: names.Outcome,
    stuck: Collection[Cell],
    after: Recomputed,
) -> Iterable[str]:
    yield from _what_was_defined(outcome)
    if callers:
        yield f"{len(callers)} cell(s) no longer need the add-in, and no value changed."
    if stuck:
        yield f"Stored as values: {some(sorted(stuck), _MOST_NAMED)}."
    if not (callers or stuck or outcome.renewed):
        yield "Nothing in the workbook calls the add-in."
    if calls.foreign:
        yield f"The copy still links to {some(dict.fromkeys(calls.foreign.values()))}."
    yield from _unchecked(after)


def _unchecked(after: Recomputed) -> list[str]:
    first = next(iter(after.unchecked.values()), None)
    return [f"Not recomputed: {some(after.unchecked)} ({first})."] if first else []
