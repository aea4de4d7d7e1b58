"""A formula's tree with its references, names, tables and calls bound to what they stand for."""

import functools
import re
from collections.abc import Mapping
from typing import NamedTuple

from xlthermo.engine import coolprop, references, syntax
from xlthermo.engine.addin_calls import is_our_call, our_functions
from xlthermo.engine.excel_functions import INEXACT, KNOWN
from xlthermo.engine.references import is_outside, link_of
from xlthermo.engine.syntax import (
    Array,
    Call,
    Chain,
    Constant,
    Name,
    Node,
    Operation,
    Reference,
    TablePart,
    UnsupportedError,
)
from xlthermo.engine.tables import table_place
from xlthermo.engine.tree import Lambda, Let, Local, Outside, Place, Resolved, Tree
from xlthermo.engine.values import ERROR_CODES, NO_CELLS, NO_NAME
from xlthermo.functions import CellError
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell

_PREFIXES = re.compile(r"^(?:_xl(?:fn|ws|pm|op|l|udf|eta)\.)+", re.IGNORECASE)
#: These use only where their first argument lies.
_PLACE_ONLY = frozenset(
    {"ROW", "COLUMN", "ROWS", "COLUMNS", "OFFSET", "ISFORMULA", "ISREF", "FORMULATEXT"}
)
_NO_FUNCTIONS = (Place, Constant, Array, Chain)

_Key = tuple[str | None, str]


class _Scope(NamedTuple):
    """A text that was written for `origin` and sees the names of `sheet`, and its result."""

    found: Resolved
    origin: Cell
    sheet: str | None
    in_name: bool = False
    local: Mapping[str, int] = {}
    slots: int = 0

    def declaring(self, node: Node) -> "_Scope":
        """With a LET's variable or a LAMBDA's parameter. An optional one is in brackets."""
        if isinstance(node, TablePart):
            node = Name(None, node.selector)
        if not isinstance(node, Name):
            raise UnsupportedError("has a LET or a LAMBDA with a wrong name in it")
        return self._replace(local={**self.local, _local(node): self.slots}, slots=self.slots + 1)


class Resolver:
    """With `shortcut`, a LAMBDA of ours that nobody has edited stands for the Python function."""

    def __init__(self, book: SavedWorkbook, *, shortcut: bool = True) -> None:
        self.book, self._shortcut = book, shortcut
        self._names: dict[tuple[_Key, str], Resolved] = {}
        self._unedited: dict[str, bool] = {}
        self._open: list[Resolved | None] = []  # the names being resolved; None enters a LAMBDA

    def formula(self, text: str, origin: Cell) -> Resolved:
        """What `text`, written in the cell `origin`, means there and wherever it is copied."""
        found = self._resolve(text, _Scope(Resolved(), origin, origin.sheet))
        found.include_names()
        return found

    def _resolve(self, text: str, scope: _Scope) -> Resolved:
        found, depth = scope.found, len(self._open)
        try:
            self._open.append(found)
            if depth > syntax.DEEPEST:
                raise RecursionError
            found.node = self._node(syntax.parse(text), scope)
        except (UnsupportedError, RecursionError) as error:
            found.fault = syntax.reason(error)
            found.node, found.open_ended = Constant(NO_CELLS), True
        finally:
            del self._open[depth:]
        return found

    def _nodes(self, nodes: tuple[Node, ...], scope: _Scope) -> tuple[Tree, ...]:
        return tuple([self._node(node, scope) for node in nodes])

    def _node(self, node: Node, scope: _Scope, *, is_read: bool = True) -> Tree:
        """A fault is noted and passed over, so that the cells which a formula reads are known."""
        if type(node) is Constant and type(node.value) is float:
            return node
        try:
            if type(node) is Reference:
                tree = self._reference(node, scope)
            else:
                tree = self._meaning(node, scope)
        except UnsupportedError as error:
            scope.found.fault = scope.found.fault or str(error)
            return Constant(NO_CELLS)
        if is_read and type(tree) is Place:
            scope.found.reads[tree.at] = None
        return tree

    def _meaning(self, node: Node, scope: _Scope) -> Tree:
        if isinstance(node, Reference):
            return self._reference(node, scope)
        if isinstance(node, Chain):
            return Chain(node.rank, self._nodes(node.operands, scope), node.operators)
        if isinstance(node, Call):
            return self._call(node, scope)
        if isinstance(node, Name):
            return self._name(node, scope)
        if isinstance(node, Operation):
            return self._operation(node.name, node.args, scope)
        if isinstance(node, TablePart):
            if is_outside(node.sheet):
                raise references.not_cached(link_of(self.book, node.sheet))
            place, rows = table_place(self.book, node, scope.origin)
            if place and rows:
                scope.found.reads[place.at] = None
                return Operation("THIS ROW", (place, rows))
            return place or Constant(NO_CELLS)
        error = node.value if isinstance(node, Constant) else None
        if isinstance(error, CellError) and error.code not in ERROR_CODES:
            raise UnsupportedError(f"uses the error {error.code}, which is not supported")
        return node

    def _reference(self, node: Reference, scope: _Scope) -> Tree:
        if not node.sheet:
            return references.place_of(node, scope.origin.sheet, scope.origin, wraps=scope.in_name)
        places = [
            references.place_of(node, sheet, scope.origin, wraps=scope.in_name)
            for sheet in references.sheets_of(self.book, node.sheet)
        ]
        if link := link_of(self.book, node.sheet):
            scope.found.links |= {link.file}
        if len(places) == 1:
            return places[0]
        scope.found.reads.update((place.at, None) for place in places)
        return Operation(",", tuple(places))

    def _operation(self, name: str, nodes: tuple[Node, ...], scope: _Scope) -> Tree:
        found = scope.found
        if name == "(":
            inner = self._meaning(nodes[0], scope)
            return Operation("(", (inner,)) if isinstance(inner, Chain) else inner
        if name == "+":  # it only turns a reference into its values, as brackets round a sum do
            return Operation("(", self._nodes(nodes, scope))
        if nodes and name in _PLACE_ONLY:
            args = self._node(nodes[0], scope, is_read=False), *self._nodes(nodes[1:], scope)
        else:
            args = self._nodes(nodes, scope)
        match name, args:
            case ":", (Place() as first, Place() as last) if first.is_fixed and last.is_fixed:
                if first.sheet == last.sheet:
                    return Place.of(first.at(1, 1).joined(last.at(1, 1)))
        if more := references.also_read(self.book, name, args):
            found.reads[more] = None
        found.open_ended |= name in ("OFFSET", "INDIRECT", ":")
        found.random |= name in ("RAND", "RANDBETWEEN", "RANDARRAY")
        found.reads_clock |= name in ("NOW", "TODAY")
        found.inexact |= name in INEXACT
        return Operation(name, args)

    def _key(self, node: Name, scope: _Scope) -> _Key | None:
        """The defined name that `node` means: a sheet's own goes before the workbook's."""
        sheet = self.book.spelled(node.sheet) if node.sheet else scope.sheet
        keys = (sheet, node.name.lower()), (None, node.name.lower())
        return next((key for key in keys if self.book.names.get(key, "").strip()), None)

    def _defined(self, key: _Key, sheet: str) -> Resolved:
        """A name as formulas on `sheet` see it. Its relative references are stored as from A1."""
        if (key, sheet) not in self._names:
            found = self._names[key, sheet] = Resolved()
            self._resolve(self.book.names[key], _Scope(found, Cell(sheet, 1, 1), key[0], True))
        return self._names[key, sheet]

    def _name(self, node: Name, scope: _Scope) -> Tree:
        if _local(node) in scope.local:
            return Local(scope.local[_local(node)])
        if is_outside(node.sheet):
            return self._linked_name(node, scope)
        if key := self._key(node, scope):
            name = self._defined(key, scope.origin.sheet)
            if name in self._open and None not in self._open[self._open.index(name) :]:
                raise UnsupportedError(f"uses the name {node.name}, which refers to itself")
            if not isinstance(name.node, Place) or name.links:
                scope.found.names.append(name)
            return name.node if isinstance(name.node, Place | Constant) else name
        if node.name.lower() in self.book.tables:
            return self._meaning(TablePart(None, node.name, ""), scope)
        if node.name.lower().startswith("_xleta."):  # a function's bare name, as in BYROW(x,SUM)
            return Operation("ETA", (Constant(_local(node).upper()),))
        if node.sheet and node.sheet != "[0]":
            references.sheets_of(self.book, node.sheet)
        if node.name.upper() in self.book.macro_names | (self.book.vba_functions or set()):
            raise UnsupportedError(_is_macro(node.name.upper()))
        scope.found.unknown = scope.found.unknown or node.name
        return Constant(NO_NAME)

    def _linked_name(self, node: Name, scope: _Scope) -> Tree:
        link, (prefix, _, sheet) = link_of(self.book, node.sheet), str(node.sheet).partition("]")
        keys = (node.sheet if sheet else None, node.name.lower()), (None, node.name.lower())
        text = next((link.names[key] for key in keys if link and link.names.get(key)), "")
        meant = syntax.parse(text) if text else None
        if not isinstance(meant, Reference) or not meant.sheet:
            raise references.not_cached(link)
        return self._reference(
            Reference(f"{prefix}]{meant.sheet}", meant.rows, meant.columns), scope
        )

    def _call(self, node: Call, scope: _Scope) -> Tree:
        """Excel's own function goes before a LAMBDA of the same name, and that before ours."""
        callee = node.callee
        if isinstance(callee, Name):
            name = callee.name if callee.name in KNOWN else _PREFIXES.sub("", callee.name).upper()
            is_excels = name in KNOWN and not callee.sheet
            if is_excels and not callee.name.lower().startswith("_xlpm."):
                return self._excels(name, node.args, scope)
            if _local(callee) not in scope.local:
                return self._named_call(callee, name, self._nodes(node.args, scope), scope)
        return Call(self._node(callee, scope), self._nodes(node.args, scope))

    def _excels(self, name: str, args: tuple[Node, ...], scope: _Scope) -> Tree:
        if name == "LAMBDA" and args:
            needed = sum(not _is_optional(parameter) for parameter in args[:-1])
            inner = functools.reduce(_Scope.declaring, args[:-1], scope)
            self._open.append(None)
            body = self._node(args[-1], inner)
            self._open.pop()
            return Lambda(needed, len(args) - 1, body)
        if name == "LET" and len(args) % 2:
            values = []
            for variable, value in zip(args[:-1:2], args[1::2], strict=True):
                values.append(self._node(value, scope))
                scope = scope.declaring(variable)
            return Let(tuple(values), self._node(args[-1], scope))
        return self._operation(name, args, scope)

    def _named_call(self, callee: Name, name: str, args: tuple[Tree, ...], scope: _Scope) -> Tree:
        book, found, sheet = self.book, scope.found, scope.origin.sheet
        if is_outside(callee.sheet):
            link = link_of(book, callee.sheet)
            is_ours = is_our_call(str(callee.sheet), name)
            if not is_ours and name not in coolprop.FUNCTIONS:
                raise UnsupportedError(f"calls {name} of another file")
            # XSteam can be an add-in too.
            is_macro = bool(link and _is_xsteams(name) and "xlthermo" not in link.file.lower())
        elif (key := self._key(callee, scope)) and name not in book.macro_names:
            if key[0] is None and self._is_unedited(name):
                return Outside(name, args, written=lambda: self._defined(key, sheet))
            if not isinstance(self._defined(key, sheet).node, _NO_FUNCTIONS):
                return Call(self._name(callee, scope), args)
            if fault := self._defined(key, sheet).fault:
                raise UnsupportedError(fault)
            is_macro = self._is_macro(name)
        else:
            is_macro = self._is_macro(name)
        found.macros |= {name} if is_macro else set()
        found.inexact |= is_macro or name in coolprop.FUNCTIONS
        if name in coolprop.FUNCTIONS:
            coolprop.require(name)
        is_theirs = name in coolprop.FUNCTIONS or (_is_xsteams(name) and not callee.sheet)
        return Outside(name, args, is_macro, stands_in=is_macro or is_theirs)

    def _is_macro(self, name: str) -> bool:
        """Whether a bare call may be to a copy of XSteam's or CoolProp's function."""
        macros = self.book.vba_functions
        is_macro = name in self.book.macro_names or name in (macros or ())
        if name in coolprop.FUNCTIONS or _is_xsteams(name):
            return is_macro or macros is None
        if is_macro:
            raise UnsupportedError(_is_macro(name))
        if name not in our_functions():
            raise UnsupportedError(f"uses the function {name}, which is not supported")
        if macros is None:
            raise UnsupportedError(f"calls {name}, which its unreadable macros may define")
        return False

    def _is_unedited(self, name: str) -> bool:
        if name not in self._unedited:
            from xlthermo.functions.lambdas import is_unedited  # slow to import

            is_ours = self._shortcut and name in our_functions()
            self._unedited[name] = is_ours and is_unedited(name, self.book.names_of(None))
        return self._unedited[name]


def _is_xsteams(name: str) -> bool:
    return name in our_functions() and our_functions()[name].category == "XSteam"


def _is_macro(name: str) -> str:
    return f"calls {name}, which is a macro of the workbook, and macros are never run"


def _local(node: Name) -> str:
    return "" if node.sheet else _PREFIXES.sub("", node.name).lower()


def _is_optional(node: Node) -> bool:
    return not (isinstance(node, Name) and not node.name.lower().startswith("_xlop."))
