"""`xlthermo fit`."""

from typing import Annotated, Literal

import typer

from xlthermo.cli._saved import Assignments, Book, Json, SheetName, open_book
from xlthermo.cli.solving import Output, ShowProgress, TimeLimit
from xlthermo.cli.studies import NewSheet, Seed, run_study

_Bound = Annotated[
    str | None,
    typer.Option(metavar="VALUES", help='One number, a list such as "0;;1", or a range of cells.'),
]


def register(app: typer.Typer) -> None:
    app.command("fit")(fit)


def fit(
    book: Book,
    model: Annotated[str, typer.Option(metavar="REF", help="The formulas, one for each point.")],
    data: Annotated[str, typer.Option(metavar="REF", help="The measurements. Blanks are skipped.")],
    by: Annotated[list[str], typer.Option(metavar="REF", help="The parameters' cells; repeat it.")],
    sigma: Annotated[
        str | None,
        typer.Option(
            metavar="VALUE",
            help="The data's standard deviation: a number, 2%, or a range of cells.",
        ),
    ] = None,
    absolute_sigma: Annotated[
        bool,
        typer.Option("--absolute-sigma", help="Take --sigma as the true error, not as a weight."),
    ] = False,
    lower: _Bound = None,
    upper: _Bound = None,
    loss: Annotated[
        Literal["linear", "huber", "soft_l1", "cauchy"],
        typer.Option(help="Plain least squares, or a robust loss that discounts outliers."),
    ] = "linear",
    x: Annotated[
        str | None, typer.Option("--x", metavar="REF", help="The cells along the chart's axis.")
    ] = None,
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    assignments: Assignments = None,
    sheet: SheetName = None,
    name: NewSheet = None,
    progress: ShowProgress = None,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """Fit a workbook's formulas to data, and give the parameters with their error bars.

    The search starts from the numbers that the parameters' cells hold.
    """
    from xlthermo.studies import Fit

    study = Fit(
        model,
        data,
        by,
        sigma=sigma,
        absolute_sigma=absolute_sigma,
        lower=lower,
        upper=upper,
        loss=loss,
        x=x,
        seed=seed,
        time_limit=time_limit,
    )
    saved = open_book(book, output)
    run_study(study, saved, sheet, assignments, output, as_json, name=name, progress=progress)
