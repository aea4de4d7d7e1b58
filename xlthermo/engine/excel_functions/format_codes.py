"""A number format, such as `#,##0.0 "kW";(0.0)`, cut into its sections and their codes."""

import functools
import re
from typing import NamedTuple

from xlthermo.engine.excel_functions._base import not_covered, require
from xlthermo.engine.values import WRONG_TYPE

_TOKEN = re.compile(
    r"""
      "(?P<quoted>[^"]*)" | \\(?P<escaped>.) | (?P<space>_.) | (?P<fill>\*.)
    | \[(?P<condition>(?:<=|>=|<>|<|>|=)\ *-?\d+(?:\.\d+)?)\]
    | \[(?P<colour>black|blue|cyan|green|magenta|red|white|yellow|color\ ?\d+)\]
    | \[\$(?P<currency>[^-\]]*)(?:-0*(?:409|809|en-US|en-GB)|(?<!\$)-\w+)?\]
    | (?P<general>general)
    | (?P<date>AM/PM|A/P|y+|m+|d+|h+|s+|\[(?:h+|m+|s+)\])
    | (?P<exponent>E[+-])
    | (?P<digit>[0\#?]) | (?P<sign>[.,%/]) | (?P<text>@) | (?P<next>;)
    | (?P<unknown>[bgen\[\]"\\_*]|aaa)  # eras, other calendars and numerals, or a fault
    | (?P<letter>[^\W\d]) | (?P<literal>.)
    """,
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)


class Token(NamedTuple):
    """A code, or a piece of literal text. `kind` is the name of a group of `_TOKEN`."""

    kind: str
    spelled: str


class Section(NamedTuple):
    """One of the parts between semicolons, with the `condition` for its use, as (">", 100)."""

    tokens: tuple[Token, ...]
    condition: tuple[str, float] | None

    def has(self, kind: str) -> bool:
        """Whether it has a token of this kind."""
        return any(token.kind == kind for token in self.tokens)

    @property
    def codes(self) -> str:
        """The section without its quoted text."""
        return "".join(token.spelled for token in self.tokens if token.kind != "quoted")


@functools.lru_cache(maxsize=256)
def sections_of(layout: str) -> tuple[Section, ...]:
    """The one to four sections of a format."""
    sections: list[Section] = []
    tokens: list[Token] = []
    condition = None
    for match in _TOKEN.finditer(layout):
        kind = str(match.lastgroup)
        spelled = match[kind]
        if kind == "unknown":
            raise not_covered(f"TEXT with the format {layout!r}")
        if kind == "next":
            sections.append(Section(tuple(tokens), condition))
            tokens, condition = [], None
        elif kind == "condition":
            bound = spelled.lstrip("<=>")
            condition = spelled.removesuffix(bound), float(bound)
        elif kind in ("escaped", "currency", "space"):
            tokens.append(Token("quoted", " " if kind == "space" else spelled))
        elif kind not in ("colour", "fill"):
            tokens.append(Token(kind, spelled))
    sections.append(Section(tuple(tokens), condition))
    has_stray_text = any(section.has("text") for section in sections[:-1])
    mixed = any(x.has("text") and (x.has("digit") or x.has("date")) for x in sections)
    require(len(sections) <= 4 and not has_stray_text and not mixed, WRONG_TYPE)
    return tuple(sections)
