"""Placing: where each node of a lowered function is computed, and which checks it can do without.

A node moves into the arm that alone needs it, or out of a loop that does not change it. A node
that is used twice gets a name, so that it is computed once.
"""

from xlthermo.recording.nodes import (
    Body,
    Branch,
    Compound,
    Constant,
    Invocation,
    Loop,
    Node,
    Operation,
    Parameter,
    Passed,
    Scope,
    State,
    Verbatim,
    bodies_of,
    is_table,
)

#: Functions that may give a good value although an argument is an error.
_TAKE_ERRORS = frozenset(
    "COLUMNS COUNT HSTACK IFERROR IFNA ISBLANK ISERROR ISLOGICAL ISNUMBER ISTEXT ROWS".split()  # noqa: SIM905
)
#: Functions of which only the first argument is sure to be computed.
_LAZY = frozenset(["AND", "OR", "CHOOSE"])


def place(body: Body) -> set[Node]:
    """Give each node the innermost scope that holds all its uses. Returns the nodes in use."""
    order = _in_order(body)
    _enter(body, None, None)
    for node in reversed(order):  # each node comes after all that use it
        scope = outer = node.scope
        while outer and outer.loop not in node.loops:  # leave each loop that it does not depend on
            if outer.loop:
                scope, node.named = outer.parent, True
            outer = outer.parent
        assert scope
        node.scope = scope
        for arg in node.args:
            _use(arg, scope)
            arg.named |= isinstance(node, Verbatim)  # its text may repeat an argument
        for inner in bodies_of(node):
            _enter(inner, scope, node if isinstance(node, Loop) else None)
    for node in order:
        node.named &= not isinstance(node, Constant | Parameter) or is_table(node)
        if node.named and node.scope:
            node.scope.steps.append(node)
    return set(order)


def _in_order(body: Body) -> dict[Node, None]:
    """The nodes that `body` needs, each after those that it needs. This also sets their `loops`."""
    order: dict[Node, None] = {}

    def visit(node: Node) -> None:
        loops = frozenset[Node]([node.loop] if isinstance(node, State) else ())
        for part in (*node.args, *(x for inner in bodies_of(node) for x in inner.contents())):
            if part not in order:
                visit(part)
            if part.loops:
                loops |= part.loops
        node.loops = loops - {node}
        order[node] = None

    for node in body.contents():
        visit(node)
    return order


def _enter(body: Body, parent: Scope | None, loop: Loop | None) -> None:
    """Give `body` its two scopes: one for what its checks need, and one inside for the rest."""
    depth = parent.depth + 1 if parent else 0
    body.before = Scope(parent, loop, depth)
    body.after = Scope(body.before, None, depth + 1)
    for test, _ in body.checks:
        _use(test, body.before)
    for result in body.results.values():
        _use(result, body.after)


def _use(node: Node, scope: Scope) -> None:
    """Note a use of `node`. After a second one it belongs in the scope that holds both."""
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

    Returns the parameters and the compounds whose error is sure to become that of `body`.
    """
    spreading: dict[Node, frozenset[Node]] = {}

    def of_body(body: Body) -> frozenset[Node]:
        only = list(body.results.values()) if len(body.results) == 1 else []
        tests = [test for test, _ in body.checks if not isinstance(test, Passed)]
        sure = frozenset[Node]().union(*map(of_node, (*only, *tests)))
        for result in body.results.values():
            of_node(result)
        for check in reversed(body.checks[:]):
            if isinstance(check[0], Passed) and check[0].args[0] in sure:
                body.checks.remove(check)
            else:
                sure |= of_node(check[0])
        return sure

    def of_node(node: Node) -> frozenset[Node]:
        if node in spreading:
            return spreading[node]
        parts = [of_node(arg) for arg in node.args]
        arms = [(inner, of_body(inner)) for inner in bodies_of(node)]
        name = node.name if isinstance(node, Operation) else None
        if isinstance(node, Invocation):
            formal = zip(parts, node.function.parameters.values(), strict=True)
            parts = [part for part, parameter in formal if parameter in node.function.spreading]
        elif isinstance(node, Branch) and (ways := [x for arm, x in arms if not arm.failure]):
            parts.append(frozenset.intersection(*ways))
        elif isinstance(node, Loop) or name in _LAZY:
            parts = parts[:1]
        elif isinstance(node, Verbatim) or name in _TAKE_ERRORS:
            parts = []
        own = [node] if isinstance(node, Compound | Parameter) else []
        spreading[node] = frozenset[Node](own).union(*parts)
        return spreading[node]

    return of_body(body)
