"""A formula's tree written out as text again, as a file spells it."""

from collections.abc import Iterator

from xlthermo.engine import syntax
from xlthermo.engine.syntax import (
    Array,
    Call,
    Chain,
    Constant,
    Edge,
    Name,
    Node,
    Operation,
    Reference,
    TablePart,
)
from xlthermo.functions import CellError
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area, column_letters
from xlthermo.xlsx.anchoring import sheet_prefix


class Speller:
    """Writes a tree as it was. A subclass changes what it needs to, node by node."""

    def text(self, node: Node) -> str:
        match node:
            case Constant(value):
                return constant(value)
            case Array(rows):
                return "{" + ";".join(",".join(map(constant, row)) for row in rows) + "}"
            case Reference():
                return self.reference(node)
            case Name():
                return self.name(node)
            case TablePart():
                return self.table_part(node)
            case Chain(_, operands, operators):
                texts = map(self.text, operands)
                return "".join(a + b for a, b in zip(texts, (*operators, ""), strict=True))
            case Operation():
                return self.operation(node)
            case Call():
                return self.call(node)

    def reference(self, node: Reference) -> str:
        (top, bottom), (left, right) = node.rows, node.columns
        first, last = _row(top), _row(bottom)
        if (top.number, bottom.number) == (1, LAST_ROW):
            first = last = ""
        if not first or (left.number, right.number) != (1, LAST_COLUMN):
            first, last = _column(left) + first, _column(right) + last
        is_cell = (top, left) == (bottom, right)
        return _prefix(node.sheet) + (first if is_cell else f"{first}:{last}")

    def name(self, node: Name) -> str:
        return _prefix(node.sheet) + node.name

    def table_part(self, node: TablePart) -> str:
        return f"{_prefix(node.sheet)}{node.table}[{node.selector}]"

    def operation(self, node: Operation) -> str:
        args = [self.text(arg) for arg in node.args]
        match node.name:
            case "(":
                return f"({args[0]})"
            case "-" | "+":
                return node.name + args[0]
            case "%":
                return args[0] + "%"
            case "," | ":" | " ":
                return node.name.join(args)
        return f"_xlfn.{node.name}({args[0]})"  # @ and #, as files spell them

    def call(self, node: Call) -> str:
        return f"{self.text(node.callee)}({','.join(map(self.text, node.args))})"


def constant(value: Value) -> str:
    """
    >>> constant(1e-7), constant(3.0), constant('5"'), constant(True)
    ('1E-07', '3', '"5\"\"\"', 'TRUE')
    """
    if value is None:
        return ""
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, CellError):
        return value.code
    return str(value).upper().removesuffix(".0")


def fixed(area: Area) -> Reference:
    """The reference to `area` that stays when a formula is copied."""
    top, left, bottom, right = (Edge(number, True) for number in area[1:])
    return Reference(area.sheet, (top, bottom), (left, right))


def address(area: Area) -> str:
    """Such as "Pipes!$B$2"."""
    return Speller().reference(fixed(area))


def function_name(node: Node) -> str:
    """The name, in capitals and with no prefix, of the function that `node` calls; or nothing."""
    if isinstance(node, Call) and isinstance(node.callee, Name):
        name = node.callee.name.upper()
        while name.startswith(("_XLFN.", "_XLWS.", "_XLL.", "_XLUDF.")):
            name = name.partition(".")[2]
        return name
    return ""


def calls_in(formula: str) -> Iterator[Call]:
    """The calls of a formula, the outer ones first."""
    pending: list[Node] = [syntax.parse(formula)]
    for node in pending:  # it grows meanwhile
        if isinstance(node, Call):
            yield node
        if isinstance(node, Call | Operation):
            pending += node.args
        elif isinstance(node, Chain):
            pending += node.operands


def _prefix(sheet: str | None) -> str:
    is_link = bool(sheet and sheet[0] == "[" and sheet[-1] == "]")  # as in [1]!name
    return "" if sheet is None else f"{sheet}!" if is_link else sheet_prefix(sheet)


def _row(edge: Edge) -> str:
    return "$" * edge.fixed + str(edge.number)


def _column(edge: Edge) -> str:
    return "$" * edge.fixed + column_letters(edge.number)
