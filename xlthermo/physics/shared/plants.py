"""What the plant-optimisation topics share."""

from collections.abc import Callable
from typing import Annotated, TypeAlias

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.recording.expr import Values

relation = Topic("Plant optimisation")

#: Receives each named value of a calculation and returns what stands for it from then on. A
#: workbook passes one that makes a cell of each, so the calculation is written only once.
Step: TypeAlias = Callable[[str, Values], Values]

HOURS = Number("h", "hours of operation in a year", above=0, at_most=8784)
CAPITAL_RATE = Number("", "share of the capital that is charged each year", above=0, at_most=1)

Hours = Annotated[Values, HOURS]
CapitalRate = Annotated[Values, CAPITAL_RATE]


def unrecorded(name: str, value: Values) -> Values:
    """The `Step` that keeps nothing."""
    return value


def efficiency(help: str = "") -> Number:
    """A machine's efficiency, as a fraction."""
    return Number("", help, above=0, at_most=1, hint="give a fraction, or text such as '85 %'")
