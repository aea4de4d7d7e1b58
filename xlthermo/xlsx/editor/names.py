"""A workbook's defined names."""

import html
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from xml.sax.saxutils import escape, quoteattr

from xlthermo.xlsx.editor.markup import attribute, element, spliced, with_content
from xlthermo.xlsx.editor.parts import Parts
from xlthermo.xlsx.sheet import TRUE, unescaped

_NAME, _NAMES = element("definedName"), element("definedNames")
_BEFORE_NAMES = [element(tag) for tag in ("externalReferences", "functionGroups", "sheets")]


@dataclass(frozen=True)
class Name:
    """A defined name. `formula` has no leading "=". With no `sheet` the whole workbook sees it."""

    name: str
    formula: str
    sheet: str | None = None
    hidden: bool = False
    comment: str = ""

    @property
    def key(self) -> tuple[str, str]:
        """What tells it from other names: Excel ignores the case."""
        return (self.sheet or "").lower(), self.name.lower()


def tabs(parts: Parts) -> list[str]:
    """The titles of all the sheets in order, chart sheets included. Names count places in it."""
    found = element("sheet").finditer(parts.find(parts.main, "sheets")[0])
    return [unescaped(attribute(tab, "name")) for tab in found]


def defined(parts: Parts) -> list[Name]:
    titles = tabs(parts)
    return [_read(found, titles) for found in _NAME.finditer(parts[parts.main])]


def define(parts: Parts, names: Iterable[Name]) -> None:
    """A name that exists is replaced where it stands, and the new ones follow."""
    titles, left = tabs(parts), {name.key: name for name in names}

    def renewed(found: re.Match[str]) -> str:
        old = _read(found, titles)
        new = left.pop(old.key, old)
        return found[0] if new == old else _written(new, titles, found["prefix"])

    xml = _NAME.sub(renewed, parts[parts.main])
    if left:
        listing = _NAMES.search(xml)
        place = listing or next(filter(None, (before.search(xml) for before in _BEFORE_NAMES)))
        prefix = place["prefix"]
        new = "".join(_written(left[key], titles, prefix) for key in sorted(left))
        if listing:
            xml = spliced(
                place, with_content(place, "definedNames", (place["content"] or "") + new)
            )
        else:
            xml = spliced(place, f"{place[0]}<{prefix}definedNames>{new}</{prefix}definedNames>")
    parts[parts.main] = xml


def undefine(parts: Parts, is_unwanted: Callable[[Name], bool]) -> None:
    titles = tabs(parts)
    xml, count = parts[parts.main], len(defined(parts))
    xml = _NAME.sub(lambda found: "" if is_unwanted(_read(found, titles)) else found[0], xml)
    if count and not _NAME.search(xml):  # the schema allows no empty list
        xml = _NAMES.sub("", xml)
    parts[parts.main] = xml


def _read(found: re.Match[str], titles: list[str]) -> Name:
    place = attribute(found, "localSheetId")
    return Name(
        attribute(found, "name"),
        html.unescape(found["content"] or ""),
        titles[int(place)] if place.isdecimal() and int(place) < len(titles) else None,
        attribute(found, "hidden") in TRUE,
        attribute(found, "comment"),
    )


def _written(name: Name, titles: list[str], prefix: str) -> str:
    attributes = f"name={quoteattr(name.name)}"
    if name.comment:
        attributes += f" comment={quoteattr(name.comment)}"
    if name.sheet is not None:
        place = [title.lower() for title in titles].index(name.sheet.lower())
        attributes += f' localSheetId="{place}"'
    if name.hidden:
        attributes += ' hidden="1"'
    return f"<{prefix}definedName {attributes}>{escape(name.formula)}</{prefix}definedName>"
