import gc
import os

import pytest
from hypothesis import settings

from tests.support import libreoffice as office
from xlthermo.cli import main

collect_ignore = ["support"]  # one module there runs only in LibreOffice's Python

gc.set_threshold(200_000)  # as the command does: a workbook is a great many objects that all live

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Whatever starts LibreOffice is slow."""
    for item in items:
        if "libreoffice" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.slow)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """In CI, a skipped test fails, unless it needs a real Excel."""
    report = yield
    if report.skipped and os.environ.get("CI") and not item.get_closest_marker("excel"):
        report.outcome = "failed"
        report.longrepr = f"skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    if not office.PROGRAM:
        pytest.skip("LibreOffice is not installed")
    return office.LibreOffice(tmp_path_factory.mktemp("libreoffice"))


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder: (exit status, output, error output)."""
    monkeypatch.chdir(tmp_path)

    def run(*args):
        with pytest.raises(SystemExit) as stop:
            main([str(arg) for arg in args])
        return stop.value.code, *capsys.readouterr()

    return run
