"""The hourly dispatch of an engine and a heat store, from one day to two weeks.

Each must be solved to the optimum, within 3 times HiGHS alone plus one evaluation per variable.
The time runs from the open workbook to the answer. Give numbers of hours to run only those.
"""

import math
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.solving_books import dispatch
from benchmarks.solving_scale import one_evaluation_each
from benchmarks.timing import best_times, report
from xlthermo import solving
from xlthermo.engine import Engine
from xlthermo.xlsx import SavedWorkbook


def measure(path, hours):
    book, highs = dispatch(hours)
    saved = SavedWorkbook.open(book.save(path))
    optima, answers = [], []
    alone, sheet, ours = best_times(
        lambda: optima.append(highs()),
        one_evaluation_each(path, book),
        lambda: answers.append(solving.solve(solving.EngineSheet(Engine(saved)), book.model)),
        repeats=2,
        clock=time.process_time,
    )
    found = answers[0].solution
    is_right = found.status == "optimal" and math.isclose(found.objective, optima[0], rel_tol=1e-7)
    times = f"HiGHS {alone:.2f} s, evaluations {sheet:.2f} s, solve {ours:.2f} s"
    verdict = "optimal" if is_right else f"WRONG ({found.status}, {found.objective})"
    holds = report(f"{hours} hours, {verdict}; {times}", ours / (alone + sheet), at_most=3)
    return is_right and holds


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        spans = list(map(int, sys.argv[1:])) or range(24, 337, 12)
        held = [measure(Path(folder, "dispatch.xlsx"), hours) for hours in spans]
    sys.exit(not all(held))
