"""The headings of a class list, as teachers, dean's offices and Moodle write them."""

import re

from xlthermo.tables import Column

#: In the order in which they make a name.
NAME_PARTS = ("student", "surname", "name", "forename", "patronymic", "initials")
TITLE_FIELDS = ("university", "department", "lecturer", "year")

#: Numbers under a heading with one of these may be the variants, so they are not passed over.
_VARIANT_HINTS = ("varia", "option", "version", "task", "варіа", "вариа", "завдан", "задани")
_GROUP = re.compile(r"\b(?:групп?[аиыіе]|гр\.|group|class)[ :№«\"]*([\w./–-]*\d[\w./–-]*)", re.I)


def _column(
    name: str, aliases: str, stems: str = "", caption: re.Pattern[str] | None = None
) -> Column:
    return Column(
        name,
        aliases=aliases.split(", "),
        stems=stems.split(),
        required=False,
        caption=caption,
        spills=name in ("student", "name", "surname"),
        hints=_VARIANT_HINTS if name == "variant" else (),
    )


COLUMNS = (
    _column(
        "student",
        "full name, student name, student's name, name of student, students, pupil, ПІБ, ПІП, ФИО, "
        "ПІБ студента, ПІП студента, ФИО студента, ПІБ здобувача, здобувач, здобувач освіти, "
        "студент, студенти, студенты, ім'я студента, имя студента, учень, ученик, учащийся, "
        "обучающийся, повне ім'я, полное имя, surname and name, name and surname, name surname, "
        "surname and initials, first name / last name, first name / surname",
        "прізвищеім прізвищетаім прізвищеініц прізвищетаініц прізвищеіім фамилияим фамилияиим "
        "фамилияиниц фамилияииниц фамилияио прізвищеіп",
    ),
    _column("surname", "last name, last, family name, прізвище, фамилия, прізвище студента"),
    _column(
        "name",
        "names, ім'я, имя, ім'я по батькові, ім'я та по батькові, имя отчество, имя и отчество",
    ),
    _column(
        "forename",
        "forenames, first name, first names, first, given name, given names, christian name",
    ),
    _column(
        "patronymic",
        "middle name, middle names, middle, second name, other names, по батькові, отчество",
    ),
    _column("initials", "initial, middle initial, MI, ініціали, инициалы"),
    _column(
        "group",
        "groups, class, study group, group no, група, групи, группа, группы, № групи, № группы, "
        "номер групи, номер группы, шифр групи, шифр группы, академічна група, навчальна група, "
        "учебная группа, гр, клас, класс",
        caption=_GROUP,
    ),
    _column(
        "variant",
        "variant no, variant number, var, варіант, вариант, вар, № варіанта, № варіанту, "
        "номер варіанта, номер варіанту, № варианта, номер варианта, варіант №, вариант №, "
        "варіант завдання, вариант задания",
    ),
    _column(
        "record_book",
        "student id, student no, student number, record, record no, record number, "
        "matriculation number, ІНП, № ІНП, номер ІНП, шифр, шифр студента, ЗК, № ЗК, номер ЗК",
        "recordbook gradebook заліков залкн зачетн зачетк зачкн індивідуальногонавч",
    ),
    _column(
        "id_number",
        "ідентифікаційний номер, індивідуальний номер, индивидуальный номер, "
        "идентификационный номер",
    ),
    _column("number", "номер, id"),
    _column(
        "university",
        "institution, університет, заклад, заклад освіти, установа, университет, вуз, "
        "учреждение, учреждение (организация)",
    ),
    _column("department", "кафедра, відділ, отдел"),
    _column("lecturer", "teacher, instructor, supervisor, викладач, керівник, преподаватель"),
    _column("year", "academic year, рік, навчальний рік, год, учебный год"),
)
