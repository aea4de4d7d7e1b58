"""Declaring a function that takes or gives references or LAMBDAs."""

from collections.abc import Callable
from typing import Any

from xlthermo.engine.compiler import Compiler, Form, wrong_arguments
from xlthermo.engine.syntax import Operation, UnsupportedError
from xlthermo.engine.values import HERE, Block, Code, Failure
from xlthermo.functions import CellError
from xlthermo.xlsx.addresses import Area

FORMS: dict[str, Form] = {}

_Function = Callable[..., Any]
_POINTING = ("OFFSET", "INDIRECT", ":")


def form(name: str, kinds: str, needed: int) -> Callable[[_Function], _Function]:
    """Declare a function of the compiler, the frame, `arrays` and the arguments.

    Those of the kind "v" are values, "r" anything, and "a" anything that is computed on arrays.
    "p" is like "a", and only the place of a reference counts. The last kind repeats after a "+".
    """

    def declare(function: _Function) -> _Function:
        def compiled(compiler: Compiler, node: Operation, arrays: bool, whole: bool) -> Code:
            code = _called(compiler, node, arrays)
            if name in _POINTING:
                code = _pointing(compiler, code)
            return compiler.giving(code, arrays, whole)

        _FUNCTIONS[name], FORMS[name] = (function, kinds, needed), compiled
        return function

    return declare


_FUNCTIONS: dict[str, tuple[_Function, str, int]] = {}


def _called(compiler: Compiler, node: Operation, arrays: bool) -> Code:
    function, kinds, needed = _FUNCTIONS[node.name]
    kinds = kinds.replace("+", kinds[0] * len(node.args))
    if not needed <= len(node.args) <= len(kinds):
        raise wrong_arguments(node)
    args = [
        _called(compiler, arg, arrays)
        if kind == "p" and isinstance(arg, Operation) and arg.name in _POINTING
        else compiler.argument(kind, arg, arrays)
        if kind == "v"
        else compiler.whole(arg, arrays or kind != "r")
        for kind, arg in zip(kinds, node.args, strict=False)
    ]

    def run(frame: list[Any]) -> Any:
        given = [arg(frame) for arg in args]
        try:
            return function(compiler, frame, arrays, *given)
        except Failure as failure:
            return failure.args[0]

    return run


def _pointing(compiler: Compiler, code: Code) -> Code:
    """`code`, noting where it points, so that the cells there are known to feed the formula."""
    targets = compiler.cells.targets

    def run(frame: list[Any]) -> Any:
        result = code(frame)
        if type(result) is Area:
            targets.setdefault(frame[HERE], set()).add(result)
        return result

    return run


def area_of(value: Any, name: str) -> Area:
    """An argument of the function `name` that must be one range."""
    if type(value) is CellError:
        raise Failure(value)
    if type(value) is not Area:
        raise wrong_arguments(Operation(name, ()))
    return value


def one_value(value: Any) -> Any:
    """An argument over which the function cannot repeat, as it gives a reference or an array."""
    if type(value) is Block and type(value := value.plain()) is Block:
        raise UnsupportedError("computes an array of references, which is not supported")
    return value
