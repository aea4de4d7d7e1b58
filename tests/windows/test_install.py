"""`addin install`, `doctor` and `remove`, on Wine's own folders and registry."""

import os
import re
import sys
import winreg
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import pythoncom
import win32event

from tests.windows.fixtures import PROGRAM, SMALL_LIBRARY, started, succeeds
from tests.windows.host import WindowsExcel
from xlthermo.excel import launch, package
from xlthermo.functions import all_functions

ADDIN = Path.home() / "AppData/Roaming/Microsoft/Excel/XLSTART/xlthermo.xlam"
SYSTEM_PYTHON = Path.home() / "AppData/Local/Programs/Python/Python312/python.exe"


def test_remove_install_and_doctor():
    assert succeeds(PROGRAM, "addin", "remove").startswith("Removed")
    assert not ADDIN.exists()
    status, output, _ = started(PROGRAM, "addin", "doctor")
    assert (status, output.count("FAIL"), output.count("is not installed")) == (1, 1, 1)
    succeeds(PROGRAM, "addin", "install")
    assert list(ADDIN.parent.iterdir()) == [ADDIN]
    assert succeeds(PROGRAM, "addin", "doctor").count("ok  ") == 9


def test_doctor_reads_the_registry_and_misses_the_dll():
    path = r"Software\Policies\Microsoft\Office\16.0\Excel\Security"
    dll = Path(sys.prefix, launch.dll_names()[0])
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, path) as key:
        winreg.SetValueEx(key, "requireaddinsig", 0, winreg.REG_DWORD, 1)
        quarantined = dll.rename(dll.with_suffix(".quarantined"))
        try:
            status, output, _ = started(PROGRAM, "addin", "doctor")
        finally:
            winreg.DeleteValue(key, "requireaddinsig")
            quarantined.rename(dll)
    assert (status, output.count("FAIL")) == (1, 2)
    assert "allow unsigned add-ins" in output
    assert "uv tool upgrade --reinstall xlthermo" in output


def test_doctor_fails_where_only_the_way_through_the_dll_is_broken(folder, monkeypatch):
    monkeypatch.setattr(launch, "windows_command", lambda _: '".\\python.exe" -c "pass"')
    addin = folder / ADDIN.relative_to(os.environ["APPDATA"])
    addin.parent.mkdir(parents=True)
    addin.write_bytes(package.build(launch.Python.current()))
    status, output, _ = started(PROGRAM, "addin", "doctor", APPDATA=str(folder))
    assert (status, output.count("FAIL")) == (1, 1)
    assert "Cell: Python does not answer through xlwings' DLL" in output


@pytest.mark.parametrize("installer", ["pip", "pipx"])
def test_the_add_in_finds_its_dll_however_it_was_installed(installer, folder, monkeypatch):
    """The other tests use what `uv tool` installed."""
    wheel = next(Path(r"C:\wheels").glob("xlthermo-*"))
    if installer == "pip":
        pip = next(Path(r"C:\wheels").glob("pip-*")) / "pip"
        options = "--user", "--no-compile", "--no-warn-script-location"
        succeeds(SYSTEM_PYTHON, pip, "install", *options, wheel)
        program = SYSTEM_PYTHON, "-m", "xlthermo"
    else:
        pipx = "uv", "tool", "run", "--python", SYSTEM_PYTHON, "pipx"
        options = "--backend", "uv", "--python", SYSTEM_PYTHON
        succeeds(*pipx, "install", *options, wheel, PIPX_HOME=str(Path.home() / "pipx"))
        # pipx would link to this from a folder on PATH, but Wine has no symbolic links.
        program = (Path.home() / "pipx/venvs/xlthermo/Scripts/xlthermo.exe",)
    succeeds(*program, "addin", "install")
    python = package.pinned(package.read_settings(ADDIN)).executable
    assert python == str(SYSTEM_PYTHON) if installer == "pip" else "pipx" in python
    excel = WindowsExcel(ADDIN, monkeypatch)
    assert excel.call("STEAM_H_PT", 3, 400) == pytest.approx(3231.57, abs=0.005)
    succeeds(PROGRAM, "addin", "install")


def test_the_readme_s_first_command():
    """cmd stands in for PowerShell, and a batch file for python.org's launcher."""
    clone = Path.home() / "clone"
    (clone / "py.bat").write_text('@"%SYSTEM_PYTHON%" %*', encoding="ascii")
    readme = (clone / "README.md").read_text(encoding="utf-8")
    (line,) = re.findall(r"(?m)^py -m venv .*xlthermo make.*", readme)
    os.chdir(clone)
    variables = {"SYSTEM_PYTHON": str(SYSTEM_PYTHON), "PIP_COMPILE": "0", "PIP_QUIET": "1"}
    for command in line.split("; "):
        succeeds("cmd", "/c", *command.split(), **variables)
    assert (clone / "buried-pipes-example.xlsx").is_file()


def test_doctor_tries_the_add_in_in_excel(excel):
    status, output, _ = started(PROGRAM, "addin", "doctor", "--excel")
    assert (status, output.count("FAIL"), output.count("Excel: it does not start")) == (1, 1, 1)
    program = f"{SMALL_LIBRARY}; __import__('runpy').run_module('xlthermo', run_name='__main__')"
    with excel.registered(), ThreadPoolExecutor() as waiter:
        doctor = waiter.submit(
            succeeds, sys.executable, "-c", program, "addin", "doctor", "--excel"
        )
        while not doctor.done():
            win32event.MsgWaitForMultipleObjects((), False, 50, win32event.QS_ALLINPUT)
            pythoncom.PumpWaitingMessages()
    passed = re.search(r"Self-test: PASS, with (\d+) checks passed and 0 failed", doctor.result())
    assert int(passed[1]) > len(all_functions())
    assert all(
        f"ok    {x}: " in doctor.result() for x in ("Library", "Live seek", "Solve", "Ribbon")
    )
    assert "Windows-10" in doctor.result()
    assert excel.has_quit
