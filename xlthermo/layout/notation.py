"""A cell's arithmetic as its Excel formula, and the signs of a textbook for its equation."""

import functools
from typing import Any

from xlthermo.layout.canvas import Canvas, Cell
from xlthermo.recording.expr import Expr, Op, RelationCall, Span, Values, Variable
from xlthermo.recording.formula import ATOM, PRODUCT, SUM, FormulaWriter, Written

_SIGNS = {"*": "·", "-": " − ", "+": " + ", "<=": " ≤ ", ">=": " ≥ ", "<>": " ≠ "}
_SIGNS |= {sign: f" {sign} " for sign in "<>="}
_FUNCTIONS = {"SQRT": "√", "SUM": "Σ", "SUMPRODUCT": "Σ", "LOG10": "lg", "SIGN": "sgn"}
_FUNCTIONS |= {f"A{name.upper()}": f"arc{name}" for name in ("sin", "cos", "tan")}
_FUNCTIONS |= {f"A{name.upper()}": f"ar{name}" for name in ("sinh", "cosh", "tanh")}
#: What an angle is multiplied by.
_ANGLES = {"RADIANS": "·π/180", "DEGREES": "·180/π"}
_BRACKETS = {"ABS": "||", "INT": "⌊⌋"}
_FRACTIONS = {a / b: f"{a}/{b}" for a, b in ((1, 3), (2, 3), (4, 3), (1, 6), (1, 12))}
_ARITHMETIC = {"+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT}
_REMEMBERED = {Op, Cell, Span, int, float}
LOOKED_UP = "looked up"


class Pattern(Op):
    """A whole formula as one node, which is quick to compute and to write.

    Its `name` is the formula, with {0}, {1} and so on for the arguments.
    """

    __slots__ = ()


def looked_up(value: Values, symbol: str, *arguments: Values) -> Values:
    """`value`, which an equation shows as a function, such as ρ(70), and not as its look-up."""
    if not isinstance(value, Expr):
        return value
    return Op(LOOKED_UP, (value, symbol, *arguments), lambda found, *_: found)


def as_number(value: Values) -> Values:
    """`value`, which the numbers of an equation show as a single one."""
    return Pattern("{0}", [value], lambda number: number)


def address(cell: Cell, *, fixed: bool = False) -> str:
    """Such as B7, or $B$7."""
    letters = _letters(cell.column)
    return f"${letters}${cell.row + 1}" if fixed else f"{letters}{cell.row + 1}"


@functools.cache
def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def reference(target: Any, origin: Canvas | None = None) -> str:
    """The fixed address of a cell or span, with its sheet unless that is `origin`."""
    cells: Any = target.items if isinstance(target, Span) else (target,)
    first, last = cells[0], cells[-1]
    if first.row != last.row and first.column != last.column:
        raise TypeError(f"a range on {first.sheet.name} spans a table that wraps: pass wrap=False")
    text = address(first, fixed=True)
    if last is not first:
        text += ":" + address(last, fixed=True)
    return (
        text if first.sheet is origin else "'" + first.sheet.name.replace("'", "''") + "'!" + text
    )


class SheetFormulas(FormulaWriter):
    """Formulas for one sheet: a cell goes by its defined name, or else by its address."""

    def __init__(self, sheet: Canvas) -> None:
        super().__init__(addin=sheet.book.addin)
        self._sheet = sheet
        self._in_table = False
        self._written: tuple[dict[Any, Written], ...] = ({}, {})  # outside tables, and in them

    def of(self, cell: Cell) -> str:
        """The formula of `cell`."""
        self._in_table = cell.role in ("table", "given", "echo")
        return self.text(cell.definition)

    def write(self, node: Any) -> Written:
        """Most of a book's making is spent here, so it takes the commonest nodes by a short way."""
        kind = type(node)
        if kind not in _REMEMBERED:
            return super().write(node)
        known = self._written[self._in_table]
        found = known.get(node)
        if found is None:
            if kind is Op and (rank := _ARITHMETIC.get(node.name)):
                (a, left), (b, right) = self.write(node.args[0]), self.write(node.args[1])
                a, b = a if left >= rank else f"({a})", b if right > rank else f"({b})"
                found = a + node.name + b, rank
            else:
                found = super().write(node)
            known[node] = found
        return found

    def call(self, node: RelationCall) -> Written:
        """A table keeps its plain formulas: each call to the add-in takes Excel milliseconds."""
        if self._in_table and node.body is not None and not node.explicit:
            return self.write(node.body)
        if node.body is None and node.relation.name in self._sheet.book.lambdas:
            return self.named_call(node)
        return super().call(node)

    def operation(self, node: Op) -> Written:
        if node.name == LOOKED_UP:
            return self.write(node.args[0])
        if isinstance(node, Pattern):
            return node.name.format(*(self.operand(x, ATOM) for x in node.args)), ATOM
        return super().operation(node)

    def variable(self, node: Variable) -> str:
        assert isinstance(node, Cell)
        return node.defined_name or (
            address(node) if node.sheet is self._sheet else reference(node)
        )

    def span(self, node: Span) -> str:
        return reference(node, self._sheet)


class Mathematics(FormulaWriter):
    """Signs and functions as a textbook has them. A comma may be a decimal mark, so it parts no
    arguments."""

    pi = "π"

    def operator(self, name: str) -> str:
        return _SIGNS.get(name, name)

    def operation(self, node: Op) -> Written:
        if node.name == LOOKED_UP:
            return f"{node.args[1]}({'; '.join(map(self.text, node.args[2:]))})", ATOM
        if isinstance(node, Pattern) and len(node.args) == 1:
            return self.write(node.args[0])
        inner: Any = node
        for name in ("NEG", "INT", "NEG"):
            inner = inner.args[0] if isinstance(inner, Op) and inner.name == name else None
        if inner is not None:
            return f"⌈{self.text(inner)}⌉", ATOM
        text, rank = super().operation(node)
        return "−" + text[1:] if node.name == "NEG" else text, rank

    def function(self, name: str, args: tuple[Any, ...]) -> Written:
        if name in _ANGLES:
            return self.operand(args[0], PRODUCT) + _ANGLES[name], PRODUCT
        if name.startswith("BESSEL"):
            return f"{name[-1]}{'₀₁'[args[1]]}({self.text(args[0])})", ATOM
        inside = "; ".join(map(self.text, args))
        if name in _BRACKETS:
            return inside.join(_BRACKETS[name]), ATOM
        return f"{_FUNCTIONS.get(name) or name.lower()}({inside})", ATOM

    def constant(self, value: Any) -> Written:
        if isinstance(value, str):
            return value, ATOM
        if isinstance(value, float) and value in _FRACTIONS:
            return _FRACTIONS[value], PRODUCT
        text, rank = super().constant(value)
        return text, min(rank, PRODUCT) if "·10" in text else rank

    def number(self, value: float) -> str:
        digits, _, power = f"{abs(value):.6g}".partition("e")
        sign = "−" if value < 0 else ""
        return sign + self.digits(digits) + (f"·10{self.power(int(power))}" if power else "")

    def digits(self, number: str) -> str:
        """A number that has no sign and no exponent."""
        return number

    def power(self, exponent: int) -> str:
        return f"^{{{exponent}}}".replace("-", "−")
