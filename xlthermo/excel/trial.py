"""`doctor --excel`: the add-in tried in an Excel of its own, and the facts for a bug report."""

import contextlib
import locale
import platform
from collections.abc import Callable, Iterator
from typing import Any

from xlthermo import __version__
from xlthermo.errors import XlthermoError
from xlthermo.excel import (
    books,
    explain,
    launch,
    links,
    self_test,
    server,
    sharing,
    trial_steps,
    work,
)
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

    separators = run_macro(blank, "XlthermoSeparators")
    yield Finding("Numbers", f"it writes 1{separators[1]}234{separators[0]}5")
    has_lambda = run_macro(blank, "XlthermoHasLambda")
    if not has_lambda:
        yield Finding("LAMBDAs", "this Excel has none, so they were not tried")
    if computer.windows or has_lambda:
        yield _tried("Self-test", lambda: _self_test(blank, computer))
    steps = trial_steps.EVERYWHERE | (trial_steps.ON_WINDOWS if computer.windows else {})
    for topic, step in (steps | (trial_steps.WITH_LAMBDA if has_lambda else {})).items():
        yield tried(blank, topic, step)


def tried(blank: Any, topic: str, step: trial_steps.Step) -> Finding:
    """The finding of one step, which gets a new copy of the small model."""

    def on_a_copy() -> str:
        with books.opened(blank, trial_steps.model()) as book:
            run_macro(book, "XlthermoCalculateAll")
            return step(book)

    return _tried(topic, on_a_copy)


def _tried(topic: str, attempt: Callable[[], str]) -> Finding:
    """One failure must not hide what the other steps would find."""
    try:
        return Finding(topic, attempt())
    except XlthermoError as error:
        return Finding(topic, str(error), _REPORT)
    except Exception as error:
        return Finding(topic, f"{type(error).__name__}: {error}", _REPORT)


def _self_test(blank: Any, computer: Computer) -> str:
    xsteam = explain.has_xsteam(blank)
    with books.opened(blank, self_test.build(xsteam=xsteam, lambdas=not computer.windows)) as book:
        if computer.windows:
            links.repair(book).check()
        else:
            sharing.add_lambdas(book, xsteam=xsteam)
        work.calculate(book)
        verdict, passed, failures = self_test.read(book.sheets[0])
    text = f"{verdict}, with {passed} checks passed and {len(failures)} failed"
    if verdict != "PASS":
        lines = "".join(f"\n      {line}" for line in failures[:_FAILURES_SHOWN])
        raise trial_steps.RefutedError(text + lines)
    return text
