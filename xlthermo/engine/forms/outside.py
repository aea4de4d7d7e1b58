"""Calls of the add-in's functions and of CoolProp's."""

import re
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from xlthermo.engine import coolprop
from xlthermo.engine.addin_calls import our_functions
from xlthermo.engine.compiler import Compiler
from xlthermo.engine.syntax import UnsupportedError
from xlthermo.engine.tree import Outside, Place
from xlthermo.engine.values import WRONG_TYPE, Block, Code, Function, cell_value, doubt
from xlthermo.functions import OMITTED, CellError, call

#: A cell keeps only an error's code. While this holds a list, it gets our functions' reasons.
REFUSALS: ContextVar[list[CellError] | None] = ContextVar("refusals", default=None)

_LEADING_NUMBER = re.compile(r"^[0-9]{1,15}(?:(\.)[0-9]{1,20})?")


def compiled(compiler: Compiler, node: Outside, arrays: bool, _: bool) -> Code:
    """The code of a call. Where it stands in for another program's, an error is open to doubt."""
    code = _call(compiler, node, arrays)
    if not node.stands_in:
        return code
    owner = "CoolProp" if node.name in coolprop.FUNCTIONS else "XSteam"
    why = f"calls {owner}'s {node.name}, which gives an error here but did not when it was saved"

    def run(frame: list[Any]) -> Any:
        result = code(frame)
        if type(result) is not float and Block.of(result).error:
            doubt(why)
        return result

    return run


def _call(compiler: Compiler, node: Outside, arrays: bool) -> Code:
    if node.name in coolprop.FUNCTIONS:
        function = coolprop.FUNCTIONS[node.name]
        if not function.takes([False] * len(node.args)):
            raise UnsupportedError(f"uses {node.name} with arguments that are not supported")
        return function.compiled([compiler.value(arg, arrays) for arg in node.args])
    relation = our_functions()[node.name]
    args = [_argument(compiler, arg, arrays or bool(node.written)) for arg in node.args]

    def ours(given: list[Any]) -> Any:
        result = call(relation, [x.whole() if type(x) is Block else x for x in given])
        if type(result) is float:
            return result
        if (refusals := REFUSALS.get()) is not None:
            refusals += (x for x in Block.of(result).flat if type(x) is CellError and x.message)
        return cell_value(result)

    if node.written:
        return _shortcut(compiler, node, args, ours)
    return lambda frame: ours([arg(frame) for arg in args])


def _argument(compiler: Compiler, node: Any, arrays: bool) -> Code:
    """A range is passed whole, even in a plain formula."""
    if type(node) is Place:
        return compiler.value(node, True)
    code = compiler.whole(node, arrays)

    def run(frame: list[Any]) -> Any:
        result = code(frame)
        if type(result) is float or result is OMITTED:
            return result
        value = compiler.values_of(result, frame)
        return WRONG_TYPE if Function in Block.of(value).kinds else value

    return run


def _shortcut(
    compiler: Compiler, node: Outside, args: list[Code], ours: Callable[[list[Any]], Any]
) -> Code:
    """The Python function in place of our LAMBDA, which may take fewer texts and shorter ranges.

    So the LAMBDA runs as written once for each new pattern of anything but single numbers, and
    always if it has given an error where Python gave none.
    """
    agrees = compiler.agreeing.setdefault(node.name, {})

    def run(frame: list[Any]) -> Any:
        given = [arg(frame) for arg in args]
        pattern = tuple([float if type(x) is float else _pattern(x) for x in given])
        if agrees.get(pattern):
            return ours(given)
        result = ours(given)
        if all(type(x) is float for x in given):
            agrees[pattern] = len(given) <= len(our_functions()[node.name].parameters)
            if agrees[pattern]:
                return result
        assert node.written
        function: Function = compiler.whole(node.written(), True)(frame)
        written = compiler.values_of(function.call(given), frame)
        expected, found = Block.of(result), Block.of(written)
        if expected.shape == found.shape and float in expected.kinds:
            errors = ([type(x) is CellError for x in block.flat] for block in (expected, found))
            agrees[pattern] = next(errors) == next(errors)
        return result if agrees.get(pattern) else written

    return run


def _pattern(value: Any) -> Any:
    """Texts such as "3 bar" and "41 bar" are read alike."""
    if type(value) is str:
        return _LEADING_NUMBER.sub(r"0\1", value)
    if type(value) is not Block:
        return type(value), value
    others = () if value.is_numbers else enumerate(value.flat)
    return value.shape, *[(at, _pattern(x)) for at, x in others if type(x) is not float]
