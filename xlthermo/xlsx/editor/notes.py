"""Notes at cells: their texts in one part, and the yellow boxes that show them in another."""

import itertools
import re
from collections.abc import Mapping

from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.editor.markup import (
    HEAD,
    LINKS,
    MAIN,
    MEDIA,
    escaped,
    prefixed,
    spliced,
    start_of,
)
from xlthermo.xlsx.editor.parts import Parts

_NO_COMMENTS = (
    f'{HEAD}<comments xmlns="{MAIN}">'
    "<authors><author>xlthermo</author></authors><commentList></commentList></comments>"
)
_SHAPES_IN_A_BLOCK = 1024
_FIRST_BLOCK = 200  # beyond those that a spreadsheet has given to the other sheets
_NAMESPACES = " ".join(
    f'xmlns:{prefix}="urn:schemas-microsoft-com:{name}"'
    for prefix, name in (("v", "vml"), ("o", "office:office"), ("x", "office:excel"))
)
_NO_SHAPES = (
    f'<xml {_NAMESPACES}><o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="{{block}}"/>'
    '</o:shapelayout><v:shapetype id="_x0000_t202" coordsize="21600,21600" o:spt="202" '
    'path="m,l,21600r21600,l21600,xe"><v:stroke joinstyle="miter"/>'
    '<v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype></xml>'
)
_SHAPE = (
    f'<v:shape {_NAMESPACES} id="_x0000_s{{id}}" type="#_x0000_t202" fillcolor="#ffffe1" '
    'style="position:absolute;width:220pt;height:80pt;visibility:hidden" o:insetmode="auto">'
    '<v:fill color2="#ffffe1"/><v:textbox/><x:ClientData ObjectType="Note"><x:MoveWithCells/>'
    "<x:SizeWithCells/><x:Anchor>{left}, 15, {row}, 2, {right}, 15, {bottom}, 2</x:Anchor>"
    "<x:AutoFill>False</x:AutoFill><x:Row>{row}</x:Row><x:Column>{column}</x:Column>"
    "</x:ClientData></v:shape>"
)


def add(parts: Parts, sheet: str, texts: Mapping[Cell, str]) -> None:
    """Add notes to the worksheet in the part `sheet`."""
    if not parts.linked(sheet, "comments"):
        media = f"{MEDIA}.spreadsheetml.comments+xml"
        parts.link(sheet, "comments", parts.add("xl/comments1.xml", media, _NO_COMMENTS.encode()))
    comments, shapes = parts.linked(sheet, "comments")[0], _shapes(parts, sheet)
    block = re.search(r"""data=["'](\d+)""", parts[shapes])
    before_the_first = _SHAPES_IN_A_BLOCK * int(block[1] if block else 1)
    taken = map(int, re.findall(r"_x0000_s(\d+)", parts[shapes]))
    numbers = itertools.count(max(taken, default=before_the_first) + 1)
    prefix = parts.find(comments, "comments")["prefix"]
    for cell, text in texts.items():
        old = re.search(
            rf"""<{prefix}comment\s[^>]*ref=["']{cell.address}["'].*?(?=</{prefix}text>)""",
            parts[comments],
            re.DOTALL,
        )
        text = escaped(f"\n{text}" if old else text)
        run = f'<r><t xml:space="preserve">{text}</t></r>'
        if old:
            parts[comments] = spliced(old, old[0] + prefixed(run, prefix))
            continue
        comment = f'<comment ref="{cell.address}" authorId="0"><text>{run}</text></comment>'
        parts.append(comments, "commentList", comment)
        row, column = cell.row - 1, cell.column - 1
        box = {"left": column + 1, "right": column + 6, "bottom": row + 5}
        parts.append(shapes, "xml", _SHAPE.format(id=next(numbers), row=row, column=column, **box))


def _shapes(parts: Parts, sheet: str) -> str:
    """The drawing that holds the boxes of a sheet's notes. Each has a block of shape numbers."""
    xml, links = parts[sheet], parts.links(sheet)
    drawn = re.search(r"""<(?:\w+:)?legacyDrawing\s[^>]*\bid=["']([^"']+)""", xml)
    if drawn and drawn[1] in links:
        return links[drawn[1]].part
    others = sum(part.endswith(".vml") for part in parts.reached())
    empty = _NO_SHAPES.format(block=_FIRST_BLOCK + others).encode()
    shapes = parts.add("xl/drawings/vmlDrawing1.vml", f"{MEDIA}.vmlDrawing", empty)
    link = parts.link(sheet, "vmlDrawing", shapes)
    prefix = "".join(re.findall(r"<(\w+:)worksheet\b", xml))
    after = start_of("legacyDrawing", xml)
    if after is None:
        raise parts.package.refusal(f"it is damaged ({sheet} has no end)")
    new = f'<{prefix}legacyDrawing xmlns:r="{LINKS}" r:id="{link}"/>'
    parts[sheet] = spliced(after, new + after[0])
    return shapes
