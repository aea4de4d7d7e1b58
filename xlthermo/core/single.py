"""A relation's way in, which sends a call on single numbers to generated code."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from xlthermo.core.arguments import Choice, Flag, Number, Series, Text
from xlthermo.errors import XlthermoError
from xlthermo.recording.arms import Arm
from xlthermo.recording.expr import Span, Variable
from xlthermo.recording.program import Routine, leaves
from xlthermo.recording.python_code import NO_RESULT, compiled
from xlthermo.recording.refusals import explained

_NUMBERS = frozenset([float, int, np.float64])
_MOST_LAYERS, _MOST_FORMS = 24, 256

# Generated code knows only the way to a finite result. Anything else goes to the relation itself,
# which gives the same number or says what is wrong.
_ENTRY = """
def entry({signature}):
    if {tests}:
        _code = _forms[({form})]
        if _code:
            try:
                _result = _code({values})
                if _type(_result) is _float:
                    if -_inf < _result < _inf:
                        return _result
                elif _type(_result) is not tuple or _are_finite(_result):
                    return _result
            except _no_result:
                pass
    return _general({names})
"""


class _Relation(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def function(self) -> Callable[..., Any]: ...

    @property
    def parameters(self) -> Sequence[Any]: ...

    @property
    def python_only(self) -> bool: ...

    def general(self, *args: Any) -> Any: ...

    def record(self, *args: Any) -> Any: ...


class _Reading(NamedTuple):
    """How the entry reads one argument, as Python source.

    `test` says whether generated code can take it, `form` is its part of the call's form, and
    `value` is what is passed on, or None if the form says it all.
    """

    test: str
    form: str
    value: str | None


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
            "_are_finite": _are_finite,
            **{f"_default_{p.name}": p.default for p in parameters},
        }
        readings = [_reading(parameter) for parameter in parameters]
        signature = (f"{p.name}=_default_{p.name}" if p.optional else p.name for p in parameters)
        source = _ENTRY.format(
            signature=", ".join(signature),
            tests=" and ".join(reading.test for reading in readings) or "False",
            form="".join(f"{reading.form}, " for reading in readings),
            values=", ".join(reading.value for reading in readings if reading.value),
            names=", ".join(p.name for p in parameters),
        )
        exec(compile(source, f"<{relation.name}>", "exec"), known)
        entry: Callable[..., Any] = known["entry"]
        entry.__qualname__ = relation.function.__name__
        return entry

    def __missing__(self, form: tuple[Any, ...]) -> Callable[..., Any] | None:
        if len(self) >= _MOST_FORMS:
            self.clear()
        code = self[form] = None if self._relation.python_only else self._generated(form)
        return code

    def _generated(self, form: tuple[Any, ...]) -> Callable[..., Any] | None:
        """None for a form that is an error whatever its numbers, such as a wrong option."""
        relation = self._relation
        try:
            args = [_argument(p, shape) for p, shape in zip(self._parameters, form, strict=True)]
        except XlthermoError:
            return None
        with explained(relation.name):
            arm = Arm.of(relation.record, *args)
            parameters = [x for x in leaves(args) if isinstance(x, Variable)]
            routine = Routine(relation.name, parameters, arm, code=relation.function.__code__)
            return None if arm.failure else compiled(routine)


def _reading(parameter: Any) -> _Reading:
    name, kind = parameter.name, parameter.kind
    if isinstance(kind, Series):
        row = f"_row_{name}"
        given = _Reading(f"({row} := _layers({name})) is not None", f"len({row})", f"*{row}")
    elif isinstance(kind, Number):
        in_range = f"{name} == {name}" if kind.infinite else f"-_inf < {name} < _inf"
        given = _Reading(f"_type({name}) in _numbers and {in_range}", "1", f"_float({name})")
    elif isinstance(kind, Choice | Flag) or (isinstance(kind, Text) and kind.narrows):
        wanted = "bool" if isinstance(kind, Flag) else "str"
        given = _Reading(f"_type({name}) is {wanted}", name, None)
    else:  # a text or a block of cells, which generated code never takes
        given = _Reading("False", "None", None)
    if parameter.default is not None:
        return given
    return _Reading(
        f"({name} is None or {given.test})",
        f"None if {name} is None else {given.form}",
        given.value and f"*(() if {name} is None else ({given.value},))",
    )


def _are_finite(results: tuple[Any, ...]) -> bool:
    for result in results:
        if type(result) is float and not -math.inf < result < math.inf:
            return False
    return True


def _argument(parameter: Any, shape: Any) -> Any:
    """What the relation is recorded on, for this part of a form."""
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
