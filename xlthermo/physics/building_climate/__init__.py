"""The heating season, its degree-days and Ukraine's temperature zones."""

from typing import Annotated

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.core.results import NO_UNIT, Units
from xlthermo.physics.building_climate.months import HEATING_BELOW, heated_part, require_a_year
from xlthermo.physics.shared import works
from xlthermo.physics.shared.buildings import TInside, TMonths, air_temperature, resistance
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where

relation = Topic("Building climate")

#: The indoor temperature, °C, at which the zones and the required resistances are stated.
NORM_INDOORS = 18

NormIndoors = Annotated[
    Values, Number("°C", "design temperature of the indoor air", at_least=0, at_most=40)
]


@relation(
    Units("d", "°C"),
    outputs=("days", "t_mean"),
    closed_form=False,
    source=works.BUILDINGS.at("section 1.2"),
)
def heating_season(
    t_months: TMonths,
    t_start: Annotated[Values, air_temperature("outdoor mean at which heating starts")] = (
        HEATING_BELOW
    ),
) -> tuple[Values, Values]:
    """The heating season's length, days, and mean outdoor temperature, °C, from 12 monthly means.

    The temperature is taken to run straight through each month, about its mean.

    >>> [round(x, 1) for x in heating_season([0, 0, 0, 8, 16, 16, 16, 16, 16, 8, 0, 0])]
    [181.5, 1.0]
    """
    require_a_year(t_months)
    parts = [heated_part(t_months, month, t_start) for month in range(12)]
    days = sum(length for length, _ in parts)
    require(days > 0, "no month is colder than t_start = {t} °C", t=t_start)
    return days, sum(length * t for length, t in parts) / days


@relation("K·d", source=works.BUILDINGS.at("equation (1.1)"))
def degree_days(
    t_inside: TInside,
    t_mean: Annotated[Values, air_temperature("mean outdoor temperature of the heating season")],
    days: Annotated[Values, Number("d", "length of the heating season", at_least=0, at_most=366)],
) -> Values:
    """Degree-days of the heating season.

    DD = (t_inside − t_mean)·z. Ukraine's zones are stated for 18 °C indoors.

    >>> round(degree_days(18, -1.1, 187), 1)
    3571.7
    """
    require(t_inside >= t_mean, "t_mean = {t} °C is above t_inside", t=t_mean)
    return (t_inside - t_mean) * days


@relation(NO_UNIT, source=works.BUILDINGS.at("section 1.2"))
def climate_zone(
    heating_degree_days: Annotated[
        Values, Number("K·d", "degree-days at 18 °C indoors", at_least=0)
    ],
) -> Values:
    """Ukraine's temperature zone of 1993, from 1 (coldest) to 4.

    Zone 1 has over 3500 degree-days, zone 2 over 3000 and zone 3 over 2500.

    >>> climate_zone(3200)
    2
    """
    mild = where(heating_degree_days > 2500, 3, 4)
    return where(heating_degree_days > 3500, 1, where(heating_degree_days > 3000, 2, mild))


@relation("m²·K/W", source=works.BUILDINGS.at("table А.1"))
def required_r_indoors(
    r_listed: Annotated[Values, resistance("resistance required at 18 °C indoors")],
    t_inside: NormIndoors,
) -> Values:
    """A required resistance of the 1993 norms, corrected to another indoor temperature.

    R = R₁₈·(1 + 0.05·(t_inside − 18)).

    >>> round(required_r_indoors(2.2, 20), 2)
    2.42
    """
    return r_listed * (1 + 0.05 * (t_inside - NORM_INDOORS))


@relation("°C", source=works.BUILDINGS.at("section 2.13.2"))
def design_t_outside(
    inertia: Annotated[Values, Number("", "thermal inertia D of the wall", at_least=0)],
    t_day_98: Annotated[Values, air_temperature("coldest day at 98 % assurance")],
    t_day_92: Annotated[Values, air_temperature("coldest day at 92 % assurance")],
    t_five_days: Annotated[Values, air_temperature("coldest five days at 92 % assurance")],
) -> Values:
    """Winter design temperature for a wall: the lighter it is, the shorter the frost that counts.

    Up to D = 1.5, the coldest day at 98 %; up to 4, at 92 %; up to 7, the coldest three days, taken
    as the mean of one and five; above 7, the coldest five days.

    >>> design_t_outside(5.5, -29, -26, -22)
    -24.0
    """
    require(
        (t_day_98 <= t_day_92) & (t_day_92 <= t_five_days),
        "t_day_98 = {a}, t_day_92 = {b} and t_five_days = {c} °C must run from the coldest up",
        a=t_day_98,
        b=t_day_92,
        c=t_five_days,
    )
    heavy = where(inertia <= 7, (t_day_92 + t_five_days) / 2, t_five_days)
    return where(inertia <= 1.5, t_day_98, where(inertia <= 4, t_day_92, heavy))
