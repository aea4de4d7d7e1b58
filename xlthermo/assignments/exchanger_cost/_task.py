"""The inputs, and what follows from them before any design is chosen."""

from xlthermo.assignments._fluid_tables import FluidTables, Medium
from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Number
from xlthermo.layout import Book, Cell, Given, Page
from xlthermo.layout.sweeps import Steps
from xlthermo.physics import exchanger_costs as physics
from xlthermo.physics.exchanger_costs.sectional import Exchanger, Terms, Water, mass_flow
from xlthermo.physics.exchangers import lmtd
from xlthermo.physics.shared.plants import CAPITAL_RATE, HOURS, efficiency
from xlthermo.physics.shared.quantities import conductivity, length

_VELOCITY = Number("m/s", at_least=0.05, at_most=6)
#: The symbol and the range of each of `Terms`.
_COURSE_TERMS = {
    "price_area": ("C_{F}", Number("UAH/m²", above=0)),
    "price_electricity": ("C_{e}", Number("UAH/kWh", above=0)),
    "hours": ("τ", HOURS),
    "capital_rate": ("E_{n}", CAPITAL_RATE),
    "k_wall": ("λ_{w}", conductivity()),
    "section_length": ("L", length()),
    "zeta": ("ξ", Number("", at_least=0)),
    "eta_pump": ("η_{p}", efficiency()),
}
_ASSUMED_TERMS = {
    "depreciation_rate": ("E_{a}", Number("", at_least=0, at_most=1)),
    "thickness_wall": ("δ", Number("m", above=0, at_most=0.02)),
    "pitch_ratio": ("s", Number("", above=1, at_most=3)),
    "bundle_factor": ("k_{b}", Number("", at_least=1)),
    "d_min": ("d_{min}", physics.tube_diameter()),
    "d_max": ("d_{max}", physics.tube_diameter()),
    "velocity_min": ("w_{min}", _VELOCITY),
    "velocity_max": ("w_{max}", _VELOCITY),
}
_PROPERTIES: dict[str, tuple[str, str, int | str]] = {
    "rho": ("ρ", "kg/m³", 1),
    "cp": ("c", "kJ/(kg·K)", 4),
    "mu": ("μ", "Pa·s", 7),
    "k": ("λ", "W/(m·K)", 4),
    "pr": ("Pr", "", 3),
}
_NOTATION = {
    "t_log_mean": ("Δt", "K", 2),
    "t_hot": ("t_{1}", "°C", 1),
    "t_cold": ("t_{2}", "°C", 1),
    "t_wall": ("t_{w}", "°C", 1),
    "flow_hot": ("G_{1}", "kg/s"),
    "flow_cold": ("G_{2}", "kg/s"),
}


def declare(case: Case, page: Page) -> Exchanger:
    """Lay out the inputs and the streams, and give the exchanger made of those cells."""
    duty, (hot_in, hot_out, cold_in, cold_out), terms = _inputs(case, page)
    page.section("section.streams")
    step, water = Steps(page, _NOTATION), _water(case.book)

    def property_at(t: Cell, name: str, place: str, mark: str) -> Cell:
        symbol, unit, digits = _PROPERTIES[name]
        value = water.density(t) if name == "rho" else water.get(name, t)
        source = None if case.book.addin else case.book.text("origin.interpolated")
        return page.step(
            f"{name}_{place}",
            f"{symbol}_{{{mark}}}",
            unit,
            value,
            digits=digits,
            equation=source,
            label=f"water.{name}",
        )

    def stream(place: str, mark: str, warmer: Cell, cooler: Cell) -> tuple[Water, Cell]:
        t = step(f"t_{place}", (warmer + cooler) / 2)
        fluid = Water(*(property_at(t, name, place, mark) for name in Water._fields))
        return fluid, step(f"flow_{place}", mass_flow(duty, fluid.cp, warmer - cooler))

    difference = step("t_log_mean", lmtd(hot_in, hot_out, cold_in, cold_out))
    hot, flow_hot = stream("hot", "1", hot_in, hot_out)
    cold, flow_cold = stream("cold", "2", cold_out, cold_in)
    t_wall = step("t_wall", (step["t_hot"] + step["t_cold"]) / 2)
    pr_wall = property_at(t_wall, "pr", "wall", "w")
    return Exchanger(duty, difference, flow_hot, flow_cold, hot, cold, pr_wall, terms)


def _inputs(case: Case, page: Page) -> tuple[Cell, list[Cell], Terms]:
    regime = case.row("exchanger_cost/temperatures", title="table.previous_digit")
    duties = case.row("exchanger_cost/duties", title="table.last_digit")
    cells = case.book.names

    def require_above(name: str, other: str) -> None:
        value, limit = cells[name], cells[other]
        page.require(
            value > limit, "refusal.order", name=name, other=other, value=value, limit=limit
        )

    page.section("inputs")
    duty = page.input("duty", "Q", physics.DUTY, duties["duty"])
    symbols = {"t_hot_in": "11", "t_hot_out": "12", "t_cold_in": "21", "t_cold_out": "22"}
    temperatures = [
        page.input(name, f"t_{{{mark}}}", physics.water_temperature(), regime[name])
        for name, mark in symbols.items()
    ]
    require_above("t_hot_in", "t_hot_out")
    require_above("t_cold_out", "t_cold_in")
    require_above("t_hot_in", "t_cold_out")
    require_above("t_hot_out", "t_cold_in")
    for group, origin in ((_COURSE_TERMS, "origin.course"), (_ASSUMED_TERMS, "origin.assumed")):
        for name, (symbol, kind) in group.items():
            page.input(name, symbol, kind, Given(Terms._field_defaults[name], origin))
    terms = Terms(*(cells[name] for name in Terms._fields))
    require_above("d_max", "d_min")
    require_above("velocity_max", "velocity_min")
    page.require(
        terms.bundle_factor <= terms.pitch_ratio**2,
        "refusal.bundle",
        factor=terms.bundle_factor,
        limit=terms.pitch_ratio**2,
    )
    return duty, temperatures, terms


def _water(book: Book) -> Medium:
    page = book.page("page.properties", column_width=15, last=True)
    page.title("title_properties")
    page.note("about.properties")
    return Medium.of(FluidTables(page, ("water",)), {})
