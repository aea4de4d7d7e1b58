"""Finding a lecturer's cells again after a student has inserted rows and renamed sheets.

A handout has a hidden defined name, its anchor, on each cell that matters, and a spreadsheet moves
those along. Some programs drop names or leave them behind, so the label beside the cell is a
second witness.
"""

import collections
import contextlib
import functools
from collections.abc import Callable, Mapping

from xlthermo.classes.own.labelling import caption_of
from xlthermo.errors import InputError
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell, column_letters, quoted
from xlthermo.xlsx.editor import Name

#: The places of each text on one sheet, in reading order.
_Texts = dict[str, list[Cell]]


class Landmarks:
    """Those of `cells` in the lecturer's `book`, by name. `defined` are the book's own names."""

    def __init__(
        self, book: SavedWorkbook, cells: Mapping[str, Cell], defined: Mapping[Cell, str]
    ) -> None:
        self._book, self._cells, self._defined = book, cells, defined
        self._texts = {sheet: _texts(book, sheet) for sheet in {x.sheet for x in cells.values()}}
        self._labels = {cell: caption_of(book, cell).place for cell in cells.values()}

    def anchors(self) -> list[Name]:
        """The names for a handout."""
        return [
            Name(
                self._anchor(x),
                f"{quoted(x.sheet)}!${column_letters(x.column)}${x.row}",
                None,
                True,
            )
            for x in self._cells.values()
        ]

    def find(
        self, theirs: SavedWorkbook, named: Callable[[str], Cell | None]
    ) -> dict[str, Cell | None]:
        """Where each quantity is in the student's book, in which `named` looks up a name."""
        texts = functools.cache(lambda sheet: _texts(theirs, sheet))
        anchored = {cell: self._anchored(cell, named) for cell in self._cells.values()}
        found: dict[Cell, Cell | None] = {}
        for sheet in self._texts:
            own = {cell: anchor for cell, anchor in anchored.items() if cell.sheet == sheet}
            twin = self._twin(sheet, theirs, own, texts)
            labelled = {x: self._labelled(x, texts(twin)) if twin else None for x in own}
            moved = [x for x, place in labelled.items() if place and place[1:] != x[1:]]
            # Labels have moved and their anchors have not: the names were left behind.
            is_stale = any((anchor := own[x]) is None or anchor[1:] == x[1:] for x in moved)
            for cell, anchor in own.items():
                if anchor and anchor[1:] != cell[1:]:
                    found[cell] = anchor
                elif labelled[cell]:
                    found[cell] = labelled[cell]
                elif twin and not is_stale and not self._is_deleted(cell, theirs, twin):
                    found[cell] = anchor or (None if moved else cell._replace(sheet=twin))
                else:
                    found[cell] = None
        return {name: found[cell] for name, cell in self._cells.items()}

    def _anchor(self, cell: Cell) -> str:
        return f"xlthermo_{self._book.sheet_names.index(cell.sheet) + 1}_{cell.address}"

    def _anchored(self, cell: Cell, named: Callable[[str], Cell | None]) -> Cell | None:
        """By the lecturer's own name first: that holds even if the workbook was edited since."""
        for name in filter(None, (self._defined.get(cell), self._anchor(cell))):
            with contextlib.suppress(InputError):
                if place := named(name):
                    return place
        return None

    def _twin(
        self,
        sheet: str,
        theirs: SavedWorkbook,
        anchored: Mapping[Cell, Cell | None],
        texts: Callable[[str], _Texts],
    ) -> str | None:
        """The student's sheet that began as the lecturer's `sheet`."""
        votes = collections.Counter(anchor.sheet for anchor in anchored.values() if anchor)
        if votes:
            return votes.most_common(1)[0][0]
        ours = self._texts[sheet].keys()
        shared = {title: len(ours & texts(title).keys()) for title in theirs.sheet_names}
        best = max(shared, key=lambda title: (shared[title], title == sheet))
        if 2 * shared[best] > len(ours):
            return best
        return None if ours else theirs.spelled(sheet)

    def _labelled(self, cell: Cell, texts: _Texts) -> Cell | None:
        """The cell that stands to its label as `cell` does. Equal labels go by their order."""
        if (label := self._labels[cell]) is None:
            return None
        text = _plain(self._book.stored(label))
        ours, theirs = self._texts[cell.sheet][text], texts.get(text, [])
        if len(ours) != len(theirs):
            return None
        place = theirs[ours.index(label)]
        down, across = cell.row - label.row, cell.column - label.column
        return Cell(place.sheet, place.row + down, place.column + across)

    def _is_deleted(self, cell: Cell, theirs: SavedWorkbook, twin: str) -> bool:
        """Whether its row or its name was deleted. A label that was reworded is still there."""
        if "#REF!" in theirs.names.get((None, self._anchor(cell).lower()), ""):
            return True
        if (label := self._labels[cell]) is None:
            return False
        now, was = (
            _plain(x) for x in (theirs.stored(label._replace(sheet=twin)), self._book.stored(label))
        )
        is_empty = not theirs.formula(at := cell._replace(sheet=twin)) and theirs.stored(at) is None
        return now != was and (now in self._texts[cell.sheet] or (not now and is_empty))


def _plain(value: object) -> str:
    return " ".join(value.split()).casefold() if isinstance(value, str) else ""


def _texts(book: SavedWorkbook, sheet: str) -> _Texts:
    found: _Texts = {}
    for place, saved in sorted(book.sheet(sheet).cells.items()):
        if not saved.formula and (text := _plain(saved.value)):
            found.setdefault(text, []).append(Cell(sheet, *place))
    return found
