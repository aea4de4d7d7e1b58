"""Making in an open workbook the changes that the command line makes in a copy of its file.

Names and formulas are entered one by one. A new sheet, with its formats and charts, is copied in
by Excel from a file. All of it goes into the journal of `work.undoable`.
"""

import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import xlsxwriter
from openpyxl.utils import FORMULAE

from xlthermo.errors import InputError
from xlthermo.excel import books
from xlthermo.excel.dialogs import run_macro
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.anchoring import sheet_prefix
from xlthermo.xlsx.editor import Editor, Name
from xlthermo.xlsx.editor.cells import moved

_PREFIX_OR_TEXT = re.compile(r'("[^"]*")|_xlop\.([\w.]+)|_xl(?:fn|ws|pm)\.')
_WORD_OR_TEXT = re.compile(r'"[^"]*"|(?<![\w.])(?P<word>[^\W\d][\w.]*)(?P<call>\()?')
_CELL_OR_CONSTANT = re.compile(r"[A-Z]{1,3}\d+|TRUE|FALSE")
#: Print areas and the like, which Excel's copy of a sheet brings along.
_BUILT_IN = "_xlnm."


class RefusedNameError(InputError):
    """Excel would not define a name."""


def typed(formula: str) -> str:
    """A formula of a file, as Excel takes it from VBA.

    >>> typed('_xlfn.LAMBDA(_xlpm.t,_xlop.unit,_xlpm.t&"_xlpm.")')
    '=LAMBDA(t,[unit],t&"_xlpm.")'
    """
    return "=" + _PREFIX_OR_TEXT.sub(lambda x: f"[{x[2]}]" if x[2] else x[1] or "", formula)


def define(
    book: Any, names: Sequence[Name], progress: Callable[[int, int], None] | None = None
) -> None:
    """Define `names` in their order. One with no formula is deleted."""
    title = book.name
    for count, name in enumerate(names):
        if progress:
            progress(count, len(names))
        spelled = (sheet_prefix(name.sheet) if name.sheet else "") + name.name
        formula = name.formula and typed(name.formula)
        refusal = run_macro(
            book, "XlthermoDefine", title, spelled, formula, name.hidden, name.comment
        )
        if refusal:
            raise RefusedNameError(f"Excel refused the name {name.name} ({refusal})")


def changed_names(before: SavedWorkbook, after: SavedWorkbook) -> list[Name]:
    """What `define` takes, to give the names of `after` to the workbook that `before` is a copy of.

    Those that are gone come first, since a name may return in another case.
    """
    old, new = (_own_names(each) for each in (before, after))
    kept = {(name.sheet, name.name) for name in new}
    gone = [Name(x.name, "", x.sheet) for x in old if (x.sheet, x.name) not in kept]
    unchanged = set(old)
    return [*gone, *(name for name in new if name not in unchanged)]


def enter(book: Any, formulas: Mapping[Cell, str]) -> None:
    """Enter formulas that are spelled as in a file."""
    title = book.name
    for cell, formula in formulas.items():
        if not run_macro(book, "XlthermoEnter", title, *cell, typed(formula)):
            raise InputError(f"Excel refused the formula for {cell}: is the sheet protected?")


def formulas_of(saved: SavedWorkbook, sheets: Iterable[str]) -> dict[Cell, str]:
    """The formulas on `sheets`, each array's in its first cell."""
    return {
        cell: moved(formula, cell)
        for sheet in sheets
        for cell, formula in saved.sheet(sheet).formulas()
        if formula.text and (formula.area is None or cell == formula.origin)
    }


def check_takes_sheets(book: Any) -> None:
    """Refuse before any work is done whose sheet could not be added."""
    if not run_macro(book, "XlthermoTakesSheets", book.name):
        raise InputError(
            f"the structure of {book.name} is protected, so no sheet can be added: "
            "switch off Review > Protect Workbook"
        )


def free_title(book: Any, wanted: str) -> str:
    """`wanted`, with a number after it if the workbook has a sheet of that title."""
    taken = {sheet.name.lower() for sheet in book.sheets}
    titles = (f"{wanted} {n}" if n > 1 else wanted for n in range(1, len(taken) + 2))
    return next(title for title in titles if title.lower() not in taken)


def add_sheets(book: Any, source: bytes, titles: Sequence[str], *, after: str) -> None:
    """Give `book` the sheets `titles` of the file `source`, after its own sheet `after`.

    A sheet of `book` with one of those titles is replaced where it stands, which cannot be undone.
    The formulas of `source` may refer to the sheets and names of `book`.
    """
    saved = SavedWorkbook.open(source)
    outward = {c: text for c, text in formulas_of(saved, titles).items() if _reaches_out(text)}
    present = {sheet.name.lower() for sheet in book.sheets}
    for title in titles:
        content = _carrier(source, title, [cell for cell in outward if cell.sheet == title])
        anchor = title if title.lower() in present else after
        with books.as_file("sheet", content) as path:
            run_macro(book, "XlthermoBringSheet", book.name, str(path), title, anchor)
        after = title
    define(book, [name for name in _own_names(saved) if name.sheet in titles])
    enter(book, outward)


def show(book: Any, cell: Cell) -> None:
    """Bring the sheet of `cell` to the front, with `cell` selected."""
    run_macro(book, "XlthermoShow", book.name, cell.sheet, cell.address)


def _own_names(saved: SavedWorkbook) -> list[Name]:
    return [name for name in Editor(saved).names() if not name.name.startswith(_BUILT_IN)]


def _reaches_out(formula: str) -> bool:
    """Whether it needs anything but the cells of its own sheet and Excel's own functions."""
    for part in _WORD_OR_TEXT.finditer(formula.replace("$", "")):
        word = part["word"]
        if part["call"] and (word in FORMULAE or word.startswith("_xlfn.")):
            continue
        if word and (part["call"] or not _CELL_OR_CONSTANT.fullmatch(word)):
            return True
    return "!" in formula


def _carrier(source: bytes, title: str, outward: Sequence[Cell]) -> bytes:
    """A workbook whose last sheet is `title`, with no names and nothing in the cells `outward`.

    Excel's copy of a sheet would turn each reference to another sheet into a link to this file.
    """
    blank = io.BytesIO()
    with xlsxwriter.Workbook(blank, {"in_memory": True}) as workbook:
        workbook.add_worksheet("xlthermo")
    editor = Editor(SavedWorkbook.open(blank.getvalue()))
    editor.add_sheets(source, only=[title])
    editor.undefine(lambda name: not name.name.startswith(_BUILT_IN))
    editor.enter(dict.fromkeys(outward))
    return editor.content()
