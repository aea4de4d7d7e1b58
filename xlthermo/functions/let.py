"""A recorded routine as a named LAMBDA on single values, in which each part is computed once."""

import functools
import itertools
import math
import re
from typing import Any

from xlthermo.functions.helpers import helper
from xlthermo.recording.expr import Op
from xlthermo.recording.formula import ATOM, COMPARISON, FormulaWriter, Written
from xlthermo.recording.placing import Body, Function, Node, Scope

# Past these, a part becomes a helper of its own. Excel allows 8,192 characters and 64 levels.
_LONG, _DEEP = 3600, 24
_MOST_NAMES = 100  # in one LET, of 126
_SHORT_TABLE = 60  # characters
_ROUND = 8  # a search checks this many times whether it is over, before it skips as many at once
_COMPARISONS = ("<", "<=", ">", ">=", "=", "<>")
_BINDS = "\0"  # while a formula is written, this follows a variable at the place that binds it
_VARIABLE = re.compile(r"\bv_\d+\b")
# Nothing says that Excel keeps their digits near 0, where a balanced exchanger needs them all.
# Each has its series over x in u = x², and its form for any other x.
_ODD = {
    "ATANH": ("1+u*(1/3+u/5)", "ATANH(x)"),
    "TANH": ("1-u*(1/3-u*2/15)", "IF(ABS(x)>20,SIGN(x),TANH(x))"),
    "SINH": ("1+u*(1/6+u/120)", "SINH(x)"),
}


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
        hole = item is None or item != item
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
    return len(text) + 6 * (text.count("v_") + text.count("LET(") + text.count("STACK("))


class _LetWriter(FormulaWriter):
    def __init__(self, function: Function) -> None:
        super().__init__()
        self._function = function
        self._count = 0
        self._names = {node: self._new() for node in function.parameters.values()}
        self._states: dict[Node, tuple[str, str]] = {}

    def formula(self, arity: int | None) -> str:
        used = self._function.parameters
        places = used if arity is None else range(arity)
        parameters = [self._names[used[i]] if i in used else self._new() for i in places]
        body = self._body(self._function.body, self._function.wanted)
        return f"LAMBDA({','.join([*parameters, body])})".replace(_BINDS, "")

    def _new(self) -> str:
        self._count += 1
        return f"v_{self._count}"

    def _body(self, body: Body, wanted: list[int]) -> str:
        """Arms number their variables alike, so that a file packs them well."""
        outer = self._count
        before = self._definitions(body.before)
        checks = [(self._check(test), code) for test, code in body.checks]
        after = self._definitions(body.after)
        text = self._let(after, body.failure or self._results([body.results[i] for i in wanted]))
        for code, group in itertools.groupby(reversed(checks), lambda check: check[1]):
            tests = list(dict.fromkeys(test for tests, _ in [*group][::-1] for test in tests))
            test = f"AND({','.join(tests)})" if tests[1:] else tests[0]
            text = f"IF({','.join(self._fitted([test, text]))},{code})"
        self._count = outer
        return self._let(before, text)

    def _check(self, test: Node) -> list[str]:
        if test.name == "AND" and not test.named:
            return [text for arg in test.args for text in self._check(arg)]
        return [self.text(test)]

    def _results(self, nodes: list[Node]) -> str:
        """A row that only passes through is not taken apart."""
        source = nodes[0].args[0] if nodes[1:] and nodes[0].name == "item" else None
        if source and [(x.args, x.data) for x in nodes] == [([source], i) for i in source.wanted]:
            return self.text(source)
        return self._row([self.text(node) for node in nodes])

    def _row(self, items: list[str]) -> str:
        if len(items) < 2:
            return items[0] if items else "0"
        return f"HSTACK({','.join(self._fitted(items))})"

    def _definitions(self, scope: Scope) -> list[tuple[str, str]]:
        found = []
        for node in scope.steps:
            (text,) = self._fitted([self.text(node)])
            self._names[node] = text if _VARIABLE.fullmatch(text) else self._new()
            if self._names[node] != text:
                found.append((self._names[node], text))
        return found

    def _let(self, definitions: list[tuple[str, str]], result: str) -> str:
        if definitions and definitions[-1][0] == result:
            *definitions, (_, result) = definitions
        parts, size = [result], _size(result)
        for name, text in reversed(definitions):
            size += _size(text) + 14
            if size > 2 * _LONG or len(parts) > _MOST_NAMES:
                parts = [self._apart(_joined(parts))]
                size = _size(parts[0]) + _size(text)
            parts.insert(0, f"{name}{_BINDS},{text}")
        return _joined(parts)

    def _fitted(self, parts: list[str]) -> list[str]:
        """`parts`, of which the longest and the deepest have become helpers if need be."""
        parts = [self._apart(x) if x.count("(") > _DEEP and depth(x) > _DEEP else x for x in parts]
        for i in sorted(range(len(parts)), key=lambda i: -len(parts[i])):
            if sum(map(_size, parts)) > _LONG and len(parts[i]) > _LONG / 20:
                parts[i] = self._apart(parts[i])
        return parts

    def _apart(self, text: str) -> str:
        """A call of a helper that holds `text`."""
        used = dict.fromkeys(_VARIABLE.findall(text))
        free = [name for name in used if name + _BINDS not in text]
        renamed = {name: f"v_{i}" for i, name in enumerate({**dict.fromkeys(free), **used}, 1)}
        formula = _VARIABLE.sub(lambda m: renamed[m[0]], f"LAMBDA({','.join([*free, text])})")
        return f"{helper(self._function.name, formula.replace(_BINDS, ''))}({','.join(free)})"

    def write(self, node: Any) -> Written:
        if not isinstance(node, Node):
            return super().write(node)
        if node in self._names:
            return self._names[node], ATOM
        if node.name == "constant":
            return self.constant(node.data)
        special = getattr(self, f"_write_{node.name.lower()}", None)
        if special:
            return special(node, *node.args), ATOM
        if "{" in node.name:
            return node.name.format(*(self.operand(x, ATOM) for x in node.args)), COMPARISON
        args: list[Any] = list(node.args)
        if node.name in (*_COMPARISONS, "MAX", "MIN"):
            args = [_finite(arg) for arg in args]
        if node.name in _COMPARISONS and any(map(_is_tiny, args)):
            # IronCalc takes any two numbers within 2e-16 of each other as equal.
            args = [Op("SIGN", [Op("-", args, node.data)], node.data), 0]
        text, rank = self.operation(Op(node.name, args, node.data))
        return (self._apart(text), ATOM) if _size(text) > _LONG else (text, rank)

    def function(self, name: str, args: tuple[Any, ...]) -> Written:
        if name in _ODD:
            form = "LAMBDA(x,IF(ABS(x)<0.003,LET(u,x*x,x*({})),{}))"
            name = helper(name, form.format(*_ODD[name]))
        return super().function(name, args)

    def constant(self, value: Any) -> Written:
        if isinstance(value, tuple):
            return table(value), ATOM
        if value is None or (isinstance(value, float) and not math.isfinite(value)):
            return "#NUM!", ATOM
        return super().constant(value)

    def number(self, value: float) -> str:
        return digits(value)

    def _write_and(self, _: Node, a: Node, b: Node) -> str:
        """Unlike AND, it does not pass on an error in a part that does not count."""
        return f"IF({self.text(a)},{self.text(b)},FALSE)"

    def _write_or(self, _: Node, a: Node, b: Node) -> str:
        return f"IF({self.text(a)},TRUE,{self.text(b)})"

    def _write_index(self, _: Node, row: Node, *place: Node) -> str:
        if row.name != "constant":
            return f"INDEX({','.join(map(self.text, (row, *place)))})"
        text = f"INDEX({self.text(row)},1,{self.text(place[0])})"
        if any(item is None or item != item for item in row.data):
            return f'LET(item,{text},IF(item="",#NUM!,item))'
        return text

    def _write_passed(self, _: Node, source: Node) -> str:
        """TRUE, or the error of a failed check."""
        first = _part(self.text(source), source, (source.wanted or [0])[0])
        return f"IF({first}=0,TRUE,TRUE)"

    def _write_item(self, node: Node, source: Node) -> str:
        return _part(self.text(source), source, node.data)

    def _write_state(self, node: Node) -> str:
        loop, index = node.data
        state, n = self._states[loop]
        return n if index < 0 else _part(state, loop, index)

    def _write_call(self, node: Node, *args: Node) -> str:
        return f"{helper_for(node.data)}({','.join(self._fitted([self.text(x) for x in args]))})"

    def _write_branch(self, node: Node, test: Node) -> str:
        parts = [self.text(test), *(self._body(body, node.wanted) for body in node.bodies)]
        return f"IF({','.join(self._fitted(parts))})"

    def _write_loop(self, node: Node, steps: Node, *first: Node) -> str:
        start, count = self._row([self.text(x) for x in first]), self.operand(steps, ATOM)
        outer, k = (self._new(), self._new()) if node.data is not None else ("", "")
        state, n = self._states[node] = self._new(), self._new()
        start, step = self._fitted([start, self._body(node.bodies[0], node.wanted)])
        if node.data is None:
            text = f"REDUCE({start},SEQUENCE({count}),{_lambda(state, n, step)})"
            return text if steps.name == "constant" else f"IF({count}<1,{start},{text})"
        step = _lambda(state, n, f"IF({_part(state, node, node.data)},{state},{step})")
        if steps.name != "constant" or steps.data % _ROUND or steps.data <= 2 * _ROUND:
            return f"REDUCE({start},SEQUENCE({count}),{step})"
        inner = f"REDUCE({outer},SEQUENCE({_ROUND},1,{k}),{step})"
        step = _lambda(outer, k, f"IF({_part(outer, node, node.data)},{outer},{inner})")
        return f"REDUCE({start},SEQUENCE({steps.data // _ROUND},1,1,{_ROUND}),{step})"


def _lambda(state: str, n: str, step: str) -> str:
    return f"LAMBDA({state}{_BINDS},{n}{_BINDS},{step})"


def _joined(parts: list[str]) -> str:
    return f"LET({','.join(parts)})" if parts[1:] else parts[0]


def _part(row: str, source: Node, index: int) -> str:
    return f"INDEX({row},1,{source.wanted.index(index) + 1})" if source.wanted[1:] else row


def _finite(node: Node) -> Any:
    """As a limit, a huge number does for infinity."""
    infinite = node.name == "constant" and node.data in (math.inf, -math.inf)
    return math.copysign(1e307, node.data) if infinite else node


def _is_tiny(node: Any) -> bool:
    constant = isinstance(node, Node) and node.name == "constant" and type(node.data) is float
    return constant and 0 < abs(node.data) < 1e-14
