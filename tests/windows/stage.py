"""What .ci/windows runs: python -m tests.windows.stage FOLDER WHEEL [benchmark]."""

import shutil
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.windows.machine import Machine

_INSTALLERS = "hatchling", "pip", "pipx==1.18.16", "uv==0.13.15"
_CHECKERS = "openxml-audit", "pytest"
_CODE_PAGES = "tests/windows/test_code_pages.py"  # both machines run these
# faulthandler would print a stack for each exception that Wine's COM raises and handles itself.
_SETTINGS = """[pytest]
pythonpath = .
addopts = --import-mode=importlib -ra --durations=8 --tb=short -p no:faulthandler
markers = slow
"""


def prepare(machine, wheel):
    """Install as the README tells a newcomer to, with the wheels at hand for the index."""
    machine.wheels.mkdir(parents=True)
    with ThreadPoolExecutor() as pool:
        wheels = pool.submit(machine.download, f"{wheel}[fluids]", *_INSTALLERS, *_CHECKERS)
        machine.boot()
        machine.install_python()
        wheels.result()
    with zipfile.ZipFile(next(machine.wheels.glob("uv-*"))) as archive:
        program = next(name for name in archive.namelist() if name.endswith("/uv.exe"))
        (machine.drive / "windows/uv.exe").write_bytes(archive.read(program))
    install(machine)


def install(machine):
    options = "-q", "--no-index", "--python", machine.python, "--with", ",".join(_CHECKERS)
    machine.check("uv", "tool", "install", *options, "xlthermo[fluids]")
    shutil.copytree("xlthermo", machine.home / "clone/xlthermo", dirs_exist_ok=True)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(name, machine.home / "clone")
    # The tests run apart from the checkout, so that only the installed package can be imported.
    for folder in ("tests", "benchmarks"):
        shutil.copytree(folder, machine.drive / "checks" / folder, dirs_exist_ok=True)
    (machine.drive / "checks/pytest.ini").write_text(_SETTINGS, encoding="ascii")


def python(machine, *args, **options):
    executable = machine.home / "AppData/Roaming/uv/tools/xlthermo/Scripts/python.exe"
    machine.check(executable, "-u", *args, cwd=machine.drive / "checks", **options)


def test(machine, *args, code_page=1252):
    """Each test's name is printed as it starts, so that one that never ends is known."""
    tests = "-m", "pytest", "-v", "--confcutdir=tests/windows"
    python(machine, *tests, *args, code_page=code_page, XLTHERMO_CODE_PAGE=str(code_page))


def main(folder, wheel, job="tests"):
    machine = Machine(Path(folder, "machine"))
    prepare(machine, wheel)
    if job == "benchmark":
        return python(machine, "-m", "benchmarks.addin")
    # With no desktop yet, this would hang if doctor read its children through pipes: see host.py.
    machine.check(machine.home / ".local/bin/xlthermo.exe", "addin", "install", seconds=600)
    moved = [f"tests/windows/test_{x}.py" for x in ("commands", "buttons")]
    second = machine.copy(Path(folder, "second"))
    with ThreadPoolExecutor() as pool:
        ukrainian = pool.submit(test, second, _CODE_PAGES, *moved, code_page=1251)
        test(machine, "tests/windows", *(f"--ignore={x}" for x in moved))
        return ukrainian.result()


if __name__ == "__main__":
    main(*sys.argv[1:])
