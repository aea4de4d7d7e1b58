"""The one editor of a saved workbook. It adds to a copy, and leaves every other byte as it is.

Saving through a spreadsheet library would drop stored values, text boxes and the charts' styling.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.editor import cells, names, notes, properties, rules, sheets
from xlthermo.xlsx.editor.cells import Entry
from xlthermo.xlsx.editor.dynamic import dynamic_mark
from xlthermo.xlsx.editor.names import Name
from xlthermo.xlsx.editor.parts import Parts
from xlthermo.xlsx.package import Package
from xlthermo.xlsx.sheet import SavedSheet, Value
from xlthermo.xlsx.workbook import SavedWorkbook

__all__ = ["Editor", "Entry", "Name", "Parts", "patched"]


class Editor:
    """Changes to a copy of `book`, in any order. `content` gives the file.

    Nothing is computed here: whoever changes a cell also stores the values that follow from it.
    `parts` has the XML itself, for what no method does.
    """

    def __init__(self, book: SavedWorkbook) -> None:
        self.book = book
        self.parts = Parts(book.package)

    def content(self, *, comment: bytes | None = None, one_of_many: bool = False) -> bytes:
        """The edited file. `comment` goes on the archive, where a spreadsheet's save drops it.

        Say `one_of_many` if many editors of one `book` change the same parts: the others are then
        packed only once.
        """
        return self.parts.content(comment=comment, one_of_many=one_of_many)

    def store(self, values: Mapping[Cell, Value]) -> None:
        """Store values. Formulas stay; one whose value is None is left for Excel to compute."""
        for title in dict.fromkeys([cell[0] for cell in values]):
            part, sheet = self._sheet(title)
            self.parts.write(part, cells.stored(self.parts.read(part), sheet, values))

    def enter(self, entries: Mapping[Cell, Entry | Value]) -> None:
        """Replace what cells hold, as typing does: by a formula, a constant, or None to clear.

        The cells keep their formats, and a text is never taken for a formula. If one of them
        starts an array formula, the rest of its range is cleared unless it is entered too.
        """
        is_dynamic = any(isinstance(entry, Entry) and entry.dynamic for entry in entries.values())
        mark = dynamic_mark(self.parts) if is_dynamic else 0
        for title in dict.fromkeys([cell.sheet for cell in entries]):
            part, sheet = self._sheet(title)
            self.parts.write(part, cells.entered(self.parts.read(part), sheet, entries, mark))
            if any(cell.sheet == title and cells.has_formula(sheet, cell) for cell in entries):
                # Excel takes a file for damaged if this list has a cell with no formula.
                self.parts.unlink_all(self.parts.main, "calcChain")

    def names(self) -> list[Name]:
        """The defined names as they now stand."""
        return names.defined(self.parts)

    def define(self, new: Iterable[Name]) -> None:
        """Add defined names, in place of any with the same spelling and sheet."""
        names.define(self.parts, new)

    def undefine(self, is_unwanted: Callable[[Name], bool]) -> None:
        """Remove the defined names that `is_unwanted` picks."""
        names.undefine(self.parts, is_unwanted)

    def sheet_titles(self) -> list[str]:
        """The tabs as they now stand, chart sheets included."""
        return names.tabs(self.parts)

    def add_sheets(self, donor: bytes, only: Collection[str] | None = None) -> None:
        """Move in the sheets of a workbook that XlsxWriter wrote, or `only` some of them.

        Their formats, rules, charts, pictures and print set-up come along, as do the donor's names.
        Its formulas may refer to this workbook's sheets. A sheet whose title exists is replaced
        where it stands, with its names; the others go to the end. The active sheet stays.
        """
        sheets.add(self.parts, Parts(Package(donor)), only)

    def remove_sheet(self, title: str) -> None:
        """Delete a sheet with its names and charts. References to it become #REF!, as in Excel."""
        sheets.remove(self.parts, title)

    def hide_sheet(self, title: str) -> None:
        """Hide a sheet that is not the active one. The user can show it again."""
        sheets.hide(self.parts, title)

    def add_notes(self, texts: Mapping[Cell, str]) -> None:
        """Attach notes to cells, below any note that is there."""
        for title in dict.fromkeys(cell.sheet for cell in texts):
            own = {cell: text for cell, text in texts.items() if cell.sheet == title}
            notes.add(self.parts, sheets.part_of(self.parts, title), own)

    def add_rule(self, on: Sequence[Cell], formula: str, look: str) -> None:
        """Give cells of one sheet the `look`, a `dxf` element, wherever `formula` is true."""
        rules.add(self.parts, sheets.part_of(self.parts, on[0].sheet), on, formula, look)

    def remove_rules(self, title: str, word: str) -> None:
        """Remove the conditional formats of a sheet whose formulas have `word` in them."""
        rules.remove(self.parts, sheets.part_of(self.parts, title), word)

    def set_properties(self, values: Mapping[str, str | None]) -> None:
        """Set custom document properties, or remove them with None. Spreadsheets keep them."""
        properties.update(self.parts, values)

    def _sheet(self, title: str) -> tuple[str, SavedSheet]:
        """The sheet's part and its cells. Those say where they stand, so an edit outdates them."""
        if title in self.book.parts and not self.parts.is_changed(self.book.parts[title]):
            return self.book.parts[title], self.book.sheet(title)
        part = sheets.part_of(self.parts, title)
        return part, self.book.read_sheet(title, self.parts.read(part))


def patched(book: SavedWorkbook, values: Mapping[Cell, Value]) -> bytes:
    """The file with `values` stored and nothing else changed."""
    editor = Editor(book)
    editor.store(values)
    return editor.content()
