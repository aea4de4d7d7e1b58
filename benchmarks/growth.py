"""`recalc` of formulas that read a whole column in every row: 50,000 rows against 5,000."""

import functools
import io
import random
import sys
import time

import xlsxwriter

from benchmarks.timing import best_times, report
from xlthermo.engine.recalc import recalculate
from xlthermo.xlsx import SavedWorkbook

ROWS = 5_000, 50_000
#: A log has a heat flow in A, a meter's name in B and an hour in C. {0} is the row, {1} the last.
SHEETS = {
    "running SUM": ["SUM(A$1:A{0})"],
    "running SUM and SUMIF": ["SUM(A$1:A{0})", "SUMIF(B$1:B{0},B{0},A$1:A{0})"],
    "running SUMIF with a bound, COUNTIF": ['SUMIF(A$1:A{0},">5")', "COUNTIF(C$1:C{0},C{0})"],
    "running AVERAGE and MAX, SUM of the rest": [
        "AVERAGE(A$1:A{0})/MAX(A$1:A{0})",
        "SUM(A{0}:A${1})",
    ],
    "share of the total, SUMIF of whole columns": ["A{0}/SUM(A$1:A${1})", "SUMIF(B:B,B{0},A:A)"],
    "SUMIFS over the next day": ['SUMIFS(A:A,C:C,">="&C{0},C:C,"<"&C{0}+24)'],
}


def log(formulas, rows):
    """The bytes of a workbook with the `formulas` filled down beside the log."""
    file, draw = io.BytesIO(), random.Random(1)
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for row in range(1, rows + 1):
            values = [draw.uniform(0, 10), f"meter {draw.randrange(rows // 100)}", row]
            sheet.write_row(row - 1, 0, [*values, *(f"={x.format(row, rows)}" for x in formulas)])
    return file.getvalue()


def recalc(content, times=1):
    for _ in range(times):
        result = recalculate(SavedWorkbook.open(content))
        assert not (result.errors or result.emptied)


def holds(name):
    """The small sheet runs ten times in a row: the best of short runs would be a lucky one."""
    small, large = (log(SHEETS[name], rows) for rows in ROWS)
    jobs = functools.partial(recalc, small, 10), functools.partial(recalc, large)
    ten_small, many = best_times(*jobs, repeats=2, clock=time.process_time)
    few = ten_small / 10
    print(f"{name}: {few:.2f} s and {many:.2f} s of CPU")
    return report("time for ten times the rows", many / few, at_most=12)


if __name__ == "__main__":
    held = [holds(name) for name in SHEETS]
    sys.exit(not all(held))
