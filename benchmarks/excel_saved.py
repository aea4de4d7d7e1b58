"""The engine against the values that Excel stored in every workbook under a folder.

    python -m benchmarks.excel_saved FOLDER [--list]

Each formula cell must come out as Excel has it, or be refused. The exit status is 1 if one does
neither. Cells that draw random numbers or read the clock, and their dependants, are left out.
"""

import argparse
import collections
import re
import sys
from pathlib import Path

from xlthermo.engine import Engine, trust
from xlthermo.engine.dependants import dependants

#: Only the last digits may differ, as Excel's own functions are not exact to them.
TOLERANCE = 1e-9
VOLATILE = re.compile(r"\b(?:RAND|RANDBETWEEN|RANDARRAY|NOW|TODAY)\(")


def verdicts(path):
    """Each formula cell with a verdict and a description. No stored value helps the engine."""
    engine = Engine.open(path)
    book = engine.book
    names = book.sheet_names
    stored = {cell: book.stored(cell) for x in names for cell, _ in book.sheet(x).formulas()}
    engine.load_all()
    faults, values = engine.faults(trust.refuted(engine)), engine.calculator.values()
    formulas = engine.calculator.formulas
    volatile = [cell for cell, formula in formulas.items() if VOLATILE.search(formula.text)]
    left_out = dependants(engine.calculator.all_reads(), volatile)
    compared = [cell for cell in {**stored, **values} if cell not in left_out]
    differing = {
        cell: values.get(cell)
        for cell in compared
        if cell not in faults and not trust.agree(values.get(cell), stored.get(cell), TOLERANCE)
    }
    numbers = {cell: value for cell, value in differing.items() if cell in values}
    inexact = trust.noise(engine, numbers) | trust.refined(engine, numbers)
    for cell in compared:
        formula = formulas.get(cell)
        text = f"{cell} ={formula.text if formula else ''}"
        if cell in faults:
            yield "refused", f"{text}: {faults[cell]}"
        elif cell in differing:
            found = f"Excel {trust.shown(stored.get(cell))}, ours {trust.shown(differing[cell])}"
            yield "last digits" if cell in inexact else "wrong", f"{text}: {found}"
        else:
            yield "same", text


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--list", action="store_true", help="also list the refused cells")
    options = parser.parse_args()
    paths, counts = sorted(options.folder.rglob("*.xls[xm]")), collections.Counter()
    for path in paths:
        for verdict, description in verdicts(path):
            counts[verdict] += 1
            if verdict == "wrong" or (options.list and verdict != "same"):
                print(f"{verdict}: {path.relative_to(options.folder)} {description}")
    print(f"{len(paths)} workbooks:", ", ".join(f"{n:,} {x}" for x, n in counts.most_common()))
    return not paths or counts["wrong"] > 0


if __name__ == "__main__":
    sys.exit(main())
