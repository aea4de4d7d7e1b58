"""Messages and prompts in a live Excel, on Windows and macOS. `book` is an xlwings Book.

A ribbon action need not catch what these raise: Cancel ends it quietly, and any other
`XlthermoError` is shown as a sentence.
"""

import importlib
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xlthermo.errors import InputError, XlthermoError

TITLE = "xlthermo"
#: The most characters that InputBox, Evaluate, FormulaArray and an Apple event are sure to take.
LONGEST_TEXT = 255

#: As in XlthermoRibbon.bas.
_FAILURE, _IN_PIECES = "xlthermo failure: ", "xlthermo: sent in pieces"
#: An Apple event otherwise fails after a minute, while the user is still reading.
_NO_TIMEOUT = -1
_CANCELLED_ON_MAC = -128
_LINES_SHOWN, _ITEMS_SHOWN = 24, 9


class CancelledError(XlthermoError):
    """The user closed a prompt without answering it, or stopped the work with Esc."""


def on_mac() -> bool:
    return sys.platform == "darwin"


def message(book: Any, text: str, *, error: bool = False) -> None:
    """Show `text` until the user closes it."""
    if on_mac():
        _mac_alert(book, text, ["OK"])
    else:
        book.app.alert(text, TITLE, mode="critical" if error else "info")


def confirm(book: Any, question: str) -> bool:
    """Ask for Yes or No."""
    if on_mac():
        return _mac_alert(book, question, ["No", "Yes"]) == "Yes"
    return bool(book.app.alert(question, TITLE, buttons="yes_no") == "yes")


def sentence(text: str) -> str:
    """An error's message with a full stop. It keeps its case: it may begin with a name."""
    return text if text.endswith((".", "?")) else f"{text}."


def report(lines: Sequence[str]) -> str:
    """`lines` as one text, cut short enough that a dialog's buttons stay in view."""
    if len(lines) <= _LINES_SHOWN:
        return "\n".join(lines)
    shown, in_list = [], 0
    for line in lines:
        in_list = in_list + 1 if line.startswith(" ") else 0
        if in_list <= _ITEMS_SHOWN + 1:
            shown.append(line if in_list <= _ITEMS_SHOWN else "  …")
    return "\n".join(shown if len(shown) <= _LINES_SHOWN else [*shown[:_LINES_SHOWN], "…"])


def ask(book: Any, macro: str, *args: Any) -> str:
    """The answer to one of the prompts in XlthermoPrompts.bas."""
    answer = run_macro(book, macro, *args)
    if not isinstance(answer, str):  # Cancel gives False
        raise CancelledError("cancelled")
    return answer


def ask_new_file(book: Any, name: str, kinds: str) -> Path:
    """Ask where to save a file. `kinds` is a filter, such as "Workbook (*.xlsx),*.xlsx"."""
    return _local(ask(book, "XlthermoAskPath", name, kinds))


def ask_file(book: Any, prompt: str, kinds: str) -> Path:
    """Ask for a file to read."""
    if on_mac():
        return _mac_choice(book, "choose_file", prompt)
    return _local(ask(book, "XlthermoAskFile", prompt, kinds))


def ask_folder(book: Any, prompt: str) -> Path:
    """Ask for a folder, which the user may also make in the dialog."""
    if on_mac():
        return _mac_choice(book, "choose_folder", prompt)
    return _local(ask(book, "XlthermoAskFolder", prompt))


def run_macro(book: Any, name: str, *args: Any) -> Any:
    """Call a VBA function of the add-in, for as long as it takes."""
    macro = f"xlthermo.xlam!{name}"
    if on_mac():
        numbered = {f"arg{number}": _sent(book, arg) for number, arg in enumerate(args, 1)}
        answer = book.app.api.run_VB_macro(macro, **numbered, timeout=_NO_TIMEOUT)
    else:
        answer = _app(book).macro(macro)(*args)
    if isinstance(answer, str) and answer.startswith(_FAILURE):
        raise InputError(f"Excel refused: {answer.removeprefix(_FAILURE)}")
    return answer


def _app(book: Any) -> Any:
    """`book.app`, which over COM costs more than most macros do, so it is kept with the book."""
    if "xlthermo_app" not in vars(book):
        book.xlthermo_app = book.app
    return book.xlthermo_app


def _sent(book: Any, arg: Any) -> Any:
    """A long text goes ahead in pieces. Each macro takes at most one that may be long."""
    if not isinstance(arg, str) or len(arg) <= LONGEST_TEXT:
        return arg
    for start in range(0, len(arg), LONGEST_TEXT):
        run_macro(book, "XlthermoAddPiece", arg[start : start + LONGEST_TEXT], start == 0)
    return _IN_PIECES


def _local(path: str) -> Path:
    if "://" in path:
        raise InputError(f"choose a folder on this computer, not {path}")
    return Path(path)


def _mac_dialogs(book: Any) -> Any:
    """AppleScript's standard dialogs, shown by Excel."""
    dialogs = importlib.import_module("osax").OSAX(pid=book.app.pid)
    dialogs.activate()
    return dialogs


def _mac_alert(book: Any, text: str, buttons: list[str]) -> str:
    """The button that was pressed. xlwings' own alert cannot be told to wait."""
    reply = _mac_dialogs(book).display_alert(
        TITLE, message=text, buttons=buttons, timeout=_NO_TIMEOUT
    )
    return str(reply[importlib.import_module("appscript").k.button_returned])


def _mac_choice(book: Any, command: str, prompt: str) -> Path:
    try:
        chosen = getattr(_mac_dialogs(book), command)(with_prompt=prompt, timeout=_NO_TIMEOUT)
    except Exception as error:  # its class is appscript's
        if getattr(error, "errornumber", 0) == _CANCELLED_ON_MAC:
            raise CancelledError("cancelled") from None
        raise
    return Path(chosen.path)
