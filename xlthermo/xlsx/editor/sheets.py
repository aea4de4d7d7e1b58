"""Adding and removing whole sheets.

A new sheet is first written in a workbook of its own, the donor, by a library that knows charts
and formats. It is then moved across, with all that it links to.
"""

import html
import re
from collections.abc import Collection

from xlthermo.errors import InputError
from xlthermo.xlsx.editor import names
from xlthermo.xlsx.editor.dynamic import dynamic_mark
from xlthermo.xlsx.editor.markup import (
    LINKS,
    MAIN,
    attribute,
    element,
    spliced,
    with_attribute,
)
from xlthermo.xlsx.editor.parts import Parts, target
from xlthermo.xlsx.editor.styles import Formats
from xlthermo.xlsx.package import link_at, relationships
from xlthermo.xlsx.sheet import TRUE, unescaped

_STYLE = re.compile(r'(<(?:c|row)\s[^>]*?\bs="|<col\s[^>]*?\bstyle=")(\d+)')
_RULE = re.compile(r'(<cfRule\s[^>]*?\bdxfId=")(\d+)')
_DYNAMIC = re.compile(r'(<c\s[^>]*?\bcm=")\d+')
_SHARED_TEXT = re.compile(r'(<c\s[^>]*?\bt=")s("[^>]*>)<v>(\d+)</v>')
_SELECTED = re.compile(r"""(<(?:\w+:)?sheetView\b[^>]*?)\stabSelected=["'](?:1|true)["']""")
#: A text, which stays, or a reference with the sheet before it.
_REFERENCE = re.compile(r""""(?:[^"]|"")*"|(?P<sheet>'(?:[^']|'')+'|[\w.\[\]:]+)![\w.$:]*#?""")


def entry(parts: Parts, title: str) -> re.Match[str] | None:
    """The element of the workbook's part that lists the sheet `title`."""
    for found in element("sheet").finditer(parts[parts.main]):
        if unescaped(attribute(found, "name")).lower() == title.lower():
            return found
    return None


def part_of(parts: Parts, title: str) -> str:
    """The name of the part that holds the sheet `title`."""
    if not (found := entry(parts, title)):
        raise InputError(f"the workbook has no sheet {title!r}")
    return parts.links(parts.main)[attribute(found, "id")].part


def add(host: Parts, donor: Parts, only: Collection[str] | None) -> None:
    titles = [title for title in names.tabs(donor) if only is None or title in only]
    _check_structure(host, adding=any(not entry(host, title) for title in titles))
    if MAIN not in host[host.main]:
        raise InputError(
            f"{host.package.label} is in the Strict Open XML format, which cannot take a new "
            "sheet here: save it as an ordinary Excel workbook"
        )
    formats = Formats(host, donor)
    for title in titles:
        was_selected = _empty(host, title)
        part = _copied(host, donor, part_of(donor, title), {})
        host[part] = _adapted(host, donor, formats, host[part], selected=was_selected)
        _list(host, donor, title, host.link(host.main, "worksheet", part))
    formats.save()
    names.undefine(host, lambda name: name.sheet is not None and _is_among(name.sheet, titles))
    names.define(host, [name for name in names.defined(donor) if name.sheet in (None, *titles)])
    _forget_order(host)


def remove(parts: Parts, title: str) -> None:
    part_of(parts, title)
    _check_structure(parts, adding=True)
    titles = names.tabs(parts)
    place = [each.lower() for each in titles].index(title.lower())
    others = [each for each in titles if each != titles[place] and _is_visible(parts, each)]
    if not others:
        raise InputError(f"cannot remove the sheet {title}: no visible sheet would be left")
    names.undefine(parts, lambda name: name.sheet == titles[place])
    _empty(parts, title)
    found = entry(parts, title)
    assert found
    first_visible = [each for each in titles if each != titles[place]].index(others[0])

    def moved(number: re.Match[str]) -> str:
        old = int(number[2])
        return f"{number[1]}{first_visible if old == place else old - (old > place)}"

    places = r"""(\s(?:localSheetId|activeTab|firstSheet)=["'])(\d+)"""
    parts[parts.main] = re.sub(places, moved, spliced(found, ""))
    parts.rewrite(lambda formula: _without(formula, title))
    _forget_order(parts)


def hide(parts: Parts, title: str) -> None:
    if found := entry(parts, title):
        parts[parts.main] = spliced(found, with_attribute(found[0], "state", "hidden"))


def _is_among(title: str, titles: Collection[str]) -> bool:
    return title.lower() in {each.lower() for each in titles}


def _is_visible(parts: Parts, title: str) -> bool:
    found = entry(parts, title)
    return found is not None and attribute(found, "state") in ("", "visible")


def _check_structure(parts: Parts, *, adding: bool) -> None:
    protection = element("workbookProtection").search(parts[parts.main])
    if adding and protection and attribute(protection, "lockStructure") in TRUE:
        raise InputError(
            f"the structure of {parts.package.label} is protected, so no sheet can be added or "
            "removed: switch off Review > Protect Workbook"
        )


def _empty(parts: Parts, title: str) -> bool:
    """Drop the parts of the sheet `title`, if there is one. Whether its tab was selected."""
    if not (found := entry(parts, title)):
        return False
    was_selected = bool(_SELECTED.search(parts[part_of(parts, title)]))
    parts.unlink(parts.main, attribute(found, "id"))
    return was_selected


def _copied(host: Parts, donor: Parts, part: str, done: dict[str, str]) -> str:
    """Copy `part` and what it links to, under free names. Returns its name in the host."""
    if part in done:
        return done[part]
    new = done[part] = host.add(part, donor.media_type(part), donor.read(part))

    def redirected(item: re.Match[str]) -> str:
        if attribute(item, "TargetMode") == "External":
            return item[0]
        link = link_at(part, attribute(item, "Type"), attribute(item, "Target"))
        if link.kind == "table":
            raise ValueError("a donor's sheet cannot bring a table: its id may be taken")
        return with_attribute(item[0], "Target", target(new, _copied(host, donor, link.part, done)))

    if relationships(part) in donor:
        listing = donor[relationships(part)]
        host[relationships(new)] = element("Relationship").sub(redirected, listing)
    return new


def _adapted(host: Parts, donor: Parts, formats: Formats, xml: str, *, selected: bool) -> str:
    """A donor's sheet with the host's numbers in it, and its texts in their own cells."""
    tables = donor.linked(donor.main, "sharedStrings")
    texts = [item["content"] for part in tables for item in element("si").finditer(donor[part])]
    xml = _STYLE.sub(lambda m: f"{m[1]}{formats.of_cell(int(m[2]))}", xml)
    xml = _RULE.sub(lambda m: f"{m[1]}{formats.of_rule(int(m[2]))}", xml)
    if _DYNAMIC.search(xml):
        xml = _DYNAMIC.sub(rf"\g<1>{dynamic_mark(host)}", xml)
    xml = _SHARED_TEXT.sub(lambda m: f"{m[1]}inlineStr{m[2]}<is>{texts[int(m[3])] or ''}</is>", xml)
    # Two selected tabs are a group, in which whatever is typed goes into both sheets.
    xml = _SELECTED.sub(r"\1", xml)
    return xml.replace("<sheetView ", '<sheetView tabSelected="1" ', 1) if selected else xml


def _list(host: Parts, donor: Parts, title: str, link: str) -> None:
    """Put the sheet among the workbook's tabs: where one of its name stood, or at the end."""
    if old := entry(host, title):
        pointed = re.sub(r"""(\s\w+:id\s*=\s*["'])[^"']*""", rf"\g<1>{link}", old[0])
        host[host.main] = spliced(old, pointed)
        return
    listed = element("sheet").finditer(host[host.main])
    number = max(int(attribute(found, "sheetId") or 0) for found in listed) + 1
    given = entry(donor, title)
    assert given
    state = f' state="{attribute(given, "state")}"' if attribute(given, "state") else ""
    root = host.find(host.main, "workbook")["attributes"]
    declared = "" if f'xmlns:r="{LINKS}"' in root else f' xmlns:r="{LINKS}"'
    name = html.escape(attribute(given, "name"))
    tab = f'<sheet name="{name}" sheetId="{number}"{state}{declared} r:id="{link}"/>'
    host.append(host.main, "sheets", tab)


def _forget_order(parts: Parts) -> None:
    """Drop the two lists that would now be wrong. Excel makes both anew."""
    parts.unlink_all(parts.main, "calcChain")
    for part in parts.linked("", "extended-properties"):
        for tag in ("HeadingPairs", "TitlesOfParts"):
            parts[part] = element(tag).sub("", parts[part])


def _without(formula: str, title: str) -> str:
    """`formula` as Excel leaves it when the sheet `title` is deleted."""

    def kept(found: re.Match[str]) -> str:
        sheet = found["sheet"] or ""
        sheet = sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet
        return "#REF!" if _is_among(title, sheet.split(":")) else found[0]

    return _REFERENCE.sub(kept, formula) if "!" in formula else formula
