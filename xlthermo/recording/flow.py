"""Branches, loops and subroutines that run on numbers and arrays, and are recorded on symbols.

A function that is given to one of these sees only the elements that still concern it. So whatever
has one value per element goes in as an argument, alone or in tuples and lists; constants and the
layers of a `Series` may be closed over. A loop with no arguments may close over anything.
"""

import functools
import operator
from collections.abc import Callable, Mapping, Sequence
from types import CodeType
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

from xlthermo.errors import InputError, NoSolutionError, XlthermoError
from xlthermo.recording.arms import Arm, in_program
from xlthermo.recording.arms import computed as computed
from xlthermo.recording.checks import require
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import ConstantRow, Expr, Op, Values, where
from xlthermo.recording.program import (
    Routine,
    called,
    leaves,
    mapped,
    record_branch,
    record_call,
    record_loop,
    refilled,
    written,
)
from xlthermo.recording.refusals import RecordingError

P = ParamSpec("P")
R = TypeVar("R")

_CHUNK = 8192  # elements that an arm computes at once, which bounds the memory it takes


def subroutine(function: Callable[P, R], *, whole: bool = False) -> Callable[P, R]:
    """Make `function` a LAMBDA of its own, which holds just the results that a caller uses.

    Floats and symbols are its parameters. It is recorded anew for each value of any other
    argument, such as an int, a text or a function. It must not close over symbols. Several results
    travel as one row, so each of them must be a single value.
    """
    known: dict[Any, Routine] = {}

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        if not in_program():
            numbers: Any = map(_number, args)
            return function(*numbers, **kwargs)
        if kwargs:
            raise RecordingError(
                f"the subroutine {function.__name__} has a keyword argument", "give it by position"
            )
        if not any(isinstance(leaf, Expr) for leaf in leaves(args)):
            return computed(function, *mapped(_number, args))
        return cast(R, record_call(function.__name__, function, args, known, whole=whole))

    return call


def whole_subroutine(function: Callable[P, R]) -> Callable[P, R]:
    """A `subroutine` so long that a workbook should hold one LAMBDA with all its results."""
    return subroutine(function, whole=True)


def as_symbol(constant: Any) -> Values:
    """A text or an int that a subroutine is to take as a parameter, and not be recorded for."""
    return written("{0}", constant) if in_program() else constant


def branch(*cases: tuple[Any, ...]) -> Any:
    """For each element, the result of the first case whose condition holds. No other is computed.

    A case is (condition, function, *arguments) or (condition, value). The last condition is True.
    """
    condition, *action = cases[0]
    if isinstance(condition, Expr):
        record = record_branch if in_program() else _as_one_formula
        return record(condition, lambda: _act(*action), lambda: branch(*cases[1:]))
    if isinstance(condition, np.ndarray) and condition.ndim:
        return _by_elements(cases)
    return _act(*action) if condition else branch(*cases[1:])


def each(
    option: Any,
    options: Sequence[Any],
    function: Callable[[Any], Any],
    aliases: Mapping[str, str] | None = None,
) -> Any:
    """`function(option)`. A symbolic `option` becomes a branch for each of `options`.

    `aliases` maps other spellings that the symbol may have to their options.
    """
    if not isinstance(option, Expr):
        return function(option)

    def is_chosen(candidate: Any) -> Values:
        others = [alias for alias, meant in (aliases or {}).items() if meant == candidate]
        return functools.reduce(operator.or_, (option == x for x in [candidate, *others]))

    return branch(*((is_chosen(x), function, x) for x in options), (True, _no_such_option))


def iterate(
    step: Callable[..., tuple[Any, Values]], state: Any, *args: Any, steps: Values, what: str
) -> Any:
    """The state that `step(state, n, *args)` has settled on, for n = 1, 2, ...

    `step` returns the next state and whether that is the last. A state is a number or a tuple of
    them. If `steps` are not enough, the search for `what` has no solution.
    """
    state, settled = _loop(step, state, args, steps)
    require(settled, f"the search for {what} did not settle", NoSolutionError)
    return state


def repeat(step: Callable[..., Any], state: Any, *args: Any, times: Values) -> Any:
    """The state after `step(state, n, *args)` for n = 1 to `times`, which may be computed."""
    if in_program():
        return record_loop(lambda old, n: (step(old, n, *args), False), state, times)[0]
    if np.ndim(times) == 0:
        for n in np.arange(1.0, int(times) + 1):
            state = step(mapped(_number, state), n, *args)
        return state

    def counted(old: Any, n: int, last: Values = times, *rest: Any) -> tuple[Any, Values]:
        return _chosen(n <= last, step(old, n, *rest), old), ~(n + 1 <= last)

    most = int(np.max(times, initial=1, where=np.isfinite(times)))
    return _loop(counted, state, (times, *args) if args else (), most)[0]


def total(term: Callable[..., Values], *args: Any, count: Values) -> Values:
    """Σ `term(n, *args)` for n = 1 to `count`. With `entry`, that sums over a table's rows."""
    return repeat(lambda so_far, n, *rest: so_far + term(n, *rest), 0.0, *args, times=count)


def one_by_one(function: Callable[..., Any], *args: Values, outputs: int = 1) -> Any:
    """`function(*args)` for a function that takes only single numbers, on arrays too."""
    if in_program():
        return function(*args)
    each_as_numpy = np.vectorize(lambda *xs: function(*map(np.float64, xs)), otypes="d" * outputs)
    return each_as_numpy(*args)


def or_else(value: Values, fallback: Values) -> Values:
    """`value`, or `fallback` where it has overflowed or divided by zero."""
    if isinstance(value, Expr):
        return called("IFERROR", value, fallback)
    return where(np.isfinite(value), value, fallback)


def entry(column: Any, position: Values) -> Values:
    """The number or text at `position`, from 1, of a constant `column`. None or NaN is a hole."""
    if not isinstance(position, Expr):
        items = np.asarray([np.nan if x is None else x for x in column])
        return items[np.clip(np.nan_to_num(position), 1, len(items)).astype(int) - 1]
    return Op("INDEX", (ConstantRow(column) if in_program() else list(column), position), entry)


def position(key: Any, column: Sequence[Any]) -> Values:
    """Where `key` first stands in a constant `column`, from 1; or 0. Text matches in any case."""
    places: dict[Any, int] = {}
    for place, item in enumerate(column, 1):
        places.setdefault(_folded(item), place)
    if not isinstance(key, Expr):
        return np.vectorize(lambda x: places.get(_folded(x), 0), [int])(key)[()]
    # MATCH would read * and ? as wildcards. Excel may take "m²" for "m2", so several may match.
    node: Any = called("IFNA", called("XMATCH", key, ConstantRow(column)), 0)
    node.in_python = lambda: Op("POSITION", (key,), lambda x: places.get(_folded(x), 0))
    return node


def _folded(key: Any) -> Any:
    return key.casefold() if isinstance(key, str) else key


def _no_such_option() -> None:
    raise InputError("there is no such option")


def _act(function: Any, *args: Any) -> Any:
    return function(*args) if callable(function) else _number(function)


def _number(value: Any) -> Any:
    """As NumPy's scalar, for which 1/0 does not raise and ~True is False."""
    if type(value) is float:
        return np.float64(value)
    return np.bool_(value) if type(value) is bool else value


def _chosen(test: Values, yes: Any, no: Any) -> Any:
    pairs = zip(leaves(yes), leaves(no), strict=True)
    return refilled(yes, [where(test, a, b) for a, b in pairs])


def _as_one_formula(test: Expr, *cases: Callable[[], Any]) -> Any:
    """A branch as an IF. The checks of its two arms become one, and an arm that fails is FALSE."""
    arms = [Arm.of(case, for_a_cell=True) for case in cases]
    results = [arm.result for arm in arms if not arm.failure]
    if not results:
        raise cast(XlthermoError, arms[0].failure)
    if any(arm.may_fail for arm in arms):
        valid = [not arm.failure and all_of([check for check, _ in arm.checks]) for arm in arms]
        require(where(test, *valid), "")
    return _chosen(test, *results) if results[1:] else results[0]


def _is_array(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim > 0


def _flat(tree: Any) -> tuple[Any, tuple[int, ...]]:
    """`tree` with its arrays broadcast and flattened, and their common shape."""
    shapes = {x.shape for x in leaves(tree) if _is_array(x)}
    shape = np.broadcast_shapes(*shapes)
    if len(shapes) == len(shape) == 1:
        return tree, shape
    return mapped(lambda x: np.broadcast_to(x, shape).ravel() if _is_array(x) else x, tree), shape


def _take(tree: Any, rows: Values) -> Any:
    return mapped(lambda x: x.take(rows) if _is_array(x) else x, tree)


def _on_rows(rows: Values, size: int, function: Any, *args: Any) -> Any:
    """`function` on some `rows` of `size`. A failed check names them by their places in all."""
    try:
        result = _act(function, *args)
    except XlthermoError as error:
        if error.elements is not None and error.size == len(rows) != size:
            error.elements = {int(rows[i]): error.elements[i] for i in error.elements}
            error.size = size
        raise
    except ValueError as error:
        if "broadcast" not in str(error):  # NumPy has no error class for shapes that do not fit
            raise
        raise _closed_over().with_traceback(error.__traceback__) from None
    if any(_is_array(part) and part.size not in (1, len(rows)) for part in leaves(result)):
        raise _closed_over(getattr(function, "__code__", None))
    return result


def _closed_over(code: CodeType | None = None) -> RecordingError:
    return RecordingError(
        "a branch or a loop closes over an array, but sees only the elements that concern it",
        "pass the array as an argument of the branch or the loop",
        code,
    )


def _by_elements(cases: Sequence[tuple[Any, ...]]) -> Any:
    """A branch on arrays: each case runs on the elements that it is the first to claim."""
    cases, shape = _flat(cases)
    size = int(np.prod(shape))
    left, like = np.ones(size, bool), None
    results: list[Values] = []
    for condition, *action in cases:
        chosen = np.flatnonzero(left & condition)
        left[chosen] = False
        for start in range(0, len(chosen) if size or results else 1, _CHUNK):
            rows = chosen[start : start + _CHUNK]
            like = _on_rows(rows, size, *(action if len(rows) == size else _take(action, rows)))
            parts = leaves(like)
            results = results or [np.empty(size, _kind(part)) for part in parts]
            for whole, part in zip(results, parts, strict=True):
                whole[rows] = part
    return refilled(like, [whole.reshape(shape) for whole in results])


def _kind(value: Values) -> type:
    return {"b": bool, "U": object, "O": object}.get(np.asarray(value).dtype.kind, float)


def _loop(step: Callable[..., Any], state: Any, args: Any, steps: Values) -> tuple[Any, Values]:
    """The last state, and whether the steps came to an end."""
    if in_program():
        return record_loop(lambda old, n: step(old, n, *args), state, steps)
    if any(isinstance(leaf, Expr) for leaf in leaves((state, args))):
        raise RecordingError("a cell's formula cannot iterate", "declare closed_form=False")
    state, args = mapped(_number, (state, args))
    if any(map(_is_array, leaves(args))):
        return _shrinking(step, state, args, int(steps))
    over: Values = False
    for n in np.arange(1.0, int(steps) + 1):
        new, last = step(state, n, *args)
        state, over = mapped(_number, _chosen(over, state, new)), over | last
        if np.all(over):
            break
    return state, over


def _shrinking(step: Callable[..., Any], state: Any, args: Any, steps: int) -> tuple[Any, Values]:
    """The loop on arrays, from which each element drops out as it settles."""
    (state, args), shape = _flat((state, args))
    size = int(np.prod(shape))
    rows, over = np.arange(size), np.ones(size, bool)
    results: list[Values] = [np.empty(size, _kind(part)) for part in leaves(state)]
    for n in range(1, steps + 1):
        state, last = _on_rows(rows, size, step, state, n, *args)
        if n < steps and not np.any(last):
            continue
        for whole, part in zip(results, leaves(state), strict=True):
            whole[rows] = part
        left = np.flatnonzero(~np.broadcast_to(last, rows.shape))
        rows = rows[left]
        if not len(rows):
            break
        state, args = _take((state, args), left)
    over[rows] = False
    return refilled(state, [whole.reshape(shape) for whole in results]), over.reshape(shape)
