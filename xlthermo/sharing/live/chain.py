"""The formulas between the changing cells and the target, gathered into one LAMBDA.

A cell that follows a changing cell becomes a step of a LET. Every other cell stays a reference. So
the LAMBDA reads nothing that depends on its own result, and no circle arises.
"""

import contextlib
import graphlib
import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from xlthermo.engine import syntax
from xlthermo.engine.addin_calls import our_functions
from xlthermo.engine.excel_functions import KNOWN
from xlthermo.engine.references import is_outside, place_of, sheets_of
from xlthermo.engine.syntax import Call, Edge, Name, Node, Operation, Reference, TablePart
from xlthermo.engine.tables import table_place
from xlthermo.errors import InputError
from xlthermo.recording.helpers import PREFIX
from xlthermo.sharing.live.naming import Namer
from xlthermo.sharing.live.spelling import Speller, fixed, function_name
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Area, Cell

#: Excel's limits are 126 names in a LET and 254 arguments in a call.
_MOST_NAMES, _MOST_ARGUMENTS = 126, 254
_MOST_STEPS = 500  # more cannot fit into a formula, however short they are
_MOST_STACKED = 100_000

#: These work out which cells they read, so nobody can tell whether one follows the changing cell.
_COMPUTED_PLACES = {"OFFSET", "INDIRECT"}
#: These take nothing but cells in the given arguments, counted from 0.
_ALL, _FIRST_AND_ODD = range(255), (0, *range(1, 255, 2))
_NEED_CELLS: dict[str, Collection[int]] = {
    **dict.fromkeys(["SUMIF", "AVERAGEIF"], (0, 2)),
    **dict.fromkeys(["SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS"], _FIRST_AND_ODD),
    **dict.fromkeys(["COUNTIF", "COUNTIFS"], range(0, 255, 2)),
    **dict.fromkeys(["RANK", "RANK.EQ", "RANK.AVG"], (1,)),
    **dict.fromkeys(["COUNTBLANK", "SUBTOTAL", "AGGREGATE", "CELL", "AREAS", "SHEET"], _ALL),
    **dict.fromkeys(["ISREF", "ISFORMULA", "FORMULATEXT"], _ALL),
    **dict.fromkeys(["DSUM", "DAVERAGE", "DCOUNT", "DGET", "DMAX", "DMIN", "DPRODUCT"], _ALL),
}
#: To these it is all one whether a range comes whole or in pieces.
_TOTALS = {"SUM", "SUMSQ", "PRODUCT", "MIN", "MAX", "AVERAGE", "MEDIAN", "COUNT", "COUNTA"}
_TOTALS |= {"STDEV", "STDEV.S", "STDEV.P", "VAR", "VAR.S", "VAR.P", "DEVSQ", "GEOMEAN", "AND", "OR"}
#: These take single values, so a plain formula gives them the one cell of a range in its own row.
_ON_SINGLE_VALUES = {"IF", "IFERROR", "NOT", "ABS", "SIGN", "SQRT", "POWER", "EXP", "LN", "LOG"}
_ON_SINGLE_VALUES |= {"LOG10", "SIN", "COS", "TAN", "ASIN", "ACOS", "ATAN", "ATAN2", "RADIANS"}
_ON_SINGLE_VALUES |= {"SINH", "COSH", "TANH", "ASINH", "ACOSH", "ATANH", "DEGREES", "MOD", "INT"}
_ON_SINGLE_VALUES |= {"ROUND", "ROUNDUP", "ROUNDDOWN", "TRUNC", "CEILING", "FLOOR", "ISNUMBER"}
_WORD = re.compile(r"[^\W\d]\w*")
_LOCAL = re.compile(r"_xl(?:pm|op)\.([\w.]+)", re.IGNORECASE)


class NotCarriedError(InputError):
    """A chain of formulas cannot become one formula."""

    def __init__(self, cell: Cell, reason: str) -> None:
        super().__init__(f"the answer cannot be made live: {cell} {reason}")


@dataclass(frozen=True)
class _Source:
    """Where a text stands: it was written for `origin`, and is read in `cell`.

    It sees the defined names of the sheet `scope`. `open_names` are those being written out.
    """

    origin: Cell
    cell: Cell
    scope: str | None
    open_names: tuple[str, ...] = ()


class Gatherer(Speller):
    """Writes formulas for the sheet `home`, with a name for each cell that `follows` the unknowns.

    With no `home`, every reference has its sheet. `functions` collects those of ours that are
    called, each with a cell that calls it.
    """

    def __init__(
        self,
        book: SavedWorkbook,
        unknowns: Sequence[Cell],
        follows: Collection[Cell],
        home: str | None,
        namer: Namer,
    ) -> None:
        self.book, self.unknowns, self.follows, self.home = book, unknowns, follows, home
        self.functions: dict[str, Cell] = {}
        self._namer = namer
        steps = (cell for cell in follows if cell.sheet in book.parts and cell not in unknowns)
        formulas = filter(None, map(book.formula, steps))
        namer.avoid(name for formula in formulas for name in _WORD.findall(formula.text))
        self._names = {cell: namer.of(cell) for cell in unknowns}
        self._used: list[Cell] = []
        self._source = _Source(unknowns[0], unknowns[0], None)
        self._takes_one = self._reached = False

    @property
    def reaches_unknowns(self) -> bool:
        """Whether what has been written uses any of the unknowns."""
        return self._reached

    def formula(self, text: str, sheet: str) -> tuple[str, bool]:
        """A formula that was typed for `sheet`, and whether it follows the unknowns."""
        self._used, cell = [], self.unknowns[0]._replace(sheet=sheet)
        self._source, self._takes_one = _Source(cell, cell, sheet), False
        return self.text(syntax.parse(text)), bool(self._used)

    def function(self, outputs: Sequence[str], *, on_a_column: bool) -> str:
        """The LAMBDA that gives `outputs` for the one unknown, or for a column of the unknowns."""
        results, wanted = [], list[Cell]()
        for output in outputs:
            results.append(self.formula(output, self.unknowns[0].sheet)[0])
            wanted += self._used
        steps = [(self._names[cell], text) for cell, text in self._steps(wanted)]
        parameter, body = self._names[self.unknowns[0]], results[0]
        if on_a_column:
            parameter, body = self._namer.new("unknowns"), stacked("VSTACK", results)
            places = enumerate(self.unknowns, 1)
            steps[:0] = [(self._names[cell], f"INDEX({parameter},{n},1)") for n, cell in places]
        for start in reversed(range(0, len(steps), _MOST_NAMES)):
            pairs = (f"{name},{text}," for name, text in steps[start : start + _MOST_NAMES])
            body = f"_xlfn.LET({''.join(pairs)}{body})"
        return f"_xlfn.LAMBDA({parameter},{body})"

    def _steps(self, wanted: list[Cell]) -> Iterator[tuple[Cell, str]]:
        """The cells that are `wanted` and those that feed them, each after its own inputs."""
        texts: dict[Cell, str] = {}
        needs: dict[Cell, list[Cell]] = {}
        for cell in wanted:  # it grows meanwhile
            if cell in texts or cell in self.unknowns:
                continue
            if len(texts) == _MOST_STEPS:
                raise NotCarriedError(wanted[0], f"is computed in over {_MOST_STEPS} steps")
            formula = self.book.formula(cell)
            if formula is None or formula.kind == "table":
                raise NotCarriedError(cell, "is part of a data table")
            self._used, self._source = [], _Source(formula.origin, cell, cell.sheet)
            self._takes_one = formula.kind == "plain"
            texts[cell] = self.text(syntax.parse(formula.text))
            needs[cell] = list(dict.fromkeys(self._used))
            wanted += needs[cell]
        try:
            order = list(graphlib.TopologicalSorter(needs).static_order())
        except graphlib.CycleError as error:
            raise NotCarriedError(error.args[1][0], "is part of a circular reference") from None
        return ((cell, texts[cell]) for cell in order if cell in texts)

    def reference(self, node: Reference) -> str:
        node = self._placed(node)
        areas = self._areas(node)
        if not any(map(self._inside, areas)):
            return self._written(node)
        if areas[1:]:
            raise self._refusal("refers to the same cells of several sheets")
        return self._array(areas[0])

    def name(self, node: Name) -> str:
        key = self._key(node)
        if key is None:
            return super().name(node)
        text = self.book.names[key]
        scope = key[0] if key[0] != self.home else None
        is_hidden = self.home and key[0] is None and (self.home, key[1]) in self.book.names
        kept = super().name(Name(scope, node.name))
        is_ours = node.name.upper() in our_functions() or key[1].startswith(PREFIX)
        if is_ours or key[1] in self._source.open_names:
            return kept
        used = len(self._used)
        tree = syntax.parse(text)
        with self._within(key), self._taking(one=self._takes_one and isinstance(tree, Reference)):
            is_one_of_many = isinstance(tree, Reference) and self._placed(tree) != tree
            written = self.text(tree)
        if len(self._used) == used and not (is_hidden or is_one_of_many):
            return kept
        if re.search(rf"(?<![\w.]){re.escape(node.name)}\(", text, re.IGNORECASE):
            raise self._refusal(f"calls {node.name}, which calls itself and reads the model")
        return written if isinstance(tree, Reference | Call) else f"({written})"

    def table_part(self, node: TablePart) -> str:
        if _LOCAL.match(node.selector) or not (whole := self._reference_of(node)):
            return super().table_part(node)
        is_this_row = "@" in node.selector or "#this row" in node.selector.lower()
        is_whole = node.table and not is_this_row and self._placed(whole) == whole
        if is_whole and not self._inside(self._areas(whole)[0]):
            return super().table_part(node)  # so that it still grows with its table
        return self.reference(whole)

    def operation(self, node: Operation) -> str:
        if node.name in ("SINGLE", "ANCHORARRAY"):
            return self.call(Call(Name(None, f"_xlfn.{node.name}"), node.args))
        if node.name not in (",", ":", " "):
            return super().operation(node)
        used = len(self._used)
        with self._taking(one=False):
            text = super().operation(node)
        if len(self._used) > used:
            raise self._refusal("joins or intersects ranges that follow the changing cell")
        return text

    def call(self, node: Call) -> str:
        name = function_name(node)
        if name in _COMPUTED_PLACES:
            raise self._refusal(f"uses {name}, whose cells are not known beforehand")
        if special := self._of_a_place(name, node.args):
            return special
        args: list[str] = []
        for place, arg in enumerate(node.args):
            used = len(self._used)
            with self._taking(one=self._takes_one and name in _ON_SINGLE_VALUES):
                args += self._in_pieces(arg) if name in _TOTALS else [self.text(arg)]
            if len(self._used) > used and place in _NEED_CELLS.get(name, ()):
                raise self._refusal(f"uses {name}, which takes cells and not computed values")
        if len(args) > _MOST_ARGUMENTS:
            raise self._refusal(f"would give {name} over {_MOST_ARGUMENTS} arguments")
        return f"{self._callee(node, name)}({','.join(args)})"

    def _callee(self, node: Call, name: str) -> str:
        callee = node.callee
        if not isinstance(callee, Name) or _LOCAL.match(callee.name):
            return self.text(callee)
        if name in KNOWN and not callee.sheet:
            return callee.name
        key = self._key(callee)
        is_lambda = key is not None and "LAMBDA(" in self.book.names[key].upper()
        if name not in our_functions():
            if is_lambda:
                return self.text(callee)
            raise self._refusal(f"calls {callee.name}, a macro or an add-in that has no LAMBDA")
        if not is_lambda or is_outside(callee.sheet):
            self.functions.setdefault(name, self._source.cell)
        return our_functions()[name].name

    def _of_a_place(self, name: str, args: Sequence[Node]) -> str | None:
        """The text of a call that asks where cells lie, which a named value would not know."""
        if name in ("ROW", "COLUMN") and not args:
            return str(self._source.cell.row if name == "ROW" else self._source.cell.column)
        if name not in ("ROW", "COLUMN", "ROWS", "COLUMNS", "SINGLE", "ANCHORARRAY") or not args:
            return None
        with self._taking(one=name == "SINGLE"):
            if not (whole := self._reference_of(args[0])):
                return None
            if name == "SINGLE":
                return self.reference(whole)
            area = self._areas(self._placed(whole))[0]
        if not self._inside(area):
            return None
        if name == "ANCHORARRAY":
            return self._named(area.first)
        if name in ("ROWS", "COLUMNS"):
            return str(area.shape[name == "COLUMNS"])
        if name == "ROW":
            lines, separator = range(area.top, area.bottom + 1), ";"
        else:
            lines, separator = range(area.left, area.right + 1), ","
        return "{" + separator.join(map(str, lines)) + "}" if lines[1:] else str(lines[0])

    def _in_pieces(self, node: Node) -> list[str]:
        """A total's argument as the ranges that stay and the values that follow.

        A blank or a text in a range is skipped, and the pieces keep that so.
        """
        whole = self._reference_of(node)
        areas = self._areas(self._placed(whole)) if whole else []
        if not any(map(self._inside, areas)):
            return [self.text(node)]
        pieces = [piece for area in areas for row in self._rows(area) for piece in row]
        values = [self._value(piece) for piece in pieces if isinstance(piece, Cell)]
        formulas = (self.book.formula(piece) for piece in pieces if isinstance(piece, Cell))
        if any(formula and re.search('["<>=]', formula.text) for formula in formulas):
            values = [stacked("VSTACK", [*values, '""'] if len(values) == 1 else values)]
        return [*(self._written(fixed(x)) for x in pieces if isinstance(x, Area)), *values]

    def _array(self, area: Area) -> str:
        """The values of `area`, some of which follow the unknowns."""
        formula = self.book.formula(area.first)
        if formula and formula.area == area and area.first not in self.unknowns:
            return self._named(area.first)
        if area.size > _MOST_STACKED:
            raise self._refusal(f"reads the large range {area}: narrow it to the rows in use")
        rows = [
            [self._value(x) if isinstance(x, Cell) else self._written(fixed(x)) for x in row]
            for row in self._rows(area)
        ]
        return stacked("VSTACK", [stacked("HSTACK", row) for row in rows])

    def _rows(self, area: Area) -> Iterator[list[Cell | Area]]:
        """`area` from the top, cut into the cells that follow and the blocks between them."""
        top = area.top
        for row, cells in itertools.groupby(sorted(self._inside(area)), lambda cell: cell.row):
            if row > top:
                yield [area._replace(top=top, bottom=row - 1)]
            pieces, left = list[Cell | Area](), area.left
            for cell in cells:
                pieces += [Area(area.sheet, row, left, row, cell.column - 1)] * (cell.column > left)
                pieces.append(cell)
                left = cell.column + 1
            yield pieces + [Area(area.sheet, row, left, row, area.right)] * (left <= area.right)
            top = row + 1
        if top <= area.bottom:
            yield [area._replace(top=top)]

    def _value(self, cell: Cell) -> str:
        formula = None if cell in self.unknowns else self.book.formula(cell)
        if formula is None or formula.area is None or formula.area.size == 1:
            return self._named(cell)
        down, across = cell.row - formula.origin.row + 1, cell.column - formula.origin.column + 1
        return f"INDEX({self._named(formula.origin)},{down},{across})"

    def _named(self, cell: Cell) -> str:
        if cell not in self._names:
            self._names[cell] = self._namer.of(cell)
        self._used.append(cell)
        self._reached |= cell in self.unknowns
        return self._names[cell]

    def _inside(self, area: Area) -> list[Cell]:
        cells = area.cells() if area.size < len(self.follows) else filter(area.holds, self.follows)
        return [cell for cell in cells if cell in self.follows]

    def _reference_of(self, node: Node) -> Reference | None:
        """The cells that a reference, a part of a table or a name of cells stands for."""
        if isinstance(node, Name) and node.name.lower() in self.book.tables:
            node = TablePart(None, node.name, "")
        if isinstance(node, TablePart) and not is_outside(node.sheet):
            place = table_place(self.book, node, self._source.cell)[0]
            return fixed(place.at(*self._source.cell[1:])) if place else None
        if isinstance(node, Name) and (key := self._key(node)):
            tree = syntax.parse(self.book.names[key])
            with self._within(key), self._taking(one=False):
                meant = self._placed(tree) if isinstance(tree, Reference) else None
            return fixed(self._areas(meant)[0]) if meant and not is_outside(meant.sheet) else None
        return node if isinstance(node, Reference) else None

    def _placed(self, node: Reference) -> Reference:
        """The reference as it reads in the cell at hand, with its sheet."""
        origin, cell = self._source.origin, self._source.cell
        sheet = node.sheet or cell.sheet
        area = place_of(node, sheet, origin, wraps=True).at(cell.row, cell.column)
        if self._takes_one and area.size > 1:
            if area.shape[1] == 1 and area.top <= cell.row <= area.bottom:
                area = area._replace(top=cell.row, bottom=cell.row)
            elif area.shape[0] == 1 and area.left <= cell.column <= area.right:
                area = area._replace(left=cell.column, right=cell.column)
            return fixed(area)
        rows = Edge(area.top, node.rows[0].fixed), Edge(area.bottom, node.rows[1].fixed)
        columns = Edge(area.left, node.columns[0].fixed), Edge(area.right, node.columns[1].fixed)
        return Reference(sheet, rows, columns)

    def _areas(self, node: Reference) -> list[Area]:
        (top, bottom), (left, right) = node.rows, node.columns
        sheets = sheets_of(self.book, node.sheet or self._source.cell.sheet)
        return [Area(x, top.number, left.number, bottom.number, right.number) for x in sheets]

    def _written(self, node: Reference) -> str:
        is_at_home = self.home and self.book.spelled(node.sheet or "") == self.home
        return super().reference(replace(node, sheet=None) if is_at_home else node)

    def _key(self, node: Name) -> tuple[str | None, str] | None:
        """The defined name that `node` means: a sheet's own goes before the workbook's."""
        if is_outside(node.sheet):
            return None
        sheet = self.book.spelled(node.sheet) if node.sheet else self._source.scope
        keys = (sheet, node.name.lower()), (None, node.name.lower())
        return next((key for key in keys if self.book.names.get(key)), None)

    @contextlib.contextmanager
    def _within(self, key: tuple[str | None, str]) -> Iterator[None]:
        """Inside a defined name, whose relative references are stored as seen from A1."""
        outer = self._source
        origin = Cell(outer.cell.sheet, 1, 1)
        self._source = _Source(origin, outer.cell, key[0], (*outer.open_names, key[1]))
        try:
            yield
        finally:
            self._source = outer

    @contextlib.contextmanager
    def _taking(self, *, one: bool) -> Iterator[None]:
        before, self._takes_one = self._takes_one, one
        try:
            yield
        finally:
            self._takes_one = before

    def _refusal(self, reason: str) -> NotCarriedError:
        return NotCarriedError(self._source.cell, reason)


def stacked(function: str, pieces: Sequence[str]) -> str:
    """`pieces` joined into one array by VSTACK or HSTACK."""
    if len(pieces) > _MOST_ARGUMENTS:
        starts = range(0, len(pieces), _MOST_ARGUMENTS)
        pieces = [stacked(function, pieces[i : i + _MOST_ARGUMENTS]) for i in starts]
    return f"_xlfn.{function}({','.join(pieces)})" if pieces[1:] else pieces[0]
