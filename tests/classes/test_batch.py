import hashlib
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.assignments.test_buried_pipes import GEOMETRY
from tests.support.workbooks import cells, edited, load, named, saved, unmerged
from xlthermo import assignments
from xlthermo.classes import batch, check

pytestmark = pytest.mark.slow

ROSTER = "ПІБ;Група;Залікова книжка\n=1+1 <&> _x0041_;ТЕ-21;00-42\nБ;ТЕ-21;немає\nВ;;9942\nГ;;08\n"


@pytest.fixture
def roster(tmp_path):
    path = tmp_path / "roster.csv"
    path.write_text(ROSTER, encoding="cp1251")
    return path


def test_a_class_with_a_bad_row(run, roster, tmp_path):
    status, out, errors = run("batch", "buried-pipes", roster, "-o", "class", "--jobs", 2)
    assert (status, errors.count("\n")) == (2, 1)
    assert "row 3: unknown variant 'немає'" in errors
    assert "3 workbook(s)" in out
    files = {path.name: path.read_bytes() for path in (tmp_path / "class").iterdir()}
    assert set(files) == {"1 1 _x0041_ 00-42.xlsx", "В 9942.xlsx", "Г 08.xlsx", "answer-key.xlsx"}

    first = load(files["1 1 _x0041_ 00-42.xlsx"])
    title = [named(first, name) for name in ("student", "group", "variant")]
    assert [cell.value for cell in title] == ["=1+1 <&> _x0041_", "ТЕ-21", "00-42"]
    assert title[0].data_type == "s"
    single = assignments.make("buried-pipes", 9942, student="В").to_bytes()
    assert cells(load(files["В 9942.xlsx"], values=True)) == cells(load(single, values=True))

    _, names, *rows = load(files["answer-key.xlsx"]).active.iter_rows()
    key = [{n.value: cell for n, cell in zip(names, row, strict=True)} for row in rows]
    assert [row["variant"].value for row in key] == ["00-42", "9942", "08"]
    assert key[0]["student"].data_type == "s"
    assert (key[2]["depth"].value, key[2]["q_supply"].value) == pytest.approx(GEOMETRY[8][1::2])


def test_handouts_have_inputs_and_no_answers(roster, tmp_path):
    seen = []
    with ThreadPoolExecutor(1) as executor:
        report = batch(
            "buried-pipes",
            roster,
            tmp_path / "out",
            blank=True,
            executor=executor,
            progress=lambda *count: seen.append(count),
        )
    handout = load(report.files[-1].read_bytes(), values=True)
    assert (named(handout, "depth").value, named(handout, "q_norm_supply").value) == (1.7, 121)
    for name in ("thickness_supply", "q_saved", "r_coupling", "status"):
        assert named(handout, name).value is None
    assert not any("mm of insulation" in str(value) for value in cells(handout).values())
    assert seen[-1] == (4, 4)
    assert load(report.answer_key.read_bytes()).active["E3"].value > 0


def test_a_second_run_replaces_its_own_files_and_no_others(roster, tmp_path):
    first = batch("buried-pipes", roster, tmp_path / "out", jobs=1)
    work = edited(first.files[0].read_bytes(), depth=2)
    first.files[0].write_bytes(work)
    second = batch("buried-pipes", roster, tmp_path / "out", jobs=1, inputs={"depth": 1.9})
    assert first.files[0].read_bytes() == work
    assert "is not replaced" in second.failures[0]
    assert named(load(second.files[0].read_bytes()), "depth").value == 1.9


def test_an_interrupted_run_leaves_only_whole_files(roster, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        batch("buried-pipes", roster, tmp_path / "out", jobs=2, progress=interrupt)
    files = list((tmp_path / "out").iterdir())
    assert files
    assert all(named(load(path.read_bytes()), "depth").value for path in files)


@pytest.mark.parametrize("name", ["buried-pipes", "exchanger-cost", "gas-turbine", "steam-cycle"])
def test_handouts_differ_only_in_their_inputs(name, tmp_path):
    """A number that follows from the variant and is no input would give an answer away."""
    (tmp_path / "roster.csv").write_text("name,variant\nA,13\nB,86\n", encoding="utf-8")
    with ThreadPoolExecutor(1) as executor:
        files = batch(name, tmp_path / "roster.csv", tmp_path, blank=True, executor=executor).files
    books = [load(file.read_bytes(), values=True) for file in files]
    # The one hidden sheet has the sketch's points, which follow from the inputs.
    first, second = (
        {
            x
            for place, x in cells(book).items()
            if not isinstance(x, str) and book[place.partition("!")[0]].sheet_state == "visible"
        }
        for book in books
    )
    inputs = [x for x in assignments.make(name, "13").inputs.values() if not isinstance(x, str)]
    assert first - second
    assert [x for x in first - second if pytest.approx(x) not in inputs] == []


def test_an_interrupted_command_says_that_the_class_is_incomplete(run, roster, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("xlthermo.classes._copies.run", interrupt)
    status, _, errors = run("batch", "buried-pipes", roster, "-o", "class", "--jobs", 1)
    assert (status, "the class in class is incomplete" in errors) == (130, True)


def test_varied_inputs_are_each_students_own_and_check_finds_them_again(tmp_path):
    (roster := tmp_path / "roster.csv").write_text("name,variant\nA,13\nB,13\n", encoding="utf-8")
    options = {"inputs": {"t_inlet": 11}}
    made = batch("gas-turbine", roster, tmp_path, vary=7, lang="ru", jobs=1, **options)
    first, second = (load(file.read_bytes(), values=True) for file in made.files)
    assert named(first, "power").value != named(second, "power").value
    assert named(first, "t_inlet").value == named(second, "t_inlet").value == 11
    # Handouts that are out must stay markable, so the draw may never change.
    chance = int(hashlib.sha256(b"7\nA 13.xlsx\n0\nt_turbine").hexdigest()[:12], 16) / 2**48
    base = assignments.make("gas-turbine", 13).inputs["t_turbine"]
    assert named(first, "t_turbine").value == base + 5 * round(12 * (2 * chance - 1))

    assert all(mark.correct for mark in check("gas-turbine", made.files, **options))
    stripped = load(made.files[0].read_bytes())
    stripped.custom_doc_props.props.clear()
    made.files[1].write_bytes(made.files[0].read_bytes())
    made.files[0].write_bytes(saved(stripped))
    own, copied = check("gas-turbine", made.files, roster=roster, vary=7, **options)
    assert (own.correct, copied.correct, copied.made_for) == (True, False, "A 13.xlsx")


def test_the_key_shows_each_tolerance(tmp_path):
    (roster := tmp_path / "roster.csv").write_text("name,variant\nA,example\n", encoding="utf-8")
    key = batch("gas-turbine", roster, tmp_path, jobs=1).answer_key
    columns = {x[2]: x for x in zip(*load(key.read_bytes())["Tolerances"].values, strict=True)}
    assert columns["power"][1:] == ("1 %", "power", pytest.approx(7.17))
    assert columns["p_best_work"][3] == 0.05
    assert "steps of 0.05; or any value that keeps work_best" in columns["p_best_work"][1]


def test_variants_that_share_a_case_have_the_same_workbook(tmp_path):
    """The digits of buried-pipes pair up, so 42 and 53 are one case."""
    (roster := tmp_path / "roster.csv").write_text("name,variant\nA,42\nB,53\n", encoding="utf-8")
    shared = batch("buried-pipes", roster, tmp_path, jobs=1).files[1].read_bytes()
    single = assignments.make("buried-pipes", 53, student="B").to_bytes()
    assert cells(load(unmerged(shared))) == cells(load(unmerged(single)))


def test_a_reports_title_page_takes_its_fields_from_options_and_the_roster(run, tmp_path):
    (tmp_path / "roster.csv").write_text(
        "name,group,variant,department,lecturer\nA,G-1,13,Heat,X\nB,G-2,13,Power,X\n", "utf-8"
    )
    options = ("--report", "--lecturer", "Y", "--year", 2026, "--blank", "--jobs", 1)
    assert run("batch", "gas-turbine", "roster.csv", "-o", "out", *options)[0] == 0
    cover = load((tmp_path / "out" / "B 13.xlsx").read_bytes(), values=True).worksheets[0]
    words = {value for row in cover.values for value in row}
    assert words >= {"B", "G-2", "13", "Power", "Y", "2026"}
    assert not words & {"X", "Heat"}
    (mark,) = check("gas-turbine", [tmp_path / "out" / "B 13.xlsx"])
    assert (mark.student, mark.group, mark.results, mark.changed) == ("B", "G-2", 11, ())


def test_a_name_with_an_accent_under_an_ascii_locale(tmp_path):
    (tmp_path / "Zoë.csv").write_text("name,variant\nZoë,13\n", encoding="utf-8")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    script = "import glob; from xlthermo.classes import batch\n"
    script += "batch('gas-turbine', *glob.glob('*.csv'), 'a')"
    for command in (
        ["-c", script],
        ["-m", "xlthermo", "check", "gas-turbine", "a", "--roster", "Zoë.csv", "-o", "é"],
        ["-m", "xlthermo", "make", "gas-turbine", "--student", "Zoë", "-o", "Zoë.xlsx"],
    ):
        subprocess.run([sys.executable, *command], cwd=tmp_path, env=ascii_only, check=True)
    assert (tmp_path / "é" / "Zoë 13.xlsx").is_file()
    assert named(load(unmerged((tmp_path / "Zoë.xlsx").read_bytes())), "student").value == "Zoë"


def test_a_full_disk_is_reported(run, tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    (tmp_path / "r.csv").write_text("name,variant\nA,13\n", encoding="utf-8")
    monkeypatch.setattr("xlthermo.classes._answer_key._STREAMED_ABOVE", 0)
    for name in ("os.fsync", "tempfile.mkstemp"):
        monkeypatch.setattr(name, full)
    status, _, errors = run("batch", "gas-turbine", "r.csv", "-o", "out", "--jobs", 1)
    assert (status, errors.count("No space left on device")) == (2, 2)
    assert list((tmp_path / "out").iterdir()) == []
