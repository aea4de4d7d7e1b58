"""Where the lines of a pass go: down a page as numbered steps, or down one column of a table."""

from typing import Any

from xlthermo.assignments.exchanger._model import Side
from xlthermo.layout import Cell, Page, Verbatim
from xlthermo.recording.evaluate import conditions
from xlthermo.recording.expr import Values

#: The passes that come before the last, which is written out as steps.
EARLY_PASSES = 8

_FIRST_COLUMN = 7


class Steps:
    """Named steps. Of a `side`, the name gains its suffix, and # in a symbol is its number.

    An `equation` is a label under `equation`, or else symbols.
    """

    def __init__(self, page: Page, prefix: str = "") -> None:
        self.page, self.prefix = page, prefix

    def __call__(
        self,
        name: str,
        symbol: str,
        unit: str,
        value: Values,
        equation: str = "",
        side: Side | None = None,
        digits: int | None = None,
    ) -> Cell:
        text = self.page.book.text
        label = text(name)
        if f"equation.{equation}" in text:
            equation = text(f"equation.{equation}")
        if side:
            label = text("of_side", quantity=label, side=text(f"in_side.{side.name}"))
            name = f"{name}_{side.name}"
            symbol, equation = (x.replace("#", str(side.number)) for x in (symbol, equation))
        digits = 2 if unit == "°C" else digits
        return self._place(name, label, symbol, unit, value, equation, digits)

    def _place(
        self,
        name: str,
        label: Any,
        symbol: str,
        unit: str,
        value: Values,
        equation: str,
        digits: int | None,
    ) -> Cell:
        shown = Verbatim(equation) or None
        return self.page.step(
            self.prefix + name, symbol, unit, value, equation=shown, digits=digits, label=label
        )


class _Column(Steps):
    """One early pass. The first also writes what each row is."""

    def __init__(self, page: Page, top: int, number: int) -> None:
        super().__init__(page)
        self._top, self._row, self._number = top, top + 1, number
        self._column = _FIRST_COLUMN + number - 1
        title = page.book.text("pass", number=number)
        page.put(top, self._column, title, "heading")

    def _place(
        self,
        name: str,
        label: Any,
        symbol: str,
        unit: str,
        value: Values,
        equation: str,
        digits: int | None,
    ) -> Cell:
        page, row = self.page, self._row
        if self._number == 1:
            page.put(row, 1, label, span=4)
            page.put(row, 5, symbol, "symbol")
            page.put(row, 6, page.book.text.unit(unit), "unit")
        self._row += 1
        page.row = max(page.row, self._row)
        page.keep(self._top, row)
        page.guard(row, conditions(value))
        shown = "auto" if digits is None else digits
        cell = page.put(row, self._column, value, "number", role="table", digits=shown)
        cell.symbol = symbol
        return cell


def early_passes(page: Page, title: str) -> list[Steps]:
    """A new table on `page`: a column for each early pass."""
    page.section(title)
    for column, span, key in ((1, 4, "quantity"), (5, 1, "symbol"), (6, 1, "unit")):
        page.put(page.row, column, page.book.text(f"heading.{key}"), "heading", span=span)
    return [_Column(page, page.row, number) for number in range(1, EARLY_PASSES + 1)]
