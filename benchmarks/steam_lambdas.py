"""Steam as LAMBDAs in IronCalc: 1,000 inverse cells against 1,000 direct ones, and their size."""

import io
import sys
import tempfile
from pathlib import Path

import ironcalc
import numpy as np
import xlsxwriter

from benchmarks.steam import cpu_times, states
from benchmarks.timing import report
from xlthermo.functions import all_functions, find
from xlthermo.functions.lambdas import as_lambda
from xlthermo.functions.names import defined_names

CELLS = 1000


def workbook(functions, name="", *columns):
    """A file with the LAMBDAs of `functions`, and a call of `name` on each row of `columns`."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for defined in defined_names(functions):
            book.define_name(defined.name, f"={defined.formula}")
        for row, values in enumerate(zip(*columns, strict=True)):
            sheet.write_row(row, 0, [*values, f"={name}(A{row + 1},B{row + 1})"])
    return file.getvalue()


def model(name, *columns):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "steam.xlsx")
        path.write_bytes(workbook([find(name)], name, *columns))
        return ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")


def kilobytes(functions):
    return (len(workbook(functions)) - len(workbook([]))) / 1000


def sizes():
    """`share` adds only what a workbook calls."""
    library = list(filter(as_lambda, all_functions()))
    steam = [f for f in all_functions(optional=True) if f.category in ("Water and steam", "XSteam")]
    topics = {f.category: [g for g in library if g.category == f.category] for f in library}
    largest = sorted(library, key=lambda function: kilobytes([function]))
    for title, added in [
        ("STEAM_H_PT", kilobytes([find("STEAM_H_PT")])),
        ("every STEAM function", kilobytes(topics["Water and steam"])),
        ("those and XSteam's names", kilobytes(steam)),
        ("those and the largest topic", max(kilobytes(steam + x) for x in topics.values())),
    ]:
        yield report(f"kB that a file gains with {title}", added, at_most=100)
    for title, functions in [("the 40 largest functions", largest[-40:]), ("every one", library)]:
        print(f"     kB that a file gains with {title}: {kilobytes(functions):.0f}")


def main():
    p, t, h = states(CELLS)
    models = model("STEAM_H_PT", p, t), model("STEAM_T_PH", p, h)
    direct, inverse = cpu_times(*(one.evaluate for one in models), repeats=3)
    for one, expected in zip(models, (h, t), strict=True):
        found = [one.get_cell_value(0, row + 1, 3) for row in range(CELLS)]
        assert np.allclose(found, expected, rtol=1e-9, atol=0.07 * (expected is t))
    print(f"     {CELLS:,} cells: STEAM_H_PT {direct:.2f} s, STEAM_T_PH {inverse:.2f} s")
    results = [report("STEAM_T_PH over STEAM_H_PT", inverse / direct, at_most=10)]
    return all([*results, *sizes()])


if __name__ == "__main__":
    sys.exit(not main())
