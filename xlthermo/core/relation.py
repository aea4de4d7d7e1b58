"""A relation: one typed function from which the worksheet function and the formula derive."""

import functools
import inspect
import typing
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ParamSpec, TypeVar

import numpy as np

from xlthermo.core.arguments import (
    Block,
    Callback,
    Choice,
    Flag,
    Kind,
    Monthly,
    Number,
    Series,
    Text,
)
from xlthermo.core.single import Single
from xlthermo.core.sources import Cited, Provenance
from xlthermo.errors import InputError
from xlthermo.recording.arms import Arm, computed, current_arm, in_program
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Expr, RelationCall, Span
from xlthermo.recording.flow import branch, each
from xlthermo.recording.program import Routine, leaves, record_call
from xlthermo.recording.refusals import RecordingError, complete, explained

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
        return not isinstance(self.kind, Series | Block | Callback)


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
    python_only: bool = False
    #: For one that is `narrowed`, what it is left with, in words.
    only: str = ""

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
    def lambda_only(self) -> bool:
        """Whether it takes a LAMBDA, which Excel cannot hand to the add-in."""
        return any(isinstance(parameter.kind, Callback) for parameter in self.parameters)

    @property
    def can_be_narrowed(self) -> bool:
        """Whether its first argument is a `Text` that `narrows`."""
        return any(isinstance(p.kind, Text) and p.kind.narrows for p in self.parameters[:1])

    def narrowed(self, texts: Collection[str]) -> "Relation":
        """One with a smaller LAMBDA, which takes only these `texts` as its first argument."""
        kind = self.parameters[0].kind
        found = kind.narrows(texts) if isinstance(kind, Text) and kind.narrows else None
        if found is None:
            return self
        only, body = found

        @functools.wraps(self.function)
        def function(**given: Any) -> Any:
            return body(*(given[parameter.name] for parameter in self.parameters))

        return self._narrowed.setdefault(only, replace(self, function=function, only=only))

    @functools.cached_property
    def _narrowed(self) -> dict[str, "Relation"]:
        return {}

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
        if in_program():
            args = tuple(Span(x) if isinstance(x, list) and _has_symbol(x) else x for x in args)
        with np.errstate(all="ignore"):
            if not _has_symbol(args):
                return computed(self._compute, args) if current_arm() else self._compute(args)
            if not in_program():
                return self._in_a_cell(args)
            args = tuple(self._accepted(args).values())
            if self.closed_form:
                return self.record(*args)
            return record_call(self.name.lower(), self.record, args, self._routines)

    def record(self, *args: Any, checked: bool = False) -> Any:
        """Add the range checks and the body to the arm that is being recorded.

        The arguments are symbolic or accepted. The ranges of those that are `checked` are left out.
        """
        if self.python_only:
            raise RecordingError(f"{self.name} runs only in Python", "do without it")
        given = {p.name: value for p, value in zip(self.parameters, args, strict=True)}
        if not checked:
            self._require_ranges(given)
        if any(isinstance(arg, Span | np.ndarray) for arg in args):
            layered = {p.name for p in self.parameters if not isinstance(p.kind, Monthly)}
            spans = {k: v for k, v in given.items() if isinstance(v, Span) and k in layered}
            self._shape(given | {name: np.empty(len(span)) for name, span in spans.items()})
        with explained(self.name):
            return self._by_options(given)

    def _require_ranges(self, given: dict[str, Any]) -> None:
        for parameter in self.parameters:
            kind, value = parameter.kind, given[parameter.name]
            if not (isinstance(kind, Number) and isinstance(value, Expr)):
                continue
            if in_program():  # which has a variable for each layer, where a cell has one range
                tests = [test for item in leaves(value) for test in Number.tests(kind, item)]
            else:
                tests = kind.tests(value) if isinstance(value, Span) else Number.tests(kind, value)
            for test in tests:
                require(test, "")

    def _by_options(self, given: dict[str, Any]) -> Any:
        """The body, once for each value that a symbolic `Flag` or `Choice` may have."""
        for parameter in self.parameters:
            kind, value = parameter.kind, given[parameter.name]
            if isinstance(kind, Number):
                continue

            def body(option: Any, name: str = parameter.name) -> Any:
                return self._by_options({**given, name: option})

            if isinstance(value, Expr) and isinstance(kind, Flag):
                return branch((value, body, True), (True, body, False))
            if isinstance(value, Expr) and isinstance(kind, Choice):
                if not in_program():  # a LAMBDA has replaced an alias as it read its argument
                    return each(value, kind.options, body, kind.aliases)
                if not self.open_choices:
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
        try:
            result = self.function(**given)
        except RecordingError as error:
            complete(error, self.name)
            raise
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

    def _in_a_cell(self, args: tuple[Any, ...]) -> Any:
        """The call as part of a cell's formula, which carries its body and its checks along."""
        given = self._accepted(args)
        if self.closed_form:
            arm = Arm.of(self.record, *given.values(), for_a_cell=True)
        else:
            arm = Arm.of(self._require_ranges, given, for_a_cell=True)
            arm.result = (None,) * len(self.outputs) if self.outputs else None
        if arm.failure:
            raise arm.failure
        body, checks = arm.result, [test for test, _ in arm.checks]
        shown = [
            value if value is parameter.default else given[parameter.name]
            for parameter, value in zip(self.parameters, args, strict=True)
        ]
        if isinstance(body, tuple):
            return tuple(RelationCall(self, shown, i, item, checks) for i, item in enumerate(body))
        return RelationCall(self, shown, None, body, checks)


def _has_symbol(items: Sequence[Any]) -> bool:
    return any(isinstance(item, Expr) for item in items)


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
        python_only: bool = False,
        open_choices: bool = False,
        name: str | None = None,
        source: Cited | tuple[Cited, ...] = (),
        checked: str | None = None,
    ) -> Callable[[Callable[P, R]], Callable[P, R]]:
        """Declare a relation whose result is in `unit`.

        `outputs` names the items of a result that is a tuple. `closed_form` is False for a
        function that is no single Excel 2016 formula. One that is `python_only` is never recorded,
        so it may call any library, and has no LAMBDA. With `open_choices`, a LAMBDA's `Choice`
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
                closed_form and not python_only,
                self.optional,
                open_choices,
                provenance,
                python_only,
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
