"""The typed graph that lowering makes and placing annotates, for the LAMBDA and Python writers."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

#: The index of the `State` that is a loop's step number.
STEP_NUMBER = -1


class Node:
    """One value, computed from `args`.

    Placing sets the rest: the `loops` whose state it depends on, the `scope` that computes it, and
    whether it is `named` there or written out where it is used.
    """

    __slots__ = ("args", "loops", "named", "scope")

    def __init__(self, args: Iterable["Node"] = ()) -> None:
        self.args = list(args)
        self.loops: frozenset[Node] = frozenset()
        self.scope: Scope | None = None
        self.named = False


class Parameter(Node):
    """An argument of the function."""

    __slots__ = ()


class Constant(Node):
    """A number, a text, a truth value, or a tuple of them, which is a table."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        super().__init__()
        self.value = value


class Operation(Node):
    """An operator or a function by its name in Excel, and the callable that does the same."""

    __slots__ = ("compute", "name")

    def __init__(self, name: str, args: Iterable[Node], compute: Callable[..., Any]) -> None:
        super().__init__(args)
        self.name, self.compute = name, compute


class Verbatim(Node):
    """Formula text, with {0}, {1} and so on for the arguments."""

    __slots__ = ("text",)

    def __init__(self, text: str, args: Iterable[Node]) -> None:
        super().__init__(args)
        self.text = text


class Passed(Node):
    """TRUE, unless a check inside the `Compound` that is its argument has failed."""

    __slots__ = ()


class Compound(Node):
    """A node with several results, of which only the `wanted` are computed."""

    __slots__ = ("bodies", "wanted")

    def __init__(self, args: Iterable[Node] = ()) -> None:
        super().__init__(args)
        self.bodies: list[Body] = []
        self.wanted: list[int] = []


class Branch(Compound):
    """Its one argument chooses the first or the second of its `bodies`."""

    __slots__ = ()


class Loop(Compound):
    """Its arguments are the most steps and then the first state. Its one body is the step.

    `ends_on` is the index of the result that says that it is over; None if it runs all its steps.
    """

    __slots__ = ("ends_on",)

    def __init__(self) -> None:
        super().__init__()
        self.ends_on: int | None = None


class Invocation(Compound):
    """A call of a subroutine."""

    __slots__ = ("function",)

    function: "Function"


class Result(Node):
    """The result `index` of `source`."""

    __slots__ = ("index", "source")

    def __init__(self, source: Compound, index: int) -> None:
        super().__init__([source])
        self.source, self.index = source, index


class State(Node):
    """Inside a loop's step: the item `index` of its state, or the `STEP_NUMBER`."""

    __slots__ = ("index", "loop")

    def __init__(self, loop: Loop, index: int) -> None:
        super().__init__()
        self.loop, self.index = loop, index


@dataclass(eq=False)
class Scope:
    """The named nodes of one stretch, in order. `loop` is set if it is that loop's step."""

    parent: "Scope | None" = None
    loop: Loop | None = None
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

    def contents(self) -> Iterator[Node]:
        """The nodes that it asks for directly."""
        yield from (test for test, _ in self.checks)
        yield from self.results.values()


@dataclass(eq=False)
class Function:
    """A lowered routine. `parameters` are those that it uses, by their places among the routine's.

    An error in a parameter that is among the `spreading` is sure to become the function's own.
    """

    name: str
    parameters: dict[int, Node]
    body: Body
    wanted: list[int]
    spreading: frozenset[Node] = frozenset()


def bodies_of(node: Node) -> list[Body]:
    """The arms of a branch or the step of a loop; none for any other node."""
    return node.bodies if isinstance(node, Compound) else []


def is_table(node: Node) -> bool:
    """Whether `node` is a constant row."""
    return isinstance(node, Constant) and isinstance(node.value, tuple)
