"""Reaching the server on Windows as XlthermoServer.bas does, with no Excel."""

import ctypes
import importlib
import os
import sys
from pathlib import Path
from typing import Any

from xlthermo.excel import environment

_START_IF_NEEDED = 1
_VT_DISPATCH = 9
_WINDOWS_SAYS = "Error message:"


class _Variant(ctypes.Structure):
    _fields_ = (
        ("type", ctypes.c_uint16),
        ("_", ctypes.c_uint16 * 3),
        ("data", ctypes.c_void_p * 2),
    )


def connect(dll: Path, folder: Path, command: str) -> Any:
    """The COM server that xlwings' `dll` starts by `command`. It ends when this process does."""
    if sys.platform != "win32":
        raise OSError("xlwings' DLL needs Windows")
    pythoncom, dynamic = map(importlib.import_module, ("pythoncom", "win32com.client.dynamic"))

    os.environ[environment.CARRIER] = environment.carried(os.environ)
    os.chdir(folder)
    outcome = _Variant()
    activate = ctypes.WinDLL(str(dll)).XLPyDLLActivateAuto
    activate(ctypes.byref(outcome), command.encode("ascii"), _START_IF_NEEDED)
    if outcome.type != _VT_DISPATCH:
        raise OSError(first_reason(ctypes.wstring_at(outcome.data[0])))
    return dynamic.DumbDispatch(
        pythoncom.ObjectFromAddress(outcome.data[0], pythoncom.IID_IDispatch)
    )


def first_reason(said: str) -> str:
    """The first line of the DLL's error, with Windows' own reason if a later line gives one.

    >>> first_reason("No Python process.\\nError message: Access is denied.\\nCommand: x")
    'No Python process. Access is denied.'
    """
    first, *others = said.splitlines() or [""]
    reasons = (x.removeprefix(_WINDOWS_SAYS) for x in others if x.startswith(_WINDOWS_SAYS))
    return " ".join(part.strip() for part in (first, *reasons))


def call(server: Any, module: str, function: str, *args: Any) -> Any:
    """The result of a function that `xlwings.func` has marked."""
    server._FlagAsMethod("CallUDF")
    return server.CallUDF(module, function, args)
