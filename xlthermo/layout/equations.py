"""A step's equation in symbols, as a textbook would print it.

A short one is written out whole. In a longer one, each part that recurs gets a letter and a line of
its own. A correlation that is too long even so stands as f(Re; Pr), with the name of its source.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from xlthermo.core.sources import Citation
from xlthermo.layout.canvas import Cell
from xlthermo.layout.labels import Labels
from xlthermo.layout.notation import LOOKED_UP, Mathematics, address, looked_up
from xlthermo.recording.expr import Expr, Op, RelationCall, Span, Variable
from xlthermo.recording.formula import ATOM, COMPARISON, POWER, PRODUCT, SUM, Written

#: In letters: the longest equation that stands in one piece, and the longest with its parts.
_LONGEST_LINE, _LONGEST_WHOLE = 140, 330
#: A part that is shorter than this is repeated sooner than named.
_SHORTEST_PART = 14
_MOST_PARTS = 4
_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


class Equation(NamedTuple):
    """The `text`, with _{sub} and ^{super}scripts, of `formula`.

    In `formula`, each of the `unshown` relations has become f(...), as it has in the text.
    """

    text: str
    formula: Any
    unshown: list[RelationCall]


def equation(node: Any, text: Labels, value: Callable[[Any], Any] | None = None) -> Equation:
    """`node` in symbols. Given the `value` of its conditions, only the branches that are taken."""
    unshown = [call for call in _calls(node) if call.body is None or call.explicit]
    while True:
        formula = _as_functions(node, unshown)
        written = _Writer(text, value).whole(formula)
        shown = list(_calls(formula))
        if _length(written) <= _LONGEST_WHOLE or not shown:
            return Equation(written, formula, unshown)
        unshown.append(max(shown, key=lambda call: len(_Writer(text, value).text(call))))


def citations(call: RelationCall) -> tuple[Citation, ...]:
    """The works from which a relation is taken."""
    relation: Any = call.relation
    return tuple(relation.provenance.citations)


def operands(node: Any) -> Iterator[Cell]:
    """The cells that a formula names, from left to right. A range stands as its first cell."""
    for part in _parts(node):
        first = part.items[0] if isinstance(part, Span) else part
        if isinstance(first, Cell):
            yield first


def _length(text: str) -> int:
    return len(re.sub(r"[_^{}]", "", text))


def _parts(node: Any) -> list[Expr]:
    """Each node that the equation of `node` shows, once."""
    found: dict[Expr, None] = {}

    def visit(item: Any) -> None:
        if not isinstance(item, Expr) or item in found:
            return
        found[item] = None
        if isinstance(item, RelationCall):
            inner = item.args if item.body is None or item.explicit else (item.body,)
        elif isinstance(item, Op):
            inner = item.args[2:] if item.name == LOOKED_UP else item.args
        else:
            return
        for arg in inner:
            visit(arg)

    visit(node)
    return list(found)


def _calls(node: Any) -> Iterator[RelationCall]:
    return (part for part in _parts(node) if isinstance(part, RelationCall))


def _as_functions(node: Any, calls: list[RelationCall]) -> Any:
    """`node` with each of `calls` as f(...) of the quantities that it depends on."""
    if not calls:
        return node
    unshown = {call.relation.name for call in calls}
    done: dict[Expr, Any] = {}

    def rebuilt(item: Any) -> Any:
        if not isinstance(item, Op | RelationCall):
            return item
        if item not in done:
            if isinstance(item, Op):
                hidden = item.name == LOOKED_UP
                done[item] = (
                    item if hidden else Op(item.name, [*map(rebuilt, item.args)], item.compute)
                )
            elif item.relation.name in unshown:
                cells = (cell for arg in item.args for cell in operands(arg) if cell.symbol)
                done[item] = looked_up(item, "f", *dict.fromkeys(cells))
            else:
                body = rebuilt(item.body)
                done[item] = RelationCall(item.relation, item.args, item.output, body, ())
        return done[item]

    return rebuilt(node)


class _Writer(Mathematics):
    def __init__(self, text: Labels, value: Callable[[Any], Any] | None) -> None:
        super().__init__()
        self._words, self._value = text, value
        #: The letter of each part that has one, by the part's full text.
        self._letters: dict[str, str] = {}
        self._known: dict[Expr, Written] = {}
        self._full: dict[Expr, str] = {}

    def whole(self, node: Any) -> str:
        """The equation, then a line for each part that has got a letter."""
        lines = [self.text(node)]
        parts = [part for part in _parts(node) if part in self._known and isinstance(part, Op)]
        self._full = {part: self.text(part) for part in parts}
        named: list[Op] = []
        while _length(max(lines, key=len)) > _LONGEST_LINE and len(named) < _MOST_PARTS:
            best = max(parts, key=lambda part: self._saving(part, lines), default=None)
            if best is None or not self._saving(best, lines):
                break
            named.append(best)
            self._letters[self._full[best]] = f"X_{{{len(named)}}}"
            self._known.clear()
            lines = [self.text(node)]
            lines += [f"{self.text(part)} = {self.operation(part)[0]}" for part in named]
        return ";\n".join([lines[0] + self._reason(node), *lines[1:]])

    def _saving(self, part: Expr, lines: list[str]) -> int:
        """The letters that are saved if `part` is written once."""
        text, rank = self.write(part)
        if _length(text) < _SHORTEST_PART or rank == COMPARISON:
            return 0
        return max(sum(line.count(text) for line in lines) - 1, 0) * _length(text)

    def _reason(self, node: Any) -> str:
        """Why the branch that is shown holds, if a comparison of quantities says so."""
        while isinstance(node, RelationCall):
            node = node.body
        if not self._value or not isinstance(node, Op) or node.name != "IF":
            return ""
        test = node.args[0]
        if not isinstance(test, Op) or test.name not in _OPPOSITES:
            return ""
        sign = test.name if self._value(test) else _OPPOSITES[test.name]
        written = self.operator(sign).join(map(self.text, test.args))
        is_plain = all(cell.symbol for cell in operands(test)) and _length(written) < 30
        return self._words("maths.since", test=written) if is_plain else ""

    def write(self, node: Any) -> Written:
        if not isinstance(node, Expr):
            return super().write(node)
        if node not in self._known:
            text, rank = super().write(node)
            if isinstance(node, Cell):  # a symbol such as 2δ or b/b_{e} is no single letter
                outside = re.sub(r"\{.*?\}", "", text)
                rank = (
                    SUM if " " in outside else PRODUCT if re.search(r"^\d|[/·]", outside) else rank
                )
            letter = self._letters.get(self._full.get(node, ""))
            self._known[node] = (letter, ATOM) if letter else (text, rank)
        return self._known[node]

    def variable(self, node: Variable) -> str:
        assert isinstance(node, Cell)
        return node.symbol or node.name or address(node)

    def span(self, node: Span) -> str:
        first = node.items[0]
        return first.symbol if isinstance(first, Cell) and first.symbol else super().span(node)

    def digits(self, number: str) -> str:
        return number.replace(".", self._words("maths.point"))

    def operation(self, node: Op) -> Written:
        if node.name == "^" and isinstance(node.args[1], int | float):
            return f"{self.operand(node.args[0], ATOM)}^{{{self.text(node.args[1])}}}", POWER
        return super().operation(node)

    def function(self, name: str, args: tuple[Any, ...]) -> Written:
        if name == "IF":
            test, chosen, otherwise = args
            if self._value:
                return self.write(chosen if self._value(test) else otherwise)
            parts = {"a": self.operand(chosen, SUM), "b": self.text(otherwise)}
            return self._words("maths.if", test=self.text(test), **parts), COMPARISON
        if name in ("AND", "OR"):
            joint = f" {self._words(f'maths.{name.lower()}')} "
            return joint.join(map(self.text, args)), COMPARISON
        return super().function(name, args)
