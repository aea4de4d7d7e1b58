"""SUBTOTAL and AGGREGATE, which pass over hidden rows, errors or each other."""

import re
from typing import Any

from xlthermo.engine.cells import SMALL_RANGE, Cells
from xlthermo.engine.compiler import Compiler, Form, constant, wrong_arguments
from xlthermo.engine.excel_functions import EXCEL_FUNCTIONS
from xlthermo.engine.syntax import Operation, UnsupportedError
from xlthermo.engine.values import WRONG_TYPE, Block, Code, Failure, number
from xlthermo.functions import CellError
from xlthermo.xlsx.addresses import Area

_BY_NUMBER = """AVERAGE COUNT COUNTA MAX MIN PRODUCT STDEV STDEVP SUM VAR VARP MEDIAN MODE
    LARGE SMALL PERCENTILE QUARTILE PERCENTILE.EXC QUARTILE.EXC""".split()  # noqa: SIM905
_IS_TOTAL = re.compile(r"\b(?:SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)


def _counted(
    cells: Cells, source: Any, *, hidden: bool | None, errors: bool, totals: bool
) -> Block:
    """The values of `source`, with or without `hidden` rows, `errors` and other `totals`.

    If `hidden` is None, it depends on whether a filter hid the row, which is not known.
    """

    def kept(value: Any) -> Any:
        return value if errors or type(value) is not CellError else None

    def get(key: int) -> Any:
        cell = cells.cell(key)
        formula = cells.book.formula(cell)
        if formula and not totals and _IS_TOTAL.search(formula.text):
            return None
        if hidden or cell.row not in cells.book.sheet(cell.sheet).hidden_rows:
            return kept(cells[key])
        if hidden is None and cells[key] is not None:
            raise UnsupportedError("uses SUBTOTAL over rows that may be hidden or filtered")
        return None

    if type(source) is not Area and type(source) is not list:
        return Block(list(map(kept, Block.of(source).flat)), 1)
    areas: list[Area] = [source] if isinstance(source, Area) else source
    is_long = len(areas) == 1 and areas[0].shape[0] > SMALL_RANGE
    if is_long and (block := cells.grown(areas[0], get, (hidden, errors, totals))):
        return block
    values = []
    for area in areas:
        keys = cells.occupied(area.sheet)
        values += [get(key) for run in cells.runs(keys, area) for key in keys[run]]
    return Block(values or [None], 1)


def _total(compiler: Compiler, node: Operation, arrays: bool, _: bool) -> Code:
    count = 1 if node.name == "SUBTOTAL" else 2
    if len(node.args) <= count:
        raise wrong_arguments(node)
    settings = [compiler.value(arg, False) for arg in node.args[:count]]
    sources = [compiler.whole(arg, True) for arg in node.args[count:]]

    def run(frame: list[Any]) -> Any:
        given = [setting(frame) for setting in settings]
        if Block in map(type, given):
            raise wrong_arguments(node)
        try:
            code, *option = [int(number(value)) for value in given]
        except Failure as failure:
            return failure.args[0]
        hidden: bool | None
        if option:
            # The option's bits leave out hidden rows and errors, and let other totals in.
            hidden, errors, totals = not option[0] & 1, not option[0] & 2, bool(option[0] & 4)
            is_known = 1 <= code <= len(_BY_NUMBER) and 0 <= option[0] <= 7
        else:
            hidden, errors, totals = None, True, False
            if code > 100:  # the same function, without the hidden rows
                hidden, code = False, code - 100
            is_known = 1 <= code <= 11
        ranked = code > _BY_NUMBER.index("MODE") + 1
        if not is_known or (ranked and len(sources) != 2):
            return WRONG_TYPE
        results = [source(frame) for source in sources]
        rank = [compiler.values_of(results.pop(), frame, arrays)] if ranked else []
        blocks = [
            _counted(compiler.cells, result, hidden=hidden, errors=errors, totals=totals)
            for result in results
        ]
        args = [*blocks, *rank]
        return EXCEL_FUNCTIONS[_BY_NUMBER[code - 1]].compiled(list(map(constant, args)))(frame)

    return run


FORMS: dict[str, Form] = dict.fromkeys(("SUBTOTAL", "AGGREGATE"), _total)
