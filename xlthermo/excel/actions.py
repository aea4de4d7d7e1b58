"""What the ribbon's buttons do. `book` is the active workbook, as an xlwings Book."""

import sys
from collections.abc import Callable
from typing import Any

from xlthermo import assignments
from xlthermo.assignments.framework.making import find
from xlthermo.errors import InputError, XlthermoError
from xlthermo.excel import books, dialogs, explain, links, reference, self_test


def perform(request: str, book: Any) -> None:
    """Run "ACTION" or "ACTION ARGUMENT". A failure is shown as a sentence."""
    action, *args = request.split()
    try:
        if action not in ACTIONS:
            raise InputError(explain.OUT_OF_DATE)
        ACTIONS[action](book, *args)
    except dialogs.CancelledError:
        pass
    except XlthermoError as error:
        dialogs.message(book, _sentence(str(error)), error=True)
    except Exception as error:
        reason = f"{type(error).__name__}: {' '.join(str(error).split())[:300]}"
        dialogs.message(book, f"xlthermo could not finish ({reason}).", error=True)


def _sentence(message: str) -> str:
    """A message keeps its case: it may begin with an argument's name."""
    return message if message.endswith((".", "?")) else f"{message}."


def _new_assignment(book: Any, name: str) -> None:
    variant = dialogs.ask_text(book, f"Variant: {find(name).variants}", "example")
    lang = dialogs.ask_text(book, "Language: en, uk or ru", "en")
    workbook = assignments.make(name, variant, lang=lang)
    books.open_new(book, f"{workbook.assignment}-{workbook.variant}", workbook.to_bytes())


def _reference(book: Any) -> None:
    books.open_new(book, "xlthermo-functions", reference.build(xsteam=_has_xsteam(book)))


def _explain(book: Any) -> None:
    text = explain.explain(book)
    if text.endswith(explain.NEEDS_WINDOWS):
        _add_lambdas(book, text)
    else:
        dialogs.message(book, text)


def _goal_seek(book: Any) -> None:
    from xlthermo.excel import solving  # with the formula engine, which no other button needs

    solving.goal_seek(book)


def _solve(book: Any) -> None:
    from xlthermo.excel import solving

    solving.solve(book)


def _self_test(book: Any) -> None:
    if explain.is_out_of_date(book):
        raise InputError(explain.OUT_OF_DATE)
    xsteam = _has_xsteam(book)
    if sys.platform != "darwin":
        _rebind(books.open_new(book, "self-test", self_test.build(xsteam=xsteam)))
    elif failed := self_test.failures(xsteam=xsteam):
        raise InputError(f"FAIL: {', '.join(failed)}")
    else:
        passed = "PASS: the ribbon reaches Python, where each function gives its known value."
        dialogs.message(book, f"{passed}\n\n{explain.NEEDS_WINDOWS} Here, press Add LAMBDAs.")


def _share(book: Any) -> None:
    from xlthermo.excel import sharing

    sharing.share(book)


def _add_lambdas(book: Any, reason: str = "") -> None:
    from xlthermo.excel import sharing

    offer = f"Add the functions to {book.name} as LAMBDAs, which need nothing installed?"
    if dialogs.confirm(book, f"{reason}\n\n{offer}".lstrip()):
        notes = sharing.add_lambdas(book, xsteam=_has_xsteam(book))
        dialogs.message(book, "\n".join([*notes, "Save the workbook to keep them."]))


def _repair(book: Any) -> None:
    if sys.platform == "darwin":
        _add_lambdas(book, explain.NEEDS_WINDOWS)
        return
    count = _rebind(book)
    done = f"Formulas bound to the add-in on this computer: {count}. Save the workbook to keep it."
    dialogs.message(book, done if count else "No cell of this workbook calls an xlthermo function.")


def _rebind(book: Any) -> int:
    outcome = links.repair(book)
    outcome.check()
    return outcome.entered


def _has_xsteam(book: Any) -> bool:
    return bool(dialogs.run_macro(book, "XlthermoSetting", "xsteam") == "yes")


#: By the first word of a button's request in ribbon.py. The add-in sends "rebind" by itself.
ACTIONS: dict[str, Callable[..., object]] = {
    "new": _new_assignment,
    "reference": _reference,
    "explain": _explain,
    "seek": _goal_seek,
    "solve": _solve,
    "share": _share,
    "lambdas": _add_lambdas,
    "self-test": _self_test,
    "repair": _repair,
    "rebind": _rebind,
}
