"""The mark that tells a formula of today's Excel from an old array formula.

Both are stored as arrays. The new kind also has `cm`, the number of an entry in the metadata part.
"""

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

_KIND = "XLDAPR"
_TYPE = (
    f'<metadataType name="{_KIND}" minSupportedVersion="120000" copy="1" pasteAll="1" '
    'pasteValues="1" merge="1" splitFirst="1" rowColShift="1" clearFormats="1" clearComments="1" '
    'assign="1" coerce="1" cellMeta="1"/>'
)
_PROPERTIES = (
    f'<futureMetadata name="{_KIND}" count="1"><bk><extLst>'
    '<ext uri="{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}"><xda:dynamicArrayProperties '
    'xmlns:xda="http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray" '
    'fDynamic="1" fCollapsed="0"/></ext></extLst></bk></futureMetadata>'
)
_EMPTY = f'{HEAD}<metadata xmlns="{MAIN}"><metadataTypes count="0"/></metadata>'


def dynamic_mark(parts: Parts) -> int:
    """The `cm` of a dynamic formula in this workbook. It is added if there is none yet."""
    if not parts.linked(parts.main, "sheetMetadata"):
        media = f"{MEDIA}.spreadsheetml.sheetMetadata+xml"
        parts.link(
            parts.main, "sheetMetadata", parts.add("xl/metadata.xml", media, _EMPTY.encode())
        )
    part = parts.linked(parts.main, "sheetMetadata")[0]
    kinds = [attribute(kind, "name") for kind in element("metadataType").finditer(parts[part])]
    if _KIND not in kinds:
        kinds.append(_KIND)
        _extend(parts, part, "metadataTypes", _TYPE, len(kinds))
        _before_the_entries(parts, part, _PROPERTIES)
    wanted = (str(kinds.index(_KIND) + 1), "0")
    if not element("cellMetadata").search(parts[part]):
        _before_the_entries(parts, part, "<cellMetadata/>")
    entries = list(element("bk").finditer(parts.find(part, "cellMetadata")[0]))
    for number, entry in enumerate(entries, 1):
        for record in element("rc").finditer(entry[0]):
            if (attribute(record, "t"), attribute(record, "v")) == wanted:
                return number
    _extend(parts, part, "cellMetadata", f'<bk><rc t="{wanted[0]}" v="0"/></bk>', len(entries) + 1)
    return len(entries) + 1


def _extend(parts: Parts, part: str, tag: str, xml: str, count: int) -> None:
    found = parts.find(part, tag)
    whole = with_content(found, tag, (found["content"] or "") + prefixed(xml, found["prefix"]))
    parts[part] = spliced(found, with_attribute(whole, "count", count))


def _before_the_entries(parts: Parts, part: str, xml: str) -> None:
    for tag in ("cellMetadata", "valueMetadata"):
        if found := element(tag).search(parts[part]):
            parts[part] = spliced(found, prefixed(xml, found["prefix"]) + found[0])
            return
    parts.append(part, "metadata", xml)
