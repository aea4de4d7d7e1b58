import openpyxl
import pytest

from tests.support.workbooks import saved
from xlthermo.assignments.framework.making import find
from xlthermo.classes._roster import read_roster
from xlthermo.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(text, assignment="buried-pipes"):
        path = tmp_path / "roster.csv"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_roster(path, find(assignment))

    return read


@pytest.mark.parametrize(
    "header",
    [
        "Name;Group;Variant",
        "Student name;Class;Record-book number",
        "П.І.Б.;Група;№ залікової книжки",
        "Прізвище, ім’я та по батькові;Шифр групи;Заліковка",
        "Ф.И.О. студента;Группа;Номер зачётной книжки",
        "ФАМИЛИЯ И ИНИЦИАЛЫ;№ группы;Шифр",
        "Студент;Група;Номер",
    ],
)
def test_headers_in_the_words_that_teachers_use(read, header):
    (student,) = read(f"Список групи\n\n№;{header}\n1;Студент А;ТЕ-21;0045\n")
    assert (student.name, student.group, student.variant) == ("Студент А", "ТЕ-21", "0045")
    assert (student.file, student.row) == ("Студент А 0045.xlsx", 4)


def test_a_name_in_three_columns_and_a_variant_before_a_record_book(read):
    first, second = read("Прізвище,Ім'я,По батькові,Залікова книжка,Варіант\nА,Б,В,1234,7\nГ,,,56,")
    assert [(s.name, s.variant) for s in (first, second)] == [("А Б В", "7"), ("Г", "56")]


def test_file_names_are_distinct_and_safe(read):
    names = ["A B", "a b", "../../up", "C:\\x", "CON", "nul.txt", "=1+1", '<>:""|?*', "я" * 150]
    files = [s.file for s in read("name;variant\n" + "".join(f"{n};1\n" for n in names))]
    assert files[:5] == ["A B 1.xlsx", "a b 1 (2).xlsx", "up 1.xlsx", "C x 1.xlsx", "CON 1.xlsx"]
    assert files[5:] == ["_nul.txt 1.xlsx", "1 1 1.xlsx", "student 1.xlsx", "я" * 60 + " 1.xlsx"]
    assert read("name;variant\nanswer-key;?")[0].file == "answer-key (2).xlsx"


def test_a_bad_row_is_kept_with_its_number(read):
    errors = [student.error for student in read("name,variant\nA,\n,5\nB,C,7\nD,1\n")]
    assert "row 2: there is no variant" in errors[0]
    assert "row 3: the name is empty" in errors[1]
    assert "row 4: it has 3 cells" in errors[2]
    assert errors[3] == ""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Номер,ПІБ\n1,A\n2,B", "no column of variants"),
        ("group,variant\nA,1", "no column of names"),
        ("ПІБ,student,variant\nA,B,1", "both 'ПІБ' and 'student'"),
        ("A,12\nB,13", "no header row"),
    ],
)
def test_an_unclear_roster_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_deans_office_form(read):
    workbook = openpyxl.Workbook()
    first, second = workbook.active, workbook.create_sheet()
    for row in (
        ["Відомість обліку успішності"],
        ["Курс 3, група ТЕ-21"],
        [],
        ["№ з/п", "Студент", None, None, "№ залікової книжки", "Підпис"],
        [None, "Прізвище", "Ім'я", "По батькові"],
        [1, 2, 3, 4, 5, 6],
        [1, "Сума", "Б", "В", 142, "______"],
        ["Група ТЕ-22"],
        [2, "Староста", "Д", "Е", 210157],
        [None, "Група ТЕ-23"],
        [3, "Є", "Ж", "З"],
        [None, "Всього: 3 студенти"],
        [None, "Викладач", None, "________", "І. І."],
        ["Дата", "20.12.2026"],
    ):
        first.append(row)
    for merged in ("A1:F1", "B4:D4", "A4:A5", "E4:E5", "A8:F8"):
        first.merge_cells(merged)
    first["E7"].number_format, first["E9"].number_format = "000000", r"00\-0000"
    for row in (["Група", "ПІБ", "Варіант"], ["ТЕ-24", "К", 1], [None, "Л", 2], [None, "М", 3]):
        second.append(row)
    second.merge_cells("A2:A3")
    students = read(saved(workbook))
    assert [(s.name, s.group, s.variant, bool(s.error)) for s in students] == [
        ("Сума Б В", "ТЕ-21", "000142", False),
        ("Староста Д Е", "ТЕ-22", "21-0157", False),
        ("Є Ж З", "ТЕ-23", "", True),
        ("К", "ТЕ-24", "1", False),
        ("Л", "ТЕ-24", "2", False),
        ("М", "", "3", False),
    ]
    left_out = [note.partition(", row ")[2] for note in students.notes if "left out" in note]
    assert left_out == [
        "12 is left out as a total: 'Всього: 3 студенти'",
        "13 is left out as a signature: 'Викладач ________ І. І.'",
        "14 is left out as a signature: 'Дата 20.12.2026'",
    ]


def test_an_id_that_counts_the_rows_is_no_record_book(read):
    assert read("ID,Name,Record book\n1,A,77")[0].variant == "77"
    with pytest.raises(InputError, match="no column of variants"):
        read("ID,Name\n1,A\n2,B")


def test_an_assignment_with_one_variant_needs_none(read):
    assert read("name\nA", "exchanger-test")[0].variant == "example"
    assert read("name,record book\nA,21-0142", "exchanger-test")[0].variant == "example"


def test_a_name_that_looks_like_a_signature_or_a_total_is_a_student(read):
    students = read("Name,Variant\nDean Smith,\nSum,3\nСтароста Ірина,\nDean: A. B.,\nTotal,3")
    assert [(s.name, bool(s.error)) for s in students] == [
        ("Dean Smith", True),
        ("Sum", False),
        ("Староста Ірина", True),
    ]
    assert len(students.notes) == 2
    assert read("Name,Variant\nDean Smith,Lviv", "wall")[0].variant == "Lviv"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Surname,Forename,Variant\nKoval,Anna,12.0", "Koval Anna"),
        ("Student,Initials,Variant\nKoval,A. I.,12.00", "Koval A. I."),
        ("Name,First name,Variant\nLee,Lee,Variant 12", "Lee Lee"),
        ("Full name,Surname,Initials,Variant\nKoval Anna,Koval,A.,12", "Koval Anna"),
        ("ПІБ;;;Варіант\nКоваль;Анна;Іванівна;12,0", "Коваль Анна Іванівна"),
        ("First name,Last name,ID number,Email address\nAnna,Koval,12,a@example.org", "Koval Anna"),
    ],
)
def test_no_part_of_a_name_is_lost(read, text, name):
    assert [(s.name, s.variant) for s in read(text)] == [(name, "12")]


def test_what_is_not_read_gets_a_note(read):
    students = read("Name,Nickname,Variant\nA,Al,1\n,Bo,\nC,,1–5")
    assert "'Nickname' is unknown" in students.notes[0]
    assert "row 3 is left out" in students.notes[1]
    assert "row 4: '1–5' is several variants" in students[1].error


def test_merged_names(read):
    workbook = openpyxl.Workbook()
    for row in (
        ["Surname", "Forename", "Variant", "Task"],
        ["Koval Anna", None, 1, "first"],
        [None, None, None, "second"],
        ["Bondar", "Petro", 2],
        [None, "Ivan"],
    ):
        workbook.active.append(row)
    for area in ("A2:B3", "C2:C3", "A4:A5", "C4:C5"):
        workbook.active.merge_cells(area)
    assert [(s.name, s.variant) for s in read(saved(workbook))] == [
        ("Koval Anna", "1"),
        ("Bondar Petro", "2"),
        ("Bondar Ivan", "2"),
    ]


@pytest.mark.parametrize("name", ["Min", "Bar", "Pascal"])
def test_a_first_student_whose_name_is_a_unit_is_a_student(read, name):
    students = read(f"name,variant\n{name},Lviv\nB,Kyiv", "wall")
    assert [(s.name, s.variant) for s in students] == [(name, "Lviv"), ("B", "Kyiv")]
