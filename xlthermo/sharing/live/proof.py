"""Checking that a live seek finds what the optimiser finds on the sheet's own cells."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence

from xlthermo import solving
from xlthermo.engine import Engine, trust
from xlthermo.errors import NoSolutionError, XlthermoError
from xlthermo.sharing.live.chain import NotCarriedError
from xlthermo.sharing.live.seeks import SOLVED, LiveSeek
from xlthermo.solving import EngineSheet, Term
from xlthermo.solving.sheet import number
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.anchoring import anchored
from xlthermo.xlsx.solver_model import Constraint, SolverModel

#: Of a long column, this many rows are tried at moved inputs.
_ROWS_TRIED = 6
#: The inputs move by up to this share: all at once, or else one at a time.
_MOVE = 0.03
_TRIALS, _MOST_ATTEMPTS = 2, 10
#: How closely two answers must agree. An optimum is flat, so it has half the digits of a root.
_AGREEMENT = {"root": 1e-7, "system": 1e-6, "min": 1e-4, "max": 1e-4}
#: Below this share of its interval, an answer counts as near 0.
_NEAR_ZERO = 1e-4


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
    whole = _Trial(Engine(book), seeks)
    for seek in seeks:
        whole.check(
            seek, "at the present inputs", [answers[x] for x in seek.unknowns if x in answers]
        )
    present = {cell: x for seek in sample for cell, x in whole.found(seek).items()}
    if known := [present[cell] for cell in sample[0].unknowns if cell in present]:
        as_written = _Trial(Engine(book, shortcut=False), {sample[0]: seeks[sample[0]]})
        as_written.check(sample[0], "with its functions as LAMBDAs", known)

    trial, done = _Trial(Engine(book), {seek: seeks[seek] for seek in sample}), 0
    for moved in [*[{}] * (not answers), *_moves(trial.inputs())]:
        when = f"with the inputs moved by up to {_MOVE:.0%}" if moved else "at the present inputs"
        expected = {seek: _optimised(book, seek, seeks[seek], moved, present) for seek in sample}
        for cell, x in moved.items():
            trial.engine.set(cell, x)
        for seek in filter(expected.get, sample):
            trial.check(seek, when, expected[seek])
        for cell in moved:
            trial.engine.reset(cell)
        done += bool(moved) and any(expected.values())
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
    """The seeks' own formulas, in an engine."""

    def __init__(self, engine: Engine, states: Mapping[LiveSeek, Cell]) -> None:
        self.engine, self.states = engine, states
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

    def found(self, seek: LiveSeek) -> dict[Cell, float]:
        """Its answer, or nothing."""
        values = zip(seek.unknowns, self.engine.read(seek.unknowns), strict=True)
        return {cell: x for cell, x in values if isinstance(x, float)}

    def check(self, seek: LiveSeek, when: str, expected: Sequence[float]) -> None:
        """Raise if the formula's copy is untrue, or it misses what is `expected`, if anything."""
        *found, state = self.engine.read([*seek.unknowns, self.states[seek]])
        if self.found(seek) and state != SOLVED:
            reason = f"{when}, its copy of the formulas does not give what the sheet gives"
            raise DisagreementError(f"{seek.unknowns[0]} cannot be made live: {reason}")
        for cell, ours, theirs in zip(seek.unknowns, found, expected, strict=False):
            if not self._agree(seek, ours, theirs, expected):
                advice = "" if seek.kind == "system" else "; closer bounds may help"
                raise DisagreementError(
                    f"{cell} cannot be made live: {when}, the formula gives {trust.shown(ours)} "
                    f"where the optimiser finds {trust.shown(theirs)}{advice}"
                )

    def _agree(self, seek: LiveSeek, ours: Value, theirs: float, whole: Sequence[float]) -> bool:
        if not isinstance(ours, float):
            return False
        if math.isclose(ours, theirs, rel_tol=_AGREEMENT[seek.kind]):
            return True
        # An answer of 0 has no digits of its own, so it is judged by its neighbours or its bounds.
        sizes = whole if seek.kind == "system" else _arguments(self.engine, seek)[-2:]
        return abs(ours - theirs) <= _AGREEMENT[seek.kind] * _NEAR_ZERO * max(map(abs, sizes))


def _arguments(engine: Engine, seek: LiveSeek) -> list[float]:
    """The values of its goal and its bounds."""
    texts = (
        anchored(text, seek.unknowns[0].sheet, engine.book.names_of(seek.home))
        for text in seek.arguments()
    )
    return [number(engine.compute(text)[0]) for text in texts]


def _optimised(
    book: SavedWorkbook,
    seek: LiveSeek,
    state: Cell,
    moved: Mapping[Cell, float],
    starts: Mapping[Cell, float],
) -> list[float]:
    """The optimiser's answer on the sheet's own formulas, or nothing."""
    sheet, by = _Released(Engine(book)), str(seek.unknowns[0])
    watched = state._replace(column=state.column - 1)
    sheet.write({**moved, **{cell: starts.get(cell, 1.0) for cell in seek.unknowns}})
    try:
        if math.isnan(number(sheet.read([watched.area])[0][0])) and moved:
            return []  # the move has spoilt the model, and a search would be long and vain
        arguments = [] if seek.kind == "system" else _arguments(sheet.engine, seek)
        if seek.kind == "root":
            goal, lower, upper = arguments
            sought = solving.seek(sheet, str(watched), goal, by, lower=lower, upper=upper)
            return list(sought.values.values())
        solved = solving.solve(sheet, _model(seek, watched, arguments), sensitivity=False)
    except XlthermoError:
        return []
    values = list(solved.values.values())
    if values and seek.kind == "system":  # whose formula rightly refuses what is beyond its bounds
        return (
            values if isinstance(sheet.engine.compute(seek.with_solution(values))[0], float) else []
        )
    return values


def _model(seek: LiveSeek, watched: Cell, arguments: list[float]) -> SolverModel:
    by = tuple(str(cell) for cell in seek.unknowns)
    if seek.kind == "system":
        residuals = watched.area.resized(len(by), 1)
        return SolverModel(None, "min", by, (Constraint(str(residuals), "=", "0"),))
    limits = zip((">=", "<="), arguments, strict=True)
    bounds = tuple(Constraint(by[0], relation, repr(x)) for relation, x in limits)
    return SolverModel(str(watched), "max" if seek.kind == "max" else "min", by, bounds)
