"""What the formulas prove of how a model depends on its changing cells: above all, linearity.

No number of trials can show that a model is linear, since an IF or a narrow peak may lie between
them. The formulas can. A formula counts as linear only if it is built from the operations listed
here, and any other use of a changing value is a switch: a place where it may leave the line.
"""

import bisect
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence

from xlthermo.engine import references, syntax
from xlthermo.engine.dependants import Readers
from xlthermo.engine.evaluation import Engine
from xlthermo.engine.syntax import Array, Call, Chain, Constant, Operation
from xlthermo.engine.tree import Lambda, Let, Local, Outside, Place, Resolved, Tree
from xlthermo.xlsx.addresses import Area, Cell

#: How a part of a formula depends on the changing cells. In a product these add up.
CONSTANT, LINEAR, NONLINEAR = range(3)

#: The arguments in which each function is linear, as long as its other arguments are constant.
_LINEAR_IN = {
    name: positions
    for names, positions in (
        (["(", "-", "%", ",", " ", ":", "SINGLE", "THIS ROW", "ANCHORARRAY"], slice(None)),
        (["SUM", "AVERAGE", "AVERAGEA", "N", "VALUE", "RADIANS", "DEGREES"], slice(None)),
        (["TRANSPOSE", "HSTACK", "VSTACK", "IFERROR", "IFNA"], slice(None)),
        (["INDEX", "OFFSET", "SUMIFS", "AVERAGEIFS", "CONVERT", "FORECAST"], slice(1)),
        (["FILTER", "TAKE", "DROP", "CHOOSEROWS", "CHOOSECOLS", "SORTBY"], slice(1)),
        (["TOCOL", "TOROW", "WRAPROWS", "WRAPCOLS", "EXPAND"], slice(1)),
        (["SLN"], slice(2)),
        (["IF", "CHOOSE", "NPV"], slice(1, None)),
        (["XNPV"], slice(1, 2)),
        (["IFS"], slice(1, None, 2)),
        (["SUMIF", "AVERAGEIF", "LOOKUP"], slice(2, 3)),
        (["XLOOKUP", "PMT", "PV", "FV"], slice(2, 4)),
    )
    for name in names
}
#: These give the same for any numbers, since they ask only where a value is or of what kind.
_BLIND = frozenset(
    {"ROW", "COLUMN", "ROWS", "COLUMNS", "COUNT", "COUNTA", "COUNTBLANK", "ISFORMULA", "ISREF"}
    | {"ISNUMBER", "ISTEXT", "ISBLANK", "ISERROR", "ISERR", "ISNA", "ISOMITTED"}
)
#: These may read cells that the formula does not name.
_POINTING = frozenset({"OFFSET", "INDIRECT", ":", "SUMIF", "AVERAGEIF"})
#: The first arguments with which SUBTOTAL is an average or a sum.
_ADDING = [Constant(code) for code in (1.0, 9.0, 101.0, 109.0)]
_CHARACTERS_PER_OPERATION = 4  # in a formula's text, on average
_LONGEST_RANGE = 10_000  # beyond that, it is mostly empty


class Dependence:
    """How the loaded cells `outputs` depend on the `changing` cells.

    `formulas` are the cells between the two.
    """

    def __init__(self, engine: Engine, outputs: Iterable[Cell], changing: Collection[Cell]) -> None:
        self.engine, self.calculator, self.changing = engine, engine.calculator, changing
        self._reads = self.calculator.all_reads()
        self._reached = Readers(self._reads).reach(changing)[0]
        self._index = _CellIndex(self._reached)
        self._varies: dict[Area, bool] = {}
        self.formulas = list(self._feeding(outputs))

    def first_switch(self) -> Cell | None:
        """The first formula that is not provably linear in the changing cells, if there is one."""
        cleared: set[Hashable] = set()
        for cell in sorted(self.formulas):
            formula = self.calculator.formulas[cell]
            if formula.area and formula.origin != cell:
                continue  # its first cell stands for it
            if (likeness := self._likeness(cell)) not in cleared:
                if formula.kind == "table" or self.degree(self.tree(cell), cell) >= NONLINEAR:
                    return cell
                cleared.add(likeness)
        return None

    def _likeness(self, cell: Cell) -> Hashable:
        """Copies of a formula are alike if they read single cells, of which the same ones vary."""
        reads = self._reads[cell]
        if cell.sheet not in self.engine.book.parts or any(area.size > 1 for area in reads):
            return cell
        resolved = self.calculator.resolved(cell)
        return cell if resolved.open_ended else (resolved, *map(self.varies, reads))

    def tree(self, cell: Cell) -> Tree:
        """The formula of one of `formulas`."""
        resolved = self.calculator.resolved
        if cell.sheet in self.engine.book.parts:
            return resolved(cell).node
        formula = self.calculator.formulas[cell]  # one that is in no cell
        text = f"({formula.text.strip().removeprefix('=')})"
        return self.calculator.shapes.resolver.formula(text, formula.origin).node

    def degree(self, node: Tree, cell: Cell) -> int:
        """CONSTANT, LINEAR or NONLINEAR, for a part of the formula in `cell`."""
        pointed = self._reads[cell][len(self.calculator.reads_of(cell)) :]
        is_in_sheet = cell.sheet in self.engine.book.parts
        here = cell if is_in_sheet else self.calculator.formulas[cell].origin
        return min(_Degrees(self, here, any(map(self.varies, pointed))).of(node, ()), NONLINEAR)

    def varies(self, area: Area) -> bool:
        """Whether `area` holds a changing cell, or one that depends on a changing cell."""
        if area.size == 1:
            return area.first in self._reached
        if area not in self._varies:
            self._varies[area] = next(self.varying_in(area), None) is not None
        return self._varies[area]

    def varying_in(self, area: Area) -> Iterator[Cell]:
        """The cells of `area` that vary."""
        return self._index.within(area)

    def effort(self) -> float:
        """About how many operations it takes to compute the outputs once."""
        ranges = (area for cell in self.formulas for area in self._reads[cell] if area.size > 1)
        cells = sum(min(area.size, _LONGEST_RANGE) for area in ranges)
        formulas = {cell: self.calculator.formulas[cell] for cell in self.formulas}
        texts = [
            each.text for cell, each in formulas.items() if not each.area or each.origin == cell
        ]
        return 1 + cells + sum(map(len, texts)) / _CHARACTERS_PER_OPERATION

    def numbers(self) -> Iterator[float]:
        """The fixed numbers that the formulas hold, or read from single cells."""
        for cell in self.formulas:
            yield from _numbers_in(self.tree(cell))
            single = [x.first for x in self._reads[cell] if x.size == 1 and not self.varies(x)]
            yield from (value for value in self.engine.read(single) if type(value) is float)

    def _feeding(self, outputs: Iterable[Cell]) -> Iterator[Cell]:
        unseen = _CellIndex(self._reached)
        pending = [cell.area for cell in outputs]
        while pending:
            for cell in unseen.take(pending.pop()):
                if cell in self._reads and cell not in self.changing:
                    pending += self._reads[cell]
                    yield cell


class _CellIndex:
    """Cells filed by their column, to find those of an area without going through the area."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self._rows: dict[str, dict[int, list[int]]] = defaultdict(dict)
        for sheet, row, column in sorted(cells):
            self._rows[sheet].setdefault(column, []).append(row)

    def within(self, area: Area) -> Iterator[Cell]:
        for column, rows, first, last in self._runs(area):
            yield from (Cell(area.sheet, rows[i], column) for i in range(first, last))

    def take(self, area: Area) -> list[Cell]:
        """The cells within `area`, which are then no longer filed."""
        cells = list(self.within(area))
        for _, rows, first, last in self._runs(area) if cells else ():
            del rows[first:last]
        return cells

    def _runs(self, area: Area) -> Iterator[tuple[int, list[int], int, int]]:
        filed, columns = self._rows[area.sheet], range(area.left, area.right + 1)
        for column in columns if len(columns) < len(filed) else filed:
            if column in columns and (rows := filed.get(column)):
                first, last = bisect.bisect_left(rows, area.top), bisect.bisect(rows, area.bottom)
                yield column, rows, first, last


class _Degrees:
    """How the parts of the formula in one cell depend on the changing cells.

    `points_at_them` says that a reference which the formula computes holds a cell that varies.
    """

    def __init__(self, dependence: Dependence, cell: Cell, points_at_them: bool) -> None:
        self._dependence, self._cell, self._points_at_them = dependence, cell, points_at_them
        self._names: dict[tuple[Resolved, tuple[int, ...]], int | None] = {}
        self._recursive: set[Resolved] = set()

    def of(self, node: Tree, local: tuple[int, ...], given: tuple[int, ...] = ()) -> int:
        """`local` has the degrees of LET's variables and of the parameters in scope.

        If `node` is called as a function, `given` has those of its arguments.
        """
        if isinstance(node, Let):
            for value in node.values:
                local = (*local, self.of(value, local))
            return self.of(node.body, local, given)
        if isinstance(node, Lambda):
            parameters = (given + (CONSTANT,) * node.most)[: node.most]
            return self.of(node.body, local + parameters)
        if isinstance(node, Resolved):
            return self._of_name(node, given)
        if any(given):  # which LAMBDA is called is known only when the formula runs
            return NONLINEAR
        if isinstance(node, Place):
            return self._of_area(self._area(node))
        if isinstance(node, Local):
            return local[node.slot]
        if not isinstance(node, Chain | Operation | Outside | Call):
            return CONSTANT
        children = node.operands if isinstance(node, Chain) else node.args
        parts = [min(self.of(child, local), NONLINEAR) for child in children]
        if isinstance(node, Call):
            return self.of(node.callee, local, tuple(parts))
        if isinstance(node, Chain):
            return _of_chain(node, parts)
        return self._of_function(node, parts) if isinstance(node, Operation) else _unknown(parts)

    def _area(self, place: Place) -> Area:
        return place.at(self._cell.row, self._cell.column)

    def _of_area(self, area: Area | None) -> int:
        return LINEAR if area and self._dependence.varies(area) else CONSTANT

    def _of_name(self, name: Resolved, given: tuple[int, ...]) -> int:
        key = name, given
        if key not in self._names:
            self._names[key] = None
            degree = self.of(name.node, (), given)
            # A LAMBDA that calls itself can multiply by the same value again and again.
            self._names[key] = _unknown([degree, *given]) if name in self._recursive else degree
        if (known := self._names[key]) is None:
            self._recursive.add(name)
        return known or CONSTANT

    def _of_function(self, node: Operation, parts: list[int]) -> int:
        name, args = node.name, node.args
        if name in _BLIND:
            return NONLINEAR if NONLINEAR in parts else CONSTANT
        if name in ("SUMPRODUCT", "MMULT"):
            return sum(parts)
        if name == "PRODUCT":
            return sum(map(self._of_factors, args, parts))
        if name in ("VLOOKUP", "HLOOKUP") and args[2:] and isinstance(args[1], Place):
            return max(_unknown([parts[0], *parts[2:]]), self._of_table(name, args[1], args[2]))
        may_vary = _linear_arguments(node)
        if any(part for i, part in enumerate(parts) if i not in may_vary):
            return NONLINEAR
        if more := references.also_read(self._dependence.engine.book, name, args):
            parts = [*parts, self._of_area(more(self._cell.row, self._cell.column))]
        return max([*parts, LINEAR if name in _POINTING and self._points_at_them else CONSTANT])

    def _of_factors(self, node: Tree, degree: int) -> int:
        """That of the product of all the values in one argument."""
        if degree == CONSTANT or not isinstance(node, Place):
            return _unknown([degree])
        varying = self._dependence.varying_in(self._area(node))
        return LINEAR if next(varying) and not next(varying, None) else NONLINEAR

    def _of_table(self, name: str, table: Place, index: Tree) -> int:
        """A look-up passes on a value that varies, as long as the keys do not."""
        area = self._area(table)

        def line(number: int) -> Area:
            if name == "VLOOKUP":
                return area._replace(left=area.left + number, right=area.left + number)
            return area._replace(top=area.top + number, bottom=area.top + number)

        if self._of_area(line(0)):
            return NONLINEAR
        is_typed = isinstance(index, Constant) and type(index.value) is float
        return self._of_area(line(int(index.value) - 1) if is_typed else area)


def _linear_arguments(node: Operation) -> Collection[int]:
    places = range(len(node.args))
    if node.name == "SWITCH":  # the results, and the default if there is one
        return [*places[2::2], *places[-1:]] if len(places) > 2 else []
    if node.name == "SUBTOTAL" and node.args[:1] and node.args[0] in _ADDING:
        return places[1:]
    if node.name == "POWER" and node.args[1:] == (Constant(1.0),):
        return places[:1]
    return places[_LINEAR_IN.get(node.name, slice(0))]


def _of_chain(node: Chain, parts: Sequence[int]) -> int:
    if node.rank == syntax.SUM:
        return max(parts)
    if node.rank == syntax.PRODUCT:
        signs = zip(node.operators, parts[1:], strict=True)
        return max(sum(parts), _unknown([part for sign, part in signs if sign == "/"]))
    if node.rank == syntax.POWER and node.operands[1:] == (Constant(1.0),):
        return parts[0]
    return _unknown(parts)


def _unknown(parts: Sequence[int]) -> int:
    """The degree of an operation of which nothing is known."""
    return NONLINEAR if any(parts) else CONSTANT


def _numbers_in(node: Tree) -> Iterator[float]:
    if isinstance(node, Constant | Array):
        rows = node.rows if isinstance(node, Array) else ((node.value,),)
        yield from (value for row in rows for value in row if type(value) is float)
    elif isinstance(node, Chain | Operation | Outside | Call):
        for child in node.operands if isinstance(node, Chain) else node.args:
            yield from _numbers_in(child)
    elif isinstance(node, Let):
        for child in (*node.values, node.body):
            yield from _numbers_in(child)
