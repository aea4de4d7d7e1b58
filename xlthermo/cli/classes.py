"""`xlthermo assign`, `xlthermo batch` and `xlthermo check`."""

import contextlib
import dataclasses
import json
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from xlthermo.cli._console import shown
from xlthermo.cli._options import Addin, Lang, Settings, UserTable, parse_settings
from xlthermo.cli.assignments import Encoding, Report, Style, TitleField, Units, Work

if TYPE_CHECKING:
    from xlthermo.classes import Mark, Mistake

NameOrWorkbook = Annotated[
    str, typer.Argument(help="Such as buried-pipes (see `xlthermo list`), or your own workbook.")
]
Answers = Annotated[
    list[str] | None,
    typer.Option(
        "--answer", metavar="CELL", help="A cell of your own workbook to mark; may be repeated."
    ),
]
Jobs = Annotated[int | None, typer.Option(help="Processes; by default one per core.")]

#: Where --hints and --moodle write, unless --output is given.
_MARKED_FOLDER = Path("marked")
_SLIPS = {
    "unit": "a slip in units, such as mm for m",
    "percent": "per cent and a fraction mixed up",
    "kelvin": "°C and K mixed up",
    "sign": "a wrong sign",
}


def register(app: typer.Typer) -> None:
    app.command()(assign)
    app.command()(batch)
    app.command()(check)


def assign(
    workbook: Annotated[Path, typer.Argument(help="Your own solved workbook.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The copy; by default NAME-ready.xlsx.")
    ] = None,
    answers: Answers = None,
    table: UserTable = None,
    lang: Lang = "en",
    encoding: Encoding = None,
) -> None:
    """Add a sheet of settings that makes your own workbook an assignment.

    If the workbook has that sheet already, each of its variants is tried.
    """
    from xlthermo import classes

    if classes.has_settings(workbook) and not (output or answers or table):
        count, notes = classes.try_settings(workbook)
        _print_notes(notes)
        print(f"The settings of {workbook} are sound, with {count or 'no'} numbered variant(s).")
        return
    output = output or workbook.with_stem(f"{workbook.stem}-ready")
    proposal = classes.assign(
        workbook, output, answers=answers or (), table=table, lang=lang, encoding=encoding
    )
    print(f"Inputs: {', '.join(proposal.inputs) or 'none'}")
    print(f"Answers: {', '.join(proposal.answers)}")
    _print_notes(proposal.notes)
    print(f"Wrote {output}. Check its sheet {proposal.title!r}, and then run `xlthermo batch`.")


def _print_notes(notes: list[str]) -> None:
    for note in notes:
        print(f"Note: {note}")


def batch(
    assignment: NameOrWorkbook,
    roster: Annotated[Path, typer.Argument(help="Names and variants, as .xlsx or CSV.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write into.")],
    blank: Annotated[
        bool, typer.Option("--blank", help="Write handouts: inputs filled, answers empty.")
    ] = False,
    settings: Settings = None,
    table: UserTable = None,
    answers: Answers = None,
    lang: Lang = "en",
    addin: Addin = False,
    jobs: Jobs = None,
    vary: Annotated[
        str | None, typer.Option(metavar="SEED", help="Give each student inputs of their own.")
    ] = None,
    units: Units = "si",
    encoding: Encoding = None,
    report: Report = False,
    university: TitleField = "",
    department: TitleField = "",
    lecturer: TitleField = "",
    year: TitleField = "",
    faculty: TitleField = "",
    city: TitleField = "",
    work: Work = "",
    speciality: TitleField = "",
    docx: Annotated[
        bool, typer.Option("--docx", help="Write a Word report beside each workbook.")
    ] = False,
    style: Style = None,
) -> None:
    """Write a workbook for each student of a class, and an answer key."""
    from xlthermo import classes

    with _progress("students") as progress, _saying_if_interrupted(output):
        made = classes.batch(
            assignment,
            roster,
            output,
            blank=blank,
            inputs=parse_settings(settings),
            table=table,
            answers=answers or (),
            lang=lang,
            addin=addin,
            jobs=jobs,
            progress=progress,
            vary=vary,
            report=report,
            university=university,
            department=department,
            lecturer=lecturer,
            year=year,
            faculty=faculty,
            city=city,
            work=work,
            speciality=speciality,
            docx=docx,
            style=style,
            units=units,
            encoding=encoding,
        )
    for failure in made.failures:
        _warn(failure)
    _print_notes(made.notes)
    key = f" and {made.answer_key.name}" if made.answer_key else ""
    print(f"Wrote {len(made.files)} workbook(s){', each with its report,' * docx}{key} in {output}")
    if made.failures:
        raise typer.Exit(2)


def _warn(message: str) -> None:
    print(f"xlthermo: {message}", file=sys.stderr)


@contextlib.contextmanager
def _saying_if_interrupted(folder: Path) -> Iterator[None]:
    """A request to end the process counts as Ctrl+C."""
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            before = signal.signal(signal.SIGTERM, signal.default_int_handler)
            stack.callback(signal.signal, signal.SIGTERM, before)
        try:
            yield
        except KeyboardInterrupt:
            _warn(
                f"interrupted: the class in {folder} is incomplete, and its answer key is not "
                "written. Run the same command again"
            )
            raise typer.Exit(130) from None


@contextlib.contextmanager
def _progress(what: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal; in a log, a line at each tenth of a class of ten or more."""
    from rich.console import Console
    from rich.progress import Progress

    console, tenths = Console(stderr=True), 0

    def log(done: int, total: int) -> None:
        nonlocal tenths
        if total >= 10 and 10 * done // total > tenths:
            tenths = 10 * done // total
            print(f"{done} of {total} {what}", file=sys.stderr)

    if not console.is_terminal:
        yield log
        return
    # With no refresh thread, starting the worker processes by fork is safe.
    with Progress(console=console, transient=True, auto_refresh=False) as bar:
        task = bar.add_task("Workbooks", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total, refresh=True)


def check(
    assignment: NameOrWorkbook,
    books: Annotated[list[Path], typer.Argument(help="Returned workbooks, or folders of them.")],
    tolerance: Annotated[
        float | None,
        typer.Option(help="For every result, such as 0.01 for 1 %; by default, its method's."),
    ] = None,
    variant: Annotated[str | None, typer.Option(help="The variant of every workbook.")] = None,
    roster: Annotated[
        Path | None, typer.Option(help="Take each student's variant from this class list.")
    ] = None,
    settings: Settings = None,
    table: UserTable = None,
    answers: Answers = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the marks as JSON.")] = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="A folder for a gradebook and copies with notes."),
    ] = None,
    vary: Annotated[
        str | None, typer.Option(metavar="SEED", help="Of batch, if the files have lost it.")
    ] = None,
    hints: Annotated[
        bool, typer.Option("--hints", help="Write copies whose notes do not tell the right values.")
    ] = False,
    moodle: Annotated[
        Path | None,
        typer.Option(metavar="WORKSHEET.csv", help="Fill Moodle's offline grading worksheet."),
    ] = None,
    encoding: Encoding = None,
    jobs: Jobs = None,
) -> None:
    """Mark returned workbooks. Exit status 1 if any is wrong, 2 if any cannot be marked."""
    from xlthermo import classes
    from xlthermo.classes.gradebook import read_worksheet, refuse_as_output

    output = output or (_MARKED_FOLDER if hints or moodle else None)
    skip = [path for path in (output, table, roster, Path(assignment)) if path]
    files = [file for book in books for file in classes.workbooks_in(book, skip)]
    if output:
        refuse_as_output(output, files)
    if output and moodle:
        read_worksheet(moodle, output, encoding)  # a wrong file is told before the wait
    with _progress("workbooks") as progress:
        marks = list(
            classes.check(
                assignment,
                files,
                tolerance=tolerance,
                variant=variant,
                roster=roster,
                inputs=parse_settings(settings),
                table=table,
                answers=answers or (),
                vary=vary,
                encoding=encoding,
                jobs=jobs,
                progress=progress,
                notify=_warn,
            )
        )
    for mark in marks:
        if mark.error:
            _warn(f"{mark.file.name} is not marked: {mark.error}")
        elif not as_json:
            _print_mark(mark)
    if as_json:
        rows = [{**dataclasses.asdict(mark), "correct": mark.correct} for mark in marks]
        print(json.dumps(rows, indent=2, default=str))
    elif len(marks) > 1:
        print(f"{sum(mark.correct for mark in marks)} of {len(marks)} workbooks are correct.")
    status = max(2 if mark.error else int(not mark.correct) for mark in marks)
    if output:
        written = classes.write_marks(
            assignment, marks, output, roster=roster, encoding=encoding, hints=hints, moodle=moodle
        )
        for failure in written.failures:
            _warn(failure)
        if not as_json:
            gradebook = f" and {written.gradebook.name}" if written.gradebook else ""
            print(f"Wrote {len(written.copies)} marked workbook(s){gradebook} in {output}")
        if written.worksheet and written.feedback and not as_json:
            print(f"Upload {written.worksheet} and {written.feedback} to Moodle.")
        status = 2 if written.failures else status
    raise typer.Exit(status)


def _print_mark(mark: "Mark") -> None:
    from xlthermo.classes.gradebook import remarks

    def described(mistake: "Mistake") -> str:
        found = "empty" if mistake.found is None else shown(mistake.found)
        if not mistake.address:
            return f"{mistake.name} ({mistake.label}) cannot be found"
        slip = f"; it looks like {_SLIPS[mistake.slip]}" if mistake.slip else ""
        return f"{mistake.name} ({mistake.label}) is {found}, not {shown(mistake.expected)}{slip}"

    who = ", ".join(filter(None, [mark.student, mark.variant and f"variant {mark.variant}"]))
    score = (
        f"{mark.results - len(mark.wrong)} of {mark.results} results right, grade {mark.grade:.2f}"
    )
    print(f"{'correct' if mark.correct else 'WRONG  '}  {mark.file.name} ({who}): {score}")
    if mark.first_wrong:
        print(f"         first wrong step: {described(mark.first_wrong)}")
    if mark.wrong:
        print(f"         wrong results: {', '.join(mistake.name for mistake in mark.wrong)}")
    if followed := [mistake.name for mistake in mark.wrong if mistake.followed]:
        print(f"         earn their marks by following from a mistake: {', '.join(followed)}")
    if mark.missing:
        print(f"         cannot be found: {', '.join(mark.missing)}")
    if mark.typed:
        print(f"         typed, depending on no input: {', '.join(mark.typed)}")
    for remark in remarks(mark):
        print(f"         {remark}")
