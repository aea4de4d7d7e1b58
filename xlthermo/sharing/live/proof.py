"""Checking that a live seek finds what the optimiser finds on the sheet's own cells."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence

from xlthermo import solving
from xlthermo.engine import Engine, trust
from xlthermo.errors import NoSolutionError, XlthermoError
from xlthermo.functions import CellError
from xlthermo.sharing.live.chain import NotCarriedError
from xlthermo.sharing.live.seeks import SOLVED, LiveSeek
from xlthermo.solving import EngineSheet, Term
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.solver_model import Constraint, SolverModel

#: Of a long column, this many rows are tried at moved inputs.
_ROWS_TRIED = 6
#: The inputs move by up to this share: all at once, or else one at a time.
_MOVE = 0.03
_TRIALS, _MOST_ATTEMPTS = 2, 10
#: How closely two answers must agree. An optimum is flat, so it has half the digits of a root.
_AGREEMENT = {"root": 1e-7, "system": 1e-6, "min": 1e-4, "max": 1e-4}


class DisagreementError(NoSolutionError):
    """A live seek does not give the optimiser's answer."""


def prove(
    book: SavedWorkbook,
    seeks: Mapping[LiveSeek, Cell],
    answers: Mapping[Cell, float],
) -> int:
    """Check `seeks`, each given with the cell of its state, at the present inputs and at others.

    `answers` has what the optimiser found, where it has run. The result is the number of other
    sets of inputs that could be tried.
    """
    book = SavedWorkbook(book.package)  # an engine resizes the spills of the one that it reads
    sample = list(seeks)[:: math.ceil(len(seeks) / _ROWS_TRIED)]
    trial = _Trial(Engine(book), seeks, answers)
    for seek in seeks:
        trial.check(seek, "at the present inputs", known=seek.unknowns[0] in answers)
    as_written = _Trial(Engine(book, shortcut=False), {sample[0]: seeks[sample[0]]}, trial.starts)
    if sample[0].unknowns[0] in trial.starts:
        as_written.check(sample[0], "with its functions as LAMBDAs", known=True)
    done = 0
    for moved in _moves(trial.inputs()):
        trial.set(moved)
        # Every one is checked, so `any` must not stop at the first.
        compared = [
            trial.check(seek, f"with the inputs moved by up to {_MOVE:.0%}") for seek in sample
        ]
        done += any(compared)
        trial.reset(moved)
        if done == _TRIALS:
            break
    return done


def _moves(inputs: Mapping[Cell, float]) -> Iterator[dict[Cell, float]]:
    """An input may be a row's number or a switch, and spoil the model when it moves."""
    draw = random.Random(0)
    singles = draw.sample(list(inputs), min(len(inputs), _MOST_ATTEMPTS))
    for cells in [list(inputs)] * _TRIALS * bool(inputs) + [[cell] for cell in singles]:
        yield {cell: inputs[cell] * (1 + draw.uniform(-_MOVE, _MOVE)) for cell in cells}


class _Released(EngineSheet):
    """The copy, in which numbers stand in for a seek's formulas while the optimiser runs."""

    def formula_cells(self, area: Area) -> list[Cell]:
        return []

    def locked_cells(self, area: Area) -> list[Cell]:
        return []

    def verify(self, terms: Sequence[Term]) -> None:
        """The stored values are beside the point here, and faults have been looked for."""


class _Trial:
    def __init__(
        self, engine: Engine, states: Mapping[LiveSeek, Cell], starts: Mapping[Cell, float]
    ) -> None:
        self.engine, self.states, self.starts = engine, states, dict(starts)
        cells = [cell for seek in states for cell in (*seek.unknowns, states[seek])]
        engine.load(cell.area for cell in cells)
        faults = engine.faults()
        for fault in (faults[cell] for cell in cells if cell in faults):
            raise NotCarriedError(fault.cell, fault.reason)

    def inputs(self) -> dict[Cell, float]:
        """The numbers that the seeks depend on."""
        book = self.engine.book
        cells = sorted(x for x in self.engine.calculator.constants if x.sheet in book.parts)
        values = {cell: book.stored(cell) for cell in cells}
        return {cell: x for cell, x in values.items() if type(x) is float and x}

    def set(self, values: Mapping[Cell, float]) -> None:
        for cell, x in values.items():
            self.engine.set(cell, x)

    def reset(self, values: Mapping[Cell, float]) -> None:
        for cell in values:
            self.engine.reset(cell)

    def check(self, seek: LiveSeek, when: str, *, known: bool = False) -> bool:
        """Raise unless the formula agrees. False if neither it nor the optimiser has an answer."""
        *found, state = self.engine.read([*seek.unknowns, self.states[seek]])
        numbers = [x for x in found if isinstance(x, float)]
        has_answer = len(numbers) == len(found)
        if has_answer and state != SOLVED:
            reason = f"{when}, its copy of the formulas does not give what the sheet gives"
            raise DisagreementError(f"{seek.unknowns[0]} cannot be made live: {reason}")
        if has_answer:
            self.starts = dict(zip(seek.unknowns, numbers, strict=True)) | self.starts
        expected = [self.starts[cell] for cell in seek.unknowns] if known else self._optimised(seek)
        if expected is None:
            return False
        for cell, ours, theirs in zip(seek.unknowns, found, expected, strict=True):
            if not self._agree(seek, cell, ours, theirs, expected):
                advice = "" if seek.kind == "system" else "; closer bounds may help"
                raise DisagreementError(
                    f"{cell} cannot be made live: {when}, the formula gives {trust.shown(ours)} "
                    f"where the optimiser finds {trust.shown(theirs)}{advice}"
                )
        return True

    def _agree(
        self, seek: LiveSeek, cell: Cell, ours: Value, theirs: float, expected: list[float]
    ) -> bool:
        if not isinstance(ours, float):
            return False
        # An answer of 0 has no digits of its own, so it is judged by its neighbours or its bounds.
        sizes = expected if seek.kind == "system" else self._arguments(seek)[-2:]
        floor = 1e-4 * max(map(abs, sizes))
        return abs(ours - theirs) <= _AGREEMENT[seek.kind] * max(abs(theirs), floor)

    def _arguments(self, seek: LiveSeek) -> list[float]:
        self.engine.sheet = seek.unknowns[0].sheet
        values = [self.engine.compute(text)[0] for text in seek.arguments()]
        return [math.nan if isinstance(x, str | CellError) else float(x or 0) for x in values]

    def _optimised(self, seek: LiveSeek) -> list[float] | None:
        """The optimiser's answer on the sheet's own formulas, if it has one."""
        by = [str(cell) for cell in seek.unknowns]
        arguments = [] if seek.kind == "system" else self._arguments(seek)
        watched = self.states[seek]._replace(column=self.states[seek].column - 1)
        sheet = _Released(Engine(self.engine.book))
        sheet.write(
            self.engine.inputs | {cell: self.starts.get(cell, 1.0) for cell in seek.unknowns}
        )
        try:
            if seek.kind == "root":
                goal, lower, upper = arguments
                found = solving.seek(sheet, str(watched), goal, by[0], lower=lower, upper=upper)
                return list(found.values.values())
            solved = solving.solve(sheet, _model(seek, watched, arguments), sensitivity=False)
        except XlthermoError:
            return None
        values = list(solved.values.values())
        return values if solved.solution.found and self._is_within_bounds(seek, values) else None

    def _is_within_bounds(self, seek: LiveSeek, values: list[float]) -> bool:
        """A system's formula refuses a solution beyond its bounds, and is right to."""
        if seek.kind != "system":
            return True
        return isinstance(self.engine.compute(seek.with_solution(values))[0], float)


def _model(seek: LiveSeek, watched: Cell, arguments: list[float]) -> SolverModel:
    by = tuple(str(cell) for cell in seek.unknowns)
    if seek.kind == "system":
        residuals = watched.area.resized(len(by), 1)
        return SolverModel(None, "min", by, (Constraint(str(residuals), "=", "0"),))
    limits = zip((">=", "<="), arguments, strict=True)
    bounds = tuple(Constraint(by[0], relation, repr(x)) for relation, x in limits)
    return SolverModel(str(watched), "max" if seek.kind == "max" else "min", by, bounds)
