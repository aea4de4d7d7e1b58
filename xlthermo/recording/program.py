"""A relation recorded whole: its arithmetic, its checks, its branches, loops and subroutines.

A cell's plain formula is one expression. A program is what a LAMBDA or generated Python runs.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xlthermo.errors import XlthermoError
from xlthermo.recording.checks import PROGRAM_CHECKS, error_code
from xlthermo.recording.expr import Expr, Op, Span, Values, Variable

_serials = itertools.count()


def in_program() -> bool:
    """Whether a program is being recorded."""
    return PROGRAM_CHECKS.get() is not None


def leaves(tree: Any) -> list[Any]:
    """The values in nested tuples, lists and spans."""
    if isinstance(tree, tuple | list | Span):
        return [leaf for item in tree for leaf in leaves(item)]
    return [tree]


def mapped(change: Callable[[Any], Any], tree: Any) -> Any:
    """`tree` with `change` applied to each of its `leaves`."""
    if not isinstance(tree, tuple | list | Span):
        return change(tree)
    items = [mapped(change, item) for item in tree]
    return type(tree)(*items) if hasattr(tree, "_fields") else type(tree)(items)


def refilled(tree: Any, values: Sequence[Any]) -> Any:
    """`tree` with `values` in place of its `leaves`."""
    supply = iter(values)
    return mapped(lambda _: next(supply), tree)


class ConstantRow(Expr):
    """A constant row of numbers or texts. Arithmetic on it stays an array in a formula."""

    __slots__ = ("items",)

    def __init__(self, items: Any) -> None:
        self.items = tuple(items.tolist() if isinstance(items, np.ndarray) else items)


@dataclass(eq=False)
class Arm:
    """A stretch of program: its checks, each with its Excel error, then its result or `failure`."""

    checks: list[tuple[Any, str]]
    result: Any = None
    failure: XlthermoError | None = None

    @classmethod
    def of(cls, function: Callable[..., Any], *args: Any) -> "Arm":
        """Record `function(*args)`."""
        arm = cls([])
        token = PROGRAM_CHECKS.set(arm.checks)
        try:
            with np.errstate(all="ignore"):
                arm.result = function(*args)
        except XlthermoError as error:
            arm.failure = error
        finally:
            PROGRAM_CHECKS.reset(token)
        return arm

    @property
    def may_fail(self) -> bool:
        return bool(self.checks or self.failure)


@dataclass(eq=False)
class Routine:
    """A recorded function of its `parameters`. `lowered` keeps what is made from it."""

    name: str
    parameters: list[Variable]
    arm: Arm
    whole: bool = False
    lowered: dict[Any, Any] = field(default_factory=dict)


class Construct(Expr):
    """A "branch", a "loop" or a "call", whose results are read as `Item`s.

    A branch has a test and two arms. A loop has the most steps and the first state as `args`, and
    the step's number and the state as `variables`; the state's last item says that it is over.
    """

    __slots__ = ("args", "arms", "kind", "routine", "serial", "variables")

    def __init__(
        self,
        kind: str,
        args: Sequence[Any],
        arms: Sequence[Arm],
        variables: Sequence[Variable] = (),
        routine: Routine | None = None,
    ) -> None:
        self.kind, self.args, self.arms, self.serial = kind, args, arms, next(_serials)
        self.variables, self.routine = variables, routine
        checks = PROGRAM_CHECKS.get()
        if checks is not None and any(arm.may_fail for arm in arms):
            checks.append((written("PASSED", self), "#NUM!"))


class Item(Expr):
    """One result of a `Construct`."""

    __slots__ = ("index", "source")

    def __init__(self, source: Construct, index: int) -> None:
        self.source, self.index = source, index


def written(form: str, *args: Any) -> Values:
    """A part of a formula that has no Python: a function's name, or text such as "TRIM({0})"."""
    return Op(form, args, _never_computed)


def _never_computed(*_: Any) -> None:
    raise TypeError("this part of a formula is written, not computed")


def record_branch(test: Expr, yes: Callable[[], Any], no: Callable[[], Any]) -> Any:
    """The result of `yes()` or of `no()`, of which a program runs only one."""
    arms = Arm.of(yes), Arm.of(no)
    results = [arm.result for arm in arms if not arm.failure]
    if not results:
        first, second = (arm.failure for arm in arms)
        assert first
        assert second
        if error_code(type(first)) != error_code(type(second)):
            (PROGRAM_CHECKS.get() or []).append((~test, error_code(type(first))))
        raise second
    node = Construct("branch", [test], arms)
    options = enumerate(zip(*map(leaves, results), strict=True))
    return refilled(results[0], [x[0] if _all_same(x) else Item(node, i) for i, x in options])


def _all_same(options: Sequence[Any]) -> bool:
    """A lone option that is symbolic may belong inside its arm."""
    first = options[0]
    return all(x is first for x in options) and (len(options) > 1 or not isinstance(first, Expr))


def record_loop(step: Callable[..., Any], state: Any, steps: Values) -> tuple[Any, Values]:
    """The state after `step(state, n)` has said that it is over, and whether it did."""
    first = [*leaves(state), False]
    n, *variables = (Variable("state") for _ in range(len(first) + 1))
    arm = Arm.of(step, refilled(state, variables), n)
    if arm.failure:
        raise arm.failure
    if len(leaves(arm.result)) != len(first):
        raise TypeError("a step must return as many values as the state has")
    node = Construct("loop", [steps, *first], [arm], [n, *variables])
    *items, over = (Item(node, i) for i in range(len(first)))
    return refilled(state, items), over


def record_call(
    name: str,
    function: Callable[..., Any],
    args: tuple[Any, ...],
    known: dict[Any, Routine],
    *,
    whole: bool = False,
) -> Any:
    """`function(*args)` as a call. It is recorded once for all floats and symbols in `args`."""
    args = mapped(lambda x: Span(x.tolist()) if isinstance(x, np.ndarray) and x.ndim else x, args)
    key = tuple(_outline(args))
    if key not in known:
        formal = mapped(lambda x: Variable("parameter") if _varies(x) else x, args)
        parameters = [x for x in leaves(formal) if isinstance(x, Variable)]
        known[key] = Routine(name, parameters, Arm.of(function, *formal), whole)
    routine = known[key]
    if routine.arm.failure:
        raise routine.arm.failure
    actual = [x for x in leaves(args) if _varies(x)]
    node = Construct("call", actual, [routine.arm], routine=routine)
    passed = {} if whole else dict(zip(routine.parameters, actual, strict=True))
    results = [
        passed.get(x, Item(node, i)) if whole or isinstance(x, Expr) else x
        for i, x in enumerate(leaves(routine.arm.result))
    ]
    return refilled(routine.arm.result, results)


def _varies(value: Any) -> bool:
    return isinstance(value, Expr | float)


def _outline(tree: Any) -> Iterator[Any]:
    if isinstance(tree, tuple | list | Span):
        yield type(tree), len(tree)
        for item in tree:
            yield from _outline(item)
    else:
        yield ... if _varies(tree) else (type(tree), tree)
