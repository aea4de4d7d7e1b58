"""Recorded arithmetic as the text of an Excel formula."""

import math
from typing import Any, ClassVar

import numpy as np

from xlthermo.recording.expr import Op, RelationCall, Span, Variable

# How tightly each form binds. A negation is given the rank of a sum, although Excel binds it
# tighter than ^ (its -2^2 is 4): so it is always bracketed as an operand, and never misread.
COMPARISON, JOIN, SUM, PRODUCT, POWER, ATOM = range(6)
_RANKS = {
    **dict.fromkeys(["=", "<>", "<", "<=", ">", ">="], COMPARISON),
    "&": JOIN,
    "+": SUM,
    "-": SUM,
    "*": PRODUCT,
    "/": PRODUCT,
    "^": POWER,
}
_MULTIPLES_OF_PI = {
    math.pi: ("{pi}", ATOM),
    2 * math.pi: ("2{times}{pi}", PRODUCT),
    4 * math.pi: ("4{times}{pi}", PRODUCT),
    math.pi / 2: ("{pi}/2", PRODUCT),
    math.pi / 4: ("{pi}/4", PRODUCT),
}
_TEXT_LIMIT = 255  # characters in one literal

Written = tuple[str, int]  # text, and its rank


class FormulaWriter:
    """Writes formulas without the leading "=". Subclasses change how single nodes are spelled."""

    pi: ClassVar[str] = "PI()"

    def __init__(self, *, addin: bool = False) -> None:
        self.addin = addin

    def text(self, node: Any) -> str:
        """The formula for `node`."""
        return self.write(node)[0]

    def write(self, node: Any) -> Written:
        if isinstance(node, Op):
            return self.operation(node)
        if isinstance(node, Variable):
            return self.variable(node), ATOM
        if isinstance(node, RelationCall):
            return self.call(node)
        if isinstance(node, Span):
            return self.span(node), ATOM
        return self.constant(node)

    def operand(self, node: Any, rank: int) -> str:
        """`node`, in brackets if it binds less tightly than `rank`."""
        text, own = self.write(node)
        return text if own >= rank else f"({text})"

    def variable(self, node: Variable) -> str:
        return node.name

    def span(self, node: Span) -> str:
        return f"{self.variable(node.items[0])}:{self.variable(node.items[-1])}"

    def operation(self, node: Op) -> Written:
        if node.name == "NEG":
            return "-" + self.operand(node.args[0], ATOM), SUM
        rank = _RANKS.get(node.name)
        if rank is None:
            return self.function(node.name, _flattened(node))
        left, right = node.args
        chains = rank not in (POWER, COMPARISON)
        return (
            self.operand(left, rank if chains else rank + 1)
            + self.operator(node.name)
            + self.operand(right, rank + 1)
        ), rank

    def operator(self, name: str) -> str:
        return name

    def function(self, name: str, args: tuple[Any, ...]) -> Written:
        return f"{name}({','.join(map(self.text, args))})", ATOM

    def call(self, node: RelationCall) -> Written:
        if not self.addin:
            if node.body is None:
                raise TypeError(f"{node.relation.name} has no closed form: give it a sheet_form")
            return self.write(node.body)
        return self.named_call(node)

    def named_call(self, node: RelationCall) -> Written:
        """The relation called by its name, as the add-in's function or as a LAMBDA."""
        args = list(node.args)
        while args and args[-1] is node.relation.parameters[len(args) - 1].default:
            args.pop()
        text, _ = self.function(node.relation.name, tuple(args))
        return (text if node.output is None else f"INDEX({text},1,{node.output + 1})"), ATOM

    def constant(self, value: Any) -> Written:
        if value is None:
            return "", ATOM
        if isinstance(value, str):
            parts = [value[i : i + _TEXT_LIMIT] for i in range(0, len(value) or 1, _TEXT_LIMIT)]
            quoted = "&".join('"' + part.replace('"', '""') + '"' for part in parts)
            return quoted, ATOM if len(parts) == 1 else JOIN
        if not isinstance(value, int | float):
            if np.ndim(value):
                items = (self.text(x) if isinstance(x, str) else _digits(x) for x in value)
                return "{" + ",".join(items) + "}", ATOM
            return self.constant(np.asarray(value).item())
        if isinstance(value, bool):
            return str(value).upper(), ATOM
        if value in _MULTIPLES_OF_PI:
            pattern, rank = _MULTIPLES_OF_PI[value]
            return pattern.format(pi=self.pi, times=self.operator("*")), rank
        return self.number(value), SUM if value < 0 else ATOM

    def number(self, value: float) -> str:
        return _digits(value)


def _digits(value: float) -> str:
    if not math.isfinite(value):
        raise TypeError(f"Excel cannot write the number {value}")
    return repr(float(value) + 0.0).removesuffix(".0").upper()


def _flattened(node: Op) -> tuple[Any, ...]:
    """AND(AND(a, b), c) is AND(a, b, c)."""
    if node.name not in ("AND", "OR", "MAX", "MIN"):
        return node.args
    return tuple(
        item
        for arg in node.args
        for item in (_flattened(arg) if isinstance(arg, Op) and arg.name == node.name else (arg,))
    )
