"""The formulas by which a study's sheet shows that the model has changed since it was run.

They stand in hidden columns: for each input of the model its name, the value that it had, and
whether it still has that value. Excel keeps them up to date with no help from us.
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xlthermo.solving import Term
from xlthermo.studies.model import Model
from xlthermo.studies.page import Block
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.anchoring import absolute, sheet_prefix
from xlthermo.xlsx.solver_model import SolverModel

UP_TO_DATE = "Up to date: the model's inputs are as they were when this study was run."
OUT_OF_DATE = "Out of date"

_MOST_SINGLY = 500  # inputs; longer runs of a larger model are checked by a weighted sum
_SOLVER_NUMBER = re.compile(r"solver_(?:typ|val|neg|num|(?:rel|rhs)\d+)")
_MOST_RANGES = 100
_RATE = 1e-4  # NPV at this rate weighs each cell by its place, so that a swap shows too
_LAST_DIGITS = 1e-12  # some programs save only 15 digits
_RESULT_TOLERANCE = 1e-6  # Excel and the engine may round a residual differently


class Check(NamedTuple):
    """`formula` gave `value`. `subject` says what it is, after "Out of date: ".

    An error in a `computed` cell is no change: the add-in that it calls may only be missing.
    """

    subject: str
    formula: str
    value: Value
    tolerance: float = 0.0
    computed: bool = False

    def differs(self, kept: str) -> str:
        """The formula that gives 1 if the value is no longer that in the cell `kept`, else 0."""
        same = f"{self.formula}={kept}"
        if self.value is None or self.value == "":
            same = f'{self.formula}=""'
        elif type(self.value) is float:
            tolerance = max(self.tolerance, _LAST_DIGITS * abs(self.value))
            same = f"ABS({self.formula}-{kept})<={tolerance:.1E}"
        return f"IFERROR(IF({same},0,1),{int(not self.computed)})"


def status(subjects: str, flags: str) -> str:
    """The formula of the line that says whether the sheet is up to date, given those ranges."""
    first = f"INDEX({subjects},MATCH(1,{flags},0))"
    advice = " has changed. Refresh the study to renew its results."
    return f'IF(SUM({flags})=0,"{UP_TO_DATE}","{OUT_OF_DATE}: "&{first}&"{advice}")'


def checks(model: Model, terms: Sequence[Term], results: Sequence[Cell]) -> list[Check]:
    """A check of every constant that feeds `terms`; and of `results`, in case a formula changes."""
    inputs, ranges = model.feeding(terms)
    ranges = [area for area in ranges if _has_blank(model, area)]
    runs = list(_runs(inputs))
    longest_first = sorted(runs, key=lambda run: -run.size)
    summed, left = set(), len(inputs)
    for run in longest_first:
        if left > _MOST_SINGLY and run.size > 1:
            summed.add(run)
            left -= run.size
    singles = [cell for run in runs if run not in summed for cell in run.cells()]
    found = [
        Check(_subject(model, cell, named=i < _MOST_SINGLY), absolute(cell.area), value)
        for i, (cell, value) in enumerate(zip(singles, model.values(singles), strict=True))
        if value is None or isinstance(value, float | str | bool)
    ]
    for run in sorted(summed):
        found += _sums(str(run), absolute(run), model.sheet.read([run])[0])
    for area in ranges[:_MOST_RANGES]:  # a new entry in a range that had room for it
        formula = f"COUNT({absolute(area)})"
        found.append(Check(str(area), formula, model.sheet.read([formula])[0][0], computed=True))
    for cell, value in zip(results, model.values(results), strict=True):
        if type(value) is float and model.sheet.formula_cells(cell.area) and is_reproducible(model):
            tolerance = _RESULT_TOLERANCE * (1 + abs(value))
            subject = f"the formula behind {model.captions.of(cell).short}"
            found.append(Check(subject, absolute(cell.area), value, tolerance, computed=True))
    return found


def is_reproducible(model: Model) -> bool:
    """Whether Excel will give the engine's results. Its iteration and macros are less exact."""
    engine = model.engine
    return not engine or not (engine.calculator.cells.torn or engine.calculator.shapes.approximates)


def solver_checks(model: Model, sheet: str, saved: SolverModel) -> tuple[Check, ...]:
    """The checks of the numbers in the Solver model of `sheet`, which hidden names hold."""
    names = model.book.names_of(sheet) if model.book else {}
    if SolverModel.from_names(names) != saved:  # it is about to be replaced
        return ()
    return tuple(
        Check("Solver's model", sheet_prefix(sheet) + name, float(text), computed=True)
        for name, text in sorted(names.items())
        if _SOLVER_NUMBER.fullmatch(name) and re.fullmatch(r"-?\d+\.?\d*(E[-+]?\d+)?", text)
    )


def edit_check(address: str, value: Value, computed: bool) -> Check:
    """A check of the cell at `address` of the study's own statement."""
    tolerance = _RESULT_TOLERANCE * (1 + abs(value)) if computed and type(value) is float else 0.0
    return Check("what was asked", address, value, tolerance, computed)


def own_checks(block: Block) -> list[Check]:
    """The checks of inputs that stand in a table of the study's own sheet."""
    return list(_sums("the table of cases", block.span.address, block.values))


def _subject(model: Model, cell: Cell, *, named: bool) -> str:
    caption = model.captions.of(cell) if named else None
    return caption.short if caption and (caption.name or caption.label) else str(cell)


def _has_blank(model: Model, area: Area) -> bool:
    assert model.book
    book = model.book
    return any(book.stored(cell) is None and not book.formula(cell) for cell in area.cells())


def _runs(cells: Sequence[Cell]) -> Iterator[Area]:
    """`cells` as unbroken runs down the columns."""
    ordered = sorted(cells, key=lambda cell: (cell.sheet, cell.column, cell.row))
    numbered = enumerate(ordered)
    for _, run in itertools.groupby(numbered, lambda x: (x[1].sheet, x[1].column, x[1].row - x[0])):
        members = [cell for _, cell in run]
        yield members[0].area.joined(members[-1].area)


def _sums(subject: str, cells: str, values: Sequence[Value]) -> Iterator[Check]:
    if numbers := [value for value in values if type(value) is float]:
        total = sum(x / (1 + _RATE) ** place for place, x in enumerate(numbers, 1))
        tolerance = 100 * _LAST_DIGITS * sum(map(abs, numbers))
        yield Check(subject, f"NPV({_RATE},{cells})", total, tolerance)
    if texts := [value for value in values if isinstance(value, str)]:
        formula = f"SUMPRODUCT(ISTEXT({cells})*LEN({cells}))"
        yield Check(subject, formula, float(sum(map(len, texts))))
