"""Long work on an open workbook: Excel kept quiet, progress, Esc and Undo.

The add-in's VBA keeps Excel's settings and a journal of the changes, in XlthermoWork.bas, so that
it can put both back even if Python dies.
"""

import contextlib
import ctypes
import functools
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

from xlthermo.excel.dialogs import CancelledError, run_macro
from xlthermo.optimize import Progress

_SHOW_EVERY = 0.5  # seconds
_ESCAPE_ON_WINDOWS, _ESCAPE_ON_MAC = 0x1B, 0x35
_DOWN_OR_PRESSED_SINCE = 0x8001


@contextlib.contextmanager
def quiet(book: Any, doing: str = "") -> Iterator[None]:
    """Meanwhile Excel neither calculates by itself, nor draws, nor runs event macros.

    These do not nest, and no prompt may be shown in one: the user could not see the cells.
    """
    try:
        run_macro(book, "XlthermoHold")
        if doing:
            book.app.status_bar = f"xlthermo: {doing}…"
        yield
    finally:
        run_macro(book, "XlthermoRelease")


@contextlib.contextmanager
def undoable(book: Any, label: str) -> Iterator[None]:
    """What is changed meanwhile is taken back on any error, and is otherwise Excel's next Undo.

    With no `label`, or once a sheet has been replaced, no Undo is offered.
    """
    run_macro(book, "XlthermoBegin")
    try:
        yield
    except BaseException:
        run_macro(book, "XlthermoAbandon")
        raise
    run_macro(book, "XlthermoCommit", label)


def calculate(book: Any) -> None:
    """Recalculate, however long that takes."""
    run_macro(book, "XlthermoCalculate")


class Watch:
    """Shows in the status bar how the work stands, and notices Esc."""

    def __init__(self, book: Any) -> None:
        self._app = book.app
        self._next_show = 0.0
        self.is_stopped = False
        escape_was_pressed()  # an earlier press, which closed a prompt, does not count

    def search(self, progress: Progress) -> bool:
        """The `progress` of a search, which then stops with its best point."""
        best = "" if progress.best is None else f", best {progress.best:.8g}"
        return self._show(f"{progress.stage}, {progress.evaluations} trials{best}")

    def counter(self, what: str) -> Callable[[int, int], None]:
        """A `progress` that takes the counts done and in all. On Esc it cancels the button."""

        def count(done: int, total: int) -> None:
            if self._show(f"{done} of {total} {what}"):
                raise CancelledError("cancelled")

        return count

    def _show(self, text: str) -> bool:
        self.is_stopped = self.is_stopped or escape_was_pressed()
        if time.monotonic() >= self._next_show:
            self._next_show = time.monotonic() + _SHOW_EVERY
            self._app.status_bar = f"xlthermo: {text}. Press Esc to stop."
        return self.is_stopped


def escape_was_pressed() -> bool:
    """Whether Esc is down; or, on Windows, has been since this was last asked."""
    if sys.platform == "win32":
        state = ctypes.windll.user32.GetAsyncKeyState(_ESCAPE_ON_WINDOWS)
        return bool(state & _DOWN_OR_PRESSED_SINCE)
    return sys.platform == "darwin" and bool(_mac_key_state()(0, _ESCAPE_ON_MAC))


@functools.cache
def _mac_key_state() -> Any:
    try:
        graphics = ctypes.CDLL("/System/Library/Frameworks/CoreGraphics.framework/CoreGraphics")
    except OSError:
        return lambda *_: False
    graphics.CGEventSourceKeyState.restype = ctypes.c_bool
    return graphics.CGEventSourceKeyState
