"""A cell's call: its Python side, and on Windows (`.ci/windows benchmark`) its way through COM."""

import dataclasses
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import best_times, report
from xlthermo.excel import bridge, client, launch
from xlthermo.functions import call, find

#: It gives back what it gets, so that as many cells travel as for a real function.
EMPTY = (
    "import xlwings\n\n@xlwings.func\n@xlwings.arg('t', ndim=2)\ndef empty(p, t):\n    return t\n"
)
CALLS, CELLS = 200, 10_000


def column(size):
    return tuple((x,) for x in np.linspace(300, 600, size).tolist())


def in_python():
    cells = column(20_000)
    bridge.evaluate("STEAM_H_PT", (3.0, 400.0))
    bare, ranged, by_cell = best_times(
        lambda: call(find("STEAM_H_PT"), (3.0, cells)),
        lambda: bridge.evaluate("STEAM_H_PT", (3.0, cells)),
        lambda: [bridge.evaluate("STEAM_H_PT", (3.0, x)) for (x,) in cells[::20]],
    )
    print(f"{ranged / len(cells) * 1e6:.2g} µs a cell in a range, {by_cell * 1e3:.0f} µs a call")
    yield report("a range, against functions.call", ranged / bare, at_most=2.5)
    print(f"     a call per cell, against a range: {20 * by_cell / ranged:.3g}")


def through_com(folder):
    """Our server as the add-in starts it, against one that is plain xlwings. Both get values."""
    from pythoncom import VT_ARRAY, VT_VARIANT
    from win32com.client import VARIANT

    def array(*items):
        return VARIANT(VT_ARRAY | VT_VARIANT, items)

    Path(folder, "peer.py").write_text(EMPTY, encoding="ascii")
    python = dataclasses.replace(launch.Python.current(), paths=(folder,))
    place = Path(python.dll_folder, launch.dll_names()[1]), Path(python.executable).parent
    command = launch.windows_command(python)
    plain = command.replace(
        "server.serve(",
        "server.environment.restore(sys.modules['os'].environ);import xlwings;xlwings.serve(",
    )
    ours, peer = (client.connect(*place, each) for each in (command, plain))
    for name, count, arguments in (
        ("a single call", CALLS, [x for (x,) in column(CALLS)]),
        (f"a range of {CELLS} cells", CELLS, [array(*column(CELLS))]),
    ):
        mine, theirs = best_times(
            lambda arguments=arguments: [
                client.call(ours, "xlthermo.excel.udf", "evaluate", "STEAM_H_PT", array(3.0, t))
                for t in arguments
            ],
            lambda arguments=arguments: [
                client.call(peer, "peer", "empty", 3.0, t) for t in arguments
            ],
            repeats=15,
        )
        print(f"{name}: {mine / count * 1e6:.3g} µs a cell, and {theirs / count * 1e6:.3g} empty")
        yield report(f"{name}, against an empty xlwings function", mine / theirs, at_most=1.5)


def main():
    if sys.platform != "win32":
        return all(list(in_python()))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        return all([*in_python(), *through_com(folder)])


if __name__ == "__main__":
    sys.exit(not main())
