"""The wall's inputs."""

from dataclasses import dataclass

from xlthermo.assignments._buildings.climate import Climate, Groups, Quantity
from xlthermo.assignments._buildings.listing import Listing, name_input
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.wall import _layers, _tables
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Given, Page, Table
from xlthermo.layout.inputs import is_number
from xlthermo.physics.building_tables import CONDITION
from xlthermo.physics.building_tables.catalogue import Catalogue
from xlthermo.physics.shared.buildings import ALPHA_INSIDE, ALPHA_OUTSIDE, HUMIDITY, film
from xlthermo.physics.shared.quantities import length
from xlthermo.recording.expr import Span, Values

#: The course lists no humidity. These monthly means are typical of Ukraine's lowlands.
_HUMIDITY = (0.85, 0.83, 0.78, 0.68, 0.63, 0.66, 0.68, 0.68, 0.73, 0.79, 0.86, 0.87)

_FROSTS = (
    Quantity("t_day_98", "t_day_98", "t_{98}"),
    Quantity("t_day_92", "t_day_92", "t_{92}"),
    Quantity("t_five_days", "t_five_days", "t_{5}"),
)
_MONTHS = [Quantity(f"t_month_{i}", f"t_month_{i}", "t", f"month.{i}") for i in range(1, 13)]
_RANGE = [Quantity("dt_daily", "dt_daily_max_7", "A_{t}")]
_SUN = [
    Quantity("sun_max", "sun_wall_max", "I_{max}"),
    Quantity("sun_mean", "sun_wall_mean", "I_{m}"),
]
_WIND = [
    Quantity("wind_january", "wind_january", "v_{1}"),
    Quantity("wind_july", "wind_july", "v_{7}"),
]
_CLIMATE: dict[str, Groups] = {
    "temperatures": {"temperatures": [*_FROSTS, *_MONTHS]},
    "sun": {"range": _RANGE, "sun": _SUN, "wind": _WIND},
}


@dataclass(frozen=True)
class Inputs:
    """`weather` holds the climate's single values by name; `t_months` starts in January."""

    t_inside: Cell
    humidity: Cell
    alpha_inside: Cell
    alpha_outside: Cell
    dt_allowed: Cell
    absorptance: Cell
    building_height: Cell
    air_flow_allowed: Cell
    condensate_allowed: Cell
    weather: dict[str, Cell]
    #: The table of the months, which has room for the heating season.
    months: Table
    month_names: Span
    t_months: Span
    humidity_months: Span
    #: The required resistance of the chosen construction in each zone.
    r_listed: list[Values]
    stock: Span
    layers: _layers.Layers


def declare(case: Case, page: Page, climate_page: Page) -> Inputs:
    text = case.book.text
    materials = _tables.materials(case.book)
    page.section("inputs")
    climate = Climate(case, page, _CLIMATE)
    norms, stock = _tables.norms(case.book)
    r_listed = _construction(case, page, norms)
    condition = page.choice("condition", CONDITION, Given("B", "origin.condition"))

    def listed(name: str, symbol: str, kind: Number, value: float) -> Cell:
        return page.input(name, symbol, kind, Given(value, "origin.norms"))

    t_inside = page.input("t_inside", "t_{i}", Number("°C", at_least=5, at_most=40), 20)
    humidity = page.input("humidity", "φ_{i}", HUMIDITY, 0.55)
    height = page.input("building_height", "H", length(), 15)
    alpha_inside = listed("alpha_inside", "α_{i}", film(), ALPHA_INSIDE)
    alpha_outside = listed("alpha_outside", "α_{e}", film(), ALPHA_OUTSIDE)
    dt_allowed = listed("dt_allowed", "Δt_{n}", Number("K", above=0), 6)
    absorptance = listed("absorptance", "ρ_{s}", Number("", at_least=0, at_most=1), 0.7)
    air_flow = listed("air_flow_allowed", "G_{n}", Number("kg/(m²·h)", above=0), 0.5)
    water = Given(1, "origin.condensate_allowed")
    condensate = page.input("condensate_allowed", "W_{n}", Number("kg/m²", at_least=0), water)
    layers = _layers.declare(case, page, materials, condition)

    climate_page.section("section.weather")
    singles = (*_FROSTS, *_RANGE, *_SUN, *_WIND)
    weather = {item.name: climate.input(climate_page, item.name) for item in singles}
    climate_page.section("section.months")
    table = climate_page.table(12, numbered=True)
    months = table.column("column.month", "", "", [text(m.label) for m in _MONTHS], span=3)
    t_months = climate.inputs(table, "t_month", "t_{m}", span=2)
    humidities = table.inputs("humidity_month", "φ_{e}", HUMIDITY, _HUMIDITY, span=2)
    climate_page.note("about.humidity")
    return Inputs(
        t_inside,
        humidity,
        alpha_inside,
        alpha_outside,
        dt_allowed,
        absorptance,
        height,
        air_flow,
        condensate,
        weather,
        table,
        months,
        t_months,
        humidities,
        r_listed,
        stock,
        layers,
    )


def _construction(case: Case, page: Page, norms: Listing) -> list[Values]:
    walls = Catalogue("construction", norms.rows)
    cell = name_input(case, page, "construction", norms, walls, Given("insulated brick wall"))
    walls[cell.value]  # refuses a name that is not listed
    position = norms.position(cell)
    page.guard(cell.row, [is_number(position)])
    return [norms.value(f"zone_{zone}", position) for zone in range(1, 5)]
