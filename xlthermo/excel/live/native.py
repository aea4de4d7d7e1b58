"""The few calls that differ between Windows (COM) and macOS (Apple events).

xlwings' own `value` will not do for reading: it rounds a cell in a currency format to four
decimals, turns one in a date format into a date, and gives an error as a blank.
"""

from collections.abc import Iterator
from typing import Any

from xlthermo.excel.dialogs import on_mac
from xlthermo.functions import CellError
from xlthermo.xlsx import Value

#: COM gives an error as an integer with Excel's number for it in the low 16 bits.
_ERRORS = {2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?"}
_ERRORS |= {2036: "#NUM!", 2042: "#N/A", 2045: "#SPILL!", 2050: "#CALC!"}


def values(cells: Any) -> list[Value]:
    """The exact values of an xlwings Range, row by row. On a Mac a blank is empty text."""
    return [_value(x) for x in flattened(cells.api.value2.get() if on_mac() else cells.api.Value2)]


def evaluate(sheet: Any, formula: str) -> list[Value]:
    """The values of a short formula on an xlwings Sheet (on a Mac, on the active one)."""
    found = sheet.book.app.api.evaluate(name=formula) if on_mac() else sheet.api.Evaluate(formula)
    return [_value(x) for x in flattened(found)]


def entry(value: Value) -> float | bool | str:
    """What to enter so that a cell holds `value`. The apostrophe keeps text from being parsed."""
    if isinstance(value, CellError):
        return value.code
    if isinstance(value, str):
        return f"'{value}"
    return "" if value is None else value


def flag(owner: Any, name: str) -> Any:
    """A property of an xlwings Sheet or Range, by its Mac name. No bool if the cells differ."""
    if on_mac():
        return getattr(owner.api, name).get()
    return getattr(owner.api, name.title().replace("_", ""))


def flattened(block: Any) -> Iterator[Any]:
    """A range arrives as one value, as a row, or as rows."""
    if isinstance(block, list | tuple):
        for part in block:
            yield from flattened(part)
    else:
        yield block


def _value(raw: Any) -> Value:
    if raw is None or isinstance(raw, bool | float | str):
        return raw
    if isinstance(raw, int):
        return float(raw) if on_mac() else CellError(_ERRORS.get(raw & 0xFFFF, "#VALUE!"))
    return CellError("#N/A")  # AppleScript's `missing value` stands for every error
