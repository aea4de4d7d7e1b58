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
from xlthermo.excel.live import native
from xlthermo.sharing.calls import typed
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.anchoring import sheet_prefix, unquoted
from xlthermo.xlsx.editor import Editor, Name
from xlthermo.xlsx.editor.cells import moved

_WORD_OR_TEXT = re.compile(r'"[^"]*"|(?<![\w.])(?P<word>[^\W\d][\w.]*)(?P<call>\()?')
_CELL_OR_CONSTANT = re.compile(r"[A-Z]{1,3}\d+|TRUE|FALSE")
_SHEET_OR_TEXT = re.compile(r""""[^"]*"|(?P<sheet>'(?:[^']|'')+'|[\w.]+)!""")
#: Print areas and the like, which Excel's copy of a sheet brings along.
_BUILT_IN = "_xlnm."


class RefusedNameError(InputError):
    """Excel would not define a name."""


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


def takes_sheets(book: Any) -> bool:
    """False if the workbook's structure is protected."""
    return bool(run_macro(book, "XlthermoTakesSheets", book.name))


def check_takes_sheets(book: Any) -> None:
    """Refuse before any work is done whose sheet could not be added."""
    if not takes_sheets(book):
        raise InputError(
            f"the structure of {book.name} is protected, so no sheet can be added: "
            "switch off Review > Protect Workbook"
        )


def titles(book: Any) -> list[str]:
    """The titles of the workbook's worksheets, in order."""
    return [sheet.name for sheet in book.sheets]


def last_title(book: Any) -> str:
    """That of the sheet after which a new one goes to the end."""
    return titles(book)[-1]


def free_title(book: Any, wanted: str) -> str:
    """`wanted`, with a number after it if the workbook has a sheet of that title."""
    taken = {title.lower() for title in titles(book)}
    numbered = (f"{wanted} {n}" if n > 1 else wanted for n in range(1, len(taken) + 2))
    return next(title for title in numbered if title.lower() not in taken)


def add_sheets(
    book: Any,
    source: bytes,
    titles: Sequence[str],
    *,
    after: str,
    before: SavedWorkbook | None = None,
) -> None:
    """Give `book` the sheets `titles` of the file `source`, after its own sheet `after`.

    The formulas of `source` may refer to the sheets and names of `book`. A sheet of `book` with
    one of those titles is replaced where it stands. What refers to it then refers to the new one,
    as far as `before`, a copy of `book`, shows it.
    """
    saved = SavedWorkbook.open(source)
    outward = {c: text for c, text in formulas_of(saved, titles).items() if _reaches_out(text)}
    present = {sheet.name.lower() for sheet in book.sheets}
    replaced = [title for title in titles if title.lower() in present]
    names, formulas = _referring(book, before, replaced) if before and replaced else ([], {})
    for title in titles:
        content = _carrier(source, title, [cell for cell in outward if cell.sheet == title])
        anchor = title if title in replaced else after
        with books.as_file("sheet", content) as path:
            run_macro(book, "XlthermoBringSheet", book.name, str(path), title, anchor)
        after = title
    define(book, [*names, *(name for name in _own_names(saved) if name.sheet in titles)])
    enter(book, outward | formulas)


def apply(book: Any, before: SavedWorkbook, after: SavedWorkbook, renewed: Sequence[str]) -> None:
    """Give `book`, of which `before` is a copy, the names, formulas and sheets of `after`.

    The sheets `renewed` are brought in whole. On the others, only formulas are compared.
    """
    gone = [title for title in before.sheet_names if title not in after.sheet_names]
    kept = [title for title in before.sheet_names if title not in (*gone, *renewed)]
    names = [x for x in changed_names(before, after) if x.sheet is None or x.sheet in kept]
    of_renewed = [name for name in names if _refers_to(name.formula, renewed)]
    # The LAMBDAs come first: a call is bound to its name when it is entered.
    define(book, [name for name in names if name not in of_renewed])
    add_sheets(book, after.package.content, renewed, after=kept[-1], before=before)
    define(book, of_renewed)
    old, new = formulas_of(before, kept), formulas_of(after, kept)
    enter(book, {cell: text for cell, text in new.items() if text != old.get(cell)})
    for cell in old.keys() - new.keys():
        run_macro(book, "XlthermoNoteCells", book.name, cell.sheet, cell.address)
        book.sheets[cell.sheet].range(cell.address).raw_value = native.entry(after.stored(cell))
    for title in gone:
        run_macro(book, "XlthermoRemoveSheet", book.name, title)


def show(book: Any, sheet: str, address: str = "") -> None:
    """Bring `sheet` to the front; with an `address`, select that cell too."""
    run_macro(book, "XlthermoShow", book.name, sheet, address)


def _own_names(saved: SavedWorkbook) -> list[Name]:
    return [name for name in Editor(saved).names() if not name.name.startswith(_BUILT_IN)]


def _referring(
    book: Any, before: SavedWorkbook, titles: Sequence[str]
) -> tuple[list[Name], dict[Cell, str]]:
    """The names and formulas elsewhere that refer to the sheets `titles`."""
    others = [title for title in before.sheet_names if title not in titles]
    names = [
        x for x in _own_names(before) if x.sheet not in titles and _refers_to(x.formula, titles)
    ]
    cells = [c for c, text in formulas_of(before, others).items() if _refers_to(text, titles)]
    # Asked of Excel, since a file spells links and implicit intersections in its own way.
    return names, {c: run_macro(book, "XlthermoFormula", book.name, *c)[1:] for c in cells}


def _refers_to(formula: str, titles: Sequence[str]) -> bool:
    named = (part["sheet"] for part in _SHEET_OR_TEXT.finditer(formula) if part["sheet"])
    return "!" in formula and any(unquoted(sheet) in titles for sheet in named)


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
