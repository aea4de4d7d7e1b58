"""The words of a workbook in English, Ukrainian and Russian."""

import functools
import re
import string
import tomllib
from pathlib import Path
from typing import Any

from xlthermo.core.units import format_number
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.layout import paper
from xlthermo.recording.expr import Expr, Op, concat

LANGUAGES = ("en", "uk", "ru")


class Verbatim(str):
    """Text that is shown as it is. Where a label is expected, a plain `str` is a label's key."""


class Labels:
    """The labels of TOML files, each `key = ["English", "Ukrainian", "Russian"]`.

    A later file overrides an earlier one; the layout's own labels come first. Labels
    `for_document` are those of a Word report, where every text can have subscripts.
    """

    def __init__(self, lang: str, *files: Path, for_document: bool = False) -> None:
        if lang not in LANGUAGES:
            raise UnknownNameError.among("language", lang, LANGUAGES)
        self.lang, self.for_document = lang, for_document
        self._column = LANGUAGES.index(lang)
        self._entries: dict[str, list[str]] = {}
        self._files = (Path(__file__).with_name("labels.toml"), *files)
        for file in self._files:
            self._entries.update(_read(file))

    def __contains__(self, key: str) -> bool:
        return key in self._entries

    def __call__(self, key: Any, /, **fields: Any) -> Any:
        """The label `key` with its {fields} filled in: `Verbatim`, or a formula if a field is one.

        What is not a key (`Verbatim` text, a formula, "") passes through.
        """
        if isinstance(key, Verbatim | Expr):
            return key
        return _fill(self._words(key, self._column), fields) if key else Verbatim()

    def _words(self, key: str, column: int) -> str:
        """One language's text. The errors are for whoever writes an assignment."""
        group, _, name = key.rpartition(".")
        line = f'{name} = ["English", "Ukrainian", "Russian"]' + f" under [{group}]" * bool(group)
        if key not in self._entries:
            raise InputError(f"the label {key!r} is missing: add {line} to {self._files[-1]}")
        if column >= len(self._entries[key]):
            file = next(file for file in reversed(self._files) if key in _read(file))
            raise InputError(
                f"the label {key!r} has no text in {LANGUAGES[column]}: "
                f"write it as {line} in {file}"
            )
        return self._entries[key][column]

    def beside(self, key: Any, /, **fields: Any) -> Any:
        """The side note of a label, which is the label KEY_side, or "" if it has none."""
        is_key = isinstance(key, str) and not isinstance(key, Verbatim)
        return self(f"{key}_side", **fields) if is_key and f"{key}_side" in self else Verbatim()

    def spellings(self, key: str) -> list[str]:
        """The label in every language, English first."""
        return self._entries.get(key, [])

    def english(self, key: str, /, **fields: Any) -> str:
        """The label for an error message."""
        return str(_fill(self._words(key, 0), fields))

    def under(self, group: str) -> list[str]:
        """The keys of the table `group`, in the order of the files."""
        return [key for key in self._entries if key.startswith(f"{group}.")]

    def subscripts(self, text: str) -> str:
        """`text` with the letters of each _{subscript} in the language.

        The label subscript.λ_s is for that symbol alone, and subscript.s for any other.
        """

        def translate(symbol: re.Match[str]) -> str:
            def letters(found: re.Match[str]) -> str:
                keys = (f"subscript.{symbol[1]}_{found[0]}", f"subscript.{found[0]}")
                known = (self._words(key, self._column) for key in keys if key in self._entries)
                return next(known, found[0])

            return f"{symbol[1]}{symbol[2]}_{{{re.sub('[A-Za-z]+', letters, symbol[3])}}}"

        return re.sub(r"(\w?)([′″*]*)_\{(.*?)\}", translate, text) if self._column else text

    def flat(self, symbol: str) -> str:
        """A symbol for a formula's text. In a cell, that can hold only Unicode's subscripts."""
        return symbol if self.for_document else self.in_unicode(symbol)

    def in_unicode(self, symbol: str) -> str:
        """A symbol with those subscripts that Unicode has. The others stand on the line."""
        return paper.SCRIPT.sub(r"\2", paper.small_letters(self.subscripts(symbol)))

    def flat_in(self, words: Any) -> Any:
        """A text formula with each symbol in it `flat`. Fixed text keeps its subscripts.

        No line will break between a number and its sign of degrees or per cent, nor at an "=".
        """
        if not isinstance(words, Op) or words.name != "&":
            return words
        return concat(
            *(_tied(self.flat(x)) if isinstance(x, str) else self.flat_in(x) for x in words.args)
        )

    def unit(self, unit: str) -> str:
        """A unit, word by word: W/(m·K) becomes Вт/(м·К)."""

        def translate(word: re.Match[str]) -> str:
            key = f"unit.{word[0]}"
            found = self._words(key, self._column) if key in self._entries else word[0]
            return f"({found})" if "·" in found and unit[: word.start()].endswith("/") else found

        return re.sub(r"(?<![°A-Za-z])[A-Za-z]+", translate, unit)


def _tied(text: str) -> str:
    return re.sub(r" (?=[°%=])|(?<==) ", paper.NO_BREAK, text)


@functools.cache
def _read(file: Path) -> dict[str, list[str]]:
    try:
        tables = tomllib.loads(file.read_text(encoding="utf-8-sig"))
    except FileNotFoundError:
        raise InputError(
            f"the labels are missing: create {file}, starting with the line "
            'title = ["English", "Ukrainian", "Russian"]'
        ) from None
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{file} must be TOML in UTF-8: {error}") from None
    entries = {}
    for key, entry in tables.items():
        if isinstance(entry, dict):
            entries.update({f"{key}.{name}": texts for name, texts in entry.items()})
        else:
            entries[key] = entry
    # A bare text is a label in English alone.
    return {key: texts if isinstance(texts, list) else [texts] for key, texts in entries.items()}


def _fill(template: str, fields: dict[str, Any]) -> Any:
    if not fields:
        return Verbatim(template)
    parts: list[Any] = []
    for text, name, _, _ in string.Formatter().parse(template):
        parts += [text] if text else []
        if name is not None:
            # Braces that name no field are a symbol's subscript, as in t_{1}.
            value = fields.get(name, f"{{{name}}}")
            parts.append(value if isinstance(value, str | Expr) else format_number(value))
    if any(isinstance(part, Expr) for part in parts):
        return concat(*parts)
    return Verbatim("".join(parts))
