"""Grades with follow-through, the common slips, hints, and Moodle's files."""

import csv
import functools
import io
import re
import zipfile

import pytest

from tests.classes.students import STUDENTS, labs, written_down
from tests.classes.test_fairness import marked
from tests.support.lecturer import answered
from tests.support.saved import parts
from xlthermo import assignments
from xlthermo.classes import batch, check, write_marks

pytestmark = pytest.mark.slow

ROSTER = "name,variant\nZoë O'Neil,13\nКоваль Іван Петрович,86\nCy Three,13\n"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grades")
    (folder / "roster.csv").write_text(ROSTER, encoding="utf-8")
    return {
        blank: batch(
            "gas-turbine", folder / "roster.csv", folder / str(blank), blank=blank, jobs=1
        ).files
        for blank in (False, True)
    }


@functools.cache
def answers(variant=13):
    given = assignments.make("gas-turbine", variant).inputs
    return written_down(next(labs.gas_turbine(given, variant)))


@pytest.fixture
def mark(files, tmp_path):
    def mark(*, blank=True, **cells):
        return marked(
            "gas-turbine", tmp_path, work=answered(files[blank][0].read_bytes(), **cells)
        )[0]

    return mark


def test_a_forgotten_273_in_a_formula_costs_one_result(mark):
    given = assignments.make("gas-turbine", 13).inputs
    own = next(labs.gas_turbine(given | {"t_turbine": given["t_turbine"] - 273}, 13))
    ratios = {name: own[name] for name in ("ratio_best_efficiency", "ratio_best_work")}
    found = mark(blank=False, t_turbine_kelvin="=t_turbine", **ratios)
    assert (found.correct, len(found.wrong)) == (False, 11)
    assert (found.first_wrong.name, found.first_wrong.slip) == ("t_turbine_kelvin", "kelvin")
    assert found.grade == pytest.approx(10 / 11)
    # A ratio that is no optimum even of the student's own model is a second mistake.
    poor = mark(blank=False, t_turbine_kelvin="=t_turbine", ratio_best_work=2.0)
    assert poor.grade == pytest.approx(9 / 11)


def test_a_forgotten_273_is_recognised_from_typed_answers_alone(mark):
    given = assignments.make("gas-turbine", 13).inputs
    found = mark(**written_down(next(labs.gas_turbine(given | {"t_turbine": 900 - 273}, 13))))
    assert (found.first_wrong.slip, found.other_variant) == ("kelvin", "")
    assert found.grade == pytest.approx(10 / 11)


@pytest.mark.parametrize(
    ("name", "factor", "slip"),
    [("power", 1000, "unit"), ("efficiency_simple", 100, "percent"), ("power_best", -1, "sign")],
)
def test_a_slip_in_an_answer_is_named(mark, name, factor, slip):
    found = mark(**answers() | {name: factor * answers()[name]})
    assert [(x.name, x.slip) for x in found.wrong] == [(name, slip)]
    assert found.grade == pytest.approx(10 / 11)


def test_an_answer_that_follows_from_a_wrong_one_earns_its_mark(mark):
    found = mark(**answers() | {"work_best": 150, "power_best": 4 * 150})
    assert [(x.name, x.followed) for x in found.wrong] == [
        ("work_best", False),
        ("power_best", True),
    ]
    assert mark(**answers() | {"work_best": 150, "power_best": 500}).grade == pytest.approx(9 / 11)


def test_nothing_is_earned_by_zeros_or_by_another_variants_work(mark, files, tmp_path):
    assert mark(**dict.fromkeys(answers(), 0)).grade == mark().grade == 0
    assert mark(**answers(86)).grade == 0
    (tmp_path / "copy.xlsx").write_bytes(files[False][1].read_bytes())
    (copied,) = check("gas-turbine", [tmp_path / "copy.xlsx"], variant="13")
    assert (copied.grade, copied.other_variant) == (0, "86")


@pytest.mark.parametrize(
    "written", ["≈738", "~ 738 kW", "N = 0,738 MW", "about 738", "близько 738 кВт"]
)
def test_an_answer_may_be_written_as_approximate(mark, written):
    assert mark(**answers() | {"power": written, "efficiency_simple": "≈27,1 %"}).correct


@pytest.mark.parametrize(
    ("name", "variants"),
    [("steam-cycle", (13, 13)), ("buried-pipes", (42, 42, 53)), ("exchanger-cost", (48, 48))],
)
def test_an_honest_method_earns_no_remark(name, variants, tmp_path):
    rows = "".join(f"S{i},{variant}\n" for i, variant in enumerate(variants))
    (roster := tmp_path / "roster.csv").write_text(f"name,variant\n{rows}", encoding="utf-8")
    files = batch(name, roster, tmp_path, blank=True, jobs=1).files
    given = {variant: assignments.make(name, variant).inputs for variant in set(variants)}
    for file, variant in zip(files, variants, strict=True):
        found = next(STUDENTS[name](given[variant], variant))
        file.write_bytes(
            answered(file.read_bytes(), **{f"{k}_answer": x for k, x in found.items()})
        )
    marks = list(check(name, files))
    assert {(x.other_variant, x.classmates, x.made_for) for x in marks} == {("", (), "")}
    assert min(x.grade for x in marks) >= (0.9 if name == "exchanger-cost" else 1)


def notes_in(content):
    notes = b"".join(xml for name, xml in parts(content).items() if "comments" in name).decode()
    return [re.sub("<.*?>", "", note) for note in re.findall("(?s)<text>(.*?)</text>", notes)]


def test_hints_tell_the_place_and_the_kind_but_no_value(run, files, tmp_path):
    work = answers() | {"power": 737_600, "work_best": 150}
    (tmp_path / "work.xlsx").write_bytes(answered(files[True][0].read_bytes(), **work))
    assert run("check", "gas-turbine", "work.xlsx", "--hints")[0] == 1
    copy = (tmp_path / "marked" / "work.xlsx").read_bytes()
    first, second = notes_in(copy)
    assert ("slip in units" in first, second) == (True, "This answer is wrong.")
    assert not re.search(rb"187[.,]|737[.,]", b"".join(parts(copy).values()))

    (tmp_path / "work.xlsx").write_bytes(answered(copy, power=737.6))  # the second try
    run("check", "gas-turbine", "work.xlsx", "--hints")
    assert notes_in((tmp_path / "marked" / "work.xlsx").read_bytes()) == ["This answer is wrong."]


ENGLISH = (
    '\ufeffIdentifier,"Full name","Email address",Status,Grade,"Maximum Grade",'
    '"Grade can be changed",'
    '"Last modified (submission)","Last modified (grade)","Feedback comments"\n'
    '"Participant 101","Zoë O\'Neil",z@example.org,Submitted,,50.00,Yes,"Monday, 5 May",-,Late.\n'
    '"Participant 102","Іван Коваль",i@example.org,Submitted,,50.00,Yes,"Monday, 5 May",-,\n'
    '"Participant 103","Cy Three",c@example.org,"No submission",7.00,50.00,Yes,-,-,\n'
)
GERMAN = (
    'ID,"Vollständiger Name",Status,Bewertung,Bestwertung,'
    '"Bewertung kann geändert werden",Zuletzt\n'
    'Teilnehmer/in101,"Zoë O\'Neil",x,,"50,00",Ja,-\n'
    'Teilnehmer/in102,"Іван Коваль",x,,"50,00",Ja,-\n'
)


def rows_of(path):
    return list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"), newline="")))


def moodles_reading(path):
    """The participant, the plugin and the file's name, as Moodle's zip importer finds them."""
    folder, _, name = path.partition("/")
    _, number, kind, plugin, rest = folder.split("_", 4)
    return int(number), kind, plugin, rest + name


@pytest.fixture
def download(files, tmp_path):
    """As Moodle names its folders. The second student has one result wrong."""
    for file, folder, cells in (
        (files[False][0], "Zoë O'Neil_101_assignsubmission_file", {}),
        (files[False][1], "Іван Коваль_102_assignsubmission_file_", {"power": 1}),
    ):
        (tmp_path / "in" / folder).mkdir(parents=True)
        (tmp_path / "in" / folder / file.name).write_bytes(answered(file.read_bytes(), **cells))
    (tmp_path / "Grades.csv").write_text(ENGLISH, encoding="utf-8")
    return tmp_path


def test_moodles_worksheet_is_filled_and_the_feedback_packed(run, download):
    status, out, _ = run("check", "gas-turbine", "in", "--moodle", "Grades.csv", "-o", "out")
    assert (status, "to Moodle" in out) == (1, True)
    before, after = rows_of(download / "Grades.csv"), rows_of(download / "out" / "Grades.csv")
    assert [row[4] for row in after] == ["Grade", "50.00", "45.45", "7.00"]
    assert [row[:4] + row[5:9] for row in after] == [row[:4] + row[5:9] for row in before]
    assert after[1][9] == "Late. 11 of 11 results are right."
    assert after[2][9].startswith("10 of 11 results are right. First wrong step: ")
    with zipfile.ZipFile(download / "out" / "feedback.zip") as archive:
        assert list(map(moodles_reading, archive.namelist())) == [
            (101, "assignsubmission", "file", "Zoë O'Neil 13.xlsx"),
            (102, "assignsubmission", "file", "Коваль Іван Петрович 86.xlsx"),
        ]
        assert len(notes_in(archive.read(archive.namelist()[1]))) == 1


def test_a_worksheet_in_another_language_is_matched_by_names(files, tmp_path):
    (worksheet := tmp_path / "w.csv").write_text(GERMAN, encoding="utf-8")
    marks = check("gas-turbine", files[False])
    written = write_marks("gas-turbine", marks, tmp_path / "out", moodle=worksheet)
    assert [row[3] for row in rows_of(written.worksheet)[1:]] == ["50,00", "50,00"]
    assert ["no participant is called 'Cy Three'" in line for line in written.failures] == [True]


def test_nobody_gets_a_grade_for_a_classmates_workbook(run, files, download):
    (folder := download / "in" / "Cy Three_103_assignsubmission_file").mkdir()
    (folder / "lab.xlsx").write_bytes(files[False][0].read_bytes())
    status, _, errors = run("check", "gas-turbine", "in", "--moodle", "Grades.csv", "-o", "out")
    assert (status, "Cy Three has sent in the workbook of Zoë O'Neil" in errors) == (2, True)
    assert rows_of(download / "out" / "Grades.csv")[3][4] == "7.00"


@pytest.mark.parametrize(
    ("text", "message"),
    [(ROSTER, "not a grading worksheet"), (ENGLISH.replace("50.00", '"Fail\nPass"'), "on a scale")],
)
def test_a_wrong_worksheet_is_refused_before_marking(run, download, text, message):
    (download / "Grades.csv").write_text(text, encoding="utf-8")
    status, out, errors = run("check", "gas-turbine", "in", "--moodle", "Grades.csv", "-o", "out")
    assert (status, out, message in errors) == (2, "", True)
