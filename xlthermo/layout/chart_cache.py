"""The copy of its numbers that a chart carries.

Excel redraws a chart from its cells, but a previewer, Protected View and Word draw it from this
cache. XlsxWriter fills it wrongly where a cell is empty or has no value yet: it stores the x as
text and the y as 0.
"""

import io
import math
import re
import zipfile
from collections.abc import Callable, Sequence
from typing import Any
from xml.sax.saxutils import escape, unescape

#: The values of the cells that a reference such as 'Sheet 1'!$B$2:$B$9 names, in order.
ValuesOf = Callable[[str], Sequence[Any]]

_REFERENCE = re.compile(
    r"<c:(xVal|yVal|val|cat|tx)><c:(num|str)Ref><c:f>([^<]*)</c:f>.*?</c:\2Ref>", re.DOTALL
)
_RANGE = re.compile(r"(?:'(.+)'|([^'!]+))!([$A-Z0-9:]+)")


def filled(chart: str, values_of: ValuesOf) -> str:
    """The XML of a chart that XlsxWriter wrote, with each cache holding its cells' values.

    A point that is no number is left out, which is how a gap is stored.
    """

    def cache(found: re.Match[str]) -> str:
        use, _, reference = found.groups()
        values = values_of(unescape(reference))
        has_words = any(isinstance(value, str) and value for value in values)
        if use == "tx" or (use == "cat" and has_words):
            kind, start = "str", ""
            points = {i: _as_text(x) for i, x in enumerate(values) if x is not None}
        else:
            kind, start = "num", "<c:formatCode>General</c:formatCode>"
            points = {i: f"{x:.16g}" for i, x in enumerate(values) if is_plotted(x)}
        stored = "".join(f'<c:pt idx="{i}"><c:v>{x}</c:v></c:pt>' for i, x in points.items())
        return (
            f"<c:{use}><c:{kind}Ref><c:f>{reference}</c:f><c:{kind}Cache>{start}"
            f'<c:ptCount val="{len(values)}"/>{stored}</c:{kind}Cache></c:{kind}Ref>'
        )

    return _REFERENCE.sub(cache, chart)


def with_filled_caches(content: bytes) -> bytes:
    """A workbook of ours, with its charts' caches taken from the values that its cells store."""
    from openpyxl.utils.cell import range_boundaries

    from xlthermo.xlsx import SavedWorkbook
    from xlthermo.xlsx.addresses import Cell

    book = SavedWorkbook.open(content)

    def values_of(reference: str) -> list[Any]:
        found = _RANGE.fullmatch(reference)
        assert found, reference
        sheet = found[2] or found[1].replace("''", "'")
        left, top, right, bottom = range_boundaries(found[3])
        assert left and top and right and bottom
        rows, columns = range(top, bottom + 1), range(left, right + 1)
        return [book.stored(Cell(sheet, row, column)) for row in rows for column in columns]

    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w") as target:
        for entry in source.infolist():
            part = source.read(entry)
            if re.fullmatch(r"xl/charts/chart\d+\.xml", entry.filename):
                part = filled(part.decode(), values_of).encode()
            target.writestr(entry, part)
    return file.getvalue()


def is_plotted(value: Any) -> bool:
    """Whether `value` is a number that a chart can show."""
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _as_text(value: Any) -> str:
    return escape(f"{value:.15g}" if is_plotted(value) else str(value))
