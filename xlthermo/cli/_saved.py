"""What the commands on saved workbooks share: their options, progress and output."""

import contextlib
import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from xlthermo.errors import InputError

if TYPE_CHECKING:
    from xlthermo.engine import Engine
    from xlthermo.optimize import Progress
    from xlthermo.xlsx import SavedWorkbook, Value
    from xlthermo.xlsx.addresses import Cell
    from xlthermo.xlsx.package import OtherFormatError

_FORMATS = "An .xlsx or .xlsm workbook; with Excel or LibreOffice, also .xls, .xlsb or .ods."

Book = Annotated[Path, typer.Argument(metavar="BOOK", help=_FORMATS)]
Json = Annotated[bool, typer.Option("--json", help="Print the report as JSON.")]
SheetName = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="The sheet; else the active one.")
]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="REF=VALUE", help="Give an input another value; repeat it."),
]

#: The exit status after Ctrl+C, as shells have it.
INTERRUPTED = 130

_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xltm", ".xlam")
_QUIET_SECONDS = 1.0
_LOG_SECONDS = 5.0
_STDOUT = 1


def open_book(book: Path, output: Path | None) -> "SavedWorkbook":
    """The workbook, converted to .xlsx if need be, if `output` can take a copy of it."""
    from xlthermo.xlsx import SavedWorkbook
    from xlthermo.xlsx.package import OtherFormatError

    try:
        saved = SavedWorkbook.open(book)
    except OtherFormatError as error:
        check_copy(output, book.with_suffix(".xlsx"))
        return _converted(book, error)
    check_copy(output, book)
    return saved


def _converted(book: Path, original: "OtherFormatError") -> "SavedWorkbook":
    """The program whose own format it is goes first."""
    from xlthermo.excel.conversion import by_excel
    from xlthermo.xlsx.conversion import by_libreoffice, restored
    from xlthermo.xlsx.package import Package

    programs = [("Excel", by_excel), ("LibreOffice", by_libreoffice)]
    failures = []
    for name, convert in reversed(programs) if original.suffix == ".ods" else programs:
        try:
            content = convert(original.content, original.suffix)
        except InputError as failure:
            failures.append(str(failure))
            continue
        if content:
            saved = restored(Package(content, str(book)), original.content, original.suffix)
            lost = "" if saved.vba_functions == frozenset() else ", which lacks its macros"
            warn([f"{name} converted {book}, with macros and links off, to an .xlsx copy{lost}"])
            return saved
    raise InputError(f"{original} ({'; '.join(failures)})") if failures else original


def apply_settings(engine: "Engine", texts: list[str] | None) -> dict["Cell", "Value"]:
    """Put the values of `--set` into the engine. They are returned, to go into the copy too."""
    if not texts:
        return {}
    from xlthermo.solving import EngineSheet
    from xlthermo.solving.settings import read_settings

    sheet = EngineSheet(engine)
    settings = read_settings(sheet, texts)
    sheet.write(settings)
    return settings


def check_copy(output: Path | None, book: Path) -> None:
    """Refuse, before any long work, an output that cannot be written or Excel would not open."""
    if output is None:
        return
    suffixes = (book.suffix.lower(),) if book.suffix.lower() in _SUFFIXES else _SUFFIXES[:2]
    if output.is_dir():
        raise InputError(f"cannot write {output}: it is a folder")
    if output.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {output}: the name must end in {' or '.join(suffixes)}")
    if not output.parent.is_dir():
        raise InputError(f"cannot write {output}: there is no folder {output.parent}")


def warn(lines: Iterable[str]) -> None:
    for line in lines:
        print(f"xlthermo: warning: {line}", file=sys.stderr)


def print_json(report: dict[str, Any]) -> None:
    print(json.dumps(report, indent=2, allow_nan=False))


@contextlib.contextmanager
def muted() -> Iterator[None]:
    """Discard what native code prints: HiGHS's stray lines would spoil the report."""
    import ctypes

    kept = os.dup(_STDOUT)
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), _STDOUT)
    try:
        yield
    finally:
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
        os.dup2(kept, _STDOUT)
        os.close(kept)


class Interruption:
    """The `progress` of a search that Ctrl+C ends gently, so that it can give its best point."""

    def __init__(self, reporter: Callable[["Progress"], None] | None) -> None:
        self._reporter = reporter
        self.happened = False

    def __call__(self, progress: "Progress") -> bool:
        if self._reporter:
            self._reporter(progress)
        return self.happened


@contextlib.contextmanager
def interruptible(show_progress: bool | None) -> Iterator[Interruption]:
    """`showing_progress`, for a search that Ctrl+C asks to stop. A second one stops it at once."""
    before = signal.getsignal(signal.SIGINT)
    is_ours = before is signal.default_int_handler
    is_ours = is_ours and threading.current_thread() is threading.main_thread()
    with showing_progress(show_progress) as reporter:
        interruption = Interruption(reporter)

        def ask_to_stop(*_: object) -> None:
            interruption.happened = True
            signal.signal(signal.SIGINT, before)

        if is_ours:
            signal.signal(signal.SIGINT, ask_to_stop)
        try:
            yield interruption
        finally:
            if is_ours:
                signal.signal(signal.SIGINT, before)


@contextlib.contextmanager
def showing_progress(wanted: bool | None) -> Iterator[Callable[["Progress"], None] | None]:
    """A reporter for a long search: one live line in a terminal, or a line now and then."""
    live = sys.stderr.isatty()
    if not (live if wanted is None else wanted):
        yield None
        return
    due, width = _QUIET_SECONDS if live else 0.0, 0

    def show(progress: "Progress") -> None:
        nonlocal due, width
        if progress.seconds < due:
            return
        best = "" if progress.best is None else f", best {progress.best:.8g}"
        line = (
            f"{progress.seconds:.0f} s, {progress.stage}: {progress.evaluations} evaluations{best}"
        )
        if live:
            width = max(width, len(line))
            line = f"\r{line:{width}}"
        print(line, end="" if live else "\n", file=sys.stderr, flush=True)
        due = progress.seconds + (0.1 if live else _LOG_SECONDS)

    try:
        yield show
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
