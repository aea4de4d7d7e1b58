"""Tracing a program, which is what a LAMBDA or generated Python runs: branches, loops and calls."""

import itertools
import string
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from types import CodeType
from typing import Any

import numpy as np

from xlthermo.recording.arms import Arm, current_arm, error_code
from xlthermo.recording.expr import Expr, Op, Span, Values, Variable
from xlthermo.recording.refusals import RecordingError

_serials = itertools.count()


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


@dataclass(eq=False)
class Routine:
    """A recorded function of its `parameters`. `lowered` keeps what is made from it.

    A `whole` routine's LAMBDA gives all its results. `code` is its source, for error messages.
    """

    name: str
    parameters: list[Variable]
    arm: Arm
    whole: bool = False
    code: CodeType | None = None
    lowered: dict[Any, Any] = field(default_factory=dict)


class Construct(Expr):
    """A part of a program that has `arms` of its own. Its results are read as `Item`s."""

    __slots__ = ()

    def __init__(self, arms: Sequence[Arm]) -> None:
        # Its checks must hold even if none of its results is used.
        outer = current_arm()
        if outer and any(arm.may_fail for arm in arms):
            outer.checks.append((HasPassed(self), "#NUM!"))


class RecordedBranch(Construct):
    """`test` chooses the first or the second of the `arms`."""

    __slots__ = ("arms", "test")

    def __init__(self, test: Expr, arms: Sequence[Arm]) -> None:
        super().__init__(arms)
        self.test, self.arms = test, arms


class RecordedLoop(Construct):
    """Up to `steps` runs of `step`, from the state `first`.

    `step` reads the symbols `number` and `state`. The state's last item says that it is over.
    """

    __slots__ = ("first", "number", "state", "step", "steps")

    def __init__(
        self, steps: Values, first: list[Any], step: Arm, number: Variable, state: list[Variable]
    ) -> None:
        super().__init__([step])
        self.steps, self.first, self.step = steps, first, step
        self.number, self.state = number, state


class RecordedCall(Construct):
    """A call of `routine`. A later call has a higher `serial`."""

    __slots__ = ("args", "routine", "serial")

    def __init__(self, routine: Routine, args: Sequence[Any]) -> None:
        super().__init__([routine.arm])
        self.routine, self.args, self.serial = routine, args, next(_serials)


class Item(Expr):
    """One result of a `Construct`."""

    __slots__ = ("index", "source")

    def __init__(self, source: Construct, index: int) -> None:
        self.source, self.index = source, index


class HasPassed(Expr):
    """The condition that the checks inside a `Construct` hold."""

    __slots__ = ("source",)

    def __init__(self, source: Construct) -> None:
        self.source = source


class ExcelOnly(Op):
    """One of Excel's functions that generated Python cannot run, unless `in_python` is set."""

    __slots__ = ()

    def __init__(self, name: str, args: Sequence[Any]) -> None:
        super().__init__(name, args, _never_computed)


class Template(ExcelOnly):
    """Its `name` is formula text, with {0}, {1} and so on for the arguments."""

    __slots__ = ()


def _never_computed(*_: Any) -> None:
    raise RecordingError("this part of a formula has no Python", "give it symbols only")


def called(function: str, *args: Any) -> Values:
    """A call of one of Excel's functions, for code that is only ever recorded."""
    return ExcelOnly(function, args)


def written(template: str, *args: Any) -> Values:
    """Formula text such as 'TRIM({0}&"")', for code that is only ever recorded."""
    fields = {name for _, name, _, _ in string.Formatter().parse(template) if name is not None}
    if fields != set(map(str, range(len(args)))):
        raise RecordingError(
            f"{template} has no place for each of its arguments", "call a function with `called`"
        )
    return Template(template, args)


def helper_call(helper: str, *args: Any) -> Values:
    """A call of a LAMBDA that was written by hand and named by `helpers.helper`."""
    places = ",".join(f"{{{i}}}" for i in range(len(args)))
    return Template(f"{helper}({places})", args)


def record_branch(test: Expr, yes: Callable[[], Any], no: Callable[[], Any]) -> Any:
    """The result of `yes()` or of `no()`, of which a program runs only one."""
    arms = Arm.of(yes), Arm.of(no)
    results = [arm.result for arm in arms if not arm.failure]
    if not results:
        first, second = (arm.failure for arm in arms)
        assert first
        assert second
        if (outer := current_arm()) and error_code(type(first)) != error_code(type(second)):
            outer.checks.append((~test, error_code(type(first))))
        raise second
    node = RecordedBranch(test, arms)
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
        raise RecordingError(
            "a loop's step returns another number of values than its state has",
            "return the next state and whether it is the last",
        )
    node = RecordedLoop(steps, first, arm, n, variables)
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
        code = getattr(function, "__code__", None)
        known[key] = Routine(name, parameters, Arm.of(function, *formal), whole, code)
    routine = known[key]
    if routine.arm.failure:
        raise routine.arm.failure
    actual = [x for x in leaves(args) if _varies(x)]
    node = RecordedCall(routine, actual)
    passed = {} if whole else dict(zip(routine.parameters, actual, strict=True))
    results = [
        passed.get(x, Item(node, i)) if whole or isinstance(x, Expr) else x
        for i, x in enumerate(leaves(routine.arm.result))
    ]
    return refilled(routine.arm.result, results)


def _varies(value: Any) -> bool:
    return isinstance(value, Expr | float)


def _outline(tree: Any) -> Iterator[Any]:
    """All of `tree` but its floats and symbols: calls with one outline share a recording."""
    if isinstance(tree, tuple | list | Span):
        yield type(tree), len(tree)
        for item in tree:
            yield from _outline(item)
    else:
        yield ... if _varies(tree) else (type(tree), tree)
