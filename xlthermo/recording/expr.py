"""Symbols: NumPy arithmetic on them is recorded, to be written as an Excel formula.

Inside a relation, a NumPy function means on symbols what it means on numbers, or it is refused.
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from xlthermo.recording.arms import current_arm
from xlthermo.recording.refusals import RecordingError

#: A float array. A plain number or an `Expr` may stand in for it, hence the `Any`.
Values: TypeAlias = NDArray[Any] | Any


def _operator(name: str, *, reflected: bool = False) -> Callable[[Expr, Any], Values]:
    def method(self: Expr, other: Any) -> Values:
        return _binary(name, other, self) if reflected else _binary(name, self, other)

    return method


class Expr:
    """A node of recorded arithmetic."""

    __slots__ = ()
    __hash__ = object.__hash__

    __add__, __radd__ = _operator("+"), _operator("+", reflected=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", reflected=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", reflected=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", reflected=True)
    __pow__, __rpow__ = _operator("^"), _operator("^", reflected=True)
    __and__, __rand__ = _operator("AND"), _operator("AND", reflected=True)
    __or__, __ror__ = _operator("OR"), _operator("OR", reflected=True)
    __mod__, __rmod__ = _operator("MOD"), _operator("MOD", reflected=True)
    __lt__, __le__ = _operator("<"), _operator("<=")
    __gt__, __ge__ = _operator(">"), _operator(">=")

    def __eq__(self, other: object) -> Any:
        return _binary("=", self, other)

    def __ne__(self, other: object) -> Any:
        return _binary("<>", self, other)

    def __neg__(self) -> Values:
        return Op("NEG", (self,), np.negative)

    def __abs__(self) -> Values:
        return Op("ABS", (self,), np.abs)

    def __invert__(self) -> Values:
        return Op("NOT", (self,), np.logical_not)

    def __bool__(self) -> bool:
        raise RecordingError(
            "a symbolic value is neither true nor false",
            "use np.where or flow.branch for `if`, & and | for `and` and `or`, and np.maximum",
        )

    def __float__(self) -> float:
        raise RecordingError(
            "`math` and `float` need a number, and this is a symbol",
            "use NumPy's function, such as np.log for math.log",
        )

    def __array__(self, *_: Any, **__: Any) -> NDArray[Any]:
        raise RecordingError(
            "a symbol can neither become an array nor index one",
            "keep symbols in tuples, and look in a constant table with flow.entry",
        )

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *args: Any, **kwargs: Any) -> Any:
        name = ufunc.__name__
        if method != "__call__" or kwargs:
            raise _no_formula(f"this use of {name}")
        if name in _UFUNC_OPERATORS:
            return _binary(_UFUNC_OPERATORS[name], *args)
        if len(args) == 2:
            _require_like_shapes(*args)
        if name in _UFUNC_FUNCTIONS:
            return Op(_UFUNC_FUNCTIONS[name], args, ufunc)
        if name in _BESSEL:
            return Op(_BESSEL[name][0], (*args, _BESSEL[name][1]), lambda x, _: ufunc(x))
        if name not in _REWRITES:
            raise _no_formula(name)
        node = _REWRITES[name](*args)
        if name in _NATIVE_IN_PYTHON:
            node.in_python = lambda: Op(name, args, ufunc)
        return node

    def __array_function__(
        self, function: Callable[..., Any], types: Any, args: Any, kwargs: Any
    ) -> Any:
        if function.__name__ not in _REWRITES:
            raise _no_formula(function.__name__)
        rewrite = _REWRITES[function.__name__]
        code = rewrite.__code__
        if len(args) > code.co_argcount or set(kwargs) - set(code.co_varnames[: code.co_argcount]):
            raise _no_formula(f"{function.__name__} with these options")
        return rewrite(*args, **kwargs)


def _no_formula(what: str) -> RecordingError:
    known = sorted({*_UFUNC_FUNCTIONS, *_BESSEL, *_REWRITES})
    return RecordingError(f"{what} has no formula", f"use arithmetic and {', '.join(known)}")


class Op(Expr):
    """An Excel operator or function, with the Python callable that computes the same.

    `in_python`, if it is set, gives another form of it that serves better in generated Python.
    """

    __slots__ = ("args", "compute", "in_python", "name")

    def __init__(self, name: str, args: Sequence[Any], compute: Callable[..., Any]) -> None:
        self.name, self.args, self.compute = name, tuple(args), compute
        self.in_python: Callable[[], Any] | None = None


class Variable(Expr):
    """A named quantity, such as a cell. `definition` is a constant or another `Expr`."""

    __slots__ = ("definition", "name")

    def __init__(self, name: str, definition: Any = None) -> None:
        self.name, self.definition = name, definition


class Span(Expr):
    """Adjacent variables, such as a column of cells. Arithmetic on it belongs inside `np.sum`."""

    __slots__ = ("items",)

    def __init__(self, items: Sequence[Variable]) -> None:
        self.items = tuple(items)

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[Values]:
        return iter(self.items)

    def __getitem__(self, key: int | slice) -> Values:
        return Span(self.items[key]) if isinstance(key, slice) else self.items[key]


class ConstantRow(Expr):
    """A constant row of numbers or texts. Arithmetic on it stays an array in a LAMBDA."""

    __slots__ = ("items",)

    def __init__(self, items: Any) -> None:
        self.items = tuple(items.tolist() if isinstance(items, np.ndarray) else items)


class Callee(Protocol):
    """What recorded arithmetic needs to know of a relation."""

    @property
    def name(self) -> str: ...

    @property
    def parameters(self) -> Sequence[Any]: ...

    def __call__(self, *args: Any) -> Any: ...


class RelationCall(Expr):
    """One output of a relation: an add-in call, or `body` where only Excel's functions may appear.

    `conditions` are the relation's range checks. `output` indexes a relation with several results.
    """

    __slots__ = ("args", "body", "conditions", "explicit", "output", "relation")

    def __init__(
        self,
        relation: Callee,
        args: Sequence[Any],
        output: int | None,
        body: Any,
        conditions: Sequence[Any],
        *,
        explicit: bool = False,
    ) -> None:
        self.relation, self.args, self.output = relation, tuple(args), output
        self.body, self.conditions, self.explicit = body, tuple(conditions), explicit


def sheet_form(call: Values, form: Values) -> Values:
    """`call`, but computed by `form` (a table look-up, say) in a workbook without the add-in."""
    if not isinstance(call, RelationCall):
        raise TypeError("sheet_form needs a relation that was called on at least one cell")
    return RelationCall(call.relation, call.args, call.output, form, call.conditions, explicit=True)


def excel(name: str, compute: Callable[..., Any], *args: Any) -> Values:
    """Excel's function `name`: recorded if an argument is symbolic, else computed at once."""
    symbolic = any(isinstance(arg, Expr) for arg in args)
    return Op(name, args, compute) if symbolic else compute(*args)


def where(condition: Values, chosen: Values, otherwise: Values) -> Values:
    """`np.where`, or IF. Unlike `np.where`, the type checker lets it take cells and text."""
    if isinstance(condition, Expr):
        return Op("IF", (condition, chosen, otherwise), np.where)
    if not isinstance(condition, np.ndarray | list | tuple) or np.ndim(condition) == 0:
        value = chosen if condition else otherwise
        # As np.where would, give a body NumPy's number: a plain 0.0 raises when it divides.
        return np.float64(value) if type(condition) is np.bool_ and type(value) is float else value
    return np.where(condition, chosen, otherwise)


def index(items: Values, position: Values) -> Values:
    """INDEX: the item at `position`, counted from 1."""
    return excel("INDEX", lambda a, i: np.asarray(a)[np.asarray(i, int) - 1], items, position)


def match(value: Values, items: Values, *, exact: bool = True) -> Values:
    """MATCH: the position of `value`, or of the last of the ascending `items` not above it."""
    return excel("MATCH", _match, value, items, 0 if exact else 1)


def lookup(key: Values, keys: Values, items: Values) -> Values:
    """The item beside `key`."""
    return index(items, match(key, keys))


def interp(x: Values, xs: Values, ys: Values) -> Values:
    """Linear interpolation in ascending `xs`. Unlike np.interp, it needs `x` to be inside them."""
    if isinstance(x, Expr) and not isinstance(xs, Span):
        # Constants go into the formula as a broken line, which also works on a range of x.
        slopes = np.diff(ys) / np.diff(xs)
        bends = zip(xs[1:-1], np.diff(slopes), strict=True)
        line = ys[0] + slopes[0] * (x - xs[0])
        return sum((bend * np.maximum(x - at, 0) for at, bend in bends if bend), line)
    i = match(x, xs[:-1], exact=False)
    x0, y0 = index(xs, i), index(ys, i)
    return y0 + (x - x0) * (index(ys, i + 1) - y0) / (index(xs, i + 1) - x0)


def rounded(x: Values, digits: Values = 0) -> Values:
    """ROUND, which takes a half away from zero. NumPy takes it to the even neighbour."""
    return excel("ROUND", _round, x, digits)


def concat(*parts: Values) -> Values:
    """Text joined with &. Round a number first."""
    return functools.reduce(lambda a, b: excel("&", _join, a, b), parts)


def _match(value: Any, items: Any, kind: int) -> Any:
    if kind:
        position = np.searchsorted(np.asarray(items, float), value, side="right")
        if np.any(position == 0):
            raise LookupError(f"{value} is below the table")
        return position
    for position, item in enumerate(items, 1):
        if _equal(item, value):
            return position
    raise LookupError(f"{value!r} is not in the table")


def _equal(a: Any, b: Any) -> Any:
    if isinstance(a, str) or isinstance(b, str):
        return isinstance(a, str) and isinstance(b, str) and a.casefold() == b.casefold()
    return np.equal(a, b)


def _join(*parts: Any) -> str:
    return "".join(part if isinstance(part, str) else f"{part:.15g}" for part in parts)


def _round(x: Any, digits: Any) -> Any:
    """Halves go away from zero, as in Excel."""
    scale = 10.0**digits
    return np.sign(x) * np.floor(np.round(np.abs(x) * scale, 9) + 0.5) / scale


def _arithmetic(function: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """Through np.float64, so that 1/0 is inf and TRUE + TRUE is 2."""
    return lambda a, b: function(np.float64(a), np.float64(b))


_BINARY: dict[str, Callable[[Any, Any], Any]] = {
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(operator.truediv),
    "^": _arithmetic(operator.pow),
    "MOD": _arithmetic(operator.mod),
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": _equal,
    "<>": lambda a, b: np.logical_not(_equal(a, b)),
    "AND": np.logical_and,
    "OR": np.logical_or,
}


#: The operations whose result is TRUE or FALSE.
_CONDITIONS = frozenset(["<", "<=", ">", ">=", "=", "<>", "AND", "OR", "NOT"])
#: Excel 2016 does not apply these to each cell of a range.
_NOT_BY_ELEMENT = frozenset(["IF", "AND", "OR", "MAX", "MIN"])
_REDUCTIONS = frozenset(["SUM", "SUMPRODUCT", "AVERAGE", "MAX", "MIN"])


def _binary(name: str, a: Any, b: Any) -> Values:
    """Record `a name b`, leaving out the 0 and 1 that `sum` and `math.prod` start from."""
    if type(a) is np.ndarray or type(b) is np.ndarray:
        _require_like_shapes(a, b)
    if name == "+" and type(b) is Op and b.name in _CONDITIONS and current_arm():
        if _is_condition(a):
            raise RecordingError(
                "NumPy adds two conditions to TRUE, and Excel to 2", "use |, or multiply one by 1.0"
            )
    elif type(a) is int and (name, a) in (("+", 0), ("*", 1)):
        return b
    return Op(name, (a, b), _BINARY[name])


def _is_condition(value: Any) -> bool:
    return isinstance(value, Op) and value.name in _CONDITIONS


def _is_array(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _row_operations(value: Any, seen: dict[Op, set[str] | None]) -> set[str] | None:
    """The operations that `value` applies to each item of a row; None if it is a single value."""
    if isinstance(value, Span | ConstantRow) or _is_array(value):
        return set()
    if not isinstance(value, Op) or value.name in ("INDEX", "MATCH"):
        return None
    if value.name in _REDUCTIONS and len(value.args) == 1:
        return None
    if value not in seen:
        rows = [x for arg in value.args if (x := _row_operations(arg, seen)) is not None]
        seen[value] = {value.name}.union(*rows) if rows else None
    return seen[value]


def _require_like_shapes(a: Any, b: Any) -> None:
    """A symbol stands for each cell of a range in turn, which NumPy would pair with the array's."""
    symbol, other = (a, b) if isinstance(a, Expr) else (b, a)
    if _is_array(other) and current_arm() and _row_operations(symbol, {}) is None:
        raise RecordingError(
            "an array that is closed over meets a single value",
            "sum over a constant table with flow.total, and look in it with flow.entry",
        )


def _reduced(name: str, x: Any, compute: Callable[[Any], Any]) -> Values:
    if arm := current_arm():
        operations = _row_operations(x, {})
        if operations is None:
            raise RecordingError(
                f"np.{compute.__name__} of a Number would join the cells of a range into one",
                "declare the argument as a Series, or use np.maximum and np.minimum",
            )
        if arm.for_a_cell and operations & _NOT_BY_ELEMENT:
            raise RecordingError(
                "Excel 2016 does not apply IF, MAX, MIN, AND or OR to each cell of a range",
                f"use only arithmetic inside np.{compute.__name__}, or loop over the Series",
            )
    return Op(name, (x,), compute)


def _numpy_interp(x: Values, xp: Values, fp: Values) -> Values:
    """Beyond the table's ends it keeps their values."""
    return interp(np.clip(x, xp[0], xp[-1]), xp, fp)


def _numpy_clip(a: Values, a_min: Values = None, a_max: Values = None) -> Values:
    raised = a if a_min is None else np.maximum(a, a_min)
    return raised if a_max is None else np.minimum(raised, a_max)


def _numpy_round(a: Values, decimals: Values = 0) -> Values:
    """A relation rounds as NumPy does. A sheet's own cells have no NumPy body, and take ROUND."""
    if not current_arm():
        return rounded(a, decimals)
    if isinstance(decimals, Expr):
        raise RecordingError("np.round takes a constant number of decimals", "use expr.rounded")
    scale = 10.0 ** abs(decimals)
    if decimals < 0:
        return np.rint(a / scale) * scale
    return np.rint(a * scale) / scale if decimals else np.rint(a)


def _to_even(x: Values) -> Values:
    return where(x - np.floor(x) == 0.5, 2 * np.floor(x / 2 + 0.5), np.floor(x + 0.5))


_UFUNC_OPERATORS = {
    "add": "+",
    "subtract": "-",
    "multiply": "*",
    "divide": "/",
    "power": "^",
    "remainder": "MOD",
    "less": "<",
    "less_equal": "<=",
    "greater": ">",
    "greater_equal": ">=",
    "equal": "=",
    "not_equal": "<>",
    "logical_and": "AND",
    "bitwise_and": "AND",
    "logical_or": "OR",
    "bitwise_or": "OR",
}
_UFUNC_FUNCTIONS = {
    "negative": "NEG",
    "absolute": "ABS",
    "sign": "SIGN",
    "sqrt": "SQRT",
    "exp": "EXP",
    "log": "LN",
    "log10": "LOG10",
    "sin": "SIN",
    "cos": "COS",
    "tan": "TAN",
    "arcsin": "ASIN",
    "arccos": "ACOS",
    "arctan": "ATAN",
    "sinh": "SINH",
    "cosh": "COSH",
    "tanh": "TANH",
    "arcsinh": "ASINH",
    "arccosh": "ACOSH",
    "arctanh": "ATANH",
    "floor": "INT",
    "maximum": "MAX",
    "minimum": "MIN",
    "logical_not": "NOT",
    "erf": "ERF",
    "erfc": "ERFC",
    "radians": "RADIANS",
    "degrees": "DEGREES",
}
_BESSEL = {
    "j0": ("BESSELJ", 0),
    "j1": ("BESSELJ", 1),
    "i0": ("BESSELI", 0),
    "i1": ("BESSELI", 1),
    "k0": ("BESSELK", 0),
    "k1": ("BESSELK", 1),
}
#: NumPy's functions that are recorded in terms of others.
_REWRITES: dict[str, Callable[..., Any]] = {
    "square": lambda x: x**2,
    "hypot": lambda x, y: np.sqrt(x**2 + y**2),
    "ceil": lambda x: -np.floor(-x),
    "arctan2": lambda y, x: Op("ATAN2", (x, y), lambda x, y: np.arctan2(y, x)),
    # Excel has neither; these forms keep their accuracy near zero.
    "expm1": lambda x: np.tanh(x / 2) * (np.exp(x) + 1),
    "log1p": lambda x: 2 * np.arctanh(x / (2 + x)),
    "where": where,
    "interp": _numpy_interp,
    "clip": _numpy_clip,
    "rint": _to_even,
    "round": _numpy_round,
    "sum": lambda a: _reduced("SUM" if isinstance(a, Span) else "SUMPRODUCT", a, np.sum),
    "mean": lambda a: _reduced("AVERAGE", a, np.mean),
    "max": lambda a: _reduced("MAX", a, np.max),
    "min": lambda a: _reduced("MIN", a, np.min),
}
#: Of those, the ones that generated Python takes from `math`.
_NATIVE_IN_PYTHON = frozenset(["expm1", "log1p", "hypot"])
