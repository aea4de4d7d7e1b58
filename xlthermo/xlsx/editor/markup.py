"""Finding and changing elements in XML text, so that all around them stays as it was written.

An XML library would write the whole part anew, with other prefixes and other spacing.
"""

import functools
import html
import re

HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
SCHEMAS = "http://schemas.openxmlformats.org"
MAIN = f"{SCHEMAS}/spreadsheetml/2006/main"
LINKS = f"{SCHEMAS}/officeDocument/2006/relationships"
MEDIA = "application/vnd.openxmlformats-officedocument"

#: The attributes of a start tag.
ATTRIBUTES = r"""(?:\s+[^\s=/>]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*"""

#: What XML cannot hold, and an underscore that Excel would read as the start of such a code.
_ILLEGAL = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
#: The end of a worksheet, in the order that its schema prescribes.
_LAST_ELEMENTS = (
    *("dataValidations", "hyperlinks", "printOptions", "pageMargins", "pageSetup", "headerFooter"),
    *("rowBreaks", "colBreaks", "customProperties", "cellWatches", "ignoredErrors", "smartTags"),
    *("drawing", "legacyDrawing", "legacyDrawingHF", "drawingHF", "picture", "oleObjects"),
    *("controls", "webPublishItems", "tableParts", "extLst"),
)
_TAG = re.compile(rf"<(?P<closing>/?)(?:\w+:)?(?P<tag>\w+){ATTRIBUTES}(?P<empty>/?)>")


@functools.cache
def element(tag: str) -> re.Pattern[str]:
    """The pattern of a whole element, with the groups `prefix`, `attributes` and `content`.

    The element must have no descendant with the same tag.
    """
    return re.compile(
        rf"<(?P<prefix>(?:\w+:)?){tag}(?P<attributes>{ATTRIBUTES})"
        rf"(?:/>|>(?P<content>.*?)</(?P=prefix){tag}\s*>)",
        re.DOTALL,
    )


def attribute(found: re.Match[str], name: str) -> str:
    """An attribute of a matched element, whatever its prefix; empty if it is absent."""
    value = re.search(rf"""\s(?:\w+:)?{name}\s*=\s*(["'])(.*?)\1""", found["attributes"], re.DOTALL)
    return html.unescape(value[2]) if value else ""


def with_attribute(xml: str, name: str, value: object) -> str:
    """The element `xml` with an attribute set, or removed for None.

    >>> with_attribute('<a x="1"><b x="2"/></a>', "x", 3), with_attribute("<a/>", "y", "<")
    ('<a x="3"><b x="2"/></a>', '<a y="&lt;"/>')
    """
    start = re.match(rf"<[\w:]+{ATTRIBUTES}", xml)
    assert start
    new = "" if value is None else f' {name}="{html.escape(str(value))}"'
    old = re.compile(rf"""\s+{name}\s*=\s*(?:"[^"]*"|'[^']*')""")
    tag, count = old.subn(lambda _: new, start[0], count=1)
    return (tag if count else tag.rstrip() + new) + xml[start.end() :]


def with_content(found: re.Match[str], tag: str, content: str) -> str:
    """The matched element `tag` with other `content`."""
    name = found["prefix"] + tag
    return f"<{name}{found['attributes']}>{content}</{name}>"


def spliced(found: re.Match[str], new: str) -> str:
    """The text that was searched, with `new` in place of the match."""
    return found.string[: found.start()] + new + found.string[found.end() :]


def start_of(tag: str, worksheet: str) -> re.Match[str] | None:
    """Where the element `tag` starts or belongs: a worksheet's first tag that comes no earlier.

    A saved view or an extension has elements with the same names, which do not count.
    """
    later, depth = _LAST_ELEMENTS[_LAST_ELEMENTS.index(tag) :], 0
    for found in _TAG.finditer(worksheet, worksheet.rfind("sheetData")):
        is_wrapper = found["tag"] == "AlternateContent"  # around controls or embedded objects
        if depth == 0 and (found["closing"] or found["tag"] in later or is_wrapper):
            return found
        depth += -1 if found["closing"] else not found["empty"]
    return None


def prefixed(xml: str, prefix: str) -> str:
    """Elements written with no prefix, for a part whose own have one such as "x:"."""
    return re.sub(r"<(/?)(?=\w+[\s/>])", rf"<\1{prefix}", xml) if prefix else xml


def escaped(text: str) -> str:
    """`text` as the content of an element, such that Excel reads the same characters back.

    >>> escaped("a<b _x0041_")
    'a&lt;b _x005F_x0041_'
    """
    return html.escape(_ILLEGAL.sub(lambda m: f"_x{ord(m[0]):04X}_", text), quote=False)
