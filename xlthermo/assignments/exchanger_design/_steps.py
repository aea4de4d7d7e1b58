"""One calculation, written as numbered steps, as a row of a table, or inside a single formula.

The physics takes a `Step`, and so the search of the stock and the datasheet share their formulas.
"""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from xlthermo import data
from xlthermo.assignments._plant.units import Units
from xlthermo.layout import Cell, Labels, Page
from xlthermo.recording.evaluate import all_of, conditions
from xlthermo.recording.expr import Span, Values

#: Gives a value its name, such as alpha or alpha_hot, and returns what to go on with.
Step = Callable[[str, Values], Values]

_QUANTITIES = {row["name"]: row for row in data.load("exchanger_design/quantities").rows}
_SUBSCRIPTS = {"hot": "1", "cold": "2", "tube": "t", "shell": "s"}


class Notation(NamedTuple):
    """How a quantity is shown. One that is `worked` has its equation beneath it."""

    label: Any
    symbol: str
    unit: str
    digits: int | str | None
    worked: bool


def notation(text: Labels, name: str) -> Notation:
    """That of `name`, in which a stream or a side may stand, as in t_hot_out."""
    words = name.split("_")
    side = "" if name in _QUANTITIES else next(word for word in words if word in _SUBSCRIPTS)
    row = _QUANTITIES["_".join(word for word in words if word != side)]
    label = text(f"quantity.{row['name']}")
    symbol = (row["symbol"] or "").replace("#", _SUBSCRIPTS.get(side, "")).replace("_{}", "")
    return Notation(
        text(f"of.{side}", what=label) if side else label,
        symbol,
        row["unit"] or "",
        int(row["digits"]) if isinstance(row["digits"], float) else row["digits"],
        bool(row["worked"]),
    )


class Working:
    """The numbered steps of the printed working, which it keeps by name."""

    def __init__(self, units: Units) -> None:
        self.units, self.cells = units, dict[str, Cell]()

    def __call__(self, name: str, value: Values) -> Cell:
        shown = notation(self.units.working.book.text, name)
        self.cells[name] = self.units.step(
            name,
            shown.symbol,
            shown.unit,
            value,
            label=shown.label,
            digits=shown.digits,
            equation=None if shown.worked else "",
        )
        return self.cells[name]


class Rows:
    """A table on a helper page, filled row by row. Its first row gives the columns their headings.

    No other table may be begun on the page until this one is complete.
    """

    def __init__(self, page: Page, title: str) -> None:
        page.section(title)
        self._page, self._top = page, page.row
        page.row += 2
        self._columns: list[tuple[str, Notation, list[Cell]]] = []
        self._next = 0

    def row(self, caption: Any) -> Step:
        """Begin a row. Each call of the result fills its next cell."""
        self._page.put(self._page.row, 1, caption, span=2)
        self._page.row += 1
        self._next = 0
        return self._put

    def __getitem__(self, name: str) -> Span:
        """The last column of this name."""
        return Span(next(cells for key, _, cells in reversed(self._columns) if key == name))

    def _put(self, name: str, value: Values) -> Cell:
        page, column = self._page, 3 + self._next
        if self._next == len(self._columns):
            shown = notation(page.book.text, name)
            below = ", ".join(filter(None, [shown.symbol, page.book.text.unit(shown.unit)]))
            page.put(self._top, column, shown.label, "heading")
            page.put(self._top + 1, column, below, "symbol_heading")
            self._columns.append((name, shown, []))
        _, shown, cells = self._columns[self._next]
        cell = page.put(page.row - 1, column, value, "number", role="table", digits=shown.digits)
        cell.symbol, cell.unit = shown.symbol, shown.unit
        cells.append(cell)
        self._next += 1
        return cell


def only(step: Step, names: Collection[str]) -> Step:
    """`step` for `names`. All other values get no cell, and stay inside the formulas."""
    return lambda name, value: step(name, value) if name in names else value


def unchecked(call: Any) -> Values:
    """A correlation's formula, which goes on beyond its range. `in_range` says whether it does."""
    return call.body


def in_range(*calls: Values) -> Values:
    """The condition that each of these correlations is used inside its range."""
    return all_of([test for call in calls for test in conditions(call)])
