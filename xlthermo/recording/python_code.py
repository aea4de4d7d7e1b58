"""A recorded routine as Python on plain floats, for calls on single numbers.

The code only knows the way to a good result. Where a check fails or arithmetic raises, the caller
runs the relation itself, which gives the same number or says what is wrong.
"""

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from xlthermo.recording import nodes
from xlthermo.recording.lowering import NeedsExcelError, lowered
from xlthermo.recording.nodes import STEP_NUMBER, Body, Function, Node, Scope
from xlthermo.recording.program import Routine, leaves

#: What generated code raises when it has no result: an overflow or a division by zero, a failed
#: check or an argument outside the domain of `math`, and a place outside a table.
NO_RESULT = (ArithmeticError, ValueError, LookupError)

_INFIX = {
    **{name: name for name in ("+", "-", "*", "/", "<", "<=", ">", ">=")},
    "MOD": "%",
    "AND": "and",
    "OR": "or",
    "=": "==",
    "<>": "!=",
}
_FORMS = {
    "NEG": "(-{0})",
    "NOT": "(not {0})",
    "ABS": "abs({0})",
    "LN": "log({0})",
    "INT": "float(floor({0}))",
    "SIGN": "(1.0 if {0} > 0.0 else -1.0 if {0} < 0.0 else 0.0 * {0})",
    "MAX": "({1} if {1} > {0} else {0})",
    "MIN": "({1} if {1} < {0} else {0})",
    "ATAN2": "atan2({1}, {0})",
}
_MATH = {name: getattr(math, name) for name in dir(math) if not name.startswith("_")}
_LONGEST = 400  # characters of one expression, which keeps its brackets within Python's limit


def compiled(routine: Routine) -> Callable[..., Any] | None:
    """`routine` as a function of all its parameters. Several results are a flat tuple.

    None if a part of it has a form only for Excel, as `rows` and `blocks` have.
    """
    wanted = tuple(range(len(leaves(routine.arm.result))))
    try:
        function = lowered(routine, wanted, for_python=True)
    except NeedsExcelError:
        return None
    return _Source().compile(function, len(routine.parameters))


@functools.cache
def _subroutine(function: Function) -> Callable[..., Any]:
    return _Source().compile(function, None)


class _Source:
    def __init__(self) -> None:
        self._lines: list[str] = []
        self._indent = 1
        self._names: dict[Node, Any] = {}
        self._literals: set[str] = set()
        self._numbers = itertools.count()
        self._globals: dict[str, Any] = dict(_MATH)

    def compile(self, function: Function, arity: int | None) -> Callable[..., Any]:
        places = function.parameters if arity is None else range(arity)
        self._names = {node: f"a{i}" for i, node in function.parameters.items()}
        results = ", ".join(self._body(function.body, function.wanted))
        whole = arity and [_is_whole(node) for node in function.body.results.values()] == [True]
        self._add(f"return int({results})" if whole else f"return {results}")
        header = f"def run({', '.join(f'a{i}' for i in places)}):"
        source = "\n".join([header, *self._lines])
        exec(compile(source, f"<{function.name}>", "exec"), self._globals)
        run: Callable[..., Any] = self._globals["run"]
        return run

    def _add(self, line: str) -> None:
        self._lines.append(" " * self._indent + line)

    def _new(self) -> str:
        return f"v{next(self._numbers)}"

    def _stored(self, text: str) -> str:
        """A name or a literal with the value of the expression `text`."""
        if text.isidentifier() or text in self._literals:
            return text
        self._add(f"{(name := self._new())} = {text}")
        return name

    def _global(self, value: Any) -> str:
        self._globals[name := self._new()] = value
        return name

    def _steps(self, scope: Scope) -> None:
        for node in scope.steps:
            value = self._compute(node)
            if isinstance(value, dict):
                self._names[node] = {i: self._stored(text) for i, text in value.items()}
            else:
                self._names[node] = self._stored(value)

    def _body(self, body: Body, wanted: list[int]) -> list[str]:
        if body.failure:
            self._add("raise ValueError")
            return ["None"] * len(wanted)
        self._steps(body.before)
        for test, _ in body.checks:
            if (text := self._text(test)) != "True":
                self._add(f"if not {text}: raise ValueError")
        self._steps(body.after)
        return [self._text(body.results[i]) for i in wanted]

    def _text(self, node: Node) -> Any:
        """An expression; for a branch, a loop or a call, one for each wanted result."""
        if node in self._names:
            return self._names[node]
        text = self._compute(node)
        return self._stored(text) if isinstance(text, str) and len(text) > _LONGEST else text

    def _compute(self, node: Node) -> Any:
        match node:
            case nodes.Constant():
                return self._constant(node.value)
            case nodes.State():
                return self._names[node.loop][node.index]
            case nodes.Operation(name="INDEX", args=[nodes.Constant() as table, place]):
                # By a dict, so that the place 0 has no result, where a tuple would give its end.
                items = dict(enumerate(_without_none(table.value), 1))
                return f"{self._global(items)}[int({self._text(place)})]"
        args = [self._text(arg) for arg in node.args]
        match node:
            case nodes.Operation():
                return self._operation(node, args)
            case nodes.Result():
                return args[0][node.index]
            case nodes.Branch():
                return self._branch(node, *args)
            case nodes.Loop():
                return self._loop(node, *args)
            case nodes.Invocation():
                return self._call(node, *args)
        assert isinstance(node, nodes.Passed)
        return "True"  # a check that failed has raised by now

    def _constant(self, value: Any) -> str:
        if isinstance(value, tuple):
            return self._global(_without_none(value))
        text = f"({float(value)!r})" if type(value) in (int, float) else repr(value)
        self._literals.add(text)
        return text

    def _operation(self, node: nodes.Operation, args: list[str]) -> str:
        name, last = node.name, node.args[-1]
        if name in _INFIX:
            return f"({args[0]} {_INFIX[name]} {args[1]})"
        if name == "^":
            power = last.value if isinstance(last, nodes.Constant) else None
            if power == 2:
                return "({0} * {0})".format(self._stored(args[0]))
            return f"sqrt({args[0]})" if power == 0.5 else f"pow({args[0]}, {args[1]})"
        if name in ("SIGN", "MAX", "MIN"):
            args = [self._stored(arg) for arg in args]
        if name in _FORMS:
            return _FORMS[name].format(*args)
        if name == "CHOOSE":
            return f"({', '.join(args[1:])},)[int({args[0]}) - 1]"
        if name == "HSTACK":
            return f"({', '.join(args)},)"
        if isinstance(node.compute, np.ufunc) and name.lower() in _MATH:
            return f"{name.lower()}({', '.join(args)})"
        return f"{self._global(functools.partial(_by_numpy, node.compute))}({', '.join(args)})"

    def _branch(self, node: nodes.Branch, test: str) -> dict[int, str]:
        outer, self._indent = self._lines, self._indent + 1
        arms = []
        for body in node.bodies:
            self._lines = []
            arms.append((self._lines, self._body(body, node.wanted)))
        self._lines, self._indent = outer, self._indent - 1
        if len(node.wanted) == 1 and not any(lines for lines, _ in arms):
            return {node.wanted[0]: f"({arms[0][1][0]} if {test} else {arms[1][1][0]})"}
        names = {i: self._new() for i in node.wanted}
        for header, (lines, results) in zip((f"if {test}:", "else:"), arms, strict=True):
            self._add(header)
            self._lines += lines
            assignments = (f"{a} = {b}" for a, b in zip(names.values(), results, strict=True))
            self._add(" " + ("; ".join(assignments) or "pass"))
        return names

    def _loop(self, node: nodes.Loop, steps: str, *first: str) -> dict[int, str]:
        names = {i: self._new() for i in node.wanted}
        self._names[node] = {**names, STEP_NUMBER: self._new()}
        state = ", ".join(names.values()) or "_"
        self._add(f"{state} = {', '.join(first) or 'None'}")
        self._add(f"for {self._names[node][STEP_NUMBER]} in range(1, int({steps}) + 1):")
        self._indent += 1
        self._add(f"{state} = {', '.join(self._body(node.bodies[0], node.wanted)) or 'None'}")
        if node.ends_on is not None:
            self._add(f"if {names[node.ends_on]}: break")
        self._indent -= 1
        return names

    def _call(self, node: nodes.Invocation, *args: str) -> dict[int, str]:
        """A subroutine is compiled when it is first reached, which most never are."""
        known, function = self._globals, node.function

        def first_call(*values: Any) -> Any:
            known[callee] = _subroutine(function)
            return known[callee](*values)

        callee, names = self._global(first_call), {i: self._new() for i in node.wanted}
        self._add(f"{', '.join(names.values()) or '_'} = {callee}({', '.join(args)})")
        return names


def _is_whole(node: Node) -> bool:
    """Whether it only chooses among ints."""
    if isinstance(node, nodes.Result) and isinstance(node.source, nodes.Branch):
        arms = [body for body in node.source.bodies if not body.failure]
        return all(_is_whole(body.results[node.index]) for body in arms)
    return isinstance(node, nodes.Constant) and type(node.value) is int


def _without_none(table: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(math.nan if item is None else item for item in table)


def _by_numpy(compute: Callable[..., Any], *args: Any) -> Any:
    with np.errstate(all="ignore"):
        return np.asarray(compute(*args)).item()
