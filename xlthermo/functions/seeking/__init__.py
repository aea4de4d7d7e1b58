"""Goal Seek and Solver as formulas: relations that take a function, which in a cell is a LAMBDA.

The add-in cannot be handed a LAMBDA, so in Excel they exist only as named LAMBDAs.
"""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np

from xlthermo.core.arguments import Block, Callback, Number
from xlthermo.core.relation import Topic
from xlthermo.core.results import NO_UNIT
from xlthermo.errors import InputError
from xlthermo.functions.seeking._optimum import lowest
from xlthermo.functions.seeking._root import first_root
from xlthermo.functions.seeking._system import solved
from xlthermo.physics.steam import steam_tsat  # noqa: F401 - for the example
from xlthermo.recording import blocks, callbacks, rows
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values
from xlthermo.recording.flow import one_by_one

relation = Topic("Solvers")

MOST_EQUATIONS = 20

Lower = Annotated[Values, Number("", "one end of the interval", at_least=-1e300, at_most=1e300)]
Upper = Annotated[Values, Number("", "its other end", at_least=-1e300, at_most=1e300)]
_OPTIMUM = "a scan, the golden section, and a Newton step on the slope"


def _of_one_number(example: str) -> Callback:
    return Callback("a LAMBDA of one number that gives one number", example)


@relation(
    NO_UNIT,
    closed_form=False,
    source="Chandrupatla's method (recalled, not opened), inside scans that grow finer",
    checked="roots in closed form",
)
def seek(
    f: Annotated[Callable[[float], float], _of_one_number("LAMBDA(p, STEAM_TSAT(p))")],
    goal: Annotated[Values, Number("", "the value that f is to take", above=-1e300, below=1e300)],
    lower: Lower,
    upper: Upper,
) -> Values:
    """The x between lower and upper at which f(x) equals the goal: a Goal Seek that stays solved.

    It is found to full precision. If the ends lie on the same side of the goal, or give errors,
    it searches inside the interval. Where there are several roots it gives one of them, so choose
    an interval that holds only yours. No root, a pole or a jump across the goal gives #NUM!.

    >>> round(seek(steam_tsat, 180, 0.1, 5), 4)
    1.0026
    """
    return one_by_one(lambda *numbers: first_root(f, *numbers), goal, *_ordered(lower, upper))


@relation(NO_UNIT, closed_form=False, source=_OPTIMUM, checked="optima in closed form")
def seek_min(
    f: Annotated[Callable[[float], float], _of_one_number("LAMBDA(x, 4*x+9/x)")],
    lower: Lower,
    upper: Upper,
) -> Values:
    """The x between lower and upper at which f(x) is least. It may be an end of the interval.

    It scans the interval in 64 steps and goes to the bottom of each valley that it sees, so a
    valley narrower than a step can be missed. Points at which f gives an error are passed over.
    A function that falls without limit gives #NUM!.

    >>> round(seek_min(lambda x: 4 * x + 9 / x, 0.1, 10), 9)
    1.5
    """
    return one_by_one(lambda *ends: lowest(f, 1.0, *ends), *_ordered(lower, upper))


@relation(NO_UNIT, closed_form=False, source=_OPTIMUM, checked="optima in closed form")
def seek_max(
    f: Annotated[Callable[[float], float], _of_one_number("LAMBDA(x, x*EXP(-x/2))")],
    lower: Lower,
    upper: Upper,
) -> Values:
    """The x between lower and upper at which f(x) is greatest. It may be an end of the interval.

    It searches as SEEK_MIN does. A function that rises without limit gives #NUM!.

    >>> round(seek_max(lambda x: x * np.exp(-x / 2), 0, 10), 9)
    2.0
    """
    return one_by_one(lambda *ends: lowest(f, -1.0, *ends), *_ordered(lower, upper))


@relation(
    NO_UNIT,
    closed_form=False,
    source="Newton's method with Deuflhard's test for damping (recalled, not opened)",
    checked="solutions in closed form",
)
def seek_system(
    f: Annotated[
        Callable[[Values], Any],
        Callback(
            "a LAMBDA that takes the column of unknowns and gives as many residuals",
            "LAMBDA(x, VSTACK(SUM(x)-5, INDEX(x,1)*INDEX(x,2)-6))",
        ),
    ],
    start: Annotated[Any, Block(f"a first guess for each of up to {MOST_EQUATIONS} unknowns")],
) -> Values:
    """The column of unknowns at which all the residuals that f gives are 0.

    Newton's method sets out from start, and from a few other points if that fails. Give each
    unknown a start of the right size. Equations that have no solution, or that do not fix one,
    give #NUM!; another number of residuals than of unknowns gives #VALUE!.

    >>> [round(x, 9) for x in seek_system(lambda x: [sum(x) - 5, x[0] * x[1] - 6], [[1], [4]])]
    [2.0, 3.0]
    """
    x = blocks.numbers(start, "start")
    unknowns = rows.total(0 * x + 1)
    require(unknowns <= MOST_EQUATIONS, f"start has over {MOST_EQUATIONS} numbers", InputError)
    residuals = callbacks.count_at(f, x)
    require(
        (residuals == 0) | (residuals == unknowns),
        "f gives {residuals} residuals for {unknowns} unknowns",
        InputError,
        residuals=residuals,
        unknowns=unknowns,
    )
    return blocks.as_result(solved(f, x))


def _ordered(lower: Values, upper: Values) -> tuple[Values, Values]:
    return np.minimum(lower, upper), np.maximum(lower, upper)
