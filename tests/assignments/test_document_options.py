"""A report's title page, a department's own styles, and the PDF."""

import datetime
import functools
import sys
from unittest import mock

import docx
import pytest
from docx.shared import Mm, Pt

from tests.support.saved import packed, parts
from tests.support.schemas import violations
from tests.support.word import opened, text_of
from xlthermo import assignments, classes
from xlthermo.cli.assignments import make
from xlthermo.errors import InputError
from xlthermo.layout.word import pdf
from xlthermo.xlsx import conversion

pytestmark = pytest.mark.slow

STUDENT = ("Zoë <b>&_{x}", "TE-1", "")


@functools.cache
def lab():
    fields = {"university": "U", "faculty": "F", "department": "D", "city": "C", "year": 2031}
    return assignments.make("load-dispatch", "35", work=7, lecturer="L", **fields).document()


def department(path, *lines, ending="page"):
    document = docx.Document()
    document.styles["Normal"].font.name, document.styles["Normal"].font.size = "Arial", Pt(12)
    document.sections[0].left_margin = Mm(35)
    for runs in lines:
        paragraph = document.add_paragraph()
        for text in runs:
            paragraph.add_run(text)
    if lines:
        document.add_page_break() if ending == "page" else document.add_section()
        document.add_paragraph("Sample text")
    document.save(path)
    return path


def test_the_title_page_has_what_the_labs_prescribe_and_the_bytes_repeat():
    content = lab().to_bytes(STUDENT)
    lines = text_of(content).splitlines()
    assert lines[:4] == ["U", "F", "D", "Laboratory work No. 7"]
    assert {"Variant 35", "Student: Zoë <b>&_{x}", "Checked by: L", "C – 2031"} <= set(lines[:12])
    assert "Answers to the questions" in lines
    assert content == lab().to_bytes(STUDENT)


def test_a_symbol_is_explained_once():
    legends = [
        p.text for p in opened(lab().to_bytes(STUDENT)).paragraphs if p.style.name == "Legend"
    ]
    entries = [x for line in legends for x in line.removeprefix("where ").rstrip(".").split("; ")]
    assert len(entries) == len(set(entries)) > 3


def test_a_plant_workbook_is_a_calculation_note(tmp_path):
    make("boiler", output=tmp_path / "note.docx", student="A", group="P", lecturer="C")
    text = text_of((tmp_path / "note.docx").read_bytes())
    assert {"Calculation note", "Project: P", "Author: A", "Checked by: C"} <= {*text.splitlines()}
    assert not [word for word in ("University", "Student", "Your text") if word in text]


@pytest.mark.parametrize("ending", ["page", "section"])
def test_a_departments_styles_margins_and_title_page_are_taken(tmp_path, ending):
    lines = ["Ministry"], ["By {stu", "de", "nt} of {{Group}}, {speciality}"]
    content = lab().to_bytes(STUDENT, department(tmp_path / "d.docx", *lines, ending=ending))
    read, text = opened(content), text_of(content)
    assert text.startswith("Ministry\nBy Zoë <b>&_{x} of TE-1, ____")
    assert "Sample text" not in text
    assert "Laboratory work" not in text
    assert read.styles["Normal"].font.name == "Arial"
    assert round(read.sections[-1].left_margin.mm) == 35


def test_a_template_with_no_text_gets_our_title_page(tmp_path):
    files = parts(department(tmp_path / "d.docx").read_bytes())
    types = files["[Content_Types].xml"].replace(b".document.main", b".template.main")
    (tmp_path / "d.dotx").write_bytes(packed(files | {"[Content_Types].xml": types}))
    (tmp_path / "r.docx").write_bytes(lab().to_bytes(STUDENT, tmp_path / "d.dotx"))
    assert "Laboratory work No. 7" in text_of((tmp_path / "r.docx").read_bytes())
    assert len(violations(tmp_path / "r.docx")) <= len(violations(tmp_path / "d.docx"))


def test_a_faulty_style_file_is_refused_by_name(tmp_path):
    (tmp_path / "old.doc").write_bytes(b"\xd0\xcf\x11\xe0")
    with pytest.raises(InputError, match=r"old\.doc is not a Word document"):
        lab().to_bytes(STUDENT, tmp_path / "old.doc")
    with pytest.raises(InputError, match=r"cannot read .*none\.docx"):
        lab().to_bytes(STUDENT, tmp_path / "none.docx")
    style = department(tmp_path / "d.docx", ["{studnet}"])
    with pytest.raises(InputError, match=r"unknown field \{studnet\}; use .*\{student\}"):
        lab().to_bytes(STUDENT, style)
    with pytest.raises(InputError, match="it is the file that --style reads"):
        make("load-dispatch", output=style, style=style)
    with pytest.raises(InputError, match="--style is for a Word report"):
        make("load-dispatch", output=tmp_path / "r.xlsx", style=style)


def test_a_class_gets_a_report_each_and_an_edited_one_stays(tmp_path):
    roster, folder = tmp_path / "class.csv", tmp_path / "out"
    roster.write_text("student,variant\nAnn Lee,35\nBo Li,135\n", encoding="utf-8")
    made = classes.batch("load-dispatch", roster, folder, docx=True, city="Rivne", jobs=1)
    ann, bo = (file.with_suffix(".docx") for file in made.files)
    assert {"Student: Bo Li", "Variant 135"} <= set(text_of(bo.read_bytes()).splitlines())
    edited = docx.Document(ann)
    edited.core_properties.modified = datetime.datetime(2031, 1, 1)
    edited.save(ann)
    again = classes.batch("load-dispatch", roster, folder, docx=True, jobs=1)
    assert [ann.name in failure for failure in again.failures] == [True]
    with pytest.raises(InputError, match="cannot go with --blank"):
        classes.batch("load-dispatch", roster, folder, docx=True, blank=True)


def test_with_neither_program_a_pdf_says_what_to_do(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(conversion, "find_libreoffice", lambda: None)
    with pytest.raises(InputError, match="needs Word or LibreOffice"):
        pdf.printed(b"")


def test_a_libreoffice_that_would_drop_the_equations_is_refused(monkeypatch, tmp_path):
    (tmp_path / "share/registry").mkdir(parents=True)
    for module in ("main", "writer"):
        (tmp_path / f"share/registry/{module}.xcd").touch()
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(conversion, "find_libreoffice", lambda: tmp_path / "program/soffice")
    with pytest.raises(InputError, match="libreoffice-math"):
        pdf.printed(b"")


def test_on_windows_a_word_of_its_own_prints_and_quits(monkeypatch):
    client = mock.Mock()
    word = client.DispatchEx.return_value
    export = word.Documents.Open.return_value.ExportAsFixedFormat
    export.side_effect = lambda path, _: pdf.Path(path).write_bytes(b"%PDF")
    monkeypatch.setitem(sys.modules, "win32com.client", client)
    monkeypatch.setattr(sys, "platform", "win32")
    assert pdf.printed(b"") == b"%PDF"
    word.Quit.assert_called_once_with(0)
