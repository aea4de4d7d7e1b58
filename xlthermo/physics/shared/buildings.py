"""Arguments and constants that the topics of building physics share."""

from typing import Annotated

from xlthermo.core.arguments import Number, Series
from xlthermo.physics.shared.quantities import temperature
from xlthermo.recording.expr import Values

#: Film coefficients of a wall in winter, W/(m²·K).
ALPHA_INSIDE, ALPHA_OUTSIDE = 8.7, 23.0
#: Specific heat of air, J/(kg·K).
AIR_CP = 1005
MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)

FRACTION_HINT = "it is a fraction, so 55 % is 0.55"
HUMIDITY = Number("", "relative humidity, as a fraction", above=0, at_most=1, hint=FRACTION_HINT)
#: The limit lies between still air and 1, the least resistance factor, so it catches any of those.
PERMEABILITY = Number(
    "mg/(m·h·Pa)",
    above=0,
    at_most=0.8,
    hint="still air has 0.7; for a resistance factor μ, give 0.7/μ",
)
THICKNESS = Series(
    "m",
    "thickness of each layer, inner first",
    above=0,
    at_most=2,
    hint="leave out a layer that is not there, and write 380 mm as 0.38",
)


def air_density(t: Values) -> Values:
    """kg/m³ at normal pressure, as the building norms round it."""
    return 353 / (273 + t)


def air_temperature(help: str = "") -> Number:
    """A temperature in or around a building. The limits catch one that is given in kelvins."""
    return Number("°C", help, at_least=-80, at_most=100)


def resistance(help: str = "") -> Number:
    """A thermal resistance of a square metre."""
    return Number("m²·K/W", help, above=0)


def film(help: str = "") -> Number:
    """A film coefficient."""
    return Number("W/(m²·K)", help, above=0)


TInside = Annotated[Values, air_temperature("temperature of the indoor air")]
TOutside = Annotated[Values, air_temperature("temperature of the outdoor air")]
TSurface = Annotated[Values, temperature("temperature of the inner surface")]
Humidity = Annotated[Values, HUMIDITY]
AlphaInside = Annotated[Values, film("film coefficient of the inner surface")]
AlphaOutside = Annotated[Values, film("film coefficient of the outer surface")]
RTotal = Annotated[Values, resistance("resistance from air to air")]
Exposure = Annotated[
    Values, Number("", "share n of the temperature difference that acts", at_least=0, at_most=1)
]
Thicknesses = Annotated[Values, THICKNESS]
TMonths = Annotated[
    Values,
    Series("°C", "outdoor mean of each month from January", at_least=-80, at_most=60, per="month"),
]
