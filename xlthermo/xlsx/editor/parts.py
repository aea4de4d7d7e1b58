"""The parts of a package as text that can be changed, and the links between them."""

import html
import itertools
import posixpath
import re
from collections.abc import Callable, Iterator

from xlthermo.xlsx.editor.markup import (
    ATTRIBUTES,
    HEAD,
    LINKS,
    SCHEMAS,
    attribute,
    element,
    prefixed,
    spliced,
    with_content,
)
from xlthermo.xlsx.package import Link, Package, link_at, relationships

CONTENT_TYPES = "[Content_Types].xml"

_NO_LINKS = f'{HEAD}<Relationships xmlns="{SCHEMAS}/package/2006/relationships"/>'
_FORMULA = re.compile(
    r"<(?:\w+:)?(?P<tag>f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula)"
    rf"(?P<attributes>{ATTRIBUTES})>(?P<text>[^<]+)(?=<)"
    r"|\s(?P<key>macro|link|textlink|fmla\w+)=\"(?P<value>[^\"<]*\[\d+\][^\"<]*)\""
)
_WITH_FORMULAS = {"worksheet", "table", "chartsheet", "drawing", "chart", "chartEx", "ctrlProp"}


class Parts:
    """`parts[name]` is the present text of a part, and can be assigned to.

    `main` is the name of the workbook's own part. "" stands for the package as a whole.
    """

    def __init__(self, package: Package) -> None:
        self.package, self.main = package, package.main_part
        self._changed: dict[str, bytes | None] = {}

    def __contains__(self, part: str) -> bool:
        return self._changed[part] is not None if part in self._changed else part in self.package

    def __getitem__(self, part: str) -> str:
        return self.read(part).decode(errors="surrogateescape")

    def __setitem__(self, part: str, text: str) -> None:
        content = text.encode(errors="surrogateescape")
        if part not in self or content != self.read(part):
            self.write(part, content)

    def read(self, part: str) -> bytes:
        """The present bytes of `part`; those of an XML part are in UTF-8."""
        if (changed := self._changed.get(part)) is not None:
            return changed
        is_xml = part.lower().endswith((".xml", ".rels"))  # a .vml is not always sound XML
        return self.package.xml(part) if is_xml else self.package.read(part)

    def write(self, part: str, content: bytes) -> None:
        self._changed[part] = content

    def is_changed(self, part: str) -> bool:
        return part in self._changed

    def content(self, *, comment: bytes | None = None, one_of_many: bool = False) -> bytes:
        """The file. See `Package.with_parts`."""
        return self.package.with_parts(self._changed, comment=comment, one_of_many=one_of_many)

    def links(self, part: str) -> dict[str, Link]:
        """The present relationships of `part` to other parts, by their ids."""
        listing = relationships(part)
        items = element("Relationship").finditer(self[listing]) if listing in self else ()
        return {
            attribute(item, "Id"): link_at(part, attribute(item, "Type"), attribute(item, "Target"))
            for item in items
            if attribute(item, "TargetMode") != "External"
        }

    def linked(self, part: str, kind: str) -> list[str]:
        """The parts of a `kind`, such as "styles", that `part` links to."""
        return [x.part for x in self.links(part).values() if x.kind == kind and x.part in self]

    def reached(self, start: str = "") -> list[str]:
        """`start`, and every part that its links lead to, however indirectly."""
        found = [start]
        for part in found:  # it grows meanwhile
            inner = dict.fromkeys(link.part for link in self.links(part).values())
            found += [name for name in inner if name in self and name not in found]
        return found

    def media_type(self, part: str) -> str:
        """The content type that the package declares for `part`."""
        types = self[CONTENT_TYPES]
        for tag, key, value in (
            ("Override", "PartName", f"/{part}"),
            ("Default", "Extension", part.rpartition(".")[2]),
        ):
            for item in element(tag).finditer(types):
                if attribute(item, key).lower() == value.lower():
                    return attribute(item, "ContentType")
        return "application/octet-stream"

    def add(self, like: str, media_type: str, content: bytes) -> str:
        """Add a part under the name `like`, or with another number in it. Returns the name."""
        stem, suffix = posixpath.splitext(like)
        numbered = (f"{stem.rstrip('0123456789')}{n}{suffix}" for n in itertools.count(1))
        part = next(name for name in itertools.chain([like], numbered) if name not in self)
        self.write(part, content)
        self.delete(CONTENT_TYPES, "Override", "PartName", f"/{part}")
        if self.media_type(part) != media_type:
            override = f'<Override PartName="/{part}" ContentType="{media_type}"/>'
            self.append(CONTENT_TYPES, "Types", override)
        return part

    def link(self, source: str, kind: str, part: str) -> str:
        """Let `source` lead to `part`. Returns the id of the link."""
        listing = relationships(source)
        if listing not in self:
            self[listing] = _NO_LINKS
        taken = {attribute(item, "Id") for item in element("Relationship").finditer(self[listing])}
        key = next(f"rId{n}" for n in itertools.count(1) if f"rId{n}" not in taken)
        xml = f'<Relationship Id="{key}" Type="{LINKS}/{kind}" Target="{target(source, part)}"/>'
        self.append(listing, "Relationships", xml)
        return key

    def unlink(self, source: str, key: str) -> None:
        """Remove the link `key` of `source`, and the parts that only it led to."""
        link = self.links(source).get(key)
        behind = self.reached(link.part) if link else []
        self.delete(relationships(source), "Relationship", "Id", key)
        still_used = set(self.reached())
        for part in behind:
            if part not in still_used:
                self.delete(CONTENT_TYPES, "Override", "PartName", f"/{part}")
                self._changed |= {x: None for x in (part, relationships(part)) if x in self}

    def unlink_all(self, source: str, kind: str) -> None:
        """`unlink` each link of a `kind`."""
        for key, link in self.links(source).items():
            if link.kind == kind:
                self.unlink(source, key)

    def find(self, part: str, tag: str) -> re.Match[str]:
        """The first element `tag`, which a sound `part` must have."""
        if found := element(tag).search(self[part]):
            return found
        raise self.package.refusal(f"it is damaged ({part} has no {tag})")

    def append(self, part: str, parent: str, xml: str) -> None:
        """Put `xml` at the end of the element `parent`, with that element's prefix."""
        found = self.find(part, parent)
        content = (found["content"] or "") + prefixed(xml, found["prefix"])
        self[part] = spliced(found, with_content(found, parent, content))

    def delete(self, part: str, tag: str, key: str, value: str) -> None:
        """Delete from `part` each element `tag` whose attribute `key` is `value`."""

        def kept(found: re.Match[str]) -> str:
            return "" if attribute(found, key).lower() == value.lower() else found[0]

        self[part] = element(tag).sub(kept, self[part])

    def formulas(self) -> Iterator[tuple[str, str, str]]:
        """Each formula, wherever it stands: its part, the element that holds it, and its text."""
        for part in self._with_formulas():
            for found in _FORMULA.finditer(self[part]):
                holder = found["tag"] or found["key"]
                if holder == "definedName":
                    holder = f"name {attribute(found, 'name')}"
                yield part, holder, html.unescape(found["text"] or found["value"])

    def rewrite(self, change: Callable[[str], str]) -> None:
        """Pass each formula through `change`."""

        def changed(found: re.Match[str]) -> str:
            group = "text" if found["tag"] else "value"
            old = html.unescape(found[group])
            if (new := change(old)) == old:
                return found[0]
            start = found[0][: found.start(group) - found.start()]
            return start + (html.escape(new, False) if found["tag"] else html.escape(new) + '"')

        for part in self._with_formulas():
            self[part] = _FORMULA.sub(changed, self[part])

    def _with_formulas(self) -> list[str]:
        found = [self.main]
        for part in found:
            links = self.links(part).values()
            inner = dict.fromkeys(link.part for link in links if link.kind in _WITH_FORMULAS)
            found += [name for name in inner if name in self and name not in found]
        return found


def target(source: str, part: str) -> str:
    """How a link of `source` spells `part`."""
    return posixpath.relpath(f"/{part}", "/" + posixpath.dirname(source))
