"""Every command and assignment, with Cyrillic and spaces in each path."""

import json
from pathlib import Path

import openpyxl
import pytest
import typer.main

from tests.support.schemas import violations
from tests.windows.fixtures import PROGRAM, open_in_excel, started, succeeds
from xlthermo import assignments
from xlthermo.cli import _application, main

COMMANDS = typer.main.get_command(_application()).commands
BOOK, ROSTER, OUTPUT = "моя книга.xlsx", "група ТЕ-41.csv", "нова копія.xlsx"
STUDENTS = {"Олена Кіт": 67, "Ґудзь Їжак": 12, "José Müller": 35}
#: What a command needs, by its parameters' names. A new command is run as far as this reaches.
NEEDS = {"assignment": "buried-pipes", "book": BOOK, "output": OUTPUT}
FEW = "--samples", "200"
OWN_ARGUMENTS = {
    "addin": ["build", "-o", "нова копія.xlam"],
    "batch": ["buried-pipes", ROSTER, "-o", "моя група", "--blank", "--jobs", "2"],
    "calc": ["STEAM_H_PT", "30 бар", "400"],
    "check": ["buried-pipes", BOOK],
    "refresh": [str(Path(__file__).parents[1] / "formats/3/live-seeks.xlsx"), "-o", OUTPUT],
    "sweep": [BOOK, "--over", "depth=1.5;2", "--watch", "q_saved", "--jobs", "2", "-o", OUTPUT],
    "uncertainty": [BOOK, "--spread", "depth=2%", "--watch", "q_saved", *FEW, "-o", OUTPUT],
    "seek": [BOOK, "--cell", "q_saved", "--to", "150", "--by", "k_soil", "-o", OUTPUT],
}


def arguments(command):
    if command in OWN_ARGUMENTS:
        return OWN_ARGUMENTS[command]
    words = []
    for parameter in COMMANDS[command].params:
        value = NEEDS.get(parameter.name)
        if parameter.required and not value:
            return ["--help"]
        if parameter.name == "output":
            words += ["-o", value]
        elif parameter.required:
            words += [value]
    return words


@pytest.fixture(scope="module")
def content():
    return assignments.make("buried-pipes", lang="uk", addin=True).to_bytes()


@pytest.fixture(autouse=True)
def given(folder, content):
    Path(BOOK).write_bytes(content)
    rows = ["ПІБ;Варіант", *(f"{name};{variant}" for name, variant in STUDENTS.items())]
    Path(ROSTER).write_text("\n".join(rows), encoding="utf-8-sig")


def here(capsys, *args):
    """As `started`, in this process, which is quicker."""
    with pytest.raises(SystemExit) as stop:
        main(args)
    return stop.value.code, *capsys.readouterr()


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_runs_with_the_old_console_code_page(command, folder, content):
    """The workbook that it reads is open in Excel meanwhile."""
    with open_in_excel(BOOK):
        assert succeeds(PROGRAM, command, *arguments(command), PYTHONIOENCODING="cp866")
    assert Path(BOOK).read_bytes() == content
    assert Path(OUTPUT).exists() == (OUTPUT in arguments(command))
    for written in {*folder.rglob("*.xl*")} - {folder / BOOK}:
        assert violations(written) == []


@pytest.mark.parametrize("command", [x for x in COMMANDS if OUTPUT in arguments(x)])
def test_an_output_that_excel_holds_is_kept(command, folder, capsys):
    Path(OUTPUT).write_bytes(b"the user's work")
    before = set(folder.iterdir())
    with open_in_excel(OUTPUT):
        status, _, errors = here(capsys, command, *arguments(command))
    assert (status, errors.count("\n")) == (2, 1)
    assert OUTPUT in errors
    assert "close it in Excel" in errors
    assert Path(OUTPUT).read_bytes() == b"the user's work"
    assert set(folder.iterdir()) == before


def test_the_add_in_is_kept_while_excel_has_it_loaded(addin, capsys, monkeypatch):
    monkeypatch.setenv("APPDATA", str(addin.parents[3]))
    before = addin.read_bytes()
    with open_in_excel(addin):
        for command in ("install", "remove"):
            status, _, errors = here(capsys, "addin", command)
            assert (status, "close" in errors, "Excel" in errors) == (2, True, True)
    assert [path.read_bytes() for path in addin.parent.iterdir()] == [before]


def test_batch_in_spawned_processes_goes_on_past_a_file_that_is_open(folder):
    batch = PROGRAM, "batch", "buried-pipes", ROSTER, "-o", folder / "моя група", "--jobs", "2"
    succeeds(*batch)
    files = {name: next(folder.glob(f"моя група/*{name.split()[0]}*")) for name in STUDENTS}
    for name, variant in STUDENTS.items():
        book = openpyxl.load_workbook(files[name], data_only=True)
        ((sheet, address),) = book.defined_names["q_saved"].destinations
        expected = assignments.make("buried-pipes", variant).results["q_saved"]
        assert book[sheet][address].value == pytest.approx(expected, rel=1e-12)
    held, edited, lost = files.values()
    before = held.read_bytes()
    edited.write_bytes(b"the user's work")
    lost.unlink()
    with open_in_excel(held):
        status, _, errors = started(*batch, "--blank")
    assert status == 2, errors
    assert (errors.count("close it in Excel"), errors.count("is not replaced")) == (1, 1), errors
    assert (held.read_bytes(), edited.read_bytes()) == (before, b"the user's work")
    assert lost.is_file()


@pytest.mark.parametrize("name", assignments.names())
def test_an_assignment_is_made_valid_and_marked_right(name, capsys):
    """Marking computes the workbook's formulas again, with the engine that Windows has."""
    options = "--lang", "uk", "--addin", "--report", "--student", "Олена Кіт", "--json"
    status, output, errors = here(capsys, "make", name, "-o", OUTPUT, *options)
    assert status == 0, errors
    assert json.loads(output)["results"]
    assert violations(OUTPUT) == []
    status, output, errors = here(capsys, "check", name, OUTPUT)
    assert status == 0, output + errors
