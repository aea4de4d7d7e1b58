"""A recorded routine as a named LAMBDA on single values, in which each part is computed once."""

import functools
import itertools
import math
import operator
import re
from typing import Any

import numpy as np

from xlthermo.recording import nodes
from xlthermo.recording.expr import Op
from xlthermo.recording.formula import ATOM, COMPARISON, FormulaWriter, Written
from xlthermo.recording.helpers import helper
from xlthermo.recording.nodes import STEP_NUMBER, Body, Compound, Function, Node, Scope
from xlthermo.recording.precise import precise

# Past these, a part becomes a helper of its own. Excel allows 8,192 characters and 64 levels.
_LONG, _DEEP = 3600, 24
_MOST_NAMES = 100  # in one LET, of 126
_SHORT_TABLE = 60  # characters
_ROUND = 8  # a search checks this many times whether it is over, before it skips as many at once
_PREFIX_LENGTH = len("_xlpm.")  # which a file puts before each variable and each newer function
_DEFINITION_LENGTH = 14  # of a variable with its prefix and its two commas
_HUGE = 1e307  # as a limit, it does for infinity
_COMPARISONS = ("<", "<=", ">", ">=", "=", "<>")
_VARIABLE = re.compile(r"\bv_\d+\b")


@functools.cache
def helper_for(function: Function, arity: int | None = None) -> str:
    """The name of the helper that computes `function`. Several results lie along a row.

    It takes the parameters that it uses, or all `arity` of them.
    """
    return helper(function.name, _LetWriter(function).formula(arity))


def table(items: tuple[Any, ...]) -> str:
    """A constant row. A long one is a LAMBDA of no arguments, which IronCalc too can read."""
    rows, writer = [""], FormulaWriter()
    for item in items:
        hole = _is_hole(item)
        text = '""' if hole else writer.text(item) if isinstance(item, str) else digits(item)
        if len(rows[-1]) > _LONG:
            rows.append("")
        rows[-1] += f",{text}"
    rows = ["{" + row[1:] + "}" for row in rows]
    if len(rows[0]) <= _SHORT_TABLE:
        return rows[0]
    calls = [helper("table", f"LAMBDA({row})") + "()" for row in rows]
    return f"HSTACK({','.join(calls)})" if calls[1:] else calls[0]


def digits(value: float) -> str:
    """The 15 digits that Excel keeps of a typed number."""
    return f"{value + 0.0:.15G}"


def depth(formula: str) -> int:
    """How deeply its brackets nest."""
    brackets = re.findall(r'"(?:[^"]|"")*"|([()])', formula)
    return max(itertools.accumulate({"(": 1, ")": -1}.get(x, 0) for x in brackets), default=0)


def _size(text: str) -> int:
    """Its length once the prefixes of a file are in."""
    prefixed = text.count("v_") + text.count("LET(") + text.count("STACK(")
    return len(text) + _PREFIX_LENGTH * prefixed


class _LetWriter(FormulaWriter):
    def __init__(self, function: Function) -> None:
        super().__init__()
        self._function = function
        self._count = 0
        self._names = {node: self._new() for node in function.parameters.values()}
        #: The variables that are bound at the place that is being written, the outermost first.
        self._visible = list(self._names.values())
        self._states: dict[nodes.Loop, tuple[str, str]] = {}

    def formula(self, arity: int | None) -> str:
        used = self._function.parameters
        places = used if arity is None else range(arity)
        parameters = [self._names[used[i]] if i in used else self._new() for i in places]
        body = self._body(self._function.body, self._function.wanted)
        return f"LAMBDA({','.join([*parameters, body])})"

    def _new(self) -> str:
        self._count += 1
        return f"v_{self._count}"

    def _body(self, body: Body, wanted: list[int]) -> str:
        """LET(before, IF(checks, LET(after, results), error))."""
        outer = self._count
        before = self._definitions(body.before)
        checks = [(self._check(test), code) for test, code in body.checks]
        after = self._definitions(body.after)
        text = self._let(after, body.failure or self._results([body.results[i] for i in wanted]))
        for code, group in itertools.groupby(reversed(checks), lambda check: check[1]):
            tests = list(dict.fromkeys(test for tests, _ in [*group][::-1] for test in tests))
            test = f"AND({','.join(tests)})" if tests[1:] else tests[0]
            text = f"IF({','.join(self._fitted([test, text]))},{code})"
        self._count = outer  # arms number their variables alike, so that a file packs them well
        return self._let(before, text)

    def _check(self, test: Node) -> list[str]:
        if isinstance(test, nodes.Operation) and test.name == "AND" and not test.named:
            return [text for arg in test.args for text in self._check(arg)]
        return [self.text(test)]

    def _results(self, results: list[Node]) -> str:
        """A row that only passes through is not taken apart."""
        parts = [(x.source, x.index) for x in results if isinstance(x, nodes.Result)]
        if len(parts) == len(results) > 1:
            source = parts[0][0]
            if parts == [(source, index) for index in source.wanted]:
                return self.text(source)
        return self._row([self.text(node) for node in results])

    def _row(self, items: list[str]) -> str:
        if len(items) < 2:
            return items[0] if items else "0"
        return f"HSTACK({','.join(self._fitted(items))})"

    def _definitions(self, scope: Scope) -> list[tuple[str, str]]:
        """The variables of `scope` with their formulas. They stay visible until `_let`."""
        found = []
        for node in scope.steps:
            (text,) = self._fitted([self.text(node)])
            if text in self._visible:
                self._names[node] = text
            else:
                self._names[node] = self._new()
                self._visible.append(self._names[node])
                found.append((self._names[node], text))
        return found

    def _let(self, definitions: list[tuple[str, str]], result: str) -> str:
        """The LET, written from its end. What has grown too long by then becomes a helper."""
        if definitions and definitions[-1][0] == result:
            *definitions, (_, result) = definitions
            self._visible.pop()
        parts, size = [result], _size(result)
        for name, text in reversed(definitions):
            size += _size(text) + _DEFINITION_LENGTH
            if size > 2 * _LONG or len(parts) > _MOST_NAMES:
                parts = [self._apart(_joined(parts))]
                size = _size(parts[0]) + _size(text)
            parts.insert(0, f"{name},{text}")
            self._visible.pop()
        return _joined(parts)

    def _fitted(self, parts: list[str]) -> list[str]:
        """`parts`, of which the longest and the deepest have become helpers if need be."""
        parts = [self._apart(x) if x.count("(") > _DEEP and depth(x) > _DEEP else x for x in parts]
        for i in sorted(range(len(parts)), key=lambda i: -len(parts[i])):
            if sum(map(_size, parts)) > _LONG and len(parts[i]) > _LONG / 20:
                parts[i] = self._apart(parts[i])
        return parts

    def _apart(self, text: str) -> str:
        """A call of a helper that holds `text`. It numbers its variables anew, to be shared."""
        used = dict.fromkeys(_VARIABLE.findall(text))
        free = [name for name in used if name in self._visible]
        renamed = {name: f"v_{i}" for i, name in enumerate({**dict.fromkeys(free), **used}, 1)}
        formula = _VARIABLE.sub(lambda m: renamed[m[0]], f"LAMBDA({','.join([*free, text])})")
        return f"{helper(self._function.name, formula)}({','.join(free)})"

    def write(self, node: Any) -> Written:
        if not isinstance(node, Node):
            return super().write(node)
        if node in self._names:
            return self._names[node], ATOM
        match node:
            case nodes.Constant():
                return self.constant(node.value)
            case nodes.Operation():
                return self._operation(node)
            case nodes.Verbatim():
                return node.text.format(*(self.operand(x, ATOM) for x in node.args)), COMPARISON
            case nodes.Result():
                return _part(self.text(node.source), node.source, node.index), ATOM
            case nodes.State():
                state, number = self._states[node.loop]
                is_number = node.index == STEP_NUMBER
                return number if is_number else _part(state, node.loop, node.index), ATOM
            case nodes.Passed(args=[Compound() as source]):
                first = _part(self.text(source), source, (source.wanted or [0])[0])
                return f"IF({first}=0,TRUE,TRUE)", ATOM  # an error passes through the comparison
            case nodes.Invocation():
                args = self._fitted([self.text(arg) for arg in node.args])
                return f"{helper_for(node.function)}({','.join(args)})", ATOM
            case nodes.Branch(args=[test]):
                parts = [self.text(test), *(self._body(body, node.wanted) for body in node.bodies)]
                return f"IF({','.join(self._fitted(parts))})", ATOM
        assert isinstance(node, nodes.Loop)
        return self._loop(node), ATOM

    def _operation(self, node: nodes.Operation) -> Written:
        match node.name, node.args:
            # Unlike AND and OR, an IF does not pass on an error in a part that does not count.
            case "AND", [a, b]:
                return f"IF({self.text(a)},{self.text(b)},FALSE)", ATOM
            case "OR", [a, b]:
                return f"IF({self.text(a)},TRUE,{self.text(b)})", ATOM
            case "INDEX", [nodes.Constant() as row, place]:
                text = f"INDEX({self.text(row)},1,{self.text(place)})"
                has_holes = any(map(_is_hole, row.value))
                return f'LET(item,{text},IF(item="",#NUM!,item))' if has_holes else text, ATOM
        args: list[Any] = list(node.args)
        if node.name in (*_COMPARISONS, "MAX", "MIN"):
            args = [_finite(arg) for arg in args]
        if node.name in _COMPARISONS and any(map(_is_tiny, args)):
            # IronCalc takes any two numbers within 2e-16 of each other as equal.
            args = [Op("SIGN", [Op("-", args, operator.sub)], np.sign), 0]
        if node.name in _COMPARISONS and _is_comparison(args[1]) and not args[1].named:
            # IronCalc reads a=(b=c) in a defined name as a=b=c.
            args[1] = Op("IF", [args[1], True, False], np.where)
        text, rank = self.operation(Op(node.name, args, node.compute))
        return (self._apart(text), ATOM) if _size(text) > _LONG else (text, rank)

    def function(self, name: str, args: tuple[Any, ...]) -> Written:
        return super().function(precise(name), args)

    def constant(self, value: Any) -> Written:
        if isinstance(value, tuple):
            return table(value), ATOM
        if value is None or (isinstance(value, float) and not math.isfinite(value)):
            return "#NUM!", ATOM
        return super().constant(value)

    def number(self, value: float) -> str:
        return digits(value)

    def _loop(self, node: nodes.Loop) -> str:
        """A REDUCE over the step numbers. It cannot stop early, so once it is over it idles."""
        steps, *first = node.args
        start, count = self._row([self.text(x) for x in first]), self.operand(steps, ATOM)
        outer, round_start = ("", "") if node.ends_on is None else (self._new(), self._new())
        state, number = self._states[node] = self._new(), self._new()
        self._visible += [state, number]
        start, step = self._fitted([start, self._body(node.bodies[0], node.wanted)])
        del self._visible[-2:]
        most = steps.value if isinstance(steps, nodes.Constant) else None
        if node.ends_on is None:
            text = f"REDUCE({start},SEQUENCE({count}),LAMBDA({state},{number},{step}))"
            return f"IF({count}<1,{start},{text})" if most is None else text
        step = f"LAMBDA({state},{number},IF({_part(state, node, node.ends_on)},{state},{step}))"
        if most is None or most % _ROUND or most <= 2 * _ROUND:
            return f"REDUCE({start},SEQUENCE({count}),{step})"
        inner = f"REDUCE({outer},SEQUENCE({_ROUND},1,{round_start}),{step})"
        is_over = _part(outer, node, node.ends_on)
        step = f"LAMBDA({outer},{round_start},IF({is_over},{outer},{inner}))"
        return f"REDUCE({start},SEQUENCE({most // _ROUND},1,1,{_ROUND}),{step})"


def _joined(parts: list[str]) -> str:
    return f"LET({','.join(parts)})" if parts[1:] else parts[0]


def _part(row: str, source: Compound, index: int) -> str:
    """The result `index` in `row`, which has those that are wanted of `source`."""
    return f"INDEX({row},1,{source.wanted.index(index) + 1})" if source.wanted[1:] else row


def _is_hole(item: Any) -> bool:
    return item is None or item != item


def _finite(node: Node) -> Any:
    if isinstance(node, nodes.Constant) and node.value in (math.inf, -math.inf):
        return math.copysign(_HUGE, node.value)
    return node


def _is_comparison(node: Any) -> bool:
    return isinstance(node, nodes.Operation) and node.name in _COMPARISONS


def _is_tiny(node: Any) -> bool:
    is_float = isinstance(node, nodes.Constant) and type(node.value) is float
    return is_float and 0 < abs(node.value) < 1e-14
