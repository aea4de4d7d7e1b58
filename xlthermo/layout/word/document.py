"""The blocks of an outline as the bytes of a .docx file. The same blocks give the same bytes."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml import parse_xml

from xlthermo.layout import outline
from xlthermo.layout.canvas import NamedCells
from xlthermo.layout.charts import is_named
from xlthermo.layout.steps import is_in_words
from xlthermo.layout.word import charts, markup, maths, sketches, tables
from xlthermo.layout.word.markup import KEEP_WITH_NEXT
from xlthermo.layout.word.stationery import Stationery, packed
from xlthermo.layout.writer import CREATED

#: In points: a chart's greatest width, its height, and what each line of its legend adds.
_CHART_WIDTH, _CHART_HEIGHT, _LEGEND_LINE = 450, 225, 15
#: Drawings are numbered from here on, clear of those on a department's title page.
_FIRST_DRAWING = 1000
#: The lines that a printed report leaves for an answer by hand.
_RULED_LINES = 3


@dataclass(frozen=True)
class Cover:
    """A title page. The `signatures`, each a label and a name, stand on the right."""

    top: Sequence[str]
    kind: str
    title: str
    below_title: str
    signatures: Sequence[tuple[str, str]]
    foot: str


def write(
    book: NamedCells,
    stationery: Stationery,
    cover: Cover,
    blocks: Iterable[outline.Block],
    *,
    ruled: bool = False,
) -> bytes:
    """The report. With `ruled`, a place for the student's text is lines to write on by hand."""
    writer = _Writer(book, stationery, ruled)
    pieces = [] if stationery.has_title_page else list(writer.cover(cover))
    pieces += (piece for block in blocks for piece in writer.block(block))
    document = stationery.document
    for element in list(parse_xml(f"<w:body {markup.DECLARATIONS}>{''.join(pieces)}</w:body>")):
        document.element.body.sectPr.addprevious(element)
    about = document.core_properties
    about.title, about.author = markup.printable(cover.title)[:255], "xlthermo"
    about.comments = about.last_modified_by = ""
    about.created = about.modified = CREATED
    file = io.BytesIO()
    document.save(file)
    with zipfile.ZipFile(file) as archive:
        return packed({name: archive.read(name) for name in archive.namelist()})


class _Writer:
    def __init__(self, book: NamedCells, stationery: Stationery, ruled: bool) -> None:
        self._book, self._text, self._paper, self._ruled = book, book.text, stationery, ruled
        self._tables = self._figures = 0
        self._turn_page = not stationery.turns_page
        self._after_table = False

    def cover(self, cover: Cover) -> Iterator[str]:
        """What the user typed stands in it as it is, with no scripts."""

        def line(text: str, look: str = "", style: str = "Title Page") -> str:
            return markup.paragraph(self._paper.ids[style], markup.run(text), look)

        yield from map(line, cover.top)
        yield line(cover.kind, _space_before(190 - 20 * len(cover.top)))
        yield line(cover.title, style="Title")
        yield line(cover.below_title)
        right = (
            f'<w:ind w:left="{int(0.47 * self._paper.room * markup.TWIPS)}"/><w:jc w:val="left"/>'
        )
        for place, (label, name) in enumerate(cover.signatures):
            yield line(f"{label}: {name}", _space_before(6 if place else 100) + right)
        # A frame holds the last line at the foot of the page, however long the others are.
        width = int(self._paper.room * markup.TWIPS)
        frame = 'w:wrap="around" w:vAnchor="margin" w:hAnchor="margin" w:xAlign="center"'
        yield line(cover.foot, f'<w:framePr w:w="{width}" {frame} w:yAlign="bottom"/>')
        yield line("")

    def block(self, block: outline.Block) -> Iterator[str]:
        # A table has no space of its own below it.
        clear = _space_before(10) if self._after_table else ""
        self._after_table = isinstance(block, outline.Tabulation)
        match block:
            case outline.Heading(text, level):
                yield self._paragraph(
                    f"Heading {level}", text, "<w:pageBreakBefore/>" * self._turn_page
                )
                self._turn_page = False
            case outline.Paragraph(text, warning):
                look = KEEP_WITH_NEXT * text.endswith(":") + clear
                yield self._paragraph("Body Text", text, look, "<w:b/>" * warning)
            case outline.OwnText(prompt):
                yield from self._own_text(prompt)
            case outline.Working():
                yield from self._working(block, clear)
            case outline.Tabulation():
                yield from self._table(block)
            case outline.Figure():
                yield from self._figure(block)

    def _paragraph(self, style: str, text: str, look: str = "", letters: str = "") -> str:
        content = markup.runs(self._text.subscripts(text), letters)
        return markup.paragraph(self._paper.ids[style], content, look)

    def _own_text(self, prompt: str) -> Iterator[str]:
        if not self._ruled:
            yield self._paragraph("Own Text", f"[{prompt}]")
            return
        end = int(self._paper.room * markup.TWIPS)
        rule = f'<w:tab w:val="right" w:leader="underscore" w:pos="{end}"/>'
        for _ in range(_RULED_LINES):
            look = f"<w:tabs>{rule}</w:tabs>{_space_before(6)}"
            yield markup.paragraph(self._paper.ids["Legend"], "<w:r><w:tab/></w:r>", look)

    def _working(self, step: outline.Working, clear: str) -> Iterator[str]:
        """The title, the equation in symbols, its legend, and the equation in numbers."""
        if step.title:
            colon, kept = (":", KEEP_WITH_NEXT) if step.equations else (".", "")
            yield self._paragraph("Body Text", step.title.rstrip(".") + colon, kept + clear)
        for place, equation in enumerate(step.equations, 1):
            is_last = place == len(step.equations)
            if is_last and place > 1:
                yield from self._legend(step.legend)
            look = "" if is_last else KEEP_WITH_NEXT
            if place == 1 and is_in_words(equation):
                yield self._paragraph("Equation", equation, look)
            else:
                yield from self._equation(equation, look)
        if len(step.equations) == 1:
            yield from self._legend(step.legend)

    def _equation(self, equation: str, look: str) -> Iterator[str]:
        marked = self._text.subscripts(equation)
        *first, last = maths.lines(marked, self._paper.room, self._paper.font_size)
        for line in first:
            yield markup.paragraph(self._paper.ids["Equation"], line, KEEP_WITH_NEXT)
        yield markup.paragraph(self._paper.ids["Equation"], last, look)

    def _legend(self, legend: list[tuple[str, str]]) -> Iterator[str]:
        if legend:
            entries = (self._text("document.symbol", symbol=x, meaning=y) for x, y in legend)
            yield self._paragraph(
                "Legend", self._text("document.where", symbols="; ".join(entries))
            )

    def _caption(self, kind: str, number: int, caption: str, look: str = "") -> str:
        """Its number is a field, so Word renumbers when the student adds a table or a figure."""
        name = self._text(f"document.{kind}")
        content = markup.run(f"{name} ") + markup.field(f"SEQ {name} \\* ARABIC", number)
        content += markup.runs(self._text.subscripts(f" – {caption}"))
        return markup.paragraph(self._paper.ids["Caption"], content, look)

    def _table(self, table: outline.Tabulation) -> Iterator[str]:
        self._tables += 1
        scripts, left = self._text.subscripts, KEEP_WITH_NEXT + '<w:jc w:val="left"/>'
        rows = [
            [outline.Entry(scripts(x.text), x.is_number, x.shade) for x in row]
            for row in table.rows
        ]
        table = outline.Tabulation(table.caption, list(map(scripts, table.header)), rows)
        heading = self._caption("table", self._tables, table.caption, left)
        for part in tables.parts(table, self._paper.room, self._paper.ids["Table Text"]):
            yield heading + part
            continued = self._text("document.continued", number=self._tables)
            heading = self._paragraph("Caption", continued, left)

    def _figure(self, figure: outline.Figure) -> Iterator[str]:
        self._figures += 1
        chart, room = figure.chart, self._paper.room
        if chart.kind == "sketch":
            kind = "wpg"
            content, size = sketches.group(chart, self._text, self._paper.ids["Table Text"], room)
        else:
            kind, content = "c", f'<c:chart r:id="{self._embed(figure)}"/>'
            named = sum(map(is_named, chart.lines))
            legend = _LEGEND_LINE * (1 + named // 3) if named > 1 else 0
            size = min(room, _CHART_WIDTH), _CHART_HEIGHT + legend
        title = re.sub(r"[_^]\{(.*?)\}", r"\1", figure.caption)
        picture = markup.drawing(_FIRST_DRAWING + self._figures, title, size, kind, content)
        yield markup.paragraph(self._paper.ids["Figure"], picture)
        yield self._caption("figure", self._figures, figure.caption)
        if figure.says:
            yield self._paragraph("Body Text", figure.says)

    def _embed(self, figure: outline.Figure) -> str:
        """Add the chart's parts to the file. Returns the id by which the text refers to it."""
        main = self._paper.document.part
        package, made = main.package, charts.embedded(self._book, figure.chart, self._paper.font)
        name = package.next_partname("/word/charts/chart%d.xml")
        chart = Part(name, CONTENT_TYPE.DML_CHART, made.xml, package)
        name = package.next_partname("/word/embeddings/chart%d.xlsx")
        numbers = Part(name, CONTENT_TYPE.SML_SHEET, made.workbook, package)
        chart.relate_to(numbers, RELATIONSHIP_TYPE.PACKAGE)
        return str(main.relate_to(chart, RELATIONSHIP_TYPE.CHART))


def _space_before(points: float) -> str:
    return f'<w:spacing w:before="{int(points * markup.TWIPS)}"/>'
