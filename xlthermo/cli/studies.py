"""`xlthermo sweep`, `xlthermo uncertainty` and `xlthermo refresh`."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from xlthermo.cli._saved import (
    Assignments,
    Book,
    Json,
    SheetName,
    muted,
    open_book,
    print_json,
    showing_progress,
    warn,
)
from xlthermo.cli.solving import Output, ShowProgress
from xlthermo.core.files import write_atomically
from xlthermo.errors import InputError, NoSolutionError

if TYPE_CHECKING:
    from xlthermo.studies import Seek, Solve, Study
    from xlthermo.xlsx import SavedWorkbook

Watch = Annotated[
    list[str] | None, typer.Option(metavar="REF", help="A cell or a range to report; repeat it.")
]
RunSolver = Annotated[
    bool, typer.Option("--solve", help="Run the saved Solver model in each case.")
]
SeekCell = Annotated[
    str | None, typer.Option("--cell", metavar="REF", help="Goal Seek in each case: its cell.")
]
SeekTo = Annotated[
    str | None, typer.Option("--to", metavar="VALUE", help="The Goal Seek's target.")
]
SeekBy = Annotated[
    str | None, typer.Option("--by", metavar="REF", help="The cell that the Goal Seek changes.")
]
Lower = Annotated[str | None, typer.Option(metavar="VALUE", help="The least value for --by.")]
Upper = Annotated[str | None, typer.Option(metavar="VALUE", help="The greatest value for --by.")]
Method = Annotated[
    Literal["auto", "local", "global"] | None, typer.Option(help="The search for --solve.")
]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="The time limit of each --solve.")
]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="Seeds whatever is random.")]
Jobs = Annotated[
    int | None,
    typer.Option(min=1, max=61, metavar="N", help="Processes to use; else one for each core."),
]
NewSheet = Annotated[
    str | None, typer.Option("--name", metavar="NAME", help="The new sheet's name.")
]


def register(app: typer.Typer) -> None:
    app.command("sweep")(sweep)
    app.command("uncertainty")(uncertainty)
    app.command("refresh")(refresh)


def sweep(
    book: Book,
    over: Annotated[
        list[str] | None,
        typer.Option(
            metavar="REF=VALUES",
            help='An input and its values: "price=20 to 60 step 5", "B2=1;2;5" or "B2=D2:D9". '
            "Two give a grid.",
        ),
    ] = None,
    watch: Watch = None,
    cases: Annotated[
        str | None,
        typer.Option(metavar="TABLE", help="A file or a range with a column for each input."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="Of a CSV, if it is misread; such as cp1251.")
    ] = None,
    solve: RunSolver = False,
    cell: SeekCell = None,
    to: SeekTo = None,
    by: SeekBy = None,
    lower: Lower = None,
    upper: Upper = None,
    method: Method = None,
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    assignments: Assignments = None,
    sheet: SheetName = None,
    name: NewSheet = None,
    jobs: Jobs = None,
    progress: ShowProgress = None,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """Compute a workbook for many values of its inputs, with a table and charts of the results.

    REF is B2, Sheet!B2 or a defined name. The exit status is 1 if every case fails.
    """
    from xlthermo.studies import Sweep

    each = _action(solve, (cell, to, by, lower, upper), method, time_limit, seed)
    study = Sweep(over or (), watch or (), cases=cases, encoding=encoding, each=each)
    if output and cases and Path(cases).resolve() == output.resolve() != book.resolve():
        raise InputError(f"cannot write {output}: it is the table that is being read")
    saved = open_book(book, output)
    sheet = _solver_sheet(saved, sheet) if solve else sheet
    run_study(
        study, saved, sheet, assignments, output, as_json, name=name, jobs=jobs, progress=progress
    )


def uncertainty(
    book: Book,
    spread: Annotated[
        list[str] | None,
        typer.Option(
            metavar="REF=SPREAD",
            help='An input and its standard deviation, as "t=2" or "flow=1.5%"; or '
            '"price=uniform 30 50" or "price=triangular 30 35 50". Repeat it.',
        ),
    ] = None,
    watch: Watch = None,
    correlate: Annotated[
        list[str] | None,
        typer.Option(
            "--correlate", "--correlation", metavar="REF,REF=R", help='Such as "t_in,t_out=0.8".'
        ),
    ] = None,
    samples: Annotated[
        int | None,
        typer.Option(
            min=0,
            metavar="N",
            help="Of the Monte Carlo run: 10000, with a Goal Seek 2000, with --solve 200. "
            "0 leaves it out.",
        ),
    ] = None,
    seed: Seed = 0,
    solve: RunSolver = False,
    cell: SeekCell = None,
    to: SeekTo = None,
    by: SeekBy = None,
    lower: Lower = None,
    upper: Upper = None,
    method: Method = None,
    time_limit: TimeLimit = None,
    assignments: Assignments = None,
    sheet: SheetName = None,
    name: NewSheet = None,
    jobs: Jobs = None,
    progress: ShowProgress = None,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """Tell how uncertain a workbook's results are, and which inputs make them so.

    REF is B2, Sheet!B2 or a defined name.
    """
    from xlthermo.studies import Uncertainty

    each = _action(solve, (cell, to, by, lower, upper), method, time_limit, 0)
    study = Uncertainty(
        spread or (),
        watch or (),
        correlations=correlate or (),
        samples=samples,
        seed=seed,
        each=each,
    )
    saved = open_book(book, output)
    sheet = _solver_sheet(saved, sheet) if solve else sheet
    run_study(
        study, saved, sheet, assignments, output, as_json, name=name, jobs=jobs, progress=progress
    )


def refresh(
    book: Book,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="SHEET", help="Refresh only the study on this sheet; repeat it."),
    ] = None,
    assignments: Assignments = None,
    sheet: SheetName = None,
    jobs: Jobs = None,
    progress: ShowProgress = None,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """Run a workbook's studies again in place of their old results, and renew its live seeks."""
    from xlthermo import studies

    saved, warnings = _with_settings(open_book(book, output), sheet, assignments)
    with _running(jobs, progress) as options:
        copy = studies.refresh(saved, only or (), **options)
    if not (copy.results or copy.live):
        raise InputError(
            f"{book} has no study and no live seek: add one with sweep, fit, uncertainty, "
            "solve --report or seek --live"
        )
    if output:
        write_atomically(output, copy.content)
    warnings += copy.warnings
    if as_json:
        results = {title: result.as_dict() for title, result in copy.results.items()}
        report = {"studies": results, "live": copy.live, "warnings": warnings}
        print_json({**report, "output": output and str(output)})
    else:
        for line in copy.live:
            print(line)
        for title, result in copy.results.items():
            print("\n".join([f"{title}:", *result.lines(), ""]))
        print(_ending(output))
    warn([f"{title}: {x}" for title, result in copy.results.items() for x in result.warnings])
    warn(warnings)


def run_study(
    study: "Study",
    book: "SavedWorkbook",
    sheet: str | None,
    assignments: list[str] | None,
    output: Path | None,
    as_json: bool,
    *,
    name: str | None = None,
    jobs: int | None = None,
    progress: bool | None = None,
) -> None:
    """Run one study for a command: write the copy if one is asked for, and report."""
    from xlthermo.studies import Model, workbook

    book, warnings = _with_settings(book, sheet, assignments)
    names = workbook.new_names(book, study, name)
    with _running(jobs, progress) as options:
        model = Model.open(book, sheet, **options)
        result = study.run(model)
    written = None if result.failure else output
    if written:
        copy = workbook.with_result(model, result, names)
        write_atomically(written, copy.content)
        warnings += copy.warnings
    warnings = [*result.warnings, *warnings]
    if as_json:
        where = {"output": written and str(written), "sheet": written and names[0]}
        print_json({**result.as_dict(), "warnings": warnings, **where})
    else:
        ending = f"Wrote {written}, with the new sheet {names[0]}" if written else _ending(None)
        print("\n".join([*result.lines(), *[ending] * (not result.failure)]))
    warn(warnings)
    if result.failure:
        raise NoSolutionError(result.failure)


def _action(
    solve: bool,
    goal_seek: tuple[str | None, ...],
    method: Literal["auto", "local", "global"] | None,
    time_limit: float | None,
    seed: int,
) -> "Solve | Seek | None":
    from xlthermo.studies import Seek, Solve

    cell, to, by, lower, upper = goal_seek
    if solve and any(goal_seek):
        raise InputError("give either --solve, or a Goal Seek with --cell, --to and --by")
    if solve:
        return Solve(method=method, time_limit=time_limit, seed=seed)
    if method or time_limit is not None:
        raise InputError("--method and --time-limit go with --solve")
    if cell and to and by:
        return Seek(cell, to, by, lower=lower, upper=upper)
    if any(goal_seek):
        raise InputError("a Goal Seek needs all of --cell, --to and --by")
    return None


def _solver_sheet(book: "SavedWorkbook", sheet: str | None) -> str | None:
    """As for `solve`, a reference such as B2 lies on the sheet that has the model."""
    from xlthermo.solving import saved_model

    found = saved_model(book, sheet)
    return found[0] if found else sheet


def _with_settings(
    book: "SavedWorkbook", sheet: str | None, assignments: list[str] | None
) -> tuple["SavedWorkbook", list[str]]:
    """The workbook with the values of `--set` in it, and what could not be recomputed."""
    if not assignments:
        return book, []
    from xlthermo.engine.recalc import with_changes
    from xlthermo.solving.settings import read_settings
    from xlthermo.studies import Model
    from xlthermo.xlsx import SavedWorkbook

    model = Model.open(book, sheet)
    assert model.engine
    copy = with_changes(model.engine, read_settings(model.sheet, assignments))
    return SavedWorkbook.open(copy.content), copy.warnings()


@contextlib.contextmanager
def _running(jobs: int | None, progress: bool | None) -> Iterator[dict[str, Any]]:
    """The executor and the progress line of a study."""
    from xlthermo.studies import Cores

    cores = Cores(jobs, patience=0.0) if jobs else Cores()
    with muted(), showing_progress(progress) as reporter, cores:
        yield {"executor": cores, "progress": reporter}


def _ending(output: Path | None) -> str:
    return f"Wrote {output}" if output else "Nothing was written: name a file with -o."
