"""Workbooks passing between Excel and Python as files. `book` is an open xlwings Book."""

import contextlib
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from xlthermo.errors import InputError
from xlthermo.excel import dialogs
from xlthermo.excel.computer import MAC_OFFICE_FOLDER
from xlthermo.excel.dialogs import run_macro


def open_new(book: Any, stem: str, content: bytes) -> Any:
    """Open `content` unsaved, so that no file is left or replaced. Excel numbers the `stem`."""
    with as_file(re.sub(r"[^\w-]", "_", stem) + "_", content) as path:
        return book.app.books[run_macro(book, "XlthermoOpenCopy", str(path))]


@contextlib.contextmanager
def opened(book: Any, content: bytes) -> Iterator[Any]:
    """Meanwhile `content` is open beside `book`, and is the active workbook."""
    new = open_new(book, f"xlthermo-{len(book.app.books)}", content)
    try:
        yield new
    finally:
        run_macro(book, "XlthermoDiscard", new.name)


@contextlib.contextmanager
def as_file(stem: str, content: bytes, ending: str = ".xlsx") -> Iterator[Path]:
    """Meanwhile `content` is a file that Excel may read."""
    with _scratch() as folder:
        path = Path(folder, stem + ending)
        path.write_bytes(content)
        yield path


def content(book: Any) -> bytes:
    """As `saved_copy`, for a button that can do nothing without an .xlsx or .xlsm file."""
    if suffix(book) not in (".xlsx", ".xlsm"):
        raise InputError(f"save {book.name} as .xlsx or .xlsm first")
    saved = saved_copy(book)
    if saved is None:
        raise InputError(f"Excel refused to save a copy of {book.name}")
    return saved


def saved_copy(book: Any) -> bytes | None:
    """The file that saving `book` now would give. None if Excel refuses."""
    with _scratch() as folder:
        path = Path(folder, "copy" + suffix(book))
        is_saved = run_macro(book, "XlthermoSaveCopy", book.name, str(path))
        return path.read_bytes() if is_saved else None


def suffix(book: Any) -> str:
    """A workbook that was never saved has none in its name."""
    found = re.search(r"\.(xl\w+|ods|csv)$", book.name, re.IGNORECASE)
    return found[0].lower() if found else ".xlsx"


def stem(book: Any) -> str:
    """The workbook's name without its suffix."""
    return re.sub(rf"(?i){re.escape(suffix(book))}$", "", book.name)


def _scratch() -> tempfile.TemporaryDirectory[str]:
    # Excel for Mac reads and writes Office's own folder without asking.
    parent = Path.home() / MAC_OFFICE_FOLDER if dialogs.on_mac() else None
    return tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True)
