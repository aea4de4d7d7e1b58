"""Writes the wet-steam cycle's saturation table from IAPWS-IF97, for the pressures that it has."""

from pathlib import Path

import numpy as np

from xlthermo import data
from xlthermo.physics.steam_cycles.saturation_table import Saturation, saturation

NAME = "steam_cycle/saturation"
HEADER = """\
# IAPWS-IF97 on the saturation line, in MPa, °C, kJ/kg and kJ/(kg·K). Slopes are per unit of ln p.
# Written by `python -m scripts.saturation_table`. IF97 changes its equations just above 16.529 MPa,
# and steps by a few hundredths of a kJ/kg. That step would pass for an optimum; with a row there,
# the next interval absorbs it.
"""
NUDGE = 1e-4


def text(pressures):
    # The difference is one-sided so that it never crosses the step.
    here, near, far = (np.array(saturation(pressures * np.exp(-i * NUDGE))) for i in range(3))
    slopes = (3 * here - 4 * near + far) / (2 * NUDGE)
    names = ["p", *Saturation._fields, *(f"{name}_slope" for name in Saturation._fields)]
    rows = np.vstack([pressures, here.round(8), slopes.round(6)]).T.tolist()
    return HEADER + "".join(",".join(map(str, row)) + "\n" for row in [names, *rows])


if __name__ == "__main__":
    path = Path(data.__file__).parent / f"{NAME}.csv"
    path.write_text(text(data.load(NAME)["p"]), encoding="utf-8", newline="\n")
