"""A resolved formula as Python closures, which compute what Excel would.

Code gives a value, an array (`Block`), a LAMBDA (`Function`), or a reference: an `Area`, or a list
of them for a union. In a plain formula, a range that stands for one value gives one of its cells;
with `arrays`, it gives all.
"""

from collections.abc import Callable, Mapping
from typing import Any

from xlthermo.engine import syntax
from xlthermo.engine.cells import ACROSS, SHEET, SMALL_RANGE, Cells, offsets, row_and_column
from xlthermo.engine.excel_functions import EXCEL_FUNCTIONS
from xlthermo.engine.operators import OPERATORS
from xlthermo.engine.syntax import Array, Call, Chain, Constant, Operation, UnsupportedError
from xlthermo.engine.tree import Lambda, Let, Local, Outside, Place, Resolved, Tree
from xlthermo.engine.values import NO_ARRAY, WRONG_TYPE, Block, Code, within_limit
from xlthermo.functions import OMITTED, CellError
from xlthermo.xlsx.addresses import LAST_ROW, Area

#: The most calls of LAMBDAs that may be under way in one formula.
DEEPEST_CALLS = 1024

#: Compiles a node: with `arrays` or not, and to a `whole` result or to values only.
Form = Callable[["Compiler", Any, bool, bool], Code]

_FIRST_SLOT = 2
_VALUES = frozenset({float, str, bool, type(None), CellError, Block})


class Function:
    """A LAMBDA, with the frame in which it was made."""

    __slots__ = ("body", "frame", "most", "needed")

    def __init__(self, node: Lambda, body: Code, frame: list[Any]) -> None:
        self.needed, self.most, self.body, self.frame = node.needed, node.most, body, frame

    def call(self, args: list[Any]) -> Any:
        if len(args) != self.most:
            if not self.needed <= len(args) < self.most:
                return WRONG_TYPE
            args = args + [OMITTED] * (self.most - len(args))
        memo = self.frame[1]
        depth = memo.get(Function, 0)
        if depth >= DEEPEST_CALLS:
            raise UnsupportedError(
                f"calls LAMBDAs within each other over {DEEPEST_CALLS} deep, which is the limit"
            )
        memo[Function] = depth + 1
        result = self.body(self.frame + args)
        memo[Function] = depth
        return result


def is_omitted(node: Tree) -> bool:
    return type(node) is Constant and node.value is None


def constant(value: Any) -> Code:
    return lambda _: value


class Compiler:
    """`forms` compile the operations that are more than a function of their arguments' values.

    `is_plain` says that the text being compiled is that of a cell with no array formula.
    """

    def __init__(self, cells: Cells, forms: Mapping[Any, Form]) -> None:
        self.cells, self._forms = cells, forms
        self._get = cells.__getitem__
        self.is_plain = False
        #: Changes the code of each term of a sum, to show what rounding does to it.
        self.term: Callable[[Code], Code] | None = None
        #: For each of our LAMBDAs, the patterns of arguments for which Python may stand in.
        self.agreeing: dict[str, dict[Any, bool]] = {}
        self._names: dict[Resolved, Code] = {}

    def formula(self, node: Tree, *, arrays: bool) -> Code:
        """A whole formula, which gives a value or an array."""
        self.is_plain = not arrays
        if isinstance(node, Chain) and node.rank == syntax.SUM:
            last = f"last {node.operators[-1]}"
            node = Chain(node.rank, node.operands, (*node.operators[:-1], last))
        return self.value(node, arrays)

    def value(self, node: Tree, arrays: bool) -> Code:
        """Code that gives a value or an array."""
        return self.compiled(node, arrays, False)

    def whole(self, node: Tree, arrays: bool) -> Code:
        """Code that may also give a reference, a LAMBDA or `OMITTED`."""
        return self.compiled(node, arrays, True)

    def compiled(self, node: Tree, arrays: bool, whole: bool) -> Code:
        kind = type(node)
        if kind is Place:
            return (
                self.cell(node) if node.is_cell and not whole else self._range(node, arrays, whole)
            )
        if kind is Constant:
            return constant(OMITTED if node.value is None and whole else node.value)
        if kind is Chain:
            return self._chain(node, arrays)
        if kind is Operation:
            form = self._forms.get(node.name)
            return form(self, node, arrays, whole) if form else self.function(node, arrays)
        if kind is Local:
            return self._local(node.slot + _FIRST_SLOT, arrays, whole)
        if kind is Array:
            return constant(Block.of([list(row) for row in node.rows]))
        if kind is Outside:
            return self._forms[Outside](self, node, arrays, whole)
        if kind is Resolved and type(node.node) is Array:
            return self._name(node)
        was_plain, self.is_plain = self.is_plain, False
        code = self._name(node) if kind is Resolved else self._scoped(node)
        self.is_plain = was_plain
        return self.giving(code, arrays, whole)

    def _chain(self, node: Chain, arrays: bool) -> Code:
        operands = [self.value(operand, arrays) for operand in node.operands]
        if self.term and node.rank == syntax.SUM:
            operands = list(map(self.term, operands))
        code = operands[0]
        for sign, operand in zip(node.operators, operands[1:], strict=True):
            code = OPERATORS[sign](code, operand)
        return code

    def giving(self, code: Code, arrays: bool, whole: bool) -> Code:
        """`code`, which gives anything, as it is or for values only."""
        if whole:
            return code
        values_of = self.values_of

        def run(frame: list[Any]) -> Any:
            result = code(frame)
            return result if type(result) in _VALUES else values_of(result, frame, arrays)

        return run

    def values_of(self, result: Any, frame: list[Any], arrays: bool = True) -> Any:
        """The value or the array that a result of `whole` stands for."""
        if type(result) is Area:
            sheet, top, left, bottom, right = result
            if top != bottom or left != right:
                if arrays:
                    within_limit(*result.shape)
                    return self.cells.block(result)
                row, column = row_and_column(frame[0])
                row, column = top if top == bottom else row, left if left == right else column
                if not (top <= row <= bottom and left <= column <= right):
                    return WRONG_TYPE
                top, left = row, column
            return self.cells[self.cells.key(sheet, top, left)]
        if type(result) is list:
            raise UnsupportedError("uses a union of ranges where that is not supported")
        return None if result is OMITTED else NO_ARRAY if type(result) is Function else result

    def cell(self, place: Place) -> Code:
        """The value of one cell."""
        if place.wraps and not place.is_fixed:
            return self._range(place, True, False)
        get, (sheet, (row, fixed_row), (column, fixed_column), _, _, _) = self._get, place
        key = self.cells.corners[sheet] + column * ACROSS + row
        if fixed_row and fixed_column:
            return lambda _: get(key)
        if fixed_row:
            return lambda frame: get(frame[0] % SHEET - frame[0] % ACROSS + key)
        moving = ACROSS if fixed_column else SHEET
        return lambda frame: get(frame[0] % moving + key)

    def _range(self, place: Place, arrays: bool, whole: bool) -> Code:
        if place.is_fixed:
            return self.giving(constant(place.at(1, 1)), arrays, whole)
        return self.giving(lambda frame: place.at(*row_and_column(frame[0])), arrays, whole)

    def _local(self, slot: int, arrays: bool, whole: bool) -> Code:
        if whole:
            return lambda frame: frame[slot]
        values_of = self.values_of

        def run(frame: list[Any]) -> Any:
            value = frame[slot]
            return value if type(value) in _VALUES else values_of(value, frame, arrays)

        return run

    def _name(self, name: Resolved) -> Code:
        """A name is computed on whole arrays, and once for each formula."""
        if name not in self._names:
            if type(name.node) is Array:
                self._names[name] = self.whole(name.node, True)
                return self._names[name]
            body: Code | None = None

            def run(frame: list[Any]) -> Any:
                nonlocal body
                memo = frame[1]
                if name not in memo:
                    if body is None:  # many helpers of a library are never reached
                        self.is_plain = False
                        body = self.whole(name.node, True)
                    memo[name] = body(frame[:_FIRST_SLOT])
                return memo[name]

            self._names[name] = run
        return self._names[name]

    def _scoped(self, node: Let | Lambda | Call) -> Code:
        if isinstance(node, Lambda):
            body = self.whole(node.body, True)
            return lambda frame: Function(node, body, frame[:])
        if isinstance(node, Let):
            values = [self.whole(value, True) for value in node.values]
            result = self.whole(node.body, True)

            def let(frame: list[Any]) -> Any:
                frame = frame[:]
                for value in values:
                    frame.append(value(frame))
                return result(frame)

            return let
        callee, args = self.whole(node.callee, True), [self.whole(x, True) for x in node.args]

        def call(frame: list[Any]) -> Any:
            function = callee(frame)
            if type(function) is not Function:
                return function if type(function) is CellError else WRONG_TYPE
            return function.call([arg(frame) for arg in args])

        return call

    def function(self, node: Operation, arrays: bool) -> Code:
        """A call of one of the `EXCEL_FUNCTIONS` functions."""
        function = EXCEL_FUNCTIONS.get(node.name)
        if not function or not function.takes(list(map(is_omitted, node.args))):
            raise wrong_arguments(node)
        kinds = function.kinds(len(node.args))
        args = [self.argument(kind, x, arrays) for kind, x in zip(kinds, node.args, strict=True)]
        return function.compiled(args)

    def argument(self, kind: str, node: Tree, arrays: bool) -> Code:
        """Code for an argument of the `kind` that `excel_function` describes."""
        if is_omitted(node):
            return constant(OMITTED)
        if kind in "nvtem":
            return self.value(node, arrays or kind == "m")
        if type(node) is Place and (quick := self._usual_block(node, kind)):
            return quick
        code, block = self.whole(node, arrays or kind in "af"), self.cells.block

        def gathered(frame: list[Any]) -> Any:
            result = code(frame)
            if type(result) is Area:
                is_huge = kind == "u" and result.size > LAST_ROW
                return block(self.cells.trimmed(result) if is_huge else result)
            if type(result) is list and kind == "u":
                return Block([value for area in result for value in block(area).flat], 1)
            if type(result) is Function and kind == "f":
                return lambda args: self.values_of(result.call(args), frame)
            return result if type(result) in _VALUES else self.values_of(result, frame)

        return gathered

    def _usual_block(self, place: Place, kind: str) -> Code | None:
        """Quicker code for a cell, a fixed range, and a small one that moves down as a whole."""
        sheet, top, left, bottom, right, wraps = place
        if place.is_cell and kind == "u":
            cell = self.cell(place)
            return lambda frame: x if type(x := cell(frame)) is float else Block([x], 1)
        if place.is_fixed:
            area, block = place.at(1, 1), self.cells.block
            return (lambda _: block(area)) if area.size <= LAST_ROW else None
        rows, columns = range(top[0], bottom[0] + 1), range(left[0], right[0] + 1)
        if wraps or top.fixed or bottom.fixed or left.fixed != right.fixed:
            return None
        if not 0 < len(rows) * len(columns) <= SMALL_RANGE:
            return None
        get, corner, width = self.cells.__getitem__, self.cells.corners[sheet], len(columns)
        moving = ACROSS if left.fixed else SHEET
        keys = offsets(len(rows), width)
        corner += rows[0] + columns[0] * ACROSS

        def small(frame: list[Any]) -> Block:
            first = frame[0] % moving + corner
            return Block([get(first + key) for key in keys], width)

        return small


def wrong_arguments(node: Operation) -> UnsupportedError:
    what = node.name.strip() or "an intersection"
    return UnsupportedError(f"uses {what} with arguments that are not supported")
