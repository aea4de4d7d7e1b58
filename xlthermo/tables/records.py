"""A table's rows as checked records."""

import difflib
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from xlthermo.core.units import is_unit
from xlthermo.errors import InputError
from xlthermo.tables.columns import Column, Place, places_in
from xlthermo.tables.files import read_grids
from xlthermo.tables.finding import find_tables
from xlthermo.tables.found import Found
from xlthermo.tables.grids import Grid, is_empty, is_number
from xlthermo.tables.headers import Heading, plain
from xlthermo.tables.unread import refuse_overlooked, unread_notes


class Record(dict[str, Any]):
    """One row's values by column name. `place` names the file and the row for a message.

    `cells` are the row's own filled cells, in whichever column. `repeated` are the columns whose
    value is that of a merged cell further up or left. A `summary` is a row of totals or means.
    `units` has what each column's heading gives as its unit. Numbers are converted from it already,
    but whoever reads text, such as a pipe's nominal size, must heed it.
    """

    def __init__(self, place: str, row: int, cells: list[str]) -> None:
        super().__init__()
        self.place, self.row, self.cells = place, row, cells
        self.repeated: set[str] = set()
        self.units: dict[str, str] = {}
        self.summary = False
        self.error: InputError | None = None

    def left_out(self, reason: str) -> str:
        """The note that says so."""
        return f"{self.place} is left out as {reason}: {' '.join(self.cells)[:60]!r}"


class Records(list[Record]):
    """A table's rows. `notes` say what else the file holds, that was not used."""

    def __init__(self) -> None:
        super().__init__()
        self.notes: list[str] = []


def read_table(
    path: str | os.PathLike[str], columns: Sequence[Column], encoding: str | None = None
) -> Records:
    """The rows of the one table in `path` that has `columns`. A bad row is an error."""
    tables = _best_tables(Path(path), read_grids(Path(path), encoding), columns)
    if len({table.source for table in tables}) > 1:
        sources = "; ".join(dict.fromkeys(table.source for table in tables))
        raise InputError(f"more than one sheet has such a table ({sources}): keep one")
    records = _records(tables, columns, is_number)
    records.notes += [record.left_out("a total or a mean") for record in records if record.summary]
    records[:] = [record for record in records if not record.summary]
    for record in records:
        if record.error:
            raise record.error
    return records


def read_records(
    path: str | os.PathLike[str], columns: Sequence[Column], encoding: str | None = None
) -> Records:
    """The rows of every table in `path` that has `columns`, with those that are a `summary`.

    A bad row carries its `error`.
    """
    grids = read_grids(Path(path), encoding)
    tables = _best_tables(Path(path), grids, columns, every=True)
    records = _records(tables, columns, lambda cell: bool(re.search(r"[^\W_]", str(cell))))
    unread = [g.source for g in grids if any(g.rows) and all(g.source != t.source for t in tables)]
    records.notes += [f"{source} has no such header, and is not read" for source in unread]
    return records


def _best_tables(
    path: Path, grids: list[Grid], columns: Sequence[Column], *, every: bool = False
) -> list[Found]:
    def named(headings: list[Heading]) -> list[Column]:
        return [c for c in columns if any(c.unit_under(h) is not None for h in headings)]

    def score(headings: list[Heading]) -> int:
        return sum(100 if column.required else 1 for column in named(headings))

    tables = find_tables(grids, score, units=any(column.kind for column in columns))
    if not tables:
        wanted = ", ".join(column.name for column in columns if column.required)
        wanted = wanted or ", ".join(column.name for column in columns[:8])
        raise InputError(f"{path.name} has no header row: it needs the columns {wanted}")
    best = max(tables, key=lambda table: table.score)
    _refuse_missing(best, [c for c in columns if c not in named(best.headings)], columns)
    least = min(best.score, max(best.score // 100 * 100, 2)) if every else best.score
    return [table for table in tables if table.score >= least]


def _refuse_missing(table: Found, missing: list[Column], columns: Sequence[Column]) -> None:
    """A required column that is absent, or any column whose heading looks misspelt."""
    spare = {
        plain(heading.text.partition(",")[0]): heading.text
        for heading in table.headings
        if heading.text and all(column.unit_under(heading) is None for column in columns)
    }
    for column in missing:
        cutoff = 0.6 if column.required else 0.88
        near = [
            spare[match]
            for spelling in (column.name, *column.aliases)
            for match in difflib.get_close_matches(plain(spelling), spare, 1, cutoff)
        ]
        if near:
            raise InputError(f"{table.source} has no column {column.name}; is it {near[0]!r}?")
        if column.required:
            headings = ", ".join(str(heading) for heading in table.headings if heading.text)
            raise InputError(f"{table.source} has no column {column.name}, only {headings}")


def _records(
    tables: list[Found], columns: Sequence[Column], matters: Callable[[Any], bool]
) -> Records:
    """A column that is not wanted gets a note if one of its cells `matters`."""
    records = Records()
    for table in tables:
        places = places_in(table, columns)
        taken = {i for place in places.values() for i in place.positions}
        refuse_overlooked(table, columns, places)
        records.notes += [*table.notes(), *unread_notes(table, taken, matters)]
        captioned = {k: v for cells in table.above for k, v in _captions(cells, columns).items()}
        for row, cells in sorted((table.rows | table.summaries).items()):
            own = [x for i, x in enumerate(cells) if (row, i) not in table.repeated]
            record = Record(table.place(row), row, [_text(x) for x in own if not is_empty(x)])
            record.units = {name: place.unit for name, place in places.items()}
            record.summary = row in table.summaries
            captioned |= (captions := _captions(own, columns))
            if captions or all(is_empty(cells[i]) for i in taken):
                if not table.grid.generated and not _is_mere(record, captions):
                    records.notes.append(record.left_out("a heading or a remark"))
                continue
            try:
                for column in columns:
                    place = places.get(column.name)
                    value = place and _value(table, row, column, place)
                    record[column.name] = captioned.get(column.name) if value is None else value
                    if place and all((row, i) in table.repeated for i in place.positions):
                        record.repeated.add(column.name)
            except InputError as error:
                record.error = type(error)(f"{record.place}: {error}")
            records.append(record)
    if all(record.summary for record in records):
        raise InputError(f"{tables[0].source} has a header and no rows")
    records.notes = list(dict.fromkeys(records.notes))
    return records


def _is_mere(record: Record, captions: dict[str, str]) -> bool:
    """Whether a row holds no more than its number, or a caption of a word or two."""
    words = " ".join(record.cells).split()
    return len(words) <= 2 if captions else len(words) <= 1 and all(map(is_number, words))


def _captions(cells: list[Any], columns: Sequence[Column]) -> dict[str, str]:
    """What a row of one cell says of the rows below it, by column."""
    filled = [str(cell) for cell in cells if cell is not None]
    found = {c.name: c.caption.search(filled[0]) for c in columns if c.caption and len(filled) == 1}
    return {name: match[1] for name, match in found.items() if match}


def _value(table: Found, row: int, column: Column, place: Place) -> Any:
    """Under a heading that is merged over several columns, the parts of a text are joined."""
    first = place.positions[0]
    cells = [
        table.cell(row, i) for i in place.positions if i == first or (row, i) not in table.repeated
    ]
    values = [cell for cell in cells if cell is not None]
    if not values:
        if column.required:
            raise InputError(f"{column.name} is empty")
        return None
    if column.kind is None:
        return " ".join(map(_text, values))
    if len(values) == 2 and isinstance(values[1], str) and is_unit(values[1]):
        values, place = values[:1], place._replace(unit=str(values[1]))
    if len(values) > 1:
        raise InputError(f"{column.name} has {len(values)} values under one heading")
    return float(column.kind.accept(column.name, table.quantity(values[0], place.unit)))


def _text(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
