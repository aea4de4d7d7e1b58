"""Whether a formula gives its stored value from the stored values that it reads.

That vouches for a function that stands in for a macro, and it explains a value that differs only
because another one, which feeds it, was approximate.
"""

import math
import re
from collections.abc import Iterable
from typing import Any

from xlthermo.engine import coolprop
from xlthermo.engine.addin_calls import our_functions
from xlthermo.engine.calculator import Calculator
from xlthermo.engine.compiler import Compiler
from xlthermo.engine.excel_functions import INEXACT
from xlthermo.engine.forms import FORMS
from xlthermo.engine.shapes import Shapes
from xlthermo.engine.tree import Outside
from xlthermo.engine.values import Block, Code, elementwise
from xlthermo.functions import CellError
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Cell

#: Two numbers agree when they differ by no more than this share of the larger.
TOLERANCE = 1e-8
#: Excel writes a number into a text by the regional settings.
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")

# How far XSteam may be off, as a share and in its units. It takes IF97's backward equations, which
# are good to 25 mK, and the formulations of viscosity and conductivity from 1985.
_XSTEAM = {"MY": (0.03, 0), "TC": (0.1, 0), "PR": (0.1, 0), "ST": (1e-3, 0), "PSAT_S": (6e-3, 0)}
_XSTEAM |= dict.fromkeys(("CP", "CV", "KAPPA", "W"), (2e-3, 0))
_BACKWARD = {"T": (0, 0.04), "TSAT": (0, 0.25), "H": (5e-5, 0.15), "U": (5e-5, 0.15)}
_BACKWARD |= {"S": (0, 5e-4), "P": (6e-3, 0.15)}


def has_stored_value(book: SavedWorkbook, cell: Cell) -> bool:
    """Whether a program computed the value beside a formula."""
    saved = book.sheet(cell.sheet).cells.get(cell[1:]) if cell.sheet in book.parts else None
    if not saved or (stored := saved.value) is None:
        return False
    if saved.formula and saved.formula.area and book.stored(saved.formula.origin) is None:
        return False
    return not is_placeholder(book, stored)


def is_placeholder(book: SavedWorkbook, stored: Value) -> bool:
    """Libraries write no value beside a formula, or 0."""
    return stored is None or (
        book.recalculates_on_load and stored in (0, "") and stored is not False
    )


def agree(first: Value, second: Value, tolerance: float = TOLERANCE) -> bool:
    """Whether two values are of one kind and the same, numbers to within a relative `tolerance`."""
    if type(first) is float and type(second) is float:
        return math.isclose(first, second, rel_tol=tolerance)
    if isinstance(first, CellError) and isinstance(second, CellError):
        return first.code == second.code
    if type(first) is str and type(second) is str and first != second:
        return _DECIMAL_COMMA.sub(".", first) == _DECIMAL_COMMA.sub(".", second)
    return type(first) is type(second) and first == second


def reproduces(value: Value, stored: Value) -> bool:
    """Like `agree`, but LibreOffice has other kinds of error, and takes TRUE for 1."""
    if isinstance(value, CellError) and isinstance(stored, CellError):
        return stored.code != "#NAME?" or value.code == stored.code
    return value == stored or agree(value, stored)


def shown(value: Value) -> str:
    """A value for a message."""
    if isinstance(value, CellError):
        return value.code
    if isinstance(value, float):
        return f"{value:.12g}"
    if value is None:
        return "nothing"
    return repr(value) if isinstance(value, str) else str(value).upper()


def _accuracy(name: str) -> tuple[float, float]:
    if name in INEXACT or name in coolprop.FUNCTIONS:
        return (INEXACT[name], INEXACT[name]) if name in INEXACT else (coolprop.ACCURACY, 0)
    head, _, known = name.partition("_")
    stem = head if head == "CV" else head.removesuffix("L" if head.endswith("L") else "V")
    usual = _BACKWARD.get(stem, (5e-4, 0)) if "H" in known or "S" in known else (2e-4, 0)
    return _XSTEAM.get(name) or _XSTEAM.get(stem, usual)


def _units(name: str) -> set[str]:
    """The units of a function, which a copy of its macro may have changed."""
    if name in coolprop.FUNCTIONS:
        return {name}
    function = our_functions()[name]
    return {function.unit, *(getattr(p.kind, "unit", "") for p in function.parameters)} - {""}


class _AsStored(Calculator):
    def enter(self, key: int) -> Code | None:
        cell = self.cells.cell(key)
        if not has_stored_value(self.book, cell):
            return super().enter(key)
        self.cells[key] = self.book.stored(cell)
        return None


class StoredValues:
    """Computes single formulas from the stored values of the cells that they read.

    `used` has the macros whose stored results a function of ours has been seen to reproduce.
    """

    def __init__(self, book: SavedWorkbook, shapes: Shapes) -> None:
        self._book, self._shapes = book, shapes
        forms = {**FORMS, **dict.fromkeys([Outside, *INEXACT], self._inexact)}
        self._calculator = _AsStored(book, shapes, forms)
        self._verdicts: dict[Cell, tuple[bool, Value, set[str]]] = {}
        self._key, self._nudged, self._calls = -1, -1, list[str]()
        self.used: set[str] = set()

    def outcome(self, cell: Cell) -> Value:
        """What the formula of `cell` gives from the stored values."""
        return self._verdict(cell)[1]

    def explains(self, cell: Cell) -> bool:
        """Whether that is its stored value, as far as the functions in it are accurate."""
        return self._verdict(cell)[0]

    def refusals(self, cells: Iterable[Cell]) -> dict[Cell, str]:
        """Those of `cells` that take from a macro or a link what the file does not bear out."""
        book, reasons, calling = self._book, {}, {}
        for cell in cells:
            formula = book.formula(cell) if cell.sheet in book.parts else None
            resolved = formula and self._shapes.of(formula)
            if not resolved or resolved.fault:
                continue
            if resolved.macros:
                calling[cell] = resolved.macros
            linked = [x for x in resolved.areas(cell) if x.sheet not in book.parts]
            # A cell that the cache lacks is blank, if the stored value says so.
            gaps = any(x.size == 1 and x.first[1:] not in book.sheet(x.sheet).cells for x in linked)
            if gaps and not (has_stored_value(book, cell) and self.explains(cell)):
                reasons[cell] = "refers to a cell of another workbook that is not cached"
        return reasons | self._refused_macros(calling)

    def _refused_macros(self, calling: dict[Cell, frozenset[str]]) -> dict[Cell, str]:
        book, reasons, proven = self._book, {}, set[str]()
        for cell in sorted(calling):
            stored = book.stored(cell)
            if not has_stored_value(book, cell) or isinstance(stored, CellError):
                continue
            is_explained, value, decisive = self._verdict(cell)
            names = ", ".join(sorted(calling[cell]))
            found = f"the file holds {shown(stored)} in {cell}, and ours gives {shown(value)}"
            if is_explained:
                proven |= decisive & calling[cell]
            elif type(value) is float and type(stored) is float:
                return dict.fromkeys(calling, _mismatch(names, found))
            else:
                reasons[cell] = _mismatch(names, found)
        if len(reasons) > len(calling) / 2:
            return dict.fromkeys(calling, next(iter(reasons.values())))
        for cell in reasons if proven else ():
            reasons[cell] = (
                "calls a macro, which is never run, where our function in its place does not give "
                "the stored value, as it does elsewhere"
            )
        checked = {unit for name in proven for unit in _units(name)}
        for cell, macros in calling.items():
            if unproven := sorted(name for name in macros if not _units(name) <= checked):
                reasons.setdefault(
                    cell,
                    f"calls the macro {unproven[0]}, which is never run, and the file stores no "
                    "result of it to check our function against",
                )
        self.used.update(*(macros for cell, macros in calling.items() if cell not in reasons))
        return reasons

    def _verdict(self, cell: Cell) -> tuple[bool, Value, set[str]]:
        """`explains` and `outcome` of a cell, and the inexact calls on which its value turns."""
        if cell not in self._verdicts:
            value, stored = self._computed(cell, -1), self._book.stored(cell)
            calls, slack, decisive = self._calls, 0.0, set()
            is_explained = reproduces(value, stored)
            for index, name in enumerate(calls):
                other = self._computed(cell, index)
                is_explained |= reproduces(other, stored)
                if type(other) is float and type(value) is float and other != value:
                    slack += abs(other - value)
                    decisive.add(name)
                elif isinstance(value, str) and name in coolprop.FUNCTIONS:
                    decisive.add(name)
            if type(value) is float and type(stored) is float:
                is_explained |= abs(value - stored) <= slack
            self._verdicts[cell] = is_explained, value, decisive
        return self._verdicts[cell]

    def _computed(self, cell: Cell, nudged: int) -> Value:
        """The cell's outcome, with the `nudged`-th inexact call, if any, moved by its accuracy."""
        formula, calculator = self._book.formula(cell), self._calculator
        assert formula
        first = formula.origin if formula.area else cell
        self._key, self._nudged, self._calls = calculator.cells.key(*first), nudged, []
        block = calculator.run(calculator.code_of(first, formula), first)
        value: Value = block.element(cell.row - first.row, cell.column - first.column)
        return 0.0 if value is None else value

    def _inexact(self, compiler: Compiler, node: Any, arrays: bool, whole: bool) -> Code:
        if not isinstance(node, Outside):
            code = compiler.function(node, arrays)
        elif node.macro or node.name in coolprop.FUNCTIONS:
            code = FORMS[Outside](compiler, node, arrays, whole)
        else:
            return FORMS[Outside](compiler, node, arrays, whole)
        share, amount = _accuracy(node.name)

        def moved(value: Any) -> Any:
            return value + share * abs(value) + amount if type(value) is float else value

        def run(frame: list[Any]) -> Any:
            result = code(frame)
            if frame[0] != self._key:
                return result
            self._calls.append(node.name)
            if len(self._calls) - 1 != self._nudged:
                return result
            return elementwise(moved, [result]) if type(result) is Block else moved(result)

        return run


def _mismatch(names: str, found: str) -> str:
    return (
        f"calls a macro, which is never run, and the workbook's {names} is not the one that we "
        f"know: {found}. It may be a copy in other units, such as kPa or US units"
    )
