"""Readable names for the cells that are gathered into one formula."""

import string
import unicodedata
from collections.abc import Iterable

from xlthermo.engine.excel_functions import KNOWN
from xlthermo.recording.helpers import variable_name
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.captions import Captions

_LONGEST = 24


class Namer:
    """Names cells after their defined names or their labels. `short` names are a letter or two."""

    def __init__(self, book: SavedWorkbook, captions: Captions, *, short: bool) -> None:
        self._captions, self._short = captions, short
        # A LET may hide a defined name, but not every program gets that right.
        self._taken = {name for _, name in book.names} | set(book.tables)

    def avoid(self, names: Iterable[str]) -> None:
        self._taken.update(name.lower() for name in names)

    def of(self, cell: Cell) -> str:
        """A new name for `cell`, with the prefix that a file gives it."""
        caption = self._captions.of(cell)
        words = "" if self._short else caption.name or caption.label.lower()
        return self.new(_identifier(words) or ("" if self._short else f"cell_{cell.address}"))

    def new(self, wish: str) -> str:
        """`wish`, or the nearest name to it that is free."""
        if wish:
            tried: Iterable[str] = (wish, f"{wish}_", *(f"{wish}_{n}" for n in range(2, 999)))
        else:
            letters = string.ascii_lowercase
            tried = (a + b for a in ("", *letters) for b in letters)
        name = next(name for name in map(variable_name, tried) if self._is_free(name))
        self._taken.add(name.lower())
        return f"_xlpm.{name}"

    def _is_free(self, name: str) -> bool:
        return not (
            name.lower() in self._taken
            or name.upper() in KNOWN
            or name.upper() in ("TRUE", "FALSE")
        )


def _identifier(words: str) -> str:
    """
    >>> _identifier("2nd pass: heat-flow density at the outer wall"), _identifier("Δt, ½")
    ('nd_pass_heat_flow', 'Δt')
    """
    kept = (
        c if unicodedata.category(c) in ("Lu", "Ll") or c in string.digits else " " for c in words
    )
    parts = "".join(kept).lstrip(string.digits + " ").split()
    while parts[1:] and len("_".join(parts)) > _LONGEST:
        parts.pop()
    return "_".join(parts)[:_LONGEST]
