"""Finding the formulas that are copies of each other, so that each is resolved only once."""

import re
import string
from collections.abc import Callable

from xlthermo.engine import syntax
from xlthermo.engine.resolve import Resolver
from xlthermo.engine.syntax import UnsupportedError
from xlthermo.engine.tree import Resolved
from xlthermo.engine.values import NO_CELLS
from xlthermo.xlsx import Formula, SavedWorkbook
from xlthermo.xlsx.addresses import LAST_COLUMN, LAST_ROW, Cell, area_at, column_letters

#: What is left of a text is the same in all its copies.
_PLACES = (string.digits + string.ascii_uppercase).encode()
_TEXT_OR_PREFIX = re.compile(r"""("[^"]*")|\b_xl(?:fn|ws|pm|eta|udf|l)\.""")
_NUMBERS = re.compile(r"\d{1,9}")


class _Original:
    """A formula, and its text in other cells."""

    __slots__ = ("_in_column", "_template", "formula")

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self._template: syntax.Template | None = None
        self._in_column: dict[int, Callable[[int], str]] = {}

    def is_copied_as(self, other: Formula) -> bool:
        _, row, column = other.origin
        if column not in self._in_column:
            if self._template is None:
                down = row - self.formula.origin.row
                numbers = _NUMBERS.findall(self.formula.text), _NUMBERS.findall(other.text)
                for mine, others in zip(*numbers, strict=False):
                    if mine != others and int(others) - int(mine) != down:
                        return False
                try:
                    self._template = syntax.template(self.formula.text)
                except UnsupportedError:
                    return False
            self._in_column[column] = _copies(self._template, self.formula.origin, column)
        return self._in_column[column](row) == other.text


def _copies(template: syntax.Template, origin: Cell, column: int) -> Callable[[int], str]:
    """The text in each row of `column`. It is "" where a reference would leave the sheet."""
    columns = [x + column - origin.column for x in template.columns]
    if not all(0 < x <= LAST_COLUMN for x in columns):
        return lambda _: ""
    text = template.text % tuple(map(column_letters, columns))
    downs = [x - origin.row for x in template.rows]
    rows = range(1 - min(downs, default=0), LAST_ROW + 1 - max(downs, default=0))
    if len(downs) != 1:
        return lambda row: text.format(*[row + x for x in downs]) if row in rows else ""
    pieces, (down,) = text.format("\0").split("\0"), downs
    return lambda row: str(row + down).join(pieces) if row in rows else ""


class Shapes:
    """Excel stores a formula that was filled down once. Other programs spell out each copy.

    `borrows` says that some formula so far takes values from a macro or another workbook,
    and `approximates` that one is `inexact`.
    """

    def __init__(self, book: SavedWorkbook, *, shortcut: bool = True) -> None:
        self.resolver = Resolver(book, shortcut=shortcut)
        self.borrows = self.approximates = False
        self._known: dict[Formula, Resolved] = {}
        self._above: dict[tuple[str, int], _Original] = {}  # if it was copied in that column
        self._last: dict[tuple[str, int, bytes], _Original] = {}

    def of(self, formula: Formula) -> Resolved:
        """What a formula means, which it shares with its copies."""
        resolved = self._known.get(formula)
        if resolved is None:
            original = formula if formula.kind == "table" else self.original(formula)
            resolved = self._known[formula] = self.of_original(original)
        return resolved

    def of_original(self, formula: Formula) -> Resolved:
        """Like `of`, with no search for a formula of which this is a copy."""
        if formula not in self._known:
            if formula.kind == "table":
                resolved = _data_table(formula)
            else:
                resolved = self.resolver.formula(formula.text, formula.origin)
            self._known[formula] = resolved
            self.borrows |= bool(resolved.macros or resolved.links)
            self.approximates |= resolved.inexact
        return self._known[formula]

    def original(self, formula: Formula) -> Formula:
        """A formula met before, of which this is a copy, or else this one."""
        sheet, row, column = formula.origin
        original = self._above.get((sheet, column))
        if original and original.is_copied_as(formula):
            return original.formula
        skeleton = formula.text.encode(errors="replace").translate(None, _PLACES)
        down, along = (sheet, column, skeleton), (sheet, -row, skeleton)
        original = self._last.get(down)
        if not (original and original.is_copied_as(formula)):
            original = self._last.get(along)
            if not (original and original.is_copied_as(formula)):
                self._above.pop((sheet, column), None)
                self._last[down] = self._last[along] = _Original(formula)
                return formula
        self._last[down] = self._last[along] = self._above[sheet, column] = original
        return original.formula


def shown_formula(formula: Formula, cell: Cell) -> str:
    """A formula as Excel shows it in one of the cells that it fills, with its "="."""
    text = formula.text
    if not formula.area and cell != formula.origin:
        text = _copies(syntax.template(text), formula.origin, cell.column)(cell.row)
    text = "=" + _TEXT_OR_PREFIX.sub(r"\1", text)
    return f"{{{text}}}" if formula.kind == "array" else text


def table_inputs(formula: Formula) -> list[Cell | None]:
    """The cells that take the values of a data table's top row, and of its left column."""
    return [area_at(formula.origin.sheet, x).first if x else None for x in formula.inputs]


def _data_table(formula: Formula) -> Resolved:
    assert formula.area
    top, left = formula.area.top, formula.area.left
    resolved = Resolved(syntax.Constant(NO_CELLS))
    try:
        is_sound = any(table_inputs(formula)) and top > 1 and left > 1
    except ValueError:
        is_sound = False
    if not is_sound:
        resolved.fault = "is in a data table whose input cell is gone"
        return resolved
    above = formula.area._replace(top=top - 1, bottom=top - 1, left=left - all(formula.inputs))
    beside = formula.area._replace(left=left - 1, right=left - 1)
    resolved.reads = {lambda *_: above: None, lambda *_: beside: None}
    return resolved
