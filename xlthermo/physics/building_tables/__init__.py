"""Look-ups in the tables of building physics: materials, climates and required resistances.

A name matches in English, Ukrainian or Russian and in any case. A `table` is the user's own: a row
of headings, then a row for each name. What it does not list comes from the built-in table.
"""

import functools
from collections.abc import Callable
from typing import Annotated, Any

from xlthermo import data
from xlthermo.core.arguments import Block, Choice, Number, Text
from xlthermo.core.relation import Topic
from xlthermo.core.results import UnitBy
from xlthermo.errors import NoSolutionError
from xlthermo.physics.building_climate import NORM_INDOORS, NormIndoors, required_r_indoors
from xlthermo.physics.building_tables._look_up import listed, own_first
from xlthermo.physics.building_tables.catalogue import Catalogue, catalogue
from xlthermo.physics.building_tables.catalogue import own_value as own_value
from xlthermo.physics.building_tables.cities import (
    DIRECTIONS,
    WIND_MONTHS,
    cities,
    kind_of,
    reading,
)
from xlthermo.physics.shared import works
from xlthermo.physics.shared.buildings import PERMEABILITY, resistance
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch

relation = Topic("Building tables")

_MATERIAL_PROPERTIES = {
    "k": Number("W/(m·K)", above=0),
    "s": Number("W/(m²·K)", at_least=0),
    "rho": Number("kg/m³", above=0),
    "permeability": PERMEABILITY,
    "r_vapour": Number("m²·h·Pa/mg", at_least=0),
    "r_air": Number("m²·h·Pa/kg", at_least=0),
    "r_air_thickness": Number("m", above=0),
    "moisture_limit": Number("", at_least=0, at_most=1),
}
_CLIMATE_PROPERTIES = (
    "t_day_98",
    "t_day_92",
    "t_five_days",
    "frost_days",
    "latitude",
    "sun_roof_max",
    "sun_roof_mean",
    "sun_wall_max",
    "sun_wall_mean",
    "wind_january",
    "wind_july",
)
_COEFFICIENTS = {
    "alpha_inside": "W/(m²·K)",
    "alpha_outside": "W/(m²·K)",
    "exposure": "",
    "absorptance": "",
    "air_flow": "kg/(m²·h)",
    "dt_wall": "K",
    "dt_roof": "K",
    "dt_floor": "K",
}

#: Service conditions: A is dry, B is damp. The aliases are the Cyrillic letters.
CONDITION = Choice("service condition, A dry or B damp", ("A", "B"), {"А": "A", "Б": "B"})

City = Annotated[str, Text("the city, under its present or former name")]
OwnTable = Annotated[Any, Block("your own table: a row of headings, and names in the first column")]


@relation(
    UnitBy("property", {name: kind.unit for name, kind in _MATERIAL_PROPERTIES.items()}),
    closed_form=False,
    source=(works.BUILDINGS.at("tables Г.1, Л.1 and 4.1"), works.SNIP),
)
def building_material(
    material: Annotated[str, Text("the material, such as solid brick")],
    property: Annotated[
        str, Choice("what to look up", tuple(_MATERIAL_PROPERTIES), {"density": "rho"})
    ],
    condition: Annotated[str, CONDITION] = "B",
    table: OwnTable = None,
) -> Values:
    """A design property of a building material.

    k, W/(m·K); s, the heat absorption, W/(m²·K); rho, kg/m³; permeability to vapour,
    mg/(m·h·Pa), or for a coating r_vapour, m²·h·Pa/mg; r_air, m²·h·Pa/kg, the air resistance of a
    layer r_air_thickness m thick; moisture_limit, the allowed gain of water by mass.
    The headings of your own table are these names; k and s may be split as k_a and k_b.

    >>> building_material("solid brick", "k")
    0.814
    """
    materials = catalogue("material", "materials")
    column = f"{property}_{condition.lower()}" if property in ("k", "s") else property
    headings = ("density" if property == "rho" else column, property)

    def of(row: data.Row) -> Values:
        if row[column] is None:
            raise NoSolutionError(f"the table of materials has no {property} for {material!r}")
        return row[column]

    kind = _MATERIAL_PROPERTIES[property]
    return own_first(
        table, material, materials, headings, kind, lambda: listed(materials, material, of)
    )


@relation(
    UnitBy(
        "property", {name: kind_of(name).unit for name in _CLIMATE_PROPERTIES} | {"latitude": None}
    ),
    closed_form=False,
    source=works.BUILDINGS.at("appendices"),
)
def city_climate(
    city: City,
    property: Annotated[str, Choice("what to look up", _CLIMATE_PROPERTIES)],
    table: OwnTable = None,
) -> Values:
    """A design value of a Ukrainian city's climate.

    °C: t_day_98 and t_day_92, the coldest day at 98 % and 92 % assurance; t_five_days, the coldest
    five days. W/m² in July: sun_roof_max, sun_roof_mean, sun_wall_max, sun_wall_mean. m/s:
    wind_january, wind_july. frost_days; latitude. Your own table has these names as headings.

    >>> city_climate("Kyiv", "t_five_days")
    -22.0
    """
    return _climate(city, property, table)


@relation(
    UnitBy("property", {"t_month": "°C", "dt_daily_mean": "K", "dt_daily_max": "K"}),
    closed_form=False,
    source=works.BUILDINGS.at("appendices"),
)
def city_month(
    city: City,
    month: Annotated[
        Values, Number("", "month, 1 for January", at_least=1, at_most=12, whole=True)
    ],
    property: Annotated[
        str, Choice("what to look up", ("t_month", "dt_daily_mean", "dt_daily_max"))
    ] = "t_month",
    table: OwnTable = None,
) -> Values:
    """A Ukrainian city's mean temperature in a month, °C, or its mean or greatest daily range, K.

    The headings of your own table are t_month_1 to t_month_12, dt_daily_max_7 and so on.

    >>> city_month("Kyiv", 1)
    -5.9
    """
    return _by_number(month, 12, lambda number: _climate(city, f"{property}_{number}", table))


@relation(
    UnitBy("property", {"frequency": "", "speed": "m/s"}),
    closed_form=False,
    source=works.BUILDINGS.at("appendices"),
)
def city_wind(
    city: City,
    direction: Annotated[str, Choice("where the wind comes from", [d.upper() for d in DIRECTIONS])],
    month: Annotated[
        str, Choice("the month", WIND_MONTHS, {"1": "january", "7": "july"})
    ] = "january",
    property: Annotated[str, Choice("what to look up", ("frequency", "speed"))] = "frequency",
    table: OwnTable = None,
) -> Values:
    """One ray of a Ukrainian city's wind rose: its share of the winds, or its mean speed, m/s.

    The headings of your own table read frequency_january_nw, speed_july_e and so on.

    >>> city_wind("Kyiv", "W")
    0.2
    """
    return _climate(city, f"{property}_{month}_{direction.lower()}", table)


@relation("m²·K/W", closed_form=False, source=works.BUILDINGS.at("table А.1"))
def required_r(
    construction: Annotated[str, Text("the construction, such as insulated brick wall or window")],
    zone: Annotated[Values, Number("", "temperature zone", at_least=1, at_most=4, whole=True)],
    t_inside: NormIndoors = NORM_INDOORS,
    table: OwnTable = None,
) -> Values:
    """The resistance that Ukraine's norms of 1993, long superseded, or your own table require.

    Except for windows, the built-in value changes by 5 % for each degree above or below 18 °C.
    Your own table has the headings zone_1 to zone_4, and its values are used as they are.

    >>> required_r("insulated brick wall", 1)
    2.2
    """
    constructions = catalogue("construction", "required")

    def required(number: int, t: Values) -> Values:
        column = f"zone_{number}"

        def built_in() -> Values:
            r = listed(constructions, construction, lambda row: row[column])
            scales = listed(constructions, construction, lambda row: float(bool(row["scales"])))
            return where(scales > 0, required_r_indoors(r, t), r)

        return own_first(table, construction, constructions, (column,), resistance(), built_in)

    return _by_number(zone, 4, required, t_inside)


@relation(
    UnitBy("property", _COEFFICIENTS),
    closed_form=False,
    source=works.BUILDINGS.at("tables 2.1, 2.2, 3.2 and the appendices"),
)
def building_coefficient(
    name: Annotated[str, Text("the surface, finish or use, such as wall, concrete or dwelling")],
    property: Annotated[str, Choice("what to look up", tuple(_COEFFICIENTS))],
) -> Values:
    """A coefficient from the small tables of building physics.

    By surface: alpha_inside and alpha_outside, W/(m²·K); exposure, the factor n; air_flow, the
    allowed leak, kg/(m²·h). By finish: absorptance of sunlight. By the room's use: dt_wall, dt_roof
    and dt_floor, how much colder than the air a surface may be, K.

    >>> building_coefficient("attic floor", "alpha_outside")
    12.0
    """
    return listed(_coefficients(property), name, lambda row: row["value"])


@functools.cache
def _coefficients(quantity: str) -> Catalogue:
    rows = (row for row in data.load("buildings/coefficients").rows if row["quantity"] == quantity)
    return Catalogue(f"entry of {quantity}", rows)


def _by_number(number: Values, most: int, value: Callable[..., Values], *args: Values) -> Values:
    """`value(n, *args)` for the whole `number` n, from 1 to `most`."""
    return branch(*((n == most or number == n, value, n, *args) for n in range(1, most + 1)))


def _climate(city: str, column: str, table: Any) -> Values:
    def of(row: data.Row) -> float:
        found = reading(row, column)
        if found.city is not row:
            raise NoSolutionError(
                f"the climate tables have no {column} for {row['name_en']}; "
                f"a place nearby that has it is {found.city['name_en']}"
            )
        return found.value

    kind = kind_of(column)
    return own_first(table, city, cities(), (column,), kind, lambda: listed(cities(), city, of))
