"""The graph of a lowered routine, and the place of each of its steps.

A step moves into the arm that alone needs it, or out of a loop that does not change it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any


class Node:
    """An operation such as "+", or one of these in lower case, with its `data`.

    constant: the value. parameter. state: (the loop, the index; -1 is the step's number).
    item: the index among the results of `args[0]`. branch: `args[0]` chooses between `bodies`.
    loop: `args` are the most steps and the first state. call: the `Function`.
    The last three have the results `wanted`. A `named` node is computed once, in its `scope`.
    """

    __slots__ = ("args", "bodies", "data", "loops", "name", "named", "scope", "wanted")

    def __init__(self, name: str, args: Any = (), data: Any = None) -> None:
        self.name, self.data, self.named = name, data, False
        self.args: list[Node] = list(args)
        self.bodies: list[Body] = []
        self.wanted: list[int] = []
        self.loops: frozenset[Node] = frozenset()
        self.scope: Scope | None = None


@dataclass(eq=False)
class Scope:
    """The named nodes of one stretch, in order. `loop` is set if it is that loop's step."""

    parent: "Scope | None" = None
    loop: Node | None = None
    depth: int = 0
    steps: list[Node] = field(default_factory=list)


@dataclass(eq=False)
class Body:
    """Runs `before`, `checks`, `after` and `results`; or ends in the Excel error `failure`."""

    checks: list[tuple[Node, str]] = field(default_factory=list)
    results: dict[int, Node] = field(default_factory=dict)
    failure: str | None = None
    before: Scope = field(default_factory=Scope)
    after: Scope = field(default_factory=Scope)


@dataclass(eq=False)
class Function:
    """`parameters` are those that it uses, by their places among the routine's."""

    name: str
    parameters: dict[int, Node]
    body: Body
    wanted: list[int]
    sure: frozenset[Node] = frozenset()  # what `drop_needless_checks` found


def _contents(body: Body) -> Iterator[Node]:
    yield from (test for test, _ in body.checks)
    yield from body.results.values()


def place(body: Body) -> set[Node]:
    """Give each node the innermost scope that holds all its uses. Returns the nodes in use."""
    order: dict[Node, None] = {}

    def visit(node: Node) -> None:
        loops = frozenset([node.data[0]] if node.name == "state" else ())
        for part in (*node.args, *(x for inner in node.bodies for x in _contents(inner))):
            if part not in order:
                visit(part)
            loops = loops | part.loops if part.loops else loops
        node.loops, order[node] = loops - {node}, None

    for node in _contents(body):
        visit(node)
    _enter(body, None, None)
    for node in reversed(order):
        scope = outer = node.scope
        while outer and outer.loop not in node.loops:
            if outer.loop:
                scope, node.named = outer.parent, True
            outer = outer.parent
        assert scope
        node.scope = scope
        for arg in node.args:
            _use(arg, scope)
            arg.named |= "{" in node.name  # a written form may repeat it
        for inner in node.bodies:
            _enter(inner, scope, node if node.name == "loop" else None)
    for node in order:
        node.named &= node.name not in ("constant", "parameter") or _is_table(node)
        if node.named and node.scope:
            node.scope.steps.append(node)
    return set(order)


def _is_table(node: Node) -> bool:
    return node.name == "constant" and isinstance(node.data, tuple)


def _enter(body: Body, parent: Scope | None, loop: Node | None) -> None:
    depth = parent.depth + 1 if parent else 0
    body.before = Scope(parent, loop, depth)
    body.after = Scope(body.before, None, depth + 1)
    for test, _ in body.checks:
        _use(test, body.before)
    for result in body.results.values():
        _use(result, body.after)


def _use(node: Node, scope: Scope) -> None:
    other = node.scope
    if other:
        node.named = True
        while other is not scope:
            other, scope = (other, scope) if other.depth >= scope.depth else (scope, other)
            assert other.parent
            other = other.parent
    node.scope = scope


def drop_needless_checks(body: Body) -> frozenset[Node]:
    """In a formula an error spreads by itself, so it is checked for only where it might not.

    Returns the parameters and the constructs whose error is sure to become that of `body`.
    """
    spreading: dict[Node, frozenset[Node]] = {}

    def of_body(body: Body) -> frozenset[Node]:
        only = list(body.results.values()) if len(body.results) == 1 else []
        tests = [test for test, _ in body.checks if test.name != "PASSED"]
        sure = frozenset[Node]().union(*map(of_node, (*only, *tests)))
        for result in body.results.values():
            of_node(result)
        for check in reversed(body.checks[:]):
            if check[0].name == "PASSED" and check[0].args[0] in sure:
                body.checks.remove(check)
            else:
                sure |= of_node(check[0])
        return sure

    def of_node(node: Node) -> frozenset[Node]:
        if node not in spreading:
            parts = [of_node(arg) for arg in node.args]
            arms = [(inner, of_body(inner)) for inner in node.bodies]
            if node.name == "call":
                formal = node.data.parameters.values()
                parts = [x for x, p in zip(parts, formal, strict=True) if p in node.data.sure]
            elif node.name == "branch" and (ways := [x for arm, x in arms if not arm.failure]):
                parts.append(frozenset.intersection(*ways))
            elif node.name in ("AND", "OR", "CHOOSE", "loop"):
                parts = parts[:1]
            elif node.name.startswith(("IS", "IF", "HSTACK")) or _is_opaque(node.name):
                parts = []
            own = node.name in ("call", "branch", "loop", "parameter")
            spreading[node] = frozenset([node] * own).union(*parts)
        return spreading[node]

    return of_body(body)


def _is_opaque(name: str) -> bool:
    """A written form, or a call of a written helper."""
    return "{" in name or "_" in name
