"""`xlthermo seek` and `xlthermo solve`."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from xlthermo.cli._saved import (
    INTERRUPTED,
    Assignments,
    Book,
    Json,
    SheetName,
    apply_settings,
    interruptible,
    muted,
    open_book,
    print_json,
    warn,
)
from xlthermo.core.files import write_atomically
from xlthermo.errors import InputError, NoSolutionError

if TYPE_CHECKING:
    from xlthermo.engine import Engine
    from xlthermo.sharing import Live
    from xlthermo.sharing.live.posing import Poser
    from xlthermo.sharing.live.seeks import LiveSeek
    from xlthermo.solving import EngineSheet, Solved, Sought
    from xlthermo.studies.report import Reported
    from xlthermo.xlsx import SavedWorkbook, Value
    from xlthermo.xlsx.addresses import Cell
    from xlthermo.xlsx.editor import Editor
    from xlthermo.xlsx.solver_model import SolverModel

#: Adds something to the copy, once the answer is in it, and returns any warnings.
Addition = Callable[["Editor"], Iterable[str]]
#: Says which live seeks are to stand for an answer.
Pose = Callable[["Poser"], Sequence["LiveSeek"]]

Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="The copy to write; else only report."),
]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="Stop after this time.")]
ShowProgress = Annotated[
    bool | None,
    typer.Option("--progress/--no-progress", help="Show progress; by default in a terminal."),
]
StaysSolved = Annotated[
    bool,
    typer.Option("--live", help="Leave a formula that stays solved when the inputs change."),
]


def register(app: typer.Typer) -> None:
    app.command("seek")(seek)
    app.command("solve")(solve)


def seek(
    book: Book,
    cell: Annotated[str, typer.Option(metavar="REF", help="The formula cell, or a range of them.")],
    to: Annotated[str, typer.Option(metavar="VALUE", help="Its target: a number, cell or range.")],
    by: Annotated[str, typer.Option(metavar="REF", help="The cell to change, or a range of them.")],
    lower: Annotated[
        str | None, typer.Option(metavar="VALUE", help="The least value to try.")
    ] = None,
    upper: Annotated[
        str | None, typer.Option(metavar="VALUE", help="The greatest value to try.")
    ] = None,
    live: StaysSolved = False,
    assignments: Assignments = None,
    sheet: SheetName = None,
    time_limit: TimeLimit = None,
    progress: ShowProgress = None,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Goal Seek: bring a cell to a value by changing another, or a column row by row.

    REF is B2, Sheet!B2, a range or a defined name.
    """
    from xlthermo import solving
    from xlthermo.engine import Engine

    engine = Engine(_released(open_book(book, output), [by], sheet), sheet)
    settings = apply_settings(engine, assignments)
    try:
        with interruptible(progress) as interruption:
            result = solving.seek(
                solving.EngineSheet(engine),
                cell,
                to,
                by,
                lower=lower,
                upper=upper,
                time_limit=time_limit,
                progress=interruption,
                keep_nearest=True,
            )
    except NoSolutionError as error:
        if as_json:
            print_json({"status": "no solution", "message": str(error), "output": None})
        if interruption.happened:
            raise typer.Abort from error
        raise
    if interruption.happened:
        return _interrupted(engine, result, as_json)
    pose = (lambda poser: poser.goal_seek(result, to, lower, upper)) if live else None
    return _finish(engine, result, settings, output, as_json, pose=pose)


def solve(
    book: Book,
    sheet: SheetName = None,
    maximum: Annotated[
        str | None, typer.Option("--max", metavar="REF", help="Maximise this cell.")
    ] = None,
    minimum: Annotated[
        str | None, typer.Option("--min", metavar="REF", help="Minimise this cell.")
    ] = None,
    cell: Annotated[
        str | None, typer.Option(metavar="REF", help="Bring this cell to --to.")
    ] = None,
    to: Annotated[float | None, typer.Option(metavar="VALUE", help="The value for --cell.")] = None,
    by: Annotated[
        list[str] | None,
        typer.Option(metavar="REF", help="Cells to change. With it, the saved model is not used."),
    ] = None,
    constraints: Annotated[
        list[str] | None,
        typer.Option(
            "--constraint", metavar="TEXT", help='Such as "B5<=10" or "B2:B4 int"; repeat it.'
        ),
    ] = None,
    non_negative: Annotated[
        bool | None,
        typer.Option(
            "--non-negative/--allow-negative", help="Keep cells with no lower bound at 0 or more."
        ),
    ] = None,
    method: Annotated[
        Literal["auto", "local", "global"] | None,
        typer.Option(help="The search for a model that is not linear."),
    ] = None,
    seed: Annotated[
        int, typer.Option(min=0, metavar="N", help="Seeds the restarts and the global search.")
    ] = 0,
    live: StaysSolved = False,
    assignments: Assignments = None,
    save_model: Annotated[
        bool, typer.Option("--save-model", help="Replace the sheet's Solver model in the copy.")
    ] = False,
    report: Annotated[
        bool, typer.Option("--report", help="Add the Answer and Sensitivity sheets to the copy.")
    ] = False,
    time_limit: TimeLimit = None,
    progress: ShowProgress = None,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Solver: run the model that is saved in a sheet, or one stated by the options."""
    from xlthermo import solving
    from xlthermo.engine import Engine
    from xlthermo.xlsx.solver_model import Constraint, SolverModel

    if save_model and not output:
        raise InputError("--save-model needs a copy to save it in: name one with -o")
    saved = open_book(book, output)
    found = (
        (sheet, SolverModel(None, "min", tuple(by))) if by else solving.saved_model(saved, sheet)
    )
    if found is None:
        raise InputError(f"{book} has no Solver model: state one with --max or --min, and --by")
    sheet, model = found
    objective, goal = _objective(maximum, minimum, cell, to) or (model.objective, model.goal)
    model = dataclasses.replace(
        model,
        objective=objective,
        goal=goal,
        constraints=(*model.constraints, *map(Constraint.parse, constraints or ())),
        non_negative=model.non_negative if non_negative is None else non_negative,
    )
    saved = _released(saved, model.changing, sheet)
    engine = Engine(saved, sheet)
    settings = apply_settings(engine, assignments)
    computed = solving.EngineSheet(engine)
    with muted(), interruptible(progress) as interruption:
        result = solving.solve(
            computed, model, method=method, time_limit=time_limit, progress=interruption, seed=seed
        )
    if interruption.happened:
        return _interrupted(engine, result, as_json)
    if not result.solution.found:
        if as_json:
            print_json({**result.as_dict(), "output": None})
        raise NoSolutionError(result.headline)
    additions: list[Addition] = []
    home = next(iter(result.values)).sheet if by else engine.sheet
    if save_model or (by and not _has_model(saved, home)):
        stored = _with_engine(model, result, method, is_new=bool(by))
        additions.append(partial(_store, computed, home, stored))
    pose = (lambda poser: poser.solver(model)) if live else None
    if not report:
        return _finish(engine, result, settings, output, as_json, additions, pose=pose)
    from xlthermo.studies import Model, Solve
    from xlthermo.studies.report import Reported

    is_saved = bool(additions) or (not by and model == found[1])
    action = Solve(sheet=home) if is_saved else Solve(model)
    action = dataclasses.replace(action, method=method, time_limit=time_limit, seed=seed)
    reported = Reported(action, result, Model(computed))
    if output:
        additions.append(_with_reports(reported, saved))
    return _finish(engine, result, settings, output, as_json, additions, reported, pose)


def _released(book: "SavedWorkbook", by: Sequence[str], sheet: str | None) -> "SavedWorkbook":
    """`book` with numbers in place of any live seek that changes the cells `by`."""
    if not book.has_live_seeks:
        return book
    from xlthermo.sharing.live.copies import released

    return released(book, by, sheet)


def _with_reports(reported: "Reported", book: "SavedWorkbook") -> Addition:
    """The sheets are laid out at once, while the engine has traced nothing but the model."""
    from xlthermo.studies import Report, workbook, writing

    names = workbook.new_names(book, Report())
    donor = writing.workbook_of(reported.pages(reported.model, names))

    def add(editor: "Editor") -> list[str]:
        editor.add_sheets(donor)
        return []

    return add


def _objective(
    maximum: str | None, minimum: str | None, cell: str | None, to: float | None
) -> tuple[str, Literal["max", "min"] | float] | None:
    if sum(option is not None for option in (maximum, minimum, cell)) > 1:
        raise InputError("give only one of --max, --min and --cell")
    if (cell is None) != (to is None):
        raise InputError("--cell and --to go together")
    if cell is not None and to is not None:
        if not math.isfinite(to):
            raise InputError(f"--to must be a finite number, not {to}")
        return cell, to
    return (maximum, "max") if maximum else (minimum, "min") if minimum else None


def _has_model(book: "SavedWorkbook", sheet: str) -> bool:
    return bool(book.names_of(sheet).get("solver_adj"))


def _with_engine(
    model: "SolverModel", result: "Solved", method: str | None, *, is_new: bool
) -> "SolverModel":
    """`model` with the engine of Excel's Solver that comes nearest to this run."""
    if result.solution.status == "optimal" and result.solution.method.endswith("linear"):
        return dataclasses.replace(model, engine="simplex") if is_new else model
    if method is None and model.engine != "simplex":
        return model
    return dataclasses.replace(model, engine="evolutionary" if method == "global" else "grg")


def _store(sheet: "EngineSheet", title: str, model: "SolverModel", editor: "Editor") -> list[str]:
    from xlthermo.solving.storing import anchored, store_model, storing_warnings

    model = anchored(sheet, model)
    store_model(editor, title, model)
    return storing_warnings(sheet, model)


def _finish(
    engine: "Engine",
    result: "Sought | Solved",
    settings: Mapping["Cell", "Value"],
    output: Path | None,
    as_json: bool,
    additions: Sequence[Addition] = (),
    reported: "Reported | None" = None,
    pose: Pose | None = None,
) -> int:
    """Write the copy, with the `settings`, the answer and the `additions`, and report."""
    from xlthermo.engine.recalc import with_changes

    warnings = engine.notes()
    ending = f"Wrote {output}" if output else "Nothing was written: name a file with -o."
    if not (output or pose):
        _print(reported or result, warnings, ending, None, as_json)
        return 0
    copy = with_changes(engine, {**settings, **result.values})
    content, warnings = copy.content, [*warnings, *copy.warnings()]
    if additions:
        from xlthermo.xlsx import SavedWorkbook
        from xlthermo.xlsx.editor import Editor

        editor = Editor(SavedWorkbook.open(content))
        warnings += [warning for add in additions for warning in add(editor)]
        content = editor.content()
    live = None
    if pose:
        from xlthermo.sharing.live.copies import made_live

        with muted():
            live = made_live(content, engine.sheet, result.values, pose)
    if output:
        write_atomically(output, live.content if live else content)
    _print(reported or result, warnings, ending, output, as_json, live)
    return 0


def _interrupted(engine: "Engine", result: "Sought | Solved", as_json: bool) -> int:
    _print(result, engine.notes(), "Interrupted: nothing was written.", None, as_json)
    return INTERRUPTED


def _print(
    result: "Sought | Solved | Reported",
    warnings: list[str],
    ending: str,
    output: Path | None,
    as_json: bool,
    live: "Live | None" = None,
) -> None:
    if as_json:
        report = result.as_dict() | ({"live": live.as_dict()} if live else {})
        report["warnings"] = [*report.get("warnings", ()), *warnings]
        print_json({**report, "output": output and str(output)})
    else:
        print("\n".join([*result.lines(), *(live.notes if live else ()), ending]))
    warn(warnings)
