"""The example of a live seek: the insulation that keeps a steam main safe to touch."""

import io
from typing import Any

from xlthermo import sharing
from xlthermo.layout import styles
from xlthermo.layout.writer import new_workbook

_PURPOSE = (
    "Change a yellow cell, and the orange one follows. It holds a Goal Seek as a formula, which "
    "needs Excel 365 or 2024 and nothing installed. This command made it: "
    "xlthermo seek pipe.xlsx --cell B17 --to B10 --by B13 --live -o live-seek.xlsx"
)
#: From row 4. A text alone is a heading; a row has a label, a content, a unit and a number format.
_ROWS: list[Any] = [
    "Inputs",
    ("Steam pressure", 1.0, "MPa", "0.00"),
    ("Pipe diameter", 0.219, "m", "0.000"),
    ("Conductivity", 0.055, "W/(m·K)", "0.000"),
    ("Air temperature", 25, "°C", "0.0"),
    ("Film coefficient", 10, "W/(m²·K)", "0.0"),
    ("Allowed surface temperature", 40, "°C", "0.0"),
    ("Steam temperature", "=STEAM_TSAT(B5)", "°C", "0.0"),
    "Calculation",
    ("Thickness", 0.02, "m", "0.0000"),
    ("Outer diameter", "=B6+2*B13", "m", "0.0000"),
    ("Resistance", "=LN(B14/B6)/(2*PI()*B7)+1/(PI()*B14*B9)", "m·K/W", "0.000"),
    ("Heat loss", "=(B11-B8)/B15", "W/m", "0.0"),
    ("Surface temperature", "=B8+B16/(PI()*B14*B9)", "°C", "0.0"),
]
_CHANGING = "B13"


def plain() -> bytes:
    """The sheet as its user wrote it, before any seek."""
    file = io.BytesIO()
    book = new_workbook(file, "A Goal Seek that stays solved")
    sheet = book.add_worksheet("Pipe")

    def look(style: str, **more: Any) -> Any:
        return book.add_format(styles.FONT | styles.STYLES[style] | more)

    for column, width in enumerate((250, 110, 150)):
        sheet.set_column_pixels(column, column, width)
    sheet.merge_range("A1:C1", "How thick must the insulation be?", look("title"))
    sheet.merge_range("A2:C2", _PURPOSE, look("note", valign="top"))
    sheet.set_row(0, 24)
    sheet.set_row(1, 44)
    for number, row in enumerate(_ROWS, 4):
        if isinstance(row, str):
            sheet.merge_range(f"A{number}:C{number}", row, look("section"))
            continue
        label, content, unit, code = row
        style = "changing" if f"B{number}" == _CHANGING else "input"
        style = "number" if isinstance(content, str) else style
        sheet.write(f"A{number}", label, look("text"))
        sheet.write(f"B{number}", content, look(style, num_format=code))
        sheet.write(f"C{number}", unit, look("unit"))
    sheet.hide_gridlines(2)
    sheet.set_paper(9)
    book.close()
    return file.getvalue()


def build() -> bytes:
    shared = sharing.share(plain()).content
    return sharing.live_seek(shared, "B17", "B10", _CHANGING).content
