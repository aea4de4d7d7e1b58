"""The sentences that stand under the charts of sweeps. They quote the live numbers."""

from typing import Any, Literal

import numpy as np

from xlthermo.layout import paper
from xlthermo.layout.canvas import Cell
from xlthermo.layout.page import PageSet
from xlthermo.layout.wording import in_sentence
from xlthermo.recording.expr import Values, concat, where

Goal = Literal["max", "min"]

#: A change by less than this share is hardly one.
_SLIGHT = 0.01


def change(book: PageSet, x: Cell, xs: Any, y: Cell, ys: Any, *, best: bool = False) -> Values:
    """How `y`, or its `best` value, changes from the first of `xs` to the last."""
    first, last, spell = ys[0], ys[-1], book.numerals.rough
    slight = _SLIGHT * abs(first)
    how = where(last > first, book.text("change.rises"), book.text("change.falls"))
    fields = {"x1": xs[0], "x2": xs[-1], "y1": spell(first), "y2": spell(last)} | _names(book, x, y)
    high, low = np.max(ys), np.min(ys)
    over, under = high > np.maximum(first, last) + slight, low < np.minimum(first, last) - slight
    turn = book.say("change.turn", y=spell(where(over, high, low)), y_unit=fields["y_unit"])
    how = where(over | under, book.text("change.goes"), how)
    words = book.say("change.best" if best else "change.any", how=how, **fields)
    stays = book.say("change.stays", at=book.text("change.at_optimum") if best else "", **fields)
    is_flat = (abs(last - first) <= slight) & ~(over | under)
    return where(is_flat, stays, concat(words, where(over | under, turn, ".")))


def optimum(book: PageSet, x: Cell, at: Values, y: Cell, best: Values, goal: Goal) -> Values:
    """Where `y` is greatest, or least."""
    names = _names(book, x, y) | {"x": book.text.flat(x.symbol)}
    return book.say(f"change.{goal}", at=at, best=best, **names)


def title(cell: Cell) -> Any:
    """The label `swept.NAME` replaces one that fits a single value only, such as "Best ratio"."""
    key = f"swept.{cell.name}"
    return key if key in cell.sheet.book.text else cell.label


def _names(book: PageSet, x: Cell, y: Cell) -> dict[str, str]:
    names = {}
    for key, cell in (("x", x), ("y", y)):
        names[key] = in_sentence(book.value(book.text(title(cell))))
        names[f"{key}_unit"] = cell.unit and paper.NO_BREAK + book.text.unit(cell.unit)
    return names
