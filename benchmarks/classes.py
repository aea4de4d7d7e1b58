"""`batch` against one `make`, and `check` against `batch`. Memory needs Linux or macOS."""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.timing import XLTHERMO, best_times, process, report
from tests.support.lecturer import answered


def measured(*arguments, statuses=(0,)):
    """The seconds that a command takes, and the peak memory of its largest process."""
    start = time.perf_counter()
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    _, status, usage = os.wait4(subprocess.Popen([*XLTHERMO, *arguments], **silent).pid, 0)
    if os.waitstatus_to_exitcode(status) not in statuses:
        sys.exit(f"{arguments[0]} failed")
    seconds, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    what = " ".join(x.name if isinstance(x, Path) else x for x in arguments)
    print(f"     {what}: {seconds:.1f} s, {cpu:.1f} s of CPU, {usage.ru_maxrss // 1024} MB")
    return seconds, usage.ru_maxrss


def run_class(folder, size, assignment="buried-pipes", *options):
    """The folder of the class's workbooks, and what is `measured` of writing them."""
    rng, roster = random.Random(size), Path(folder, f"{size}.csv")
    rows = (f"Student {i},{rng.randrange(10**5, 10**6)}\n" for i in range(size))
    roster.write_text("name,record book\n" + "".join(rows), encoding="utf-8")
    books = Path(folder, f"{assignment}{size}{''.join(options)}")
    return books, measured("batch", assignment, roster, "-o", books, *options)


def writing(folder):
    (one,) = best_times(process(*XLTHERMO, "make", "buried-pipes", "-o", f"{folder}/a.xlsx"))
    (_, (small, small_memory)), (_, (large, large_memory)) = (
        run_class(folder, size) for size in (300, 3000)
    )
    # The 100 variants of buried-pipes are 25 cases; these have 100, short ones and long ones.
    for other in ("gas-turbine", "steam-cycle"):
        (made,) = best_times(process(*XLTHERMO, "make", other, "-o", f"{folder}/a.xlsx"))
        _, (seconds, _) = run_class(folder, 300, other)
        print(f"{other}: make {made:.2f} s, 300 students {seconds / made:.1f} times that")
    return [
        report("300 students / make", small / one, at_most=12),
        report("time, 3,000 / 300", large / small, at_most=10),
        report("peak memory, 3,000 / 300", large_memory / small_memory, at_most=1.25),
    ]


def marking(folder):
    """Every third student has a wrong formula, and every tenth has typed wrong numbers too."""
    held = []
    for options in ((), ("--vary", "7")):
        books, (written, _) = run_class(folder, 300, "gas-turbine", *options)
        files = sorted(books.glob("Student *"))
        for number, file in enumerate(files):
            cells = {} if number % 3 else {"t_turbine_kelvin": "=t_turbine"}
            cells |= {} if number % 10 else {"power": 500 + number, "work_best": 100 + number}
            file.write_bytes(answered(file.read_bytes(), **cells))
        (few := books / "few").mkdir()
        for file in files[:60]:
            (few / file.name).write_bytes(file.read_bytes())
        (_, least), (marked, most) = (
            measured("check", "gas-turbine", each, statuses=[1]) for each in (few, books)
        )
        kind = " ".join(["check", *options[:1]])
        held.append(report(f"{kind} / batch, 300 students", marked / written, at_most=3))
        held.append(report(f"{kind}, peak memory, 300 / 60", most / least, at_most=1.25))
    return held


if __name__ == "__main__":
    parts = [
        part for part in (writing, marking) if part.__name__ in (sys.argv[1:] or [part.__name__])
    ]
    with tempfile.TemporaryDirectory() as folder:
        held = [holds for part in parts for holds in part(folder)]
    sys.exit(not all(held))
