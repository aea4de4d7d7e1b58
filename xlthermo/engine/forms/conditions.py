"""Functions that compute only the argument that they choose, and the unary operators."""

from typing import Any

from xlthermo.engine.compiler import Compiler, Form, Function, constant, wrong_arguments
from xlthermo.engine.excel_functions import EXCEL_FUNCTIONS
from xlthermo.engine.operators import OPERATORS
from xlthermo.engine.syntax import Chain, Constant, Operation, UnsupportedError
from xlthermo.engine.tree import Lambda, Local, Place, Tree
from xlthermo.engine.values import WRONG_TYPE, Block, Code, Failure, elementwise, number, truth
from xlthermo.functions import OMITTED, CellError


def _condition(compiler: Compiler, node: Operation, arrays: bool, counts: range) -> Code:
    if len(node.args) not in counts:
        raise wrong_arguments(node)
    # Inside SUMPRODUCT and the like, Excel and LibreOffice disagree on these.
    if arrays and compiler.is_plain and _has_range(node.args[0]):
        raise UnsupportedError(f"applies {node.name} to a range, but is no array formula")
    return compiler.value(node.args[0], arrays)


def _has_range(node: Tree) -> bool:
    """Whether a range stands among the operands of `node`."""
    if isinstance(node, Chain):
        return any(map(_has_range, node.operands))
    if isinstance(node, Operation):
        function = EXCEL_FUNCTIONS.get(node.name)
        kinds = function.kinds(len(node.args)) if function else "v" * (node.name in FORMS)
        return any(k in "nvte" and _has_range(x) for k, x in zip(kinds, node.args, strict=False))
    return isinstance(node, Place) and not node.is_cell


def _option(compiler: Compiler, node: Tree, arrays: bool, whole: bool) -> Code:
    return constant(0.0) if node == Constant(None) else compiler.compiled(node, arrays, whole)


def _choosing(compiler: Compiler, node: Operation, arrays: bool, whole: bool) -> Code:
    is_if = node.name == "IF"
    test = _condition(compiler, node, arrays, range(2, 4 if is_if else 256))
    options = [_option(compiler, arg, arrays, whole) for arg in node.args[1:]]
    options += [constant(False)] * (is_if and len(options) == 1)
    first, last = options[0], options[-1]

    def chosen(value: Any) -> int:
        index = int(not truth(value)) if is_if else int(number(value)) - 1
        if not 0 <= index < len(options):
            raise Failure(WRONG_TYPE)
        return index

    def of_element(value: Any, *results: Any) -> Any:
        try:
            result = results[chosen(value)]
        except Failure as failure:
            return failure.args[0]
        return 0.0 if result is None else result

    def run(frame: list[Any]) -> Any:
        value = test(frame)
        if is_if and type(value) is bool:
            return first(frame) if value else last(frame)
        if type(value) is Block and type(value := value.plain()) is Block:
            results = [compiler.values_of(option(frame), frame, arrays) for option in options]
            return elementwise(of_element, [value, *results])
        try:
            option = options[chosen(value)]
        except Failure as failure:
            return failure.args[0]
        return option(frame)

    return run


def _catching(compiler: Compiler, node: Operation, arrays: bool, _: bool) -> Code:
    tried = _condition(compiler, node, arrays, range(2, 3))
    otherwise, any_error = _option(compiler, node.args[1], arrays, False), node.name == "IFERROR"

    def is_caught(value: Any) -> bool:
        return type(value) is CellError and (any_error or value.code == "#N/A")

    def run(frame: list[Any]) -> Any:
        value = tried(frame)
        if type(value) is Block and value.error:
            return elementwise(lambda x, y: y if is_caught(x) else x, [value, otherwise(frame)])
        return otherwise(frame) if type(value) is CellError and is_caught(value) else value

    return run


def _unary(compiler: Compiler, node: Operation, arrays: bool, _: bool) -> Code:
    if len(node.args) != 1:
        raise wrong_arguments(node)
    operand = compiler.value(node.args[0], arrays and node.name != "SINGLE")
    if node.name == "-":
        return OPERATORS["-"](constant(0.0), operand)
    if node.name == "%":
        return OPERATORS["/"](operand, constant(100.0))
    if node.name == "SINGLE":
        return lambda frame: x.flat[0] if type(x := operand(frame)) is Block else x
    return operand


def _is_omitted(compiler: Compiler, node: Operation, arrays: bool, _: bool) -> Code:
    if len(node.args) != 1:
        raise wrong_arguments(node)
    arg = compiler.whole(node.args[0], arrays)
    return lambda frame: arg(frame) is OMITTED


def _bare_function(compiler: Compiler, node: Operation, arrays: bool, whole: bool) -> Code:
    """A function's name in place of a LAMBDA: it is called with as many arguments as it gets."""
    name: Any = node.args[0]
    if name.value not in EXCEL_FUNCTIONS:
        raise UnsupportedError(f"uses {name.value} in place of a LAMBDA, which is not supported")
    apply = EXCEL_FUNCTIONS[name.value]
    calls = {
        count: compiler.function(Operation(name.value, (Local(0), Local(1))[:count]), True)
        for count in (1, 2)
        if apply.takes([False] * count)
    }

    def body(frame: list[Any]) -> Any:
        call = calls.get(1 if frame[-1] is OMITTED else 2)
        return call(frame) if call else WRONG_TYPE

    return compiler.giving(
        lambda frame: Function(Lambda(1, 2, None), body, frame[:2]), arrays, whole
    )


FORMS: dict[str, Form] = {
    **dict.fromkeys(("IF", "CHOOSE"), _choosing),
    **dict.fromkeys(("IFERROR", "IFNA"), _catching),
    **dict.fromkeys(("-", "%", "(", "SINGLE"), _unary),
    "ISOMITTED": _is_omitted,
    "ETA": _bare_function,
}
