"""A relation: one typed function from which the worksheet function and the formula derive."""

import functools
import inspect
import typing
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ParamSpec, TypeVar

import numpy as np

from xlthermo.core.arguments import Block, Choice, Flag, Kind, Monthly, Number, Series
from xlthermo.core.single import Single
from xlthermo.core.sources import Cited, Provenance
from xlthermo.errors import InputError
from xlthermo.recording.checks import recording, require
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Expr, RelationCall, Span, where
from xlthermo.recording.flow import branch, computed, each
from xlthermo.recording.program import Routine, in_program, leaves, record_call

P = ParamSpec("P")
R = TypeVar("R")

#: Every relation declared so far, by worksheet name in capitals.
RELATIONS: dict[str, "Relation"] = {}


@dataclass(frozen=True, eq=False)
class Parameter:
    """One argument of a relation."""

    name: str
    kind: Kind
    default: Any

    @property
    def optional(self) -> bool:
        return self.default is not inspect.Parameter.empty

    @property
    def broadcasts(self) -> bool:
        """Whether a range given here means one result per cell."""
        return not isinstance(self.kind, Series | Block)


@dataclass(frozen=True, eq=False)
class Relation:
    """A function with what is known of it. Calling it checks the arguments and the result."""

    name: str
    function: Callable[..., Any]
    category: str
    unit: str
    outputs: tuple[str, ...]
    closed_form: bool
    optional: bool
    open_choices: bool = False
    provenance: Provenance = field(default_factory=Provenance)

    @property
    def source(self) -> str:
        """Where the relation comes from and what it was checked against, as one line of text."""
        return str(self.provenance)

    @functools.cached_property
    def _signature(self) -> inspect.Signature:
        return inspect.signature(self.function, eval_str=True)

    @functools.cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        return tuple(
            Parameter(name, typing.get_args(parameter.annotation)[1], parameter.default)
            for name, parameter in self._signature.parameters.items()
        )

    @functools.cached_property
    def arities(self) -> range:
        """How many arguments a call may give."""
        return range(sum(not p.optional for p in self.parameters), len(self.parameters) + 1)

    @functools.cached_property
    def _routines(self) -> dict[Any, Routine]:
        return {}

    @functools.cached_property
    def entry(self) -> Callable[..., Any]:
        """What a call runs: generated code for single numbers, and `general` for the rest."""
        return Single(self).entry()

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.entry(*args, **kwargs)

    def general(self, *args: Any) -> Any:
        """The call on all its arguments, be they numbers, text, arrays or symbols."""
        with np.errstate(all="ignore"):
            if not in_program():
                symbolic = any(isinstance(arg, Expr) for arg in args)
                return self._record(args) if symbolic else self._compute(args)
            args = tuple(Span(x) if isinstance(x, list) and _has_symbol(x) else x for x in args)
            if not any(isinstance(arg, Expr) for arg in args):
                return computed(self._compute, args)
            args = tuple(self._accepted(args).values())
            if self.closed_form:
                return self.program(*args)
            return record_call(self.name.lower(), self.program, args, self._routines)

    def program(self, *args: Any, checked: bool = False) -> Any:
        """Record the range checks and the body, on arguments that are symbolic or accepted."""
        given = {p.name: value for p, value in zip(self.parameters, args, strict=True)}
        for parameter, value in zip(self.parameters, args, strict=True):
            if isinstance(parameter.kind, Number) and isinstance(value, Expr) and not checked:
                for item in leaves(value):
                    for test in Number.tests(parameter.kind, item):
                        require(test, "")
        layered = {p.name for p in self.parameters if not isinstance(p.kind, Monthly)}
        spans = {
            k: np.empty(len(v)) for k, v in given.items() if isinstance(v, Span) and k in layered
        }
        self._shape(given | spans)
        return self._by_options(given)

    def _by_options(self, given: dict[str, Any]) -> Any:
        for parameter in self.parameters:
            kind, value = parameter.kind, given[parameter.name]

            def body(option: Any, name: str = parameter.name) -> Any:
                return self._by_options({**given, name: option})

            if isinstance(value, Expr) and isinstance(kind, Flag):
                return branch((value, body, True), (True, body, False))
            if isinstance(value, Expr) and isinstance(kind, Choice) and not self.open_choices:
                return each(value, kind.options, body)
        return self.function(**given)

    def _accepted(self, args: tuple[Any, ...]) -> dict[str, Any]:
        """The arguments by name, converted and checked. Symbolic ones pass as they are."""
        given: dict[str, Any] = {}
        for parameter, value in zip(self.parameters, args, strict=True):
            name, kind = parameter.name, parameter.kind
            if isinstance(value, Expr) or (value is None and parameter.default is None):
                given[name] = value
            elif isinstance(kind, Number):
                given[name] = kind.accept(name, value, kind.unit_for(given))
            else:
                given[name] = kind.accept(name, value)
        return given

    def _compute(self, args: tuple[Any, ...]) -> Any:
        given = self._accepted(args)
        typed = zip(args, given.values(), strict=True)
        if any(isinstance(arg, str) and isinstance(value, float) for arg, value in typed):
            return self.entry(*given.values())  # so that "30 bar" and 3 agree to the last digit
        shape = self._shape(given)
        result = self.function(**given)
        if isinstance(result, tuple):
            return tuple(self._finished(item, shape) for item in result)
        return self._finished(result, shape)

    def _shape(self, given: dict[str, Any]) -> tuple[int, ...]:
        """The shape of the result. Arrays that do not fit each other are refused."""
        shapes: dict[str, tuple[int, ...]] = {}
        lengths: dict[str, tuple[str, int]] = {}
        for parameter in self.parameters:
            name, kind, value = parameter.name, parameter.kind, given[parameter.name]
            if not isinstance(value, np.ndarray):
                continue
            if not isinstance(kind, Series) or isinstance(kind, Monthly):
                shapes[name] = value.shape
                continue
            other, length = lengths.setdefault(kind.per, (name, len(value)))
            if length != len(value):
                raise InputError(
                    f"{other} has {length} values and {name} has {len(value)}: "
                    f"give one of each per {kind.per}"
                )
        try:
            return np.broadcast_shapes(*shapes.values()) if shapes else ()
        except ValueError:
            sizes = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
            raise InputError(f"the arrays do not fit each other: {sizes}") from None

    def _finished(self, result: Any, shape: tuple[int, ...]) -> Any:
        array = np.asarray(result)
        if array.shape != shape:
            array = np.broadcast_to(array, shape).copy()
        if array.dtype.kind == "f":
            require(np.isfinite(array), f"{self.name} has no finite value for these arguments")
        return array if shape else array.item()

    def _record(self, args: tuple[Any, ...]) -> Any:
        given = self._accepted(args)
        checks = [
            test
            for parameter in self.parameters
            if isinstance(parameter.kind, Number) and isinstance(given[parameter.name], Expr)
            for test in parameter.kind.tests(given[parameter.name])
        ]
        body: Any = (None,) * len(self.outputs) if self.outputs else None
        if self.closed_form:
            body, inner = self._expand(given)
            checks += inner
        shown = [
            value if value is parameter.default else given[parameter.name]
            for parameter, value in zip(self.parameters, args, strict=True)
        ]
        if isinstance(body, tuple):
            return tuple(RelationCall(self, shown, i, item, checks) for i, item in enumerate(body))
        return RelationCall(self, shown, None, body, checks)

    def _expand(self, given: dict[str, Any]) -> tuple[Any, list[Any]]:
        """The function's body and its checks. A symbolic choice becomes a chain of IFs."""
        for parameter in self.parameters:
            kind, value = parameter.kind, given[parameter.name]
            if not (isinstance(kind, Choice | Flag) and isinstance(value, Expr)):
                continue
            body: Any = None
            valid: Any = False
            for option in reversed(kind.options):
                branch, checks = self._expand({**given, parameter.name: option})
                if body is None and isinstance(kind, Flag):
                    body, valid = branch, all_of(checks)
                    continue
                chosen = value if isinstance(kind, Flag) else _is_option(value, kind, str(option))
                body = branch if body is None else _either(chosen, branch, body)
                valid = where(chosen, all_of(checks), valid)
            return body, [valid]
        with recording() as checks:
            return self.function(**given), checks


def _has_symbol(items: list[Any]) -> bool:
    return any(isinstance(item, Expr) for item in items)


def _is_option(value: Expr, kind: Choice, option: str) -> Any:
    aliases = [alias for alias, meant in (kind.aliases or {}).items() if meant == option]
    return functools.reduce(lambda test, alias: test | (value == alias), aliases, value == option)


def _either(test: Any, chosen: Any, otherwise: Any) -> Any:
    if isinstance(chosen, tuple):
        return tuple(where(test, a, b) for a, b in zip(chosen, otherwise, strict=True))
    return where(test, chosen, otherwise)


@dataclass(frozen=True)
class Topic:
    """The decorator for one category of relations: `relation = Topic("Buried pipes")`.

    The functions of an `optional` topic always evaluate, but join the add-in only on request.
    `source` and `checked` hold for each relation that does not give its own.
    """

    category: str
    optional: bool = False
    source: Cited | tuple[Cited, ...] = ()
    checked: str = ""

    def __call__(
        self,
        unit: str,
        *,
        outputs: tuple[str, ...] = (),
        closed_form: bool = True,
        open_choices: bool = False,
        name: str | None = None,
        source: Cited | tuple[Cited, ...] = (),
        checked: str | None = None,
    ) -> Callable[[Callable[P, R]], Callable[P, R]]:
        """Declare a relation whose result is in `unit`.

        `outputs` names the items of a result that is a tuple. `closed_form` is False for a
        function that is no single Excel 2016 formula. With `open_choices`, a LAMBDA's `Choice`
        reaches the body as a symbol, for `flow.each`. `name` overrides the worksheet name.
        `source` is what the relation is taken from: a work, a place in one, a few words on its
        derivation, or a tuple of these. `checked` names the program that its tests compare it with.
        """
        provenance = Provenance.of(
            source or self.source, self.checked if checked is None else checked
        )

        def declare(function: Callable[P, R]) -> Callable[P, R]:
            title = name or function.__name__.upper()
            relation = Relation(
                title,
                function,
                self.category,
                unit,
                outputs,
                closed_form,
                self.optional,
                open_choices,
                provenance,
            )
            known = RELATIONS.get(title.upper())
            if known and known.function.__module__ != function.__module__:
                raise TypeError(f"{title} is already declared in {known.function.__module__}")
            RELATIONS[title.upper()] = relation

            @functools.wraps(function)
            def checked(*args: P.args, **kwargs: P.kwargs) -> R:
                result: R = relation.entry(*args, **kwargs)
                return result

            return checked

        return declare
