"""Formulas that differ only in their references, numbers and texts, compiled once for all."""

import math
import re
from typing import Any

from xlthermo.engine.compiler import Compiler
from xlthermo.engine.resolve import Resolver
from xlthermo.engine.syntax import UnsupportedError
from xlthermo.engine.tree import Lambda
from xlthermo.engine.values import Code
from xlthermo.xlsx import Formula
from xlthermo.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area, Cell, column_number

_CORNER = r"\$?([A-Za-z]{1,3}+)\$?([0-9]{1,7}+)"
_OPERAND = re.compile(
    rf"""(?<![\w.$])(?:
      (?:(\w++|'[^']++')!)?{_CORNER}(?::{_CORNER})?
    | ([0-9]++(?:\.[0-9]*+)?(?:[Ee][+-]?[0-9]++)?)
    | "([^"]*+)"
    )(?![\w.("])""",
    re.VERBOSE,
)
_STEP = _OPERAND.groups + 1
_BETWEEN = re.compile(r"[\w.+\-*/^&=<>%(), \n]*")
#: Whether these are supported turns on where a range is written.
_CONDITION = re.compile(r"\b(?:IF|IFERROR|IFNA|CHOOSE)\(", re.IGNORECASE)


class Patterns:
    """A pattern is the body of a LAMBDA, and the operands of a formula are its arguments."""

    def __init__(self, resolver: Resolver, compiler: Compiler) -> None:
        self._resolver, self._compiler = resolver, compiler
        self._seen: set[int] = set()
        self._codes: dict[tuple[Any, ...], Code | None] = {}

    def code_of(self, formula: Formula) -> Code | None:
        """The code of a plain formula, if its pattern is simple and has been met before."""
        parts, sheet = _OPERAND.split(formula.text), formula.origin.sheet
        pattern: tuple[Any, ...] = sheet, ":" in formula.text, *parts[::_STEP]
        if pattern not in self._codes:
            if hash(pattern) not in self._seen:
                self._seen.add(hash(pattern))
                return None
            self._codes[pattern] = self._compiled(*pattern)
        if not (code := self._codes[pattern]):
            return None
        given = [
            self._operand(sheet, *parts[at : at + _STEP - 1]) for at in range(1, len(parts), _STEP)
        ]
        return None if None in given else lambda frame: code(frame + given)

    def _compiled(self, sheet: str, has_range: bool, *pieces: str) -> Code | None:
        whole = " ".join(pieces)
        if not _BETWEEN.fullmatch(whole) or (has_range and _CONDITION.search(whole)):
            return None
        names = [f"_xlpm.\\{number}" for number in range(len(pieces) - 1)]
        body = "".join(piece + name for piece, name in zip(pieces, [*names, ""], strict=True))
        found = self._resolver.formula(f"LAMBDA({','.join([*names, body])})", Cell(sheet, 1, 1))
        is_lambda = isinstance(found.node, Lambda) and found.node.most == len(names)
        if not is_lambda or found.fault or found.inexact or found.links:
            return None
        try:
            return self._compiler.formula(found.node.body, arrays=False)
        except (UnsupportedError, RecursionError):
            return None

    def _operand(self, own_sheet: str, *groups: str) -> Area | float | str | None:
        prefix, letters, digits, last_letters, last_digits, number, text = groups
        if not letters:
            return text if not number else x if (x := float(number)) < math.inf else None
        sheet = self._resolver.book.spelled(prefix.strip("'")) if prefix else own_sheet
        top = bottom = int(digits)
        left = right = column_number(letters)
        if last_letters:
            top, bottom = sorted((top, int(last_digits)))
            left, right = sorted((left, column_number(last_letters)))
        is_sound = top > 0 and bottom <= LAST_ROW and right <= LAST_COLUMN
        return Area(sheet, top, left, bottom, right) if sheet and is_sound else None
