"""A table of a Word report, with columns as wide as their words need."""

from collections.abc import Iterator
from typing import NamedTuple

from xlthermo.layout import paper
from xlthermo.layout.outline import Entry, Tabulation
from xlthermo.layout.word import markup

#: The sizes of type to try, in points. A table that fits in none is printed in parts.
_SIZES, _MAP_SIZES = (12, 11, 10), (10, 9, 8)
#: In points, at each side of a cell's text.
_MARGIN = 3
#: Times New Roman against the letters that `paper` measures.
_WIDER = 1.06
#: The narrowest column, in ems.
_NARROWEST = 1.3
#: The longest table that is kept on one page, in rows.
_KEPT_WHOLE = 14
_COLD, _MIDDLE, _HOT = (0x6F, 0xA3, 0xD8), (0xFF, 0xF3, 0xC4), (0xE4, 0x57, 0x2E)
_BORDERS = "".join(
    f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="auto"/>'
    for side in ("top", "left", "bottom", "right", "insideH", "insideV")
)


class _Column(NamedTuple):
    """In ems: the width in which no word breaks, and that in which no line of its body does."""

    least: float
    most: float


def parts(table: Tabulation, room: float, style: str) -> Iterator[str]:
    """The XML of `table` in `room` points: as one table, or as several if it is too wide."""
    columns = [_measured(table, column) for column in range(len(table.header))]
    is_map = any(entry.shade is not None for row in table.rows for entry in row)
    sizes = _MAP_SIZES if is_map else _SIZES

    def needed(chosen: list[int], size: float) -> float:
        return sum(columns[column].least * size + 2 * _MARGIN for column in chosen)

    def comfortable(size: float) -> float:
        """With room for text to take about two lines."""
        return sum(max(x.least, min(x.most / 2, 12)) * size + 2 * _MARGIN for x in columns)

    size = next((size for size in sizes if comfortable(size) <= room), sizes[-1])
    count = 1
    while True:  # parts of about equally many columns
        others = range(1, len(columns))
        each = -(-len(others) // count) or 1
        groups = [[0, *others[i : i + each]] for i in range(0, len(others) or 1, each)]
        if each == 1 or all(needed(group, size) <= room for group in groups):
            break
        count += 1
    for group in groups:
        widths = _widths([columns[column] for column in group], size, room)
        yield _xml(table, group, widths, size, style)


def _measured(table: Tabulation, column: int) -> _Column:
    def ems(text: str) -> float:
        return paper.width(text.strip(), 1) * paper.ON_SCREEN * _WIDER

    texts = [row[column].text for row in table.rows]
    lines = [line for text in (table.header[column], *texts) for line in text.split("\n")]
    least = max((ems(word) for line in lines for word in paper.words(line)), default=1)
    least = max(least, _NARROWEST)
    return _Column(least, max(least, *map(ems, texts), ems(table.header[column]) / 3))


def _widths(columns: list[_Column], size: float, room: float) -> list[float]:
    """What room is left goes to the columns whose text would wrap, and then to all alike."""
    least = [column.least * size + 2 * _MARGIN for column in columns]
    wanted = [(column.most - column.least) * size for column in columns]
    spare = room - sum(least)
    if spare < 0:
        return [width * room / sum(least) for width in least]
    share = min(spare / sum(wanted), 1) if sum(wanted) else 0
    rest = (spare - share * sum(wanted)) / len(columns)
    return [width + share * more + rest for width, more in zip(least, wanted, strict=True)]


def _xml(table: Tabulation, columns: list[int], widths: list[float], size: int, style: str) -> str:
    twips = [int(width * markup.TWIPS) for width in widths]
    look = f'<w:sz w:val="{2 * size}"/>'

    def row(entries: list[Entry], *, is_header: bool, kept: bool) -> str:
        cells = []
        for column, width in zip(columns, twips, strict=True):
            entry = entries[column]
            aligned = f'<w:jc w:val="{"center" if entry.is_number else "left"}"/>'
            options = f"{markup.KEEP_WITH_NEXT * kept}{aligned}<w:rPr>{look}</w:rPr>"
            text = markup.paragraph(style, markup.runs(entry.text, look), options)
            cells.append(
                f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{_shading(entry.shade)}'
                f'<w:vAlign w:val="center"/></w:tcPr>{text}</w:tc>'
            )
        repeated = "<w:tblHeader/>" * is_header
        return f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{''.join(cells)}</w:tr>"

    count = len(table.rows)
    header = [Entry(text, is_number=True) for text in table.header]
    rows = [row(header, is_header=True, kept=True)] if any(table.header) else []
    for number, entries in enumerate(table.rows, 1):
        kept = number < count and (count <= _KEPT_WHOLE or number in (1, count - 1))
        rows.append(row(entries, is_header=False, kept=kept))
    margin = f'w:w="{_MARGIN * markup.TWIPS}" w:type="dxa"'
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
    return (
        f'<w:tbl><w:tblPr><w:tblW w:w="{sum(twips)}" w:type="dxa"/><w:jc w:val="center"/>'
        f'<w:tblBorders>{_BORDERS}</w:tblBorders><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar><w:left {margin}/><w:right {margin}/></w:tblCellMar></w:tblPr>"
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _shading(shade: float | None) -> str:
    if shade is None:
        return ""
    low, high, share = (
        (_COLD, _MIDDLE, 2 * shade) if shade < 0.5 else (_MIDDLE, _HOT, 2 * shade - 1)
    )
    colour = "".join(f"{round(a + share * (b - a)):02X}" for a, b in zip(low, high, strict=True))
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour}"/>'
