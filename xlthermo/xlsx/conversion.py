"""An .xls, .xlsb or .ods workbook as an .xlsx: converted by LibreOffice, with its own values."""

import io
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from xlthermo.errors import InputError
from xlthermo.functions import CellError
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.editor import patched
from xlthermo.xlsx.macros import functions_before_conversion
from xlthermo.xlsx.package import Package
from xlthermo.xlsx.sheet import Value
from xlthermo.xlsx.workbook import SavedWorkbook

MOST_SECONDS = 300

_MOST_CELLS = 20_000_000  # in the rectangle around a sheet's cells, for its values to be read

_SCRIPTING, _CALC = "Common/Security/Scripting", "Calc"
#: No macro runs, no link is followed, and the stored values stay.
_SETTINGS = {
    f"{_SCRIPTING}/DisableMacrosExecution": "true",
    f"{_SCRIPTING}/MacroSecurityLevel": "3",
    f"{_SCRIPTING}/BlockUntrustedRefererLinks": "true",
    f"{_CALC}/Content/Update/Link": "1",
    f"{_CALC}/Formula/Load/ODFRecalcMode": "1",
    f"{_CALC}/Formula/Load/OOXMLRecalcMode": "1",
}


def restored(copy: Package, original: bytes, suffix: str) -> SavedWorkbook:
    """The converted `copy`, with what the conversion lost of the `original`.

    With macros off, a spreadsheet replaces their results by errors, and LibreOffice writes only 15
    digits. The names of the macros are needed so that none is taken for a function of ours.
    """
    book = SavedWorkbook(copy)
    book = SavedWorkbook(Package(patched(book, _lost_values(book, original)), copy.label))
    book.vba_functions = functions_before_conversion(original, suffix)
    return book


def _lost_values(book: SavedWorkbook, original: bytes) -> dict[Cell, Value]:
    import python_calamine

    sheets = {name: book.sheet(name).cells for name in book.sheet_names}
    extents = [max(x[0] for x in at) * max(x[1] for x in at) for at in sheets.values() if at]
    if max(extents, default=0) > _MOST_CELLS:
        return {}
    try:
        source = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(original))
        grids = {
            name: source.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in sheets.keys() & source.sheet_names
        }
    except KeyboardInterrupt:
        raise
    except BaseException:  # a panic of calamine's is no Exception; the copy's own values then do
        return {}
    values: dict[Cell, Value] = {}
    for name, grid in grids.items():
        for (row, column), saved in sheets[name].items():
            line = grid[row - 1] if row <= len(grid) else []
            value = line[column - 1] if column <= len(line) else None
            value = float(value) if type(value) is int else value
            # Calamine gives "" for an error, and some programs store 0 for no value.
            if not isinstance(value, float | str) or value in ("", 0, saved.value):
                continue
            is_result = saved.formula and type(saved.value) is CellError
            if is_result or type(value) is type(saved.value) is float:
                values[Cell(name, row, column)] = value
    return values


def find_libreoffice() -> str | None:
    """Its program. Only on Linux does its installer put that on the path."""
    folders = [os.environ.get(name) for name in ("PROGRAMFILES", "PROGRAMFILES(X86)")]
    usual = [Path(folder, "LibreOffice/program/soffice.exe") for folder in folders if folder]
    usual.append(Path("/Applications/LibreOffice.app/Contents/MacOS/soffice"))
    on_path = shutil.which("soffice") or shutil.which("libreoffice")
    return on_path or next((str(path) for path in usual if path.is_file()), None)


def new_profile(folder: Path, settings: Mapping[str, str]) -> str:
    """The option that starts LibreOffice with only these settings, kept in `folder`."""
    items = "".join(
        f'<item oor:path="/org.openoffice.Office.{path}"><prop oor:name="{name}" oor:op="fuse">'
        f"<value>{value}</value></prop></item>"
        for setting, value in settings.items()
        for path, _, name in [setting.rpartition("/")]
    )
    (folder / "user").mkdir(parents=True)
    (folder / "user/registrymodifications.xcu").write_text(
        f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>', "utf-8"
    )
    return f"-env:UserInstallation={folder.resolve().as_uri()}"


def by_libreoffice(content: bytes, suffix: str, to: str = "xlsx") -> bytes | None:
    """The converted file, or None if LibreOffice is not installed. A failure is an `InputError`."""
    if not (program := find_libreoffice()):
        return None
    with tempfile.TemporaryDirectory(prefix="xlthermo-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        source, copy = folder / f"book{suffix}", folder / f"book.{to}"
        source.write_bytes(content)
        profile = new_profile(folder / "profile", _SETTINGS)
        _run([program, profile, "--headless", "--convert-to", to, "--outdir", name, str(source)])
        if not copy.is_file():
            raise InputError("LibreOffice could not convert it")
        return copy.read_bytes()


def _run(command: list[str]) -> None:
    """`soffice` only starts the real program, so both must be ended."""
    nowhere = subprocess.DEVNULL
    process = subprocess.Popen(
        command, stdin=nowhere, stdout=nowhere, stderr=nowhere, start_new_session=True
    )
    try:
        process.wait(MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(f"LibreOffice took over {MOST_SECONDS} s, which is the limit") from None
    finally:
        if process.poll() is None:
            if sys.platform == "win32":
                subprocess.run(["taskkill", "/T", "/F", "/PID", str(process.pid)], stdout=nowhere)
            else:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
