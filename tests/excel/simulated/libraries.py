"""The model of Excel on any system, with stand-ins for Windows' API and xlwings' DLL."""

import contextlib
import re
import sys
from pathlib import PureWindowsPath

from pyopenvba.interpreter import VBAInt, VBAObject, VBARuntimeError

from tests.excel.simulated.com import to_python, to_vba
from tests.excel.simulated.excel import Excel
from tests.excel.simulated.members import Record
from xlthermo.excel import launch

PYTHON = r"C:\Users\Олена О'Ніл\R&D 100% $(x)\venv\Scripts\python.exe"
DOCUMENTS = r"C:\Users\Олена О'Ніл\Загрузки"
_BLOCK = 2**32


class Killed(BaseException):
    """Python's process has ended."""


class Server(VBAObject):
    """xlwings' COM server. Its DLL turns a traceback upside down."""

    def __init__(self, real):
        self.real, self.calls, self.alive = real, [], True

    def vba_get(self, name, args=(), named=None):
        if not self.alive:
            raise VBARuntimeError(462, "The remote server machine does not exist")
        assert name in self.real._public_methods_
        given = [
            arg.properties["module"] if type(arg) is Record else to_python(arg) for arg in args
        ]
        if name == "CallUDF":
            self.calls.append((name, *given))
        try:
            result = getattr(self.real, name)(*given)
        except ImportError as error:
            raise VBARuntimeError(440, f"ImportError: {error}\n  File x\nTraceback") from error
        except Killed:
            self.alive = False
            raise VBARuntimeError(440, "The remote procedure call failed.") from None
        return Record(module=result) if name == "Module" else to_vba(result)


class SimulatedExcel(Excel):
    """`boxes` is the mock of Windows' MessageBox, and `starts` lists what the DLL was to run."""

    def __init__(self, addin, com_server, monkeypatch, mac=False):
        super().__init__(addin, monkeypatch, mac)
        self.com_server, self.server, self.starts, self.start_failure = com_server, None, [], ""
        self.folder, self.environ, self.inherited = DOCUMENTS, {"OS": "Windows_NT"}, {}
        self.folders = {DOCUMENTS, str(PureWindowsPath(PYTHON).parent)}
        self.files = {PureWindowsPath(PYTHON).parents[1] / dll for dll in launch.dll_names()}
        self.boxes = sys.modules["win32api"].MessageBox
        self.boxes.reset_mock()
        self.boxes.return_value = 1

    @contextlib.contextmanager
    def messages(self):
        self.boxes.reset_mock()
        self.boxes.side_effect = lambda _, text, *__: self.next_reply() if "?" in text else 1
        shown = []
        yield shown
        shown += [call.args[1] for call in self.boxes.call_args_list]

    def declared(self, declaration, args):
        function = {
            "LoadLibraryW": self._exists,
            "GetCurrentDirectoryW": self._get_folder,
            "SetCurrentDirectoryW": self._set_folder,
            "GetEnvironmentStringsW": lambda: _BLOCK,
            "FreeEnvironmentStringsW": lambda block: block.get() == _BLOCK,
            "SetEnvironmentVariableW": self._set_variable,
            "lstrlenW": lambda place: len(self._entry(place)),
            "lstrcpyW": lambda buffer, place: buffer.set(self._entry(place)),
            "XLPyDLLActivateAuto": self._activate,
        }[declaration.name]
        return VBAInt(int(function(*args) or 0), declaration.returns)

    def _exists(self, path):
        return PureWindowsPath(re.sub(r"[^\\]+\\\.\.\\", "", path.get())) in self.files

    def _get_folder(self, length, buffer):
        assert len(buffer.get()) == length.get()
        buffer.set(self.folder.ljust(length.get(), "\0"))
        return len(self.folder)

    def _set_folder(self, folder):
        if folder.get() in self.folders:
            self.folder = folder.get()
        return folder.get() in self.folders

    def _entry(self, place):
        block = "".join(f"{name}={value}\0" for name, value in self.environ.items())
        return block[(place.get() - _BLOCK) // 2 :].partition("\0")[0]

    def _set_variable(self, name, value):
        self.environ[name.get()] = value.get()
        if value.get() == 0:
            del self.environ[name.get()]

    def _activate(self, outcome, command, mode):
        assert mode.get() == 1
        if command.get() not in (earlier for _, earlier in self.starts):
            self.starts.append((self.folder, command.get()))
            if self.start_failure:
                outcome.set(self.start_failure)
                return -2147467259  # E_FAIL
            self.server = Server(self.com_server.XLPython())
            self.inherited = {
                x: y.encode("ascii", "replace").decode() for x, y in self.environ.items()
            }
        outcome.set(self.server)
        return 0
