"""Writing values and formulas into a worksheet's XML, leaving every other byte as it is."""

import bisect
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from xlthermo.errors import InputError
from xlthermo.functions import CellError
from xlthermo.xlsx.addresses import Area, Cell, area_at
from xlthermo.xlsx.editor.markup import escaped
from xlthermo.xlsx.reading import USUAL_CELL
from xlthermo.xlsx.sheet import Formula, SavedSheet, Value

_ATTRIBUTES = rb"""(?:\s+[^\s=/>]+\s*=\s*(?:"[^"]*"|'[^']*'))*"""
_ATTRIBUTE = re.compile(rb"""\s+([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_START = re.compile(
    rb"<(?P<prefix>[^\s:/>]+:|)(?P<tag>\w+)(?P<attributes>%s)\s*(?P<empty>/?)>" % _ATTRIBUTES
)
_NUMBER_CELL = re.compile(
    rb'<c r="\w++"(?: s="\d++"|)(?: t="n"|)>(?:<f>[^<]*+</f>|)<v>([^<]*+)</v></c>'
)

_Edit = tuple[int, int, bytes]  # from, to, and what goes there


@dataclass(frozen=True)
class Entry:
    """A formula as a file spells it, with no "=", and the value to store beside it.

    A `dynamic` one is entered as today's Excel does, with no implicit intersection. One that calls
    a LAMBDA must be, or Excel shows @ before the call. Its result must be a single value.
    """

    formula: str
    value: Value = None
    dynamic: bool = False


def stored(xml: bytes, sheet: SavedSheet, values: Mapping[Cell, Value]) -> bytes:
    """The worksheet `xml`, which `sheet` was read from, with those `values` that lie on it."""
    return _Worksheet(xml, sheet).with_values(values)


def entered(
    xml: bytes, sheet: SavedSheet, entries: Mapping[Cell, Entry | Value], dynamic_mark: int
) -> bytes:
    """The same with cells replaced whole. `dynamic_mark` is the workbook's `cm`."""
    own = {cell: entry for cell, entry in entries.items() if cell.sheet == sheet.name}
    return _Worksheet(xml, sheet, dynamic_mark).with_entries(_released(sheet, own) | own)


def has_formula(sheet: SavedSheet, cell: Cell) -> bool:
    saved = sheet.cells.get((cell.row, cell.column))
    return bool(saved and saved.formula)


def moved(formula: Formula, cell: Cell) -> str:
    """The text of a formula that was filled down or across, as it reads in `cell`."""
    if cell == formula.origin:
        return formula.text
    from openpyxl.formula.translate import Translator

    text = Translator(f"={formula.text}", formula.origin.address).translate_formula(cell.address)
    return str(text[1:])


def _released(
    sheet: SavedSheet, entries: Mapping[Cell, Entry | Value]
) -> dict[Cell, Entry | Value]:
    """What becomes of the cells that have their formula from one of those in `entries`."""
    released: dict[Cell, Entry | Value] = {}
    if not any(has_formula(sheet, cell) for cell in entries):
        return released
    for cell, formula in sheet.formulas():
        if formula.area and cell in entries and formula.origin not in entries:
            raise InputError(f"{cell} is part of the array formula in {formula.origin}")
        if formula.origin in entries and cell not in entries:
            value = sheet.cells[cell.row, cell.column].value
            released[cell] = None if formula.area else Entry(moved(formula, cell), value)
    return released


class _Element:
    """The element that starts at `start`. It has no descendant with its own tag."""

    def __init__(self, xml: bytes, start: int) -> None:
        match = _START.match(xml, start)
        assert match
        self.prefix, self.attributes = match["prefix"], match["attributes"]
        self.name = self.prefix + match["tag"]
        self.start, self.is_empty = start, bool(match["empty"])
        self.inside = self.closing = self.end = match.end()
        if not self.is_empty:
            closing = re.compile(b"</" + re.escape(self.name) + rb"\s*>").search(xml, self.inside)
            assert closing
            self.closing, self.end = closing.span()

    def get(self, name: bytes) -> bytes:
        found = _ATTRIBUTE.findall(self.attributes)
        return next((double or single for key, double, single in found if key == name), b"")

    def set(self, name: bytes, value: bytes) -> None:
        """An empty `value` removes the attribute."""
        new = b' %s="%s"' % (name, value) if value else b""
        if self.get(name):
            self.attributes = _ATTRIBUTE.sub(
                lambda m: new if m[1] == name else m[0], self.attributes
            )
        else:
            self.attributes += new

    def around(self, content: bytes) -> bytes:
        start = b"<" + self.name + self.attributes
        return start + b">" + content + b"</" + self.name + b">" if content else start + b"/>"

    def appending(self, content: bytes) -> _Edit:
        if self.is_empty:
            return self.start, self.end, self.around(content)
        return self.closing, self.closing, content


class _Worksheet:
    def __init__(self, xml: bytes, sheet: SavedSheet, dynamic_mark: int = 0) -> None:
        self.xml, self.sheet, self.dynamic_mark = xml, sheet, dynamic_mark
        self.data = _Element(xml, sheet.data_offset)
        head = _START.finditer(xml, 0, sheet.data_offset)
        self.head = [_Element(xml, m.start()) for m in head if m["tag"] == b"dimension"]

    def with_values(self, values: Mapping[Cell, Value]) -> bytes:
        """With those of `values` that lie on its sheet."""
        offsets, present, new, absent = [], [], [], {}
        name, cells = self.sheet.name, self.sheet.cells
        for cell, value in values.items():
            if cell[0] == name:
                saved = cells.get(cell[1:])
                if saved and saved.offset >= 0:
                    offsets.append(saved.offset)
                    present.append(cell)
                    new.append(value)
                elif value is not None:
                    absent[cell] = value
        if offsets != sorted(offsets):
            present.sort(key=lambda cell: cells[cell[1:]].offset)
            offsets, new = sorted(offsets), [values[cell] for cell in present]
        return self._edited(map(self._edit, offsets, present, new), absent)

    def with_entries(self, entries: Mapping[Cell, Entry | Value]) -> bytes:
        edits, absent = [], {}
        for cell, entry in entries.items():
            saved = self.sheet.cells.get((cell.row, cell.column))
            if saved and saved.offset >= 0:
                element = _Element(self.xml, saved.offset)
                edits.append((element.start, element.end, self._holding(element, cell, entry)))
            elif entry is not None:
                absent[cell] = entry
        return self._edited(sorted(edits), absent)

    def _edited(self, edits: Iterable[_Edit], absent: Mapping[Cell, Entry | Value]) -> bytes:
        """With `edits`, which are in order, and with the cells that were `absent`."""
        if absent:
            absent = dict(sorted(absent.items()))
            edits = [*edits, *self._inserted(absent), *self._widened(list(absent))]
            edits.sort(key=lambda edit: edit[:2])
        xml, result, done = self.xml, io.BytesIO(), 0
        for start, end, content in edits:
            result.write(xml[done:start] + content)
            done = end
        result.write(xml[done:])
        return result.getvalue()

    def _edit(self, offset: int, cell: Cell, value: Value) -> _Edit:
        if type(value) is float and (usual := _NUMBER_CELL.match(self.xml, offset)):
            return *usual.span(1), _spelled(value)
        usual = USUAL_CELL.match(self.xml, offset)
        if isinstance(value, str) and not has_formula(self.sheet, cell):
            element = _Element(self.xml, offset)
            return element.start, element.end, self._holding(element, cell, value)
        if not usual or value is None:
            return self._changed(_Element(self.xml, offset), cell, value)
        start, was, formula = usual.group("start", "type", "formula")
        kind, stored = _stored(value, b"")
        now = b' t="%s">' % (kind or was) if kind or was == b"n" else b">"
        return offset, usual.end(), b"".join((start, now, formula or b"", stored, b"</c>"))

    def _changed(self, element: _Element, cell: Cell, value: Value) -> _Edit:
        kind, stored = _stored(value, element.prefix)
        formula = others = b""
        at = element.inside
        while match := _START.search(self.xml, at, element.closing):
            child = _Element(self.xml, match.start())
            at = child.end
            if match["tag"] == b"f":
                formula = self._formula(child, cell, has_value=value is not None)
            elif match["tag"] not in (b"v", b"is"):
                others += self.xml[child.start : child.end]
        if kind or element.get(b"t") != b"n":
            element.set(b"t", kind)
        element.set(b"vm", b"")  # it describes the old value
        return element.start, element.end, element.around(formula + stored + others)

    def _formula(self, element: _Element, cell: Cell, *, has_value: bool) -> bytes:
        before = element.attributes
        formula = self.sheet.cells[cell.row, cell.column].formula
        if formula and formula.kind == "spill" and formula.area:
            element.set(b"ref", formula.area.address.encode())
        if not has_value:
            element.set(b"ca", b"1")  # calculate on opening
        if element.attributes == before:
            return self.xml[element.start : element.end]
        return element.around(self.xml[element.inside : element.closing])

    def _inserted(self, values: Mapping[Cell, Entry | Value]) -> Iterator[_Edit]:
        rows, new_rows = sorted(self.sheet.rows), []
        for number, group in itertools.groupby(values, lambda cell: cell.row):
            cells = {cell: values[cell] for cell in group}
            if number in self.sheet.rows:
                yield from self._in_row(_Element(self.xml, self.sheet.rows[number]), cells)
                continue
            content = b"".join(self._new(cell, value) for cell, value in cells.items())
            row = b'<%srow r="%d">%s</%srow>' % (
                self.data.prefix,
                number,
                content,
                self.data.prefix,
            )
            if (index := bisect.bisect(rows, number)) < len(rows):
                yield self.sheet.rows[rows[index]], self.sheet.rows[rows[index]], row
            else:
                new_rows.append(row)
        if new_rows:
            yield self.data.appending(b"".join(new_rows))

    def _in_row(self, row: _Element, values: Mapping[Cell, Entry | Value]) -> Iterator[_Edit]:
        # A cell that follows a gap must carry its address.
        starts = _START.finditer(self.xml, row.inside, row.closing)
        present = [_Element(self.xml, match.start()) for match in starts if match["tag"] == b"c"]
        columns = [
            (area_at("", c.get(b"r").decode()).left, c.start) for c in present if c.get(b"r")
        ]
        last = []
        for cell, value in values.items():
            content = self._new(cell, value)
            if following := next((at for column, at in columns if column > cell.column), None):
                yield following, following, content
            else:
                last.append(content)
        if last:
            yield row.appending(b"".join(last))

    def _new(self, cell: Cell, entry: Entry | Value) -> bytes:
        """A cell with the look that it had from its row or its column."""
        style = self.sheet.style(cell.row, cell.column)
        element = _Element(b'<%sc r="%s"/>' % (self.data.prefix, cell.address.encode()), 0)
        element.set(b"s", b"%d" % style if style else b"")
        if not isinstance(entry, Entry) and has_formula(self.sheet, cell):  # a spill's new cell
            kind, content = _stored(entry, element.prefix)
            element.set(b"t", kind)
            return element.around(content)
        return self._holding(element, cell, entry)

    def _holding(self, element: _Element, cell: Cell, entry: Entry | Value) -> bytes:
        """The cell `element` with `entry` in place of all that it held."""
        prefix, mark = element.prefix, b""
        kind, content = _stored(entry.value if isinstance(entry, Entry) else entry, prefix)
        if isinstance(entry, Entry):
            formula = _Element(b"<%sf/>" % prefix, 0)
            if entry.dynamic:
                formula.set(b"t", b"array")
                formula.set(b"ref", cell.address.encode())
                mark = b"%d" % self.dynamic_mark
            formula.set(b"ca", b"1" if entry.value is None else b"")  # calculate on opening
            content = formula.around(escaped(entry.formula).encode()) + content
        elif isinstance(entry, str):  # the type "str" is for the result of a formula alone
            text = _Element(b'<%st xml:space="preserve"/>' % prefix, 0)
            kind = b"inlineStr"
            content = _Element(b"<%sis/>" % prefix, 0).around(text.around(escaped(entry).encode()))
        element.set(b"t", kind)
        element.set(b"cm", mark)
        element.set(b"vm", b"")  # it describes the old value
        return element.around(content)

    def _widened(self, cells: list[Cell]) -> Iterator[_Edit]:
        """Some readers stop at the declared extent of a sheet."""
        for element in self.head:
            if re.fullmatch(rb"[A-Z]+\d+(:[A-Z]+\d+)?", element.get(b"ref")):
                extent: Area = area_at(self.sheet.name, element.get(b"ref").decode())
                if not all(map(extent.holds, cells)):
                    for cell in cells:
                        extent = extent.joined(cell.area)
                    element.set(b"ref", extent.address.encode())
                    yield element.start, element.end, element.around(b"")


def _spelled(number: float) -> bytes:
    return (b"%a" % (number + 0.0)).removesuffix(b".0").upper()


def _stored(value: Value, prefix: bytes) -> tuple[bytes, bytes]:
    """A cell's type and its value element."""
    if value is None:
        return b"", b""
    if type(value) is float or not isinstance(value, str | bool | CellError):
        return b"", b"<%sv>%s</%sv>" % (prefix, _spelled(float(value)), prefix)
    if isinstance(value, CellError):
        kind, text = b"e", value.code
    elif isinstance(value, bool):
        kind, text = b"b", str(int(value))
    else:
        kind, text = b"str", escaped(value)
    space = b' xml:space="preserve"' if text != text.strip() else b""
    return kind, b"<%sv%s>%s</%sv>" % (prefix, space, text.encode(), prefix)
