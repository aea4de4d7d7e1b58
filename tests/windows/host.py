"""The model of Excel as the only stand-in: the add-in's Declares reach the real DLLs."""

import contextlib
import ctypes
import os
import signal
import threading
import winreg

import pythoncom
import win32api
import win32con
import win32event
import win32gui
from pyopenvba.interpreter import VBAInt, VBARuntimeError

from tests.excel.simulated.com import Dispatch
from tests.excel.simulated.excel import Excel, Pointer
from tests.windows.automation import Variant, serving

_RESULTS = {"Long": ctypes.c_int32, "LongLong": ctypes.c_int64}
_MESSAGE_TEXT = 0xFFFF


class WindowsExcel(Excel):
    def declared(self, declaration, args):
        """Call it as VBA does. A library is found by its name alone, so it must be loaded."""
        try:
            function = getattr(ctypes.WinDLL(declaration.library, winmode=0), declaration.name)
        except OSError:
            raise VBARuntimeError(53, f"File not found: {declaration.library}") from None
        function.restype = _RESULTS[declaration.returns]
        with contextlib.ExitStack() as after:
            pairs = zip(declaration.params, args, strict=True)
            result = function(*(_passed(parameter, arg, after) for parameter, arg in pairs))
        return VBAInt(result, declaration.returns)

    @contextlib.contextmanager
    def messages(self):
        """Read and answer the message boxes that the server shows."""
        shown, done = [], threading.Event()

        def watch():
            while not done.wait(0.05):
                if (box := _message_box()) is not None:
                    shown.append(self._answer(box))

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield shown
        finally:
            done.set()
            watcher.join()

    def _answer(self, box):
        text = ctypes.create_unicode_buffer(10_000)
        label = win32gui.GetDlgItem(box, _MESSAGE_TEXT)
        ctypes.windll.user32.SendMessageW(label, win32con.WM_GETTEXT, len(text), text)
        asks = ctypes.windll.user32.GetDlgItem(box, win32con.IDYES)
        asks = asks and win32gui.IsWindowVisible(asks)
        win32gui.SendMessage(
            box, win32con.WM_COMMAND, self.next_reply() if asks else win32con.IDOK, 0
        )
        return text.value

    @contextlib.contextmanager
    def registered(self):
        """Meanwhile a program that starts Excel gets this one."""
        number, name = pythoncom.CreateGuid(), r"Excel.Application\CLSID"
        winreg.SetValue(winreg.HKEY_CLASSES_ROOT, name, winreg.REG_SZ, str(number))
        try:
            with serving(number, Dispatch(self.application)):
                yield
        finally:
            winreg.DeleteKey(winreg.HKEY_CLASSES_ROOT, name)

    def in_server(self, expression):
        """The value of a Python expression there, as text."""
        link = self.vba.modules["xlthermoserver"].variables["server"].get()
        return link.vba_get("Str", [link.vba_get("Eval", [expression])])

    def kill_server(self):
        number = int(self.in_server("__import__('os').getpid()"))
        process = win32api.OpenProcess(win32con.SYNCHRONIZE, False, number)
        os.kill(number, signal.SIGTERM)
        assert win32event.WaitForSingleObject(process, 120_000) == win32event.WAIT_OBJECT_0
        return number


def _message_box():
    box = ctypes.windll.user32.FindWindowW("#32770", "xlthermo")
    return box if box and win32gui.IsWindowVisible(box) else None


def _passed(parameter, arg, after):
    """What the DLL gets for `arg`. `after` copies back what it may have written."""
    if isinstance(arg, Pointer):
        buffer = ctypes.create_unicode_buffer(arg.get())
        units = ctypes.cast(buffer, ctypes.POINTER(ctypes.c_uint16))  # VBA counts these
        after.callback(lambda: arg.set("".join(map(chr, units[: len(buffer) - 1]))))
        return buffer
    if not parameter.by_val:
        assert parameter.declared == "Variant"
        variant = Variant()
        after.callback(lambda: arg.set(variant.take()))
        return ctypes.byref(variant)
    value = arg.get()
    if parameter.declared == "String":
        return value.encode("mbcs", "replace")
    return _RESULTS[parameter.declared](value)


pythoncom.CoInitialize()
# Wine starts its desktop from the first process that needs one. Were that a test's child, the
# desktop would inherit the child's pipes, and the test would wait for their end for ever.
win32gui.GetDesktopWindow()
