"""Whether the engine reproduces the values that a file stores."""

import functools
import math
import random
from collections.abc import Iterable, Mapping

from xlthermo.engine.calculator import Calculator
from xlthermo.engine.dependants import Readers
from xlthermo.engine.evaluation import Engine, Fault
from xlthermo.engine.shapes import shown_formula
from xlthermo.engine.stored import (
    TOLERANCE,
    agree,
    has_stored_value,
    is_placeholder,
    reproduces,
    shown,
)
from xlthermo.engine.values import NO_NAME, Code
from xlthermo.functions import CellError
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Cell

__all__ = [
    "TOLERANCE",
    "agree",
    "disagreements",
    "doubts",
    "has_stored_value",
    "is_placeholder",
    "noise",
    "refined",
    "refuted",
    "shown",
]

_LAST_DIGIT = 1e-14  # some programs store only 15 digits
_TRIALS = 3
_MARGIN = 30


def doubts(engine: Engine) -> dict[Cell, Fault]:
    """Each loaded cell on which the engine cannot be trusted, with the first cause.

    The engine's inputs must be as in the file.
    """
    book, faults, calculator = engine.book, engine.faults(), engine.calculator
    cells = [x for x in calculator.formulas if x not in faults and x not in engine.inputs]
    differing = {
        cell: value
        for cell, value in zip(cells, engine.read(cells), strict=True)
        if has_stored_value(book, cell) and not reproduces(value, book.stored(cell))
    }
    reasons = {x: "draws a random number" for x in cells if calculator.resolved(x).random}
    reasons |= refuted(engine) if differing else {}
    first = {cell: differing[cell] for cell in _unexplained(engine, differing)} if differing else {}
    own = disagreements(engine, first, differing)
    for cell, value in first.items():
        stale = "if the file's values are stale, run `xlthermo recalc` first"
        reasons.setdefault(cell, own.get(cell) or f"{_difference(engine, cell, value)}; {stale}")
    return engine.faults(reasons)


def disagreements(
    engine: Engine, suspects: Mapping[Cell, Value], differing: Iterable[Cell]
) -> dict[Cell, str]:
    """The `suspects` that differ in a fully calculated file although all their inputs agree.

    `differing` are all the cells whose computed value is not the stored one. Each result is a
    message that completes "Sheet1!A1 ...".
    """
    book, calculator = engine.book, engine.calculator
    if not (suspects and book.is_fully_calculated):
        return {}
    unknown = [cell for cell in calculator.formulas if not has_stored_value(book, cell)]
    following = Readers(calculator.all_reads()).reach([*differing, *unknown], directly=True)[0]
    messages = {}
    for cell, value in suspects.items():
        formula, resolved = calculator.formulas[cell], calculator.resolved(cell)
        follows = cell in following or (formula.area and formula.origin in following)
        changes_anyway = resolved.random or resolved.reads_clock or book.stored(cell) == NO_NAME
        if not (follows or changes_anyway):
            source = "a data table" if formula.kind == "table" else shown_formula(formula, cell)
            messages[cell] = (
                f"{_difference(engine, cell, value)} from {source}, although its inputs agree and "
                "the file was saved fully calculated: either it was edited without recalculating, "
                "or xlthermo differs from Excel here. To tell which, recalculate it in Excel "
                "(Ctrl+Alt+F9) and save it"
            )
    return messages


def _difference(engine: Engine, cell: Cell, value: Value) -> str:
    return f"holds {shown(engine.book.stored(cell))} in the file but computes to {shown(value)}"


def refuted(engine: Engine) -> dict[Cell, str]:
    """The cells where Excel may give something else, and has stored something else.

    Such a cell never gives an error in place of a stored number, even if its inputs have changed.
    """
    engine.faults()
    book, cells = engine.book, engine.calculator.cells
    doubted = {cells.cell(key): why for key, why in cells.doubts.items()}
    doubted = {cell: why for cell, why in doubted.items() if has_stored_value(book, cell)}
    return {
        cell: doubted[cell]
        for cell, value in zip(doubted, engine.read(doubted), strict=True)
        if (type(value) is CellError and type(book.stored(cell)) is float)
        or not engine.stored.explains(cell)
    }


def noise(engine: Engine, differing: Mapping[Cell, Value]) -> set[Cell]:
    """Of cells that differ from their stored values, the numbers that do so only by rounding."""
    most = TOLERANCE * _largest(engine) if differing else 0
    small = {x: v for x, v in differing.items() if _within(v, engine.book.stored(x), most)}
    if not small:
        return set()
    inherited = {cell for cell in small if engine.stored.explains(cell)}
    own = _within_rounding(engine, {x: v for x, v in small.items() if x not in inherited})
    real = [cell for cell in differing if cell not in inherited and cell not in own]
    return own | inherited.difference(Readers(engine.calculator.all_reads()).reach(real)[0])


def refined(engine: Engine, differing: Mapping[Cell, Value]) -> set[Cell]:
    """Of cells that differ, those that do so only as a macro or an iteration was less exact."""
    calculator = engine.calculator
    if not (differing and (calculator.cells.torn or calculator.shapes.approximates)):
        return set()
    readers = Readers(calculator.all_reads())
    numbers = {x: v for x, v in differing.items() if _within(v, engine.book.stored(x), math.inf)}
    excused = _approximate(engine, numbers, readers)
    return excused.difference(readers.reach(differing.keys() - excused)[0])


def _approximate(engine: Engine, differing: Mapping[Cell, Value], readers: Readers) -> set[Cell]:
    book, calculator, excused = engine.book, engine.calculator, set()
    inexact = [cell for cell in calculator.formulas if calculator.resolved(cell).inexact]
    iterated = readers.reach(map(calculator.cells.cell, calculator.cells.torn))[0]
    for cell in differing.keys() & {*iterated, *readers.reach(inexact)[0]}:
        most = (book.iteration_tolerance or 0.0) if cell in iterated else 0.0
        most = max(most, _LAST_DIGIT * _largest_input(calculator, cell))  # as for NPV at the IRR
        values = differing[cell], engine.stored.outcome(cell)
        if engine.stored.explains(cell) or any(_within(x, book.stored(cell), most) for x in values):
            excused.add(cell)
    return excused


def _unexplained(engine: Engine, differing: dict[Cell, Value]) -> list[Cell]:
    """The cells where a difference arises that is not due to rounding, iteration or an add-in."""
    book, calculator = engine.book, engine.calculator
    readers = Readers(calculator.all_reads())
    unbound = [cell for cell in differing if book.stored(cell) == NO_NAME]
    excused = set(readers.reach(unbound)[0])
    excused |= _approximate(engine, differing, readers)
    suspects = {cell: value for cell, value in differing.items() if cell not in excused}
    wrong = set(suspects) - noise(engine, suspects)
    others = {cell: suspects[cell] for cell in wrong if type(suspects[cell]) is not float}
    wrong -= _within_rounding(engine, others)
    # Those that merely follow from another are left to be blamed on it.
    return sorted(wrong.difference(readers.reach(wrong, directly=True)[0])) or sorted(wrong)


def _within(value: Value, stored: Value, most: float) -> bool:
    return type(value) is float and type(stored) is float and abs(value - stored) <= most


def _largest(engine: Engine) -> float:
    calculator = engine.calculator
    values = [1.0, *calculator.constants.values(), *engine.read(calculator.formulas)]
    return max(abs(value) for value in values if type(value) is float)


def _largest_input(calculator: Calculator, cell: Cell) -> float:
    blocks = map(calculator.cells.block, calculator.reads_of(cell))
    return max((abs(value) for block in blocks for value in block.floats), default=0.0)


def _within_rounding(engine: Engine, suspects: Mapping[Cell, Value]) -> set[Cell]:
    """Those that move as far when the inputs change in their last digit, as a residual does."""
    trials = [list(suspects.values())]
    trials += [_shaken(engine, suspects, seed) for seed in range(_TRIALS if suspects else 0)]
    return {
        cell
        for cell, values in zip(suspects, zip(*trials, strict=True), strict=True)
        if _is_noise(engine.book.stored(cell), values)
    }


def _shaken(engine: Engine, cells: Mapping[Cell, Value], seed: int) -> list[Value]:
    """The values of `cells`, with the inputs and the terms of sums changed in their last digit."""
    draw = random.Random(seed).uniform
    # Equal numbers stay equal, so that look-ups still find them.
    moved = functools.cache(lambda x: x * (1 + draw(-1, 1) * _LAST_DIGIT))

    def term(code: Code) -> Code:
        return lambda frame: moved(x) if type(x := code(frame)) is float and x % 1 else x

    trial = Calculator(engine.book, engine.calculator.shapes)
    trial.compiler.term = term
    trial.load(cell.area for cell in cells)
    for cell, value in trial.constants.items():
        if type(value) is float and value % 1:
            trial.set(cell, moved(value))
    return trial.read(cells)


def _is_noise(stored: Value, values: tuple[Value, ...]) -> bool:
    numbers = [value for value in values if type(value) is float]
    if type(stored) is not float or len(numbers) < len(values):
        return any(agree(stored, value) for value in values)
    return abs(stored - numbers[0]) <= _MARGIN * (max(numbers) - min(numbers))
