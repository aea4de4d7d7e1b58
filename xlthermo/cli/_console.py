"""Printing that works in any console encoding."""

import codecs
import contextlib
import io
import os
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

_PLAIN = {
    "·": "*",
    "×": "x",
    "−": "-",
    "–": "-",
    "—": "-",
    "√": "sqrt",
    "≤": "<=",
    "≥": ">=",
    "°": "deg",
    "²": "^2",
    "³": "^3",
    "∞": "inf",
    "→": "->",
    "’": "'",
    "′": "'",
    "″": "''",
    "…": "...",
    "✓": "ok",
    "✗": "x",
    "≠": "<>",
    "≈": "~",
}


def restart_in_utf8() -> None:
    """Under an ASCII locale, Python garbles a name such as Zoë in an argument, and can make no
    file of that name. So the process starts again in UTF-8 mode; what it prints stays ASCII."""
    if os.name == "posix" and sys.getfilesystemencoding() == "ascii":
        os.environ.setdefault("PYTHONIOENCODING", "ascii")
        with contextlib.suppress(OSError):
            os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])


def prepare() -> None:
    """Spell out what the console's encoding lacks, instead of failing on it."""
    codecs.register_error("xlthermo", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="xlthermo")


def shown(value: Any, digits: int = 6) -> str:
    """A value to `digits` significant digits."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float) and 10**digits <= abs(value) < 1e15:
        return f"{value:.0f}"
    return (
        f"{value:.{digits}g}" if isinstance(value, float) else "" if value is None else str(value)
    )


def print_rows(rows: Iterable[Sequence[Any]], indent: str = "  ") -> None:
    """Rows in aligned columns."""
    table = [[shown(item) for item in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        print((indent + "  ".join(map(str.ljust, row, widths))).rstrip())


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def _plain(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        word = name.split()[-1].replace("LAMDA", "LAMBDA")
        return word.title() if "CAPITAL" in name else word.lower()
    simple = _PLAIN.get(character) or unicodedata.normalize("NFKC", character)
    return simple if simple.isascii() else character.encode("ascii", "backslashreplace").decode()
