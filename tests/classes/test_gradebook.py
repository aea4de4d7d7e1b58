import subprocess

import pytest
from openpyxl.comments import Comment

from tests.support.libreoffice import PROGRAM
from tests.support.workbooks import edited, load, named, saved
from xlthermo.classes import batch, check, write_marks

pytestmark = pytest.mark.slow

ROSTER = "ПІБ;Варіант\nА;example\nБ;example\nВ;example\nГ;example\n"


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("solved")
    (folder / "roster.csv").write_text(ROSTER, encoding="utf-8")
    return batch("gas-turbine", folder / "roster.csv", folder, lang="uk", jobs=1).files


def test_the_gradebook_and_the_notes(run, solved, tmp_path):
    (tmp_path / "roster.csv").write_text(ROSTER, encoding="utf-8")
    (returned := tmp_path / "in").mkdir()
    workbook = load(solved[1].read_bytes())
    named(workbook, "power").value = 500.5
    named(workbook, "power").comment = Comment("мій коментар", "Б")
    named(workbook, "mass_flow").value = 5.5
    contents = (solved[0].read_bytes(), saved(workbook), b"cut short")
    for file, content in zip(solved, contents, strict=False):
        (returned / file.name).write_bytes(content)
    command = ("check", "gas-turbine", "in", "--roster", "roster.csv", "-o")
    assert "holds the workbooks that are marked" in run(*command, "in")[2]
    status, out, _ = run(*command, "out")
    assert (status, "Wrote 2 marked workbook(s) and gradebook.xlsx" in out) == (2, True)
    assert (returned / solved[1].name).read_bytes() == contents[1]

    sheet = load((tmp_path / "out" / "gradebook.xlsx").read_bytes()).active
    assert sheet.row_dimensions[4].height > 30 > sheet.row_dimensions[2].height  # a long remark
    rows = list(sheet.values)[1:]
    assert [(row[0], *row[3:6]) for row in rows] == [
        ("А", "правильно", 11, 11),
        ("Б", "є помилки", 9, 11),
        ("В", "не перевірено", None, None),
        ("Г", "не здано", None, None),
    ]
    copy = load((tmp_path / "out" / solved[1].name).read_bytes())
    notes = [cell.comment.text for row in copy.worksheets[0] for cell in row if cell.comment]
    assert len(notes) == 4
    assert notes[0] == "Ці вихідні дані змінено: у вашому варіанті 5 кг/с."
    assert "мій коментар" in notes
    assert notes[2].startswith("Хибно: 500,5. Правильна відповідь: 716,")

    (tmp_path / "out" / solved[0].name).write_bytes(contents[1])
    assert "is not replaced" in run(*command, "out")[2]


def test_a_moodle_download_with_an_ods_among_files_of_one_name(run, solved, libreoffice, tmp_path):
    first, second = (tmp_path / "in" / f"{who}_1_assignsubmission_file" for who in "АБ")
    for folder in (first, second):
        folder.mkdir(parents=True)
    (first / "lab.xlsx").write_bytes(solved[0].read_bytes())
    (source := tmp_path / "lab.xlsx").write_bytes(edited(solved[1].read_bytes(), power=1))
    profile = f"-env:UserInstallation={(libreoffice.folder / 'profile').as_uri()}"
    command = [PROGRAM, profile, "--headless", "--convert-to", "ods", "--outdir", second, source]
    subprocess.run(command, check=True, capture_output=True, timeout=300)

    status, out, _ = run("check", "gas-turbine", "in", "-o", "out")
    assert (status, "lab.ods (Б, variant example): 10 of 11" in out) == (1, True)
    copies = {path.name for path in (tmp_path / "out").iterdir()}
    assert copies == {"А example.xlsx", "Б example.xlsx", "gradebook.xlsx"}


def test_work_that_cannot_be_computed_is_still_its_students(solved, tmp_path):
    (roster := tmp_path / "roster.csv").write_text(ROSTER, encoding="utf-8")
    (work := tmp_path / "lab.xlsx").write_bytes(edited(solved[2].read_bytes(), power="=MINE(1)"))
    marks = check("gas-turbine", [work], roster=roster)
    written = write_marks("gas-turbine", marks, tmp_path / "out", roster=roster)
    _, *rows = load(written.gradebook.read_bytes()).active.values
    assert [row[3] for row in rows] == ["not returned"] * 2 + ["not marked", "not returned"]
    assert "MINE" in rows[2][12]
