"""Sweeps and uncertainty, each beside its peer. It needs LibreOffice and python3-uno.

The sweep beside LibreOffice is timed from an open workbook to the results, with LibreOffice driven
from its own Python. The others are whole processes, which use every core.
"""

import json
import math
import sys
import tempfile
import tracemalloc
from pathlib import Path

from benchmarks.timing import XLTHERMO, best_times, process, report
from tests.support.live_office import Office
from xlthermo.studies import Model, Sweep, Uncertainty
from xlthermo.xlsx import SavedWorkbook

CYCLE = Path(__file__).parent.parent / "workbooks" / "regenerative-cycle.xlsx"
LOSSES = ["q_supply", "q_return", "q_total"]
SPREADS = ["t_flue=2", "o2_dry=0.002", "t_air=1", "steam_flow=1.5%"]
RESULTS = ["efficiency_lhv", "fuel_flow"]


def depths(count):
    return Sweep([f"depth=1 to 2.5 in {count} points"], LOSSES)


def beside_libreoffice(pipes, folder):
    book = SavedWorkbook.open(pipes)
    swept = depths(1000).run(Model.open(book))
    cells = [swept.inputs[0].caption.cell, *swept.watched.cells]
    given, *watched = [(cell.sheet, cell.address) for cell in cells]
    with Office(folder) as office:
        office("open", str(pipes))

        def peer():
            return office("sweep", given, swept.inputs[0].values, watched)

        for case, row in zip(swept.cases, peer(), strict=True):
            assert all(map(math.isclose, case.outputs, row))
        ours, theirs = best_times(lambda: depths(1000).run(Model.open(book)), peer, repeats=3)
    print(f"1,000 cases of buried-pipes: {ours:.3f} s, LibreOffice {theirs:.3f} s")
    return report("LibreOffice / sweep", theirs / ours, at_least=5)


def solved_again(folder):
    over = "--over", "eta_turbine=0.78 to 0.9 in 25 points"
    sweep = process(*XLTHERMO, "sweep", CYCLE, *over, "--solve", "--json", "-o", folder / "a.xlsx")
    solve = process(*XLTHERMO, "solve", CYCLE, "--json", "-o", folder / "b.xlsx")
    alone = process(*XLTHERMO, "solve", CYCLE, "--json", "--set", "eta_turbine=0.9")
    last = json.loads(sweep().stdout)["cases"][-1]["outputs"]["Cycle!H5"]
    assert last == json.loads(alone().stdout)["objective"]
    ours, peer = best_times(sweep, solve, repeats=2)
    print(f"25 solves of the regenerative cycle: {ours:.2f} s, one solve {peer:.2f} s")
    return report("25 solves / solve", ours / peer, at_most=10)


def sampled(boiler, folder):
    options = [f"--spread={x}" for x in SPREADS] + [f"--watch={x}" for x in RESULTS]
    study = process(*XLTHERMO, "uncertainty", boiler, *options, "-o", folder / "c.xlsx")
    make = process(*XLTHERMO, "make", "boiler", "-o", folder / "d.xlsx")
    ours, peer = best_times(study, make, repeats=3)
    print(f"10,000 samples of boiler: {ours:.2f} s, make {peer:.2f} s")
    return report("10,000 samples / make", ours / peer, at_most=10)


def ten_times(name, path, study, count, numbers):
    """Time and memory in one process. `numbers` is how many each case has, inputs included."""
    book = SavedWorkbook.open(path)
    jobs = [lambda n=n: study(n).run(Model.open(book)) for n in (count, 10 * count)]
    few, many = best_times(*jobs, repeats=2)
    peaks = []
    for job in jobs:
        tracemalloc.start()
        job()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    each = (peaks[1] - peaks[0]) / (9 * count)
    print(f"{name}: {few:.2f} s and {many:.2f} s; {each:.0f} bytes for each further case")
    as_python = sys.getsizeof((0.5,) * numbers) + numbers * sys.getsizeof(0.5)
    return [
        report(f"{name}, ten times the cases", many / few, at_most=12),
        report(f"{name}, memory / its numbers as a Python tuple", each / as_python, at_most=2.5),
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pipes, boiler = folder / "pipes.xlsx", folder / "boiler.xlsx"
        process(*XLTHERMO, "make", "buried-pipes", "-o", pipes)()
        process(*XLTHERMO, "make", "boiler", "-o", boiler)()

        def spread(count):
            return Uncertainty(["depth=0.1", "k_soil=10%"], LOSSES, samples=count)

        held = [beside_libreoffice(pipes, folder), solved_again(folder), sampled(boiler, folder)]
        held += ten_times("sweep", pipes, depths, 1000, 4)
        held += ten_times("uncertainty", pipes, spread, 1000, 5)
    sys.exit(not all(held))
