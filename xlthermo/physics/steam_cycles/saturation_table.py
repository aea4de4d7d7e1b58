"""Saturated water and steam from a table that a sheet can hold, smooth enough to optimise on.

Between two rows, a property is the cubic in ln p that has IAPWS-IF97's value and slope at both.
Straight lines would put each optimum on a row.
"""

import functools
from typing import NamedTuple

import numpy as np

from xlthermo import data
from xlthermo.physics.shared.plants import Step, unrecorded
from xlthermo.physics.steam import steam_h_px, steam_s_px, steam_tsat
from xlthermo.recording.expr import Values, index, match

P_LOWEST, P_HIGHEST = 0.001, 21.0


class Saturation(NamedTuple):
    """Boiling water and dry steam at one pressure."""

    t: Values
    h_liquid: Values
    h_vapour: Values
    s_liquid: Values
    s_vapour: Values


def saturation(p: Values) -> Saturation:
    """The saturated state from IAPWS-IF97 itself, and not from the table."""
    enthalpies = (steam_h_px(p, x) for x in (0, 1))
    entropies = (steam_s_px(p, x) for x in (0, 1))
    return Saturation(steam_tsat(p), *enthalpies, *entropies)


class SaturationTable(NamedTuple):
    """Columns of numbers or of cells. The slopes are per unit of ln p."""

    pressures: Values
    values: Saturation
    slopes: Saturation

    def at(self, p: Values, step: Step = unrecorded) -> Saturation:
        """The properties at `p`, which the caller keeps within the table."""
        row = step("row", match(p, self.pressures[:-1], exact=False))
        start = index(self.pressures, row)
        width = step("width", np.log(index(self.pressures, row + 1) / start))
        share = step("share", np.log(p / start) / width)

        def cubic(values: Values, slopes: Values) -> Values:
            left = (1 + 2 * share) * index(values, row) + share * width * index(slopes, row)
            right = (3 - 2 * share) * index(values, row + 1)
            right = right - (1 - share) * width * index(slopes, row + 1)
            return (1 - share) ** 2 * left + share**2 * right

        return Saturation(*map(cubic, self.values, self.slopes))


@functools.cache
def saturation_table() -> SaturationTable:
    """The table is stored, since the last digits of its slopes would vary with the processor."""
    table = data.load("steam_cycle/saturation")
    values, slopes = ([table[x + end] for x in Saturation._fields] for end in ("", "_slope"))
    return SaturationTable(table["p"], Saturation(*values), Saturation(*slopes))
