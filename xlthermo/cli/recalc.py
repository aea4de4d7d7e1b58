"""`xlthermo recalc`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from xlthermo.cli._saved import Assignments, Book, Json, SheetName, open_book, print_json, warn
from xlthermo.core.files import write_atomically

if TYPE_CHECKING:
    from xlthermo.engine.recalc import Recalculation
    from xlthermo.xlsx import SavedWorkbook


def register(app: typer.Typer) -> None:
    app.command("recalc")(recalc)


def recalc(
    book: Book,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The copy to write.")
    ],
    assignments: Assignments = None,
    sheet: SheetName = None,
    as_json: Json = False,
) -> int:
    """Compute a workbook's formulas without Excel, and store the values in a copy.

    The exit status is 1 if some formula is left with no value; the copy is still written.
    """
    result = _recalculated(open_book(book, output), sheet, assignments)
    write_atomically(output, result.content)
    if as_json:
        print_json({**_as_dict(result), "output": str(output)})
    else:
        print("\n".join([*_lines(result), f"Wrote {output}"]))
    warn([*result.notes, *result.warnings()])
    return 1 if result.emptied else 0


def _recalculated(
    book: "SavedWorkbook", sheet: str | None, assignments: list[str] | None
) -> "Recalculation":
    from xlthermo.engine import Engine
    from xlthermo.engine.recalc import recalculate

    book.find_sheet(sheet)
    if not assignments:
        return recalculate(book)
    from xlthermo.solving import EngineSheet
    from xlthermo.solving.settings import read_settings, recalculated_with

    return recalculated_with(book, read_settings(EngineSheet(Engine(book, sheet)), assignments))


def _lines(result: "Recalculation") -> list[str]:
    from xlthermo.engine.recalc import some
    from xlthermo.engine.trust import shown

    lines = [f"Computed {result.computed} cell(s)."]
    if result.replaced:
        changes = (f"{cell} ({shown(a)} to {shown(b)})" for cell, (a, b) in result.replaced.items())
        lines.append(f"Stored values that changed: {some(changes)}")
    if result.errors:
        lines.append(f"Error values: {some(f'{c} ({e.code})' for c, e in result.errors.items())}")
    return lines


def _as_dict(result: "Recalculation") -> dict[str, Any]:
    return {
        "computed": result.computed,
        "changed": list(map(str, result.replaced)),
        "errors": {str(cell): error.code for cell, error in result.errors.items()},
        "kept": {str(cell): str(fault) for cell, fault in result.kept.items()},
        "emptied": {str(cell): str(fault) for cell, fault in result.emptied.items()},
        "disagreements": {str(cell): why for cell, why in result.disagreements.items()},
        "notes": result.notes,
    }
