"""Inputs that are given other values for one run, as `--set REF=VALUE` does."""

import dataclasses
import math
import re
from collections.abc import Iterable, Mapping

from xlthermo.engine import Engine, trust
from xlthermo.engine.recalc import Recalculation, recalculate, with_changes
from xlthermo.errors import InputError
from xlthermo.functions import CellError
from xlthermo.solving.sheet import Sheet, flat, input_areas
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Cell

#: A sheet's name in quotes may hold "=".
_SETTING = re.compile(r"\s*((?:'[^']*'|[^'=])+?)\s*=\s*(\S.*?)\s*", re.DOTALL)
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(%?)", re.IGNORECASE)
_WITH_COMMA = re.compile(r"[-+]?[\d.]*,[\d.,]+(?:e[-+]?\d+)?\s*%?", re.IGNORECASE)


def read_settings(sheet: Sheet, texts: Iterable[str]) -> dict[Cell, Value]:
    """The cells and values that texts such as "price=42" or "B2:B4=1;2;5" stand for.

    A value is a number, a percentage, TRUE, FALSE or a text. A range takes one value for all its
    cells, or one for each.
    """
    settings: dict[Cell, Value] = {}
    for text in texts:
        if not (found := _SETTING.fullmatch(text)):
            raise InputError(f"--set takes REF=VALUE, such as B2=5 or price=42, not {text!r}")
        reference, typed = found.groups()
        areas = input_areas(sheet, reference, "the input")
        cells = [cell for area in areas for cell in area.cells()]
        entries = typed.split(";") if cells[1:] else [typed]
        if len(entries) not in (1, len(cells)):
            raise InputError(f"{reference} has {len(cells)} cells, but {len(entries)} values")
        entries *= len(cells) // len(entries)
        for cell, entry, before in zip(cells, entries, flat(sheet.read(areas)), strict=True):
            value = _value(entry.strip(), cell, before)
            if settings.setdefault(cell, value) != value:
                raise InputError(f"{cell} is set twice")
    return settings


def _value(text: str, cell: Cell, before: Value) -> Value:
    """A slip such as "4O" must not become a text where a number was, which sums would skip."""
    if number := _NUMBER.fullmatch(text.replace("−", "-")):
        value = float(number[1]) / (100 if number[2] else 1)
        if not math.isfinite(value):
            raise InputError(f"the value for {cell} is too large: {text}")
        return value
    if text.upper() in ("TRUE", "FALSE"):
        return text.upper() == "TRUE"
    if len(text) > 1 and text[0] == text[-1] == '"':
        return text[1:-1]
    if _WITH_COMMA.fullmatch(text):
        raise InputError(
            f"the value for {cell} has a comma: write {text} with a decimal point only"
        )
    if not isinstance(before, str):
        raise InputError(
            f"the value for {cell} must be a number, not {text!r}; "
            'to put a text there, write it in "double quotes"'
        )
    return text


def recalculated_with(book: SavedWorkbook, settings: Mapping[Cell, Value]) -> Recalculation:
    """`recalculate`, with `settings` in their cells.

    The workbook is first computed as it stands, because only then can the engine be checked
    against the values that the file stores.
    """
    first = recalculate(book)
    engine = Engine.open(first.content)
    second = with_changes(engine, settings)
    faults = {**engine.faults(), **second.emptied}
    values = {
        cell: value
        for cell, value in engine.calculator.values().items()
        if cell not in faults and engine.book.formula(cell)
    }
    replaced = {cell: change for cell, change in first.replaced.items() if cell not in faults}
    errors = {cell: error for cell, error in first.errors.items() if cell not in values}
    for cell, value in values.items():
        before = replaced.pop(cell, (engine.book.stored(cell), value))[0]
        if trust.has_stored_value(book, cell) and not trust.agree(value, before):
            replaced[cell] = before, value
        if type(value) is CellError:
            errors[cell] = value
    return dataclasses.replace(
        first,
        content=second.content,
        replaced=dict(sorted(replaced.items())),
        errors=dict(sorted(errors.items())),
        kept={cell: fault for cell, fault in first.kept.items() if cell not in second.emptied},
        emptied={**second.emptied, **first.emptied},
    )
