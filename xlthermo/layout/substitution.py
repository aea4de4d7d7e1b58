"""A step's equation with the numbers put in, as a text formula that follows the inputs.

Of a choice, it shows the branch that is taken. A look-up stands as the number that it finds, and so
do the inner parts of a formula that is too long to read.
"""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from xlthermo.layout.canvas import Cell
from xlthermo.layout.notation import LOOKED_UP, Mathematics, Pattern, as_number
from xlthermo.layout.numerals import Numerals, joined, raised
from xlthermo.recording.expr import Expr, Op, RelationCall, Span, Values, where
from xlthermo.recording.formula import ATOM, POWER, SUM, Written

#: The most numbers that an equation shows, and that its branches and their conditions hold in all.
_MOST_SHOWN, _MOST_HELD = 36, 160
_MOST_TERMS = 10
_SHOWN = re.compile(
    r"[-+*/^]|NEG|ABS|SQRT|EXP|LN|LOG10|A?(SIN|COS|TAN)H?|ERFC?|INT|MAX|MIN|SUM.*|IF"
    r"|RADIANS|DEGREES"
)
#: A sum over a range. It leaves out the terms that are zero, such as those of unused rows.
_TERMS = "SUM_OF_TERMS"
_NEUTRAL = {"+": 0, "-": 0, "*": 1, "/": 1}
_OVER_RANGES = ("SUM", "SUMPRODUCT", "MAX", "MIN")
#: While an equation is written, a character of Unicode's private area stands for each live part.
_PRIVATE = 0xE000
_LIVE = re.compile("([\ue000-\uf8ff])")


def substituted(
    value: Expr, numerals: Numerals, now: Callable[[Any], Any] | None = None
) -> Values | None:
    """The text "= …" for the formula `value`; None if that would only repeat its result.

    Where the inputs cannot change, `now` gives the value of a condition, and the branches that are
    not taken use up no room.
    """
    tree = _Pruner(now).prune(value, _MOST_SHOWN)
    if not isinstance(tree, Op):
        return None
    return _Writer(numerals).equation(tree)


class _Number(Expr):
    """A part that is shown by its value."""

    __slots__ = ("value",)

    def __init__(self, value: Expr) -> None:
        self.value = value


class _Pruner:
    """Rebuilds a formula from what can be shown, with `_Number` in the place of the rest."""

    def __init__(self, now: Callable[[Any], Any] | None) -> None:
        self._now = now
        self._opened: dict[Expr, Any] = {}
        self._sizes: dict[Expr, tuple[int, int]] = {}

    def prune(self, node: Any, room: float, path: tuple[tuple[Any, bool], ...] = ()) -> Any:
        """`room` is how many numbers it may show. `path` are the choices that lead to it."""
        if not isinstance(node, Expr):
            return node
        opened = self._open(node)
        if opened is None or (room < 2 and self._size(node)[0] > 1):
            return _Number(_guarded(node, path))
        if opened is not node:
            return self.prune(opened, room, path)
        assert isinstance(opened, Op)
        if opened.name == LOOKED_UP:
            args = [self.prune(arg, 3, path) for arg in opened.args[1:]]
            return Op(LOOKED_UP, [0, *args], opened.compute)
        if opened.name == "IF":
            test, *branches = opened.args
            if self._size(node)[1] > _MOST_HELD:
                return _Number(_guarded(node, path))
            parts = [
                self.prune(branch, room, (*path, (test, taken)))
                for branch, taken in zip(branches, (True, False), strict=True)
            ]
            return Op("IF", [test, *parts], opened.compute)
        shown, held = self._size(node)
        share = min(room / shown, _MOST_HELD / held)
        args = [self.prune(arg, share * self._size(arg)[0], path) for arg in opened.args]
        return Op(opened.name, args, opened.compute)

    def _open(self, node: Expr) -> Any:
        """What `node` is made of, or None if it can only be shown as a number."""
        if node not in self._opened:
            opened = _opened(node)
            # An IF that gives 0 stays: by it, a sum knows which terms to leave out.
            if self._now and isinstance(opened, Op) and opened.name == "IF":
                test, chosen, otherwise = opened.args
                if not _is_constant(chosen) or chosen != 0:
                    opened = chosen if self._now(test) else otherwise
            self._opened[node] = opened
        return self._opened[node]

    def _size(self, node: Any) -> tuple[int, int]:
        """The numbers that it shows at most, and those that its formula holds."""
        if not isinstance(node, Expr):
            return 1, 1
        if node not in self._sizes:
            opened = self._open(node)
            if isinstance(opened, Op) and opened.name == LOOKED_UP:
                self._sizes[node] = 2, 3
            elif opened is node and isinstance(opened, Op):
                shown, held = zip(*map(self._size, opened.args), strict=True)
                choice = opened.name == "IF"
                extra = _leaves(opened.args[0]) if choice else 0
                self._sizes[node] = max(shown[1:]) if choice else sum(shown), sum(held) + extra
            else:
                self._sizes[node] = self._size(opened)
        return self._sizes[node]


def _opened(node: Expr) -> Any:
    if isinstance(node, RelationCall):
        if node.body is None or node.explicit:
            return None
        return node.body
    if isinstance(node, Op) and node.name == LOOKED_UP:
        return node
    if not isinstance(node, Op) or not _SHOWN.fullmatch(node.name):
        return None
    first, last = node.args[0], node.args[-1]
    if _is_constant(last) and _NEUTRAL.get(node.name) == last:
        return first
    if _is_constant(first) and node.name in ("+", "*") and _NEUTRAL[node.name] == first:
        return last
    if (
        node.name in ("MAX", "MIN")
        and node.args[2:] == ()
        and isinstance(first, Cell)
        and _is_constant(last)
    ):
        return where(first > last if node.name == "MAX" else first < last, first, last)
    if (blend := _blend(node)) is not None:
        return blend
    if clipped := _clipped(node):
        x, low, high = clipped
        return where(x < low, low, where(x > high, high, x)) if isinstance(x, Op) else None
    if node.name not in _OVER_RANGES or not (count := _count(node)):
        return node
    if count > _MOST_TERMS or len(node.args) > 1 or node.name in ("MAX", "MIN"):
        return None
    try:
        terms = [_term(node.args[0], i) for i in range(count)]
    except LookupError:
        return None
    return Op(_TERMS, [where(term == 0, 0, term) for term in terms], lambda *xs: sum(xs))


def _blend(node: Op) -> Any:
    """If `node` is (1 − w)·a + w·b with a clipped w, a choice that shows a or b alone if it can."""
    if node.name != "+":
        return None
    (rest, a), (share, b) = map(_weighted, node.args)
    if not (isinstance(share, Op) and _clipped(share) and isinstance(rest, Op)):
        return None
    if rest.name != "-" or rest.args[1] is not share:
        return None
    weight = as_number(share)
    between = (1 - weight) * as_number(a) + weight * as_number(b)
    return where(share <= 0, a, where(share >= 1, b, between))


def _weighted(node: Any) -> tuple[Any, Any]:
    """The first factor of a product, and the product of the rest."""
    if not isinstance(node, Op) or node.name != "*":
        return node, 1
    first, rest = _weighted(node.args[0])
    return first, rest * node.args[1]


def _clipped(node: Op) -> tuple[Any, ...]:
    """The value and the two limits, if `node` only keeps a value within limits."""
    inner = node.args[0]
    if node.name == "MIN" and isinstance(inner, Op) and inner.name == "MAX":
        limits = (*inner.args, *node.args[1:])
        return limits if len(inner.args) == len(node.args) == 2 else ()
    return ()


def _is_constant(node: Any) -> bool:
    return not isinstance(node, Expr | str) and np.ndim(node) == 0


def _is_range(node: Any) -> bool:
    return isinstance(node, Span) or (not isinstance(node, Expr) and np.ndim(node) > 0)


def _count(node: Op) -> int:
    """The length of the ranges that `node` takes, or 0 if it takes none."""
    for arg in node.args:
        if _is_range(arg):
            return len(arg)
    if node.name == "SUMPRODUCT":
        return max(_lengths(node.args[0]), default=_MOST_TERMS + 1)
    return 0


def _lengths(node: Any) -> list[int]:
    if isinstance(node, Op | RelationCall):
        return [length for arg in node.args for length in _lengths(arg)]
    return [len(node)] if isinstance(node, Span) else []


def _term(node: Any, i: int) -> Any:
    """`node` with each range replaced by its item `i`. LookupError if that is not its meaning."""
    if isinstance(node, Span):
        item: Any = node[i]
        if isinstance(item.value, str | None):  # a sum passes over these
            raise LookupError
        return item
    if isinstance(node, RelationCall):
        if node.body is None:
            raise LookupError
        return _term(node.body, i)
    if isinstance(node, Op):
        if _lengths(node) and (node.name in _OVER_RANGES or not _SHOWN.fullmatch(node.name)):
            raise LookupError
        return Op(node.name, [_term(arg, i) for arg in node.args], node.compute)
    return node[i] if _is_range(node) else node


def _leaves(node: Any) -> int:
    if isinstance(node, RelationCall) and node.body is not None:
        return _leaves(node.body)
    return sum(map(_leaves, node.args)) if isinstance(node, Op | RelationCall) else 1


def _guarded(node: Any, path: tuple[tuple[Any, bool], ...]) -> Any:
    """A branch that is not taken may have no value, and no cell may hold an error."""
    if not isinstance(node, Cell):
        for test, taken in reversed(path):
            node = where(test, node, 0) if taken else where(test, 0, node)
    return node


class _Writer(Mathematics):
    def __init__(self, numerals: Numerals) -> None:
        super().__init__()
        self._numerals = numerals
        self._parts: list[Any] = []

    def equation(self, tree: Any) -> Values:
        """The text "= …". It is empty while a choice gives a word or a dash."""
        if isinstance(tree, Op) and tree.name == "IF":
            return where(tree.args[0], *map(self.equation, tree.args[1:]))
        return "" if isinstance(tree, str) else self.formula("= " + self.text(tree))

    def formula(self, text: str) -> Values:
        """The text formula for what `text` has written."""
        pieces = filter(None, _LIVE.split(text))
        return joined(*(self._parts[ord(x) - _PRIVATE] if _LIVE.match(x) else x for x in pieces))

    def text(self, node: Any) -> str:
        """A number that stands alone, as the argument of a function does, needs no brackets."""
        if isinstance(node, _Number):
            return self._stand_in(self._numerals.text(node.value))
        return super().text(node)

    def operand(self, node: Any, rank: int) -> str:
        """Each branch of a choice has the brackets that it needs."""
        if isinstance(node, Op) and node.name == "IF":
            branches = (self.formula(self.operand(x, rank)) for x in node.args[1:])
            return self._stand_in(where(node.args[0], *branches))
        return super().operand(node, rank)

    def write(self, node: Any) -> Written:
        if isinstance(node, _Number):
            return self._stand_in(self._numerals.operand(node.value)), ATOM
        return super().write(node)

    def digits(self, number: str) -> str:
        """A fraction is joined as a number too, so that it takes the user's decimal mark."""
        return self._stand_in(float(number)) if "." in number else number

    def power(self, exponent: int) -> str:
        return raised(exponent)

    def operation(self, node: Op) -> Written:
        if node.name == "IF":
            return self.operand(node, SUM), SUM
        if node.name == _TERMS:
            return self._stand_in(self._terms(node.args)), SUM
        exponent = node.args[-1]
        if node.name == "^" and isinstance(exponent, int | float) and exponent == int(exponent):
            return self.operand(node.args[0], ATOM) + raised(int(exponent)), POWER
        return super().operation(node)

    def _terms(self, terms: tuple[Any, ...]) -> Values:
        parts = [
            where(term.args[0], "", self.formula(" + " + self.operand(term.args[2], SUM)))
            if isinstance(term, Op)
            else self.formula(" + " + self.text(term))
            for term in terms
        ]
        # The sum is "0 + a + b" before its start is cut off, and "0" if it has no terms.
        return Pattern(
            'SUBSTITUTE({0},"0 + ","",1)', [joined("0", *parts)], lambda x: x.replace("0 + ", "", 1)
        )

    def _stand_in(self, part: Any) -> str:
        self._parts.append(part)
        return chr(_PRIVATE + len(self._parts) - 1)
