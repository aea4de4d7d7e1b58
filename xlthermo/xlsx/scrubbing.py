"""Removing from a workbook what it remembers of cells that have been emptied.

Clearing a cell leaves its text in the shared strings, and its value in the caches of charts, pivot
tables and links. Comments, rules and scenarios may quote it too.
"""

import html
import re
from collections.abc import Callable, Collection, Iterator

from xlthermo.xlsx.addresses import Area, Cell, area_at, position
from xlthermo.xlsx.editor import Editor, Parts
from xlthermo.xlsx.editor.markup import attribute, element, with_attribute, with_content
from xlthermo.xlsx.sheet import TRUE, unescaped

#: The kinds of part that hold copies of cells, by the part that links to them.
_OF_THE_PACKAGE = ("thumbnail",)
_OF_THE_BOOK = (
    *("calcChain", "volatileDependencies", "externalLink", "revisionHeaders", "usernames"),
    *("pivotCacheDefinition", "slicerCache", "timelineCache", "person", "customXml"),
)
_OF_A_SHEET = ("pivotTable", "slicer", "timeline", "comments", "threadedComment", "customProperty")
#: The elements that lead to those parts, or hold such copies themselves.
_IN_THE_BOOK = ("externalReferences", "pivotCaches", "customWorkbookViews")
_IN_A_SHEET = ("scenarios", "customProperties", "customSheetViews", "cellWatches")
_PIVOT_EXTENSION = re.compile(r"<(?:\w+:)?(?:pivotCaches|slicer|timeline)", re.IGNORECASE)

_RANGE = re.compile(r"(?:'((?:[^']|'')+)'|([\w.]+))!(\$?[A-Z]+\$?\d+(?::\$?[A-Z]+\$?\d+)?)")
#: In a chart: a reference, and the copy of its cells that follows it.
_CACHE = re.compile(
    r"<(?P<p>(?:\w+:)?)f\b[^>]*>(?P<reference>[^<]*)</(?P=p)f>\s*"
    r"(?P<copy><(?P<tag>(?:\w+:)?(?:\w+Cache|lvl))\b[^>]*(?<!/)>.*?</(?P=tag)>)+",
    re.DOTALL,
)
#: A rule that only stripes the rows.
_STRIPES = re.compile(r"(?:MOD|ISEVEN|ISODD)\((?:ROW|COLUMN)\(\)[,\d ]*\)[=<>\d ]*", re.IGNORECASE)


def hidden_sheets(editor: Editor) -> list[str]:
    """The titles of the sheets that are hidden, or very hidden."""
    tabs = element("sheet").finditer(editor.parts.find(editor.parts.main, "sheets")[0])
    hidden = (tab for tab in tabs if attribute(tab, "state") not in ("", "visible"))
    return [unescaped(attribute(tab, "name")) for tab in hidden]


def hidden_cells(editor: Editor, sheet: str) -> Callable[[Cell], bool]:
    """Tells whether a cell of `sheet` is in a hidden row or column."""
    rows = editor.book.sheet(sheet).hidden_rows
    columns = [
        range(int(attribute(found, "min")), int(attribute(found, "max")) + 1)
        for found in element("col").finditer(editor.parts[editor.book.parts[sheet]])
        if attribute(found, "hidden") in TRUE
    ]
    return lambda cell: cell.row in rows or any(cell.column in span for span in columns)


def remove_sheets(editor: Editor, titles: Collection[str]) -> None:
    """Delete sheets, even if the workbook's structure is protected, and the list of their names."""
    parts = editor.parts
    if titles:
        _drop(parts, parts.main, "workbookProtection")
    for title in titles:
        editor.remove_sheet(title)
    for part in parts.linked("", "extended-properties"):
        _drop(parts, part, "HeadingPairs", "TitlesOfParts")


def scrub(editor: Editor, emptied: Collection[Cell], changing: Collection[Cell]) -> bool:
    """Remove every copy of the `emptied` cells, and the charts' copies of the `changing` ones.

    Comments, pivot tables, scenarios, links to other files and rules with formulas go altogether.
    A sheet on which an emptied cell is locked loses its protection. Returns whether there were
    comments.
    """
    parts, book = editor.parts, editor.book
    sheets = {title: part for title, part in book.parts.items() if part in parts}
    had_comments = any(parts.linked(part, "comments") for part in sheets.values())
    for title, part in sheets.items():
        own = [cell for cell in emptied if cell.sheet == title]
        _clear_pivot_tables(editor, title)
        _drop_comment_boxes(parts, part)
        _drop_rules(parts, part, title, own)
        _drop(parts, part, *_IN_A_SHEET, *["sheetProtection"] * any(map(book.is_locked, own)))
        for table in parts.linked(part, "table"):
            _drop(parts, table, "calculatedColumnFormula", "totalsRowFormula")
            parts[table] = re.sub(r"\stotalsRowFunction=\"\w+\"", "", parts[table])
    _drop(parts, parts.main, *_IN_THE_BOOK)
    sources = {"": _OF_THE_PACKAGE, parts.main: _OF_THE_BOOK}
    for source, kinds in (sources | dict.fromkeys(sheets.values(), _OF_A_SHEET)).items():
        for kind in kinds:
            parts.unlink_all(source, kind)
        if source:
            _drop_where(parts, source, "ext", lambda found: _PIVOT_EXTENSION.search(found[0]))
            _drop_where(parts, source, "extLst", lambda found: not (found["content"] or "").strip())
    for part in parts.linked("", "custom-properties"):
        _drop_where(parts, part, "property", lambda found: attribute(found, "linkTarget"))
    _empty_caches(editor, {*emptied, *changing})
    drop_unused_strings(editor)
    return had_comments


def drop_unused_strings(editor: Editor) -> None:
    """Blank each shared string that no cell shows. The others keep their numbers."""
    parts, used = editor.parts, set()
    for sheet in parts.linked(parts.main, "worksheet"):
        for cell in element("c").finditer(parts[sheet]):
            if attribute(cell, "t") == "s" and (value := element("v").search(cell[0])):
                used.add(int(value["content"] or -1))
    for part in parts.linked(parts.main, "sharedStrings"):
        numbers = iter(range(len(parts[part])))

        def kept(item: re.Match[str], numbers: Iterator[int] = numbers) -> str:
            blank = with_content(item, "si", f"<{item['prefix']}t/>")
            return item[0] if next(numbers) in used else blank

        parts[part] = element("si").sub(kept, parts[part])


def drop_notes(editor: Editor, is_unwanted: Callable[[str], bool]) -> None:
    """Remove each note on a cell whose every line `is_unwanted`, with its box."""
    parts = editor.parts
    for sheet in parts.linked(parts.main, "worksheet"):
        for part in parts.linked(sheet, "comments"):
            gone = {
                attribute(note, "ref")
                for note in element("comment").finditer(parts[part])
                if all(map(is_unwanted, _words(note).splitlines() or [""]))
            }
            for address in gone:
                parts.delete(part, "comment", "ref", address)
            if gone:
                _drop_comment_boxes(parts, sheet, set(map(position, gone)))
            if gone and not element("comment").search(parts[part]):
                parts.unlink_all(sheet, "comments")


def texts(editor: Editor) -> Iterator[str]:
    """Every text that a reader can come upon: in cells, shapes, charts, headers and properties."""
    parts = editor.parts
    for part in (part for part in parts.reached() if part.endswith(".xml")):
        for tag in ("si", "is", "p", "oddHeader", "oddFooter", "description", "title", "subject"):
            for found in element(tag).finditer(parts[part]):
                if text := _words(found):
                    yield text


def _words(found: re.Match[str]) -> str:
    return html.unescape(re.sub(r"<[^>]*>", "", found["content"] or "")).strip()


def _drop(parts: Parts, part: str, *tags: str) -> None:
    for tag in tags:
        parts[part] = element(tag).sub("", parts[part])


def _drop_where(parts: Parts, part: str, tag: str, test: Callable[[re.Match[str]], object]) -> None:
    parts[part] = element(tag).sub(lambda found: "" if test(found) else found[0], parts[part])


def _clear_pivot_tables(editor: Editor, title: str) -> None:
    """What a pivot table shows is stored as plain values."""
    for table in editor.parts.linked(editor.book.parts[title], "pivotTable"):
        area = area_at(title, attribute(editor.parts.find(table, "location"), "ref"))
        filled = editor.book.sheet(title).cells
        editor.enter({cell: None for cell in area.cells() if cell[1:] in filled})


def _drop_comment_boxes(
    parts: Parts, sheet: str, places: Collection[tuple[int, int]] | None = None
) -> None:
    """All, or those at some `places`. Their drawing stays if it has more, such as buttons."""

    def is_unwanted(box: re.Match[str]) -> bool:
        if not re.search(r"ObjectType=.Note", box[0]):
            return False
        numbers = (element(tag).search(box[0]) for tag in ("Row", "Column"))
        return places is None or tuple(int(x["content"]) + 1 for x in numbers if x) in places

    drawn = element("legacyDrawing").search(parts[sheet])
    link = parts.links(sheet).get(attribute(drawn, "id")) if drawn else None
    if drawn and link and link.part in parts:
        _drop_where(parts, link.part, "shape", is_unwanted)
        if not element("shape").search(parts[link.part]):
            _drop(parts, sheet, "legacyDrawing")
            parts.unlink(sheet, attribute(drawn, "id"))


def _drop_rules(parts: Parts, sheet: str, title: str, emptied: list[Cell]) -> None:
    """A colour or a validation that tells a right answer from a wrong one has it in its formula."""

    def formulas(found: re.Match[str]) -> list[str]:
        inner = re.findall(r"<(?:\w+:)?(?:formula[12]?|f)>([^<]+)<", found[0])
        return list(map(html.unescape, inner))

    def tells(validation: re.Match[str]) -> bool:
        listed = element("sqref").search(validation[0])
        addresses = listed["content"] if listed else attribute(validation, "sqref")
        areas = [area_at(title, address) for address in addresses.split()]
        if any("#REF!" in text for text in formulas(validation)):
            return True
        if attribute(validation, "type") == "list":  # the choices are part of the question
            return False
        is_custom = attribute(validation, "type") == "custom"
        return is_custom or any(area.holds(cell) for area in areas for cell in emptied)

    def is_empty(tag: str) -> Callable[[re.Match[str]], bool]:
        return lambda found: not element(tag).search(found["content"] or "")

    _drop_where(parts, sheet, "cfRule", lambda x: not all(map(_STRIPES.fullmatch, formulas(x))))
    _drop_where(parts, sheet, "conditionalFormatting", is_empty("cfRule"))
    _drop_where(parts, sheet, "conditionalFormattings", is_empty("cfRule"))
    _drop_where(parts, sheet, "dataValidation", tells)
    _drop_where(parts, sheet, "dataValidations", is_empty("dataValidation"))
    parts[sheet] = element("dataValidations").sub(
        lambda x: with_attribute(x[0], "count", len(element("dataValidation").findall(x[0]))),
        parts[sheet],
    )
    _drop_where(parts, sheet, "ext", lambda found: not (found["content"] or "").strip())


def _empty_caches(editor: Editor, cells: set[Cell]) -> None:
    """Of charts and linked text boxes. A chart of cells that stay keeps its bytes."""
    parts, book = editor.parts, editor.book

    def areas(reference: str) -> list[Area]:
        return [
            area_at(book.spelled((quoted or bare).replace("''", "'")) or "", address)
            for quoted, bare, address in _RANGE.findall(reference)
        ]

    def is_stale(reference: str) -> bool:
        """Also if it goes by a name or to another file, so that its cells are not known."""
        is_plain = not _RANGE.sub("", reference).strip("(), ") and "[" not in reference
        return not is_plain or any(area.holds(x) for area in areas(reference) for x in cells)

    def emptied(found: re.Match[str]) -> str:
        stale = is_stale(html.unescape(found["reference"]))
        return element("pt").sub("", found[0]) if stale else found[0]

    def unlinked(field: re.Match[str]) -> str:
        shows_a_cell = attribute(field, "type").upper() in ("TXLINK", "CELLRANGE", "CELLREF")
        blank = element("t").sub(lambda text: with_content(text, "t", ""), field[0])
        return blank if shows_a_cell else field[0]

    for part in (part for part in parts.reached() if part.endswith(".xml")):
        media = parts.media_type(part)
        if "chart" in media or "drawing" in media:
            xml = element("fld").sub(unlinked, _CACHE.sub(emptied, parts[part]))
            # A trend line's label keeps the fitted equation as text.
            parts[part] = element("trendlineLbl").sub(lambda x: element("tx").sub("", x[0]), xml)
