"""Arguments that several topics share."""

from typing import Annotated

from xlthermo.core.arguments import Number
from xlthermo.recording.expr import Values

ABSOLUTE_ZERO = -273.15


def temperature(help: str = "") -> Number:
    """A temperature in °C."""
    return Number("°C", help, above=ABSOLUTE_ZERO)


def length(help: str = "") -> Number:
    """A positive length in m."""
    return Number("m", help, above=0)


def conductivity(help: str = "") -> Number:
    """A thermal conductivity in W/(m·K)."""
    return Number("W/(m·K)", help, above=0)


Conductivity = Annotated[Values, conductivity("thermal conductivity")]
