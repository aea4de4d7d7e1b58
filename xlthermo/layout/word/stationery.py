"""The document that a report is written into: ours, or a department's with its own styles."""

import io
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as ALIGN
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.shared import Mm, Pt

from xlthermo.errors import InputError
from xlthermo.layout.word import markup

FONT = "Times New Roman"
#: Left, right, top and bottom, in mm.
_MARGINS = (25, 15, 20, 20)
#: The colour behind a place for the student's own text.
_MARKED = "FFF2A8"
_LOCALES = {"en": "en-GB", "uk": "uk-UA", "ru": "ru-RU"}
#: The most bytes that a department's file may unpack to.
_LARGEST = 100_000_000
_TYPES = "[Content_Types].xml"
_PLACEHOLDER = re.compile(r"\{\{? *(\w+) *\}\}?")


class _Style(NamedTuple):
    """In points. A `size` of None is that of the style Normal."""

    align: Any
    before: int = 0
    after: int = 0
    indent: int = 0
    size: int | None = None
    bold: bool = False
    keep_with_next: bool = False


_INDENT = 35  # 1.25 cm
#: The paragraph styles of a report, by their names in Word.
STYLES = {
    "Title": _Style(ALIGN.CENTER, 6, 6, size=16, bold=True),
    "Heading 1": _Style(ALIGN.CENTER, 18, 10, bold=True, keep_with_next=True),
    "Heading 2": _Style(ALIGN.LEFT, 14, 6, _INDENT, bold=True, keep_with_next=True),
    "Body Text": _Style(ALIGN.JUSTIFY, 4, 0, _INDENT),
    "Caption": _Style(ALIGN.CENTER, 8, 4),
    "Equation": _Style(ALIGN.CENTER, 4, 4),
    "Legend": _Style(ALIGN.LEFT),
    "Table Text": _Style(ALIGN.LEFT, size=12),
    "Figure": _Style(ALIGN.CENTER, 10, 0, keep_with_next=True),
    "Own Text": _Style(ALIGN.JUSTIFY, 4, 4, _INDENT),
    "Title Page": _Style(ALIGN.CENTER, 0, 4),
    "Footer": _Style(ALIGN.CENTER, size=12),
}


class Stationery:
    """An empty `document` that has every style of `STYLES`, and perhaps a title page.

    `ids` are the styles' ids, which a Word in another language spells otherwise. `room` is the
    width between the margins, and `font` and `font_size` are those of the text.
    """

    def __init__(self, lang: str, department: Path | None) -> None:
        self._department = department
        self.document = _opened(department) if department else _ours(lang)
        self.ids = {name: self._style(name, look).style_id for name, look in STYLES.items()}
        section = self.document.sections[-1]
        left, right = (
            x if x is not None else Mm(20) for x in (section.left_margin, section.right_margin)
        )
        self.room = ((section.page_width or Mm(210)) - left - right) / markup.EMU
        fonts = [self.document.styles[name].font for name in ("Body Text", "Normal")]
        self.font = next((font.name for font in fonts if font.name), FONT)
        self.font_size = next((font.size.pt for font in fonts if font.size), 12)
        self.has_title_page = self._keep_title_page()
        #: Whether the department's title page ends its section, and so its page.
        self.turns_page = bool(self.document.element.body.xpath("w:p/w:pPr/w:sectPr"))
        self._number_pages(section)

    def fill_in(self, fields: Mapping[str, str]) -> None:
        """Replace each {field} of the title page, headers and footers.

        A field with no value becomes a line to fill in by hand.
        """
        parts = [self.document.part]
        parts += [
            x.target_part
            for x in parts[0].rels.values()
            if x.reltype.endswith(("header", "footer"))
        ]
        for paragraph in (p for part in parts for p in part.element.iter(qn("w:p"))):
            # Word cuts what is typed into runs at any letter. A text box has paragraphs of its own.
            texts = [
                t
                for t in paragraph.iter(qn("w:t"))
                if next(t.iterancestors(qn("w:p"))) is paragraph
            ]
            whole = "".join(t.text or "" for t in texts)
            for place in reversed(list(_PLACEHOLDER.finditer(whole))):
                name = place[1].lower()
                if name not in fields:
                    known = ", ".join(f"{{{key}}}" for key in fields)
                    raise InputError(
                        f"{self._department} has the unknown field {place[0]}; use {known}"
                    )
                _replace(texts, *place.span(), markup.printable(fields[name]) or "_" * 16)

    def _style(self, name: str, look: _Style) -> Any:
        """The department's style of that name, or else ours."""
        styles = self.document.styles
        if "Normal" not in styles:
            styles.add_style("Normal", WD_STYLE_TYPE.PARAGRAPH, builtin=True)
        for style in styles:
            if (style.name or "").lower() == name.lower() and style.type == WD_STYLE_TYPE.PARAGRAPH:
                return style
        is_words_own = name in ("Title", "Heading 1", "Heading 2", "Body Text", "Caption", "Footer")
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=is_words_own)
        style.base_style, style.quick_style = styles["Normal"], True
        if self._department and name == "Body Text":
            return style  # the department's Normal says how its text is set
        form = style.paragraph_format
        form.alignment, form.first_line_indent = look.align, Pt(look.indent)
        form.space_before, form.space_after = Pt(look.before), Pt(look.after)
        form.keep_with_next, style.font.bold = look.keep_with_next or None, look.bold or None
        if look.size:
            style.font.size, form.line_spacing = Pt(look.size), 1
        if name == "Own Text":
            shading = f'<w:shd {markup.DECLARATIONS} w:val="clear" w:fill="{_MARKED}"/>'
            style.element.get_or_add_rPr().append(parse_xml(shading))
        if name.startswith("Heading"):
            level = f'<w:outlineLvl {markup.DECLARATIONS} w:val="{int(name[-1]) - 1}"/>'
            style.element.pPr.append(parse_xml(level))
        return style

    def _keep_title_page(self) -> bool:
        """Remove what follows the first break of a page or a section. True if anything is left."""
        body, has_ended = self.document.element.body, False
        for block in [x for x in body if x.tag != qn("w:sectPr")]:
            starts_page = block.find(f"{qn('w:pPr')}/{qn('w:pageBreakBefore')}")
            if starts_page is not None and starts_page.get(qn("w:val")) not in ("0", "false"):
                has_ended = has_ended or block.getprevious() is not None
            if has_ended:
                body.remove(block)
                continue
            breaks = [x for x in block.iter(qn("w:br")) if x.get(qn("w:type")) == "page"]
            for page_break in breaks[:1]:
                run = page_break.getparent()
                for later in [page_break, *page_break.itersiblings(), *run.itersiblings()]:
                    later.getparent().remove(later)
            sections = list(block.iter(qn("w:sectPr")))
            has_ended = bool(breaks or sections)
        if body.xpath(".//w:t[normalize-space()] | .//w:drawing | .//w:pict"):
            return True
        body.clear_content()
        return False

    def _number_pages(self, section: Any) -> None:
        """Unless the department has headers or footers of its own. The title page shows none."""
        if self.document.element.xpath("//w:headerReference | //w:footerReference"):
            return
        section.different_first_page_header_footer = not self.turns_page
        section.footer.is_linked_to_previous = False
        number = markup.paragraph(self.ids["Footer"], markup.field("PAGE", 2))
        footer = section.footer.part.element
        footer[:] = list(parse_xml(f"<w:ftr {markup.DECLARATIONS}>{number}</w:ftr>"))


def _replace(texts: list[Any], start: int, end: int, value: str) -> None:
    """Put `value` in the place of the letters `start` to `end` of the joined `texts`."""
    offset = 0
    for element in texts:
        text = element.text or ""
        first, last = start - offset, end - offset
        offset += len(text)
        if last > 0 and first < len(text):
            element.text = text[: max(first, 0)] + value * (first >= 0) + text[last:]
            element.set(qn("xml:space"), "preserve")


def _ours(lang: str) -> Any:
    """A4 and Times New Roman 14, single spaced, with none of python-docx's own styles."""
    document = docx.Document()
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    sides = ("left", "right", "top", "bottom")
    for side, margin in zip(sides, _MARGINS, strict=True):
        setattr(section, f"{side}_margin", Mm(margin))
    section.footer_distance = Mm(10)
    fonts = " ".join(f'w:{script}="{FONT}"' for script in ("ascii", "hAnsi", "eastAsia", "cs"))
    letters = (
        f'<w:rPr><w:rFonts {fonts}/><w:sz w:val="28"/><w:szCs w:val="28"/>'
        f'<w:lang w:val="{_LOCALES[lang]}"/></w:rPr>'
    )
    styles = (
        f"<w:styles {markup.DECLARATIONS}><w:docDefaults><w:rPrDefault>{letters}</w:rPrDefault>"
        '</w:docDefaults><w:style w:type="paragraph" w:default="1" w:styleId="Normal">'
        '<w:name w:val="Normal"/><w:qFormat/><w:pPr><w:widowControl/>'
        f'<w:spacing w:after="0" w:line="240" w:lineRule="auto"/></w:pPr>{letters}</w:style>'
        "</w:styles>"
    )
    document.styles.element[:] = list(parse_xml(styles))
    # Without this, Word opens the file in Compatibility Mode.
    settings = (
        f"<w:settings {markup.DECLARATIONS}><w:compat>"
        '<w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word"'
        ' w:val="15"/></w:compat></w:settings>'
    )
    document.settings.element[:] = list(parse_xml(settings))
    for links in (document.part.rels, document.part.package.rels):
        unwanted = ("thumbnail", "stylesWithEffects", "customXml", "numbering", "webSettings")
        for key in [key for key, link in links.items() if link.reltype.endswith(unwanted)]:
            del links[key]
    return document


def _opened(path: Path) -> Any:
    """A department's .docx or .dotx."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _LARGEST:
                raise InputError(
                    f"{path} is too large: the limit is {_LARGEST // 10**6} MB unpacked"
                )
            parts = {name: archive.read(name) for name in archive.namelist()}
        if b"macroEnabled" in parts[_TYPES]:
            raise InputError(f"{path} may hold macros: save it from Word as a .docx")
        parts[_TYPES] = parts[_TYPES].replace(b".template.main+xml", b".document.main+xml")
        document = docx.Document(io.BytesIO(packed(parts)))
        document.element.body.get_or_add_sectPr()
        return document
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from error
    except Exception as error:  # zipfile, lxml and python-docx each have errors of their own
        raise InputError(f"{path} is not a Word document: save it from Word as a .docx") from error


def packed(parts: Mapping[str, bytes]) -> bytes:
    """A zip file whose bytes do not depend on the clock."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()
