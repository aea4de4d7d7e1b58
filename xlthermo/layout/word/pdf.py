"""A Word report as a PDF, printed by the Word or the LibreOffice that is installed."""

import importlib
import subprocess
import sys
import tempfile
from pathlib import Path

from xlthermo.errors import InputError
from xlthermo.xlsx import conversion

_WORD_FOR_MAC = Path("/Applications/Microsoft Word.app")
#: Word's number for the format.
_PDF = 17
_APPLESCRIPT = """on run {source, target}
tell application "Microsoft Word"
with timeout of 280 seconds
open POSIX file source
set report to active document
save as report file name ((POSIX file target) as text) file format format PDF
close active document saving no
end timeout
end tell
end run"""


def printed(document: bytes) -> bytes:
    """The PDF. On a Mac LibreOffice comes first, since Word there asks for access to each file."""
    with tempfile.TemporaryDirectory(prefix="xlthermo-", ignore_cleanup_errors=True) as folder:
        source, target = Path(folder, "xlthermo-report.docx"), Path(folder, "xlthermo-report.pdf")
        source.write_bytes(document)
        if sys.platform == "win32" and _by_word_for_windows(source, target):
            return target.read_bytes()
        if program := conversion.find_libreoffice():
            _require_modules(Path(program).resolve().parents[1])
            return conversion.by_libreoffice(document, ".docx", to="pdf") or b""
        if sys.platform == "darwin" and _by_word_for_mac(source, target):
            return target.read_bytes()
    raise InputError(
        "a PDF needs Word or LibreOffice, and neither could be started: install LibreOffice, "
        "or write a .docx and save that as a PDF where you have Word"
    )


def _require_modules(installation: Path) -> None:
    """Linux packs LibreOffice in parts. Without Math it would leave out every equation."""
    registry = installation / "share" / "registry"
    for module in ("writer", "math") if (registry / "main.xcd").exists() else ():
        if not (registry / f"{module}.xcd").exists():
            raise InputError(
                f"a PDF needs LibreOffice {module.title()}: install libreoffice-{module}"
            )


def _by_word_for_windows(source: Path, target: Path) -> bool:
    """In a Word of its own, so that the user's open documents are left alone."""
    try:
        word = importlib.import_module("win32com.client").DispatchEx("Word.Application")
        try:
            word.DisplayAlerts = 0
            # Not asking about the format, read-only, and not listed among the recent files.
            word.Documents.Open(str(source), False, True, False).ExportAsFixedFormat(
                str(target), _PDF
            )
        finally:
            word.Quit(0)  # saving nothing
    except Exception:  # no pywin32, no Word, or one of COM's errors: LibreOffice may still serve
        return False
    return target.is_file()


def _by_word_for_mac(source: Path, target: Path) -> bool:
    if _WORD_FOR_MAC.exists():
        command = ["osascript", "-e", _APPLESCRIPT, str(source), str(target)]
        subprocess.run(command, capture_output=True, check=False)
    return target.is_file()
