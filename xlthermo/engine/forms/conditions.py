"""Functions that compute only the argument that they choose, and the unary operators."""

from collections.abc import Sequence
from typing import Any

from xlthermo.engine.compiler import Compiler, Form, constant, wrong_arguments
from xlthermo.engine.excel_functions import EXCEL_FUNCTIONS
from xlthermo.engine.operators import COMPARING, OPERATORS
from xlthermo.engine.syntax import Chain, Constant, Operation, UnsupportedError
from xlthermo.engine.tree import Local, Place, Tree
from xlthermo.engine.values import (
    FIRST_VARIABLE,
    NOT_AVAILABLE,
    WRONG_TYPE,
    Block,
    Code,
    Failure,
    Function,
    doubt,
    elementwise,
    number,
    truth,
)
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
        kinds = (
            function.kinds(len(node.args))
            if function
            else "v" * (node.name in FORMS and node.name != "SINGLE")
        )
        return any(k in "nvtbe" and _has_range(x) for k, x in zip(kinds, node.args, strict=False))
    return isinstance(node, Place) and not node.is_cell


def _option(compiler: Compiler, node: Tree, arrays: bool, whole: bool) -> Code:
    return constant(0.0) if node == Constant(None) else compiler.compiled(node, arrays, whole)


def _options(
    compiler: Compiler, nodes: Sequence[Tree], arrays: bool, whole: bool
) -> tuple[list[Code], list[Code]]:
    """The code of the results to choose from: for an array of choices, and for a single one.

    For an array of choices, as in CHOOSE({1,2},B1:B9,A1:A9), a range counts as a whole even in a
    plain formula.
    """
    uncut, usual = [], []
    for node in nodes:
        may_be_cut = not (arrays or whole or _is_never_a_range(node))
        uncut.append(code := _option(compiler, node, arrays, whole or may_be_cut))
        usual.append(compiler.giving(code, arrays, False) if may_be_cut else code)
    return uncut, usual


def _is_never_a_range(node: Tree) -> bool:
    if isinstance(node, Operation):
        return node.name in EXCEL_FUNCTIONS or node.name in ("-", "(")
    return node.is_cell if isinstance(node, Place) else isinstance(node, Chain | Constant)


def _first_case(compiler: Compiler, node: Operation, arrays: bool, whole: bool) -> Code:
    """IFS and SWITCH: the result of the first case that holds, which may be a reference."""
    is_switch = node.name == "SWITCH"
    cases = node.args[1:] if is_switch else node.args
    has_default = len(cases) % 2 == 1
    if len(cases) < 2 or (has_default and not is_switch):
        raise wrong_arguments(node)
    subject = compiler.value(node.args[0] if is_switch else Constant(None), arrays)
    tests = [compiler.value(test, arrays) for test in cases[:-1:2]]
    default = cases[-1] if has_default else Constant(NOT_AVAILABLE)
    uncut, options = _options(compiler, [*cases[1::2], default], arrays, whole)

    def chosen(value: Any, *tested: Any) -> int:
        holding = (truth(COMPARING["="](value, x) if is_switch else x) for x in tested)
        return next((index for index, holds in enumerate(holding) if holds), len(tests))

    def of_element(*given: Any) -> Any:
        try:
            return given[-len(options) :][chosen(*given[: -len(options)])]
        except Failure as failure:
            return failure.args[0]

    def run(frame: list[Any]) -> Any:
        given = [x.plain() if type(x := code(frame)) is Block else x for code in (subject, *tests)]
        if Block in map(type, given):
            results = [compiler.values_of(option(frame), frame) for option in uncut]
            return elementwise(of_element, [*given, *results])
        try:
            option = options[chosen(*given)]
        except Failure as failure:
            return failure.args[0]
        return option(frame)

    return run


def _choosing(compiler: Compiler, node: Operation, arrays: bool, whole: bool) -> Code:
    is_if = node.name == "IF"
    test = _condition(compiler, node, arrays, range(2, 4 if is_if else 256))
    nodes = [node.args[1], Constant(False)] if is_if and len(node.args) == 2 else node.args[1:]
    uncut, options = _options(compiler, nodes, arrays, whole)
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
        if result is None:
            doubt(f"has {node.name} over an array with blanks, which Excel may not take as 0")
        return 0.0 if result is None else result

    def run(frame: list[Any]) -> Any:
        value = test(frame)
        if is_if and type(value) is bool:
            return first(frame) if value else last(frame)
        if type(value) is Block and type(value := value.plain()) is Block:
            results = [compiler.values_of(option(frame), frame) for option in uncut]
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
    if node.name == "SINGLE":
        return _single(compiler, node.args[0], arrays)
    operand = compiler.value(node.args[0], arrays)
    if node.name == "-":
        return OPERATORS["-"](constant(0.0), operand)
    if node.name == "%":
        return OPERATORS["/"](operand, constant(100.0))
    return operand


def _single(compiler: Compiler, node: Tree, arrays: bool) -> Code:
    """The operator @: of a range, the cell beside the formula, and of an array the first value."""
    operand = compiler.giving(compiler.whole(node, arrays), False, False)
    return lambda frame: x.at(0, 0) if type(x := operand(frame)) is Block else x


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
        lambda frame: Function(1, 2, body, frame[:FIRST_VARIABLE]), arrays, whole
    )


FORMS: dict[str, Form] = {
    **dict.fromkeys(("IF", "CHOOSE"), _choosing),
    **dict.fromkeys(("IFS", "SWITCH"), _first_case),
    **dict.fromkeys(("IFERROR", "IFNA"), _catching),
    **dict.fromkeys(("-", "%", "(", "SINGLE"), _unary),
    "ISOMITTED": _is_omitted,
    "ETA": _bare_function,
}
