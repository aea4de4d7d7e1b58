"""Converting an old workbook with Excel."""

import sys
from unittest import mock

import pytest

from xlthermo.errors import InputError
from xlthermo.excel import conversion


def test_it_ends_no_other_excel(com_server, monkeypatch):
    """xlwings' `quit` calls `Apps.cleanup`, which kills each Excel that has no window."""
    engine, kill = sys.modules["xlwings._xlwindows"], mock.Mock()

    def start_and_quit(**_):
        engine.Apps.cleanup()
        raise OSError("that will do")

    monkeypatch.setattr(engine.Apps, "cleanup", kill)
    monkeypatch.setattr("xlwings.App", start_and_quit)
    monkeypatch.setattr(conversion, "has_excel", lambda: True)
    with pytest.raises(InputError, match="that will do"):
        conversion.by_excel(b"", ".xls")
    assert not kill.called
