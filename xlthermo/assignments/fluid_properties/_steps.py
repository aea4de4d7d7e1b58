"""Where a calculation puts its intermediate values, and Newton's method as a row of cells."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from xlthermo.layout import Cell, Page, Verbatim
from xlthermo.layout.iteration import Iteration
from xlthermo.layout.notation import as_number
from xlthermo.recording.evaluate import conditions
from xlthermo.recording.expr import Values

_INCREMENT = 0.001  # of the unknown, for the slope; also the most that the last step may move it
_FIRST_COLUMN = 3


class Step(Protocol):
    """Gives a value a cell of its own. `label` is a label's key, by default the `name`."""

    def __call__(
        self, name: str, symbol: str, unit: str, value: Values, /, **options: Any
    ) -> Values: ...


def inline(name: str, symbol: str, unit: str, value: Values, /, **options: Any) -> Values:
    """The `Step` that leaves a value inside the formula that uses it."""
    return value


def numbered(page: Page, suffix: str = "") -> Callable[..., Cell]:
    """Named lines with their equations. `suffix` tells the names of several tasks apart."""

    def step(name: str, symbol: str, unit: str, value: Values, /, **options: Any) -> Cell:
        cell = page.step(name + suffix, symbol, unit, value, **{"label": name, **options})
        cell.digits = six_digits(cell.value)
        return cell

    return step


class Grid:
    """A row for each step and a column for each state."""

    def __init__(self, page: Page, title: str) -> None:
        self._page, self._title = page, title
        self._rows: dict[str, int] = {}

    def column(self, position: int) -> Step:
        """The `Step` of the state at `position`, counted from 0."""

        def step(name: str, symbol: str, unit: str, value: Values, /, **options: Any) -> Values:
            row = self._rows.get(name) or self._add_row(name, symbol, unit)
            cell = self._page.put(row, _FIRST_COLUMN + position, value, "number", role="table")
            cell.symbol, cell.digits = symbol, six_digits(cell.value)
            self._page.guard(row, conditions(value))
            return cell

        return step

    def _add_row(self, name: str, symbol: str, unit: str) -> int:
        page = self._page
        if not self._rows:
            page.note(self._title)
            page.keep(page.row - 1, page.row)
        heading = ", ".join(filter(None, [symbol, page.book.text.unit(unit)]))
        page.put(page.row, 1, heading, "symbol_heading", span=_FIRST_COLUMN - 1)
        self._rows[name] = page.row
        page.row += 1
        return page.row - 1


def six_digits(value: float) -> int | str:
    """The decimals or the format at which a correlation's error shows."""
    if 0 < abs(value) < 1e-4:
        return "0.0000E+00"
    return int(np.clip(5 - np.floor(np.log10(abs(value) or 1)), 0, 7))


def newton(
    step: Step,
    symbol: str,
    unit: str,
    excess: Callable[[Values], Values],
    start: Values,
    lowest: Values,
    iterations: int = 7,
) -> Cell:
    """The root of `excess`, or `lowest` if that is higher; marked if it has not settled."""
    passes, before = Iteration([start]), f"{symbol}_{{(k−1)}}"
    equation = f"{before} − f({before})/f′({before})"
    if isinstance(lowest, Cell):
        equation = f"max({lowest.symbol}; {equation})"
    for count in range(1, iterations + 1):
        (x,) = passes.by_substitution()
        value = excess(x)
        rise = excess(x + _INCREMENT) - value
        numbers = x - as_number(value) / as_number(rise / _INCREMENT)
        found = step(
            f"iteration_{count}",
            f"{symbol}_{{({count})}}",
            unit,
            np.maximum(lowest, x - value * _INCREMENT / rise),
            label="iteration",
            equation=Verbatim(equation),
            numbers=np.maximum(lowest, numbers) if isinstance(lowest, Cell) else numbers,
        )
        passes.record([x], [found])
    assert isinstance(found, Cell)
    found.sheet.guard(found.row, [passes.settled(_INCREMENT)])
    return found
