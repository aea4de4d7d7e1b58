"""Live numbers as text, for equations and sentences.

A number becomes text through ROUND and &, which take the decimal mark from the user's settings.
TEXT would not do: its format codes differ from one region to the next.
"""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from xlthermo.layout.canvas import Canvas, Cell
from xlthermo.layout.notation import Pattern
from xlthermo.recording.expr import Expr, Op, Values

RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_NO_NUMBER = "–"
_EXPONENT = "IFERROR(IF(ABS({0})<{1},0,INT(LOG10(ABS({0}))+1E-9)),0)"
# The arguments are those of `_spell`.
_FAR = "ABS({1}-1)>5"
_POWER = (
    'IF({1}<0,"⁻","")&IF(ABS({1})>9,MID("' + RAISED + '",INT(ABS({1})/10)+1,1),"")'
    '&MID("' + RAISED + '",MOD(ABS({1}),10)+1,1)'
)
_SIZE = (
    f'IF({_FAR},ROUND(ABS({{0}})/10^{{1}},{{2}}-1)&"·10"&{_POWER},'
    "ROUND(ABS({0}),MAX({3},{2}-1-{1})))"
)
_TEXT = f'IFERROR(IF(ABS({{0}})<{{4}},"0",IF({{0}}<0,"−","")&{_SIZE}),"{_NO_NUMBER}")'
_OPERAND = f'IF(OR(LEFT({{0}},1)="−",{_FAR}),"("&{{0}}&")",{{0}})'


class Numerals:
    """Each number's text has one row of a helper sheet, however often it is quoted."""

    def __init__(self, sheet: Callable[[], Canvas]) -> None:
        self._sheet = sheet
        self._made: dict[Expr, tuple[Cell, Cell]] = {}
        self._operands: dict[Expr, Cell] = {}

    def text(self, value: Any) -> Cell:
        """`value` to four digits, or to those that its cell shows."""
        if value not in self._made:
            self._made[value] = self._row(value)
        return self._made[value][0]

    def rough(self, value: Any) -> Cell:
        """`value` to three digits: for an estimate."""
        return self._row(value, (3, 0, 1e-12))[0]

    def operand(self, value: Expr) -> Cell:
        """The same, in brackets if it is negative or has a power of ten."""
        if value not in self._operands:
            text = self.text(value)
            bracketed = Pattern(_OPERAND, self._made[value], _bracketed)
            self._operands[value] = text.sheet.put(text.row, 4, bracketed, "plain", role="echo")
        return self._operands[value]

    def _row(
        self, value: Expr, precision: tuple[int, int, float] | None = None
    ) -> tuple[Cell, Cell]:
        """The text of `value`, and its power of ten."""
        sheet = self._sheet()
        sheet.row += 1

        def put(column: int, content: Any) -> Cell:
            return sheet.put(sheet.row - 1, column, content, "plain", role="echo")

        number = value if isinstance(value, Cell) else put(1, value)
        precision = precision or _precision(number)
        exponent = put(2, Pattern(_EXPONENT, [number, precision[-1]], _exponent))
        return put(3, Pattern(_TEXT, [number, exponent, *precision], _spell)), exponent


def joined(*parts: Any) -> Values:
    """Texts and numbers as one text. Unlike a chain of &, it is a single node."""
    if not any(isinstance(part, Expr | float) for part in parts):
        return "".join(parts)
    return Op("CONCATENATE", parts, lambda *items: "".join(map(_plain, items)))


def raised(exponent: int) -> str:
    """Such as ⁻¹²."""
    return str(exponent).translate(str.maketrans("-0123456789", "⁻" + RAISED))


def _precision(cell: Cell) -> tuple[int, int, float]:
    """The significant digits, the fewest decimals, and the size below which it counts as zero."""
    if isinstance(cell.digits, int):  # far below its last digit there is only rounding noise
        return 4, cell.digits, 10.0 ** -(cell.digits + 3)
    formula = cell.definition
    listed = formula.name == "INDEX" if isinstance(formula, Op) else cell.role in ("input", "given")
    shown = max(map(len, re.findall(r"0\.0+", cell.digits or "")), default=0) - 1
    return 6 if listed else min(max(shown, 4), 6), 0, 1e-12


def _exponent(value: Any, zero: float) -> int:
    if isinstance(value, str) or not zero <= abs(value or 0) < math.inf:
        return 0
    return math.floor(math.log10(abs(float(value))) + 1e-9)


def _spell(value: Any, exponent: int, digits: int, decimals: int, zero: float) -> str:
    if isinstance(value, str):
        return _NO_NUMBER
    size = abs(float(value or 0))
    if size < zero:
        return "0"
    sign = "−" if value < 0 else ""
    if abs(exponent - 1) > 5:
        return f"{sign}{_rounded(size / 10.0**exponent, digits - 1)}·10{raised(exponent)}"
    return sign + _rounded(size, max(decimals, digits - 1 - exponent))


def _rounded(size: float, decimals: int) -> str:
    return _plain(math.floor(round(size * 10.0**decimals, 9) + 0.5) / 10.0**decimals)


def _bracketed(text: str, exponent: int) -> str:
    return f"({text})" if text[0] == "−" or abs(exponent - 1) > 5 else text


def _plain(item: Any) -> str:
    return item if isinstance(item, str) else f"{np.float64(item):.15g}"
