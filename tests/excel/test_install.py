"""Installing into a home folder made for the test, and starting the pinned Python for real."""

import dataclasses
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import xlthermo
from xlthermo.errors import InputError
from xlthermo.excel import doctor, launch, package
from xlthermo.excel.computer import Computer
from xlthermo.excel.install import install, remove
from xlthermo.excel.launch import Python

pytestmark = pytest.mark.slow

AWKWARD = "Олена O'Neil & co 100% $(x) `y` 😀" + ("" if os.name == "nt" else ' "q" \\')
ANSWERS = f'case "$*" in *probe_cell*) echo 3231.571;; *) echo {xlthermo.__version__};; esac'
CHILDREN, WIN32 = "d4f940ab-401b-4efc-aadc-ad5f3c50688a", "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
posix = pytest.mark.skipif(os.name == "nt", reason="needs sh")


def fake_python(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n", encoding="utf-8")
    path.chmod(0o755)
    return Python(str(path))


@pytest.fixture
def python(tmp_path):
    """A virtual environment whose interpreter only answers the doctor."""
    for dll in launch.dll_names():
        (tmp_path / "venv").mkdir(exist_ok=True)
        (tmp_path / "venv" / dll).touch()
    return fake_python(tmp_path / "venv/Scripts/python.exe", ANSWERS)


@pytest.fixture
def windows(tmp_path, python, addin, monkeypatch):
    home = tmp_path / AWKWARD
    computer = Computer(True, home, {"APPDATA": str(home / "Roaming")}, registry=lambda key: {})
    install(computer, python)
    return computer


def problems(computer):
    return {x.topic: f"{x.text} / {x.cure}" for x in doctor.examine(computer) if x.cure}


@posix
class TestOnWindows:
    def test_install_doctor_and_remove(self, windows, python, run, monkeypatch):
        monkeypatch.setattr(Computer, "this", lambda: windows)
        monkeypatch.setattr(Python, "current", lambda: python)
        path = windows.home / "Roaming/Microsoft/Excel/XLSTART/xlthermo.xlam"
        assert run("addin", "install", "--xsteam")[0] == 0
        assert list(path.parent.iterdir()) == [path]
        assert package.read_settings(path)["xsteam"] == "yes"
        status, output, _ = run("addin", "doctor")
        assert (status, output.count("ok  ")) == (0, 9)
        assert run("addin", "remove")[:2] == (0, f"Removed {path}\n")
        assert run("addin", "remove")[:2] == (0, "It is not installed.\n")
        status, output, _ = run("addin", "doctor")
        assert status == 1
        assert "Cure: close Excel and run: xlthermo addin install" in output

    def test_faults_of_the_files(self, windows, python):
        executable = Path(python.executable)
        (executable.parents[1] / launch.dll_names()[1]).unlink()
        assert re.search("xlwings64.*antivirus.*pip install", problems(windows)["xlwings DLL"])
        fake_python(executable, "echo 'ImportError: DLL load failed: win32api' >&2; exit 1")
        assert problems(windows)["Python"].endswith("--force-reinstall --no-deps pywin32")
        fake_python(executable, "echo 0.0.1")
        assert "has xlthermo 0.0.1" in problems(windows)["Python"]
        fake_python(executable, "exit 0")
        assert "addin install" in problems(windows)["Python"]
        executable.chmod(0o644)
        assert "does not start" in problems(windows)["Python"]
        executable.unlink()
        assert "no longer exists" in problems(windows)["Python"]

    @pytest.mark.parametrize(
        ("answer", "words"),
        [
            ("echo 'OSError: it exited' >&2; exit 1", "DLL: OSError: it exited"),
            ("echo 2042", "2042"),
        ],
    )
    def test_a_fault_on_the_way_of_a_cell(self, windows, python, answer, words):
        fake_python(Path(python.executable), ANSWERS.replace("echo 3231.571", answer))
        assert words in problems(windows)["Cell"]

    @pytest.mark.parametrize(
        ("record", "cure"), [("uv-receipt.toml", "uv tool"), ("pipx_metadata.json", "pipx")]
    )
    def test_a_cure_suits_the_installer(self, windows, python, record, cure):
        environment = Path(python.executable).parents[1]
        (environment / launch.dll_names()[0]).rename(environment / record)
        assert f"run: {cure} " in problems(windows)["xlwings DLL"]

    def test_a_damaged_file(self, windows, python, monkeypatch):
        monkeypatch.setattr(Python, "current", lambda: python)
        whole = windows.addin.read_bytes()
        start = whole.index(b"xl/worksheets/sheet1.xml") + 40
        for content in (b"", whole[:5000], whole[:start] + bytes(200) + whole[start + 200 :]):
            windows.addin.write_bytes(content)
            assert "damaged" in problems(windows)["Add-in"]

    def test_versions_apart(self, windows, monkeypatch):
        monkeypatch.setattr(package, "all_functions", lambda **_: [])
        assert "out of date" in problems(windows)["Versions"]
        monkeypatch.setattr(launch, "xlwings_version", lambda: "9.9")
        assert "xlwings 9.9" in problems(windows)["Versions"]

    def test_onedrive_and_the_store(self, windows, python, tmp_path):
        synced = dataclasses.replace(
            windows, environ={**windows.environ, "ONEDRIVE": str(tmp_path)}
        )
        assert problems(synced).keys() == {"OneDrive"}
        prefix = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_x64"
        store = dataclasses.replace(windows, base_prefix=prefix)
        assert "python.org" in problems(store)["Store"]
        with pytest.raises(InputError, match=r"python\.org"):
            install(store, python)
        packages = windows.home / "AppData/Local/Packages"
        (packages / "Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
        assert "office.com" in problems(windows)["Store"]

    @pytest.mark.parametrize(
        ("key", "values", "words"),
        [
            (r"Common", {"vbaoff": 1}, "allow VBA"),
            (r"Excel\Security", {"RequireAddinSig": 1}, "unsigned"),
            (r"Trusted Locations", {"AllLocationsDisabled": 1}, "trusted locations"),
            (r"DisabledItems", {"A": "c:\\XLTHERMO.xlam".encode("utf-16-le")}, "Disabled Items"),
            (r"Excel\Security", {"AccessVBOM": 0, "RequireAddinSig": 0}, None),
        ],
    )
    def test_office_s_settings(self, windows, key, values, words):
        computer = dataclasses.replace(
            windows, registry=lambda x: values if x.endswith(key) else {}
        )
        assert words in problems(computer)["Trust"] if words else not problems(computer)

    @pytest.mark.parametrize(
        ("keys", "words"),
        [
            ({r"ASR\Rules": {CHILDREN.upper(): "1"}}, "starting other programs"),
            ({r"ASR\Rules": {CHILDREN: 6}}, "`xlthermo lambdas -o FILE`"),
            ({"Policy Manager": {"ASRRules": f"{CHILDREN}=0|{WIN32}=1"}}, "macros that call"),
            ({r"ASR\Rules": {CHILDREN: "2"}}, None),
            ({r"ASR\Rules": {CHILDREN: "1"}, "ASROnlyExclusions": {"/*": "0"}}, None),
        ],
    )
    def test_defender_s_rules(self, windows, keys, words):
        def registry(key):
            return next((values for end, values in keys.items() if key.endswith(end)), {})

        found = problems(dataclasses.replace(windows, registry=registry))
        assert words in found["Defender"] if words else not found


@posix
def test_install_doctor_and_remove_on_a_mac(tmp_path, python):
    mac = Computer(False, tmp_path / AWKWARD, {})
    install(mac, python)
    assert not problems(mac)
    mac.script.write_bytes(b"")
    assert problems(mac).keys() == {"AppleScript"}
    assert len(remove(mac)) == 2
    assert not [path for path in mac.home.rglob("*") if path.is_file()]


@pytest.mark.parametrize("command", ["install", "remove", "doctor"])
def test_linux_is_told_what_works_instead(run, monkeypatch, command):
    monkeypatch.setattr("xlthermo.excel.computer.sys.platform", "linux")
    status, _, errors = run("addin", command)
    assert status == 2
    assert "LibreOffice" in errors


def test_this_python_passes_the_doctor_s_start():
    assert not doctor._start(Python.current(), "reinstall").cure


def test_xlwings_own_settings_are_not_read(tmp_path):
    """Reading this file would fail, and the variable would load a part that needs a licence."""
    for folder in (".xlwings", "Library/Containers/com.microsoft.Excel/Data"):
        (tmp_path / folder / "xlwings.conf").mkdir(parents=True)
    python, home = Python.current(), dict.fromkeys(("HOME", "USERPROFILE"), str(tmp_path))
    environ = os.environ | home | {"XLWINGS_ON_SERVER": "true"}
    command = [python.executable, *python.options("server.load_xlwings()")]
    assert subprocess.run(command, env=environ, capture_output=True).stderr == b""


def test_no_folder_or_variable_changes_the_modules_that_run(tmp_path):
    for name in ("xlthermo", "xlwings", "numpy", "sitecustomize"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('hijacked')", encoding="utf-8")
    python = Python.current()
    ran = subprocess.run(
        [python.executable, *python.options("server.probe()")],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        capture_output=True,
    )
    assert (ran.stdout.strip(), ran.stderr) == (xlthermo.__version__.encode(), b"")


@pytest.fixture
def stub(tmp_path):
    """A stand-in for the package in an awkward folder, which prints how it was started."""
    folder = tmp_path / AWKWARD
    (folder / "xlthermo/excel").mkdir(parents=True)
    (folder / "xlthermo/__init__.py").touch()
    (folder / "xlthermo/excel/server.py").write_text(
        "import json, os, sys\n"
        "def serve(*args): print(json.dumps([*args, *sys.argv[1:], os.getcwd(), sys.path[0]]))\n"
        "click = serve\n",
        encoding="utf-8",
    )
    return folder


def test_the_windows_command_is_plain_ascii_for_any_path(stub):
    command = launch.windows_command(Python(rf"C:\{AWKWARD}\python.exe", (str(stub),)))
    code = re.fullmatch(r'"\.\\python\.exe" -I -c "([^"]+)"', command)[1]
    assert command.isascii()
    assert re.findall(r"\$\(\w*", command) == ["$(CLSID"]
    ran = subprocess.run([sys.executable, "-I", "-c", code], capture_output=True, check=True)
    assert json.loads(ran.stdout)[::2] == ["$(CLSID)", str(stub)]


def test_a_command_that_would_overflow_the_dll_is_refused():
    with pytest.raises(InputError, match="too long"):
        launch.windows_command(Python(r"C:\python.exe", ("я" * 400,)))


@posix
@pytest.mark.parametrize("folder", [AWKWARD, 'Bob\'s "env" $HOME'])
def test_the_mac_script_s_command_runs_from_any_path(stub, tmp_path, folder):
    python = fake_python(tmp_path / "bin" / folder / "python", f'exec "{sys.executable}" "$@"')
    script = launch.mac_script(dataclasses.replace(python, paths=(str(stub),)))
    assert script.isascii()
    line = next(line for line in script.splitlines() if "do shell script" in line)
    before, after = map(json.loads, re.findall(r'"(?:[^"\\]|\\.)*"', line))
    assert after.index("XlthermoRecover") < after.index("display alert")
    shown = after.removesuffix(" </dev/null >/dev/null 2>&1 &")
    ran = subprocess.run(["sh", "-c", f"{before}'new a'{shown}"], capture_output=True, check=True)
    assert json.loads(ran.stdout) == ["new a", "/", str(stub)]
