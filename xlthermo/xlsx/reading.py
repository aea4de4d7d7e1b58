"""Reading the XML of a worksheet and of the shared strings."""

import functools
import math
import re
from collections.abc import Callable, Sequence
from xml.parsers import expat

from xlthermo.xlsx.addresses import (
    LAST_COLUMN,
    LAST_ROW,
    Area,
    Cell,
    area_at,
    column_number,
    position,
    whole_sheet,
)
from xlthermo.xlsx.sheet import (
    RICH_VALUE,
    TRUE,
    Formula,
    SavedCell,
    SavedSheet,
    Value,
    stored_value,
    unescaped,
)

_AREA = re.compile(r"\$?[A-Z]+\$?\d+(:\$?[A-Z]+\$?\d+)?")
#: A cell as nearly every program writes it. These need not go through the XML parser.
USUAL_CELL = re.compile(
    rb'(?P<start><c r="([A-Z]{1,3}+)([1-9]\d*+)"(?: s="(\d++)"|))(?: t="(?P<type>[a-z]++)"|)(?:/>|>'
    rb'(?P<formula><f(?: aca="false"|)>([^<]*+)</f>|<f t="shared" si="(\d++)"/>|)'
    rb"(?:<v>([^<&\r]*+)</v>|)</c>)"
)
_ENTITIES = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", '"'), ("&apos;", "'"), ("&amp;", "&")]

_new = tuple.__new__  # twice as quick as a named tuple's own


class _TextReader:
    """Collects the text of a string item, leaving out its phonetic guide."""

    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.pieces: list[str] = []
        self.phonetic = False

    def listen(self) -> None:
        self.parser.CharacterDataHandler = self.pieces.append

    def start_in_text(self, tag: str) -> None:
        if tag == "rPh":
            self.phonetic = True
        elif tag == "t" and not self.phonetic:
            self.listen()

    def take(self) -> str:
        text = "".join(self.pieces)
        self.pieces.clear()
        self.phonetic = False
        return text


def read_strings(xml: bytes) -> list[str]:
    """The items of the shared string table."""
    reader, strings = _TextReader(), []

    def end(tag: str) -> None:
        reader.parser.CharacterDataHandler = None
        if tag.rpartition(":")[2] == "si":
            strings.append(unescaped(reader.take()))

    reader.parser.StartElementHandler = lambda tag, _: reader.start_in_text(tag.rpartition(":")[2])
    reader.parser.EndElementHandler = end
    reader.parser.Parse(xml, True)
    return strings


class SheetReader(_TextReader):
    """Reads a worksheet. Bad content raises `ExpatError`, `ValueError` or `LookupError`."""

    def __init__(
        self, name: str, strings: Callable[[], Sequence[str]], serial: Callable[[str], float]
    ) -> None:
        super().__init__()
        self.sheet, self.strings, self.serial = SavedSheet(name), strings, serial
        self.row = self.column = 0
        self.skipped = 0
        self.cell = SavedCell()
        self.attributes: dict[str, str] = {}
        self.formula_attributes: dict[str, str] = {}
        self.has_value = False
        self.shared: dict[str, Formula] = {}

    def read(self, xml: bytes) -> SavedSheet:
        self.parser.StartElementHandler = self._around_data
        self._parse(xml)
        areas = [(formula, formula.area) for formula in self.sheet.arrays if formula.area]
        if sum(area.size for _, area in areas) > len(self.sheet.cells) + LAST_ROW:
            raise ValueError(
                f"its array formulas cover over {LAST_ROW} absent cells, which is the limit"
            )
        for formula, area in areas:
            if area.first != formula.origin or area.overlap(whole_sheet(area.sheet)) != area:
                raise ValueError(f"the array formula in {formula.origin} has a wrong range")
            self.sheet.cover(area, formula)
        return self.sheet

    def _parse(self, xml: bytes) -> None:
        """The parser gets all but the usual cells, whose bytes are `skipped`."""
        name, cells, done, fed = self.sheet.name, self.sheet.cells, 0, 0
        row_of = functools.lru_cache(1)(int)  # so that the cells of a row share its number
        column_of = functools.cache(lambda letters: column_number(letters.decode()))
        for match in USUAL_CELL.finditer(xml) if b"<!" not in xml else ():
            start, end = match.span()
            _, letters, digits, style, kind, _, spelled, shared, value = match.groups()
            text = spelled and spelled.decode()
            if text and ("&" in text or "\r" in text or "_x" in text):
                if "&#" in text or "\r" in text:
                    continue
                for entity, sign in _ENTITIES:
                    text = text.replace(entity, sign)
                text = unescaped(text)
            if start != done:
                self.skipped = done - fed
                self.parser.Parse(xml[done:start])
                done, fed = start, fed + start - done
                if not self.parser.EndElementHandler:  # it is outside the sheet's data
                    continue
            self.row, self.column = row, column = place = row_of(digits), column_of(letters)
            if row > LAST_ROW or column > LAST_COLUMN:
                raise ValueError(f"the cell {letters.decode()}{row} is outside the sheet")
            formula = Formula(text, _new(Cell, (name, row, column))) if text else None
            if shared:
                index = shared.decode()
                formula = self.shared.get(index) or self._formula("", {"t": "shared", "si": index})
            is_number = value and kind in (None, b"n") and not value.isspace()
            if is_number and math.isfinite(number := float(value)):
                value = number
            elif value is not None:
                value = self._value(value.decode(), (kind or b"n").decode())
            cells[place], done = SavedCell(value, formula, start, int(style or 0)), end
        self.skipped = done - fed
        self.parser.Parse(xml[done:], True)

    def _around_data(self, tag: str, attributes: dict[str, str]) -> None:
        sheet, name, get = self.sheet, tag.rpartition(":")[2], attributes.get
        if name == "col":
            columns = range(int(float(get("min", 0))), int(float(get("max", 0))) + 1)
            sheet.column_styles[columns] = int(get("style") or 0)
        elif name == "mergeCell":
            sheet.merged += self._areas(get("ref", ""))
        elif name == "sheetProtection":
            sheet.is_protected = get("sheet") in TRUE
        elif name == "protectedRange" and not attributes.keys() & {"password", "hashValue"}:
            sheet.editable += self._areas(get("sqref", ""))
        elif name == "sheetData" and sheet.data_offset < 0:
            sheet.data_offset = self.parser.CurrentByteIndex + self.skipped
            self.prefix = len(tag) - len("sheetData")
            self.parser.StartElementHandler = self._start
            self.parser.EndElementHandler = self._end

    def _areas(self, addresses: str) -> list[Area]:
        return [area_at(self.sheet.name, x) for x in addresses.split() if _AREA.fullmatch(x)]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag[self.prefix :]
        if tag == "c":
            address = attributes.get("r")
            self.row, self.column = position(address) if address else (self.row, self.column + 1)
            if not (0 < self.row <= LAST_ROW and self.column <= LAST_COLUMN):
                raise ValueError(f"the cell {address} is outside the sheet")
            style = int(attributes.get("s") or 0)
            self.cell = SavedCell(None, None, self.parser.CurrentByteIndex + self.skipped, style)
            self.sheet.cells[self.row, self.column] = self.cell
            self.attributes, self.has_value = attributes, False
        elif tag == "v":
            self.has_value = True
            self.listen()
        elif tag == "f":
            self.formula_attributes = attributes
            self.listen()
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
            self.sheet.rows[self.row] = self.parser.CurrentByteIndex + self.skipped
            if attributes.get("hidden") in TRUE:
                self.sheet.hidden_rows.add(self.row)
            if attributes.get("customFormat") in TRUE:
                self.sheet.row_styles[self.row] = int(attributes.get("s") or 0)
        elif tag == "is":
            self.has_value = True
        else:
            self.start_in_text(tag)

    def _end(self, tag: str) -> None:
        tag = tag[self.prefix :]
        self.parser.CharacterDataHandler = None
        if tag == "c":
            if self.has_value:
                self.cell.value = self._value(self.take(), self.attributes.get("t", "n"))
            is_rich = "vm" in self.attributes and self.attributes.get("t") == "e"
            if is_rich and not self.cell.formula:
                self.cell.value = RICH_VALUE
        elif tag == "f":
            self.cell.formula = self._formula(unescaped(self.take()), self.formula_attributes)
        elif tag == "sheetData":
            self.parser.StartElementHandler = self._around_data
            self.parser.EndElementHandler = None

    def _value(self, text: str, kind: str) -> Value:
        if kind in ("s", "d") and text.strip():
            return self.strings()[int(text)] if kind == "s" else self.serial(text.strip())
        return stored_value(text, kind)

    def _formula(self, text: str, attributes: dict[str, str]) -> Formula | None:
        here, kind = Cell(self.sheet.name, self.row, self.column), attributes.get("t")
        if kind == "shared":
            formula = self.shared.setdefault(attributes.get("si", ""), Formula("", here))
            if not formula.text:
                formula.text, formula.origin = text, here
            return Formula(text, here) if text and formula.origin != here else formula
        if kind not in ("array", "dataTable"):
            return Formula(text, here) if text else None
        formula = Formula(
            text, here, "table", area_at(here.sheet, attributes.get("ref", here.address))
        )
        if kind == "array":
            formula.kind = "spill" if "cm" in self.attributes else "array"
        elif not any(attributes.get(deleted) in TRUE for deleted in ("del1", "del2")):
            first, second = attributes.get("r1", ""), attributes.get("r2", "")
            if attributes.get("dt2D") in TRUE:
                formula.inputs = first, second
            else:
                formula.inputs = (first, "") if attributes.get("dtr") in TRUE else ("", first)
        self.sheet.arrays.append(formula)
        return formula
