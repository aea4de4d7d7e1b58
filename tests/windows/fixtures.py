import contextlib
import functools
import locale
import os
import subprocess
import sys
from pathlib import Path

import pytest
import win32con
import win32file
import winerror

from tests.excel.simulated import library
from tests.windows.host import WindowsExcel
from xlthermo.excel import package
from xlthermo.excel.computer import Computer
from xlthermo.excel.launch import Python

PROGRAM = Path.home() / ".local/bin/xlthermo.exe"
#: An expression that makes the library small in the Python that evaluates it.
SMALL_LIBRARY = f"__import__('runpy').run_path({library.__file__!r})['use_small_library']()"


def started(*command, **variables):
    """(exit status, output, error output), read as a pipe's code page has them."""
    run = functools.partial(
        subprocess.run,
        command,
        env=os.environ | variables,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding=variables.get("PYTHONIOENCODING", locale.getencoding()),
        timeout=900,
    )
    try:
        ran = run()
    except OSError as error:  # now and then Wine cannot create a process, which has then not run
        if error.winerror != winerror.ERROR_INTERNAL_ERROR:
            raise
        ran = run()
    return ran.returncode, ran.stdout, ran.stderr


def succeeds(*command, **variables):
    status, output, errors = started(*command, **variables)
    assert status == 0, output + errors
    return output


@contextlib.contextmanager
def open_in_excel(path):
    """Excel lets others read a workbook that it has open, and no more."""
    access = win32con.GENERIC_READ | win32con.GENERIC_WRITE
    sharing, mode = win32con.FILE_SHARE_READ, win32con.OPEN_EXISTING
    with contextlib.closing(win32file.CreateFile(str(path), access, sharing, None, mode, 0, None)):
        yield


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The current folder. No one code page can spell its name."""
    folder = tmp_path / "Мої звіти, café Ω"
    folder.mkdir()
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    """The add-in with every function, as the command installs it."""
    roaming = str(tmp_path_factory.mktemp("roaming"))
    succeeds(PROGRAM, "addin", "install", "--xsteam", APPDATA=roaming)
    return Computer(True, Path.home(), {"APPDATA": roaming}).addin


@pytest.fixture
def excel(addin, monkeypatch):
    """A new Excel. The DLL gives it the server of the one before."""
    return WindowsExcel(addin, monkeypatch)


@pytest.fixture
def lone_excel(folder, monkeypatch):
    """An Excel with a server of its own, whose command differs by having `folder` as a path."""
    (folder / package.FILE_NAME).write_bytes(package.build(Python(sys.executable, (str(folder),))))
    return WindowsExcel(folder / package.FILE_NAME, monkeypatch)
