"""A resolved formula as Python closures, which compute what Excel would.

Code gives a value, an array (`Block`), a LAMBDA (`Function`), or a reference: an `Area`, or a list
of them for a union. In a plain formula, a range that stands for one value gives one of its cells;
with `arrays`, it gives all.
"""

from collections.abc import Callable, Mapping
from typing import Any

from xlthermo.engine import syntax
from xlthermo.engine.cells import ACROSS, SHEET, SMALL_RANGE, Cells, offsets, row_and_column
from xlthermo.engine.excel_functions import EXCEL_FUNCTIONS, TOOLPAK
from xlthermo.engine.operators import OPERATORS
from xlthermo.engine.syntax import Array, Call, Chain, Constant, Operation, UnsupportedError
from xlthermo.engine.tree import Lambda, Let, Local, Outside, Place, Resolved, Tree
from xlthermo.engine.values import (
    FIRST_VARIABLE,
    HERE,
    MEMO,
    NOT_AVAILABLE,
    WRONG_TYPE,
    Block,
    Code,
    Function,
    elementwise,
    guess,
    within_limit,
)
from xlthermo.functions import OMITTED, CellError
from xlthermo.xlsx.addresses import LAST_ROW, Area

#: Compiles a node: with `arrays` or not, and to a `whole` result or to values only.
Form = Callable[["Compiler", Any, bool, bool], Code]

_VALUES = frozenset({float, str, bool, type(None), CellError, Block, Function})


def is_omitted(node: Tree) -> bool:
    """Whether `node` is an argument that was left out."""
    return type(node) is Constant and node.value is None


def constant(value: Any) -> Code:
    """Code that always gives `value`."""
    return lambda _: value


class Compiler:
    """`forms` compile the operations that are more than a function of their arguments' values.

    `is_plain` says that the text being compiled is that of a cell with no array formula.
    """

    def __init__(self, cells: Cells, forms: Mapping[Any, Form]) -> None:
        self.cells, self._forms = cells, forms
        self._get = cells.__getitem__
        self.is_plain = False
        #: Changes the code of each term of a sum, and of PI, to show what rounding does to it.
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
        """Code that gives a value, an array or a LAMBDA."""
        return self.compiled(node, arrays, False)

    def whole(self, node: Tree, arrays: bool) -> Code:
        """Code that may also give a reference or `OMITTED`."""
        return self.compiled(node, arrays, True)

    def compiled(self, node: Tree, arrays: bool, whole: bool) -> Code:
        """The code of any node: as `whole` gives it, or else as `value` does."""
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
            return self._local(FIRST_VARIABLE + node.slot, arrays, whole)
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
            if top == bottom and left == right:
                return self.cells[self.cells.key(sheet, top, left)]
            if arrays:
                within_limit(*result.shape)
                return self.cells.block(result)
            return self._intersected(result, frame[HERE])
        if type(result) is list:
            raise UnsupportedError("uses a union of ranges where that is not supported")
        return None if result is OMITTED else result

    def _intersected(self, area: Area, here: int) -> Any:
        """The one cell of a range that lies in the row or the column of the formula's own cell."""
        own_row, own_column = row_and_column(here)
        row = area.top if area.top == area.bottom else own_row
        column = area.left if area.left == area.right else own_column
        if not (area.top <= row <= area.bottom and area.left <= column <= area.right):
            return WRONG_TYPE
        return self.cells[self.cells.key(area.sheet, row, column)]

    def cell(self, place: Place) -> Code:
        """Code for the value of one cell.

        A key is `sheet * SHEET + column * ACROSS + row`, and a row or a column that moves with the
        formula is stored as a distance from it. So the key of the cell that is meant is `base`
        plus the moving parts of the formula's own key: `% ACROSS` leaves its row, and `% SHEET`
        its column and its row.
        """
        if place.wraps and not place.is_fixed:
            return self._range(place, True, False)
        get, row, column = self._get, place.top, place.left
        base = self.cells.key(place.sheet, row.number, column.number)
        if row.fixed and column.fixed:
            return lambda _: get(base)
        if column.fixed:
            return lambda frame: get(base + frame[HERE] % ACROSS)
        if row.fixed:
            return lambda frame: get(base + frame[HERE] % SHEET - frame[HERE] % ACROSS)
        return lambda frame: get(base + frame[HERE] % SHEET)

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
                memo = frame[MEMO]
                if name not in memo:
                    if body is None:  # many helpers of a library are never reached
                        self.is_plain = False
                        body = self.whole(name.node, True)
                    memo[name] = body(frame[:FIRST_VARIABLE])
                return memo[name]

            self._names[name] = run
        return self._names[name]

    def _scoped(self, node: Let | Lambda | Call) -> Code:
        if isinstance(node, Lambda):
            body = self.whole(node.body, True)
            return lambda frame: Function(node.needed, node.most, body, frame[:])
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
        args = [
            self._strict_argument(node.name, arg, arrays, is_needed=at < function.needed)
            if node.name in TOOLPAK and kind in "vnt"
            else self.argument(kind, arg, arrays)
            for at, (kind, arg) in enumerate(zip(kinds, node.args, strict=True))
        ]
        code = function.compiled(args)
        return self.term(code) if self.term and node.name == "PI" else code

    def _strict_argument(self, name: str, node: Tree, arrays: bool, *, is_needed: bool) -> Code:
        """A function of the ToolPak takes no truth value, and repeats over no range."""
        if is_omitted(node):
            return constant(NOT_AVAILABLE if is_needed else OMITTED)
        code = self.cell(node) if type(node) is Place and node.is_cell else self.whole(node, arrays)

        def strict(value: Any) -> Any:
            return WRONG_TYPE if type(value) is bool else value

        def run(frame: list[Any]) -> Any:
            result = code(frame)
            if type(result) is float:
                return result
            if type(result) is Area and result.size > 1:
                guess(f"gives {name} a range, which Excel takes only with a + before it")
                return WRONG_TYPE
            value = self.values_of(result, frame)
            is_mixed = type(value) is Block and bool in value.kinds
            return elementwise(strict, [value]) if is_mixed else strict(value)

        return run

    def argument(self, kind: str, node: Tree, arrays: bool) -> Code:
        """Code for an argument of the `kind` that `excel_function` describes."""
        if is_omitted(node):
            return constant(OMITTED)
        if kind in "vntbem":
            return self.value(node, arrays or kind == "m")
        if kind == "1":
            return self._first_cell(node, arrays)
        if type(node) is Place and (quick := self._usual_block(node, kind)):
            return quick
        code, block = self.whole(node, arrays or kind == "a"), self.cells.block

        def gathered(frame: list[Any]) -> Any:
            result = code(frame)
            if type(result) is Area:
                is_huge = kind == "u" and result.size > LAST_ROW
                return block(self.cells.trimmed(result) if is_huge else result)
            if kind == "c" and type(result) is not CellError:
                raise UnsupportedError("has values where Excel takes only a range, as in COUNTIF")
            if type(result) is list and kind == "u":
                return Block([value for area in result for value in block(area).flat], 1)
            return result if type(result) in _VALUES else self.values_of(result, frame)

        return gathered

    def _first_cell(self, node: Tree, arrays: bool) -> Code:
        """Like `value`, but a range gives its first cell wherever the formula is."""
        if type(node) is Place and node.is_cell:
            return self.cell(node)
        code, values_of = self.whole(node, arrays), self.values_of

        def run(frame: list[Any]) -> Any:
            result = code(frame)
            return values_of(result.resized(1, 1) if type(result) is Area else result, frame)

        return run

    def _usual_block(self, place: Place, kind: str) -> Code | None:
        """Quicker code for a cell, a fixed range, and a small one that moves down as a whole."""
        if place.is_cell and kind == "u":
            cell = self.cell(place)
            return lambda frame: x if type(x := cell(frame)) is float else Block([x], 1)
        if place.is_fixed:
            area, block = place.at(1, 1), self.cells.block
            return (lambda _: block(area)) if area.size <= LAST_ROW else None
        sheet, top, left, bottom, right, wraps = place
        if wraps or top.fixed or bottom.fixed or left.fixed != right.fixed:
            return None
        height, width = bottom.number - top.number + 1, right.number - left.number + 1
        if min(height, width) < 1 or height * width > SMALL_RANGE:
            return None
        # The key of its first cell is found as in `cell`.
        get, base = self._get, self.cells.key(sheet, top.number, left.number)
        moving_part, distances = ACROSS if left.fixed else SHEET, offsets(height, width)

        def small(frame: list[Any]) -> Block:
            first = base + frame[HERE] % moving_part
            return Block([get(first + distance) for distance in distances], width)

        return small


def wrong_arguments(node: Operation) -> UnsupportedError:
    """The refusal of a call with too few arguments, too many, or ones of an unusual kind."""
    what = node.name.strip() or "an intersection"
    return UnsupportedError(f"uses {what} with arguments that are not supported")
