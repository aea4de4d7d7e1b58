"""The components and shares in a fuel's cells: a text such as "CH4 95, C2H6 5", or a range.

The same code runs in Python and is recorded as the LAMBDAs' reader. It has no lists, so it goes
from item to item with a cursor: a place in the text, or the number of a row or a column.
"""

import itertools
from collections.abc import Iterable
from typing import Any, NamedTuple, NoReturn

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.units.in_formulas import quantity
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.recording import blocks, texts
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Expr, Values, concat, where
from xlthermo.recording.flow import branch, iterate, position, repeat, subroutine, total

#: The share of an item that has none: a heading, or a row whose share is blank.
NO_SHARE = -1.0

_LONGEST = 1000  # characters of a composition
_SEPARATORS = ";:=%+\u00a0\t\n"
#: Subscripts, and the Cyrillic letters in which a formula such as СО2 may have been typed.
_LOOKALIKES = tuple(zip("₀₁₂₃₄₅₆₇₈₉сно", "0123456789cho", strict=True))


class Names:
    """The spellings of the components."""

    def __init__(self, spellings: Iterable[str]) -> None:
        self.spellings = tuple(spellings)
        self.keys = tuple(map(_key, self.spellings))
        #: The starts of names that end in a number which is no share, such as "no. 2".
        self.numbered = tuple(
            _key(start)
            for name in self.spellings
            for start in itertools.accumulate(f"{word} " for word in name.split())
            if start.split()[-1].isdigit()
        )

    def place(self, name: Values) -> Values:
        """Where `name` stands among the spellings, from 1; or 0."""
        return _place(name, self)

    def refuse(self, kind: str, name: Values) -> NoReturn:
        """Raise the error for a `name` that is not among them."""
        raise UnknownNameError.among(kind, str(name)[:40], self.spellings)


class Item(NamedTuple):
    """A component's name and share, and the cursor of the next item."""

    name: Values
    share: Values
    following: Values


class Layout(NamedTuple):
    """How the items lie in the cells. The last cursor is `end`."""

    text: Values  # empty for a range
    across: Values  # whether the names lie along the row `top` and the shares along `bottom`
    top: Values
    bottom: Values
    end: Values


@subroutine
def layout_of(cells: Any) -> Layout:
    """One text, two columns or two rows. Blank rows do not count."""
    width = blocks.width(cells)

    def count(row: Values, test: Any) -> Values:
        return total(lambda j: where(test(blocks.cell(cells, row, j)), 1.0, 0.0), count=width)

    def noted(state: Any, row: Values) -> Any:
        filled, top, bottom = state
        is_filled = count(row, lambda cell: _trimmed(cell) != "") > 0
        return (
            where(is_filled, filled + 1, filled),
            where(is_filled & (filled == 0), row, top),
            where(is_filled, row, bottom),
        )

    filled, top, bottom = repeat(noted, (0.0, 1.0, 1.0), times=blocks.height(cells))
    has_no_numbers = count(top, blocks.is_number) == 0
    is_text = (filled == 1) & (width == 1) & has_no_numbers
    starts_with_share = np.logical_not(_is_name(blocks.cell(cells, bottom, 1)))
    across = (filled == 2) & has_no_numbers & ((width > 2) | starts_with_share)
    require(
        is_text | across | ((filled > 0) & (width == 2)),
        'fuel must be a name, a composition such as "CH4 95, C2H6 5", or a range of two '
        "columns: the components and their shares",
        InputError,
    )
    text = where(is_text, _trimmed(blocks.cell(cells, top, 1)), "")
    end = where(is_text, texts.length(_spaced(text)), where(across, width, bottom))
    return Layout(text, across, top, bottom, end)


@subroutine
def item_at(cells: Any, layout: Layout, cursor: Values, names: Names) -> Item:
    """The item at `cursor`, which starts at 1."""

    def in_range() -> Item:
        across, top = layout.across, layout.top
        name = blocks.cell(cells, where(across, top, cursor), where(across, cursor, 1))
        cell = blocks.cell(cells, where(across, layout.bottom, cursor), where(across, cursor, 2))
        is_heading = (cursor == where(across, 1, top)) & _is_name(cell)
        has_none = is_heading | (_trimmed(cell) == "")
        share = branch((has_none, NO_SHARE), (True, _share, name, cell))
        return Item(_trimmed(name), share, cursor + 1)

    item: Item = branch((layout.text == "", in_range), (True, _typed, layout.text, cursor, names))
    return item


def _share(name: Values, cell: Values) -> Values:
    if isinstance(cell, Expr):
        share = branch((blocks.is_number(cell), cell), (True, quantity, cell, ""))
    else:
        share = Number("").parse(f"the share of {name}", cell)
    require(share >= 0, "the share of {name} must be at least 0", InputError, name=str(name))
    return share


def _typed(typed: Values, cursor: Values, names: Names) -> Item:
    """Its words are gathered into the name, until the name and the share are both there."""
    text = _spaced(typed)
    name_first = texts.number_length(text) == 0

    def step(item: Item, _: Values) -> tuple[Item, Values]:
        rest = texts.from_place(text, item.following)
        digits = texts.number_length(rest)
        size = where(digits > 0, digits, texts.word_length(texts.replaced(rest, [(",", " ")])))
        token = texts.left(rest, size)
        longer = texts.trimmed(concat(item.name, " ", token))
        is_share = (digits > 0) & (position(_key(longer), (*names.numbered, " ")) == 0)
        is_next_item = (item.share >= 0) & (name_first | is_share)
        is_over = (rest == "") | is_next_item
        after = item.following + size
        after = after + texts.leading(texts.from_place(text, after), " ,")
        taken = branch(
            (is_over, item),
            (is_share, lambda: Item(item.name, texts.as_number(token), after)),
            (True, Item(longer, item.share, after)),
        )
        return taken, is_over

    steps = texts.length(text) + 1
    branch((steps > _LONGEST, names.refuse, "fuel", typed), (True, 0.0))
    item: Item = iterate(step, Item("", NO_SHARE, cursor), steps=steps, what="a component")
    is_whole = (item.share >= 0) & (item.name != "")
    branch((is_whole, 0.0), (True, names.refuse, "fuel", typed))
    return item


@subroutine
def _spaced(text: Values) -> Values:
    return texts.trimmed(texts.replaced(text, ((mark, " ") for mark in _SEPARATORS)))


@subroutine
def _key(name: Values) -> Values:
    """One spelling for "Natural gas" and "natural_gas"."""
    return texts.replaced(texts.without(texts.lower(name), " \u00a0_-"), _LOOKALIKES)


@subroutine
def _place(name: Values, names: Names) -> Values:
    return position(_key(name), names.keys)


def _trimmed(cell: Values) -> Values:
    return texts.trimmed(concat(cell, ""))


@subroutine
def _is_name(cell: Values) -> Values:
    text = _trimmed(cell)
    return (text != "") & (texts.leading(text, "0123456789+-.,") == 0)
