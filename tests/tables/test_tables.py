import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest

from xlthermo.core.arguments import Number
from xlthermo.errors import InputError
from xlthermo.layout import Book, Labels, Verbatim
from xlthermo.layout.writer import write
from xlthermo.tables import Column, grids, read_records, read_table

COLUMNS = [
    Column("material", aliases=["Матеріал", "Материал"]),
    Column("thickness", Number("m", above=0), aliases=["Товщина", "Толщина"]),
    Column("humidity", Number("", at_most=1), required=False),
]
EXPECTED = [
    {"material": "Цегла", "thickness": 0.38, "humidity": None},
    {"material": "Вата", "thickness": 1.25, "humidity": None},
]


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8", reader=read_table, merges=()):
        path = tmp_path / "layers"
        if isinstance(content, list):
            workbook = openpyxl.Workbook()
            for row in content:
                workbook.active.append(row)
            for area in merges:
                workbook.active.merge_cells(area)
            workbook.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return reader(path, COLUMNS)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251"])
@pytest.mark.parametrize(
    "text",
    [
        "material,thickness\nЦегла,0.38\nВата,1.25\n",
        "МАТЕРІАЛ;Товщина\r\nЦегла;0,380\r\nВата;1,250",
        'Материал,"Толщина, мм"\rЦегла,380\rВата,"1 250"\r',
        "Стіна, варіант 2\n\n№\tМатеріал\tТовщина (см)\t\n1\t Цегла \t38\t\n\t\t\n2\tВата\t125\n\n",
        "material;thickness\n-;-\nЦегла;0,38\nВата;1,25\n",
        "material,thickness\nЦегла\0,0.38\nВата,1.25\n",
        "sep=;\nthickness;material\nmm;\n380;Цегла\n1,25 m;Вата\n",
        "material;thickness;humidity\n-;(mm);–\nЦегла;380;-\nВата;1250;—\nРазом:;1630;\n",
        "material;thickness\nЦегла;0,38\nИтого по стене;0,38\nВата;1,25\nAverage;0,815\n",
        "Матеріал;Шар\n;Товщина, мм;humidity\nЦегла;380;\nВата;1250;\n",
        'Material\nmaterial,thickness\nЦегла,"0,38"\nmaterial,thickness\nВата,"1,25"\n',
    ],
)
def test_a_csv_as_people_save_it(read, text, encoding):
    assert read(text, encoding) == EXPECTED


def test_a_workbook_as_people_save_it(read):
    rows = [["Wall"], [], [None, "Material", "Thickness [mm]"], [None, "Цегла", 380], []]
    assert read([*rows, [None, "Вата", "1,25 м"]]) == EXPECTED


def test_a_percentage_is_not_divided_twice(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["material", "thickness", "Humidity, %"], ["a", 1, 0.55], ["b", 1, 55]):
        workbook.active.append(row)
    workbook.active["C2"].number_format = "0%"
    workbook.save(tmp_path / "a.xlsx")
    assert [row["humidity"] for row in read_table(tmp_path / "a.xlsx", COLUMNS)] == [0.55, 0.55]


def test_a_generated_table_ends_with_its_part_of_the_page(read):
    book = Book(Labels("uk"))
    page = book.page("calculation")
    table = page.table(2, numbered=True)
    table.column(Verbatim("Матеріал"), "", "", ["Цегла", "Вата"], span=3)
    table.column(Verbatim("Товщина"), "δ", "mm", [380, 1250])
    page.section("results")
    page.step("other", "x", "m", 1.0, label=Verbatim("Інше"))
    assert read(write(book, {"xlthermo.assignment": "test"})) == EXPECTED


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "it is empty"),
        ("a,b\n1,2", "no header row: it needs the columns material, thickness"),
        ("material,thickness\n", "a header and no rows"),
        ("material,thikness\na,1", "no column thickness; is it 'thikness'"),
        ("material,thickness,humidty\na,1,1", "no column humidity; is it 'humidty'"),
        ("material,thickness,Товщина\na,1,2", "both 'thickness' and 'Товщина'"),
        ("material,thickness\na,0,38", "row 2: it has 3 cells under 2 headings"),
        ("material\tthickness\na\t1,250", "row 2: thickness: '1,250' is ambiguous"),
        ("material;thickness\na;0,5\nb;1.250", "row 3: '1.250' is ambiguous"),
        ("material;thickness, kg\na;1", "'kg' cannot be converted to m"),
        ("material;thickness;humidity\n;mmm;%\na;1;1", "unknown unit 'mmm'"),
        ("material,thickness\n\na,0", "row 3: thickness = 0 m is out of range"),
        ("material,thickness\na,", "row 2: thickness is empty"),
        ('material,thickness\n"a,1\nb,1\nc,1\nd,1\ne,1\n', "quotation mark is never closed"),
        ("material,thickness\nБетон,1".encode("cp866"), "row 2 is not in UTF-8"),
        ("material,thickness\nБетон,1".encode("koi8-u"), "row 2 is not in UTF-8"),
        ("material,thickness\nΞύλο,1\nΠέτρα,1".encode("cp1253"), "is not in UTF-8"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged"),
        (b"PK\x03\x04 cut short", "damaged"),
        ([["material", "thickness"], ["a", "=1+1"]], "formula with no stored value"),
        ([["material", "thickness"], ["a", datetime.date(2026, 5, 1)]], "holds a date"),
    ],
)
def test_refusals(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_too_many_rows(read):
    with pytest.raises(InputError, match="at most 50000 rows"):
        read("material,thickness\n" + "a,1\n" * grids.MAX_ROWS)


def test_records_keep_going_past_a_bad_row(read):
    first, second = read("material,thickness\na,x\nb,1\n", reader=read_records)
    assert "row 2" in str(first.error)
    assert (second.error, second.row, second["thickness"]) == (None, 3, 1)


@pytest.mark.parametrize("total", ["Total", "Total thickness", "Sum of layers", "Разом по стіні:"])
def test_a_total_is_left_out_with_a_note(read, total):
    records = read(f"material;thickness\nTotalith;1\n{total};1\n")
    assert [record["material"] for record in records] == ["Totalith"]
    assert records.notes == [f"layers, row 3 is left out as a total or a mean: '{total} 1'"]


def test_a_merged_value_belongs_to_all_that_it_covers(read):
    rows = [
        ["material", "thickness", "humidity"],
        ["a", 0.5, 0.2],
        ["b"],
        [None, 0.7],
        [],
        ["c", 1],
    ]
    records = read(rows, merges=["B2:B3", "A3:A5", "B4:C5"])
    assert [tuple(record.values()) for record in records] == [
        ("a", 0.5, 0.2),
        ("b", 0.5, None),
        ("b", 0.7, 0.7),
        ("c", 1, None),
    ]


def test_a_heading_merged_over_several_columns(read):
    rows = [["Material", None, "Thickness"], ["Цегла", None, None, 0.38], ["Вата", None, 125, "cm"]]
    assert read(rows, merges=["A1:B1", "C1:D1", "A2:B2"]) == EXPECTED
    with pytest.raises(InputError, match="row 2: thickness has 2 values under one heading"):
        read([rows[0], ["a", None, 1, 2]], merges=["C1:D1"])


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("José Müller, Renée Brontë", "cp1252"),
        ("Muñoz, João", "cp1252"),
        ("Søren", "cp1252"),
        ("Lê Hà", "cp1252"),
        ("Łukasz Wałęsa", "cp1250"),
        ("Dvořák, Kučera", "cp1250"),
        ("Цегла, tвх", "cp1251"),
        ("Kоваль", "cp1251"),  # with a Latin K
        ("Bąk, Paweł", "cp1250"),
        ("№ 5, °С", "cp1251"),
        ("20 kg/m³ at 5 °C", "cp1252"),
    ],
)
def test_a_code_page_is_told_by_its_words(read, name, page):
    assert read(f"material;thickness\n{name};1", page)[0]["material"] == name


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("É. Zola", "cp1252"),
        ("Hélène", "cp1252"),
        ("Győző", "cp1250"),
        ("Işık", "cp1254"),
        ("Müller, José", "cp850"),
    ],
)
def test_an_unclear_code_page_must_be_named(read, name, page):
    text = f"material;thickness\n{name};1"
    with pytest.raises(InputError, match=r"row 2 .*--encoding"):
        read(text, page)
    assert (
        read(text.encode(page), reader=lambda *given: read_table(*given, page))[0]["material"]
        == name
    )


def test_a_named_encoding_must_exist_and_yields_to_unicode(tmp_path):
    (path := tmp_path / "a.csv").write_text("material;thickness\nBéton;1", encoding="utf-8")
    assert read_table(path, COLUMNS, "cp1251")[0]["material"] == "Béton"
    with pytest.raises(InputError, match="unknown encoding 'base64'"):
        read_table(path, COLUMNS, "base64")


@pytest.mark.parametrize("suffix", [".xls", ".ods"])
def test_older_and_other_workbooks(suffix):
    """Saved by LibreOffice: a merged thickness, 55 %, #DIV/0!, and a hidden sheet of layers."""
    first, second, third = read_records(Path(__file__).with_name(f"layers{suffix}"), COLUMNS)
    assert second == {"material": "Вата", "thickness": 0.38, "humidity": None}
    assert "row 5: Thickness, mm holds an error value" in str(third.error)
    if suffix == ".ods":
        assert first["humidity"] == 0.55
    else:
        assert "0.55 under a heading in % may be 55 %" in str(first.error)


def test_a_cell_that_an_ods_repeats_without_end(tmp_path):
    with (
        zipfile.ZipFile(Path(__file__).with_name("layers.ods")) as source,
        zipfile.ZipFile(tmp_path / "a.ods", "w") as copy,
    ):
        for name in source.namelist():
            endless = b'<table:table-row table:number-rows-repeated="999999" '
            copy.writestr(name, source.read(name).replace(b"<table:table-row ", endless, 2))
    with pytest.raises(InputError, match="at most 50000 rows"):
        read_table(tmp_path / "a.ods", COLUMNS)


@pytest.mark.parametrize(
    ("heading", "cell", "metres"),
    [
        ("Thickness in", "1½", 0.0381),
        ("thickness in mm", "2·10²", 0.2),
        ('Thickness (")', "2", 0.0508),
        ("thickness_ft", "2", 0.6096),
        ("Товщина (мм)", "1.000,5", 1.0005),
    ],
)
def test_any_number_takes_the_unit_of_its_heading(read, heading, cell, metres):
    assert read(f"material;{heading}\na;{cell}")[0]["thickness"] == pytest.approx(metres)
