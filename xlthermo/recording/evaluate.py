"""Working with recorded arithmetic: its value, its range checks, and copies with other inputs."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from xlthermo.recording.expr import Expr, Op, RelationCall, Span, Values, Variable, where


class Evaluator:
    """Computes each node once. `given` overrides variables, with numbers or arrays.

    A relation is called on numbers, so its range checks raise. Without `addin`, an explicit sheet
    form supplies the value, as it will in the workbook.
    """

    def __init__(self, given: Mapping[Any, Any] | None = None, *, addin: bool = False) -> None:
        self._known: dict[Expr, Any] = dict(given or {})
        self._addin = addin

    def __call__(self, node: Any) -> Any:
        with np.errstate(all="ignore"):
            return self._value(node)

    def _value(self, node: Any) -> Any:
        if not isinstance(node, Expr):
            return node
        if node not in self._known:
            value = self._compute(node)
            self._known[node] = str(value) if isinstance(value, np.str_) else value
        return self._known[node]

    def _compute(self, node: Expr) -> Any:
        if isinstance(node, Variable):
            return self._value(node.definition)
        if isinstance(node, Op):
            if node.name == "IF" and np.ndim(condition := self._value(node.args[0])) == 0:
                return self._value(node.args[1 if condition else 2])
            return node.compute(*map(self._value, node.args))
        if isinstance(node, Span):
            items = [self._value(item) for item in node.items]
            mixed = any(x is None or np.asarray(x).dtype.kind == "U" for x in items)
            return np.array(items, object if mixed else float)
        assert isinstance(node, RelationCall)
        result = node.relation(*map(self._value, node.args))
        if node.explicit and not self._addin:
            return self._value(node.body)
        return result if node.output is None else result[node.output]


def conditions(node: Any) -> list[Values]:
    """The range checks of every relation inside `node`, innermost first. It stops at variables."""
    found: dict[Any, None] = {}
    seen: set[Expr] = set()

    def visit(item: Any) -> None:
        if not isinstance(item, Op | RelationCall) or item in seen:
            return
        seen.add(item)
        if isinstance(item, Op) and item.name == "IF":
            test, *branches = item.args
            visit(test)
            chosen, otherwise = (all_of(conditions(branch)) for branch in branches)
            if chosen is not True or otherwise is not True:
                found[where(test, chosen, otherwise)] = None
            return
        for arg in item.args:
            visit(arg)
        if isinstance(item, RelationCall):
            found.update(dict.fromkeys(item.conditions))
            visit(item.body)

    visit(node)
    return list(found)


def all_of(tests: Sequence[Values]) -> Values:
    """The condition that all of `tests` hold."""
    return functools.reduce(lambda a, b: a & b, tests) if tests else True


def what_if(node: Values, changes: Mapping[Any, Any]) -> Values:
    """`node` with some variables replaced. The variables between them and it are written out."""
    done: dict[Expr, Any] = dict(changes)

    def visit(item: Any) -> Any:
        if not isinstance(item, Expr):
            return item
        if item not in done:
            done[item] = rebuild(item)
        return done[item]

    def rebuild(item: Expr) -> Any:
        if isinstance(item, Variable):
            definition = visit(item.definition)
            return item if definition is item.definition else definition
        if isinstance(item, Span):
            if any(visit(cell) is not cell for cell in item.items):
                raise TypeError("what_if cannot follow a change through a range of cells")
            return item
        assert isinstance(item, Op | RelationCall)
        args = [visit(arg) for arg in item.args]
        if all(new is old for new, old in zip(args, item.args, strict=True)):
            return item
        if isinstance(item, Op):
            return Op(item.name, args, item.compute)
        checks = [visit(check) for check in item.conditions]
        return RelationCall(
            item.relation, args, item.output, visit(item.body), checks, explicit=item.explicit
        )

    return visit(node)
