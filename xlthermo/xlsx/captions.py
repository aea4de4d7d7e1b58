"""What a cell is called: by its defined name, or by the label and the unit that stand beside it."""

import functools
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

from xlthermo.core.units import is_unit
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Cell, area_at
from xlthermo.xlsx.number_formats import GENERAL, formats_of, shown

_REACH = 60  # rows or columns in which a label is looked for
_TABLE_GAP = 2
_LONGEST_LABEL, _LONGEST_UNIT = 80, 16
_ONE_CELL = re.compile(r"(?:'((?:[^']|'')+)'|([^'!(),]+))!(\$[A-Z]{1,3}\$\d+)")
_UNIT_AT_END = re.compile(r"(.+?)\s*(?:,\s*([^,]+)|\[([^\[\]]+)\]|\(((?:[^()]|\([^()]*\))+)\))")
#: Money and counts are units too, though nothing converts them.
_OTHER_UNIT = re.compile(r"\S*[$€£¥₴₽%]\S*|\S+/\S+|(?:[kM]?(?:EUR|USD|GBP|UAH)|грн|руб|pcs|шт)\.?")
_INTERNAL = ("solver_", "_xl", "xlthermo")


@dataclass(frozen=True)
class Caption:
    """How a report speaks of `cell`. Any of `name`, `label` and `unit` may be empty."""

    cell: Cell
    name: str = ""
    label: str = ""
    unit: str = ""
    number_format: str = GENERAL

    @property
    def short(self) -> str:
        """The name, or else the label, or else the address."""
        return self.name or self.label or self.cell.address

    @property
    def heading(self) -> str:
        """For a column or an axis, such as "depth, m"."""
        return self._with_unit(self.short)

    @property
    def words(self) -> str:
        """For a title, where a label reads better than a name."""
        return self.label or self.short

    @property
    def full(self) -> str:
        """Such as "depth: Depth of the pipes, m"."""
        if self.name and self.label and self.name.casefold() != self.label.casefold():
            return self._with_unit(f"{self.name}: {self.label}")
        return self.heading

    def quantity(self, value: Value, number_format: str) -> str:
        """A value of the cell with its unit, such as "1.50 m"."""
        text = shown(value, number_format)
        return text if text.endswith("%") else f"{text} {self.unit}".rstrip()

    def as_dict(self) -> dict[str, str]:
        """For JSON."""
        return {"cell": str(self.cell), "name": self.name, "label": self.label, "unit": self.unit}

    def __str__(self) -> str:
        """For a sentence, such as "depth (Pipes!B2)"."""
        return f"{self.short} ({self.cell})" if self.name or self.label else str(self.cell)

    def _with_unit(self, words: str) -> str:
        return f"{words}, {self.unit}" if self.unit else words


class Captions:
    """The captions of a workbook's cells. Without a `book`, a cell has only its address."""

    def __init__(self, book: SavedWorkbook | None) -> None:
        self._book = book

    def of(self, cell: Cell) -> Caption:
        """The caption of `cell`."""
        if self._book is None or cell.sheet not in self._book.parts:
            return Caption(cell)
        label, unit = self._label_and_unit(cell)
        if len(label) > _LONGEST_LABEL:
            label = label[: _LONGEST_LABEL - 1] + "…"
        return Caption(cell, self._names.get(cell, ""), label, unit, self.number_format(cell))

    def number_format(self, cell: Cell) -> str:
        """The code of the cell's number format."""
        style = self._book.sheet(cell.sheet).style(cell.row, cell.column) if self._book else 0
        return self._formats[style] if style < len(self._formats) else GENERAL

    @functools.cached_property
    def _formats(self) -> list[str]:
        return formats_of(self._book) if self._book else []

    @functools.cached_property
    def _names(self) -> dict[Cell, str]:
        """The visible names of single cells, as the user spelled them."""
        assert self._book
        package, names = self._book.package, dict[Cell, str]()
        for item in package.tree(package.main_part).iterfind("{*}definedNames/{*}definedName"):
            name, match = item.get("name", ""), _ONE_CELL.fullmatch(item.text or "")
            is_hidden = item.get("hidden") in ("1", "true") or name.lower().startswith(_INTERNAL)
            if match and not is_hidden:
                sheet = self._book.spelled(match[2] or match[1].replace("''", "'"))
                names.setdefault(area_at(sheet or "", match[3]).first, name)
        return names

    def _label_and_unit(self, cell: Cell) -> tuple[str, str]:
        """The row's label; in a table of several columns, with the column's heading after it."""
        beside = self._texts_to_the_left(cell)
        # Among several texts, a lone letter is more likely a symbol than a unit.
        units = [text for text in beside[1:] if text[1:] or not beside[2:]]
        parts = ([text for text in beside if not _unit(text)] or beside)[:1]
        if not parts or self._is_in_a_table(cell):
            above = self._texts_above(cell, gap=_TABLE_GAP if parts else 0)
            units += above[:1] if above[1:] else ()
            parts += [text for text in above if not _unit(text)][:1] or above[:1]
        split = [without_unit(part) for part in parts]
        right = _words(next(self._walk(cell, 0, 1), None))
        units = [*(unit for _, unit in split), *map(_unit, [right, *units])]
        label = "".join(f" ({words})" if i else words for i, (words, _) in enumerate(split))
        return label, next(filter(None, units), "")

    def _texts_to_the_left(self, cell: Cell) -> list[str]:
        """The nearest run of texts, in the order of reading. A number or a gap ends the run."""
        texts: list[str] = []
        for value in self._walk(cell, 0, -1):
            if words := _words(value):
                texts.insert(0, words)
            elif not isinstance(value, str) and any(not _unit(text) for text in texts):
                break
        return texts

    def _texts_above(self, cell: Cell, gap: int) -> list[str]:
        """The heading of the cell's column, nearest row first: it may be a unit below a name.

        Up to `gap` blank cells may lie between.
        """
        texts: list[str] = []
        for value in self._walk(cell, -1, 0):
            if words := _words(value):
                texts.append(words)
            elif texts or (value is None and (gap := gap - 1) < 0):
                break
        return texts[:2]

    def _is_in_a_table(self, cell: Cell) -> bool:
        """Whether its row has another number: next to it, or between it and the row's label."""
        left = itertools.takewhile(lambda value: not _words(value), self._walk(cell, 0, -1))
        return any(type(value) is float for value in (*left, next(self._walk(cell, 0, 1), None)))

    def _walk(self, cell: Cell, down: int, across: int) -> Iterator[Value]:
        """The values that are seen from `cell` in one direction. A merged range gives one."""
        assert self._book
        merged = self._book.sheet(cell.sheet).merged
        if down:
            merged = [area for area in merged if area.left <= cell.column <= area.right]
        else:
            merged = [area for area in merged if area.top <= cell.row <= area.bottom]
        last = next((area.first for area in merged if area.holds(cell)), cell)
        for step in range(1, _REACH):
            here = Cell(cell.sheet, cell.row + step * down, cell.column + step * across)
            if min(here.row, here.column) < 1:
                return
            here = next((area.first for area in merged if area.holds(here)), here)
            if here != last:
                yield self._book.stored(here)
            last = here


def _words(value: Value) -> str:
    """A cell's text on one line, unless it is a mere sign such as "<="."""
    text = " ".join(value.split()).rstrip(":= ") if isinstance(value, str) else ""
    return text if re.search(r"[^\W_]|[%°$€£]", text) else ""


def _unit(text: str) -> str:
    """`text` without its brackets if it is a unit; else nothing."""
    if text[:1] + text[-1:] in ("[]", "()"):
        text = text[1:-1]
    fits = len(text) <= _LONGEST_UNIT and (_OTHER_UNIT.fullmatch(text) or is_unit(text))
    return text if fits else ""


def without_unit(label: str) -> tuple[str, str]:
    """The words and the unit of "Depth, m", "Depth (m)" or "Depth [m]"."""
    match = _UNIT_AT_END.fullmatch(label)
    unit = _unit(match[2] or match[3] or match[4]) if match else ""
    return (match[1], unit) if match and unit else (label, "")
