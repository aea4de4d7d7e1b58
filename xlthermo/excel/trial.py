"""`doctor --excel`: the self-test in an Excel of its own, and the facts for a bug report."""

import contextlib
import locale
import platform
from collections.abc import Iterator
from typing import Any

from xlthermo import __version__
from xlthermo.excel import books, explain, launch, links, self_test, server
from xlthermo.excel.computer import Computer
from xlthermo.excel.dialogs import run_macro
from xlthermo.excel.doctor import Finding

_REPORT = "paste this whole report into a bug report"
_FAILURES_SHOWN = 10


def facts() -> list[Finding]:
    """What a bug report needs to say of this computer."""
    python = f"Python {platform.python_version()}, text in {locale.getencoding()}"
    return [
        Finding("System", f"{platform.platform()} on {platform.machine()}, {python}"),
        Finding("Packages", f"xlthermo {__version__}, xlwings {launch.xlwings_version()}"),
    ]


def in_excel(computer: Computer) -> Iterator[Finding]:
    """Each step's finding as it is made. The user's open workbooks are in another Excel."""
    try:
        app = server.load_xlwings().App(visible=True)
    except Exception as error:  # its class is COM's or appscript's
        yield Finding("Excel", f"it does not start: {error}", "install Excel 2016 or later")
        return
    try:
        yield from _steps(computer, app)
    except Exception as error:
        yield Finding("Excel", f"it failed: {type(error).__name__}: {error}", _REPORT)
    finally:
        with contextlib.suppress(Exception):
            app.quit()


def _steps(computer: Computer, app: Any) -> Iterator[Finding]:
    yield Finding("Excel", f"version {app.version}")
    blank = app.books.active
    if computer.windows:  # an Excel that a program starts loads no add-in by itself
        app.api.Workbooks.Open(str(computer.addin))
    yield Finding("Macros", run_macro(blank, "XlthermoHost"))
    if run_macro(blank, "XlthermoDescribe"):
        yield Finding("Wizard", "it has the functions' help")
    elif computer.windows:
        yield Finding("Wizard", "Excel refused the functions' help", _REPORT)

    xsteam = explain.has_xsteam(blank)
    content = self_test.build(xsteam=xsteam, lambdas=not computer.windows)
    book = books.open_new(blank, "self-test", content)
    if computer.windows:
        links.repair(book).check()
    else:
        from xlthermo.excel import sharing

        yield Finding("LAMBDAs", " ".join(sharing.add_lambdas(book, xsteam=xsteam)))
    app.calculate()
    verdict, passed, failures = self_test.read(book.sheets[0])
    text = f"{verdict}, with {passed} checks passed and {len(failures)} failed"
    lines = "".join(f"\n      {line}" for line in failures[:_FAILURES_SHOWN])
    yield Finding("Self-test", text + lines, "" if verdict == "PASS" else _REPORT)
