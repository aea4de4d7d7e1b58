"""How Excel starts the pinned Python. No workbook, folder or environment variable has a say."""

import importlib.metadata
import re
import site
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

import xlthermo
from xlthermo.errors import InputError

#: xlwings' DLL copies the command into a buffer of 2048 bytes, after it puts in the CLSID.
_LONGEST_COMMAND = 2000

_APPLESCRIPT = """\
-- Runs a button of the xlthermo tab. In the background, since Excel waits for this script.
on RunAction(requestText)
\tdo shell script {before} & (quoted form of requestText) & {after}
\treturn ""
end RunAction
"""
#: If Python has died, the add-in puts back Excel's settings and the cells.
_RECOVER = "' -e '".join(
    [
        "try",
        'tell application "Microsoft Excel" to run VB macro "xlthermo.xlam!XlthermoRecover"',
        "end try",
    ]
)
_ALERT = (
    'display alert "xlthermo could not run" '
    'message "For the cure, run this in a terminal: xlthermo addin doctor"'
)


@dataclass(frozen=True)
class Python:
    """An interpreter, the import `paths` that it lacks in isolated mode, and where the DLLs are."""

    executable: str
    paths: tuple[str, ...] = ()
    dll_folder: str = ""

    @classmethod
    def current(cls) -> "Python":
        """The one that is running. A link is not followed: it may be a virtual environment's."""
        home = str(Path(xlthermo.__file__).parents[1])
        user = site.getusersitepackages()
        paths = [] if any(Path(home) == Path(x) for x in site.getsitepackages()) else [home]
        folders = [sysconfig.get_path("data")]
        if user in sys.path:
            paths.append(user)
            folders.insert(0, site.getuserbase())
        with_dll = (x for x in folders if any((Path(x) / dll).exists() for dll in dll_names()))
        return cls(sys.executable, tuple(dict.fromkeys(paths)), next(with_dll, ""))

    @classmethod
    def on_windows(cls, executable: str) -> "Python":
        """One that has xlthermo installed, on this computer or another."""
        path = PureWindowsPath(executable)
        plain_name = re.fullmatch(r"[\w .-]+\.exe", path.name, re.ASCII | re.IGNORECASE)
        if not (path.is_absolute() and plain_name and executable.isprintable()):
            raise InputError(f"--python must be the full path of python.exe, not {executable!r}")
        return cls(str(path))

    def options(self, statement: str) -> list[str]:
        """The interpreter's arguments that run `statement` with `server` imported."""
        code = f"from xlthermo.excel import server;{statement}"
        if self.paths:
            paths = ",".join(map(_literal, self.paths))
            code = f"import site,sys;p=[{paths}];sys.path[:0]=p;[*map(site.addsitedir,p)];{code}"
        return ["-I", "-c", code]


def xlwings_version() -> str:
    """Without importing xlwings, which on Windows kills windowless Excels when Python exits."""
    return importlib.metadata.version("xlwings")


def dll_names() -> list[str]:
    """xlwings' DLLs, for 32-bit and 64-bit Excel."""
    return [f"xlwings{bits}-{xlwings_version()}.dll" for bits in (32, 64)]


def windows_command(python: Python) -> str:
    """What xlwings' DLL runs from the interpreter's folder. It fills in $(CLSID)."""
    *flags, code = python.options("server.serve('$(CLSID)')")
    command = f'".\\{PureWindowsPath(python.executable).name}" {" ".join(flags)} "{code}"'
    if len(command) > _LONGEST_COMMAND:
        raise InputError(
            f"xlthermo's path is too long for Excel, whose command may have {_LONGEST_COMMAND} "
            f"characters and not {len(command)}: install it in a shorter one"
        )
    return command


def mac_script(python: Python) -> str:
    """The AppleScript through which Excel for Mac, from its sandbox, runs a ribbon action."""
    words = " ".join(map(_shell_word, [python.executable, *python.options("server.click()")]))
    before = f"(cd / && {words} "
    after = f" || /usr/bin/osascript -e '{_RECOVER}' -e '{_ALERT}') </dev/null >/dev/null 2>&1 &"
    return _APPLESCRIPT.format(before=_applescript_text(before), after=_applescript_text(after))


def _literal(text: str) -> str:
    """A Python string in which neither the DLL nor a command line sees anything special."""
    return "'" + re.sub(r"[^\w /:.-]", _escape, text, flags=re.ASCII) + "'"


def _escape(match: re.Match[str]) -> str:
    return f"\\x{ord(match[0]):02x}" if match[0].isascii() else ascii(match[0])[1:-1]


def _shell_word(text: str) -> str:
    """One word for sh, in ASCII: a script's encoding is AppleScript's guess."""
    if text.isascii():
        return "'" + text.replace("'", "'\\''") + "'"
    octal = "".join(f"\\{byte:03o}" for byte in text.encode("utf-8", "surrogateescape"))
    return f"\"$(printf '{octal}')\""


def _applescript_text(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
