"""The hidden names that LAMBDAs share. Each is called after its own text, so an edit shows."""

import functools
import hashlib
import re
from collections.abc import Iterable, Mapping

from xlthermo import __version__

#: Starts the name of each helper.
PREFIX = "xlt_"

_NEWER = "CONCAT HSTACK ISOMITTED LAMBDA LET MAKEARRAY MAP NUMBERVALUE REDUCE SCAN SEQUENCE"
_NEWER += " BYCOL BYROW CHOOSECOLS CHOOSEROWS DROP TAKE TEXTJOIN TOCOL TOROW UNICHAR UNICODE"
_NEWER += " VSTACK XLOOKUP XMATCH IFNA IFS SWITCH TEXTAFTER TEXTBEFORE TEXTSPLIT"
_PREFIXED = frozenset(_NEWER.split())
_TEXT = r'"(?:[^"]|"")*"'
_WORDS = re.compile(rf"{_TEXT}|\[(\w+)\]|(?<![\w.#])([^\W\d][\w.]*)")
_NUMBER = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[Ee][+-]?\d+)?")
_TOKENS = re.compile(rf"{_TEXT}|{_NUMBER.pattern}|[\w.]+|[^\s\[\]]")
_HELPERS = re.compile(rf'"[^"]*"|{PREFIX}(?<!\w{PREFIX})\w+')

# Excel reserves the letters of R1C1 addresses in its own language too: Z and S in German, L and C
# in French, F and C in Spanish, W and K in Polish, R and K in Dutch, S and O in Hungarian.
_ROW_AND_COLUMN = "rc|zs|lc|fc|wk|rk|rs|so"
_LIKE_AN_ADDRESS = re.compile(rf"[a-z]{{1,3}}\d+|[rczslfwko]|{_ROW_AND_COLUMN}", re.IGNORECASE)
_STARTS_AN_ADDRESS = re.compile(rf"^([rczslfwko]|{_ROW_AND_COLUMN})(?=\d)", re.IGNORECASE)
_DIGEST_LENGTH = 8

_formulas: dict[str, str] = {}


def variable_name(word: str) -> str:
    """`word`, with an underscore where Excel in some language would take it for an address.

    >>> [variable_name(word) for word in ("k", "t1", "k1_inner", "k_soil")]
    ['k_', 't1_', 'k_1_inner', 'k_soil']
    """
    word = _STARTS_AN_ADDRESS.sub(r"\1_", word)
    return f"{word}_" if _LIKE_AN_ADDRESS.fullmatch(word) else word


@functools.cache
def stored(formula: str) -> str:
    """`formula` as a file has it. Its words in lower case are variables, `[optional]` or not."""

    def spelled(match: re.Match[str]) -> str:
        optional, word = match.groups()
        if optional:
            return f"_xlop.{variable_name(optional)}"
        if word in _PREFIXED:
            return f"_xlfn.{word}"
        variable = word and word[0].islower() and not word.startswith(PREFIX)
        return f"_xlpm.{variable_name(word)}" if variable else match[0]

    return _WORDS.sub(spelled, formula)


def helper(title: str, formula: str) -> str:
    """The name of the helper with this `formula`, which is not yet spelled as `stored`."""
    formula = stored(formula)
    title = "_".join(re.findall("[a-z0-9]+", title.lower()))
    name = f"{PREFIX}{title}_{_own_mark(formula)}"
    _formulas[name] = formula
    return name


def title_of(name: str) -> str:
    """The title that the helper `name` was given, in lower case."""
    return name.removeprefix(PREFIX).rpartition("_")[0]


def with_helpers(formulas: Iterable[str]) -> dict[str, str]:
    """The formula of each helper that `formulas` need, however indirectly, sorted by name."""
    found: dict[str, str] = {}
    pending = list(formulas)
    while pending:
        for name in helpers_in(pending.pop()):
            if name not in found:
                found[name] = _formulas[name]
                pending.append(found[name])
    return dict(sorted(found.items()))


@functools.lru_cache(maxsize=8192)
def helpers_in(formula: str) -> tuple[str, ...]:
    """The helpers that `formula` names, in lower case."""
    return tuple(name for name in _HELPERS.findall(formula.lower()) if name[0] != '"')


def reached(starts: Iterable[str], formulas: Mapping[str, str]) -> dict[str, str]:
    """The helpers that the formulas `starts` need, however indirectly. A missing one is empty.

    `formulas` has a workbook's formulas by their names in lower case.
    """
    found: dict[str, str] = {}
    pending = list(starts)
    for formula in pending:  # it grows meanwhile
        for name in helpers_in(formula):
            if name not in found:
                found[name] = formulas.get(name, "")
                pending.append(found[name])
    return found


def digest(formula: str, formulas: Mapping[str, str]) -> str:
    """A short mark of `formula` and its helpers among `formulas`, the same in every release."""
    texts = [essence(formula), *map(essence, reached([formula], formulas).values())]
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()[:10]


def are_intact(formula: str, names: Mapping[str, str]) -> bool:
    """Whether each helper that `formula` needs is among `names` as this release wrote it."""
    needed = reached([formula], names)
    return all(name.endswith(f"_{_own_mark(text)}") for name, text in needed.items())


@functools.lru_cache(maxsize=8192)
def essence(formula: str) -> str:
    """What is left of `formula` however Excel has spaced it and spelled its numbers and names."""
    return " ".join(map(_plain, _TOKENS.findall(formula.removeprefix("="))))


@functools.lru_cache(maxsize=16384)
def _plain(token: str) -> str:
    if token[0] == '"':
        return token
    if _NUMBER.fullmatch(token):
        return f"{float(token):.15g}"
    return token.upper().removeprefix("_XLFN.").removeprefix("_XLPM.").removeprefix("_XLOP.")


@functools.lru_cache(maxsize=4096)
def _own_mark(formula: str) -> str:
    return hashlib.sha256(f"{__version__} {essence(formula)}".encode()).hexdigest()[:_DIGEST_LENGTH]
