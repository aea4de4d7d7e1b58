"""A fuel as a LAMBDA reads it: a name, text such as "CH4 95, C2H6 5", or a range of two columns."""

import functools
from typing import Any

from xlthermo.errors import InputError
from xlthermo.physics.combustion.fuels import (
    CARBON,
    Fuel,
    catalogue,
    in_analysis,
    is_whole,
    spelled,
)
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, entry, position, repeat, subroutine, total
from xlthermo.recording.program import called, written

_WORD = 'TRIM(MID(SUBSTITUTE({0}," ",REPT(" ",200)),200*({1}-1)+1,200))'


@subroutine
def recorded_fuel(cells: Any) -> Fuel:
    """`read_fuel` of a symbol."""
    rows, columns = (written(f"IFERROR({side}({{0}}),1)", cells) for side in ("ROWS", "COLUMNS"))
    require((columns == 2) | (rows * columns == 1), "", InputError)
    name = written("TRIM(CONCAT({0}))", cells)
    # A name is a composition of one part, so all three forms are read as pairs.
    named = (columns == 1) & (_place(name) > 0)
    words = functools.reduce(
        lambda text, mark: called("SUBSTITUTE", text, mark, " "), (", ", ";", ":", "=", "%"), name
    )
    words = called("TRIM", words)
    spaces = written('(LEN({0})-LEN(SUBSTITUTE({0}," ","")))', words)

    def pair(n: Values) -> Any:
        return branch(
            (named, (name, 1.0)),
            (columns == 1, (written(_WORD, words, 2 * n - 1), written(_WORD, words, 2 * n))),
            (True, tuple(called("INDEX", cells, n, column) for column in (1, 2))),
        )

    def item(n: Values) -> tuple[Values, Values]:
        """The component's place among the spellings, and its share."""
        component, given = pair(n)
        text = written('SUBSTITUTE(TRIM({0}&""),",",".")', given)
        share = written('IFERROR(NUMBERVALUE("0"&{0},".",","),-1)', text)
        heading = (columns == 2) & (n == 1) & (share < 0) & (called("LEFT", text, 1) != "-")
        share = where(heading, 0, share)
        place = _place(written('TRIM({0}&"")', component))
        require((share == 0) | ((share > 0) & (place > 0)), "", InputError)
        return where(place > 0, place, 1), share

    def carbon(n: Values) -> Values:
        place, share = item(n)
        return share * entry([float(fuel == CARBON) for fuel in catalogue().values()], place)

    def add(sums: Any, n: Values) -> Any:
        place, share = item(n)
        part, weight = _part(place, analysis)
        mass, (shares, gas, whole, *held) = share * weight, sums
        held = [so_far + mass * x for so_far, x in zip(held, part, strict=True)]
        return (shares + share, gas + where(part.moles > 0, share, 0), whole + mass, *held)

    require(named | (columns == 2) | (spaces % 2 == 1), "", InputError)
    count = where(named, 1, where(columns == 1, (spaces + 1) / 2, rows))
    analysis = total(carbon, count=count) > 0
    shares, gas, whole, *held = repeat(add, (0.0,) * (3 + len(Fuel._fields)), times=count)
    require(is_whole(shares) & ((gas == 0) | (gas == shares)), "", InputError)
    return Fuel(*(x / whole for x in held))


@subroutine
def _place(name: Any) -> Values:
    bare = functools.reduce(lambda text, mark: called("SUBSTITUTE", text, mark, ""), " _-", name)
    return position(bare, list(map(spelled, catalogue())))


def _part(place: Values, analysis: Values) -> tuple[Fuel, Values]:
    """The fuel that a spelling names, and its `weight`."""
    fuels = list(dict.fromkeys(catalogue().values()))
    alone = list(catalogue().values())
    analysed = [in_analysis(fuel, catalogue()) for fuel in alone]
    rows = (entry([fuels.index(fuel) + 1 for fuel in x], place) for x in (analysed, alone))
    row = where(analysis, *rows)
    part = Fuel(*(entry(column, row) for column in zip(*fuels, strict=True)))
    return part, part.weight
