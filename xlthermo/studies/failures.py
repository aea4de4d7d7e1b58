"""Why a case has no result."""

from collections.abc import Collection, Sequence

from xlthermo.engine.forms.outside import REFUSALS
from xlthermo.functions import CellError
from xlthermo.solving import EngineSheet, Sheet, Term
from xlthermo.studies.model import Model
from xlthermo.xlsx.addresses import Cell

#: The mark that a workbook of ours shows beside a value that is outside its relation's range.
OUT_OF_RANGE = "✗"

_GUARD_ENDING = f',"","{OUT_OF_RANGE}"),"{OUT_OF_RANGE}")'
_MOST_STEPS = 1000  # by which an error is followed back


def fault(sheet: Sheet, cells: Sequence[Cell]) -> str:
    """What the engine cannot compute for `cells` in this case, though it could in others."""
    faults = sheet.engine.faults() if isinstance(sheet, EngineSheet) else None
    return next((str(faults[cell]) for cell in cells if cell in faults), "") if faults else ""


def cause(sheet: Sheet, cell: Cell, error: CellError) -> str:
    """Such as "Sheet1!B7 is #NUM!: ...", for the first cell on the way to `cell` with the error."""
    if isinstance(sheet, EngineSheet):
        cell = _origin(sheet, cell, error)
        error = _explained(sheet, cell, error)
    return f"{cell} is {error.code}" + (f": {error.message}" if error.message else "")


def guards(model: Model, terms: Sequence[Term], varied: Collection[Cell]) -> dict[Cell, str]:
    """The range checks that `varied` can trip, beside the cells that feed `terms`.

    In a workbook that `make` wrote, a plain formula gives a number even outside its relation's
    range. Only a mark at the end of its row says so.
    """
    if not (model.book and (engine := model.engine)):
        return {}
    inputs = model.feeding(terms)[0]
    traced = sorted([*engine.calculator.formulas, *inputs, *varied])
    rows = {(cell.sheet, cell.row): cell for cell in traced if cell.sheet in model.book.parts}
    found = [
        cell
        for name in dict.fromkeys(sheet for sheet, _ in rows)
        for cell, formula in model.book.sheet(name).formulas()
        if (name, cell.row) in rows and formula.text.endswith(_GUARD_ENDING)
    ]
    can_trip = model.sheet.depends([cell.area for cell in found], varied) if found else []
    return {
        cell: f"{model.captions.of(rows[cell[:2]])} is outside its valid range"
        for cell, depends in zip(found, can_trip, strict=True)
        if depends
    }


def _explained(sheet: EngineSheet, cell: Cell, error: CellError) -> CellError:
    """The error with its reason, if one of our functions gave it. The formula runs once more."""
    calculator, refusals = sheet.engine.calculator, list[CellError]()
    formula = calculator.formulas.get(cell)
    if formula and cell not in calculator.inputs:
        first = formula.origin if formula.area else cell
        listening = REFUSALS.set(refusals)
        try:
            calculator.run(calculator.code_of(first, formula), first)
        finally:
            REFUSALS.reset(listening)
    return next((refusal for refusal in refusals if refusal.code == error.code), error)


def _origin(sheet: EngineSheet, cell: Cell, error: CellError) -> Cell:
    calculator, seen = sheet.engine.calculator, {cell}
    while cell in calculator.formulas and cell not in calculator.inputs and len(seen) < _MOST_STEPS:
        areas = [area for area in calculator.reads_of(cell) if area.size <= _MOST_STEPS]
        read = [each for area in areas for each in area.cells() if each not in seen]
        pairs = zip(read, sheet.engine.read(read), strict=True)
        earlier = next((each for each, value in pairs if value == error), None)
        if earlier is None:
            break
        seen.add(cell := earlier)
    return cell
