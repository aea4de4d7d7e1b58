"""Each assignment, present and future, as a Word report; and what any paper may say."""

import functools
import re

import pypdfium2
import pytest

from tests.support.made import every_assignment, made, report
from tests.support.saved import parts
from tests.support.schemas import violations
from tests.support.word import calculated, linear, opened, text_of
from tests.support.workbooks import load
from xlthermo import assignments
from xlthermo.assignments.framework.case import Request, TitlePage
from xlthermo.assignments.framework.making import declare, find
from xlthermo.core.relation import RELATIONS
from xlthermo.layout import LANGUAGES

pytestmark = pytest.mark.slow

#: Words about the tool, in the three languages. A sheet of steel is none.
ABOUT_THE_TOOL = re.compile(
    r"xlthermo|(?<!\w)--[a-z]|Solver|Розв’язувач|Поиск\w* решения|add-in|workbook|recalled|пам’яті"
    r"|по памяти|unreadable|misprint|нерозбірлив|неразборчив|[Hh]idden|[Пп]рихован\w+ арк"
    r"|[Сс]крыт(ом|ый) л|[Yy]ellow|[Жж]овт[іиа]|[Жж]ёлт"
    r"|(first|this|[Ee]ach) sheet\b|the sheet [A-Z“]|аркуш|\bлисте? «"
    r"|\b[Tt]ype (your|its|over|today)|\b[УуВв]ведіть|\b[Вв]ведите"
)
FUNCTION = re.compile(r"\b([A-Za-z][A-Za-z_0-9]{3,})\(")
EXCELS_OWN = {"RADIANS", "DEGREES", "INDEX", "MATCH", "CHOOSE", "ROUND", "AVERAGE", "ISNUMBER"}
#: The variants of `exchanger-types` with the longest correlations.
LONG_CORRELATIONS = ["1", "3", "4", "11", "23"]


def language(name):
    """Each language has a third of the assignments."""
    return LANGUAGES[assignments.names().index(name) % 3]


@functools.cache
def document(name):
    return assignments.make(name, lang=language(name)).to_docx()


def printed(book):
    pages = (page for page in book.pages if not page.helper)
    return [cell for page in pages for cell in page.cells if cell.row not in page.folded]


def named_functions(text):
    names = {name.upper() for name in FUNCTION.findall(text)}
    return names & (RELATIONS.keys() | EXCELS_OWN)


@every_assignment
def test_the_paper_says_nothing_about_the_tool(name):
    sheets = "\n".join(x.value for x in printed(report(name).book) if isinstance(x.value, str))
    for text in (sheets, text_of(document(name))):
        assert not [line for line in text.splitlines() if ABOUT_THE_TOOL.search(line)]
        assert not named_functions(text)
    assert not re.findall(r".{0,20}[_^]\{.{0,20}", text_of(document(name)))


@pytest.mark.parametrize("variant", LONG_CORRELATIONS)
def test_a_long_correlation_shows_no_name_of_a_function(variant):
    book = declare("exchanger-types", Request(variant)).book
    steps = [x.value or "" for x in printed(book) if x.style in ("equation", "numbers")]
    assert not named_functions("\n".join(steps))


@every_assignment
def test_no_empty_row_of_inputs_prints(name):
    rows = {}
    for cell in printed(report(name).book):
        if cell.role == "input":
            rows.setdefault((cell.sheet.name, cell.row), []).append(cell.value)
    assert not [row for row, values in rows.items() if set(values) <= {"", None}]
    for row in (row for table in opened(document(name)).tables for row in table._tbl.tr_lst):
        assert any("".join(cell.itertext()).strip() for cell in row.tc_lst[1:])


def test_a_spare_row_is_folded_and_a_side_note_lies_outside_the_printed_area():
    book = load(made("wall").content)
    sheet, address = next(book.defined_names["thickness_5"].destinations)
    assert book[sheet].row_dimensions[book[sheet][address].row].hidden
    notes = [x for row in book["Climate"] for x in row if "model-recalled" in str(x.value)]
    last_printed = re.search(r":\$(\w+)\$", book["Climate"].print_area)[1]
    assert notes
    assert all(note.column_letter > last_printed for note in notes)


def test_the_references_follow_the_relations_that_a_variant_uses():
    def authors(variant):
        book = declare("exchanger-types", Request(variant, report=TitlePage())).book
        return {work.title.split(",")[0] for work in book.references}

    plates, tube_bank = authors("3"), authors("5")
    assert "Martin" in plates - tube_bank
    assert "Zukauskas" in tube_bank - plates


@every_assignment
def test_the_equations_give_their_results(name):
    """Read back from Word's fractions and roots, so a misplaced bar would show."""
    equations = []
    for line in map(linear, opened(document(name)).element.body.xpath(".//m:oMath")):
        if equations and line.lstrip()[0] in "=+−·/":
            equations[-1] += line
        else:
            equations.append(line)
    checked = 0
    for equation in equations:
        *_, numbers, result = ["", *equation.partition("\u00a0")[0].split("=")]
        found, stated = (calculated(x.strip() or "x") for x in (numbers, result))
        if found is not None and stated is not None:
            stated /= 100 if equation.endswith("%") and abs(stated) > 50 * abs(found) else 1
            last = 10.0 ** -len(re.split("[.,]", result + ".")[1])
            assert found == pytest.approx(stated, rel=0.02, abs=last), equation
            checked += 1
    assert checked or len(equations) < 8


@every_assignment
def test_it_is_a4_in_times_14_with_headings_and_numbered_captions(name):
    read = opened(document(name))
    section, font = read.sections[0], read.styles["Normal"].font
    assert (round(section.page_width.mm), round(section.page_height.mm)) == (210, 297)
    assert (font.name, font.size.pt) == ("Times New Roman", 14)
    styles = {paragraph.style.name for paragraph in read.paragraphs}
    assert {"Title", "Heading 1", "Heading 2", "Caption"} <= styles
    assert ("Own Text" in styles) == find(name).course
    numbers = {}
    for field in read.element.body.xpath(".//w:fldSimple"):
        numbers.setdefault(*field.attrib.values(), []).append(int(next(field.iter("{*}t")).text))
    tables, figures = sorted(numbers.items(), key=lambda x: not re.search("Tab|Таб", x[0]))
    assert figures[1] == list(range(1, 1 + len(read.element.body.xpath(".//w:drawing"))))
    assert tables[1] == list(range(1, 1 + len(tables[1])))
    for chart in (x for key, x in parts(document(name)).items() if key.endswith("chart1.xml")):
        assert b"<c:numCache>" in chart


@pytest.mark.parametrize("name", ["air-handling", "buried-pipes", "room"])
def test_it_follows_the_schemas(name, tmp_path):
    (tmp_path / "report.docx").write_bytes(document(name))
    assert not violations(tmp_path / "report.docx")


def test_the_pdf_has_its_equations_and_room_to_write_by_hand(libreoffice):
    workbook = assignments.make("gas-turbine", "72", lang="uk", city="Рівне", year=2031)
    pages = [p.get_textpage().get_text_range() for p in pypdfium2.PdfDocument(workbook.to_pdf())]
    assert "Лабораторна робота № 5" in pages[0]
    assert "Рівне – 2031" in pages[0]
    assert "Мета роботи" in pages[1]
    text = "".join(pages)
    assert "273,15" in text  # it stands only in equations
    assert "¿" not in text  # LibreOffice's mark for an equation that it cannot read
    assert "Ваш текст" not in text
