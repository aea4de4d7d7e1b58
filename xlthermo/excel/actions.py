"""What the ribbon's buttons do. `book` is the active workbook, as an xlwings Book."""

import importlib
from collections.abc import Callable
from typing import Any

from xlthermo import assignments
from xlthermo.assignments.framework.making import find
from xlthermo.errors import InputError, XlthermoError
from xlthermo.excel import books, dialogs, explain, links, reference, self_test
from xlthermo.excel.interview import Interview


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
        dialogs.message(book, dialogs.sentence(str(error)), error=True)
    except Exception as error:
        import traceback

        traceback.print_exc(-4)  # DEBUG
        import traceback

        traceback.print_exc()  # DEBUG
        reason = f"{type(error).__name__}: {' '.join(str(error).split())[:300]}"
        dialogs.message(book, f"xlthermo could not finish ({reason}).", error=True)


def _in(module: str, function: str) -> Callable[..., object]:
    """An action whose module is imported when it is first needed: the formula engine is slow to."""

    def action(*args: Any) -> object:
        return getattr(importlib.import_module(f"xlthermo.excel.{module}"), function)(*args)

    return action


def _new_assignment(book: Any, name: str) -> None:
    lang = dialogs.run_macro(book, "XlthermoLanguage")
    workbook = Interview(book, "new", of_any_workbook=True).text(
        name,
        f"Variant: {find(name).variants}",
        "example",
        lambda variant: assignments.make(name, variant, lang=lang),
    )
    books.open_new(book, f"{workbook.assignment}-{workbook.variant}", workbook.to_bytes())


def _reference(book: Any) -> None:
    books.open_new(book, "xlthermo-functions", reference.build(xsteam=explain.has_xsteam(book)))


def _explain(book: Any) -> None:
    text = explain.explain(book)
    if text.endswith(explain.NEEDS_WINDOWS):
        _offer_lambdas(book, text)
    else:
        dialogs.message(book, text)


def _self_test(book: Any) -> None:
    if explain.is_out_of_date(book):
        raise InputError(explain.OUT_OF_DATE)
    xsteam = explain.has_xsteam(book)
    if not dialogs.on_mac():
        _rebind(books.open_new(book, "self-test", self_test.build(xsteam=xsteam)))
    elif failed := self_test.failures(xsteam=xsteam):
        raise InputError(f"FAIL: {', '.join(failed)}")
    else:
        passed = "PASS: the ribbon reaches Python, where each function gives its known value."
        dialogs.message(book, f"{passed}\n\n{explain.NEEDS_WINDOWS} Here, press Add LAMBDAs.")


_offer_lambdas = _in("sharing", "offer_lambdas")


def _lambdas(book: Any, wanted: str = "") -> None:
    """Insert function names the function that is `wanted`, if a cell cannot call it yet."""
    _offer_lambdas(book, wanted and f"Here {wanted} exists only as a LAMBDA of the workbook.")


def _repair(book: Any) -> None:
    if dialogs.on_mac():
        _offer_lambdas(book, explain.NEEDS_WINDOWS)
        return
    count = _rebind(book)
    done = f"Formulas bound to the add-in on this computer: {count}. Save the workbook to keep it."
    dialogs.message(book, done if count else "No cell of this workbook calls an xlthermo function.")


def _rebind(book: Any) -> int:
    outcome = links.repair(book)
    outcome.check()
    return outcome.entered


#: By the first word of a button's request in ribbon.py. The add-in sends "rebind" by itself.
ACTIONS: dict[str, Callable[..., object]] = {
    "new": _new_assignment,
    "reference": _reference,
    "explain": _explain,
    "seek": _in("seeking", "goal_seek"),
    "keep-solved": _in("seeking", "keep_solved"),
    "sweep": _in("studying", "sweep"),
    "fit": _in("studying", "fit"),
    "uncertainty": _in("studying", "uncertainty"),
    "refresh": _in("studying", "refresh"),
    "class-set": _in("teaching", "class_set"),
    "mark": _in("teaching", "mark"),
    "solve": _in("solving", "solve"),
    "share": _in("sharing", "share"),
    "lambdas": _lambdas,
    "self-test": _self_test,
    "repair": _repair,
    "rebind": _rebind,
}
