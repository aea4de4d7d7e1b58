"""Binding a live workbook's calls to the add-in on this computer."""

import re
from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from typing import Any

from openpyxl.utils import get_column_letter

from xlthermo.engine.addin_calls import bare_formula
from xlthermo.errors import InputError
from xlthermo.excel import work
from xlthermo.excel.dialogs import LONGEST_TEXT, run_macro
from xlthermo.excel.live import native
from xlthermo.functions import all_functions

_CALL_OR_TEXT = re.compile(r"\"[^\"]*\"|'[^']*'|(?<![\w.!])([A-Za-z]\w*)\(")
_WITH_PREFIX = re.compile(r"""(?:(?:'(?:[^']|'')*'|[\w.\[\]]+)!)?[\w.]+\(""")
_CELLS_NAMED = 5
_CELLS_PER_READ = 200_000


@dataclass
class Repair:
    """The count of formulas `entered` again, what Excel `refused`, and the cells `left` alone."""

    entered: int = 0
    refused: list[str] = field(default_factory=list)
    left: list[str] = field(default_factory=list)

    def check(self) -> None:
        if self.refused:
            raise InputError(
                f"Excel refused to rebind {some(self.refused)}. "
                "Unprotect the sheet and press the button again, or enter those formulas again"
            )


def some(places: list[str]) -> str:
    more = len(places) - _CELLS_NAMED
    return ", ".join(places[:_CELLS_NAMED]) + (f" and {more} more" if more > 0 else "")


def called(formula: str) -> list[str]:
    """The names of the add-in's functions that `formula` calls, with or without a path."""
    names = {name.upper() for name in _CALL_OR_TEXT.findall(bare_formula(formula))} - {""}
    return [f.name for f in all_functions(optional=True) if f.name.upper() in names]


def repair(book: Any) -> Repair:
    """Bind every call, and every link to another copy of the add-in, to the add-in here."""
    with work.quiet(book, f"binding the formulas of {book.name} to the add-in"):
        outcome = enter_again(book)
        if not run_macro(book, "XlthermoRelink", book.name):
            outcome.refused.append("the link in Data > Edit Links")
    return outcome


def enter_again(book: Any, only: Set[str] | None = None) -> Repair:
    """Enter each call by its bare name, which is when Excel looks the name up.

    With `only`, a formula that calls any other function of the add-in is left.
    """
    outcome, name = Repair(), book.name
    progress = work.Watch(book)
    for sheet in book.sheets:
        title = sheet.name
        cells, count = list(_calling_cells(sheet)), progress.counter(f"formulas of {title}")
        for done, (row, column) in enumerate(cells):
            count(done, len(cells))
            place, address = (name, title, row, column), f"{title}!{get_column_letter(column)}{row}"
            if not (formula := run_macro(book, "XlthermoFormula", *place)):
                continue
            if only is not None and not only >= set(called(formula)):
                outcome.left.append(address)
            elif _entered(book, place, formula):
                outcome.entered += 1
            else:
                outcome.refused.append(address)
    return outcome


def _entered(book: Any, place: tuple[str, str, int, int], formula: str) -> bool:
    """FormulaArray refuses a long formula, so there each call is replaced by itself instead."""
    bare = bare_formula(formula)
    if run_macro(book, "XlthermoEnter", *place, bare):
        return True
    calls = [call for call in dict.fromkeys(_WITH_PREFIX.findall(formula)) if called(call)]
    for call in calls if len(bare) > LONGEST_TEXT else ():
        literal = re.sub(r"[~*?]", r"~\g<0>", call)  # Replace takes these for wildcards
        if not run_macro(book, "XlthermoReplaceIn", *place, literal, bare_formula(call)):
            return False
    return len(bare) > LONGEST_TEXT and run_macro(book, "XlthermoFormula", *place) == bare


def _calling_cells(sheet: Any) -> Iterator[tuple[int, int]]:
    used = sheet.used_range
    top, left, (height, width) = used.row, used.column, used.shape
    step = max(_CELLS_PER_READ // width, 1)
    for first in range(top, top + height, step):
        last = min(first + step, top + height) - 1
        formulas = sheet.range((first, left), (last, left + width - 1)).formula
        for position, formula in enumerate(native.flattened(formulas)):
            if isinstance(formula, str) and formula.startswith("=") and called(formula):
                yield first + position // width, left + position % width
