"""Carrying cell formats from one workbook into another.

A cell holds the number of a format, and that holds the numbers of a font, a fill, a border and a
number format. Each is looked for in the host and else appended, so no number of the host's moves.
"""

import html
import re

from xlthermo.xlsx.editor.markup import (
    HEAD,
    MAIN,
    MEDIA,
    attribute,
    element,
    prefixed,
    spliced,
    with_attribute,
    with_content,
)
from xlthermo.xlsx.editor.parts import Parts

#: The lists of a styles part in the schema's order, each with the tag of its items.
_LISTS = {
    "numFmts": "numFmt",
    "fonts": "font",
    "fills": "fill",
    "borders": "border",
    "cellStyleXfs": "xf",
    "cellXfs": "xf",
    "cellStyles": "cellStyle",
    "dxfs": "dxf",
}
_FIRST_CUSTOM_FORMAT = 164
_PLAIN = '<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'
#: What a list starts with. Excel takes the first entries for granted, whatever they hold.
_DEFAULTS = {
    "fonts": ['<font><sz val="11"/><name val="Calibri"/></font>'],
    "fills": [f'<fill><patternFill patternType="{kind}"/></fill>' for kind in ("none", "gray125")],
    "borders": ["<border><left/><right/><top/><bottom/><diagonal/></border>"],
    "cellStyleXfs": [_PLAIN],
    "cellXfs": [_PLAIN],
}
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)


class Formats:
    """Gives the host's number for each of the donor's formats. `save` writes those it added."""

    def __init__(self, host: Parts, donor: Parts | None = None) -> None:
        self._host = host
        if not host.linked(host.main, "styles"):
            empty = f'{HEAD}<styleSheet xmlns="{MAIN}"></styleSheet>'.encode()
            part = host.add("xl/styles.xml", f"{MEDIA}.spreadsheetml.styles+xml", empty)
            host.link(host.main, "styles", part)
        self._part = host.linked(host.main, "styles")[0]
        self._prefix = host.find(self._part, "styleSheet")["prefix"]
        self._items = _items(host[self._part])
        self._counts = {name: len(items) for name, items in self._items.items()}
        for name, defaults in _DEFAULTS.items():
            missing = defaults[len(self._items[name]) :]
            self._items[name] += [prefixed(xml, self._prefix) for xml in missing]
        self._given = _items(donor[donor.linked(donor.main, "styles")[0]] if donor else "")
        self._cells: dict[int, int] = {}

    def of_cell(self, number: int) -> int:
        """The host's number for the donor's format of a cell, a row or a column."""
        if number not in self._cells:
            xml = self._given["cellXfs"][number]
            found = element("xf").match(xml)
            assert found
            for name, key in (("fonts", "fontId"), ("fills", "fillId"), ("borders", "borderId")):
                item = self._given[name][int(attribute(found, key) or 0)]
                xml = with_attribute(xml, key, self._place(name, item))
            code = self._number_format(attribute(found, "numFmtId") or "0")
            xml = with_attribute(with_attribute(xml, "numFmtId", code), "xfId", 0)
            self._cells[number] = self._place("cellXfs", xml)
        return self._cells[number]

    def of_rule(self, number: int) -> int:
        """The same for the format of a conditional rule."""
        return self.for_rule(self._given["dxfs"][number])

    def for_rule(self, xml: str) -> int:
        """The host's number for a rule's format, which is given as a `dxf` element."""
        if own := element("numFmt").search(xml):
            number = self._numbered(attribute(own, "formatCode"))
            xml = spliced(own, with_attribute(own[0], "numFmtId", number))
        return self._place("dxfs", xml)

    def save(self) -> None:
        xml = self._host[self._part]
        root = re.search(r"<(?:\w+:)?styleSheet\b[^>]*>", xml)
        assert root
        end = root.end()  # of the lists so far: the next one belongs here
        for name, items in self._items.items():
            new = "".join(items[self._counts[name] :])
            if new and not _list(xml, name):
                xml = f"{xml[:end]}<{self._prefix}{name}/>{xml[end:]}"
            if found := _list(xml, name):
                whole = with_content(found, name, (found["content"] or "") + new)
                whole = with_attribute(whole, "count", len(items)) if new else found[0]
                xml, end = spliced(found, whole), found.start() + len(whole)
        self._host[self._part] = xml

    def _place(self, name: str, xml: str) -> int:
        items, xml = self._items[name], prefixed(xml, self._prefix)
        if xml not in items:
            items.append(xml)
        return items.index(xml)

    def _number_format(self, number: str) -> str:
        code = _codes(self._given["numFmts"]).get(number)
        return number if code is None else self._numbered(code)  # Excel has some built in

    def _numbered(self, code: str) -> str:
        codes = _codes(self._items["numFmts"])
        for own, text in codes.items():
            if text == code:
                return own
        new = max([_FIRST_CUSTOM_FORMAT - 1, *map(int, codes)]) + 1
        self._place("numFmts", f'<numFmt numFmtId="{new}" formatCode="{html.escape(code)}"/>')
        return str(new)


def _list(xml: str, name: str) -> re.Match[str] | None:
    """The list itself, and not one of the same name in an extension, such as x14:dxfs."""
    root = re.search(r"<((?:\w+:)?)styleSheet\b", xml)
    own = (found for found in element(name).finditer(xml) if root and found["prefix"] == root[1])
    return next(own, None)


def _items(xml: str) -> dict[str, list[str]]:
    """Each list's items. Where a program offers an item in two forms, the pair counts once."""
    lists = {}
    for name, tag in _LISTS.items():
        found = _list(xml, name)
        content = _COMMENT.sub("", (found and found["content"]) or "")
        content = element("AlternateContent").sub(f"<{tag}></{tag}>", content)
        lists[name] = [item[0] for item in element(tag).finditer(content)]
    return lists


def _codes(items: list[str]) -> dict[str, str]:
    found = element("numFmt").finditer("".join(items))
    return {attribute(item, "numFmtId"): attribute(item, "formatCode") for item in found}
