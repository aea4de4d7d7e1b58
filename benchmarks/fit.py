"""`fit` on NIST's certified problems, from both starts: python -m benchmarks.fit FOLDER.

FOLDER holds the .dat files of the Statistical Reference Datasets for nonlinear regression. Each
becomes a workbook, and `fit` runs on it as a whole process, beside one `make`. SciPy's
`least_squares` fits the same model as a NumPy function, with its defaults.
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import scipy

from benchmarks.nist import Problem
from benchmarks.timing import XLTHERMO, best_times, process, report


def by_scipy(problem, start):
    """Its parameters, and the standard errors from its Jacobian."""
    with np.errstate(all="ignore"):
        found = scipy.optimize.least_squares(lambda b: problem.model(b) - problem.y, start)
    variance = 2 * found.cost / (len(problem.y) - len(start))
    return found.x, np.sqrt(variance * np.sum(np.linalg.pinv(found.jac) ** 2, axis=1))


def measure(problem, start, folder):
    """The right digits of the worst parameter and the worst error, and the time against `make`."""
    (path := Path(folder, "data.xlsx")).write_bytes(problem.workbook(start))
    rows, count = len(problem.y), len(problem.table)
    cells = ("--model", f"D1:D{rows}", "--data", f"A1:A{rows}", "--by", f"F1:F{count}")
    fit = process(*XLTHERMO, "fit", path, *cells, "--json", "-o", Path(folder, "fitted.xlsx"))
    make = process(*XLTHERMO, "make", "buried-pipes", "-o", Path(folder, "made.xlsx"))
    found = json.loads(fit().stdout)["parameters"]
    digits = problem.digits([x["value"] for x in found], [x["standard_error"] for x in found])
    peer = problem.digits(*by_scipy(problem, problem.table[:, start]))
    ours, made = best_times(fit, make, repeats=2)
    print(
        f"{problem.name:9} start {start + 1}: {digits[0]:4.1f} and {digits[1]:4.1f} digits in "
        f"{ours:.2f} s, or {ours / made:.1f} times make; SciPy {peer[0]:4.1f} and {peer[1]:4.1f}"
    )
    return *digits, ours / made, peer[0] >= 6 and peer[1] >= 4


if __name__ == "__main__":
    paths = sorted(Path(sys.argv[1]).glob("*.dat")) if sys.argv[1:] else []
    if not paths:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        runs = [measure(Problem.read(path), start, folder) for path in paths for start in (0, 1)]
    values, errors, times, peer = zip(*runs, strict=True)
    print(f"SciPy's least_squares has 6 and 4 digits in {sum(peer)} of {len(runs)} runs")
    held = [
        report("digits of the worst parameter", min(values), at_least=6),
        report("digits of the worst standard error", min(errors), at_least=4),
        report("slowest fit / make", max(times), at_most=5),
    ]
    sys.exit(not all(held))
