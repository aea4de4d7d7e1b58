"""The checks on an input: when the workbook is made, and whenever the sheet is edited."""

from __future__ import annotations

from xlthermo.core.arguments import Number
from xlthermo.layout.canvas import Cell
from xlthermo.recording.expr import Values, excel


def accept_number(cell: Cell, name: str, kind: Number) -> None:
    """Make `cell` a checked numeric input: now, as the user types, and in the row's margin."""
    if isinstance(cell.definition, str) or cell.definition is None:
        cell.definition = kind.parse(name, cell.definition)
    kind.accept(name, cell.value)
    cell.unit = kind.unit
    cell.sheet.validations.append((cell, kind))
    cell.sheet.guard(cell.row, [is_number(cell), *kind.tests(cell)])


def is_number(value: Values) -> Values:
    """ISNUMBER."""
    return excel("ISNUMBER", lambda x: not isinstance(x, str | bool | None), value)
