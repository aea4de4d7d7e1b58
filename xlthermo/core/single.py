"""A relation's way in, which sends a call on single numbers to generated code."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np

from xlthermo.core.arguments import Choice, Flag, Number, Series
from xlthermo.errors import XlthermoError
from xlthermo.recording.expr import Span, Variable
from xlthermo.recording.plain import NO_RESULT, compiled
from xlthermo.recording.program import Arm, Routine, leaves

_NUMBERS = frozenset([float, int, np.float64])
_MOST_LAYERS, _MOST_FORMS = 24, 256


class _Relation(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def function(self) -> Callable[..., Any]: ...

    @property
    def parameters(self) -> Sequence[Any]: ...

    def general(self, *args: Any) -> Any: ...

    def program(self, *args: Any) -> Any: ...


class Single(dict[Any, Any]):
    """The generated code for each form of call, made on first use; None where there is none.

    A form gives, for each argument that is not simply a number, its option, its length or None.
    """

    def __init__(self, relation: _Relation) -> None:
        self._relation, self._parameters = relation, relation.parameters

    def entry(self) -> Callable[..., Any]:
        """A function with the relation's own signature."""
        relation, parameters = self._relation, self._parameters
        known = {
            "_forms": self,
            "_general": relation.general,
            "_numbers": _NUMBERS,
            "_layers": _layers,
            "_no_result": NO_RESULT,
            "_float": float,
            "_type": type,
            "_inf": math.inf,
            **{f"_default_{p.name}": p.default for p in parameters},
        }
        tests, form, values = ["True"], [], []
        for parameter in parameters:
            name, kind = parameter.name, parameter.kind
            if isinstance(kind, Series):
                test = f"(_{name} := _layers({name})) is not None"
                shape, value = f"len(_{name})", f"*_{name}"
            elif isinstance(kind, Number):
                test, shape, value = f"_type({name}) in _numbers", "1", f"_float({name})"
                test += f" and {name} == {name}" if kind.infinite else f" and -_inf < {name} < _inf"
            elif isinstance(kind, Choice | Flag):
                test = f"_type({name}) is {'bool' if isinstance(kind, Flag) else 'str'}"
                shape, value = name, ""
            else:
                test, shape, value = "False", "", ""
            if parameter.default is None:
                test, shape = f"({name} is None or {test})", f"None if {name} is None else {shape}"
                value = value and f"*(() if {name} is None else ({value},))"
            tests.append(test)
            form.append(f"{shape or 0}, ")
            values += [value] if value else []
        signature = (p.name + f"=_default_{p.name}" * p.optional for p in parameters)
        source = _ENTRY.format(
            signature=", ".join(signature),
            tests=" and ".join(tests),
            form="".join(form).replace("else ,", "else 0,"),
            values=", ".join(values),
            names=", ".join(p.name for p in parameters),
        )
        exec(compile(source, f"<{relation.name}>", "exec"), known)
        entry: Any = known["entry"]
        entry.__qualname__ = relation.function.__name__
        return entry  # type: ignore[no-any-return]

    def __missing__(self, form: tuple[Any, ...]) -> Callable[..., Any] | None:
        if len(self) >= _MOST_FORMS:
            self.clear()
        try:
            self[form] = self._generated(form)
        except (XlthermoError, TypeError, AttributeError, ValueError, RecursionError):
            self[form] = None  # a bad option, or a body that runs only on numbers
        code: Callable[..., Any] | None = self[form]
        return code

    def _generated(self, form: tuple[Any, ...]) -> Callable[..., Any] | None:
        args = [_argument(p, shape) for p, shape in zip(self._parameters, form, strict=True)]
        arm = Arm.of(self._relation.program, *args)
        if arm.failure:
            return None
        parameters = [x for x in leaves(args) if isinstance(x, Variable)]
        return compiled(Routine(self._relation.name, parameters, arm))


_ENTRY = """
def entry({signature}):
    if {tests}:
        _code = _forms[{form}]
        if _code:
            try:
                _result = _code({values})
                if _type(_result) is _float:
                    if -_inf < _result < _inf:
                        return _result
                elif _type(_result) is tuple:
                    if -_inf < sum(_result) < _inf:
                        return _result
                else:
                    return _result
            except _no_result:
                pass
    return _general({names})
"""


def _argument(parameter: Any, shape: Any) -> Any:
    if shape is None:
        return None
    if isinstance(parameter.kind, Series):
        return Span([Variable(parameter.name) for _ in range(shape)])
    if isinstance(parameter.kind, Number):
        return Variable(parameter.name)
    return parameter.kind.accept(parameter.name, shape)


def _layers(value: Any) -> list[float] | None:
    """A short row or column of finite numbers, as floats."""
    if isinstance(value, np.ndarray) and value.size == max(value.shape, default=1) <= _MOST_LAYERS:
        value = value.ravel().tolist()
    if type(value) not in (list, tuple) or not 0 < len(value) <= _MOST_LAYERS:
        return None
    finite = all(type(x) in _NUMBERS and -1e308 < x < 1e308 for x in value)
    return [float(x) for x in value] if finite else None
