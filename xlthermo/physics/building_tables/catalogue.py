"""Finding a row by its name: in any language and case, and in a user's own table first."""

import functools
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from xlthermo import data
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError, UnknownNameError

LOOKALIKES = {"i": "і", "ё": "е", "ґ": "г"}


def spellings(row: data.Row) -> list[str]:
    """Every name of `row`, the English one first."""
    names = [value for column, value in row.items() if column.startswith(("name_", "former_"))]
    return [name for name in (*names, *(row.get("aliases") or "").split("|")) if name]


class Catalogue:
    """Rows that each name one `kind` of thing, such as a "material"."""

    def __init__(self, kind: str, rows: Iterable[data.Row]) -> None:
        self.kind, self.rows = kind, tuple(rows)
        self.by_key = {key(name): row for row in self.rows for name in spellings(row)}

    def get(self, name: str) -> data.Row | None:
        """The row called `name`, if there is one."""
        return self.by_key.get(key(name))

    def __getitem__(self, name: str) -> data.Row:
        row = self.get(name)
        if row is not None:
            return row
        wanted = key(name)
        containing = {
            row["name_en"]: None
            for spelling, row in self.by_key.items()
            if len(wanted) > 3 and wanted in spelling
        }
        if containing:
            options = " or ".join(map(repr, containing))
            raise UnknownNameError(f"unknown {self.kind} {name!r}; did you mean {options}?")
        known = (spelling for row in self.rows for spelling in spellings(row))
        raise UnknownNameError.among(self.kind, name[:100], known)


@functools.cache
def catalogue(kind: str, table: str) -> Catalogue:
    """The catalogue of one of the tables in data/buildings."""
    return Catalogue(kind, data.load(f"buildings/{table}").rows)


def own_value(
    table: Sequence[Sequence[Any]] | None,
    name: str,
    known: Catalogue,
    headings: Sequence[str],
    kind: Number,
) -> float | None:
    """The number for `name` under the first of `headings` that a user's `table` has.

    None if the table has no such row. A row that lacks the number is an error: falling back on the
    built-in one would hide a misspelt heading.
    """
    if table is None:
        return None
    if len(table) < 2 or len(table[0]) < 2:
        raise InputError("table must have a row of headings, and names in its first column")
    listed = known.get(name)
    keys = {key(spelling) for spelling in (name, *(spellings(listed) if listed else ()))}
    rows = [row for row in table[1:] if row[0] is not None and key(_text(row[0])) in keys]
    if not rows:
        return None
    if len(rows) > 1:
        raise InputError(f"table has {len(rows)} rows for {name!r}")
    cells: Mapping[str, Any] = dict(zip(map(key, map(_text, table[0])), rows[0], strict=True))
    for heading in headings:
        if key(heading) in cells:
            return float(kind.accept(f"{heading} of {name!r}", cells[key(heading)]))
    raise InputError(f"table has a row for {name!r} but no column headed {headings[-1]}")


def _text(cell: Any) -> str:
    return f"{cell:g}" if isinstance(cell, float) else str(cell)


def key(name: str) -> str:
    """Letters and digits alone, so that case, apostrophes and hyphens do not count."""
    bare = re.sub(r"[\W_ʼ]", "", unicodedata.normalize("NFKC", name).casefold())
    return bare.translate(str.maketrans(LOOKALIKES))
