"""A lecturer's solved workbook, with every place in which a workbook can remember its working."""

import io
import math
import zlib

import xlsxwriter

from xlthermo.engine import Engine
from xlthermo.xlsx.editor import Editor, Entry

TABLE = "variant,thickness,t_fluid,Pipe!B3\n1,40,150,0.108\n2,65,185,0.159\n3,80,120,0.219\n"
ROSTER = "name,group,variant\nAnn One,G1,1\nBo Two,G1,2\nCy Three,G2,3\n"
#: The inputs of each variant: d in m, thickness in mm, t_fluid in °C.
VARIANTS = {"1": (0.108, 40, 150), "2": (0.159, 65, 185), "3": (0.219, 80, 120)}
SAVED = (0.133, 50, 140)

#: The formulas of the working, as a student would write them too.
FORMULAS = {
    "B10": "=B3+2*thickness/1000",
    "B11": "=LN(B10/B3)/(2*PI()*B6)",
    "B12": "=1/(B7*PI()*B10)",
    "B13": "=(t_fluid-B8)/(B11+B12)",
    "B14": "=B8+q_loss*B12",
    "B15": "=0.9*sigma*((t_surface+273.15)^4-(B8+273.15)^4)",
}
_LINES = [
    ("Pipe diameter", "m"),
    ("Insulation thickness", "mm"),
    ("Fluid temperature", "°C"),
    ("Conductivity", "W/(m·K)"),
    ("Film coefficient", "W/(m²·K)"),
    ("Air temperature", "°C"),
    ("", ""),
    ("Outer diameter", "m"),
    ("Resistance of the insulation", "m·K/W"),
    ("Resistance of the film", "m·K/W"),
    ("Heat loss", "W/m"),
    ("Surface temperature", "°C"),
    ("Radiant flux", "W/m²"),
]


def by_hand(d, thickness, t_fluid):
    """The working, by address."""
    outer = d + 2 * thickness / 1000
    r_insulation, r_film = math.log(outer / d) / (2 * math.pi * 0.05), 1 / (10 * math.pi * outer)
    q = (t_fluid - 20) / (r_insulation + r_film)
    t = 20 + q * r_film
    radiant = 0.9 * 5.67e-8 * ((t + 273.15) ** 4 - 293.15**4)
    return dict(zip(FORMULAS, (outer, r_insulation, r_film, q, t, radiant), strict=True))


def answered(content, **cells):
    """`content` with named cells filled in, several times as quickly as through openpyxl."""

    def entry(typed):
        if isinstance(typed, str):
            return Entry(typed[1:]) if typed.startswith("=") else typed
        return float(typed)

    engine = Engine.open(content)
    editor = Editor(engine.book)
    editor.enter({engine.cell(name): entry(typed) for name, typed in cells.items()})
    return editor.content()


def picture():
    """A PNG of one pixel."""

    def chunk(kind, data):
        return len(data).to_bytes(4) + kind + data + zlib.crc32(kind + data).to_bytes(4)

    head = chunk(b"IHDR", b"\0\0\0\1\0\0\0\1\x08\0\0\0\0")
    return (
        b"\x89PNG\r\n\x1a\n" + head + chunk(b"IDAT", zlib.compress(b"\0\0")) + chunk(b"IEND", b"")
    )


def pipe():
    """The heat loss of an insulated pipe."""
    file, values = io.BytesIO(), by_hand(*SAVED)
    q, t = values["B13"], values["B14"]
    book = xlsxwriter.Workbook(file, {"in_memory": True})
    sheet = book.add_worksheet("Pipe")
    sheet.set_column("A:A", 30)
    sheet.write_row("A1", ["Heat loss of a pipe", None, None, "Student:"])
    sheet.write(
        "A2", '="The insulation is "&thickness&" mm thick."', None, "The insulation is 50 mm thick."
    )
    for row, (label, unit) in enumerate(_LINES, 2):
        sheet.write_row(row, 0, [label, None, unit])
    sheet.write_column("B3", [*SAVED, 0.05, 10, 20])
    for address, formula in FORMULAS.items():
        sheet.write(address, formula, book.add_format({"bg_color": "#DDEEFF"}), values[address])
    sheet.write("A17", '=IF(t_surface<45,"safe to touch","too hot")', None, "safe to touch")
    columns = [{"header": "Share"}, {"header": "Drop", "formula": "=[@Share]*(t_fluid-t_surface)"}]
    sheet.add_table("E3:F8", {"columns": columns, "name": "Drops"})
    for row in range(3, 8):
        share = (row - 2) / 8
        sheet.write(row, 4, share)
        sheet.write(row, 5, f"=E{row + 1}*(t_fluid-t_surface)", None, share * (SAVED[2] - t))
    chart = book.add_chart({"type": "scatter"})
    chart.add_series({"categories": "=Pipe!$E$4:$E$8", "values": "=Pipe!$F$4:$F$8"})
    sheet.insert_chart("E10", chart)
    sheet.insert_image("A20", "sketch.png", {"image_data": io.BytesIO(picture())})
    sheet.insert_textbox("A22", f"{q:.9g}", {"textlink": "=$B$13"})
    sheet.write_comment("B13", f"The model answer is {q:.9g}")
    is_right = {"type": "formula", "criteria": f"=ABS($B$13-{q:.9g})<0.5"}
    sheet.conditional_format("C13", is_right | {"format": book.add_format({"bold": True})})
    limits = {"minimum": f"{t:.9g}", "maximum": 99}
    sheet.data_validation("B14", {"validate": "decimal", "criteria": "between"} | limits)
    sheet.data_validation("B4", {"validate": "decimal", "criteria": ">", "value": 0})
    sheet.write("H1", q)  # pasted as a value
    sheet.set_column("J:J", None, None, {"hidden": True})
    sheet.write("J1", "whispered hint")
    key = book.add_worksheet("Key")
    key.write_row("A1", ["secret remark", t])
    key.write("A2", "=q_loss*24", None, 24 * q)
    key.hide()
    for name, formula in {
        "thickness": "=Pipe!$B$4",
        "t_fluid": "=Pipe!$B$5",
        "q_loss": "=Pipe!$B$13",
        "t_surface": "=Pipe!$B$14",
        "student": "=Pipe!$E$1",
        "sigma": "=5.67E-08",
        "shortcut": "=(Pipe!$B$5-Pipe!$B$8)/(Pipe!$B$11+Pipe!$B$12)",
        "remembered": f"={q:.9g}",
    }.items():
        book.define_name(name, formula)
    book.close()
    return file.getvalue()


def tank():
    """The closed cylinder of a given volume with the least area, by Solver, full of steam."""
    file = io.BytesIO()
    book = xlsxwriter.Workbook(file, {"in_memory": True})
    sheet = book.add_worksheet("My tank")
    radius = (2 / (2 * math.pi)) ** (1 / 3)
    rows = [
        ("Volume, m³", 2, None),
        ("Pressure, MPa", 1, None),
        ("Radius, m", radius, None),
        ("Height, m", "=B1/(PI()*B3^2)", 2 * radius),
        ("Area, m²", "=2*PI()*B3*(B3+B4)", 6 * math.pi * radius**2),
        ("Boiling point, °C", "=STEAM_TSAT(B2)", 179.885632391),
    ]
    for row, (label, content, value) in enumerate(rows):
        sheet.write(row, 0, label)
        sheet.write(row, 1, content, None, value) if value else sheet.write(row, 1, content)
    model = {"adj": "$B$3", "opt": "$B$5", "lhs1": "$B$3"}
    model = {key: f"'My tank'!{address}" for key, address in model.items()}
    for key, formula in (model | {"typ": 2, "num": 1, "rel1": 3, "rhs1": 0.1, "eng": 1}).items():
        book.defined_names.append([f"solver_{key}", 0, str(formula), True])
    book.close()
    return file.getvalue()
