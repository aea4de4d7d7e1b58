"""Goal Seek and Solver beside LibreOffice's, on the same workbooks: cases solved, error and time.

Each time runs from an open workbook to the answer, and is the least of three for a nonlinear
model. None of those may lose accuracy, or take longer than LibreOffice takes for a right answer.
It needs LibreOffice and python3-uno.
"""

import math
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks.solving_books import HELD_OUT, LINEAR, NONLINEAR, Book
from benchmarks.timing import report
from tests.support.live_office import Office
from tests.support.seek_cases import CASES
from xlthermo import solving
from xlthermo.engine import Engine
from xlthermo.errors import NoSolutionError
from xlthermo.xlsx.addresses import area_at

#: A case counts as solved within this relative error. It is lenient, for LibreOffice's sake.
CLOSE = 1e-4
#: The error that ours may have on a nonlinear model: rounding, unless the optimum is published
#: with fewer digits or, being 0, can be met more closely.
ACCURACY = {
    "Rosenbrock": 3e-22,
    "Rastrigin": 0,
    "Hock-Schittkowski 77": 3e-8,
    "Hock-Schittkowski 100": 2e-10,
}
ROUNDING = 2e-14


class Run(NamedTuple):
    claimed: bool
    error: float
    seconds: float
    evaluations: int | None = None

    @property
    def solved(self):
        return self.claimed and self.error <= CLOSE

    def __str__(self):
        verdict = "solved" if self.solved else "WRONG" if self.claimed else "failed"
        count = f"{self.evaluations:7} evaluations" if self.evaluations is not None else ""
        off = f"{self.error:.0e}" if self.claimed else ""
        return f"{verdict:7}{off:7}{1000 * self.seconds:9.1f} ms{count}"


def error(found, expected):
    return abs(found - expected) / (abs(expected) or 1)


def timed(search, path, *args):
    sheet = solving.EngineSheet(Engine.open(path))
    started = time.perf_counter()
    try:
        result = search(sheet, *args)
    except NoSolutionError:
        result = None
    return result, time.perf_counter() - started


def row(name, ours, theirs):
    print(f"{name[:34]:36}{ours}    {theirs}", flush=True)
    return ours, theirs


def seek_both(office, path, case):
    Book({"A1": case.start, "B1": f"={case.formula}"}).save(path)
    sought, seconds = timed(solving.seek, path, "B1", case.target, "A1")
    off = error(sought.rows[0].x, case.root) if sought else math.inf
    ours = Run(bool(sought), off, seconds, sought.evaluations if sought else 0)
    office("open", str(path))
    x, claimed, seconds = office("goal_seek", "Model", "B1", case.target, "A1")
    theirs = Run(claimed, error(x, case.root), seconds)
    return row(f"{case.formula} = {case.target:g}", ours, theirs)


def addresses(reference):
    return [cell.address for cell in area_at("Model", reference).cells()]


def cell_by_cell(model):
    for constraint in model.constraints:
        lefts, right = addresses(constraint.left), constraint.right
        rights = addresses(right) if right[:1].isalpha() else [float(right or 0)] * len(lefts)
        yield from ((a, constraint.relation, b) for a, b in zip(lefts, rights, strict=True))


def solve_ours(path, book):
    solved, seconds = timed(solving.solve, path, book.model)
    found = solved.solution
    return Run(found.found, error(found.objective, book.optimum), seconds, found.evaluations)


def solve_theirs(office, path, book, engine):
    model = book.model
    office("open", str(path))
    changing, constraints = addresses(*model.changing), list(cell_by_cell(model))
    posed = model.objective, model.goal == "max", changing, constraints, model.non_negative
    values, claimed, seconds = office("solver", engine, "Model", *posed)
    for address, x in zip(changing, values, strict=False):
        office("write", "Model", address, [[x]])
    ((objective,),) = office("values", "Model", model.objective)
    return Run(claimed, math.inf if objective is None else error(objective, book.optimum), seconds)


def solve_both(office, path, name, book, engine, repeats=1):
    book._replace(model=None).save(path)
    pairs = [
        (solve_ours(path, book), solve_theirs(office, path, book, engine)) for _ in range(repeats)
    ]
    return row(name, *(min(runs, key=lambda run: run.seconds) for runs in zip(*pairs, strict=True)))


def tally(name, rows):
    ours, theirs = (sum(run.solved for run in runs) for runs in zip(*rows, strict=True))
    print(f"{name}: xlthermo solves {ours} of {len(rows)}, LibreOffice {theirs}\n")
    return ours / len(rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Office(folder) as office:
        paths = (Path(folder, f"{n}.xlsx") for n in range(99))
        print(f"{'':36}{'xlthermo':49}LibreOffice")
        seeks = tally("Goal Seek", [seek_both(office, next(paths), case) for case in CASES])
        linear = [solve_both(office, next(paths), *item, "CoinMPSolver") for item in LINEAR.items()]
        nonlinear = {
            name: solve_both(office, next(paths), name, book, "SwarmSolver", repeats=3)
            for name, book in (NONLINEAR | HELD_OUT).items()
        }
        solves = tally("Solver", [*linear, *nonlinear.values()])
    held = [
        report("share of Goal Seek cases solved", seeks, at_least=1),
        report("share of Solver cases solved", solves, at_least=1),
    ]
    for name, (ours, theirs) in nonlinear.items():
        ratio = ours.seconds / theirs.seconds
        if theirs.solved:
            held.append(report(f"{name}: time / LibreOffice's", ratio, at_most=1))
        else:
            print(
                f"     {name}: time / LibreOffice's: {ratio:.3g} (no target: its answer is wrong)"
            )
        held.append(report(f"{name}: error", ours.error, at_most=ACCURACY.get(name, ROUNDING)))
    sys.exit(not all(held))
