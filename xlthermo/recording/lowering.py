"""Lowering: from a recorded routine to a graph of `nodes` that gives just the wanted results.

Equal parts become one node, and arithmetic on a span is written out for each of its items.
"""

import functools
from collections import ChainMap
from typing import Any

import numpy as np

from xlthermo.recording import nodes
from xlthermo.recording.arms import Arm, error_code
from xlthermo.recording.expr import ConstantRow, Expr, Op, Span
from xlthermo.recording.nodes import STEP_NUMBER, Body, Compound, Function, Node
from xlthermo.recording.placing import drop_needless_checks, place
from xlthermo.recording.program import (
    ExcelOnly,
    HasPassed,
    Item,
    RecordedBranch,
    RecordedCall,
    RecordedLoop,
    Routine,
    Template,
    leaves,
)
from xlthermo.recording.refusals import RecordingError

#: The operation by which each function joins the items of a span.
_REDUCING = {"SUM": "+", "SUMPRODUCT": "+", "AVERAGE": "+", "MAX": "MAX", "MIN": "MIN"}
#: The operations that have been made so far, by their name and arguments.
_Known = ChainMap[Any, Node]


class NeedsExcelError(Exception):
    """A routine has a part that only a formula can run, so there is no Python for it."""


def lowered(routine: Routine, wanted: tuple[int, ...], *, for_python: bool) -> Function:
    """The function that gives the results `wanted`, for generated Python or else for a LAMBDA."""
    if (wanted, for_python) not in routine.lowered:
        routine.lowered[wanted, for_python] = _Lowering(routine, for_python).function(wanted)
    function: Function = routine.lowered[wanted, for_python]
    return function


class _Lowering:
    """Works backwards from the wanted results. A compound gains results as they are asked for."""

    def __init__(self, routine: Routine, for_python: bool) -> None:
        self._routine, self._for_python = routine, for_python
        self._nodes: dict[Any, Any] = {x: nodes.Parameter() for x in routine.parameters}
        self._constants: dict[Any, Node] = {}
        self._results: dict[Body, tuple[list[Any], _Known]] = {}
        self._calls: dict[nodes.Invocation, tuple[RecordedCall, _Known]] = {}
        self._unfinished: dict[nodes.Invocation, int] = {}  # each with its place in the trace
        self._loops: dict[nodes.Loop, tuple[RecordedLoop, _Known, dict[int, Node]]] = {}

    def function(self, wanted: tuple[int, ...]) -> Function:
        body = self._body(self._routine.arm, ChainMap())
        for index in wanted:
            self._add_result(body, index)
        while self._unfinished:  # the latest first: it decides what the earlier ones must give
            self._finish_call(max(self._unfinished, key=self._unfinished.__getitem__))
        for loop, (_, _, first) in self._loops.items():
            loop.args += [first[i] for i in loop.wanted]
        spreading = frozenset() if self._for_python else drop_needless_checks(body)
        used = place(body)
        parameters = enumerate(self._nodes[x] for x in self._routine.parameters)
        kept = {i: node for i, node in parameters if node in used}
        return Function(self._routine.name, kept, body, list(wanted), spreading)

    def _finish_call(self, node: nodes.Invocation) -> None:
        del self._unfinished[node]
        call, known = self._calls[node]
        if call.routine.whole and not self._for_python:
            node.wanted = list(range(len(leaves(call.routine.arm.result))))
        node.function = lowered(call.routine, tuple(node.wanted), for_python=self._for_python)
        node.args = [self._one(call.args[i], known) for i in node.function.parameters]

    def _body(self, arm: Arm, known: _Known) -> Body:
        body = Body(failure=error_code(type(arm.failure)) if arm.failure else None)
        self._results[body] = leaves(arm.result), known
        for test, code in arm.checks:
            found = self._node(test, known)
            body.checks += [(x, code) for x in (found if isinstance(found, tuple) else [found])]
        return body

    def _add_result(self, body: Body, index: int) -> None:
        results, known = self._results[body]
        if not body.failure:
            body.results[index] = self._one(results[index], known)

    def _want(self, node: Compound, index: int) -> None:
        if index in node.wanted:
            return
        node.wanted = sorted([*node.wanted, index])
        if isinstance(node, nodes.Invocation):
            self._unfinished[node] = self._calls[node][0].serial
        elif isinstance(node, nodes.Loop):
            loop, known, first = self._loops[node]
            first[index] = self._one(loop.first[index], known)
        for body in node.bodies:
            self._add_result(body, index)

    def _one(self, value: Any, known: _Known) -> Node:
        node = self._node(value, known)
        if not isinstance(node, Node):
            raise RecordingError(
                "an array stands where one value belongs",
                "reduce a Series with np.sum, and look in a constant table with flow.entry",
                self._routine.code,
            )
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
        elif isinstance(node, nodes.State) and node.index != STEP_NUMBER:
            self._want(node.loop, node.index)
        return node

    def _constant(self, value: Any) -> Node:
        key = type(value), value  # 1, 1.0 and True are equal, but are written differently
        if key not in self._constants:
            self._constants[key] = nodes.Constant(value)
        return self._constants[key]

    def _new(self, value: Expr, known: _Known) -> Any:
        match value:
            case Op():
                if self._for_python and value.in_python:
                    return self._node(value.in_python(), known)
                if self._for_python and isinstance(value, ExcelOnly):
                    raise NeedsExcelError(value.name)
                return self._apply(value, [self._node(arg, known) for arg in value.args], known)
            case Item():
                source = self._node(value.source, known)
                self._want(source, value.index)
                return nodes.Result(source, value.index)
            case HasPassed():
                return nodes.Passed([self._one(value.source, known)])
            case RecordedBranch():
                return self._branch(value, known)
            case RecordedLoop():
                return self._loop(value, known)
            case RecordedCall():
                node = nodes.Invocation()
                self._calls[node], self._unfinished[node] = (value, known), value.serial
                return node
            case Span():
                return self._node(value.items, known)
            case ConstantRow():
                return self._constant(value.items)
        raise RecordingError(
            f"{self._routine.name} closes over a symbol",
            "give a subroutine all that varies as its arguments",
            self._routine.code,
        )

    def _branch(self, branch: RecordedBranch, known: _Known) -> Node:
        node = nodes.Branch([self._one(branch.test, known)])
        # A part that both arms share is computed before them. That shortens a formula, in which an
        # error that nothing uses does no harm. In Python it would raise.
        node.bodies = [
            self._body(arm, known.new_child() if self._for_python else known) for arm in branch.arms
        ]
        return node

    def _loop(self, loop: RecordedLoop, known: _Known) -> Node:
        node = nodes.Loop()
        node.args = [self._one(loop.steps, known)]
        self._loops[node] = loop, known, {}
        self._nodes[loop.number] = nodes.State(node, STEP_NUMBER)
        for index, variable in enumerate(loop.state):
            self._nodes[variable] = nodes.State(node, index)
        body = self._body(loop.step, known.new_child())
        node.bodies = [body]
        for index in node.wanted:  # those that its checks asked for
            self._add_result(body, index)
        *_, is_over = leaves(loop.step.result)
        if is_over is not False:
            node.ends_on = len(loop.state) - 1
            self._want(node, node.ends_on)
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
    """An IF becomes a branch, so that placing can move what only one side needs into that side."""
    if isinstance(op, Template):
        return nodes.Verbatim(name, args)
    if name != "IF":
        return nodes.Operation(name, args, op.compute)
    choice = nodes.Branch(args[:1])
    choice.bodies, choice.wanted = [Body(results={0: arg}) for arg in args[1:]], [0]
    return nodes.Result(choice, 0)
