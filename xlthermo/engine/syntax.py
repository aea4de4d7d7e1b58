"""A formula's text, as a file stores it, parsed into a tree."""

import functools
import math
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from xlthermo.functions import CellError
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import LAST_COLUMN, LAST_ROW, column_number

#: The binary operators, from the loosest to the tightest. All of them group from the left.
OPERATORS = (("=", "<>", "<", "<=", ">", ">="), ("&",), ("+", "-"), ("*", "/"), ("^",))
COMPARISON, JOIN, SUM, PRODUCT, POWER, ATOM = range(6)
_RANKS = {operator: rank for rank, operators in enumerate(OPERATORS) for operator in operators}
_AFTER_OPERAND = {*_RANKS, ",", ")", ""}  # what may follow an operand that stands alone

MALFORMED = "has a formula that cannot be parsed"

DEEPEST = 128  # Excel nests 64 functions

_LONGEST = 8 * 8192  # a file spells out prefixes and paths that Excel does not count
_CORNER = r"\$?[A-Za-z]{1,3}\$?\d{1,7}"
_LINES = r"\$?[A-Za-z]{1,3}:\$?[A-Za-z]{1,3}|\$?\d+:\$?\d+"
_TOKEN = re.compile(
    rf"""(?P<space>\s*)(?:
      (?P<sign><>|<=|>=|[-+*/^&=<>%(){{}},;:@]|\#(?![A-Za-z]))
    | (?P<cell>(?P<column>[A-Z]{{1,2}}+)(?P<row>[1-9][0-9]{{0,5}}+))(?![\w.(\[!:])  # the usual one
    | (?P<text>"(?:[^"]|"")*")
    | (?:(?P<sheet>'(?:[^']|'')+'|\#REF|(?:\[[^\[\]]+\])?(?:(?!{_CORNER}:)[\w.]+:)?[\w.]*)!)?
      (?: (?P<error>\#(?:N/A|[A-Za-z/0_]+[!?]))
        | (?P<reference>{_CORNER}(?::{_CORNER})?|{_LINES})(?![\w.(\[!])
        | (?P<number>(?:\d+\.?\d*|\.\d+)(?:[Ee][+-]?\d+)?)
        | (?P<table>[\w.\\]*\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\])
        | (?P<name>[\w\\][\w.\\?]*)
      )
    )""",
    re.VERBOSE,
)
_DOUBLED = {ord(sign): 2 * sign for sign in "%{}"}
_EDGE = re.compile(r"(\$?)([A-Za-z]+|\d+)")


class UnsupportedError(Exception):
    """A formula that cannot be evaluated. The message completes "Sheet1!A1 ..."."""


def reason(error: UnsupportedError | RecursionError) -> str:
    """Why a formula cannot be evaluated."""
    if isinstance(error, RecursionError):
        return f"has formulas or names nested over {DEEPEST} deep, which is the limit"
    return str(error)


class Edge(NamedTuple):
    """A row or a column of a reference. A `fixed` one stays when the formula is copied."""

    number: int
    fixed: bool


@functools.lru_cache(maxsize=2**15)
def moving_edge(number: int) -> Edge:
    """Shared between formulas, to save time and memory."""
    return Edge(number, False)


@dataclass(slots=True, unsafe_hash=True)
class Constant:
    """None is an argument that was left out."""

    value: Value


@dataclass(slots=True, unsafe_hash=True)
class Array:
    rows: tuple[tuple[Value, ...], ...]


@dataclass(slots=True, unsafe_hash=True)
class Reference:
    sheet: str | None
    rows: tuple[Edge, Edge]
    columns: tuple[Edge, Edge]


@dataclass(slots=True, unsafe_hash=True)
class Name:
    sheet: str | None
    name: str


@dataclass(slots=True, unsafe_hash=True)
class TablePart:
    """A structured reference. `selector` is what stands between its outer brackets."""

    sheet: str | None
    table: str
    selector: str


@dataclass(slots=True, unsafe_hash=True)
class Chain:
    """Operands with operators of one `rank` between them."""

    rank: int
    operands: tuple[Any, ...]
    operators: tuple[str, ...]


@dataclass(slots=True, unsafe_hash=True)
class Operation:
    """An operator other than a chain's, or a function of Excel or the add-in, in capitals."""

    name: str
    args: tuple[Any, ...]


@dataclass(slots=True, unsafe_hash=True)
class Call:
    """A call whose `callee` is not yet known to be a function, a LAMBDA or neither."""

    callee: Any
    args: tuple[Any, ...]


Node = Constant | Array | Reference | Name | TablePart | Chain | Operation | Call


@functools.lru_cache(maxsize=1024)
def parse(formula: str) -> Node:
    """The tree of `formula`, which may start with "="."""
    if len(formula) > _LONGEST:
        raise UnsupportedError(f"has a formula of over {_LONGEST} characters, which is the limit")
    parser = _Parser(formula.strip().removeprefix("="))
    node = parser.union()
    parser.expect("")
    return node


class Template(NamedTuple):
    """A formula's `text` for `%` with its `columns`, and then for `format` with its `rows`."""

    text: str
    rows: list[int]
    columns: list[int]


def template(formula: str) -> Template:
    """`formula` without the rows and columns that move when it is copied.

    >>> template("LOG10(B3)+$C4*B3")
    Template(text='LOG10(%s{0})+$C{1}*%s{0}', rows=[3, 4], columns=[2, 2])
    """
    text, done = "", 0
    rows: dict[int, int] = {}
    columns = []
    for match in _matches(formula):
        kind = match.lastgroup
        if kind == "cell" or (kind == "reference" and _reference(None, match[kind])):
            for edge in _EDGE.finditer(formula, *match.span(kind)):
                if edge[1]:
                    continue
                text, done = text + formula[done : edge.start()].translate(_DOUBLED), edge.end()
                if edge[2].isalpha():
                    text += "%s"
                    columns.append(column_number(edge[2]))
                else:
                    text += f"{{{rows.setdefault(int(edge[2]), len(rows))}}}"
    return Template(text + formula[done:].translate(_DOUBLED), list(rows), columns)


@dataclass(slots=True)
class _Token:
    sign: str | None  # "" at the end, None for an operand
    node: Node | None
    spaced: bool


_KNOWN_TOKENS: dict[tuple[str, int | None], _Token] = {}


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens = [_Token("", None, False), *reversed(_tokens(text))]
        self.depth = 0

    def take(self, sign: str) -> bool:
        return self.tokens[-1].sign == sign and bool(self.tokens.pop())

    def expect(self, sign: str) -> None:
        if not self.take(sign):
            raise UnsupportedError(MALFORMED)

    def union(self) -> Node:
        items = [self.expression()]
        while self.take(","):
            items.append(self.expression())
        return Operation(",", tuple(items)) if items[1:] else items[0]

    def expression(self, loosest: int = 0) -> Node:
        node = self.signed()
        while (rank := _RANKS.get(self.tokens[-1].sign or "", -1)) >= loosest:
            operands, operators = [node], []
            while (sign := self.tokens[-1].sign or "") in OPERATORS[rank]:
                self.tokens.pop()
                operators.append(sign)
                operands.append(self.expression(rank + 1))
            node = Chain(rank, tuple(operands), tuple(operators))
        return node

    def signed(self) -> Node:
        operand = self.tokens[-1].node
        if operand is not None and self.tokens[-2].sign in _AFTER_OPERAND:
            self.tokens.pop()
            return _logical(operand) if type(operand) is Name else operand
        self.depth += 1
        if self.depth > DEEPEST:
            raise RecursionError
        node = self.compound()
        self.depth -= 1
        return node

    def compound(self) -> Node:
        sign = self.tokens[-1].sign
        if sign in ("-", "+", "@"):
            self.tokens.pop()
        if sign == "-":
            node = self.signed()
            if isinstance(node, Constant) and isinstance(node.value, float):
                return Constant(-node.value)
            return Operation("-", (node,))
        if sign == "+":
            node = self.signed()
            return node if isinstance(node, Constant) else Operation("+", (node,))
        if sign == "@":
            return Operation("SINGLE", (self.span(),))
        node = self.span()
        while self.tokens[-1].spaced and self.tokens[-1].sign in (None, "("):
            node = Operation(" ", (node, self.span()))
        while self.take("%"):
            node = Operation("%", (node,))
        return node

    def span(self) -> Node:
        node = self.primary()
        while self.take(":"):
            node = Operation(":", (node, self.primary()))
        return node

    def primary(self) -> Node:
        node = self.tokens[-1].node
        if node is not None:
            self.tokens.pop()
        elif self.take("("):
            node = Operation("(", (self.union(),))
            self.expect(")")
        elif self.take("{"):
            node = self.array()
        else:
            raise UnsupportedError(MALFORMED)
        while not self.tokens[-1].spaced and self.take("("):
            node = Call(node, self.arguments())
        return Operation("ANCHORARRAY", (node,)) if self.take("#") else _logical(node)

    def arguments(self) -> tuple[Node, ...]:
        args: list[Node] = []
        while not self.take(")"):
            if args:
                self.expect(",")
            omitted = self.tokens[-1].sign in (",", ")")
            args.append(Constant(None) if omitted else self.expression())
        return tuple(args)

    def array(self) -> Array:
        rows: list[list[Value]] = [[]]
        while isinstance(item := self.signed(), Constant):
            rows[-1].append(item.value)
            if self.take(";"):
                rows.append([])
            elif not self.take(","):
                break
        if not (self.take("}") and rows[0] and all(len(row) == len(rows[0]) for row in rows)):
            raise UnsupportedError(MALFORMED)
        return Array(tuple(map(tuple, rows)))


def _logical(node: Node) -> Node:
    if isinstance(node, Name) and node.name.upper() in ("TRUE", "FALSE"):
        return Constant(node.name.upper() == "TRUE")
    return node


def _matches(text: str) -> list[re.Match[str]]:
    matches, at, end = [], 0, len(text.rstrip())
    while at < end:
        if not (match := _TOKEN.match(text, at)):
            raise UnsupportedError(MALFORMED)
        matches.append(match)
        at = match.end()
    return matches


def _tokens(text: str) -> list[_Token]:
    tokens = []
    for match in _matches(text):
        if match.lastgroup == "cell":
            row, column = (
                moving_edge(int(match["row"])),
                moving_edge(column_number(match["column"])),
            )
            cell = Reference(None, (row, row), (column, column))
            tokens.append(_Token(None, cell, bool(match["space"])))
            continue
        # Only the character that follows tells the function LOG10 from the cell.
        spelled = match[0], match.lastindex
        if (token := _KNOWN_TOKENS.get(spelled)) is None:
            space, sign = match.group("space", "sign")
            token = _Token(sign, None if sign else _operand(match), bool(space))
            if len(_KNOWN_TOKENS) > 4096:
                _KNOWN_TOKENS.clear()
            _KNOWN_TOKENS[spelled] = token
        tokens.append(token)
    return tokens


def _operand(match: re.Match[str]) -> Node:
    kind, sheet = match.lastgroup or "", match["sheet"]
    text = match[kind]
    if sheet and sheet[0] == "'":
        sheet = sheet[1:-1].replace("''", "'")
    if sheet == "#REF":
        return Constant(CellError("#REF!"))
    if kind == "reference":
        return _reference(sheet, text) or Name(sheet, text)
    if kind == "number":
        return Constant(float(text) if float(text) < math.inf else CellError("#NUM!"))
    if kind == "text":
        return Constant(text[1:-1].replace('""', '"'))
    if kind == "error":
        return Constant(CellError(text.upper()))
    if kind == "table":
        table, _, selector = text[:-1].partition("[")
        return TablePart(sheet, table, selector)
    return Name(sheet, text)


def _reference(sheet: str | None, text: str) -> Reference | None:
    rows, columns = [], []
    for dollar, part in _EDGE.findall(text):
        if part.isdigit():
            rows.append(Edge(int(part), bool(dollar)))
        else:
            columns.append(Edge(column_number(part), bool(dollar)))
    rows = rows or [Edge(1, True), Edge(LAST_ROW, True)]
    columns = columns or [Edge(1, True), Edge(LAST_COLUMN, True)]
    if min(rows).number < 1 or max(rows).number > LAST_ROW or max(columns).number > LAST_COLUMN:
        return None
    return Reference(sheet, (rows[0], rows[-1]), (columns[0], columns[-1]))
