"""A chart of a Word report: the workbook's own, with a small workbook of its numbers inside it."""

import dataclasses
import io
import itertools
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from lxml import etree

from xlthermo.layout import charts, wording
from xlthermo.layout.canvas import COLUMNS, Canvas, NamedCells
from xlthermo.layout.chart_cache import is_plotted
from xlthermo.layout.charts import Chart, Line, values_of
from xlthermo.layout.labels import Verbatim
from xlthermo.layout.word.markup import NAMESPACES
from xlthermo.layout.writer import new_workbook
from xlthermo.recording.expr import Span

_LABEL_PARTS = ("LegendKey", "Val", "CatName", "SerName", "Percent", "BubbleSize")
_PLOT = ("ser", "axId")
_AFTER_TICKS = ("tickLblPos", "spPr", "txPr", "crossAx")
#: XlsxWriter leaves out what Excel 2007 took as off, and later programs take as on. These are put
#: in: the parent, the element, its value, and the elements that follow it.
_STATED = [
    ("chartSpace", "roundedCorners", "0", ("style", "chart")),
    ("chart", "autoTitleDeleted", "1", ("plotArea",)),
    *((kind, "varyColors", "0", _PLOT) for kind in ("scatterChart", "barChart", "radarChart")),
    ("barChart/c:ser", "invertIfNegative", "0", ("dPt", "dLbls", "cat", "val")),
    ("scatterChart/c:ser", "smooth", "0", ()),
    *((axis, "delete", "0", ("axPos",)) for axis in ("valAx", "catAx")),
    *((axis, "minorTickMark", "none", _AFTER_TICKS) for axis in ("valAx", "catAx")),
    ("title", "overlay", "0", ("spPr", "txPr")),
    ("legend", "overlay", "0", ("spPr", "txPr")),
    *(
        (parent, f"show{part}", "0", tuple(f"show{x}" for x in _LABEL_PARTS[place + 1 :]))
        for parent in ("dLbls", "dLbl[not(c:delete)]")
        for place, part in enumerate(_LABEL_PARTS)
    ),
    ("chart", "dispBlanksAs", "gap", ()),
]


class Embedded(NamedTuple):
    """A chart's XML, which refers to its `workbook` as rId1."""

    xml: bytes
    workbook: bytes


def embedded(book: NamedCells, chart: Chart, font: str) -> Embedded:
    """`chart` with no title, since it has a caption. Word's Edit Data opens the workbook."""
    sheet = Canvas(book, "Data", helper=True, landscape=False, columns=COLUMNS, column_width=11)
    places = itertools.count()

    def column(values: Any) -> Span:
        place = next(places)
        return Span([sheet.put(row, place, value) for row, value in enumerate(values)])

    def fixed(label: Any) -> Verbatim:
        return Verbatim(wording.words(book, book.text(label)))

    lines = [
        dataclasses.replace(line, name=fixed(line.name), x=column(line.x), y=column(line.y))
        for line in _pieces(book, chart)
    ]
    axes = {key: getattr(chart, key) for key in ("x", "y", "y2") if getattr(chart, key)}
    axes = {key: dataclasses.replace(axis, label=fixed(axis.label)) for key, axis in axes.items()}
    plain = dataclasses.replace(chart, title="", lines=lines, **axes)

    file = io.BytesIO()
    workbook = new_workbook(file, "")
    data = workbook.add_worksheet(sheet.name)
    for cell in sheet.cells:
        if isinstance(cell.value, str):
            data.write_string(cell.row, cell.column, cell.value)
        elif cell.value is not None:
            data.write_number(cell.row, cell.column, cell.value)
    data.insert_chart(0, next(places) + 1, charts.draw(workbook, plain, book.text))
    workbook.close()
    with zipfile.ZipFile(file) as archive:
        return Embedded(_for_word(archive.read("xl/charts/chart1.xml"), font), file.getvalue())


def _pieces(book: NamedCells, chart: Chart) -> Iterator[Line]:
    """The lines, with lists of values for x and y. One with gaps becomes a line for each stretch,
    since LibreOffice Writer would draw a gap as zero."""
    for position, line in enumerate(chart.lines):
        xs, ys = values_of(line.x), values_of(line.y)
        line = dataclasses.replace(line, colour=position if line.colour is None else line.colour)
        if chart.kind != "scatter":
            names = [book.text.in_unicode(x) if isinstance(x, str) else x for x in xs]
            yield dataclasses.replace(line, x=names, y=ys)
            continue
        plotted = [is_plotted(x) and is_plotted(y) for x, y in zip(xs, ys, strict=False)]
        for is_drawn, group in itertools.groupby(range(len(plotted)), plotted.__getitem__):
            if is_drawn:
                places = list(group)
                cut = slice(places[0], places[-1] + 1)
                labels = line.labels[cut] or [""] * len(places) * bool(line.labels)
                yield dataclasses.replace(line, x=xs[cut], y=ys[cut], labels=labels)
                line = dataclasses.replace(line, name="")


def _for_word(xml: bytes, font: str) -> bytes:
    root = etree.fromstring(xml)
    for parents, name, value, later in _STATED:
        found: Any = root.xpath(f"//c:{parents}[not(c:{name})]", namespaces=NAMESPACES)
        for parent in found:
            following = (i for i, x in enumerate(parent) if etree.QName(x).localname in later)
            parent.insert(next(following, len(parent)), etree.Element(_tag("c", name), val=value))
    for letters in root.iter(_tag("a", "defRPr"), _tag("a", "rPr")):
        etree.SubElement(letters, _tag("a", "latin"), typeface=font)
    etree.strip_elements(root, _tag("c", "printSettings"))
    data = etree.SubElement(root, _tag("c", "externalData"), {_tag("r", "id"): "rId1"})
    etree.SubElement(data, _tag("c", "autoUpdate"), val="0")
    written: bytes = etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)
    return written


def _tag(prefix: str, name: str) -> str:
    return f"{{{NAMESPACES[prefix]}}}{name}"
