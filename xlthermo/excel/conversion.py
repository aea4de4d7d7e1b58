"""An .xls, .xlsb or .ods workbook as an .xlsx, by an Excel of its own with macros and links off."""

import sys
import tempfile
from pathlib import Path
from typing import Any

from xlthermo.errors import InputError
from xlthermo.excel import server

_FORCE_DISABLE = 3  # msoAutomationSecurityForceDisable
_MAC_EXCEL = Path("/Applications/Microsoft Excel.app")
#: Anywhere else, Excel for Mac asks the user for access.
_MAC_SANDBOX = "Library/Containers/com.microsoft.Excel/Data"


def has_excel() -> bool:
    if sys.platform == "win32":
        import winreg

        try:
            return bool(winreg.QueryValue(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CLSID"))
        except OSError:
            return False
    return sys.platform == "darwin" and _MAC_EXCEL.is_dir()


def by_excel(content: bytes, suffix: str) -> bytes | None:
    """The converted file, or None if Excel is not installed. A failure is an `InputError`."""
    if not has_excel():
        return None
    xlwings = server.load_xlwings()  # unguarded, it would end every Excel that has no window
    on_mac = sys.platform == "darwin"
    try:
        parent = Path.home() / _MAC_SANDBOX if on_mac else None
        with tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True) as folder:
            source, copy = Path(folder, f"book{suffix}"), Path(folder, "book.xlsx")
            source.write_bytes(content)
            with xlwings.App(visible=False, add_book=False) as app:
                _disable_macros(app, on_mac)
                # With a password given, a protected file fails instead of asking for one.
                book = app.books.open(str(source), update_links=False, read_only=True, password="-")
                book.save(str(copy))
            return copy.read_bytes()
    except Exception as error:  # COM and Apple events raise many kinds
        raise InputError(f"Excel could not convert it: {error}") from error


def _disable_macros(app: Any, on_mac: bool) -> None:
    app.display_alerts = app.enable_events = False
    if on_mac:
        from xlwings._xlmac import kw

        app.api.automation_security.set(kw.msoAutomationSecurityForceDisable)
    else:
        app.api.AutomationSecurity = _FORCE_DISABLE
