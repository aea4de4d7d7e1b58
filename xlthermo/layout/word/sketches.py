"""A sketch as a group of Word's own shapes: its lines, and its labels in text boxes."""

from collections.abc import Iterator

from xlthermo.layout import paper
from xlthermo.layout.chart_cache import is_plotted
from xlthermo.layout.charts import LINE_WIDTHS, Chart, Line, values_of
from xlthermo.layout.labels import Labels
from xlthermo.layout.sketch import TITLE_ROOM
from xlthermo.layout.word import markup

Point = tuple[float, float]

_LABEL_SIZE = 11
#: In points: the height of a line of a label, and the gap between a point and its label.
_LINE, _GAP = 14, 3
#: Above the drawing, since a label may stand where the workbook has the sketch's title.
_HEADROOM = 10
_DASHES = {"dashed": "dash", "hairline": "lgDashDot"}


def group(sketch: Chart, text: Labels, style: str, room: float) -> tuple[str, Point]:
    """The XML of the group, and its size in points. Labels take the paragraph style `style`."""
    assert sketch.x.high and sketch.y.high
    scale = min(room / sketch.x.high, 1)
    size = width, height = sketch.x.high * scale, (sketch.y.high - TITLE_ROOM + _HEADROOM) * scale
    shapes = [_shape((0, 0), size, _RECTANGLE + _NO_PAINT)]  # it gives the group its size
    for line in sketch.lines:
        points = [
            (x * scale, height - y * scale) if is_plotted(x) and is_plotted(y) else None
            for x, y in zip(values_of(line.x), values_of(line.y), strict=True)
        ]
        # What does not apply to the present inputs is parked far outside.
        seen = [
            p if p and -_LINE < p[0] < width + _LINE and -_LINE < p[1] < height + _LINE else None
            for p in points
        ]
        if line.style != "none":
            shapes += [_broken_line(path, line, size) for path in _paths(seen)]
        for point, label in zip(seen, line.labels, strict=False):
            words, side = (label, "above") if isinstance(label, str) else label
            if point and words:
                shapes.append(_label(point, text.subscripts(words), side, style, size))
    frame = _frame((0, 0), size).replace("</a:xfrm>", "")
    inner = f'<a:chOff x="0" y="0"/><a:chExt cx="{_emu(width)}" cy="{_emu(height)}"/>'
    properties = f"<wpg:cNvGrpSpPr/><wpg:grpSpPr>{frame}{inner}</a:xfrm></wpg:grpSpPr>"
    return f"<wpg:wgp>{properties}{''.join(shapes)}</wpg:wgp>", size


_RECTANGLE = '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'
_NO_PAINT = "<a:noFill/><a:ln><a:noFill/></a:ln>"


def _paths(points: list[Point | None]) -> Iterator[list[Point]]:
    """The stretches between the gaps."""
    path: list[Point] = []
    for point in (*points, None):
        if point:
            path.append(point)
            continue
        if len(set(path)) > 1:
            yield path
        path = []


def _broken_line(path: list[Point], line: Line, within: Point) -> str:
    xs, ys = ([min(max(point[i], 0), within[i]) for point in path] for i in (0, 1))
    left, top = min(xs), min(ys)
    size = max(max(xs) - left, 0.05), max(max(ys) - top, 0.05)
    first, *rest = (
        f'<a:pt x="{_emu(x - left)}" y="{_emu(y - top)}"/>' for x, y in zip(xs, ys, strict=True)
    )
    moves = f"<a:moveTo>{first}</a:moveTo>" + "".join(f"<a:lnTo>{x}</a:lnTo>" for x in rest)
    outline = (
        '<a:custGeom><a:avLst/><a:gdLst/><a:ahLst/><a:cxnLst/><a:rect l="0" t="0" r="r" b="b"/>'
        f'<a:pathLst><a:path w="{_emu(size[0])}" h="{_emu(size[1])}" fill="none">{moves}</a:path>'
        "</a:pathLst></a:custGeom>"
    )
    stroke = (
        f'<a:ln w="{_emu(LINE_WIDTHS.get(line.style, 1.5))}">'
        f'<a:solidFill><a:srgbClr val="{str(line.colour)[1:]}"/></a:solidFill>'
        f'<a:prstDash val="{_DASHES.get(line.style, "solid")}"/><a:round/></a:ln>'
    )
    return _shape((left, top), size, f"{outline}<a:noFill/>{stroke}")


def _label(point: Point, words: str, side: str, style: str, within: Point) -> str:
    lines = words.split("\n")
    widest = max(paper.width(line, _LABEL_SIZE) for line in lines) * paper.ON_SCREEN
    width, height = 1.15 * widest + 6, _LINE * len(lines) + 2
    left = point[0] + {"left": -width - _GAP, "right": _GAP}.get(side, -width / 2)
    top = point[1] + {"above": -height - 1, "below": 1}.get(side, -height / 2)
    corner = min(max(left, 0), within[0] - width), min(max(top, 0), within[1] - height)
    aligned = {"left": "right", "right": "left"}.get(side, "center")
    content = markup.runs(words, f'<w:sz w:val="{2 * _LABEL_SIZE}"/>')
    paragraph = markup.paragraph(style, content, f'<w:jc w:val="{aligned}"/>')
    box = f"<wps:txbx><w:txbxContent>{paragraph}</w:txbxContent></wps:txbx>"
    return _shape(corner, (width, height), _RECTANGLE + _NO_PAINT, box)


def _shape(corner: Point, size: Point, look: str, box: str = "") -> str:
    kind = '<wps:cNvSpPr txBox="1"/>' if box else "<wps:cNvSpPr/>"
    return (
        f"<wps:wsp>{kind}<wps:spPr>{_frame(corner, size)}{look}</wps:spPr>{box}"
        '<wps:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr">'
        "<a:noAutofit/></wps:bodyPr></wps:wsp>"
    )


def _frame(corner: Point, size: Point) -> str:
    (x, y), (width, height) = map(_emu, corner), map(_emu, size)
    return f'<a:xfrm><a:off x="{x}" y="{y}"/><a:ext cx="{width}" cy="{height}"/></a:xfrm>'


def _emu(points: float) -> int:
    return round(points * markup.EMU)
