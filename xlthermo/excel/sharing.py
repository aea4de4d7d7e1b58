"""The Share and Add LAMBDAs buttons. `book` is the active workbook, as an xlwings Book."""

import re
from pathlib import Path
from typing import Any

from xlthermo import sharing
from xlthermo.core.files import write_atomically
from xlthermo.errors import InputError
from xlthermo.excel import books, dialogs, editing, explain, links, work
from xlthermo.functions import all_functions
from xlthermo.functions.lambdas import is_unedited
from xlthermo.sharing.calls import Calls
from xlthermo.sharing.values import cells_with
from xlthermo.xlsx import SavedWorkbook

NONE_LINKED = "Checked in a saved copy: no cell calls the add-in now."
_ADDIN_WINS = "this Excel calls the add-in's function rather than a LAMBDA of the same name"


class HiddenByAddinError(InputError):
    """LAMBDAs would be of no use in the open workbook, since its cells would not call them."""


def share(book: Any) -> None:
    """Write a copy that needs nothing installed, where the user says. `book` stays as it is."""
    with work.quiet(book, f"making a copy of {book.name} to share"):
        content, reason = books.content(book), ""
        try:
            shared = sharing.share(content)
        except InputError as error:
            shared = sharing.share(content, freeze=True)
            reason = str(error).rpartition("; ")[0]  # the rest is advice for the command line
    question = f"In this workbook {reason}.\n\nStore those cells as values in the copy?"
    if not reason or dialogs.confirm(book, question):
        _write_copy(book, shared, "shared")


def offer_lambdas(book: Any, reason: str = "") -> None:
    """Ask whether to add the LAMBDAs, and do so. If Excel will not have them, offer a file."""
    offer = f"Add the functions to {book.name} as LAMBDAs, which need nothing installed?"
    if not dialogs.confirm(book, f"{reason}\n\n{offer}".lstrip()):
        return
    xsteam = explain.has_xsteam(book)
    try:
        notes = add_lambdas(book, xsteam=xsteam)
    except HiddenByAddinError as error:
        if dialogs.confirm(book, f"None was added: {error}.\n\nWrite a copy with Share instead?"):
            share(book)
    except editing.RefusedNameError as error:
        question = "Write a copy of the workbook that has them in its file instead?"
        if dialogs.confirm(book, f"{error}, so none was added.\n\n{question}"):
            _write_copy(book, sharing.with_library(books.content(book), xsteam=xsteam), "lambdas")
    else:
        dialogs.message(book, "\n".join([*notes, "Save the workbook to keep them."]))


def add_lambdas(book: Any, *, xsteam: bool = False) -> list[str]:
    """Define in `book` what `xlthermo lambdas --into` would, and bind its calls. Lines to show."""
    check_lambdas_work(book)
    with work.undoable(book, "Add LAMBDAs"), work.quiet(book, "preparing the LAMBDAs"):
        content = books.content(book)
        shared = sharing.with_library(content, xsteam=xsteam)
        copy = SavedWorkbook.open(shared.content)
        names = editing.changed_names(SavedWorkbook.open(content), copy)
        editing.define(book, names, work.Watch(book).counter("names defined"))
        formulas = copy.names_of(None)
        functions = all_functions(optional=True, lambda_only=True)
        ours = {f.name for f in functions if is_unedited(f.name, formulas)}
        outcome = links.enter_again(book, ours)
        outcome.check()
        linked = _still_linked(book)
    notes = [note for note in shared.notes if "xlthermo share" not in note]
    notes.append(f"Formulas entered again: {outcome.entered}.")
    if linked:
        return [*notes, f"Still calling the add-in: {links.some(linked)}. Share can convert them."]
    return [*notes, NONE_LINKED]


def check_lambdas_work(book: Any) -> None:
    """Raise an `InputError` unless a cell of this Excel can call one of our LAMBDAs."""
    if not dialogs.run_macro(book, "XlthermoHasLambda"):
        raise InputError("this Excel has no LAMBDA, which came with Excel 2024 and Microsoft 365")
    with work.quiet(book):
        if not dialogs.run_macro(book, "XlthermoLambdaWins"):
            raise HiddenByAddinError(_ADDIN_WINS)


def _still_linked(book: Any) -> list[str]:
    """In a file, a call that Excel has bound to the add-in carries a link to it."""
    saved = SavedWorkbook.open(books.content(book))
    return [*map(str, cells_with(saved, Calls(saved).functions))]


def _write_copy(book: Any, shared: sharing.Shared, ending: str) -> None:
    """Ask where, again for as long as the file cannot be written there."""
    suffix = books.suffix(book)
    offered, kinds = f"{books.stem(book)}-{ending}{suffix}", f"Workbook (*{suffix}),*{suffix}"
    while True:
        try:
            answer = dialogs.ask_new_file(book, offered, kinds)
            path = Path(re.sub(r"(?i)\.(xls[xm])?$", "", str(answer)) + suffix)
            if path.name.lower() == book.name.lower():
                raise InputError("give the copy another name than this workbook's")
            if path.exists() and not dialogs.confirm(book, f"Replace {path}?"):
                return
            write_atomically(path, shared.content)
        except InputError as error:
            dialogs.message(book, dialogs.sentence(str(error)), error=True)
        else:
            dialogs.message(book, "\n".join([f"Wrote {path}", "", *shared.notes]))
            return
