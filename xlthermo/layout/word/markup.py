"""WordprocessingML as text. A report has thousands of runs, and python-docx adds each slowly."""

import re
from xml.sax.saxutils import escape

from xlthermo.layout import paper

#: Twentieths of a point, and English Metric Units, in a point.
TWIPS, EMU = 20, 12700

_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006"
_WORD_2010 = "http://schemas.microsoft.com/office/word/2010"
NAMESPACES = {
    "w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
    "m": f"{_OFFICE}/math",
    "r": f"{_OFFICE}/relationships",
    "a": f"{_DRAWING}/main",
    "c": f"{_DRAWING}/chart",
    "wp": f"{_DRAWING}/wordprocessingDrawing",
    "wpg": f"{_WORD_2010}/wordprocessingGroup",
    "wps": f"{_WORD_2010}/wordprocessingShape",
}
DECLARATIONS = " ".join(f'xmlns:{prefix}="{name}"' for prefix, name in NAMESPACES.items())
KEEP_WITH_NEXT = "<w:keepNext/>"

_SCRIPTS = {"": "", "_": "subscript", "^": "superscript"}
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """`text` without the characters that XML cannot hold."""
    return _NOT_XML.sub(" ", text)


def safe(text: str) -> str:
    """`text` for an element or an attribute."""
    return escape(printable(text), {'"': "&quot;"})


def run(text: str, look: str = "") -> str:
    """Text as it is. `look` is the XML of the run's properties."""
    lines = (f'<w:t xml:space="preserve">{safe(line)}</w:t>' for line in text.split("\n"))
    return f"<w:r>{look and f'<w:rPr>{look}</w:rPr>'}{'<w:br/>'.join(lines)}</w:r>"


def runs(text: str, look: str = "") -> str:
    """Text with _{sub} and ^{super}scripts."""
    return "".join(
        run(piece, look + (script and f'<w:vertAlign w:val="{_SCRIPTS[script]}"/>'))
        for script, piece in paper.runs(text)
    )


def paragraph(style: str, content: str, look: str = "") -> str:
    """A paragraph of the style with that id. `look` is the XML of its further properties."""
    return f'<w:p><w:pPr><w:pStyle w:val="{safe(style)}"/>{look}</w:pPr>{content}</w:p>'


def field(instruction: str, value: object) -> str:
    """A field, such as a caption's number, with the value that Word will find for it."""
    return f'<w:fldSimple w:instr=" {safe(instruction)} ">{run(str(value))}</w:fldSimple>'


def drawing(number: int, title: str, size: tuple[float, float], kind: str, content: str) -> str:
    """A run with a picture in line with the text. `kind` is the prefix of its namespace."""
    width, height = (round(side * EMU) for side in size)
    return (
        f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0">'
        f'<wp:extent cx="{width}" cy="{height}"/>'
        f'<wp:docPr id="{number}" name="Figure {number}" descr="{safe(title)}"/>'
        f'<a:graphic><a:graphicData uri="{NAMESPACES[kind]}">{content}</a:graphicData></a:graphic>'
        "</wp:inline></w:drawing></w:r>"
    )
