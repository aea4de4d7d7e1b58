"""The inputs of each variant of a lecturer's workbook: from a table, or drawn within ranges."""

import math
from collections.abc import Mapping

from xlthermo.assignments.framework.own_variants import VariantTable
from xlthermo.classes._varying import chance_of
from xlthermo.classes.own.labelling import caption_of
from xlthermo.classes.own.references import References
from xlthermo.classes.own.settings import Input
from xlthermo.core.units import parse_quantity, read_number
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.tables.headers import Heading
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Cell

#: An input with no range of its own is drawn within this share of its value.
USUAL_SPREAD = 0.1
_DRAWN_DIGITS = 3


class Variants:
    """A `table` whose headings have been traced to `inputs` of the workbook, by their cells."""

    def __init__(
        self,
        table: VariantTable,
        book: SavedWorkbook,
        references: References,
        listed: Mapping[Cell, Input],
    ) -> None:
        self._table, self._book, self.notes = table, book, list(table.notes)
        self.inputs: dict[Cell, Input] = {}
        self._units: list[str] = []
        for heading in table.headings:
            cell, name, unit = _meaning(heading, book, references, listed)
            if cell in self.inputs:
                raise InputError(f"the variant table gives {name} more than once")
            self.inputs[cell] = listed.get(cell) or Input(name)
            self._units.append(unit)

    def names(self) -> list[str]:
        """The variants that the table has."""
        return self._table.variants()

    def values(self, variant: str) -> dict[Cell, Value]:
        """What the table gives. Where it is empty, the workbook's own value stays."""
        found = {}
        row = self._table.values(variant, self._units)
        for (cell, item), value in zip(self.inputs.items(), row, strict=True):
            if value is None:
                self.notes.append(
                    f"variant {variant} has no {item.reference}, so it stays as it is"
                )
            else:
                found[cell] = as_value(self._book, cell, item, value, self.notes)
        return found


def as_value(
    book: SavedWorkbook, cell: Cell, item: Input, typed: float | str, notes: list[str]
) -> Value:
    """What a lecturer has `typed` for an input, in the kind and the unit of its cell."""
    if not isinstance(typed, str):
        if not math.isfinite(typed):
            raise InputError(f"{item.reference}: {typed} is not a finite number")
        return float(typed)
    if isinstance(old := book.stored(cell), bool) and typed.upper() in ("TRUE", "FALSE"):
        return typed.upper() == "TRUE"
    if isinstance(old, str):
        return typed
    try:
        number, given = read_number(typed)
        unit = item.unit or caption_of(book, cell).unit
        if unit or given in ("", "%"):
            return parse_quantity(typed, unit)
    except InputError as error:
        raise InputError(f"{item.reference}: {error}") from None
    notes.append(f"the workbook shows no unit for {item.reference}, so it is taken to be {given}")
    return number


def drawn(item: Input, usual: float, key: tuple[object, ...]) -> float:
    """A value in the input's range, or else near its `usual` one, that follows from `key` alone."""
    spread = USUAL_SPREAD * abs(usual)
    low = usual - spread if item.low is None else item.low
    high = usual + spread if item.high is None else item.high
    chance = chance_of((*key, item.reference.lower()))
    if item.step:
        count = math.floor((high - low) / item.step + 1e-9) + 1
        return float(f"{low + item.step * int(chance * count):.12g}")
    # A range that is narrow beside its values needs more digits to tell students apart.
    size = max(abs(low), abs(high))
    digits = _DRAWN_DIGITS + int(math.log10(size / (high - low))) if high > low else _DRAWN_DIGITS
    return min(max(float(f"{low + chance * (high - low):.{digits}g}"), low), high)


def _meaning(
    heading: Heading, book: SavedWorkbook, references: References, listed: Mapping[Cell, Input]
) -> tuple[Cell, str, str]:
    """The cell that a heading names, the name, and the heading's unit."""
    errors = []
    for words, unit in [(heading.text, ""), *heading.readings()]:
        try:
            cells = references.cells(words.strip())
        except InputError as error:
            errors.append(error)
            continue
        if cells[1:]:
            errors.append(InputError(f"{words.strip()} is several cells, and must be one"))
            continue
        if references.filled(cells) or cells[0] in references.names or "!" in words:
            # A second row of the header may hold the unit.
            return cells[0], words.strip(), unit or heading.unit_if_named([words]) or ""
        errors.append(InputError(f"{words.strip()} is the empty cell {cells[0]}"))
    # Failing that, it may be a name spelt loosely, as "T fluid" for t_fluid, or an input's label.
    spellings = {cell: [name] for cell, name in references.names.items()}
    for cell, item in listed.items():
        spellings.setdefault(cell, []).append(item.label or caption_of(book, cell).label)
    fitting = [x for x, texts in spellings.items() if heading.unit_if_named(texts) is not None]
    if len(fitting) == 1:
        (cell,) = fitting
        return cell, references.name_of(cell), heading.unit_if_named(spellings[cell]) or ""
    raise UnknownNameError(f"the variant table's column {str(heading)!r}: {errors[-1]}")
