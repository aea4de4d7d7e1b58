"""A table that the user fills with as many rows as they need: layers, or a room's elements."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError
from xlthermo.layout import Page
from xlthermo.layout.inputs import is_number
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Span, Values, excel, where

_SPARE_ROWS = 2
_COUNT_HEADINGS = (
    *("quantity", "qty", "pcs", "pieces", "how many"),
    *("кількість", "к-сть", "количество", "кол-во", "шт"),
)


@dataclass(frozen=True)
class Field:
    """A column of numbers of `kind`, or of text. Its cells are named name_1, name_2 and so on."""

    name: str
    symbol: str = ""
    kind: Number | None = None
    _: KW_ONLY
    required: bool = False
    span: int = 1
    aliases: Sequence[str] = ()


class Entry(dict[str, Any]):
    """One row's values, with None for a blank. `place` names the row in a message."""

    place = ""

    @property
    def used(self) -> bool:
        return any(value is not None for value in self.values())


def read(
    case: Case,
    what: str,
    fields: Sequence[Field],
    example: Sequence[Mapping[str, Any]],
    rows: range,
) -> list[Entry]:
    """The user's table or else the `example`, under their settings, with blank rows to spare.

    The sheet gets at least `rows.start` rows, and a table that fills `rows.stop` is refused.
    """
    given = _from_file(case, fields) or [(row, "") for row in example]
    if len(given) >= rows.stop:
        raise InputError(f"the table has {len(given)} {what}s; the limit is {rows.stop - 1}")
    given += [({}, "")] * max(rows.start - len(given), _SPARE_ROWS)
    entries = []
    for number, (values, place) in enumerate(given, 1):
        entry = Entry()
        entry.place = place or f"{what} {number}"
        for field in fields:
            name = f"{field.name}_{number}"
            entry[field.name] = _accept(field, name, case, values.get(field.name))
        for field in fields:
            if field.required and entry.used and entry[field.name] is None:
                raise InputError(f"{entry.place}: {field.name}_{number} is blank")
        entries.append(entry)
    if not any(entry.used for entry in entries):
        raise InputError(f"there must be at least one {what}")
    return entries


def declare(page: Page, fields: Sequence[Field], entries: Sequence[Entry]) -> dict[str, Span]:
    """The table of inputs: its columns by name. A row is blank, or has every required value."""
    table = page.table(len(entries), numbered=True, wrap=False)
    columns = {}
    for field in fields:
        values = ["" if entry[field.name] is None else entry[field.name] for entry in entries]
        unit = field.kind.unit if field.kind else ""
        columns[field.name] = table.column(
            field.name, field.symbol, unit, values, span=field.span, name=field.name
        )
    key = columns[next(field.name for field in fields if field.required)]
    for field in fields:
        for cell, first in zip(columns[field.name], key, strict=True):
            _make_input(cell, field, first)
    # The steps read a row each, so they would pass over one that the user inserts.
    intact = excel("ROWS", len, key) == len(entries)
    page.sheet_only.add(page.row)
    page.check(intact, "about.rows", "about.inserted", name="rows_check")
    return columns


def own_or(own: Values, otherwise: Any) -> Any:
    """The user's number, or `otherwise` where they left the cell blank."""
    return where(is_number(own), own, otherwise)


def zero_as_blank(decimals: int) -> str:
    """A number format for a column that holds 0 in unused rows."""
    digits = f"0.{'0' * decimals}".rstrip(".")
    return f"{digits};-{digits};"


def _make_input(cell: Any, field: Field, first: Values) -> None:
    cell.role, cell.style = "input", "input" if field.kind else "input_text"
    if field.kind:
        otherwise = False if field.required else cell == ""
        valid = where(is_number(cell), all_of(field.kind.tests(cell)), otherwise)
        cell.sheet.validations.append((cell, field.kind))
        cell.sheet.guard(cell.row, [where(first == "", cell == "", valid)])


def _accept(field: Field, name: str, case: Case, listed: Any) -> Any:
    value = case.book.overrides.take(name, listed).value
    if value is None or not str(value).strip():
        return None
    return float(field.kind.accept(name, value)) if field.kind else str(value).strip()


def _from_file(case: Case, fields: Sequence[Field]) -> list[tuple[Mapping[str, Any], str]]:
    path = case.user_table()
    if path is None:
        return []
    from xlthermo.tables import Column

    columns = [
        Column(
            field.name,
            field.kind,
            aliases=[*case.book.text.spellings(field.name), *field.aliases],
            required=field.required,
        )
        for field in fields
    ]
    # Other columns are passed over, but to pass over this one would give a wrong total.
    count = Column("count", Number(""), aliases=_COUNT_HEADINGS, required=False, has_default=False)
    records = case.read_table(path, [*columns, count])
    for record in records:
        if record["count"] not in (None, 1):
            raise InputError(f"{record.place}: a count is not read; give the total, or a row each")
    return [(record, record.place) for record in records]
