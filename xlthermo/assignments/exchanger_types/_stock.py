"""The designs near the optimum that a workshop can make: stock sizes and whole counts.

Each family has a function that gives its `Plan`. All is in formulas, so it follows the optimum.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlthermo.assignments.exchanger_types._sheet import Sheet
from xlthermo.layout import Cell
from xlthermo.recording.evaluate import what_if
from xlthermo.recording.expr import Values, index, match, where

#: The sizes that are taken to be in stock, mm.
_TUBES = (8, 10, 12, 14, 16, 18, 19, 20, 22, 25, 28, 30, 32, 38, 42, 45, 51, 57, 60, 76, 89, 108)
_PLATE_GAPS = (1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 10, 12)
_SPIRAL_GAPS = (4, 5, 6, 8, 10, 12, 14, 16, 20, 25, 30)
_HOLES = (2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20)
_RINGS = (18, 25, 35, 50)
#: Lengths are cut, spirals' strip is slit, and shells are rolled to multiples of these, m.
_CUT, _FINE_CUT, _STRIP, _SHELL = 0.01, 0.001, 0.05, 0.1
#: Counts to try besides the two beside the optimum's, as its multiples. More tubes are shorter.
_MORE = (1.04, 1.15)
#: A bank's gas velocity is predicted, so it aims at this much more area than is needed.
_AIM = 1.01

Design = dict[Cell, Values]
#: How a step follows a variable near the optimum: the exponent of a power law.
Exponent = Callable[[Cell, Cell], Values]


@dataclass(frozen=True)
class Plan:
    """The `designs` to try, and the names that are `shown` for the cheapest.

    A design gives both variables. Once it has been worked out, `rounded` gives the dimensions that
    are then rounded up, with the area that results.
    """

    designs: Sequence[Design]
    rounded: Callable[[Mapping[Cell, Values]], Design]
    shown: Sequence[str]


def heater(s: Sheet, _: Exponent) -> Plan:
    designs = _sizes_and_counts(s, _TUBES, "parallel")
    return Plan(designs, _cut(s, "length"), ("d_outer", "tubes", "parallel", "length"))


def submerged(s: Sheet, _: Exponent) -> Plan:
    designs = _sizes_and_counts(s, _TUBES, "parallel")
    return Plan(designs, _cut(s, "path"), ("d_outer", "parallel", "path"))


def plates(s: Sheet, _: Exponent) -> Plan:
    """Each of the water's passes has equally many channels."""
    designs = _sizes_and_counts(s, _PLATE_GAPS, "channels", s.get("passes", 1))
    return Plan(designs, _cut(s, "length"), ("gap", "channels", "width", "length"))


def spiral(s: Sheet, _: Exponent) -> Plan:
    designs = _sizes_and_counts(s, _SPIRAL_GAPS, "width", _STRIP)
    return Plan(designs, _cut(s, "path"), ("gap", "width", "path", "d_shell"))


def deaerator(s: Sheet, _: Exponent) -> Plan:
    def rounded(row: Mapping[Cell, Values]) -> Design:
        return _cut(s, "fall")(row) | {s["d_shell"]: _up(row[s["d_shell"]], _SHELL)}

    designs = _sizes_and_counts(s, _HOLES, "holes")
    return Plan(designs, rounded, ("d_hole", "holes", "fall", "d_shell", "height"))


def tower(s: Sheet, _: Exponent) -> Plan:
    velocity, ring = s.variables
    designs = [
        {velocity: velocity * slower, ring: size}
        for size in _stock_beside(s, ring, _RINGS)
        for slower in _for_round_shells(s)
    ]
    return Plan(designs, _cut(s, "height"), ("ring", "d_shell", "height"))


def regenerator(s: Sheet, _: Exponent) -> Plan:
    designs = [{w: w * slower for w in s.variables} for slower in _for_round_shells(s)]
    return Plan(designs, _cut(s, "height"), ("d_shell", "gas_share", "height"))


def oil_cooler(s: Sheet, _: Exponent) -> Plan:
    """The tubes are a whole number of baffle spacings long."""
    (velocity, ratio), length, spacing = s.variables, s["length"], s["spacing"]
    designs = []
    for count in _counts(s["parallel"])[:3]:
        w = velocity * s["parallel"] / count
        shell = what_if(s["d_shell"], {s["parallel"]: count})
        for steps in (-1, 0, 1):
            apart = np.maximum(_up(spacing, _CUT) + steps * _CUT, _CUT)
            designs.append({velocity: w, ratio: apart / shell})

    def rounded(row: Mapping[Cell, Values]) -> Design:
        return _stretched(s, row, length, _up(row[length], row[spacing]))

    shown = ("d_outer", "tubes", "parallel", "length", "d_shell", "baffles", "spacing")
    return Plan(designs, rounded, shown)


def bank(s: Sheet, exponent: Exponent) -> Plan:
    """Whole coils in whole rows. The gas's velocity is the one at which they just suffice.

    Places that the coils leave free in the last row hold dummy tubes, so that no gas bypasses.
    """
    (gas, inside), rows, width = s.variables, s["rows"], s["width"]
    pitch = s["pitch_across"] * s["d_outer"]
    by_gas, by_inside = exponent(rows, gas), exponent(rows, inside)
    fewer, more, _, most = _counts(s["parallel"])
    designs = []
    for coils in (fewer, more, most):
        faster, tubes = s["parallel"] / coils, coils * s["passes"]
        for deep in (*_counts(rows)[:2], _up(_MORE[0] * rows, 1) + 1):
            in_a_row = _up(tubes / deep, 1)
            wanted = tubes / (in_a_row * _AIM * rows * faster**by_inside)
            w = np.clip(gas * wanted ** (1 / by_gas), *s.bounds(gas))
            designs.append({gas: w, inside: inside * faster, s.in_a_row: in_a_row})

    def rounded(row: Mapping[Cell, Values]) -> Design:
        wide = row[s.in_a_row] * pitch
        deep = _up(row[s["parallel"]] * s["passes"] / row[s.in_a_row], 1)
        long = _up(row[s["face"]] / wide, _FINE_CUT)
        return _stretched(s, row, s["length"], long) | {width: wide, rows: deep}

    return Plan(designs, rounded, ("d_outer", "parallel", "in_a_row", "rows", "length", "width"))


def _sizes_and_counts(
    s: Sheet, stock: Sequence[float], counted: str, multiple: Values = 1
) -> list[Design]:
    """For each stock size beside the optimum's, the velocities that make `counted` whole."""
    velocity, size = s.variables
    designs = []
    for made in _stock_beside(s, size, stock):
        exact = what_if(s[counted], {size: made}) / multiple
        designs += [{velocity: velocity * exact / n, size: made} for n in _counts(exact)]
    return designs


def _stock_beside(s: Sheet, size: Cell, stock: Sequence[float]) -> list[Values]:
    """The stock sizes below and above `size`, m. If the lower is too small, both are the upper."""
    sizes = [mm / 1000 for mm in stock]
    place = match(np.maximum(np.round(size, 6), sizes[0]), sizes[:-1], exact=False)
    below, above = index(sizes, place), index(sizes, place + 1)
    smaller = where(below < s.bounds(size)[0], above, below)
    return [s.tried(size, smaller), s.tried(size, above)]


def _for_round_shells(s: Sheet) -> list[Values]:
    """The factors on the velocities at which the shell has a round diameter."""
    exact = s["d_shell"] / _SHELL
    return [(exact / n) ** 2 for n in _counts(exact)[:3]]


def _counts(exact: Values) -> list[Values]:
    """The whole numbers below and above `exact`, and some larger ones."""
    below = np.floor(np.round(exact, 6))
    return [np.maximum(below, 1), below + 1, *(np.ceil(more * exact) for more in _MORE)]


def _cut(s: Sheet, name: str) -> Callable[[Mapping[Cell, Values]], Design]:
    """Rounds the dimension `name` up, at least to its lower limit."""

    def rounded(row: Mapping[Cell, Values]) -> Design:
        needed = row[s[name]]
        least = np.maximum(needed, s[f"{name}_min"]) if f"{name}_min" in s else needed
        return _stretched(s, row, s[name], _up(least, _CUT))

    return rounded


def _stretched(s: Sheet, row: Mapping[Cell, Values], extent: Cell, made: Values) -> Design:
    """The dimension `extent` as it is `made`, and the area, which is in proportion to it."""
    return {extent: made, s["area"]: row[s["area"]] * made / row[extent]}


def _up(value: Values, step: Values) -> Values:
    """`value` rounded up to a multiple of `step`. One that is a multiple but for noise stays."""
    return np.ceil(np.round(value / step, 6)) * step
