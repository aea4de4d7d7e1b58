"""A large LP against HiGHS and the sheet alone, and the cost of a workbook's unrelated cells."""

import itertools
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.solving_books import PRODUCT_MIX, transport
from benchmarks.timing import XLTHERMO, best_times, report
from xlthermo import solving
from xlthermo.engine import Engine
from xlthermo.engine.recalc import with_changes
from xlthermo.solving.problem import SheetProblem

ROWS = 10_000


def one_evaluation_each(path, book):
    """A job that changes each variable in turn, and reads the model."""
    posed = SheetProblem(solving.EngineSheet(Engine.open(path)), book.model)
    values = itertools.count(1.0)  # a value that a cell already has would compute nothing

    def job():
        for cell in posed.cells:
            posed.sheet.write({cell: next(values)})
            posed.sheet.read(posed.terms)

    return job


def large_lp(path):
    book, highs = transport(40, 50)
    book.save(path)

    def file_to_file():
        engine = Engine.open(path)
        solved = solving.solve(solving.EngineSheet(engine), solving.saved_model(engine.book)[1])
        assert abs(solved.solution.objective - book.optimum) < 1e-6
        path.with_name("solved.xlsx").write_bytes(with_changes(engine, solved.values).content)

    alone, sheet, ours = best_times(highs, one_evaluation_each(path, book), file_to_file, repeats=3)
    print(f"HiGHS {alone:.3f} s, 2,000 evaluations {sheet:.3f} s, solve {ours:.3f} s")
    return report("2,000-variable LP / (HiGHS + evaluations)", ours / (alone + sheet), at_most=3)


def usage(path):
    """The least CPU seconds and peak megabytes of `xlthermo solve` as a whole process."""
    # A child starts with its parent's peak, so a small process is put in between.
    measure = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
        "print(used.ru_utime + used.ru_stime, used.ru_maxrss)"
    )
    command = [sys.executable, "-c", measure, *XLTHERMO, "solve", path, "-o", f"{path}.xlsx"]
    runs = [map(float, subprocess.check_output(command).split()) for _ in range(3)]
    seconds, peak = map(min, zip(*runs, strict=True))
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def unrelated_cells(path, beside):
    """Linear growth is 4 for four times the rows, and quadratic growth is 16."""
    place = "on the model's sheet" if beside else "on another sheet"
    sizes = (0, ROWS, 4 * ROWS)
    used = [usage(PRODUCT_MIX.save(path, rows, beside)) for rows in sizes]
    for rows, (seconds, megabytes) in zip(sizes, used, strict=True):
        print(f"{4 * rows:7} cells {place}: {seconds:.2f} s, {megabytes:.0f} MB")
    held = []
    for name, (none, some, many) in zip(("time", "memory"), zip(*used, strict=True), strict=True):
        growth = (many - none) / max(some - none, none / 10)  # a tenth is within the noise
        held.append(report(f"added {name} for 4 times the cells {place}", growth, at_most=5))
    return all(held)


if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads would count as CPU time
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.xlsx")
        held = [large_lp(path), unrelated_cells(path, False), unrelated_cells(path, True)]
    sys.exit(not all(held))
