"""A catalogue's look-ups, on a name or on the symbol that stands for one in a LAMBDA."""

import contextlib
from collections.abc import Callable, Sequence
from typing import Any

from xlthermo import data
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.physics.building_tables.catalogue import LOOKALIKES, Catalogue, key, own_value
from xlthermo.recording import blocks, texts
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Expr, Values, where
from xlthermo.recording.flow import as_symbol, branch, entry, position, repeat, subroutine

_PUNCTUATION = " \u00a0-–_'’ʼ`.,()"


def listed(known: Catalogue, name: Any, value: Callable[[data.Row], Any]) -> Values:
    """`value` of the row called `name`. It raises `NoSolutionError` for a row that has none."""
    if not isinstance(name, Expr):
        return value(known[name])

    def or_hole(row: data.Row) -> Any:
        with contextlib.suppress(NoSolutionError):
            return value(row)
        return None

    row = _row(known, name)
    require(row > 0, "", InputError)
    return entry([or_hole(each) for each in known.rows], row)


def own_first(
    table: Any,
    name: Any,
    known: Catalogue,
    headings: Sequence[str],
    kind: Number,
    otherwise: Callable[[], Values],
) -> Values:
    """What the user's `table` has for `name`, as `own_value` finds it, or else `otherwise()`."""
    if not isinstance(table, Expr):
        own = own_value(table, name, known, headings, kind)
        return otherwise() if own is None else own

    def from_table() -> Values:
        # As symbols, the headings share one helper.
        first, last = (as_symbol(key(heading)) for heading in (headings[0], headings[-1]))
        value = _own_cell(table, row, first, last)
        for test in kind.tests(value):
            require(test, "")
        return value

    row = _own_row(known, table, name)
    return branch((row > 0, from_table), (True, otherwise))


@subroutine
def _key(name: Values) -> Values:
    return texts.replaced(texts.without(texts.lower(name), _PUNCTUATION), LOOKALIKES.items())


@subroutine
def _row(known: Catalogue, name: Values) -> Values:
    """The number of the row called `name`, or 0."""
    numbers = {id(row): number for number, row in enumerate(known.rows, 1)}
    rows = [0, *(numbers[id(row)] for row in known.by_key.values())]
    return entry(rows, position(_key(name), list(known.by_key)) + 1)


@subroutine
def _own_row(known: Catalogue, table: Values, name: Values) -> Values:
    height, wanted, row = blocks.height(table), _key(name), _row(known, name)
    require((height > 1) & (blocks.width(table) > 1), "", InputError)

    def later(so_far: Values, n: Values) -> Values:
        cell = blocks.cell(table, n + 1, 1)
        same = (_key(cell) == wanted) | ((row > 0) & (_row(known, cell) == row))
        require((so_far == 0) | ~same, "", InputError)
        return where(same, n + 1, so_far)

    return repeat(later, 0.0, times=height - 1)


@subroutine
def _own_cell(table: Values, row: Values, *headings: Values) -> Values:
    def column(heading: Values) -> Values:
        def later(so_far: Values, n: Values) -> Values:
            return where(_key(blocks.cell(table, 1, n)) == heading, n, so_far)

        return repeat(later, 0.0, times=blocks.width(table))

    first, last = map(column, headings)
    require(first + last > 0, "", InputError)
    value = blocks.cell(table, row, where(first > 0, first, last))
    require(blocks.is_number(value), "", InputError)
    return value
