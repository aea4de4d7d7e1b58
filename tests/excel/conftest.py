import sys
from types import SimpleNamespace
from unittest import mock

import pytest

from tests.excel.simulated.com import Dispatch, windows_xlwings
from tests.excel.simulated.excel import YES
from tests.excel.simulated.libraries import PYTHON, SimulatedExcel
from xlthermo.excel import books, dialogs, package, server
from xlthermo.excel.launch import Python
from xlthermo.excel.live import native


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    """The add-in with every function, built for an awkward path."""
    path = tmp_path_factory.mktemp("addin") / "xlthermo.xlam"
    path.write_bytes(package.build(Python.on_windows(PYTHON), xsteam=True))
    return path


@pytest.fixture(scope="module")
def com_server():
    with windows_xlwings() as server:
        yield server


@pytest.fixture
def excel(addin, com_server, monkeypatch):
    return SimulatedExcel(addin, com_server, monkeypatch)


@pytest.fixture
def book(excel):
    """The blank workbook, as xlwings has it."""
    xlwings = server.load_xlwings()
    return xlwings.Book(impl=xlwings._xlwindows.Book(Dispatch(excel.book)))


@pytest.fixture
def mac_excel(addin, com_server, monkeypatch):
    return SimulatedExcel(addin, com_server, monkeypatch, mac=True)


@pytest.fixture
def mac_click(mac_excel, monkeypatch, tmp_path):
    """Press a button on a Mac. Apple events are stood in for by the Windows engine.

    They cut a text to 255 characters, and the user takes over a minute to answer a dialog.
    """
    xlwings = server.load_xlwings()
    book = xlwings.Book(impl=xlwings._xlwindows.Book(Dispatch(mac_excel.book)))
    shown = []

    def run_vb_macro(macro, timeout, **args):
        assert list(args) == [f"arg{i + 1}" for i in range(len(args))]
        return book.app.macro(macro)(*(x[:255] if isinstance(x, str) else x for x in args.values()))

    def display_alert(title, message, buttons, timeout=60):
        assert timeout == -1, "Apple event timed out"
        shown.append(message)
        return {
            "button": buttons[0] if buttons[1:] and mac_excel.next_reply() != YES else buttons[-1]
        }

    def choose(with_prompt, timeout):
        return SimpleNamespace(path=mac_excel.answers.pop(0))

    additions = mock.Mock(display_alert=display_alert, choose_file=choose, choose_folder=choose)
    monkeypatch.setitem(sys.modules, "osax", mock.Mock(OSAX=lambda pid: additions))
    monkeypatch.setitem(sys.modules, "appscript", mock.Mock(**{"k.button_returned": "button"}))
    monkeypatch.setattr(xlwings.App, "alert", lambda _, text, *a, **k: display_alert("", text, []))
    monkeypatch.setattr(xlwings.App, "pid", 1)
    monkeypatch.setattr(xlwings.App, "api", mock.Mock(run_VB_macro=run_vb_macro))
    monkeypatch.setattr(xlwings, "books", mock.Mock(active=book))
    monkeypatch.setattr(server, "load_xlwings", lambda: xlwings)
    monkeypatch.setattr(dialogs, "sys", mock.Mock(platform="darwin"))
    monkeypatch.setattr(native, "on_mac", lambda: False)  # test_session.py has a Mac's values
    monkeypatch.setattr(books, "MAC_OFFICE_FOLDER", tmp_path)

    def click(request, callback="XlthermoClick"):
        assert mac_excel.click(request, callback) == ""
        *script, sent = mac_excel.scripts.pop()
        assert script == ["xlthermo.applescript", "RunAction"]
        monkeypatch.setattr(sys, "argv", ["-c", sent])
        shown.clear()
        server.click()
        return "\n".join(shown)

    return click
