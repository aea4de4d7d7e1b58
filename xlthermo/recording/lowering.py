"""A recorded routine cut down to the results that are wanted.

Equal parts become one node, and arithmetic on a span is written out.
"""

import functools
from collections import ChainMap
from typing import Any

import numpy as np

from xlthermo.recording.checks import error_code
from xlthermo.recording.expr import Expr, Op, Span
from xlthermo.recording.placing import Body, Function, Node, drop_needless_checks, place
from xlthermo.recording.program import Arm, ConstantRow, Construct, Item, Routine, leaves

_REDUCING = {"SUM": "+", "SUMPRODUCT": "+", "AVERAGE": "+", "MAX": "MAX", "MIN": "MIN"}
_Known = ChainMap[Any, Node]


def lowered(routine: Routine, wanted: tuple[int, ...], *, plain: bool) -> Function:
    """The function that gives the `wanted` results: for Python if `plain`, else for a formula."""
    if (wanted, plain) not in routine.lowered:
        routine.lowered[wanted, plain] = _Lowering(routine, plain).function(wanted)
    function: Function = routine.lowered[wanted, plain]
    return function


class _Lowering:
    def __init__(self, routine: Routine, plain: bool) -> None:
        self._routine, self._plain = routine, plain
        self._nodes: dict[Any, Any] = {x: Node("parameter") for x in routine.parameters}
        self._constants: dict[Any, Node] = {}
        self._open: dict[Node, tuple[Construct, _Known]] = {}
        self._arms: dict[Body, tuple[list[Any], _Known]] = {}
        self._calls: dict[Node, int] = {}
        self._first: dict[Node, dict[int, Node]] = {}

    def function(self, wanted: tuple[int, ...]) -> Function:
        body = self._body(self._routine.arm, ChainMap())
        for index in wanted:
            self._result(body, index)
        while self._calls:  # the latest first, since it decides what the earlier ones must give
            node = max(self._calls, key=self._calls.__getitem__)
            del self._calls[node]
            source, known = self._open[node]
            assert source.routine
            if source.routine.whole and not self._plain:
                node.wanted = list(range(len(leaves(source.routine.arm.result))))
            node.data = lowered(source.routine, tuple(node.wanted), plain=self._plain)
            node.args = [self._one(source.args[i], known) for i in node.data.parameters]
        for loop, first in self._first.items():
            loop.args += [first[i] for i in loop.wanted]
        sure = frozenset() if self._plain else drop_needless_checks(body)
        used = place(body)
        parameters = enumerate(self._nodes[x] for x in self._routine.parameters)
        kept = {i: node for i, node in parameters if node in used}
        return Function(self._routine.name, kept, body, list(wanted), sure)

    def _body(self, arm: Arm, known: _Known) -> Body:
        body = Body(failure=error_code(type(arm.failure)) if arm.failure else None)
        self._arms[body] = leaves(arm.result), known
        for test, code in arm.checks:
            body.checks += [(node, code) for node in _cells(self._node(test, known))]
        return body

    def _result(self, body: Body, index: int) -> None:
        results, known = self._arms[body]
        if not body.failure:
            body.results[index] = self._one(results[index], known)

    def _want(self, node: Node, index: int) -> None:
        if index in node.wanted:
            return
        node.wanted = sorted([*node.wanted, index])
        source, known = self._open[node]
        if node.name == "call":
            self._calls[node] = source.serial
        elif node.name == "loop":
            self._first[node][index] = self._one(source.args[index + 1], known)
        for body in node.bodies:
            self._result(body, index)

    def _one(self, value: Any, known: _Known) -> Node:
        node = self._node(value, known)
        if not isinstance(node, Node):
            raise TypeError("a range of values stands where one value belongs")
        return node

    def _node(self, value: Any, known: _Known) -> Any:
        """The node for `value`. A span, and arithmetic on one, gives a tuple of them."""
        if not isinstance(value, Expr):
            if isinstance(value, np.generic | np.ndarray):
                value = value.tolist()
            if isinstance(value, list | tuple):
                return tuple(self._one(item, known) for item in value)
            return self._constant(value)
        node = self._nodes.get(value)
        if node is None:
            node = self._nodes[value] = self._new(value, known)
        elif isinstance(node, Node) and node.name == "state" and node.data[1] >= 0:
            self._want(*node.data)
        return node

    def _constant(self, value: Any) -> Node:
        return self._constants.setdefault((type(value), value), Node("constant", (), value))

    def _new(self, value: Expr, known: _Known) -> Any:
        if isinstance(value, Op):
            if self._plain and value.plain:
                return self._node(value.plain(), known)
            return self._apply(value, [self._node(arg, known) for arg in value.args], known)
        if isinstance(value, Item):
            source = self._one(value.source, known)
            self._want(source, value.index)
            return Node("item", [source], value.index)
        if isinstance(value, Construct):
            return self._construct(value, known)
        if isinstance(value, Span):
            return self._node(value.items, known)
        if isinstance(value, ConstantRow):
            return self._constant(value.items)
        raise TypeError(f"{self._routine.name} uses a symbol that is not among its arguments")

    def _construct(self, source: Construct, known: _Known) -> Node:
        node = Node(source.kind)
        self._open[node] = source, known
        if source.kind == "call":
            self._calls[node] = source.serial
            return node
        node.args = [self._one(source.args[0], known)]
        for index, variable in enumerate(source.variables, -1):
            self._nodes[variable] = Node("state", (), (node, index))
        if source.kind == "branch":
            # Arms that share a part compute it beforehand. That shortens a formula, but may raise.
            node.bodies = [
                self._body(arm, known.new_child() if self._plain else known) for arm in source.arms
            ]
            return node
        self._first[node] = {}
        body = self._body(source.arms[0], known.new_child())
        node.bodies = [body]
        for index in node.wanted:  # those that its checks asked for
            self._result(body, index)
        if self._arms[body][0][-1] is not False:
            node.data = len(source.args) - 2  # the index of the item that ends it
            self._want(node, node.data)
        return node

    def _apply(self, op: Op, args: list[Any], known: _Known) -> Any:
        def node(name: str, *items: Node) -> Node:
            key = (name, *items)
            found = known.get(key)
            if found is None:
                found = known[key] = _operation(name, items, op)
            return found

        spans = [arg for arg in args if isinstance(arg, tuple)]
        if not spans:
            return node(op.name, *args)
        if op.name in _REDUCING and len(args) == 1:
            result = functools.reduce(functools.partial(node, _REDUCING[op.name]), spans[0])
            mean = op.name == "AVERAGE"
            return node("/", result, self._constant(len(spans[0]))) if mean else result
        if op.name == "INDEX":
            return node("CHOOSE", args[1], *spans[0])
        if op.name == "MATCH":
            return node("MATCH", args[0], node("HSTACK", *spans[0]), args[2])
        return tuple(
            node(op.name, *(arg[i] if isinstance(arg, tuple) else arg for arg in args))
            for i in range(len(spans[0]))
        )


def _operation(name: str, args: tuple[Node, ...], op: Op) -> Node:
    if name != "IF":
        return Node(name, args, op.compute)
    choice = Node("branch", args[:1])
    choice.bodies, choice.wanted = [Body(results={0: arg}) for arg in args[1:]], [0]
    return Node("item", [choice], 0)


def _cells(node: Any) -> tuple[Node, ...]:
    return node if isinstance(node, tuple) else (node,)
