"""Checking the installed add-in for each common failure, without starting Excel."""

import errno
import locale
import re
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlthermo import __version__
from xlthermo.excel import launch, package
from xlthermo.excel.computer import Computer
from xlthermo.excel.launch import Python

#: xlwings' DLL waits two minutes for Python.
_START_SECONDS = 180
_KNOWN_CALL, _KNOWN_VALUE = "STEAM_H_PT(3, 400)", "3231.57"
_OFFICE_KEYS = (
    r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_LOCAL_MACHINE\Software\Microsoft\Office\16.0",
    r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Office\16.0",
)
_ALLOW = "ask your administrator or antivirus program to allow it"
_TRUST_CENTER = "File > Options > Trust Center > Trust Center Settings"
# Key, value, and what to do if it is set.
_BLOCKS = (
    ("Common", "VBAOff", "ask your administrator to allow VBA in Office"),
    (r"Excel\Security", "DisableAllAddins", f"allow add-ins in {_TRUST_CENTER} > Add-ins"),
    (r"Excel\Security", "RequireAddinSig", f"allow unsigned add-ins in {_TRUST_CENTER} > Add-ins"),
    (
        r"Excel\Security\Trusted Locations",
        "AllLocationsDisabled",
        f"allow trusted locations in {_TRUST_CENTER} > Trusted Locations",
    ),
)
_DEFENDER = r"Microsoft\Windows Defender"
_DEFENDER_KEYS = (  # a group policy's, and the computer's own
    rf"HKEY_LOCAL_MACHINE\Software\Policies\{_DEFENDER}",
    rf"HKEY_LOCAL_MACHINE\Software\{_DEFENDER}",
)
#: Defender's attack surface reduction rules that stop the add-in, and what each keeps Office from.
_DEFENDER_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "starting other programs, such as Python",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "running macros that call Windows, as the add-in's do",
}
_BLOCKING = ("1", "6")  # block, and warn; 2 only keeps a record
_USE_LAMBDAS = (
    "or use the functions as LAMBDAs, which need no add-in: `xlthermo lambdas -o FILE` writes a "
    "workbook that has them, and `xlthermo share BOOK -o FILE` converts one of yours"
)


@dataclass(frozen=True)
class Finding:
    """What one check found. It is a problem if it has a `cure`."""

    topic: str
    text: str
    cure: str = ""


def examine(computer: Computer) -> list[Finding]:
    """Every check that applies to `computer`."""
    settings = package.read_settings(computer.addin) if computer.addin.is_file() else {}
    flag = " --xsteam" if settings.get("xsteam") == "yes" else ""
    reinstall = f"close Excel and run: xlthermo addin install{flag}"
    if settings:
        python = package.pinned(settings)
        findings = [Finding("Add-in", str(computer.addin)), _versions(settings, reinstall)]
    else:
        python = Python.current()
        state = "damaged" if computer.addin.exists() else "not installed"
        findings = [Finding("Add-in", f"{computer.addin} is {state}", reinstall)]
    findings.append(_start(python, reinstall))
    if not computer.windows:
        return [*findings, _script(computer, python, reinstall)]
    findings.append(_dll(python))
    if not any(finding.cure for finding in findings):
        findings.append(_cell(python, settings))
    findings += [_onedrive(computer, python), _store(computer), *_security(computer)]
    return [*findings, *_defender(computer, python)]


def _versions(settings: dict[str, str], reinstall: str) -> Finding:
    built = f"xlthermo {settings['version']} and xlwings {settings['xlwings']}"
    present = f"xlthermo {__version__} and xlwings {launch.xlwings_version()}"
    if built != present:
        return Finding("Versions", f"the add-in is for {built}, but here are {present}", reinstall)
    if settings["contents"] != package.fingerprint(settings["xsteam"] == "yes"):
        return Finding("Versions", "the add-in's functions or buttons are out of date", reinstall)
    return Finding("Versions", present)


def _start(python: Python, reinstall: str) -> Finding:
    """Start Python by itself, which unlike the DLL can say why it fails."""
    executable = Path(python.executable)
    if not executable.is_file():
        return Finding("Python", f"{executable} no longer exists", reinstall)
    if sysconfig.get_platform() == "win-arm64":
        cure = "install the x64 Python, which Windows on ARM runs, and xlthermo in it"
        return Finding("Python", "it is built for ARM, and xlwings' DLL is not", cure)
    try:
        failed, said = _run(python, "server.probe()")
    except OSError as error:
        return Finding("Python", f"{executable} does not start: {error.strerror}", _ALLOW)
    if failed:
        name = "pywin32" if any(x in said for x in ("win32", "pywin", "pythoncom")) else ""
        cure = _repair(python, name) if name else f"install xlthermo in it again, then {reinstall}"
        return Finding("Python", f"{executable} cannot load {name or 'xlthermo'}: {said}", cure)
    if said != __version__:
        return Finding("Python", f"{executable} has xlthermo {said or 'missing'}", reinstall)
    return Finding("Python", f"{executable} starts and loads all that it needs")


def _cell(python: Python, settings: dict[str, str]) -> Finding:
    """Go the way that a cell's call goes, from the DLL on, with the add-in's own command."""
    dll = _find(python, launch.dll_names()[sys.maxsize > 2**32])
    how = str(dll), settings["folder"], settings["command"]
    try:
        failed, said = _run(python, "server.probe_cell()", *how)
    except OSError as error:
        failed, said = True, str(error.strerror)
    if failed:
        return Finding("Cell", f"Python does not answer through xlwings' DLL: {said}", _ALLOW)
    if not said.startswith(_KNOWN_VALUE):
        cure = f"install xlthermo in {python.executable} again"
        return Finding("Cell", f"{_KNOWN_CALL} gives {said}, not {_KNOWN_VALUE}", cure)
    return Finding("Cell", f"{_KNOWN_CALL} gives {_KNOWN_VALUE} through xlwings' DLL and COM")


def _run(python: Python, statement: str, *args: str) -> tuple[bool, str]:
    """Whether it failed, and the last line of its errors if so, or else of its output.

    They go to files. A pipe would be waited for until each process that inherits it has ended.
    """
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        try:
            failed = subprocess.call(
                [python.executable, *python.options(statement), *args],
                cwd=Path(python.executable).parent,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                timeout=_START_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise OSError(errno.ETIMEDOUT, "it takes over three minutes") from None
        file = errors if failed else output
        file.seek(0)
        last = file.read().decode(locale.getencoding(), "replace").strip().rpartition("\n")[2]
    return bool(failed), last or ("it crashed" if failed else "")


def _find(python: Python, dll: str) -> Path | None:
    """Look where XlthermoServer.bas does."""
    beside = Path(python.executable).parent
    folders = [Path(python.dll_folder or beside), beside, beside.parent]
    return next((folder / dll for folder in folders if (folder / dll).is_file()), None)


def _dll(python: Python) -> Finding:
    beside = Path(python.executable).parent
    missing = [dll for dll in launch.dll_names() if not _find(python, dll)]
    if not missing:
        return Finding("xlwings DLL", "present for 32-bit and 64-bit Excel")
    wanted = f"xlwings=={launch.xlwings_version()}"
    cure = f"restore it from your antivirus program's quarantine, or {_repair(python, wanted)}"
    return Finding("xlwings DLL", f"not in or above {beside}: {', '.join(missing)}", cure)


def _repair(python: Python, requirement: str) -> str:
    """uv's environments have no pip, and pipx keeps its own record of what it installed."""
    environment = Path(python.executable).parents[1]
    if (environment / "uv-receipt.toml").is_file():
        return "close Excel and run: uv tool upgrade --reinstall xlthermo"
    if (environment / "pipx_metadata.json").is_file():
        return "close Excel and run: pipx reinstall xlthermo"
    options = f"--force-reinstall --no-deps {requirement}"
    return f'close Excel and run: "{python.executable}" -m pip install {options}'


def _onedrive(computer: Computer, python: Python) -> Finding:
    variables = ("ONEDRIVE", "ONEDRIVECONSUMER", "ONEDRIVECOMMERCIAL")
    roots = [root for name in variables if (root := computer.environ.get(name))]
    for path in (python.executable, *python.paths):
        if any(Path(path).is_relative_to(root) for root in roots):
            cure = "install Python and xlthermo outside OneDrive, then run: xlthermo addin install"
            return Finding("OneDrive", f"it may lock or unload {path}", cure)
    return Finding("OneDrive", "Python is outside it; workbooks may be in it")


def _store(computer: Computer) -> Finding:
    local = computer.environ.get("LOCALAPPDATA") or computer.home / "AppData/Local"
    if Path(local, "Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe").exists():
        cure = "uninstall it, and install Office from office.com"
        return Finding("Store", "Office is the Microsoft Store's, which cannot start Python", cure)
    if computer.has_store_python:
        cure = "install Python from python.org, and xlthermo in it"
        return Finding("Store", "Excel cannot see what the Store's Python installs", cure)
    return Finding("Store", "neither Office nor Python is the Microsoft Store's")


def _security(computer: Computer) -> list[Finding]:
    def values(key: str) -> Iterator[tuple[str, Any]]:
        for office in _OFFICE_KEYS:
            yield from computer.registry(f"{office}\\{key}").items()

    problems = [
        Finding("Trust", f"Office's setting {name} may block the add-in", cure)
        for key, name, cure in _BLOCKS
        if any(found.lower() == name.lower() and value == 1 for found, value in values(key))
    ]
    ours = package.FILE_NAME.encode("utf-16-le")
    disabled = values(r"Excel\Resiliency\DisabledItems")
    if any(isinstance(item, bytes) and ours in item.lower() for _, item in disabled):
        cure = "enable it in File > Options > Add-ins > Manage: Disabled Items"
        problems.append(Finding("Trust", "Excel disabled the add-in after a crash", cure))
    fine = "no setting blocks the add-in; it needs no access to the VBA project"
    return problems or [Finding("Trust", fine)]


def _defender(computer: Computer, python: Python) -> list[Finding]:
    """The rules bind only Office's programs, so no trial from here could meet them."""
    states: dict[str, str] = {}
    excluded: list[str] = []
    for key in reversed(_DEFENDER_KEYS):  # a policy overrides the computer's own setting
        rules = rf"{key}\Windows Defender Exploit Guard\ASR"
        states |= {rule.lower(): str(x) for rule, x in computer.registry(rf"{rules}\Rules").items()}
        excluded += computer.registry(rf"{rules}\ASROnlyExclusions")
        managed = computer.registry(rf"{key}\Policy Manager")  # by Intune, as "rule=1|rule=2"
        states |= dict(re.findall(r"([\w-]+)=(\d)", str(managed.get("ASRRules", "")).lower()))
        excluded += filter(None, str(managed.get("ASROnlyExclusions", "")).split("|"))
    problems = []
    for (rule, stops), path in zip(
        _DEFENDER_RULES.items(), (Path(python.executable), computer.addin), strict=True
    ):
        is_excluded = any(path.is_relative_to(place.rstrip("*")) for place in excluded)
        if states.get(rule) in _BLOCKING and not is_excluded:
            cure = f"ask your administrator to exclude {path} from the rule {rule}, {_USE_LAMBDAS}"
            problems.append(Finding("Defender", f"a rule keeps Office from {stops}", cure))
    return problems or [Finding("Defender", "no rule that can be read here stops the add-in")]


def _script(computer: Computer, python: Python, reinstall: str) -> Finding:
    script = computer.script
    if script.is_file() and script.read_bytes() == launch.mac_script(python).encode("ascii"):
        return Finding("AppleScript", str(script))
    return Finding("AppleScript", f"{script} is missing or out of date", reinstall)
